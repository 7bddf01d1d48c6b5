"""Column and row generation within one branch."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gpsched.model.terms import TOLERANCE
from gpsched.search.bound import links as linking
from gpsched.search.bound.arrays import joined, sums_by
from gpsched.search.bound.kernels.data import Floats
from gpsched.search.bound.master import Master, Solution
from gpsched.search.bound.ng_sets import NgSets
from gpsched.search.bound.pricing import Memory, Pricer
from gpsched.search.bound.routes import NO_ROUTES, Routes
from gpsched.search.bound.rows import Ranges, Rows

# Tolerances are shares of the distance from a branch's bound to the upper bound, which counts as at least
# and at most these shares of the upper bound.
LEAST_DISTANCE, MOST_DISTANCE = 0.001, 0.05
# How near the master's cost must be to the bound for rows to be added, and for it to count as solved.
NEARLY_SOLVED, SOLVED = 0.3, 0.03
# The least gain that is worth more rows, and the lead over the next branch at which that one gets its turn.
STALLED, LEAD = 0.02, 0.15
ROUNDS_BETWEEN_ROWS = 4
ROUTES_PER_ROUND = 50
# The master is thinned out once it has this many routes, and so many more for each row.
MOST_ROUTES, MOST_ROUTES_PER_ROW = 300, 4
# Routes a little too dear are taken as well, which saves rounds. A share of the mean price of a visit.
SPARE_SHARE = 0.1


class Arc(NamedTuple):
    """A decision of the branching: in this fleet, `head` directly follows `tail`, or it does not."""

    fleet: int
    tail: int
    head: int
    follows: bool


@dataclass(eq=False)
class Branch:
    """A part of the plans, and what each of them costs at least."""

    bound: float
    ranges: Ranges
    arcs: tuple[Arc, ...] = ()
    # It falls when there is nothing left to branch on.
    tolerance_factor: float = 1.0


class Generation:
    """One master and its pricers, which all the branches share."""

    def __init__(self, rows: Rows, first_duals: Floats, should_stop: Callable[[], bool]) -> None:
        relaxation, memory = rows.relaxation, Memory()
        self._rows, self._should_stop = rows, should_stop
        self._ng_sets = [NgSets(relaxation, fleet) for fleet in (0, 1)]
        self._pricers = [
            Pricer(relaxation, index, self._ng_sets[group.fleet], memory)
            for index, group in enumerate(relaxation.groups)
        ]
        self._master = Master(rows, first_duals, should_stop)

    def improve(self, branch: Branch, next_bound: float, on_round: Callable[[], None]) -> Solution | None:
        """Raise the branch's bound until that stalls, and return the last solution.

        Returns None if the bound reaches the upper bound or is well past `next_bound`, or on a stop.
        """
        master, upper_bound = self._master, self._rows.scope.upper_bound
        self._enter(branch)
        best_estimate = last_solved_cost = -math.inf
        rounds_since_rows = stalls = 0
        while solution := master.solve():
            share = np.clip(1 - branch.bound / upper_bound, LEAST_DISTANCE, MOST_DISTANCE)
            distance = branch.tolerance_factor * share * upper_bound
            new_routes, estimate = self._price(branch, solution, SOLVED * distance)
            on_round()
            if branch.bound >= min(upper_bound, next_bound + LEAD * distance):
                break
            is_solved = solution.cost - estimate < SOLVED * distance
            is_nearly_solved = solution.cost - estimate < NEARLY_SOLVED * distance
            if estimate > best_estimate or is_solved:
                master.move_centre(solution)
                best_estimate = estimate
            else:
                master.shrink_box()
            master.drop_routes(_dearest(solution))
            master.add_routes(new_routes, solution.duals)
            rounds_since_rows += 1
            if not (is_solved or (is_nearly_solved and rounds_since_rows >= ROUNDS_BETWEEN_ROWS)):
                continue
            rounds_since_rows = 0
            master.drop_idle_links(solution)
            tightened = self._forbid_routes(solution.used) | self._add_links(solution)
            if is_solved:
                stalls = stalls + 1 if solution.cost < last_solved_cost + STALLED * distance else 0
                last_solved_cost = solution.cost
                if stalls >= 2 or not (tightened or solution.violations.any()):
                    return solution
        return None

    def _enter(self, branch: Branch) -> None:
        farms = len(self._rows.relaxation.farms)
        # By fleet, tail and head. The last index is the depot, at the start and the end of the day.
        banned = np.zeros((2, farms + 1, farms + 1), bool)
        for fleet, tail, head, follows in branch.arcs:
            if follows:
                banned[fleet, tail, np.arange(farms + 1) != head] = True
                banned[fleet, np.arange(farms + 1) != tail, head] = True
            else:
                banned[fleet, tail, head] = True
        for pricer in self._pricers:
            pricer.ban(banned[pricer.group.fleet])
        routes = self._master.routes
        route, tails, heads = routes.arcs()
        uses_banned = banned[self._rows.fleet_of_group[routes.group[route]], tails, heads]
        self._master.drop_routes(np.bincount(route, uses_banned, len(routes.group)) > 0)
        self._master.restrict(branch.ranges)

    def _price(self, branch: Branch, solution: Solution, tolerance: float) -> tuple[Routes, float]:
        """Find routes and raise the branch's bound. Also returns the bound if no better route was missed."""
        rows, links = self._rows, self._master.links
        duals, link_duals = np.split(solution.duals, [rows.count])
        truck_duals = rows.truck_duals(duals)
        overrun_duals = sums_by(links.farm, link_duals * links.is_gap, len(rows.overrun))
        pricers = list(zip(self._pricers, truck_duals, strict=True))

        def lagrangian(least_costs: list[float]) -> float:
            return rows.lagrangian(branch.ranges, duals, overrun_duals, np.array(least_costs) - truck_duals)

        for pricer, truck_dual in pricers:
            if self._should_stop():
                return NO_ROUTES, -math.inf
            group = pricer.group
            constant, ramps = linking.dual_costs(rows.relaxation, links, link_duals, group)
            constant = constant + group.service_cost - duals[rows.of_visit[group.fleet]]
            pricer.set_costs(constant, joined(group.ramps, ramps))
            pricer.search_beam(truck_dual + SPARE_SHARE * self._master.visit_price)
        estimate = lagrangian([pricer.least_found for pricer in self._pricers])
        # The full search is slow, so it waits until the bound stands to gain much, or the beam finds little.
        if solution.cost - estimate < max(tolerance, (estimate - branch.bound) / 2):
            for pricer, truck_dual in pricers:
                if not self._should_stop():
                    pricer.search_fully(truck_dual)
            estimate = lagrangian([pricer.least_found for pricer in self._pricers])
        branch.bound = max(branch.bound, lagrangian([pricer.bound for pricer in self._pricers]))
        new = NO_ROUTES
        for pricer, truck_dual in pricers:
            found = pricer.found._replace(cost=pricer.found.cost - truck_dual)
            new = new.followed_by(found.only(found.cost.argsort().argsort() < ROUTES_PER_ROUND))
        return new, estimate

    def _add_links(self, solution: Solution) -> bool:
        rows, used = self._rows, solution.used
        overrun_min = solution.variables[rows.overrun]
        links = linking.violated(
            rows.relaxation, used, rows.fleet_by_visit(used), solution.shares, overrun_min
        )
        self._master.add_links(links)
        return len(links.farm) > 0

    def _forbid_routes(self, used: Routes) -> bool:
        """Rule out the cycles and the long drives among these routes. Returns whether there were any."""
        ng_sets = [self._ng_sets[fleet] for fleet in self._rows.fleet_of_group]
        changes = [ng_sets[used.group[route]].forbid_cycles(farms) for route, farms in used.cyclic()]
        changes += [
            pricer.limit_driving(used.drive_min[used.group == pricer.index]) for pricer in self._pricers
        ]
        if any(changes):
            routes = self._master.routes
            limits_min = np.array([pricer.max_drive_min + TOLERANCE for pricer in self._pricers])
            dropped = routes.drive_min > limits_min[routes.group]
            for route, farms in routes.cyclic():
                dropped[route] |= not ng_sets[routes.group[route]].allows(farms)
            self._master.drop_routes(dropped)
        return any(changes)


def _dearest(solution: Solution) -> np.ndarray:
    """The routes to drop, once there are so many that they slow the master."""
    reduced = solution.reduced_costs
    if len(reduced) < MOST_ROUTES + MOST_ROUTES_PER_ROW * len(solution.duals):
        return np.zeros(len(reduced), bool)
    return reduced > max(np.quantile(reduced, 0.6), TOLERANCE)
