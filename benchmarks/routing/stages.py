"""What both peers share: a fleet's visits with windows, and planning one fleet after the other."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gpsched import Plan, Problem, evaluate
from gpsched.model import GRADING, PRECOOLING, Matrix, Route, Service, Site, VehicleType
from gpsched.studies.coordination import last_precooling_min

# The peers count in whole numbers. Durations are rounded up and limits down, so their plans stay valid.
TICKS_PER_MIN = 100
UNITS_PER_KG = 100
NEVER = 10**9


def up(amount: float | Matrix, scale: int) -> NDArray[np.int64]:
    return np.ceil(np.minimum(np.multiply(amount, scale), NEVER) - 1e-6).astype(np.int64)


def down(amount: float, scale: int) -> int:
    return math.floor(min(amount * scale, NEVER) + 1e-6)


@dataclass(frozen=True)
class Call:
    """A visit to plan. It starts from `ready_min` to `last_min`, and pays for each minute after `due_min`."""

    farm: Site
    service: Service
    ready_min: float
    due_min: float
    last_min: float
    late_cost_per_min: float

    def prize(self, problem: Problem) -> float | None:
        """What the visit saves of the fallback's price, after its own work. None if it must be made."""
        if not problem.may_fall_back(self.farm):
            return None
        rest = self.farm.services[self.farm.services.index(self.service) :]
        saved = problem.fallback_cost(self.farm, rest) - problem.fallback_cost(self.farm, rest[1:])
        work = (
            v.cost_per_service_min * v.work_min(self.farm.kg(self.service))
            for v in problem.fleet(self.service)
        )
        return max(0.0, saved - min(work))


# Plans these calls in this many seconds. No routes means that it found none.
FleetPlanner = Callable[[list[Call], float], list[Route]]


def servable_farms(problem: Problem) -> list[Site]:
    unserved = evaluate(problem.with_rules(fallback=False), []).unserved
    possible = {left.farm for left in unserved if left.cause == "left_out"}
    return [farm for farm in problem.table.farms if farm.id in possible]


def first_call(problem: Problem, farm: Site) -> Call:
    rules, service = problem.settings.rules, farm.services[0]
    last_min = farm.window_end_min if rules.strict_windows else math.inf
    if service == GRADING:
        end_min = problem.best_until_min(farm)
        if farm.precooling_kg:
            end_min = min(end_min, last_precooling_min(problem, farm) - 1)
        last_min = min(last_min, end_min - max(v.work_min(farm.grading_kg) for v in problem.fleet(GRADING)))
    due_min = min(farm.window_end_min, max(farm.ready_min, _fresh_until_min(problem, farm, service)))
    return Call(farm, service, farm.ready_min, due_min, last_min, rules.late_cost_per_min)


def _fresh_until_min(problem: Problem, farm: Site, service: Service) -> float:
    """The last start of this visit at which the slowest trucks would lose no fruit."""
    if not farm.precooling_kg or not problem.crop(farm).loss_per_kg:
        return math.inf
    counted: list[Service] = [GRADING] if service == GRADING else []
    counted += [PRECOOLING] if problem.settings.rules.delay_until == "end" else []
    work_min = sum(max(v.work_min(farm.kg(s)) for v in problem.fleet(s)) for s in counted)
    return problem.best_until_min(farm) - work_min


def _following_call(problem: Problem, farm: Site, graded_min: float) -> Call:
    rules = problem.settings.rules
    due_min = graded_min + rules.max_gap_min
    if (fresh_until_min := _fresh_until_min(problem, farm, PRECOOLING)) < due_min:
        # A visit has one soft limit. The earlier gets it, and the gap turns hard.
        crop = problem.crop(farm)
        loss_per_min = crop.loss_per_kg * farm.precooling_kg / (crop.useless_after_min - crop.best_within_min)
        return Call(farm, PRECOOLING, graded_min, max(graded_min, fresh_until_min), due_min, loss_per_min)
    last_min = due_min if rules.strict_gap else math.inf
    return Call(farm, PRECOOLING, graded_min, due_min, last_min, rules.gap_cost_per_min)


def plan_in_turn(problem: Problem, seconds: float, plan_fleet: FleetPlanner) -> Plan:
    """Grading, then pre-cooling against its times, then both retimed together. Time is shared by visits."""
    ends_s, farms = time.perf_counter() + seconds, servable_farms(problem)
    grading = [first_call(problem, farm) for farm in farms if farm.grading_kg]
    share = len(grading) / max(1, sum(len(farm.services) for farm in farms))
    routes = plan_fleet(grading, share * seconds) if grading else []
    graded = evaluate(problem, routes, retime=True)
    precooling = [first_call(problem, farm) for farm in farms if not farm.grading_kg] + [
        _following_call(problem, visit.farm, visit.end_min)
        for visit in graded.visits.values()
        if visit.farm.precooling_kg
    ]
    if not precooling:
        return graded
    routes += plan_fleet(precooling, max(0.01, ends_s - time.perf_counter()))
    return evaluate(problem, routes, retime=True)


def fleet_for(problem: Problem, calls: Sequence[Call]) -> list[VehicleType]:
    services = {call.service for call in calls}
    return [v for v in problem.settings.vehicles if v.service in services and problem.trucks_on_duty(v) != 0]


def legs(problem: Problem, vehicle: VehicleType, sites: Sequence[Site]) -> tuple[Matrix, Matrix, Matrix]:
    """Km and driving minutes between these sites, and a column of the minutes of work at each."""
    rows = [problem.table.index[site.id] for site in sites]
    km, minutes = problem.distances.km[np.ix_(rows, rows)], problem.distances.minutes
    drive_min = (
        km * 60 / vehicle.speed_kmh if minutes is None else minutes[np.ix_(rows, rows)] * vehicle.time_factor
    )
    work_min = [[0.0 if site.is_depot else vehicle.work_min(site.kg(vehicle.service))] for site in sites]
    return km, np.where(np.isfinite(km), drive_min, np.inf), np.array(work_min)
