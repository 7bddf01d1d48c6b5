"""Taking back an event that was reported by mistake."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from gpsched.dispatch import FleetStatus, InForce, Pins, move, with_reasons_for, with_sites
from gpsched.dispatch.pins import numbered
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Problem, Route, VehicleId, price
from gpsched.running import facts
from gpsched.running.day import RunningDay, digest, replan_rest, with_kg
from gpsched.running.events import TRUCK_KINDS, Event, Replaced


def take_back(day: RunningDay, position: int, now_min: float | None, **search: Any) -> RunningDay:
    """The day without `day.events[position]`. Keywords are those of `solve`.

    The routes that the event changed come back as they were, if nothing has changed them since and they have
    the same past. Otherwise what the trucks have done stays, and the rest is replanned from `now_min`.
    """
    event = day.events[position]
    if not (replaced := event.replaced):
        raise InputError(_("This event cannot be taken back. Report what is now true instead."))
    if later := [other for other in day.events[position + 1 :] if other.subject == event.subject]:
        text = _("First take back the later event: {event}.")
        raise InputError(text.format(event=later[-1].words(day.problem)))
    rest = replace(day, events=day.events[:position] + day.events[position + 1 :], notices=())
    problem, current = _table_without(day.problem, event, replaced), day.at(now_min)
    current = replace(current, pins=_pins_without(current.pins, event, replaced))
    if _can_come_back(day, event, replaced, current.status.now_min):
        current = _restored(day, current, event, replaced)
        if (same := _as_it_stands(rest, problem, current)) is not None:
            return same
    elif event.kind == "moved" and (truck := _truck_before(problem, event, replaced)):
        return rest.after(move(problem, current, event.farm, to=truck))
    else:
        current = _corrected(day, current, event, replaced)
    return rest.after(replan_rest(rest, event, problem, current, **search))


def _table_without(problem: Problem, event: Event, replaced: Replaced) -> Problem:
    if event.kind in (*TRUCK_KINDS, "moved", "fallback", "missed") or event.farm not in problem.table.index:
        return problem
    if replaced.order and event.kind == "done" and event.service:
        kg = {event.service: replaced.order.kg(event.service)}
        return with_sites(problem, [with_kg(problem.site(event.farm), kg)])
    return with_sites(problem, [replaced.order]) if replaced.order else _without_row(problem, event.farm)


def _without_row(problem: Problem, farm: str) -> Problem:
    table, known = problem.table, problem.distances
    rows = [row for row, site in enumerate(table.sites) if site.id != farm]
    distances = replace(
        known,
        km=known.km[np.ix_(rows, rows)],
        minutes=None if known.minutes is None else known.minutes[np.ix_(rows, rows)],
        estimated=tuple(site for site in known.estimated if site != farm),
    )
    return replace(
        problem, table=replace(table, sites=tuple(table.sites[row] for row in rows)), distances=distances
    )


def _pins_without(pins: Pins, event: Event, replaced: Replaced) -> Pins:
    """The pins that the event lifted are back, and the one that it set is gone."""
    before = Pins.from_dict(replaced.pins)
    visits = {
        visit: truck for visit, truck in pins.visits.items() if event.kind != "moved" or visit != event.visit
    }
    visits |= {visit: truck for visit, truck in before.visits.items() if event.subject in (visit.farm, truck)}
    routes = {t: farms for t, farms in before.routes.items() if t == event.subject or event.subject in farms}
    return Pins(visits, {**pins.routes, **routes})


def _can_come_back(day: RunningDay, event: Event, replaced: Replaced, now_min: float) -> bool:
    trucks = {route.vehicle for route in replaced.routes}
    present = [route for route in day.plan.routes if route.vehicle in trucks]

    def begun_since(routes: Iterable[Route]) -> set[tuple[VehicleId, str]]:
        stops = ((route.vehicle, stop) for route in routes for stop in route.stops)
        return {(truck, s.farm) for truck, s in stops if (event.at_min or 0) <= s.start_min < now_min}

    out = day.status.broken - {event.vehicle}
    return (
        digest(present) == replaced.digest
        and begun_since(present) == begun_since(replaced.routes)
        and not trucks & out
    )


def _with_status_of(current: InForce, before: FleetStatus, trucks: set[VehicleId]) -> InForce:
    now = current.status
    ready_min = {truck: at for truck, at in now.ready_min.items() if truck not in trucks}
    status = FleetStatus(
        now.now_min,
        (now.broken - trucks) | (before.broken & trucks),
        ready_min | {truck: at for truck, at in before.ready_min.items() if truck in trucks},
        (now.delayed_on_road - trucks) | (before.delayed_on_road & trucks),
    )
    return replace(current, status=status)


def _restored(day: RunningDay, current: InForce, event: Event, replaced: Replaced) -> InForce:
    routes = {route.vehicle: route for route in (*day.plan.routes, *replaced.routes)}
    types = list(day.problem.vehicle_types)
    known = [route for route in routes.values() if route.vehicle_type in types]
    trucks = {route.vehicle for route in replaced.routes}
    trucks |= {event.vehicle} if event.vehicle and event.kind in TRUCK_KINDS else set()
    current = _with_status_of(current, FleetStatus.from_dict(replaced.status), trucks)
    return facts.with_routes(current, sorted(known, key=lambda r: (types.index(r.vehicle_type), r.number)))


def _as_it_stands(day: RunningDay, problem: Problem, current: InForce) -> RunningDay | None:
    """The day with the routes in force, unless they break a rule that the present plan keeps."""
    routes = numbered(current.plan)
    if any(farm not in problem.table.index for route in routes for farm in route.farms):
        return None
    plan = price(problem, routes)
    if not {(r.rule, r.vehicle, r.farm) for r in plan.violations} <= {
        (r.rule, r.vehicle, r.farm) for r in day.plan.violations
    }:
        return None
    plan = with_reasons_for(current.status, problem, plan)
    return replace(day, problem=problem, plan=plan, status=current.status, pins=current.pins)


def _truck_before(problem: Problem, event: Event, replaced: Replaced) -> VehicleId | None:
    routes = (route for route in replaced.routes if event.farm in route.farms)
    return next((r.vehicle for r in routes if problem.visit_id(r.vehicle, event.farm) == event.visit), None)


def _given_back(
    problem: Problem, routes: list[Route], event: Event, replaced: Replaced, now_min: float
) -> list[Route]:
    """A truck that never broke down made the visit that it was at, and has its visits ahead again."""
    assert event.vehicle
    truck, at_min = event.vehicle, event.at_min or 0.0
    begun = {problem.visit_id(r.vehicle, s.farm) for r in routes for s in r.stops if s.start_min < now_min}
    lost = {
        key: stop
        for route in replaced.routes
        for stop in (route.stops if route.vehicle == truck else ())
        if (key := problem.visit_id(truck, stop.farm)) not in begun
        and (stop.start_min >= now_min or (stop.start_min < at_min and stop.farm == event.farm))
    }
    own = Route(truck.type, (), truck.number)
    by_truck = {truck: own} | {route.vehicle: facts.without_visits(problem, route, lost) for route in routes}
    by_truck[truck] = replace(own, stops=(*by_truck[truck].stops, *lost.values()))
    return facts.replayed(problem, list(by_truck.values()))


def _corrected(day: RunningDay, current: InForce, event: Event, replaced: Replaced) -> InForce:
    """The present plan without what the event said of its truck or its visit."""
    problem, routes, now_min = day.problem, list(day.plan.routes), current.status.now_min
    before = {problem.visit_id(r.vehicle, s.farm): s for r in replaced.routes for s in r.stops}
    if event.kind == "done" and event.visit in before and event.visit in day.plan.visits:
        stop = before[event.visit]
        return facts.with_routes(
            current, facts.restarted(problem, routes, event.visit, stop.start_min, stop.work_min)
        )
    if event.kind not in TRUCK_KINDS or not event.vehicle:
        return current
    if event.kind == "broken":
        routes = _given_back(problem, routes, event, replaced, now_min)
        return facts.repaired(facts.with_routes(current, routes), event.vehicle)
    for key, visit in day.plan.visits.items():
        if event.kind == "late" and visit.vehicle == event.vehicle and visit.start_min >= now_min:
            was = before.get(key)
            start_min = max(
                now_min, visit.start_min - event.late_min, min(visit.start_min, was.start_min) if was else 0
            )
            held_up_min = max(0.0, visit.leg.held_up_min - event.late_min)
            routes = facts.with_stop_changed(
                problem, routes, key, start_min=start_min, held_up_min=held_up_min
            )
    current = _with_status_of(current, FleetStatus.from_dict(replaced.status), {event.vehicle})
    return facts.with_routes(current, facts.replayed(problem, routes))
