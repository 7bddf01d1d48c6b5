"""An order that is cut into lots. Each lot is a row of its own, which knows its order and its farmer."""

import re
from collections.abc import Sequence
from dataclasses import replace

from gpsched.model.sites import FarmTable, Lot, Site

_LOT_NAME = re.compile(r"(.+) \((\d{1,2})/(\d{1,2})\)", re.DOTALL)


def order_of(site: Site) -> str:
    """The id of the order that a row is, or is a lot of."""
    return site.order_id or site.id


def in_lots(table: FarmTable, farm: Site, ids: Sequence[str]) -> list[Site]:
    """All the lots of the farm's order, once its row is cut into equal parts with these ids.

    The row may be a lot already. Its order's other lots are then numbered anew, so that no two read alike.
    """
    share = replace(
        farm,
        order_id=order_of(farm),
        grading_kg=farm.grading_kg / len(ids),
        precooling_kg=farm.precooling_kg / len(ids),
        fallback_cost=farm.fallback_cost and farm.fallback_cost / len(ids),
    )
    rows = [farm]
    if farm.order_id:
        rows += [site for site in table.farms if site.order_id == farm.order_id and site.id != farm.id]
    lots: list[Site] = []
    for row in sorted(rows, key=lambda site: site.lot or Lot(0, 0)):
        lots += [replace(share, id=lot_id) for lot_id in ids] if row is farm else [row]
    return [replace(lot, lot=Lot(number, len(lots))) for number, lot in enumerate(lots, 1)]


def with_lots_linked(sites: list[Site]) -> list[Site]:
    """Files and earlier releases name the lots of order 7 "X (1/2)" and "X (2/2)", with the ids 7 and 7-2.

    A name alone may be somebody's own, so the ids and the places must agree as well.
    """
    by_id = {site.id: site for site in sites}
    for site in sites:
        order_id, _dash, copy = site.id.rpartition("-")
        first = by_id.get(order_id)
        named = _LOT_NAME.fullmatch(site.name)
        if not (named and first and copy.isdecimal() and (first.x, first.y) == (site.x, site.y)):
            continue
        label, lot = named[1], Lot(int(named[2]), int(named[3]))
        if first.label == f"{label} (1/{lot.of})" and 1 < lot.number <= lot.of:
            name = "" if label == order_id else label
            by_id[order_id] = replace(first, name=name, order_id=order_id, lot=Lot(1, lot.of))
            by_id[site.id] = replace(site, name=name, order_id=order_id, lot=lot)
    return [by_id[site.id] for site in sites]
