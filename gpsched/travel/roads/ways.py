"""The kept roads, as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from gpsched.model import Matrix
from gpsched.travel.straight import EARTH_RADIUS_KM, great_circle_km

Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]
UNITS_PER_DEGREE = 10_000_000
KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180


class Area(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def round(cls, points: Matrix) -> "Area":
        return cls(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @property
    def km_per_degree(self) -> Matrix:
        """East and north."""
        return KM_PER_DEGREE * np.array([max(np.cos(np.radians((self.south + self.north) / 2)), 0.01), 1])

    def grown(self, km: float) -> "Area":
        across, up = (km / self.km_per_degree).tolist()
        return Area(self.west - across, self.south - up, self.east + across, self.north + up)

    def holds(self, points: Matrix) -> Mask:
        lon, lat = points.T
        return (lon >= self.west) & (lon <= self.east) & (lat >= self.south) & (lat <= self.north)


@dataclass(frozen=True, eq=False)
class Ways:
    """The ways' nodes lie end to end in `nodes`. Segment i runs from `nodes[i]` to `nodes[i + 1]`."""

    # For each node: longitude and latitude in OpenStreetMap's own whole units.
    locations: Indices
    nodes: Indices
    # For each way: how many nodes it has, and the fields of `tags.Road`.
    sizes: Indices
    road_class: Indices
    limits_kmh: Matrix
    local: Mask
    stoppable: Mask
    private: Mask
    clearances: Matrix

    @cached_property
    def points(self) -> Matrix:
        return self.locations / UNITS_PER_DEGREE

    @cached_property
    def way_at(self) -> Indices:
        """The way of each entry in `nodes`."""
        return np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes)

    @cached_property
    def segments(self) -> Indices:
        return np.flatnonzero(self.way_at[:-1] == self.way_at[1:])

    @cached_property
    def km_at(self) -> Matrix:
        """The length of road before each entry in `nodes`."""
        km = np.zeros(len(self.nodes))
        tails, heads = self.points[self.nodes[self.segments]], self.points[self.nodes[self.segments + 1]]
        km[self.segments + 1] = great_circle_km(*tails.T, *heads.T)
        return np.cumsum(km)

    @cached_property
    def pieces(self) -> Indices:
        """For each segment, a label shared by all that can be driven to and back from; -1 if none can."""
        return self._pieces(self.limits_kmh > 0)

    @cached_property
    def public_pieces(self) -> Indices:
        """As `pieces`, without the private roads and gates."""
        return (
            self._pieces((self.limits_kmh > 0) & ~self.private[:, None])
            if self.private.any()
            else self.pieces
        )

    def _pieces(self, open_directions: Mask) -> Indices:
        tails, heads = self.nodes[self.segments], self.nodes[self.segments + 1]
        forward, backward = open_directions[self.way_at[self.segments]].T
        arcs = np.r_[tails[forward], heads[backward]], np.r_[heads[forward], tails[backward]]
        graph = scipy.sparse.coo_array((np.ones(len(arcs[0]), bool), arcs), shape=(len(self.locations),) * 2)
        labels = scipy.sparse.csgraph.connected_components(graph, connection="strong")[1]
        return np.where((labels[tails] == labels[heads]) & (forward | backward), labels[tails], -1)
