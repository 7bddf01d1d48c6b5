"""Tables of km or minutes between places."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, permutations

import numpy as np

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Matrix
from gpsched.readers.cells.sheets import Cell, Sheet, cell_text, column_letter
from gpsched.readers.cells.text import check_size
from gpsched.readers.cells.values import BadCell, check_not_error, is_none, number, typed
from gpsched.readers.files.delimited import delimited_rows
from gpsched.readers.files.workbooks import is_workbook, workbook_sheets
from gpsched.readers.matrices.doubts import cell_names
from gpsched.readers.matrices.pair_lists import (
    ID_LIMIT,
    MOST_FAULTS,
    QUANTITY_WORDS,
    Row,
    list_columns,
    read_list,
    too_many_places,
)
from gpsched.readers.tables.row_reader import id_text
from gpsched.travel import Matrices

MATRIX_LIMIT_MB = 200
# How many of each make a km, or a minute.
LENGTH_UNITS = {"km": 1.0, "m": 1000.0}
TIME_UNITS = {"min": 1.0, "s": 60.0}
_UNIT_WORDS = {
    "km": r"km|公里|千米",
    "m": r"m|met(?:re|er)s|(?<!千)米",
    "min": r"min|minutes|分钟",
    "s": r"s|sec|seconds|秒",
}
_ROWS_SEARCHED = 20
_SURELY_NO_WAY = 1e8
_STAND_INS = (32767, 65535, *(10**digits - less for digits in range(4, 9) for less in (0, 1)))

Rows = Iterator[Row]


@dataclass(frozen=True)
class _Square:
    ids: list[str]
    values: Matrix


def read_matrices(
    km: tuple[str, bytes] | None = None,
    minutes: tuple[str, bytes] | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
) -> Matrices:
    """From one file or both, as (name, content). A unit not given is the corner cell's, or km and min."""
    squares = {}
    faults: list[Fault] = []
    for key, file, unit, units in (
        ("km", km, length_unit, LENGTH_UNITS),
        ("min", minutes, time_unit, TIME_UNITS),
    ):
        try:
            if unit not in (None, *units):
                raise InputError(_("Choose one of: {names}.").format(names=", ".join(units)))
            if file:
                squares[key] = _read(*file, unit, units)
        except InputError as error:
            faults += error.faults
    if faults or not squares:
        raise InputError(*faults or [Fault(_("Give a table of km, of minutes, or both."))])
    first, *others = squares.values()
    if others and (odd := set(first.ids) ^ set(others[0].ids)):
        message = _("These ids are in only one of the two distance tables: {ids}.")
        raise InputError(Fault(message.format(ids=", ".join(sorted(odd))), _("Give both the same places.")))
    ordered = {}
    for key, square in squares.items():
        order = _order(square.ids, first.ids)
        ordered[key] = square.values if square is first else square.values[np.ix_(order, order)]
    return Matrices(tuple(first.ids), ordered.get("km"), ordered.get("min"))


def _order(ids: list[str], wanted: list[str]) -> list[int]:
    position = {site_id: k for k, site_id in enumerate(ids)}
    return [position[site_id] for site_id in wanted]


def _read(name: str, data: bytes, unit: str | None, units: dict[str, float]) -> _Square:
    check_size(name, data, MATRIX_LIMIT_MB)
    rows: Rows
    if is_workbook(data):
        sheet = _matrix_sheet(name, data, units)
        rows = iter(sheet.rows.items())
    else:
        sheet, rows = Sheet(name), delimited_rows(name, data, None)[0]
    rows = ((row, cells) for row, cells in rows if any(map(cell_text, cells)))
    titles = []
    for first in rows:
        if len(filled := [cell for cell in first[1] if cell_text(cell)]) > 1:
            break
        titles += filled
    else:
        raise _wrong_shape(sheet)
    first_rows = [first, *islice(rows, _ROWS_SEARCHED)]
    if columns := list_columns(sheet, first_rows, next(iter(units))):
        square = _Square(*read_list(sheet, chain(first_rows[columns.header is not None :], rows), columns))
        titles.append(columns.header or "")
    else:
        head_row, head = first
        if len(filled) > ID_LIMIT + 1:
            raise too_many_places(sheet, head_row)
        _check_labels(sheet, first_rows)
        width = max(k for k, cell in enumerate(head) if cell_text(cell)) + 1
        square, left = _square(sheet, head_row, head[:width], chain(first_rows[1:], rows))
        titles.append(head[left])
    np.fill_diagonal(square.values, 0)
    _refuse_padding(sheet, square)
    _drop_stand_ins(square.values)
    said = " ".join(map(typed, titles))
    named = [
        key for key in units if re.search(rf"(?<![^\s(/_:一-龥])(?:{_UNIT_WORDS[key]})(?![^\s)一-龥])", said)
    ]
    np.divide(square.values, units[unit or next(iter(named or units))], out=square.values)
    return square


def _wrong_shape(sheet: Sheet) -> InputError:
    message = _("The distance table does not say which place each row and each column is.")
    remedy = _(
        "Put the farm table's ids along the first row and down the first column, "
        "or list the pairs under the headers from, to and km (or minutes)."
    )
    return InputError(sheet.fault(message, remedy))


def _check_labels(sheet: Sheet, first_rows: Sequence[Row]) -> None:
    """Without ids, only the order could tell the places, and nothing would show if that were wrong."""
    (_row, head), *others = first_rows
    if not others:
        raise _wrong_shape(sheet)
    left = next(k for k, cell in enumerate(others[0][1]) if cell_text(cell))
    corner, *ids = [id_text(cell) for cell in head[left:]] or [""]
    ids = list(filter(None, ids))
    row_ids = [id_text(cells[left]) for _row, cells in others if len(cells) > left + 1]
    # The first row and column of a bare square agree as ids do, but they are distances.
    numbered = all(site_id.isdecimal() and len(site_id) < 10 for site_id in ids) and (
        ids.count("0") == 1 or sorted(map(int, ids)) == list(range(1, len(ids) + 1))
    )
    numeric = all(re.fullmatch(r"[\d.,]+", site_id) for site_id in ids)
    fractions = sum(not site_id.isdecimal() for site_id in ids) > len(ids) / 2
    bare = numeric and not numbered and (re.fullmatch(r"0[.,]?0*", corner) or (fractions and "0" not in ids))
    if bare or len(set(row_ids) & set(ids)) < min(len(row_ids), len(ids)) / 2:
        raise _wrong_shape(sheet)


def _refuse_padding(sheet: Sheet, square: _Square) -> None:
    """Trucks would take every way that such a half gives, for nothing."""
    zeros = square.values == 0
    pairs = len(zeros) * (len(zeros) - 1) // 2
    for half, other in permutations((np.triu(zeros, 1), np.tril(zeros, -1))):
        if pairs > 1 and half.sum() == pairs and other.sum() < pairs / 2:
            named = [(square.ids[a], square.ids[b]) for a, b in np.argwhere(half[:8, :8])]
            message = _("Half of the distance table is all zeros: {cells}.").format(
                cells=cell_names(named, pairs)
            )
            raise InputError(sheet.fault(message, _("Fill in both directions.")))


def _drop_stand_ins(values: Matrix) -> None:
    """Programs write 2147483647, 99999 or the like where there is no way."""
    sample = values[:: 1 + len(values) // 200]
    real = sample[(sample > 0) & (sample < _SURELY_NO_WAY) & ~np.isin(sample, _STAND_INS)]
    usual = float(np.median(real)) if real.size else 1.0
    stand_ins = [value for value in _STAND_INS if value > 50 * usual]
    for row in values:
        row[(row >= min(_SURELY_NO_WAY, max(1e5, 10_000 * usual))) | np.isin(row, stand_ins)] = np.inf


def _matrix_sheet(name: str, data: bytes, units: dict[str, float]) -> Sheet:
    sheets = workbook_sheets(name, data)
    if refusals := [sheet.refusal for sheet in sheets if sheet.refusal]:
        raise InputError(*refusals)
    sheets = [s for s in sheets if not s.hidden and sum(len(cells) > 2 for cells in s.rows.values()) > 2]
    words = QUANTITY_WORDS[next(iter(units))]
    sheets = [sheet for sheet in sheets if re.search(words, typed(sheet.name))] or sheets
    if len(sheets) > 1:
        message = _("More than one sheet could be the distance table: {names}.")
        remedy = _("Name the sheet “km” or “minutes”, or save it as a file of its own.")
        raise InputError(Fault(message.format(names=", ".join(s.name for s in sheets)), remedy, file=name))
    if not sheets:
        raise _wrong_shape(Sheet(name))
    return sheets[0]


def _square(sheet: Sheet, head_row: int, head: Sequence[Cell], rows: Rows) -> tuple[_Square, int]:
    """The values with rows in the order of the columns, and the column that holds the rows' ids."""
    found: dict[str, Matrix] = {}
    faults: list[Fault] = []
    left, marks = -1, set[str]()
    for row, cells in rows:
        if left < 0:
            left = min(next(k for k, cell in enumerate(cells) if cell_text(cell)), len(head) - 1)
            ids = [id_text(cell) for cell in head[left + 1 :]]
            known = set(ids)
        site_id, values = id_text(cells[left]) if left < len(cells) else "", cells[left + 1 :]
        if site_id not in known and not any(map(cell_text, values)):
            continue
        if site_id in found or site_id not in known:
            message = (
                _("This id has two rows.") if site_id in found else _("This id has a row but no column.")
            )
            faults.append(
                sheet.fault(message, _("Give each place one row and one column."), row, value=site_id)
            )
        elif len(values) < len(ids) or any(map(cell_text, values[len(ids) :])):
            # A workbook stores no empty cells at the end of a row, but a text file does.
            if sheet.name and len(values) < len(ids):
                found[site_id] = _numbers(
                    sheet, row, left, [*values, *[""] * (len(ids) - len(values))], marks, faults
                )
            else:
                found[site_id] = np.zeros(0)
                message = _("The row has {cells} values for {ids} places.").format(
                    cells=len(values), ids=len(ids)
                )
                faults.append(sheet.fault(message, _("Give one for each, empty where there is no way."), row))
        else:
            found[site_id] = _numbers(sheet, row, left, values[: len(ids)], marks, faults)
        if len(faults) >= MOST_FAULTS:
            raise InputError(
                *faults[:MOST_FAULTS], sheet.fault(_("Reading stopped here, after so many faults."), row=row)
            )
    if left < 0 or not ids:
        raise _wrong_shape(sheet)
    for site_id, uses in Counter(ids).items():
        if uses > 1 or site_id not in found:
            message = _("This id has two columns.") if uses > 1 else _("This id has a column but no row.")
            label = column_letter(left + 1 + ids.index(site_id))
            faults.append(
                sheet.fault(message, _("Give each place one row and one column."), head_row, label, site_id)
            )
    if faults:
        raise InputError(*faults)
    square = np.array([found.pop(site_id) for site_id in ids])
    return _Square(ids, square), left


def _numbers(
    sheet: Sheet, row: int, left: int, cells: Sequence[Cell], marks: set[str], faults: list[Fault]
) -> Matrix:
    """`marks` gathers the decimal marks that the rows so far have proved."""
    try:
        values = np.array(
            [cell if cell != "" else "inf" for cell in cells] if "" in cells else cells, dtype=float
        )
        if (values >= 0).all():
            return values
    except (ValueError, TypeError):
        pass
    values = np.full(len(cells), np.inf)
    # 12,5 proves a decimal comma, and 850 beside 1,250 a comma for thousands; 1,250 alone proves nothing.
    texts = " ".join(typed(cell) for cell in cells if isinstance(cell, str))
    if re.search(r"\d,(?:\d\d?|\d{4,})(?!\d)|(?<!\d)0,\d|\d{4},", texts):
        marks.add(",")
    elif re.search(r"\d\.\d|(?<![\d,])\d{3}(?![\d,])", texts):
        marks.add(".")
    mark, unsure = "," if "," in marks else ".", not marks
    for position, cell in enumerate(cells):
        try:
            check_not_error(cell)
            if not is_none(cell) and typed(cell) not in ("inf", "∞"):
                values[position] = number(cell, mark)
                if values[position] < 0:
                    raise BadCell(
                        _("A distance cannot be negative."), _("Leave the cell empty where there is no way.")
                    )
                if unsure and "," in typed(cell):
                    raise BadCell(
                        _("The separator here could mark thousands or decimals."),
                        _("Save the numbers with a decimal point and no commas."),
                    )
        except BadCell as bad:
            message, remedy = bad.args
            faults.append(sheet.fault(message, remedy, row, column_letter(left + 1 + position), cell))
    return values
