"""The board: reports, moves, replans, late orders and pins.

A change is first proposed, which is a search that stores nothing, and then accepted as one step of Undo.
Keywords that are not named are `weight` and those of `solve`, such as `iterations`.
"""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from gpsched import running
from gpsched.day import Day, Planned, SetTime, phase
from gpsched.dispatch import NO_PINS, Pins, Replan, keep_begun, with_reasons_for
from gpsched.dispatch.status import NOT_BEGUN
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Problem, Stop, VehicleId, VisitId, clock
from gpsched.running import Event, Replanned, RunningDay
from gpsched.search import evaluate
from gpsched.service.book import link_to_book
from gpsched.service.steps import day_to_change, inputs_and_plan, keep_step, name_of, nothing
from gpsched.storage import ChangedElsewhere, Store, StoredDay

# A proposal takes the trucks to be where they were when it was made.
PROPOSAL_HOLDS = datetime.timedelta(minutes=5)


@dataclass(frozen=True, eq=False)
class Proposal:
    """What a change at `at_min` would make of the day `before`. Undo will call it `title`."""

    before: Day
    after: RunningDay
    at_min: float | None
    title: str
    # What speaks against it. The dispatcher must confirm these.
    doubts: tuple[str, ...] = ()


def basis(day: Day) -> object:
    """All that a proposal is worked out from. It holds for as long as this stays the same."""
    return day.date, inputs_and_plan(day), [event.id for event in day.events]


def propose(
    day: Day, now: datetime.datetime, event: Event, problem: Problem | None = None, **search: Any
) -> Proposal:
    """The day with this event, which gets the day's time. A new order's row comes in `problem`."""
    event = _timed(day, now, event)
    before = _running(day)
    doubts = running.doubts(before, event, problem)
    after = running.apply(before, event, problem, **search)
    # The logged event knows more, such as the farm at which a truck broke down.
    words = (event if event.at_min is None else after.event(event.id)).words(after.problem)
    return Proposal(day, after, event.at_min, words, tuple(doubts))


def propose_replan(
    day: Day, now: datetime.datetime, title: str, problem: Problem | None = None, **search: Any
) -> Proposal:
    """The rest of the day planned again, for its present orders and settings or for `problem`."""
    plan, now_min = _running(day).plan, phase.now_min(day, now)
    today, notices = keep_begun(problem or day.problem, plan.routes, plan, now_min or 0.0)
    # Rows that are put back get their distances from the day's own roads.
    proposal = propose(day, now, Replanned(None), day.inputs.measured(today).problem, **search)
    after = replace(proposal.after, notices=(*notices, *proposal.after.notices))
    return replace(proposal, after=after, title=title)


def propose_result(
    day: Day, now: datetime.datetime, event: Event, result: Replan, title: str = ""
) -> Proposal:
    """An event whose plan is already made, such as an offer for a late order or a remedy."""
    event = _timed(day, now, event)
    after = running.record(_running(day), event, result)
    return Proposal(day, after, event.at_min, title or event.words(after.problem))


def propose_taking_back(day: Day, now: datetime.datetime, event_id: str, **search: Any) -> Proposal:
    """The day without the event that has this id."""
    before, now_min = _running(day), phase.now_min(day, now)
    title = _("Take back: {event}").format(event=before.event(event_id).words(day.problem))
    return Proposal(day, running.take_back(before, event_id, now_min, **search), now_min, title)


def accept(
    store: Store, seen: StoredDay, now: datetime.datetime, proposal: Proposal, *, confirmed: bool = False
) -> StoredDay:
    """Make the proposal the day. A new order's farmer enters the book with it."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        if basis(current.day) != basis(proposal.before):
            raise ChangedElsewhere(name_of(seen))
        _check_still_timely(current.day, now, proposal.at_min)
        if proposal.doubts and not confirmed:
            raise InputError(*(Fault(doubt, _("Confirm that it is so.")) for doubt in proposal.doubts))
        day = _with_running(current.day, proposal.after, now)
        if current.date and not day.table.index.keys() <= current.day.table.index.keys():
            day = day.changed(link_to_book(store, day.table, day.settings))
        return keep_step(store, current, day, proposal.title)


def pin_visit(store: Store, seen: StoredDay, now: datetime.datetime, visit: VisitId, on: bool) -> StoredDay:
    """Keep a visit on the truck that has it, or let it go."""
    planned = _running(seen.day).plan.visits.get(visit)
    if not planned:
        raise InputError(Fault(_("The plan has no such visit."), value=visit.farm))
    vehicle = planned.vehicle

    def changed(pins: Pins) -> Pins:
        others = Pins({key: truck for key, truck in pins.visits.items() if key != visit}, pins.routes)
        return others | Pins({visit: vehicle}) if on else others

    title = _("Pin this visit to {vehicle}") if on else _("Lift a pin of {vehicle}")
    return _change_pins(store, seen, changed, title.format(vehicle=vehicle.label))


def pin_route(
    store: Store, seen: StoredDay, now: datetime.datetime, vehicle: VehicleId, on: bool
) -> StoredDay:
    """Keep a truck's route as it is, or let it go."""

    def changed(pins: Pins) -> Pins:
        others = Pins(pins.visits, {truck: farms for truck, farms in pins.routes.items() if truck != vehicle})
        return others | Pins.on(seen.day.problem, _running(seen.day).plan, routes=[vehicle]) if on else others

    title = _("Pin the whole route of {vehicle}") if on else _("Lift a pin of {vehicle}")
    return _change_pins(store, seen, changed, title.format(vehicle=vehicle.label))


def lift_pins(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """Lift every pin that the screen showed."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=lambda day: day.pins)
        return keep_step(store, current, replace(current.day, pins=NO_PINS), _("Lift all pins"))


def start_afresh(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """Forget the events and all that they left in the routes. The orders, the routes and the pins stay."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=basis)
        day = replace(current.day, events=(), status=NOT_BEGUN, set_time=SetTime(None, now))
        if day.planned:
            routes = [
                replace(route, stops=tuple(_as_planned(stop) for stop in route.stops if not stop.unfinished))
                for route in day.planned.plan.routes
            ]
            retime = tuple(routes) != day.planned.plan.routes
            plan = evaluate(day.planned.problem, routes, retime=retime)
            day = replace(day, planned=replace(day.planned, plan=plan))
        return keep_step(store, current, day, _("Start the day afresh"))


def _as_planned(stop: Stop) -> Stop:
    return replace(stop, held_up_min=0.0, work_min=None, kg=None)


def _running(day: Day) -> RunningDay:
    if not day.planned:
        raise InputError(_("There is no plan for this day yet."))
    return day.running


def _timed(day: Day, now: datetime.datetime, event: Event) -> Event:
    """News from the road begins the day. A change that the dispatcher makes does not."""
    if day.stale and not isinstance(event, Replanned):
        message = _("The farms or settings have changed since this plan was made.")
        raise InputError(Fault(message, _("First replan with these changes.")))
    time_of = phase.report_min if event.is_from_the_road else phase.now_min
    return replace(event, at_min=time_of(day, now))


def _check_still_timely(day: Day, now: datetime.datetime, at_min: float | None) -> None:
    """An older proposal could rewrite visits that have begun since."""
    times_min = [phase.now_min(day, moment) for moment in (now - PROPOSAL_HOLDS, now)]
    earliest_min = min(-math.inf if minutes is None else minutes for minutes in times_min)
    if (-math.inf if at_min is None else at_min) < earliest_min:
        message = _("It is {time} now, and this was worked out for an earlier time, so nothing was changed.")
        raise InputError(
            Fault(message.format(time=clock(times_min[1] or earliest_min)), _("Enter it again."))
        )


def _with_running(day: Day, after: RunningDay, now: datetime.datetime) -> Day:
    inputs, plan = day.inputs.measured(after.problem), after.plan
    if inputs.problem.distances is not after.problem.distances:
        plan = with_reasons_for(after.status, inputs.problem, evaluate(inputs.problem, plan))
    day = replace(day, inputs=inputs, status=after.status, pins=after.pins, events=after.events)
    return day.with_plan(Planned(inputs, plan), now)


def _change_pins(store: Store, seen: StoredDay, change: Callable[[Pins], Pins], title: str) -> StoredDay:
    with store.transaction():
        current = day_to_change(store, seen, relies_on=lambda day: day.planned and day.planned.plan.routes)
        return keep_step(store, current, replace(current.day, pins=change(current.day.pins)), title)
