"""What the Plan page shows: what needs a look, the headline figures, map and timeline, and the tables."""

import streamlit as st

from gpsched import figures
from gpsched.dashboard import farms, finding, planning, search_curve, shortfall, widgets
from gpsched.dashboard.messages import callback, guarded
from gpsched.dashboard.workspace import Workspace, workspace
from gpsched.i18n import _, join_sentences
from gpsched.model import Plan, Problem

_MAP_PX = 465


def notices(work: Workspace) -> None:
    """What needs a look before the plan is handed out."""
    # One container, or a notice that goes would leave the old figures beside the new for a moment.
    with st.container(key="notices-inputs", gap="xsmall"):
        if work.stale and planning.JOB not in work.jobs:
            with st.container(horizontal=True, vertical_alignment="center"):
                widgets.stale_warning(work)
                again = callback(lambda: planning.plan_day(work))
                if planning.can_plan_afresh(work):
                    st.button(_("Plan again"), key="plan-again", type="primary", on_click=again)
        farms.reading_warnings(work)
    with widgets.problems(work):
        shortfall.fleet_notices(work)
        farms.reading_link(work)


def headlines(problem: Problem, plan: Plan) -> None:
    """Tonnes, farms, trucks and cost, and then as much more as fits on one line."""
    names = ["graded", "precooled", "served", "fallback", "unserved", "graders", "precoolers", "cost"]
    if not problem.settings.rules.fallback:
        names.append("km")
    widgets.headlines(problem, plan, [*names, "longest_gap", "saving"])


@st.fragment
@guarded
def map_and_timeline(work: Workspace) -> None:
    """Side by side. While a search runs, its progress takes the timeline's place."""
    left, right = st.columns([9, 11])
    found = finding.Found()
    with right:
        if planning.JOB in work.jobs:
            search_curve.watch(planning.JOB)
        elif work.planned:
            problem, plan = work.planned.problem, work.planned.plan
            views_by = {False: _("By vehicle"), True: _("By farm")}
            with st.container(
                horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"
            ):
                by_farm = st.segmented_control(
                    _("Timeline"),
                    views_by,
                    format_func=views_by.__getitem__,
                    default=False,
                    required=True,
                    key="by-farm",
                    label_visibility="collapsed",
                )
                search_curve.popover(plan)
                found = finding.search_box(problem, plan, width=300)
            widgets.gantt(
                problem,
                plan,
                by_farm=bool(by_farm) or found.only_by_farm,
                vehicles=[found.truck] if found.truck else None,
                chosen=found.visit,
                height=_MAP_PX - 50,
                width_px=720,
                broken=work.day.status.broken,
            )
        else:
            st.info(_("There is no plan for this day yet."))
    with left:
        if work.planned:
            widgets.plan_map(
                work.planned.problem,
                work.planned.plan,
                focus=found.truck,
                found=found.farm,
                broken=work.day.status.broken,
                height=_MAP_PX,
            )
        else:
            widgets.farms_map(work.table, height=_MAP_PX)


@st.fragment
@guarded
def results(problem: Problem, plan: Plan) -> None:
    """Only the open tab is drawn."""
    labels = [_("Vehicles"), _("Cost by part"), _("Service times"), _("All stops")]
    vehicles, costs, times, stops = st.tabs(labels, on_change="rerun")
    if vehicles.open:
        with vehicles:
            widgets.table(figures.vehicle_table(problem, plan, workspace().day.status.broken))
    if costs.open:
        with costs:
            widgets.chart(figures.cost_chart(plan.cost), key="costs")
            baseline = figures.baseline_table(problem, plan)
            st.markdown(f"**{baseline.title}**")
            widgets.table(baseline)
    if times.open:
        with times:
            widgets.table(figures.farm_table(plan))
    if stops.open:
        with stops:
            widgets.table(figures.stop_table(problem, plan))
    st.caption(join_sentences([figures.distance_note(problem), *figures.search_notes(plan)]))
