"""What the dispatcher has settled by hand, and planning the rest round it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from gpsched.dispatch.names import Vehicle, is_ordered, vehicle_of, visit_of
from gpsched.dispatch.orders import with_sites
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import NO_COMMITMENTS, Plan, Problem, Violation, price
from gpsched.model.routes import Route, Stop, VehicleId, VisitId, number_routes
from gpsched.model.rules import RULE_TEXTS
from gpsched.model.sites import GRADING, Service
from gpsched.readers.documents import decoded
from gpsched.readers.versions import check_version
from gpsched.search import solve
from gpsched.search.start_times import best_start_times

FORMAT_VERSION = 1


@dataclass(frozen=True)
class _Stored:
    visits: tuple[tuple[str, Service, str, int], ...] = ()
    routes: tuple[tuple[str, int, tuple[str, ...]], ...] = ()


@dataclass(frozen=True)
class Pins:
    """A pinned visit stays on its truck. A pinned route keeps its farms, in order, and takes no other."""

    visits: Mapping[VisitId, VehicleId] = field(default_factory=dict)
    routes: Mapping[VehicleId, tuple[str, ...]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.visits or self.routes)

    @classmethod
    def on(
        cls,
        problem: Problem,
        plan: Plan | Iterable[Route],
        *,
        visits: Iterable[tuple[str, Vehicle]] = (),
        routes: Iterable[Vehicle] = (),
    ) -> "Pins":
        """`visits` are pairs of a farm's id and its truck; `routes` are trucks, pinned as in `plan`."""
        planned = {route.vehicle: route for route in numbered(plan)}
        pinned_visits: dict[VisitId, VehicleId] = {}
        for farm, vehicle in visits:
            truck = vehicle_of(problem, vehicle)
            visit = visit_of(problem, farm, problem.vehicle_types[truck.type].service)
            if pinned_visits.setdefault(visit, truck) != truck:
                raise InputError(_("{farm} is pinned to two trucks for one service.").format(farm=farm))
        trucks = [vehicle_of(problem, vehicle) for vehicle in routes]
        for truck in trucks:
            if truck not in planned:
                raise InputError(_("{vehicle} is not in the plan.").format(vehicle=truck.label))
        return cls(pinned_visits, {t: planned[t].farms for t in trucks})

    def __or__(self, other: "Pins") -> "Pins":
        return Pins({**self.visits, **other.visits}, {**self.routes, **other.routes})

    def following(self, plan: Plan) -> "Pins":
        """The same pins where `plan` has them, as after a move by hand."""
        return Pins(
            {visit: plan.visits[visit].vehicle for visit in self.visits if visit in plan.visits},
            {route.vehicle: route.farms for route in plan.routes if route.vehicle in self.routes},
        )

    def within(self, problem: Problem) -> "Pins":
        """Without the orders and vehicle types that the day no longer has."""

        def stands(farm: str, truck: VehicleId) -> bool:
            return truck.type in problem.vehicle_types and is_ordered(problem, problem.visit_id(truck, farm))

        routes = {t: tuple(farm for farm in farms if stands(farm, t)) for t, farms in self.routes.items()}
        return Pins(
            {visit: truck for visit, truck in self.visits.items() if stands(visit.farm, truck)},
            {truck: farms for truck, farms in routes.items() if farms},
        )

    def renumbered(self, trucks: Mapping[VehicleId, VehicleId]) -> "Pins":
        """The same once the trucks have these new types and numbers. Others keep theirs."""
        return Pins(
            {visit: trucks.get(truck, truck) for visit, truck in self.visits.items()},
            {trucks.get(truck, truck): farms for truck, farms in self.routes.items()},
        )

    def to_dict(self) -> dict[str, Any]:
        """As the `pins` of a plan file or a saved day."""
        return {
            "format_version": FORMAT_VERSION,
            "visits": [[*visit, *truck] for visit, truck in self.visits.items()],
            "routes": [[*truck, list(farms)] for truck, farms in self.routes.items()],
        }

    @classmethod
    def from_dict(cls, document: Mapping[str, Any] | None) -> "Pins":
        """None, or an empty document, has no pins."""
        check_version(document or {}, FORMAT_VERSION, "")
        stored = decoded(_Stored, document or {}, _("The saved pins are damaged."))
        visits = {VisitId(farm, service): VehicleId(name, n) for farm, service, name, n in stored.visits}
        return cls(visits, {VehicleId(name, number): farms for name, number, farms in stored.routes})


NO_PINS = Pins()


def numbered(plan: Plan | Iterable[Route], problem: Problem | None = None) -> list[Route]:
    """The routes with the numbers that pricing gives them, even where it cannot price them."""
    return list(
        plan.routes
        if isinstance(plan, Plan)
        else number_routes(plan, problem.out_of_service if problem else ())
    )


def optimise(
    problem: Problem, plan: Plan | Iterable[Route] | None, *, pins: Pins = NO_PINS, **search: Any
) -> Plan:
    """Plan the day round the pins, going on from `plan`. Other keywords are those of `solve`.

    A farm whose pinned truck cannot take it is left unserved. A pinned route that breaks a rule is refused.
    """
    pins, remedy = pins.within(problem), _("Unpin the route, or mend it by hand.")
    problem = with_pins(replace(problem, commitments=NO_COMMITMENTS), pins)
    if broken := pinned_route_violations(problem):
        raise InputError(
            *(Fault(_("A pinned route breaks a rule. {rule}").format(rule=r), remedy) for r in broken)
        )
    result = solve(problem, start=plan, **search)
    if lost := unkept_routes(problem, result):
        message = _("No plan was found that keeps the pinned route of {vehicle}.")
        raise InputError(*(Fault(message.format(vehicle=truck.label), remedy) for truck in lost))
    return result


def with_pins(problem: Problem, pins: Pins) -> Problem:
    """The problem with these pins. Pins that contradict each other or the size of the fleet are refused."""
    trucks = problem.commitments.trucks
    routed = {problem.visit_id(truck, farm): truck for truck, farms in pins.routes.items() for farm in farms}
    message = _("{farm} is pinned to {vehicle}, which a pinned route rules out.")
    faults = [
        message.format(farm=problem.site(visit.farm).label, vehicle=truck.label)
        for visit, truck in pins.visits.items()
        if routed.get(visit, None if truck in pins.routes else truck) != truck
        and visit not in problem.fixed_starts
    ]
    visits, out = {**pins.visits, **routed}, {v for v in trucks if trucks[v].fixed or trucks[v].closed}
    for vehicle_type in problem.settings.vehicles:
        named = {truck for truck in (*visits.values(), *out) if truck.type == vehicle_type.name}
        count, listed = vehicle_type.count, problem.listed_trucks.get(vehicle_type.name)
        if listed:
            absent = (v for v in named - out if v not in listed or not listed[v].on_duty)
            faults += [_(RULE_TEXTS["off_duty"]).format(vehicle=problem.vehicle(*v).label) for v in absent]
        elif count is not None and len(named) > count and named - out:
            message = _("The pins need {needed} trucks of the type {name}, and the fleet has {count}.")
            faults.append(message.format(needed=len(named), name=vehicle_type.label, count=count))
    if faults:
        raise InputError(*faults)
    return replace(problem, commitments=replace(problem.commitments, pins=visits, pinned_routes=pins.routes))


def pinned_route_violations(problem: Problem) -> list[Violation]:
    """The rules that the pinned routes break by themselves, at their best times."""
    commitments, routes = (
        problem.commitments,
        {route.vehicle: route for route in problem.commitments.fixed_routes},
    )
    if not commitments.pinned_routes:
        return []
    for truck, farms in commitments.pinned_routes.items():
        past = routes.get(truck, Route(truck.type, (), truck.number))
        # Where its returns and its break go is the search's choice, so only the search can judge such a
        # route.
        if (
            problem.vehicle_types[truck.type].max_trips == 1
            and not problem.vehicle_types[truck.type].break_min
        ):
            routes[truck] = replace(
                past, stops=(*past.stops, *(Stop(f) for f in farms if f not in past.farms))
            )
    made = {problem.visit_id(truck, farm) for truck, route in routes.items() for farm in route.farms}
    # A window binds the first visit, so it is nothing to a pre-cooling whose grading is still to be planned.
    waiting = [
        farm for farm in problem.table.farms if GRADING in farm.services and (farm.id, GRADING) not in made
    ]
    problem = with_sites(problem, [replace(farm, window_end_min=math.inf) for farm in waiting])
    broken = price(problem, best_start_times(problem, list(routes.values())), reasons=False).violations
    return [
        r
        for r in broken
        if r.rule != "half_served" and r.vehicle in commitments.pinned_routes and not r.unavoidable
    ]


def unkept_routes(problem: Problem, plan: Plan) -> list[VehicleId]:
    """The trucks whose pinned routes lack a farm in `plan`."""
    routes = problem.commitments.pinned_routes
    return [v for v, farms in routes.items() if any(problem.visit_id(v, f) not in plan.visits for f in farms)]
