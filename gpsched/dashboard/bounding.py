"""The Plan page's answer to "how good is this plan?": a lower bound, found in the background."""

import zlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import streamlit as st

from gpsched.dashboard import background, planning
from gpsched.dashboard.jobs import Report
from gpsched.dashboard.messages import callback, guarded
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import Problem
from gpsched.running.day import problem_digest
from gpsched.search.bound import describe_bound, lower_bound, prepare
from gpsched.search.bound.rows import Scope
from gpsched.storage import Planned

JOB, PART = "bound", "lower_bound"
SECONDS = 30


class _Proved(NamedTuple):
    """A bound, and the plans that it is about. It is stored as a part of the day."""

    bound: float
    inputs_digest: str
    unserved: int
    unserved_must_serve: int

    @classmethod
    def of(cls, planned: Planned, bound: float) -> "_Proved":
        scope = Scope.of(planned.plan)
        return cls(bound, _inputs_digest(planned.problem), scope.unserved, scope.unserved_must_serve)

    def covers(self, planned: Planned) -> bool:
        """A bound holds for every later plan of the same inputs that serves as many farms."""
        theirs = _Proved.of(planned, self.bound)
        serves_as_many = (
            theirs.unserved <= self.unserved and theirs.unserved_must_serve <= self.unserved_must_serve
        )
        return serves_as_many and theirs.inputs_digest == self.inputs_digest


def _inputs_digest(problem: Problem) -> str:
    """Distances are rounded, since their last bits differ between Windows and Linux."""
    tables = (table for table in (problem.distances.km, problem.distances.minutes) if table is not None)
    return problem_digest(problem) + "".join(
        f"{zlib.crc32(np.ascontiguousarray(t.round(6)).data):08x}" for t in tables
    )


@st.fragment
@guarded
def bound_line(work: Workspace) -> None:
    """The button with what it found, or its progress. A plan that can have no bound gets neither."""
    background.watch(JOB)
    planned = work.planned
    if JOB in work.jobs or not planned or work.stale or planned.plan.violations or planning.under_way(work):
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
        if (bound := _known_bound(work, planned)) is not None:
            st.markdown(markdown_text(describe_bound(planned.problem, planned.plan, bound)))


def _known_bound(work: Workspace, planned: Planned) -> float | None:
    proved = _Proved(**stored) if (stored := work.part(PART)) else None
    return proved.bound if proved and proved.covers(planned) else None


def _start(work: Workspace, planned: Planned) -> None:
    problem, known = planned.problem, _known_bound(work, planned) or 0.0

    def run(report: Report, should_stop: Callable[[], bool]) -> _Proved | None:
        def on_progress(fraction: float, bound: float) -> None:
            note = _("Checking. So far, no plan can cost less than {bound} yuan.")
            report(fraction, note.format(bound=f"{int(max(known, bound)):,}"))

        prepare(lambda: report(0, _("Compiling the lower bound. This happens once, and takes some seconds.")))
        bound = lower_bound(problem, planned.plan, SECONDS, should_stop, on_progress)
        return None if bound is None else _Proved.of(planned, max(known, bound))

    background.start(JOB, run, lambda proved: work.keep_part(PART, proved._asdict()))
