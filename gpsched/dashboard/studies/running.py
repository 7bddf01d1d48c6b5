"""Starts a study in the background, and keeps its result and the fields that asked for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from gpsched.dashboard import background
from gpsched.dashboard.jobs import Report
from gpsched.dashboard.messages import bind
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Inputs
from gpsched.i18n import _
from gpsched.search.algorithms import DEFAULT_ALGORITHM
from gpsched.studies import Effort, Study
from gpsched.studies.replay import Replay


@dataclass
class Result:
    study: Study
    inputs: Inputs


@dataclass
class StudiesView:
    # By a widget's key, what was entered.
    entered: dict[str, Any] = field(default_factory=dict)
    # By the name of the study.
    results: dict[str, Result] = field(default_factory=dict)
    replay: Replay | None = None


def remembered(work: Workspace, key: str, default: Any) -> dict[str, Any]:
    """Arguments for a widget whose value outlives a change of study or of page."""
    entered = work.view(StudiesView).entered
    return bind(key, entered.get(key, default), lambda value: entered.update({key: value}))


def seconds_field(work: Workspace, label: str) -> int:
    """The time for each run, by default more for a larger day."""
    farms = len(work.table.farms)
    usual_s = 2 if farms <= 50 else 5 if farms <= 200 else 10
    advice = _("Longer runs find cheaper plans, most of all on large days.")
    return st.number_input(
        label, 1, 3600, help=advice, width=150, **remembered(work, "study-seconds", usual_s)
    )


def run_button(name: str, label: str) -> bool:
    """Whether it was clicked. It is off while the job `name` runs."""
    busy = background.running(name)
    return st.button(label, type="primary", icon=":material/play_arrow:", key="run-study", disabled=busy)


def start(
    work: Workspace,
    name: str,
    run: Callable[[Effort, Report], Study],
    seconds: float,
    seed: int = 1,
    algorithms: Sequence[str] = (DEFAULT_ALGORITHM,),
) -> None:
    """The result is kept under `name`, unless the study was stopped with nothing to show."""
    inputs, results = work.day.inputs, work.view(StudiesView).results

    def study(report: Report, should_stop: Callable[[], bool]) -> Study | None:
        def count(done: int, runs: int) -> None:
            note = _("Runs finished: {done} of {runs}") if done < runs else _("Comparing the plans…")
            report(done / runs, note.format(done=done, runs=runs))

        for algorithm in algorithms:
            background.load_kernels(report, algorithm)
        report(0)
        found = run(Effort(seconds, seed=seed, on_progress=count, should_stop=should_stop), report)
        return found if found.points else None

    background.start(name, study, lambda found: results.update({name: Result(found, inputs)}))
    st.rerun()
