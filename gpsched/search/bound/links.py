"""The rows that tie a farm's pre-cooling to its grading.

With g the end of the grading, p the start of the pre-cooling, and R(t) = clip(t, a, b) for any a < b:

    order:  (b - R(g)) - (b - R(p)) >= 0                          since g <= p
    gap:    (R(g) - a) - (R(p - max_gap) - a) + overrun >= 0      since p - max_gap <= g + overrun

Each bracket is 0 for a visit that is not made, so both rows hold with the fallback too. Over fractional
routes, they compare the distributions of g and p between a and b.
"""

from typing import NamedTuple

import numpy as np

from gpsched.search.bound.arrays import joined, sums_by
from gpsched.search.bound.kernels.data import Floats, Ints
from gpsched.search.bound.relaxation import PRECOOLERS, Group, Ramps, Relaxation
from gpsched.search.bound.routes import Routes

# The ends a and b lie on a grid, which reaches this far beyond the visits.
REACH_MIN = 60
GRID_MIN = 5.0
MOST_GRID_POINTS = 400
LEAST_VIOLATION_MIN = 1.0


class Links(NamedTuple):
    """Rows of either kind, with a and b as `from_min` and `until_min`."""

    farm: Ints
    is_gap: np.ndarray
    from_min: Floats
    until_min: Floats

    def only(self, kept: np.ndarray) -> "Links":
        """The links for which `kept` is true."""
        return Links(*(field[kept] for field in self))


NO_LINKS = Links(np.empty(0, np.int64), np.empty(0, bool), np.empty(0), np.empty(0))


def _terms(relaxation: Relaxation, links: Links, fleet: Ints | int) -> tuple[Floats, Ramps]:
    """Each row's coefficient for a visit by this fleet: a constant, and a ramp in the handover time."""
    sign = np.where(fleet == PRECOOLERS, -1.0, 1.0)
    shift_min = np.where(links.is_gap & (fleet == PRECOOLERS), relaxation.rules.max_gap_min, 0)
    constant = sign * np.where(links.is_gap, 0, links.until_min - links.from_min)
    slope = sign * np.where(links.is_gap, 1.0, -1.0)
    return constant, Ramps(links.farm, links.from_min + shift_min, links.until_min + shift_min, slope)


def coefficients(
    relaxation: Relaxation, links: Links, routes: Routes, fleet: Ints
) -> tuple[Ints, Ints, Floats]:
    """The link, the route and the coefficient for each visit in each row. `fleet` is given by visit."""
    by_farm = np.argsort(links.farm, kind="stable")
    first, last = (np.searchsorted(links.farm[by_farm], routes.farm, side) for side in ("left", "right"))
    visit = np.repeat(np.arange(len(first)), last - first)
    link = by_farm[np.arange(len(visit)) + (last - np.cumsum(last - first))[visit]]
    constant, ramps = _terms(relaxation, links.only(link), fleet[visit])
    risen_min = routes.handover_min[visit].clip(ramps.from_min, ramps.until_min) - ramps.from_min
    return link, routes.route[visit], constant + ramps.slope * risen_min


def dual_costs(relaxation: Relaxation, links: Links, duals: Floats, group: Group) -> tuple[Floats, Ramps]:
    """What the rows add to a visit's reduced cost: a constant by farm, and ramps in its start time."""
    links, duals = links.only(duals > 0), duals[duals > 0]
    constant, ramps = _terms(relaxation, links, group.fleet)
    lead_min = group.to_handover_min[links.farm]
    ramps = Ramps(links.farm, ramps.from_min - lead_min, ramps.until_min - lead_min, -duals * ramps.slope)
    return sums_by(links.farm, -duals * constant, len(relaxation.farms)), ramps


def violated(
    relaxation: Relaxation, routes: Routes, fleet: Ints, shares: Floats, overrun_min: Floats
) -> Links:
    """Each farm's most violated row of either kind, for routes that are used in these shares."""
    both = relaxation.needs_both[routes.farm]
    if not both.any():
        return NO_LINKS
    farm, fleet, handover_min = routes.farm[both], fleet[both], routes.handover_min[both]
    weight = shares[routes.route[both]] * (1 - 2 * fleet)
    first_min, last_min = handover_min.min() - REACH_MIN, handover_min.max() + REACH_MIN
    step_min = max(GRID_MIN, (last_min - first_min) / MOST_GRID_POINTS)
    grid_min = step_min * np.arange(first_min // step_min, last_min / step_min + 1)
    found = NO_LINKS
    gap_can_bind = relaxation.rules.max_gap_min < last_min - first_min
    for is_gap in (False, True) if gap_can_bind else (False,):
        # A row's left side is the rise of this function from a to b.
        rising = np.zeros((len(relaxation.farms), len(grid_min)))
        if is_gap:
            terms = np.minimum(grid_min, (handover_min - relaxation.rules.max_gap_min * fleet)[:, None])
        else:
            terms = np.maximum(grid_min, handover_min[:, None])
        np.add.at(rising, farm, weight[:, None] * terms)
        # Of equally violated rows the widest is taken, since a route cannot just move out of it.
        tilted = rising - 1e-4 * grid_min
        until = (np.maximum.accumulate(tilted, axis=1) - tilted).argmax(axis=1)
        start = np.where(np.arange(len(grid_min)) <= until[:, None], tilted, -np.inf).argmax(axis=1)
        farms = np.arange(len(rising))
        violation_min = rising[farms, start] - rising[farms, until] - overrun_min * is_gap
        rows = Links(farms, np.full(len(farms), is_gap), grid_min[start], grid_min[until])
        found = joined(found, rows.only(violation_min > LEAST_VIOLATION_MIN))
    return found
