"""The arrays that the paper's algorithms work on."""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from gpsched.search.kernels.problem_data import NO_WAY, NONE, Indices, ProblemData, Records, record
from gpsched.search.kernels.rng import Rng, new_rng

GRADES, PRECOOLS = 0, 1
# A gene's `type` is the vehicle type where a route begins, this within a route, and NONE outside any.
FOLLOWS = -2
# The costs of routes that cannot be driven. The decoder treats late grading apart from the rest.
GRADED_TOO_LATE, BROKEN = 1e300, np.inf

GENE = record(integers="job type")
# Individuals rank by `dropped`, the unserved farms weighted by their priority, and then by cost.
SCORE = record(integers="unserved", floats="cost dropped")
# Routes are linked lists sorted by opens_min, which for pre-cooling after grading is when grading ends.
STOP = record(integers="route after", floats="opens_min first_end_min start_min end_min")
ROUTE = record(integers="head type", floats="cost load_kg")


class Layout(NamedTuple):
    """One individual as routes. Those of the graders come first; one whose head is NONE is empty."""

    data: ProblemData
    stops: Records
    routes: Records
    # Vehicles in use by type, then the number of rows of `routes` in use.
    used: Indices


class Pool(NamedTuple):
    """Individuals, one a row. A gene is a farm's first job. The last three rows are set aside."""

    genes: Records
    scores: Records
    rng: Rng
    queue: Indices
    marks: Indices
    # What scales km, and minutes between window starts, to 0-1.
    spans: NDArray[np.float64]


# NumPy scalars, because numba compiles a kernel once more for each Python constant that it is given.
BEST, SHAKEN, TRIAL, FIRST_ROUTE = (cast(int, np.int64(index)) for index in (-3, -2, -1, 0))
CHEAPEST = cast(bool, np.True_)


def new_layout(data: ProblemData) -> Layout:
    stops = np.zeros(len(data.jobs), STOP)
    stops["opens_min"] = data.jobs["ready_min"]
    stops["first_end_min"] = _first_grading_ends_min(data)
    return Layout(
        data, stops, np.zeros(2 * len(stops) + 1, ROUTE), np.zeros(len(data.vehicle_types) + 1, np.int64)
    )


def _first_grading_ends_min(data: ProblemData) -> NDArray[np.float64]:
    """Under a strict gap, a grader holds back until some pre-cooler could follow in time."""
    jobs = data.jobs
    arrive_min = np.full(len(jobs), np.inf)
    for index, vehicle_type in enumerate(data.vehicle_types):
        if vehicle_type["service"] != PRECOOLS or vehicle_type["count"] == 0:
            continue
        direct_min = (
            vehicle_type["set_off_min"]
            + vehicle_type["minutes_per_unit"] * data.time_units[vehicle_type["depot"], jobs["site"]]
        )
        able = data.allowed[jobs["partner"], index]
        able &= jobs["kg"][jobs["partner"]] <= vehicle_type["capacity_kg"]
        able &= data.km[vehicle_type["depot"], jobs["site"]] < NO_WAY
        arrive_min = np.minimum(arrive_min, np.where(able, direct_min, np.inf))
    followed = (jobs["service"] == GRADES) & (jobs["partner"] != NONE) & np.isfinite(arrive_min)
    return np.where(followed, arrive_min - jobs["gap_limit_min"], 0.0)


def new_pool(data: ProblemData, rows: int, seed: int) -> Pool:
    first_jobs = np.flatnonzero((data.jobs["service"] == GRADES) | (data.jobs["partner"] == NONE))
    genes = np.zeros((rows - BEST, len(first_jobs)), GENE)
    genes["job"], genes["type"] = first_jobs, NONE
    scores = np.zeros(len(genes), SCORE)
    scores["dropped"] = np.inf
    spans = np.array([data.km.max(where=data.km < NO_WAY, initial=0.0), np.ptp(data.jobs["ready_min"])])
    queue, marks = np.zeros(2 * len(first_jobs), np.int64), np.zeros(len(data.jobs), np.int64)
    return Pool(genes, scores, new_rng(seed), queue, marks, np.maximum(spans, 1e-9))
