"""Where the distances come from: straight lines, an OpenStreetMap file or the user's own tables."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from gpsched.dashboard import background, settings
from gpsched.dashboard.fleet_scope import Scope, day_name, editing_switch, is_first_screen
from gpsched.dashboard.jobs import Report, Stopped
from gpsched.dashboard.messages import bind, callback, plain_errors, show_faults
from gpsched.dashboard.uploads import File, uploaded
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Inputs
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import DISTANCE_LABELS, SPECS
from gpsched.readers import LENGTH_UNITS, MATRIX_LIMIT_MB, TIME_UNITS, doubts_about, read_matrices
from gpsched.readers.settings_values import typed_value
from gpsched.service import roads as service
from gpsched.travel import (
    MAX_OSM_MB,
    ROAD_CLASS_LABELS,
    ROAD_SPEEDS_KMH,
    Matrices,
    RoadNetwork,
    TravelSource,
    read_roads,
)
from gpsched.travel.roads.speeds import SPEED_RANGE_KMH

JOB = "roads"
_OnProgress = Callable[[float, str], None]


@dataclass
class _View:
    # None until the page is first drawn for this day.
    lasting: bool | None = None
    # The distance tables that wait to be used, by their kind.
    tables: dict[str, File] = field(default_factory=dict)


@dataclass(frozen=True)
class Reach:
    """What a change on the page is for: the day of `scope`, and if `lasting` the days to come."""

    scope: Scope
    lasting: bool

    def use(self, source: TravelSource | None) -> None:
        self.scope.do(service.use_distances, source, lasting=self.lasting)


def reach_switch(work: Workspace) -> Reach:
    """Roads last by default. Those of a day that is over, a copy or another county's sample do not."""
    view = work.view(_View)
    if view.lasting is None:
        view.lasting = is_first_screen(work) or bool(work.date and work.date >= work.now.date())
    if work.closed:
        st.markdown(":orange[" + _("This day is closed, so changes are for the days to come.") + "]")
        return Reach(Scope(work, is_standing=True), lasting=True)
    labels = {
        "lasting": _("{day} and the days to come").format(day=day_name(work)),
        "day": _("{day} only").format(day=day_name(work)),
    }

    def choose(side: str) -> None:
        view.lasting = side == "lasting"

    editing_switch("roads-reach", labels, "lasting" if view.lasting else "day", choose)
    return Reach(Scope(work), view.lasting)


def days_to_come(work: Workspace) -> None:
    """Whether they measure as this day does, with one click either way. Put it in a horizontal container."""
    own, standing = work.day.inputs, work.centre.day.inputs
    if service.same_distances(own, standing):
        st.caption(_("The days to come measure their distances in the same way."), width="stretch")
        return
    text = _("The days to come measure otherwise: {how}.").format(how=_how_otherwise(standing, own))
    st.markdown(f":orange[{markdown_text(text)}]", width="stretch")
    keep = callback(partial(work.do_to_centre, service.take_over_distances, own))
    st.button(_("Keep this day's"), key="roads-to-standing", on_click=keep)
    take = callback(partial(work.do, service.take_over_distances, standing))
    st.button(_("Use theirs here"), key="roads-to-day", disabled=work.closed, on_click=take)


def _how_otherwise(standing: Inputs, own: Inputs) -> str:
    parts = [_(DISTANCE_LABELS[standing.problem.distances.kind])]
    if isinstance(standing.source, RoadNetwork):
        parts.append(standing.source.name)
    for key, spec in SPECS["travel"].items():
        value = getattr(standing.problem.settings.travel, key)
        if value != getattr(own.problem.settings.travel, key):
            said = (
                _(spec.choices[value]) if spec.choices else settings.value_text(spec, value) or _("Default")
            )
            parts.append(f"{_(spec.label)} {said}")
    return _(", ").join(parts)


def travel_field(reach: Reach, key: str) -> None:
    spec, value = settings.translated(SPECS["travel"][key]), getattr(reach.scope.settings.travel, key)

    def change(typed: str) -> None:
        reach.scope.do(service.set_travel, key, typed, lasting=reach.lasting)

    settings.setting_field(spec, f"travel-{key}", value, change, settings.FIELD_PX, disabled=False)


def straight_lines(reach: Reach) -> None:
    st.caption(
        _("Quick, and needs no file. Where gullies force a long way round, real roads are much truer.")
    )
    travel_field(reach, "detour_factor")
    if reach.scope.day.inputs.source:
        st.button(_("Use straight lines"), key="use-straight", on_click=callback(partial(reach.use, None)))


def _measure(reach: Reach, measure: Callable[[_OnProgress], RoadNetwork]) -> None:
    def run(report: Report, should_stop: Callable[[], bool]) -> RoadNetwork:
        def on_progress(share: float, note: str) -> None:
            if should_stop():
                raise Stopped
            report(share, note)

        return measure(on_progress)

    background.start(JOB, run, reach.use)


def roads(reach: Reach) -> None:
    # Even a closed day's farms say which area the centre serves.
    table, source = reach.scope.work.table, reach.scope.day.inputs.source
    chosen = reach.scope.work.settings
    network = source if isinstance(source, RoadNetwork) else None
    speeds = dict(network.speeds_kmh if network else ROAD_SPEEDS_KMH)
    label = _("An OpenStreetMap extract that covers the farms: .osm.pbf, .osm or .osm.gz, up to {limit} MB")
    if files := uploaded(markdown_text(label.format(limit=MAX_OSM_MB)), "osm", MAX_OSM_MB):
        name, data = files[0]
        _measure(
            reach,
            lambda told: read_roads(data, table, chosen, name=name, speeds_kmh=speeds, on_progress=told),
        )
    if background.watch(JOB):
        st.rerun()
    if not network:
        st.caption(_("Geofabrik offers free extracts. Only the area round the farms is kept."))
        return
    st.toggle(
        _("Estimate the last stretch to places off the mapped roads"),
        **bind(
            "estimate", network.estimate_last_stretch, lambda on: reach.use(network.with_options(None, on))
        ),
    )
    show_faults(network.notices(reach.scope.day.table, reach.scope.settings), st.warning)
    with st.expander(_("Speeds on each class of road (km/h)")):
        _speeds_form(reach, network)


def _speeds_form(reach: Reach, network: RoadNetwork) -> None:
    day, (least, most) = reach.scope.day, SPEED_RANGE_KMH
    speed = replace(SPECS["vehicles"]["speed_kmh"], least=least, most=most)
    with st.form("speeds", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            entered = {
                road: st.text_input(_(label), f"{network.speeds_kmh[road]:g}", autocomplete="off", width=170)
                for road, label in ROAD_CLASS_LABELS.items()
            }
        if not st.form_submit_button(_("Use these speeds"), type="primary"):
            return
        with plain_errors():
            changed = network.with_options(
                {
                    road: typed_value(replace(speed, label=ROAD_CLASS_LABELS[road]), text)
                    for road, text in entered.items()
                }
            )

            def measure_again(told: _OnProgress) -> RoadNetwork:
                changed.distances(day.table, day.settings, told)
                return changed

            _measure(reach, measure_again)
            st.rerun()


def matrices(work: Workspace) -> None:
    """A table names the farms by their ids, which another day may give to others, so it is for one day."""
    st.caption(
        _(
            "From Amap, Baidu or OSRM: ids in the first row and the first column, read from row to column. "
            "An empty cell means no way. Give one table or both."
        )
    )
    files = work.view(_View).tables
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
                drop = callback(partial(files.pop, kind, None))
                st.button(name, f"drop-{kind}", _("Remove"), drop, icon=":material/close:")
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
    st.caption(
        _("Tables are for this day only. Keep them for the days to come only if your farms keep their ids.")
    )
    if st.button(
        _("Use these tables"), key="use-matrices", type="primary", disabled=not files or work.closed
    ):
        with plain_errors():
            tables = read_matrices(files.get("km"), files.get("minutes"), *units)
            work.do(service.use_distances, tables, lasting=False)
            st.rerun()
    if isinstance(work.source, Matrices):
        show_faults(doubts_about(work.source, work.table), st.warning)
