"""The farm table as rows that are typed into. A sound row counts at once; a faulty one waits, unfinished."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

from gpsched.day.day import Day
from gpsched.day.observed_orders import clashes
from gpsched.day.order_ids import next_number, used_ids
from gpsched.day.unfinished import UnfinishedRow
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import FarmTable, Site
from gpsched.readers import Reading
from gpsched.readers.grid_rows import Cells, grid_rows, read_grid_rows
from gpsched.readers.tables.farm_columns import FARM_COLUMNS


@dataclass(frozen=True, eq=False)
class OrderRow:
    # What counts. None for a new row that has never been sound.
    order: Site | None
    # What was typed over the order, and does not count yet.
    typed: Cells
    # Names a new row until it has an order.
    key: str = ""

    @property
    def identity(self) -> tuple[str, str]:
        """The same for one row of a day at any time, until it is finished or given another id."""
        return self.order.id if self.order else "", self.key

    @property
    def label(self) -> str:
        if self.order:
            return self.order.label
        return self.typed.get("name") or self.typed.get("id") or _("A new row")


class Settled(NamedTuple):
    """What comes of some rows. All that is said of one row is by its position among them."""

    day: Day
    rows: list[OrderRow]
    faults: dict[int, list[Fault]]
    # How typed cells were understood, and what is suspicious in them.
    notes: dict[int, list[Fault]]


def rows_of(day: Day) -> list[OrderRow]:
    """The orders, and then the new rows. What was typed over an order that has since gone is left out."""
    typed = {row.replaces: row.cells for row in day.unfinished_rows}
    rows = [OrderRow(site, typed.get(site.id, {})) for site in day.table.sites]
    return rows + [OrderRow(None, row.cells, row.key) for row in day.unfinished_rows if row.replaces is None]


def cells_of(rows: Sequence[OrderRow], geographic: bool) -> list[Cells]:
    """As a grid shows them. At least one of the rows has an order."""
    counted = grid_rows(FarmTable(tuple(row.order for row in rows if row.order), geographic))
    blank, own = dict.fromkeys(counted[0]), iter(counted)
    # A row may have been begun in a table with the other kind of coordinates.
    foreign = FARM_COLUMNS.keys() - blank.keys()
    return [
        (next(own) if row.order else blank) | {key: row.typed[key] for key in row.typed.keys() - foreign}
        for row in rows
    ]


def settle(day: Day, rows: Sequence[OrderRow]) -> Settled:
    """The day with these rows. Refused if it is unsound even without all that was typed."""
    if not any(row.order and row.order.is_depot for row in rows):
        raise InputError(_("The trucks need a depot, so it stays. Type over it to change it."))
    trial = _Trial(day, rows)
    typed = [position for position, row in enumerate(rows) if row.typed]
    taken, outcome = trial.take_all_that_can_be(typed)
    settled = [
        OrderRow(outcome.orders[position], {}) if position in taken else row
        for position, row in enumerate(rows)
    ]
    unfinished = tuple(
        UnfinishedRow(row.typed, row.order.id if row.order else None, row.key) for row in settled if row.typed
    )
    after = outcome.day
    if unfinished != day.unfinished_rows:
        after = replace(after, unfinished_rows=unfinished)
    return Settled(after, settled, trial.faults, outcome.notes)


class _Outcome(NamedTuple):
    day: Day
    orders: dict[int, Site]
    notes: dict[int, list[Fault]]


class _Unsound(InputError):
    """`blamed` is empty where the faults lie with no row that was typed into."""

    def __init__(self, faults: Sequence[Fault], blamed: dict[int, list[Fault]]) -> None:
        super().__init__(*faults)
        self.blamed = blamed


class _Trial:
    """Reads the table with some of what was typed, to find out which rows must wait."""

    def __init__(self, day: Day, rows: Sequence[OrderRow]) -> None:
        self._day, self._rows = day, rows
        self.faults: dict[int, list[Fault]] = {}

    def take_all_that_can_be(self, typed: Sequence[int]) -> tuple[list[int], _Outcome]:
        while True:
            taken = [position for position in typed if position not in self.faults]
            try:
                return taken, self._outcome(taken)
            except _Unsound as unsound:
                if not unsound.blamed:
                    return self._take_one_by_one(taken)
                self.faults |= unsound.blamed

    def _take_one_by_one(self, typed: Sequence[int]) -> tuple[list[int], _Outcome]:
        """For a fault that shows elsewhere, such as a repeated id or a farm that the distances lack."""
        taken: list[int] = []
        outcome = None
        for position in typed:
            try:
                outcome = self._outcome([*taken, position])
                taken.append(position)
            except _Unsound as unsound:
                self.faults[position] = list(unsound.faults)
        return taken, outcome or self._outcome([])

    def _outcome(self, taken: Sequence[int]) -> _Outcome:
        day = self._day
        counted = {
            position: row if position in taken else replace(row, typed={})
            for position, row in enumerate(self._rows)
            if row.order or position in taken
        }
        orders = {position: row.order for position, row in counted.items() if row.order}
        notes: dict[int, list[Fault]] = {}
        if taken:
            reading = self._read(counted)
            read = dict(zip(counted, reading.table.sites, strict=True))
            orders |= {position: _exact(read[position], orders.get(position)) for position in taken}
            notes = _by_row([*reading.corrections, *reading.warnings], counted)
            self._check_against_reports(orders, taken)
        try:
            table = replace(day.table, sites=tuple(orders[position] for position in counted))
            return _Outcome(day.changed(table), orders, notes)
        except InputError as error:
            raise _Unsound(error.faults, {}) from None

    def _read(self, counted: dict[int, OrderRow]) -> Reading:
        day = self._day
        rows = cells_of(list(counted.values()), day.table.geographic)
        used = used_ids(day) | {cells["id"] for cells in rows if cells["id"]}
        for row, cells in zip(counted.values(), rows, strict=True):
            if not (cells["id"] or "").strip():
                cells["id"] = row.order.id if row.order else next_number(used)
                used.add(cells["id"])
        try:
            reading = read_grid_rows(rows, day.settings)
        except InputError as error:
            raise _Unsound(error.faults, _by_row(error.faults, counted)) from None
        # In a file, a depot that is missing is assumed, and one more without a place is dropped.
        if len(reading.table.sites) != len(rows):
            raise _Unsound([Fault(_("The table needs a depot, and each depot needs a place."))], {})
        return reading

    def _check_against_reports(self, orders: dict[int, Site], taken: Sequence[int]) -> None:
        blamed = {}
        for position in taken:
            before = self._rows[position].order
            faults = clashes(self._day, before, orders[position]) if before else []
            if faults:
                blamed[position] = faults
        if blamed:
            raise _Unsound([fault for faults in blamed.values() for fault in faults], blamed)


def _by_row(faults: Sequence[Fault], counted: dict[int, OrderRow]) -> dict[int, list[Fault]]:
    """Those of the reader's faults that lie in rows that were typed into."""
    positions = list(counted)
    found: dict[int, list[Fault]] = {}
    for fault in faults:
        # One notice may stand for several rows.
        for number in getattr(fault, "rows", ()) or filter(None, [fault.row]):
            if counted[positions[number - 1]].typed:
                found.setdefault(positions[number - 1], []).append(fault)
    return found


def _exact(read: Site, before: Site | None) -> Site:
    """A grid rounds its numbers. Those that were not typed over keep all their digits."""
    if before is None:
        return read
    if before.is_assumed_depot and not read.approximate:
        read = replace(read, name=read.name or _("Depot"))
    kept = {}
    for field in fields(Site):
        old, new = getattr(before, field.name), getattr(read, field.name)
        if isinstance(old, float) and isinstance(new, float) and math.isclose(old, new, rel_tol=1e-10):
            kept[field.name] = old
    return replace(read, **kept)  # type: ignore[arg-type]
