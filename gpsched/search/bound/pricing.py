"""Pricing for one group of trucks: its routes of least reduced cost, and a bound on all of them."""

import math

import numpy as np

from gpsched.model import GRADER, Distances, FarmTable, Problem, Settings, Site
from gpsched.model.terms import TOLERANCE
from gpsched.search.bound.kernels.completion import fill_completion_bounds
from gpsched.search.bound.kernels.data import LOAD_LEVELS, Floats, Grid, Network, VisitCosts
from gpsched.search.bound.kernels.labelling import (
    ADMITTED_PER_WIDTH,
    LABEL,
    NO_BEAM,
    QUEUED,
    SETTLED,
    STATE,
    Limits,
    Workspace,
    find_routes,
    trace_routes,
)
from gpsched.search.bound.ng_sets import NgSets
from gpsched.search.bound.relaxation import Group, Ramps, Relaxation
from gpsched.search.bound.routes import NO_ROUTES, Routes

# The completion bounds start coarse, and are refined while labelling takes longer than filling them.
FIRST_STEPS_PER_ARC = 20
COMPARISONS_PER_ARC_STEP = 15
AVERAGE_WEIGHT = 0.25
FINEST_STEP_MIN = 3.0
MOST_NODE_STEPS = 20_000
FIRST_BEAM_WIDTH, WIDEST_BEAM, MOST_BEAM_DEPTH = 3, 30, 32
# Limits on one search. The comparisons take under a second at first, and are allowed to double twice.
FIRST_COMPARISONS, MOST_COMPARISONS = 60_000_000, 240_000_000
MOST_LABELS = 400_000
MOST_SETTLED = 200_000
# The completion bounds are sums in single precision. This share of the visits' prices covers the rounding.
ROUNDING_SHARE = 1e-6


class Memory:
    """The large arrays, which the groups use in turn."""

    def __init__(self) -> None:
        self.labels, self.queue = np.empty(MOST_LABELS, LABEL), np.empty(MOST_LABELS, QUEUED)
        self.settled = np.empty(MOST_SETTLED, SETTLED)

    def workspace(self, nodes: int, beam_width: int) -> Workspace:
        """A fresh workspace for one search."""
        beam = nodes, MOST_BEAM_DEPTH
        return Workspace(
            state=np.zeros(1, STATE),
            labels=self.labels,
            queue=self.queue,
            settled=self.settled[: MOST_SETTLED // nodes * nodes].reshape(nodes, -1),
            settled_count=np.zeros(nodes, np.int64),
            beam_count=np.zeros(beam, np.int64),
            admitted=np.full(
                (*beam, 1 if beam_width == NO_BEAM else ADMITTED_PER_WIDTH * beam_width), math.inf
            ),
            route_cost=np.full(nodes, math.inf),
            route_label=np.zeros(nodes, np.int64),
            route_end_min=np.zeros(nodes),
        )


class Pricer:
    """Finds the routes of group number `index`. Call `set_costs`, `search_beam` and perhaps `search_fully`.

    `found` then holds routes, and no route that visits each farm once at most costs less than `bound`.
    The duals of the truck itself are left out of both.
    """

    def __init__(self, relaxation: Relaxation, index: int, ng_sets: NgSets, memory: Memory) -> None:
        self.index, self.group, self._ng_sets = index, relaxation.groups[index], ng_sets
        self._network = self._whole_network = relaxation.network(self.group)
        self._memory = memory
        self._most_arc_steps = FIRST_STEPS_PER_ARC * (len(self._network.head) + 1.0)
        self._mean_comparisons = 0.0
        self._grid = _grid(self._network, self._most_arc_steps)
        self._beam_width, self._most_comparisons = FIRST_BEAM_WIDTH, FIRST_COMPARISONS
        self.max_drive_min = math.inf
        self.found, self.least_found, self.bound = NO_ROUTES, math.inf, -math.inf

    def limit_driving(self, drive_min: Floats) -> bool:
        """Keep the limit on driving from now on, if one of these breaks it. Until then it only costs time."""
        limit_min = self.group.vehicle_type.max_drive_min + TOLERANCE
        if broken := bool((drive_min > limit_min + TOLERANCE).any()):
            self.max_drive_min = limit_min
        return broken

    def ban(self, banned: np.ndarray) -> None:
        """Rule out these arcs, in place of any earlier ones. They are by farm, with the depot last."""
        whole = self._whole_network
        tail = np.repeat(whole.farm, np.diff(whole.arcs_from))
        self._network = whole._replace(
            first_cost=np.where(banned[-1, whole.farm], math.inf, whole.first_cost),
            last_cost=np.where(banned[whole.farm, -1], math.inf, whole.last_cost),
            arc_cost=np.where(banned[tail, whole.farm[whole.head]], math.inf, whole.arc_cost),
        )

    def set_costs(self, constant: Floats, ramps: Ramps) -> None:
        """Let a visit cost its farm's constant plus its farm's ramps."""
        if self._mean_comparisons > COMPARISONS_PER_ARC_STEP * self._most_arc_steps:
            self._most_arc_steps *= 1.5
            self._grid = _grid(self._whole_network, self._most_arc_steps)
        self._mean_comparisons *= 1 - AVERAGE_WEIGHT
        self._costs = visit_costs(self.group, constant, ramps)
        fill_completion_bounds(self._network, self._costs, self._grid)
        self._rounding = ROUNDING_SHARE * np.abs(constant[self.group.can_visit]).sum()

    def search_beam(self, cutoff: float) -> None:
        """Look quickly for routes that cost less than `cutoff`."""
        self.found, self.bound = self._search(cutoff, self._beam_width)
        self.least_found = self.found.cost.min(initial=cutoff)

    def search_fully(self, truck_dual: float) -> None:
        """Find the best route if the beam missed it, so that the bound rises to its cost."""
        if self.bound >= self.least_found - 2 * self._rounding - TOLERANCE:
            return
        better, bound = self._search(self.least_found - TOLERANCE, NO_BEAM)
        least = better.cost.min(initial=self.least_found)
        # A beam that misses much of what there is to gain is too narrow.
        if self.least_found - least > 0.5 + 0.3 * abs(truck_dual - self.least_found):
            self._beam_width = min(WIDEST_BEAM, self._beam_width + 1)
        self.found = self.found.followed_by(better)
        self.least_found = least
        self.bound = max(bound, self.bound)

    def _search(self, cutoff: float, beam_width: int) -> tuple[Routes, float]:
        """Routes that cost less than `cutoff`, and what every route costs at least, up to the cutoff."""
        network, space = self._network, self._memory.workspace(len(self._network.farm), beam_width)
        limits = Limits(float(cutoff), beam_width, self._most_comparisons, float(self.max_drive_min))
        bound = find_routes(network, self._costs, self._grid, self._ng_sets.arrays, space, limits)
        comparisons = space.state["comparisons"][0]
        self._mean_comparisons += AVERAGE_WEIGHT * comparisons
        if comparisons >= self._most_comparisons:
            self._most_comparisons = min(MOST_COMPARISONS, 2 * self._most_comparisons)
        last_nodes = np.flatnonzero(space.route_cost < cutoff)
        lengths = space.labels["visits"][space.route_label[last_nodes]]
        route = np.repeat(np.arange(len(lengths)), lengths)
        indices, start_min = np.empty(len(route), np.int64), np.empty(len(route))
        trace_routes(network, space, last_nodes, indices, start_min)
        nodes, arcs = space.labels["node"][indices], space.labels["arc"][indices]
        leg_min = network.first_drive_min[nodes]
        leg_min[arcs >= 0] = network.arc_drive_min[arcs[arcs >= 0]]
        drive_min = np.bincount(route, leg_min, len(lengths)) + network.last_drive_min[last_nodes]
        farm, cost = network.farm[nodes], space.route_cost[last_nodes]
        handover_min = start_min + self.group.to_handover_min[farm]
        routes = Routes(np.full(len(lengths), self.index), cost, drive_min, route, farm, handover_min)
        return routes, cost.min(initial=bound) - self._rounding


def load_kernels() -> None:
    """Price a day of one farm, which compiles the kernels or reads them from the cache."""
    sites = Site("0", 0, 0, 0, 60, is_depot=True), Site("1", 0, 0, 0, 60, grading_kg=1)
    problem = Problem(
        FarmTable(sites, geographic=False), Settings(vehicles=(GRADER,)), Distances(np.zeros((2, 2)))
    )
    relaxation = Relaxation(problem)
    pricer = Pricer(relaxation, 0, NgSets(relaxation, 0), Memory())
    pricer.set_costs(np.zeros(1), pricer.group.ramps)
    pricer.search_beam(0)


def visit_costs(group: Group, constant: Floats, ramps: Ramps) -> VisitCosts:
    """Sum each farm's ramps into one function over the group's hours."""
    first_min, last_min, farms = group.opens_min - 1, group.closes_min + 1, np.arange(len(constant))
    risen = ramps.slope * np.clip(first_min - ramps.from_min, 0, ramps.until_min - ramps.from_min)
    first_value = constant + np.bincount(ramps.farm, risen, len(farms))
    ends = np.repeat([first_min, last_min], len(farms))
    at_min = np.concatenate((ends, ramps.from_min, ramps.until_min)).clip(first_min, last_min)
    farm = np.concatenate((farms, farms, ramps.farm, ramps.farm))
    order = np.lexsort((at_min, farm))
    at_min, farm = at_min[order], farm[order]
    # Every ramp ends, so the running slope is back at zero after each farm.
    slope = np.concatenate((np.zeros_like(ends), ramps.slope, -ramps.slope))[order].cumsum()
    points_from = np.searchsorted(farm, np.arange(len(farms) + 1))
    rise = np.append(0, slope[:-1] * np.diff(at_min)).cumsum()
    return VisitCosts(points_from, at_min, rise + (first_value - rise[points_from[:-1]])[farm], slope)


def _grid(network: Network, most_arc_steps: float) -> Grid:
    """The finest grid that takes no more than this work to fill."""
    nodes, origin_min = len(network.farm), network.earliest_min.min()
    span_min, open_min = network.latest_min.max() - origin_min, network.latest_min - network.earliest_min
    tail = np.repeat(np.arange(nodes), np.diff(network.arcs_from))
    shortest_min = np.full(nodes, math.inf)
    np.minimum.at(shortest_min, tail, network.arc_min)
    by_time = np.sort(shortest_min).cumsum()
    by_load = network.max_trips * np.searchsorted(np.sort(network.kg).cumsum(), network.capacity_kg, "right")
    choices: list[tuple[float, float, int]] = []
    step_min = max(FINEST_STEP_MIN, span_min * nodes / MOST_NODE_STEPS)
    while not choices or (choices[-1][0] > most_arc_steps and choices[-1][1] <= span_min):
        short_arcs = int(min(by_load, (shortest_min < step_min).sum(), 1 + (by_time <= step_min).sum()))
        arc_steps = (1 + open_min[tail] / step_min) @ (1 + short_arcs * (network.arc_min < step_min))
        choices.append((arc_steps, step_min, short_arcs))
        step_min *= 1.2
    # Beyond the length of a visit, a longer step saves little and loses much.
    affordable = max(most_arc_steps, 2 * min(choices)[0])
    arc_steps, step_min, short_arcs = next(choice for choice in choices if choice[0] <= affordable)
    after, before = _aligned((2, int(span_min / step_min) + 3, nodes, 3 * LOAD_LEVELS))
    unit_kg = network.capacity_kg / (LOAD_LEVELS - 1)
    return Grid(float(origin_min), float(step_min), unit_kg, short_arcs, after, before)


def _aligned(shape: tuple[int, ...]) -> np.ndarray:
    """Infinities in single precision, starting on a cache line."""
    block = np.full(math.prod(shape) + 16, math.inf, np.float32)
    first = -block.ctypes.data % 64 // 4
    return block[first : first + math.prod(shape)].reshape(shape)
