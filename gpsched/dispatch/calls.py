"""Whom to ring and what to say: the difference between what each person was told and the plan now."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

from gpsched.dispatch.namesakes import marked, marks_of_namesakes
from gpsched.dispatch.told import Fact, Person, driver_of, facts_of, is_other_truck, people_of
from gpsched.i18n import _, join_sentences
from gpsched.model import GRADING, SERVICE_LABELS, TOLERANCE, Plan, Problem, VehicleId, VisitId, clock
from gpsched.model.lots import order_of
from gpsched.model.settings import type_label
from gpsched.weights import weight

# Nobody is rung up over less.
CALL_SHIFT_MIN = 5.0


@dataclass(frozen=True)
class Call:
    """What one driver or farmer must be told."""

    who: str
    # The table's other columns for a farm, such as its phone number.
    contact: str
    message: str
    # As they will know the day once told.
    person: Person = field(repr=False)
    # When not knowing begins to matter.
    due_min: float = field(repr=False)

    @property
    def heading(self) -> str:
        return heading_of(self.person)

    @property
    def phone(self) -> str:
        return self.person.phone


def name_of(person: Person) -> str:
    """A farmer's name, or a truck with its plate."""
    if not person.vehicle:
        return person.name
    is_listed = person.vehicle.number > 0
    truck = VehicleId(*person.vehicle).label if is_listed else type_label(person.vehicle.type)
    return " · ".join(filter(None, (truck, person.plate)))


def heading_of(person: Person) -> str:
    """A farmer with the village, or a truck with its plate and driver."""
    return " · ".join(filter(None, (name_of(person), person.name if person.vehicle else person.village)))


@dataclass(frozen=True, eq=False)
class Calling:
    """What people were told, by `Person.key`, beside the plan as it is at `now_min`."""

    told: Mapping[str, Person]
    problem: Problem
    plan: Plan
    now_min: float = -math.inf
    broken: Collection[VehicleId] = ()
    # The visits that were reported done, and by which truck.
    done: Mapping[VisitId, VehicleId | None] = field(default_factory=dict)
    # When a truck broke down in the middle of a visit.
    stranded_min: Mapping[VisitId, float] = field(default_factory=dict)

    def calls(self) -> list[Call]:
        """The most urgent first."""
        calls = []
        for key, anyone in {**self.told, **self._people}.items():
            person = self._people.get(key) or self._without_visits(anyone)
            if call := self._call(self.told.get(key, replace(person, facts=())), person):
                calls.append(call)
        return sorted(calls, key=lambda call: (round(call.due_min), not call.person.vehicle))

    def _call(self, told: Person, person: Person) -> Call | None:
        old, new = self._still_to_come(told), self._still_to_come(person)
        to_person = self._for_driver if person.vehicle else self._for_farmer
        if new and told.date and person.date and told.date != person.date:
            call = to_person(person, [], new)
            return call and replace(call, message=join_sentences([_("The date has changed."), call.message]))
        return None if old == new else to_person(person, old, new)

    @cached_property
    def _people(self) -> dict[str, Person]:
        return people_of(self.problem, facts_of(self.problem, self.plan).values())

    @cached_property
    def _farmers(self) -> dict[str, Person]:
        """By order, with those who have left the table."""
        everybody = {**self.told, **self._people}.values()
        return {person.farm: person for person in everybody if not person.vehicle}

    @cached_property
    def _marks(self) -> dict[str, str]:
        return marks_of_namesakes(self._farmers.values())

    def _without_visits(self, person: Person) -> Person:
        if person.vehicle and person.vehicle.number > 0:
            return driver_of(self.problem.vehicle(*person.vehicle))
        return replace(person, facts=())

    def _still_to_come(self, person: Person) -> list[Fact]:
        """A driver does not know that another truck has made one of their visits."""
        return [
            fact
            for fact in person.facts
            if fact.visit not in self.done or person.vehicle not in (None, self.done[fact.visit])
        ]

    def _is_shifted(self, was: Fact, fact: Fact) -> bool:
        """Nobody is rung about a few minutes, or about the time of a visit that has begun either way."""
        is_ahead = max(was.start_min, fact.start_min) >= self.now_min
        return is_ahead and abs(fact.start_min - was.start_min) >= CALL_SHIFT_MIN

    def _for_farmer(self, person: Person, old: list[Fact], new: list[Fact]) -> Call | None:
        if not person.facts:
            return self._for_farmer_without_order(person, old)
        known = {fact.visit: fact for fact in old}
        changes = [(known.get(fact.visit), fact) for fact in new]
        changes = [(was, fact) for was, fact in changes if self._is_news(was, fact)]
        if not changes:
            return None
        sentences = [*self._apologies(changes)]
        for was, fact in changes:
            sentences += self._sentences(was, fact)
        times_min = [fact.start_min for _was, fact in changes]
        times_min += [was.start_min for was, _fact in changes if was and was.state == "planned"]
        notes = self.problem.site(new[0].farm).notes
        contact = " · ".join(text for _header, text in notes if text)
        return Call(person.name, contact, join_sentences(dict.fromkeys(sentences)), person, min(times_min))

    def _for_farmer_without_order(self, person: Person, old: list[Fact]) -> Call | None:
        ahead = [fact.start_min for fact in old if fact.state == "planned" and fact.start_min >= self.now_min]
        # A farmer who cancels keeps the row, and knows.
        if not ahead or person.farm in self.problem.table.index:
            return None
        return Call(person.name, person.phone, _("Your order is no longer in the plan."), person, min(ahead))

    def _is_news(self, was: Fact | None, fact: Fact) -> bool:
        if was is None or was.state != fact.state:
            return True
        if fact.state != "planned":
            return False
        return self._is_shifted(was, fact) or (is_other_truck(was, fact) and fact.start_min >= self.now_min)

    def _apologies(self, changes: list[tuple[Fact | None, Fact]]) -> Iterator[str]:
        for was, fact in changes:
            if was is None or was.state != "planned":
                continue
            if was.start_min < self.stranded_min.get(fact.visit, -math.inf):
                yield _("The truck at your farm has broken down.")
            if fact.state == "planned":
                continue
            grading = self.plan.visits.get(VisitId(fact.farm, GRADING))
            if self.problem.site(fact.farm).lot:
                yield _("We are sorry that a part of your order cannot be done as planned.")
            elif grading is None:
                yield _("We are sorry that the truck cannot come as planned.")
            else:
                yield _("We are sorry that the pre-cooler cannot come.")
                if grading.start_min >= self.now_min:
                    yield _("The grader is not cancelled.")

    def _sentences(self, was: Fact | None, fact: Fact) -> Iterator[str]:
        """What a farmer is told of one visit."""
        lot = self.problem.site(fact.farm).lot
        part = f" ({lot.number}/{lot.of})" if lot else ""
        if fact.state != "planned":
            sentence = _without_truck(was, fact)
            yield f"{part} {sentence}".strip()
            return
        words = {"service": _(SERVICE_LABELS[fact.service]) + part, "time": clock(fact.start_min)}
        if was is None or was.state != "planned":
            yield _("{service} starts at {time}.").format(**words)
            return
        if clock(was.start_min) == clock(fact.start_min):
            yield _("{service} still starts at {time}.").format(**words)
        else:
            text = _("{service} now starts at {time} instead of {old_time}.")
            yield text.format(old_time=clock(was.start_min), **words)
        if fact.vehicle and is_other_truck(was, fact):
            yield _("Another truck comes: {truck}.").format(truck=heading_of(driver_of(fact.vehicle)))

    def _for_driver(self, person: Person, old: list[Fact], new: list[Fact]) -> Call | None:
        first = next((n for n, pair in enumerate(zip_longest(old, new)) if self._differs(*pair)), None)
        if first is None:
            return None
        visits = [self.plan.visits[fact.visit] for fact in new]
        # The driver must know before setting off for the first stop that differs.
        due_min = min(fact.start_min for fact in (*old[first : first + 1], *new[first : first + 1]))
        if first < len(new):
            due_min = min(due_min, visits[first].free_min)
        elif first:
            due_min = min(due_min, visits[first - 1].end_min)
        ahead = [
            fact
            for n, fact in enumerate(new)
            if fact.start_min >= self.now_min or (n >= first and visits[n].end_min > self.now_min)
        ]
        lines = list(self._route_lines(person, ahead, {fact.farm: fact for fact in old}))
        kept = {fact.farm for fact in new}
        gone = [self._farm_name(fact.farm) for fact in old if fact.farm not in kept]
        if any(gone) and person.vehicle not in self.broken:
            lines.append(_("No longer yours: {farms}.").format(farms=_(", ").join(filter(None, gone))))
        return Call(name_of(person), "", "\n".join(lines), person, due_min)

    def _differs(self, was: Fact | None, fact: Fact | None) -> bool:
        """Whether a driver has one of their stops wrong."""
        if was is None or fact is None or was.farm != fact.farm or self._is_shifted(was, fact):
            return True
        return fact.start_min >= self.now_min and (
            (was.kg, was.returns, was.rests) != (fact.kg, fact.returns, fact.rests)
            or was.farm_phone not in (None, fact.farm_phone)
            or was.place not in (None, fact.place)
            or is_other_truck(was, fact)
        )

    def _route_lines(self, person: Person, stops: list[Fact], known: Mapping[str, Fact]) -> Iterator[str]:
        has_begun = math.isfinite(self.now_min)
        if not stops:
            yield _("You have no more stops today.") if has_begun else _("You have no stops on this day.")
            return
        yield _("Your stops from now:") if has_begun else _("Your stops:")
        trip = next(trip for trip in self.plan.trips if trip.vehicle == person.vehicle)
        if trip.leave_min >= self.now_min - TOLERANCE:
            yield f"{clock(trip.leave_min)} {_('Leave the depot')}"
        for stop in stops:
            if stop.returns:
                yield _("Back to the depot")
            if stop.rests:
                yield _("Take the break")
            farm = self.problem.site(stop.farm)
            village = "" if self._marks.get(order_of(farm)) == farm.village else farm.village
            parts = [clock(stop.start_min), self._farm_name(farm.id), weight(stop.kg), village, farm.phone]
            if known.get(farm.id, stop).place not in (None, stop.place):
                parts.append(_("(at another place than before)"))
            yield " ".join(" ".join(parts).split())

    def _farm_name(self, farm: str) -> str:
        """Empty for a row that has left the table and was nobody's own."""
        if farm in self.problem.table.index:
            site = self.problem.site(farm)
            return marked(site.label, self._marks.get(order_of(site)))
        return marked(self._farmers[farm].name, self._marks.get(farm)) if farm in self._farmers else ""


def _without_truck(was: Fact | None, fact: Fact) -> str:
    if fact.state == "fallback":
        is_grading = fact.service == GRADING
        return _("Please grade by hand.") if is_grading else _("Please take the fruit to the cold store.")
    if was and was.state == "planned":
        return _("Please call us to find another time.")
    return _("No truck could be found for this order.")
