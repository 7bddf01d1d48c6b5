"""Bringing a farm table in, and saying what was made of it."""

from dataclasses import replace
from typing import Any

import streamlit as st

from gpsched.dashboard import planning, views
from gpsched.dashboard.columns import column_picker
from gpsched.dashboard.intake import Upload, given_depot, last_upload, remember_depot, take
from gpsched.dashboard.messages import callback, guarded, plain_errors, show_faults
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.workspace import Earlier, Workspace, sample_day
from gpsched.exports import template_workbook
from gpsched.figures import file_name, markdown_text
from gpsched.i18n import _
from gpsched.model import SERVICES, FarmTable
from gpsched.readers import TABLE_LIMIT_MB, clean_rows, read_rows
from gpsched.samples import SAMPLES
from gpsched.weights import weight


def _upload(name: str) -> Upload | None:
    files = uploaded(
        _("Farm table"), name, TABLE_LIMIT_MB, accept_multiple_files=True, label_visibility="collapsed"
    )
    return Upload(files) if files else None


def upload_button(work: Workspace) -> None:
    """On the Plan page, so that a sound table needs no visit to the Farms page."""
    with st.container(key="own-table", width="content"):
        upload = _upload("plan")
    if upload and take(work, upload):
        st.rerun()
    elif upload:
        st.switch_page(page_path("farms"))


def template_button(**options: Any) -> None:
    name = _("farm-template") + ".xlsx"
    views.download(_("Template"), template_workbook, name, key="template", **options)


def reading_warnings(work: Workspace) -> None:
    upload = last_upload(work)
    if upload and upload.warnings and not upload.noted:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            with st.container():
                show_faults(upload.warnings, st.warning)
            st.button(_("Got it"), key="noted", on_click=lambda: setattr(upload, "noted", True))


def reading_link(work: Workspace) -> None:
    upload = last_upload(work)
    if upload and upload.reading and (notes := [*upload.reading.corrections, *upload.reading.skipped]):
        label = _("Assumed or skipped in your table: {count}").format(count=len(notes))
        with st.popover(label, type="tertiary", icon=":material/info:"):
            show_faults(notes, st.markdown)
            st.page_link(page_path("farms"), label=_("See the table"), icon=":material/arrow_forward:")


def ways_in(work: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        upload = _upload("farms")
        if st.button(_("Paste rows"), key="paste", icon=":material/content_paste:"):
            st.dialog(_("Paste rows"), width="large")(guarded(_paste))(work)
        template_button()
        with st.popover(_("Samples")):
            for sample in SAMPLES:
                if st.button(_(sample.title), key=f"sample-{sample.name}", type="tertiary"):
                    work.open(sample_day(sample))
                    st.switch_page(page_path("plan"))
            st.caption(_("A sample brings its own fleet and costs. Yours stay as they are."))
        undo_button(work)
    if upload:
        take(work, upload)
        st.rerun()


def _paste(work: Workspace) -> None:
    with st.form("pasted", border=False):
        text = st.text_area(
            _("Copy the rows with their headers in Excel or WPS, and paste them here."), height=300
        )
        if st.form_submit_button(_("Read these rows"), type="primary"):
            take(work, Upload([(_("Pasted rows"), text.encode(errors="replace"))]))
            st.rerun()


def undo_button(work: Workspace) -> None:
    if previous := work.previous:
        st.button(
            _("Back to the earlier table"),
            key="undo-open",
            icon=":material/undo:",
            help=_("Go back to the farms, settings and plan that were open before."),
            on_click=callback(lambda: _go_back(work, previous)),
        )


def _go_back(work: Workspace, previous: Earlier) -> None:
    if previous.date is None:
        work.open(previous.day)
    elif previous.date == work.date:
        work.start(previous.day, previous.date)
    else:
        work.open_date(previous.date)


def upload_outcome(work: Workspace) -> bool:
    """True while the page is taken up with an upload that was refused."""
    upload = last_upload(work)
    if upload and upload.refusal:
        _refusal(work, upload)
        return True
    if upload and upload.reading:
        show_faults(upload.warnings, st.warning)
        show_faults([*upload.reading.corrections, *upload.reading.skipped], st.info)
        label = _("Your table was read. See which column was taken for what, and in which unit.")
        with st.expander(label, icon=":material/check_circle:"):
            column_picker(work, upload)
    return False


def _refusal(work: Workspace, upload: Upload) -> None:
    assert upload.refusal
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**" + _("This table is not in use yet. Your current farms and plan are unchanged.") + "**"
        )
        st.button(
            _("Cancel the upload"), key="cancel-upload", on_click=lambda: work.memory.pop("upload", None)
        )
    if farms := upload.refusal.farms:
        st.info(_("The table does not say where the trucks start. Click the place, or give its coordinates."))
        if upload.depot:
            show_faults(upload.refusal.faults)
        if place := _pick_place(farms, "new-depot"):
            if take(work, replace(upload, depot=given_depot(place))):
                remember_depot(work, place, farms.geographic)
            st.rerun()
        return
    show_faults(upload.refusal.faults)
    if any(source.columns or source.sheet_names for source in upload.sources):
        with st.expander(_("Columns, units and sheets"), expanded=bool(upload.refusal.needs - {"depot"})):
            column_picker(work, upload)


def summary(work: Workspace) -> None:
    table, datum = work.table, work.settings.travel.datum
    facts = _("Farms: {farms} · To grade: {grading} · To pre-cool: {precooling}").format(
        farms=len(table.farms),
        **{service: weight(sum(farm.kg(service) for farm in table.farms)) for service in SERVICES},
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{markdown_text(work.title)}** &emsp; {facts}", width="stretch")
        name = file_name(_("farms"), work.problem, ".xlsx")
        views.download(
            _("Download this table"), lambda: template_workbook(table, datum), name, type="tertiary"
        )
        planning.plan_button(work)


def _pick_place(table: FarmTable, key: str, height: int = 400) -> tuple[float, float] | None:
    """A click fills the coordinates in, and the button confirms them."""
    fields = st.container(horizontal=True, vertical_alignment="bottom")
    click = views.farms_map(table, height=height, key=key, clickable=True)
    labels = (_("Longitude"), _("Latitude")) if table.geographic else ("x", "y")
    x, y = (
        fields.number_input(label, value=value and round(value, 5), format="%.5f", step=0.001, width=160)
        for label, value in zip(labels, click or (None, None), strict=True)
    )
    if fields.button(_("Put the depot here"), type="primary", key=f"{key}-confirm"):
        if x is not None and y is not None:
            return x, y
        fields.caption(_("First click the map, or give both coordinates."))
    return None


def map_with_depot(work: Workspace) -> None:
    table = work.table
    if not st.toggle(_("Move the depot"), key=f"move-depot-{work.revision}"):
        views.farms_map(table, height=440)
        return
    names = {depot.id: depot.label for depot in table.depots}
    chosen = st.selectbox(_("Depot"), names, format_func=names.__getitem__) if len(names) > 1 else None
    if place := _pick_place(table, "moved-depot", 370):
        moved = chosen or table.depots[0].id
        sites = [replace(site, x=place[0], y=place[1]) if site.id == moved else site for site in table.sites]
        with plain_errors():
            work.change(table=read_rows(clean_rows(replace(table, sites=tuple(sites))), work.settings).table)
            remember_depot(work, place, table.geographic)
            st.rerun()
