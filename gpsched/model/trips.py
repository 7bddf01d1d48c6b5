"""A route in full: its legs, and the length of each visit. No rule is applied here."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from gpsched.model.costs import Cost
from gpsched.model.problem import Problem
from gpsched.model.routes import Route, VehicleId, VisitId, VisitKey
from gpsched.model.settings import VehicleType
from gpsched.model.sites import Service, Site


class Leg(NamedTuple):
    """The way to a visit, or home. One with no road counts as nothing, so that a broken plan can be shown."""

    km: float
    drive_min: float
    passable: bool
    held_up_min: float = 0.0
    # A leg that returns goes by way of the depot, and `to_depot_min` of its driving lead there.
    returns: bool = False
    to_depot_min: float = 0.0
    turnaround_min: float = 0.0
    # A leg that rests holds the crew's break.
    rests: bool = False
    break_min: float = 0.0

    @property
    def least_min(self) -> float:
        """The least time from the end of one visit to the start of the next."""
        return self.held_up_min + self.drive_min + self.turnaround_min + self.break_min

    def spent_min(self, returned: bool, rested: bool) -> float:
        """The part of it that lies behind a truck which has returned to its depot, or has rested."""
        return returned * (self.to_depot_min + self.turnaround_min) + rested * self.break_min


@dataclass(frozen=True)
class Visit:
    """A stop in full. The truck drives on as soon as it is free, and waits at the next farm."""

    farm: Site
    service: Service
    vehicle: VehicleId
    key: VisitKey = field(repr=False)
    leg: Leg
    # When its leg begins: the end of the visit before, or the time to leave the depot.
    free_min: float
    start_min: float
    work_min: float
    # What was really handled if that is known, or else what was ordered.
    kg: float
    # Its length is a fact, and no longer follows from its kg.
    recorded: bool = False
    unfinished: bool = False

    @property
    def id(self) -> VisitId:
        return VisitId(self.farm.id, self.service)

    @property
    def km(self) -> float:
        return self.leg.km

    @property
    def depart_min(self) -> float:
        return self.free_min + self.leg.held_up_min

    @property
    def arrive_min(self) -> float:
        return self.free_min + self.leg.least_min

    @property
    def wait_min(self) -> float:
        return max(0.0, self.start_min - self.arrive_min)

    @property
    def end_min(self) -> float:
        return self.start_min + self.work_min


@dataclass(frozen=True)
class Trip:
    """A truck's whole day. `cost` holds the lateness, gap and freshness costs of its own visits too."""

    vehicle: VehicleId
    type: VehicleType
    depot: Site
    visits: tuple[Visit, ...]
    home: Leg
    cost: Cost = field(default_factory=Cost)

    @property
    def made(self) -> tuple[Visit, ...]:
        """Its visits, without the stops that a breakdown left unfinished."""
        return tuple(visit for visit in self.visits if not visit.unfinished)

    @property
    def leave_min(self) -> float:
        return self.visits[0].free_min

    @property
    def return_min(self) -> float:
        return self.visits[-1].end_min + self.home.drive_min

    @property
    def km(self) -> float:
        return self.home.km + sum(visit.km for visit in self.visits)

    @property
    def drive_min(self) -> float:
        return self.home.drive_min + sum(visit.leg.drive_min for visit in self.visits)

    @property
    def load_kg(self) -> float:
        return sum(visit.kg for visit in self.visits)

    @property
    def trip_loads_kg(self) -> list[float]:
        """The kg of each trip from the depot."""
        loads = [0.0]
        for visit in self.visits:
            loads += [0.0] * visit.leg.returns
            loads[-1] += visit.kg
        return loads


def leg_between(problem: Problem, vehicle_type: VehicleType, origin: Site, target: Site) -> Leg:
    """The direct leg from one site to another."""
    km, drive_min = problem.leg(vehicle_type, origin, target)
    return Leg(km, drive_min, True) if math.isfinite(km) else Leg(0.0, 0.0, False)


def lay_out(problem: Problem, route: Route, made: Counter[VisitId] | None = None) -> Trip:
    """The route in full, at its own times. `made` counts the visits of the plan's earlier routes."""
    vehicle_type, made = problem.vehicle_types[route.vehicle_type], Counter() if made is None else made
    here = depot = problem.depot(vehicle_type)
    vehicle, service = problem.vehicle(*route.vehicle), vehicle_type.service
    visits: list[Visit] = []
    for stop in route.stops:
        farm, visit = problem.site(stop.farm), VisitId(stop.farm, service)
        key = stop.key(service)
        if not stop.unfinished:
            key = (*visit, made[visit]) if made[visit] else visit
            made[visit] += 1
        leg = leg_between(problem, vehicle_type, here, farm)
        if stop.return_before:
            back, out = (leg_between(problem, vehicle_type, *ends) for ends in ((here, depot), (depot, farm)))
            leg = Leg(back.km + out.km, back.drive_min + out.drive_min, back.passable and out.passable)
            leg = leg._replace(
                returns=True, to_depot_min=back.drive_min, turnaround_min=vehicle_type.turnaround_min
            )
        if stop.break_before:
            leg = leg._replace(rests=True, break_min=vehicle_type.break_min)
        if visits and stop.held_up_min:
            leg = leg._replace(held_up_min=stop.held_up_min)
        free_min = visits[-1].end_min if visits else stop.start_min - leg.least_min
        kg = 0.0 if stop.unfinished else farm.kg(service) if stop.kg is None else stop.kg
        work_min = vehicle_type.work_min(kg) if stop.work_min is None else stop.work_min
        facts = stop.work_min is not None, stop.unfinished
        visits.append(Visit(farm, service, vehicle, key, leg, free_min, stop.start_min, work_min, kg, *facts))
        here = farm
    return Trip(vehicle, vehicle_type, depot, tuple(visits), leg_between(problem, vehicle_type, here, depot))
