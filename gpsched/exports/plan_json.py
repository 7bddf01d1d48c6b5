"""The plan as JSON, for scripts and for reading it back."""

import json
import math
from typing import Any

from gpsched.model import Cost, Plan, Problem, SearchReport, Trip, Visit
from gpsched.readers.plan_schema import FORMAT_VERSION
from gpsched.readers.plans import FARM_KEYS


def plan_document(problem: Problem, plan: Plan) -> dict[str, Any]:
    """Times are not rounded, so that the plan prices the same when it is read back."""
    return {
        "format_version": FORMAT_VERSION,
        "routes": [_route(trip) for trip in plan.trips],
        "unserved": [
            {"farm": left.farm, "reason": left.reason, "remedy": left.remedy, "cause": left.cause}
            for left in plan.unserved
        ],
        "cost": _cost(plan.cost),
        "broken_rules": [
            {
                "rule": broken.rule,
                "message": str(broken),
                "amount": broken.amount,
                "farm": broken.farm,
                "vehicle_type": broken.vehicle and broken.vehicle.type,
                "vehicle": broken.vehicle and broken.vehicle.number,
            }
            for broken in plan.violations
        ],
        "distances": {"kind": problem.distances.kind, "estimated": list(problem.distances.estimated)},
        "search": plan.search and _search(plan.search),
        "farms": [{key: getattr(outcome.farm, key) for key in FARM_KEYS} for outcome in plan.outcomes],
    }


def plan_json(problem: Problem, plan: Plan, **parts: Any) -> bytes:
    text = json.dumps(plan_document(problem, plan) | parts, ensure_ascii=False, indent=1, allow_nan=False)
    return f"{text}\n".encode()


def _cost(cost: Cost) -> dict[str, float]:
    return {**cost.parts, "total": cost.total}


def _route(trip: Trip) -> dict[str, Any]:
    return {
        "vehicle_type": trip.vehicle.type,
        "vehicle": trip.vehicle.number,
        "service": trip.type.service,
        "depot": trip.depot.id,
        "leave_min": trip.leave_min,
        "return_min": trip.return_min,
        "km": trip.km,
        "load_kg": trip.load_kg,
        "stops": list(map(_stop, trip.visits)),
    }


def _stop(visit: Visit) -> dict[str, Any]:
    """What a leg does not hold is left out."""
    on_the_leg = {key: value for key, value in {"held_up_min": visit.leg.held_up_min}.items() if value}
    return {"farm": visit.farm.id, "start_min": visit.start_min, "end_min": visit.end_min, **on_the_leg}


def _search(report: SearchReport) -> dict[str, Any]:
    return {
        "algorithm": report.algorithm,
        "seed": int(report.seed),
        "seconds": report.seconds,
        "iterations": int(report.iterations),
        "stopped": bool(report.stopped),
        "proved": bool(report.proved),
        "bound": report.bound if report.bound is not None and math.isfinite(report.bound) else None,
    }
