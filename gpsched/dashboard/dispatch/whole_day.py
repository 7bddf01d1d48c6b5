"""What concerns the whole day: replanning it, a newer farm table, the pins, and starting afresh."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.previews import FIRM_WEIGHT, propose
from gpsched.dashboard.intake.panel import newer_list
from gpsched.dashboard.messages import callback, plain_errors
from gpsched.dispatch import DEFAULT_WEIGHT, NO_PINS, keep_begun
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import Problem
from gpsched.running import Replanned, RunningDay, apply


def catch_up(board: BoardDay) -> None:
    """In place of all other tools, while the plan is for an earlier table or other settings."""
    st.warning(_("The farms or settings have changed since this plan was made."))
    replan_form(board, board.work.problem, _("Replan with these changes"))


def whole_day(board: BoardDay) -> None:
    chosen, pins, problem = board.selection, board.running.pins, board.work.problem
    with st.container(horizontal=True, gap="xsmall"):
        hint = _("Plans the day again, and leaves what is pinned where it is.")
        for tool, label, text in (
            ("replan", _("Replan the rest"), hint),
            ("table", _("I have a newer farm table"), None),
        ):
            st.button(
                label,
                key=f"tool-{tool}",
                help=text,
                on_click=callback(partial(chosen.open_tool, tool)),
            )
    with plain_errors():
        if chosen.tool == "replan":
            replan_form(board, problem, _("Replan the rest"))
        elif chosen.tool == "table":
            newer_list(board.work)
    if kept := pins.within(problem):
        pinned = [_("the route of {vehicle}").format(vehicle=problem.vehicle(*t).label) for t in kept.routes]
        pinned += [
            f"{problem.site(key.farm).label} → {problem.vehicle(*t).label}" for key, t in kept.visits.items()
        ]
        st.caption(markdown_text(_("Pinned: {pins}.").format(pins=_(", ").join(pinned))))
        lift = _("Lift all pins")
        st.button(lift, type="tertiary", on_click=callback(lambda: board.set_pins(NO_PINS, lift)))
    if board.last_min is not None:
        hint = _("Forgets the time, the events and the call list. The farms, the plan and the pins stay.")
        afresh = _("Start the day afresh")
        st.button(afresh, type="tertiary", help=hint, on_click=callback(lambda: board.forget_the_day(afresh)))


def replan_form(board: BoardDay, problem: Problem, title: str) -> None:
    """Show the rest of the day planned again for `problem`, to be accepted."""
    day, now_min, weight = board.running, board.now_min, 0.0
    if now_min is not None:
        weights = {
            0.0: _("Not at all: the cheapest plan"),
            DEFAULT_WEIGHT: _("As a rule"),
            FIRM_WEIGHT: _("Firmly"),
            1000.0: _("Change only what must change"),
        }
        weight = st.selectbox(_("Keep to promised times and drivers"), weights, 1, weights.__getitem__)

    def with_begun() -> tuple[Problem, list[str]]:
        today, notices = keep_begun(problem, day.plan.routes, day.plan, now_min or 0.0)
        # Rows that are put back get their distances from the day's own roads.
        return board.inputs_for(today).problem, notices

    today, notices = board.once("with begun", (now_min, problem.table, problem.settings), with_begun)

    def make(**search: Any) -> RunningDay:
        after = apply(day, Replanned(now_min), today, weight=weight, **search)
        return replace(after, notices=(*notices, *after.notices))

    propose(board, title, (problem.table, problem.settings, weight), make)
