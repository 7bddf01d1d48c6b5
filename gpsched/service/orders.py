"""Changing a day's orders. Each action sets only what was typed, so another tab's edits stay."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from secrets import token_hex
from typing import NamedTuple

from gpsched.day import Day
from gpsched.day.lists.orders import free_id
from gpsched.day.observed_orders import clashes
from gpsched.day.order_ids import used_ids
from gpsched.day.order_rows import OrderRow, Settled, rows_of, settle
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import FarmTable, Site
from gpsched.readers import clean_rows, read_rows
from gpsched.readers.cells.windows import read_window
from gpsched.readers.grid_rows import Cells, grid_rows, with_units
from gpsched.readers.lists.lookup import site_of
from gpsched.readers.tables.farm_columns import as_searched
from gpsched.readers.tables.original_rows import ORIGINAL_KEY
from gpsched.season.retyping import with_its_farmer
from gpsched.service.depots import table_to_add_to
from gpsched.service.steps import day_to_change, keep_step, nothing
from gpsched.storage import BookStore, ChangedElsewhere, Store, StoredDay


class RowEdit(NamedTuple):
    # The row as the user last knew it. None adds one.
    seen: OrderRow | None
    # The cells that were typed. None deletes the row.
    cells: Cells | None


class RowRemarks(NamedTuple):
    row: OrderRow
    faults: list[Fault]


class RowsEdited(NamedTuple):
    stored: StoredDay
    # For each edit, its row as it now is. None once it is deleted.
    rows: list[OrderRow | None]
    # Other rows that had waited and now count, as they were and as they are.
    finished: dict[OrderRow, OrderRow]
    # Why rows do not count yet.
    unfinished: list[RowRemarks]
    # How the rows that now count were understood.
    notes: list[RowRemarks]
    # The day has also changed in cells that these edits did not name.
    reached_further: bool


def edit_rows(store: Store, seen: StoredDay, now: datetime.datetime, edits: Sequence[RowEdit]) -> RowsEdited:
    """Take what was typed into the grid. A faulty row is kept as unfinished, and holds up no other."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        rows, edited = _with_edits(current.day, edits)
        settled = _with_farmers(store, rows, settle(current.day, rows))
        stored = keep_step(store, current, settled.day, _step_title(edits))
    after = dict(zip(rows, settled.rows, strict=True))
    counted = {row: after[row] for row in rows if row.typed and not after[row].typed}
    finished = {row: counted[row] for row in counted if row not in edited}
    return RowsEdited(
        stored,
        [after[row] if row else None for row in edited],
        finished,
        _remarks(settled, settled.faults),
        _remarks(settled, settled.notes),
        reached_further=bool(finished)
        or any(_reaches_further(*pair, stored.day) for pair in counted.items()),
    )


def unfinished_rows(day: Day) -> list[RowRemarks]:
    """The rows that do not count yet, each with its faults. One has none if their cause has since gone."""
    rows = rows_of(day)
    if not any(row.typed for row in rows):
        return []
    faults = settle(day, rows).faults
    return [RowRemarks(row, faults.get(position, [])) for position, row in enumerate(rows) if row.typed]


def discard_unfinished(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """Drop what was typed and does not count yet."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=lambda day: day.unfinished_rows)
        day = replace(current.day, unfinished_rows=()) if current.day.unfinished_rows else current.day
        return keep_step(store, current, day, _("Discard unfinished rows"))


def add_order(
    store: Store,
    seen: StoredDay,
    now: datetime.datetime,
    book_number: int,
    grading_kg: float = 0.0,
    precooling_kg: float = 0.0,
    window_min: tuple[float, float] | None = None,
) -> StoredDay:
    """An order of a farmer in the book. With no window it is for the whole day."""
    if min(grading_kg, precooling_kg) < 0 or not (grading_kg or precooling_kg):
        raise InputError(_("Give an amount to grade, to pre-cool, or both."))
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        day, history = current.day, BookStore(store).history()
        farmer = history.entry(book_number)
        if farmer is None:
            raise InputError(_("That farmer is no longer in the farm book."))
        start_min, end_min = window_min or read_window("all day", day.settings.day_parts)
        ordered = Site("", 0, 0, start_min, end_min, grading_kg, precooling_kg)
        order = site_of(farmer, ordered, day.settings)
        if any(_is_the_same_order(order, other) for other in day.table.farms):
            raise InputError(_("This very order is already in the table."))
        table = table_to_add_to(store, day, FarmTable((order,)))
        if not table.geographic:
            raise InputError(_("The farm book has longitudes and latitudes, and this day has x and y."))
        order = replace(order, id=free_id(farmer.id, used_ids(day) | set(table.index)))
        title = _("Add the order of {name}").format(name=order.label)
        return keep_step(store, current, with_orders(day, table, [order]), title)


def with_orders(day: Day, table: FarmTable, orders: Sequence[Site]) -> Day:
    """The day with `table` and these further orders, after the checks that a file gets."""
    table = replace(table, sites=(*table.sites, *orders))
    try:
        read_rows(clean_rows(table), day.settings)
    except InputError as error:
        # Nobody sees the rows of that check, so its faults go by the orders' names.
        named = [_named(table.sites[fault.row - 1], fault) if fault.row else fault for fault in error.faults]
        raise InputError(*named) from None
    return day.changed(table)


def _is_the_same_order(order: Site, other: Site) -> bool:
    asked = as_searched(replace(other, id=order.id, must_serve=order.must_serve))
    return other.book_number == order.book_number and asked == as_searched(order)


def _named(order: Site, fault: Fault) -> Fault:
    return Fault(_("{place}: {text}").format(place=order.label, text=fault.message), fault.remedy)


def _refusal(order: Site, faults: Sequence[Fault]) -> InputError:
    return InputError(*(_named(order, fault) for fault in faults))


def _with_edits(day: Day, edits: Sequence[RowEdit]) -> tuple[list[OrderRow], list[OrderRow | None]]:
    """All the day's rows with the edits typed over them, and the row of each edit."""
    present = rows_of(day)
    changed: dict[OrderRow, OrderRow | None] = {row: row for row in present}
    edited: list[OrderRow | None] = []
    for seen, cells in edits:
        row = _find(present, seen) if seen else OrderRow(None, {}, token_hex(4))
        if row is None and seen and cells is not None:
            raise ChangedElsewhere(seen.label)
        if row and cells is not None:
            changed[row] = replace(row, typed=row.typed | with_units(cells))
        elif row:
            if row.order and (faults := clashes(day, row.order, None)):
                raise _refusal(row.order, faults)
            changed[row] = None
        edited.append(changed[row] if row else None)
    return [row for row in changed.values() if row], edited


def _find(rows: Sequence[OrderRow], seen: OrderRow) -> OrderRow | None:
    """None if another tab has removed or finished the row. Refused if its id is now another farmer's."""
    row = next((row for row in rows if row.identity == seen.identity), None)
    if row and row.order and seen.order and _is_another_farmers(row.order, seen.order):
        raise ChangedElsewhere(seen.label)
    return row


def _is_another_farmers(order: Site, seen: Site) -> bool:
    """A new table brings its own ids. Where the book does not know both farmers, little else is to go by."""
    if order.book_number and seen.book_number:
        return order.book_number != seen.book_number
    return order.name != seen.name and (order.x, order.y) != (seen.x, seen.y)


def _with_farmers(store: Store, rows: Sequence[OrderRow], settled: Settled) -> Settled:
    """Each row that now counts, linked to the farmer whom it now names."""
    day = settled.day
    if not (day.date and day.table.geographic):
        return settled
    book = BookStore(store).book()
    linked, notes = list(settled.rows), dict(settled.notes)
    for position, (before, after) in enumerate(zip(rows, settled.rows, strict=True)):
        if before.typed and after.order and not after.typed:
            order, said = with_its_farmer(after.order, before.order, book, day.settings)
            linked[position] = replace(after, order=order)
            if said:
                notes[position] = [*notes.get(position, ()), *said]
    table = replace(day.table, sites=tuple(row.order for row in linked if row.order))
    return Settled(day.changed(table), linked, settled.faults, notes)


def _remarks(settled: Settled, faults: dict[int, list[Fault]]) -> list[RowRemarks]:
    return [RowRemarks(settled.rows[position], faults[position]) for position in sorted(faults)]


def _reaches_further(row: OrderRow, after: OrderRow, day: Day) -> bool:
    """As where 下午 in one cell sets the whole window."""
    if not (row.order and after.order):
        return False
    old, new = grid_rows(replace(day.table, sites=(row.order, after.order)))
    return any(old[key] != new[key] for key in old.keys() - row.typed.keys() - {ORIGINAL_KEY})


def _step_title(edits: Sequence[RowEdit]) -> str:
    if len(edits) != 1:
        return _("Edit the farm table")
    seen, cells = edits[0]
    if seen is None or seen.order is None:
        return _("Edit a new row")
    title = _("Remove the order of {name}") if cells is None else _("Change the order of {name}")
    return title.format(name=seen.label)
