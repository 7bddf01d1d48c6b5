"""Moving a visit by hand, and the places that it could go."""

from dataclasses import dataclass

from gpsched.dispatch.context import DEFAULT_WEIGHT, ReplanContext
from gpsched.dispatch.names import Time, Vehicle, type_named, vehicle_of, visit_of
from gpsched.dispatch.placing import EXACT_TRIES, Screen, fitted, replaced, without
from gpsched.dispatch.replanning import AnyPlan, Replan, conclude, in_force
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Cost, Plan, Problem, Route, Stop, VehicleId, VisitId, price
from gpsched.model.insertion import new_vehicle, with_stop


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

    `to` may be a vehicle type alone, for a new truck. The plan is retimed and repriced, and may break rules.
    """
    current = in_force(plan, now)
    context = by_hand(problem, current, None)
    new_type = type_named(problem, to) if isinstance(to, str) else None
    vehicle = new_vehicle(context.problem, context.routes, new_type) if new_type else vehicle_of(problem, to)
    visit = visit_of(context.problem, farm, problem.vehicle_types[vehicle.type].service)
    site = context.problem.site(farm)
    if is_settled(context, visit):
        message = _("This visit to {farm} cannot be moved: its truck has already set off for it.")
        raise InputError(message.format(farm=site.label))
    if context.problem.commitments.state(vehicle).closed:
        raise InputError(_("{vehicle} has broken down or gone home.").format(vehicle=vehicle.label))

    routes = without(context.problem, context.routes, visit)
    own = next(
        (route for route in routes if route.vehicle == vehicle), Route(vehicle.type, (), vehicle.number)
    )
    places = range(len(context.settled(vehicle)) + 1, len(own.stops) + 2)
    if position is not None and position not in places:
        message = _("On {vehicle}, the position must be from {first} to {last}, not {position}.")
        raise InputError(
            message.format(vehicle=vehicle.label, first=places[0], last=places[-1], position=position)
        )
    tried = [
        with_stop(context.problem, own, at - 1, Stop(farm, site.ready_min))
        for at in ([position] if position else places)
    ]
    if len(tried) > EXACT_TRIES:
        screened = [
            s.route for s in Screen(context.problem, routes).slots(visit) if s.route.vehicle == vehicle
        ]
        tried = (screened or tried)[:EXACT_TRIES]
    plans = [context.timed(replaced(routes, route), [visit]) for route in tried]
    best = min(
        plans, key=lambda p: (len(p.violations), round(sum(r.amount for r in p.violations), 3), p.cost.total)
    )
    return conclude(context, best, current.pins.following(best))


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


def _placing(plan: Plan, base: Plan, key: VisitId) -> Placing:
    visit = plan.visits[key]
    position = next(trip for trip in plan.trips if trip.vehicle == visit.vehicle).visits.index(visit) + 1
    return Placing(key, visit.vehicle, position, visit.start_min, plan.cost - base.cost, plan)
