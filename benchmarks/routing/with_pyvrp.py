"""PyVRP, one fleet after the other. It has only hard windows, so several widths are tried."""

import math
import time
import warnings
from functools import partial
from typing import Any

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxRuntime

from benchmarks.routing.stages import (
    TICKS_PER_MIN,
    UNITS_PER_KG,
    Call,
    down,
    fleet_for,
    legs,
    plan_in_turn,
    up,
)
from gpsched import Plan, Problem
from gpsched.model import Route, Stop, VehicleType
from gpsched.search.fleet import TruckGroup, truck_groups

# A window is widened by the lateness that costs this share of a vehicle.
_ALLOWANCES = (0.0, 0.04, 0.12, 0.4)
_TRIAL_SHARE = 0.3
_PRICE_STEPS = 100


def solve(problem: Problem, seconds: float, seed: int) -> Plan:
    ends_s, rules = time.perf_counter() + seconds, problem.settings.rules

    def attempt(allowance: float, seconds: float) -> Plan:
        return plan_in_turn(problem, seconds, partial(_plan_fleet, problem, allowance, seed))

    if rules.strict_windows:
        return attempt(0.0, seconds)
    trials = {a: attempt(a, _TRIAL_SHARE * seconds / len(_ALLOWANCES)) for a in _ALLOWANCES}
    allowance = min(trials, key=lambda a: trials[a].rank)
    if (left_s := ends_s - time.perf_counter()) <= 0:
        return trials[allowance]
    return min(trials[allowance], attempt(allowance, left_s), key=lambda plan: plan.rank)


def _plan_fleet(
    problem: Problem, allowance: float, seed: int, calls: list[Call], seconds: float
) -> list[Route]:
    ends_s, fleet = time.perf_counter() + seconds, fleet_for(problem, calls)
    groups = [g for g in truck_groups(problem) if g.count and problem.vehicle_types[g.type] in fleet]
    data = _problem_data(problem, groups, calls, allowance * min(vehicle.fixed_cost for vehicle in fleet))
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        stop = MaxRuntime(max(0.0, ends_s - time.perf_counter()))
        best = pyvrp.solve(data, stop, seed=seed, collect_stats=False).best
    numbers = [iter(group.numbers) for group in groups]
    return [
        _route(problem.vehicle_types[groups[t].type], next(numbers[t], 0), route, calls)
        for route in best.routes()
        for t in [route.vehicle_type()]
    ]


def _route(vehicle: VehicleType, number: int, route: pyvrp.Route, calls: list[Call]) -> Route:
    """PyVRP has no breaks, so one is put before the first visit that would end too late for it."""
    stops: list[Stop] = []
    trip, rested = 0, not vehicle.break_min
    for step in (step for step in route if step.is_client()):
        call, start_min = calls[step.idx], step.start_time / TICKS_PER_MIN
        rests = not rested and start_min + vehicle.work_min(call.farm.kg(call.service)) > vehicle.break_until
        if rests and not stops:
            start_min = max(start_min, vehicle.break_from + vehicle.break_min)
        stops.append(Stop(call.farm.id, start_min, return_before=step.trip > trip, break_before=rests))
        trip, rested = step.trip, rested or rests
    return Route(vehicle.name, tuple(stops), number)


def _problem_data(
    problem: Problem, groups: list[TruckGroup], calls: list[Call], late_budget: float
) -> pyvrp.ProblemData:
    """Each group of trucks has a profile, and a reload depot whose service is its turnaround."""
    fleet = [problem.vehicle_types[group.type] for group in groups]
    depots = problem.table.depots
    sites = [*depots, *(call.farm for call in calls)]
    drives: list[Any] = []
    durations: list[Any] = []
    prices = []
    for vehicle in fleet:
        km, drive_min, work_min = legs(problem, vehicle, sites)
        barred = np.array([vehicle.name in site.barred_types for site in sites])
        drive_min = np.where(barred & ~np.eye(len(sites), dtype=bool), np.inf, drive_min)
        # "Distance" is driving time, so that its limit holds. Work depends on the type, so it joins the leg.
        drives.append(up(drive_min, TICKS_PER_MIN))
        durations.append(up(drive_min + work_min, TICKS_PER_MIN))
        np.fill_diagonal(durations[-1], 0)
        passable = np.isfinite(drive_min)
        km_per_min = km[passable].sum() / max(drive_min[passable].sum(), 1e-9)
        # Waiting is priced through the route's duration, which also counts the driving.
        per_drive_min = max(0.0, vehicle.cost_per_km * km_per_min - vehicle.cost_per_wait_min)
        prices.append((round(per_drive_min * _PRICE_STEPS), round(vehicle.cost_per_wait_min * _PRICE_STEPS)))
    # PyVRP's penalties are bounded, and work best against small costs.
    unit = math.gcd(_PRICE_STEPS, *(price for pair in prices for price in pair))
    per_yuan = TICKS_PER_MIN * _PRICE_STEPS / unit
    types, homes = [], [pyvrp.Depot(row) for row in range(len(depots))]
    for profile, (group, (per_drive, per_duration)) in enumerate(zip(groups, prices, strict=True)):
        vehicle, (from_min, until_min) = fleet[profile], problem.hours_min(group.first)
        depot, reloads = problem.depot(vehicle), vehicle.max_trips > 1
        if reloads:
            turnaround = int(up(vehicle.turnaround_min, TICKS_PER_MIN))
            homes.append(pyvrp.Depot(depots.index(depot), service_duration=turnaround))
        types.append(
            pyvrp.VehicleType(
                num_available=min(group.count, len(calls)),
                capacity=[down(vehicle.capacity_kg, UNITS_PER_KG)],
                start_depot=depots.index(depot),
                end_depot=depots.index(depot),
                fixed_cost=round(vehicle.fixed_cost * per_yuan),
                tw_early=int(up(max(depot.window_start_min, from_min), TICKS_PER_MIN)),
                tw_late=down(min(depot.window_end_min, until_min), TICKS_PER_MIN),
                shift_duration=down(vehicle.max_shift_min, TICKS_PER_MIN),
                max_distance=down(vehicle.max_drive_min, TICKS_PER_MIN),
                unit_distance_cost=per_drive // unit,
                unit_duration_cost=per_duration // unit,
                profile=profile,
                reload_depots=[len(homes) - 1] * reloads,
                max_reloads=vehicle.max_trips - 1,
            )
        )
    clients = []
    for row, call in enumerate(calls, len(depots)):
        ready = int(up(call.ready_min, TICKS_PER_MIN))
        reached = min(t.tw_early + int(durations[t.profile][t.start_depot, row]) for t in types)
        grace_min = late_budget / call.late_cost_per_min if call.late_cost_per_min else math.inf
        last = down(min(call.due_min + grace_min, call.last_min), TICKS_PER_MIN)
        load = int(up(call.farm.kg(call.service), UNITS_PER_KG))
        prize = call.prize(problem)
        clients.append(
            pyvrp.Client(
                row,
                delivery=[load],
                tw_early=ready,
                tw_late=max(ready, reached, last),
                required=prize is None,
                prize=round((prize or 0) * per_yuan),
            )
        )
    locations = [pyvrp.Location(site.x, site.y) for site in sites]
    return pyvrp.ProblemData(locations, clients, homes, types, drives, durations)
