"""Where distances come from, where the coordinates came from, and the base map."""

import streamlit as st

from gpsched.dashboard import base_maps, distances, planning, widgets
from gpsched.dashboard.shell import page
from gpsched.dashboard.undo import undo_button
from gpsched.figures import distance_note
from gpsched.i18n import N_, _

with page(N_("Roads and maps"), N_("Two trucks meet on time only if the driving times are true.")) as work:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        reach = distances.reach_switch(work)
        distances.days_to_come(work)
        undo_button(work, of_centre=reach.scope.is_standing)
    left, right = st.columns(2, gap="medium")
    with left:
        st.info(distance_note(reach.scope.day.problem), icon=":material/straighten:")
        roads, matrices, straight = st.tabs(
            [_("Real roads"), _("My own distance tables"), _("Straight lines")]
        )
        with roads:
            distances.roads(reach)
        with matrices:
            distances.matrices(work)
        with straight:
            distances.straight_lines(reach)
        planning.plan_button(work)
    with right:
        if work.table.geographic:
            datum, tiles = st.columns([2, 3])
            with datum:
                distances.travel_field(reach, "datum")
            with tiles:
                base_maps.base_map_form(work)
        widgets.farms_map(work.table, height=520)
