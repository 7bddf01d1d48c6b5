"""A problem as arrays, the only form in which kernels see it.

Each visit that is still to be planned is a job, and grading jobs come first. A job's bounds and costs are
read off the model's terms. The past is no job: a truck that has one is a vehicle type of its own, with a
count of 1, which starts where the truck stands and has what it has left. Each `TruckGroup` is one vehicle
type. Kernels index jobs, vehicle types and sites by their place in these arrays.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpsched.model import SERVICES, Matrix, Problem, Trip, VisitId
from gpsched.model.rules import break_is_open, farm_terms
from gpsched.model.terms import Times, times_of
from gpsched.model.trips import lay_out
from gpsched.search.fleet import TruckGroup, truck_groups

# No index.
NONE = -1
# Finite stand-ins for no road and no limit, so that sums and differences stay numbers.
NO_WAY = 1e9
NO_LIMIT = 1e8
# Kernels keep limits to this much, well inside the pricing's tolerance and HiGHS's own.
SLACK = 1e-8
# What it is worth that a truck with no road home from its last farm goes on by way of another.
STRANDED_COST = 1e5
# Leaving out a pinned farm, or one that is already graded, counts as this many that must be served.
_COMMITTED_FARM_WEIGHT = 10.0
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
    integers="site service partner first_hinge end_hinge early_hinges rank promised_type heading falls_back",
    # ready_min, last_start_min, last_end_min and gap_limit_min are hard. drop_weight is what leaving the job
    # out counts for, in farms, and skip_cost is what it costs if it falls_back. due_min and the last three
    # only guide the search.
    floats="kg ready_min last_start_min last_end_min gap_free_min gap_cost_per_min gap_limit_min "
    "move_cost set_off_min drop_weight skip_cost due_min least_work_min least_service_cost depot_km",
)
# A time penalty: min(cap, price * max(0, side * (t - at_min))), for a visit's start or end t.
HINGE = record(floats="side at_min on_end price cap")
VEHICLE_TYPE = record(
    # A route begins at the site `start`, and ends at `depot`. It may make `returns` returns on the way.
    # marked: it has returns or a break to place. Types of one `family` can take over each other's routes.
    integers="service start depot count returns marked family",
    # A leg takes minutes_per_unit times the day's time_units. A truck that is under way is paid for
    # waiting from paid_from_min on; for any other that is NO_LIMIT, as it leaves just in time. Its present
    # trip has had start_kg, and day_kg are left for the day. Work before the break ends by break_until_min,
    # and work after it starts from break_over_min. family_kg is the capacity of its family's largest.
    floats="capacity_kg minutes_per_unit setup_min minutes_per_kg fixed_cost cost_per_km "
    "cost_per_service_min cost_per_wait_min max_drive_min max_shift_min set_off_min closes_min paid_from_min "
    "start_kg day_kg turnaround_min break_min break_until_min break_over_min family_kg",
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


def problem_data(problem: Problem) -> ProblemData:
    """The arrays for this problem."""
    minutes = problem.distances.minutes
    km = np.ascontiguousarray(problem.distances.km, dtype=np.float64)
    time_units = km if minutes is None else np.ascontiguousarray(minutes, dtype=np.float64)
    if max(km.max(), time_units.max()) > NO_WAY or not (km.flags.writeable and time_units.flags.writeable):
        closed = (km > NO_WAY) | (time_units > NO_WAY)
        km = np.where(closed, NO_WAY, km)
        time_units = km if minutes is None else np.where(closed, NO_WAY, time_units)
    ids, groups = job_ids(problem), truck_groups(problem)
    past = {route.vehicle: lay_out(problem, route) for route in problem.commitments.fixed_routes}
    types = _records([_vehicle_type(problem, group, past.get(group.first)) for group in groups], VEHICLE_TYPE)
    _group_into_families(types)
    jobs, hinges = _jobs(problem, ids, groups, times_of(v for trip in past.values() for v in trip.visits))
    allowed = _allowed(problem, ids, groups) & (jobs["service"][:, None] == types["service"])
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


def _vehicle_type(problem: Problem, group: TruckGroup, past: Trip | None) -> dict[str, Any]:
    given, index, truck = (
        problem.vehicle_types[group.type],
        problem.table.index,
        problem.commitments.state(group.first),
    )
    depot, (from_min, until_min) = problem.depot(given), problem.hours_min(group.first)
    row = vars(given) | {
        "service": SERVICES.index(given.service),
        "start": index[depot.id],
        "depot": index[depot.id],
        "count": group.count,
        "returns": given.max_trips - 1,
        "minutes_per_unit": 60 / given.speed_kmh if problem.distances.minutes is None else given.time_factor,
        "minutes_per_kg": 1 / given.rate_kg_per_min,
        "set_off_min": max(depot.window_start_min, from_min, problem.commitments.set_off_min(group.first)),
        "closes_min": min(depot.window_end_min, until_min),
        "paid_from_min": math.inf,
        "start_kg": 0.0,
        "break_until_min": given.break_until if given.break_min else math.inf,
        "break_over_min": given.break_from + given.break_min,
    }
    if past:
        row["start"], row["paid_from_min"] = index[past.visits[-1].farm.id], past.visits[-1].end_min
        row["start_kg"], row["returns"] = (
            min(past.trip_loads_kg[-1], given.capacity_kg),
            max(0, given.max_trips - len(past.trip_loads_kg)),
        )
        row["closes_min"], row["max_shift_min"] = (
            min(row["closes_min"], past.leave_min + given.max_shift_min),
            math.inf,
        )
        row["max_drive_min"] -= past.drive_min - past.home.drive_min
        # Its fixed cost is spent, and a further visit takes the place of its way home.
        row["fixed_cost"] = -given.cost_per_km * past.home.km if past.home.passable else -STRANDED_COST
        if truck.returned:
            row |= {"start": row["depot"], "start_kg": 0.0, "fixed_cost": 0.0, "returns": row["returns"] - 1}
            row["paid_from_min"] += past.home.drive_min + given.turnaround_min
            row["max_drive_min"] -= past.home.drive_min
        if truck.rested:
            # The break stays on the first leg, whose minutes already count it.
            row |= {
                "break_min": 0.0,
                "break_until_min": -NO_LIMIT,
                "paid_from_min": row["paid_from_min"] + given.break_min,
            }
        elif not break_is_open(past):
            row["break_until_min"] = math.inf
        row["set_off_min"] = max(row["paid_from_min"], problem.commitments.set_off_min(group.first))
        if row["returns"] < 0 or (truck.returned and not past.home.passable):
            row |= {"count": 0, "returns": 0}
    row["day_kg"] = (1 + row["returns"]) * given.capacity_kg - row["start_kg"]
    return row | {"marked": row["returns"] > 0 or row["break_until_min"] < NO_LIMIT}


def _group_into_families(types: Records) -> None:
    """Types that make one plain trip from the same depot are a family. Any other is one by itself."""
    plain = (types["marked"] == 0) & (types["paid_from_min"] >= NO_LIMIT) & (types["count"] > 0)
    for t, own in enumerate(types):
        kin = plain & plain[t] & (types["service"] == own["service"]) & (types["depot"] == own["depot"])
        kin[t] = True
        own["family"], own["family_kg"] = kin.argmax(), types["capacity_kg"][kin].max()


def _allowed(problem: Problem, ids: list[VisitId], groups: list[TruckGroup]) -> NDArray[np.bool_]:
    commitments = problem.commitments
    allowed = np.tile(
        np.array([g.first not in commitments.pinned_routes for g in groups], bool), (len(ids), 1)
    )
    for job, visit in enumerate(ids):
        if pinned := commitments.pins.get(visit):
            allowed[job] = [group.first == pinned for group in groups]
        if barred := problem.site(visit.farm).barred_types:
            allowed[job] &= [group.type not in barred for group in groups]
    return allowed


def _jobs(
    problem: Problem, ids: list[VisitId], groups: list[TruckGroup], past: Times
) -> tuple[Records, Records]:
    commitments, index = problem.commitments, {visit: job for job, visit in enumerate(ids)}
    type_of = {truck: t for t, group in enumerate(groups) for truck in group.trucks}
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
        job |= _worth(problem, visit, other, other in index)
        if (pinned := commitments.pins.get(visit)) and pinned in commitments.pinned_routes:
            job["rank"] = commitments.pinned_routes[pinned].index(farm.id)
        if promise := commitments.promises.get(visit):
            job |= {"promised_type": type_of.get(promise.vehicle, NONE), "move_cost": promise.move_cost}
            job["skip_cost"] += promise.move_cost * job["falls_back"]
            job["drop_weight"] *= _PROMISED_FARM_WEIGHT if promise.move_cost > 0 else 1.0
            if (heading := commitments.state(promise.vehicle).heading) and heading[0] == farm.id:
                job |= {"heading": True, "set_off_min": heading[1]}
        jobs.append(job)
    return _records(jobs, JOB), _records(hinges, HINGE)


def _worth(problem: Problem, visit: VisitId, other: VisitId, paired: bool) -> dict[str, Any]:
    """What it counts for, and what it costs, to leave the visit out. `other` is the farm's other visit."""
    farm, pins = problem.site(visit.farm), problem.commitments.pins
    falls_back, must_weight = problem.may_fall_back(farm), max(1000.0, 2.0 * len(problem.table.farms))
    weight = 0.0 if falls_back else (must_weight if farm.must_serve else 1.0) / (1 + paired)
    grades = visit.service == SERVICES[0]
    if visit in pins or ((other in pins or other in problem.fixed_starts) and (grades or not falls_back)):
        weight = _COMMITTED_FARM_WEIGHT * must_weight
    # A grading is left out only with the pre-cooling, so it pays the rest of the farm's price.
    skip_cost = problem.fallback_cost(farm, farm.services[farm.services.index(visit.service) :])
    skip_cost -= problem.fallback_cost(farm, [other.service]) if grades and paired else 0.0
    return {"drop_weight": weight, "falls_back": falls_back, "skip_cost": skip_cost * falls_back}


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
