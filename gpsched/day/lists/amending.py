"""A newer list beside a day's orders: what must be asked, and the orders once it has been answered."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass, replace

from gpsched.day import phase
from gpsched.day.day import Day
from gpsched.day.lists.comparing import Change, NewList, changes
from gpsched.day.lists.orders import Orders, changed_rows, free_id, rows_by_order, terms
from gpsched.day.order_rows import rows_of
from gpsched.model import FarmTable, Site, VisitId
from gpsched.model.book import village_key
from gpsched.model.lots import order_of


@dataclass(frozen=True)
class Amendment:
    """What `newer` would make of `orders`. An answer is the keys of the questions that are accepted."""

    orders: Orders
    newer: NewList
    changes: tuple[Change, ...]
    # The ids of the orders that were taken over from the day before.
    carried_over: frozenset[str] = frozenset()
    has_begun: bool = False
    # Nothing refers to the orders by id: no pin, report, unfinished row or person who was told.
    ids_are_free: bool = True
    # The ids of the orders with typed cells that do not count yet.
    unfinished: frozenset[str] = frozenset()

    @property
    def doubts(self) -> list[Change]:
        """The list against what was changed or cancelled since, and unclear cancellations."""
        return [change for change in self.changes if change.doubt]

    @property
    def lacking(self) -> list[Change]:
        """The day's orders that the list does not have, and that can still be removed."""
        asked = [change for change in self.changes if change.kind == "lacking" and change.is_question]
        return [change for change in asked if change.order.services]

    @property
    def idle(self) -> list[Change]:
        """Rows with no amounts that the list does not have. They go unasked, once nothing refers to them."""
        return [change for change in self.changes if change.kind == "lacking" and not change.order.services]

    @property
    def dropped(self) -> list[Change]:
        """Those of `lacking` that the list seems to drop: an earlier one had them, in one of its villages.

        An order that was changed since has later word than the list, so it is not among them.
        """
        villages = {village_key(farm.village) for farm in self.newer.table.farms}
        as_listed = [change for change in self.lacking if change.listed and not self.is_edited(change)]
        return [
            change for change in as_listed if "" in villages or village_key(change.order.village) in villages
        ]

    def is_edited(self, change: Change) -> bool:
        """Whether the order's amounts or times were changed since a list gave it, or are being changed."""
        if change.order.id in self.unfinished:
            return True
        return change.listed is not None and terms(change.listed) != terms(change.order)

    @property
    def likely_answer(self) -> frozenset[str]:
        """A list that repeats most of an earlier one is its new version. Any other only adds to the day."""
        repeated = [change for change in self.changes if change.given and change.listed]
        if len(repeated) > len(self.dropped):
            return frozenset(change.key for change in self.dropped)
        return frozenset()

    @property
    def needs_a_look(self) -> bool:
        """False if it only adds orders, or says anew what was carried over from the day before."""
        others = [change for change in self.changes if change.before and change.kind != "same"]
        others = [change for change in others if change.given or change.order.services]
        if self.has_begun or self.doubts:
            return True
        return any(change.listed or change.order.id not in self.carried_over for change in others)

    def applied(self, accepted: Collection[str] = ()) -> Orders:
        """The day's orders afterwards. They keep their ids and their order, and new ones follow."""
        if self.ids_are_free:
            accepted = {*accepted, *(change.key for change in self.idle)}
        outcomes = [change.outcome(accepted) for change in self.changes]
        by_order = rows_by_order(self.orders.table)
        depots, listed = self._depots()
        renumbers = self._takes_the_lists_ids(outcomes, by_order)
        rows: dict[str, list[Site]] = {} if renumbers else {order_id: [] for order_id in by_order}
        ids = self._order_ids(depots, renumbers)
        for change, order, order_id in zip(self.changes, outcomes, ids, strict=True):
            if order:
                earlier_rows = by_order[change.before.id] if change.before else []
                rows[order_id] = changed_rows(earlier_rows, replace(order, id=order_id))
            if as_listed := _to_remember(change, order):
                listed.setdefault(order_id, replace(as_listed, id=order_id))
        if not renumbers:
            compared = {change.listed.id for change in self.changes if change.listed}
            for cancelled in self.orders.listed:
                if not cancelled.is_depot and cancelled.id not in compared:
                    listed.setdefault(cancelled.id, cancelled)
        sites = (*depots, *(row for order_rows in rows.values() for row in order_rows))
        return Orders(FarmTable(sites, self.newer.table.geographic), tuple(listed.values()))

    def _takes_the_lists_ids(self, outcomes: list[Site | None], by_order: dict[str, list[Site]]) -> bool:
        """A table that has all the orders that stay may as well be numbered and ordered as its file is."""
        changed = zip(self.changes, outcomes, strict=True)
        staying = [change for change, order in changed if order and change.before]
        is_all_listed = all(change.given and len(by_order[change.order.id]) == 1 for change in staying)
        return self.ids_are_free and is_all_listed and not (staying and self.newer.is_chat)

    def _order_ids(self, depots: list[Site], renumbers: bool) -> list[str]:
        """One for each change. An order that is brought back gets its former id, and a new one nobody's."""
        taken = {depot.id for depot in depots}
        in_use = taken | set(self.orders.table.index)
        if not renumbers:
            taken = in_use | {site.id for site in self.orders.listed}
        reserved = taken | set(self.newer.table.index)
        ids = []
        for change in self.changes:
            if change.given is None or (change.before and not renumbers):
                ids.append(change.order.id)
            elif change.listed and not renumbers and change.listed.id not in in_use:
                ids.append(change.listed.id)
            elif change.given.id in taken:
                ids.append(free_id(change.given.id, reserved))
                reserved.add(ids[-1])
            else:
                ids.append(change.given.id)
        return ids

    def _depots(self) -> tuple[list[Site], dict[str, Site]]:
        """The list's, unless it only repeats them or the trucks are out, and those to remember as listed."""
        today, newer = self.orders.table, self.newer.table
        listed = {site.id: site for site in self.orders.listed if site.is_depot}
        if self.has_begun or newer.depots == today.depots:
            return list(today.depots), {depot.id: listed.get(depot.id, depot) for depot in today.depots}
        ours = {depot.id: depot for depot in today.depots if today.geographic == newer.geographic}
        order_ids = {site.id for site in today.sites if not site.is_depot}
        depots, given = [], {}
        for depot in newer.depots:
            if depot.id in order_ids:
                depot = replace(depot, id=free_id(depot.id, {*today.index, *newer.index}))
            given[depot.id] = depot
            is_as_before = depot.id in ours and listed.get(depot.id) == depot
            depots.append(ours[depot.id] if is_as_before else depot)
        return depots, given


def _to_remember(change: Change, order: Site | None) -> Site | None:
    """The order as listed. A cancelled one is kept, so that no older list brings it back unasked."""
    if change.given:
        return change.given
    if order or not change.order.services:
        return change.listed
    return change.order if change.kind == "called_off" else None


def amendment(day: Day, newer: NewList, now: datetime.datetime, orders: Orders | None = None) -> Amendment:
    """`newer` beside the day's orders, or beside `orders` that the day had earlier."""
    orders = orders or Orders(day.table, day.listed)
    now_min = phase.now_min(day, now)
    begun: set[VisitId] = set()
    if day.planned and now_min is not None:
        begun = {key for key, visit in day.planned.plan.visits.items() if visit.start_min < now_min}
        begun |= set(day.running.done)
    carried_over = set()
    if day.carried_over and now_min is None:
        carried_over = {order_of(farm) for farm in orders.table.farms if farm.must_serve}
    has_begun = now_min is not None and bool(orders.table.farms)
    is_referred_to = day.told is not None or bool(day.pins) or bool(day.unfinished_rows) or bool(day.events)
    ids_are_free = not (has_begun or is_referred_to)
    found = changes(orders, newer, begun, carried_over)
    typed_over = [row.order for row in rows_of(day) if row.order and row.typed]
    unfinished = frozenset(order_of(order) for order in typed_over)
    return Amendment(
        orders, newer, tuple(found), frozenset(carried_over), has_begun, ids_are_free, unfinished
    )
