"""A running day, and the day that follows from one more event."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from gpsched.dispatch import NO_PINS, FleetStatus, InForce, Pins, Replan, in_force
from gpsched.dispatch.status import NOT_BEGUN
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import NO_COMMITMENTS, Plan, Problem, Route, VehicleId, VisitId
from gpsched.running.events import Event
from gpsched.running.events.replaced import ORDER_FIELDS, OrderField, Replaced, stops_digest
from gpsched.running.events.visits import VisitDone
from gpsched.running.situation import SentToFallbacks, Situation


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

    @cached_property
    def done(self) -> dict[VisitId, VisitDone]:
        """The visits that were reported done, each with its last report and the start first promised."""
        reports: dict[VisitId, VisitDone] = {}
        for report in (event for event in self.events if isinstance(event, VisitDone)):
            if report.visit in reports:
                report = replace(report, promised_start_min=reports[report.visit].promised_start_min)
            if not report.vehicle and report.visit in self.plan.visits:
                # Reports of version 1 did not name their truck.
                report = replace(report, vehicle=self.plan.visits[report.visit].vehicle)
            reports[report.visit] = report
        return reports

    def event(self, event_id: str) -> Event:
        """The event with this id."""
        for event in self.events:
            if event.id == event_id:
                return event
        raise InputError(_("That event has already been taken back."))

    def route(self, vehicle: VehicleId) -> Route:
        """The truck's route, which has no stops if it stays at home."""
        routes = (route for route in self.plan.routes if route.vehicle == vehicle)
        return next(routes, Route(vehicle.type, (), vehicle.number))

    def situation(self, now_min: float | None, problem: Problem | None = None) -> Situation:
        """What an event at this time finds. `problem` is a table to take in place of today's."""
        sent: SentToFallbacks = {}
        for event in self.events:
            sent = event.fallbacks_after(sent)
        sent = {farm: own for farm, own in sent.items() if left_to_fallback(self, VisitId(farm, own[0]))}
        observations = {visit: report.observation for visit, report in self.done.items() if report.vehicle}
        situation = Situation(problem or self.problem, self.plan, self.at(now_min), observations, sent)
        for event in self.events:
            if not event.planned:
                situation = event.caught_up(situation)
        return situation

    def after(self, result: Replan) -> "RunningDay":
        """The day with this plan in force. Its events stay as they are."""
        problem = replace(result.problem, commitments=NO_COMMITMENTS)
        return RunningDay(problem, result.plan, result.status, result.pins, self.events, result.notices)


def apply(day: RunningDay, event: Event, problem: Problem | None = None, **search: Any) -> RunningDay:
    """The day with the event logged and the rest replanned. Keywords are `weight` and those of `solve`.

    A new order or a newer table comes in `problem`.
    """
    event, situation = _met(day, event, problem)
    situation = replace(situation, sent_to_fallback=event.fallbacks_after(situation.sent_to_fallback))
    return _logged(day, event, day.after(event.apply(situation, **search)))


def doubts(day: RunningDay, event: Event, problem: Problem | None = None) -> list[str]:
    """What the dispatcher must confirm before this event is accepted."""
    event, situation = _met(day, event, problem)
    return event.doubts(situation)


def record(day: RunningDay, event: Event, result: Replan) -> RunningDay:
    """The day with an event logged whose plan is already made, such as an accepted offer."""
    after = day.after(result)
    event, _situation = _met(day, event, after.problem)
    return _logged(day, event, after)


def left_to_fallback(day: RunningDay, visit: VisitId) -> bool:
    """Whether hand grading or the cold store stands in for this visit."""
    return any(left.farm == visit.farm and visit.service in left.services for left in day.plan.fallback)


def digest(routes: Iterable[Route]) -> str:
    """The same text for routes that are the same to a hundredth of a minute."""
    lines = (
        (route.vehicle, [(s.farm, f"{s.start_min:.2f}", f"{s.work_min or 0:.2f}") for s in route.stops])
        for route in sorted(routes, key=lambda route: route.vehicle)
        if route.stops
    )
    return f"{zlib.crc32(ascii([(*vehicle, stops) for vehicle, stops in lines]).encode()):08x}"


def _met(day: RunningDay, event: Event, problem: Problem | None) -> tuple[Event, Situation]:
    """The event as it is logged, and the day as the event finds it."""
    situation = day.situation(event.at_min, problem)
    if event.is_from_the_road and not situation.current.status.begun:
        raise InputError(_("First enter the time at the top of the page, such as 16:00."))
    return event.completed(situation), situation


def _logged(before: RunningDay, event: Event, after: RunningDay) -> RunningDay:
    if event.at_min is None:
        return after
    if event.can_be_taken_back:
        event = replace(event, replaced=_replaced(before, event, after))
    earlier = (replace(other, planned=True) for other in before.events)
    return replace(after, events=(*earlier, event))


def _replaced(before: RunningDay, event: Event, after: RunningDay) -> Replaced:
    trucks = dict.fromkeys(route.vehicle for route in (*before.plan.routes, *after.plan.routes))
    changed = [t for t in trucks if stops_digest([before.route(t)]) != stops_digest([after.route(t)])]
    farm = event.concerned.farm
    order: dict[OrderField, float | None] = {}
    if farm in before.problem.table.index and farm in after.problem.table.index:
        old, new = before.problem.site(farm), after.problem.site(farm)
        order = {
            name: getattr(old, name) for name in ORDER_FIELDS if getattr(old, name) != getattr(new, name)
        }
    return Replaced(
        tuple(map(before.route, changed)),
        stops_digest(map(after.route, changed)),
        before.status.to_dict(),
        before.pins.to_dict(),
        order,
    )
