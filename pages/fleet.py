"""The trucks and what matters most about their types. Every other setting is folded away below."""

import streamlit as st

from gpsched.dashboard import depots, planning, settings, truck_table
from gpsched.dashboard.fleet_differences import differences_line
from gpsched.dashboard.fleet_scope import scope_note, scope_switch
from gpsched.dashboard.shell import page
from gpsched.dashboard.undo import undo_button
from gpsched.i18n import N_, _
from gpsched.model import SPECS

MAIN_KEYS = "count", "capacity_kg", "rate_kg_per_min", "max_trips", "fixed_cost", "cost_per_km"
PAUSE_KEYS = "turnaround_min", "break_min", "break_from", "break_until"

with page(N_("Fleet and costs"), N_("Changes count at once.")) as work:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        scope = scope_switch(work)
        scope_note(scope)
        undo_button(work, of_centre=scope.is_standing)
    differences_line(work)
    with st.container(horizontal=True, vertical_alignment="center"):
        truck_table.ways_in(scope)
        st.space("stretch")
        planning.plan_button(work)
    truck_table.truck_table(scope)
    st.markdown("#### " + _("Vehicle types"), anchors=False)
    with st.container(border=True):
        settings.type_lines(scope, MAIN_KEYS)
        settings.fields(scope, "rules", keys=["fallback"])
    st.markdown("#### " + _("Other settings"), anchors=False)
    with st.container(gap="xsmall"):
        with st.expander(_("Turnaround between trips, and the crew's break")):
            settings.type_lines(scope, PAUSE_KEYS)
        with st.expander(_("Speeds, other costs and more vehicle types")):
            settings.entries(scope, "vehicles", _("Add a vehicle type"), without=MAIN_KEYS + PAUSE_KEYS)
        with st.expander(_("The depot's hours")):
            depots.hours_fields(scope)
        with st.expander(_("Rules and penalties")):
            settings.fields(scope, "rules", keys=[key for key in SPECS["rules"] if key != "fallback"])
        with st.expander(_("Prices of hand grading and the cold store")):
            settings.fields(scope, "baseline")
        with st.expander(_("Crops")):
            settings.entries(scope, "crops", _("Add a crop"))
        with st.expander(_("What morning and afternoon mean in a list")):
            settings.fields(scope, "day_parts")
    with st.container(horizontal=True):
        settings.files_and_reset(scope)
