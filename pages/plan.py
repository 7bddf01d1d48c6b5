"""The plan: headline figures, the gap, costs and algorithm, map and timeline, and the files to hand out."""

import streamlit as st

from gpsched.dashboard import bounding, farms, handouts, overview, planning, shortfall, tuning, widgets
from gpsched.dashboard.intake.panel import upload_button
from gpsched.dashboard.shell import page
from gpsched.figures import markdown_text

with page() as work:
    with st.container(key="notices-search"):
        planning.catch_up(work)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(markdown_text(work.title), anchor=False)
        farms.template_button(type="tertiary")
        upload_button(work)
        handouts.button(work)
        widgets.downloads(work)
    with st.container(key="notices-plan", gap="xsmall"):
        overview.notices(work)
        if work.planned:
            overview.headlines(work.planned.problem, work.planned.plan)
    # Above the remedies, which come and go with each search and would move a field that is being typed in.
    tuning.controls(work)
    with st.container(key="notices-shortfall"):
        shortfall.panel(work)
    overview.map_and_timeline(work)
    bounding.bound_line(work)
    if work.planned:
        overview.results(work.planned.problem, work.planned.plan)
