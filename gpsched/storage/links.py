"""Gives book numbers to orders that lack them or bring another book's, but only where that is certain."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from gpsched.day import Day, Inputs
from gpsched.dispatch.told import Person
from gpsched.model import Site
from gpsched.model.book import BookFarm, FarmBook, name_key, phone_keys, village_key
from gpsched.model.settings import Datum
from gpsched.running import Checklist
from gpsched.season.enrolment import SAME_PLACE_M, metres_apart


def with_numbers(day: Day, number_of: Callable[[Site], int | None]) -> Day:
    """The day with these book numbers wherever it has any, or this very day if it has them already."""
    # By an order's id and its number until now.
    changes: dict[tuple[str, int | None], int | None] = {}

    def numbered(order: Site) -> Site:
        number = None if order.is_depot else number_of(order)
        if number != order.book_number:
            changes[order.id, order.book_number] = number
        return replace(order, book_number=number)

    def with_orders_numbered(inputs: Inputs) -> Inputs:
        table = replace(inputs.problem.table, sites=tuple(map(numbered, inputs.problem.table.sites)))
        return replace(inputs, problem=replace(inputs.problem, table=table))

    inputs, listed, planned = with_orders_numbered(day.inputs), tuple(map(numbered, day.listed)), day.planned
    made_for = with_orders_numbered(planned.inputs) if planned and day.stale else inputs
    told = day.told and _with_told_numbers(day.told, changes, inputs)
    if not changes and told == day.told:
        return day
    if planned:
        planned = replace(day, inputs=planned.inputs).with_inputs(made_for).planned
    closing = day.closing.renumbered(changes)
    return replace(day, inputs=inputs, planned=planned, listed=listed, told=told, closing=closing)


def without_numbers(day: Day) -> Day:
    """For a day whose book is not at hand. Its farmers are looked up anew when it gets a date."""
    return with_numbers(day, lambda _order: None)


def _with_told_numbers(
    told: Checklist, changes: Mapping[tuple[str, int | None], int | None], inputs: Inputs
) -> Checklist:
    """A farmer whose order has left the table loses their number, and is told apart by name and place."""
    orders = {(order.id, order.book_number) for order in inputs.problem.table.sites}

    def numbered(people: Mapping[str, Person]) -> dict[str, Person]:
        found = dict(people)
        for key, person in people.items():
            order = person.farm, person.book_number
            if person.book_number and (order in changes or order not in orders):
                found[key] = replace(person, book_number=changes.get(order))
        return found

    return replace(told, told=numbered(told.told), before_tick=numbered(told.before_tick))


def linked_to(book: FarmBook, day: Day) -> Day:
    """A day from another state of the store. A number stays only if it is that farmer's in `book` too."""
    by_number = {farm.number: farm for farm in book.farms}
    datum = day.settings.travel.datum

    def number_of(order: Site) -> int | None:
        farm = by_number.get(order.book_number or 0)
        if farm and is_called(farm, order.name) and not in_other_villages(farm.village, order.village):
            return farm.number
        return certain_number(book, order, datum) if day.table.geographic else None

    return with_numbers(day, number_of)


def certain_number(book: FarmBook, order: Site, datum: Datum) -> int | None:
    """The one farmer of that name whom the place or the phone confirms, and nothing contradicts."""
    key = name_key(order.name)
    named = {*book.by_name.get(key, ()), *book.by_alias.get(key, ())} if key else set(book.nameless)
    given = BookFarm(order.id, order.name, order.x, order.y, datum=datum)
    by_phone, by_place = set(), set()
    for farm in named:
        if in_other_villages(farm.village, order.village):
            continue
        if share_a_phone(farm.phone, order.phone):
            by_phone.add(farm.number)
        elif phone_keys(farm.phone) and phone_keys(order.phone):
            continue
        if metres_apart(farm, given) <= SAME_PLACE_M:
            by_place.add(farm.number)
    confirmed = (by_phone & by_place) or (by_phone | by_place)
    return confirmed.pop() if len(confirmed) == 1 else None


def is_called(farm: BookFarm, name: str) -> bool:
    return name_key(name) in map(name_key, (farm.name, *farm.aliases))


def in_other_villages(one: str, other: str) -> bool:
    return bool(one and other) and village_key(one) != village_key(other)


def share_a_phone(one: str, other: str) -> bool:
    return not set(phone_keys(one)).isdisjoint(phone_keys(other))
