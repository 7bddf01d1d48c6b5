"""What each driver and farmer knows of a plan."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from gpsched.model import Plan, Problem, Service, Site, VehicleId, VisitId
from gpsched.model.lots import order_of

State = Literal["planned", "fallback", "unserved"]
Place = tuple[float, float]


class Fact(NamedTuple):
    """One visit as people know of it. One that no truck makes has the start of its window.

    It is stored as a list, so a new field goes last. None is what an older list did not record.
    """

    farm: str
    service: Service
    start_min: float
    state: State = "planned"
    kg: float = 0.0
    # The driver goes back to the depot, or takes the break, on the way to it.
    returns: bool = False
    rests: bool = False
    vehicle: VehicleId | None = None
    plate: str = ""
    driver: str = ""
    farm_phone: str | None = None
    place: Place | None = None

    @property
    def visit(self) -> VisitId:
        return VisitId(self.farm, self.service)

    def on(self, vehicle: VehicleId, start_min: float) -> "Fact":
        """The same visit, made by this truck at this time."""
        return self._replace(
            state="planned", start_min=start_min, vehicle=vehicle, plate=vehicle.plate, driver=vehicle.driver
        )


@dataclass(frozen=True)
class Person:
    """A farmer or a driver, and their part of a plan. Who they are outlasts their row in a table."""

    facts: tuple[Fact, ...]
    # A farmer's order, whose lots are all theirs.
    farm: str = ""
    # A driver's truck. Its number is below zero once it has left the day's list of trucks.
    vehicle: VehicleId | None = None
    name: str = ""
    phone: str = ""
    village: str = ""
    book_number: int | None = None
    place: Place | None = None
    plate: str = ""
    # The date that they were given.
    date: datetime.date | None = None

    @property
    def key(self) -> str:
        return "truck:{}:{}".format(*self.vehicle) if self.vehicle else f"farm:{self.farm}"


def farmer_of(site: Site, facts: Iterable[Fact] = ()) -> Person:
    """Whose order this row is."""
    return Person(
        tuple(facts),
        farm=order_of(site),
        name=site.name or order_of(site),
        phone=site.phone,
        village=site.village,
        book_number=site.book_number,
        place=(site.x, site.y),
    )


def driver_of(truck: VehicleId, facts: Iterable[Fact] = ()) -> Person:
    """Who drives a truck that `Problem.vehicle` gave."""
    vehicle = VehicleId(*truck)
    return Person(tuple(facts), vehicle=vehicle, name=truck.driver, phone=truck.phone, plate=truck.plate)


def facts_of(problem: Problem, plan: Plan) -> dict[VisitId, Fact]:
    """Every visit that is ordered, as the plan has it."""
    on_fallback = {left.farm for left in plan.fallback}
    facts = {}
    for farm in problem.table.farms:
        state: State = "fallback" if farm.id in on_fallback else "unserved"
        for service in farm.services:
            fact = Fact(farm.id, service, farm.window_start_min, state, farm.kg(service))
            fact = fact._replace(farm_phone=farm.phone, place=(farm.x, farm.y))
            if visit := plan.visits.get(fact.visit):
                fact = fact.on(problem.vehicle(*visit.vehicle), visit.start_min)
                fact = fact._replace(returns=visit.leg.returns, rests=visit.leg.rests)
            facts[fact.visit] = fact
    return facts


def people_of(problem: Problem, facts: Iterable[Fact]) -> dict[str, Person]:
    """By `Person.key`, the drivers and farmers who know these facts."""
    by_truck: dict[VehicleId, list[Fact]] = defaultdict(list)
    by_order: dict[str, list[Fact]] = defaultdict(list)
    for fact in facts:
        if fact.vehicle:
            by_truck[fact.vehicle].append(fact)
        if fact.farm in problem.table.index:
            by_order[order_of(problem.site(fact.farm))].append(fact)
    people = [
        driver_of(problem.vehicle(*vehicle), sorted(stops, key=lambda stop: stop.start_min))
        for vehicle, stops in sorted(by_truck.items())
    ]
    people += [farmer_of(problem.site(own[0].farm), own) for own in by_order.values()]
    return {person.key: replace(person, date=problem.date) for person in people}


def is_other_truck(was: Fact, fact: Fact) -> bool:
    """Whether a farmer waits for the wrong truck or driver. A name that was only filled in is no other."""
    if was.vehicle is None or fact.vehicle is None:
        return False
    return (
        was.vehicle != fact.vehicle
        or was.plate not in ("", fact.plate)
        or was.driver not in ("", fact.driver)
    )


def ids_now(told: Iterable[Person], problem: Problem) -> dict[str, str]:
    """By their old ids, the orders that go by another in this table.

    A new table numbers its rows afresh, and a new row may take the id of one that was deleted. A farmer
    who has thus lost their id, and has no other order, gets an id that no table has.
    """
    rows = {order_of(site): farmer_of(site) for site in problem.table.sites if not site.is_depot}
    displaced, free = [], dict(rows)
    for person in told:
        if person.vehicle:
            continue
        if person.farm in rows and _is_same_farmer(person, rows[person.farm]):
            free.pop(person.farm, None)
        else:
            displaced.append(person)
    free_ids = {_identity(farmer): farm for farm, farmer in free.items()}
    ids = {}
    for person in displaced:
        if _identity(person) in free_ids:
            ids[person.farm] = free_ids.pop(_identity(person))
        elif person.farm in rows:
            ids[person.farm] = f"{person.farm}\n{person.name}"
    return ids


def with_ids(person: Person, ids: Mapping[str, str]) -> Person:
    """The person, with what they know under the ids that `ids_now` gave."""
    facts = tuple(fact._replace(farm=ids.get(fact.farm, fact.farm)) for fact in person.facts)
    return replace(person, farm=ids.get(person.farm, person.farm), facts=facts)


def _identity(farmer: Person) -> object:
    return farmer.book_number or (farmer.name, farmer.place)


def _is_same_farmer(told: Person, now: Person) -> bool:
    """Any one detail can be corrected, and a merge in the book changes the number."""
    if told.place in (None, now.place) or (told.phone and told.phone == now.phone):
        return True
    if told.book_number and now.book_number:
        return told.book_number == now.book_number
    return told.name == now.name
