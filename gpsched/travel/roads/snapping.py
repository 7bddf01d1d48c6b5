"""Where each place meets the roads."""

from typing import NamedTuple

import numpy as np
import scipy  # Its submodules load on first use, so a day without roads does not wait for them.

from gpsched.model import Matrix
from gpsched.travel.roads.ways import Area, Indices, Ways
from gpsched.travel.straight import great_circle_km

_SAMPLE_KM = 0.1
_MOST_SAMPLES = 2_000_000
_RIVAL_PIECES = 5


class Snaps(NamedTuple):
    """For each place: the nearest segment, the share along it, that point, and the km to it."""

    segment: Indices
    share: Matrix
    points: Matrix
    km: Matrix


class SegmentIndex:
    """Finds the nearest point on any of some segments, not only the nearest node."""

    def __init__(self, ways: Ways, segments: Indices, area: Area) -> None:
        self._ways, self._segments, self._scale = ways, segments, area.km_per_degree
        tails, spans = self._lines(segments)
        km = np.hypot(*spans.T)
        self._step_km = max(_SAMPLE_KM, km.sum() / _MOST_SAMPLES)
        counts = (km // self._step_km).astype(int) + 1
        self._owner = np.repeat(np.arange(len(segments), dtype=np.int32), counts)
        turn = np.arange(len(self._owner)) - (np.cumsum(counts) - counts)[self._owner]
        samples = tails[self._owner] + spans[self._owner] * ((turn + 0.5) / counts[self._owner])[:, None]
        self._tree = scipy.spatial.KDTree(samples, balanced_tree=False, compact_nodes=False)

    def _lines(self, segments: Indices) -> tuple[Matrix, Matrix]:
        """Starts and spans, in km on a plane."""
        tails, heads = (self._ways.points[self._ways.nodes[segments + end]] * self._scale for end in (0, 1))
        return tails, heads - tails

    def snap(self, points: Matrix) -> Snaps:
        flat = points * self._scale
        # Every point of a segment is within half a step of one of its samples.
        reach_km = self._tree.query(flat)[0] + self._step_km / 2
        segment, share, nearest = np.zeros(len(flat), int), np.zeros(len(flat)), np.zeros_like(flat)
        for row, place in enumerate(flat):
            near = self._segments[np.unique(self._owner[self._tree.query_ball_point(place, reach_km[row])])]
            tails, spans = self._lines(near)
            along = ((place - tails) * spans).sum(axis=1) / np.maximum((spans**2).sum(axis=1), 1e-18)
            along = along.clip(0, 1)
            feet = tails + spans * along[:, None]
            best = np.hypot(*(feet - place).T).argmin()
            segment[row], share[row], nearest[row] = near[best], along[best], feet[best] / self._scale
        return Snaps(segment, share, nearest, great_circle_km(*points.T, *nearest.T))


def home_segment(ways: Ways, area: Area, points: Matrix) -> int | None:
    """A segment of the connected roads that serve these places: of the longest few, the nearest to them."""
    stoppable = ways.stoppable[ways.way_at[ways.segments]]
    # Private roads make a network of their own only where there is no other.
    pieces = ways.public_pieces if (stoppable & (ways.public_pieces >= 0)).any() else ways.pieces
    usable = stoppable & (pieces >= 0)
    segments, pieces = ways.segments[usable], pieces[usable]
    if not len(segments):
        return None
    labels, members = np.unique(pieces, return_inverse=True)
    piece_km = np.bincount(members, ways.km_at[segments + 1] - ways.km_at[segments])
    rivals = [segments[pieces == label] for label in labels[np.argsort(-piece_km)[:_RIVAL_PIECES]]]
    if len(rivals) > 1:
        rivals.sort(key=lambda rival: SegmentIndex(ways, rival, area).snap(points).km.sum())
    return int(rivals[0][0])
