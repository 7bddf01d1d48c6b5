"""The routes of least reduced cost, by best-first labelling over ng-routes with exact times.

A label is a path and one linear piece of its cost as a function of its last start time: `cost` at
`from_min`, changing by `slope` up to `until_min`. After that the truck waits. A piece is kept only where it
is cheaper than starting earlier and waiting, so its slope is below the price of waiting.

Labels are taken in the order of their cost plus the completion bound. Wherever the search is cut short,
the least such estimate among the labels left out is a lower bound on every route that was missed.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpsched.search.bound.kernels.completion import step_of
from gpsched.search.bound.kernels.data import (
    BEST,
    LOAD_LEVELS,
    NEXT_FARM,
    SECOND,
    Floats,
    Grid,
    Ints,
    Neighbourhoods,
    Network,
    VisitCosts,
)
from gpsched.search.kernels.jit import entry, inline, inner

TINY = 1e-9
NO_BEAM = 2**40
# More labels are queued than a beam extends, since many turn out to be dominated.
ADMITTED_PER_WIDTH = 3
_COMPARED = [
    (name, np.float64) for name in ("load_kg", "from_min", "until_min", "cost", "slope", "drive_min")
]
SETTLED = np.dtype([*_COMPARED, ("memory", np.int64), ("trips", np.int64)])
# `waits` is 0 where the path's next piece goes on from `until_min`, which is cheaper than waiting.
_PATH = [(name, np.int32) for name in ("trips", "node", "parent", "arc", "visits", "waits")]
LABEL = np.dtype([*_COMPARED, ("memory", np.int64), *_PATH])
QUEUED = np.dtype([("estimate", np.float64), ("label", np.int64)])
_COUNTS = [(name, np.int64) for name in ("labels", "queued", "comparisons")]
# Labels whose estimate is `cutoff` or more are of no interest. `bound` is the least of those left out.
STATE = np.dtype([*_COUNTS, ("cutoff", np.float64), ("bound", np.float64)])
# One record of these types.
Record = Any


class Workspace(NamedTuple):
    """What one search writes. Label 0 is scratch, for the label that is being built."""

    state: NDArray[Any]
    labels: NDArray[Any]
    queue: NDArray[Any]
    # The labels that were extended, by node, and how many: by node, and by node and number of visits.
    settled: NDArray[Any]
    settled_count: Ints
    beam_count: Ints
    # By node and number of visits: a heap of the best estimates queued, with the worst of them first.
    admitted: Floats
    # The best route that ends at each node: its cost, its last label and its last start.
    route_cost: Floats
    route_label: Ints
    route_end_min: Floats


class Limits(NamedTuple):
    # Only routes that cost less than this are sought.
    cutoff: float
    # The most labels to extend for each node and number of visits, and the most to compare in all.
    beam_width: int
    comparisons: int
    max_drive_min: float


@inline
def _push(space: Workspace, estimate: float, label: int) -> None:
    queue, state = space.queue, space.state[0]
    at = state.queued
    state.queued += 1
    while at > 0 and queue[(at - 1) >> 1].estimate > estimate:
        queue[at] = queue[(at - 1) >> 1]
        at = (at - 1) >> 1
    queue[at].estimate, queue[at].label = estimate, label


@inline
def _drop_first(space: Workspace) -> None:
    queue, state = space.queue, space.state[0]
    state.queued -= 1
    size, at = state.queued, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and queue[child + 1].estimate < queue[child].estimate:
            child += 1
        if queue[child].estimate >= queue[size].estimate:
            break
        queue[at] = queue[child]
        at = child
    queue[at] = queue[size]


@inline
def _replace_worst(heap: Floats, estimate: float) -> None:
    at = 0
    while 2 * at + 1 < len(heap):
        child = 2 * at + 1
        if child + 1 < len(heap) and heap[child + 1] > heap[child]:
            child += 1
        if heap[child] <= estimate:
            break
        heap[at], at = heap[child], child
    heap[at] = estimate


@inline
def _cost_at(label: Record, minute: float, wait_cost: float) -> float:
    waited = max(0.0, minute - label.until_min)
    return label.cost + label.slope * (minute - waited - label.from_min) + wait_cost * waited


@inline
def _is_dominated(space: Workspace, label: Record, wait_cost: float) -> bool:
    """A label's cost is convex in time, so it is enough to compare at the two ends of the piece."""
    rivals, last_cost = space.settled[label.node], _cost_at(label, label.until_min, wait_cost)
    for index in range(min(space.settled_count[label.node], len(rivals))):
        rival = rivals[index]
        if (
            (rival.load_kg <= label.load_kg)
            & (rival.from_min <= label.from_min + TINY)
            & (rival.memory & ~label.memory == 0)
            & (rival.trips <= label.trips)
        ) and (
            (rival.drive_min <= label.drive_min)
            & (_cost_at(rival, label.from_min, wait_cost) <= label.cost + TINY)
            & (_cost_at(rival, label.until_min, wait_cost) <= last_cost + TINY)
        ):
            return True
    return False


@inline
def _settle(space: Workspace, label: Record) -> None:
    index = space.settled_count[label.node]
    space.settled_count[label.node] += 1
    if index < space.settled.shape[1]:
        kept = space.settled[label.node, index]
        kept.load_kg, kept.drive_min, kept.memory = label.load_kg, label.drive_min, label.memory
        kept.from_min, kept.until_min, kept.trips = label.from_min, label.until_min, label.trips
        kept.cost, kept.slope = label.cost, label.slope


@inline
def _beam_column(space: Workspace, visits: int) -> int:
    return min(visits, space.beam_count.shape[1] - 1)


@inline
def _spare_level(network: Network, grid: Grid, load_kg: float) -> int:
    return int((network.capacity_kg - load_kg) / grid.unit_kg + TINY)


@inline
def _remembers(ng_sets: Neighbourhoods, memory: int, at_farm: int, farm: int) -> bool:
    slot = ng_sets.slot[at_farm, farm]
    return slot >= 0 and memory >> slot & 1 == 1


@inline
def _estimate(network: Network, grid: Grid, ng_sets: Neighbourhoods, label: Record) -> float:
    """The least that a whole route through this label can cost."""
    least, level = math.inf, _spare_level(network, grid, label.load_kg)
    for step in range(step_of(grid, label.from_min), step_of(grid, label.until_min) + 1):
        begins_min = grid.origin_min + step * grid.step_min
        minute = min(label.until_min, begins_min + grid.step_min)
        refund = network.cost_per_wait_min * (minute - begins_min)
        cost = label.cost + label.slope * (minute - label.from_min)
        row = grid.after[step, label.node]
        if cost - refund + row[BEST + level] < least:
            next_farm = int(row[NEXT_FARM + level])
            barred = next_farm >= 0 and _remembers(ng_sets, label.memory, network.farm[label.node], next_farm)
            least = min(least, cost - refund + row[(SECOND if barred else BEST) + level])
    return least


@inline
def _offer(
    network: Network, grid: Grid, ng_sets: Neighbourhoods, space: Workspace, beam_width: int, label: Record
) -> int:
    """Queue a copy of the label if it can lead to a route of interest. Returns its index, or -1."""
    state, estimate = space.state[0], _estimate(network, grid, ng_sets, label)
    if estimate >= state.cutoff:
        return -1
    admitted = space.admitted[label.node, _beam_column(space, label.visits)]
    if estimate >= admitted[0] or state.labels == len(space.labels):
        state.bound = min(state.bound, estimate)
        return -1
    if beam_width < NO_BEAM:
        _replace_worst(admitted[: ADMITTED_PER_WIDTH * beam_width], estimate)
    space.labels[state.labels] = label
    _push(space, estimate, state.labels)
    state.labels += 1
    return state.labels - 1


@inner
def _arrive(
    network: Network,
    costs: VisitCosts,
    grid: Grid,
    ng_sets: Neighbourhoods,
    space: Workspace,
    beam_width: int,
    waits: bool,
) -> None:
    """Add the visit's cost to the arrival that label 0 holds, and offer each piece of the sum."""
    label, wait_cost = space.labels[0], network.cost_per_wait_min
    arrives_min, waits_from_min = label.from_min, label.until_min
    arrival_cost, arrival_slope = label.cost, label.slope
    farm, latest_min = network.farm[label.node], network.latest_min[label.node]
    if not waits:
        latest_min = min(latest_min, waits_from_min)
    minute, point = max(arrives_min, network.earliest_min[label.node]), costs.points_from[farm]
    if minute > latest_min:
        return
    # An intercept is cost - wait_cost * time. Only what goes below the least so far beats waiting.
    least_intercept, previous = math.inf, -1
    while True:
        while costs.at_min[point + 1] <= minute:
            point += 1
        waited = max(0.0, minute - waits_from_min)
        cost = arrival_cost + arrival_slope * (minute - waited - arrives_min) + wait_cost * waited
        cost += costs.value[point] + costs.slope[point] * (minute - costs.at_min[point])
        end_min, slope = min(latest_min, costs.at_min[point + 1]), costs.slope[point] + wait_cost
        if minute < waits_from_min:
            end_min, slope = min(end_min, waits_from_min), costs.slope[point] + arrival_slope
        falls = slope < wait_cost - TINY
        until_min = end_min if falls else minute
        intercept = cost - wait_cost * minute
        last_intercept = intercept + (slope - wait_cost) * (until_min - minute)
        if last_intercept < least_intercept - TINY:
            skipped = 0.0
            if falls and intercept > least_intercept + TINY:
                skipped = (intercept - least_intercept) / (wait_cost - slope)
            # The margin keeps the piece before from dominating this one, which waits in its place.
            goes_on = previous >= 0 and skipped == 0 and last_intercept < least_intercept - 1000 * TINY
            if goes_on and space.labels[previous].until_min == minute:
                space.labels[previous].waits = 0
            label.from_min, label.until_min = minute + skipped, until_min
            label.cost, label.slope = cost + slope * skipped, slope if falls else 0.0
            least_intercept = last_intercept
            previous = _offer(network, grid, ng_sets, space, beam_width, label)
        if end_min >= latest_min:
            return
        minute = end_min


@inline
def _memory_at(ng_sets: Neighbourhoods, memory: int, origin: int, target: int) -> int:
    kept, slot = 1, 0
    while memory:
        if memory & 1 and ng_sets.slot[target, ng_sets.members[origin, slot]] >= 0:
            kept |= 1 << ng_sets.slot[target, ng_sets.members[origin, slot]]
        memory, slot = memory >> 1, slot + 1
    return kept


@inner
def _extend(
    network: Network,
    costs: VisitCosts,
    grid: Grid,
    ng_sets: Neighbourhoods,
    space: Workspace,
    limits: Limits,
    index: int,
) -> None:
    """Offer the label's extension along each arc."""
    label, new, wait_cost = space.labels[index], space.labels[0], network.cost_per_wait_min
    farm, state, column = network.farm[label.node], space.state[0], _beam_column(space, label.visits + 1)
    intercept = _cost_at(label, label.until_min, wait_cost) - wait_cost * label.until_min
    level, empty_level = _spare_level(network, grid, label.load_kg), LOAD_LEVELS - 1
    for arc in range(network.arcs_from[label.node], network.arcs_from[label.node + 1]):
        head, minutes, reloads = network.head[arc], network.arc_min[arc], network.reloads[arc]
        load_kg = network.kg[head] + (0.0 if reloads else label.load_kg)
        if load_kg > network.capacity_kg or label.from_min + minutes > network.latest_min[head]:
            continue
        # One look-up, which refunds all the waiting that the piece could need, rules out most arcs.
        step = step_of(grid, label.from_min + minutes)
        rest = grid.before[step, head, BEST + (empty_level if reloads else level)]
        begins_min = grid.origin_min + step * grid.step_min
        estimate = intercept + wait_cost * (begins_min - minutes) + network.arc_cost[arc] + rest
        if estimate >= state.cutoff:
            continue
        if estimate >= space.admitted[head, column, 0]:
            state.bound = min(state.bound, estimate)
            continue
        new.trips, new.drive_min = label.trips + reloads, label.drive_min
        if limits.max_drive_min < math.inf:
            new.drive_min += network.arc_drive_min[arc]
        if (
            _remembers(ng_sets, label.memory, farm, network.farm[head])
            or new.trips > network.max_trips
            or new.drive_min > limits.max_drive_min
        ):
            continue
        new.node, new.parent, new.arc, new.visits, new.load_kg = head, index, arc, label.visits + 1, load_kg
        new.memory = _memory_at(ng_sets, label.memory, farm, network.farm[head])
        new.from_min, new.until_min = label.from_min + minutes, label.until_min + minutes
        new.cost, new.slope = label.cost + network.arc_cost[arc], label.slope
        _arrive(network, costs, grid, ng_sets, space, limits.beam_width, label.waits != 0)


@inline
def _go_home(network: Network, space: Workspace, limits: Limits, index: int) -> None:
    label = space.labels[index]
    node, latest_min = label.node, network.last_latest_min[label.node]
    if label.from_min > latest_min or label.drive_min + network.last_drive_min[node] > limits.max_drive_min:
        return
    minute = min(label.until_min, latest_min) if label.slope < 0 else label.from_min
    cost = label.cost + label.slope * (minute - label.from_min) + network.last_cost[node]
    if cost < space.route_cost[node]:
        space.route_cost[node], space.route_label[node], space.route_end_min[node] = cost, index, minute


@entry
def find_routes(
    network: Network, costs: VisitCosts, grid: Grid, ng_sets: Neighbourhoods, space: Workspace, limits: Limits
) -> float:
    """Fill the routes of a fresh workspace. Returns a bound on all the others, up to the cutoff."""
    state, new, nodes = space.state[0], space.labels[0], len(network.farm)
    state.labels, state.queued, state.cutoff, state.bound = 1, 0, limits.cutoff, limits.cutoff
    for node in range(nodes):
        if network.first_cost[node] < math.inf:
            new.node, new.parent, new.arc, new.visits, new.trips, new.waits = node, -1, -1, 1, 1, 1
            new.load_kg, new.memory = network.kg[node], 1
            new.drive_min = network.first_drive_min[node] if limits.max_drive_min < math.inf else 0.0
            new.from_min, new.until_min = network.first_earliest_min[node], math.inf
            new.cost, new.slope = network.first_cost[node], 0.0
            _arrive(network, costs, grid, ng_sets, space, limits.beam_width, True)
    state.comparisons = 0
    while state.queued and state.comparisons < limits.comparisons:
        estimate, index = space.queue[0].estimate, space.queue[0].label
        _drop_first(space)
        label = space.labels[index]
        _go_home(network, space, limits, index)
        if space.beam_count[label.node, _beam_column(space, label.visits)] >= limits.beam_width:
            state.bound = min(state.bound, estimate)
            continue
        state.comparisons += min(space.settled_count[label.node], space.settled.shape[1])
        if not _is_dominated(space, label, network.cost_per_wait_min):
            _settle(space, label)
            space.beam_count[label.node, _beam_column(space, label.visits)] += 1
            # An extension takes about as long as four comparisons.
            state.comparisons += 4 * (network.arcs_from[label.node + 1] - network.arcs_from[label.node])
            _extend(network, costs, grid, ng_sets, space, limits, index)
    return min(state.bound, space.queue[0].estimate) if state.queued else state.bound


@entry
def trace_routes(network: Network, space: Workspace, last_nodes: Ints, labels: Ints, starts: Floats) -> None:
    """Write the labels and start times of the routes that end at these nodes, one route after another."""
    end = 0
    for node in last_nodes:
        index, minute = space.route_label[node], space.route_end_min[node]
        end += space.labels[index].visits
        for place in range(end - 1, end - 1 - space.labels[index].visits, -1):
            labels[place], starts[place] = index, minute
            label = space.labels[index]
            index = label.parent
            if index >= 0:
                minute = min(space.labels[index].until_min, minute - network.arc_min[label.arc])
