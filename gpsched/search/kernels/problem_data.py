"""A problem as arrays, the only form in which kernels see it.

Each visit that is still to be planned is a job, and grading jobs come first. A job's bounds and costs are
read off the model's terms. The past is no job: a truck that has one is a vehicle type of its own, with a
count of 1, which starts where the truck stands and has what it has left. So is any truck that a pin or a
promise names. Kernels index jobs, vehicle types and sites by their place in these arrays.
"""

import math
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpsched.model import SERVICES, Matrix, Problem, Trip, VehicleId, VisitId
from gpsched.model.rules import farm_terms
from gpsched.model.terms import Times, times_of
from gpsched.model.trips import lay_out

# No index.
NONE = -1
# Finite stand-ins for no road and no limit, so that sums and differences stay numbers.
NO_WAY = 1e9
NO_LIMIT = 1e8
# Kernels keep limits to this much, well inside the pricing's tolerance and HiGHS's own.
SLACK = 1e-8
# Leaving out a pinned farm, or one that is already graded, counts as this many farms.
_COMMITTED_FARM_WEIGHT = 1000.0
# Among plans that serve as many farms, those that were promised a visit come first.
_PROMISED_FARM_WEIGHT = 1.002

# An array of records, or one of them; numba reads the fields as attributes.
Records = Any
Record = Any
Indices = NDArray[np.int64]


def record(integers: str = "", floats: str = "") -> np.dtype:
    """The type of a record with these fields."""
    return np.dtype([(n, np.int64) for n in integers.split()] + [(n, np.float64) for n in floats.split()])


JOB = record(
    # service: 0 grading, 1 pre-cooling. partner: the farm's other job. Its hinges are first_hinge up to
    # end_hinge, and the first early_hinges of them have side -1. rank: its place in a pinned route.
    # heading: its promised truck set off for it at set_off_min, and is kept to it by move_cost.
    integers="site service partner first_hinge end_hinge early_hinges rank promised_type heading",
    # ready_min, last_start_min, last_end_min and gap_limit_min are hard. drop_weight is what leaving the job
    # out counts for, in farms. due_min and the last three only guide the search.
    floats="kg ready_min last_start_min last_end_min gap_free_min gap_cost_per_min gap_limit_min "
    "move_cost set_off_min drop_weight due_min least_work_min least_service_cost depot_km",
)
# A time penalty: min(cap, price * max(0, side * (t - at_min))), for a visit's start or end t.
HINGE = record(floats="side at_min on_end price cap")
VEHICLE_TYPE = record(
    # A route begins at the site `start`, and ends at `depot`.
    integers="service start depot count",
    # A leg takes minutes_per_unit times the day's time_units. A truck that is under way is paid for
    # waiting from paid_from_min on; for any other that is NO_LIMIT, as it leaves just in time.
    floats="capacity_kg minutes_per_unit setup_min minutes_per_kg fixed_cost cost_per_km "
    "cost_per_service_min cost_per_wait_min max_drive_min max_shift_min set_off_min closes_min paid_from_min",
)


class ProblemData(NamedTuple):
    jobs: Records
    hinges: Records
    vehicle_types: Records
    # By job and vehicle type: whether that type may do the job.
    allowed: NDArray[np.bool_]
    km: Matrix
    time_units: Matrix


def job_ids(problem: Problem) -> list[VisitId]:
    """The visit that each job stands for."""
    visits = (
        VisitId(f.id, service) for service in SERVICES for f in problem.table.farms if f.kg(service) > 0
    )
    return [visit for visit in visits if visit not in problem.fixed_starts]


def type_ids(problem: Problem) -> list[VehicleId]:
    """The truck that each vehicle type stands for. The settings' own types come first, with the number 0."""
    commitments = problem.commitments
    certain = [vehicle for vehicle, truck in commitments.trucks.items() if truck.fixed or truck.closed]
    named = [
        *commitments.pins.values(),
        *commitments.trucks,
        *(p.vehicle for p in commitments.promises.values()),
    ]
    ids, counts = [VehicleId(name, 0) for name in problem.vehicle_types], Counter[str]()
    for vehicle in dict.fromkeys([*certain, *named]):
        count = problem.vehicle_types[vehicle.type].count
        if vehicle in certain or count is None or counts[vehicle.type] < count:
            ids.append(vehicle)
            counts[vehicle.type] += 1
    return ids


def problem_data(problem: Problem) -> ProblemData:
    """The arrays for this problem."""
    minutes = problem.distances.minutes
    km = np.ascontiguousarray(problem.distances.km, dtype=np.float64)
    time_units = km if minutes is None else np.ascontiguousarray(minutes, dtype=np.float64)
    if max(km.max(), time_units.max()) > NO_WAY or not (km.flags.writeable and time_units.flags.writeable):
        closed = (km > NO_WAY) | (time_units > NO_WAY)
        km = np.where(closed, NO_WAY, km)
        time_units = km if minutes is None else np.where(closed, NO_WAY, time_units)
    ids, trucks = job_ids(problem), type_ids(problem)
    past = {route.vehicle: lay_out(problem, route) for route in problem.commitments.fixed_routes}
    types = _records(
        [_vehicle_type(problem, truck, trucks, past.get(truck)) for truck in trucks], VEHICLE_TYPE
    )
    jobs, hinges = _jobs(problem, ids, trucks, times_of(v for trip in past.values() for v in trip.visits))
    allowed = _allowed(problem, ids, trucks) & (jobs["service"][:, None] == types["service"])
    work_min = types["setup_min"] + jobs["kg"][:, None] * types["minutes_per_kg"]
    for name, by_type in (
        ("least_work_min", work_min),
        ("least_service_cost", work_min * types["cost_per_service_min"]),
        ("depot_km", km[np.ix_(types["depot"], jobs["site"])].T),
    ):
        jobs[name] = np.where(allowed.any(axis=1), by_type.min(axis=1, where=allowed, initial=NO_LIMIT), 0.0)
    follows = np.flatnonzero((jobs["service"] == 1) & (jobs["partner"] != NONE))
    grading = jobs[jobs["partner"][follows]]
    jobs["ready_min"][follows] = grading["ready_min"] + grading["least_work_min"]
    return ProblemData(jobs, hinges, types, allowed, km, time_units)


def _records(rows: list[dict[str, Any]], dtype: np.dtype) -> Records:
    records = np.array([tuple(row.get(name, 0) for name in dtype.names or ()) for row in rows], dtype)
    for name in dtype.names or ():
        if name.endswith(("_min", "_kg")):
            records[name] = np.minimum(records[name], NO_LIMIT)
    return records


def _vehicle_type(
    problem: Problem, truck: VehicleId, trucks: list[VehicleId], past: Trip | None
) -> dict[str, Any]:
    given, index = problem.vehicle_types[truck.type], problem.table.index
    depot, count = problem.depot(given), int(not problem.commitments.state(truck).closed)
    if not truck.number:
        named = sum(other.type == truck.type for other in trucks) - 1
        count = len(problem.table.farms) if given.count is None else max(0, given.count - named)
    row = vars(given) | {
        "service": SERVICES.index(given.service),
        "start": index[depot.id],
        "depot": index[depot.id],
        "count": count,
        "minutes_per_unit": 60 / given.speed_kmh if problem.distances.minutes is None else given.time_factor,
        "minutes_per_kg": 1 / given.rate_kg_per_min,
        "set_off_min": max(depot.window_start_min, problem.commitments.set_off_min(truck)),
        "closes_min": depot.window_end_min,
        "paid_from_min": math.inf,
    }
    if past:
        row["start"], row["paid_from_min"] = index[past.visits[-1].farm.id], past.visits[-1].end_min
        row["set_off_min"] = max(row["paid_from_min"], problem.commitments.set_off_min(truck))
        row["closes_min"] = min(row["closes_min"], past.leave_min + given.max_shift_min)
        row["max_shift_min"], row["capacity_kg"] = math.inf, given.capacity_kg - past.load_kg
        row["max_drive_min"] -= past.drive_min - past.home.drive_min
        # Its fixed cost is spent, and a further visit takes the place of its way home.
        row["fixed_cost"] = -given.cost_per_km * past.home.km
    return row


def _allowed(problem: Problem, ids: list[VisitId], trucks: list[VehicleId]) -> NDArray[np.bool_]:
    commitments = problem.commitments
    allowed = np.tile(
        np.array([truck not in commitments.pinned_routes for truck in trucks], bool), (len(ids), 1)
    )
    for job, visit in enumerate(ids):
        if pinned := commitments.pins.get(visit):
            allowed[job] = [truck == pinned for truck in trucks]
    return allowed


def _jobs(
    problem: Problem, ids: list[VisitId], trucks: list[VehicleId], past: Times
) -> tuple[Records, Records]:
    commitments, index = problem.commitments, {visit: job for job, visit in enumerate(ids)}
    type_of = {truck: position for position, truck in enumerate(trucks)}
    jobs, hinges = [], list[dict[str, Any]]()
    for visit in ids:
        farm, job = problem.site(visit.farm), _time_terms(problem, visit, past)
        own, other = job.pop("hinges"), VisitId(farm.id, SERVICES[visit.service == SERVICES[0]])
        job |= {"site": problem.table.index[farm.id], "service": SERVICES.index(visit.service)}
        job |= {
            "kg": farm.kg(visit.service),
            "due_min": farm.window_end_min,
            "partner": index.get(other, NONE),
        }
        job |= {
            "first_hinge": len(hinges),
            "end_hinge": len(hinges) + len(own),
            "rank": NONE,
            "promised_type": NONE,
        }
        job["early_hinges"] = sum(hinge["side"] < 0 for hinge in own)
        hinges += sorted(own, key=lambda hinge: hinge["side"])
        committed = visit in commitments.pins or other in commitments.pins or other in problem.fixed_starts
        job["drop_weight"] = _COMMITTED_FARM_WEIGHT if committed else 0.5 if other in index else 1.0
        if (pinned := commitments.pins.get(visit)) and pinned in commitments.pinned_routes:
            job["rank"] = commitments.pinned_routes[pinned].index(farm.id)
        if promise := commitments.promises.get(visit):
            job |= {"promised_type": type_of.get(promise.vehicle, NONE), "move_cost": promise.move_cost}
            job["drop_weight"] *= _PROMISED_FARM_WEIGHT if promise.move_cost > 0 else 1.0
            if (heading := commitments.state(promise.vehicle).heading) and heading[0] == farm.id:
                job |= {"heading": True, "set_off_min": heading[1]}
        jobs.append(job)
    return _records(jobs, JOB), _records(hinges, HINGE)


def _time_terms(problem: Problem, visit: VisitId, past: Times) -> dict[str, Any]:
    """The farm's terms that bear on this visit, as bounds and hinges. A moment of the past is a constant."""
    job: dict[str, Any] = dict.fromkeys(
        ("last_start_min", "last_end_min", "gap_free_min", "gap_limit_min"), math.inf
    )
    job |= {"ready_min": max(-NO_LIMIT, problem.commitments.now_min), "hinges": []}
    farm = problem.site(visit.farm)
    for term in farm_terms(problem, farm, farm.services, planning=True):
        constant = term.offset - term.limit + past.get(term.plus, 0.0) - past.get(term.minus, 0.0)  # type: ignore[arg-type]
        plus, minus = (None if moment in past else moment for moment in (term.plus, term.minus))
        moment, side = plus or minus, 1 if plus else -1
        if plus and minus:
            # Precedence itself is built into the kernels.
            if term.name != "order":
                job |= (
                    {"gap_limit_min": -constant}
                    if term.price is None
                    else {"gap_free_min": -constant, "gap_cost_per_min": term.price}
                )
        elif not moment or moment[0] != visit or term.price == 0 or math.isinf(constant):
            continue
        elif term.price:
            on_end = moment[1] == "end"
            job["hinges"].append(
                {
                    "side": side,
                    "at_min": -side * constant,
                    "on_end": on_end,
                    "price": term.price,
                    "cap": term.cap,
                }
            )
        elif plus:
            job[f"last_{moment[1]}_min"] = min(job[f"last_{moment[1]}_min"], -constant)
        else:
            job["ready_min"] = max(job["ready_min"], constant)
    return job
