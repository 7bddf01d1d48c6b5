"""Best-first branch and price. The least bound among the branches holds for every plan."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gpsched.model import Problem
from gpsched.search.bound.generation import Arc, Branch, Generation
from gpsched.search.bound.master import Solution
from gpsched.search.bound.relaxation import Relaxation
from gpsched.search.bound.rows import Ranges, Rows, Scope

WHOLE_WITHIN = 1e-3
FINEST_TOLERANCE_FACTOR = 0.02
# A larger day gets only the bound that needs no pricing, since its networks would take too much memory.
MOST_ARCS = 3_000_000


def branch_and_price(
    problem: Problem, scope: Scope, should_stop: Callable[[], bool], on_bound: Callable[[float], None]
) -> float:
    """What every plan in the scope costs at least, up to its upper bound. `on_bound` gets it as it rises."""
    if not problem.table.farms:
        return 0.0
    relaxation = Relaxation(problem)
    rows = Rows(relaxation, scope)
    first_duals, zeros = rows.first_duals(), (np.zeros(len(rows.overrun)), np.zeros(len(rows.of_group)))
    first_bound = max(0.0, *(rows.lagrangian(rows.ranges, duals, *zeros) for duals in first_duals))
    branches = [Branch(first_bound, rows.ranges)]

    def least() -> float:
        return float(min(scope.upper_bound, *(branch.bound for branch in branches)))

    on_bound(least())
    if should_stop() or not 0 < sum(group.most_arcs for group in relaxation.groups) <= MOST_ARCS:
        return least()
    generation = Generation(rows, first_duals[0], should_stop)
    while least() < scope.upper_bound:
        branches.sort(key=lambda branch: branch.bound)
        branch, next_bound = branches[0], branches[1].bound if branches[1:] else math.inf
        solution = generation.improve(branch, next_bound, lambda: on_bound(least()))
        if solution and (
            parts := _split_range(rows, branch, solution)
            or _split_arc(rows, branch, solution)
            or _refine(branch)
        ):
            branches[:1] = parts
        elif branch.bound <= next_bound:
            # The weakest branch can be taken no further.
            break
    return least()


def _split_range(rows: Rows, branch: Branch, solution: Solution) -> list[Branch]:
    """Split on a fractional number of trucks in a fleet, or else in a group, or else on a farm's outcome."""
    outcomes = np.append(rows.no_truck, rows.cold_store)
    for low, high, values, indices, weights in (
        ("row_low", "row_high", solution.activities, rows.of_fleet, 1),
        ("row_low", "row_high", solution.activities, rows.of_group, 1),
        # The dearer a farm's fallback, the more a split on it tends to gain.
        ("low", "high", solution.variables, outcomes, 1 + rows.cost[outcomes]),
    ):
        fractions = np.abs(values[indices] - values[indices].round())
        if (is_fractional := fractions > WHOLE_WITHIN).any():
            index = indices[(is_fractional * fractions * weights).argmax()]
            above, below = (Ranges(*map(np.copy, branch.ranges)) for _part in range(2))
            getattr(above, low)[index] = math.ceil(values[index])
            getattr(below, high)[index] = math.floor(values[index])
            return [replace(branch, ranges=above), replace(branch, ranges=below)]
    return []


def _split_arc(rows: Rows, branch: Branch, solution: Solution) -> list[Branch]:
    """Split on the arc between two farms whose flow is nearest to a half."""
    route, tail, head = solution.used.arcs()
    farms = len(rows.relaxation.farms)
    flow = np.zeros((2, farms + 1, farms + 1))
    np.add.at(flow, (rows.fleet_of_group[solution.used.group[route]], tail, head), solution.shares[route])
    fractions = np.minimum(flow, 1 - flow)[:, :farms, :farms]
    for arc in branch.arcs:
        fractions[arc.fleet, arc.tail, arc.head] = 0
    if fractions.max() <= WHOLE_WITHIN:
        return []
    fleet, first, second = map(int, np.unravel_index(fractions.argmax(), fractions.shape))
    return [replace(branch, arcs=(*branch.arcs, Arc(fleet, first, second, way))) for way in (False, True)]


def _refine(branch: Branch) -> list[Branch]:
    """The same branch, to be solved more closely, unless that has been done enough."""
    factor = branch.tolerance_factor
    return [replace(branch, tolerance_factor=factor / 10)] if factor > FINEST_TOLERANCE_FACTOR else []
