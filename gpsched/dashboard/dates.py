"""The date in the header, and the ways to another day."""

import datetime

import streamlit as st

from gpsched.dashboard.messages import plain_errors, tell
from gpsched.dashboard.visitor import today
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import date_text
from gpsched.i18n import _
from gpsched.service import days

ONE_DAY = datetime.timedelta(days=1)
_DATES_OFFERED = 6


def date_label(date: datetime.date) -> str:
    """The date, with "Today" or the like before it where one fits."""
    near = {-1: _("Yesterday"), 0: _("Today"), 1: _("Tomorrow")}.get((date - today()).days)
    return " · ".join(filter(None, (near, date_text(date))))


def date_buttons(work: Workspace) -> datetime.date | None:
    """The open day's date with its menu, and Tomorrow. Gives the date that was chosen, if one was."""
    label = _("Sample") if work.is_sample else _("A copy")
    if work.date:
        label = date_label(work.date)
    # A day that is over is easily mistaken for today's.
    colour = "primary" if work.date and work.date >= today() else "orange"
    menu = st.popover(f":{colour}[**{label}**]", type="tertiary", key=f"dates-{work.date}", on_change="rerun")
    chosen = None
    if menu.open:
        with menu:
            chosen = _recent_date(work) or _other_date(work)
    tomorrow = today() + ONE_DAY
    if work.date != tomorrow and st.button(_("Tomorrow"), key="tomorrow", icon=":material/event:"):
        return tomorrow
    return chosen


def _recent_date(work: Workspace) -> datetime.date | None:
    kept = {day.date: day for day in work.call(days.dated_days)[:_DATES_OFFERED]}
    with st.container(gap=None, width=330):
        for date in sorted({today(), *kept}, reverse=True):
            facts = [
                date_label(date),
                _("Farms: {count}").format(count=kept[date].farms if date in kept else 0),
            ]
            if date in kept and kept[date].closed:
                facts.append(_("Closed"))
            if st.button(" · ".join(facts), key=f"date-{date}", type="tertiary", disabled=date == work.date):
                return date
    return None


def _other_date(work: Workspace) -> datetime.date | None:
    own_date = work.date or work.day.copy_of or today()
    other = st.date_input(_("Another date"), own_date, format="YYYY-MM-DD", width=330)
    with st.container(horizontal=True), plain_errors():
        if st.button(_("Open"), key="open-date", disabled=other == work.date):
            return other
        label = _("Move these farms to that date") if work.date else _("Use these farms on that date")
        can_move = other != work.date and bool(work.table.farms)
        if not work.is_sample and st.button(label, key="move-date", disabled=not can_move):
            work.show(work.do(days.move_to_date, other))
            tell(_("These farms are now for {date}.").format(date=date_text(other)))
            st.rerun()
    return None
