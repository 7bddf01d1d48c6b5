"""Whose fleet and costs a page is editing: the open day's, or the standing ones that new days start from."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from gpsched.dashboard.messages import bind
from gpsched.dashboard.workspace import Arguments, DayAction, Workspace
from gpsched.day import Day
from gpsched.figures import date_text
from gpsched.i18n import _
from gpsched.model import Settings
from gpsched.samples import SAMPLES
from gpsched.service import StoredDay


@dataclass
class _Chosen:
    # None until the page is first drawn for this day.
    is_standing: bool | None = None


@dataclass(frozen=True)
class Scope:
    work: Workspace
    is_standing: bool = False

    @property
    def stored(self) -> StoredDay:
        return self.work.centre if self.is_standing else self.work.stored

    @property
    def day(self) -> Day:
        return self.stored.day

    @property
    def settings(self) -> Settings:
        return self.day.settings

    @property
    def read_only(self) -> bool:
        return self.stored.closed

    def do(
        self, action: DayAction[Arguments], *arguments: Arguments.args, **keywords: Arguments.kwargs
    ) -> StoredDay:
        run = self.work.do_to_centre if self.is_standing else self.work.do
        return run(action, *arguments, **keywords)

    def key(self, name: str) -> str:
        """A widget's key, so that what was typed for one side never shows on the other."""
        return f"standing-{name}" if self.is_standing else name


def is_first_screen(work: Workspace) -> bool:
    """The sample that a new user sees, while they set up their own centre."""
    return work.is_sample and work.day.title == SAMPLES[0].title


def day_name(work: Workspace) -> str:
    if work.date:
        near = {0: _("Today"), 1: _("Tomorrow")}
        return near.get((work.date - work.now.date()).days) or date_text(work.date)
    return _("This sample") if work.is_sample else _("This copy")


def editing_switch(key: str, labels: dict[str, str], side: str, choose: Callable[[str], None]) -> None:
    """Says which days a page's changes are for."""
    st.segmented_control(
        _("What you are editing"),
        labels,
        format_func=labels.__getitem__,
        required=True,
        label_visibility="collapsed",
        **bind(key, side, choose),
    )


def scope_switch(work: Workspace) -> Scope:
    """It starts on the open day, unless that is the first sample or is closed."""
    chosen = work.view(_Chosen)
    if chosen.is_standing is None:
        chosen.is_standing = is_first_screen(work) or work.closed
    labels = {
        "day": _("{day} only").format(day=day_name(work)),
        "standing": _("Standing fleet, for the days to come"),
    }

    def choose(side: str) -> None:
        chosen.is_standing = side == "standing"

    editing_switch("fleet-scope", labels, "standing" if chosen.is_standing else "day", choose)
    return Scope(work, chosen.is_standing)


def scope_note(scope: Scope) -> None:
    """What an edit will and will not change."""
    if scope.read_only:
        text = ":orange[" + _("This day is closed. Reopen it in the ledger to change its fleet.") + "]"
    elif scope.is_standing:
        text = _("Every new day starts with this. A day that already has orders keeps its own.")
    elif scope.work.date:
        text = _("What you change here is for this day alone, and not for the days to come.")
    else:
        text = _("What you change here stays in this sample or copy.")
    st.caption(text, width="stretch")
