"""The sheets of a workbook of any kind, within bounds.

calamine reads the values, and a second look finds their marks. Only a failure of the first is the file's.
"""

import io
import logging
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.readers.cells.sheets import CELL_LIMIT, CellBudget, Sheet
from gpsched.readers.cells.text import MEGABYTE
from gpsched.readers.files import bare_values
from gpsched.readers.files.delimited import not_a_table
from gpsched.readers.files.markup import is_markup, markup_sheets
from gpsched.readers.files.ods_marks import ods_marks
from gpsched.readers.files.sheet_marks import Marks
from gpsched.readers.files.xls import xls_sheets
from gpsched.readers.files.xlsx_marks import xlsx_marks

T = TypeVar("T")
UNPACKED_LIMIT_MB = 100
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BARE_VALUES_LIMIT_S = 60


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE)) or is_markup(data)


def workbook_sheets(name: str, data: bytes, encoding: str | None = None) -> list[Sheet]:
    """`encoding` is for a workbook that is really a web page or XML."""
    if data.startswith(_ZIP):
        sheets = _zipped_sheets(name, data)
    elif not data.startswith(_OLE):
        sheets = markup_sheets(name, data, encoding)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        remedy = _("Save a copy without the password.")
        raise InputError(Fault(_("The workbook is locked with a password."), remedy, file=name))
    else:
        sheets = _second_look(name, lambda: xls_sheets(name, data))
    return _bare_sheets(name, data) if sheets is None else sheets


@contextmanager
def _blaming_the_file(name: str) -> Iterator[None]:
    """Only round a library's own calls. A panic in calamine is not even an Exception."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        raise not_a_table(name) from error


def _second_look(name: str, look: Callable[[], T]) -> T | None:
    try:
        return look()
    # The cause may be ours, so the values are still read, and the user is told what went unchecked.
    except Exception:
        logging.getLogger("gpsched").debug("The marks of %s could not be read", name, exc_info=True)
        return None


def _zipped_sheets(name: str, data: bytes) -> list[Sheet] | None:
    """None where the second look fails."""
    with _blaming_the_file(name):
        archive = ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > UNPACKED_LIMIT_MB * MEGABYTE:
        message = _("The workbook unpacks to more than the limit of {limit} MB.")
        remedy = _("Copy the table alone into a new workbook, or save it as CSV.")
        raise InputError(Fault(message.format(limit=UNPACKED_LIMIT_MB), remedy, file=name))
    # This also proves that the parts are no larger than they claim.
    with _blaming_the_file(name):
        damaged_part = archive.testzip()
    if damaged_part:
        raise not_a_table(name)
    is_ods = "content.xml" in archive.namelist()
    all_marks = _second_look(name, lambda: ods_marks(archive) if is_ods else xlsx_marks(archive))
    if all_marks is None:
        return None
    # calamine unfolds all of an ods file as it opens it.
    budget = CellBudget()
    for title, marks in all_marks.items() if is_ods else ():
        if not budget.admits(sheet := Sheet(name, title), marks.height, marks.width):
            return [sheet]
    return _marked_sheets(name, data, all_marks)


def _marked_sheets(name: str, data: bytes, all_marks: dict[str, Marks]) -> list[Sheet] | None:
    with _blaming_the_file(name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, budget = [], CellBudget()
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if (marks := all_marks.get(about.name)) is None:
            return None
        sheets.append(sheet := Sheet(name, about.name, hidden=about.visible != SheetVisibleEnum.Visible))
        if budget.admits(sheet, marks.height, marks.width):
            with _blaming_the_file(name):
                rows = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            for number, cells in enumerate(rows, 1):
                sheet.add(number, list(cells))
            marks.apply(sheet)
    return sheets


def _bare_sheets(name: str, data: bytes) -> list[Sheet]:
    command = [sys.executable, "-P", bare_values.__file__, str(CELL_LIMIT)]
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_BARE_VALUES_LIMIT_S, check=True
        )
    except subprocess.SubprocessError as error:
        raise not_a_table(name) from error
    sheets, budget = [], CellBudget()
    for title, hidden, height, width, rows in pickle.loads(done.stdout):
        sheets.append(sheet := Sheet(name, title, hidden=hidden, bare=True))
        if budget.admits(sheet, height, width):
            for number, cells in enumerate(rows, 1):
                sheet.add(number, cells)
    return sheets
