"""Errors and notices as plain text, and the guard round code that runs apart from its page."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from typing import Any

import streamlit as st

from gpsched.dashboard.address import shows_open_day
from gpsched.dashboard.unexpected import for_the_user
from gpsched.dashboard.visitor import visitor
from gpsched.dashboard.workspace import show_in_widget, widget_value
from gpsched.errors import Fault
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import SPECS

_LISTED_IN_FULL = 6
# How a fault names a setting's section and key, for those who edit a settings file.
_SECTIONS, _KEYS = "|".join(SPECS), "|".join(key for keys in SPECS.values() for key in keys)
_FILE_KEYS = re.compile(rf"^\[\[?(?:{_SECTIONS})\]\]?(?: \d+)?[:：] ?| \((?:{_KEYS})\)")


def show_faults(faults: Sequence[Fault | str], box: Callable[[str], Any] = st.error, lead: str = "") -> None:
    """A few in a coloured box, under `lead`; of many, the rest in a list that scrolls."""
    lines = [markdown_text(str(fault)) for fault in faults[:_LISTED_IN_FULL]]
    if lines:
        heading = f"**{markdown_text(lead)}** " if lead else ""
        box(heading + (lines[0] if len(lines) == 1 else "".join(f"\n- {line}" for line in lines)))
    if rest := faults[_LISTED_IN_FULL:]:
        st.dataframe({_("{count} more").format(count=len(rest)): list(map(str, rest))}, height=220)


def _faults(error: Exception) -> Sequence[Fault | str]:
    faults = for_the_user(error).faults
    return [f if f.file else replace(f, message=_FILE_KEYS.sub("", f.message)) for f in faults]


@contextmanager
def plain_errors() -> Iterator[None]:
    """An error ends the block and is shown where the block was, with no traceback."""
    try:
        yield
    except Exception as error:
        show_faults(_faults(error))


def tell(text: str) -> None:
    """A brief notice in plain text, which survives a rerun or a change of page."""
    visitor().toasts.append(text)


def guarded(function: Callable[..., None]) -> Callable[..., None]:
    """Put it under `@st.fragment` and `@st.dialog`, which rerun without their page and its language."""

    @wraps(function)
    def run(*args: Any, **kwargs: Any) -> None:
        visitor().apply_choices()
        with plain_errors():
            function(*args, **kwargs)

    return run


def callback(function: Callable[[], Any]) -> Callable[[], None]:
    """For `on_click` and `on_change`, which run before the page has set the language."""

    def run() -> None:
        visitor().apply_choices()
        if not shows_open_day():
            tell(_("The page was still showing another day, so nothing was changed."))
            return
        try:
            function()
        except Exception as error:
            tell(" ".join(map(str, _faults(error))))

    return run


def bind(key: str, value: Any, on_change: Callable[[Any], Any]) -> dict[str, Any]:
    """Arguments for a widget that always shows `value`, and hands what the user enters to `on_change`."""
    # On every run: a slow browser may see only the last, and would then send back the widget's default.
    show_in_widget(key, value)
    return {"key": key, "on_change": callback(lambda: on_change(widget_value(key)))}


def bind_gently(key: str, value: Any, on_change: Callable[[Any], Any]) -> dict[str, Any]:
    """`bind` for a text field or a slider, where a rerun must not disturb typing or dragging."""
    if widget_value(key) not in (None, value):
        show_in_widget(key, value)
    return {"key": key, "value": value, "on_change": callback(lambda: on_change(widget_value(key)))}
