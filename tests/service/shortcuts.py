"""What takes a user several clicks, as one call of the actions that the pages use."""

from dataclasses import replace

from gpsched.day.order_rows import OrderRow
from gpsched.errors import InputError
from gpsched.readers.grid_rows import grid_rows
from gpsched.readers.tables.original_rows import ORIGINAL_KEY
from gpsched.service import reports
from gpsched.service.orders import RowEdit, edit_rows
from gpsched.service.steps import read_day


def change_order(store, seen, now, order_id, **fields):
    """Type these fields of `Site` into the grid. What would leave the row unfinished is taken back."""
    order = seen.day.problem.site(order_id)
    before, after = grid_rows(replace(seen.day.table, sites=(order, replace(order, **fields))))
    cells = {key: cell for key, cell in after.items() if cell != before[key] and key != ORIGINAL_KEY}
    with store.transaction():
        edited = edit_rows(store, seen, now, [RowEdit(OrderRow(order, {}), cells)])
        for row, faults in edited.unfinished:
            if row is edited.rows[0]:
                raise InputError(*faults)
        return edited.stored


def remove_order(store, seen, now, order_id):
    row = OrderRow(seen.day.problem.site(order_id), {})
    return edit_rows(store, seen, now, [RowEdit(row, None)]).stored


def report(store, seen, now, event, *, confirmed=False, **search):
    """Preview an event on the board, and accept it."""
    proposal = reports.propose(seen.day, now, event, **search)
    return reports.accept(store, seen, now, proposal, confirmed=confirmed)


def replan(store, seen, now, **search):
    proposal = reports.propose_replan(seen.day, now, "Replan the rest", **search)
    return reports.accept(store, seen, now, proposal, confirmed=True)


def take_back(store, seen, now, event_id, **search):
    """The board previews it on the day as it now is."""
    day = read_day(store, seen.key).day
    return reports.accept(store, seen, now, reports.propose_taking_back(day, now, event_id, **search))
