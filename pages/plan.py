"""The plan: headline figures, the gap slider, map and timeline, and the files to hand out."""

import streamlit as st

from gpsched.dashboard import bounding, farms, handouts, overview, planning, shortfall, widgets
from gpsched.dashboard.shell import page
from gpsched.figures import markdown_text

with page() as work:
    with st.container(key="notices-search"):
        planning.catch_up(work)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(markdown_text(work.title), anchor=False)
        farms.template_button(type="tertiary")
        farms.upload_button(work)
        if work.planned:
            handouts.button(work.planned.problem, work.planned.plan)
            widgets.downloads(work.planned.problem, work.planned.plan)
    with st.container(key="notices-plan", gap="xsmall"):
        overview.notices(work)
        if work.planned:
            widgets.headlines(work.planned.problem, work.planned.plan)
    with st.container(key="notices-shortfall"):
        shortfall.panel(work)
    planning.controls(work)
    overview.map_and_timeline(work)
    bounding.bound_line(work)
    if work.planned:
        overview.results(work.planned.problem, work.planned.plan)
