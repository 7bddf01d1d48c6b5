"""Trucks that ended their last day of work broken down, and would be planned for again."""

import datetime
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from gpsched.dashboard.messages import callback
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import date_text, markdown_text, truck_name
from gpsched.i18n import _
from gpsched.service import days, fleet


@dataclass
class _Found:
    """Earlier days take long to read, so the answer is kept while they and the trucks stay the same."""

    asked: object = None
    broken_on: dict[str, datetime.date] = field(default_factory=dict)


def still_broken_offer(work: Workspace) -> None:
    """Only listed trucks are known from one day to the next."""
    keys = [truck.key for truck in work.settings.trucks if truck.on_duty]
    if not (keys and work.date) or work.closed or work.has_begun:
        return
    found = work.view(_Found)
    asked = keys, [day.revision for day in work.call(days.dated_days) if day.date < work.date]
    if asked != found.asked:
        found.asked, found.broken_on = asked, work.call(fleet.left_broken, work.date, keys)
    text = _("{truck} broke down on {date}, and was not marked as repaired.")
    for key, date in found.broken_on.items():
        vehicle = work.problem.vehicle_with_key(key)
        assert vehicle
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(markdown_text(text.format(truck=truck_name(vehicle), date=date_text(date))))
            take_off = callback(partial(work.do, fleet.edit_truck, key, "on_duty", "no"))
            st.button(_("Take it off duty"), key=f"off-duty-{key}", on_click=take_off)
