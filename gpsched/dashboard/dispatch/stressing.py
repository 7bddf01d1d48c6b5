"""The stress test, and the plan with a safety margin."""

from functools import partial

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.previews import searched
from gpsched.dashboard.messages import callback
from gpsched.dispatch import (
    DEFAULT_DAYS,
    DEFAULT_MARGIN_MIN,
    MOST_MARGIN_MIN,
    Spreads,
    Stress,
    Trial,
    stress,
    with_margin,
)
from gpsched.exports import table_bytes
from gpsched.figures import dispatch as figures
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.running import Replanned
from gpsched.service import ledger, reports


def stress_panel(board: BoardDay) -> Stress:
    problem, current, usual = board.planned.problem, board.current, board.work.call(ledger.own_spreads)
    st.caption(
        _("The plan is replayed over {days} simulated days with delays like these.").format(days=DEFAULT_DAYS)
    )
    first, second, third = st.columns(3)
    hint = _("About two in three take within this much of their planned time.")
    driving = first.number_input(
        _("Driving ± %"), 0, 200, round(100 * usual.driving), 5, help=hint, key="driving"
    )
    service = second.number_input(
        _("Work ± %"), 0, 200, round(100 * usual.service), 5, help=hint, key="service"
    )
    hint = _("The mean minutes by which picking ends late.")
    picking = third.number_input(
        _("Picking (min)"), 0, 600, round(usual.picking_min), 5, help=hint, key="picking"
    )
    spreads = Spreads(driving=driving / 100, service=service / 100, picking_min=picking)
    tested = board.once("stress", spreads, lambda: stress(problem, current, spreads=spreads))

    left, right = st.columns([2, 3], vertical_alignment="bottom")
    hint = _("Plans as if the longest gap were this much shorter, and windows ended half as much sooner.")
    most, default = round(MOST_MARGIN_MIN), round(DEFAULT_MARGIN_MIN)
    margin_min = left.number_input(_("Margin (min)"), 0, most, default, 5, help=hint, key="margin")
    ask = callback(lambda: board.selection.open_tool("margin"))
    right.button(_("Plan with a safety margin"), icon=":material/shield:", width="stretch", on_click=ask)
    runs = {_("Plan in force"): tested}
    if board.selection.tool == "margin":
        find = partial(with_margin, problem, current, margin_min=margin_min, spreads=spreads)
        number, trials = searched(board, (spreads, margin_min), find)
        for trial in trials:
            runs = figures.trial_runs(trial)
            _offer(board, trial, f"use-margin-{number}")
    with st.container(key="spread-table"):
        widgets.table(figures.spread_table(runs), row_height=28)
    widgets.chart(figures.spread_chart(runs), key="spread")
    return tested


def _offer(board: BoardDay, trial: Trial, key: str) -> None:
    pays = figures.margin_pays(trial)
    (st.success if pays else st.warning)(markdown_text(figures.margin_line(trial)))
    if st.button(_("Use this plan"), key=key, type="primary" if pays else "secondary"):
        title = _("Plan with a safety margin")
        board.accept(
            reports.propose_result(board.work.day, board.clock, Replanned(None), trial.result, title)
        )
        st.rerun()
    st.caption(_("Both plans on fresh simulated days:"))


def risk_list(tested: Stress) -> None:
    table = figures.risk_table(tested)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{table.title}**", width="stretch")
        headers, rows = [column.header for column in table.columns], [row.cells for row in table.rows]
        build = partial(table_bytes, headers, rows, ".xlsx")
        widgets.download(_("Download this table"), build, f"{table.title}.xlsx", key="risks", type="tertiary")
    widgets.table(table, row_height=28)
