"""Whether a column's cells could be those of a role, whatever its header says."""

import re
from collections.abc import Callable, Sequence

from gpsched.model import DayParts
from gpsched.readers.cells.sheets import Cell
from gpsched.readers.cells.times import bare_number, moment, window_halves
from gpsched.readers.cells.values import BadCell, degrees, is_none, number, pair, weight
from gpsched.readers.cells.windows import edge, worded_window

Parser = Callable[[Cell], object]


def _degrees_within(cell: Cell, most: float) -> float:
    value = degrees(cell)[0]
    if abs(value) > most:
        raise BadCell
    return round(value, 6)


def _time(cell: Cell, side: int) -> float:
    return edge(cell, side, DayParts(), "hours" if (bare_number(cell) or 0) >= 2 else "days").minutes


def _window(cell: Cell) -> tuple[float, ...]:
    if worded := worded_window(cell, DayParts()):
        return worded[0].minutes, worded[1].minutes
    return tuple(_time(half, side) for side, half in enumerate(window_halves(cell)))


def _clock_window(cell: Cell) -> object:
    if not (isinstance(cell, str) and re.search(r"[:：点]", cell)):
        raise BadCell
    return [moment(half, "") for half in window_halves(cell)]


# Each gives a value by which two columns can be compared. Longitude and latitude may be swapped.
PARSERS: dict[str, Parser] = {
    "lon": lambda cell: _degrees_within(cell, 180),
    "lat": lambda cell: _degrees_within(cell, 180),
    "position": lambda cell: tuple(sorted(_degrees_within(half, 180) for half in pair(cell))),
    "x": number,
    "y": number,
    "grading_kg": lambda cell: weight(cell, ".", "kg")[0],
    "precooling_kg": lambda cell: weight(cell, ".", "kg")[0],
    "window_start": lambda cell: _time(cell, 0),
    "window_end": lambda cell: _time(cell, 1),
    "window": _window,
    "picked_at": lambda cell: _time(cell, 0),
}


def parsed(parse: Parser, cell: Cell) -> object:
    """None where the cell does not parse."""
    try:
        return parse(cell)
    except BadCell:
        return None


def most_parse(parse: Parser, cells: Sequence[Cell]) -> bool:
    """Not all: one slip must not hide what a column is."""
    filled = [cell for cell in cells if not is_none(cell)]
    good = sum(parsed(parse, cell) is not None for cell in filled)
    return good > len(filled) / 2 or (good, len(filled)) == (1, 2)


def could_be(role: str, cells: Sequence[Cell]) -> bool:
    return most_parse(PARSERS[role], cells)


def are_clock_windows(cells: Sequence[Cell]) -> bool:
    """Cells such as 14:00-16:00, which need no header to say what they are."""
    return most_parse(_clock_window, cells)
