"""The table of trucks as it is being edited. Sound rows count at once, and others are kept until they are."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Settings, Truck, VehicleId
from gpsched.model.book import name_key
from gpsched.readers.trucks import KEYS, TruckCells, read_truck, truck_cells

# Rows that do not count yet: each has its `position`, its `cells`, and the cells of the truck that it
# `replaces`, if any. Like the trucks, they are the centre's, and so a preference, or else a part of the day.
_UNFINISHED = "unfinished_trucks"
_REMOVED = "removed_trucks"
BLANK = dict.fromkeys(KEYS, "")


class Row(NamedTuple):
    cells: TruckCells
    # What counts for this row: the truck as it last was sound.
    truck: Truck | None = None
    faults: tuple[Fault, ...] = ()


class Merged(NamedTuple):
    added: int
    updated: int
    # Trucks on duty that the list did not name.
    absent: list[Truck]


def unfinished_trucks(work: Workspace) -> int:
    """How many rows hold edits that do not count yet."""
    return len(_unfinished(work))


def rows_of(work: Workspace) -> list[Row]:
    """The table, with each unfinished row in its place."""
    rows = [Row(truck_cells(truck), truck) for truck in work.settings.trucks]
    for kept in _unfinished(work):
        position = min(kept["position"], len(rows))
        if position < len(rows) and rows[position].cells == kept["replaces"]:
            rows[position] = Row(kept["cells"], rows[position].truck)
        else:
            rows.insert(position, Row(kept["cells"]))
    return [
        old._replace(faults=new.faults) for old, new in zip(rows, _checked(rows, work.settings), strict=True)
    ]


def take_in(work: Workspace) -> None:
    """Count the rows that another change has made sound, such as a new vehicle type."""
    if unfinished_trucks(work):
        _keep(work, rows_of(work))


def edit(work: Workspace, position: int, key: str, text: str) -> None:
    """Change one cell. The position after the last is a new row."""
    rows = [*rows_of(work), Row(BLANK)]
    position = min(position, len(rows) - 1)
    rows[position] = rows[position]._replace(cells=rows[position].cells | {key: text})
    _keep(work, rows)


def remove(work: Workspace, position: int) -> None:
    """Take a row out of the table, until `put_back`."""
    rows = rows_of(work)
    if position < len(rows):
        cells = rows.pop(position).cells
        _keep(work, rows)
        work.memory.setdefault(_REMOVED, []).append((position, cells))


def last_removed(work: Workspace) -> TruckCells | None:
    """The row that `put_back` would bring back."""
    return removed[-1][1] if (removed := work.memory.get(_REMOVED)) else None


def put_back(work: Workspace) -> None:
    """Take back the last `remove`."""
    rows, (position, cells) = rows_of(work), work.memory[_REMOVED][-1]
    _keep(work, [*rows[:position], Row(cells), *rows[position:]])
    work.memory[_REMOVED].pop()


def merge(work: Workspace, given: Sequence[TruckCells]) -> Merged:
    """Take a list in. A known plate, or a known driver where there is none, updates its row."""
    rows = rows_of(work)
    unmatched = set(range(len(rows)))
    known = len(rows)
    for cells in given:
        key = "plate" if name_key(cells.get("plate", "")) else "driver"
        wanted = name_key(cells.get(key, ""))
        same = [n for n in sorted(unmatched) if wanted and name_key(rows[n].cells[key]) == wanted]
        if same:
            unmatched.remove(same[0])
            told = {name: text for name, text in cells.items() if text or name not in ("plate", "type")}
            rows[same[0]] = rows[same[0]]._replace(cells=rows[same[0]].cells | told)
        else:
            rows.append(Row(BLANK | cells))
    _keep(work, rows)
    absent = [truck for n in sorted(unmatched) if (truck := rows[n].truck) and truck.on_duty]
    return Merged(len(rows) - known, known - len(unmatched), absent)


def _checked(rows: Sequence[Row], settings: Settings) -> list[Row]:
    """Each row with the truck that it now makes, or else with its faults and the truck that it had."""
    checked = list(rows)
    for position, row in enumerate(rows):
        if row.truck and row.cells == truck_cells(row.truck):
            checked[position] = Row(row.cells, row.truck)
            continue
        try:
            truck = replace(read_truck(row.cells, settings), key=row.truck.key if row.truck else "")
            others = [other.truck for n, other in enumerate(checked) if n != position and other.truck]
            if truck.plate and any(name_key(truck.plate) == name_key(other.plate) for other in others):
                raise InputError(_("Two trucks have the plate “{name}”.").format(name=truck.plate))
            checked[position] = Row(truck_cells(truck), truck)
        except InputError as error:
            checked[position] = row._replace(faults=error.faults)
    return checked


def _keep(work: Workspace, rows: Sequence[Row]) -> None:
    rows = [row for row in rows if row.truck or any(row.cells[key] for key in KEYS if key != "on_duty")]
    checked = _checked(rows, work.settings)
    _refuse_renumbering(work, rows, checked)
    trucks = tuple(row.truck for row in checked if row.truck)
    unfinished = [
        {"position": position, "cells": row.cells, "replaces": row.truck and truck_cells(row.truck)}
        for position, row in enumerate(checked)
        if row.faults
    ]
    if trucks != work.settings.trucks:
        work.change(settings=replace(work.settings, trucks=trucks))
    if unfinished != _unfinished(work):
        keep = work.prefer if work.edits_reach_centre else work.keep_part
        keep(_UNFINISHED, unfinished or None)


def _unfinished(work: Workspace) -> list[dict[str, Any]]:
    kept = work.preferences.get(_UNFINISHED) if work.edits_reach_centre else work.part(_UNFINISHED)
    return kept or []


def _refuse_renumbering(work: Workspace, before: Sequence[Row], after: Sequence[Row]) -> None:
    """Pins and the day's past name a truck by its number, which must not pass to another driver."""
    pins = work.day.pins
    spoken_for = {*pins.visits.values(), *pins.routes}
    if work.planned and work.has_begun:
        spoken_for |= {route.vehicle for route in work.planned.plan.routes}
    numbers: Counter[str] = Counter()
    was = {}
    for old, new in zip(before, after, strict=True):
        if new.truck:
            numbers[new.truck.type] += 1
            was[VehicleId(new.truck.type, numbers[new.truck.type])] = old.truck
    for listed in work.problem.listed_trucks.values():
        for vehicle, truck in listed.items():
            if vehicle in spoken_for and was.get(vehicle) != truck:
                message = _(
                    "{vehicle} is pinned or already out, and this would give its route to another truck."
                )
                remedy = _("Untick “On duty today” instead, or unpin it on the Dispatch page first.")
                raise InputError(Fault(message.format(vehicle=vehicle.label), remedy))
