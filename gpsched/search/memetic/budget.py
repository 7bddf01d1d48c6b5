"""How a round's steps are shared between the founders and the generations."""

import math
from typing import NamedTuple

import numpy as np

from gpsched.search.run import Run

_LEAST_POPULATION, _MOST_POPULATION = 4, 24
# A founder's steps, over the square of the day's jobs: a large day gains more from one long annealing run.
_FOUNDER_STEPS = 2.0
_LONGEST_FOUNDER = 2.0
_LEAST_FOUNDING_SHARE, _MOST_FOUNDING_SHARE = 0.35, 0.75
# A child's steps for each job of the day. A child of a large day differs from its parent in one part only.
_CHILD_STEPS_PER_JOB, _LEAST_CHILD_JOBS, _MOST_CHILD_JOBS = 20, 50, 150
# With fewer steps than this, the first plan needs them all.
_STEPS_PER_JOB_TO_BREED = 400
_USUAL_POPULATION = 8


class Budget(NamedTuple):
    population: int
    # The plans that are annealed apart from one another. Mutants of them fill the rest of the population.
    founders: int
    founding_share: float
    generations: int


def share_out(run: Run, jobs: int, steps: float) -> Budget:
    """The run's own population and generations, where it gives them, and otherwise what suits the steps."""
    if steps < _STEPS_PER_JOB_TO_BREED * jobs and not run.max_generations:
        return Budget(1, 1, 1.0, 0)
    founder_share = _FOUNDER_STEPS * jobs**2 / max(1.0, steps)
    founding_share = float(
        np.clip(_LEAST_POPULATION * founder_share, _LEAST_FOUNDING_SHARE, _MOST_FOUNDING_SHARE)
    )
    founders = int(np.clip(founding_share / founder_share + 1e-9, 1, run.population or _MOST_POPULATION))
    # A long run spends its surplus on generations.
    founding_share = min(founding_share, _LONGEST_FOUNDER * founders * founder_share)
    population = run.population or whole_waves(run, max(founders, _LEAST_POPULATION))
    generation_steps = whole_waves(run, population) * _child_steps(jobs)
    generations = run.max_generations or max(1, round((1 - founding_share) * steps / generation_steps))
    return Budget(population, founders, founding_share, generations)


def steps_for_generations(run: Run, jobs: int, generations: int) -> int:
    """Enough steps for so many generations of full-length children."""
    children = generations * whole_waves(run, run.population or _USUAL_POPULATION)
    return round(children * _child_steps(jobs) / (1 - _LEAST_FOUNDING_SHARE))


def whole_waves(run: Run, plans: int) -> int:
    """Rounded up so that no worker stands idle."""
    return run.workers * math.ceil(plans / run.workers)


def _child_steps(jobs: int) -> int:
    return _CHILD_STEPS_PER_JOB * min(max(jobs, _LEAST_CHILD_JOBS), _MOST_CHILD_JOBS)
