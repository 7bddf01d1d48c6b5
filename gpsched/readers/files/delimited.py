"""CSV, TSV and pasted rows."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.readers.cells.text import decode

# The earlier ones are seldom found inside a cell, whereas commas and spaces are.
_SEPARATORS = "\t;|,，； \u3000"
_PLAIN_CELL = re.compile(r"\s*-?\d+(?:[.,:]\d+)?\s*")
_LONGEST_LINE, _MOST_LINES = 500_000, 2_000_000

# How much sense some rows make to the one who wants them; 0 is none.
Sense = Callable[[Iterable[tuple[int, list[str]]]], float]


def not_a_table(name: str) -> InputError:
    remedy = _("Open it in Excel or WPS and save it as .xlsx or .csv.")
    return InputError(Fault(_("This file is no table, or it is damaged."), remedy, file=name))


def line_too_long(name: str, row: int, limit: int, remedy: str = "") -> Fault:
    message = _("This line is longer than the limit of {limit} characters.").format(limit=limit)
    return Fault(message, remedy or _("Give each row a line of its own."), file=name, row=row)


def delimited_rows(
    name: str, data: bytes, encoding: str | None, sense: Sense = lambda _rows: 0
) -> tuple[Iterator[tuple[int, list[str]]], str]:
    """The rows with the numbers that Excel gives them, and the file's encoding."""
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"\x1f\x8b", b"Rar!", b"7z\xbc")):
        raise not_a_table(name)
    text, encoding = decode(name, data, encoding)
    if not text or text.isspace():
        raise InputError(Fault(_("The file is empty."), _("Fill in the table and save it again."), file=name))
    if text.count("\0") > len(text) / 1000 + 3 or re.match(r'\s*\[?\s*\{\s*["\\]', text[:999]):
        raise not_a_table(name)
    if "\0" in text:
        message, row = _("The text holds a NUL character."), text.count("\n", 0, text.index("\0")) + 1
        raise InputError(Fault(message, _("Save the file again as UTF-8."), file=name, row=row))
    if declared := re.match(r'"?sep=([^\r\n"])"?[,;\t ]*(\r\n|\r|\n)', text, re.I):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(
            name, list(islice(filter(str.strip, _lines(name, text[:400_000])), 200)), sense
        )
    return _rows(name, text, separator), encoding


def _lines(name: str, text: str) -> Iterator[str]:
    for number, line in enumerate(re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text), 1):
        if line.end() - line.start() > _LONGEST_LINE:
            raise InputError(line_too_long(name, number, _LONGEST_LINE))
        if number > _MOST_LINES:
            message = _("The file has more lines than the limit of {limit}.").format(limit=_MOST_LINES)
            raise InputError(Fault(message, _("Copy the table alone into a new file."), file=name))
        yield line[0]


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    # Quoted as CSV has it, a cell such as ="109.4,35.7" keeps its separator.
    wrapped = re.compile(rf'(?<![^{re.escape(separator)}])="([^"]*)"(?=[{re.escape(separator)}\r\n]|$)')
    lines = (wrapped.sub(r'"=""\1"""', line) if '="' in line else line for line in lines)
    return csv.reader(
        map(str.strip, lines) if separator == " " else lines, delimiter=separator, skipinitialspace=True
    )


def _separator(name: str, lines: list[str], sense: Sense) -> str:
    """The one under which the lines make most sense, and of those, the one that leaves most cells plain."""
    readings, marks = {}, {}
    for separator in _SEPARATORS:
        with suppress(csv.Error):
            rows = list(_reader(lines, separator)) if any(separator in line for line in lines) else []
            split = sum(len(row) > 2 for row in rows)
            # Any text has spaces, so they must part most lines.
            if rows and (not separator.isspace() or separator == "\t" or split > len(rows) / 2):
                plain = sum(bool(_PLAIN_CELL.fullmatch(cell)) for row in rows for cell in row[:50])
                readings[separator] = [[cell.strip() for cell in row if cell.strip()] for row in rows]
                marks[separator] = sense(enumerate(rows, 1)), plain, split
    best = max(marks, key=marks.__getitem__, default=",")
    for other, mark in marks.items():
        if mark[0] and mark == marks[best] and readings[other] != readings[best]:
            message = _(
                "The file makes one table if “{first}” parts its cells, and another if “{second}” does."
            )
            remedy = _("Add a first line such as “sep={first}”.").format(first=best)
            raise InputError(Fault(message.format(first=best, second=other), remedy, file=name))
    return best


def unwrapped(cell: str) -> str:
    """Without the ="…" or the apostrophe that keeps Excel from taking text for a number or a formula."""
    if wrapped := cell.lstrip().startswith('="') and re.fullmatch(r'="((?:[^"]|"")*)"', cell.strip()):
        return wrapped[1].replace('""', '"')
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


def _rows(name: str, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    number = 0
    try:
        for number, cells in enumerate(_reader(_lines(name, text), separator), 1):
            if not (joined := "".join(cells)):
                continue
            # A quote left open swallows the rows below it into one cell.
            if "\n" in joined or "\r" in joined:
                lines = [line for cell in cells for line in cell.splitlines()[1:]]
                if any(
                    sum(bool(re.match(r"\s*[\d.:]+\s*$", c)) for c in line.split(separator)) > 3
                    for line in lines
                ):
                    raise _open_quote(name, number)
            yield number, list(map(unwrapped, cells)) if '="' in joined or "'" in joined else cells
    except csv.Error:
        # The library refuses only a cell that is too long, whether of one line or of many.
        for row, line in enumerate(_lines(name, text), 1):
            if len(line) > csv.field_size_limit():
                raise InputError(line_too_long(name, row, csv.field_size_limit())) from None
        raise _open_quote(name, number + 1) from None


def _open_quote(name: str, row: int) -> InputError:
    message = _("A cell runs on and on, as it does when a quotation mark is not closed.")
    return InputError(Fault(message, _("Close the quotation mark, or remove it."), file=name, row=row))
