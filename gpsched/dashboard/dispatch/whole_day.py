"""What concerns the whole day: replanning it, a newer farm table, the pins, and starting afresh."""

from functools import partial

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.previews import FIRM_WEIGHT, propose
from gpsched.dashboard.intake.panel import newer_list
from gpsched.dashboard.messages import callback, plain_errors
from gpsched.day import phase
from gpsched.dispatch import DEFAULT_WEIGHT
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import Problem
from gpsched.service import reports


def catch_up(board: BoardDay) -> None:
    """In place of all other tools, while the plan is for an earlier table or other settings."""
    widgets.stale_warning(board.work)
    replan_form(board, _("Replan with these changes"))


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
            replan_form(board, _("Replan the rest"))
        elif chosen.tool == "table":
            newer_list(board.work)
    if kept := pins.within(problem):
        pinned = [_("the route of {vehicle}").format(vehicle=problem.vehicle(*t).label) for t in kept.routes]
        pinned += [
            f"{problem.site(key.farm).label} → {problem.vehicle(*t).label}" for key, t in kept.visits.items()
        ]
        st.caption(markdown_text(_("Pinned: {pins}.").format(pins=_(", ").join(pinned))))
        st.button(
            _("Lift all pins"), type="tertiary", on_click=callback(partial(board.work.do, reports.lift_pins))
        )
    if phase.last_report_min(board.work.day) is not None:
        hint = _("Forgets the time and the events. Orders, routes, pins and calls stay as they are.")
        afresh = callback(partial(board.work.do, reports.start_afresh))
        st.button(_("Start the day afresh"), type="tertiary", help=hint, on_click=afresh)


def replan_form(board: BoardDay, title: str, problem: Problem | None = None) -> None:
    """Show the rest of the day planned again, for its own orders and settings or for `problem`."""
    weight = 0.0
    if board.now_min is not None or board.work.day.told:
        weights = {
            0.0: _("Not at all: the cheapest plan"),
            DEFAULT_WEIGHT: _("As a rule"),
            FIRM_WEIGHT: _("Firmly"),
            1000.0: _("Change only what must change"),
        }
        weight = st.selectbox(_("Keep to promised times and drivers"), weights, 1, weights.__getitem__)
    make = partial(reports.propose_replan, board.work.day, board.clock, title, problem, weight=weight)
    propose(board, (title, problem and (problem.table, problem.settings), weight), make)
