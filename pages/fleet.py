"""The trucks and what matters most about their types. Every other setting is folded away below."""

import streamlit as st

from gpsched.dashboard import planning, roster, settings, truck_table
from gpsched.dashboard.messages import plain_errors
from gpsched.dashboard.shell import page
from gpsched.i18n import N_, _
from gpsched.model import SPECS

MAIN_KEYS = "count", "capacity_kg", "rate_kg_per_min", "max_trips", "fixed_cost", "cost_per_km"
PAUSE_KEYS = "turnaround_min", "break_min", "break_from", "break_until"

with page(N_("Fleet and costs"), N_("Changes count at once.")) as work:
    with st.container(key="notices-fleet"), plain_errors():
        settings.whose_fleet(work)
        roster.take_in(work)
    with st.container(horizontal=True, vertical_alignment="center"):
        truck_table.ways_in(work)
        st.space("stretch")
        planning.plan_button(work)
    truck_table.truck_table(work)
    st.markdown("#### " + _("Vehicle types"), anchors=False)
    with st.container(border=True):
        settings.type_lines(work, MAIN_KEYS)
        settings.fields(work, "rules", keys=["fallback"])
    st.markdown("#### " + _("Other settings"), anchors=False)
    with st.container(gap="xsmall"):
        with st.expander(_("Turnaround between trips, and the crew's break")):
            settings.type_lines(work, PAUSE_KEYS)
        with st.expander(_("Speeds, other costs and more vehicle types")):
            settings.entries(work, "vehicles", _("Add a vehicle type"), without=MAIN_KEYS + PAUSE_KEYS)
        with st.expander(_("Rules and penalties")):
            settings.fields(work, "rules", keys=[key for key in SPECS["rules"] if key != "fallback"])
        with st.expander(_("Prices of hand grading and the cold store")):
            settings.fields(work, "baseline")
        with st.expander(_("Crops")):
            settings.entries(work, "crops", _("Add a crop"))
        with st.expander(_("What morning and afternoon mean in a list")):
            settings.fields(work, "day_parts")
    with st.container(horizontal=True):
        settings.files_and_reset(work)
