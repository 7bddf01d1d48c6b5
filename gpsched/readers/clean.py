"""The clean form of a farm table: rows that read back to the same table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from gpsched.i18n import _
from gpsched.model import FarmTable, Settings, Site
from gpsched.model.notes import contact_headers, with_notes
from gpsched.model.sites import Note, NoteHeaders
from gpsched.readers.cells.sheets import Cell, Sheet
from gpsched.readers.farm_tables import finish, read_sheet
from gpsched.readers.tables.farm_columns import FARM_COLUMNS, OPTIONAL_COLUMNS, leading_keys, site_columns
from gpsched.readers.tables.headers import meaning
from gpsched.readers.tables.layout import Header
from gpsched.readers.tables.original_rows import ORIGINAL_KEY, Original
from gpsched.readers.tables.report import Choices, Findings, Reading, Source

Row = dict[str, str | float]


def clean_rows(table: FarmTable) -> list[Row]:
    """Rows to edit and to give to `read_rows`: every declared column, the other notes, and a hidden cell."""
    columns = site_columns(table.geographic)
    notes = _edited_notes(table)
    return [
        {column.key: column.cell(site) for column in columns} | own | {ORIGINAL_KEY: Original.of(site).cell}
        for site, own in zip(table.sites, notes, strict=True)
    ]


def note_keys(table: FarmTable) -> list[str]:
    """The keys of `clean_rows` that are no declared column's, and are not hidden."""
    return [key for first in _edited_notes(table)[:1] for key in first]


def _edited_notes(table: FarmTable) -> list[Row]:
    taken = [ORIGINAL_KEY, *(column.key for column in site_columns(table.geographic))]
    return _note_cells(
        [_told_apart(replace(site, village="", phone="").notes) for site in table.sites], taken
    )


def file_rows(table: FarmTable) -> list[Row]:
    """Rows for a file: the leading columns, the optional ones that a farm uses, and then the notes.

    A file may go to a centre with another book, so it holds no book numbers.
    """
    notes = _note_cells(_notes_for_a_file(table.sites), [column.key for column in OPTIONAL_COLUMNS])
    # An option's own column, even an empty one, keeps a note such as 优先 from being read as it.
    lookalikes = {role for own in notes[:1] for header in own for role, _sure in meaning(header).roles}
    columns = [FARM_COLUMNS[key] for key in leading_keys(table.geographic)]
    columns += [
        column for column in OPTIONAL_COLUMNS if column.key in lookalikes or column.is_used(table.sites)
    ]
    return [
        {column.key: column.cell(site) for column in columns} | {"name": site.shown_name} | own
        for site, own in zip(table.sites, notes, strict=True)
    ]


def _notes_for_a_file(sites: Sequence[Site]) -> list[tuple[Note, ...]]:
    """Under the table's own headers, unless those would not say again which are the village and the phone."""
    notes = [_told_apart(site.notes) for site in sites]
    contacts = contact_headers(list(dict.fromkeys(header for own in notes for header, _text in own)))
    again = [with_notes(site, own, contacts) for site, own in zip(sites, notes, strict=True)]
    if [(site.village, site.phone) for site in again] == [(site.village, site.phone) for site in sites]:
        return notes
    plain = NoteHeaders(_("Village"), _("Farmer's phone"))
    return [_told_apart(replace(site, note_headers=plain).notes) for site in sites]


def _told_apart(notes: Sequence[Note]) -> tuple[Note, ...]:
    """The book's phone and a list's second one may have one header, and a row has one cell for each."""
    texts: dict[str, str] = {}
    for header, text in notes:
        names = (header if copy == 1 else f"{header} ({copy})" for copy in count(1))
        texts[next(name for name in names if name not in texts)] = text
    return tuple(texts.items())


def _note_cells(notes: Sequence[Sequence[Note]], taken: Sequence[str]) -> list[Row]:
    """Every row gets the same keys."""
    keys = {
        header: f"{header} (note)" if header in taken else header for own in notes for header, _text in own
    }
    empty: Row = dict.fromkeys(keys.values(), "")
    return [empty | {keys[header]: text for header, text in own} for own in notes]


def read_rows(rows: Sequence[Mapping[str, Any]], settings: Settings, depot: Site | None = None) -> Reading:
    """Rows with the clean form's keys, as a grid gives them back. Faults count the rows from 1.

    Cells may hold whatever a file's may; None and NaN are empty.
    """
    given = dict.fromkeys(key for row in rows for key in row if key != ORIGINAL_KEY)
    geographic = "lon" in given or "x" not in given
    keys = list(dict.fromkeys([*leading_keys(geographic), *given]))
    sheet, findings = Sheet("", rows={0: list(keys)}), Findings([source := Source("")])
    originals = [Original.in_row(row) for row in rows]
    for number, (row, original) in enumerate(zip(rows, originals, strict=True), 1):
        cells = {key: _cell(row.get(key)) for key in keys}
        if original:
            cells = original.with_whole_window(cells, settings.day_parts)
        sheet.add(number, list(cells.values()))
    header = Header((0,), tuple(keys), tuple(map(meaning, keys)))
    contacts = {key: key for key, column in FARM_COLUMNS.items() if column.in_notes and key in given}
    choices = Choices(contacts, units={} if geographic else {"x": "km"})
    entries = read_sheet(sheet, header, source, choices, settings, findings)
    for entry in entries:
        if original := originals[entry.row - 1]:
            entry.site = original.restored(entry.site)
        elif contacts:
            entry.site = replace(entry.site, note_headers=NoteHeaders())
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
