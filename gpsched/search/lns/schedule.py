"""How the annealed search alone spends a round: on one long run, or on restarts and then reheats."""

import math

import numpy as np

from gpsched.search.lns.regions import LEAST_JOBS_A_REGION, anneal_by_region
from gpsched.search.lns.rounds import POLISH_LEVEL, REHEAT_LEVEL, Round
from gpsched.search.lns.workers import Cooling, WorkerPool

_MOST_RESTARTS, _MOST_REHEATS = 24, 24
_RESTARTING_SHARE = 0.65
# An annealing run's steps, over the square of the day's jobs: a large day gains more from one long run.
_RESTART_STEPS, _REHEAT_STEPS = 5.0, 1.0


def anneal_round(workers: WorkerPool, stretch: Round) -> None:
    count, squared_jobs = workers.run.workers, len(workers.shared.data.jobs) ** 2
    restarts = min(_MOST_RESTARTS, int(_RESTARTING_SHARE * stretch.steps / (_RESTART_STEPS * squared_jobs)))
    if restarts < 2 or (restarts < count and has_regions(workers)):
        anneal_once(workers, stretch)
        return
    for share in np.linspace(0, _RESTARTING_SHARE, 1 + math.ceil(restarts / count))[1:]:
        if not workers.spent:
            workers.anneal([Cooling.from_routes(stretch.start, 1.0)] * count, stretch.at(share))
    reheats = (1 - _RESTARTING_SHARE) * stretch.steps / (_REHEAT_STEPS * squared_jobs) / count
    for share in np.linspace(_RESTARTING_SHARE, 1, 1 + int(np.clip(reheats, 2, _MOST_REHEATS)))[1:]:
        if not workers.spent:
            level = REHEAT_LEVEL if share < 1 else POLISH_LEVEL
            workers.anneal([Cooling.from_routes(workers.best.routes, level)] * count, stretch.at(share))


def has_regions(workers: WorkerPool) -> bool:
    """Whether the workers can share the day out among them."""
    return workers.run.workers > 1 and len(workers.shared.data.jobs) >= 2 * LEAST_JOBS_A_REGION


def anneal_once(workers: WorkerPool, stretch: Round) -> None:
    """Spend the round on cooling one plan."""
    if has_regions(workers):
        anneal_by_region(workers, stretch)
    else:
        workers.anneal(
            [Cooling.from_routes(stretch.start, stretch.level)] * workers.run.workers, stretch.until
        )
