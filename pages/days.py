"""Saved days, and any two plans side by side."""

import streamlit as st

from gpsched.dashboard import saved
from gpsched.dashboard.shell import page
from gpsched.i18n import N_, _

LEAD = N_("Each day is kept by itself under its date, with its farms, settings and plan.")

with page(N_("Saved days"), LEAD, has_undo=True) as work:
    saved.save_bar(work)
    days, compare = st.tabs([_("Saved days"), _("Compare two plans")], on_change="rerun")
    with days if days.open else compare:
        saved.day_list(work) if days.open else saved.compare(work)
