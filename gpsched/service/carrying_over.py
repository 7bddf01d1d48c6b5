"""What no truck did on one day, offered to the next."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from gpsched.day import Day
from gpsched.day.closing_table import closing_rows
from gpsched.day.lists.orders import free_id
from gpsched.day.order_ids import used_ids
from gpsched.day.phase import has_begun
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import GRADING, PRECOOLING, FarmTable, Settings, Site, VisitId
from gpsched.model.book import name_key
from gpsched.model.sites import Lot
from gpsched.season.following import numbered
from gpsched.season.history import BookHistory
from gpsched.service.book import follow_book
from gpsched.service.depots import table_to_add_to
from gpsched.service.intake_centre import in_datum
from gpsched.service.orders import with_orders
from gpsched.service.steps import day_to_change, keep_step, nothing, read_day
from gpsched.storage import BookStore, DatedDay, LedgerStore, Store, StoredDay

_LONGEST_WAIT = datetime.timedelta(days=3)


class LeftOver(NamedTuple):
    date: datetime.date
    day: Day
    # Each with only the services that it did not get. There may be none.
    orders: list[Site]


def _day_before(store: Store, seen: StoredDay, now: datetime.datetime) -> DatedDay | None:
    """The last day with farms before this one, if it is recent and this one is neither begun nor closed."""
    if not seen.date or seen.closed or has_begun(seen.day, now):
        return None
    before = next((day for day in store.dated_days() if day.date < seen.date and day.farms), None)
    return before if before and seen.date - before.date <= _LONGEST_WAIT else None


def left_over(store: Store, seen: StoredDay, now: datetime.datetime) -> LeftOver | None:
    """What `carry_over` would take. None if there is no day to take from. No visit is offered twice."""
    has_taken_all = seen.day.carried_over and not seen.day.carried_visits
    with store.transaction():
        before = None if has_taken_all else _day_before(store, seen, now)
        if before is None:
            return None
        day = read_day(store, before.date).day
        if seen.day.table.farms and day.table.geographic != seen.day.table.geographic:
            return None
        taken = {visit for date, visit in seen.day.carried_visits if date == before.date}
        orders = _not_served(store, day, before.date, taken)
        if orders:
            history = BookStore(store).history()
            orders = [order for order in orders if not _is_of_a_deleted_farmer(order, history)]
        return LeftOver(before.date, day, orders)


def carry_over(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """Add the orders of `left_over`, to be served first. Whoever has ordered again is not booked twice."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        left = left_over(store, current, now)
        if not (left and left.orders):
            raise InputError(_("No order is left to carry over."))
        day = _with_left_over(store, current.day, left)
        return keep_step(store, current, day, _("Carry unserved orders over"))


def _with_left_over(store: Store, day: Day, left: LeftOver) -> Day:
    """The day with those orders, as the book now has their farmers."""
    earlier = replace(left.day.table, sites=(*left.day.table.depots, *left.orders))
    earlier = follow_book(store, earlier, left.day.settings)
    earlier = in_datum(earlier, left.day.settings.travel.datum, day.settings.travel.datum)
    table = table_to_add_to(store, day, earlier)
    table = numbered(table, day.settings, BookStore(store).history())
    sites, new = list(table.sites), []
    for order in earlier.farms:
        own = [row for row, site in enumerate(sites) if site.services and _farmer(site) == _farmer(order)]
        if not own:
            new.append(_fitted(order, day.settings))
            continue
        # A service that the new order lacks is still owed.
        ordered = {service for row in own for service in table.sites[row].services}
        first = sites[own[0]]
        if GRADING not in ordered:
            first = replace(first, grading_kg=first.grading_kg + order.grading_kg)
        if PRECOOLING not in ordered:
            first = replace(first, precooling_kg=first.precooling_kg + order.precooling_kg)
        sites[own[0]] = first
        for row in own:
            sites[row] = replace(sites[row], must_serve=True)
    table = FarmTable(tuple(sites), table.geographic)
    new = _with_free_ids(new, used_ids(day) | set(table.index))
    taken = [(left.date, VisitId(order.id, service)) for order in left.orders for service in order.services]
    return replace(
        with_orders(day, table, new), carried_over=True, carried_visits=(*day.carried_visits, *taken)
    )


def _not_served(store: Store, day: Day, date: datetime.date, taken: set[VisitId]) -> list[Site]:
    """The ledger knows what really happened. Until the day is closed, its closing table is believed."""
    closed = LedgerStore(store).day(date)
    if closed:
        served = {VisitId(visit.farm, visit.service) for visit in closed.visits}
    elif day.planned:
        served = {row.visit for row in closing_rows(day) if row.done}
    else:
        return []
    served |= taken
    # Hand grading and the cold store have dealt with that fruit.
    for left in day.planned.plan.fallback if day.planned else ():
        served.update(VisitId(left.farm, service) for service in left.services)
    orders = []
    for order in day.table.farms:
        if (order.id, GRADING) in served:
            order = replace(order, grading_kg=0.0)
        if (order.id, PRECOOLING) in served:
            order = replace(order, precooling_kg=0.0)
        if order.services:
            orders.append(order)
    return orders


def _is_of_a_deleted_farmer(order: Site, history: BookHistory) -> bool:
    return history.account(order.book_number) is not None and history.entry(order.book_number) is None


def _farmer(order: Site) -> object:
    """The book numbers no farm on a plane, so each day's table brings those anew."""
    return order.book_number or (name_key(order.name) or order.id, order.x, order.y)


def _fitted(order: Site, settings: Settings) -> Site:
    """The order for a day that may have other crops and vehicle types."""
    crops = {crop.name for crop in settings.crops}
    types = {vehicle.name for vehicle in settings.vehicles}
    return replace(
        order,
        must_serve=True,
        crop=order.crop if order.crop in crops else None,
        barred_types=tuple(name for name in order.barred_types if name in types),
    )


def _with_free_ids(orders: Sequence[Site], used: set[str]) -> list[Site]:
    """The lots of one order that are left are numbered anew. One that is left alone is a whole order."""
    lots_left = Counter(order.order_id for order in orders if order.order_id)
    lot_ids: dict[str, list[str]] = {}
    renamed = []
    for order in orders:
        own_id = free_id(order.id, used)
        used.add(own_id)
        if lots_left[order.order_id] > 1:
            ids = lot_ids.setdefault(order.order_id, [])
            ids.append(own_id)
            lot = Lot(len(ids), lots_left[order.order_id])
            renamed.append(replace(order, id=own_id, order_id=ids[0], lot=lot))
        else:
            renamed.append(replace(order, id=own_id, order_id="", lot=None))
    return renamed
