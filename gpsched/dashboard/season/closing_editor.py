"""The closing table as an editor, in which quick typing loses nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from secrets import token_hex
from typing import Any

import pandas as pd
import streamlit as st

from gpsched.dashboard.messages import callback
from gpsched.dashboard.workspace import Workspace, widget_value
from gpsched.day.closing_table import CELLS, ClosingRow, closing_rows, day_trucks
from gpsched.errors import InputError
from gpsched.i18n import _, get_language
from gpsched.model import SERVICE_LABELS, VisitId, clock
from gpsched.season.trucks import LedgerTruck
from gpsched.service import ledger
from gpsched.weights import get_weight_unit, in_unit, weight_label

TABLE_PX = 400
Cells = dict[str, Any]


@dataclass
class _Editor:
    """An editor drops what is being typed if its key changes, so its rows are changed in place."""

    key: str = ""
    # The language, the unit and the visits.
    basis: tuple[Any, ...] = ()
    trucks: dict[str, LedgerTruck] = field(default_factory=dict)
    # The rows that it was last given, and what it shows of them with its edits on top.
    given: dict[VisitId, Cells] = field(default_factory=dict)
    on_screen: dict[VisitId, Cells] = field(default_factory=dict)
    # What the day had in each edited cell after the edit.
    kept: dict[tuple[VisitId, str], Any] = field(default_factory=dict)


def shown_cells(row: ClosingRow) -> Cells:
    """In the order of the table's columns."""
    return {
        "done": row.done,
        "truck": row.truck.label,
        "farm": row.farm_label,
        "service": _(SERVICE_LABELS[row.visit.service]),
        "planned": _("Not in the plan") if row.promised_min is None else clock(row.promised_min),
        "kg": row.kg if isinstance(row.kg, str) else f"{round(in_unit(row.kg), 2):.10g}",
        "start": row.start,
        "end": row.end,
    }


def closing_editor(work: Workspace, rows: Sequence[ClosingRow]) -> None:
    editor = work.view(_Editor)
    present = {row.visit: shown_cells(row) for row in rows}
    _bring_up_to_date(editor, present)
    trucks = LedgerTruck(), *(row.truck for row in rows), *day_trucks(work.day)
    editor.trucks |= {truck.label: truck for truck in trucks}
    config = st.column_config
    st.data_editor(
        pd.DataFrame(editor.given.values()),
        key=editor.key,
        on_change=callback(lambda: _keep_edits(work, editor)),
        hide_index=True,
        height=min(TABLE_PX, 38 + 30 * len(rows)),
        row_height=30,
        placeholder="",
        disabled=[name for name in next(iter(present.values())) if name not in CELLS],
        column_config={
            "done": config.CheckboxColumn(_("Done"), width=60),
            "truck": config.SelectboxColumn(_("Vehicle"), options=sorted(editor.trucks)),
            "farm": _("Farm"),
            "service": _("Service"),
            "planned": _("Planned time"),
            "kg": config.TextColumn(weight_label(_("Real weight")), alignment="right"),
            "start": config.TextColumn(_("Really started")),
            "end": config.TextColumn(_("Really ended")),
        },
    )


def _bring_up_to_date(editor: _Editor, present: dict[VisitId, Cells]) -> None:
    """Only a cell that was edited here and has changed elsewhere needs a new editor, to drop that edit."""
    basis = get_language(), get_weight_unit(), *present
    is_sound = editor.basis == basis and widget_value(editor.key) is not None
    if not is_sound or any(present[visit][name] != kept for (visit, name), kept in editor.kept.items()):
        editor.key, editor.basis = f"closing-{token_hex(4)}", basis
        editor.trucks, editor.given, editor.on_screen, editor.kept = {}, {}, {}, {}
    for visit, cells in present.items():
        unedited = {name: value for name, value in cells.items() if (visit, name) not in editor.kept}
        editor.given.setdefault(visit, {}).update(unedited)
        editor.on_screen.setdefault(visit, {}).update(unedited)


def _keep_edits(work: Workspace, editor: _Editor) -> None:
    """The editor reports all its edits each time. Only the new ones are sent, so another tab's stay."""
    edits = {int(position): cells for position, cells in widget_value(editor.key)["edited_rows"].items()}
    changes = {}
    for position, (visit, given) in enumerate(editor.given.items()):
        before, cells = editor.on_screen[visit], given | edits.get(position, {})
        editor.on_screen[visit] = cells
        changed = {name: cells[name] for name in CELLS if cells[name] != before[name]}
        if "truck" in changed:
            changed["truck"] = editor.trucks.get(changed["truck"])
        if changed:
            changes[visit] = changed
    try:
        stored = work.do(ledger.type_in_closing_table, changes)
    except InputError:
        # A refused edit must not stay on the screen as if it counted.
        editor.basis = ()
        raise
    for row in closing_rows(stored.day):
        for name in changes.get(row.visit, ()):
            editor.kept[row.visit, name] = shown_cells(row)[name]
