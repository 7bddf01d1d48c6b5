"""An order as one row, however it was split, and the pairing of a new list's rows with known orders."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import fields, replace
from itertools import count
from typing import NamedTuple

from gpsched.model import FarmTable, Site
from gpsched.model.lots import order_of

# Rows with the same value are one order. None says nothing of a row.
Likeness = Callable[[Site], Hashable]
_SHARED_AMONG_LOTS = "grading_kg", "precooling_kg", "fallback_cost"


class Orders(NamedTuple):
    """A day's table, and its rows as lists last gave them. Those include orders cancelled since."""

    table: FarmTable
    listed: tuple[Site, ...] = ()


def rows_by_order(table: FarmTable) -> dict[str, list[Site]]:
    """The rows of each order, by its id. Only an order that was split has several."""
    orders: dict[str, list[Site]] = {}
    for site in table.sites:
        if not site.is_depot:
            orders.setdefault(order_of(site), []).append(site)
    return orders


def whole_order(rows: Sequence[Site]) -> Site:
    """The order that these rows were cut from."""
    first = rows[0]
    if len(rows) == 1 and not first.order_id:
        return first
    return replace(
        first,
        id=order_of(first),
        grading_kg=round(sum(row.grading_kg for row in rows), 6),
        precooling_kg=round(sum(row.precooling_kg for row in rows), 6),
        fallback_cost=first.fallback_cost and round(sum(row.fallback_cost or 0 for row in rows), 6),
        order_id="",
        lot=None,
    )


def changed_rows(rows: Sequence[Site], order: Site) -> list[Site]:
    """The rows once their order is `order`. It stays split unless its amounts change."""
    if not rows:
        return [order]
    changed = differing_fields(whole_order(rows), order)
    if not rows[0].order_id or any(name in changed for name in ("id", *_SHARED_AMONG_LOTS)):
        return [order]
    return [with_fields_of(order, changed, row) for row in rows]


def differing_fields(first: Site, second: Site) -> list[str]:
    names = [field.name for field in fields(Site) if field.compare]
    return [name for name in names if getattr(first, name) != getattr(second, name)]


def with_fields_of(source: Site, names: Iterable[str], site: Site) -> Site:
    """`site` with these fields as `source` has them."""
    return replace(site, **{name: getattr(source, name) for name in names})


def terms(site: Site) -> tuple[float, ...]:
    """What was ordered: how much, and when."""
    return site.grading_kg, site.precooling_kg, site.window_start_min, site.window_end_min


def paired(
    known: Sequence[Site],
    newer: Sequence[Site],
    likenesses: Sequence[Likeness],
    may_pair: Callable[[Site, Site], bool] = lambda _known, _newer: True,
) -> dict[int, int]:
    """By a row's position in `newer`, that of the same order in `known`. The surest likeness comes first."""
    pairs: dict[int, int] = {}
    for likeness in likenesses:
        taken = set(pairs.values())
        alike: dict[Hashable, list[int]] = {}
        for position, site in enumerate(known):
            if position not in taken and likeness(site) is not None:
                alike.setdefault(likeness(site), []).append(position)
        for position, site in enumerate(newer):
            if position in pairs:
                continue
            candidates = alike.get(likeness(site), [])
            same = next((other for other in candidates if may_pair(known[other], site)), None)
            if same is not None:
                pairs[position] = same
                candidates.remove(same)
    return pairs


def free_id(wanted: str, taken: Collection[str]) -> str:
    """`wanted`, or else the first of wanted-2, wanted-3 and so on that is not taken."""
    names = (wanted if copy == 1 else f"{wanted}-{copy}" for copy in count(1))
    return next(name for name in names if name not in taken)
