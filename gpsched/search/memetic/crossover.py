"""Route exchange over both fleets: a child is its first parent, with a group of the second's routes.

The group grows from one route by the links between routes: a farm that one grades and the other pre-cools,
and two jobs that share a truck in the first parent. So most hand-overs stay whole, and the group covers
about the same jobs as the routes that it replaces. Whatever is then missing, loading the child inserts.

Invariant: each job is on at most one route, no vehicle type has more routes than trucks, and each hand-over
between a route of one parent and a route of the other works at the parents' own start times.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from gpsched.search.kernels.problem_data import NONE, Indices, ProblemData
from gpsched.search.lns.solution import JobRoute, Solution

# A group holds up to this share of the jobs on which the parents differ, and up to so many jobs.
_LARGEST_GROUP_SHARE = 0.5
_MOST_GROUP_JOBS = 100
_TOLERANCE_MIN = 1e-6


class Child(NamedTuple):
    routes: list[JobRoute]
    # The jobs of the routes in which it differs from its first parent.
    changed_jobs: Indices


def cross(data: ProblemData, first: Solution, second: Solution, random: np.random.Generator) -> Child:
    """Parents that have the same routes give a copy, with no changed jobs."""
    taken = [second.routes[r] for r in _group(data, first, second, random)]
    is_taken = np.zeros(len(data.jobs), bool)
    is_taken[[job for route in taken for job in route.jobs]] = True
    leaving = set(np.flatnonzero(is_taken | _clashing(data, first, second, is_taken)).tolist())
    rest = (route.without(leaving) for route in _not_replaced(data, first, taken, leaving))
    routes = [*taken, *(route for route in rest if route.jobs)]
    differing = set(routes).symmetric_difference(first.routes)
    return Child(routes, np.array(sorted({job for route in differing for job in route.jobs}), np.int64))


def _group(data: ProblemData, first: Solution, second: Solution, random: np.random.Generator) -> list[int]:
    """Linked routes of the second parent, beginning with one that the first parent lacks."""
    common = set(first.routes)
    is_new = np.array([route not in common for route in second.routes], bool)
    if not is_new.any():
        return []
    sizes = np.array([len(route.jobs) for route in second.routes])
    most_jobs = random.uniform(0, min(_MOST_GROUP_JOBS, _LARGEST_GROUP_SHARE * sizes[is_new].sum()))
    # For each route, its share of links to the group. The last entry takes the links to no route.
    links, group, free = np.zeros(len(sizes) + 1), [], is_new.copy()
    r = int(random.choice(np.flatnonzero(is_new)))
    while True:
        group.append(r)
        free[r] = False
        jobs = list(second.routes[r].jobs)
        partners = data.jobs["partner"][jobs]
        np.add.at(links, second.route_of[partners[partners != NONE]], 1.0)
        for old in first.route_of[jobs]:
            if old != NONE:
                mates = list(first.routes[old].jobs)
                np.add.at(links, second.route_of[mates], 1 / len(mates))
        ties = free * links[:-1] / sizes * random.uniform(0.7, 1.0, len(sizes))
        r = int(ties.argmax())
        if ties[r] == 0 or sizes[group].sum() >= most_jobs:
            return group


def _clashing(data: ProblemData, first: Solution, second: Solution, is_taken: np.ndarray) -> np.ndarray:
    """By job: whether its time in the first parent misses a partner that is taken from the second."""
    jobs, clashing = data.jobs, np.zeros(len(data.jobs), bool)
    precooling = np.flatnonzero((jobs["service"] == 1) & (jobs["partner"] != NONE))
    grading = jobs["partner"][precooling]
    start_min = np.where(is_taken, second.start_min, first.start_min)
    end_min = np.where(is_taken, second.end_min, first.end_min)
    gap_min = start_min[precooling] - end_min[grading]
    allowed_min = np.minimum(jobs["gap_free_min"], jobs["gap_limit_min"])[precooling]
    misses = (gap_min < -_TOLERANCE_MIN) | (gap_min > allowed_min + _TOLERANCE_MIN)
    clashing[precooling] = misses & is_taken[grading]
    clashing[grading] = misses & is_taken[precooling]
    return clashing & ~is_taken


def _not_replaced(
    data: ProblemData, first: Solution, taken: list[JobRoute], leaving: set[int]
) -> list[JobRoute]:
    """The first parent's routes that stay. Each fleet gives up as many as it takes, the most emptied ones."""
    types = data.vehicle_types

    def share_leaving(route: JobRoute) -> float:
        return len(leaving.intersection(route.jobs)) / len(route.jobs)

    spare_trucks = types["count"] - np.bincount([route.type for route in taken], minlength=len(types))
    spare_routes = Counter(types["service"][route.type] for route in first.routes)
    spare_routes.subtract(types["service"][route.type] for route in taken)
    staying = []
    for route in sorted(first.routes, key=share_leaving):
        service = types["service"][route.type]
        if spare_trucks[route.type] > 0 and (spare_routes[service] > 0 or share_leaving(route) == 0):
            staying.append(route)
            spare_trucks[route.type] -= 1
            spare_routes[service] -= 1
    return staying
