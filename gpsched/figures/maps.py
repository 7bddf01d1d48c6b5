"""The plan map and the farms map. Python gathers the facts; map.js draws them."""

from collections import defaultdict
from collections.abc import Collection
from typing import TYPE_CHECKING

from gpsched.figures.details import (
    fallback_line,
    outcome_lines,
    trip_line,
    troubles,
    truck_alerts,
    truck_name,
)
from gpsched.figures.geometry import trip_legs
from gpsched.figures.itinerary import itinerary
from gpsched.figures.map_canvas import METRES_PER_KM, NO_EXTRAS, MapCanvas, MapExtras
from gpsched.figures.theme import ink_on, vehicle_colour
from gpsched.i18n import _
from gpsched.model import Datum, FarmTable, Plan, Problem, RoadShapes, VehicleId
from gpsched.travel import BaseMap, convert

if TYPE_CHECKING:
    import folium


def plan_map(
    problem: Problem,
    plan: Plan,
    *,
    focus: VehicleId | None = None,
    found: str | None = None,
    broken: Collection[VehicleId] = (),
    base_map: BaseMap | None = None,
    extras: MapExtras = NO_EXTRAS,
) -> "folium.Map":
    """The routes of a plan, with the farm whose id is `found` ringed.

    `focus` is singled out with the trucks that share its farms. A click on a route does the same.
    The `broken` trucks do not drive home.
    """
    canvas = MapCanvas(
        problem.table, problem.settings.travel.datum, base_map, problem.distances.shapes, extras
    )
    sites, rows = canvas.sites(), problem.table.index
    stops = defaultdict(list)
    routes = []
    for position, (trip, legs) in enumerate(zip(plan.trips, trip_legs(problem, plan, broken), strict=True)):
        colour = vehicle_colour(problem, trip.vehicle)
        routes.append(
            {
                "name": truck_name(trip.vehicle),
                "lines": [trip_line(trip, broken)],
                "pauses": [f"{s.label} {s.hours}" for s in itinerary(problem, trip)[1:-1] if not s.visit],
                "alerts": truck_alerts(plan, trip.vehicle, broken),
                "service": trip.type.service,
                "colour": colour,
                "ink": ink_on(colour),
                "legs": canvas.legs(legs),
                "focus": trip.vehicle == focus,
            }
        )
        for number, visit in enumerate(trip.visits, 1):
            stops[visit.farm.id].append({"route": position, "number": number})
    for farm, visits in stops.items():
        sites[rows[farm]]["stops"] = visits
    for outcome in plan.outcomes:
        sites[rows[outcome.farm.id]].update(lines=outcome_lines(outcome), alerts=troubles(outcome))
    for fallback in plan.fallback:
        site = sites[rows[fallback.farm]]
        site.update(fallback=True, lines=[*site["lines"], fallback_line(fallback)])
    if found in rows:
        sites[rows[found]]["found"] = True
    for left in plan.unserved:
        sites[rows[left.farm]].update(role="unserved", alerts=[_("Unserved"), left.reason, left.remedy])
    for rule in plan.violations:
        if rule.farm:
            sites[rows[rule.farm]]["alerts"].append(str(rule))
    for site_id in problem.distances.estimated:
        sites[rows[site_id]]["lines"].append(_("Partly estimated distance"))
    return canvas.show(sites, routes, _("This plan breaks a rule.") if plan.violations else "")


def farms_map(
    table: FarmTable,
    datum: Datum = "wgs84",
    *,
    base_map: BaseMap | None = None,
    shapes: RoadShapes | None = None,
    extras: MapExtras = NO_EXTRAS,
) -> "folium.Map":
    """The places of a table, which need not have a depot yet."""
    canvas = MapCanvas(table, datum, base_map, shapes, extras)
    return canvas.show(canvas.sites(), [], "")


def clicked_point(
    click: dict[str, float], table: FarmTable, datum: Datum = "wgs84", *, base_map: BaseMap | None = None
) -> tuple[float, float]:
    """Leaflet's `lat` and `lng` on one of these maps, as x and y in the table's own system."""
    if not table.geographic:
        return click["lng"] / METRES_PER_KM, click["lat"] / METRES_PER_KM
    lon, lat = convert(click["lng"], click["lat"], base_map.datum if base_map else "wgs84", datum)
    return float(lon), float(lat)
