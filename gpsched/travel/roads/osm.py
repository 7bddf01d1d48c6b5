"""Reads the roads and the settlements of one area from an OpenStreetMap extract."""

from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import count, groupby
from typing import Any, BinaryIO

import numpy as np
import osmium
from osmium.filter import KeyFilter, TagFilter
from osmium.geom import WKBFactory, use_nodes

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Landmark
from gpsched.travel.roads.clearances import NO_LIMITS, Clearance
from gpsched.travel.roads.files import parts, unreadable
from gpsched.travel.roads.landmarks import landmark_of, towns_first
from gpsched.travel.roads.marks import Skip, find_marks, outdated
from gpsched.travel.roads.tags import HIGHWAYS, OBSTACLE_KEYS, Obstacle, Road, obstacle_of, road_of
from gpsched.travel.roads.ways import UNITS_PER_DEGREE, Area, Mask, Ways

OnProgress = Callable[[float, str], None]
MAX_ROAD_POINTS = 4_000_000

# A node's id, longitude and latitude.
_Node = tuple[int, float, float]
_KINDS = {"node": osmium.osm.NODE, "way": osmium.osm.WAY}


def read_area(
    file: BinaryIO, file_format: str, name: str, area: Area, on_progress: OnProgress
) -> tuple[Ways, tuple[Landmark, ...]]:
    reader = _Reader(file, file_format, name, area)
    # Two passes, since some tools write the ways before their nodes.
    reader.read_nodes(lambda share: on_progress(share / 4, _("Reading the map")))
    reader.read_ways(lambda share: on_progress((1 + 3 * share) / 4, _("Keeping the roads round the farms")))
    return reader.ways(), towns_first(reader.landmarks)


class _OwnCoordinates:
    """Notes the coordinates that the current way carries, before osmium overwrites them from the nodes."""

    def __init__(self) -> None:
        self.points: list[tuple[float, float] | None] = []

    def way(self, way: Any) -> None:
        self.points = [(node.lon, node.lat) if node.location.valid() else None for node in way.nodes]


class _Reader:
    def __init__(self, file: BinaryIO, file_format: str, name: str, area: Area) -> None:
        self._file, self._format, self._name, self._area = file, file_format, name, area
        self._store = osmium.index.create_map("flex_mem")
        self._locations = osmium.NodeLocationsForWays(self._store)
        self._locations.ignore_errors()
        self._wkb = WKBFactory()
        self._marks = find_marks(file, file_format, name)
        self._outdated: dict[str, Mask] = {}
        self._own = _OwnCoordinates()
        self._obstacles: dict[int, Obstacle] = {}
        self._spare_ids = count(2**62)
        # For ways that give coordinates and no node ids: they meet where their coordinates do.
        self._id_at: dict[tuple[float, float], int] = {}
        self._ids, self._degrees, self._sizes = array("q"), array("d"), array("i")
        self._roads: list[Road] = []
        self.landmarks: list[Landmark] = []
        self._ways_seen = self._ways_without_points = 0

    def _objects(self, kind: str, *handlers: Any, report: Callable[[float], None]) -> Iterator[Any]:
        """The nodes or ways of the map as it stands now, without deleted ones and older versions."""
        if self._marks.has_history:
            if kind not in self._outdated:
                everything = self._read(kind, report=lambda _share: report(0))
                self._outdated[kind] = outdated(everything, self._marks.deleted[kind])
            handlers = Skip(self._outdated[kind]), *handlers
        return self._read(kind, *handlers, report=report)

    def _read(self, kind: str, *handlers: Any, report: Callable[[float], None]) -> Iterator[Any]:
        try:
            for buffer, share in parts(self._file, self._format):
                report(share)
                with osmium.io.Reader(buffer, _KINDS[kind]) as reader:
                    yield from osmium.OsmFileIterator(reader, *handlers)
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
            raise unreadable(self._name) from error

    def _tags(self, thing: Any) -> dict[str, str]:
        try:
            return dict(iter(thing.tags))
        except UnicodeDecodeError as error:
            raise unreadable(self._name) from error

    def read_nodes(self, report: Callable[[float], None]) -> None:
        for node in self._objects("node", self._locations, KeyFilter(*OBSTACLE_KEYS, "place"), report=report):
            if "place" in node.tags:
                self._keep_landmark(node)
            if not any(key in node.tags for key in OBSTACLE_KEYS):
                continue
            if obstacle := obstacle_of(self._tags(node)):
                self._obstacles[node.id] = obstacle
                if node.location.valid():
                    self._id_at[node.lon, node.lat] = node.id

    def _keep_landmark(self, node: Any) -> None:
        if not (node.location.valid() and self._touches(array("d", (node.lon, node.lat)))):
            return
        # A name only adorns the map, so one in a wrong encoding must not cost the roads.
        with suppress(UnicodeDecodeError):
            if landmark := landmark_of(dict(iter(node.tags)), node.lon, node.lat):
                self.landmarks.append(landmark)

    def read_ways(self, report: Callable[[float], None]) -> None:
        highways = TagFilter(*(("highway", name) for name in HIGHWAYS))
        own = [self._own] if self._marks.has_way_coordinates else []
        for way in self._objects("way", highways, *own, self._locations, report=report):
            self._ways_seen += 1
            try:
                line = bytes.fromhex(self._wkb.create_linestring(way.nodes, use_nodes.ALL))
            except (osmium.InvalidLocationError, RuntimeError):
                self._add_broken(way)
                continue
            # Nine bytes of heading, then the coordinates.
            degrees = array("d", line[9:])
            if self._touches(degrees) and (road := road_of(self._tags(way))):
                ids = [node.ref for node in way.nodes]
                if self._obstacles.keys().isdisjoint(ids):
                    self._add(road, ids, degrees)
                else:
                    self._add_split(road, list(zip(ids, degrees[::2], degrees[1::2], strict=True)))

    def _touches(self, degrees: "array[float]") -> bool:
        lon, lat, (west, south, east, north) = degrees[::2], degrees[1::2], self._area
        return min(lon) <= east and max(lon) >= west and min(lat) <= north and max(lat) >= south

    @cached_property
    def _drawn(self) -> dict[int, _Node]:
        """Nodes drawn in an editor and not yet uploaded. Their ids are negative, and osmium drops them."""
        resume = self._file.tell()
        nodes = self._objects("node", report=lambda _share: None)
        drawn = {n.id: (n.id, n.lon, n.lat) for n in nodes if n.id < 0 and n.location.valid()}
        self._file.seek(resume)
        return drawn

    def _add_broken(self, way: Any) -> None:
        """A way whose nodes are not all in the file: only its runs of known points are roads."""
        own_points = self._own.points or [None] * len(way.nodes)
        nodes = [self._located(node, point) for node, point in zip(way.nodes, own_points, strict=True)]
        self._ways_without_points += not any(nodes)
        if road := road_of(self._tags(way)):
            for _known, run in groupby(nodes, key=bool):
                self._add_split(road, [node for node in run if node])

    def _located(self, node: Any, own_point: tuple[float, float] | None) -> _Node | None:
        if own_point:
            return node.ref or self._id_at.setdefault(own_point, next(self._spare_ids)), *own_point
        if node.ref < 0:
            return self._drawn.get(node.ref)
        return (node.ref, node.lon, node.lat) if node.location.valid() else None

    def _add_split(self, road: Road, nodes: list[_Node]) -> None:
        """Each side of an obstacle gets its own node. If trucks may pass, a way of no length links them."""
        runs: list[list[_Node]] = [[]]
        for node in nodes:
            if not (obstacle := self._obstacles.get(node[0])):
                runs[-1].append(node)
                continue
            before, after = ((next(self._spare_ids), node[1], node[2]) for _side in range(2))
            runs[-1].append(before)
            runs.append([after])
            # The owner of a private road has the keys to its gates.
            if obstacle.passage in ("open", "private") or (obstacle.passage == "locked" and road.private):
                self._add_run(_passage(road, obstacle), [before, node, after])
        for run in runs:
            self._add_run(road, run)

    def _add_run(self, road: Road, run: list[_Node]) -> None:
        degrees = array("d", [value for node in run for value in node[1:]])
        if len(run) > 1 and self._touches(degrees):
            self._add(road, [node[0] for node in run], degrees)

    def _add(self, road: Road, ids: list[int], degrees: "array[float]") -> None:
        self._ids.extend(ids)
        self._degrees.extend(degrees)
        self._sizes.append(len(ids))
        self._roads.append(road)
        if len(self._ids) > MAX_ROAD_POINTS:
            message = _("The roads round these farms have more than the limit of {limit:,} points.")
            remedy = _("Use a smaller extract, or plan distant farms apart.")
            raise InputError(Fault(message.format(limit=MAX_ROAD_POINTS), remedy, file=self._name))

    def ways(self) -> Ways:
        if not self._roads and 2 * self._ways_without_points > self._ways_seen:
            message = _("The map file lists roads, but not the coordinates of their points.")
            remedy = _(
                "Download it again with the roads' nodes. In Overpass, end the query with “out geom;”."
            )
            raise InputError(Fault(message, remedy, file=self._name))
        _ids, first, nodes = np.unique(self._ids, return_index=True, return_inverse=True)
        degrees = np.array(self._degrees).reshape(-1, 2)[first]
        roads = np.array([(*road[:-1], *road.clearance) for road in self._roads], dtype=float)
        roads = roads.reshape(-1, len(Road._fields) - 1 + len(NO_LIMITS))
        return Ways(
            locations=np.rint(degrees * UNITS_PER_DEGREE).astype(np.int32),
            nodes=nodes.astype(np.int32),
            sizes=np.array(self._sizes, dtype=np.int32),
            road_class=roads[:, 0].astype(np.int32),
            limits_kmh=roads[:, 1:3].copy(),
            local=roads[:, 3] > 0,
            stoppable=roads[:, 4] > 0,
            private=roads[:, 5] > 0,
            clearances=roads[:, 6:].copy(),
        )


def _passage(road: Road, obstacle: Obstacle) -> Road:
    private = road.private or obstacle.passage == "private"
    clearance = Clearance(*map(min, road.clearance, obstacle.clearance))
    return road._replace(local=road.local or private, stoppable=False, private=private, clearance=clearance)
