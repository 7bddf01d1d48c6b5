"""The model as flows on arcs. Times and loads travel along the arcs, so no rule needs a large constant."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

from gpsched.model import Problem, VehicleType
from gpsched.model.routes import Route, Stop, VisitId
from gpsched.model.sites import GRADING, PRECOOLING, SERVICES, Service, Site
from gpsched.search.linear import Programme

Factors = dict[int, float]
_SLACK = 1e-7


@dataclass(frozen=True)
class Arc:
    """A leg that a vehicle type may drive. `busy_min` is the work at its origin and the drive."""

    vehicle_type: VehicleType
    origin: Site
    target: Site
    drive_min: float
    busy_min: float
    # Variables: 1 if it is driven, and then the start at its target, or the return.
    driven: int
    start: int


class Formulation:
    """Without `whole`, the linear relaxation."""

    def __init__(self, problem: Problem, whole: bool = True) -> None:
        self.problem, self.whole, self.programme = problem, whole, Programme()
        self.served = {
            farm.id: self.programme.variable(high=1, whole=self.whole) for farm in problem.table.farms
        }
        self.arcs: list[Arc] = []
        self._into: dict[VisitId, list[Arc]] = defaultdict(list)
        for vehicle_type in problem.settings.vehicles:
            if vehicle_type.count != 0:
                self._add_type(vehicle_type)
        for farm in problem.table.farms:
            self._add_farm(farm)
        self._add_capacity_cuts()

    def serve(self, least: int, most: float) -> None:
        self.programme.require(dict.fromkeys(self.served.values(), 1), least, most)

    def routes(self, values: Sequence[float]) -> list[Route]:
        driven = [arc for arc in self.arcs if values[arc.driven] > 0.5]
        onward = {(arc.vehicle_type.name, arc.origin.id): arc for arc in driven}
        routes = []
        for arc in (arc for arc in driven if arc.origin.is_depot):
            stops = []
            while not arc.target.is_depot:
                stops.append(Stop(arc.target.id, float(values[arc.start])))
                arc = onward[arc.vehicle_type.name, arc.target.id]
            routes.append(Route(arc.vehicle_type.name, tuple(stops)))
        return routes

    def _start_range_min(self, vehicle_type: VehicleType, site: Site) -> tuple[float, float]:
        problem, depot = self.problem, self.problem.depot(vehicle_type)
        if site.is_depot:
            return depot.window_start_min, depot.window_end_min
        work_min = vehicle_type.work_min(site.kg(vehicle_type.service))
        earliest_min, latest_min = site.ready_min, depot.window_end_min - work_min
        if vehicle_type.service == GRADING:
            latest_min = min(latest_min, problem.best_until_min(site) - work_min)
        if vehicle_type.service != site.services[0]:
            earliest_min += min((v.work_min(site.grading_kg) for v in problem.fleet(GRADING)), default=0.0)
        elif problem.settings.rules.strict_windows:
            latest_min = min(latest_min, site.window_end_min)
        return max(earliest_min, depot.window_start_min), latest_min

    def _arc(self, vehicle_type: VehicleType, origin: Site, target: Site) -> Arc | None:
        programme, service = self.programme, vehicle_type.service
        km, drive_min = self.problem.leg(vehicle_type, origin, target)
        work_min = 0.0 if origin.is_depot else vehicle_type.work_min(origin.kg(service))
        earliest_min, latest_min = self._start_range_min(vehicle_type, target)
        earliest_min = max(
            earliest_min, self._start_range_min(vehicle_type, origin)[0] + work_min + drive_min
        )
        if (
            origin is target
            or earliest_min > latest_min + _SLACK
            or _kg(vehicle_type, origin) + _kg(vehicle_type, target) > vehicle_type.capacity_kg + _SLACK
        ):
            return None
        cost = vehicle_type.cost_per_km * km + vehicle_type.cost_per_service_min * work_min
        driven = programme.variable(
            cost + vehicle_type.fixed_cost * origin.is_depot, high=1, whole=self.whole
        )
        latest_min = max(latest_min, earliest_min)
        start = programme.variable(low=min(0.0, earliest_min))
        programme.require({start: 1, driven: -earliest_min}, low=0)
        programme.require({start: 1, driven: -latest_min}, high=0)
        return Arc(vehicle_type, origin, target, drive_min, work_min + drive_min, driven, start)

    def _add_type(self, vehicle_type: VehicleType) -> None:
        programme, depot = self.programme, self.problem.depot(vehicle_type)
        farms = [farm for farm in self.problem.table.farms if farm.kg(vehicle_type.service) > 0]
        sites = [depot, *farms]
        arcs = [
            arc for origin in sites for target in sites if (arc := self._arc(vehicle_type, origin, target))
        ]
        self.arcs += arcs
        if vehicle_type.count is not None:
            programme.require({arc.driven: 1 for arc in arcs if arc.origin is depot}, high=vehicle_type.count)
        waits = {farm.id: programme.variable(vehicle_type.cost_per_wait_min) for farm in farms}
        for farm in farms:
            into, out = [a for a in arcs if a.target is farm], [a for a in arcs if a.origin is farm]
            self._into[VisitId(farm.id, vehicle_type.service)] += into
            programme.require({a.driven: 1 for a in into} | {a.driven: -1 for a in out}, 0, 0)
            # The next start is this one, the work, the drive and the wait.
            onward = {a.start: 1.0 for a in out} | {a.driven: -a.busy_min for a in out}
            programme.require(onward | {a.start: -1 for a in into} | {waits[farm.id]: -1}, 0, 0)

        total_kg = sum(_kg(vehicle_type, farm) for farm in farms)
        if total_kg > vehicle_type.capacity_kg:
            self._limit(arcs, vehicle_type.capacity_kg, lambda arc: _kg(vehicle_type, arc.target))
        if any(arc.busy_min < 0.1 and not (arc.origin is depot or arc.target is depot) for arc in arcs):
            # Time forbids loops that miss the depot, but only if they take some.
            self._limit(arcs, len(sites), lambda arc: 1.0)
        longest_legs_min = sum(
            max((a.drive_min for a in arcs if a.origin is site), default=0.0) for site in sites
        )
        if longest_legs_min > vehicle_type.max_drive_min:
            self._limit(arcs, vehicle_type.max_drive_min, lambda arc: arc.drive_min)
        if depot.window_end_min - depot.window_start_min > vehicle_type.max_shift_min:
            self._limit(arcs, vehicle_type.max_shift_min, lambda arc: arc.busy_min, waits)

    def _limit(
        self, arcs: list[Arc], limit: float, use: Callable[[Arc], float], waits: dict[str, int] | None = None
    ) -> None:
        """Keep what each route uses up within the limit. An arc carries what was used before it."""
        balances: dict[str, Factors] = defaultdict(lambda: defaultdict(float))
        for arc in arcs:
            before = self.programme.variable(high=0 if arc.origin.is_depot else math.inf)
            self.programme.require({before: 1, arc.driven: use(arc) - limit}, high=0)
            if not arc.origin.is_depot:
                balances[arc.origin.id][before] = 1
            if not arc.target.is_depot:
                balances[arc.target.id] |= {before: -1, arc.driven: -use(arc)}
        for farm, factors in balances.items():
            self.programme.require(factors | ({waits[farm]: -1} if waits else {}), 0, 0)

    def _times(self, farm: Site, service: Service, at_end: bool) -> Factors:
        """The start or end of a visit, which is 0 if the farm is not served."""
        arcs = self._into[VisitId(farm.id, service)]
        return {arc.start: 1.0 for arc in arcs} | {
            arc.driven: arc.vehicle_type.work_min(_kg(arc.vehicle_type, farm)) for arc in arcs if at_end
        }

    def _add_farm(self, farm: Site) -> None:
        programme, rules, served = self.programme, self.problem.settings.rules, self.served[farm.id]
        for service in farm.services:
            programme.require(
                {a.driven: 1 for a in self._into[VisitId(farm.id, service)]} | {served: -1}, 0, 0
            )
        for arc in self._into[VisitId(farm.id, farm.services[0])]:
            # Arc by arc, so that the relaxation cannot set a late arrival off against an early one.
            late = programme.variable(rules.late_cost_per_min)
            programme.require({arc.start: 1, arc.driven: -farm.window_end_min, late: -1}, high=0)
        if len(farm.services) == 2:
            graded = self._times(farm, GRADING, at_end=True)
            gap = self._times(farm, PRECOOLING, at_end=False) | {v: -factor for v, factor in graded.items()}
            programme.require(gap, low=0)
            overrun = programme.variable(rules.gap_cost_per_min, high=0 if rules.strict_gap else math.inf)
            programme.require(gap | {overrun: -1}, high=rules.max_gap_min)
        if farm.precooling_kg > 0:
            self._add_freshness(farm)

    def _add_freshness(self, farm: Site) -> None:
        problem, programme, crop = self.problem, self.programme, self.problem.crop(farm)
        value, spoiling_min = (
            crop.loss_per_kg * farm.precooling_kg,
            crop.useless_after_min - crop.best_within_min,
        )
        closes_min = max((problem.depot(v).window_end_min for v in problem.fleet(PRECOOLING)), default=0.0)
        exposed_min = closes_min - problem.best_until_min(farm)
        if value <= 0 or exposed_min <= 0:
            return
        factors = self._times(farm, PRECOOLING, at_end=problem.settings.rules.delay_until == "end")
        factors[self.served[farm.id]] = -problem.best_until_min(farm)
        factors[programme.variable(value / spoiling_min)] = -1
        if exposed_min > spoiling_min:
            # Writing the lot off costs its value, and then no delay costs more.
            factors[programme.variable(value, high=1, whole=self.whole)] = -exposed_min
        programme.require(factors, high=0)

    def _add_capacity_cuts(self) -> None:
        """A set of farms falls into at least as many pieces of route as its kg need trucks."""
        for service in SERVICES:
            farms = [farm for farm in self.problem.table.farms if self._into[VisitId(farm.id, service)]]
            capacity_kg = max(
                (vehicle_type.capacity_kg for vehicle_type in self.problem.fleet(service)), default=0.0
            )
            for size in {2, 3, len(farms) - 1, len(farms)} - {-1, 0, 1}:
                for group in combinations(farms, size):
                    ids = {farm.id for farm in group}
                    trucks = max(1, math.ceil(sum(farm.kg(service) for farm in group) / capacity_kg - 1e-6))
                    inside = [
                        a for i in sorted(ids) for a in self._into[VisitId(i, service)] if a.origin.id in ids
                    ]
                    self.programme.require({arc.driven: 1 for arc in inside}, high=size - trucks)


def _kg(vehicle_type: VehicleType, site: Site) -> float:
    return 0.0 if site.is_depot else site.kg(vehicle_type.service)
