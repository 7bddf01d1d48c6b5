"""OR-Tools' routing solver with guided local search: one fleet after the other, or both in one model."""

import math
import time
from functools import partial
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.routing.stages import (
    NEVER,
    TICKS_PER_MIN,
    UNITS_PER_KG,
    Call,
    down,
    first_call,
    fleet_for,
    legs,
    plan_in_turn,
    servable_farms,
    up,
)
from gpsched import Plan, Problem, evaluate
from gpsched.model import GRADING, PRECOOLING, Matrix, Route, Stop, VehicleType

_FIRST = routing_enums_pb2.FirstSolutionStrategy
# Parallel insertion starts best, but takes too long on more visits than this.
_MOST_IN_PARALLEL = 150
_PRICE_STEPS = 100
_UNITS_PER_YUAN = TICKS_PER_MIN * _PRICE_STEPS


def solve(problem: Problem, seconds: float, seed: int) -> Plan:
    return plan_in_turn(problem, seconds, partial(_plan, problem, seed))


def solve_jointly(problem: Problem, seconds: float, seed: int) -> Plan:
    farms = servable_farms(problem)
    calls = [first_call(problem, farm) for farm in farms]
    calls += [
        Call(f, PRECOOLING, f.ready_min, math.inf, math.inf, 0.0) for f in farms if len(f.services) == 2
    ]
    return evaluate(problem, _plan(problem, seed, calls, seconds) if calls else [], retime=True)


def _plan(problem: Problem, seed: int, calls: list[Call], seconds: float) -> list[Route]:
    ends_s = time.perf_counter() + seconds
    # The search has no seed of its own; the order of the nodes stands in for one.
    calls = [calls[k] for k in np.random.default_rng(seed).permutation(len(calls))]
    if len({call.service for call in calls}) > 1:
        preferred = _FIRST.PATH_CHEAPEST_ARC
    else:
        preferred = _FIRST.PARALLEL_CHEAPEST_INSERTION if len(calls) <= _MOST_IN_PARALLEL else _FIRST.SAVINGS
    for strategy in (preferred, _FIRST.LOCAL_CHEAPEST_INSERTION):
        model = _Model(problem, calls)
        if solution := model.routing.SolveWithParameters(_options(strategy, ends_s)):
            return model.routes(solution)
        if time.perf_counter() >= ends_s:
            break
    return []


def _options(strategy: int, ends_s: float) -> Any:
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = strategy
    options.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    options.time_limit.FromMilliseconds(max(1, round(1000 * (ends_s - time.perf_counter()))))
    return options


def _trucks_offered(vehicle: VehicleType, calls: list[Call]) -> int:
    """Enough never to bind, since every spare truck slows the search."""
    loads_kg = [call.farm.kg(call.service) for call in calls if call.service == vehicle.service]
    ample = max(30, math.ceil(2.5 * sum(loads_kg) / vehicle.capacity_kg))
    return min(vehicle.count or ample, len(loads_kg))


class _Model:
    def __init__(self, problem: Problem, calls: list[Call]) -> None:
        self.problem, self.calls, self.depots = problem, calls, problem.table.depots
        self.fleet = fleet_for(problem, calls)
        self.trucks = [vehicle for vehicle in self.fleet for _ in range(_trucks_offered(vehicle, calls))]
        homes = [self.depots.index(problem.depot(truck)) for truck in self.trucks]
        self.nodes = pywrapcp.RoutingIndexManager(len(self.depots) + len(calls), len(homes), homes, homes)
        self.routing = pywrapcp.RoutingModel(self.nodes)
        self._add_trucks()
        self._add_calls()

    def _add_trucks(self) -> None:
        routing, trucks = self.routing, self.trucks
        sites = [*self.depots, *(call.farm for call in self.calls)]
        costs, durations, drives = {}, {}, {}
        for vehicle in self.fleet:
            km, drive_min, work_min = legs(self.problem, vehicle, sites)
            cost = vehicle.cost_per_km * np.minimum(km, NEVER) + vehicle.cost_per_service_min * work_min
            # A cost on the slack itself makes every move several times slower, and the plans worse.
            cost += vehicle.cost_per_wait_min * self._likely_wait_min(drive_min + work_min)
            costs[vehicle] = routing.RegisterTransitMatrix(up(cost, _UNITS_PER_YUAN).tolist())
            durations[vehicle] = routing.RegisterTransitMatrix(
                up(drive_min + work_min, TICKS_PER_MIN).tolist()
            )
            drives[vehicle] = routing.RegisterTransitMatrix(up(drive_min, TICKS_PER_MIN).tolist())
        loads = [0] * len(self.depots) + [int(up(c.farm.kg(c.service), UNITS_PER_KG)) for c in self.calls]
        capacities = [down(truck.capacity_kg, UNITS_PER_KG) for truck in trucks]
        routing.AddDimensionWithVehicleCapacity(
            routing.RegisterUnaryTransitVector(loads), 0, capacities, True, "kg"
        )
        if any(math.isfinite(truck.max_drive_min) for truck in trucks):
            limits = [down(truck.max_drive_min, TICKS_PER_MIN) for truck in trucks]
            routing.AddDimensionWithVehicleTransitAndCapacity(
                [drives[t] for t in trucks], 0, limits, True, "drive"
            )
        self.horizon = down(max(depot.window_end_min for depot in self.depots), TICKS_PER_MIN)
        routing.AddDimensionWithVehicleTransits(
            [durations[truck] for truck in trucks], self.horizon, self.horizon, False, "time"
        )
        self.clock = routing.GetDimensionOrDie("time")
        for number, truck in enumerate(trucks):
            depot = self.problem.depot(truck)
            routing.SetArcCostEvaluatorOfVehicle(costs[truck], number)
            routing.SetFixedCostOfVehicle(round(truck.fixed_cost * _UNITS_PER_YUAN), number)
            self.clock.CumulVar(routing.Start(number)).SetMin(int(up(depot.window_start_min, TICKS_PER_MIN)))
            self.clock.CumulVar(routing.End(number)).SetMax(down(depot.window_end_min, TICKS_PER_MIN))
            if math.isfinite(truck.max_shift_min):
                self.clock.SetSpanUpperBoundForVehicle(down(truck.max_shift_min, TICKS_PER_MIN), number)
        for node in set(range(len(self.depots))) - {self.depots.index(self.problem.depot(t)) for t in trucks}:
            # To OR-Tools a depot without trucks is a customer.
            routing.AddDisjunction([self.nodes.NodeToIndex(node)], 0)
            routing.ActiveVar(self.nodes.NodeToIndex(node)).SetValue(0)

    def _likely_wait_min(self, busy_min: Matrix) -> Matrix:
        """The wait on each leg between farms, if the visit before it starts when it is due."""
        wait_min, farms = np.zeros_like(busy_min), slice(len(self.depots), None)
        ready_min = np.array([call.ready_min for call in self.calls])
        due_min = np.array([[min(call.due_min, call.last_min)] for call in self.calls])
        wait_min[farms, farms] = np.maximum(0.0, ready_min - due_min - busy_min[farms, farms])
        return wait_min

    def _add_calls(self) -> None:
        starts = {}
        for node, call in enumerate(self.calls, len(self.depots)):
            index, ready = (
                self.nodes.NodeToIndex(node),
                min(int(up(call.ready_min, TICKS_PER_MIN)), self.horizon),
            )
            starts[call.farm, call.service] = start = self.clock.CumulVar(index)
            start.SetRange(ready, max(ready, down(call.last_min, TICKS_PER_MIN)))
            if call.due_min < call.last_min:
                price = round(call.late_cost_per_min * _PRICE_STEPS)
                self.clock.SetCumulVarSoftUpperBound(index, down(call.due_min, TICKS_PER_MIN), price)
            others = [number for number, truck in enumerate(self.trucks) if truck.service != call.service]
            self.routing.VehicleVar(index).RemoveValues(others)
        for (farm, service), grading in starts.items():
            if service == GRADING and (farm, PRECOOLING) in starts:
                works_min = [vehicle.work_min(farm.grading_kg) for vehicle in self.problem.fleet(GRADING)]
                least = int(up(max(works_min), TICKS_PER_MIN))
                most = down(min(works_min) + self.problem.settings.rules.max_gap_min, TICKS_PER_MIN)
                self.routing.solver().Add(starts[farm, PRECOOLING] >= grading + least)
                self.routing.solver().Add(starts[farm, PRECOOLING] <= grading + max(least, most))

    def routes(self, solution: pywrapcp.Assignment) -> list[Route]:
        routes = []
        for number, truck in enumerate(self.trucks):
            index, calls = self.routing.Start(number), []
            while not self.routing.IsEnd(index := solution.Value(self.routing.NextVar(index))):
                calls.append(self.calls[self.nodes.IndexToNode(index) - len(self.depots)])
            if calls:
                routes.append(Route(truck.name, tuple(Stop(call.farm.id) for call in calls)))
        return routes
