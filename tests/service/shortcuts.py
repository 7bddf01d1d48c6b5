"""What takes a user several clicks, as one call of the actions that the pages use."""

from dataclasses import replace

from gpsched.day.order_rows import OrderRow
from gpsched.errors import InputError
from gpsched.readers.grid_rows import grid_rows
from gpsched.readers.tables.original_rows import ORIGINAL_KEY
from gpsched.service.orders import RowEdit, edit_rows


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
