"""The master problem without its routes and links, and the Lagrangian bound."""

import math
from typing import NamedTuple

import numpy as np

from gpsched.model import Plan
from gpsched.model.terms import TOLERANCE
from gpsched.search.bound.kernels.data import Floats, Ints
from gpsched.search.bound.relaxation import PRECOOLERS, Group, Relaxation
from gpsched.search.bound.routes import Routes


class Scope(NamedTuple):
    """The plans that a bound is about. Those dearer than `upper_bound` need no proof."""

    unserved: int
    unserved_must_serve: int
    upper_bound: float

    @classmethod
    def of(cls, plan: Plan) -> "Scope":
        """The plans that are at least as good as this one."""
        return cls(len(plan.unserved), sum(left.must_serve for left in plan.unserved), plan.cost.total)


class Ranges(NamedTuple):
    """The limits on the rows and on the variables, which branching narrows."""

    row_low: Floats
    row_high: Floats
    low: Floats
    high: Floats


class Rows:
    """The rows are the visits, the trucks of each fleet and group, and the two counts of unserved farms.

    A farm has three variables: it gets no truck, it is graded but not pre-cooled, and its gap's overrun.
    """

    def __init__(self, relaxation: Relaxation, scope: Scope) -> None:
        self.relaxation, self.scope = relaxation, scope
        needed, farms, groups = relaxation.kg > 0, len(relaxation.farms), len(relaxation.groups)
        self.visits = int(needed.sum())
        # By fleet and farm; -1 where there is no such visit.
        self.of_visit = np.where(needed, needed.cumsum().reshape(2, -1) - 1, -1)
        self.of_fleet, self.of_group = self.visits + np.arange(2), self.visits + 2 + np.arange(groups)
        self.trucks = slice(self.visits, self.visits + 2 + groups)
        self.count = self.trucks.stop + 2
        self.no_truck, self.cold_store, self.overrun = np.arange(3 * farms).reshape(3, -1)
        self.fleet_of_group = np.array([group.fleet for group in relaxation.groups], np.int64)
        no_truck_cost = np.where(relaxation.may_fall_back, relaxation.no_truck_cost, 0)
        overrun_cost = np.full(farms, relaxation.rules.gap_cost_per_min)
        self.cost = np.concatenate((no_truck_cost, relaxation.cold_store_cost, overrun_cost))
        fleet, farm = np.nonzero(needed)
        both, unserved = np.flatnonzero(relaxation.needs_both), np.flatnonzero(~relaxation.may_fall_back)
        must_serve = np.flatnonzero(relaxation.must_serve)
        cells = [
            (self.of_visit[fleet, farm], self.no_truck[farm]),
            (self.of_visit[PRECOOLERS, both], self.cold_store[both]),
            (np.full_like(unserved, self.count - 2), self.no_truck[unserved]),
            (np.full_like(must_serve, self.count - 1), self.no_truck[must_serve]),
        ]
        # The row and the variable of each coefficient, all of which are 1.
        self.cell_row, self.cell_variable = map(np.concatenate, zip(*cells, strict=True))
        self.ranges = self._ranges()

    def fleet_by_visit(self, routes: Routes) -> Ints:
        """The fleet that makes each of the routes' visits."""
        return self.fleet_of_group[routes.group[routes.route]]

    def truck_duals(self, duals: Floats) -> Floats:
        """For each group, the sum of the duals of the two rows that count its trucks."""
        return duals[self.of_group] + duals[self.of_fleet[self.fleet_of_group]]

    def _ranges(self) -> Ranges:
        relaxation, scope = self.relaxation, self.scope
        row_low, row_high = np.zeros(self.count), np.ones(self.count)
        row_low[: self.visits] = 1
        row_high[-2:] = scope.unserved, scope.unserved_must_serve
        row_low[self.of_fleet] = least = [self._least_trucks(fleet) for fleet in (0, 1)]
        # The upper bound limits the trucks, and fewer trucks make a stronger Lagrangian bound.
        fixed = self._least_fixed_costs()
        spare = scope.upper_bound - self._least_service_cost() - np.dot(least, fixed)
        for fleet in (0, 1):
            affordable = least[fleet] + spare / fixed[fleet] + TOLERANCE if fixed[fleet] else math.inf
            row_high[self.of_fleet[fleet]] = np.floor(min(np.count_nonzero(relaxation.kg[fleet]), affordable))
        counts = [group.count for group in relaxation.groups]
        row_high[self.of_group] = np.minimum(counts, row_high[self.of_fleet[self.fleet_of_group]])
        last_min = max((group.closes_min for group in relaxation.groups), default=0)
        longest_gap_min = np.maximum(0, last_min - np.array([farm.ready_min for farm in relaxation.farms]))
        high = (
            relaxation.may_fall_back | (scope.unserved > 0),
            relaxation.may_fall_back & relaxation.needs_both,
            TOLERANCE + longest_gap_min * (not relaxation.rules.strict_gap),
        )
        return Ranges(row_low, row_high, np.zeros(len(self.cost)), np.concatenate(high))

    def _surely_served(self, amounts: Floats) -> float:
        """The least sum over the farms that have no fallback, if the largest go unserved."""
        amounts = np.sort(amounts[~self.relaxation.may_fall_back])[::-1]
        return float(amounts[self.scope.unserved :].sum())

    def _least_trucks(self, fleet: int) -> int:
        kg, trucks = self._surely_served(self.relaxation.kg[fleet]), 0
        for group in sorted(self.relaxation.fleet(fleet), key=_day_kg, reverse=True):
            used = int(min(group.count, max(0, math.ceil(kg / _day_kg(group)))))
            kg, trucks = kg - used * _day_kg(group), trucks + used
        return trucks

    def _least_service_cost(self) -> float:
        least = self._cheapest([group.service_cost for group in self.relaxation.groups])
        return self._surely_served(np.where(np.isfinite(least), least, 0).sum(axis=0))

    def _cheapest(self, costs: list[Floats]) -> Floats:
        """By fleet and farm, the least of the groups' costs; infinite where none can make the visit."""
        least = np.full(self.relaxation.kg.shape, math.inf)
        for group, cost in zip(self.relaxation.groups, costs, strict=True):
            np.minimum(least[group.fleet], cost, out=least[group.fleet], where=group.can_visit)
        return least

    def first_duals(self) -> list[Floats]:
        """Two sets of duals under which no route has a negative reduced cost, found without pricing.

        A visit pays for its service, and for its share by weight of a round trip to it. The fixed cost is
        shared by weight too in the first set. In the second, a fleet's least fixed cost is put on its row.
        """
        types = [group.vehicle_type for group in self.relaxation.groups]
        # A farm with no way there and back is in no route, so any distance will do.
        by_depot = {vehicle_type.depot: vehicle_type for vehicle_type in types}
        km = {
            depot: np.nan_to_num(self.relaxation.round_trip_km(t), posinf=0) for depot, t in by_depot.items()
        }
        round_trips = [vehicle_type.cost_per_km * km[vehicle_type.depot] for vehicle_type in types]
        return [
            self._duals(round_trips, truck_duals) for truck_duals in ([0.0, 0.0], self._least_fixed_costs())
        ]

    def _least_fixed_costs(self) -> list[float]:
        fleets = map(self.relaxation.fleet, (0, 1))
        return [min((group.vehicle_type.fixed_cost for group in fleet), default=0) for fleet in fleets]

    def _duals(self, round_trips: list[Floats], truck_duals: list[float]) -> Floats:
        relaxation, duals, costs = self.relaxation, np.zeros(self.count), []
        duals[self.of_fleet] = truck_duals
        for group, round_trip in zip(relaxation.groups, round_trips, strict=True):
            fixed = group.vehicle_type.fixed_cost - truck_duals[group.fleet]
            per_kg = (fixed + round_trip * group.vehicle_type.max_trips) / _day_kg(group)
            costs.append(group.service_cost + per_kg * relaxation.kg[group.fleet])
        price = self._cheapest(costs)
        # A visit that no truck can make is in no route, so any price will do. The fallback's proves most.
        otherwise = (
            np.array([relaxation.no_truck_cost, relaxation.cold_store_cost]) * relaxation.may_fall_back
        )
        price = np.where(np.isfinite(price), price, otherwise)
        duals[: self.visits] = price[relaxation.kg > 0]
        farm_prices = np.sort((price * (relaxation.kg > 0)).sum(axis=0)[~relaxation.may_fall_back])[::-1]
        duals[-2] = -farm_prices[: self.scope.unserved + 1].min() if len(farm_prices) else 0
        return duals

    def lagrangian(
        self, ranges: Ranges, duals: Floats, overrun_duals: Floats, least_reduced: Floats
    ) -> float:
        """A lower bound for any duals at all, given the least reduced cost of each group's routes.

        `overrun_duals` holds the sum of the duals of each farm's gap rows. The rows that count trucks are
        not relaxed but kept, since the best counts can be found greedily.
        """
        row_terms = duals * np.where(duals > 0, ranges.row_low, ranges.row_high)
        row_terms[self.trucks] = 0
        reduced = self.cost - np.bincount(self.cell_variable, duals[self.cell_row], len(self.cost))
        reduced[self.overrun] -= overrun_duals
        bound = row_terms.sum() + reduced @ np.where(reduced > 0, ranges.low, ranges.high)
        per_truck = least_reduced + self.truck_duals(duals)
        for fleet, row in enumerate(self.of_fleet):
            own = self.fleet_of_group == fleet
            low, high = ranges.row_low[self.of_group[own]], ranges.row_high[self.of_group[own]]
            trucks, bound = low.sum(), bound + low @ per_truck[own]
            for cost, free in sorted(zip(per_truck[own], high - low, strict=True)):
                wanted = ranges.row_high[row] if cost < 0 else ranges.row_low[row]
                added = max(0, min(free, wanted - trucks))
                trucks, bound = trucks + added, bound + added * cost
            if not ranges.row_low[row] <= trucks <= ranges.row_high[row]:
                return math.inf
        return float(bound)


def _day_kg(group: Group) -> float:
    return (group.vehicle_type.capacity_kg + TOLERANCE) * group.vehicle_type.max_trips
