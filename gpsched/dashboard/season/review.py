"""A list on the page: each line beside what was understood, the questions about it, and its faulty cells."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from secrets import token_hex

import pandas as pd
import streamlit as st

from gpsched.dashboard.intake import FaultGrid, Upload, take
from gpsched.dashboard.messages import callback, guarded
from gpsched.dashboard.season.centre import farm_book
from gpsched.dashboard.season.farmer_form import add_farmer, new_farmer
from gpsched.dashboard.workspace import Workspace, widget_value
from gpsched.errors import Fault
from gpsched.figures import ALERT, MUTED, markdown_text, span
from gpsched.i18n import _, join_sentences
from gpsched.model import SERVICE_LABELS, SERVICES
from gpsched.model.book import BookFarm, name_key
from gpsched.readers import Choices, Source
from gpsched.readers.lists.lines import Line
from gpsched.readers.sheets import cell_text
from gpsched.storage import BookStore
from gpsched.weights import in_unit, weight_label

_QUESTIONS_AT_ONCE = 4
_ROW_PX = 30
# Streamlit cannot colour a cell that can be edited.
_MARK = "★"
_SOUND = "✓"


def lines_table(upload: Upload, most_px: int) -> None:
    """Lines that are no orders are grey, and those that need an answer or a look are red."""
    wrong = {(f.file, f.sheet, f.row): f.message for f in (upload.refusal.faults if upload.refusal else ())}
    rows, colours = [], []
    for line in upload.lines:
        site = None if line.skipped else line.site
        fault = wrong.get((line.file, line.key.sheet, line.key.row), "") if site else ""
        farmer = (
            " · ".join(filter(None, (line.farm.name, line.farm.village))) if line.farm else line.who.wording
        )
        rows.append(
            {
                _("Line"): str(line.key.row),
                _("As written"): line.text,
                _("Farm"): farmer if site else "",
                **{
                    weight_label(_(SERVICE_LABELS[s])): f"{in_unit(site.kg(s)):g}"
                    if site and site.kg(s) > 0
                    else ""
                    for s in SERVICES
                },
                _("Window"): span(site.window_start_min, site.window_end_min)
                if site and site.window_end_min > 0
                else "",
                _("Note"): line.skipped or fault or " ".join(line.remarks),
            }
        )
        colours.append(
            f"color: {MUTED}" if line.skipped else f"color: {ALERT}" if fault or _doubts(upload, line) else ""
        )
    frame = pd.DataFrame(rows)
    figures = st.column_config.TextColumn(alignment="right")
    st.dataframe(
        frame.style.apply(lambda _column: colours),
        hide_index=True,
        row_height=_ROW_PX,
        height=min(most_px, 38 + _ROW_PX * len(rows)),
        column_config=dict.fromkeys(frame.columns[3:5], figures) | {frame.columns[0]: {"width": 40}},
    )


def questions(work: Workspace, upload: Upload) -> None:
    """One row of buttons for each line whose farmer is in doubt."""
    asked = [line for line in upload.lines if line.doubt]
    for line in asked[:_QUESTIONS_AT_ONCE]:
        assert line.doubt
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**{markdown_text(line.text)}** &emsp; :red[{markdown_text(line.doubt.message)}]")
            _answers(work, upload, line, line.likely)
    if more := len(asked[_QUESTIONS_AT_ONCE:]):
        st.caption(_("Questions after these: {count}").format(count=more))


def _doubts(upload: Upload, line: Line) -> list[str]:
    """Those of an order's remarks that are warnings, and no mere assumptions."""
    warned = {warning.message for warning in upload.warnings}
    return [] if line.skipped else [remark for remark in line.remarks if remark in warned]


def doubtful_lines(work: Workspace, upload: Upload) -> None:
    """Orders that are planned although something in them needs a look, as another day's date."""
    doubted = [
        (line, doubts) for line in upload.lines if not line.likely and (doubts := _doubts(upload, line))
    ]
    for line, doubts in doubted[:_QUESTIONS_AT_ONCE]:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(f"**{markdown_text(line.text)}** &emsp; {markdown_text(join_sentences(doubts))}")
            leave_out = callback(partial(_leave_out, work, upload, line))
            st.button(_("Leave this line out"), key=f"drop-{_key(upload, line)}", on_click=leave_out)
    if more := len(doubted[_QUESTIONS_AT_ONCE:]):
        st.caption(_("{count} more").format(count=more))


def earlier_answers(work: Workspace, upload: Upload) -> None:
    """A remembered answer may be wrong for today, so the other likely farmers stay one click away."""
    for line in [line for line in upload.lines if line.farm and line.remarks][: 10 * _QUESTIONS_AT_ONCE]:
        if line.farm and (others := [farm for farm in line.likely if farm.id != line.farm.id]):
            with st.container(horizontal=True, vertical_alignment="center"):
                text = _("“{name}” is taken as {farm}. If that is wrong, choose:")
                st.markdown(
                    markdown_text(text.format(name=line.who.wording, farm=line.farm.label)), width="content"
                )
                for farm in others[:2]:
                    _farmer_button(work, upload, line, farm)


def _answers(work: Workspace, upload: Upload, line: Line, likely: Sequence[BookFarm]) -> None:
    key = _key(upload, line)
    with st.container(horizontal=True):
        for farm in likely:
            _farmer_button(work, upload, line, farm)
        if st.button(_("A new farmer"), key=f"new-{key}", icon=":material/person_add:"):
            dialog = st.dialog(_("A new farmer"), width="large")
            dialog(guarded(new_farmer))(work, line.who, partial(_answer, work, upload, line))
        _village_centre_button(work, upload, line)
        if st.button(_("Find in the book"), key=f"find-{key}", icon=":material/search:"):
            st.dialog(_("Who is meant?"))(guarded(_find))(work, upload, line)
        leave_out = callback(lambda: _leave_out(work, upload, line))
        st.button(_("Leave this line out"), key=f"leave-{key}", type="tertiary", on_click=leave_out)


def _village_centre_button(work: Workspace, upload: Upload, line: Line) -> None:
    """One click for a newcomer from a known village, whose exact place can follow later."""
    book, who = farm_book(work), line.who
    if who.name and name_key(who.name) not in book.by_name and (middle := book.village_centre(who.village)):
        lon, lat, datum = middle
        farm = BookFarm("", who.name, lon, lat, who.village, who.phone, datum, approximate=True)
        st.button(
            _("Add at the village's centre"),
            key=f"centre-{_key(upload, line)}",
            icon=":material/add_location:",
            on_click=callback(lambda: _answer(work, upload, line, add_farmer(work, farm))),
        )


def _farmer_button(work: Workspace, upload: Upload, line: Line, farm: BookFarm) -> None:
    answer = callback(lambda: _answer(work, upload, line, farm))
    st.button(markdown_text(farm.label), key=f"is-{farm.id}-{_key(upload, line)}", on_click=answer)


def _key(upload: Upload, line: Line) -> str:
    """It changes with every reading, so that a second click cannot answer the next question."""
    return f"{upload.number}-{upload.lines.index(line)}"


def _find(work: Workspace, upload: Upload, line: Line) -> None:
    book = farm_book(work)
    labels = {farm.id: farm.label for farm in book.farms}
    hint = _("Type a name, a village or a phone")
    chosen = st.selectbox(markdown_text(line.text), labels, None, labels.__getitem__, placeholder=hint)
    if st.button(_("This is the farmer"), type="primary", disabled=chosen is None) and chosen:
        _answer(work, upload, line, book.by_id[chosen])
        st.rerun()


def _answer(work: Workspace, upload: Upload, line: Line, farm: BookFarm) -> None:
    # A new farmer who was entered just as the list has them will be found without help.
    if line.likely or line.who.name != farm.name:
        BookStore(work.store).remember(line.who.wording, farm.id)
    take(
        work,
        upload.edited(line.file, lambda edits: replace(edits, farmers={**edits.farmers, line.key: farm.id})),
    )


def _leave_out(work: Workspace, upload: Upload, line: Line) -> None:
    row = line.key[:2]
    if others := [
        other.text
        for other in upload.lines
        if (other.file, other.key[:2]) == (line.file, row) and other is not line
    ]:
        _correct(work, upload, line.file, {(*row, 0): " ".join(others)}, {})
    else:
        _correct(work, upload, line.file, {}, {row: True})


def _correct(
    work: Workspace,
    upload: Upload,
    file: str,
    cells: dict[tuple[str, int, int], str],
    left_out: dict[tuple[str, int], bool],
) -> None:
    """An answer was about the line as it stood, so a changed line is looked up again."""
    rows = {cell[:2] for cell in cells}
    take(
        work,
        upload.edited(
            file,
            lambda edits: replace(
                edits,
                cells={**edits.cells, **cells},
                left_out=frozenset(row for row in {*edits.left_out, *left_out} if left_out.get(row, True)),
                farmers={key: farm for key, farm in edits.farmers.items() if key[:2] not in rows},
            ),
        ),
    )


def faulty_rows(work: Workspace, upload: Upload, faults: Sequence[Fault]) -> None:
    """The rows with faults in a grid, those cells marked. Each correction reads the file again.

    An editor drops what is being typed if its key, its number of rows or its place on the page changes. So
    a corrected row stays in its grid, and rows whose faults show only later get another grid below.
    """
    for source in upload.sources:
        by_row: dict[int, list[Fault]] = {}
        for fault in faults:
            if (fault.file, fault.sheet) == (source.file, source.sheet) and fault.row in source.rows:
                by_row.setdefault(fault.row or 0, []).append(fault)
        grids = upload.fault_grids.setdefault((source.file, source.sheet), [])
        unseen = [row for row in by_row if not any(row in grid.rows for grid in grids)]
        if unseen:
            grids.append(FaultGrid(f"faults-{token_hex(4)}", {row: source.rows[row] for row in unseen}))
        with st.container():
            if grids:
                text = _("Double-click a cell marked {mark} and correct it here. Your file is not changed.")
                st.caption(text.format(mark=_MARK))
            for grid in grids:
                _fault_grid(work, upload, source, grid, by_row)


def _fault_grid(
    work: Workspace, upload: Upload, source: Source, grid: FaultGrid, by_row: dict[int, list[Fault]]
) -> None:
    # Chat has no columns: its line is one cell.
    titles = {str(column.index): column.header or column.letter for column in source.columns} or {
        "0": _("As written")
    }
    labels = {str(column.index): column.label for column in source.columns}
    edits = upload.choices.get(source.file, Choices()).edits
    rows = []
    for row, first_read in grid.rows.items():
        faults = by_row.get(row, [])
        cells = {}
        for index in titles:
            text = cell_text(first_read[int(index)]) if int(index) < len(first_read) else ""
            text = edits.cells.get((source.sheet, row, int(index)), text)
            is_faulty = any(not labels or labels[index] in fault.column for fault in faults)
            cells[index] = _MARK + text if is_faulty else text
        wrong = " ".join(dict.fromkeys(fault.message for fault in faults))
        is_left_out = (source.sheet, row) in edits.left_out
        rows.append({"row": str(row), **cells, "leave": is_left_out, "wrong": wrong or _SOUND})

    def correct() -> None:
        cells, left_out = {}, {}
        for position, changed in widget_value(grid.key)["edited_rows"].items():
            row = list(grid.rows)[int(position)]
            if "leave" in changed:
                left_out[source.sheet, row] = changed["leave"]
            for index in changed.keys() & titles.keys():
                cells[source.sheet, row, int(index)] = (changed[index] or "").replace(_MARK, "").strip()
        # The editor reports all its edits each time.
        cells = {cell: text for cell, text in cells.items() if edits.cells.get(cell) != text}
        _correct(work, upload, source.file, cells, left_out)

    config = st.column_config
    st.data_editor(
        pd.DataFrame(rows).style.map(
            lambda wrong: f"color: {MUTED if wrong == _SOUND else ALERT}", subset=["wrong"]
        ),
        key=grid.key,
        on_change=callback(correct),
        hide_index=True,
        row_height=_ROW_PX,
        height=min(280, 38 + _ROW_PX * len(rows)),
        disabled=["row", "wrong"],
        column_config={
            "row": config.TextColumn(_("Line"), width=40),
            **{index: config.TextColumn(title) for index, title in titles.items()},
            "leave": config.CheckboxColumn(_("Leave out")),
            "wrong": config.TextColumn(_("What is wrong")),
        },
    )
