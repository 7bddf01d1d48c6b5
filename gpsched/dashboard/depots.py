"""Placing the depot on a map."""

from dataclasses import replace

import streamlit as st

from gpsched.dashboard import planning, widgets
from gpsched.dashboard.messages import guarded, plain_errors
from gpsched.dashboard.season import centre, orders
from gpsched.dashboard.workspace import Workspace
from gpsched.i18n import _
from gpsched.model import FarmTable, Site


def pick_place(table: FarmTable, key: str, height: int = 400) -> tuple[float, float] | None:
    """A click fills the coordinates in, and the button confirms them."""
    fields = st.container(horizontal=True, vertical_alignment="bottom")
    click = widgets.farms_map(table, height=height, key=key, clickable=True)
    labels = (_("Longitude"), _("Latitude")) if table.geographic else ("x", "y")
    x, y = (
        fields.number_input(label, value=value and round(value, 5), format="%.5f", step=0.001, width=160)
        for label, value in zip(labels, click or (None, None), strict=True)
    )
    if fields.button(_("Put the depot here"), type="primary", key=f"{key}-confirm"):
        if x is not None and y is not None:
            return x, y
        fields.caption(_("First click the map, or give both coordinates."))
    return None


def map_with_depot(work: Workspace, height_px: int) -> None:
    table = work.table
    if not st.toggle(_("Move the depot"), key=f"move-depot-{work.revision}"):
        widgets.farms_map(table, height=height_px - 40)
        return
    names = {depot.id: depot.label for depot in table.depots}
    chosen = st.selectbox(_("Depot"), names, format_func=names.__getitem__) if len(names) > 1 else None
    if place := pick_place(table, "moved-depot", height_px - 70):
        with plain_errors():
            move_depot(work, chosen or table.depots[0].id, place)
            st.rerun()


def assumed_depot(work: Workspace) -> Site | None:
    """The open day's depot that nobody has placed yet."""
    return next((depot for depot in work.table.depots if depot.approximate), None)


def ask_for_depot(work: Workspace, depot: Site) -> None:
    """A dialog that puts the depot in its real place, and plans the day again from there."""

    def ask() -> None:
        st.caption(
            _("Click where the trucks start, or give the coordinates. It is kept for the days to come.")
        )
        if place := pick_place(work.table, "real-depot", 380):
            move_depot(work, depot.id, place)
            if not work.has_begun:
                planning.plan_day(work)
            st.rerun()

    st.dialog(_("Set the depot"), width="large")(guarded(ask))()


def move_depot(work: Workspace, depot_id: str, place: tuple[float, float]) -> None:
    """For this day and, unless it is a sample or a copy, for the days to come."""
    table, depot = work.table, work.problem.site(depot_id)
    name = depot.name or (_("Depot") if depot.approximate else "")
    moved = replace(depot, x=place[0], y=place[1], name=name, approximate=False)
    sites = tuple(moved if site is depot else site for site in table.sites)
    orders.use_table(work, replace(table, sites=sites))
    if work.date:
        centre.remember_depot(work, place, table.geographic)
