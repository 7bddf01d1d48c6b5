"""Taking back an event that was reported by mistake."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from gpsched.dispatch import FleetStatus, InForce, with_reasons_for
from gpsched.dispatch.pins import numbered
from gpsched.dispatch.replanning import with_routes
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Problem, Route, VehicleId, price
from gpsched.running.day import RunningDay, digest
from gpsched.running.events import Event
from gpsched.running.events.replaced import Replaced, stops_digest
from gpsched.search.fleet import in_fleet_order


def take_back(day: RunningDay, event_id: str, now_min: float | None, **search: Any) -> RunningDay:
    """The day without this event. Keywords are those of `solve`.

    The routes that the event changed come back as they were, if nothing has changed them since and they have
    the same past. Otherwise what the trucks have done stays, and the rest is replanned from `now_min`.
    """
    event = day.event(event_id)
    replaced = event.replaced
    if not replaced:
        raise InputError(_("This event cannot be taken back. Report what is now true instead."))
    last = [other for other in day.events if other.subject == event.subject][-1]
    if last is not event:
        raise InputError(_("First take back the later event: {event}.").format(event=last.words(day.problem)))
    events = tuple(other for other in day.events if other is not event)
    rest = replace(day, events=events, pins=event.pins_without(day.pins, replaced), notices=())
    situation = rest.situation(now_min, event.table_without(day.problem, replaced))
    if not _can_come_back(day, event, replaced, situation.now_min):
        return rest.after(event.withdraw(situation, replaced, **search))
    current = _restored(day, situation.current, event, replaced)
    if as_it_was := _as_it_stands(rest, situation.problem, current):
        return as_it_was
    return rest.after(replace(situation, current=current).replan(event.concerned, **search))


def _can_come_back(day: RunningDay, event: Event, replaced: Replaced, now_min: float) -> bool:
    trucks = [route.vehicle for route in replaced.routes]
    present = [day.route(truck) for truck in trucks]

    def begun_since(routes: Iterable[Route]) -> set[tuple[VehicleId, str]]:
        stops = ((route.vehicle, stop) for route in routes for stop in route.stops)
        return {(truck, s.farm) for truck, s in stops if (event.at_min or 0) <= s.start_min < now_min}

    # Events of version 1 have the digest that names the trucks.
    unchanged = replaced.digest in (stops_digest(present), digest(present))
    any_broken = any(truck in day.status.broken and truck != event.subject for truck in trucks)
    return unchanged and not any_broken and begun_since(present) == begun_since(replaced.routes)


def _restored(day: RunningDay, current: InForce, event: Event, replaced: Replaced) -> InForce:
    routes = {route.vehicle: route for route in (*day.plan.routes, *replaced.routes)}
    known = [route for route in routes.values() if route.vehicle_type in day.problem.vehicle_types]
    trucks = {route.vehicle for route in replaced.routes}
    if isinstance(event.subject, VehicleId):
        trucks.add(event.subject)
    status = current.status.with_trucks_of(FleetStatus.from_dict(replaced.status), trucks)
    return with_routes(replace(current, status=status), in_fleet_order(day.problem, known))


def _as_it_stands(day: RunningDay, problem: Problem, current: InForce) -> RunningDay | None:
    """The day with the routes in force, unless they break a rule that the present plan keeps."""
    routes = numbered(current.plan)
    if any(stop.farm not in problem.table.index for route in routes for stop in route.stops):
        return None
    plan, status = price(problem, routes), current.status
    if any(v.vehicle in status.broken and v.start_min >= status.now_min for v in plan.visits.values()):
        return None
    if not {(r.rule, r.vehicle, r.farm) for r in plan.violations} <= {
        (r.rule, r.vehicle, r.farm) for r in day.plan.violations
    }:
        return None
    plan = with_reasons_for(current.status, problem, plan)
    return replace(day, problem=problem, plan=plan, status=current.status, pins=current.pins)
