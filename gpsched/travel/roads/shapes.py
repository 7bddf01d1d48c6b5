"""Lines for maps: the legs of a plan along the roads, and the background under them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gpsched.model import Background, Landmark, Matrix
from gpsched.travel.roads.background import background
from gpsched.travel.roads.graph import Graph
from gpsched.travel.roads.snapping import Snaps
from gpsched.travel.roads.ways import Mask, Ways


@dataclass(eq=False, repr=False)
class Shapes:
    ways: Ways
    landmarks: Sequence[Landmark]
    speeds_kmh: Mapping[str, float]
    index: Mapping[str, int]
    points: Matrix
    snaps: Snaps
    minutes: Matrix
    # The pairs whose distance is by road. The others are drawn straight.
    by_road: Mask
    _drawn: dict[tuple[int, int], Matrix] = field(default_factory=dict, init=False)

    @cached_property
    def _graph(self) -> Graph:
        return Graph(self.ways, self.speeds_kmh, self.snaps)

    def legs(self, pairs: Sequence[tuple[str, str]]) -> list[Matrix]:
        cells = [(self.index[origin], self.index[target]) for origin, target in pairs]
        wanted = defaultdict(list)
        for origin, target in set(cells):
            if self.by_road[origin, target] and (origin, target) not in self._drawn:
                wanted[origin].append(target)
        for origin, targets in wanted.items():
            roads = self._graph.lines(origin, targets, self.minutes[origin, targets].max())
            for target, road in zip(targets, roads, strict=True):
                line = np.vstack([self.points[origin], self.snaps.points[origin], road, self.points[target]])
                self._drawn[origin, target] = line
        return [self._drawn.get(cell, self.points[list(cell)]).copy() for cell in cells]

    @cached_property
    def _background(self) -> Background:
        return background(self.ways, self.landmarks, self.points)

    def background(self) -> Background:
        return self._background
