"""How a round's steps are shared between the founders and the generations."""

import math
from typing import NamedTuple

import numpy as np

from gpsched.search.lns.neighbours import SearchData
from gpsched.search.run import Run

_LEAST_POPULATION, _USUAL_POPULATION, _MOST_POPULATION = 4, 8, 24
# A founder's steps, over the cube of the day's jobs: a large day gains more from one long annealing run.
# Where set partitioning applies, more and shorter runs give it more routes to choose from.
_FOUNDER_STEPS, _POOLED_FOUNDER_STEPS, _LEAST_FOUNDER_STEPS = 0.08, 0.02, 1000
_LEAST_FOUNDING_SHARE, _MOST_FOUNDING_SHARE = 0.35, 0.65
# Where one founder needs more than half of the steps, every step still pays in it, so it gets nearly all.
_LONE_FOUNDER_FROM, _LONE_FOUNDER_SHARE = 0.5, 0.88
# No founder is annealed for more than this many times its steps: a long run spends the rest on generations.
_LONGEST_FOUNDER = 2.0
# A child's steps for each job of the day. A child of a large day differs from its parent in one part only.
_CHILD_STEPS_PER_JOB, _LEAST_CHILD_STEPS, _MOST_CHILD_STEPS = 20, 1000, 3000
# With fewer steps than this, the first plan needs them all.
_STEPS_PER_JOB_TO_BREED = 400


class Budget(NamedTuple):
    population: int
    # The plans that are annealed apart from one another. Mutants of them fill the rest of the population.
    founders: int
    founding_share: float
    generations: int


def share_out(run: Run, shared: SearchData, steps: float) -> Budget:
    """The run's own population and generations, where it gives them, and otherwise what suits the steps."""
    jobs = len(shared.data.jobs)
    if steps < _STEPS_PER_JOB_TO_BREED * jobs and not run.max_generations:
        return Budget(1, 1, 1.0, 0)
    founder_steps = (_POOLED_FOUNDER_STEPS if shared.independent else _FOUNDER_STEPS) * jobs**3
    founder_share = max(_LEAST_FOUNDER_STEPS, founder_steps) / max(1.0, steps)
    founding_share = min(max(_LEAST_POPULATION * founder_share, _LEAST_FOUNDING_SHARE), _MOST_FOUNDING_SHARE)
    founders = int(np.clip(round(founding_share / founder_share), 1, run.population or _MOST_POPULATION))
    if founders == 1 and founder_share > _LONE_FOUNDER_FROM:
        founding_share = _LONE_FOUNDER_SHARE
    founding_share = min(founding_share, _LONGEST_FOUNDER * whole_waves(run, founders) * founder_share)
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
    return min(max(_CHILD_STEPS_PER_JOB * jobs, _LEAST_CHILD_STEPS), _MOST_CHILD_STEPS)
