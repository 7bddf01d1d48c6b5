"""What each driver and farmer was last told, kept with the day, and the calls that follow from it."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gpsched.dispatch.calls import Call, Calling
from gpsched.dispatch.told import Fact, Person, facts_of, ids_now, is_other_truck, people_of, with_ids
from gpsched.i18n import _
from gpsched.model import Plan, Problem, Service, VehicleId, VisitId
from gpsched.readers.documents import adapter, decoded
from gpsched.running.day import RunningDay
from gpsched.running.events.trucks import BrokeDown


@dataclass(frozen=True)
class Checklist:
    """What each person was last told, by `Person.key`."""

    told: Mapping[str, Person]
    # For those whose call was ticked, what they knew before it, the latest last.
    before_tick: Mapping[str, Person] = field(default_factory=dict)
    # Farm, service and start of the first promises that neither of the above still shows.
    older_promises: tuple[tuple[str, Service, float], ...] = ()
    # Of the plan that was last handed out. None where people are only taken to have known the plan.
    sent_version: int | None = None
    # The sheets were downloaded, and nothing yet shows whether anybody was given them.
    is_only_downloaded: bool = False

    @classmethod
    def of(cls, problem: Problem, day: RunningDay) -> "Checklist":
        """Everybody knows the day's plan, which was made for `problem`."""
        return cls(people_of(problem, facts_of(problem, day.plan).values()))

    def calls(self, problem: Problem, day: RunningDay, now_min: float | None) -> list[Call]:
        """The calls that are left for the day's plan, which was made for `problem`, the most urgent first."""
        stranded_min = {
            event.unfinished: event.at_min or 0.0
            for event in day.events
            if isinstance(event, BrokeDown) and event.unfinished
        }
        done = {visit: report.vehicle for visit, report in day.done.items()}
        told = self.for_table_of(problem).told
        now_min = -math.inf if now_min is None else now_min
        return Calling(told, problem, day.plan, now_min, day.status.broken, done, stranded_min).calls()

    def on_other_trucks(self, problem: Problem, plan: Plan) -> set[VisitId]:
        """The visits for which a farmer still expects another truck than the plan's."""
        facts = facts_of(problem, plan)
        known = _farmers_facts(self.for_table_of(problem).told.values())
        return {was.visit for was in known if is_other_truck(was, facts.get(was.visit, was))}

    @property
    def first_promised_min(self) -> dict[VisitId, float]:
        """The start that each farmer was first given, whatever they were told later."""
        promised = _promises([*self.told.values(), *self.before_tick.values()])
        return promised | {VisitId(farm, service): at_min for farm, service, at_min in self.older_promises}

    def with_promises(self, starts_min: Mapping[VisitId, float]) -> "Checklist":
        """With these as the first promises of their visits."""
        older = {VisitId(farm, service): at_min for farm, service, at_min in self.older_promises}
        promises = tuple((visit.farm, visit.service, at) for visit, at in {**starts_min, **older}.items())
        return replace(self, older_promises=promises)

    def ticked(self, calls: Sequence[Call]) -> "Checklist":
        """The list once these calls are made."""
        people = {call.person.key: call.person for call in calls}
        forgotten = [person for key, person in self.before_tick.items() if key in people]
        before = {key: person for key, person in self.before_tick.items() if key not in people}
        before |= {key: self.told.get(key, replace(person, facts=())) for key, person in people.items()}
        kept = self.with_promises(_promises(forgotten))
        return replace(kept, told={**self.told, **people}, before_tick=before, is_only_downloaded=False)

    def unticked(self, key: str) -> "Checklist":
        """The list without the last tick for this person."""
        if key not in self.before_tick:
            return self
        before = dict(self.before_tick)
        return replace(self, told={**self.told, key: before.pop(key)}, before_tick=before)

    def renumbered(self, numbers: Mapping[VehicleId, VehicleId | None]) -> "Checklist":
        """The list once the day's trucks go by these numbers. None is for a truck that has left the day."""
        lowest = min([0, *(person.vehicle.number for person in self.told.values() if person.vehicle)])
        now = {
            old: new or VehicleId(old.type, lowest - position)
            for position, (old, new) in enumerate(numbers.items(), 1)
        }

        def number(vehicle: VehicleId | None) -> VehicleId | None:
            return vehicle and now.get(vehicle, vehicle)

        def renumber(person: Person) -> Person:
            facts = tuple(fact._replace(vehicle=number(fact.vehicle)) for fact in person.facts)
            return replace(person, vehicle=number(person.vehicle), facts=facts)

        return self._with_each(renumber)

    def for_table_of(self, problem: Problem) -> "Checklist":
        """The list with every order under the id that it has in this table."""
        ids = ids_now(self.told.values(), problem)
        if not ids:
            return self
        promises = tuple((ids.get(farm, farm), service, at) for farm, service, at in self.older_promises)
        return replace(self._with_each(lambda person: with_ids(person, ids)), older_promises=promises)

    def to_dict(self) -> dict[str, Any]:
        """As a part of a saved day, whose version it goes by."""
        stored: dict[str, Any] = adapter(Checklist).dump_python(self, mode="json", exclude_defaults=True)
        return stored

    @classmethod
    def from_dict(cls, document: Any) -> "Checklist":
        return decoded(cls, document, _("The saved call list is damaged."))

    def _with_each(self, change: Callable[[Person], Person]) -> "Checklist":
        def changed(people: Mapping[str, Person]) -> dict[str, Person]:
            return {person.key: person for person in map(change, people.values())}

        return replace(self, told=changed(self.told), before_tick=changed(self.before_tick))


def _farmers_facts(people: Iterable[Person]) -> list[Fact]:
    return [fact for person in people if not person.vehicle for fact in person.facts]


def _promises(people: Iterable[Person]) -> dict[VisitId, float]:
    return {fact.visit: fact.start_min for fact in _farmers_facts(people) if fact.state == "planned"}
