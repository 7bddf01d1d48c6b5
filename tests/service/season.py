"""A made-up season for tests of the book and the ledger."""

from dataclasses import replace

from gpsched.model import Settings
from gpsched.service import book, ledger
from gpsched.service.steps import keep_step, read_day
from tests.service.days import TABLE, TODAY, at, planned_day

MORNING, EVENING = at(4), at(21)


def linked_day(store, date=TODAY, table=TABLE, settings=None):
    """A planned day whose farmers are in the book."""
    return planned_day(store, date, book.link_to_book(store, table, settings or Settings()), settings)


def with_site(table, farm_id, **changes):
    sites = (replace(site, **changes) if site.id == farm_id else site for site in table.sites)
    return replace(table, sites=tuple(sites))


def change_table(store, date, table):
    """One step, as the grid makes it."""
    current = read_day(store, date)
    table = book.link_to_book(store, table, current.day.settings)
    return keep_step(store, current, current.day.changed(table), "Edit")


def order(store, farm_id, date=TODAY):
    return read_day(store, date).day.problem.site(farm_id)


def farmer(store, number):
    return next(farm for farm in book.farm_book(store).farms if farm.number == number)


def edit(store, number, **changes):
    seen = farmer(store, number)
    return book.edit_farmer(store, MORNING, seen, replace(seen, **changes))


def delete(store, number, **answers):
    seen = farmer(store, number)
    return book.delete_farmer(store, MORNING, seen, book.open_orders(store, MORNING, seen), **answers)


def close(store, date=TODAY):
    return ledger.close_day(store, read_day(store, date), EVENING)


def reopen(store, date=TODAY):
    return ledger.reopen_day(store, read_day(store, date), EVENING)


def type_in(store, visit, date=TODAY, **cells):
    return ledger.type_in_closing_table(store, read_day(store, date), EVENING, {visit: cells})


def visits_by_account(store):
    return {account.label: len(account.visits) for account in ledger.accounts(store)}
