"""The Plan page's searches: the first plan of a day, a replan after tuning, and a search on request."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from gpsched.dashboard import background, search_curve
from gpsched.dashboard.jobs import QUEUE, Report, Stopped
from gpsched.dashboard.messages import tell
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.workspace import Workspace
from gpsched.dispatch import Pins, optimise
from gpsched.dispatch.pins import with_pins
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Settings
from gpsched.search import available_cores
from gpsched.search.algorithms import (
    ALGORITHMS,
    DEFAULT_ALGORITHM,
    GENERAL_ALGORITHMS,
    GENETIC_ALGORITHMS,
    check_supported,
)
from gpsched.storage import Day, Planned

JOB, REMEDIES_JOB = "plan", "remedies"
_UNDO, _SEARCHES = "plan_undo", "plan-searches"
TUNING_SEARCH_S = 0.6
SEARCH_TIMES_S = (0, 2, 5, 10, 30, 60, 300)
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
    generations: int | None = None
    workers: int | None = None
    go_on: bool = True

    def as_shown(self) -> "Effort":
        """Without what was typed for another kind of algorithm, whose fields are now hidden."""
        if self.algorithm in GENETIC_ALGORITHMS:
            return replace(self, iterations=None)
        return replace(self, population=None, generations=None)


@dataclass
class _Searches:
    """What a tab remembers of its searches on one day."""

    chosen: Effort
    # The day that the last search began on, and the one that its Undo leads to.
    began_on: Day | None = None
    undo_to: Day | None = None
    # How long the next run of the page waits for that search.
    patience_s: float = 0


def _searches(work: Workspace) -> _Searches:
    if _SEARCHES not in work.memory:
        # After a reload, the page goes on with the algorithm that made the plan.
        last = work.planned.plan.search if work.planned else None
        algorithm = last.algorithm if last and last.algorithm in ALGORITHMS else DEFAULT_ALGORITHM
        work.memory[_SEARCHES] = _Searches(Effort(algorithm=algorithm))
    return work.memory[_SEARCHES]


def chosen_effort(work: Workspace) -> Effort:
    """What the page's controls are set to."""
    return _searches(work).chosen


def choose(work: Workspace, **changes: Any) -> None:
    """Set some fields of the chosen effort."""
    _searches(work).chosen = replace(chosen_effort(work), **changes)


def refusal(work: Workspace) -> str:
    """Why the chosen algorithm cannot plan this day with its pins. Empty if it can."""
    problem = work.problem
    # Pins that contradict each other are for the search to report.
    with suppress(InputError):
        problem = with_pins(problem, work.pins.within(problem))
    try:
        check_supported(problem, chosen_effort(work).algorithm)
    except InputError as error:
        return " ".join(fault.message for fault in error.faults)
    return ""


def _replanning_algorithm(work: Workspace) -> str:
    """The chosen one, unless it cannot plan the day or is the exact model, which is too slow for this."""
    algorithm = chosen_effort(work).algorithm
    return DEFAULT_ALGORITHM if algorithm == "exact" or refusal(work) else algorithm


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
    day, searches = work.day, _searches(work)
    inputs, pins = work.day.inputs, work.pins
    before, options = work.planned, vars(effort) | {"seconds": effort.seconds or None}
    if effort.seed is None:
        options["seed"] = before.plan.search.seed + 1 if before and before.plan.search else 1
    start = before.plan if options.pop("go_on") and before else None

    def run(report: Report, should_stop: Callable[[], bool]) -> Planned:
        background.load_kernels(report, effort.algorithm)
        if should_stop():
            raise Stopped
        plan = optimise(
            inputs.problem,
            start,
            pins=pins,
            on_progress=search_curve.reporter(report, effort.algorithm),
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
    searches.began_on, searches.undo_to = day, undo_to
    # Waiting for a short search is quicker than drawing the page once for it and once for its plan.
    patience_s = effort.seconds + 1.5 if 0 < effort.seconds <= 1 else 0
    small = effort == Effort() and len(work.table.farms) <= _SMALL_DAY_FARMS
    searches.patience_s = _SMALL_DAY_WAIT_S if small else patience_s


def offer_undo(work: Workspace, earlier: Day) -> None:
    """Let the page's Undo go back to `earlier`, also after a reload, until the day changes again."""
    work.keep_part(_UNDO, {"key": work.keep_checkpoint(earlier), "leaves": _state(work)})


def _state(work: Workspace) -> str:
    return work.digest + json.dumps(work.dispatch, sort_keys=True)


def can_undo(work: Workspace) -> bool:
    """The day is still as the last search or remedy left it."""
    step = work.part(_UNDO)
    return bool(step) and not work.stale and step["leaves"] == _state(work)


def undo(work: Workspace) -> None:
    """Go back to the plan and the settings from before the last search or remedy."""
    if can_undo(work):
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


def search_as_chosen(work: Workspace) -> None:
    """Search as the page's controls say."""
    search(work, _harder(work, chosen_effort(work).as_shown()))


def search_with_default(work: Workspace) -> None:
    """In place of an algorithm that cannot plan the day. Sizes that were meant for that one are dropped."""
    choose(work, algorithm=DEFAULT_ALGORITHM, iterations=None, population=None, generations=None)
    search_as_chosen(work)


def _harder(work: Workspace, effort: Effort) -> Effort:
    """Where the time is left automatic, a search for a better plan takes twice as long as the last."""
    last = work.planned.plan.search if work.planned and not work.stale else None
    is_limited = effort.seconds or effort.iterations or effort.generations
    if not last or is_limited or effort.algorithm not in GENERAL_ALGORITHMS:
        return effort
    least_s = max(2.0, len(work.table.farms) / 25)
    return replace(effort, seconds=min(max(least_s, 2 * last.seconds), SEARCH_TIMES_S[-1]))


def tune(work: Workspace, settings: Settings) -> None:
    """`replan_with` for the slider and the costs, whose plan must follow at once."""
    # A large day needs longer to follow, and shows its progress meanwhile.
    replan_with(work, settings, seconds=min(5.0, max(TUNING_SEARCH_S, len(work.table.farms) / 150)))


def replan_with(work: Workspace, settings: Settings, seconds: float = 0) -> None:
    """Change the settings and plan again, as one step for Undo. A trial on a sample stays in the sample."""
    if settings == work.settings:
        return
    searches, earlier = _searches(work), work.day
    if searches.began_on is earlier and searches.undo_to:
        # The last change has no plan yet, so there is nothing between the two to go back to.
        earlier = searches.undo_to
    work.change(settings=settings, this_day_only=work.is_sample)
    search(work, Effort(seconds if work.planned else 0, _replanning_algorithm(work)), earlier)


def plan_day(work: Workspace) -> None:
    """Search until the search stops by itself, or is stopped."""
    search(work, Effort(algorithm=_replanning_algorithm(work)))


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
    searches = _searches(work)
    if work.planned is None and searches.began_on is None:
        plan_day(work)
    patience_s, searches.patience_s = searches.patience_s, 0
    background.wait(JOB, patience_s)
