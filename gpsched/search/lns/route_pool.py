"""The routes that an annealer has met, for set partitioning to choose from."""

from typing import NamedTuple

import numpy as np

from gpsched.search.kernels.problem_data import NONE
from gpsched.search.lns.kernels.state import State
from gpsched.search.lns.solution import JobRoute

_MOST_COLUMNS = 20_000


class Column(NamedTuple):
    cost: float
    route: JobRoute


class RoutePool:
    """The cheapest order that was seen for each set of jobs and vehicle type. The oldest give way."""

    def __init__(self, jobs: int, vehicle_types: int) -> None:
        # A route's key is a sum of random whole numbers, which floats add exactly.
        keys = np.random.default_rng(0).integers(2**40, size=jobs + vehicle_types).astype(float)
        self._job_keys, self._type_keys = keys[:jobs], keys[jobs:]
        self.columns: dict[float, Column] = {}

    def add_current(self, s: State) -> list[Column]:
        """Note the routes as they stand, and return their columns."""
        sums = np.bincount(s.visits["route"] + 1, self._job_keys)[1:]
        routes, following, marks = s.routes[: len(sums)], s.visits["next"], s.visits["marks"]
        keys, current = (sums + self._type_keys[routes["type"]]).tolist(), []
        for key, (size, cost, t, job) in zip(
            keys, routes[["size", "cost", "type", "first"]].tolist(), strict=True
        ):
            if size and (key not in self.columns or cost < self.columns[key].cost - 1e-6):
                jobs = [job]
                while (job := int(following[job])) != NONE:
                    jobs.append(job)
                self.columns[key] = Column(cost, JobRoute(t, tuple(jobs), tuple(marks[jobs].tolist())))
            current += [self.columns[key]] if size else []
        while len(self.columns) > _MOST_COLUMNS:
            del self.columns[next(iter(self.columns))]
        return current
