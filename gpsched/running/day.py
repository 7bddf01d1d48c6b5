"""A running day, and the day that follows from one more event."""

import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gpsched.dispatch import (
    DEFAULT_WEIGHT,
    NO_PINS,
    FleetStatus,
    InForce,
    Pins,
    Replan,
    ReplanContext,
    conclude,
    in_force,
    with_sites,
)
from gpsched.dispatch.context import MOVE_COST
from gpsched.dispatch.names import check_amount, farm_of
from gpsched.dispatch.replanning import search_from
from gpsched.dispatch.status import NOT_BEGUN
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import (
    GRADING,
    MINUTES_PER_DAY,
    NO_COMMITMENTS,
    PRECOOLING,
    SERVICES,
    Plan,
    Problem,
    Route,
    Service,
    Site,
    VehicleId,
    VisitId,
    clock,
    price,
)
from gpsched.readers import settings_to_dict
from gpsched.running import facts
from gpsched.running.events import TRUCK_KINDS, Event, Replaced

_MOST_KG = 1e7
_UNTOUCHED_MOVE_COST = 10 * MOVE_COST


@dataclass(frozen=True)
class RunningDay:
    """Today's table and the plan in force, which may have been made for an earlier table."""

    problem: Problem = field(repr=False)
    plan: Plan
    status: FleetStatus = NOT_BEGUN
    pins: Pins = NO_PINS
    events: tuple[Event, ...] = ()
    # What the replan that made this day had to say.
    notices: tuple[str, ...] = ()

    def at(self, now_min: float | None) -> InForce:
        """The plan in force at a time, which may not be before the last replan."""
        return in_force(InForce(self.plan, self.status, self.pins), now_min)

    @property
    def done(self) -> dict[VisitId, Event]:
        """The visits that were reported done, each with its last report."""
        return {event.visit: event for event in self.events if event.kind == "done" and event.visit}

    def after(self, result: Replan) -> "RunningDay":
        """The day with this plan in force. Its events stay as they are."""
        problem = replace(result.problem, commitments=NO_COMMITMENTS)
        return RunningDay(problem, result.plan, result.status, result.pins, self.events, result.notices)


def apply(day: RunningDay, event: Event, problem: Problem | None = None, **search: Any) -> RunningDay:
    """The day with the event logged and the rest replanned. Keywords are `weight` and those of `solve`.

    A new or changed order comes in `problem`, today's table as it leaves it. A move needs no search: `record`
    takes it.
    """
    problem, current = problem or day.problem, day.at(event.at_min)
    late_min: dict[VehicleId, float] = {}
    if event.kind in (*TRUCK_KINDS, "done") and not current.status.begun:
        raise InputError(_("First enter the time at the top of the page, such as 16:00."))
    if event.kind == "cancelled":
        problem = with_sites(problem, [without_services(farm_of(problem, event.farm), SERVICES)])
    elif event.kind == "fallback":
        return _to_fallback(day, event, current)
    elif event.kind == "done":
        problem, current = _with_done(day, event, current)
    elif event.kind == "missed" and event.visit:
        current = facts.missed(problem, current, event.visit, day.done)
    elif event.kind in TRUCK_KINDS:
        current, late_min = _with_truck_event(problem, event, current)
    logged = replace(day, events=(*day.events, event))
    return record(day, event, replan_rest(logged, event, problem, current, late_min, **search))


def record(day: RunningDay, event: Event, result: Replan) -> RunningDay:
    """The day with an event logged whose plan is already made, such as a move or an accepted offer."""
    return _logged(day, event, day.after(result))


def replan_rest(
    day: RunningDay,
    cause: Event,
    problem: Problem,
    current: InForce,
    late_min: Mapping[VehicleId, float] | None = None,
    *,
    weight: float = DEFAULT_WEIGHT,
    **search: Any,
) -> Replan:
    """Search from `current`, with the events that are not yet planned. Farms sent to the fallback stay."""
    waiting = [(event, event.vehicle) for event in day.events if not event.planned and event.vehicle]
    delays = dict(late_min or {})
    for event, vehicle in waiting:
        delays[vehicle] = delays.get(vehicle, 0.0) + event.late_min
    broken = current.status.broken | {vehicle for event, vehicle in waiting if event.kind == "broken"}
    sent = _sent_to_fallback(day, problem)
    rest = with_sites(problem, [without_services(problem.site(farm), left) for farm, left in sent.items()])
    status = replace(current.status, broken=broken)
    context = ReplanContext(rest, current.plan, status, late_min=delays, pins=current.pins, weight=weight)
    if cause.kind != "replanned":
        _keep_the_others(context, cause)
    # Most visits end about as planned, and a search after each would cause calls for small savings.
    plan = (cause.kind == "done" and _still_good(context, day.plan)) or search_from(context, **search)
    return _with_orders(conclude(context, plan), map(problem.site, sent))


def _keep_the_others(context: ReplanContext, cause: Event) -> None:
    """Make it dear to move the visits that the event does not touch, since each move costs calls."""
    routes = [
        route for route in context.planned if route.vehicle == cause.vehicle or cause.farm in route.farms
    ]
    touched, commitments = {farm for route in routes for farm in route.farms}, context.problem.commitments
    promises = {
        visit: promise
        if visit.farm in touched
        else replace(promise, move_cost=max(promise.move_cost, _UNTOUCHED_MOVE_COST * context.weight))
        for visit, promise in commitments.promises.items()
    }
    context.problem = replace(context.problem, commitments=replace(commitments, promises=promises))


def without_services(farm: Site, services: Iterable[Service]) -> Site:
    """The farm's row with no kg for these services."""
    return with_kg(farm, dict.fromkeys(services, 0.0))


def with_kg(farm: Site, kg: Mapping[Service, float]) -> Site:
    """The farm's row with these amounts in place of its own."""
    grading_kg, precooling_kg = (kg.get(service, farm.kg(service)) for service in SERVICES)
    return replace(farm, grading_kg=grading_kg, precooling_kg=precooling_kg)


def left_to_fallback(day: RunningDay, visit: VisitId) -> bool:
    """Whether hand grading or the cold store stands in for this visit."""
    return any(left.farm == visit.farm and visit.service in left.services for left in day.plan.fallback)


def problem_digest(problem: Problem) -> str:
    """The same text for the same table, settings and kind of distances, also after they were stored."""
    inputs = [
        [vars(site) for site in problem.table.sites],
        settings_to_dict(problem.settings, with_keys=False),
        problem.distances.kind,
    ]
    # The store gives a whole number back as a float.
    text = json.dumps(json.loads(json.dumps(inputs, default=float), parse_int=float), sort_keys=True)
    return f"{zlib.crc32(text.encode()):08x}"


def digest(routes: Iterable[Route]) -> str:
    """The same text for routes that are the same to a hundredth of a minute."""
    lines = (
        (route.vehicle, [(s.farm, f"{s.start_min:.2f}", f"{s.work_min or 0:.2f}") for s in route.stops])
        for route in sorted(routes, key=lambda route: route.vehicle)
        if route.stops
    )
    return f"{zlib.crc32(ascii([(*vehicle, stops) for vehicle, stops in lines]).encode()):08x}"


def _logged(before: RunningDay, event: Event, after: RunningDay) -> RunningDay:
    if event.at_min is None:
        return after
    old, new = ({route.vehicle: route for route in day.plan.routes} for day in (before, after))
    none = {vehicle: Route(vehicle.type, (), vehicle.number) for vehicle in old | new}
    old, new = none | old, none | new
    changed = [vehicle for vehicle in old if digest([old[vehicle]]) != digest([new[vehicle]])]
    replaced = Replaced(
        before.problem.site(event.farm) if event.farm in before.problem.table.index else None,
        tuple(old[vehicle] for vehicle in changed),
        digest(new[vehicle] for vehicle in changed),
        before.status.to_dict(),
        before.pins.to_dict(),
    )
    earlier = (replace(other, planned=True) for other in before.events)
    return replace(
        after, events=(*earlier, replace(event, replaced=None if event.kind == "replanned" else replaced))
    )


def _with_truck_event(
    problem: Problem, event: Event, current: InForce
) -> tuple[InForce, dict[VehicleId, float]]:
    """The plan in force as the event corrects it, and the delay that the replan is to add."""
    assert event.vehicle
    vehicle, late_min = event.vehicle, event.late_min
    if event.kind == "repaired":
        return facts.repaired(current, vehicle), {}
    if vehicle in current.status.broken:
        raise InputError(_("{vehicle} has broken down or gone home.").format(vehicle=vehicle.label))
    check_amount(_("A delay in minutes"), late_min, MINUTES_PER_DAY)
    if event.unfinished:
        visit, current = (
            facts.under_way(problem, current, vehicle),
            facts.unfinished(problem, current, vehicle),
        )
        assert visit
        # The delay counts from the planned start, and part of it has already passed.
        late_min = max(0.0, visit.start_min + late_min - current.status.now_min)
    if event.kind == "late":
        return current, {vehicle: late_min}
    current = facts.finished(problem, current, vehicle)
    return replace(current, status=replace(current.status, broken=current.status.broken | {vehicle})), {}


def _with_done(day: RunningDay, event: Event, current: InForce) -> tuple[Problem, InForce]:
    assert event.visit
    if not 0 < event.kg <= _MOST_KG:
        raise InputError(_("Give the weight that was really handled."))
    start_min, end_min = facts.assumed_span_min(
        day.problem, current, event.visit, event.start_min, event.end_min
    )
    vehicle = day.plan.visits[event.visit].vehicle
    for other in (day.plan.visits.get(key) for key in day.done if key != event.visit):
        if (
            other
            and other.vehicle == vehicle
            and min(end_min, other.end_min) > max(start_min, other.start_min) + 1
        ):
            text = _("{vehicle} was at {farm} from {start} to {end}. Give this visit's real times.")
            times = {"start": clock(other.start_min), "end": clock(other.end_min)}
            raise InputError(text.format(vehicle=vehicle.label, farm=other.farm.label, **times))
    current = facts.done(day.problem, current, event.visit, start_min, end_min)
    order = with_kg(day.problem.site(event.farm), {event.visit.service: event.kg})
    return with_sites(day.problem, [order]), current


def _still_good(context: ReplanContext, before: Plan) -> Plan | None:
    """The routes as they are, if they keep the rules and their times cost less than one move would."""
    plan = price(context.problem, context.routes, reasons=False)
    extra = plan.cost - before.cost
    timing_cost = extra.lateness + extra.gap + extra.freshness
    return plan if timing_cost <= MOVE_COST and all(rule.unavoidable for rule in plan.violations) else None


def _given_up(event: Event) -> Sequence[Service]:
    return SERVICES if event.service == GRADING else [PRECOOLING]


def _to_fallback(day: RunningDay, event: Event, current: InForce) -> RunningDay:
    """To its truck this is a cancellation, so it is freed even if it has set off."""
    farm = farm_of(day.problem, event.farm)
    if not day.problem.may_fall_back(farm):
        raise InputError(
            _("{farm} has no fallback: it is off, or the farm must be served.").format(farm=farm.label)
        )
    visits = (day.plan.visits.get(VisitId(farm.id, service)) for service in _given_up(event))
    if any(visit and visit.start_min < current.status.now_min for visit in visits):
        raise InputError(_("This visit has begun, so it stays."))
    rest = with_sites(day.problem, [without_services(farm, _given_up(event))])
    context = ReplanContext(rest, current.plan, current.status, pins=current.pins)
    return record(day, event, _with_orders(conclude(context, context.timed(context.routes)), [farm]))


def _sent_to_fallback(day: RunningDay, problem: Problem) -> dict[str, Sequence[Service]]:
    """By farm, the services that the dispatcher took off the trucks and has not put back."""
    sent: dict[str, Sequence[Service]] = {}
    for event in day.events:
        if event.kind == "fallback" and event.visit and left_to_fallback(day, event.visit):
            sent[event.farm] = _given_up(event)
        elif event.kind in ("changed", "moved"):
            sent.pop(event.farm, None)
    farms = {farm.id for farm in problem.table.farms if problem.may_fall_back(farm)}
    return {farm: services for farm, services in sent.items() if farm in farms}


def _with_orders(result: Replan, orders: Iterable[Site]) -> Replan:
    if not (orders := list(orders)):
        return result
    problem = with_sites(result.problem, orders)
    return replace(result, problem=problem, plan=price(problem, result.plan.routes))
