"""Corrections to the plan in force, where the trucks did not do what it says. A replan follows each."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from gpsched.dispatch import InForce, breakdowns
from gpsched.dispatch.pins import numbered
from gpsched.dispatch.replanning import with_breakdown, with_routes
from gpsched.dispatch.trucks import still_ordered
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import (
    GRADING,
    NO_COMMITMENTS,
    SERVICES,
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


def with_stop_changed(problem: Problem, routes: Sequence[Route], visit: VisitId, **facts: Any) -> list[Route]:
    """The routes with these fields of one visit's stop replaced."""
    return [
        route.with_stop_changed(visit.farm, **facts) if makes(problem, route, visit) else route
        for route in routes
    ]


def makes(problem: Problem, route: Route, visit: VisitId) -> bool:
    return visit.farm in route.farms and problem.visit_id(route.vehicle, visit.farm) == visit


def visits_of(problem: Problem, routes: Sequence[Route]) -> dict[VisitId, Visit]:
    """The visits that these routes make and that are still ordered."""
    trips = (lay_out(problem, still_ordered(problem, route)) for route in routes)
    return {visit.id: visit for trip in trips for visit in trip.visits if not visit.unfinished}


def under_way(problem: Problem, current: InForce, vehicle: VehicleId) -> Visit | None:
    """The visit that the truck is making now, if it has followed the plan."""
    visits = visits_of(problem, [route for route in numbered(current.plan) if route.vehicle == vehicle])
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
    """The truck has broken down during a visit. It stands there, and a replan makes the whole visit again."""
    return _cut_short(problem, current, at_work(problem, current, vehicle), unfinished=True)


def finished(problem: Problem, current: InForce, vehicle: VehicleId) -> InForce:
    """The truck has broken down, and its visit under way, if it has one, has ended now."""
    if visit := under_way(problem, current, vehicle):
        return _cut_short(problem, current, visit, unfinished=False)
    return with_breakdown(problem, current, vehicle)


def _cut_short(problem: Problem, current: InForce, visit: Visit, unfinished: bool) -> InForce:
    current = with_breakdown(problem, current, visit.vehicle)
    work_min = current.status.now_min - visit.start_min
    routes = with_stop_changed(
        problem, numbered(current.plan), visit.id, work_min=work_min, unfinished=unfinished
    )
    return with_routes(current, routes)


def repaired(current: InForce, vehicle: VehicleId) -> InForce:
    """A truck that broke down can set off again now."""
    return replace(current, status=breakdowns.repaired(numbered(current.plan), current.status, vehicle))


def missed(problem: Problem, current: InForce, key: VisitId, reported: Collection[VisitId]) -> InForce:
    """A visit that the plan has in the past was not made, nor was a pre-cooling only assumed to follow it."""
    if key in reported:
        raise InputError(_("Work at this farm is marked done. First take that back."))
    gone = {VisitId(key.farm, service) for service in SERVICES[SERVICES.index(key.service) :]} - set(reported)
    return with_routes(current, [without_visits(problem, route, gone) for route in numbered(current.plan)])


def without_visits(problem: Problem, route: Route, visits: Collection[VisitId]) -> Route:
    """The route without any of these visits."""
    for farm in route.farms:
        route = route.without(farm) if problem.visit_id(route.vehicle, farm) in visits else route
    return route


def replayed(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Each visit whose length is not recorded starts no sooner than its truck and its grading allow."""
    statement = state(
        replace(problem, commitments=NO_COMMITMENTS), [still_ordered(problem, r) for r in routes]
    )
    waits = [
        term
        for term in statement.terms
        if term.name in ("arrival", "order")
        or (term.name == "break" and statement.visits[term.owner].leg.rests)
    ]
    stops = {problem.stop_key(route.vehicle, stop): stop for route in routes for stop in route.stops}
    recorded: Times = {(key, "start"): s.start_min for key, s in stops.items() if s.work_min is not None}
    visits = sorted(statement.visits.values(), key=lambda visit: visit.service != GRADING)
    times = replay(visits, waits, {visit.key: visit.start_min for visit in visits}, recorded)

    def timed(route: Route, stop: Stop) -> Stop:
        start_min = times.get((problem.stop_key(route.vehicle, stop), "start"), stop.start_min)
        return replace(stop, start_min=start_min) if start_min > stop.start_min + 1e-6 else stop

    return [replace(route, stops=tuple(timed(route, stop) for stop in route.stops)) for route in routes]
