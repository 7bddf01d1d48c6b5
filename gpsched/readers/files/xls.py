"""The sheets of an xls file, by xlrd, which tells an error cell from an empty one."""

import datetime as dt
import io
import struct
from collections.abc import Iterator

import xlrd

from gpsched.readers.cells.sheets import Cell, CellBudget, Sheet
from gpsched.readers.files.number_formats import is_plain, shown_as
from gpsched.readers.files.sheet_marks import Marks, trust_if_calculated

_BOF, _EOF, _FORMULA, _SHEET = 0x0809, 0x000A, 0x0006, 0x0085
# A formula's result where it is the number 0, and the start and end of one that is empty text.
_ZERO, _EMPTY = bytes(8), (b"\x03", b"\xff\xff")


def xls_sheets(name: str, data: bytes) -> list[Sheet]:
    # PHP's writers share sectors between streams, which Excel does not mind.
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        ignore_workbook_corruption=True,
    )
    codes = [getattr(book.format_map.get(style.format_key), "format_str", "") or "" for style in book.xf_list]
    formats = {style: code for style, code in enumerate(codes) if not is_plain(code)}
    all_marks = _formulas(book.mem[book.base : book.base + book.stream_len])
    trust_if_calculated(all_marks)
    sheets, budget = [], CellBudget()
    for position in range(book.nsheets):
        stored = book.sheet_by_index(position)
        marks = all_marks[position] if position < len(all_marks) else Marks()
        marks.merged = [
            (top + 1, left, bottom, right - 1) for top, bottom, left, right in stored.merged_cells
        ]
        marks.hidden_rows = {row + 1 for row, about in stored.rowinfo_map.items() if about.hidden}
        marks.hidden_columns = {
            k for k, about in stored.colinfo_map.items() if about.hidden or not about.width
        }
        sheets.append(sheet := Sheet(name, stored.name, hidden=bool(stored.visibility)))
        if budget.admits(sheet, stored.nrows, stored.ncols):
            for row in range(stored.nrows):
                sheet.add(row + 1, [_value(cell, formats, book.datemode) for cell in stored.row(row)])
            marks.apply(sheet)
        book.unload_sheet(position)
    return sheets


def _value(cell: xlrd.sheet.Cell, formats: dict[int, str], datemode: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and cell.xf_index in formats:
        return shown_as(cell.value, formats[cell.xf_index])
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 100_000:
        return dt.timedelta(cell.value) if cell.value < 3 else xlrd.xldate_as_datetime(cell.value, datemode)
    return cell.value


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Of the part that begins at `start`, with the charts that are nested in it."""
    depth = 0
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        yield kind, stream[start + 4 : start + 4 + size]
        start, depth = start + 4 + size, depth + (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return


def _formulas(stream: bytes) -> list[Marks]:
    """For each worksheet. xlrd gives a formula's stored result, but not that it is one."""
    found = []
    for kind, sheet in _records(stream, 0):
        if kind == _SHEET and sheet[5] == 0:
            found.append(marks := Marks())
            for inner, cell in _records(stream, int.from_bytes(sheet[:4], "little")):
                if inner == _FORMULA:
                    row, column, result = struct.unpack_from("<HH2x8s", cell)
                    if result == _ZERO or (result[:1], result[6:]) == _EMPTY:
                        marks.blank_formulas[row + 1, column] = ""
                    else:
                        marks.calculated_columns.add(column)
    return found
