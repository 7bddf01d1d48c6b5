"""The plans that breed, and how two of them make a third."""

from itertools import pairwise

import numpy as np

from gpsched.search.kernels.problem_data import NONE
from gpsched.search.memetic.neighbours import SearchData
from gpsched.search.memetic.solution import JobRoute, Solution

# Plans that differ in no more than this share of their legs are twins.
_TWIN_SHARE = 0.05


def _legs(solution: Solution) -> set[tuple[int, int]]:
    return {leg for route in solution.routes for leg in pairwise((NONE, *route.jobs))}


def admit(members: list[Solution], child: Solution, size: int) -> list[Solution]:
    """The best `size` plans, best first, of which no two are near twins."""
    legs = _legs(child)
    twins = [m for m in members if len(legs - _legs(m)) <= _TWIN_SHARE * len(legs)]
    if any(twin.rank <= child.rank for twin in twins):
        return members
    kept = [member for member in members if not any(member is twin for twin in twins)]
    return sorted([*kept, child], key=lambda member: member.rank)[:size]


def cross(
    shared: SearchData, mother: Solution, father: Solution, random: np.random.Generator
) -> list[JobRoute]:
    """The father's routes, of both fleets, round a random farm, and the mother's routes elsewhere.

    Her routes lose the jobs that his have. One that loses most of them is given up, and loading the
    child puts its other jobs where they cost least.
    """
    sites = shared.data.jobs["site"]
    away_km = shared.data.km[random.choice(sites), sites]
    inside = away_km <= np.quantile(away_km, random.uniform(0.15, 0.5))
    given = [route for route in father.routes if inside[list(route.jobs)].mean() >= 0.5]
    taken = {job for route in given for job in route.jobs}
    kept = []
    for route in mother.routes:
        if 2 * len((rest := route.without(taken)).jobs) > len(route.jobs):
            kept.append(rest)
    return kept + given
