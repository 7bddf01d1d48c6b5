"""A farm table as JSON, and back from what any release has stored.

What is no farm table raises `ValueError`, `TypeError` or `LookupError`.
"""

from typing import Annotated, Any

from pydantic import ConfigDict, Field, StrictInt, StrictStr, create_model

from gpsched.model import FarmTable, Site
from gpsched.model.lots import with_lots_linked
from gpsched.model.notes import with_notes
from gpsched.model.sites import Lot, Note, NoteHeaders
from gpsched.readers import FARM_LIMIT
from gpsched.readers.tables.farm_columns import site_columns, stored_fields

_StoredSite = create_model(
    "_StoredSite",
    __config__=ConfigDict(extra="forbid"),
    **stored_fields(site_columns(geographic=True)),
    other_notes=(tuple[Note, ...], ()),
    approximate=(bool, False),
    book_number=(Annotated[StrictInt, Field(ge=1)] | None, None),
    order_id=(StrictStr, ""),
    lot=(Lot | None, None),
    note_headers=(NoteHeaders, NoteHeaders()),
)
_FIELDS = _StoredSite.model_fields


def table_document(table: FarmTable) -> dict[str, Any]:
    return {"geographic": table.geographic, "sites": [site_document(site) for site in table.sites]}


def site_document(site: Site) -> dict[str, Any]:
    """Without the optional fields that it leaves unset, so that a new column changes no day that lacks it."""
    return {
        name: value
        for name, value in vars(site).items()
        if _FIELDS[name].is_required() or value != _FIELDS[name].default
    }


def read_table(document: dict[str, Any]) -> FarmTable:
    sites = [read_site(site) for site in document["sites"]]
    if any(map(_is_of_earlier_release, document["sites"])):
        sites = with_lots_linked(sites)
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
