"""Corrections to the plan in force, where the trucks did not do what it says. A replan follows each."""

from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

from gpsched.dispatch import InForce
from gpsched.dispatch.names import is_ordered
from gpsched.dispatch.pins import numbered
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import (
    GRADING,
    NO_COMMITMENTS,
    SERVICES,
    Plan,
    Problem,
    Route,
    Stop,
    VehicleId,
    Visit,
    VisitId,
    clock,
)
from gpsched.model.rules import state
from gpsched.model.terms import Times, replay
from gpsched.model.trips import lay_out
from gpsched.readers import StoredPlan


def with_routes(current: InForce, routes: Sequence[Route]) -> InForce:
    """These routes in force. The plan keeps what it knows of its orders, and is not priced again."""
    routes, plan = [route for route in routes if route.stops], current.plan
    if isinstance(plan, StoredPlan):
        (plan := copy(plan))[:] = routes
        return replace(current, plan=plan)
    return replace(current, plan=replace(plan, routes=tuple(routes)) if isinstance(plan, Plan) else routes)


def with_stop_changed(problem: Problem, routes: Sequence[Route], visit: VisitId, **facts: Any) -> list[Route]:
    """The routes with these fields of one visit's stop replaced."""
    return [
        replace(
            route,
            stops=tuple(
                replace(stop, **facts) if problem.visit_id(route.vehicle, stop.farm) == visit else stop
                for stop in route.stops
            ),
        )
        for route in routes
    ]


def _still_ordered(problem: Problem, route: Route) -> Route:
    stops = (stop for stop in route.stops if is_ordered(problem, problem.visit_id(route.vehicle, stop.farm)))
    return replace(route, stops=tuple(stops))


def _visits(problem: Problem, routes: Sequence[Route]) -> dict[VisitId, Visit]:
    return {v.id: v for route in routes for v in lay_out(problem, _still_ordered(problem, route)).visits}


def under_way(problem: Problem, current: InForce, vehicle: VehicleId) -> Visit | None:
    """The visit that the truck is making now, if it has followed the plan."""
    visits = _visits(problem, [route for route in numbered(current.plan) if route.vehicle == vehicle])
    return next((v for v in visits.values() if v.start_min < current.status.now_min < v.end_min), None)


def at_work(problem: Problem, current: InForce, vehicle: VehicleId, key: VisitId | None = None) -> Visit:
    """The visit under way, which the truck must have, and which must be `key` if that is given."""
    visit = under_way(problem, current, vehicle)
    if not visit or key not in (None, visit.id):
        text = _("By the plan, {vehicle} is not at work on a farm at {time}.")
        raise InputError(text.format(vehicle=vehicle.label, time=clock(current.status.now_min)))
    return visit


def not_begun(problem: Problem, current: InForce, visit: Visit) -> InForce:
    """A visit that the plan has under way is still ahead."""
    routes = with_stop_changed(problem, numbered(current.plan), visit.id, start_min=current.status.now_min)
    return with_routes(current, routes)


def unfinished(problem: Problem, current: InForce, vehicle: VehicleId) -> InForce:
    """The truck has broken down during a visit, of which a replan makes the whole again."""
    return _broken(not_begun(problem, current, at_work(problem, current, vehicle)), vehicle)


def finished(problem: Problem, current: InForce, vehicle: VehicleId) -> InForce:
    """The truck has broken down, and its visit under way, if it has one, has ended now."""
    if visit := under_way(problem, current, vehicle):
        work_min = current.status.now_min - visit.start_min
        routes = with_stop_changed(problem, numbered(current.plan), visit.id, work_min=work_min)
        current = with_routes(current, routes)
    return _broken(current, vehicle)


def _broken(current: InForce, vehicle: VehicleId) -> InForce:
    return replace(current, status=replace(current.status, broken=current.status.broken | {vehicle}))


def repaired(current: InForce, vehicle: VehicleId) -> InForce:
    """A truck that broke down can set off again now."""
    status = current.status
    if vehicle not in status.broken:
        raise InputError(_("{vehicle} has not broken down.").format(vehicle=vehicle.label))
    ready_min = {**status.ready_min, vehicle: status.now_min}
    return replace(current, status=replace(status, broken=status.broken - {vehicle}, ready_min=ready_min))


def missed(problem: Problem, current: InForce, key: VisitId, recorded: Collection[VisitId]) -> InForce:
    """A visit that the plan has in the past was not made, nor was the pre-cooling that was to follow it."""
    gone = {VisitId(key.farm, service) for service in SERVICES[SERVICES.index(key.service) :]}
    if gone & set(recorded):
        raise InputError(_("Work at this farm is marked done. First take that back."))
    return with_routes(current, [without_visits(problem, route, gone) for route in numbered(current.plan)])


def without_visits(problem: Problem, route: Route, visits: Collection[VisitId]) -> Route:
    """The route without any of these visits."""
    for farm in route.farms:
        route = route.without(farm) if problem.visit_id(route.vehicle, farm) in visits else route
    return route


def assumed_span_min(
    problem: Problem, current: InForce, key: VisitId, start_min: float | None, end_min: float | None
) -> tuple[float, float]:
    """When a visit that is done began and ended. What was not observed comes from the plan and the time."""
    visits, now_min = _visits(problem, numbered(current.plan)), current.status.now_min
    if key not in visits:
        raise InputError(Fault(_("The plan has no such visit."), value=key.farm))
    visit = visits[key]
    if end_min is None:
        end_min = min(now_min, (visit.start_min if start_min is None else start_min) + visit.work_min)
    if start_min is None and visit.start_min < end_min:
        start_min = visit.start_min
    elif start_min is None:
        # It was made ahead of its time, and after what the truck had begun and what the farm had had.
        before = (v for v in visits.values() if v.vehicle == visit.vehicle or v.id == (key.farm, GRADING))
        begun = [(v.start_min + end_min) / 2 for v in before if v.start_min < end_min]
        start_min = max(end_min - visit.work_min, *begun, 0.0)
    return start_min, end_min


def done(problem: Problem, current: InForce, key: VisitId, start_min: float, end_min: float) -> InForce:
    """The visit was made at these times. Visits that were only assumed give way to it."""
    routes, now_min = numbered(current.plan), current.status.now_min
    if not (visit := (visits := _visits(problem, routes)).get(key)):
        raise InputError(Fault(_("The plan has no such visit."), value=key.farm))
    if max(start_min, end_min) > now_min:
        raise InputError(
            _("A visit that is done cannot end after the time now, {time}.").format(time=clock(now_min))
        )
    if end_min <= start_min:
        raise InputError(_("The visit must end after it starts."))
    grading = visits.get(VisitId(key.farm, GRADING)) if key.service != GRADING else None
    if grading and grading.start_min >= start_min:
        text = _("By the plan, grading at {farm} starts only at {time}. First mark the grading done.")
        raise InputError(text.format(farm=visit.farm.label, time=clock(grading.start_min)))
    for other in visits.values():
        if other is not visit and (other.vehicle == visit.vehicle or other is grading):
            if other.start_min < start_min < other.end_min:
                routes = with_stop_changed(problem, routes, other.id, work_min=start_min - other.start_min)
            elif other.vehicle == visit.vehicle and other.free_min == visit.end_min < end_min:
                # A delay that was reported during the visit is now part of its length.
                held_up_min = max(0.0, other.leg.held_up_min - (end_min - visit.end_min))
                routes = with_stop_changed(problem, routes, other.id, held_up_min=held_up_min)
    return with_routes(current, restarted(problem, routes, key, start_min, end_min - start_min))


def restarted(
    problem: Problem, routes: Sequence[Route], key: VisitId, start_min: float, work_min: float | None
) -> list[Route]:
    """The routes with a visit at another time and in its place by that time, and the rest `replayed`."""

    def in_order(route: Route) -> Route:
        if problem.visit_id(route.vehicle, key.farm) != key or key.farm not in route.farms:
            return route
        position = sum(stop.start_min < start_min for stop in route.stops if stop.farm != key.farm)
        if position == route.farms.index(key.farm):
            return route
        others = route.without(key.farm).stops
        stop = Stop(key.farm, start_min, work_min=work_min)
        return replace(route, stops=(*others[:position], stop, *others[position:]))

    routes = with_stop_changed(problem, routes, key, start_min=start_min, work_min=work_min)
    return replayed(problem, [in_order(route) for route in routes])


def replayed(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Each visit whose length is not recorded starts no sooner than its truck and its grading allow."""
    statement = state(
        replace(problem, commitments=NO_COMMITMENTS), [_still_ordered(problem, r) for r in routes]
    )
    waits = [
        term
        for term in statement.terms
        if term.name in ("arrival", "order")
        or (term.name == "break" and statement.visits[term.owner].leg.rests)
    ]
    stops = {problem.visit_id(route.vehicle, stop.farm): stop for route in routes for stop in route.stops}
    recorded: Times = {(key, "start"): s.start_min for key, s in stops.items() if s.work_min is not None}
    visits = sorted(statement.visits.values(), key=lambda visit: visit.service != GRADING)
    times = replay(visits, waits, {visit.key: visit.start_min for visit in visits}, recorded)

    def timed(route: Route, stop: Stop) -> Stop:
        start_min = times.get((problem.visit_id(route.vehicle, stop.farm), "start"), stop.start_min)
        return replace(stop, start_min=start_min) if start_min > stop.start_min + 1e-6 else stop

    return [replace(route, stops=tuple(timed(route, stop) for stop in route.stops)) for route in routes]
