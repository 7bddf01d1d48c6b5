"""A large day on several cores: each worker anneals its own region while the rest stands still."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from gpsched.search.lns.annealer import Annealer
from gpsched.search.lns.neighbours import SearchData
from gpsched.search.lns.rounds import Round
from gpsched.search.lns.solution import JobRoute
from gpsched.search.lns.workers import Cooling, WorkerPool

LEAST_JOBS_A_REGION = 100
# The borders are drawn anew after about this many steps a job.
_STEPS_A_JOB_A_ROUND = 60
# Regions that are joined can clash at their borders, so the run ends on the whole day.
_SHARE_BY_REGION = 0.93


def anneal_by_region(workers: WorkerPool, stretch: Round) -> None:
    """Spend the round on cooling one plan."""
    level, steps_per_job = stretch.level, stretch.steps / len(workers.shared.data.jobs)
    shared, random = workers.shared, np.random.default_rng(workers.run.seed)
    count = min(len(workers.annealers), len(shared.data.jobs) // LEAST_JOBS_A_REGION)
    rounds = int(np.clip(steps_per_job / _STEPS_A_JOB_A_ROUND, 3, 100))
    routes = workers.anneal([Cooling.from_routes(stretch.start, level)], stretch.begun)[0].routes
    marks = np.linspace(0.0, _SHARE_BY_REGION, rounds + 1).tolist()
    for done, share in pairwise(marks):
        if workers.spent:
            break
        regions = _split(shared, routes, count, random)
        begins = [partial(Annealer.load_region, regions=regions, own=own) for own in range(count)]
        coolings = [Cooling(begin, level * (1 - done), level * (1 - share)) for begin in begins]
        workers.anneal(coolings, stretch.at(share))
        routes = _joined([route for annealer in workers.annealers[:count] for route in annealer.current()])
    workers.anneal([Cooling.from_routes(routes, level * (1 - _SHARE_BY_REGION))] * count, stretch.until)


def _split(
    shared: SearchData, routes: Sequence[JobRoute], count: int, random: np.random.Generator
) -> list[list[JobRoute]]:
    """Halve the routes again and again, by which of two random farms each lies nearer to."""
    if count == 1 or not routes:
        return [list(routes)] + [[]] * (count - 1)
    sites = shared.data.jobs["site"]
    one, other = (sites[routes[k].jobs[0]] for k in random.integers(len(routes), size=2))
    lean_km = shared.data.km[one, sites] - shared.data.km[other, sites]
    ordered = sorted(routes, key=lambda route: lean_km[route.jobs[len(route.jobs) // 2]])
    half = count // 2
    cut = len(ordered) * half // count
    return _split(shared, ordered[:cut], half, random) + _split(shared, ordered[cut:], count - half, random)


def _joined(routes: Sequence[JobRoute]) -> tuple[JobRoute, ...]:
    """Two regions may both have taken on the same unserved farm; the first keeps it."""
    seen: set[int] = set()
    joined = []
    for route in routes:
        if (rest := route.without(seen)).jobs:
            joined.append(rest)
            seen.update(rest.jobs)
    return tuple(joined)
