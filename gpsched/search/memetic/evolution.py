"""The generations of the memetic algorithm, and how a round's steps are shared among them."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from gpsched.search.lns.annealer import Annealer
from gpsched.search.lns.rounds import POLISH_LEVEL, Round
from gpsched.search.lns.schedule import anneal_once
from gpsched.search.lns.solution import Solution
from gpsched.search.lns.workers import Cooling, WorkerPool
from gpsched.search.memetic.crossover import cross
from gpsched.search.memetic.partitioning import recombine
from gpsched.search.memetic.population import Population

F = 0.35
FS = 1.25
LEAST = 4
MOST = 24
CS = 50
L0, L1 = 0.5, 0.4
LOCAL = 1
CROSS = 1
TRUNK, BRANCH = 0.0, 1.0
DEBUG = 0


class Evolution:
    def __init__(self, workers: WorkerPool) -> None:
        self._workers, self._run = workers, workers.run
        self._jobs = len(workers.shared.data.jobs)
        self._random = np.random.default_rng(self._run.seed)
        self._population: Population | None = None

    def spend(self, stretch: Round) -> None:
        run, workers, jobs = self._run, self._workers, self._jobs
        founded = 0.0
        if self._population is None:
            size = run.population or int(np.clip(F * stretch.steps / (FS * 200 * jobs), LEAST, MOST))
            start, level = stretch.start, 1.0
            if TRUNK:
                workers.anneal([Cooling.from_routes(start, 1.0, BRANCH)], stretch.at(TRUNK))
                start, level = workers.annealers[0].current(), BRANCH
            founded = TRUNK + F
            coolings = [Cooling.from_routes(start, level)] * size
            self._population = Population(self._anneal(coolings, stretch.at(TRUNK), stretch.at(founded)))
            self._end_generation()
        population = self._population
        size = len(population.plans)
        child_steps = CS * min(jobs, 200)
        count = run.max_generations or max(1, round((1 - founded) * stretch.steps / (size * child_steps)))
        ends = [stretch.at(share) for share in np.linspace(founded, 1, count + 1)]
        for number in range(count):
            if workers.spent:
                break
            level = L0 + (L1 - L0) * number / count
            coolings = [self._child(population, level) for _child in range(size)]
            if workers.shared.independent and number in (count // 3, count * 5 // 6):
                coolings[0] = Cooling.from_routes(
                    recombine(workers, workers.best, stretch.steps), POLISH_LEVEL
                )
            children = self._anneal(coolings, ends[number], ends[number + 1])
            if DEBUG:
                print(number, [round(p.cost) for p in population.plans], [round(p.cost) for p in children])
            population.admit(children, (number + 1) / count)
            self._end_generation()

    def _child(self, population: Population, level: float) -> Cooling:
        first, second = population.parents(self._random)
        child = cross(self._workers.shared.data, first, second if CROSS else first, self._random)
        if not len(child.changed_jobs):
            return Cooling.from_routes(child.routes, level)
        self._run.children += 1
        if not LOCAL:
            return Cooling.from_routes(child.routes, level)
        return Cooling(partial(Annealer.load_around, routes=child.routes, jobs=child.changed_jobs), level)

    def _anneal(self, coolings: Sequence[Cooling], begun: float, until: float) -> list[Solution]:
        count, plans = self._run.workers, []
        waves = math.ceil(len(coolings) / count)
        for wave in range(waves):
            if not self._workers.spent or not plans:
                end = begun + (until - begun) * (wave + 1) / waves
                plans += self._workers.anneal(coolings[wave * count : (wave + 1) * count], end)
        return plans

    def _end_generation(self) -> None:
        assert self._population
        best = self._population.plans[0]
        costs = [plan.cost for plan in self._population.plans if plan.rank[0] == best.rank[0]]
        self._run.end_generation(costs, best.unserved)
