"""The Plan page's searches: the first plan of a day, the gap slider, and a search on request."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from gpsched.dashboard import background, widgets
from gpsched.dashboard.jobs import QUEUE, Report, Stopped
from gpsched.dashboard.messages import bind, bind_gently, callback, plain_errors, tell
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.workspace import Workspace
from gpsched.dispatch import Pins, optimise
from gpsched.figures import convergence_chart
from gpsched.i18n import _
from gpsched.model import SPECS, Progress
from gpsched.search import available_cores
from gpsched.search.algorithms import ALGORITHMS, DEFAULT_ALGORITHM, check_supported
from gpsched.storage import Day, Planned

JOB, REMEDIES_JOB = "plan", "remedies"
_UNDO = "plan_undo"
SLIDER_SEARCH_S = 0.6
_SEARCH_TIMES_S = (0, 2, 5, 10, 30, 60, 300)
# A day of up to this many farms is usually planned within the wait, with no need to show progress.
_SMALL_DAY_FARMS, _SMALL_DAY_WAIT_S = 30, 2.5


@dataclass(frozen=True)
class Effort:
    """How to search. All but `go_on` are arguments of `solve`."""

    # 0 lets the search stop by itself.
    seconds: float = 0
    algorithm: str = DEFAULT_ALGORITHM
    # None is another for each search.
    seed: int | None = None
    iterations: int | None = None
    population: int | None = None
    workers: int | None = None
    go_on: bool = True


def under_way(work: Workspace) -> bool:
    """The time or events have been noted, or trucks are out, and only the Dispatch page respects those."""
    noted = "now_min" in work.dispatch or bool(work.dispatch.get("events"))
    return noted or work.status.begun


def stopped_by_the_day(work: Workspace) -> bool:
    """Whether the day is under way, so that no fresh plan may replace its own. If so, this says so."""
    if stopped := under_way(work):
        label = _(
            "The day is under way. Replan it on the Dispatch page, which keeps what has already happened."
        )
        st.page_link(page_path("dispatch"), label=label, icon=":material/arrow_forward:")
    return stopped


def search(work: Workspace, effort: Effort, undo_to: Day | None = None) -> None:
    """Search in the background, round the pins. Undo then goes back to `undo_to`, or to the day as it is."""
    day = work.day
    inputs, pins = work.day.inputs, work.pins
    before, options = work.planned, vars(effort) | {"seconds": effort.seconds or None}
    if effort.seed is None:
        options["seed"] = before.plan.search.seed + 1 if before and before.plan.search else 1
    check_supported(inputs.problem, effort.algorithm)
    start = before.plan if options.pop("go_on") and before else None

    def run(report: Report, should_stop: Callable[[], bool]) -> Planned:
        background.load_kernels(report, effort.algorithm)
        if should_stop():
            raise Stopped
        plan = optimise(
            inputs.problem,
            start,
            pins=pins,
            on_progress=_reporter(report),
            should_stop=should_stop,
            **options | {"workers": effort.workers or QUEUE.share_of(available_cores())},
        )
        return Planned(inputs, plan)

    def finish(found: Planned) -> None:
        if work.planned is not before:
            tell(_("The plan was changed while the search ran, so the search's own plan was not used."))
            return
        undisturbed = (work.day.inputs, work.dispatch) == (day.inputs, day.dispatch)
        work.keep_plan(found)
        if before and undisturbed:
            offer_undo(work, undo_to or day)
        _tell_of_unkept_pins(pins, found)
        if before and start and before.inputs.same_as(inputs) and not before.plan.violations:
            saved = round(before.plan.cost.total - found.plan.cost.total, 2)
            if saved > 0:
                tell(_("The new plan saves {amount} yuan.").format(amount=f"{saved:,.2f}"))
            elif len(found.plan.unserved) == len(before.plan.unserved):
                tell(_("The search found no cheaper plan."))

    if remedies := work.jobs.pop(REMEDIES_JOB, None):
        remedies.stop()
    background.start(JOB, run, finish)
    # Waiting for a short search is quicker than drawing the page once for it and once for its plan.
    patience_s = effort.seconds + 1.5 if 0 < effort.seconds <= 1 else 0
    small = effort == Effort() and len(work.table.farms) <= _SMALL_DAY_FARMS
    work.memory["plan-patience"] = _SMALL_DAY_WAIT_S if small else patience_s


def offer_undo(work: Workspace, earlier: Day) -> None:
    """Let the page's Undo go back to `earlier`, also after a reload, until the day changes again."""
    work.keep_part(_UNDO, {"key": work.keep_checkpoint(earlier), "leaves": _state(work)})


def _state(work: Workspace) -> str:
    return work.digest + json.dumps(work.dispatch, sort_keys=True)


def _can_undo(work: Workspace) -> bool:
    step = work.part(_UNDO)
    return bool(step) and not work.stale and step["leaves"] == _state(work)


def _undo(work: Workspace) -> None:
    if _can_undo(work):
        earlier = work.checkpoint(work.part(_UNDO)["key"], _UNDO)
        work.restore(replace(earlier, parts=work.day.parts).with_part(_UNDO, None))


def _tell_of_unkept_pins(pins: Pins, found: Planned) -> None:
    """As where an order or a vehicle type has gone, or a pinned truck has no room."""
    problem, plan = found.problem, found.plan
    pinned = [(visit.farm, truck) for visit, truck in pins.visits.items()]
    pinned += [(farm, truck) for truck, farms in pins.routes.items() for farm in farms]
    made = {(visit.farm.id, visit.vehicle) for visit in plan.visits.values()}
    names = [
        f"{problem.site(farm).label} ({problem.vehicle(*truck).label})"
        for farm, truck in dict.fromkeys(pinned)
        if (farm, truck) not in made and farm in problem.table.index
    ]
    if names:
        tell(_("The new plan could not keep these pins: {names}.").format(names=_(", ").join(names)))


def harder(work: Workspace, effort: Effort) -> Effort:
    """Where the time is left automatic, a search for a better plan takes twice as long as the last."""
    last = work.planned.plan.search if work.planned and not work.stale else None
    if not last or effort.seconds or effort.iterations or effort.algorithm != DEFAULT_ALGORITHM:
        return effort
    least_s = max(2.0, len(work.table.farms) / 25)
    return replace(effort, seconds=min(max(least_s, 2 * last.seconds), _SEARCH_TIMES_S[-1]))


def search_with_rules(work: Workspace, effort: Effort | None = None, **rules: Any) -> None:
    """Change some rules and plan again, as one step for Undo. A trial on a sample stays in the sample."""
    earlier = work.day
    work.change(settings=work.problem.with_rules(**rules).settings, this_day_only=work.is_sample)
    search(work, effort if effort and work.planned else Effort(), earlier)


def _reporter(report: Report) -> Callable[[Progress], None]:
    improvements: list[Progress] = []

    def on_progress(at: Progress) -> None:
        if not improvements or (at.unserved, at.cost) < (improvements[-1].unserved, improvements[-1].cost):
            improvements.append(at)
        note = _("Searching. The best plan so far costs {cost} yuan.").format(cost=f"{at.cost:,.2f}")
        report(at.fraction, note, (*improvements, at))

    return on_progress


def plan_day(work: Workspace) -> None:
    """Search until the search stops by itself, or is stopped."""
    search(work, Effort())


def plan_button(work: Workspace) -> None:
    """On the pages of inputs, once there is something new to plan."""
    if (work.stale or not work.planned) and st.button(
        _("Plan this day"), key="plan-this-day", type="primary", icon=":material/arrow_forward:"
    ):
        if under_way(work):
            st.switch_page(page_path("dispatch"))
        plan_day(work)
        st.switch_page(page_path("plan"))


def catch_up(work: Workspace) -> None:
    """Start a new day's first search, and take the plan of one that is about to end."""
    if work.planned is None and "plan-patience" not in work.memory:
        plan_day(work)
    patience_s, work.memory["plan-patience"] = work.memory.get("plan-patience", 0), 0
    background.wait(JOB, patience_s)


def progress() -> None:
    """The running search's bar, Stop and curve."""

    def draw(history: Sequence[Progress]) -> None:
        widgets.chart(convergence_chart({_("Best cost (yuan)"): history}), key="convergence")

    if background.watch(JOB, draw):
        st.rerun()


def controls(work: Workspace) -> None:
    """The gap slider, the search button with its options, and Undo."""
    if stopped_by_the_day(work):
        return
    effort: Effort = work.memory.get("plan-effort", Effort())

    def setting(name: str) -> dict[str, Any]:
        def keep(value: Any) -> None:
            work.memory["plan-effort"] = replace(work.memory.get("plan-effort", effort), **{name: value})

        return bind(f"effort-{name}", getattr(effort, name), keep)

    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        _gap_slider(work)
        with st.container(horizontal=True, vertical_alignment="bottom", width="content"):
            times = {seconds: _time_label(seconds) for seconds in _SEARCH_TIMES_S}
            st.selectbox(
                _("Search time"), times, format_func=times.__getitem__, width=130, **setting("seconds")
            )
            st.button(
                _("Search for a better plan") if work.planned else _("Make a plan"),
                key="search",
                icon=":material/play_arrow:",
                on_click=callback(lambda: search(work, harder(work, work.memory.get("plan-effort", effort)))),
                disabled=background.running(JOB),
            )
            with st.popover(_("Advanced")):
                _advanced(work, effort, setting)
            _undo_button(work)


def _undo_button(work: Workspace) -> None:
    st.button(
        _("Undo"),
        key="undo-search",
        icon=":material/undo:",
        disabled=not _can_undo(work) or background.running(JOB),
        on_click=callback(lambda: _undo(work)),
    )


def _time_label(seconds: int) -> str:
    return _("{seconds} s").format(seconds=seconds) if seconds else _("Automatic")


def _gap_slider(work: Workspace) -> None:
    spec, gap_min = SPECS["rules"]["max_gap_min"], float(work.settings.rules.max_gap_min)

    def replan(minutes: float) -> None:
        # A large day needs longer to follow the new gap, and shows its progress meanwhile.
        seconds = min(5.0, max(SLIDER_SEARCH_S, len(work.table.farms) / 150))
        search_with_rules(work, Effort(seconds=seconds), max_gap_min=minutes)

    label = _("Longest allowed gap between grading and pre-cooling (min)")
    options = bind_gently("gap", gap_min, replan)
    st.slider(label, 0.0, max(240.0, gap_min), step=5.0, format="%g", help=_(spec.help), **options)


def _advanced(work: Workspace, effort: Effort, setting: Callable[[str], dict[str, Any]]) -> None:
    names = {name: _(label) for name, label in ALGORITHMS.items()}
    st.selectbox(_("Algorithm"), names, format_func=names.__getitem__, width=340, **setting("algorithm"))
    with st.container(width=340), plain_errors():
        check_supported(work.problem, effort.algorithm)
    st.toggle(_("Go on from the current plan"), **setting("go_on"))
    left, right = st.columns(2, width=340)
    left.number_input(_("Random seed"), 0, 10**9, None, placeholder=_("Automatic"), **setting("seed"))
    for column, name, label, most in (
        (right, "iterations", _("Generations or steps"), 10**9),
        (left, "population", _("Population size"), 1000),
        (right, "workers", _("Cores"), available_cores()),
    ):
        column.number_input(label, 1, most, None, placeholder=_("Automatic"), **setting(name))
