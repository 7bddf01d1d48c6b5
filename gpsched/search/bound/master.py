"""The restricted master problem in HiGHS, with its duals held near a centre (the boxstep method).

Each row has a surplus and a slack variable, priced at the two sides of its dual's box. They keep the
programme feasible and the duals calm. No bound rests on them, nor on HiGHS's tolerances.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from gpsched.search.bound import links as linking
from gpsched.search.bound.arrays import joined, sums_by
from gpsched.search.bound.kernels.data import Floats, Ints
from gpsched.search.bound.links import NO_LINKS, Links
from gpsched.search.bound.routes import NO_ROUTES, Routes
from gpsched.search.bound.rows import Ranges, Rows

# The box's usual half-widths: shares of the mean price of a visit, and a link's cost per minute.
VISIT_RADIUS_SHARE, COUNT_RADIUS_SHARE = 0.04, 20
LINK_RADIUS_PER_MIN = 0.2
GROWTH, SHRINKAGE = 1.5, 0.8
# The usual half-widths shrink too: to no less than the first share, and to the second in a new branch.
SMALLEST_SCALE, FRESH_SCALE = 0.1, 0.5
MOST_SURPLUS = 0.3
IDLE_SLACK_MIN = 0.5
ZERO = 1e-6
OPTIONS: dict[str, Any] = {
    "output_flag": False,
    # With several threads, HiGHS has been reported to hang on Windows.
    "threads": 1,
    "presolve": "off",
    # It chooses: the primal simplex after new columns, and the dual after new rows.
    "simplex_strategy": 0,
    # A long solve returns this often, so that it can be stopped.
    "simplex_iteration_limit": 1000,
}


class Solution(NamedTuple):
    """An optimum of the master. Its `used` routes are those with a share above 0."""

    cost: float
    # By row: those of `Rows`, then the links. A violation is what the box's variables make up.
    duals: Floats
    activities: Floats
    violations: Floats
    variables: Floats
    # Of all the master's routes.
    reduced_costs: Floats
    used: Routes
    shares: Floats


class Master:
    """The columns are the farms' variables, then the routes and the box's variables as they were added."""

    def __init__(self, rows: Rows, centre: Floats, should_stop: Callable[[], bool]) -> None:
        self.rows, self.routes, self.links = rows, NO_ROUTES, NO_LINKS
        self._should_stop = should_stop
        self._highs = highs = highspy.Highs()
        for name, value in OPTIONS.items():
            highs.setOptionValue(name, value)
        # For each column: its row if it is the box's, else -1; and +1 or -1 there.
        self._box_row, self._box_sign = np.full(len(rows.cost), -1), np.zeros(len(rows.cost))
        ranges, ones = rows.ranges, np.ones(len(rows.cell_row))
        highs.addRows(
            rows.count, ranges.row_low, ranges.row_high, *_packed(rows.count, *[np.empty(0, int)] * 3)
        )
        cells = _packed(len(rows.cost), rows.cell_variable, rows.cell_row, ones)
        highs.addCols(len(rows.cost), rows.cost, ranges.low, ranges.high, *cells)
        self._add_box(np.arange(rows.count))
        self._scale = 1.0
        self._centre = centre
        self._radius = self._usual_radius()

    @property
    def visit_price(self) -> float:
        """The mean dual of a visit, at the centre."""
        return max(1.0, np.abs(self._centre[: self.rows.visits]).mean())

    def _usual_radius(self) -> Floats:
        radius = np.full(len(self._centre), LINK_RADIUS_PER_MIN * self._scale)
        radius[: self.rows.visits] = VISIT_RADIUS_SHARE * self.visit_price * self._scale
        radius[self.rows.visits : self.rows.count] = COUNT_RADIUS_SHARE * self.visit_price
        return radius

    def _add_box(self, rows: Ints) -> None:
        sign, rows = np.repeat([1.0, -1.0], len(rows)), np.tile(rows, 2)
        # Without a limit on a visit's surplus, a centre that prices some route too high would be unbounded.
        high = np.where((sign < 0) & (rows < self.rows.visits), MOST_SURPLUS, math.inf)
        zeros = np.zeros(len(rows))
        self._highs.addCols(
            len(rows), zeros, zeros, high, *_packed(len(rows), np.arange(len(rows)), rows, sign)
        )
        self._box_row, self._box_sign = np.append(self._box_row, rows), np.append(self._box_sign, sign)

    @property
    def _route_columns(self) -> Ints:
        return np.flatnonzero(self._box_row < 0)[len(self.rows.cost) :]

    def add_routes(self, routes: Routes, duals: Floats) -> None:
        """Add routes whose `cost` is their reduced cost under these duals."""
        rows, count, fleet = self.rows, len(routes.group), self.rows.fleet_by_visit(routes)
        link, linked_route, factor = linking.coefficients(rows.relaxation, self.links, routes, fleet)
        truck_rows = rows.of_group[routes.group], rows.of_fleet[rows.fleet_of_group[routes.group]]
        row = np.concatenate((rows.of_visit[fleet, routes.farm], *truck_rows, rows.count + link))
        column = np.concatenate((routes.route, np.arange(count), np.arange(count), linked_route))
        value = np.append(np.ones(len(row) - len(factor)), factor)
        cost = routes.cost + sums_by(column, value * duals[row], count)
        cells = _packed(count, column, row, value)
        self._highs.addCols(count, cost, np.zeros(count), np.full(count, math.inf), *cells)
        self.routes = self.routes.followed_by(routes._replace(cost=cost))
        self._box_row = np.append(self._box_row, np.full(count, -1))
        self._box_sign = np.append(self._box_sign, np.zeros(count))

    def add_links(self, links: Links) -> None:
        """Add these rows, with their duals centred on 0."""
        count = len(links.farm)
        gaps = np.flatnonzero(links.is_gap)
        fleet = self.rows.fleet_by_visit(self.routes)
        link, route, factor = linking.coefficients(self.rows.relaxation, links, self.routes, fleet)
        column = np.append(self._route_columns[route], self.rows.overrun[links.farm[gaps]])
        cells = _packed(count, np.append(link, gaps), column, np.append(factor, np.ones(len(gaps))))
        self._highs.addRows(count, np.zeros(count), np.full(count, math.inf), *cells)
        self._add_box(len(self._centre) + np.arange(count))
        self.links = joined(self.links, links)
        self._centre = np.append(self._centre, np.zeros(count))
        self._radius = np.append(self._radius, np.full(count, LINK_RADIUS_PER_MIN * self._scale))

    def drop_routes(self, dropped: np.ndarray) -> None:
        """Drop the routes for which `dropped` is true."""
        if dropped.any():
            self._drop_columns(self._route_columns[dropped])
            self.routes = self.routes.only(~dropped)

    def drop_idle_links(self, solution: Solution) -> None:
        """Drop the links that bind neither in the last solution nor at the centre."""
        first, slack_min = self.rows.count, solution.activities[self.rows.count :]
        dropped = (slack_min > IDLE_SLACK_MIN) & (self._centre[first:] <= 0)
        rows, kept = first + np.flatnonzero(dropped), np.append(np.ones(first, bool), ~dropped)
        self._drop_columns(np.flatnonzero(np.isin(self._box_row, rows)))
        self._highs.deleteRows(len(rows), rows.astype(np.int32))
        self._box_row = np.where(self._box_row < 0, -1, np.cumsum(kept)[self._box_row] - 1)
        self.links = self.links.only(~dropped)
        self._centre = self._centre[kept]
        self._radius = self._radius[kept]

    def _drop_columns(self, columns: Ints) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))
        self._box_row, self._box_sign = np.delete(self._box_row, columns), np.delete(self._box_sign, columns)

    def restrict(self, ranges: Ranges) -> None:
        """Take on a branch's ranges, with a fresh box."""
        self._scale = max(self._scale, FRESH_SCALE)
        self._radius = self._usual_radius()
        for row in range(self.rows.visits, self.rows.count):
            self._highs.changeRowBounds(row, ranges.row_low[row], ranges.row_high[row])
        variables = np.arange(len(ranges.low), dtype=np.int32)
        self._highs.changeColsBounds(len(variables), variables, ranges.low, ranges.high)

    def move_centre(self, solution: Solution) -> None:
        """Centre the box on these duals. It grows where it held them back, and shrinks elsewhere."""
        factor = np.where(solution.violations > 0, GROWTH, 1 / GROWTH)
        self._centre, self._radius = solution.duals, np.maximum(self._usual_radius(), factor * self._radius)

    def shrink_box(self) -> None:
        """After duals that were worse than the centre, keep the next ones nearer to it."""
        self._scale = max(SMALLEST_SCALE, SHRINKAGE * self._scale)
        self._radius = np.maximum(self._usual_radius(), SHRINKAGE * self._radius)

    def solve(self) -> Solution | None:
        """The optimum within the box, or None if stopped or if HiGHS fails."""
        highs, box = self._highs, np.flatnonzero(self._box_row >= 0)
        row = self._box_row[box]
        costs = self._box_sign[box] * self._centre[row] + self._radius[row]
        highs.changeColsCost(len(box), box.astype(np.int32), costs)
        if not self._run():
            highs.clearSolver()
            if not self._run():
                return None
        found, routes, first_link = highs.getSolution(), self._route_columns, self.rows.count
        values, duals = np.array(found.col_value), np.array(found.row_dual)
        values[values < ZERO] = 0
        # A bound needs the links' duals to have the right sign exactly.
        duals[first_link:] *= duals[first_link:] > ZERO
        shares = values[routes]
        return Solution(
            cost=highs.getInfo().objective_function_value,
            duals=duals,
            activities=np.array(found.row_value),
            violations=sums_by(row, values[box], len(duals)),
            variables=values[: len(self.rows.cost)],
            reduced_costs=np.array(found.col_dual)[routes],
            used=self.routes.only(shares > 0),
            shares=shares[shares > 0],
        )

    def _run(self) -> bool:
        while not self._should_stop():
            self._highs.run()
            if (status := self._highs.getModelStatus()) != highspy.HighsModelStatus.kIterationLimit:
                return status == highspy.HighsModelStatus.kOptimal
        return False


def _packed(
    count: int, major: Ints, minor: Ints, value: Floats
) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    """Cells in the compressed form that HiGHS takes, with those in one place summed."""
    places, place = np.unique(major.astype(np.int64) << 32 | minor, return_inverse=True)
    sums = sums_by(place, value, len(places))
    places, sums = places[np.abs(sums) > 1e-7], sums[np.abs(sums) > 1e-7]
    starts = np.searchsorted(places >> 32, np.arange(count))
    return len(sums), starts.astype(np.int32), (places & 0xFFFFFFFF).astype(np.int32), sums
