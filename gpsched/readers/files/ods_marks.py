"""The marks of an ods file, which calamine does not tell."""

from xml.etree import ElementTree
from zipfile import ZipFile

from gpsched.readers.cells.sheets import COLUMN_LIMIT, Cell
from gpsched.readers.files.number_formats import displayed_as
from gpsched.readers.files.sheet_marks import Marks


def ods_marks(archive: ZipFile) -> dict[str, Marks]:
    """By the name of the sheet."""
    found, marks, top, left = {}, Marks(), 1, 0
    with archive.open("content.xml") as content:
        for _event, element in ElementTree.iterparse(content):
            tag = element.tag.rpartition("}")[2]
            if tag == "table-row":
                top += _mark_row(element, top, marks)
                element.clear()
            elif tag == "table-column":
                given = _attributes(element)
                right = left + _count(given, "number-columns-repeated")
                if given.get("visibility", "visible") != "visible":
                    marks.hidden_columns.update(range(left, min(right, COLUMN_LIMIT)))
                left = right
            elif tag == "table":
                found[_attributes(element)["name"]] = marks
                marks, top, left = Marks(), 1, 0
    return found


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _count(given: dict[str, str], key: str) -> int:
    return max(1, int(given.get(key, 1)))


def _mark_row(row: ElementTree.Element, top: int, marks: Marks) -> int:
    """Marks the row, and gives the number of times that it is repeated."""
    height, left = _count(_attributes(row), "number-rows-repeated"), 0
    if _attributes(row).get("visibility", "visible") != "visible":
        marks.hidden_rows.add(top)
    for cell in row:
        given = _attributes(cell)
        width = _count(given, "number-columns-repeated")
        if "value-type" in given or "formula" in given:
            marks.height, marks.width = top + height - 1, max(marks.width, left + width)
            if (shown := _shown(cell, given)) is not None and width * height < 10_000:
                marks.cells |= {(top + r, left + c): shown for r in range(height) for c in range(width)}
        down, across = (_count(given, f"number-{way}-spanned") for way in ("rows", "columns"))
        if down * across > 1:
            marks.merged.append((top, left, top + down - 1, left + across - 1))
        left += width
    return height


def _shown(cell: ElementTree.Element, given: dict[str, str]) -> Cell | None:
    lines = cell.findall("{*}p")
    text = "".join(part for line in lines for part in line.itertext())
    if given.get("value-type") == "error" or ("formula" in given and text.startswith(("#", "Err:"))):
        return text if text.startswith("#") else "#VALUE!"
    if "formula" in given and not lines and given.get("value", "0") == "0":
        return "=" + given["formula"].partition("=")[2]
    if "value" not in given or text == given["value"]:
        return None
    return displayed_as(float(given["value"]), text)
