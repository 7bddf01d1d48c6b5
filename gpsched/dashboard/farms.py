"""Bringing a farm table or a list in, and saying what was made of it."""

from dataclasses import replace
from typing import Any

import streamlit as st

from gpsched.dashboard import assumed, dates, depots, grid, intake, planning, widgets
from gpsched.dashboard.columns import column_picker
from gpsched.dashboard.intake import Upload, last_upload, take
from gpsched.dashboard.messages import callback, guarded, show_faults
from gpsched.dashboard.season import book, breakdowns, centre, orders, review
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.visitor import today
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault
from gpsched.exports import template_workbook
from gpsched.figures import date_text, file_name, markdown_text
from gpsched.i18n import _
from gpsched.model import SERVICES
from gpsched.readers import TABLE_LIMIT_MB, Reading, grouped
from gpsched.readers.report import are_plain
from gpsched.readers.sheets import shortened
from gpsched.samples import SAMPLES
from gpsched.service.steps import sample_day
from gpsched.weights import weight

_PANEL_PX = 440
# Saves the click into the box before pasting. The box may be drawn after the script has started.
_FOCUS = """<script>(function focus(tries) {
    const box = document.querySelector(".st-key-pasted-text textarea");
    box ? box.focus() : tries && setTimeout(focus, 100, tries - 1);
})(200)</script>"""


def farms_page(work: Workspace) -> None:
    _ways_in(work)
    upload = last_upload(work)
    if upload and upload.refusal:
        _refusal(work, upload)
        return
    with st.container(key="notices-upload", gap="xsmall"):
        orders.carry_over_offer(work)
        breakdowns.still_broken_offer(work)
        if upload:
            _where_it_went(work)
            assumed.notice(work, on_farms_page=True)
            show_faults(upload.adjustments if upload.lines else upload.warnings, st.warning)
            # Another answer reads the list again, which would drop what was edited since.
            if upload.table is work.table:
                review.earlier_answers(work, upload)
                review.doubtful_lines(work, upload)
        book.moved_questions(work)
    if work.date and len(work.table.sites) == len(work.table.depots) and not grid.unfinished_rows(work):
        st.markdown(
            "#### " + _("The list for {date}").format(date=dates.date_label(work.date)), anchors=False
        )
        _paste(work)
        return
    _summary(work)
    if upload and upload.lines:
        lines, table = st.tabs(
            [_("What was understood"), _("Table and map")], key="list-view", on_change="rerun"
        )
        with lines if lines.open else table:
            _understood(upload) if lines.open else _table_and_map(work)
    else:
        _table_and_map(work)
    if upload and upload.reading:
        _how_it_was_read(work, upload)


def _upload(name: str) -> Upload | None:
    files = uploaded(
        _("Farm table"), name, TABLE_LIMIT_MB, accept_multiple_files=True, label_visibility="collapsed"
    )
    return Upload(files) if files else None


def upload_button(work: Workspace) -> None:
    """On the Plan page, so that a sound table needs no visit to the Farms page."""
    with st.container(key="own-table", width="content"):
        upload = _upload("plan")
    if upload and take(work, upload) and not upload.lines:
        st.rerun()
    elif upload:
        st.switch_page(page_path("farms"))


def template_button(**options: Any) -> None:
    name = _("farm-template") + ".xlsx"
    widgets.download(_("Template"), template_workbook, name, key="template", **options)


def reading_warnings(work: Workspace) -> None:
    """On the Plan page: what is assumed or suspicious in the table, and edits that the plan does not have."""
    assumed.notice(work)
    upload = last_upload(work)
    if upload and upload.warnings and not upload.noted:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            with st.container():
                show_faults(upload.warnings, st.warning)
            st.button(_("Got it"), key="noted", on_click=lambda: setattr(upload, "noted", True))
    if count := grid.unfinished_rows(work):
        label = _("Unfinished rows in the farm table, which this plan ignores: {count}").format(count=count)
        st.page_link(page_path("farms"), label=f":red[{label}]", icon=":material/error:")


def reading_link(work: Workspace) -> None:
    assumed.depot_reminder(work)
    upload = last_upload(work)
    if upload and upload.reading and (notes := _notes(upload.reading)):
        label = _("Assumed or skipped in your table: {count}").format(count=len(notes))
        with st.popover(label, type="tertiary", icon=":material/info:"):
            show_faults(notes, st.markdown)
            st.page_link(page_path("farms"), label=_("See the table"), icon=":material/arrow_forward:")
    if not work.is_sample and (count := len(centre.moved_farms(work))):
        label = _("Places that differ from the farm book: {count}").format(count=count)
        st.page_link(page_path("farms"), label=f":orange[{label}]", icon=":material/wrong_location:")


def _notes(reading: Reading) -> list[Fault]:
    """What the reading says of the table's own rows and columns."""
    of_rows = [fault for fault in reading.assumptions if fault.file]
    return [*of_rows, *reading.corrections, *reading.skipped]


def _go_on(work: Workspace, upload: Upload) -> None:
    """A plain table is planned at once, unless this page has something to ask or to show first."""
    is_settled = upload.reading and not upload.lines and not _follows_a_table(work)
    if is_settled and are_plain(upload.sources):
        st.switch_page(page_path("plan"))
    st.rerun()


def _follows_a_table(work: Workspace) -> bool:
    earlier = work.previous
    return bool(earlier and earlier.date and work.date and earlier.day.inputs.problem.table.farms)


def _ways_in(work: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        upload = _upload("farms")
        if work.table.farms and st.button(_("Paste a list"), key="paste", icon=":material/content_paste:"):
            st.dialog(_("Paste a list"), width="large")(guarded(_paste))(work)
        if (
            work.date
            and work.table.geographic
            and st.button(_("Add an order"), key="add-order", icon=":material/add:")
        ):
            st.dialog(_("Add an order"))(guarded(orders.add_order))(work)
        template_button()
        with st.popover(_("Samples")):
            for sample in SAMPLES:
                if st.button(_(sample.title), key=f"sample-{sample.name}", type="tertiary"):
                    work.open_copy(sample_day(sample))
                    st.switch_page(page_path("plan"))
            st.caption(_("A sample brings its own fleet and costs. Yours stay as they are."))
        undo_button(work)
    if upload:
        take(work, upload)
        _go_on(work, upload)


def _paste(work: Workspace) -> None:
    example = _("1. 王建军 3000斤 上午\n2. 南坡村张建军 分级2400斤 预冷1200斤 下午2点到4点")
    with st.form("pasted", border=False, clear_on_submit=False):
        label = _("Paste the messages from WeChat, or rows with their headers from Excel or WPS.")
        text = st.text_area(label, key="pasted-text", height=300, placeholder=example)
        if st.form_submit_button(_("Read the list"), key="read-list", type="primary"):
            upload = Upload.of_pasted(text)
            take(work, upload)
            _go_on(work, upload)
    st.html(_FOCUS, unsafe_allow_javascript=True)


def undo_button(work: Workspace) -> None:
    if previous := work.previous:
        st.button(
            _("Back to the earlier table"),
            key="undo-open",
            icon=":material/undo:",
            help=_("Go back to the farms, settings and plan that were open before."),
            on_click=callback(lambda: intake.go_back(work, previous)),
        )


def _where_it_went(work: Workspace) -> None:
    """A second table on one day may be a correction, another village's, or tomorrow's."""
    if not _follows_a_table(work):
        return
    earlier = work.previous
    assert earlier and earlier.date and work.date
    count, same = len(earlier.day.inputs.problem.table.farms), earlier.date == work.date
    text = (
        _("This table has replaced the earlier one for {earlier}, which had {count} farms.")
        if same
        else _("{earlier} is under way or over, so this table is for {date}.")
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(text.format(earlier=date_text(earlier.date), date=date_text(work.date), count=count))
        if earlier.date >= today():
            add = callback(lambda: intake.add_to_earlier(work, earlier))
            st.button(_("Add it to the earlier farms instead"), key="add-instead", on_click=add)
        if same and work.date == today():
            move = callback(lambda: intake.move_to_next_day(work, earlier))
            st.button(_("It is for tomorrow"), key="for-tomorrow", on_click=move)


def _understood(upload: Upload) -> None:
    review.lines_table(upload, _PANEL_PX - 50)
    shown = {text for line in upload.lines for text in (line.skipped, *line.remarks)}
    show_faults(
        [warning for warning in upload.reading.warnings if warning.message not in shown]
        if upload.reading
        else [],
        st.warning,
    )


def _table_and_map(work: Workspace) -> None:
    left, right = st.columns([13, 7])
    with left:
        grid.farm_grid(work, _PANEL_PX)
        st.caption(
            _("Double-click a cell to change it. Add a farm in the last row; tick a row to delete it.")
        )
    with right:
        depots.map_with_depot(work, _PANEL_PX)


def _how_it_was_read(work: Workspace, upload: Upload) -> None:
    assert upload.reading
    if upload.enrolled:
        st.caption(_("Farmers that this table added to the farm book: {count}").format(count=upload.enrolled))
    if any(source.columns for source in upload.sources):
        show_faults(_notes(upload.reading), st.info)
        label = _("Your table was read. See which column was taken for what, and in which unit.")
        with st.expander(label, icon=":material/check_circle:"):
            column_picker(work, upload)


def _refusal(work: Workspace, upload: Upload) -> None:
    assert upload.refusal
    with st.container(horizontal=True, vertical_alignment="center"):
        text = _("This table is not in use yet. Your current farms and plan are unchanged.")
        st.markdown(
            "**"
            + (_("A few lines need your answer before this list is used.") if upload.lines else text)
            + "**"
        )
        st.button(
            _("Cancel the upload"), key="cancel-upload", on_click=callback(lambda: intake.cancel_upload(work))
        )
    if farms := upload.refusal.farms:
        st.info(_("The table does not say where the trucks start. Click the place, or give its coordinates."))
        if upload.depot:
            show_faults(upload.refusal.faults)
        if place := depots.pick_place(farms, "new-depot"):
            take(work, replace(upload, depot=centre.given_depot(place)))
            st.rerun()
        return
    doubts = [line.doubt for line in upload.lines]
    # The depot is asked for last, on a map that has the farms.
    others = [fault for fault in upload.refusal.faults if fault.message != _("The table has no depot.")]
    faults = [fault for fault in others or upload.refusal.faults if fault not in doubts]
    # Above all that comes and goes, so that the grid does not move while it is typed in.
    with st.container():
        if "columns" not in upload.refusal.needs:
            review.faulty_rows(work, upload, faults)
    new_crops = upload.refusal.new_crops
    if new_crops and assumed.offer_new_crops(work, upload, new_crops):
        _go_on(work, last_upload(work) or upload)
    review.questions(work, upload)
    offered = {shortened(name) for name in new_crops}
    unknown = _("This crop is not in the settings.")
    show_faults(grouped(fault for fault in faults if fault.message != unknown or fault.value not in offered))
    if upload.lines:
        review.lines_table(upload, 300)
    if any(source.columns or source.sheet_names for source in upload.sources):
        with st.expander(_("Columns, units and sheets"), expanded=bool(upload.refusal.needs - {"depot"})):
            column_picker(work, upload)


def _summary(work: Workspace) -> None:
    table, datum = work.table, work.settings.travel.datum
    facts = _("Farms: {farms} · To grade: {grading} · To pre-cool: {precooling}").format(
        farms=len(table.farms),
        **{service: weight(sum(farm.kg(service) for farm in table.farms)) for service in SERVICES},
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{markdown_text(work.title)}** &emsp; {facts}", width="stretch")
        name = file_name(_("farms"), work.problem, ".xlsx")
        widgets.download(
            _("Download this table"), lambda: template_workbook(table, datum), name, type="tertiary"
        )
        if not (count := grid.unfinished_rows(work)):
            planning.plan_button(work)
        elif work.stale or not work.planned:
            label = _("Unfinished rows: {count}").format(count=count)
            with st.popover(f":red[{label}]", icon=":material/error:"):
                st.write(_("Finish them below the table, or plan without those edits."))
                planning.plan_button(work)
