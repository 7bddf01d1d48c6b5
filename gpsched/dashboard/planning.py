"""The Plan page's searches: the first plan of a day, a replan after tuning, and a search on request."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from gpsched.dashboard import background, search_curve
from gpsched.dashboard.jobs import QUEUE, Report, Stopped
from gpsched.dashboard.messages import callback, tell
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Day, phase
from gpsched.dispatch import Pins, optimise
from gpsched.dispatch.pins import with_pins
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Plan, Problem
from gpsched.search import available_cores
from gpsched.search.algorithms import (
    ALGORITHMS,
    DEFAULT_ALGORITHM,
    GENERAL_ALGORITHMS,
    GENETIC_ALGORITHMS,
    why_refused,
)
from gpsched.service import days, plans

JOB, REMEDIES_JOB = "plan", "remedies"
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

    chosen: Effort | None = None
    # The day that the last search began on.
    began_on: Day | None = None
    # How long the next run of the page waits for that search.
    patience_s: float = 0


def chosen_effort(work: Workspace) -> Effort:
    """What the page's controls are set to."""
    searches = work.view(_Searches)
    if searches.chosen is None:
        # After a reload, the page goes on with the algorithm that made the plan.
        last = work.planned.plan.search if work.planned else None
        algorithm = last.algorithm if last and last.algorithm in ALGORITHMS else DEFAULT_ALGORITHM
        searches.chosen = Effort(algorithm=algorithm)
    return searches.chosen


def choose(work: Workspace, **changes: Any) -> None:
    """Set some fields of the chosen effort."""
    work.view(_Searches).chosen = replace(chosen_effort(work), **changes)


def refusal(work: Workspace) -> str:
    """Why the chosen algorithm cannot plan this day with its pins. Empty if it can."""
    problem = work.problem
    # Pins that contradict each other are for the search to report.
    with suppress(InputError):
        problem = with_pins(problem, work.day.pins.within(problem))
    return why_refused(problem, chosen_effort(work).algorithm)


def _replanning_algorithm(work: Workspace) -> str:
    """The chosen one, unless it cannot plan the day or is the exact model, which is too slow for this."""
    algorithm = chosen_effort(work).algorithm
    return DEFAULT_ALGORITHM if algorithm == "exact" or refusal(work) else algorithm


def can_plan_afresh(work: Workspace) -> bool:
    """The day is neither closed nor under way, so a new plan may replace the whole of its own."""
    return not (work.closed or work.has_begun)


def stopped_by_the_day(work: Workspace) -> bool:
    """Whether no fresh plan may replace the day's own. If so, this says why, and where to go."""
    if can_plan_afresh(work):
        return False
    with st.container(horizontal=True, vertical_alignment="center"):
        if work.closed:
            page, label = "ledger", _("This day is closed. Reopen it in the ledger to change it.")
        else:
            page = "dispatch"
            label = _(
                "The day is under way. Replan it on the Dispatch page, which keeps what has already happened."
            )
        st.page_link(page_path(page), label=label, icon=":material/arrow_forward:")
        if not work.closed and phase.last_report_min(work.day) is None:
            not_begun = callback(lambda: work.do(days.set_time, None))
            st.button(_("No truck has left yet"), key="not-begun", on_click=not_begun)
    return True


def search(work: Workspace, effort: Effort) -> None:
    """Search in the background, round the pins."""
    began_on, began_at, searches = work.stored, work.now, work.view(_Searches)
    plans.check_not_begun(began_on.day, began_at)
    inputs, pins, before = work.day.inputs, work.day.pins, work.planned
    options = vars(effort) | {"seconds": effort.seconds or None}
    if effort.seed is None:
        options["seed"] = before.plan.search.seed + 1 if before and before.plan.search else 1
    start = before.plan if options.pop("go_on") and before else None

    def run(report: Report, should_stop: Callable[[], bool]) -> Plan:
        background.load_kernels(report, effort.algorithm)
        if should_stop():
            raise Stopped
        return optimise(
            inputs.problem,
            start,
            pins=pins,
            on_progress=search_curve.reporter(report, effort.algorithm),
            should_stop=should_stop,
            **options | {"workers": effort.workers or QUEUE.share_of(available_cores())},
        )

    def finish(found: Plan) -> None:
        work.act(plans.keep_searched_plan, began_on, began_at, found, work.now)
        _tell_of_unkept_pins(pins, inputs.problem, found)
        if before and start and before.inputs.same_as(inputs) and not before.plan.violations:
            saved = round(before.plan.cost.total - found.cost.total, 2)
            if saved > 0:
                tell(_("The new plan saves {amount} yuan.").format(amount=f"{saved:,.2f}"))
            elif len(found.unserved) == len(before.plan.unserved):
                tell(_("The search found no cheaper plan."))

    if remedies := work.jobs.pop(REMEDIES_JOB, None):
        remedies.stop()
    background.start(JOB, run, finish)
    searches.began_on = began_on.day
    # Waiting for a short search is quicker than drawing the page once for it and once for its plan.
    patience_s = effort.seconds + 1.5 if 0 < effort.seconds <= 1 else 0
    small = effort == Effort() and len(work.table.farms) <= _SMALL_DAY_FARMS
    searches.patience_s = _SMALL_DAY_WAIT_S if small else patience_s


def _tell_of_unkept_pins(pins: Pins, problem: Problem, plan: Plan) -> None:
    """As where an order or a vehicle type has gone, or a pinned truck has no room."""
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


def tune_rule(work: Workspace, name: str, value: Any) -> None:
    """Change one of the day's rules, and let the plan follow."""
    work.do(plans.tune_rule, name, value)
    follow_change(work)


def follow_change(work: Workspace) -> None:
    """Plan again at once, after the slider or a cost has changed. The two are one step for Undo."""
    if not work.table.farms or (work.planned and not work.stale):
        return
    # A large day needs longer to follow, and shows its progress meanwhile.
    seconds = min(5.0, max(TUNING_SEARCH_S, len(work.table.farms) / 150))
    search(work, Effort(seconds if work.planned else 0, _replanning_algorithm(work)))


def plan_day(work: Workspace) -> None:
    """Search until the search stops by itself, or is stopped."""
    search(work, Effort(algorithm=_replanning_algorithm(work)))


def plan_button(work: Workspace) -> None:
    """On the pages of inputs, once there is something new to plan."""
    is_wanted = work.table.farms and not work.closed and (work.stale or not work.planned)
    if is_wanted and st.button(
        _("Plan this day"), key="plan-this-day", type="primary", icon=":material/arrow_forward:"
    ):
        # The board's replan keeps to the times that people were given.
        if work.has_begun or (work.planned and work.day.is_sent):
            st.switch_page(page_path("dispatch"))
        plan_day(work)
        st.switch_page(page_path("plan"))


def catch_up(work: Workspace) -> None:
    """Start a new day's first search, and take the plan of one that is about to end."""
    searches = work.view(_Searches)
    is_new = work.planned is None and searches.began_on is not work.day and JOB not in work.jobs
    if is_new and work.table.farms and can_plan_afresh(work):
        plan_day(work)
    patience_s, searches.patience_s = searches.patience_s, 0
    background.wait(JOB, patience_s)
