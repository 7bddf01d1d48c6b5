"""What all annealers of one problem share: its arrays, and each job's neighbours."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gpsched.model import Matrix, Problem, price
from gpsched.search.kernels.problem_data import (
    NO_LIMIT,
    NO_WAY,
    NONE,
    STRANDED_COST,
    Indices,
    ProblemData,
    problem_data,
)

NEIGHBOURS = 100


@dataclass(frozen=True)
class SearchData:
    data: ProblemData
    km_back: Matrix
    time_units_back: Matrix
    # near[0] by place and near[1] by place and time: each job's nearest jobs of the same service.
    near: Indices
    # The usual cost of a leg, of a truck and of a minute's lateness, which set the search's scales.
    leg_cost: float
    truck_cost: float
    late_cost_per_min: float
    # What the fixed visits cost, which the kernels do not see.
    past_cost: float

    @cached_property
    def independent(self) -> bool:
        """Whether no farm has two jobs, so that each route's cost is its own."""
        return bool((self.data.jobs["partner"] == NONE).all())


def search_data(problem: Problem) -> SearchData:
    """The arrays for a problem, with its neighbour lists."""
    data, late_cost = problem_data(problem), problem.settings.rules.late_cost_per_min
    km_back = _transposed(data.km)
    time_units_back = km_back if data.time_units is data.km else _transposed(data.time_units)
    near, types = _neighbours(data, km_back, late_cost), problem.settings.vehicles
    sites, others = data.jobs["site"], near[1, :, :5]
    km = data.km[sites[:, None], sites[others]]
    km = km[(others != NONE) & (km < NO_WAY)]
    leg_cost = float(km.mean() * data.vehicle_types["cost_per_km"].mean()) if km.size else 0.0
    truck_cost = sum(t.fixed_cost for t in types) / max(1, len(types))
    past = price(problem, problem.commitments.fixed_routes, reasons=False).cost
    past_cost = (
        past.total
        - past.fallback
        + STRANDED_COST * (data.vehicle_types["fixed_cost"] == -STRANDED_COST).sum()
    )
    return SearchData(data, km_back, time_units_back, near, leg_cost, truck_cost, late_cost, past_cost)


def _transposed(matrix: Matrix) -> Matrix:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)


def _neighbours(data: ProblemData, km_back: Matrix, late_cost: float) -> Indices:
    jobs = data.jobs
    near = np.full((2, len(jobs), NEIGHBOURS), NONE, np.int64)
    for service in range(2):
        members = np.flatnonzero(jobs["service"] == service)
        types = data.vehicle_types[data.vehicle_types["service"] == service]
        count = min(NEIGHBOURS, len(members) - 1)
        if count < 1 or not len(types):
            continue
        usual, own = types[0], jobs[members]
        work_min = usual["setup_min"] + own["kg"] * usual["minutes_per_kg"]
        km_cost = max(usual["cost_per_km"], 1e-3)
        # Hard time windows have no price, so a minute's miss counts as a km's detour.
        miss_cost = km_cost if jobs["last_start_min"].min() < NO_LIMIT else late_cost
        wait_cost = max(usual["cost_per_wait_min"], 0.2 * miss_cost)
        sites, ready_min, due_min = own["site"].copy(), own["ready_min"].copy(), own["due_min"].copy()
        for at, j in enumerate(members):
            km = np.minimum(data.km[sites[at], sites], km_back[sites[at], sites])
            drive_min = data.time_units[sites[at], sites] * usual["minutes_per_unit"]
            late_after = ready_min[at] + work_min[at] + drive_min - due_min
            late_before = ready_min + work_min + drive_min - due_min[at]
            wait_min = np.maximum(ready_min - due_min[at] - work_min[at], ready_min[at] - due_min - work_min)
            clash = miss_cost * np.maximum(0, np.minimum(late_after, late_before))
            clash += wait_cost * np.maximum(0, wait_min - drive_min)
            for by, apart in enumerate((km, km_cost * km + np.minimum(clash, NO_WAY))):
                apart[at] = np.inf
                nearest = np.argpartition(apart, count - 1)[:count]
                near[by, j, :count] = members[nearest[np.argsort(apart[nearest], kind="stable")]]
    return near
