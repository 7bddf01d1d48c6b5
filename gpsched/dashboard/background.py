"""A tab's background jobs, by name: start one, watch it, and get its result."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from gpsched.dashboard.jobs import QUEUE, Job, Report, Work
from gpsched.dashboard.messages import guarded, plain_errors
from gpsched.dashboard.workspace import workspace
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.search import prepare
from gpsched.search.algorithms import DEFAULT_ALGORITHM

# Drawing progress costs server and browser time, which a crowded server needs for its pages.
_POLL_S, _CROWDED_POLL_S = 0.5, 1.5
_USUAL_COMPILE_S = 30.0


def start(name: str, work: Work, on_done: Callable[[Any], object] | None = None) -> None:
    """Run `work(report, should_stop)` in a thread, in place of any job of this name.

    `work` must use neither `st` nor the workspace. It calls `report(fraction, note, detail)`, and returns
    what it has once `should_stop()`, which is true after Stop and when the tab has been closed.
    `on_done` gets a result other than None, on whichever page is open. A full queue is an `InputError`.
    """
    job, jobs = Job(work, _tab_is_open(), on_done), workspace().jobs
    QUEUE.submit(job)
    if name in jobs:
        jobs[name].stop()
    jobs[name] = job


def running(name: str) -> bool:
    """True from `start` until the job has ended, its wait in the queue included."""
    job = workspace().jobs.get(name)
    return job is not None and not job.done.is_set()


def watch(name: str, draw: Callable[[Any], None] | None = None) -> Any:
    """Show progress and Stop while the job runs. Its result is returned once, and otherwise None.

    `draw` is given the latest `detail` that was reported. An error is shown here.
    """
    result = wait(name, 0)
    if job := workspace().jobs.get(name):
        st.fragment(guarded(_progress), run_every=_CROWDED_POLL_S if QUEUE.crowded else _POLL_S)(
            name, job, draw
        )
    return result


def load_kernels(report: Report, algorithm: str = DEFAULT_ALGORITHM) -> None:
    """For a job to call before it searches, so that a first compile is shown as its progress."""
    note, done = _("Compiling the search. This happens once, and takes under a minute."), threading.Event()

    def show_time_passing() -> None:
        # numba cannot tell how far it is, so the bar slows down and never fills.
        started_s = time.monotonic()
        while not done.wait(_POLL_S):
            report(1 - math.exp((started_s - time.monotonic()) / _USUAL_COMPILE_S), note)

    def on_compile() -> None:
        report(0, note)
        clock.start()

    clock = threading.Thread(target=show_time_passing, daemon=True)
    try:
        prepare(algorithm, on_compile)
    finally:
        done.set()
        if clock.is_alive():
            clock.join()


def wait(name: str, patience_s: float) -> Any:
    """The result of a job that ends this soon. Waiting for it spares drawing the page twice."""
    job = workspace().jobs.get(name)
    return _hand_over(name) if job and job.done.wait(patience_s) else None


def hand_over_finished() -> None:
    """Give each job that has ended to its `on_done`."""
    for name, job in list(workspace().jobs.items()):
        if job.on_done and job.done.is_set():
            _hand_over(name)


def _hand_over(name: str) -> Any:
    job = workspace().jobs.pop(name)
    with plain_errors():
        if job.error:
            raise job.error
        if job.on_done and job.result is not None:
            job.on_done(job.result)
    return job.result


def _progress(name: str, job: Job, draw: Callable[[Any], None] | None) -> None:
    if job.done.is_set():
        st.rerun()
    note = job.note or _("Working…")
    if place := QUEUE.place(job):
        note = _("Other searches are running. Yours is number {place} in the queue.").format(place=place)
    elif job.should_stop():
        note = _("Stopping…")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(job.fraction, markdown_text(note))
        st.button(_("Stop"), key=f"stop-{name}", icon=":material/stop:", on_click=job.stop)
    if draw and job.detail is not None:
        draw(job.detail)


def _tab_is_open() -> Callable[[], bool]:
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    server, session_id = runtime.get_instance(), context.session_id
    return lambda: server.is_active_session(session_id)
