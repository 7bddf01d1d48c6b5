"""A run's limits as rounds: one where a limit is given, and otherwise as many as make progress."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from gpsched.search.lns.solution import JobRoute, Solution
from gpsched.search.lns.workers import Cooling, WorkerPool
from gpsched.search.run import Run

# Temperature levels: one at which a plan keeps its outline, and one at which only details change.
REHEAT_LEVEL, POLISH_LEVEL = 0.55, 0.35
# With no limit given, each worker takes this many steps, and then half as many again for each further round.
_STEPS_PER_JOB, _MOST_STEPS, _FURTHER_ROUNDS = 2500, 1_800_000, 6
# A round makes progress if it serves more, or saves this share. While farms are unserved, it gets more tries.
_LEAST_SAVING, _TRIES_TO_SERVE = 5e-4, 3
# For sharing out a time limit. The rate is measured where there is time for more than one annealing run.
_USUAL_STEPS_PER_S, _MEASURING_SHARE, _STEPS_PER_JOB_TO_MEASURE = 100_000, 0.02, 1000
# With fewer steps a job than this, annealing from the top would not get back to the plan that was given.
_STEPS_PER_JOB_TO_RESTART = 1500


class Round(NamedTuple):
    """A stretch of the run between two fractions of it, with about this many steps over all workers."""

    begun: float
    until: float
    steps: float
    # The plan to go on from, and the hottest level from which there is time to cool it.
    start: Sequence[JobRoute]
    level: float

    def at(self, share: float) -> float:
        """The fraction of the run at which this share of the round is used."""
        return self.begun + share * (self.until - self.begun)


def usual_steps(run: Run, jobs: int) -> int:
    """The steps of the first round, over all workers, when no limit is given."""
    return run.workers * min(_STEPS_PER_JOB * jobs, _MOST_STEPS)


def run_rounds(workers: WorkerPool, start: Sequence[JobRoute], spend: Callable[[Round], None]) -> Solution:
    """The best plan after `spend` has used up each round."""
    run, jobs, ends = workers.run, len(workers.shared.data.jobs), [1.0]
    if run.seconds is None and run.max_iterations is None:
        ends = [(2 + number) / (2 + _FURTHER_ROUNDS) for number in range(1 + _FURTHER_ROUNDS)]
        run.max_iterations = round(usual_steps(run, jobs) / ends[0])
        run.usual_fraction = ends[1]
    steps = min(run.max_iterations or math.inf, (run.seconds or math.inf) * _USUAL_STEPS_PER_S * run.workers)
    begun, level = 0.0, 1.0
    if not run.max_iterations and steps > _STEPS_PER_JOB_TO_MEASURE * jobs:
        workers.anneal([Cooling.from_routes(start, REHEAT_LEVEL)] * run.workers, _MEASURING_SHARE)
        begun, steps = _MEASURING_SHARE, run.iterations / _MEASURING_SHARE
    if sum(len(route.jobs) for route in start) > jobs / 2:
        level = min(1.0, POLISH_LEVEL + ends[0] * steps / jobs / _STEPS_PER_JOB_TO_RESTART)
    spend(Round(begun, ends[0], (ends[0] - begun) * steps, start, level))
    idle_rounds = 0
    for begun, until in pairwise(ends):
        before = workers.best
        if workers.spent or idle_rounds >= (_TRIES_TO_SERVE if before.unserved else 1):
            break
        spend(Round(begun, until, (until - begun) * steps, before.routes, REHEAT_LEVEL))
        progress = workers.best.rank < (before.rank[0], before.cost - _LEAST_SAVING * abs(before.cost))
        idle_rounds = 0 if progress else idle_rounds + 1
    return workers.best
