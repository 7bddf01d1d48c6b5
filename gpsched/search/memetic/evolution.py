"""The generations of the memetic algorithm: select, cross, mutate, and choose the survivors."""

from collections.abc import Sequence
from functools import partial
from itertools import count, cycle, islice, pairwise

import numpy as np

from gpsched.search.kernels.problem_data import NONE
from gpsched.search.lns.annealer import Annealer
from gpsched.search.lns.rounds import POLISH_LEVEL, Round, usual_steps
from gpsched.search.lns.schedule import anneal_once, has_regions
from gpsched.search.lns.solution import Solution
from gpsched.search.lns.workers import Cooling, WorkerPool
from gpsched.search.memetic.budget import Budget, share_out, steps_for_generations, whole_waves
from gpsched.search.memetic.crossover import Child, cross
from gpsched.search.memetic.partitioning import recombine
from gpsched.search.memetic.population import Population

# The temperature level from which a child is annealed, in a round's first and last generation.
_FIRST_LEVEL, _LAST_LEVEL = 0.45, 0.3
# A mutation begins its steps at the jobs that the crossover changed, and at this many round one of them.
_MUTATED_NEIGHBOURS = 20


class Evolution:
    def __init__(self, workers: WorkerPool) -> None:
        self._workers, self._run, self._shared = workers, workers.run, workers.shared
        self._random = np.random.default_rng(self._run.seed)
        self._plans: list[Solution] = []
        if generations := self._run.max_generations:
            jobs = len(self._shared.data.jobs)
            steps = steps_for_generations(self._run, jobs, generations)
            self._run.limit_by_default(max(steps, usual_steps(self._run, jobs)))

    def spend(self, stretch: Round) -> None:
        """Found a population, which the last round's plans join, and breed it."""
        budget = share_out(self._run, self._shared, stretch.steps)
        plans = self._founders(budget, stretch) + self._plans
        mutants = max(0, budget.population - len(plans))
        # Making the mutants takes as long as a generation.
        span_share = (1 - budget.founding_share) / max(1, bool(mutants) + budget.generations)
        ends = (stretch.at(min(1.0, budget.founding_share + n * span_share)) for n in count())
        spans = pairwise(ends)
        if mutants:
            copies = (Child(list(plan.routes), np.zeros(0, np.int64)) for plan in cycle(plans))
            coolings = [self._mutation(copy, _FIRST_LEVEL) for copy in islice(copies, mutants)]
            plans += self._anneal(coolings, *next(spans))
        population = Population(plans, budget.population)
        if not self._run.curve:
            self._end_generation(population)
        for number in range(budget.generations):
            if self._workers.spent:
                break
            coolings = self._children(population, budget, number, stretch.steps)
            population.admit(self._anneal(coolings, *next(spans)), (number + 1) / budget.generations)
            if not self._run.stopped:
                self._end_generation(population)
        self._plans = population.plans

    def _founders(self, budget: Budget, stretch: Round) -> list[Solution]:
        until, steps = stretch.at(budget.founding_share), budget.founding_share * stretch.steps
        if budget.founders == 1 or (budget.founders < self._run.workers and has_regions(self._workers)):
            anneal_once(self._workers, stretch._replace(until=until, steps=steps))
            return [self._workers.best]
        coolings = [Cooling.from_routes(stretch.start, 1.0)] * whole_waves(self._run, budget.founders)
        return self._anneal(coolings, stretch.begun, until) or [self._workers.best]

    def _children(self, population: Population, budget: Budget, number: int, steps: float) -> list[Cooling]:
        """One generation's children, still to be annealed. Twice, set partitioning makes one of them."""
        level = _FIRST_LEVEL + number / budget.generations * (_LAST_LEVEL - _FIRST_LEVEL)
        children = (self._child(population) for _child in range(whole_waves(self._run, budget.population)))
        coolings = [self._mutation(child, level) for child in children]
        if self._shared.independent and number in (budget.generations // 3, budget.generations * 5 // 6):
            routes = recombine(self._workers, self._workers.best, steps)
            coolings[0] = Cooling.from_routes(routes, POLISH_LEVEL)
        return coolings

    def _child(self, population: Population) -> Child:
        first, second = population.parents(self._random)
        child = cross(self._shared.data, first, second, self._random)
        self._run.children += len(child.changed_jobs) > 0
        return child

    def _mutation(self, child: Child, level: float) -> Cooling:
        partners, changed = self._shared.data.jobs["partner"], child.changed_jobs
        centre = self._random.choice(changed if len(changed) else len(partners))
        near = np.append(self._shared.near[1, centre, :_MUTATED_NEIGHBOURS], centre)
        near = near[near != NONE]
        jobs = np.setdiff1d(np.concatenate([changed, near, partners[near]]), NONE)
        return Cooling(partial(Annealer.load_around, routes=child.routes, jobs=jobs), level)

    def _anneal(self, coolings: Sequence[Cooling], begun: float, until: float) -> list[Solution]:
        """Run the coolings in waves of one for each worker, between two fractions of the run."""
        wave, plans = self._run.workers, []
        firsts = range(0, len(coolings), wave)
        for first, end in zip(firsts, np.linspace(begun, until, 1 + len(firsts))[1:], strict=True):
            if not self._workers.spent:
                plans += self._workers.anneal(coolings[first : first + wave], end)
        return plans

    def _end_generation(self, population: Population) -> None:
        best = population.plans[0]
        costs = [plan.cost for plan in population.plans if plan.rank[0] == best.rank[0]]
        self._run.end_generation(costs, best.unserved)
