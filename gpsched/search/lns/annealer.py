"""One worker's plan in the making, and the kernels that change it."""

from collections.abc import Iterable, Sequence

import numpy as np

from gpsched.search.kernels.problem_data import NONE, Indices
from gpsched.search.kernels.rng import new_rng
from gpsched.search.lns.kernels import anneal, state
from gpsched.search.lns.memory import clear, new_state
from gpsched.search.lns.neighbours import SearchData
from gpsched.search.lns.penalties import guide
from gpsched.search.lns.route_pool import RoutePool
from gpsched.search.lns.solution import JobRoute, Solution, linked_routes
from gpsched.search.lns.temperatures import Temperatures

# Where trucks cost nothing, the guiding penalties take one to be worth this many legs.
_LEAST_TRUCK_LEGS = 10.0
_FIRST_PLAN_OPTIMISM = 10.0
# Routes that are hotter than this are seldom worth recombining.
_POOLING_LEVEL = 0.6


class Annealer:
    def __init__(self, shared: SearchData, *seeds: int) -> None:
        self.steps = 0
        # The unserved farms and the cost of the best plan so far, for another thread to read.
        self.best_so_far: tuple[int, float] | None = None
        self.state = new_state(shared, new_rng(*seeds))
        self._shared, self._jobs = shared, shared.data.jobs
        self._random = np.random.default_rng(seeds)
        self._best = np.zeros(len(self._jobs), state.BEST)
        self._seeds = np.arange(len(self._jobs))
        self.pool = RoutePool(len(self._jobs), len(shared.data.vehicle_types))
        self._temperatures = Temperatures(shared)

    def load(self, routes: Sequence[JobRoute]) -> None:
        """Start afresh from these routes, as far as they keep the rules, and add the farms that they lack."""
        self._seeds = np.arange(len(self._jobs))
        self.load_only(routes)
        missing = self._random.permutation(np.flatnonzero(~self._placed()))
        weightiest_first = np.argsort(
            -np.ceil(np.log10(0.5 + self._jobs["drop_weight"][missing])), kind="stable"
        )
        # No single farm pays for a truck, so a first plan takes on whatever fits.
        self.state.totals["optimism"] = 1.0 if self._placed().any() else _FIRST_PLAN_OPTIMISM
        anneal.anneal(self.state, self._best, self._shared.near, missing[weightiest_first], 0, 0.0)
        while half := self._half_served():
            self.load_only(route.without(half) for route in self.current())
        self._keep_as_best()

    def load_around(self, routes: Sequence[JobRoute], jobs: Indices) -> None:
        """Load the routes, and begin each step at one of these jobs or at an unserved one."""
        self.load(routes)
        unserved = np.flatnonzero(~self._placed() & (self._jobs["drop_weight"] > 0))
        self._seeds = np.union1d(jobs, unserved)

    def load_only(self, routes: Iterable[JobRoute]) -> None:
        """Start afresh from these routes, as far as they keep the rules."""
        used = (route for route in routes if route.jobs)
        rows = [
            (job, r, route.type, marks)
            for r, route in enumerate(used)
            for job, marks in zip(*route[1:], strict=True)
        ]
        clear(self.state, self._shared)
        anneal.load_routes(self.state, self._best, np.array(rows, np.int64).reshape(-1, 4))

    def load_region(self, regions: Sequence[Sequence[JobRoute]], own: int) -> None:
        """Load every region, and leave one of them free to change, with its share of the spare trucks."""
        self.load([route for region in regions for route in region])
        s = self.state
        foreign = [
            job for k, region in enumerate(regions) if k != own for route in region for job in route.jobs
        ]
        frozen = np.setdiff1d(s.visits["route"][foreign], NONE)
        s.routes["frozen"][frozen] = True
        self._seeds = np.flatnonzero(~np.isin(s.visits["route"], frozen))
        s.vehicle_types["count"] = s.used + (s.vehicle_types["count"] - s.used + own) // len(regions)

    def anneal(self, steps: int, level: float) -> None:
        seeds = guide(self.state, level, _LEAST_TRUCK_LEGS * self._shared.leg_cost, self._seeds)
        temperature = self._temperatures.at(level)
        # A hot route costs about the temperature too much a visit, which would send all to the fallback.
        self.state.absence_cost[self._jobs["drop_weight"] == 0] = temperature - self._temperatures.at(0.0)
        if len(seeds):
            anneal.anneal(self.state, self._best, self._shared.near, seeds, steps, temperature)
        if level < _POOLING_LEVEL and self._shared.independent:
            self.pool.add_current(self.state)
        self.steps += steps
        self._publish()

    def solution(self) -> Solution:
        """The best plan since `load`."""
        assert self.best_so_far
        best, (unserved, cost) = self._best, self.best_so_far
        routes = linked_routes(best["route"], best["next"], best["type"], best["marks"])
        start_min, types = best["start_min"].copy(), self._shared.data.vehicle_types[best["type"]]
        end_min = start_min + types["setup_min"] + self._jobs["kg"] * types["minutes_per_kg"]
        return Solution(routes, start_min, end_min, cost, unserved, self.state.totals["best_dropped"])

    def current(self) -> list[JobRoute]:
        """The routes of its own region, as they stand now."""
        visits = self.state.visits
        routes = self.state.routes[visits["route"]]
        return list(
            linked_routes(
                np.where(routes["frozen"], NONE, visits["route"]),
                visits["next"],
                routes["type"],
                visits["marks"],
            )
        )

    def _placed(self) -> np.ndarray:
        return self.state.visits["route"] != NONE

    def _half_served(self) -> set[int]:
        partner, placed = self._jobs["partner"], self._placed()
        alone = (self._jobs["service"] == 0) & (self._jobs["falls_back"] == 1)
        return set(np.flatnonzero(placed & (partner != NONE) & ~placed[partner] & ~alone).tolist())

    def _keep_as_best(self) -> None:
        visits, totals = self.state.visits, self.state.totals
        for name in ("route", "next", "marks", "start_min"):
            self._best[name] = visits[name]
        self._best["type"] = self.state.routes["type"][visits["route"]]
        self._best["unkept"] = totals["unkept"] = 0
        totals["best_cost"], totals["best_dropped"] = totals["cost"], totals["dropped"]
        self._publish()

    def _publish(self) -> None:
        left_out = self._jobs["site"][(self._best["route"] == NONE) & (self._jobs["falls_back"] == 0)]
        self.best_so_far = len(set(left_out.tolist())), float(self.state.totals["best_cost"])
