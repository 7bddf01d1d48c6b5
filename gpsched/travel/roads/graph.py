"""The graph of junctions and places, and fastest paths on it.

Tracks and other local roads may begin or end a trip, but not shorten its middle. So each junction off the
through roads has a twin, where trips from it start. From the twins a truck joins the through roads freely;
once it has left them, joining them again costs `_REJOIN_MIN`, which counts in the choice of path only.
Private roads stand to all others in the same way, with a second twin and `_TRESPASS_MIN`.
"""

from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from gpsched.model import Matrix
from gpsched.travel.roads.clearances import NO_LIMITS
from gpsched.travel.roads.snapping import Snaps
from gpsched.travel.roads.speeds import ROAD_CLASSES
from gpsched.travel.roads.ways import Indices, Ways

_REJOIN_MIN = 240.0
# More than any way round.
_TRESPASS_MIN = 100_000.0
_THROUGH, _LOCAL, _PRIVATE = range(3)
# A place this near to a node is at the node.
_SAME_KM = 0.001


class _Arcs(NamedTuple):
    tail: Indices
    head: Indices
    # The arc of road that this one copies, or -1 for the step from a twin to its junction.
    original: Indices
    penalty_min: Matrix


def _with_twins(
    tail: Indices, head: Indices, rank: Indices, places: Indices, size: int
) -> tuple[Indices, int, _Arcs]:
    """Where each place's trips start, the number of junctions and twins, and the arcs between them all."""
    # A junction has the rank of its most public road.
    junction_rank = np.full(size, _PRIVATE)
    np.minimum.at(junction_rank, np.r_[tail, head], np.r_[rank, rank])
    rejoin_min = _REJOIN_MIN * ((rank >= _LOCAL) & (junction_rank[head] < _LOCAL))
    trespass_min = _TRESPASS_MIN * ((rank == _PRIVATE) & (junction_rank[head] < _PRIVATE))
    layers = [_Arcs(tail, head, np.arange(len(tail)), rejoin_min + trespass_min)]
    twin = np.arange(size)
    for least_rank, penalty_min in ((_LOCAL, trespass_min), (_PRIVATE, np.zeros(len(tail)))):
        inside = junction_rank >= least_rank
        twin = np.where(inside, size + np.cumsum(inside) - 1, twin)
        size += int(inside.sum())
        leaving = np.flatnonzero(inside[tail])
        layers.append(_Arcs(twin[tail[leaving]], twin[head[leaving]], leaving, penalty_min[leaving]))
        # A trip that never meets a more public road ends by a step of no length from the twin.
        arriving = places[inside[places]]
        layers.append(_Arcs(twin[arriving], arriving, np.full(len(arriving), -1), np.zeros(len(arriving))))
    return twin[places], size, _Arcs(*map(np.concatenate, zip(*layers, strict=True)))


class Graph:
    def __init__(self, ways: Ways, speeds_kmh: Mapping[str, float], snaps: Snaps) -> None:
        nodes, way_at, km_at, places = self._insert_places(ways, snaps)
        ends = np.r_[True, way_at[1:] != way_at[:-1]] | np.r_[way_at[1:] != way_at[:-1], True]
        is_junction = np.bincount(nodes) > 1
        is_junction[np.r_[nodes[ends], places]] = True
        number = np.cumsum(is_junction) - 1

        # An arc is a run of `nodes` from one junction to the next, forward or backward.
        cuts = np.flatnonzero(is_junction[nodes])
        within = way_at[cuts[:-1]] == way_at[cuts[1:]]
        first, last = cuts[:-1][within], cuts[1:][within]
        class_kmh = np.array([speeds_kmh[name] for name in ROAD_CLASSES])[ways.road_class]
        kmh = np.minimum(ways.limits_kmh, class_kmh[:, None])[way_at[first]].T.ravel()
        first, last, kmh = np.r_[first, last][kmh > 0], np.r_[last, first][kmh > 0], kmh[kmh > 0]
        km, way = np.abs(km_at[last] - km_at[first]), way_at[first]
        minutes = km * 60 / kmh
        rank = np.select([ways.private[way], ways.local[way]], [_PRIVATE, _LOCAL], _THROUGH)
        self._ends = number[places]
        self._starts, size, (tail, head, arc, penalty_min) = _with_twins(
            number[nodes[first]], number[nodes[last]], rank, self._ends, int(is_junction.sum())
        )
        # Arc -1 is the step of no length from a twin, so each list of values ends with that step's.
        weight = np.r_[minutes, 0][arc] + penalty_min

        # Of parallel arcs only the fastest is kept.
        order = np.lexsort((weight, head, tail))
        self._keys, fastest = np.unique((tail * size + head)[order], return_index=True)
        kept = order[fastest]
        self._first, self._last, self._km, self._minutes = (
            np.r_[values, 0][arc[kept]] for values in (first, last, km, minutes)
        )
        self._way, self._clearances = np.r_[way, -1][arc[kept]], np.vstack([ways.clearances, NO_LIMITS])
        self._tail, self._head = tail[kept].astype(np.int32), head[kept].astype(np.int32)
        self._matrix = scipy.sparse.csr_array(
            (weight[kept] + 1e-9, (self._tail, self._head)), shape=(size, size)
        )

    def _insert_places(self, ways: Ways, snaps: Snaps) -> tuple[Indices, Indices, Matrix, Indices]:
        """`nodes`, `way_at` and `km_at` with a node for each place, and those nodes."""
        segment_km = ways.km_at[snaps.segment + 1] - ways.km_at[snaps.segment]
        along_km = snaps.share * segment_km
        places = ways.nodes[snaps.segment + (snaps.share > 0.5)]
        between = np.flatnonzero(np.minimum(along_km, segment_km - along_km) > _SAME_KM)
        spots, first, which = np.unique(
            np.c_[snaps.segment, along_km][between], axis=0, return_index=True, return_inverse=True
        )
        segments, new_nodes = spots[:, 0].astype(int), len(ways.points) + np.arange(len(spots))
        places[between] = new_nodes[which.ravel()]
        self._points = np.r_[ways.points, snaps.points[between[first]]]
        self._nodes = np.insert(ways.nodes, segments + 1, new_nodes)
        way_at = np.insert(ways.way_at, segments + 1, ways.way_at[segments])
        km_at = np.insert(ways.km_at, segments + 1, ways.km_at[segments] + spots[:, 1])
        return self._nodes, way_at, km_at, places

    def trips(self, places: Indices, inward: bool = False) -> Iterator[tuple[Matrix, Matrix]]:
        """For each of these places, the km and minutes from it to every place, or inward to it."""
        # Km and minutes as one complex number, so that one walk sums both.
        for total in self._along_paths(places, inward, self._km + 1j * self._minutes, np.add, 0):
            yield total.real, total.imag

    def clearances(self, places: Indices) -> Matrix:
        """For every place, the tightest limits on the roads to it from any of these places, and back."""
        limits = self._clearances[self._way]
        paths = (self._along_paths(places, inward, limits, np.minimum, np.inf) for inward in (False, True))
        return reduce(np.minimum, chain(*paths))

    def _along_paths(
        self, places: Indices, inward: bool, values: NDArray[Any], combine: np.ufunc, neutral: float
    ) -> Iterator[NDArray[Any]]:
        """For each of these places, the arcs' `values` combined along its fastest path to every place."""
        matrix, near, far = self._matrix, self._tail, self._head
        roots, leaves = self._starts, self._ends
        if inward:
            matrix, near, far, roots, leaves = matrix.T.tocsr(), far, near, leaves, roots
        for root in roots[places]:
            parent = scipy.sparse.csgraph.dijkstra(matrix, indices=root, return_predecessors=True)[1]
            in_tree = np.flatnonzero(parent.take(far) == near)
            step = np.full((len(parent), *values.shape[1:]), neutral, values.dtype)
            step[far[in_tree]] = values[in_tree]
            parent[root] = root
            total, at = np.full_like(step[leaves], neutral), leaves
            while (at != root).any():
                combine(total, step.take(at, axis=0), out=total)
                at = parent.take(at)
            yield total

    def lines(self, origin: int, targets: list[int], longest_min: float) -> Iterator[Matrix]:
        """The road from one place to each of some others. `longest_min` lets the search stop early."""
        root, leaves = self._starts[origin], self._ends[targets]
        for limit in (longest_min * 1.001 + 0.01, np.inf):
            weights, parent = scipy.sparse.csgraph.dijkstra(
                self._matrix, indices=root, return_predecessors=True, limit=limit
            )
            if np.isfinite(weights[leaves]).all():
                break
        for leaf in leaves:
            path = [leaf]
            while path[-1] != root:
                path.append(parent[path[-1]])
            junctions = np.array(path[::-1], dtype=np.int64)
            arcs = np.searchsorted(self._keys, junctions[:-1] * len(parent) + junctions[1:])
            spans = self._last[arcs] - self._first[arcs]
            counts = np.abs(spans)
            turn = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts) + 1
            entries = np.repeat(self._first[arcs], counts) + turn * np.repeat(np.sign(spans), counts)
            yield self._points[self._nodes[entries]]
