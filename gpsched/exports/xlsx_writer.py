"""Workbooks within Excel's limits, in which text is never anything but text."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple

from gpsched.figures import INK, Column, Kind, Row, Table, ink_on, shown, text_width
from gpsched.i18n import _, get_language
from gpsched.model import MINUTES_PER_DAY

_NAME_LIMIT = 31
_CELL_LIMIT = 32767
_ROW_LIMIT_PT = 409
_A4 = 9
_LINE_PT = 15
_WIDEST_COLUMN = 46
_NUMBER_FORMATS: dict[Kind, str] = {
    "text": "General",
    "time": "[hh]:mm",
    "whole": "#,##0",
    "km": "#,##0.0",
    "tonnes": "#,##0.00",
    "money": "#,##0.00",
    "rate": "0.000",
    "fine_rate": "0.00000",
    "share": "0.0%",
}
_HEADER_STYLE: dict[str, Any] = {"bold": True, "bg_color": INK, "font_color": "#FFFFFF", "text_wrap": True}
ALERT_STYLE = {"bg_color": "#FDECEA", "font_color": "#9B1111"}
_RULED = {"bottom": 1, "bottom_color": "#C9CFD8"}


class Link(NamedTuple):
    """A cell that opens an address of our own making."""

    text: str
    address: str

    def __str__(self) -> str:
        return self.text


class Book:
    def __init__(self, date_line: str = "") -> None:
        """`date_line` is printed at the foot of every page."""
        # Loaded here, so that a JSON plan does not wait for it.
        import xlsxwriter

        self.date_line = date_line
        self._content = io.BytesIO()
        font = {"font_name": "Microsoft YaHei", "font_size": 10} if get_language() == "zh" else {}
        self._base = {"valign": "vcenter", **font}
        self._book = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._formats: dict[tuple[Any, ...], Any] = {}
        # Excel keeps this name for itself.
        self._names = {"history"}

    def sheet(self, title: str) -> "Sheet":
        return Sheet(self, self._book.add_worksheet(self._free_name(title)))

    def format(self, **style: Any) -> Any:
        if (key := tuple(style.items())) not in self._formats:
            self._formats[key] = self._book.add_format(self._base | style)
        return self._formats[key]

    def finish(self) -> bytes:
        self._book.close()
        return self._content.getvalue()

    def _free_name(self, title: str) -> str:
        """A long name loses its middle, since a vehicle's number is at the end."""
        clean = re.sub(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff]", "_", title).strip("' ") or "_"
        name, copy = clean, 1
        while True:
            if len(name) > _NAME_LIMIT:
                name = f"{name[: _NAME_LIMIT - 11]}…{name[-10:]}"
            if name.casefold() not in self._names:
                self._names.add(name.casefold())
                return name
            copy += 1
            name = f"{clean} ({copy})"


class Sheet:
    """Filled from the top down, and set up to print one page wide on A4 on its side."""

    def __init__(self, book: Book, worksheet: Any) -> None:
        self.book, self.worksheet, self.next_row = book, worksheet, 0
        worksheet.set_paper(_A4)
        worksheet.set_landscape()
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(0.45, 0.45, 0.55, 0.65)
        worksheet.set_footer(f"&L&A&C{book.date_line}&R&P / &N")
        worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._widths: list[float] = []

    def fit(self, *tables: Table, narrowest: float = 7, widest: int = _WIDEST_COLUMN) -> None:
        """Size the columns for these tables. Long headers and long text wrap."""
        self._widths = [narrowest] * max(len(table.columns) for table in tables)
        for table in tables:
            for position, (header, kind) in enumerate(table.columns):
                texts = (shown(row.cells[position], kind) for row in table.rows)
                cells = (text_width(line) for text in texts for line in text.split("\n"))
                words = map(text_width, re.split(r" |(?=（)", header))
                needed = max(*words, text_width(header) / 2, max(cells, default=0))
                self._widths[position] = max(self._widths[position], min(needed, widest) * 1.05 + 2.5)
        for position, width in enumerate(self._widths):
            self.worksheet.set_column(position, position, width)

    def line(self, text: str, **style: Any) -> None:
        """Text across all the fitted columns."""
        style = {"text_wrap": True, **style}
        last = len(self._widths) - 1
        self.worksheet.merge_range(self.next_row, 0, self.next_row, last, "", self.book.format(**style))
        self.cell(self.next_row, 0, text, **style)
        scale = style.get("font_size", 11) / 11
        self._end_row(_lines(text, sum(self._widths) / scale) * scale, 6)

    def table(self, table: Table, *, frozen: bool = True, padding_pt: int = 4) -> None:
        """A frozen table's header stays in view and is repeated on each printed page."""
        if frozen:
            self.worksheet.freeze_panes(self.next_row + 1, 0)
            self.worksheet.repeat_rows(self.next_row)
        lines = 1
        for position, (header, kind) in enumerate(table.columns):
            needed = _lines(header, self._widths[position])
            # Chinese has no spaces, so it would break anywhere rather than before the unit.
            text = header.replace("（", "\n（", 1) if needed > 1 and kind != "text" else header
            self.cell(self.next_row, position, text, **_HEADER_STYLE, **_aligned(kind))
            lines = max(lines, needed)
        self._end_row(lines, 8)
        for row in table.rows:
            self.row(row, [column.kind for column in table.columns], padding_pt)

    def row(self, row: Row, kinds: Sequence[Kind], padding_pt: int = 4) -> None:
        lines = 1
        for position, (value, kind) in enumerate(zip(row.cells, kinds, strict=True)):
            style = _RULED | _aligned(kind) | (ALERT_STYLE if row.alert else {})
            if position == 0 and row.colour:
                style |= {"bg_color": row.colour, "font_color": ink_on(row.colour)}
            if isinstance(value, str):
                style["text_wrap"] = True
                lines = max(lines, _lines(value, self._widths[position]))
            self.cell(self.next_row, position, value, kind, **style)
        self._end_row(lines, padding_pt)

    def cell(self, row: int, column: int, value: Any, kind: Kind = "text", **style: Any) -> None:
        sheet = self.worksheet
        look = self.book.format(**{"num_format": _NUMBER_FORMATS[kind], **style})
        if value is None or value == "" or (isinstance(value, Real) and math.isnan(value)):
            sheet.write_blank(row, column, None, look)
        elif isinstance(value, Link):
            look = self.book.format(**style | {"font_color": "#0563C1", "underline": 1})
            sheet.write_url(row, column, value.address, look, value.text)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value, look)
        elif kind == "time" and not isinstance(value, str):
            # Excel cuts seconds off where the pages round them, and cannot show a time before midnight.
            if (minutes := round(value)) >= 0:
                sheet.write_number(row, column, minutes / MINUTES_PER_DAY, look)
            else:
                sheet.write_string(row, column, shown(value, kind), look)
        elif isinstance(value, Real) and math.isfinite(value):
            sheet.write_number(row, column, float(value), look)
        elif (text := _within_cell_limit(str(value))).startswith("<r>"):
            # XlsxWriter would take this for markup of its own, and write it unescaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], look)
        else:
            sheet.write_string(row, column, text, look)

    def _end_row(self, lines: float, padding_pt: int) -> None:
        self.worksheet.set_row(self.next_row, min(lines * _LINE_PT + padding_pt, _ROW_LIMIT_PT))
        self.next_row += 1


def plain_workbook(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    body = tuple(Row(tuple(row)) for row in rows)

    def kind(position: int) -> Kind:
        values = [row.cells[position] for row in body if row.cells[position] is not None]
        if any(isinstance(value, bool) or not isinstance(value, Real) for value in values):
            return "text"
        return "whole" if all(float(value).is_integer() for value in values) else "rate"

    table = Table(_("Results"), tuple(Column(str(h), kind(n)) for n, h in enumerate(headers)), body)
    book = Book()
    sheet = book.sheet(table.title)
    sheet.fit(table)
    sheet.table(table)
    return book.finish()


def _aligned(kind: Kind) -> dict[str, Any]:
    return {"align": "left", "indent": 1} if kind == "text" else {"align": "right"}


def _lines(text: str, width: float) -> int:
    return sum(math.ceil(max(text_width(line), 1) * 1.05 / (width - 2.4)) for line in text.split("\n"))


def _within_cell_limit(text: str) -> str:
    """Excel counts UTF-16 units."""
    if len(text) * 2 <= _CELL_LIMIT:
        return text
    return text.encode("utf-16-le")[: _CELL_LIMIT * 2].decode("utf-16-le", errors="ignore")
