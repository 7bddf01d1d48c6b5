"""The farm table, edited in place. Each sound row counts at once; an unfinished one is kept until it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from gpsched.dashboard.editor_rows import EditorRows
from gpsched.dashboard.messages import callback, show_faults
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.workspace import Workspace, widget_value
from gpsched.day.order_rows import OrderRow, cells_of, rows_of
from gpsched.i18n import _, get_language
from gpsched.readers import ROLE_LABELS
from gpsched.readers.grid_rows import GridColumn, grid_columns
from gpsched.service import orders
from gpsched.service.orders import RowEdit, RowRemarks
from gpsched.weights import get_weight_unit

# Kept free for what is said of the rows, since the editor cannot shrink once it is drawn.
_REMARKS_PX = 60
_numbers = count()


class _Editor:
    """Streamlit's editor forgets what is being typed when any argument changes, so they are fixed here.

    It therefore does not show what changes elsewhere while somebody types. It is then `behind`.
    """

    def __init__(self, work: Workspace, height_px: int) -> None:
        columns = grid_columns(work.table, work.settings)
        # A closed day shows what was billed, and nothing that was left unfinished.
        day = replace(work.day, unfinished_rows=()) if work.closed else work.day
        rows = rows_of(day)
        blank = {column.key: column.default for column in columns}
        start = [{key: cells[key] for key in blank} for cells in cells_of(rows, work.table.geographic)]
        self.key, self.height_px = f"grid-{next(_numbers)}", height_px
        self.frame = pd.DataFrame(start)
        self.column_config = {column.key: _column_config(column) for column in columns}
        self.rows: EditorRows[OrderRow] = EditorRows(start, rows, blank)
        self.basis = _basis(work)
        self.behind = False
        self.unfinished = orders.unfinished_rows(day)
        self.notes: list[RowRemarks] = []


@dataclass
class _Grid:
    editor: _Editor | None = None


def unfinished_rows(work: Workspace) -> int:
    """How many rows of the grid hold edits that do not count yet."""
    return sum(bool(row.typed) for row in rows_of(work.day))


def farm_grid(work: Workspace, height_px: int) -> None:
    grid = work.view(_Grid)
    editor = grid.editor
    if editor is None or editor.basis != _basis(work) or widget_value(editor.key) is None:
        editor = grid.editor = _Editor(work, height_px - _REMARKS_PX)
    st.data_editor(
        editor.frame,
        key=editor.key,
        on_change=callback(lambda: _take_edits(work, editor, widget_value(editor.key))),
        num_rows="fixed" if work.closed else "dynamic",
        disabled=work.closed,
        hide_index=True,
        height=editor.height_px,
        row_height=30,
        column_config=editor.column_config,
        placeholder="",
    )
    if work.closed:
        label = _("This day is closed. Reopen it in the ledger to change it.")
        st.page_link(page_path("ledger"), label=label, icon=":material/lock:")
        return
    _unfinished(work, editor)
    _notes(grid, editor)
    st.caption(_("Double-click a cell to change it. Add a farm in the last row; tick a row to delete it."))


def _basis(work: Workspace) -> tuple[Any, ...]:
    """All that the editor is made from."""
    day = work.day
    return day.table, day.settings, day.unfinished_rows, work.closed, get_language(), get_weight_unit()


def _take_edits(work: Workspace, editor: _Editor, state: Mapping[str, Any]) -> None:
    changes = editor.rows.take_changes(state)
    if not changes:
        return
    seen = work.stored
    work.refresh()
    editor.behind |= editor.basis != _basis(work)
    # After a refusal the editor starts afresh, so that it shows nothing that was not kept.
    editor.basis = ()
    edits = [RowEdit(row.meaning, cells) for row, cells in changes]
    edited = work.act(orders.edit_rows, seen, work.now, edits)
    finished = {before.identity: after for before, after in edited.finished.items()}
    for row in editor.rows:
        if row.meaning:
            row.meaning = finished.get(row.meaning.identity, row.meaning)
    for (row, _cells), after in zip(changes, edited.rows, strict=True):
        row.meaning = after
    editor.basis = _basis(work)
    editor.unfinished, editor.notes = edited.unfinished, edited.notes
    editor.behind |= edited.reached_further


def _unfinished(work: Workspace, editor: _Editor) -> None:
    if not editor.unfinished:
        return
    with st.container(horizontal=True, wrap=False):
        with st.container():
            lead = _("These rows do not count yet. All other edits do.")
            show_faults(_lines(editor.unfinished), lead=lead)
        if not all(row.faults for row in editor.unfinished):
            take_in = callback(lambda: work.act(orders.edit_rows, work.stored, work.now, []))
            st.button(_("Take them in"), key="take-edits", on_click=take_in)
        discard = callback(lambda: work.do(orders.discard_unfinished))
        st.button(_("Discard these edits"), key="discard-edits", on_click=discard)


def _notes(grid: _Grid, editor: _Editor) -> None:
    if not (editor.notes or editor.behind):
        return
    with st.container(horizontal=True, wrap=False):
        with st.container():
            if editor.notes:
                show_faults(_lines(editor.notes), st.warning)
            else:
                st.info(_("Your edits are kept. The day has further changes, which are not shown here yet."))
        if editor.behind:
            st.button(
                _("Show the latest"), key="refresh-grid", on_click=lambda: setattr(grid, "editor", None)
            )


def _lines(remarks: Sequence[RowRemarks]) -> list[str]:
    """One for each row, in the grid's own words."""
    lines = []
    for row, faults in remarks:
        columns_by_text: dict[str, list[str]] = {}
        for fault in faults:
            named = [_(label) for role, label in ROLE_LABELS.items() if f"({role})" in fault.column]
            columns_by_text.setdefault(f"{fault.message} {fault.remedy}".strip(), []).extend(named)
        said = [
            _("{place}: {text}").format(place=_(", ").join(columns), text=text) if columns else text
            for text, columns in columns_by_text.items()
        ]
        lines.append(f"{row.label} · {' '.join(said) or _('Nothing is wrong with it any more.')}")
    return lines


def _column_config(column: GridColumn) -> Any:
    config = st.column_config
    match column.editor:
        case "tick":
            return config.CheckboxColumn(column.label, default=bool(column.default))
        case "choice":
            return config.SelectboxColumn(column.label, options=column.choices, default=column.default)
        case "choices":
            return config.MultiselectColumn(column.label, options=column.choices)
        case "number" | "weight":
            return config.TextColumn(column.label, alignment="right")
    return config.TextColumn(column.label, pinned=column.pinned)
