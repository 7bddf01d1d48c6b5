"""What concerns the whole day: replanning it, a newer farm table, the pins, and starting afresh."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gpsched.dashboard.columns import column_picker
from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.order_fields import form_key
from gpsched.dashboard.dispatch.previews import FIRM_WEIGHT, naming_farms, propose
from gpsched.dashboard.intake import Upload
from gpsched.dashboard.messages import callback, plain_errors, show_faults
from gpsched.dashboard.season.centre import farm_book
from gpsched.dashboard.uploads import uploaded
from gpsched.dispatch import DEFAULT_WEIGHT, NO_PINS, keep_begun
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import Problem, Site
from gpsched.readers import TABLE_LIMIT_MB, Reading
from gpsched.running import Replanned, RunningDay, apply
from gpsched.running.newer_table import missing_orders, with_todays_ids

_MOST_NAMES = 5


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
            _newer_table(board)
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


def _newer_table(board: BoardDay) -> None:
    work, given = board.work, board.once("newer table", board.selection.forms, list[Upload])

    def read(upload: Upload) -> None:
        book = replace(farm_book(work), depots=work.table.depots)
        upload.read(work.settings, book)
        if upload.needs_depot:
            upload.depot = work.table.depots[0]
            upload.read(work.settings, book)
        given[:] = [upload]

    label = _("All of today's orders, or all of one village's")
    if files := uploaded(label, "newer", TABLE_LIMIT_MB, accept_multiple_files=True):
        read(Upload(files))
    with st.expander(_("Paste a list")), st.form(form_key(board, "pasted"), border=False):
        text = st.text_area(label, key=form_key(board, "list"), label_visibility="collapsed")
        if st.form_submit_button(_("Read the list"), key="read-newer-list"):
            read(Upload.of_pasted(text))
    for upload in given:
        if upload.reading:
            _replan_for(board, upload.reading)
        elif upload.refusal:
            show_faults(upload.refusal.faults)
            if upload.refusal.needs - {"depot"}:
                column_picker(work, upload, read)


def _replan_for(board: BoardDay, reading: Reading) -> None:
    today = board.work.table
    newer = with_todays_ids(today, reading.table)
    kept, cancelled = missing_orders(today, newer)
    show_faults(reading.warnings, st.warning)
    if kept:
        st.info(_naming(_("It does not have their villages, so these orders stay: {farms}"), kept))
    if cancelled:
        label = _naming(
            _("Keep the orders that it lacks, which otherwise count as cancelled: {farms}"), cancelled
        )
        kept += cancelled * st.checkbox(label, key=form_key(board, "keep"))
    table = replace(newer, sites=(*newer.sites, *kept))
    inputs = board.once("newer problem", table, lambda: board.work.day.inputs.changed(table))
    replan_form(board, inputs.problem, _("Replan for the newer table"))
    if notes := [*reading.assumptions, *reading.corrections, *reading.skipped]:
        with st.expander(_("Assumed or skipped in your table: {count}").format(count=len(notes))):
            show_faults(notes, st.markdown)


def _naming(text: str, farms: list[Site]) -> str:
    names = [" · ".join(filter(None, (farm.label, farm.village))) for farm in farms]
    return naming_farms(text, names, _MOST_NAMES)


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
