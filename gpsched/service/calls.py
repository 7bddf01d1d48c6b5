"""Handing the plan out, and ringing round when it changes. Undo takes none of this back."""

import datetime
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from gpsched.day import Day, Planned, phase
from gpsched.day.sending import calls_left, following, sheets_differ
from gpsched.dispatch import Call
from gpsched.errors import Fault, InputError
from gpsched.exports import RouteSheet, day_bytes, route_sheet, with_centre_phone
from gpsched.i18n import _
from gpsched.model import Plan, Problem, VehicleId, VisitId
from gpsched.running import Checklist, RunningDay
from gpsched.service.steps import day_to_change, keep_without_step, name_of, nothing, read_open_day
from gpsched.storage import Store, StoredDay

# The name of a preference. It takes the place of the number in the depot's row.
CENTRE_PHONE = "centre_phone"


@dataclass(frozen=True, eq=False)
class HandOut:
    """A day's plan, with all else that its sheets and messages say."""

    day: Day
    problem: Problem
    plan: Plan

    @classmethod
    def of(cls, day: Day, centre_phone: str) -> "HandOut":
        """The day must have a plan."""
        assert day.planned
        problem = replace(day.planned.problem, outdated=True) if day.stale else day.planned.problem
        return cls(day, with_centre_phone(problem, centre_phone), day.planned.plan)

    @property
    def other_truck(self) -> Collection[VisitId]:
        """The visits for which a farmer still expects another truck."""
        return self.day.told.on_other_trucks(self.problem, self.plan) if self.day.told else ()

    def truck_now(self, truck: VehicleId) -> VehicleId:
        """A truck that a screen showed, as the plan in force has it. It must still have a route."""
        vehicle = self.problem.vehicle_with_key(truck.key) if truck.key else truck
        for trip in self.plan.trips:
            if trip.vehicle == vehicle:
                return trip.vehicle
        raise InputError(_("{vehicle} is not in the plan.").format(vehicle=truck.label))

    def route_sheet(self, truck: VehicleId) -> RouteSheet:
        trips = {trip.vehicle: trip for trip in self.plan.trips}
        return route_sheet(self.problem, self.plan, trips[self.truck_now(truck)], self.day.status.broken)

    def file(self, ending: str) -> bytes:
        """The plan in the format that the ending names."""
        return day_bytes(self.problem, self.plan, self.day.status, self.day.pins, ending, self.other_truck)


def hand_out(store: Store, seen: StoredDay) -> HandOut:
    """The plan that is in force now on the day of `seen`, whatever `seen` itself holds."""
    current, _centre, preferences = read_open_day(store, seen)
    if not current.day.planned:
        message = _("{date} no longer has a plan: it was changed in another tab.").format(date=name_of(seen))
        raise InputError(Fault(message, _("Reload the page.")))
    return HandOut.of(current.day, preferences.get(CENTRE_PHONE) or "")


def has_changed(store: Store, seen: StoredDay) -> bool:
    """Whether another tab has changed the day since it was seen."""
    current, _centre, _preferences = read_open_day(store, seen)
    return current.revision != seen.revision


def calls_after(day: Day, after: RunningDay, now: datetime.datetime) -> list[Call]:
    """What the call list will hold once `after` is accepted."""
    inputs = day.inputs.for_problem(after.problem)
    planned = Planned(inputs, after.plan)
    accepted = replace(day, inputs=inputs, planned=planned, status=after.status, events=after.events)
    return calls_left(following(day, accepted).stamped(), now)


def send(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """Record that everybody has been given the plan on the screen, even if another has since replaced it."""
    shown = seen.day
    if not (shown.planned and shown.planned.problem.table.farms):
        raise InputError(_("There is no plan for this day yet."))
    with store.transaction():
        current = day_to_change(store, seen, relies_on=_numbering_of_trucks)
        day = current.day
        if day.told and not day.told.is_only_downloaded:
            told = day.told.for_table_of(shown.planned.problem)
            told = told.ticked(calls_left(replace(shown, told=told), now))
        else:
            told = Checklist.of(shown.planned.problem, shown.running)
            if day.version == shown.version and sheets_differ(shown, day):
                day = replace(day, version=day.version + 1)
        return keep_without_step(store, current, replace(day, told=replace(told, sent_version=shown.version)))


def note_download(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """The sheets of the plan in force may now be printed and handed out, so a change lists whom to ring."""
    with store.transaction():
        current, _centre, _preferences = read_open_day(store, seen)
        day = current.day
        if day.told or current.closed or not (current.date and day.planned):
            return current
        told = replace(Checklist.of(day.planned.problem, day.running), is_only_downloaded=True)
        return keep_without_step(store, current, replace(day, told=told))


def can_unsend(day: Day) -> bool:
    """Once a call was made or something was reported, people are known to follow the plan."""
    return day.told is not None and not day.told.before_tick and phase.last_report_min(day) is None


def unsend(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """Say that nothing was sent after all, so that changes need no calls."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        if current.day.told and not can_unsend(current.day):
            raise InputError(_("Calls or reports have been noted since, so the plan counts as sent."))
        return store.put(current.key, replace(current.day, told=None, version=1, replanned_min=None))


def tick(store: Store, seen: StoredDay, now: datetime.datetime, calls: Sequence[Call]) -> StoredDay:
    """Record that these calls were made as the screen worded them. A later change lists its people again."""

    def ticked(told: Checklist) -> Checklist:
        assert seen.day.planned
        told = told.for_table_of(seen.day.planned.problem)
        # Another tab may have ticked the same call.
        return told.ticked([call for call in calls if told.told.get(call.person.key) != call.person])

    return _change_told(store, seen, ticked)


def untick(store: Store, seen: StoredDay, now: datetime.datetime, person_key: str) -> StoredDay:
    """Take back the last tick for the person with this `Person.key`."""
    return _change_told(store, seen, lambda told: told.unticked(person_key))


def _change_told(store: Store, seen: StoredDay, change: Callable[[Checklist], Checklist]) -> StoredDay:
    with store.transaction():
        current = day_to_change(store, seen, relies_on=lambda day: (not day.told, _numbering_of_trucks(day)))
        if not current.day.told:
            return current
        return keep_without_step(store, current, replace(current.day, told=change(current.day.told)))


def _numbering_of_trucks(day: Day) -> object:
    return [(truck.type, truck.key) for truck in day.settings.trucks]
