"""A farm table as JSON, and back from what any release has stored.

What is no farm table raises `ValueError`, `TypeError` or `LookupError`.
"""

import re
from dataclasses import replace
from typing import Annotated, Any

from pydantic import ConfigDict, Field, StrictInt, StrictStr

from gpsched.model import FarmTable, Site
from gpsched.model.notes import with_notes
from gpsched.model.sites import Lot, Note, NoteHeaders
from gpsched.readers import FARM_LIMIT
from gpsched.readers.plan_schema import Order

_LOT_NAME = re.compile(r"(.+) \((\d{1,2})/(\d{1,2})\)", re.DOTALL)


class _StoredSite(Order):
    model_config = ConfigDict(extra="forbid")

    is_depot: bool
    other_notes: tuple[Note, ...] = ()
    village: StrictStr = ""
    phone: StrictStr = ""
    approximate: bool = False
    book_number: Annotated[StrictInt, Field(ge=1)] | None = None
    order_id: StrictStr = ""
    lot: Lot | None = None
    note_headers: NoteHeaders = NoteHeaders()


def table_document(table: FarmTable) -> dict[str, Any]:
    return {"geographic": table.geographic, "sites": [site_document(site) for site in table.sites]}


def site_document(site: Site) -> dict[str, Any]:
    return dict(vars(site))


def read_table(document: dict[str, Any]) -> FarmTable:
    sites = [read_site(site) for site in document["sites"]]
    if any(map(_is_of_earlier_release, document["sites"])):
        sites = _with_lots_linked(sites)
    table = FarmTable(tuple(sites), bool(document["geographic"]))
    if not len(table.index) == len(sites) <= 2 * FARM_LIMIT:
        raise ValueError("no farm table has such rows")
    return table


def read_site(document: dict[str, Any]) -> Site:
    if not _is_of_earlier_release(document):
        return Site(**dict(_StoredSite.model_validate(document)))
    values = dict(document)
    values["other_notes"] = values.pop("notes")
    site = read_site(values)
    return with_notes(site, site.other_notes)


def _is_of_earlier_release(document: dict[str, Any]) -> bool:
    return "notes" in document


def _with_lots_linked(sites: list[Site]) -> list[Site]:
    """Earlier releases named the lots of order 7 "X (1/2)" and "X (2/2)", with the ids 7 and 7-1.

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
