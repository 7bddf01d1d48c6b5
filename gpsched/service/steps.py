"""What every action on a day does: take the day as it now is, check it against what the user saw, keep it.

with store.transaction():
    current = day_to_change(store, seen, relies_on=nothing)
    return keep_step(store, current, replace(current.day, ...), _("What Undo takes back"))
"""

import datetime
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from gpsched.day import Day, Inputs
from gpsched.day.sending import following
from gpsched.errors import Fault, InputError
from gpsched.figures import date_text
from gpsched.i18n import _
from gpsched.readers import read
from gpsched.samples import SAMPLES, Sample
from gpsched.storage import CENTRE, ChangedElsewhere, DayKey, Saved, Store, StoredDay
from gpsched.storage.links import without_numbers


class DayClosed(InputError):
    """A closed day refuses every change until it is reopened."""

    def __init__(self, date: datetime.date) -> None:
        message = _("{date} is closed, so nothing was changed.").format(date=date_text(date))
        super().__init__(Fault(message, _("Reopen it in the ledger first.")))


def sample_day(sample: Sample) -> Day:
    """Its title is left in English, so that it follows the language when it is shown."""
    return Day(sample.title, Inputs(read(sample.farms, sample.settings)))


def read_day(store: Store, key: DayKey) -> StoredDay:
    """The day under `key`. A date with nothing stored has the standing fleet and depots, and no orders."""
    with store.transaction():
        stored = store.get(key)
        if stored:
            return stored
        if isinstance(key, datetime.date):
            day = _empty_day(read_day(store, CENTRE).day, key)
            return StoredDay(key, day, closed=store.is_closed(key))
    if isinstance(key, Saved):
        raise InputError(_("“{name}” is no longer among the saved days.").format(name=key.name))
    return StoredDay(key, first_centre() if key == CENTRE else sample_day(SAMPLES[0]))


def read_open_day(store: Store, seen: StoredDay) -> tuple[StoredDay, StoredDay, dict[str, Any]]:
    """All that a page starts from: the day as it now is, the centre, and the preferences."""
    with store.transaction():
        current = read_day(store, seen.key) if seen.date else stored_or_seen(store, seen)
        return current, read_day(store, CENTRE), store.preferences()


def stored_or_seen(store: Store, seen: StoredDay) -> StoredDay:
    """A tab keeps a day that has left the store. If a restore took it, its numbers are another book's."""
    return store.get(seen.key) or replace(seen, day=without_numbers(seen.day))


@cache
def first_centre() -> Day:
    """The centre while none is stored."""
    return Day("", sample_day(SAMPLES[0]).inputs.without_farms())


# The same object each time, so that a page can tell that nothing has changed.
@lru_cache(maxsize=8)
def _empty_day(centre: Day, date: datetime.date) -> Day:
    # A table that only repeats the usual depot must not undo what was set for this day before it came.
    return Day("", centre.inputs, date=date, listed=centre.table.depots).stamped()


def everything(day: Day) -> object:
    """For an action that any change in between must stop."""
    return day


def nothing(_day: Day) -> object:
    """For an action that sets only what the user entered, and leaves the rest as other tabs made it."""
    return None


def inputs_and_plan(day: Day) -> object:
    """For an action that was worked out from the orders, settings, plan, pins and events."""
    routes = day.planned and day.planned.plan.routes
    return day.table, day.settings, id(day.inputs.source), routes, day.stale, day.pins, day.status, day.events


def day_to_change(
    store: Store, seen: StoredDay, relies_on: Callable[[Day], object] = everything
) -> StoredDay:
    """The day as it now is. It must be open, and what `relies_on` gives of it must be as in `seen`."""
    current = read_day(store, seen.key)
    if current.closed and current.date:
        raise DayClosed(current.date)
    if seen.revision and not current.revision:
        if seen.date:
            raise moved_or_deleted(seen.date)
        # Newer drafts or a restore have pushed this one out, and only its own tab knows of it.
        return StoredDay(seen.key, without_numbers(seen.day))
    if current.revision != seen.revision and relies_on(current.day) != relies_on(seen.day):
        raise ChangedElsewhere(name_of(seen))
    return current


def keep_step(store: Store, current: StoredDay, day: Day, title: str) -> StoredDay:
    """Store `day` in place of `current`, as a step that Undo calls `title`. No change is no step."""
    if day is current.day:
        return current
    store.add_step(current, title)
    return store.put(current.key, following(current.day, day))


def keep_without_step(store: Store, current: StoredDay, day: Day) -> StoredDay:
    """Store what follows from the last step, or what `undo` leaves as it is."""
    return current if day is current.day else store.put(current.key, following(current.day, day))


def name_of(stored: StoredDay) -> str:
    """What a message calls the day."""
    if stored.key == CENTRE:
        return _("The standing fleet")
    return date_text(stored.date) if stored.date else stored.day.title


def moved_or_deleted(date: datetime.date) -> InputError:
    """The refusal for a day that is no longer under its date."""
    message = _("{date} was moved to another date or deleted in another tab, so nothing was changed.")
    return InputError(Fault(message.format(date=date_text(date)), _("Find it by the date at the top.")))
