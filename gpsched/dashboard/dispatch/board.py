"""The page's frame: the time, the tools on the left, and the plan with its last change on the right."""

from functools import partial

import streamlit as st

from gpsched.dashboard import background, widgets
from gpsched.dashboard.dispatch.asking import explain_tool, quote_tool
from gpsched.dashboard.dispatch.desk import JOB, Desk, Step
from gpsched.dashboard.dispatch.moving import move_tool
from gpsched.dashboard.dispatch.replanning import replan_tool
from gpsched.dashboard.dispatch.stressing import stress_tool
from gpsched.dashboard.messages import bind, callback, plain_errors, show_faults
from gpsched.dispatch import Stress
from gpsched.exports import table_bytes
from gpsched.figures import Table, markdown_text
from gpsched.figures import dispatch as figures
from gpsched.i18n import N_, _
from gpsched.model import COST_LABELS, clock

_TOOLS = {
    "move": (N_("Move and pin"), move_tool),
    "explain": (N_("Explain"), explain_tool),
    "replan": (N_("Replan"), replan_tool),
    "quote": (N_("Late order"), quote_tool),
    "stress": (N_("Stress test"), stress_tool),
}
_VIEWS = {"vehicles": N_("By vehicle"), "farms": N_("By farm"), "map": N_("Map")}
_HEADLINES = "cost", "served", "unserved", "graders", "precoolers", "troubled"
_VIEW_HEIGHT_PX, _VIEW_WIDTH_PX = 440, 780
_TRUCKS_A_PAGE = widgets.rows_a_page(_VIEW_HEIGHT_PX)


def _switch(desk: Desk, name: str, label: str, titles: dict[str, str]) -> str:
    """A row of buttons whose choice outlives a change of page."""
    memory, key = desk.work.memory, f"dispatch-{name}"
    chosen = memory.setdefault(key, next(iter(titles)))
    st.segmented_control(
        label,
        titles,
        format_func=titles.__getitem__,
        required=True,
        label_visibility="collapsed",
        **bind(key, chosen, lambda value: memory.update({key: value})),
    )
    return chosen


def top_bar(desk: Desk) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        label = _("Time now")
        st.markdown(f"**{label}**", width="content")
        st.text_input(
            label,
            placeholder=_("such as 16:00"),
            label_visibility="collapsed",
            width=130,
            **bind("now", "" if desk.now_min is None else clock(desk.now_min), desk.set_time),
        )
        begun = _("What has begun by this time stays as it is.")
        st.caption(_("Leave it empty until the first truck sets off.") if desk.now_min is None else begun)
        st.button(_("Undo"), icon=":material/undo:", disabled=not desk.can_undo, on_click=callback(desk.undo))
        widgets.downloads(desk.planned.problem, desk.planned.plan)


def tools(desk: Desk) -> Stress | None:
    """The chosen tool. Gives the stress test, if that is the one."""
    chosen = _switch(desk, "tool", _("Tool"), {name: _(title) for name, (title, _draw) in _TOOLS.items()})
    with st.container(key="notices-dispatch"):
        if background.running(JOB):
            background.watch(JOB)
    with plain_errors():
        if desk.out_of_date and chosen != "replan":
            st.info(_("The plan is behind the day's changes. Choose “Replan” first."))
        else:
            return _TOOLS[chosen][1](desk)
    return None


def plan_view(desk: Desk, tested: Stress | None) -> None:
    problem, plan = desk.planned.problem, desk.planned.plan
    widgets.headlines(problem, plan, _HEADLINES)
    with st.container():
        if desk.out_of_date:
            st.warning(_("This plan does not yet take the latest changes into account."))
        widgets.problems(desk.work)
        if desk.step:
            _cost_change(desk.step)
    shown = _switch(desk, "view", _("View"), {name: _(title) for name, title in _VIEWS.items()})
    if shown == "map":
        widgets.plan_map(problem, plan, height=_VIEW_HEIGHT_PX)
    else:
        fragile, by_farm = tested.fragile if tested else (), shown == "farms"
        trucks = None
        if fragile and not by_farm and len(plan.trips) > _TRUCKS_A_PAGE:
            trucks = {visit.vehicle for visit in plan.visits.values() if visit.farm.id in fragile}
            st.caption(_("Only the trucks with the most fragile hand-overs are shown."))
        widgets.gantt(
            problem,
            plan,
            by_farm=by_farm,
            vehicles=trucks,
            height=_VIEW_HEIGHT_PX,
            width_px=_VIEW_WIDTH_PX,
            now_min=desk.now_min,
            fragile=fragile,
            chosen=desk.in_hand,
            on_click=desk.choose if desk.in_hand else None,
        )
    if tested:
        _listing(figures.risk_table(tested), "risks")
    elif desk.step and desk.step.result.status.begun and desk.step.result.changes:
        _listing(figures.change_table(desk.step.result), "changes")


def _cost_change(step: Step) -> None:
    extra = step.result.plan.cost - step.before
    parts = [
        f"{_(COST_LABELS[part])} {amount:+,.2f}"
        for part, amount in extra.parts.items()
        if abs(amount) >= 0.005
    ]
    headline = _("The last change: {amount}").format(amount=figures.extra_line(extra))
    st.info(f"**{markdown_text(headline)}**  \n{markdown_text(' · '.join(parts))}")
    show_faults(step.result.notices, st.warning)


def calls(desk: Desk) -> None:
    """Once the day has begun: whom the last change affects."""
    if not desk.step or not desk.step.result.status.begun:
        return
    result = desk.step.result
    if not result.changes:
        st.success(_("Nothing changes for any driver or farmer."))
        return
    with st.container(border=True):
        title = _("Whom to call")
        lines = [
            f"**{markdown_text(c.who)}** {markdown_text(f'{c.contact} {c.message}')}" for c in result.calls
        ]
        if lines:
            st.markdown("\n- ".join([f"**{title}**", *lines]))
        st.caption(markdown_text(figures.disturbance_line(result.disturbance)))


def _listing(table: Table, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{table.title}**", width="stretch")
        headers, rows = [column.header for column in table.columns], [row.cells for row in table.rows]
        build = partial(table_bytes, headers, rows, ".xlsx")
        widgets.download(_("Download this table"), build, f"{table.title}.xlsx", key=key, type="tertiary")
    widgets.table(table, row_height=28)
