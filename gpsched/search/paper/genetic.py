"""The generations of the hybrid and the standard genetic algorithm."""

import numpy as np

from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Problem
from gpsched.search.kernels.problem_data import Indices, Records
from gpsched.search.paper import steps
from gpsched.search.paper.population import Population, paper_generations, tiny_population
from gpsched.search.paper.state import BEST
from gpsched.search.run import Found, Run

PAPER_POPULATION = 100
# Two generations of this many genes take 320 MB.
_MOST_GENES = 10_000_000
# A child's work grows with the square of the farms. This much is done between looks at the clock.
_WORK_PER_BATCH = 1_000_000


def prepare() -> None:
    population = tiny_population()
    steps.breed(population.layout, population.pool, np.zeros(0, np.int64), 0, True)


def evolve(problem: Problem, run: Run, hybrid: bool) -> Found:
    """An iteration is a generation."""
    size, farms = run.population or PAPER_POPULATION, len(problem.table.farms)
    if size * farms > _MOST_GENES:
        raise InputError(
            _("A population of {size} is too large for this day. The most is {limit}.").format(
                size=size, limit=_MOST_GENES // farms
            )
        )
    if run.max_generations:
        run.max_iterations = min(run.max_generations, run.max_iterations or run.max_generations)
    run.limit_by_default(paper_generations(problem))
    # Children come in pairs; an odd population drops the last.
    brood = size + size % 2
    batch = 2 * max(1, min(_WORK_PER_BATCH // farms**2, 1000) // 2)
    population = Population(problem, 2 * brood, run.seed, run.start)
    population.fill(size, run)
    pool, wheel = population.pool, np.random.default_rng(run.seed)
    old, new = 0, brood
    _end_generation(run, pool.scores[:size])
    while not run.finished():
        parents = old + spin_roulette(pool.scores[old : old + size], brood, wheel)
        for first in range(0, brood, batch):
            if first and run.finished():
                return population.best()
            steps.breed(population.layout, pool, parents[first : first + batch], new + first, hybrid)
            run.children += min(batch, brood - first)
            run.iterations += first + batch >= brood
            population.report(run)
        # The best so far always survives.
        pool.genes[new], pool.scores[new] = pool.genes[BEST], pool.scores[BEST]
        old, new = new, old
        _end_generation(run, pool.scores[old : old + size])
    return population.best()


def _end_generation(run: Run, scores: Records) -> None:
    serving_most = scores[scores["dropped"] == scores["dropped"].min()]
    run.end_generation(serving_most["cost"].tolist(), int(serving_most["unserved"][0]))


def spin_roulette(scores: Records, draws: int, wheel: np.random.Generator) -> Indices:
    """Draw rows in proportion to 1 / cost. Each farm more left unserved counts as the dearest plan's cost."""
    costs = np.maximum(scores["cost"], 1e-9)
    fitness = 1 / (costs + (scores["dropped"] - scores["dropped"].min()) * costs.max())
    return wheel.choice(len(scores), draws, p=fitness / fitness.sum())
