"""Running the day: edits by hand, explanations, replanning, late orders and the stress test."""

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.dispatch import board
from gpsched.dashboard.dispatch.desk import Desk
from gpsched.dashboard.shell import page

with page() as work:
    # A plan that is out of date is still the plan in force, and is replanned here.
    if work.planned or widgets.current_plan(work):
        desk = Desk(work)
        board.top_bar(desk)
        left, right = st.columns([2, 3], gap="medium")
        with left:
            tested = board.tools(desk)
            board.calls(desk)
        with right:
            board.plan_view(desk, tested)
