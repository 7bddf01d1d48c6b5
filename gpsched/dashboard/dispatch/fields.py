"""Fields of the board's forms. What is typed is kept, and what is not follows the day."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.workspace import widget_value
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import MINUTES_PER_DAY
from gpsched.readers.cells.times import moment
from gpsched.readers.cells.values import BadCell, weight
from gpsched.weights import get_weight_unit, in_unit, weight_label

# A pause in typing shows the result, so that the screen never holds a value that it has not used.
TYPING: dict[str, Any] = {"live": "700ms", "autocomplete": "off"}
Value = TypeVar("Value")


def form_key(board: BoardDay, name: str) -> str:
    """A key that is new with each form."""
    return f"form-{name}-{board.selection.forms}"


def edited_text(board: BoardDay, name: str, label: str, present: str, **options: Any) -> str | None:
    """What was typed over the `present` text, or None. Until then it follows what other tabs change."""
    first_texts, key = board.selection.first_texts, form_key(board, name)
    first = first_texts.setdefault(name, present)
    if widget_value(f"{key}-{first}") in (None, first):
        first = first_texts[name] = present
    text = st.text_input(label, first, key=f"{key}-{first}", **TYPING, **options).strip()
    return None if text in (first, present) else text


def edited_kg(board: BoardDay, name: str, label: str, kg: float) -> float | None:
    """The kg that were typed in place of these, as in 3000斤 or 1.5吨, or None."""
    unit, present = get_weight_unit(), f"{in_unit(kg):.10g}" if kg else ""
    # A number that was typed in one unit must not be read in the other.
    text = edited_text(board, f"{name}-{unit}", weight_label(label), present, width=125)
    return None if text is None else read_typed(lambda: weight(text, ".", unit)[0], text)


def read_typed(read: Callable[[], Value], text: str) -> Value:
    """What `read` makes of the text, or a refusal that shows it."""
    try:
        return read()
    except BadCell as bad:
        raise InputError(Fault(bad.args[0], bad.args[1], value=text)) from None


def read_time(text: str) -> float:
    """Minutes from midnight for 16:00, 1600 or 下午4点."""
    try:
        minutes = moment(text, "hours" if len(text.strip()) < 3 else "hhmm").minutes
    except BadCell:
        minutes = None
    if minutes is None or minutes >= 2 * MINUTES_PER_DAY:
        raise InputError(Fault(_("This is not a time of day."), _("Write it like 16:00."), value=text))
    return float(round(minutes))
