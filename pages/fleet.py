"""The trucks, their types, the rules, the crops and every cost."""

import streamlit as st

from gpsched.dashboard import planning, roster, settings, truck_table
from gpsched.dashboard.messages import plain_errors
from gpsched.dashboard.shell import page
from gpsched.i18n import N_, _
from gpsched.model import SPECS


def heading(text: str) -> None:
    st.markdown("#### " + text, anchors=False)


with page(N_("Fleet and costs"), N_("Changes count at once.")) as work:
    with st.container(key="notices-fleet"), plain_errors():
        settings.whose_fleet(work)
        roster.take_in(work)
    with st.container(horizontal=True, vertical_alignment="center"):
        truck_table.ways_in(work)
        st.space("stretch")
        planning.plan_button(work)
    truck_table.truck_table(work)
    heading(_("Further trips and the crew's break"))
    with st.container(border=True):
        settings.trips_and_breaks(work)
    heading(_("The same work without the trucks"))
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        settings.fields(work, "baseline", width="content")
        settings.fields(work, "rules", keys=["fallback"])
    heading(_("Vehicle types"))
    settings.entries(work, "vehicles", _("Add a vehicle type"), without=settings.TRIPS_AND_BREAKS)
    heading(_("Rules and penalties"))
    with st.container(border=True):
        settings.fields(work, "rules", keys=[key for key in SPECS["rules"] if key != "fallback"])
    heading(_("Crops"))
    settings.entries(work, "crops", _("Add a crop"))
    heading(_("What morning and afternoon mean in a list"))
    with st.container(border=True):
        settings.fields(work, "day_parts")
    with st.container(horizontal=True):
        settings.files_and_reset(work)
