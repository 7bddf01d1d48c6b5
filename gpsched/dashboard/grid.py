"""The farm table, edited in place. Each sound row counts at once; an unfinished one is kept until it is."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from gpsched.dashboard import depots
from gpsched.dashboard.messages import callback, show_faults, tell
from gpsched.dashboard.workspace import Workspace, widget_value
from gpsched.errors import Fault, InputError
from gpsched.i18n import LANGUAGES, N_, _, get_language, language
from gpsched.model import FarmTable, Settings
from gpsched.readers import ROLE_LABELS, Reading, clean_rows, read_rows
from gpsched.readers.cells import BadCell, weight
from gpsched.readers.clean import IDENTITY_KEY
from gpsched.readers.headers import AMOUNTS
from gpsched.weights import get_weight_unit, in_unit, unit_name, weight_label

Cells = dict[str, Any]
# The day's part for rows that do not count yet: each has its `cells`, and the id that it `replaces`, if any.
_UNFINISHED = "unfinished_rows"
_OUR_NOTES = N_("Village"), N_("Phone"), N_("Remarks"), N_("About the farm"), N_("About the place")
_FIRST = "id", "name", *AMOUNTS, "window_start", "window_end", "must_serve"
_numbers = count()


@dataclass
class _Grid:
    """The editor loses edits if it is given its own output, so it keeps the rows that it started from."""

    # What the grid last agreed with.
    basis: tuple[Any, ...]
    start: list[Cells]
    # By a row's position in `start`, or after it for an added one: its cells when they were last sound.
    sound: dict[int, Cells]
    key: str = field(default_factory=lambda: f"grid-{next(_numbers)}")
    faults: Sequence[str] = ()
    warnings: Sequence[Fault] = ()


def unfinished_rows(work: Workspace) -> int:
    """How many rows of the grid hold edits that do not count yet."""
    return len(work.part(_UNFINISHED, default=()))


def farm_grid(work: Workspace, height: int) -> None:
    grid: _Grid | None = work.memory.get("grid")
    if grid is None or grid.basis != _basis(work) or widget_value(grid.key) is None:
        grid = work.memory["grid"] = _new_grid(work)
    columns = _columns(work, grid.start[0])
    # The editor forgets its edits when any of these arguments changes, its height too. See `_basis`.
    st.data_editor(
        pd.DataFrame(grid.start),
        key=grid.key,
        on_change=callback(lambda: apply_edits(work, widget_value(grid.key))),
        num_rows="dynamic",
        hide_index=True,
        height=height,
        row_height=30,
        column_order=list(columns),
        column_config=columns,
        placeholder="",
    )
    if grid.faults:
        with st.container(horizontal=True, wrap=False):
            with st.container():
                show_faults(grid.faults, lead=_("These rows do not count yet. All other edits do."))
            discard = callback(lambda: work.keep_part(_UNFINISHED, None))
            st.button(_("Discard these edits"), key="discard-edits", on_click=discard)
    show_faults(grid.warnings, st.warning)


def apply_edits(work: Workspace, edits: Mapping[str, Any]) -> None:
    """`edits` is the editor's state: all that was changed, added and deleted since the grid started."""
    grid: _Grid = work.memory["grid"]
    rows = {n: cells | edits["edited_rows"].get(n, {}) for n, cells in enumerate(grid.start)}
    rows = {n: cells for n, cells in rows.items() if n not in edits["deleted_rows"]}
    blank = dict.fromkeys(grid.start[0])
    rows |= {n: blank | cells for n, cells in enumerate(edits["added_rows"], len(grid.start))}
    rows = {n: cells for n, cells in rows.items() if any(cells[key] for key in cells if key != "kind")}
    reading, held = _read(grid, rows, work.settings)
    if reading is None:
        # No one row is at fault, as when the only depot is deleted.
        del work.memory["grid"]
        tell(" ".join(fault.message for faults in held.values() for fault in faults))
        return
    counted = [n for n in rows if n not in held or n in grid.sound]
    ids = dict(zip(counted, (site.id for site in reading.table.sites), strict=False))
    unfinished = [{"cells": _with_unit(rows[n]), "replaces": ids.get(n)} for n in held]
    assumed = depots.assumed_depot(work)
    if reading.table != work.table:
        work.change(table=reading.table)
    if unfinished != work.part(_UNFINISHED, default=[]):
        work.keep_part(_UNFINISHED, unfinished or None)
    grid.sound = {n: grid.sound[n] if n in held else rows[n] for n in counted}
    grid.basis, grid.faults, grid.warnings = _basis(work), _said(work, rows, held), reading.warnings
    typed = next((depot for depot in work.table.depots if assumed and depot.id == assumed.id), None)
    if assumed and typed and (typed.x, typed.y) != (assumed.x, assumed.y):
        # It is no longer assumed. That renames it, and so the grid starts afresh.
        depots.move_depot(work, typed.id, (typed.x, typed.y))


def _basis(work: Workspace) -> tuple[Any, ...]:
    """All that the editor's rows and columns are made from."""
    return work.table, work.settings, work.part(_UNFINISHED), get_language(), get_weight_unit()


def _new_grid(work: Workspace) -> _Grid:
    start = _shown_rows(work.table, work.settings)
    grid = _Grid(_basis(work), start, dict(enumerate(start)))
    for row in work.part(_UNFINISHED, default=()):
        cells = {key: row["cells"].get(key) for key in start[0]}
        if row["replaces"] in work.table.index:
            start[work.table.index[row["replaces"]]] = cells
        else:
            start.append(cells)
    if unfinished_rows(work):
        rows = dict(enumerate(start))
        grid.faults = _said(work, rows, _read(grid, rows, work.settings)[1]) or [
            _("Edit a cell to take them in.")
        ]
    return grid


def _read(
    grid: _Grid, rows: dict[int, Cells], settings: Settings
) -> tuple[Reading | None, dict[int, list[Fault]]]:
    """The table with each faulty row as it last was, or without it if it is new, and those rows' faults."""
    held: dict[int, list[Fault]] = {}
    while True:
        counted = {
            n: grid.sound[n] if n in held else cells
            for n, cells in rows.items()
            if n not in held or n in grid.sound
        }
        try:
            return read_rows([_for_the_reader(cells) for cells in counted.values()], settings), held
        except InputError as error:
            changed = [n for n in counted if n not in held and rows[n] != grid.sound.get(n)]
            if not changed:
                return None, {0: list(error.faults)}
            by_row = [(list(counted)[fault.row - 1] if fault.row else -1, fault) for fault in error.faults]
            # An id that is used twice is laid at the later row, which may not be the one that was edited.
            renamed = [n for n in changed if rows[n]["id"] != grid.sound.get(n, {}).get("id")]
            blamed = [(n, fault) for n, fault in by_row if n in changed]
            for n, fault in blamed or [(n, error.faults[0]) for n in renamed or changed]:
                held.setdefault(n, []).append(fault)


def _shown_rows(table: FarmTable, settings: Settings) -> list[Cells]:
    crops = {crop.name: crop.label for crop in settings.crops}
    types = {vehicle.name: vehicle.label for vehicle in settings.vehicles}
    return [
        cells
        | {key: f"{in_unit(kg):.12g}" if (kg := getattr(site, key)) else "" for key in AMOUNTS}
        | {
            "kind": _("depot") if site.is_depot else _("farm"),
            "crop": crops.get(site.crop or "", ""),
            "must_serve": site.must_serve,
            "barred_types": [types.get(name, name) for name in site.barred_types],
            "fallback_cost": "" if site.fallback_cost is None else f"{site.fallback_cost:.12g}",
        }
        | {
            key: f"{cells[key]:.12g}"
            for key in ("lon", "lat", "x", "y")
            if isinstance(cells.get(key), float | int)
        }
        for site, cells in zip(table.sites, clean_rows(table, all_options=True), strict=True)
    ]


def _for_the_reader(cells: Cells) -> Cells:
    cells = cells | {
        "barred_types": ";".join(cells["barred_types"] or ()),
        "must_serve": "yes" * bool(cells["must_serve"]),
    }
    for key in AMOUNTS:
        # What is no weight goes on as it is, for the reader to refuse.
        with suppress(BadCell):
            cells[key] = weight((cells[key] or "").strip(), ".", get_weight_unit())[0]
    return cells


def _with_unit(cells: Cells) -> Cells:
    """The unit may be another by the time that the row is finished."""
    return cells | {
        key: f"{cells[key]} {unit_name()}" for key in AMOUNTS if (cells[key] or "")[-1:].isdecimal()
    }


def _said(work: Workspace, rows: dict[int, Cells], held: dict[int, list[Fault]]) -> list[str]:
    """One line for each row, in the grid's own words."""
    lines = []
    for n, faults in held.items():
        titles: dict[str, list[str]] = {}
        for fault in faults:
            named = [_(label) for role, label in ROLE_LABELS.items() if f"({role})" in fault.column]
            titles.setdefault(f"{fault.message} {fault.remedy}".strip(), []).extend(named)
        said = [
            _("{place}: {text}").format(place=_(", ").join(at), text=text) if at else text
            for text, at in titles.items()
        ]
        row = rows.get(n, {}).get("name") or rows.get(n, {}).get("id") or _("A new row")
        lines.append(f"{row} · {' '.join(said)}")
    return lines


def _columns(work: Workspace, keys: Mapping[str, Any]) -> dict[str, Any]:
    """In the order in which a dispatcher needs them."""
    config = st.column_config
    ours: dict[str, str] = {}
    for code in LANGUAGES:
        with language(code):
            ours |= {_(note): note for note in _OUR_NOTES}
    crops = ["", *(crop.label for crop in work.settings.crops)]
    types = [vehicle.label for vehicle in work.settings.vehicles]
    columns: dict[str, Any] = {
        "id": config.TextColumn(_("Id"), pinned=True),
        "name": config.TextColumn(_("Name"), pinned=True),
        # As text, so that 3000斤 and 1.5吨 can be typed.
        "grading_kg": config.TextColumn(weight_label(_("Grading")), alignment="right"),
        "precooling_kg": config.TextColumn(weight_label(_("Pre-cooling")), alignment="right"),
        "window_start": config.TextColumn(_("Window start")),
        "window_end": config.TextColumn(_("Window end")),
        "must_serve": config.CheckboxColumn(_("Must serve"), default=False),
        "lon": config.TextColumn(_("Longitude")),
        "lat": config.TextColumn(_("Latitude")),
        "x": config.TextColumn("x"),
        "y": config.TextColumn("y"),
        "barred_types": config.MultiselectColumn(_("Barred types"), options=types),
        "fallback_cost": config.TextColumn(_("Fallback cost"), alignment="right"),
        "crop": config.SelectboxColumn(_("Crop"), options=crops),
        "picked_at": config.TextColumn(_("Picked at")),
        "kind": config.SelectboxColumn(_("Kind"), options=[_("farm"), _("depot")], default=_("farm")),
    }
    notes = {
        key: config.TextColumn(_(ours[key]) if key in ours else key)
        for key in keys
        if key not in (*columns, IDENTITY_KEY)
    }
    order = [*_FIRST, *notes, *(key for key in columns if key in keys and key not in _FIRST)]
    return {key: (columns | notes)[key] for key in order}
