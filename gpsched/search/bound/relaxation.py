"""A day as the bound sees it: arrays for the farms, and a network for each group of like trucks."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gpsched.model import PRECOOLING, SERVICES, Problem, VehicleType
from gpsched.model.commitments import NO_COMMITMENTS
from gpsched.model.rules import farm_terms
from gpsched.model.terms import TOLERANCE
from gpsched.search.bound.kernels.data import Floats, Ints, Network
from gpsched.search.fleet import truck_groups

# A fleet is the trucks that give one service, by its place in `SERVICES`.
GRADERS, PRECOOLERS = 0, 1
# A type whose trucks keep more different hours than this is priced once, with its depot's hours.
MOST_GROUPS_OF_A_TYPE = 4


class Ramps(NamedTuple):
    """Terms `slope * clip(t - from_min, 0, until_min - from_min)` in the start time t at a farm."""

    farm: Ints
    from_min: Floats
    until_min: Floats
    slope: Floats


@dataclass(frozen=True, eq=False)
class Group:
    """Trucks of one type with the same hours. Arrays run over all the day's farms.

    Every limit is widened by the tolerance with which a plan is checked.
    """

    vehicle_type: VehicleType
    fleet: int
    count: int
    opens_min: float
    closes_min: float
    work_min: Floats
    # When a visit can start. Where the group cannot make it, the latest is before the earliest.
    earliest_min: Floats
    latest_min: Floats
    # Lateness and the loss of freshness.
    ramps: Ramps

    @property
    def can_visit(self) -> np.ndarray:
        return self.earliest_min <= self.latest_min

    @property
    def most_arcs(self) -> int:
        nodes = int(self.can_visit.sum()) * (2 if self.vehicle_type.break_min else 1)
        return nodes**2 * min(2, self.vehicle_type.max_trips)

    @property
    def to_handover_min(self) -> Floats:
        """From a visit's start to the moment that the other fleet depends on."""
        return self.work_min * (self.fleet == GRADERS)

    @property
    def service_cost(self) -> Floats:
        return self.vehicle_type.cost_per_service_min * self.work_min


class Relaxation:
    """The farms' data, in the order of `problem.table.farms`, and the groups of trucks."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem = replace(problem, commitments=NO_COMMITMENTS)
        self.rules, self.farms = problem.settings.rules, (farms := problem.table.farms)
        self.sites = np.array([problem.table.index[farm.id] for farm in farms])
        # By fleet and farm.
        self.kg = np.array([[farm.kg(service) for farm in farms] for service in SERVICES], float)
        self.needs_both = (self.kg[GRADERS] > 0) & (self.kg[PRECOOLERS] > 0)
        self.must_serve = np.array([farm.must_serve for farm in farms])
        self.may_fall_back = np.array([problem.may_fall_back(farm) for farm in farms])
        self.no_truck_cost = np.array([problem.fallback_cost(farm, farm.services) for farm in farms])
        self.cold_store_cost = np.array([problem.fallback_cost(farm, [PRECOOLING]) for farm in farms])
        self.groups: list[Group] = []
        # Graders come first, since their times limit the pre-coolers'.
        for service in SERVICES:
            for vehicle_type in problem.fleet(service):
                groups = [self._group(vehicle_type, *shift) for shift in _shifts(problem, vehicle_type)]
                self.groups += [group for group in groups if group.can_visit.any()]

    def _group(self, vehicle_type: VehicleType, opens_min: float, closes_min: float, count: int) -> Group:
        fleet = SERVICES.index(vehicle_type.service)
        kg = self.kg[fleet]
        work_min = np.array([vehicle_type.work_min(amount) for amount in kg])
        earliest_min, latest_min, ramps = self._visit_terms(vehicle_type, work_min)
        earliest_min = np.maximum(earliest_min, opens_min)
        latest_min = np.minimum(latest_min, closes_min - work_min)
        if fleet == PRECOOLERS:
            both, (graded_from_min, graded_by_min) = self.needs_both, self._grading_ends_min()
            earliest_min[both] = np.maximum(earliest_min, graded_from_min)[both]
            if self.rules.strict_gap:
                latest_min[both] = np.minimum(latest_min, graded_by_min + self.rules.max_gap_min)[both]
        barred = np.array([vehicle_type.name in farm.barred_types for farm in self.farms])
        latest_min[barred | (kg == 0) | (kg > vehicle_type.capacity_kg + TOLERANCE)] = -math.inf
        times = work_min, earliest_min - TOLERANCE, latest_min + TOLERANCE
        group = Group(
            vehicle_type, fleet, count, opens_min - TOLERANCE, closes_min + TOLERANCE, *times, ramps
        )
        # A visit that fits neither before the crew's break nor after it is in no route.
        fits = np.isin(np.arange(len(self.farms)), _nodes(group)[0])
        return replace(group, latest_min=np.where(fits, group.latest_min, -math.inf))

    def _visit_terms(self, vehicle_type: VehicleType, work_min: Floats) -> tuple[Floats, Floats, Ramps]:
        """The model's terms in one visit's time alone, as its earliest and latest start and its costs."""
        earliest_min, latest_min = np.full((2, len(self.farms)), [[-math.inf], [math.inf]])
        ramps = []
        for index, farm in enumerate(self.farms):
            for term in farm_terms(self.problem, farm, farm.services):
                moment = term.plus or term.minus
                if not moment or (term.plus and term.minus) or moment[0][1] != vehicle_type.service:
                    continue
                limit_min = term.limit - term.offset if term.plus else term.offset - term.limit
                limit_min -= work_min[index] * (moment[1] == "end")
                if term.price is None and term.plus:
                    latest_min[index] = min(latest_min[index], limit_min)
                elif term.price is None:
                    earliest_min[index] = max(earliest_min[index], limit_min)
                elif term.price and term.plus:
                    ramps.append((index, limit_min, limit_min + term.cap / term.price, term.price))
        farms, *columns = np.array(ramps, float).reshape(-1, 4).T
        return earliest_min, latest_min, Ramps(farms.astype(np.int64), *columns)

    def _grading_ends_min(self) -> tuple[Floats, Floats]:
        """The earliest and the latest end of each farm's grading. The earliest is infinite without one."""
        earliest, latest = np.full(len(self.farms), math.inf), np.zeros(len(self.farms))
        for group in self.fleet(GRADERS):
            np.minimum(earliest, group.earliest_min + group.work_min, out=earliest, where=group.can_visit)
            np.maximum(latest, group.latest_min + group.work_min, out=latest, where=group.can_visit)
        return earliest, latest

    def fleet(self, fleet: int) -> list[Group]:
        """The groups of one fleet."""
        return [group for group in self.groups if group.fleet == fleet]

    def round_trip_km(self, vehicle_type: VehicleType) -> Floats:
        """The shortest way from the depot to each farm and back, which need not be the direct one."""
        km, depot = self.problem.distances.km, self._depot_row(vehicle_type)
        return (_shortest_paths(km, depot) + _shortest_paths(km.T, depot))[self.sites]

    def _depot_row(self, vehicle_type: VehicleType) -> int:
        return self.problem.table.index[self.problem.depot(vehicle_type).id]

    def _legs(self, vehicle_type: VehicleType, farms: Ints) -> tuple[Floats, Floats]:
        """Travel costs and driving minutes between these farms and, last, the depot, as `Problem.leg`."""
        distances, sites = self.problem.distances, np.append(self.sites[farms], self._depot_row(vehicle_type))
        km = distances.km[np.ix_(sites, sites)]
        if distances.minutes is None:
            minutes = km * 60 / vehicle_type.speed_kmh
        else:
            minutes = distances.minutes[np.ix_(sites, sites)] * vehicle_type.time_factor
        no_way = ~np.isfinite(km + minutes)
        cost = vehicle_type.cost_per_km * np.where(no_way, 0, km)
        return np.where(no_way, math.inf, cost), np.where(no_way, math.inf, minutes)

    def network(self, group: Group) -> Network:
        """The group's routes as paths. `max_shift_min` is left out."""
        vehicle_type = group.vehicle_type
        farm, earliest_min, latest_min, rested = _nodes(group)
        cost, drive_min = self._legs(vehicle_type, farm)
        out_cost, out_min = cost[-1, :-1], drive_min[-1, :-1]
        home_cost, home_min = cost[:-1, -1], drive_min[:-1, -1]
        # By tail, head, and whether the way is through the depot.
        ways = min(2, vehicle_type.max_trips)
        arc_cost = np.dstack((cost[:-1, :-1], home_cost[:, None] + out_cost)[:ways])
        arc_drive_min = np.dstack((drive_min[:-1, :-1], home_min[:, None] + out_min)[:ways])
        work_min, kg = group.work_min[farm], self.kg[group.fleet, farm]
        pause_min = work_min[:, None] + vehicle_type.break_min * (rested[:, None] < rested)
        arc_min = arc_drive_min + pause_min[..., None] + [0, vehicle_type.turnaround_min][:ways]
        usable = earliest_min[:, None, None] + arc_min <= latest_min[:, None]
        usable &= ((farm[:, None] != farm) & (rested[:, None] <= rested))[..., None]
        usable[..., 0] &= kg[:, None] + kg <= vehicle_type.capacity_kg + TOLERANCE
        tail, head, way = np.nonzero(usable)
        return Network(
            farm=farm,
            kg=kg,
            earliest_min=earliest_min,
            latest_min=latest_min,
            first_cost=vehicle_type.fixed_cost + out_cost,
            first_drive_min=out_min.copy(),
            first_earliest_min=group.opens_min + out_min,
            last_cost=home_cost.copy(),
            last_drive_min=home_min.copy(),
            last_latest_min=group.closes_min - work_min - home_min,
            arcs_from=np.searchsorted(tail, np.arange(len(farm) + 1)),
            head=head.copy(),
            arc_cost=arc_cost[usable],
            arc_min=arc_min[usable],
            arc_drive_min=arc_drive_min[usable],
            reloads=way == 1,
            capacity_kg=vehicle_type.capacity_kg + TOLERANCE,
            max_trips=int(vehicle_type.max_trips),
            cost_per_wait_min=float(vehicle_type.cost_per_wait_min),
        )


def _nodes(group: Group) -> tuple[Ints, Floats, Floats, np.ndarray]:
    """Each node's farm, its earliest and latest start, and whether the crew has had its break by then."""
    vehicle_type = group.vehicle_type
    earliest_min = group.earliest_min[None]
    latest_min = group.latest_min[None]
    if vehicle_type.break_min:
        rested_from_min = vehicle_type.break_from + vehicle_type.break_min - TOLERANCE
        unrested_by_min = vehicle_type.break_until - group.work_min + TOLERANCE
        earliest_min = np.vstack((earliest_min, np.maximum(earliest_min, rested_from_min)))
        latest_min = np.vstack((np.minimum(latest_min, unrested_by_min), latest_min))
    is_open = earliest_min <= latest_min
    rested, farm = np.nonzero(is_open)
    return farm.copy(), earliest_min[is_open], latest_min[is_open], rested


def _shifts(problem: Problem, vehicle_type: VehicleType) -> list[tuple[float, float, int]]:
    """The hours that the type's trucks keep, each with the number of trucks that keep them."""
    depot = problem.depot(vehicle_type)
    groups = [group for group in truck_groups(problem) if group.type == vehicle_type.name and group.count]
    if len(groups) > MOST_GROUPS_OF_A_TYPE:
        return [(depot.window_start_min, depot.window_end_min, sum(group.count for group in groups))]
    return [
        (max(depot.window_start_min, from_min), min(depot.window_end_min, until_min), group.count)
        for group in groups
        for from_min, until_min in [problem.hours_min(group.first)]
    ]


def _shortest_paths(km: Floats, origin: int) -> Floats:
    """Dijkstra's method on a full matrix."""
    least, is_open = np.array(km[origin], float), np.ones(len(km), bool)
    for _site in range(len(km)):
        nearest = np.where(is_open, least, math.inf).argmin()
        is_open[nearest] = False
        np.minimum(least, least[nearest] + km[nearest], out=least)
    return least
