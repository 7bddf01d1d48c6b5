"""The farm table, edited in place. Each sound row counts at once; an unfinished one is kept until it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from gpsched.dashboard import depots
from gpsched.dashboard.messages import callback, show_faults, tell
from gpsched.dashboard.workspace import Workspace, widget_value
from gpsched.errors import Fault, InputError
from gpsched.i18n import _, get_language
from gpsched.model import Settings
from gpsched.readers import ROLE_LABELS, Reading
from gpsched.readers.grid_rows import GridColumn, grid_columns, grid_rows, read_grid_rows, with_units
from gpsched.weights import get_weight_unit

Cells = dict[str, Any]
# The day's part for rows that do not count yet: each has its `cells`, and the id that it `replaces`, if any.
_UNFINISHED = "unfinished_rows"
_numbers = count()


@dataclass
class _Grid:
    """The editor loses edits if it is given its own output, so it keeps the rows that it started from."""

    # What the grid last agreed with.
    basis: tuple[Any, ...]
    start: list[Cells]
    # By a row's position in `start`, or after it for an added one: its cells when they were last sound.
    sound: dict[int, Cells]
    columns: list[GridColumn]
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
    columns = {column.key: _config(column) for column in grid.columns}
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
    unfinished = [{"cells": with_units(rows[n]), "replaces": ids.get(n)} for n in held]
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
    start = grid_rows(work.table)
    grid = _Grid(_basis(work), start, dict(enumerate(start)), grid_columns(work.table, work.settings))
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
            return read_grid_rows(list(counted.values()), settings), held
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


def _config(column: GridColumn) -> Any:
    config = st.column_config
    match column.editor:
        case "tick":
            return config.CheckboxColumn(column.label, default=False)
        case "choice":
            return config.SelectboxColumn(column.label, options=column.choices, default=column.default)
        case "choices":
            return config.MultiselectColumn(column.label, options=column.choices)
        case "number" | "weight":
            return config.TextColumn(column.label, alignment="right")
    return config.TextColumn(column.label, pinned=column.pinned)
