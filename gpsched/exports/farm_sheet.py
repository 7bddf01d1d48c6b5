"""The farm table as a sheet that uploads again, and the template for a new one."""

from typing import Any, NamedTuple

from gpsched.exports.xlsx_writer import Book, Sheet
from gpsched.figures import Column, Kind, Row, Table
from gpsched.i18n import N_, _
from gpsched.model import Datum, FarmTable
from gpsched.model.settings import crop_label
from gpsched.readers import clean_rows, depot_at

_TEMPLATE_ROWS = 200
_DATUM_SUFFIXES = {"gcj02": " (GCJ-02)", "bd09": " (BD-09)"}


class _Field(NamedTuple):
    header: str
    kind: Kind
    guidance: str
    example: str


_FIELDS = {
    "id": _Field(N_("Id"), "text", N_("Different for each row. Letters and leading zeros are kept."), "007"),
    "name": _Field(N_("Name"), "text", N_("Optional. Shown on the map and the drivers' sheets."), ""),
    "kind": _Field(N_("Kind"), "text", N_("“depot” where trucks start and end. Empty means a farm."), ""),
    "lon": _Field(N_("Longitude"), "text", N_("In degrees, from a GPS device, Amap or Baidu."), "109.4269"),
    "lat": _Field(N_("Latitude"), "text", N_("In degrees. Take every row from the same source."), "35.7620"),
    "x": _Field("x", "text", N_("In km on a plane."), "12.5"),
    "y": _Field("y", "text", N_("In km on a plane."), "-3"),
    "grading_kg": _Field(N_("Grading (kg)"), "text", N_("Leave it empty if there is none."), "1200"),
    "precooling_kg": _Field(N_("Pre-cooling (kg)"), "text", N_("Leave it empty if there is none."), "800"),
    "window_start": _Field(
        N_("Window start"), "time", N_("The earliest start of work. For a depot, when it opens."), "14:30"
    ),
    "window_end": _Field(
        N_("Window end"), "time", N_("The latest start of work. For a depot, when it closes."), "16:00"
    ),
    "crop": _Field(N_("Crop"), "text", N_("Optional. One of the crops in the settings."), ""),
    "picked_at": _Field(N_("Picked at"), "time", N_("Optional. Empty means the window's start."), "13:00"),
    "must_serve": _Field(N_("Must serve"), "text", N_("Optional. “yes” puts the farm first."), ""),
    "barred_types": _Field(
        N_("Barred types"), "text", N_("Optional. Vehicle types that cannot get there, with “;” between."), ""
    ),
    "fallback_cost": _Field(
        N_("Fallback cost"), "text", N_("Optional. Yuan if no truck comes. Empty means by the kg."), ""
    ),
}


def add_farm_sheet(book: Book, table: FarmTable, datum: Datum) -> None:
    _add_sheet(book, _rows(table), datum)


def template_workbook(table: FarmTable | None = None, datum: Datum = "wgs84") -> bytes:
    """A workbook to fill in, with a sheet of guidance. It starts from `table`, or from a bare depot."""
    rows = _rows(table) if table and table.sites else _blank()
    book, keys = Book(), list(rows[0])
    sheet = _add_sheet(book, rows, datum)
    for row in range(sheet.next_row, sheet.next_row + _TEMPLATE_ROWS):
        for column, key in enumerate(keys):
            # In a text cell, Excel leaves 007 and long phone numbers as they are typed.
            typed = {} if key in _FIELDS and key not in ("id", "name") else {"num_format": "@"}
            sheet.cell(row, column, None, _FIELDS[key].kind if key in _FIELDS else "text", **typed)

    fields = [_FIELDS[key] for key in keys if key in _FIELDS]
    advice = [(_(field.header), _(field.guidance), field.example) for field in fields]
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


def _rows(table: FarmTable) -> list[dict[str, Any]]:
    """The clean form, with time cells. A time with seconds keeps its text, which loses nothing."""
    rows: list[dict[str, Any]] = clean_rows(table, for_file=True)
    for site, row in zip(table.sites, rows, strict=True):
        times = {
            "window_start": site.window_start_min,
            "window_end": site.window_end_min,
            "picked_at": site.picked_at_min,
        }
        row |= {key: minutes for key, minutes in times.items() if minutes is not None and minutes % 1 == 0}
        row["kind"] = _("depot") if site.is_depot else _("farm")
        row["crop"] = crop_label(row["crop"])
        if site.must_serve:
            row["must_serve"] = _("yes")
    return rows


def _add_sheet(book: Book, rows: list[dict[str, Any]], datum: Datum) -> Sheet:
    def column(key: str) -> Column:
        if key not in _FIELDS:
            return Column(key)
        # The reader warns if such a table is uploaded under another datum.
        system = _DATUM_SUFFIXES.get(datum, "") if key in ("lon", "lat") else ""
        return Column(_(_FIELDS[key].header) + system, _FIELDS[key].kind)

    table = Table(_("Farm table"), tuple(map(column, rows[0])), tuple(Row(tuple(r.values())) for r in rows))
    sheet = book.sheet(table.title)
    sheet.fit(table, narrowest=12)
    sheet.table(table)
    return sheet
