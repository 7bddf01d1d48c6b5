"""The plan as JSON, for scripts and for reading it back."""

import json
import math
from dataclasses import replace
from typing import Any

from gpsched.model import Cost, Plan, Problem, Route, SearchReport, Site, Stop, Trip, Visit
from gpsched.readers.plan_schema import FORMAT_VERSION, Order


def plan_document(problem: Problem, plan: Plan) -> dict[str, Any]:
    """Times are not rounded, so that the plan prices the same when it is read back."""
    trips = list(zip(plan.trips, plan.routes, strict=True))
    document: dict[str, Any] = {
        "format_version": _lowest_version(plan),
        "routes": [_route(trip, route) for trip, route in trips if route.farms],
        "unfinished": [stop for trip, route in trips for stop in _unfinished(trip, route)],
        "unserved": [
            {"farm": left.farm, "reason": left.reason, "remedy": left.remedy, "cause": left.cause}
            for left in plan.unserved
        ],
        "fallback": [vars(left) for left in plan.fallback],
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
        "farms": [_order(outcome.farm) for outcome in plan.outcomes],
    }
    if not problem.settings.rules.fallback:
        del document["fallback"], document["cost"]["fallback"]
    if not document["unfinished"]:
        del document["unfinished"]
    return document


def plan_json(problem: Problem, plan: Plan, **parts: Any) -> bytes:
    text = json.dumps(plan_document(problem, plan) | parts, ensure_ascii=False, indent=1, allow_nan=False)
    return f"{text}\n".encode()


def _lowest_version(plan: Plan) -> int:
    extras = {key for route in plan.routes for stop in route.stops for key in _extras(stop)}
    if extras & {"kg", "unfinished"}:
        return FORMAT_VERSION
    return 2 if extras or plan.fallback else 1


def _order(farm: Site) -> dict[str, Any]:
    """The farm's row, without the options that it does not set."""
    farm = replace(farm, name=farm.shown_name)
    values = ((key, getattr(farm, key), field) for key, field in Order.model_fields.items())
    return {key: value for key, value, field in values if field.is_required() or value != field.default}


def _cost(cost: Cost) -> dict[str, float]:
    return {**cost.parts, "total": cost.total}


def _route(trip: Trip, route: Route) -> dict[str, Any]:
    return {
        "vehicle_type": trip.vehicle.type,
        "vehicle": trip.vehicle.number,
        **{key: value for key in ("plate", "driver") if (value := getattr(trip.vehicle, key))},
        "service": trip.type.service,
        "depot": trip.depot.id,
        "leave_min": trip.leave_min,
        "return_min": trip.return_min,
        "km": trip.km,
        "load_kg": trip.load_kg,
        "stops": [
            _stop(visit, stop)
            for visit, stop in zip(trip.visits, route.stops, strict=True)
            if not stop.unfinished
        ],
    }


def _unfinished(trip: Trip, route: Route) -> list[dict[str, Any]]:
    """These stand apart from the routes, because scripts take each of a route's stops for a visit."""
    truck = {"vehicle_type": trip.vehicle.type, "vehicle": trip.vehicle.number}
    return [
        truck | {"position": position} | _stop(visit, replace(stop, unfinished=False))
        for position, (visit, stop) in enumerate(zip(trip.visits, route.stops, strict=True), 1)
        if stop.unfinished
    ]


def _stop(visit: Visit, stop: Stop) -> dict[str, Any]:
    return {"farm": visit.farm.id, "start_min": visit.start_min, "end_min": visit.end_min, **_extras(stop)}


def _extras(stop: Stop) -> dict[str, Any]:
    """What the stop has beyond its farm and its start."""
    plain = vars(Stop(stop.farm, stop.start_min))
    return {key: value for key, value in vars(stop).items() if value != plain[key]}


def _search(report: SearchReport) -> dict[str, Any]:
    return {
        "algorithm": report.algorithm,
        "seed": int(report.seed),
        "seconds": report.seconds,
        "iterations": int(report.iterations),
        "generations": report.generations,
        "children": int(report.children),
        "stopped": bool(report.stopped),
        "proved": bool(report.proved),
        "bound": report.bound if report.bound is not None and math.isfinite(report.bound) else None,
    }
