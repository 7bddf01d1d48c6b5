"""The algorithms side by side on the current day."""

from dataclasses import replace

import streamlit as st

from gpsched.dashboard import background, widgets
from gpsched.dashboard.jobs import Report
from gpsched.dashboard.messages import plain_errors
from gpsched.dashboard.studies.results import show_result
from gpsched.dashboard.studies.running import remembered, run_button, seconds_field, start
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import InputError
from gpsched.figures.studies import race_chart
from gpsched.i18n import _, join_sentences
from gpsched.model import Problem, Progress
from gpsched.search.algorithms import ALGORITHMS, why_refused
from gpsched.studies import Effort, Study, algorithms_for, race

_NAME = "study-of-algorithms"


def algorithm_race(work: Workspace) -> None:
    """The Algorithms page."""
    problem, offered = work.problem, algorithms_for(work.problem)
    if reasons := [why_refused(problem, name) for name in ALGORITHMS if name not in offered]:
        st.caption(join_sentences(reasons))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ticked = st.pills(
            _("Algorithms to run"),
            offered,
            selection_mode="multi",
            format_func={name: _(ALGORITHMS[name]) for name in offered}.__getitem__,
            **remembered(work, f"race-of-{len(offered)}", offered),
        )
        seconds = seconds_field(work, _("Seconds for each"))
        seed = st.number_input(_("Random seed"), 0, 10**9, width=130, **remembered(work, "race-seed", 1))
        clicked = run_button(_NAME, _("Run the algorithms"))
    with st.container(), plain_errors():
        if clicked:
            chosen = [name for name in offered if name in ticked]
            if not chosen:
                raise InputError(_("Choose at least one algorithm."))
            start(work, _NAME, lambda *given: _race(problem, chosen, *given), seconds, seed, chosen)
        background.watch(_NAME, _draw_live)
    if not background.running(_NAME):
        show_result(work, _NAME, _("Algorithms"))


def _race(problem: Problem, algorithms: list[str], effort: Effort, report: Report) -> Study:
    curves: dict[str, list[Progress]] = {name: [] for name in algorithms}

    def watch(name: str, at: Progress) -> None:
        # A curve holds the improvements, and then the present moment.
        curve = curves[name]
        level = len(curve) > 1 and curve[-2].cost == at.cost
        curves[name] = [*(curve[:-1] if level else curve), at]
        report(sum(curve[-1].fraction for curve in curves.values() if curve) / len(curves), "", curves)

    return race(problem, algorithms, replace(effort, on_progress=None), watch)


def _draw_live(curves: dict[str, list[Progress]]) -> None:
    widgets.chart(race_chart({_(ALGORITHMS[name]): curve for name, curve in curves.items()}), key="race-live")
