"""The plan map and the farms map. Python gathers the facts; map.js draws them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gpsched.figures.details import (
    fallback_line,
    order_lines,
    outcome_lines,
    trip_line,
    troubles,
    truck_alerts,
    truck_name,
    window_line,
)
from gpsched.figures.geometry import in_datum, site_points, trip_legs
from gpsched.figures.itinerary import itinerary
from gpsched.figures.theme import ink_on, vehicle_colour
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, Datum, FarmTable, Matrix, Plan, Problem, RoadShapes, VehicleId
from gpsched.travel import OSM_ATTRIBUTION, BaseMap, convert

if TYPE_CHECKING:
    import folium

# Leaflet's scale bar takes a plane's units for metres.
_METRES_PER_KM = 1000


def plan_map(
    problem: Problem,
    plan: Plan,
    *,
    focus: VehicleId | None = None,
    found: str | None = None,
    broken: Collection[VehicleId] = (),
    base_map: BaseMap | None = None,
) -> "folium.Map":
    """The routes of a plan, with the farm whose id is `found` ringed.

    `focus` is singled out with the trucks that share its farms. A click on a route does the same.
    The `broken` trucks do not drive home.
    """
    canvas = _Canvas(problem.table, problem.settings.travel.datum, base_map, problem.distances.shapes)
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
                "legs": canvas.drawn([leg.points for leg in legs]),
                "estimated": [leg.estimated for leg in legs],
                "home": [leg.touches_depot for leg in legs],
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
) -> "folium.Map":
    """The places of a table, which need not have a depot yet."""
    canvas = _Canvas(table, datum, base_map, shapes)
    return canvas.show(canvas.sites(), [], "")


def clicked_point(
    click: dict[str, float], table: FarmTable, datum: Datum = "wgs84", *, base_map: BaseMap | None = None
) -> tuple[float, float]:
    """Leaflet's `lat` and `lng` on one of these maps, as x and y in the table's own system."""
    if not table.geographic:
        return click["lng"] / _METRES_PER_KM, click["lat"] / _METRES_PER_KM
    lon, lat = convert(click["lng"], click["lat"], base_map.datum if base_map else "wgs84", datum)
    return float(lon), float(lat)


def _tiles(base_map: BaseMap) -> dict[str, Any]:
    refused = _("The base map's server refused the tiles. {cause} The routes are not affected.")
    unreachable = _("The base map's server does not answer. {cause} The routes are not affected.")
    return vars(base_map) | {
        "when_refused": refused.format(cause=_(base_map.when_refused)),
        "when_unreachable": unreachable.format(cause=_(base_map.when_unreachable)),
    }


@dataclass(frozen=True)
class _Canvas:
    table: FarmTable
    datum: Datum
    base_map: BaseMap | None
    shapes: RoadShapes | None

    def drawn(self, lines: Sequence[Matrix]) -> list[Any]:
        """Lines of (x, y) as Leaflet's (lat, lng), where the base map has them."""
        if not self.table.geographic:
            return [np.round(line[:, ::-1] * _METRES_PER_KM, 1).tolist() for line in lines]
        moved = in_datum(lines, self.base_map.datum if self.base_map else "wgs84")
        return [np.round(line[:, ::-1], 5).tolist() for line in moved]

    def sites(self) -> list[dict[str, Any]]:
        (points,) = self.drawn([site_points(self.table, self.datum)])
        return [
            {
                "at": point,
                "name": site.label,
                "role": "depot" if site.is_depot else "farm" if site.services else "idle",
                "lines": [window_line(site), *order_lines(site)],
                "alerts": [],
                "stops": [],
            }
            for site, point in zip(self.table.sites, points, strict=True)
        ]

    def show(self, sites: list[dict[str, Any]], routes: list[dict[str, Any]], warning: str) -> "folium.Map":
        from gpsched.figures.leaflet import leaflet_map

        tiles = self.base_map if self.table.geographic else None
        credits = {OSM_ATTRIBUTION: ""} if self.shapes else {}
        if tiles:
            credits[tiles.attribution] = tiles.attribution_url
        day = {
            "plane": not self.table.geographic,
            "sites": sites,
            "routes": routes,
            "roads": self.drawn(self.shapes.background()) if self.shapes else [],
            "tiles": tiles and _tiles(tiles),
            "credits": credits,
            "warning": warning,
            "words": {
                **{service: _(label) for service, label in SERVICE_LABELS.items()},
                "depot": _("Depot"),
                "unserved": _("Unserved"),
                "fallback": _("Hand grading or cold store"),
                "group": _("Several farms: click to zoom in"),
                "handOvers": _("Hand-overs: {count}"),
                "trouble": _("Needs attention"),
                "estimated": _("Partly estimated distance"),
                "crowded": _("Zoom in, or click a route, to see the stop numbers."),
                "beyond": _("Unserved farms beyond this view:"),
                "showAll": _("Show all"),
                "zoomIn": _("Zoom in"),
                "zoomOut": _("Zoom out"),
            },
        }
        return leaflet_map(day)
