"""The farm book, and how each change to it reaches the orders of the days that are not closed.

An action that changes an entry gives the dates whose orders followed.
"""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, fields, replace
from typing import Literal, NamedTuple

from gpsched.day import Day, Inputs
from gpsched.day.phase import has_begun
from gpsched.errors import Fault, InputError
from gpsched.figures import date_text
from gpsched.i18n import _
from gpsched.model import FarmTable, Settings, Site
from gpsched.model.book import BookFarm, FarmBook, name_key
from gpsched.readers.book_file import book_farm, parse_book
from gpsched.season.enrolment import MovedFarm, at_one_place, find_ever, phones_differ
from gpsched.season.following import followed, numbered, unexplained_places
from gpsched.service.intake_centre import give_first_depot
from gpsched.service.steps import keep_step, keep_without_step, read_day
from gpsched.storage import BookStore, ChangedElsewhere, Store, StoredDay
from gpsched.storage.book_store import entry_from_json

# The preference that holds, by a farmer's number, the entry that a table gave with another place.
_QUESTIONS = "moved_farms"
_PLACE_FIELDS = "lon", "lat", "datum", "approximate"

# The table's place goes into the book; or the book's goes into the orders; or it is somebody else's farm.
PlaceAnswer = Literal["move", "stay", "another"]


class OpenOrder(NamedTuple):
    date: datetime.date
    order: Site
    # On a day that has begun, only the board can call a truck off.
    can_be_cancelled: bool


class Imported(NamedTuple):
    new: int
    known: int
    warnings: list[Fault | str]


def farm_book(store: Store) -> FarmBook:
    """In the order of entry."""
    return BookStore(store).book()


def link_to_book(store: Store, table: FarmTable, settings: Settings) -> FarmTable:
    """Give every order its `book_number`, and change nothing else of it. It joins the caller's transaction.

    New farmers are enrolled, and a changed place becomes a question. A number that the book gave stays, even
    a deleted farmer's. The samples' farms and those on a plane get none.
    """
    if not table.geographic:
        return table
    book, datum = BookStore(store), settings.travel.datum
    with store.transaction():
        history = book.history()
        moved = unexplained_places(table, settings, history)
        strangers = [s for s in table.sites if not s.is_depot and not history.account(s.book_number)]
        if strangers:
            moved += book.enrol(book_farm(site, datum, lasting_notes_only=True) for site in strangers).moved
            history = book.history()
        _ask(store, moved)
        return numbered(table, settings, history)


def follow_book(store: Store, table: FarmTable, settings: Settings) -> FarmTable:
    """`link_to_book` for orders that were taken earlier, which also get what the book has learnt since."""
    with store.transaction():
        history, asked = BookStore(store).history(), _asked_places(store)
        return link_to_book(store, followed(table, settings, history, asked), settings)


def catch_up(store: Store, day: Day) -> Day:
    """A day that was closed, undone or a copy, with its orders as the book now has their farmers."""
    with store.transaction():
        asked = _asked_places(store)
        table = follow_book(store, day.table, day.settings)
        # A reopened day's places are no news, even those from before the book kept its former entries.
        if day.closing.fees:
            numbers = {order.book_number for order in day.table.farms}
            _forget_questions(store, (_asked_places(store).keys() - asked.keys()) & numbers)
        return _with_orders(day, table)


def add_farmer(store: Store, now: datetime.datetime, farm: BookFarm) -> BookFarm:
    """Enter a farmer, and give the entry with its id and number."""
    with store.transaction():
        namesakes = farm_book(store).by_name.get(name_key(farm.name), ())
        if any(at_one_place(other, farm) and not phones_differ(other, farm) for other in namesakes):
            message = _("The book already has {name} at this place.").format(name=farm.name)
            raise InputError(Fault(message, _("For a namesake, give each their own phone.")))
        return BookStore(store).add(farm)


def edit_farmer(
    store: Store, now: datetime.datetime, seen: BookFarm, edited: BookFarm
) -> list[datetime.date]:
    """Change what differs between `seen` and `edited`. What another tab made of the other fields stays."""
    changed = {
        field.name for field in fields(seen) if getattr(seen, field.name) != getattr(edited, field.name)
    }
    if changed.intersection(_PLACE_FIELDS):
        changed.update(_PLACE_FIELDS)
    book = BookStore(store)
    with store.transaction():
        current = book.history().by_number.get(seen.number)
        if current is None or any(getattr(current, name) != getattr(seen, name) for name in changed):
            raise ChangedElsewhere(seen.label)
        if not changed:
            return []
        book.update((current, replace(current, **{name: getattr(edited, name) for name in changed})))
        return _reach_open_days(store, {current.number: current})


def remember_wording(store: Store, now: datetime.datetime, wording: str, farm: BookFarm) -> None:
    """From now on, a list that says `wording` means this farmer."""
    BookStore(store).remember(wording, farm.id)


def merge_farmers(
    store: Store, now: datetime.datetime, kept: BookFarm, other: BookFarm
) -> list[datetime.date]:
    """The two entries are one farmer, with one account, and with the name and place of `kept`."""
    with store.transaction():
        BookStore(store).merge(kept, other)
        _forget_questions(store, [other.number])
        return _reach_open_days(store, {kept.number: kept})


def dates_ordered_by_both(store: Store, one: BookFarm, other: BookFarm) -> list[datetime.date]:
    """The open days on which a merge would leave the farmer two orders."""
    with store.transaction():
        return [
            date
            for date, stored in _open_days(store).items()
            if {one.number, other.number} <= {order.book_number for order in stored.day.table.farms}
        ]


def open_orders(store: Store, now: datetime.datetime, farm: BookFarm) -> list[OpenOrder]:
    """The farmer's orders on the days that are not closed, the earliest first."""
    with store.transaction():
        history, found = BookStore(store).history(), []
        for date, stored in _open_days(store).items():
            day = stored.day
            for order in numbered(day.table, day.settings, history).farms:
                if order.book_number == farm.number:
                    found.append(OpenOrder(date, order, not has_begun(day, now)))
        return found


def delete_farmer(
    store: Store,
    now: datetime.datetime,
    seen: BookFarm,
    asked_about: Collection[OpenOrder] = (),
    *,
    cancel_orders: bool = False,
    from_ledger: bool = False,
) -> list[datetime.date]:
    """Take a farmer out of the book for good. `asked_about` are the `open_orders` that the user was shown.

    An order that stays keeps the farmer's number, so it is billed to the same account and enrols nobody.
    """
    with store.transaction():
        orders = open_orders(store, now, seen)
        if unasked := [order for order in orders if order not in asked_about]:
            message = _("{name} has an order on {date}, so nothing was deleted.")
            remedy = _("Click Delete again, and say what becomes of the order.")
            raise InputError(Fault(message.format(name=seen.label, date=date_text(unasked[0].date)), remedy))
        # Orders from before the book had numbers could not be told to be this farmer's afterwards.
        _reach_open_days(store, {seen.number: seen})
        BookStore(store).delete(seen, from_ledger=from_ledger)
        _forget_questions(store, [seen.number])
        dates = sorted({order.date for order in orders if cancel_orders and order.can_be_cancelled})
        for date in dates:
            _cancel_orders(store, read_day(store, date), seen)
        return dates


def _cancel_orders(store: Store, current: StoredDay, farm: BookFarm) -> None:
    table = current.day.table
    sites = tuple(site for site in table.sites if site.book_number != farm.number)
    title = _("Cancel a deleted farmer's order")
    keep_step(store, current, current.day.changed(replace(table, sites=sites)), title)


def import_register(
    store: Store, now: datetime.datetime, name: str, data: bytes, settings: Settings
) -> Imported:
    """Add a file's farmers, and fill in what the book lacks of those that it has, and a first depot."""
    given, warnings, has_ids = parse_book(name, data, settings)
    book = BookStore(store)
    with store.transaction():
        before = book.history().by_number
        found = book.enrol(given.farms, keep_ids=True)
        _ask(store, found.moved)
        completed = {farm.number: before[farm.number] for farm in found.completed}
        for number, entry in completed.items():
            book.add_former(number, entry)
        _reach_open_days(store, completed)
        if given.depots:
            depots_alone = Inputs.build(FarmTable(given.depots), Settings(travel=settings.travel))
            give_first_depot(store, Day("", depots_alone))
        id_warnings = _id_warnings(store, given.farms) if has_ids else []
    return Imported(len(found.new), len(given.farms) - len(found.new), [*id_warnings, *warnings])


def _id_warnings(store: Store, register: Iterable[BookFarm]) -> list[str]:
    """The book never changes an id by itself, so a list by the register's ids could mean other farmers."""
    text = _(
        "{farmer} has the id {given} in this file, but {own} in the book. A list with ids goes by the book's."
    )
    history, warnings = BookStore(store).history(), []
    for farm in register:
        known = find_ever(history, farm)
        if known and known.id != farm.id:
            warnings.append(text.format(farmer=farm.label, given=farm.id, own=known.id))
    return warnings


def moved_farms(store: Store) -> list[MovedFarm]:
    """The farmers whom a table put somewhere else than the book does, until that is answered."""
    with store.transaction():
        asked = _asked_places(store)
        farms = farm_book(store).farms if asked else ()
    moves = [MovedFarm(farm, asked[farm.number]) for farm in farms if farm.number in asked]
    return [moved for moved in moves if not at_one_place(*moved)]


def answer_places(
    store: Store, now: datetime.datetime, moves: Sequence[MovedFarm], answer: PlaceAnswer
) -> list[datetime.date]:
    """Answer these of `moved_farms` alike."""
    book = BookStore(store)
    with store.transaction():
        unanswered = set(moved_farms(store))
        for moved in moves:
            if moved not in unanswered:
                raise ChangedElsewhere(moved.known.label)
        edited = {known.number: known for known, _given in moves}
        for known, given in moves:
            at_given_place = replace(known, **{name: getattr(given, name) for name in _PLACE_FIELDS})
            if answer == "move":
                book.update((known, at_given_place))
            elif answer == "stay":
                book.add_former(known.number, at_given_place)
            else:
                other = book.add(given, checked=False)
                book.add_former(other.number, replace(given, number=known.number))
                edited[other.number] = other
        _forget_questions(store, edited)
        return _reach_open_days(store, edited)


def _asked_places(store: Store) -> dict[int, BookFarm]:
    asked = store.preferences().get(_QUESTIONS) or {}
    return {int(number): entry_from_json(given) for number, given in asked.items()}


def _ask(store: Store, moves: Sequence[MovedFarm]) -> None:
    """A farmer has one question at a time. Another place of theirs is asked about after the answer."""
    if moves:
        store.amend_preference(_QUESTIONS, {str(known.number): asdict(given) for known, given in moves})


def _forget_questions(store: Store, numbers: Iterable[int]) -> None:
    store.amend_preference(_QUESTIONS, dict.fromkeys(map(str, numbers)))


def _open_days(store: Store) -> dict[datetime.date, StoredDay]:
    dates = [listed.date for listed in reversed(store.dated_days()) if listed.farms and not listed.closed]
    return {date: read_day(store, date) for date in dates}


def _reach_open_days(store: Store, edited: Mapping[int, BookFarm]) -> list[datetime.date]:
    """Let the orders of the `edited` farmers follow. It is no step, since Undo leaves the book alone."""
    history = BookStore(store).history()
    asked = {moved.known.number: moved.given for moved in moved_farms(store)}
    _forget_questions(store, edited.keys() - asked.keys())
    dates = []
    for date, current in _open_days(store).items():
        day = current.day
        table = followed(numbered(day.table, day.settings, history), day.settings, history, asked, edited)
        unexplained = unexplained_places(table, day.settings, history)
        _ask(store, [moved for moved in unexplained if moved.known.number in edited.keys() - asked.keys()])
        if keep_without_step(store, current, _with_orders(day, table)) is not current:
            dates.append(date)
    return dates


def _with_orders(day: Day, table: FarmTable) -> Day:
    """The day with `table`, which has the same rows. A farm stays where it is known to have been visited."""
    visited = {visit.farm for visit in day.running.done} if day.planned else set()
    visited |= {typed.farm for typed in day.closing.typed if typed.done}
    sites = tuple(
        _with_contact_of(old, new) if old.id in visited else new
        for old, new in zip(day.table.sites, table.sites, strict=True)
    )
    after = day.changed(replace(table, sites=sites))
    if after is day:
        return day
    changes = {new.id: (old, new) for old, new in zip(day.table.sites, sites, strict=True) if old != new}
    numbers = {(old.id, old.book_number): new.book_number for old, new in changes.values()}
    after = replace(after, closing=day.closing.renumbered(numbers))
    if not (after.planned and after.stale):
        return after
    # The drivers' sheets come from the plan's own orders, and need the new phone before the next plan.
    planned_for = after.planned.problem.table
    planned_sites = []
    for site in planned_for.sites:
        old, new = changes.get(site.id, (site, site))
        planned_sites.append(_with_contact_of(site, new) if site.book_number == old.book_number else site)
    as_planned = replace(after, inputs=after.planned.inputs)
    return replace(
        after, planned=as_planned.changed(replace(planned_for, sites=tuple(planned_sites))).planned
    )


def _with_contact_of(order: Site, other: Site) -> Site:
    """Only what no plan depends on."""
    names = "book_number", "name", "village", "phone", "other_notes"
    return replace(order, **{name: getattr(other, name) for name in names})
