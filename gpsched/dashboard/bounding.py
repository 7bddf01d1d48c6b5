"""The Plan page's answer to "how good is this plan?": a lower bound, found in the background."""

from collections.abc import Callable

import streamlit as st

from gpsched.dashboard import background, planning
from gpsched.dashboard.jobs import Report
from gpsched.dashboard.messages import callback, guarded
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Planned
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.search.bound import describe_bound, lower_bound, prepare
from gpsched.service import plans

JOB = "bound"
SECONDS = 30


@st.fragment
@guarded
def bound_line(work: Workspace) -> None:
    """The button with what it found, or its progress. A plan that can have no bound gets neither."""
    background.watch(JOB)
    planned = work.planned
    if JOB in work.jobs or not planned or work.stale or planned.plan.violations:
        return
    if not planning.can_plan_afresh(work):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        text = _("Works out what any plan for this day must cost at least. It takes up to {seconds} seconds.")
        st.button(
            _("How good is this plan?"),
            key="bound",
            icon=":material/verified:",
            help=text.format(seconds=SECONDS),
            on_click=callback(lambda: _start(work, planned)),
        )
        if (bound := _known_bound(planned)) is not None:
            st.markdown(markdown_text(describe_bound(planned.problem, planned.plan, bound)))


def _known_bound(planned: Planned) -> float | None:
    return planned.bound.cost if planned.bound and planned.bound.covers(planned.plan) else None


def _start(work: Workspace, planned: Planned) -> None:
    problem, known = planned.problem, _known_bound(planned) or 0.0

    def run(report: Report, should_stop: Callable[[], bool]) -> float | None:
        def on_progress(fraction: float, bound: float) -> None:
            note = _("Checking. So far, no plan can cost less than {bound} yuan.")
            report(fraction, note.format(bound=f"{int(max(known, bound)):,}"))

        prepare(lambda: report(0, _("Compiling the lower bound. This happens once, and takes some seconds.")))
        bound = lower_bound(problem, planned.plan, SECONDS, should_stop, on_progress)
        return None if bound is None else max(known, bound)

    proved_on = work.stored
    background.start(JOB, run, lambda cost: work.act(plans.keep_bound, proved_on, work.now, cost))
