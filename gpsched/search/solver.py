"""`solve` and `evaluate`: a day in, a checked plan with optimal start times out."""

import logging
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from importlib import import_module
from types import ModuleType

from gpsched.errors import Fault, InputError, choice_among
from gpsched.i18n import _
from gpsched.model import Plan, Problem, Progress, Route, SearchReport, VisitId, price
from gpsched.model.pricing import planning_cost
from gpsched.model.routes import VisitKey
from gpsched.search.algorithms import ALGORITHMS, DEFAULT_ALGORITHM, check_supported
from gpsched.search.bound import BoundError, lower_bound, with_bound
from gpsched.search.fleet import assign_trucks
from gpsched.search.run import Found, Run, check_limits
from gpsched.search.start_times import best_start_times


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _algorithm(name: str) -> ModuleType:
    if name not in ALGORITHMS:
        message = _("There is no algorithm “{name}”.").format(name=name)
        raise InputError(Fault(message, choice_among(ALGORITHMS)))
    return import_module(f"gpsched.search.{name}")


def prepare(algorithm: str = DEFAULT_ALGORITHM, on_compile: Callable[[], None] | None = None) -> None:
    """Load an algorithm's kernels. `on_compile` is called if they must first be compiled."""
    from gpsched.search.kernels.jit import watching_compiles

    with watching_compiles(on_compile):
        _algorithm(algorithm).prepare()


def solve(
    problem: Problem,
    *,
    algorithm: str = DEFAULT_ALGORITHM,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    population: int | None = None,
    generations: int | None = None,
    start: Plan | Iterable[Route] | None = None,
    bound_seconds: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """Plan the day. With no `seconds`, `iterations` or `generations` the search stops by itself.

    `population` and `generations` are for the genetic algorithms.
    `start` is a plan to go on from, even one made for other settings or farms. Once `should_stop`
    returns true, the best plan so far is finished and returned. With `bound_seconds`, a lower bound on
    the cost is then sought for up to that long, and given as `plan.search.bound`. If that fails, the plan
    comes without it, and the logger "gpsched" gets a warning.
    """
    check_limits(seconds=seconds, iterations=iterations, workers=workers, population=population)
    check_limits(generations=generations, bound_seconds=bound_seconds)
    _algorithm(algorithm)
    check_supported(problem, algorithm)
    prepare(algorithm)
    run = Run(
        seed=seed % 2**63,
        seconds=seconds,
        max_iterations=iterations,
        workers=workers or available_cores(),
        population=population,
        start=_still_known(problem, _routes_of(start or ())),
        on_progress=on_progress,
        should_stop=should_stop,
        max_generations=generations,
    )
    found = _algorithm(algorithm).search(problem, run) if problem.table.farms else Found([])
    plan = _finished(problem, found.routes, run.start)
    if broken := [rule for rule in plan.violations if not rule.unavoidable]:
        raise RuntimeError(f"{algorithm} made a plan that breaks a rule: {broken[0]}")
    # No algorithm holds or times every plan exactly, so the start competes as it is.
    if run.start:
        plan = min(plan, _finished(problem, run.start, run.start), key=lambda plan: _rank(problem, plan))
    plan = price(problem, plan.routes) if plan.unserved else plan
    run.report_finished(plan.cost.total, len(plan.unserved))
    report = SearchReport(
        algorithm=algorithm,
        seed=seed,
        seconds=run.elapsed_s,
        iterations=run.iterations,
        history=tuple(run.history),
        stopped=run.stopped,
        proved=found.proved,
        bound=found.bound,
        curve=tuple(run.curve),
        children=run.children,
    )
    plan = replace(plan, search=report)
    if bound_seconds and not report.proved:
        try:
            plan = with_bound(plan, lower_bound(problem, plan, bound_seconds, should_stop or (lambda: False)))
        except BoundError as error:
            logging.getLogger("gpsched").warning("%s", error)
    return plan


def evaluate(problem: Problem, plan: Plan | Iterable[Route], *, retime: bool = False) -> Plan:
    """Price any plan for this day and list the rules that it breaks; `retime` finds its best times first."""
    routes = _routes_of(plan)
    return price(problem, best_start_times(problem, routes) if retime else routes)


def _routes_of(plan: Plan | Iterable[Route]) -> tuple[Route, ...]:
    return plan.routes if isinstance(plan, Plan) else tuple(plan)


def _still_known(problem: Problem, routes: Iterable[Route]) -> tuple[Route, ...]:
    """The routes without the vehicle types, trucks and visits that this day does not have."""
    needed: set[VisitKey] = {
        VisitId(farm.id, service) for farm in problem.table.farms for service in farm.services
    }
    needed |= problem.fixed_starts.keys()
    kept, used = [], Counter[str]()
    for route in routes:
        vehicle_type = problem.vehicle_types.get(route.vehicle_type)
        if vehicle_type and used[vehicle_type.name] != problem.trucks_on_duty(vehicle_type):
            stops = {
                stop.key(vehicle_type.service): replace(stop, held_up_min=0.0, work_min=None, kg=None)
                for stop in route.stops
            }
            if own := tuple(stop for visit, stop in stops.items() if visit in needed):
                kept.append(replace(route, stops=own))
                used[vehicle_type.name] += 1
            needed -= stops.keys()
    return tuple(kept)


def _finished(problem: Problem, routes: Sequence[Route], earlier: Sequence[Route]) -> Plan:
    return price(problem, best_start_times(problem, assign_trucks(problem, routes, earlier)), reasons=False)


def _rank(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """The search's own order of aims. Lower is better."""
    pinned = {visit.farm for visit in problem.commitments.pins if visit not in plan.visits}
    avoidable = any(not rule.unavoidable for rule in plan.violations)
    committed = len(pinned) + sum(rule.rule == "half_served" for rule in plan.violations)
    stranded = sum(rule.rule == "no_road" for rule in plan.violations)
    return avoidable, committed, plan.rank[1], stranded, round(planning_cost(problem, plan.routes), 6)
