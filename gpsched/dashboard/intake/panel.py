"""The uploaders and the box to paste into."""

import streamlit as st

from gpsched.dashboard.intake.state import IntakeView, upload
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.workspace import Workspace
from gpsched.i18n import _
from gpsched.readers import TABLE_LIMIT_MB
from gpsched.service.intake import File, Taken, pasted_file

# Saves the click into the box before pasting. The box may be drawn after the script has started.
_FOCUS = """<script>(function focus(tries) {
    const box = document.querySelector(".st-key-pasted-text textarea");
    box ? box.focus() : tries && setTimeout(focus, 100, tries - 1);
})(200)</script>"""


def uploader(work: Workspace) -> None:
    """On the Farms page."""
    if files := _files("farms"):
        upload(work, files)
        st.rerun()


def paste_box(work: Workspace) -> None:
    """On the Farms page, or in a dialog over it."""
    example = _("1. 王建军 3000斤 上午\n2. 南坡村张建军 分级2400斤 预冷1200斤 下午2点到4点")
    with st.form("pasted", border=False, clear_on_submit=False):
        label = _("Paste the messages from WeChat, or rows with their headers from Excel or WPS.")
        text = st.text_area(label, key="pasted-text", height=300, placeholder=example)
        if st.form_submit_button(_("Read the list"), key="read-list", type="primary"):
            upload(work, [pasted_file(text)], pasted=True)
            st.rerun()
    st.html(_FOCUS, unsafe_allow_javascript=True)


def upload_button(work: Workspace) -> None:
    """On the Plan page, so that a sound table needs no visit to the Farms page."""
    with st.container(key="own-table", width="content"):
        files = _files("plan")
    if not files:
        return
    outcome = upload(work, files)
    if isinstance(outcome, Taken) and not outcome.review.lines:
        work.view(IntakeView).next_page = ""
        st.rerun()
    st.switch_page(page_path("farms"))


def newer_list(work: Workspace) -> None:
    """On the board. The Farms page shows what the list would change, and then leads back."""
    label = _("All of today's orders, or all of one village's")
    files = uploaded(label, "newer", TABLE_LIMIT_MB, accept_multiple_files=True)
    with st.expander(_("Paste a list")), st.form("pasted-newer", border=False):
        text = st.text_area(label, key="pasted-newer-text", label_visibility="collapsed")
        pasted = st.form_submit_button(_("Read the list"), key="read-newer-list")
    if files or pasted:
        work.view(IntakeView).came_from_board = True
        upload(work, files or [pasted_file(text)], pasted=not files)
        st.switch_page(page_path("farms"))


def go_on(work: Workspace) -> None:
    """Leave the Farms page if an upload that was just taken leads elsewhere."""
    view = work.view(IntakeView)
    page, view.next_page = view.next_page, ""
    if page:
        st.switch_page(page_path(page))


def _files(name: str) -> list[File]:
    return uploaded(
        _("Farm table"), name, TABLE_LIMIT_MB, accept_multiple_files=True, label_visibility="collapsed"
    )
