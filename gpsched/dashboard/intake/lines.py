"""A list on the page: each line beside what was understood, and the questions about it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from gpsched.dashboard.intake.corrections import correct_file
from gpsched.dashboard.intake.state import change_upload
from gpsched.dashboard.messages import callback, guarded
from gpsched.dashboard.season.centre import farm_book
from gpsched.dashboard.season.farmer_form import add_farmer, new_farmer
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault
from gpsched.figures import ALERT, MUTED, markdown_text, span
from gpsched.i18n import _, join_sentences
from gpsched.model import SERVICE_LABELS, SERVICES
from gpsched.model.book import BookFarm, name_key
from gpsched.readers.tables.lines import Edits, Line
from gpsched.service.intake import Review
from gpsched.weights import in_unit, weight_label

_QUESTIONS_AT_ONCE = 4
_ROW_PX = 30


def lines_table(review: Review, most_px: int) -> None:
    """Lines that are no orders are grey, and those that need an answer or a look are red."""
    wrong = {(f.file, f.sheet, f.row): f.message for f in (review.refusal.faults if review.refusal else ())}
    rows, colours = [], []
    for line in review.lines:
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
            f"color: {MUTED}" if line.skipped else f"color: {ALERT}" if fault or _doubts(review, line) else ""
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


def other_warnings(review: Review) -> list[Fault]:
    """Those that `lines_table` does not show."""
    shown = {text for line in review.lines for text in (line.skipped, *line.remarks)}
    warnings = review.reading.warnings if review.reading else ()
    return [warning for warning in warnings if warning.message not in shown]


def questions(work: Workspace, review: Review) -> None:
    """One row of buttons for each line whose farmer is in doubt."""
    asked = [line for line in review.lines if line.doubt]
    for line in asked[:_QUESTIONS_AT_ONCE]:
        assert line.doubt
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**{markdown_text(line.text)}** &emsp; :red[{markdown_text(line.doubt.message)}]")
            _answers(work, review, line, line.likely)
    if more := len(asked[_QUESTIONS_AT_ONCE:]):
        st.caption(_("Questions after these: {count}").format(count=more))


def _doubts(review: Review, line: Line) -> list[str]:
    """Those of an order's remarks that are warnings, and no mere assumptions."""
    warned = {warning.message for warning in (review.reading.warnings if review.reading else ())}
    return [] if line.skipped else [remark for remark in line.remarks if remark in warned]


def doubtful_lines(work: Workspace, review: Review) -> None:
    """Orders that are planned although something in them needs a look, as another day's date."""
    doubted = [
        (line, doubts) for line in review.lines if not line.likely and (doubts := _doubts(review, line))
    ]
    for line, doubts in doubted[:_QUESTIONS_AT_ONCE]:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(f"**{markdown_text(line.text)}** &emsp; {markdown_text(join_sentences(doubts))}")
            leave_out = callback(partial(_leave_out, work, review, line))
            st.button(_("Leave this line out"), key=f"drop-{_key(review, line)}", on_click=leave_out)
    if more := len(doubted[_QUESTIONS_AT_ONCE:]):
        st.caption(_("{count} more").format(count=more))


def earlier_answers(work: Workspace, review: Review) -> None:
    """A remembered answer may be wrong for today, so the other likely farmers stay one click away."""
    for line in [line for line in review.lines if line.farm and line.remarks][: 10 * _QUESTIONS_AT_ONCE]:
        if line.farm and (others := [farm for farm in line.likely if farm.id != line.farm.id]):
            with st.container(horizontal=True, vertical_alignment="center"):
                text = _("“{name}” is taken as {farm}. If that is wrong, choose:")
                st.markdown(
                    markdown_text(text.format(name=line.who.wording, farm=line.farm.label)), width="content"
                )
                for farm in others[:2]:
                    _farmer_button(work, review, line, farm)


def _answers(work: Workspace, review: Review, line: Line, likely: Sequence[BookFarm]) -> None:
    key = _key(review, line)
    with st.container(horizontal=True):
        for farm in likely:
            _farmer_button(work, review, line, farm)
        if st.button(_("A new farmer"), key=f"new-{key}", icon=":material/person_add:"):
            dialog = st.dialog(_("A new farmer"), width="large")
            dialog(guarded(new_farmer))(work, line.who, partial(_answer, work, review, line))
        _village_centre_button(work, review, line)
        if st.button(_("Find in the book"), key=f"find-{key}", icon=":material/search:"):
            st.dialog(_("Who is meant?"))(guarded(_find))(work, review, line)
        leave_out = callback(lambda: _leave_out(work, review, line))
        st.button(_("Leave this line out"), key=f"leave-{key}", type="tertiary", on_click=leave_out)


def _village_centre_button(work: Workspace, review: Review, line: Line) -> None:
    """One click for a newcomer from a known village, whose exact place can follow later."""
    book, who = farm_book(work), line.who
    if who.name and name_key(who.name) not in book.by_name and (middle := book.village_centre(who.village)):
        lon, lat, datum = middle
        farm = BookFarm("", who.name, lon, lat, who.village, who.phone, datum, approximate=True)
        st.button(
            _("Add at the village's centre"),
            key=f"centre-{_key(review, line)}",
            icon=":material/add_location:",
            on_click=callback(lambda: _answer(work, review, line, add_farmer(work, farm))),
        )


def _farmer_button(work: Workspace, review: Review, line: Line, farm: BookFarm) -> None:
    answer = callback(lambda: _answer(work, review, line, farm))
    st.button(markdown_text(farm.label), key=f"is-{farm.id}-{_key(review, line)}", on_click=answer)


def _key(review: Review, line: Line) -> str:
    """It names the line, so that a second click cannot answer the next question."""
    return f"{review.upload.id}-{hash((line.file, line.key, line.text))}"


def _find(work: Workspace, review: Review, line: Line) -> None:
    book = farm_book(work)
    labels = {farm.id: farm.label for farm in book.farms}
    hint = _("Type a name, a village or a phone")
    chosen = st.selectbox(markdown_text(line.text), labels, None, labels.__getitem__, placeholder=hint)
    if st.button(_("This is the farmer"), type="primary", disabled=chosen is None) and chosen:
        _answer(work, review, line, book.by_id[chosen])
        st.rerun()


def _answer(work: Workspace, review: Review, line: Line, farm: BookFarm) -> None:
    def answered(edits: Edits) -> Edits:
        return replace(edits, farmers={**edits.farmers, line.key: farm.id})

    change_upload(work, review, lambda upload: upload.edited(line.file, answered))


def _leave_out(work: Workspace, review: Review, line: Line) -> None:
    row = line.key[:2]
    if others := [
        other.text
        for other in review.lines
        if (other.file, other.key[:2]) == (line.file, row) and other is not line
    ]:
        correct_file(work, review, line.file, {(*row, 0): " ".join(others)}, {})
    else:
        correct_file(work, review, line.file, {}, {row: True})
