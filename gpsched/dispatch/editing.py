"""Moving a visit by hand, and the places that it could go."""

from collections.abc import Sequence
from dataclasses import dataclass

from gpsched.dispatch.context import DEFAULT_WEIGHT, ReplanContext
from gpsched.dispatch.names import Time, Vehicle, farm_of, type_named, vehicle_of, visit_of
from gpsched.dispatch.pins import Pins
from gpsched.dispatch.placing import EXACT_TRIES, Screen, farm_slots, fitted, replaced, without
from gpsched.dispatch.replanning import AnyPlan, Replan, conclude, in_force
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import (
    PRECOOLING,
    SERVICES,
    Cost,
    Fallback,
    Plan,
    Problem,
    Route,
    Service,
    Site,
    Stop,
    VehicleId,
    VisitId,
    price,
)
from gpsched.model.insertion import new_vehicle, with_stop
from gpsched.model.trips import lay_out

_FALLBACKS: dict[str, Sequence[Service]] = {"fallback": SERVICES, "cold_store": [PRECOOLING]}


@dataclass(frozen=True)
class Placing:
    """Another place for a visit, as stop `position` from 1. `extra` is its cost beyond the plan's."""

    visit: VisitId
    vehicle: VehicleId
    position: int
    start_min: float
    extra: Cost
    plan: Plan


def by_hand(problem: Problem, plan: AnyPlan, now: Time | None) -> ReplanContext:
    """Pins do not bind the dispatcher. Until the day has begun, no time is promised."""
    current = in_force(plan, now)
    return ReplanContext(
        problem, current.plan, current.status, weight=DEFAULT_WEIGHT if current.status.begun else 0.0
    )


def move(
    problem: Problem,
    plan: AnyPlan,
    farm: str,
    *,
    to: Vehicle,
    position: int | None = None,
    now: Time | None = None,
) -> Replan:
    """Give a farm's visit to a truck, as its stop `position` from 1, or where it costs least.

    `to` may be a vehicle type alone, for a new truck. On a day with the fallback, "cold_store" gives up the
    farm's pre-cooling, and "fallback" all of its visits. The plan is retimed and repriced, and may break
    rules.
    """
    current = in_force(plan, now)
    context = by_hand(problem, current, None)
    if to in _FALLBACKS and to not in problem.vehicle_types:
        return _to_fallback(context, farm_of(context.problem, farm), _FALLBACKS[str(to)], current.pins)
    new_type = type_named(problem, to) if isinstance(to, str) else None
    vehicle = new_vehicle(context.problem, context.routes, new_type) if new_type else vehicle_of(problem, to)
    visit = visit_of(context.problem, farm, problem.vehicle_types[vehicle.type].service)
    _check_movable(context, visit)
    if context.problem.commitments.state(vehicle).closed:
        raise InputError(_("{vehicle} has broken down or gone home.").format(vehicle=vehicle.label))

    routes = without(context.problem, context.routes, visit)
    own = next(
        (route for route in routes if route.vehicle == vehicle), Route(vehicle.type, (), vehicle.number)
    )
    places = range(context.first_free_position(vehicle), len(own.stops) + 2)
    if position is not None and position not in places:
        message = _("On {vehicle}, the position must be from {first} to {last}, not {position}.")
        raise InputError(
            message.format(vehicle=vehicle.label, first=places[0], last=places[-1], position=position)
        )
    screen = Screen(context.problem, routes)
    ready_min = screen.ready_min(visit, screen.times)
    ends_min = [ready_min, *(v.end_min for v in lay_out(context.problem, own).visits)]
    tried = [
        route
        for at in ([position] if position else places)
        for route in with_stop(context.problem, own, at - 1, Stop(farm, max(ready_min, ends_min[at - 1])))
    ]
    if len(tried) > EXACT_TRIES:
        tried = sorted(tried, key=lambda route: screen.estimate(route, screen.times)[0])[:EXACT_TRIES]
    plans = [context.timed(replaced(routes, route), [visit]) for route in tried]
    best = min(
        plans, key=lambda p: (len(p.violations), round(sum(r.amount for r in p.violations), 3), p.cost.total)
    )
    return conclude(context, best, current.pins.following(best))


def _check_movable(context: ReplanContext, visit: VisitId) -> None:
    if is_settled(context, visit):
        message = _("This visit to {farm} cannot be moved: its truck has already set off for it.")
        raise InputError(message.format(farm=context.problem.site(visit.farm).label))


def _to_fallback(context: ReplanContext, farm: Site, services: Sequence[Service], pins: Pins) -> Replan:
    if not context.problem.may_fall_back(farm):
        raise InputError(
            _("{farm} has no fallback: it is off, or the farm must be served.").format(farm=farm.label)
        )
    routes = context.routes
    for visit in (VisitId(farm.id, service) for service in services):
        _check_movable(context, visit)
        routes = without(context.problem, routes, visit)
    plan = context.timed(routes)
    return conclude(context, plan, pins.following(plan))


def is_settled(context: ReplanContext, visit: VisitId) -> bool:
    """Whether a truck has begun the visit, or set off for it."""
    problem = context.problem
    return any(
        problem.visit_id(v, farm) == visit for v in problem.commitments.trucks for farm in context.settled(v)
    )


def placings(context: ReplanContext, plan: Plan, visit: VisitId, most: int = 3) -> list[Placing]:
    """The cheapest other places for one of the plan's visits that break no further rule."""
    if is_settled(context, visit):
        return []
    routes, here = without(context.problem, plan.routes, visit), {(r.vehicle, r.farms) for r in plan.routes}
    slots = Screen(context.problem, routes).slots(visit)
    others = [(slot,) for slot in slots if (slot.route.vehicle, slot.route.farms) not in here]
    found = fitted(context, routes, context.problem.site(visit.farm), others, plan, EXACT_TRIES // 2)
    return [_placing(price(context.problem, other.routes), plan, visit) for other in found[:most]]


def ways_off_the_fallback(context: ReplanContext, plan: Plan, left: Fallback, most: int = 3) -> list[Placing]:
    """The cheapest ways to give a farm on the fallback a truck after all: for its grading alone, and for all
    it lacks.
    """
    farm, found = context.problem.site(left.farm), []
    for count in range(1, len(left.services) + 1):
        choices = farm_slots(context.problem, plan.routes, farm, left.services[:count])
        found += fitted(context, plan.routes, farm, choices, plan, EXACT_TRIES // 2)[:most]
    cheapest = sorted(found, key=lambda other: other.cost.total)[:most]
    return [
        _placing(price(context.problem, other.routes), plan, VisitId(farm.id, left.services[0]))
        for other in cheapest
    ]


def _placing(plan: Plan, base: Plan, key: VisitId) -> Placing:
    visit = plan.visits[key]
    position = next(trip for trip in plan.trips if trip.vehicle == visit.vehicle).visits.index(visit) + 1
    return Placing(key, visit.vehicle, position, visit.start_min, plan.cost - base.cost, plan)
