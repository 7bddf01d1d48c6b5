"""The marks of an xlsx file, which calamine does not tell. It gives an error cell as an empty one."""

import posixpath
import re
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from gpsched.readers.cells.sheets import COLUMN_LIMIT, column_index
from gpsched.readers.files.number_formats import is_plain, shown_as
from gpsched.readers.files.sheet_marks import Address, Marks, trust_if_calculated

_TRUE = ("1", "true")


def xlsx_marks(archive: ZipFile) -> dict[str, Marks]:
    """By the name of the sheet."""
    paths = {name.replace("\\", "/").lower().lstrip("/"): name for name in archive.namelist()}

    def tree(path: str) -> ElementTree.Element:
        return ElementTree.fromstring(archive.read(paths[path]).lstrip())

    formats = {}
    if "xl/styles.xml" in paths:
        styles = tree("xl/styles.xml")
        codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
        for position, style in enumerate(styles.iterfind("{*}cellXfs/*")):
            if not is_plain(code := codes.get(style.get("numFmtId"), "")):
                formats[str(position)] = code
    targets = {link.get("Id"): link.get("Target", "") for link in tree("xl/_rels/workbook.xml.rels")}
    book, marks = tree("xl/workbook.xml"), {}
    for sheet in book.iterfind("{*}sheets/*"):
        target = targets.get(next((value for key, value in sheet.items() if key.endswith("}id")), ""), "")
        path = posixpath.normpath(posixpath.join("/" if target.startswith("xl/") else "/xl", target))
        if path[1:].lower() in paths:
            with archive.open(paths[path[1:].lower()]) as part:
                marks[sheet.get("name", "")] = _sheet(part, formats)
    # Programs that cannot calculate ask Excel to do so when it opens the file.
    if not any(found.get("fullCalcOnLoad") in _TRUE for found in book.iterfind("{*}calcPr")):
        made_by = archive.read(paths["docprops/app.xml"]) if "docprops/app.xml" in paths else b""
        saved_by_hand = "xl/calcchain.xml" in paths or bool(re.search(b"LibreOffice|WPS", made_by))
        trust_if_calculated(list(marks.values()), saved_by_hand)
    return marks


def _address(reference: str) -> Address:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), column_index(letters.replace("$", "").upper())


def _sheet(part: IO[bytes], formats: dict[str, str]) -> Marks:
    marks, row = Marks(), 0
    for _event, element in ElementTree.iterparse(part):
        if (tag := element.tag.rpartition("}")[2]) == "row":
            # Rows and cells need not give their address, and then follow the one before.
            row, column = int(element.get("r") or row + 1), -1
            if element.get("hidden") in _TRUE:
                marks.hidden_rows.add(row)
            for cell in element:
                address = _address(given) if (given := cell.get("r")) else (row, column + 1)
                column = address[1]
                if len(cell):
                    marks.height, marks.width = max(marks.height, address[0]), max(marks.width, column + 1)
                    _mark_cell(cell, address, formats, marks)
            element.clear()
        elif tag == "col" and (element.get("hidden") in _TRUE or float(element.get("width") or 1) < 0.5):
            first, last = int(element.get("min", 1)), int(element.get("max", 0))
            marks.hidden_columns.update(range(max(first - 1, 0), min(last, COLUMN_LIMIT)))
        elif tag == "mergeCell" and ":" in (span := element.get("ref", "")):
            first_cell, last_cell = span.split(":")
            marks.merged.append((*_address(first_cell), *_address(last_cell)))
    return marks


def _mark_cell(cell: ElementTree.Element, address: Address, formats: dict[str, str], marks: Marks) -> None:
    kind, code = cell.get("t", "n"), formats.get(cell.get("s", "0"))
    if not code and kind != "e" and len(cell) == 1 and not cell[0].tag.endswith("f"):
        return
    texts = {child.tag.rpartition("}")[2]: "".join(child.itertext()).strip() for child in cell}
    value, formula = texts.get("v") or texts.get("is", ""), texts.get("f")
    blank = kind != "s" and value in ("", "0", "0.0")
    if kind == "e":
        marks.cells[address] = value or "#N/A"
    elif formula is not None and blank and (constant := re.fullmatch(r'=?"([^"]*)"', formula)):
        marks.cells[address] = constant[1]
    elif formula is not None and not value and kind != "str":
        marks.cells[address] = f"={formula or '…'}"
    else:
        if formula is not None and blank:
            marks.blank_formulas[address] = formula
        elif formula is not None:
            marks.calculated_columns.add(address[1])
        if code and value and kind == "n":
            marks.cells[address] = shown_as(float(value), code)
