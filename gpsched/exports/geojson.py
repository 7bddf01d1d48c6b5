"""The plan as GeoJSON: a point for each place and a line for each route."""

import json
from collections.abc import Collection
from typing import Any

import numpy as np

from gpsched.figures import Step, itinerary, site_points, trip_legs, vehicle_colour
from gpsched.i18n import _
from gpsched.model import Matrix, Plan, Problem, VehicleId, clock
from gpsched.travel import OSM_ATTRIBUTION

FORMAT_VERSION = 1


def plan_geojson(problem: Problem, plan: Plan, broken: Collection[VehicleId] = ()) -> bytes:
    """In WGS-84. A table in x and y has no place on Earth: it keeps its km, and the file says so."""
    document = {
        "type": "FeatureCollection",
        "format_version": FORMAT_VERSION,
        "coordinate_system": "wgs84" if problem.table.geographic else "plane_km",
        "distances": problem.distances.kind,
        "broken_rules": list(map(str, plan.violations)),
        "features": _routes(problem, plan, broken) + _places(problem, plan),
    }
    if problem.date:
        document["date"] = problem.date.isoformat()
    if problem.distances.shapes:
        document["attribution"] = OSM_ATTRIBUTION
    if not problem.table.geographic:
        document["note"] = _("Coordinates are km on a plane, not longitude and latitude.")
    return json.dumps(document, ensure_ascii=False, allow_nan=False).encode()


def _feature(shape: str, coordinates: Matrix, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": np.round(coordinates, 6).tolist()}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _routes(problem: Problem, plan: Plan, broken: Collection[VehicleId]) -> list[dict[str, Any]]:
    return [
        _feature(
            "LineString",
            np.concatenate([legs[0].points[:1], *(leg.points[1:] for leg in legs)]),
            {
                "kind": "route",
                "name": trip.vehicle.label,
                "vehicle_type": trip.vehicle.type,
                "vehicle": trip.vehicle.number,
                **{key: text for key in ("plate", "driver") if (text := getattr(trip.vehicle, key))},
                "service": trip.type.service,
                "farms": [visit.farm.id for visit in trip.visits if not visit.unfinished],
                "leaves": clock(trip.leave_min),
                "returns": None if trip.vehicle in broken else clock(trip.return_min),
                "trips": len(trip.trip_loads_kg),
                "pauses": _pauses(itinerary(problem, trip)),
                "km": round(trip.km, 3),
                "load_kg": trip.load_kg,
                "cost": round(trip.cost.total, 2),
                "estimated": any(leg.estimated for leg in legs),
                "broken_rules": [str(rule) for rule in plan.violations if rule.vehicle == trip.vehicle],
                "stroke": vehicle_colour(problem, trip.vehicle),
            },
        )
        for trip, legs in zip(plan.trips, trip_legs(problem, plan, broken), strict=True)
    ]


def _pauses(steps: list[Step]) -> list[dict[str, Any]]:
    """Returns to the depot, the break and delays, each with the farm that comes next."""
    return [
        {
            "kind": step.action,
            "from": clock(step.moments_min[0]),
            "until": clock(step.moments_min[-1]),
            "before_farm": next(later.visit.farm.id for later in steps[position:] if later.visit),
        }
        for position, step in enumerate(steps)
        if step.action in ("turnaround", "break", "held_up")
    ]


def _places(problem: Problem, plan: Plan) -> list[dict[str, Any]]:
    places: dict[str, dict[str, Any]] = {
        site.id: {
            "kind": "depot" if site.is_depot else "farm",
            "id": site.id,
            "name": site.label,
            "grading_kg": site.grading_kg,
            "precooling_kg": site.precooling_kg,
            "window_start": clock(site.window_start_min),
            "window_end": clock(site.window_end_min),
        }
        for site in problem.table.sites
    }
    for visit in plan.visits.values():
        places[visit.farm.id] |= {
            f"{visit.service}_vehicle": visit.vehicle.label,
            f"{visit.service}_start": clock(visit.start_min),
            f"{visit.service}_end": clock(visit.end_min),
        }
    for fallback in plan.fallback:
        places[fallback.farm]["fallback"] = list(fallback.services)
    for left in plan.unserved:
        places[left.farm]["unserved"] = left.reason
    points = site_points(problem.table, problem.settings.travel.datum)
    return [_feature("Point", point, place) for point, place in zip(points, places.values(), strict=True)]
