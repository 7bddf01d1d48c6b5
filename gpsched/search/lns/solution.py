"""A plan as the search passes it round: indices only."""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gpsched.model import Matrix
from gpsched.search.kernels.problem_data import NONE, Indices


class JobRoute(NamedTuple):
    type: int
    jobs: tuple[int, ...]
    # What the leg to each job holds: RETURN, BREAK, both or neither.
    marks: tuple[int, ...]

    def without(self, jobs: Container[int]) -> "JobRoute":
        """The route without these jobs. Loading it puts back any return or break that it still needs."""
        kept = [at for at, job in enumerate(self.jobs) if job not in jobs]
        return JobRoute(self.type, tuple(self.jobs[at] for at in kept), tuple(self.marks[at] for at in kept))


@dataclass(frozen=True, eq=False)
class Solution:
    routes: tuple[JobRoute, ...]
    # By job, where it is on a route.
    start_min: Matrix
    end_min: Matrix
    cost: float
    unserved: int
    # The unserved farms by weight: a pinned or promised farm counts for more.
    dropped: float

    @property
    def rank(self) -> tuple[float, float]:
        return round(self.dropped, 3), self.cost

    @cached_property
    def route_of(self) -> Indices:
        """By job: its place in `routes`, or NONE."""
        route_of = np.full(len(self.start_min), NONE)
        for at, route in enumerate(self.routes):
            route_of[list(route.jobs)] = at
        return route_of

    @cached_property
    def successor(self) -> Indices:
        """By job: the next job on its route, itself if it is the last, or NONE if it is on no route."""
        successor = np.full(len(self.start_min), NONE)
        for route in self.routes:
            successor[list(route.jobs)] = *route.jobs[1:], route.jobs[-1]
        return successor


def linked_routes(
    route: Indices, following: Indices, vehicle_type: Indices, marks: Indices
) -> tuple[JobRoute, ...]:
    """The routes, from each job's route, next job, vehicle type and marks."""
    is_first = route != NONE
    is_first[following[is_first & (following != NONE)]] = False
    after, routes = following.tolist(), []
    for first in np.flatnonzero(is_first).tolist():
        jobs = [first]
        while after[jobs[-1]] != NONE:
            jobs.append(after[jobs[-1]])
        routes.append(JobRoute(int(vehicle_type[first]), tuple(jobs), tuple(marks[jobs].tolist())))
    return tuple(routes)
