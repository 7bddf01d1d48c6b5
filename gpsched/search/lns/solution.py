"""A plan as the memetic search passes it round: indices only."""

from collections.abc import Container
from dataclasses import dataclass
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
    start_min: Matrix
    cost: float
    unserved: int
    # The unserved farms by weight: a pinned or promised farm counts for more.
    dropped: float

    @property
    def rank(self) -> tuple[float, float]:
        return round(self.dropped, 3), self.cost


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
