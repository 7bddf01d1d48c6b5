"""Any table of text and numbers, as a CSV file or a workbook."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from gpsched.exports.files import Target, check_targets, ending_of, write_file
from gpsched.exports.xlsx_writer import plain_workbook
from gpsched.model import FarmTable
from gpsched.readers import file_rows

TABLE_ENDINGS = (".csv", ".xlsx")
_PLAIN_NUMBER = re.compile(r"[+-]?[\d.]+")


def table_bytes(headers: Sequence[str], rows: Iterable[Sequence[Any]], ending: str) -> bytes:
    """The file's content, for one of `TABLE_ENDINGS`. None and NaN are empty cells."""
    if ending == ".xlsx":
        return plain_workbook(headers, rows)
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in (headers, *rows))
    # Without the byte order mark, Excel reads the file in the system's code page.
    return text.getvalue().encode("utf-8-sig")


def write_table(headers: Sequence[str], rows: Iterable[Sequence[Any]], paths: Iterable[Target]) -> None:
    paths, rows = list(paths), list(rows)
    check_targets(paths, TABLE_ENDINGS)
    for path in paths:
        write_file(path, table_bytes(headers, rows, ending_of(path)))


def write_farms(table: FarmTable, paths: Iterable[Target]) -> None:
    """The farm table in its clean form."""
    rows = file_rows(table)
    write_table(list(rows[0]), [list(row.values()) for row in rows], paths)


def _csv_cell(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    if isinstance(value, Real):
        return "" if math.isnan(value) else f"{float(value):.12g}"
    text = str(value)
    # CSV has no types, so an apostrophe is the only way to keep Excel from running text as a formula.
    runs = text.lstrip().startswith(("=", "+", "-", "@")) and not _PLAIN_NUMBER.fullmatch(text)
    return f"'{text}" if runs else text
