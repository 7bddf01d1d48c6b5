"""Trucks that ended the day before broken down, and would be planned for again."""

from dataclasses import replace
from functools import partial

import streamlit as st

from gpsched.dashboard.messages import callback
from gpsched.dashboard.season.orders import day_before
from gpsched.dashboard.workspace import Workspace
from gpsched.dispatch import FleetStatus
from gpsched.figures import date_text, markdown_text, truck_name
from gpsched.i18n import _
from gpsched.model import Problem, VehicleId
from gpsched.storage import DatedDay


def still_broken_offer(work: Workspace) -> None:
    """Only listed trucks are known from one day to the next."""
    if not (before := day_before(work)):
        return
    if work.memory.get("left-broken", (None,))[0] != before.revision:
        work.memory["left-broken"] = before.revision, _broken_on(work, before)
    text = _("{truck} broke down on {date}, and was not marked as repaired.")
    for broken in work.memory["left-broken"][1]:
        if vehicle := _on_duty(work.problem, broken):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.warning(markdown_text(text.format(truck=truck_name(vehicle), date=date_text(before.date))))
                take_off = callback(partial(_take_off_duty, work, vehicle))
                st.button(
                    _("Take it off duty"), key=f"off-duty-{vehicle.type}-{vehicle.number}", on_click=take_off
                )


def _broken_on(work: Workspace, kept: DatedDay) -> list[VehicleId]:
    day = work.store.dated_day(kept.date)[0]
    broken = FleetStatus.from_dict(day.dispatch.get("standing")).broken
    return [day.inputs.problem.vehicle(*vehicle) for vehicle in sorted(broken)]


def _on_duty(problem: Problem, earlier: VehicleId) -> VehicleId | None:
    """The same truck today: by its plate, since the list may have changed, or else by its number."""
    for vehicle, truck in problem.listed_trucks.get(earlier.type, {}).items():
        if truck.on_duty and (truck.plate == earlier.plate if earlier.plate else vehicle == earlier):
            return problem.vehicle(*vehicle)
    return None


def _take_off_duty(work: Workspace, vehicle: VehicleId) -> None:
    broken = work.problem.listed_trucks[vehicle.type][vehicle]
    trucks = (replace(truck, on_duty=False) if truck is broken else truck for truck in work.settings.trucks)
    work.change(settings=replace(work.settings, trucks=tuple(trucks)))
