"""The model, stated once: every rule and cost of a plan, as terms.

The problem is vehicle routing with soft time windows and two fleets that are synchronised at the farms:
grading has precedence over pre-cooling, and the gap between them is limited. Pricing, the start-time
programme, the stress test, explanations, unserved reasons and the kernels' data all read these terms.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gpsched.i18n import N_
from gpsched.model.problem import Problem
from gpsched.model.routes import Route, VisitId, VisitKey
from gpsched.model.sites import GRADING, PRECOOLING, Service, Site
from gpsched.model.terms import TOLERANCE, Amount, Moment, Term, larger
from gpsched.model.trips import Trip, Visit, lay_out

# Once grading has happened, a strict gap can only be missed by as little as possible.
_MISSED_GAP_COST_PER_MIN = 1000.0

# What is said of a plan that breaks each rule.
RULE_TEXTS = {
    "capacity": N_("{vehicle} is over its capacity by {weight}."),
    "count": N_("{vehicle} is a truck more than the fleet has."),
    "no_road": N_("{vehicle} has no road to or from {farm}."),
    "arrival": N_("{vehicle} starts at {farm} {amount} min before it can be there."),
    "drive": N_("{vehicle} drives {amount} min longer than it may."),
    "shift": N_("{vehicle} is out {amount} min longer than its shift."),
    "depot_opens": N_("{vehicle} leaves {amount} min before its depot opens."),
    "depot_closes": N_("{vehicle} returns {amount} min after its depot closes."),
    "ready": N_("{farm} is served {amount} min before its fruit is ready."),
    "window": N_("{farm} is served {amount} min after its window, and windows are strict."),
    "grading_deadline": N_("Grading at {farm} ends {amount} min after the fruit's best time."),
    "order": N_("Pre-cooling at {farm} starts {amount} min before grading ends."),
    "gap": N_("The gap at {farm} is {amount} min too long, and the gap is strict."),
    "twice": N_("{farm} gets the same service twice, again from {vehicle}."),
    "not_needed": N_("{vehicle} visits {farm}, which did not order that service."),
    "half_served": N_("{farm} gets only one of its two services."),
    "trips": N_("{vehicle} makes {amount} more trips than it may."),
    "first_leg": N_("{vehicle} has a return or a break before its first visit."),
    "break": N_("The crew of {vehicle} misses the hours of its break by {amount} min."),
    "breaks": N_("The crew of {vehicle} takes more than one break."),
    "off_duty": N_("{vehicle} is not on duty."),
    "duty_starts": N_("{vehicle} leaves {amount} min before its own hours begin."),
    "duty_ends": N_("{vehicle} returns {amount} min after its own hours end."),
    "barred": N_("{vehicle} is of a type that cannot reach {farm}."),
    "past": N_("The plan changes a visit to {farm} that has already begun."),
    "set_off": N_("{vehicle} starts at {farm} {amount} min before it can get there from where it is now."),
    "closed": N_("{vehicle} visits {farm}, although it has broken down or gone home."),
    "pin": N_("The visit of {vehicle} to {farm} breaks a pin."),
}


@dataclass(frozen=True)
class Statement:
    """Some routes in full, and all the terms that apply to them."""

    trips: list[Trip]
    visits: dict[VisitKey, Visit]
    terms: list[Term]


def state(problem: Problem, routes: Sequence[Route], planning: bool = False) -> Statement:
    """The terms of these routes. `planning` adds what a search aims for and a plan is not charged."""
    made: Counter[VisitId] = Counter()
    return state_trips(problem, [lay_out(problem, route, made) for route in routes if route.stops], planning)


def state_trips(
    problem: Problem,
    trips: list[Trip],
    planning: bool = False,
    picked_late_min: dict[str, Amount] | None = None,
) -> Statement:
    """The same for routes that are already laid out, and whose minutes may be arrays."""
    visits = {visit.key: visit for trip in trips for visit in trip.visits}
    terms = [term for trip in trips for term in route_terms(problem, trip, planning)]
    terms += _fleet_terms(problem, trips)
    visited = {visit.farm.id: visit.farm for visit in visits.values()}
    for farm in problem.table.farms if problem.settings.rules.fallback else visited.values():
        if farm.services:
            given = [service for service in farm.services if (farm.id, service) in visits]
            terms += farm_terms(problem, farm, given, planning, (picked_late_min or {}).get(farm.id, 0.0))
    return Statement(trips, visits, terms)


def is_waived(rule: Term, visit: Visit | None) -> bool:
    """A recorded visit did start at its time, even if by the model it had to wait.

    That does not make good a break which is on no leg.
    """
    if not (visit and visit.recorded and rule.is_wait):
        return False
    return rule.name != "break" or visit.leg.rests


def _broken(rule: str, owner: VisitKey) -> Term:
    """A rule that is simply kept or not."""
    return Term(rule, owner, 1.0)


def route_terms(problem: Problem, trip: Trip, planning: bool = False) -> Iterator[Term]:
    """What one truck's day costs, and the rules that it must keep by itself."""
    vehicle_type, depot, first, last = trip.type, trip.depot, trip.visits[0].key, trip.visits[-1].key
    leave: Moment = (first, "leave")
    free = leave
    for visit in trip.visits:
        key, leg = visit.key, visit.leg
        if not leg.passable or (key == last and not trip.home.passable):
            yield _broken("no_road", key)
        if vehicle_type.name in visit.farm.barred_types:
            yield _broken("barred", key)
        if not visit.unfinished and (visit.service not in visit.farm.services or key != visit.id):
            yield _broken("twice" if visit.service in visit.farm.services else "not_needed", key)
        yield Term("arrival", key, leg.least_min, plus=free, minus=(key, "start"))
        yield Term(
            "waiting",
            key,
            leg.held_up_min,
            leg.least_min,
            (key, "start"),
            free,
            vehicle_type.cost_per_wait_min,
        )
        free = (key, "end")
    trip_ends = [before.key for before, visit in pairwise(trip.visits) if visit.leg.returns] + [last]
    for key, load_kg in zip(reversed(trip_ends), reversed(trip.trip_loads_kg), strict=False):
        yield Term("capacity", key, load_kg, vehicle_type.capacity_kg)
    returning = [visit.key for visit in trip.visits if visit.leg.returns]
    if returning:
        yield Term("trips", returning[-1], 1 + len(returning), vehicle_type.max_trips)
    if trip.visits[0].leg.returns or trip.visits[0].leg.rests:
        yield _broken("first_leg", first)
    if vehicle_type.break_min:
        yield from _break_terms(problem, trip)
    if listed := problem.listed_trucks.get(vehicle_type.name):
        if trip.vehicle not in listed or not listed[trip.vehicle].on_duty:
            yield _broken("off_duty", last)
        from_min, until_min = problem.hours_min(trip.vehicle)
        yield Term("duty_starts", first, from_min, minus=leave)
        yield Term("duty_ends", last, trip.home.drive_min, until_min, plus=free)
    yield Term("drive", last, trip.drive_min, vehicle_type.max_drive_min)
    yield Term("shift", last, trip.home.drive_min, vehicle_type.max_shift_min, free, leave)
    yield Term("depot_opens", first, depot.window_start_min, minus=leave)
    yield Term("depot_closes", last, trip.home.drive_min, depot.window_end_min, plus=free)
    yield Term("fixed", first, 1.0, price=vehicle_type.fixed_cost)
    yield Term("travel", first, trip.km, price=vehicle_type.cost_per_km)
    yield Term(
        "service", first, sum(v.work_min for v in trip.visits), price=vehicle_type.cost_per_service_min
    )
    if problem.commitments:
        yield from _commitment_terms(problem, trip, planning)


def _break_terms(problem: Problem, trip: Trip) -> Iterator[Term]:
    """The visit before the break ends by its latest start, and the one after it starts once it can be over.

    A break on no leg lies before the work or after it, whichever the route's times show or come nearer to.
    """
    visits, until_min, over_min = (
        trip.visits,
        trip.type.break_until,
        trip.type.break_from + trip.type.break_min,
    )
    marked = [position for position, visit in enumerate(visits) if visit.leg.rests]
    past = [visit for visit in visits if visit.key in problem.fixed_starts]
    if len(marked) > 1:
        yield _broken("breaks", visits[marked[-1]].key)
    if marked:
        position = marked[0]
    elif 0 < len(past) < len(visits):
        # The crew is at work, so the side is no longer a choice.
        position = 0 if past[0].start_min >= over_min - TOLERANCE else len(visits)
    else:
        start_min, end_min = _span_min(trip)
        position = 0 if max(0.0, over_min - start_min) < max(TOLERANCE, end_min - until_min) else len(visits)
    if position > 0:
        yield Term("break", (key := visits[position - 1].key), 0.0, until_min, (key, "end"))
    if position == 0 or marked:
        yield Term("break", (key := visits[position].key), over_min, minus=(key, "start"))


def break_is_open(past: Trip) -> bool:
    """Whether a crew that has made these visits has yet to take its break, be it late."""
    vehicle_type, visits = past.type, past.visits
    before_work = visits[0].start_min >= vehicle_type.break_from + vehicle_type.break_min - TOLERANCE
    return bool(vehicle_type.break_min) and not before_work and not any(visit.leg.rests for visit in visits)


def _span_min(trip: Trip) -> tuple[float, float]:
    """When the truck's work starts and ends: as planned, or as early as the farms allow if it is untimed."""
    first, last = trip.visits[0], trip.visits[-1]
    if not math.isnan(first.start_min + last.start_min):
        return first.start_min, float(np.mean(last.end_min))
    starts, free_min = [], trip.depot.window_start_min
    for visit in trip.visits:
        starts.append(max(visit.farm.ready_min, free_min + visit.leg.least_min))
        free_min = starts[-1] + visit.work_min
    return starts[0], free_min


def farm_terms(
    problem: Problem,
    farm: Site,
    given: Sequence[Service],
    planning: bool = False,
    picked_late_min: Amount = 0.0,
) -> Iterator[Term]:
    """The time window, precedence, gap and freshness of a farm that gets the `given` services, or its
    fallback.
    """
    missing = [VisitId(farm.id, service) for service in farm.services if service not in given]
    if missing and problem.may_fall_back(farm) and PRECOOLING not in given:
        yield Term(
            "fallback", missing[0], 1.0, price=problem.fallback_cost(farm, [v.service for v in missing])
        )
        promises = [problem.commitments.promises.get(visit) for visit in missing] if planning else []
        yield from (Term("disturbance", missing[0], 1.0, price=p.move_cost) for p in promises if p)
    elif missing and given:
        yield _broken("half_served", VisitId(farm.id, given[0]))
    if not given:
        return
    rules, crop = problem.settings.rules, problem.crop(farm)
    first, grading, precooling = (VisitId(farm.id, service) for service in (given[0], GRADING, PRECOOLING))
    starts: Moment = (first, "start")
    best_until_min = problem.best_until_min(farm) + picked_late_min
    yield Term("ready", first, larger(farm.window_start_min, farm.picked_min + picked_late_min), minus=starts)
    margin_min = rules.margin_min if planning else 0.0
    due_min = max(min(farm.ready_min, farm.window_end_min), farm.window_end_min - margin_min / 2)
    yield Term("lateness", first, 0.0, due_min, starts, price=rules.late_cost_per_min)
    if rules.strict_windows:
        yield Term("window", first, 0.0, farm.window_end_min, starts)
    if GRADING in given:
        yield Term("grading_deadline", grading, 0.0, best_until_min, (grading, "end"))
    if PRECOOLING in given:
        value = crop.loss_per_kg * farm.precooling_kg
        loss_per_min = value / (crop.useless_after_min - crop.best_within_min)
        yield Term(
            "freshness",
            precooling,
            0.0,
            best_until_min,
            (precooling, rules.delay_until),
            None,
            loss_per_min,
            value,
        )
    if len(given) == 2:
        yield Term("order", precooling, plus=(grading, "end"), minus=(precooling, "start"))
        gap = Term("gap", precooling, 0.0, rules.max_gap_min, (precooling, "start"), (grading, "end"))
        yield gap._replace(limit=max(0.0, gap.limit - margin_min), price=rules.gap_cost_per_min)
        if rules.strict_gap:
            missed = planning and grading in problem.fixed_starts
            yield gap._replace(price=_MISSED_GAP_COST_PER_MIN) if missed else gap
    for visit in (grading, precooling) if planning else ():
        if visit.service in given and (promise := problem.commitments.promises.get(visit)):
            start: Moment = (visit, "start")
            yield Term("disturbance", visit, promise.start_min, minus=start, price=promise.cost_per_min)
            yield Term("disturbance", visit, 0.0, promise.start_min, start, price=promise.cost_per_min)


def _fleet_terms(problem: Problem, trips: Sequence[Trip]) -> Iterator[Term]:
    """A truck that is out of service counts against its type, and so does the past, whatever it broke."""
    trucks, driven = problem.commitments.trucks, {trip.vehicle for trip in trips}
    used = Counter(vehicle.type for vehicle, at in trucks.items() if at.closed and vehicle not in driven)
    for trip in sorted(trips, key=lambda trip: trip.visits[0].key not in problem.fixed_starts):
        used[trip.type.name] += 1
        if (
            trip.type.name not in problem.listed_trucks
            and trip.type.count is not None
            and used[trip.type.name] > trip.type.count
        ):
            yield _broken("count", trip.visits[0].key)
    made = {visit.key: visit.vehicle for trip in trips for visit in trip.visits}
    for vehicle, at in trucks.items():
        for key in (problem.stop_key(vehicle, stop) for stop in at.fixed):
            if made.get(key) != vehicle:
                yield _broken("past", key)


def _commitment_terms(problem: Problem, trip: Trip, planning: bool) -> Iterator[Term]:
    commitments, vehicle = problem.commitments, trip.vehicle
    truck = commitments.state(vehicle)
    for visit, stop in zip(trip.visits, truck.fixed, strict=False):
        if visit.farm.id != stop.farm:
            yield _broken("past", visit.key)
        else:
            yield Term("past", visit.key, stop.start_min, minus=(visit.key, "start"))
            yield Term("past", visit.key, 0.0, stop.start_min, (visit.key, "start"))
    still_pinned = iter(commitments.pinned_routes.get(vehicle, ()))
    for position, visit in enumerate(trip.visits[len(truck.fixed) :]):
        key, farm = visit.key, visit.farm.id
        if position == 0:
            if truck.returned > visit.leg.returns or truck.rested > visit.leg.rests:
                yield _broken("past", key)
            ahead_min = (
                visit.leg.least_min
                - visit.leg.held_up_min
                - visit.leg.spent_min(truck.returned, truck.rested)
            )
            there_min = commitments.set_off_min(vehicle, farm) + ahead_min
            yield Term("set_off", key, max(there_min, commitments.now_min), minus=(key, "start"))
        if truck.closed:
            yield _broken("closed", key)
        out_of_order = vehicle in commitments.pinned_routes and farm not in still_pinned
        if out_of_order or commitments.pins.get(visit.id, vehicle) != vehicle:
            yield _broken("pin", key)
        if planning and (promise := commitments.promises.get(visit.id)):
            diverted = position > 0 and truck.heading is not None and truck.heading[0] == farm
            yield Term(
                "disturbance", key, float(diverted or promise.vehicle != vehicle), price=promise.move_cost
            )


def with_commitments_applied(problem: Problem, route: Route) -> Route:
    """The route with its fixed stops as they were, and with what its truck has done since on the next leg.

    That is a return, a break, or lost time. A first leg holds none of them.
    """
    truck, stops = problem.commitments.state(route.vehicle), list(route.stops)
    if stops:
        stops[0] = replace(stops[0], held_up_min=0.0, return_before=False, break_before=False)
    begins_as_fixed = [s.farm for s in stops[: len(truck.fixed)]] == [s.farm for s in truck.fixed]
    if not (problem.commitments and begins_as_fixed):
        return replace(route, stops=tuple(stops))
    rested = truck.rested or any(stop.break_before for stop in truck.fixed)
    rest = [
        replace(s, held_up_min=0.0, break_before=s.break_before and not rested)
        for s in stops[len(truck.fixed) :]
    ]
    if truck.fixed and rest:
        returns, rests = rest[0].return_before or truck.returned, rest[0].break_before or truck.rested
        rest[0] = replace(rest[0], return_before=returns, break_before=rests)
        visit = lay_out(problem, replace(route, stops=(*truck.fixed, rest[0]))).visits[-1]
        free_min = visit.free_min + visit.leg.spent_min(truck.returned, truck.rested)
        lost_min = problem.commitments.set_off_min(route.vehicle, rest[0].farm) - free_min
        rest[0] = replace(rest[0], held_up_min=lost_min if lost_min > 1e-9 else 0.0)
    return replace(route, stops=(*truck.fixed, *rest))
