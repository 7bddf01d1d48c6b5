"""One search box that finds a truck or a farm, for the map and the Gantt chart together."""

from collections import Counter
from typing import NamedTuple

import streamlit as st

from gpsched.dashboard.messages import callback
from gpsched.dashboard.workspace import show_in_widget, widget_value
from gpsched.figures import one_line, truck_name
from gpsched.i18n import _
from gpsched.model import Plan, Problem, VehicleId, VisitId


class Found(NamedTuple):
    """A truck to single out, a farm's first visit, or both. A farm that gets no truck has only the visit."""

    truck: VehicleId | None = None
    visit: VisitId | None = None

    @property
    def farm(self) -> str | None:
        """The farm's id."""
        return self.visit.farm if self.visit else None

    @property
    def only_by_farm(self) -> bool:
        """The chart by vehicle has no bar for it."""
        return self.visit is not None and self.truck is None


def search_box(
    problem: Problem, plan: Plan, *, key: str = "focus", view_key: str = "by-farm", width: int = 360
) -> Found:
    """Typing narrows the list, by a name, village, plate, driver or any part of a phone number.

    The switch under `view_key` turns to the view by farm when a farm that gets no truck is found.
    """
    options = {one_line(truck_name(trip.vehicle)): Found(trip.vehicle) for trip in plan.trips}
    farms = problem.table.farms
    labels = [one_line(" · ".join(filter(None, (farm.label, farm.village, farm.phone)))) for farm in farms]
    uses = Counter([*labels, *options])
    for farm, label in zip(farms, labels, strict=True):
        first = VisitId(farm.id, farm.services[0])
        visit = plan.visits.get(first)
        options[label if uses[label] == 1 else f"{label} · {farm.id}"] = Found(
            visit.vehicle if visit else None, first
        )

    def turn_view() -> None:
        if options.get(widget_value(key), Found()).only_by_farm:
            show_in_widget(view_key, True)

    chosen = st.selectbox(
        _("Find"),
        options,
        None,
        key=key,
        on_change=callback(turn_view),
        placeholder=_("Find a truck or a farm"),
        filter_mode="contains",
        label_visibility="collapsed",
        width=width,
    )
    return options.get(chosen or "", Found())
