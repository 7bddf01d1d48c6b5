"""Where the distances come from: straight lines, an OpenStreetMap file or the user's own tables."""

from collections.abc import Callable

import streamlit as st

from gpsched.dashboard import background
from gpsched.dashboard.jobs import Report, Stopped
from gpsched.dashboard.messages import bind, callback, plain_errors, show_faults
from gpsched.dashboard.settings import fields
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Inputs
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.readers import LENGTH_UNITS, MATRIX_LIMIT_MB, TIME_UNITS, doubts_about, read_matrices
from gpsched.travel import (
    MAX_OSM_MB,
    ROAD_CLASS_LABELS,
    ROAD_SPEEDS_KMH,
    Matrices,
    RoadNetwork,
    TravelSource,
    read_roads,
)

JOB = "roads"
_OnProgress = Callable[[float, str], None]


def _use(work: Workspace, source: TravelSource | None) -> None:
    work.use_inputs(Inputs.build(work.table, work.settings, source))


def straight_lines(work: Workspace) -> None:
    st.caption(
        _("Quick, and needs no file. Where gullies force a long way round, real roads are much truer.")
    )
    fields(work, "travel", keys=["detour_factor"])
    if work.source:
        st.button(_("Use straight lines"), key="use-straight", on_click=callback(lambda: _use(work, None)))


def _measure(work: Workspace, measure: Callable[[_OnProgress], RoadNetwork]) -> None:
    def run(report: Report, should_stop: Callable[[], bool]) -> RoadNetwork:
        def on_progress(share: float, note: str) -> None:
            if should_stop():
                raise Stopped
            report(share, note)

        return measure(on_progress)

    background.start(JOB, run, lambda network: _use(work, network))


def roads(work: Workspace) -> None:
    table, settings = work.table, work.settings
    network = work.source if isinstance(work.source, RoadNetwork) else None
    speeds = dict(network.speeds_kmh if network else ROAD_SPEEDS_KMH)
    label = _("An OpenStreetMap extract that covers the farms: .osm.pbf, .osm or .osm.gz, up to {limit} MB")
    if files := uploaded(markdown_text(label.format(limit=MAX_OSM_MB)), "osm", MAX_OSM_MB):
        name, data = files[0]
        _measure(
            work,
            lambda told: read_roads(data, table, settings, name=name, speeds_kmh=speeds, on_progress=told),
        )
    if background.watch(JOB):
        st.rerun()
    if not network:
        st.caption(_("Geofabrik offers free extracts. Only the area round the farms is kept."))
        return
    st.toggle(
        _("Estimate the last stretch to places off the mapped roads"),
        **bind(
            "estimate", network.estimate_last_stretch, lambda on: _use(work, network.with_options(None, on))
        ),
    )
    show_faults(network.notices(table, settings), st.warning)
    with st.expander(_("Speeds on each class of road (km/h)")), st.form("speeds", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            entered = {
                road: st.number_input(_(label), value=speeds[road], step=5.0, format="%g", width=170)
                for road, label in ROAD_CLASS_LABELS.items()
            }
        if st.form_submit_button(_("Use these speeds"), type="primary"):
            with plain_errors():
                changed = network.with_options(entered)

                def measure_again(told: _OnProgress) -> RoadNetwork:
                    changed.distances(table, settings, told)
                    return changed

                _measure(work, measure_again)
                st.rerun()


def matrices(work: Workspace) -> None:
    st.caption(
        _(
            "From Amap, Baidu or OSRM: ids in the first row and the first column, read from row to column. "
            "An empty cell means no way. Give one table or both."
        )
    )
    files = work.memory.setdefault("matrices", {})
    unit_names = {"km": _("km"), "m": _("metres"), "min": _("minutes"), "s": _("seconds")}
    units = []
    for column, kind, label, known in zip(
        st.columns(2),
        ("km", "minutes"),
        (_("Distances"), _("Driving times")),
        (LENGTH_UNITS, TIME_UNITS),
        strict=True,
    ):
        with column:
            for file in uploaded(label, kind, MATRIX_LIMIT_MB):
                files[kind] = file
            if kind in files:
                name = markdown_text(files[kind][0])
                st.button(name, f"drop-{kind}", _("Remove"), files.pop, (kind, None), icon=":material/close:")
            units.append(
                st.selectbox(
                    _("Unit"),
                    known,
                    None,
                    unit_names.__getitem__,
                    f"unit-{kind}",
                    placeholder=_("Unit as written"),
                )
            )
    if st.button(_("Use these tables"), key="use-matrices", type="primary", disabled=not files):
        with plain_errors():
            _use(work, read_matrices(files.get("km"), files.get("minutes"), *units))
            st.rerun()
    if isinstance(work.source, Matrices):
        show_faults(doubts_about(work.source, work.table), st.warning)
