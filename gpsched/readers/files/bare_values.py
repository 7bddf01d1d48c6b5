"""A program that reads a workbook's values from its input, and pickles them to its output.

calamine allocates a sheet's whole rectangle at once, and ends the process if it cannot. So a workbook
whose size could not be measured first is read here, in a process of its own.
"""

import io
import pickle
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY_LIMIT_BYTES = 2**30


def main(cells_left: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_LIMIT_BYTES, _MEMORY_LIMIT_BYTES))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            height, width = (last + 1 for last in sheet.end or (-1, -1))
            rows = []
            if height * width <= cells_left:
                rows, cells_left = sheet.to_python(skip_empty_area=False), cells_left - height * width
            sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, height, width, rows))
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main(int(sys.argv[1]))
