"""Completion bounds: the least reduced cost of the rest of a route, by dynamic programming.

The programme relaxes a route: it may reload at will and revisit farms, but for going straight back, and
times and weights are rounded down.

With V(t) the true cost to go from a visit that starts at t, and w the price of waiting,
V(t) >= V(s) - w (t - s) for every s <= t, since a truck that is early can wait. So rounding a time down
is safe if the waiting for the minutes taken off is refunded.
"""

import math

import numpy as np
from numpy.typing import NDArray

from gpsched.search.bound.kernels.data import BEST, LOAD_LEVELS, NEXT_FARM, SECOND, Grid, Network, VisitCosts
from gpsched.search.kernels.jit import entry, inline, inner

Row = NDArray[np.float32]
DEPOT = np.float32(-1)


@inline
def step_of(grid: Grid, minute: float) -> int:
    return int((minute - grid.origin_min) / grid.step_min)


@inline
def _keep(row: Row, level: int, cost: np.float32, next_farm: np.float32) -> None:
    """Take in one more way to go on. Without branches, so that loops over the levels are vectorised."""
    best, best_farm, second = row[BEST + level], row[NEXT_FARM + level], row[SECOND + level]
    loser = cost if cost > best else best
    row[SECOND + level] = loser if (loser < second) & (next_farm != best_farm) else second
    row[NEXT_FARM + level] = next_farm if cost < best else best_farm
    row[BEST + level] = cost if cost < best else best


@inline
def _not_back_to(row: Row, level: int, farm: np.float32) -> np.float32:
    best, second = row[BEST + level], row[SECOND + level]
    return second if row[NEXT_FARM + level] == farm else best


@inline
def _merge(row: Row, other: Row, added: float, shift: int) -> None:
    """Take in the other row's ways at an added cost, `shift` levels further up."""
    amount, row = np.float32(added), row[shift:]
    for level in range(LOAD_LEVELS - shift):
        _keep(row, level, other[BEST + level] + amount, other[NEXT_FARM + level])
        second, old = other[SECOND + level] + amount, row[SECOND + level]
        row[SECOND + level] = second if second < old else old


@inline
def _clear(row: Row) -> None:
    for level in range(3 * LOAD_LEVELS):
        row[level] = math.inf


@inner
def _least_visit_cost(costs: VisitCosts, farm: int, from_min: float, until_min: float) -> float:
    least = math.inf
    for point in range(costs.points_from[farm], costs.points_from[farm + 1] - 1):
        low, high = max(from_min, costs.at_min[point]), min(until_min, costs.at_min[point + 1])
        if low <= high:
            cheaper_end = low if costs.slope[point] >= 0 else high
            least = min(least, costs.value[point] + costs.slope[point] * (cheaper_end - costs.at_min[point]))
    return least


@inner
def _leave(network: Network, grid: Grid, step: int, node: int, within_step: bool) -> None:
    """Lower `after` over the node's arcs that end within this step, or over those that do not."""
    after, before = grid.after[step, node], grid.before
    now_min, per_step = grid.origin_min + step * grid.step_min, 1 / grid.step_min
    farm = np.float32(network.farm[node])
    for arc in range(network.arcs_from[node], network.arcs_from[node + 1]):
        head, minutes = network.head[arc], network.arc_min[arc]
        steps = int(minutes * per_step)
        if (steps == 0) != within_step or now_min + minutes > network.latest_min[head]:
            continue
        refund = network.cost_per_wait_min * (minutes - steps * grid.step_min)
        cost, next_farm = np.float32(network.arc_cost[arc] - refund), np.float32(network.farm[head])
        rest = before[step + steps, head]
        if network.reloads[arc]:
            cost += _not_back_to(rest, LOAD_LEVELS - 1, farm)
            # Level 0 has the least room, and so the highest costs.
            if cost < after[SECOND]:
                for level in range(LOAD_LEVELS):
                    _keep(after, level, cost, next_farm)
        else:
            for level in range(LOAD_LEVELS):
                _keep(after, level, cost + _not_back_to(rest, level, farm), next_farm)


@inner
def _visit(network: Network, costs: VisitCosts, grid: Grid, step: int, node: int) -> None:
    """Lower `before` by starting the node's visit within this step."""
    now_min = grid.origin_min + step * grid.step_min
    from_min = max(now_min, network.earliest_min[node])
    until_min = min(now_min + grid.step_min, network.latest_min[node])
    cost = _least_visit_cost(costs, network.farm[node], from_min, until_min)
    units = int(network.kg[node] / grid.unit_kg)
    _merge(grid.before[step, node], grid.after[step, node], cost, units)


@inline
def _is_open(network: Network, grid: Grid, step: int, node: int) -> bool:
    return step_of(grid, network.earliest_min[node]) <= step <= step_of(grid, network.latest_min[node])


@entry
def fill_completion_bounds(network: Network, costs: VisitCosts, grid: Grid) -> None:
    """Fill `grid.after` and `grid.before`, from the end of the day backwards."""
    steps, nodes = grid.after.shape[:2]
    for step in range(steps - 2, -1, -1):
        for node in range(nodes):
            if step > step_of(grid, network.latest_min[node]):
                continue
            _clear(grid.before[step, node])
            waiting = network.cost_per_wait_min * grid.step_min
            _merge(grid.before[step, node], grid.before[step + 1, node], waiting, 0)
            if _is_open(network, grid, step, node):
                _clear(grid.after[step, node])
                if grid.origin_min + step * grid.step_min <= network.last_latest_min[node]:
                    for level in range(LOAD_LEVELS):
                        _keep(grid.after[step, node], level, np.float32(network.last_cost[node]), DEPOT)
                _leave(network, grid, step, node, False)
                _visit(network, costs, grid, step, node)
        # Short arcs end in this same step, so each round allows one more of them in a row.
        for _round in range(grid.short_arcs):
            for node in range(nodes):
                if _is_open(network, grid, step, node):
                    _leave(network, grid, step, node, True)
                    _visit(network, costs, grid, step, node)
