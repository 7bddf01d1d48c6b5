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
from gpsched.i18n import _, get_language
from gpsched.model import SERVICE_LABELS, VisitId, clock
from gpsched.season.trucks import LedgerTruck
from gpsched.service import ledger
from gpsched.weights import get_weight_unit, in_unit, weight_label

TABLE_PX = 400
Cells = dict[str, Any]


@dataclass
class _Editor:
    """An editor drops what is being typed if its key changes, so it stays while only it changes the rows."""

    key: str = ""
    # The language and the unit.
    basis: tuple[str, str] = ("", "")
    trucks: dict[str, LedgerTruck] = field(default_factory=dict)
    # The rows that it started from, that it now shows, and that the day had after its last edit.
    start: dict[VisitId, Cells] = field(default_factory=dict)
    on_screen: dict[VisitId, Cells] = field(default_factory=dict)
    kept: dict[VisitId, Cells] = field(default_factory=dict)


def shown_cells(row: ClosingRow) -> Cells:
    """In the order of the table's columns."""
    return {
        "done": row.done,
        "truck": row.truck.label,
        "farm": " · ".join(filter(None, (row.order.label, row.order.village))),
        "service": _(SERVICE_LABELS[row.visit.service]),
        "planned": _("Not in the plan") if row.promised_min is None else clock(row.promised_min),
        "kg": row.kg if isinstance(row.kg, str) else f"{round(in_unit(row.kg), 2):.10g}",
        "start": row.start,
        "end": row.end,
    }


def closing_editor(work: Workspace, rows: Sequence[ClosingRow]) -> None:
    editor, basis = work.view(_Editor), (get_language(), get_weight_unit())
    present = {row.visit: shown_cells(row) for row in rows}
    if (editor.basis, editor.kept) != (basis, present) or widget_value(editor.key) is None:
        editor.key, editor.basis = f"closing-{token_hex(4)}", basis
        editor.start = editor.on_screen = editor.kept = present
        trucks = LedgerTruck(), *(row.truck for row in rows), *day_trucks(work.day)
        editor.trucks = {truck.label: truck for truck in trucks}
    config = st.column_config
    st.data_editor(
        pd.DataFrame(editor.start.values()),
        key=editor.key,
        on_change=callback(lambda: _keep_edits(work, editor)),
        hide_index=True,
        height=min(TABLE_PX, 38 + 30 * len(editor.start)),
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


def _keep_edits(work: Workspace, editor: _Editor) -> None:
    """The editor reports all its edits each time. Only the new ones are sent, so another tab's stay."""
    edits = {int(position): cells for position, cells in widget_value(editor.key)["edited_rows"].items()}
    before, kept = editor.on_screen, dict(editor.kept)
    editor.on_screen = {
        visit: cells | edits.get(position, {}) for position, (visit, cells) in enumerate(editor.start.items())
    }
    changes = {}
    for visit, cells in editor.on_screen.items():
        changed = {name: cells[name] for name in CELLS if cells[name] != before[visit][name]}
        if "truck" in changed:
            changed["truck"] = editor.trucks.get(changed["truck"])
        if changed:
            changes[visit] = changed
    # If the edit is refused, the editor starts afresh from what the day has.
    editor.kept = {}
    stored = work.do(ledger.type_in_closing_table, changes)
    for row in closing_rows(stored.day):
        if row.visit in changes:
            cells = shown_cells(row)
            kept[row.visit] = kept[row.visit] | {name: cells[name] for name in changes[row.visit]}
    editor.kept = kept
