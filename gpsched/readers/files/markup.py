"""Workbooks that are really web pages or Excel 2003 XML, as many web systems export them."""

import datetime as dt
import email
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import TypeAlias

from lxml import etree

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.readers.cells.sheets import COLUMN_LIMIT, Cell, CellBudget, Sheet
from gpsched.readers.cells.text import decode
from gpsched.readers.files.delimited import not_a_table, unwrapped
from gpsched.readers.files.number_formats import displayed_as, is_plain, shown_as
from gpsched.readers.files.sheet_marks import Marks, trust_if_calculated

Element: TypeAlias = etree._Element

_START = re.compile(
    rb"\s*(?:<(?:\?xml|!doctype|!--|(?:html|head|body|table|meta|style|div|title|h\d|p|span|center|form|link"
    rb"|script|(?:\w+:)?workbook)[\s>])|mime-version:)",
    re.I,
)
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)", re.I)
_UNSHOWN = ("head", "script", "style", "xml", "template")
_MOST_SPANNED = 1000


def is_markup(data: bytes) -> bool:
    return bool(_START.match(data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")))


def markup_sheets(name: str, data: bytes, encoding: str | None) -> list[Sheet]:
    pages = [data]
    if data.lstrip(b"\xef\xbb\xbf \r\n")[:5].lower() == b"mime-":
        parts = email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf \r\n")).walk()
        payloads = [part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html"]
        pages = [payload for payload in payloads if isinstance(payload, bytes)]
    sheets: list[Sheet] = []
    budget = CellBudget()
    for page in pages:
        text = decode(name, page, encoding)[0].strip()
        is_xml = bool(re.search(r"<(?:\w+:)?Workbook[\s>]", text[:5000]))
        root = _tree(name, text, is_xml)
        if is_xml:
            sheets += _xml_sheets(name, root, budget)
        elif root.find(".//table") is not None:
            sheets.append(_page_sheet(Sheet(name, f"Sheet{len(sheets) + 1}"), root, budget))
    if not any(sheet.rows or sheet.refusal for sheet in sheets):
        remedy = _("Open it in Excel or WPS and save it as .xlsx or .csv.")
        raise InputError(Fault(_("This file is a web page or XML with no table in it."), remedy, file=name))
    return sheets


def _tree(name: str, text: str, is_xml: bool) -> Element:
    # A parser that forgives would give the first rows of a download that was cut short as the whole.
    closing = r"</(?:\w+:)?workbook" if is_xml else "</table"
    if re.search(r"<(?:\w+:)?(?:table|row)\b", text.lower()) and not re.search(closing, text.lower()):
        raise InputError(Fault(_("The file ends in the middle of its table."), _("Download it again."), name))
    parser: etree.XMLParser | etree.HTMLParser
    if is_xml:
        # Exports that are pieced together as text often leave a name's & bare.
        text = re.sub(r"&(?!#?\w{1,8};)", "&amp;", text)
        parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, remove_comments=True)
    else:
        parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text).encode(errors="replace"), parser)
    except etree.LxmlError as error:
        raise not_a_table(name) from error
    if root is None or any(error.level == etree.ErrorLevels.FATAL for error in parser.error_log):
        raise not_a_table(name)
    return root


def _whole(text: str | None, default: int, most: int) -> int:
    return min(int(text), most) if text and re.fullmatch(r" ?[0-9]{1,9} ?", text) else default


def _lines(element: Element) -> Iterator[Element | str]:
    """The page's rows and the text between them, in order, as Excel puts them all on one sheet."""
    if not isinstance(element.tag, str) or element.tag in _UNSHOWN:
        return
    if element.tag == "tr" and element.find(".//table") is None:
        yield element
    elif element.tag != "tr" and element.find(".//tr") is None:
        yield "".join(element.itertext())
    else:
        yield element.text or ""
        for child in element:
            yield from _lines(child)
            yield child.tail or ""


def _is_hidden(element: Element) -> bool:
    return "hidden" in element.attrib or bool(_HIDDEN.search(element.get("style", "")))


def _page_sheet(sheet: Sheet, root: Element, budget: CellBudget) -> Sheet:
    etree.strip_elements(root, *_UNSHOWN[1:], with_tail=False)
    for line_break in root.iter("br"):
        line_break.tail = " " + (line_break.tail or "")
    left = 0
    for group in root.iter("col"):
        right = left + _whole(group.get("span"), 1, COLUMN_LIMIT)
        sheet.hidden_columns.update(range(left, min(right, COLUMN_LIMIT)) if _is_hidden(group) else ())
        left = right
    # By column, the last row that a merged cell above covers.
    covered: dict[int, int] = {}
    width = 0
    lines = (line for line in _lines(root) if not isinstance(line, str) or line.strip())
    for row, line in enumerate(lines, 1):
        if isinstance(line, str):
            sheet.add(row, [" ".join(line.split())])
            continue
        cells: list[Cell] = []
        for cell in line.iter("td", "th"):
            start = next(k for k in count(len(cells)) if covered.get(k, 0) < row)
            down, across = (max(1, _whole(cell.get(key), 1, _MOST_SPANNED)) for key in ("rowspan", "colspan"))
            width = max(width, start + across)
            if not budget.has_room(sheet, row, width):
                return sheet
            if down * across > 1:
                sheet.merged.append((row, start, row + down - 1, start + across - 1))
                covered |= dict.fromkeys(range(start, start + across), row + down - 1)
            if _is_hidden(cell):
                sheet.hidden_columns.add(start)
            cells += [*[""] * (start - len(cells)), _page_cell(cell), *[""] * (across - 1)]
        sheet.add(row, cells)
        if _is_hidden(line):
            sheet.hidden_rows.add(row)
    budget.admits(sheet, max(sheet.rows, default=0), width)
    return sheet


def _page_cell(cell: Element) -> Cell:
    text = unwrapped(" ".join("".join(cell.itertext()).split()))
    # Excel and LibreOffice keep the unrounded number beside the text.
    with suppress(ValueError):
        exact = displayed_as(float(cell.get("x:num") or cell.get("sdval") or ""), text)
        return text if exact is None else exact
    return text


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _xml_sheets(name: str, root: Element, budget: CellBudget) -> list[Sheet]:
    formats = {
        _attributes(style).get("ID"): code
        for style in root.iterfind("{*}Styles/{*}Style")
        for number_format in style.iterfind("{*}NumberFormat")
        if not is_plain(code := _attributes(number_format).get("Format", ""))
    }
    found = []
    for stored in root.iterfind("{*}Worksheet"):
        hidden = "Hidden" in (stored.findtext("{*}WorksheetOptions/{*}Visible") or "")
        sheet = Sheet(name, _attributes(stored).get("Name") or "Sheet", hidden=hidden)
        found.append((sheet, _fill_from_xml(sheet, stored, formats, budget)))
    trust_if_calculated([marks for _sheet, marks in found])
    for sheet, marks in found:
        marks.apply(sheet)
    return [sheet for sheet, _marks in found]


def _placed(elements: Iterator[Element], span: str) -> Iterator[tuple[int, int, Element, dict[str, str]]]:
    """Each with its first and last place, from 1. One with no `Index` follows the one before."""
    last = 0
    for element in elements:
        given = _attributes(element)
        first = max(_whole(given.get("Index"), 0, 2**21), last + 1)
        last = first + _whole(given.get(span), 0, 2**21)
        yield first, last, element, given


def _fill_from_xml(
    sheet: Sheet, stored: Element, formats: dict[str | None, str], budget: CellBudget
) -> Marks:
    marks, column_styles = Marks(), {}
    for first, last, _column, given in _placed(stored.iterfind("{*}Table/{*}Column"), "Span"):
        for column in range(first - 1, min(last, COLUMN_LIMIT)):
            column_styles[column] = given.get("StyleID")
            marks.hidden_columns.update([column] * (given.get("Hidden") == "1"))
    for row, _last, line, about in _placed(stored.iterfind("{*}Table/{*}Row"), "Span"):
        marks.hidden_rows.update([row] * (about.get("Hidden") == "1"))
        for first, last, cell, given in _placed(line.iterfind("{*}Cell"), "MergeAcross"):
            column, down = first - 1, _whole(given.get("MergeDown"), 0, 2**21)
            if down or last > first:
                marks.merged.append((row, column, row + down, last - 1))
            style = given.get("StyleID") or about.get("StyleID") or column_styles.get(column)
            value = _xml_cell(cell.find("{*}Data"), formats.get(style))
            if value == "" and "Formula" not in given:
                continue
            marks.height, marks.width = row, max(marks.width, first)
            if not budget.has_room(sheet, row, marks.width):
                return Marks()
            sheet.put(row, column, value)
            if "Formula" in given and value in ("", 0):
                marks.blank_formulas[row, column] = given["Formula"].lstrip("=")
            elif "Formula" in given:
                marks.calculated_columns.add(column)
    budget.admits(sheet, marks.height, marks.width)
    return marks


def _xml_cell(data: Element | None, code: str | None) -> Cell:
    if data is None:
        return ""
    text, kind = "".join(data.itertext()).strip(), _attributes(data).get("Type")
    with suppress(ValueError):
        if kind == "Number":
            return shown_as(float(text), code) if code else float(text)
        if kind == "DateTime":
            return dt.datetime.fromisoformat(text).replace(tzinfo=None)
    return text == "1" if kind == "Boolean" else unwrapped(text)
