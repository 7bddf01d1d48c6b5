"""The clean form of a farm table: rows that read back to the same table."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from gpsched.i18n import _
from gpsched.model import FarmTable, Settings, Site
from gpsched.model.sites import Lot
from gpsched.readers.columns import CLEAN_KEYS, PLANE_KEYS
from gpsched.readers.farm_options import OPTIONS
from gpsched.readers.headers import meaning
from gpsched.readers.layout import Header
from gpsched.readers.report import Choices, Findings, Reading, Source
from gpsched.readers.sheets import Cell, Sheet
from gpsched.readers.tables import finish, read_sheet
from gpsched.readers.times import time_text

IDENTITY_KEY = "_identity"


def clean_rows(
    table: FarmTable, *, all_options: bool = False, for_file: bool = False
) -> list[dict[str, str | float]]:
    """Every row has the same keys: the clean form's, and then the headers of the table's other columns.

    `must_serve`, `barred_types` and `fallback_cost` are there if a farm uses them, or with `all_options`.
    """
    headers = dict.fromkeys(header for site in table.sites for header, _text in site.notes)
    # An option's own column, even an empty one, keeps a note such as 优先 from being read as it.
    lookalikes = {role for header in headers for role, _sure in meaning(header).roles}
    options = [_options(site) for site in table.sites]
    used = [key for key in OPTIONS if all_options or key in lookalikes or any(o[key] != "" for o in options)]
    note_keys = {header: f"{header} (note)" if header in OPTIONS else header for header in headers}
    identities = not for_file and any(site.book_number or site.order_id for site in table.sites)
    return [
        dict(zip(CLEAN_KEYS if table.geographic else PLANE_KEYS, _values(site, for_file), strict=True))
        | {key: own[key] for key in used}
        | dict.fromkeys(note_keys.values(), "")
        | {note_keys[header]: text for header, text in site.notes}
        | ({IDENTITY_KEY: _identity(site)} if identities else {})
        for site, own in zip(table.sites, options, strict=True)
    ]


def _identity(site: Site) -> str:
    return json.dumps([site.book_number, site.order_id, site.lot])


def _options(site: Site) -> dict[str, str | float]:
    return {
        "must_serve": "yes" if site.must_serve else "",
        "barred_types": ";".join(site.barred_types),
        "fallback_cost": "" if site.fallback_cost is None else site.fallback_cost,
    }


def _values(site: Site, for_file: bool) -> list[str | float]:
    return [
        site.id,
        site.shown_name if for_file or site.is_assumed_depot else site.name,
        site.x,
        site.y,
        site.grading_kg,
        site.precooling_kg,
        time_text(site.window_start_min),
        time_text(site.window_end_min),
        "depot" if site.is_depot else "farm",
        site.crop or "",
        "" if site.picked_at_min is None else time_text(site.picked_at_min),
    ]


def read_rows(rows: Sequence[Mapping[str, Any]], settings: Settings, depot: Site | None = None) -> Reading:
    """Rows with the clean form's keys, as a grid gives them back. Faults count the rows from 1.

    Cells may hold whatever a file's may; None and NaN are empty.
    """
    given = dict.fromkeys(key for row in rows for key in row if key != IDENTITY_KEY)
    geographic = "lon" in given or "x" not in given
    keys = list(dict.fromkeys([*(CLEAN_KEYS if geographic else PLANE_KEYS), *given]))
    sheet, findings = Sheet("", rows={0: list(keys)}), Findings([source := Source("")])
    for number, row in enumerate(rows, 1):
        sheet.add(number, [_cell(row.get(key)) for key in keys])
    header = Header((0,), tuple(keys), tuple(map(meaning, keys)))
    entries = read_sheet(
        sheet, header, source, Choices(units={} if geographic else {"x": "km"}), settings, findings
    )
    for entry in entries:
        if identity := _cell(rows[entry.row - 1].get(IDENTITY_KEY)):
            number, order_id, lot = json.loads(str(identity))
            entry.site = replace(entry.site, book_number=number, order_id=order_id, lot=lot and Lot(*lot))
    # A grid has no titles or totals, so a row that looks like one is a farm left unfinished.
    for skipped in source.skipped:
        findings.faults.append(
            replace(skipped, message=_("The row has no place."), remedy=_("Fill it in, or delete the row."))
        )
    return finish([entries], settings, depot, findings)


def _cell(value: Any) -> Cell:
    # pandas has several kinds of missing value, and all are known by their text.
    if value is None or (isinstance(value, float) and math.isnan(value)) or repr(value) in ("<NA>", "NaT"):
        return ""
    value = value.item() if hasattr(value, "item") else value
    return value if isinstance(value, Cell) else str(value)
