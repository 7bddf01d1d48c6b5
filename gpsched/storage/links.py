"""Gives book numbers to orders that lack them or bring another book's, but only where that is certain."""

from collections.abc import Callable
from dataclasses import replace

from gpsched.day import Day, Inputs
from gpsched.model import Site
from gpsched.model.book import BookFarm, FarmBook, name_key, phone_keys, village_key
from gpsched.model.settings import Datum
from gpsched.season.enrolment import SAME_PLACE_M, metres_apart


def with_numbers(day: Day, number_of: Callable[[Site], int | None]) -> Day:
    """The day with these book numbers on its orders and its plan's, or this very day if it has them."""

    def numbered(inputs: Inputs) -> Inputs:
        table = inputs.problem.table
        sites = tuple(
            site if site.is_depot else replace(site, book_number=number_of(site)) for site in table.sites
        )
        if sites == table.sites:
            return inputs
        return replace(inputs, problem=replace(inputs.problem, table=replace(table, sites=sites)))

    inputs, planned = numbered(day.inputs), day.planned
    if planned:
        made_for = numbered(planned.inputs) if day.stale else inputs
        if made_for is not planned.inputs:
            planned = replace(day, inputs=planned.inputs).with_inputs(made_for).planned
    if inputs is day.inputs and planned is day.planned:
        return day
    return replace(day, inputs=inputs, planned=planned)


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
