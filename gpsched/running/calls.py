"""The call list: the difference between what each driver and farmer was last told and the plan now."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any, Literal, NamedTuple

from gpsched.dispatch.changes import CALL_SHIFT_MIN, Change, words_for_farmer
from gpsched.i18n import _, join_sentences
from gpsched.model import SERVICES, TOLERANCE, Problem, Service, Site, VehicleId, VisitId, clock
from gpsched.readers.documents import adapter, decoded
from gpsched.running.day import RunningDay
from gpsched.weights import weight

FORMAT_VERSION = 1


class Fact(NamedTuple):
    """One visit as a person knows of it. One that no truck makes has the start of its window."""

    farm: str
    service: Service
    start_min: float
    state: Literal["planned", "fallback", "unserved"] = "planned"
    kg: float = 0.0
    # The driver goes back to the depot, or takes the break, on the way to it.
    returns: bool = False
    rests: bool = False


@dataclass(frozen=True)
class Person:
    """A farmer or a driver, and their part of a plan. Name and phone outlast a farm's row."""

    facts: tuple[Fact, ...]
    farm: str = ""
    vehicle: VehicleId | None = None
    name: str = ""
    phone: str = ""

    @property
    def key(self) -> str:
        return "truck:{}:{}".format(*self.vehicle) if self.vehicle else f"farm:{self.farm}"


@dataclass(frozen=True)
class Call:
    """`person` is as they will know the day once told. `due_min` is when not knowing begins to matter."""

    person: Person
    who: str
    phone: str
    words: str
    due_min: float


@dataclass(frozen=True)
class Checklist:
    """What each person was last told, by `Person.key`."""

    told: Mapping[str, Person]
    # For those whose call was ticked, what they knew before it, the latest last.
    before_tick: Mapping[str, Person] = field(default_factory=dict)

    @classmethod
    def of(cls, problem: Problem, day: RunningDay) -> "Checklist":
        """Everybody knows the day's plan, which was made for `problem`."""
        return cls(_people(problem, day))

    def calls(
        self, problem: Problem, day: RunningDay, now_min: float | None, centre_phone: str = ""
    ) -> list[Call]:
        """The calls that are left for the day's plan, which was made for `problem`, the most urgent first."""
        people, now_min = _people(problem, day), -math.inf if now_min is None else now_min
        calls, done = [], day.done
        for key, anyone in {**self.told, **people}.items():
            nobody = replace(anyone, facts=())
            told, person = self.told.get(key, nobody), people.get(key, nobody)
            old, new = ([f for f in p.facts if (f.farm, f.service) not in done] for p in (told, person))
            if old != new:
                found = _for_driver if person.vehicle else _for_farmer
                calls.append(found(problem, day, person, old, new, now_min))
        ending = "\n" + _("The centre's phone: {phone}").format(phone=centre_phone) if centre_phone else ""
        signed = (replace(call, words=call.words + ending) for call in calls if call)
        return sorted(signed, key=lambda call: (round(call.due_min), not call.person.vehicle))

    def ticked(self, calls: Sequence[Call]) -> "Checklist":
        """The list once these calls are made."""
        people = {call.person.key: call.person for call in calls}
        before = {key: person for key, person in self.before_tick.items() if key not in people}
        before |= {key: self.told.get(key, replace(person, facts=())) for key, person in people.items()}
        return Checklist({**self.told, **people}, before)

    def unticked(self, key: str) -> "Checklist":
        """The list without the last tick for this person."""
        before = dict(self.before_tick)
        return Checklist({**self.told, key: before.pop(key)}, before) if key in before else self

    def to_dict(self) -> dict[str, Any]:
        """As a part of a saved day, of `FORMAT_VERSION`."""
        stored: dict[str, Any] = adapter(Checklist).dump_python(self, mode="json", exclude_defaults=True)
        return stored

    @classmethod
    def from_dict(cls, document: Any) -> "Checklist":
        return decoded(cls, document, _("The saved call list is damaged."))


def name_of(problem: Problem, person: Person) -> str:
    """A truck with its plate and driver, or a farmer with the village."""
    if not person.vehicle:
        return person.name
    truck = problem.vehicle(*person.vehicle)
    return " · ".join(filter(None, (truck.label, truck.driver)))


def _people(problem: Problem, day: RunningDay) -> dict[str, Person]:
    people = []
    for trip in day.plan.trips:
        stops = (
            Fact(*visit.id, visit.start_min, "planned", visit.kg, visit.leg.returns, visit.leg.rests)
            for visit in trip.visits
        )
        people.append(Person(tuple(stops), vehicle=VehicleId(*trip.vehicle)))
    on_fallback = {left.farm for left in day.plan.fallback}
    for farm in problem.table.farms:
        facts = (
            Fact(*visit.id, visit.start_min)
            if (visit := day.plan.visits.get(VisitId(farm.id, service)))
            else Fact(
                farm.id, service, farm.window_start_min, "fallback" if farm.id in on_fallback else "unserved"
            )
            for service in farm.services
        )
        village, phone = farm.village, farm.phone
        people.append(
            Person(tuple(facts), farm.id, None, " · ".join(filter(None, (farm.label, village))), phone)
        )
    return {person.key: person for person in people}


def _shifted(old: Fact, new: Fact, now_min: float) -> bool:
    """Nobody is rung about a few minutes, or about the time of a visit that has begun either way."""
    return (
        abs(new.start_min - old.start_min) >= CALL_SHIFT_MIN and max(old.start_min, new.start_min) >= now_min
    )


def _for_farmer(
    problem: Problem, day: RunningDay, person: Person, old: list[Fact], new: list[Fact], now_min: float
) -> Call | None:
    if person.farm not in problem.table.index:
        # A farmer who cancels keeps the row, and knows. This one has only dropped out of the table.
        ahead = [fact.start_min for fact in old if fact.state == "planned" and fact.start_min >= now_min]
        words = _("Your order is no longer in today's plan.")
        return Call(person, person.name, person.phone, words, min(ahead)) if ahead else None
    known, lines, due_min = {fact.service: fact for fact in old}, [], math.inf
    for fact in new:
        was = known.get(fact.service)
        if was and was.state == fact.state and not (fact.state == "planned" and _shifted(was, fact, now_min)):
            continue
        old_min = was.start_min if was and was.state == "planned" else None
        new_min = fact.start_min if fact.state == "planned" else None
        kind: Any = "retimed" if fact.state == "planned" else fact.state
        lines.append(words_for_farmer(Change(kind, fact.farm, fact.service, None, old_min, None, new_min)))
        due_min = min(due_min, fact.start_min, math.inf if old_min is None else old_min)
    if not lines:
        return None
    stranded = any(
        event.kind == "broken" and event.unfinished and event.farm == person.farm
        and event.service in known and known[event.service].start_min < (event.at_min or 0)
        for event in day.events
    )  # fmt: skip
    opening = [_("Hello, {farm}.").format(farm=_name(problem.site(person.farm)))]
    opening += [_("The truck at your farm has broken down.")] * stranded
    if any(fact.state != "planned" and known.get(fact.service, fact).state == "planned" for fact in new):
        # The grader may still come, or have come, and the farmer must not think that it is off too.
        partly = any(VisitId(person.farm, service) in day.plan.visits for service in SERVICES)
        opening.append(
            _("We are sorry that the pre-cooler cannot come. The grader is not cancelled.")
            if partly
            else _("We are sorry that the truck cannot come as planned.")
        )
    return Call(person, person.name, person.phone, join_sentences([*opening, *lines]), due_min)


def _for_driver(
    problem: Problem, day: RunningDay, person: Person, old: list[Fact], new: list[Fact], now_min: float
) -> Call | None:
    assert person.vehicle

    def differs(was: Fact | None, fact: Fact | None) -> bool:
        if not was or not fact or was.farm != fact.farm:
            return True
        otherwise = (was.kg, was.returns, was.rests) != (fact.kg, fact.returns, fact.rests)
        return _shifted(was, fact, now_min) or (otherwise and fact.start_min >= now_min)

    first = next((n for n, pair in enumerate(zip_longest(old, new)) if differs(*pair)), None)
    if first is None:
        return None
    # The driver must know before setting off for the first stop that differs.
    visits = {fact.farm: day.plan.visits[VisitId(fact.farm, fact.service)] for fact in new}
    due_min = min(fact.start_min for fact in (*old[first : first + 1], *new[first : first + 1]))
    if first < len(new):
        due_min = min(due_min, visits[new[first].farm].free_min)
    elif first:
        due_min = min(due_min, visits[new[first - 1].farm].end_min)
    ahead = [
        fact
        for n, fact in enumerate(new)
        if fact.start_min >= now_min or (n >= first and visits[fact.farm].end_min > now_min)
    ]
    lines = [_("Your stops from now:") if ahead else _("You have no more stops today.")]
    trip = next((trip for trip in day.plan.trips if trip.vehicle == person.vehicle), None)
    if trip and ahead and trip.leave_min >= now_min - TOLERANCE:
        lines.append(f"{clock(trip.leave_min)} {_('Leave the depot')}")
    lines += _stop_lines(problem, ahead)
    gone = [fact.farm for fact in old if fact.farm not in visits and fact.farm in problem.table.index]
    if gone and person.vehicle not in day.status.broken:
        names = _(", ").join(_name(problem.site(farm)) for farm in gone)
        lines.append(_("No longer yours: {farms}.").format(farms=names))
    phone = problem.vehicle(*person.vehicle).phone
    return Call(person, name_of(problem, person), phone, "\n".join(lines), due_min)


def _stop_lines(problem: Problem, stops: Sequence[Fact]) -> Iterator[str]:
    for stop in stops:
        farm = problem.site(stop.farm)
        yield from [_("Back to the depot")] * stop.returns + [_("Take the break")] * stop.rests
        yield " ".join(
            filter(None, (clock(stop.start_min), _name(farm), weight(stop.kg), farm.village, farm.phone))
        )


def _name(farm: Site) -> str:
    return " ".join(farm.label.split())
