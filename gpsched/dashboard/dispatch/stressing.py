"""The stress test, and the plan with a safety margin."""

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.dispatch.desk import Desk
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
from gpsched.figures import dispatch as figures
from gpsched.figures import markdown_text
from gpsched.i18n import _


def stress_tool(desk: Desk) -> Stress:
    problem, held, usual = desk.planned.problem, desk.held, Spreads()
    st.caption(
        _("The plan is replayed over {days} simulated days with delays like these.").format(days=DEFAULT_DAYS)
    )
    first, second, third = st.columns(3)
    hint = _("About two in three take within this much of their planned time.")
    driving = first.number_input(
        _("Driving ± %"), 0, 100, round(100 * usual.driving), 5, help=hint, key="driving"
    )
    service = second.number_input(
        _("Work ± %"), 0, 100, round(100 * usual.service), 5, help=hint, key="service"
    )
    hint = _("The mean minutes by which picking ends late.")
    picking = third.number_input(
        _("Picking (min)"), 0, 240, round(usual.picking_min), 5, help=hint, key="picking"
    )
    spreads = Spreads(driving=driving / 100, service=service / 100, picking_min=picking)
    if (tested := desk.kept("stress", spreads)) is None:
        desk.keep("stress", spreads, tested := stress(problem, held, spreads=spreads))

    left, right = st.columns([2, 3], vertical_alignment="bottom")
    hint = _("Plans as if the longest gap were this much shorter, and windows ended half as much sooner.")
    most, default = round(MOST_MARGIN_MIN), round(DEFAULT_MARGIN_MIN)
    margin_min = left.number_input(_("Margin (min)"), 0, most, default, 5, help=hint, key="margin")

    def try_margin() -> None:
        desk.search(
            lambda **search: with_margin(problem, held, margin_min=margin_min, spreads=spreads, **search),
            lambda trial: desk.keep("trial", (spreads, margin_min), trial),
        )

    right.button(
        _("Plan with a safety margin"),
        icon=":material/shield:",
        width="stretch",
        on_click=callback(try_margin),
    )
    trial: Trial | None = desk.kept("trial", (spreads, margin_min))
    runs = figures.trial_runs(trial) if trial else {_("Plan in force"): tested}
    if trial:
        pays = figures.margin_pays(trial)
        (st.success if pays else st.warning)(markdown_text(figures.margin_line(trial)))
        use = callback(lambda: desk.adopt(trial.result, margin_min=margin_min))
        st.button(_("Use this plan"), type="primary" if pays else "secondary", on_click=use)
        st.caption(_("Both plans on fresh simulated days:"))
    with st.container(key="spread-table"):
        widgets.table(figures.spread_table(runs), row_height=28)
    widgets.chart(figures.spread_chart(runs), key="spread")
    return tested
