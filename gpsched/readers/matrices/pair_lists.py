"""Distances as a list, with a row for each pair: from, to, and the km or minutes."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Matrix
from gpsched.readers.cells.sheets import Cell, Sheet, cell_text, column_letter
from gpsched.readers.cells.values import BadCell, check_not_error, is_none, number, typed
from gpsched.readers.tables.row_reader import id_text

ID_LIMIT = 5100
MOST_FAULTS = 200
_ID = r"[ _]?(?:id|no|node|site|farm|编号|序号)?"
_FROM = re.compile(rf"(?:from|origin|source|src|start|input|[oi]|从|起点|起始点?|出发[点地]?){_ID}")
_TO = re.compile(rf"(?:to|dest(?:ination)?|dst|target|end|[dj]|到|至|终点|目的地|到达[点地]?){_ID}")
# By the usual unit, the words for what a sheet or a column holds.
QUANTITY_WORDS = {
    "km": "km|dist|length|met[re]{2}s|距离|里程|公里|米",
    "min": "min|sec|time|duration|时|分钟|秒",
}

Row = tuple[int, Sequence[Cell]]


class ListColumns(NamedTuple):
    origin: int
    destination: int
    value: int
    # The values' header, or None where the list has no header.
    header: Cell | None


def too_many_places(sheet: Sheet, row: int) -> InputError:
    message = _("The distance table has more places than the limit of {limit}.").format(limit=ID_LIMIT)
    return InputError(sheet.fault(message, _("Keep only the day's places."), row))


def list_columns(sheet: Sheet, first_rows: Sequence[Row], usual_unit: str) -> ListColumns | None:
    """None where the rows are not those of a list."""
    row, head = first_rows[0]
    filled = {k: typed(cell) for k, cell in enumerate(head[:50]) if cell_text(cell)}
    origins, destinations = ([k for k, text in filled.items() if way.fullmatch(text)] for way in (_FROM, _TO))
    # A square's places may be called D and I, but then its rows are too.
    if origins and destinations and all(re.search(r"[^\W\d]", text) for text in filled.values()):
        row_ids = {typed(cells[0]) for _row, cells in first_rows[1:]}
        if row_ids.isdisjoint(filled.values()):
            others = [k for k in filled if k not in (*origins, *destinations)]
            named = [k for k in others if re.search(QUANTITY_WORDS[usual_unit], filled[k])]
            other_kind = any(re.search(w, filled[k]) for k in others for w in QUANTITY_WORDS.values())
            if len(values := named or others * (not other_kind)) != 1:
                message = _("The list needs exactly one column headed “{unit}”.").format(unit=usual_unit)
                raise InputError(sheet.fault(message, row=row))
            return ListColumns(origins[0], destinations[0], values[0], head[values[0]])
    # No square has so many rows of three cells.
    narrow = all(sum(bool(cell_text(cell)) for cell in cells[:50]) == 3 for _row, cells in first_rows)
    if narrow and len(first_rows) > 4:
        origin, destination, value = filled
        is_header = not re.fullmatch(r"[\d.,]+", filled[value])
        pairs = [cells for _row, cells in first_rows[is_header:] if len(cells) > value]
        if {id_text(cells[origin]) for cells in pairs} & {id_text(cells[destination]) for cells in pairs}:
            return ListColumns(origin, destination, value, head[value] if is_header else None)
    return None


def read_list(sheet: Sheet, rows: Iterable[Row], columns: ListColumns) -> tuple[list[str], Matrix]:
    """The ids and their square. A list that gives no pair in both directions holds for both."""
    places: dict[str, int] = {}
    given: dict[tuple[int, int], float] = {}
    faults: list[Fault] = []
    for row, cells in rows:
        origin, destination, cell = (cells[k] if k < len(cells) else "" for k in columns[:3])
        # A note, or a row of units.
        if (is_none(origin) or is_none(destination)) and not re.search(r"\d", cell_text(cell)):
            continue
        try:
            ends = id_text(origin), id_text(destination)
            if not all(ends):
                raise BadCell(
                    _("The row does not say from where to where."), _("Fill it in, or delete the row.")
                )
            value = _value(cell)
            start, end = (places.setdefault(site_id, len(places)) for site_id in ends)
            if given.setdefault((start, end), value) != value:
                raise BadCell(_("An earlier row gives this pair another value."), _("Give each pair once."))
        except BadCell as bad:
            faults.append(sheet.fault(bad.args[0], bad.args[1], row, column_letter(columns.value), cell))
        if len(places) > ID_LIMIT:
            raise too_many_places(sheet, row)
        if len(faults) >= MOST_FAULTS:
            break
    if faults or not given:
        raise InputError(*faults or [sheet.fault(_("The table has no rows below its header."))])
    square = np.full((len(places), len(places)), np.inf)
    starts, ends_at = np.array(list(given)).T
    square[starts, ends_at] = list(given.values())
    if not any(start != end and (end, start) in given for start, end in given):
        square = np.minimum(square, square.T)
    return list(places), square


def _value(cell: Cell) -> float:
    check_not_error(cell)
    if is_none(cell) or typed(cell) in ("inf", "∞"):
        return np.inf
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", typed(cell)):
        remedy = _("Save the numbers with a decimal point and no commas.")
        raise BadCell(_("The separator here could mark thousands or decimals."), remedy)
    if (value := number(cell, "," if re.search(r",\d\d?$", typed(cell)) else ".")) < 0:
        raise BadCell(_("A distance cannot be negative."), _("Leave the cell empty where there is no way."))
    return value
