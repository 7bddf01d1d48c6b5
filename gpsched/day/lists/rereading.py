"""A list that is read again with other choices, and the edits that were made since it was first read."""

from dataclasses import replace

from gpsched.day.lists.orders import (
    Likeness,
    changed_rows,
    differing_fields,
    free_id,
    paired,
    rows_by_order,
    terms,
    whole_order,
    with_fields_of,
)
from gpsched.model import FarmTable, Site

# Another choice of a column, a unit or a namesake changes a part of each row, and leaves the rest.
_SAME_ROW: tuple[Likeness, ...] = (
    lambda site: (site.is_depot, site.name, site.x, site.y, terms(site)),
    lambda site: (site.is_depot, site.name, site.x, site.y),
    lambda site: (site.is_depot, site.id, site.x, site.y),
    lambda site: (site.is_depot, site.id, site.name) if site.name or site.is_depot else None,
    lambda site: (site.name, terms(site)) if site.name else None,
    lambda site: (site.id, terms(site)),
)


def with_edits_since(first: FarmTable, edited: FarmTable, again: FarmTable) -> tuple[FarmTable, list[Site]]:
    """`again` with each edit that made `edited` of `first`, and the edited orders that it no longer has."""
    before, after, fresh = _rows_by_id(first), _rows_by_id(edited), _rows_by_id(again)
    known = [whole_order(rows) for rows in before.values()]
    newer = [whole_order(rows) for rows in fresh.values()]
    pairs = paired(known, newer, _SAME_ROW)
    sites: list[Site] = []
    for position, order in enumerate(newer):
        was = known[pairs[position]] if position in pairs else None
        if was is None:
            sites += fresh[order.id]
        elif was.id in after:
            typed = whole_order(after[was.id])
            order = with_fields_of(typed, differing_fields(was, typed), order)
            sites += changed_rows(after[was.id], order)
    taken = {*again.index, *(site.id for site in sites)}
    for order_id, rows in after.items():
        if order_id not in before:
            for row in rows:
                sites.append(replace(row, id=free_id(row.id, taken)))
                taken.add(sites[-1].id)
    matched = set(pairs.values())
    gone = [was for position, was in enumerate(known) if position not in matched]
    lost = [whole_order(after[was.id]) for was in gone if after.get(was.id, before[was.id]) != before[was.id]]
    return replace(again, sites=tuple(sites)), lost


def _rows_by_id(table: FarmTable) -> dict[str, list[Site]]:
    return {depot.id: [depot] for depot in table.depots} | rows_by_order(table)
