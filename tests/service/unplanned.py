"""Made-up days without a plan, which are quick to store, for tests of the store's keeping."""

from dataclasses import replace

from gpsched.day import Day, Inputs
from gpsched.model import Settings
from gpsched.service import Store, book
from gpsched.service.steps import day_to_change, keep_step, read_day
from tests.service.days import TABLE, TODAY


def listed_day(store, date=TODAY, title="First", table=TABLE):
    """Stored under `date`, with its farmers in the book."""
    with store.transaction():
        table = book.link_to_book(store, table, Settings())
        return store.put(date, Day(title, Inputs.build(table, Settings())))


def retitle(store, seen, title):
    """An action like any other."""
    with store.transaction():
        current = day_to_change(store, seen)
        return keep_step(store, current, replace(current.day, title=title), "Retitle")


def title_on_disk(key=TODAY):
    return read_day(Store(), key).day.title
