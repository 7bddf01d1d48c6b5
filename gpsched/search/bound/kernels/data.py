"""The arrays that the pricing kernels read. A time at a node is the start of its visit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# A row of the completion bounds has three parts, each with a cell for each level of spare capacity: the
# least cost, the farm that comes next at that cost, and the least cost with any other farm next.
LOAD_LEVELS = 64
BEST, NEXT_FARM, SECOND = 0, LOAD_LEVELS, 2 * LOAD_LEVELS


class Network(NamedTuple):
    """The routes of one group of like trucks, as paths. A route may begin and end at any node."""

    # For each node. A farm has two where the crew takes a break: one before it, and one after.
    farm: Ints
    kg: Floats
    earliest_min: Floats
    latest_min: Floats
    # The way from the depot, with the fixed cost, and the way back. No way costs infinity.
    first_cost: Floats
    first_drive_min: Floats
    first_earliest_min: Floats
    last_cost: Floats
    last_drive_min: Floats
    last_latest_min: Floats
    # Node i has the arcs from `arcs_from[i]` up to `arcs_from[i + 1]`.
    arcs_from: Ints
    head: Ints
    arc_cost: Floats
    # The least time from one start to the next.
    arc_min: Floats
    arc_drive_min: Floats
    reloads: NDArray[np.bool_]
    capacity_kg: float
    max_trips: int
    cost_per_wait_min: float


class VisitCosts(NamedTuple):
    """Each farm's reduced cost as a continuous, piecewise linear function of its start time."""

    # Farm f has the breakpoints from `points_from[f]` up to `points_from[f + 1]`, which span the day.
    points_from: Ints
    at_min: Floats
    value: Floats
    # From this breakpoint to the next.
    slope: Floats


class Grid(NamedTuple):
    """Completion bounds in rows by time step and node."""

    origin_min: float
    step_min: float
    unit_kg: float
    # The most arcs shorter than a step on which one route can set off within one step.
    short_arcs: int
    # What the rest of a route costs at least: after a node's visit, and on reaching the node.
    after: NDArray[np.float32]
    before: NDArray[np.float32]


class Neighbourhoods(NamedTuple):
    """The ng-sets. At a farm, a path remembers only the visits to that farm's neighbours."""

    # `members[f, s]` is the farm in slot s, and slot 0 holds f. `slot[f, g]` is the inverse, or -1.
    members: Ints
    slot: NDArray[np.int8]
