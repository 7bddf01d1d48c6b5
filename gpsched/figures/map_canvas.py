"""What both maps share: the places, the ground under them and the base maps, as data for the scripts."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gpsched.figures.details import order_lines, window_line
from gpsched.figures.geometry import Leg, in_datum, site_points
from gpsched.figures.map_villages import in_km, nearest_names, not_yet_named, villages
from gpsched.figures.text import one_line
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, Background, Datum, FarmTable, Landmark, Matrix, RoadShapes
from gpsched.travel import OSM_ATTRIBUTION, OSM_COPYRIGHT_URL, BaseMap

if TYPE_CHECKING:
    import folium

# Leaflet's scale bar takes a plane's units for metres.
METRES_PER_KM = 1000
_STEPS_PER_DEGREE, _STEPS_PER_METRE = 100_000, 10


class MapExtras(NamedTuple):
    """What a map may show that is no part of the day."""

    # For the switch on the map, the best first. It offers those that are in the map's datum.
    base_maps: Sequence[BaseMap] = ()
    # A last line in the switch's list, on how to get more of them.
    base_map_hint: str = ""
    landmarks: Sequence[Landmark] = ()


NO_EXTRAS = MapExtras()


class MapCanvas:
    """It is drawn in the datum of `base_map`, or with none in WGS-84."""

    def __init__(
        self,
        table: FarmTable,
        datum: Datum,
        base_map: BaseMap | None,
        shapes: RoadShapes | None,
        extras: MapExtras,
    ) -> None:
        self._table, self._has_roads = table, shapes is not None
        self._base_map = base_map if table.geographic else None
        self._extras = extras if table.geographic else NO_EXTRAS
        self._datum: Datum = self._base_map.datum if self._base_map else "wgs84"
        self._steps_per_unit = _STEPS_PER_DEGREE if table.geographic else _STEPS_PER_METRE
        self._background = shapes.background() if shapes else Background()
        self._points = site_points(table, datum)
        self._points_km = self._in_km(self._points)
        self._villages = villages(table.sites, self._points_km)
        self._landmarks = [*self._extras.landmarks, *self._background.landmarks]
        self._landmark_points = np.array([(mark.lon, mark.lat) for mark in self._landmarks]).reshape(-1, 2)

    def _in_km(self, points: Matrix) -> Matrix:
        if not (self._table.geographic and self._table.sites):
            return points
        return in_km(points, at_latitude=self._table.sites[0].y)

    def _steps(self, lines: Sequence[Matrix]) -> list[Matrix]:
        """Lines of (x, y) as Leaflet's (lat, lng) where the base map has them, in whole steps."""
        if self._table.geographic:
            lines = in_datum(lines, self._datum)
        else:
            lines = [line * METRES_PER_KM for line in lines]
        return [np.rint(line[:, ::-1] * self._steps_per_unit) for line in lines]

    def _drawn(self, points: Matrix) -> list[list[float]]:
        drawn: list[list[float]] = (self._steps([points])[0] / self._steps_per_unit).tolist()
        return drawn

    def _packed(self, lines: Sequence[Matrix]) -> list[list[int]]:
        """As `unpack` in map_ground.js reads them."""
        return [
            np.diff(line, axis=0, prepend=0).astype(np.int64).ravel().tolist() for line in self._steps(lines)
        ]

    def legs(self, legs: Sequence[Leg]) -> list[dict[str, Any]]:
        return [
            {"steps": steps, "estimated": leg.estimated, "home": leg.touches_depot}
            for leg, steps in zip(legs, self._packed([leg.points for leg in legs]), strict=True)
        ]

    def sites(self) -> list[dict[str, Any]]:
        near = nearest_names(self._points_km, self._landmarks, self._in_km(self._landmark_points))
        sites: list[dict[str, Any]] = [
            {
                "at": point,
                "name": site.label,
                "role": "depot" if site.is_depot else "farm" if site.services else "idle",
                "village": None,
                "near": one_line(landmark),
                "lines": [window_line(site), *order_lines(site)],
                "alerts": [],
                "stops": [],
            }
            for site, point, landmark in zip(self._table.sites, self._drawn(self._points), near, strict=True)
        ]
        for position, village in enumerate(self._villages):
            for row in village.rows:
                sites[row].update(village=position, place=village.name)
        return sites

    def _named_landmarks(self) -> list[dict[str, Any]]:
        landmarks, drawn = self._landmarks, self._drawn(self._landmark_points)
        fresh = not_yet_named(landmarks, self._in_km(self._landmark_points), self._villages, self._points_km)
        return [
            {"name": one_line(landmarks[at].name), "at": drawn[at], "is_town": landmarks[at].is_town}
            for at in fresh
        ]

    def _base_maps(self) -> dict[str, Any]:
        chosen = [self._base_map] if self._base_map else []
        fitting = [tiles for tiles in self._extras.base_maps if tiles.datum == self._datum]
        return {
            "offered": [_tiles(tiles) for tiles in dict.fromkeys([*chosen, *fitting])],
            "chosen": self._base_map.name if self._base_map else "",
            "hint": self._extras.base_map_hint,
        }

    def show(self, sites: list[dict[str, Any]], routes: list[dict[str, Any]], warning: str) -> "folium.Map":
        from gpsched.figures.leaflet import leaflet_map

        day = {
            "plane": not self._table.geographic,
            "steps_per_unit": self._steps_per_unit,
            "sites": sites,
            "routes": routes,
            "villages": [village.name for village in self._villages],
            "landmarks": self._named_landmarks(),
            "roads": {
                "main_roads": self._packed(self._background.main_roads),
                "minor_roads": self._packed(self._background.minor_roads),
                "tracks": self._packed(self._background.tracks),
            },
            "road_credit": {"text": OSM_ATTRIBUTION, "href": OSM_COPYRIGHT_URL} if self._has_roads else None,
            "base_maps": self._base_maps(),
            "warning": warning,
            "words": _words(),
        }
        return leaflet_map(day)


def _tiles(base_map: BaseMap) -> dict[str, Any]:
    refused = _("The base map's server refused the tiles. {cause} The routes are not affected.")
    unreachable = _("The base map's server does not answer. {cause} The routes are not affected.")
    return vars(base_map) | {
        "label": _(base_map.name),
        "when_refused": refused.format(cause=_(base_map.when_refused)),
        "when_unreachable": unreachable.format(cause=_(base_map.when_unreachable)),
    }


def _words() -> dict[str, str]:
    return {
        **{service: _(label) for service, label in SERVICE_LABELS.items()},
        "depot": _("Depot"),
        "unserved": _("Unserved"),
        "fallback": _("Hand grading or cold store"),
        "group": _("Several farms: click to zoom in"),
        "andOthers": _("{name} and others"),
        "near": _("Near {name}"),
        "handOvers": _("Hand-overs: {count}"),
        "trouble": _("Needs attention"),
        "estimated": _("Partly estimated distance"),
        "crowded": _("Zoom in, or click a route, to see the stop numbers."),
        "beyond": _("Unserved farms beyond this view:"),
        "showAll": _("Show all"),
        "zoomIn": _("Zoom in"),
        "zoomOut": _("Zoom out"),
        "baseMap": _("Base map"),
        "needsInternet": _("Show or hide a base map. It needs the internet."),
    }
