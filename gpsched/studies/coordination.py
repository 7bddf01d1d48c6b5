"""The worth of coordinating: both fleets planned together, against one after the other."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from gpsched.i18n import N_
from gpsched.model import GRADING, PRECOOLING, Commitments, Plan, Problem, Site, TruckState
from gpsched.search import evaluate, solve
from gpsched.studies.sharing import better_of
from gpsched.studies.study import Effort, Point, Study

CURRENT, TOGETHER, IN_TURN = N_("The current plan"), N_("Both fleets together"), N_("Each fleet in turn")


def coordination_study(problem: Problem, effort: Effort, *, current: Plan | None = None) -> Study:
    """Both rivals start from nothing, since the `current` plan has had an effort of its own."""
    together, in_turn = found = effort.run([effort.task(problem), effort.task(problem, solve_in_turn)])
    if together and in_turn:
        together = better_of(problem, together, in_turn)
    plans = {CURRENT: current, TOGETHER: together, IN_TURN: in_turn}
    points = tuple(
        Point(problem, plan, name=name) for name, plan in plans.items() if plan and not plan.violations
    )
    return Study("coordination", problem, points if any(found) else (), found.count(None))


def cost_without_trucks(study: Study) -> float:
    """Grading by hand and a cold store, for the farms that the coordinated plan serves or leaves to them."""
    point = next((point for point in study.points if point.name == TOGETHER), study.points[0])
    problem, plan = point.problem, point.plan
    farms = {outcome.farm.id for outcome in plan.outcomes} | {left.farm for left in plan.fallback}
    # A farm's own price counts only where a plan may choose it.
    return sum(
        problem.fallback_cost(farm, farm.services)
        if problem.may_fall_back(farm)
        else sum(problem.settings.baseline.per_kg(service) * farm.kg(service) for service in farm.services)
        for farm in problem.table.farms
        if farm.id in farms
    )


def solve_in_turn(
    problem: Problem,
    *,
    seconds: float | None,
    iterations: int | None,
    seed: int,
    workers: int,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The graders, then the pre-coolers against their times, then the best times for all those routes.

    The two searches share the limits by their numbers of visits.
    """
    search = partial(solve, seed=seed, workers=workers, should_stop=should_stop)

    def limits(share: float) -> dict:
        return {
            "seconds": seconds and seconds * share,
            "iterations": iterations and max(1, round(iterations * share)),
        }

    visits = [service for farm in problem.table.farms for service in farm.services]
    share = visits.count(GRADING) / max(1, len(visits))
    if share in (0, 1):
        return search(problem, **limits(1))
    graded = search(_grading_alone(problem), **limits(share))
    settled = Commitments(trucks={r.vehicle: TruckState(r.stops, closed=True) for r in graded.routes})
    found = search(replace(problem, commitments=settled), **limits(1 - share))
    timings = (evaluate(problem, found, retime=retime) for retime in (False, True))
    plan = replace(min(timings, key=lambda plan: plan.rank), search=found.search)
    # Where no pre-cooler can follow in time, the routes are mended rather than the farm given up.
    return search(problem, start=plan, iterations=1) if plan.violations else plan


def _grading_alone(problem: Problem) -> Problem:
    hopeless = {left.farm for left in evaluate(problem, []).unserved if left.cause != "left_out"}
    sites = tuple(
        replace(site, grading_kg=0.0, precooling_kg=0.0) if site.id in hopeless else _to_grade(problem, site)
        for site in problem.table.sites
    )
    return replace(problem, table=replace(problem.table, sites=sites))


def last_precooling_min(problem: Problem, farm: Site) -> float:
    """The last start that leaves some pre-cooler the time to finish and get home."""
    return max(
        problem.depot(cooler).window_end_min
        - problem.leg(cooler, farm, problem.depot(cooler))[1]
        - cooler.work_min(farm.precooling_kg)
        for cooler in problem.fleet(PRECOOLING)
    )


def _to_grade(problem: Problem, farm: Site) -> Site:
    """The order as a careful planner of graders sees it: with time left for some pre-cooler to follow."""
    if len(farm.services) < 2 or not problem.fleet(PRECOOLING):
        return replace(farm, precooling_kg=0.0)
    rules, coolers = problem.settings.rules, problem.fleet(PRECOOLING)
    graded_by_min = last_precooling_min(problem, farm)
    if graded_by_min <= farm.ready_min and problem.may_fall_back(farm):
        # No pre-cooler can follow, and the cold store has no deadline.
        return replace(farm, precooling_kg=0.0)
    due_min = farm.window_end_min
    if problem.crop(farm).loss_per_kg and not rules.strict_windows:
        work_min = min(grader.work_min(farm.grading_kg) for grader in problem.fleet(GRADING))
        if rules.delay_until == "end":
            work_min += min(cooler.work_min(farm.precooling_kg) for cooler in coolers)
        due_min = min(due_min, max(farm.ready_min, problem.best_until_min(farm) - work_min))
    if farm.picked_at_min is None and rules.freshness_from == "window_end":
        # Its deadline follows its window, so only lateness can keep the grading early enough.
        work_min = min(grader.work_min(farm.grading_kg) for grader in problem.fleet(GRADING))
        due_min = max(farm.ready_min, min(due_min, graded_by_min - work_min))
        return replace(
            farm, precooling_kg=0.0, window_end_min=farm.window_end_min if rules.strict_windows else due_min
        )
    return replace(
        farm,
        precooling_kg=0.0,
        window_start_min=farm.ready_min,
        window_end_min=due_min,
        # Grading must end a set time after picking, so an earlier picking is an earlier deadline.
        picked_at_min=min(farm.picked_min, graded_by_min - problem.crop(farm).best_within_min),
    )
