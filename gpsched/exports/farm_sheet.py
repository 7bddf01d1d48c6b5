"""The farm table as a sheet that uploads again, and the template for a new one."""

from typing import Any

from gpsched.exports.xlsx_writer import Book, Sheet
from gpsched.figures import Column, Kind, Row, Table
from gpsched.i18n import _
from gpsched.model import Datum, FarmTable
from gpsched.readers import depot_at, file_rows
from gpsched.readers.tables.farm_columns import FARM_COLUMNS, FarmColumn, site_columns

_TEMPLATE_ROWS = 200
_DATUM_SUFFIXES = {"gcj02": " (GCJ-02)", "bd09": " (BD-09)"}


def add_farm_sheet(book: Book, table: FarmTable, datum: Datum) -> None:
    _add_sheet(book, _rows(table), datum)


def template_workbook(table: FarmTable | None = None, datum: Datum = "wgs84") -> bytes:
    """A workbook to fill in, with a sheet of guidance. It starts from `table`, or from a bare depot."""
    rows = _rows(table) if table and table.sites else _blank()
    book, keys = Book(), list(rows[0])
    sheet = _add_sheet(book, rows, datum)
    for row in range(sheet.next_row, sheet.next_row + _TEMPLATE_ROWS):
        for column, key in enumerate(keys):
            declared = _declared(key)
            # In a text cell, Excel leaves 007 and long phone numbers as they are typed.
            typed = {} if declared and declared.form.editor != "text" else {"num_format": "@"}
            sheet.cell(row, column, None, _kind(declared) if declared else "text", **typed)

    advice = [
        (_heading(declared), _(declared.guidance), declared.example)
        for declared in map(_declared, keys)
        if declared and declared.guidance
    ]
    advice.append((_("Any other column"), _("Phone numbers and remarks reach the drivers' sheets."), ""))
    columns = tuple(map(Column, (_("Column"), _("What to write"), _("Example"))))
    guide = Table(_("How to fill it in"), columns, tuple(map(Row, advice)))
    sheet = book.sheet(guide.title)
    sheet.fit(guide, widest=70)
    sheet.line(
        _("Give the depot's position, add a row for each farm, save, and upload this file."), bold=True
    )
    sheet.table(guide)
    return book.finish()


def _blank() -> list[dict[str, Any]]:
    (depot,) = _rows(FarmTable((depot_at(0, 0, _("Depot")),)))
    return [depot | dict.fromkeys(("lon", "lat", "grading_kg", "precooling_kg", _("Phone"), _("Remarks")))]


def _declared(key: str) -> FarmColumn | None:
    """None for a note, which keeps its own header."""
    column = FARM_COLUMNS.get(key)
    return column if column and column.field and not column.in_notes else None


def _kind(column: FarmColumn) -> Kind:
    return "time" if column.form.editor == "time" else "text"


def _heading(column: FarmColumn) -> str:
    return _(column.sheet_heading or column.heading or column.label)


def _rows(table: FarmTable) -> list[dict[str, Any]]:
    """The clean form in the reader's language, with time cells."""
    rows: list[dict[str, Any]] = file_rows(table)
    for column in site_columns(table.geographic):
        if column.key not in rows[0]:
            continue
        for site, row in zip(table.sites, rows, strict=True):
            value, cell = column.value(site), row[column.key]
            # A time with seconds keeps its text, which loses nothing.
            if column.form.editor == "time" and value is not None and value % 1 == 0:
                row[column.key] = value
            elif cell and column.form.editor in ("tick", "choice"):
                row[column.key] = column.form.label_of(cell)
    return rows


def _add_sheet(book: Book, rows: list[dict[str, Any]], datum: Datum) -> Sheet:
    def column(key: str) -> Column:
        declared = _declared(key)
        if not declared:
            return Column(key)
        # The reader warns if such a table is uploaded under another datum.
        system = _DATUM_SUFFIXES.get(datum, "") if declared.geographic else ""
        return Column(_heading(declared) + system, _kind(declared))

    table = Table(_("Farm table"), tuple(map(column, rows[0])), tuple(Row(tuple(r.values())) for r in rows))
    sheet = book.sheet(table.title)
    sheet.fit(table, narrowest=12)
    sheet.table(table)
    return sheet
