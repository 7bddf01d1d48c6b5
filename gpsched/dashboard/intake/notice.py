"""The line on every page that says that an upload is waiting."""

from pathlib import Path

import streamlit as st

from gpsched.dashboard.dates import date_label
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.service import intake


def waiting_notice(work: Workspace, farms_page: Path, on_farms_page: bool) -> None:
    """One for each, but for the one that the Farms page is showing."""
    uploads = work.call(intake.waiting_uploads)
    shown = next((waiting for waiting in uploads if work.date in (None, waiting.date)), None)
    for waiting in uploads:
        if on_farms_page and waiting is shown:
            continue
        text = _("{name} is not in use yet. It waits for your answer, for {date}.")
        name = waiting.name or _("Pasted list")
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(markdown_text(text.format(name=name, date=date_label(waiting.date))))
            if st.button(_("Go on with it"), key=f"waiting-{waiting.date}"):
                if waiting is not shown:
                    work.open_date(waiting.date)
                st.switch_page(farms_page)
