"""The master problem's columns."""

from typing import NamedTuple

import numpy as np

from gpsched.search.bound.arrays import joined
from gpsched.search.bound.kernels.data import Floats, Ints


class Routes(NamedTuple):
    """Timed routes, with the visits of one after those of another."""

    # For each route.
    group: Ints
    cost: Floats
    drive_min: Floats
    # For each visit. Its `handover_min` is when a grading ends, or when a pre-cooling starts.
    route: Ints
    farm: Ints
    handover_min: Floats

    def only(self, kept: np.ndarray) -> "Routes":
        """The routes for which `kept` is true."""
        visits = kept[self.route]
        route = (np.cumsum(kept) - 1)[self.route[visits]]
        per_route = self.group[kept], self.cost[kept], self.drive_min[kept]
        return Routes(*per_route, route, self.farm[visits], self.handover_min[visits])

    def followed_by(self, other: "Routes") -> "Routes":
        """These routes and then the others."""
        return joined(self, other._replace(route=other.route + len(self.group)))

    def arcs(self) -> tuple[Ints, Ints, Ints]:
        """The route, tail and head of each arc. -1 is the depot at the start and the end of the day."""
        is_first = np.diff(self.route, prepend=-1) > 0
        is_last = np.diff(self.route, append=len(self.group)) > 0
        tail = np.append(np.where(is_first, -1, np.roll(self.farm, 1)), self.farm[is_last])
        head = np.append(self.farm, np.full(len(self.group), -1))
        return np.append(self.route, self.route[is_last]), tail, head

    def cyclic(self) -> list[tuple[int, list[int]]]:
        """The routes that visit a farm twice, each with its farms."""
        visits = np.sort(self.route << 32 | self.farm)
        routes = np.unique(visits[1:][visits[1:] == visits[:-1]] >> 32)
        ends = zip(
            routes, *(np.searchsorted(self.route, routes, side) for side in ("left", "right")), strict=True
        )
        return [(route, self.farm[first:last].tolist()) for route, first, last in ends]


NO_ROUTES = Routes(*(np.empty(0, dtype) for dtype in (np.int64, float, float, np.int64, np.int64, float)))
