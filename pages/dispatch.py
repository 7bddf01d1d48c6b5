"""The running day: one board for trucks and farmers, their events, and whom to call."""

from gpsched.dashboard import widgets
from gpsched.dashboard.dispatch.board import board_page
from gpsched.dashboard.shell import page

with page() as work:
    # A plan that is out of date is still the plan in force, and is replanned here.
    if work.planned or widgets.current_plan(work):
        board_page(work)
