"""A road network as a source of distances."""

from collections import defaultdict
from collections.abc import Mapping
from copy import copy
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpsched.errors import Fault, InputError
from gpsched.i18n import N_, _
from gpsched.model import Distances, FarmTable, Landmark, Matrix, Settings, Site
from gpsched.travel.datums import wgs84_points
from gpsched.travel.roads.clearances import NO_LIMITS, Clearance
from gpsched.travel.roads.graph import Graph
from gpsched.travel.roads.osm import OnProgress
from gpsched.travel.roads.shapes import Shapes
from gpsched.travel.roads.snapping import SegmentIndex, Snaps
from gpsched.travel.roads.speeds import ROAD_SPEEDS_KMH, UNMAPPED, checked_speeds
from gpsched.travel.roads.ways import Area, Indices, Mask, Ways
from gpsched.travel.straight import detour_factor, great_circle_km

FAR_KM = 0.5
# A place is cut off when a road that leads nowhere is nearer than the connected roads by this much.
_CUT_OFF_KM = 0.1
# Near the edge of the kept area, the way round may be missing.
_EDGE_KM = 5.0
# A private road is a place's own when it is this many times nearer than the public roads.
_OWN_ROAD_RATIO = 2.0

Reason = Literal["far", "cut_off", "outside"]
_MESSAGES: dict[Reason, str] = {
    "far": N_("{place} is {km:.1f} km from the nearest connected road."),
    "cut_off": N_("{place} is by a road that is closed or cut off, {km:.1f} km from a connected one."),
    "outside": N_("{place} is outside the area whose roads were kept; load the map file again to cover it."),
}


class OffRoad(NamedTuple):
    """A place that the roads do not reach, and the straight km to the nearest connected one."""

    site: Site
    reason: Reason
    km: float


class Trips(NamedTuple):
    """What has been measured: from where each point meets the road to where each other does."""

    points: Matrix
    km: NDArray[np.float32]
    minutes: NDArray[np.float32]


NO_TRIPS = Trips(np.zeros((0, 2)), np.zeros((0, 0), np.float32), np.zeros((0, 0), np.float32))


def road_points(table: FarmTable, settings: Settings) -> Matrix:
    if not table.geographic:
        raise InputError(
            Fault(
                _("Roads need longitude and latitude, and this table has x and y on a plane."),
                _("Use straight lines or a distance table for it."),
            )
        )
    return wgs84_points(table.sites, settings.travel.datum)


def _named(site: Site) -> str:
    return f"{site.name} ({site.id})" if site.name else site.id


class RoadNetwork:
    """The roads of an area. It remembers its trips, so only a new or moved place costs a search."""

    def __init__(self, name: str, ways: Ways, area: Area, home: int, landmarks: tuple[Landmark, ...]) -> None:
        """`home` is a segment of the connected roads that places are snapped to."""
        self.name, self.ways, self.area, self.home = name, ways, area, home
        self.landmarks = landmarks
        self.trips = NO_TRIPS
        self.speeds_kmh = ROAD_SPEEDS_KMH
        self.estimate_last_stretch = True
        # The last answer of `_clearances` and what it was for, since a page asks at every click.
        self._known_clearances: tuple[object, Matrix] | None = None

    def with_options(
        self, speeds_kmh: Mapping[str, object] | None = None, estimate_last_stretch: bool | None = None
    ) -> "RoadNetwork":
        """A copy with these changes. A class that `speeds_kmh` leaves out takes its usual speed."""
        changed = copy(self)
        if speeds_kmh is not None:
            changed.speeds_kmh = checked_speeds(speeds_kmh)
        if estimate_last_stretch is not None:
            changed.estimate_last_stretch = estimate_last_stretch
        if changed.speeds_kmh != self.speeds_kmh:
            changed.trips = NO_TRIPS
        return changed

    def distances(
        self, table: FarmTable, settings: Settings, on_progress: OnProgress | None = None
    ) -> Distances:
        points = road_points(table, settings)
        snaps = self._snap(points)
        km, minutes = self._road_trips(points, snaps, on_progress)
        off_road = tuple(place.site.id for place in self._off_road(table, points, snaps))
        is_off = np.isin(np.arange(len(points)), [table.index[site_id] for site_id in off_road])
        detour, min_per_km = detour_factor(table, settings), 60 / self.speeds_kmh[UNMAPPED]
        by_road = np.ones(km.shape, bool)
        for row, point in enumerate(points):
            stretches_km, direct_km = snaps.km[row] + snaps.km, great_circle_km(*point, *points.T)
            guessed = is_off[row] | is_off
            # Neighbours far from the roads do not drive out to a road and back to meet.
            direct = (direct_km == 0) | (guessed & (direct_km < stretches_km))
            unmapped_km = np.where(direct, direct_km, stretches_km) * detour
            if not self.estimate_last_stretch:
                direct |= guessed
                unmapped_km[guessed] = np.inf
                unmapped_km[row] = 0
            by_road[row] = ~direct
            km[row] = km[row] * ~direct + unmapped_km
            minutes[row] = minutes[row] * ~direct + unmapped_km * min_per_km
        shapes = Shapes(
            self.ways, self.landmarks, self.speeds_kmh, table.index, points, snaps, minutes, by_road
        )
        return Distances(km, minutes, "roads", off_road if self.estimate_last_stretch else (), shapes)

    def off_road(self, table: FarmTable, settings: Settings) -> list[OffRoad]:
        points = road_points(table, settings)
        return self._off_road(table, points, self._snap(points))

    def notices(self, table: FarmTable, settings: Settings) -> list[Fault]:
        """The places that are off the roads, behind a private road or gate, or past a limit on trucks."""
        outcome = (
            _("Its last stretch is a straight-line estimate.")
            if self.estimate_last_stretch
            else _("No truck can reach it unless its last stretch is estimated.")
        )
        points = road_points(table, settings)
        snaps = self._snap(points)
        notices = [
            Fault(_(_MESSAGES[reason]).format(place=_named(site), km=km), outcome)
            for site, reason, km in self._off_road(table, points, snaps)
        ]
        return notices + self._private_notices(table, snaps) + self._clearance_notices(table, snaps)

    def _private_notices(self, table: FarmTable, snaps: Snaps) -> list[Fault]:
        """A place on its own private lane needs no notice; one on an open road beyond a private one does."""
        ways = self.ways
        public = self._with_home(ways.public_pieces)[np.searchsorted(ways.segments, snaps.segment)]
        beyond = np.flatnonzero(~public & ~ways.private[ways.way_at[snaps.segment]])
        message = _("Only a private road or gate leads to {places}.")
        places = _(", ").join(_named(table.sites[row]) for row in beyond)
        remedy = _("The distances use it. Check that the trucks will be let through.")
        return [Fault(message.format(places=places), remedy)] if places else []

    def _clearance_notices(self, table: FarmTable, snaps: Snaps) -> list[Fault]:
        depots = [row for row, site in enumerate(table.sites) if site.is_depot]
        if not depots or np.isinf(self.ways.clearances).all():
            return []
        farms = defaultdict(list)
        for site, limits in zip(table.sites, self._clearances(snaps, depots).tolist(), strict=True):
            if not site.is_depot and Clearance(*limits) != NO_LIMITS:
                farms[Clearance(*limits)].append(_named(site))
        message = _("The road between the depot and {places} has a limit: {limits}.")
        remedy = _("The routes do not avoid it. Check that the trucks sent there can pass.")
        return [
            Fault(message.format(places=_(", ").join(names), limits=clearance.describe()), remedy)
            for clearance, names in sorted(farms.items())
        ]

    def _clearances(self, snaps: Snaps, depots: list[int]) -> Matrix:
        question, known = (snaps.points.tobytes(), depots, self.speeds_kmh), self._known_clearances
        if not known or known[0] != question:
            known = question, Graph(self.ways, self.speeds_kmh, snaps).clearances(np.array(depots))
            self._known_clearances = known
        return known[1]

    def _with_home(self, pieces: Indices) -> Mask:
        """Which segments are in the same piece as the home segment."""
        return (pieces >= 0) & (pieces == pieces[np.searchsorted(self.ways.segments, self.home)])

    def _index(self, chosen: Mask) -> SegmentIndex | None:
        ways = self.ways
        segments = ways.segments[chosen & ways.stoppable[ways.way_at[ways.segments]]]
        return SegmentIndex(ways, segments, self.area) if len(segments) else None

    @cached_property
    def _public(self) -> SegmentIndex | None:
        return self._index(self._with_home(self.ways.public_pieces))

    @cached_property
    def _private(self) -> SegmentIndex | None:
        """The connected roads that are private, or lie beyond a private road or gate."""
        return self._index(self._with_home(self.ways.pieces) & ~self._with_home(self.ways.public_pieces))

    @cached_property
    def _unconnected(self) -> SegmentIndex | None:
        return self._index(~self._with_home(self.ways.pieces))

    def _snap(self, points: Matrix) -> Snaps:
        snaps, *others = (index.snap(points) for index in (self._public, self._private) if index)
        for private in others:
            own = private.km * _OWN_ROAD_RATIO < snaps.km
            for values, private_values in zip(snaps, private, strict=True):
                values[own] = private_values[own]
        return snaps

    def _off_road(self, table: FarmTable, points: Matrix, snaps: Snaps) -> list[OffRoad]:
        other_km = self._unconnected.snap(points).km if self._unconnected else np.inf
        tests: dict[Reason, NDArray[np.bool_]] = {
            "outside": ~self.area.grown(-_EDGE_KM).holds(points),
            "cut_off": other_km < np.minimum(FAR_KM, snaps.km - _CUT_OFF_KM),
            "far": snaps.km > FAR_KM,
        }
        return [
            OffRoad(site, reason, float(snaps.km[row]))
            for row, site in enumerate(table.sites)
            if (reason := next((reason for reason, found in tests.items() if found[row]), None))
        ]

    def _road_trips(
        self, points: Matrix, snaps: Snaps, on_progress: OnProgress | None
    ) -> tuple[Matrix, Matrix]:
        known = self.trips
        row_of = {tuple(point): row for row, point in enumerate(known.points.tolist())}
        rows = np.array([row_of.get(tuple(point), -1) for point in points.tolist()])
        # A new place costs two searches, out and in; starting again costs one for every place.
        if 2 * (rows < 0).sum() >= len(rows):
            rows[:] = -1
        old, new = np.flatnonzero(rows >= 0), np.flatnonzero(rows < 0)
        km, minutes = (np.zeros((len(rows), len(rows)), np.float32) for _matrix in range(2))
        km[np.ix_(old, old)] = known.km[np.ix_(rows[old], rows[old])]
        minutes[np.ix_(old, old)] = known.minutes[np.ix_(rows[old], rows[old])]
        if len(new):
            graph = Graph(self.ways, self.speeds_kmh, snaps)
            inward = graph.trips(new, inward=True) if len(old) else None
            for done, (row, outward) in enumerate(zip(new, graph.trips(new), strict=True)):
                if on_progress:
                    on_progress(done / len(new), _("Finding the fastest roads"))
                km[row], minutes[row] = outward
                if inward:
                    km[:, row], minutes[:, row] = next(inward)
            self.trips = Trips(points, km, minutes)
        return km.astype(float), minutes.astype(float)
