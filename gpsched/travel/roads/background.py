"""The part of a road network that a map draws round a day's places."""

from collections.abc import Sequence

import numpy as np
import scipy

from gpsched.model import Background, Landmark, Matrix
from gpsched.travel.roads.speeds import ROAD_CLASSES
from gpsched.travel.roads.ways import Area, Indices, Ways

MAX_BACKGROUND_POINTS = 30_000
# A map is wider or taller than its places, so the margin grows with them.
_LEAST_MARGIN_KM, _MARGIN_SHARE = 3.0, 0.3
_STEPS_ACROSS_THE_MAP = 900
_MAIN, _MINOR, _TRACK = range(3)
_RANKS = {
    **dict.fromkeys(("motorway", "trunk", "primary", "secondary", "tertiary", "link"), _MAIN),
    **dict.fromkeys(("service", "track"), _TRACK),
}
# A track is left out before a minor road that is up to this many times as far from the places.
_TRACK_HANDICAP = 4


def background(ways: Ways, landmarks: Sequence[Landmark], places: Matrix) -> Background:
    """The main roads, and then the others from the places outward, until there are enough points."""
    box = Area.round(places)
    view = box.grown(max(_LEAST_MARGIN_KM, _MARGIN_SHARE * _across_km(box)))
    last = np.cumsum(ways.sizes) - 1
    first = last - ways.sizes + 1
    line = ways.points[ways.nodes]
    low, high = np.minimum.reduceat(line, first), np.maximum.reduceat(line, first)
    in_view = np.asarray(((low <= view[2:]) & (high >= view[:2])).all(axis=1))

    kept = np.diff(ways.km_at // (_across_km(view) / _STEPS_ACROSS_THE_MAP), prepend=0) > 0
    kept[first] = kept[last] = True
    rank = np.array([_RANKS.get(name, _MINOR) for name in ROAD_CLASSES])[ways.road_class]
    middles = line[(first + last) // 2]
    away_km = scipy.spatial.KDTree(places * view.km_per_degree).query(middles * view.km_per_degree)[0]
    order = _by_worth(ways.road_class, rank, away_km)
    order = order[in_view[order]]
    points_so_far = np.cumsum(np.bincount(ways.way_at[kept])[order])

    roads: tuple[list[Matrix], ...] = [], [], []
    for way in order[points_so_far <= MAX_BACKGROUND_POINTS]:
        span = slice(first[way], last[way] + 1)
        roads[rank[way]].append(line[span][kept[span]])
    named = [landmark for landmark in landmarks if view.holds(np.array([landmark.lon, landmark.lat]))]
    return Background(roads[_MAIN], roads[_MINOR], roads[_TRACK], named)


def _across_km(area: Area) -> float:
    return float((np.subtract(area[2:], area[:2]) * area.km_per_degree).max())


def _by_worth(road_class: Indices, rank: Indices, away_km: Matrix) -> Indices:
    """The main roads class by class, and then all others together."""
    remoteness = np.where(rank == _TRACK, away_km * _TRACK_HANDICAP, away_km)
    return np.lexsort((remoteness, np.where(rank == _MAIN, road_class, len(ROAD_CLASSES))))
