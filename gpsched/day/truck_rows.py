"""The table of trucks as it is being edited. A sound cell counts at once, and another waits until it is."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gpsched.day.day import Day
from gpsched.day.unfinished import UnfinishedTruck
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Settings, Truck
from gpsched.model.settings import bare_name, type_label
from gpsched.readers.trucks import KEYS, TruckCells, read_truck, truck_cells

BLANK = dict.fromkeys(KEYS, "")
# Cells that can only be judged together.
_GROUPS = ("plate",), ("type",), ("driver",), ("phone",), ("from", "until"), ("on_duty",)


class TruckRow(NamedTuple):
    # That of its truck, or of the truck that it will be.
    key: str
    cells: TruckCells
    # What counts of the row. None until it has been sound.
    truck: Truck | None = None
    faults: tuple[Fault, ...] = ()

    @property
    def name(self) -> str:
        return self.cells["plate"] or self.cells["driver"] or type_label(self.cells["type"])


def truck_rows(day: Day) -> list[TruckRow]:
    """The table, with what is waiting in its place."""
    rows = [TruckRow(truck.key, truck_cells(truck), truck) for truck in day.settings.trucks]
    for waiting in day.unfinished_trucks:
        position = next((n for n, row in enumerate(rows) if row.key == waiting.key), None)
        typed = {column: text for column, text in waiting.cells.items() if column in KEYS}
        if position is None:
            rows.insert(waiting.position, TruckRow(waiting.key, BLANK | typed))
        else:
            rows[position] = rows[position]._replace(cells=rows[position].cells | typed)
    return [row._replace(faults=_read(row, rows, day.settings).faults) for row in rows]


def settled(rows: Sequence[TruckRow], settings: Settings) -> tuple[Settings, tuple[UnfinishedTruck, ...]]:
    """The settings with the trucks that the rows make, and what does not count yet."""
    rows = [row for row in rows if row.truck or any(row.cells[c] for c in KEYS if c != "on_duty")]
    # A row may be waiting for a plate that a later one gives up.
    for _round in range(2):
        for position, row in enumerate(rows):
            rows[position] = _read(row, rows, settings)
    trucks = tuple(row.truck for row in rows if row.truck)
    waiting = (UnfinishedTruck(row.key, _waiting_cells(row), n) for n, row in enumerate(rows) if row.faults)
    return replace(settings, trucks=trucks), tuple(waiting)


def _waiting_cells(row: TruckRow) -> TruckCells:
    counted = truck_cells(row.truck) if row.truck else BLANK
    return {column: text for column, text in row.cells.items() if text != counted[column]}


def _read(row: TruckRow, rows: Sequence[TruckRow], settings: Settings) -> TruckRow:
    """The row with the truck that it now makes. A typo in one cell holds up no other cell of a truck."""
    if row.truck and not _waiting_cells(row):
        return row._replace(faults=())
    try:
        truck = _truck(row.key, row.cells, rows, settings)
    except InputError as error:
        return _with_sound_cells(row, rows, settings)._replace(faults=error.faults)
    return TruckRow(row.key, truck_cells(truck), truck)


def _with_sound_cells(row: TruckRow, rows: Sequence[TruckRow], settings: Settings) -> TruckRow:
    if not row.truck:
        return row
    truck, cells = row.truck, row.cells
    for group in _GROUPS:
        with suppress(InputError):
            truck = _truck(row.key, truck_cells(truck) | {c: cells[c] for c in group}, rows, settings)
            cells = cells | {column: truck_cells(truck)[column] for column in group}
    return TruckRow(row.key, cells, truck)


def _truck(key: str, cells: TruckCells, rows: Sequence[TruckRow], settings: Settings) -> Truck:
    truck = read_truck(cells, settings)
    plate = bare_name(truck.plate)
    if plate and any(row.key != key and row.truck and bare_name(row.truck.plate) == plate for row in rows):
        raise InputError(_("Two trucks have the plate “{name}”.").format(name=truck.plate))
    return replace(truck, key=key)
