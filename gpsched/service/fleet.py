"""The trucks, vehicle types, crops, rules and costs of one day, or with `seen` the centre, the standing ones.

Each action sets only what the user entered, so two tabs do not undo each other. A truck is named by its key,
and a type or a crop by its name.
"""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any, Literal

from gpsched.day import Day
from gpsched.day.fleet_differences import Difference, taken_over
from gpsched.day.renumbering import with_crop_renamed, with_fleet, with_type_renamed
from gpsched.day.truck_rows import BLANK, TruckRow, settled, truck_rows
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import SPECS, Settings, Truck
from gpsched.model.settings import bare_name, crop_label, type_label
from gpsched.readers.settings import with_setting
from gpsched.readers.trucks import (
    TRUCK_LIMIT,
    TruckCells,
    named_again,
    new_truck_key,
    truck_cells,
    with_keys_of,
)
from gpsched.service.steps import day_to_change, keep_step, nothing, read_day
from gpsched.storage import CENTRE, Store, StoredDay

Listed = Literal["vehicles", "crops"]
_LONGEST_REPAIR = datetime.timedelta(days=7)


def set_setting(
    store: Store,
    seen: StoredDay,
    now: datetime.datetime,
    section: str,
    owner: str | None,
    key: str,
    value: Any,
) -> StoredDay:
    """Set one setting, of the type or crop `owner` if it has one. Text is read as typed, with its unit."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        day, title = current.day, _(SPECS[section][key].label)
        if owner is not None:
            title = f"{_entry(day.settings, section, owner).label} · {title}"
        changed = with_setting(day.settings, section, owner, key, value)
        return _keep(store, current, now, with_fleet(day, changed, now), title)


def rename_entry(
    store: Store, seen: StoredDay, now: datetime.datetime, section: str, name: str, new_name: str
) -> StoredDay:
    """Rename a vehicle type or a crop, in all that names it."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        label = _entry(current.day.settings, section, name).label
        day = _renamed(current.day, section, name, new_name.strip())
        return _keep(store, current, now, day, _("Rename {name}").format(name=label))


def add_entry(store: Store, seen: StoredDay, now: datetime.datetime, section: Listed) -> StoredDay:
    """Add a vehicle type or a crop, as a copy of the last."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        listed = getattr(current.day.settings, section)
        taken = {entry.name for entry in listed}
        names = (f"{listed[-1].label} {number}" for number in count(2))
        added = replace(listed[-1], name=next(name for name in names if name not in taken))
        day = with_fleet(current.day, _with_entries(current.day.settings, section, (*listed, added)), now)
        return _keep(store, current, now, day, _("Add {name}").format(name=added.label))


def remove_entry(
    store: Store, seen: StoredDay, now: datetime.datetime, section: Listed, name: str
) -> StoredDay:
    """Remove a vehicle type that has no listed trucks, or a crop that no farm grows."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        settings = current.day.settings
        gone = _entry(settings, section, name)
        if section == "vehicles" and name in current.day.problem.listed_trucks:
            raise InputError(_("Remove its trucks from the table first."))
        left = tuple(entry for entry in getattr(settings, section) if entry is not gone)
        day = with_fleet(current.day, _with_entries(settings, section, left), now)
        return _keep(store, current, now, day, _("Remove {name}").format(name=gone.label))


def add_truck(
    store: Store, seen: StoredDay, now: datetime.datetime, key: str, cells: TruckCells
) -> StoredDay:
    """Begin a row under a `new_truck_key`, or give it more cells. It counts once it has a type."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        rows = truck_rows(current.day)
        if all(row.key != key for row in rows):
            rows.append(TruckRow(key, BLANK))
        return _keep_cells(store, current, now, rows, key, cells)


def edit_truck(
    store: Store, seen: StoredDay, now: datetime.datetime, key: str, column: str, text: str
) -> StoredDay:
    """Set one cell of a truck's row. A faulty one is kept, and does not count until it is corrected."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        return _keep_cells(store, current, now, truck_rows(current.day), key, {column: text})


def remove_truck(store: Store, seen: StoredDay, now: datetime.datetime, key: str) -> StoredDay:
    """Remove a row with its pins. A truck that is out, or has been reported on, stays."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        rows = truck_rows(current.day)
        gone = _row(rows, key)
        day = _with_rows(current.day, [row for row in rows if row is not gone], now)
        return keep_step(store, current, day, _("Remove {name}").format(name=gone.name))


def take_trucks(
    store: Store, seen: StoredDay, now: datetime.datetime, given: Sequence[TruckCells]
) -> StoredDay:
    """Take a list in. A row that names a known truck updates it, and the others are added."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        rows = {row.key: row for row in truck_rows(current.day)}
        standing = read_day(store, CENTRE).day.settings.trucks
        keys = named_again({key: row.cells for key, row in rows.items()}, given)
        for key, cells in zip(keys, given, strict=True):
            if key:
                said = {name: text for name, text in cells.items() if text or name not in ("plate", "type")}
                rows[key] = rows[key]._replace(cells=rows[key].cells | said)
            else:
                new_key = _key_for(cells, standing, taken=list(rows))
                rows[new_key] = TruckRow(new_key, BLANK | cells)
        day = _with_rows(current.day, list(rows.values()), now)
        return keep_step(store, current, day, _("Take in a list of trucks"))


def load_settings(store: Store, seen: StoredDay, now: datetime.datetime, loaded: Settings) -> StoredDay:
    """Use a file's settings. Where it lists no trucks, the present ones stay, with their types."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=_settings)
        present, standing = current.day.settings, read_day(store, CENTRE).day.settings
        if loaded.trucks:
            own_keys = {truck.key for truck in present.trucks}
            known = (*present.trucks, *(truck for truck in standing.trucks if truck.key not in own_keys))
            loaded = with_keys_of(known, loaded)
        else:
            loaded = _with_trucks_of(present, loaded)
        return _keep(store, current, now, with_fleet(current.day, loaded, now), _("Load a settings file"))


def reset_settings(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """Go back to the paper's values. Trucks and their types stay, as do the farms' crops and the roads."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=_settings)
        present = current.day.settings
        grown = {farm.crop for farm in current.day.table.farms} - {crop.name for crop in Settings.crops}
        crops = (*Settings.crops, *(crop for crop in present.crops if crop.name in grown))
        usual = _with_trucks_of(present, Settings(travel=present.travel, crops=crops))
        day = with_fleet(current.day, usual, now)
        return _keep(store, current, now, day, _("Reset to the paper's values"))


def take_over(
    store: Store, seen: StoredDay, now: datetime.datetime, source: Settings, chosen: Sequence[Difference]
) -> StoredDay:
    """Make a day as the standing fleet is, or the centre as a day is, in the chosen differences only.

    `source` is the other side's settings as the user saw them.
    """
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        to_standing = current.key == CENTRE
        day = with_fleet(current.day, taken_over(current.day.settings, source, chosen, to_standing), now)
        for difference in chosen:
            if difference.key == "name":
                old, new = difference.target(to_standing).name, difference.source(to_standing).name
                day = _renamed(
                    day, difference.section, _entry(day.settings, difference.section, old).name, new
                )
        title = _("Keep for the days to come") if to_standing else _("Take from the standing fleet")
        return _keep(store, current, now, day, title)


def left_broken(store: Store, date: datetime.date, keys: Sequence[str]) -> dict[str, datetime.date]:
    """Those of the trucks that ended their last day on duty before `date` broken down, with that day."""
    waiting = list(keys)
    broken_on: dict[str, datetime.date] = {}
    for listed in store.dated_days():
        if not (waiting and listed.farms and date - _LONGEST_REPAIR <= listed.date < date):
            continue
        day = read_day(store, listed.date).day
        broken = {day.problem.vehicle(*vehicle).key for vehicle in day.status.broken}
        broken_on |= {key: listed.date for key in waiting if key in broken}
        off_duty = {truck.key for truck in day.settings.trucks if not truck.on_duty}
        waiting = [key for key in waiting if key in off_duty - broken]
    return broken_on


def _settings(day: Day) -> object:
    return day.settings


def _entry(settings: Settings, section: str, name: str) -> Any:
    for entry in getattr(settings, section):
        if entry.name == name:
            return entry
    raise _gone(type_label(name) if section == "vehicles" else crop_label(name))


def _with_entries(settings: Settings, section: str, entries: Any) -> Settings:
    return replace(settings, **{section: entries})


def _row(rows: Sequence[TruckRow], key: str) -> TruckRow:
    for row in rows:
        if row.key == key:
            return row
    message = _("That truck has just been removed, perhaps in another tab, so your last change was not made.")
    raise InputError(message)


def _gone(name: str) -> InputError:
    message = _("“{name}” has just been renamed or removed, so your last change was not made.")
    return InputError(Fault(message.format(name=name), _("Look at it as it now is, and try again.")))


def _renamed(day: Day, section: str, name: str, new_name: str) -> Day:
    if not new_name:
        raise InputError(Fault(_("The name cannot be empty.")))
    if new_name == name:
        return day
    return (with_type_renamed if section == "vehicles" else with_crop_renamed)(day, name, new_name)


def _key_for(cells: TruckCells, standing: Sequence[Truck], taken: Sequence[str]) -> str:
    """A truck that is pasted into several days has one key: the standing fleet's, or else its plate's."""
    (key,) = named_again({truck.key: truck_cells(truck) for truck in standing}, [cells])
    if not key and bare_name(cells.get("plate", "")):
        key = Settings(trucks=(Truck(Settings.vehicles[0].name, cells["plate"]),)).trucks[0].key
        taken = [*taken, *(truck.key for truck in standing)]
    return key if key and key not in taken else new_truck_key()


def _with_trucks_of(present: Settings, settings: Settings) -> Settings:
    lacking = {truck.type for truck in present.trucks} - {vehicle.name for vehicle in settings.vehicles}
    vehicles = (*settings.vehicles, *(vehicle for vehicle in present.vehicles if vehicle.name in lacking))
    return replace(settings, vehicles=vehicles, trucks=present.trucks)


def _with_rows(day: Day, rows: Sequence[TruckRow], now: datetime.datetime) -> Day:
    if len(rows) > max(TRUCK_LIMIT, len(day.settings.trucks) + len(day.unfinished_trucks)):
        raise InputError(_("A list holds at most {limit} trucks.").format(limit=TRUCK_LIMIT))
    settings, waiting = settled(rows, day.settings)
    changed = with_fleet(day, settings, now)
    return changed if waiting == day.unfinished_trucks else replace(changed, unfinished_trucks=waiting)


def _keep_cells(
    store: Store,
    current: StoredDay,
    now: datetime.datetime,
    rows: list[TruckRow],
    key: str,
    cells: TruckCells,
) -> StoredDay:
    row = _row(rows, key)
    edited = row._replace(cells=row.cells | cells)
    day = _with_rows(current.day, [edited if other is row else other for other in rows], now)
    labels = _(", ").join(_(SPECS["trucks"][column].label) for column in cells)
    return keep_step(store, current, day, " · ".join(filter(None, (edited.name, labels))))


def _keep(store: Store, current: StoredDay, now: datetime.datetime, day: Day, title: str) -> StoredDay:
    """`keep_step`, with the waiting rows that the change has made sound, such as by a new vehicle type."""
    if not (day.settings.vehicles and day.settings.crops):
        raise InputError(_("At least one vehicle type and one crop must stay."))
    if day is not current.day and day.unfinished_trucks:
        day = _with_rows(day, truck_rows(day), now)
    return keep_step(store, current, day, title)
