"""The depot: its place on a map, and its hours."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from gpsched.dashboard import planning, widgets
from gpsched.dashboard.fleet_scope import Scope
from gpsched.dashboard.messages import bind_gently, guarded, plain_errors
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import FarmTable, Site, clock
from gpsched.service import depots


@dataclass
class _Moves:
    count: int = 0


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
    table, moves = work.table, work.view(_Moves)
    # A new key turns the switch off again.
    key = f"move-depot-{work.date}-{moves.count}"
    with st.container(horizontal=True, vertical_alignment="center"):
        is_moving = st.toggle(_("Move the depot"), key=key, disabled=work.closed) and not work.closed
        lasting = False
        if is_moving and work.date:
            lasting = st.checkbox(_("For the days to come too"), key="depot-lasts")
    if not is_moving:
        widgets.farms_map(table, height=height_px - 40)
        return
    names = {depot.id: depot.label for depot in table.depots}
    chosen = st.selectbox(_("Depot"), names, format_func=names.__getitem__) if len(names) > 1 else None
    if place := pick_place(table, "moved-depot", height_px - 70):
        with plain_errors():
            work.do(depots.move_depot, chosen or table.depots[0].id, place, for_days_to_come=lasting)
            moves.count += 1
            st.rerun()


def hours_fields(scope: Scope) -> None:
    """A field for each depot of the day, or of the standing fleet."""

    def change(depot_id: str, text: str) -> None:
        scope.do(depots.set_hours, depot_id, text)

    with st.container(horizontal=True):
        for depot in scope.day.table.depots:
            hours = f"{clock(depot.window_start_min)}-{clock(depot.window_end_min)}"
            field = bind_gently(scope.key(f"depot-hours-{depot.id}"), hours, partial(change, depot.id))
            label = markdown_text(depot.label)
            st.text_input(label, width=200, autocomplete="off", disabled=scope.read_only, **field)


def assumed_depot(work: Workspace) -> Site | None:
    """The open day's depot that nobody has placed yet. A closed day's can no longer be placed."""
    return None if work.closed else next((depot for depot in work.table.depots if depot.approximate), None)


def ask_for_depot(work: Workspace, depot: Site) -> None:
    """A dialog that puts the depot in its real place, and plans the day again from there."""

    def ask() -> None:
        if work.date:
            st.caption(
                _("Click where the trucks start, or give the coordinates. It is kept for the days to come.")
            )
        else:
            st.caption(_("Click where the trucks start, or give the coordinates."))
        if place := pick_place(work.table, "real-depot", 380):
            work.do(depots.move_depot, depot.id, place, for_days_to_come=True)
            if work.table.farms and planning.can_plan_afresh(work):
                planning.plan_day(work)
            st.rerun()

    st.dialog(_("Set the depot"), width="large")(guarded(ask))()
