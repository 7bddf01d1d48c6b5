"""How a run's steps are spent: on a population of annealed plans, and then on improving the best of them."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gpsched.search.lns.neighbours import SearchData
from gpsched.search.lns.partitioning import recombine
from gpsched.search.lns.regions import LEAST_JOBS_A_REGION, anneal_by_region
from gpsched.search.lns.solution import JobRoute, Solution
from gpsched.search.lns.workers import Cooling, WorkerPool
from gpsched.search.run import Run

# With no limit given, each worker takes this many steps, and then half as many again for each further round.
_STEPS_PER_JOB, _MOST_STEPS, _FURTHER_ROUNDS = 2500, 1_800_000, 6
# A round makes progress if it serves more, or saves this share. While farms are unserved, it gets more tries.
_LEAST_SAVING, _TRIES_TO_SERVE = 5e-4, 3
# For sharing out a time limit. On a day that is small enough for a population, the rate is measured.
_USUAL_STEPS_PER_S, _MEASURING_SHARE = 100_000, 0.02
_LARGEST_POPULATION, _MOST_REHEATS = 24, 24
# The share of a round that anneals the population.
_FOUNDING_SHARE = 0.65
# An annealing run's steps, over the square of the day's jobs: a large day gains more from one long run.
# Where routes are recombined, more and shorter runs give more of them to choose from.
_FOUNDER_STEPS, _POOLED_FOUNDER_STEPS, _REHEAT_STEPS = 5.0, 2.5, 1.0
_REHEAT_LEVEL, _POLISH_LEVEL = 0.55, 0.35
# With fewer steps a job than this, annealing from the top would not get back to the plan that was given.
_STEPS_A_JOB_TO_RESTART = 1500


def evolve(shared: SearchData, run: Run, start: Sequence[JobRoute]) -> Solution:
    """The best plan within the run's limits. With none, it goes on for as long as it makes progress."""
    jobs, ends = len(shared.data.jobs), [1.0]
    if run.seconds is None and run.max_iterations is None:
        ends = [(2 + number) / (2 + _FURTHER_ROUNDS) for number in range(1 + _FURTHER_ROUNDS)]
        run.max_iterations = round(run.workers * min(_STEPS_PER_JOB * jobs, _MOST_STEPS) / ends[0])
        run.usual_fraction = ends[1]
    steps = min(run.max_iterations or math.inf, (run.seconds or math.inf) * _USUAL_STEPS_PER_S * run.workers)
    with WorkerPool(shared, run) as workers:
        begun, level = 0.0, 1.0
        if not run.max_iterations and _population(shared, steps) > 1:
            workers.anneal([Cooling.from_routes(start, _REHEAT_LEVEL)] * run.workers, _MEASURING_SHARE)
            begun, steps = _MEASURING_SHARE, run.iterations / _MEASURING_SHARE
        if sum(len(route.jobs) for route in start) > jobs / 2:
            level = min(1.0, _POLISH_LEVEL + ends[0] * steps / jobs / _STEPS_A_JOB_TO_RESTART)
        best, idle_rounds = _round(workers, start, level, steps, begun, ends[0]), 0
        for begun, until in pairwise(ends):
            if workers.spent or idle_rounds >= (_TRIES_TO_SERVE if best.unserved else 1):
                break
            before, best = best, _round(workers, best.routes, _REHEAT_LEVEL, steps, begun, until)
            progress = best.rank < (before.rank[0], before.cost - _LEAST_SAVING * abs(before.cost))
            idle_rounds = 0 if progress else idle_rounds + 1
        return best


def _population(shared: SearchData, steps: float) -> int:
    steps_per_square = _POOLED_FOUNDER_STEPS if shared.independent else _FOUNDER_STEPS
    founder_steps = steps_per_square * len(shared.data.jobs) ** 2
    return min(_LARGEST_POPULATION, int(_FOUNDING_SHARE * steps / founder_steps))


def _round(
    workers: WorkerPool, start: Sequence[JobRoute], level: float, run_steps: float, begun: float, until: float
) -> Solution:
    """Spend the run from one fraction to another. With no room for a population, anneal from `level`."""
    run, jobs, steps = workers.run, len(workers.shared.data.jobs), (until - begun) * run_steps
    size = run.population or _population(workers.shared, steps)
    if run.workers > 1 and jobs >= 2 * LEAST_JOBS_A_REGION and size < run.workers and not run.population:
        anneal_by_region(workers, start, level, steps / jobs, begun, until)
    elif size < 2:
        workers.anneal([Cooling.from_routes(start, level)] * run.workers, until)
    else:
        founded = begun + _FOUNDING_SHARE * (until - begun)
        for end in np.linspace(begun, founded, 1 + math.ceil(size / run.workers))[1:]:
            if not workers.spent:
                workers.anneal([Cooling.from_routes(start, 1.0)] * run.workers, end)
        reheats = (1 - _FOUNDING_SHARE) * steps / (_REHEAT_STEPS * jobs**2) / run.workers
        _improve(workers, np.linspace(founded, until, 1 + int(np.clip(reheats, 3, _MOST_REHEATS)))[1:], steps)
    assert workers.best
    return workers.best


def _improve(workers: WorkerPool, ends: np.ndarray, steps: float) -> None:
    """Reheat the best plan again and again. Where routes are independent, twice recombine them instead."""
    for number, end in enumerate(ends):
        if workers.spent or not workers.best:
            break
        routes: Sequence[JobRoute] = workers.best.routes
        level = _REHEAT_LEVEL if end < ends[-1] else _POLISH_LEVEL
        if workers.shared.independent and number in (0, len(ends) * 3 // 4):
            routes, level = recombine(workers, workers.best, steps), _POLISH_LEVEL
        workers.anneal([Cooling.from_routes(routes, level)] * workers.run.workers, end)
