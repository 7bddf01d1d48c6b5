"""On the Plan page: which fleet is short and of what, and remedies that were tried in the background."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import streamlit as st

from gpsched.dashboard import background, planning
from gpsched.dashboard.fleet_differences import truck_links
from gpsched.dashboard.jobs import QUEUE, Report
from gpsched.dashboard.messages import callback, plain_errors, tell
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Planned
from gpsched.dispatch import Pins
from gpsched.figures import headlines, markdown_text
from gpsched.i18n import _
from gpsched.model import Plan, Problem
from gpsched.search import available_cores
from gpsched.service import plans
from gpsched.studies import Effort
from gpsched.studies.fleet_remedies import FleetRemedy, Tried, try_remedies
from gpsched.studies.shortage import hurried_farms, shortages

_STEPS_A_FARM, _MOST_S = 400, 5.0
_NOTABLE_COST_SHARE = 0.05


@dataclass
class _Remedies:
    # The plan for which the user asked whether the trucks could do more.
    asked_for: Plan | None = None
    # The plan and the pins that remedies were last tried for, and what was found.
    tried_for: tuple[Plan, Pins] | None = None
    tried: Tried | None = None


def fleet_notices(work: Workspace) -> None:
    """For the line of notices: trucks that the plan does not have, and windows that cost much freshness."""
    if count := len(work.day.unfinished_trucks):
        label = _("Unfinished rows in the table of trucks, which this plan ignores: {count}").format(
            count=count
        )
        st.page_link(page_path("fleet"), label=f":red[{label}]", icon=":material/error:")
    if count := sum(not truck.on_duty for truck in work.settings.trucks):
        label = _("Trucks off duty: {count}").format(count=count)
        st.page_link(page_path("fleet"), label=label, icon=":material/local_shipping:")
    truck_links(work)
    plan = work.planned.plan if work.planned and not work.stale and planning.can_plan_afresh(work) else None
    if plan and plan.fallback and not _is_wanted(work, plan):
        ask = callback(lambda: setattr(work.view(_Remedies), "asked_for", plan))
        label = _("Could the trucks do more?")
        st.button(label, key="ask-remedies", type="tertiary", icon=":material/lightbulb:", on_click=ask)
    if plan and (farms := _costly_wide_windows(work.problem, plan)):
        label = _("Wide windows that force early visits: {count}").format(count=len(farms))
        with st.popover(f":blue[{label}]", type="tertiary", icon=":material/schedule:"):
            st.write(
                _(
                    "These farmers are taken to pick as their window opens, so the trucks must come early to "
                    "keep the fruit fresh. If they can pick for the time that you give them, the trucks can "
                    "use the whole window."
                )
            )
            pick = callback(partial(_pick_to_suit, work))
            st.button(_("Pick to suit the appointment"), key="pick-to-suit", type="primary", on_click=pick)


def _costly_wide_windows(problem: Problem, plan: Plan) -> list[str]:
    """The ids of the farms that lose freshness in a wide window, if that is a real part of the cost.

    Most lists have wide windows, so they alone are no news.
    """
    hurried = {farm.id for farm in hurried_farms(problem)}
    losses = {o.farm.id: o.cost.freshness for o in plan.outcomes if o.farm.id in hurried and o.cost.freshness}
    return list(losses) if sum(losses.values()) >= _NOTABLE_COST_SHARE * plan.cost.total else []


def _pick_to_suit(work: Workspace) -> None:
    work.do(plans.tune_rule, "freshness_from", "window_end")
    planning.plan_day(work)


def panel(work: Workspace) -> None:
    """Shown while the plan leaves farms unserved, and on request where it leaves some to the fallback."""
    planned = work.planned
    if not planned or not _is_wanted(work, planned.plan) or work.stale or planning.JOB in work.jobs:
        return
    if not planning.can_plan_afresh(work):
        return
    with st.container(border=True, gap="xsmall", key="shortfall"), plain_errors():
        if found := shortages(planned.problem, planned.plan):
            st.markdown("  \n".join(f":red[{markdown_text(str(shortage))}]" for shortage in found))
        if work.view(_Remedies).tried_for != (planned.plan, work.day.pins):
            _start(work, planned)
        background.watch(planning.REMEDIES_JOB)
        if planning.REMEDIES_JOB not in work.jobs:
            _offer(work, work.view(_Remedies).tried)


def _is_wanted(work: Workspace, plan: Plan) -> bool:
    return bool(plan.unserved) or work.view(_Remedies).asked_for == plan


def _start(work: Workspace, planned: Planned) -> None:
    remedies, pins, farms = work.view(_Remedies), work.day.pins, len(planned.problem.table.farms)

    def run(report: Report, should_stop: Callable[[], bool]) -> Tried:
        def count(done: int, runs: int) -> None:
            report(done / runs, note)

        note = _("Trying what would serve more farms…")
        background.load_kernels(report)
        report(0, note)
        workers = QUEUE.share_of(available_cores())
        effort = Effort(
            _MOST_S, _STEPS_A_FARM * farms, 1, workers, on_progress=count, should_stop=should_stop
        )
        return try_remedies(planned.problem, planned.plan, effort, pins)

    # Noted first, so that a search that fails or is stopped does not start again at every run.
    remedies.tried_for, remedies.tried = (planned.plan, pins), None
    background.start(planning.REMEDIES_JOB, run, lambda tried: setattr(remedies, "tried", tried))


def _offer(work: Workspace, tried: Tried | None) -> None:
    if not tried or not (tried.helpful or tried.no_help):
        again = callback(lambda: setattr(work.view(_Remedies), "tried_for", None))
        st.button(_("Try what would serve more farms"), key="try-remedies", on_click=again)
        return
    for number, remedy in enumerate(tried.helpful):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="small"):
            apply = callback(partial(_apply, work, remedy))
            look: Literal["primary", "secondary"] = "secondary" if number else "primary"
            st.button(_("Apply"), key=f"fleet-remedy-{number}", type=look, on_click=apply)
            # One more truck may be offered for each type, and the title must tell them apart.
            is_shared = sum(other.title == remedy.title for other in tried.helpful) > 1
            changes = markdown_text(" ".join(remedy.changes))
            st.markdown(
                f"**{changes.rstrip('.。') if is_shared and changes else _(remedy.title)}**", width=255
            )
            st.markdown(_outcome(remedy), width=500)
            st.caption("" if is_shared else changes)
    notes = [_("A remedy is for this day only.")] if tried.helpful else []
    if tried.no_help:
        notes.append(
            _("Tried, and no more farms were served: {names}.").format(
                names=_(", ").join(map(_, tried.no_help))
            )
        )
    st.caption(" ".join(notes))


def _outcome(remedy: FleetRemedy) -> str:
    plan = remedy.plan
    figures = headlines(remedy.problem, plan)
    parts = [_("{count} by truck").format(count=figures["served"].text)]
    if figures["troubled"].alert:
        text = _("{count} late, kept waiting or losing freshness").format(count=figures["troubled"].text)
        parts.append(f":orange[{text}]")
    if plan.fallback:
        parts.append(":violet[" + _("{count} the old way").format(count=len(plan.fallback)) + "]")
    if plan.unserved:
        parts.append(":red[" + _("{count} unserved").format(count=len(plan.unserved)) + "]")
    parts.append("**" + _("{amount} yuan").format(amount=f"{plan.cost.total:,.0f}") + "**")
    # Without this, a remedy would look the cheaper for serving fewer.
    left = [remedy.problem.site(unserved.farm) for unserved in plan.unserved]
    if rest := sum(remedy.problem.fallback_cost(farm, farm.services) for farm in left):
        parts.append(_("the rest would cost {amount} yuan the old way").format(amount=f"{rest:,.0f}"))
    return " · ".join(parts)


def _apply(work: Workspace, remedy: FleetRemedy) -> None:
    title = " ".join(remedy.changes) or _(remedy.title)
    work.do(plans.adopt_plan, remedy.problem, remedy.plan, title)
    tell(title)
