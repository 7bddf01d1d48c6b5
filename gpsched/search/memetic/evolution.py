"""How a run's steps are spent: on founders, then on their children, then on the best plan alone."""

import math
from collections.abc import Sequence

import numpy as np

from gpsched.search.memetic.neighbours import SearchData
from gpsched.search.memetic.population import admit, cross
from gpsched.search.memetic.regions import LEAST_JOBS_A_REGION, anneal_by_region
from gpsched.search.memetic.solution import JobRoute, Solution
from gpsched.search.memetic.workers import Cooling, WorkerPool
from gpsched.search.run import Run

# Only for sharing out a time limit; the annealers themselves go by the clock.
_STEPS_PER_S = 60_000
_LARGEST_POPULATION = 12
_MOST_GENERATIONS = 200
# Shares of the run; the rest polishes the best plan.
_FOUNDING, _BREEDING = 0.5, 0.4
# An annealing run's steps, over the square of the day's jobs: a large day gains more from one long run.
_FOUNDER_STEPS, _CHILD_STEPS = 3.5, 0.15
_CHILD_LEVEL, _POLISH_LEVEL, _PARENT_LEVEL = 0.55, 0.35, 0.15
# With fewer steps a job than this, annealing from the top would not get back to the plan that was given.
_STEPS_A_JOB_TO_RESTART = 1500


def evolve(shared: SearchData, run: Run, start: Sequence[JobRoute]) -> Solution:
    jobs = len(shared.data.jobs)
    steps = min(run.max_iterations or math.inf, (run.seconds or math.inf) * _STEPS_PER_S * run.workers)
    size = run.population or min(_LARGEST_POPULATION, int(_FOUNDING * steps / (_FOUNDER_STEPS * jobs**2)))
    level = 1.0
    if sum(len(route.jobs) for route in start) > jobs / 2:
        level = min(1.0, _POLISH_LEVEL + steps / jobs / _STEPS_A_JOB_TO_RESTART)
    divisible = run.workers > 1 and jobs >= 2 * LEAST_JOBS_A_REGION
    with WorkerPool(shared, run) as workers:
        if divisible and size < run.workers and not run.population:
            anneal_by_region(shared, workers, start, level, steps / jobs)
        elif size < 2:
            workers.anneal([Cooling.from_routes(start, level)] * run.workers, 1.0)
        else:
            members = _found(workers, start, size)
            generations = round(_BREEDING * steps / (_CHILD_STEPS * jobs**2) / run.workers)
            members = _breed(
                shared, workers, members, max(size, run.workers), min(generations, _MOST_GENERATIONS)
            )
            if not workers.spent:
                workers.anneal([Cooling.from_routes(members[0].routes, _POLISH_LEVEL)] * run.workers, 1.0)
        assert workers.best
        return workers.best


def _found(workers: WorkerPool, start: Sequence[JobRoute], size: int) -> list[Solution]:
    members: list[Solution] = []
    width = len(workers.annealers)
    rounds = math.ceil(size / width)
    for number in range(1, rounds + 1):
        if workers.spent:
            break
        for founder in workers.anneal(
            [Cooling.from_routes(start, 1.0, _PARENT_LEVEL)] * width, _FOUNDING * number / rounds
        ):
            members = admit(members, founder, max(size, width))
    return members


def _breed(
    shared: SearchData, workers: WorkerPool, members: list[Solution], size: int, generations: int
) -> list[Solution]:
    random = np.random.default_rng(workers.run.seed)
    for number in range(generations):
        if workers.spent:
            break
        # The weaker plans stop breeding as the run goes on.
        breeders = max(2, math.ceil(size * (1 - number / generations)))
        coolings = []
        for _annealer in workers.annealers:
            mother, father = (members[k % len(members)] for k in random.choice(breeders, 2, replace=False))
            coolings.append(
                Cooling.from_routes(cross(shared, mother, father, random), _CHILD_LEVEL, _PARENT_LEVEL)
            )
        for child in workers.anneal(coolings, _FOUNDING + _BREEDING * (number + 1) / generations):
            members = admit(members, child, size)
    return members
