"""The ng-route relaxation: a route may come back to a farm once it has left that farm's neighbourhood."""

import numpy as np

from gpsched.search.bound.kernels.data import Neighbourhoods
from gpsched.search.bound.relaxation import Relaxation

FIRST_NEIGHBOURS, MOST_NEIGHBOURS = 10, 32


class NgSets:
    """A fleet's neighbourhoods, which start as the nearest farms and grow to forbid given cycles."""

    def __init__(self, relaxation: Relaxation, fleet: int) -> None:
        count = len(relaxation.farms)
        self.arrays = Neighbourhoods(
            np.zeros((count, MOST_NEIGHBOURS), np.int64), np.full((count, count), -1, np.int8)
        )
        self._sizes = [0] * count
        farms = np.flatnonzero(relaxation.kg[fleet])
        km = relaxation.problem.distances.km[np.ix_(relaxation.sites[farms], relaxation.sites[farms])]
        for farm, nearest in zip(farms.tolist(), farms[np.argsort(km)[:, :FIRST_NEIGHBOURS]], strict=True):
            for neighbour in (farm, *nearest):
                self._add(farm, neighbour)

    def _add(self, farm: int, neighbour: int) -> bool:
        slot = self._sizes[farm]
        if self.arrays.slot[farm, neighbour] >= 0 or slot == MOST_NEIGHBOURS:
            return False
        self.arrays.members[farm, slot], self.arrays.slot[farm, neighbour] = neighbour, slot
        self._sizes[farm] += 1
        return True

    def forbid_cycles(self, farms: list[int]) -> bool:
        """Grow so that this route is no ng-route. Returns whether anything changed."""
        return sum(self._add(farm, again) for again, between in _cycles(farms) for farm in between) > 0

    def allows(self, farms: list[int]) -> bool:
        """Whether this route is an ng-route."""
        return all((self.arrays.slot[between, again] < 0).any() for again, between in _cycles(farms))


def _cycles(farms: list[int]) -> list[tuple[int, list[int]]]:
    """Each farm that the route visits again, with the farms in between."""
    cycles = []
    seen_at: dict[int, int] = {}
    for place, farm in enumerate(farms):
        if farm in seen_at:
            cycles.append((farm, farms[seen_at[farm] + 1 : place]))
        seen_at[farm] = place
    return cycles
