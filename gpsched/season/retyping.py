"""Whose order a row is, after its name, phone or place was typed anew. The book itself is never changed."""

from dataclasses import replace

from gpsched.errors import Fault
from gpsched.i18n import _
from gpsched.model import Settings, Site
from gpsched.model.book import BookFarm, FarmBook, name_key, village_key
from gpsched.readers.book_file import book_farm
from gpsched.readers.lists.lookup import site_of
from gpsched.season.enrolment import at_one_place, find_in_book, phones_differ


def with_its_farmer(
    order: Site, before: Site | None, book: FarmBook, settings: Settings
) -> tuple[Site, list[Fault]]:
    """The order with its `book_number`, and what the typist should know of that.

    Another farmer's name makes it theirs. An unknown name is a matter of spelling while the phone and the
    place stay the farmer's. Once one of those differs too it is a newcomer's, who is enrolled at closing.
    """
    if order.is_depot:
        return replace(order, book_number=None), []
    if before and _contact(order) == _contact(before):
        return order, []
    given = book_farm(order, settings.travel.datum)
    farmer = next((farm for farm in book.farms if farm.number == order.book_number), None)
    is_renamed = before is not None and name_key(order.name) != name_key(before.name)
    named = _named(book, order.name)
    if farmer and (farmer in named or not order.name):
        return order, []
    if before and is_renamed and (other := _only_one_meant(named, order, before)):
        note = _("This is now the order of {farmer}, at the place that the farm book has.")
        return _handed_over(order, before, other, settings), [Fault(note.format(farmer=other.label))]
    if farmer and at_one_place(farmer, given) and not phones_differ(farmer, given):
        note = _("This is still the order of {farmer}. For somebody else, change the phone or the place too.")
        return order, [Fault(note.format(farmer=farmer.label))]
    if farmer is None and order.book_number is not None and not is_renamed:
        # A deleted farmer's order keeps its number, so that it enrols nobody.
        return order, []
    known = find_in_book(book, given)
    number = known.number if known and at_one_place(known, given) else None
    if farmer and number != farmer.number:
        order = replace(order, order_id="", lot=None)
    return replace(order, book_number=number), []


def _contact(order: Site) -> tuple[object, ...]:
    return order.name, order.village, order.phone, order.x, order.y


def _named(book: FarmBook, name: str) -> list[BookFarm]:
    key = name_key(name)
    return book.by_name.get(key) or book.by_alias.get(key) or []


def _only_one_meant(named: list[BookFarm], order: Site, before: Site) -> BookFarm | None:
    """A place that was typed with the name says for itself who is meant."""
    if (order.x, order.y) != (before.x, before.y):
        return None
    if len(named) > 1:
        named = [farm for farm in named if village_key(farm.village) == village_key(order.village)]
    return named[0] if len(named) == 1 else None


def _handed_over(order: Site, before: Site, farmer: BookFarm, settings: Settings) -> Site:
    """Nothing stays that was said of the earlier farmer or their farm, as the way there or a narrow lane."""
    bare = replace(
        order,
        village="",
        phone="" if order.phone == before.phone else order.phone,
        other_notes=tuple(note for note in order.other_notes if note not in before.other_notes),
        barred_types=() if order.barred_types == before.barred_types else order.barred_types,
        order_id="",
        lot=None,
    )
    return site_of(farmer, bare, settings)
