"""Widgets that several pages share: headline figures, maps, charts, tables and download buttons."""

from collections.abc import Callable, Collection, Sequence
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

import folium
import streamlit as st
from streamlit_folium import st_folium

from gpsched import figures
from gpsched.dashboard import call_list, plan_files
from gpsched.dashboard.base_maps import chosen_base_map, map_extras
from gpsched.dashboard.call_list import REPLAN_FOR_CALLS
from gpsched.dashboard.dispatch.selection import Selection
from gpsched.dashboard.messages import callback, show_faults
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.workspace import Workspace, widget_value, workspace
from gpsched.day import Planned
from gpsched.i18n import N_, _, join_sentences
from gpsched.model import Fallback, FarmTable, Plan, Problem, Site, VehicleId, VisitId
from gpsched.service.calls import HandOut, note_download

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_OTHER_FORMATS = {
    ".html": N_("Report to print (HTML)"),
    ".geojson": N_("Routes for a GIS (GeoJSON)"),
    ".csv": N_("All stops (CSV)"),
    ".json": N_("Plan for scripts (JSON)"),
}
_FORMATS_TO_PRINT = ".xlsx", ".html"
# The least height of a truck's row, which has hand-overs to show, and the height of a chart's page numbers.
_TRUCK_ROW_PX, _PAGER_PX = 17, 40


@dataclass
class _Popovers:
    # How often the button in one of them was clicked.
    followed: int = 0


def current_plan(work: Workspace) -> Planned | None:
    """The plan, if there is one for the current inputs. Otherwise this says so, with a link."""
    if work.planned and not work.stale:
        return work.planned
    st.info(
        _("The farms or settings have changed since this plan was made.")
        if work.stale
        else _("There is no plan for this day yet.")
    )
    st.page_link(page_path("plan"), label=_("Go to the plan"), icon=":material/arrow_forward:")
    return None


def stale_warning(work: Workspace) -> None:
    """For a plan that is out of date. The call list follows the plan, so it does not have the changes yet."""
    sentences = [_("The farms or settings have changed since this plan was made.")]
    if work.day.told:
        sentences.append(_(REPLAN_FOR_CALLS))
    st.warning(join_sentences(sentences))


def problems(work: Workspace, *, calls: bool = True) -> Any:
    """Broken rules in full; then one line, to which more can be added, for all else that needs a look.

    `calls` is False on the page that has the call list.
    """
    if work.planned:
        show_faults(list(map(str, work.planned.plan.violations)), lead=_("This plan breaks a rule."))
    line = st.container(horizontal=True, vertical_alignment="center", gap="medium", key="notices-line")
    if work.planned:
        with line:
            if calls:
                _people_to_ring(work)
            _farms_to_look_at(work, work.planned)
            if margin_min := work.planned.problem.settings.rules.margin_min:
                label = _("Safety margin: {minutes} min").format(minutes=f"{margin_min:g}")
                with st.popover(f":green[{label}]", type="tertiary", icon=":material/shield:"):
                    st.write(_("Searches, moves and replans keep it. Change it under Fleet and costs."))
    return line


def _people_to_ring(work: Workspace) -> None:
    if left := call_list.calls(work):
        if work.day.told and work.day.told.is_only_downloaded:
            text = _("The plan has changed since its download. If you gave that out, people to ring: {count}")
        else:
            text = _("The plan has changed since it was sent. People to ring: {count}")
        label = text.format(count=len(left))
        if st.button(f":red[**{label}**]", key="people-to-ring", type="tertiary", icon=":material/call:"):
            work.view(Selection).finish("calls")
            st.switch_page(page_path("dispatch"))


def _farms_to_look_at(work: Workspace, planned: Planned) -> None:
    popovers = work.view(_Popovers)

    def listed(label: str, colour: str, icon: str, farms: list[tuple[Site, str]]) -> None:
        if not farms:
            return
        # A new key closes it, where it would otherwise cover what its button has opened.
        key = f"farms-{colour}-{popovers.followed}"
        with st.popover(f":{colour}[{label.format(count=len(farms))}]", type="tertiary", icon=icon, key=key):
            lines = [_("{place}: {text}").format(place=farm.label, text=text) for farm, text in farms]
            show_faults(lines, st.markdown)
            if st.button(_("See what would help"), key=f"remedies-{colour}", icon=":material/arrow_forward:"):
                work.view(Selection).choose(farm=farms[0][0].id, tool="explain")
                popovers.followed += 1
                st.switch_page(page_path("dispatch"))

    problem, plan = planned.problem, planned.plan
    unserved = [(problem.site(left.farm), f"{left.reason} {left.remedy}") for left in plan.unserved]
    troubled = [(o.farm, " · ".join(found)) for o in plan.outcomes if (found := figures.troubles(o))]
    listed("**" + _("Farms that cannot be served: {count}") + "**", "red", ":material/error:", unserved)
    old_way = [(problem.site(left.farm), _fallback_text(left)) for left in plan.fallback]
    listed(
        _("Farms left to hand grading or the cold store: {count}"), "violet", ":material/warehouse:", old_way
    )
    listed(
        _("Farms late, kept waiting or losing freshness: {count}"), "orange", ":material/warning:", troubled
    )


def _fallback_text(left: Fallback) -> str:
    cost = _("{amount} yuan").format(amount=figures.shown(left.cost, "money"))
    return f"{figures.fallback_line(left)} · {cost}"


def headlines(problem: Problem, plan: Plan, names: Sequence[str]) -> None:
    """`names` are keys of `figures.headlines`. The fallback is counted only on a day that allows it."""
    found = figures.headlines(problem, plan)
    cells = "".join(
        f'<div class="{name}{" alert" * found[name].alert}"><span>{escape(found[name].label)}</span>'
        f"<b>{found[name].text}</b></div>"
        for name in names
        if name != "fallback" or problem.settings.rules.fallback
    )
    st.html(f'<div class="headlines">{cells}</div>')


def plan_map(
    problem: Problem,
    plan: Plan,
    *,
    focus: VehicleId | None = None,
    found: str | None = None,
    broken: Collection[VehicleId] = (),
    height: int = 440,
    key: str = "map",
) -> None:
    """The routes on the chosen base map. `focus` is a truck to single out, and `found` a farm's id."""
    work = workspace()
    drawn = figures.plan_map(
        problem,
        plan,
        focus=focus,
        found=found,
        broken=broken,
        base_map=chosen_base_map(work),
        extras=map_extras(work),
    )
    st_folium(drawn, key=key, height=height, use_container_width=True, returned_objects=[])


def farms_map(
    table: FarmTable, *, height: int = 440, key: str = "farms-map", clickable: bool = False
) -> tuple[float, float] | None:
    """The places alone. With `clickable`, it returns the last click, in the table's own coordinates."""
    work = workspace()
    datum, base_map = work.settings.travel.datum, chosen_base_map(work)
    shapes = work.problem.distances.shapes if table is work.table else None
    drawn = figures.farms_map(table, datum, base_map=base_map, shapes=shapes, extras=map_extras(work))
    wanted = ["last_clicked"] if clickable else []
    ring = None
    if clickable:
        last = (widget_value(key) or {}).get("last_clicked")
        ring = ring_layer((last["lat"], last["lng"]) if last else None)
    answer = st_folium(
        drawn,
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=wanted,
        feature_group_to_add=ring,
    )
    click = (answer or {}).get("last_clicked")
    return figures.clicked_point(click, table, datum, base_map=base_map) if click else None


def ring_layer(at: tuple[float, float] | None) -> folium.FeatureGroup:
    """A ring at Leaflet's (lat, lng). Added as a layer, it leaves the map's zoom as it is."""
    layer = folium.FeatureGroup()
    if at:
        folium.CircleMarker(at, 9, color=figures.ALERT, fill=True).add_to(layer)
    return layer


def rows_a_page(height: int, by_farm: bool = False) -> int:
    """How many rows of a Gantt chart fit in this many pixels."""
    return figures.rows_that_fit(height) if by_farm else figures.rows_that_fit(height, _TRUCK_ROW_PX)


def gantt(
    problem: Problem,
    plan: Plan,
    *,
    by_farm: bool = False,
    vehicles: Collection[VehicleId] | None = None,
    height: int = 440,
    key: str = "gantt",
    chosen: VisitId | None = None,
    on_click: Callable[[VisitId], None] | None = None,
    broken: Collection[VehicleId] = (),
    **options: Any,
) -> None:
    """In pages that fit `height`, open at `chosen`. `options` go to `figures.vehicle_gantt`."""
    rows = figures.gantt_rows(plan, by_farm, vehicles, options.get("fragile", ()), options.get("events", ()))
    if len(rows) > rows_a_page(height, by_farm):
        height -= _PAGER_PX
    pages = figures.gantt_pages(len(rows), rows_a_page(height, by_farm))
    frame = st.container(gap=None)
    place, number = frame.container(gap=None), 1
    if len(pages) > 1:
        first = next((n for n, page in enumerate(pages, 1) if any(chosen in row for row in rows[page])), 1)
        with frame.container(horizontal_alignment="center"):
            number = st.pagination(len(pages), default=first, key=f"{key}-{by_farm}-{len(pages)}-{first}")

    def clicked() -> None:
        for point in widget_value(key)["selection"]["points"]:
            if on_click and (visit := point.get("customdata")):
                on_click(VisitId(*visit))

    draw: Any = figures.farm_gantt if by_farm else partial(figures.vehicle_gantt, broken=broken)
    clicks: dict[str, Any] = {"on_select": callback(clicked), "selection_mode": "points"} if on_click else {}
    with place:
        options |= {"rows": pages[number - 1], "height_px": height}
        chart(draw(problem, plan, vehicles=vehicles, chosen=chosen, **options), key=key, **clicks)
        st.html(f"<script>{figures.gantt_script()}</script>", unsafe_allow_javascript=True)


def chart(figure: "Figure", key: str | None = None, **options: Any) -> Any:
    """A plotly figure in its own look, without the tool bar."""
    return st.plotly_chart(figure, theme=None, key=key, config={"displayModeBar": False}, **options)


def table(shown: figures.Table, *, figures_as_text: bool = False, **options: Any) -> Any:
    """Rows that need a look are red. `options` go to `st.dataframe`."""
    frame = shown.frame()
    formats = {
        header: st.column_config.NumberColumn(format=f"%,.{figures.DECIMALS.get(column.kind, 1)}f")
        for header, column in zip(frame.columns, shown.columns, strict=True)
        if column.kind not in ("text", "time")
    }
    if figures_as_text:
        formats |= {header: st.column_config.TextColumn(alignment="right") for header in frame.columns[1:]}
    data: Any = frame
    if alerts := [number for number, row in enumerate(shown.rows) if row.alert]:
        data = frame.style.map(lambda _cell: f"color: {figures.ALERT}", subset=(alerts, frame.columns))
    return st.dataframe(data, hide_index=True, column_config=formats, placeholder="", **options)


def download(label: str, build: Callable[[], bytes | str], file_name: str, **options: Any) -> None:
    """The file is built only on a click, in this tab's language. `build` may not use `st`."""
    context = copy_context()
    options.setdefault("icon", ":material/download:")
    st.download_button(label, lambda: context.copy().run(build), file_name, on_click="ignore", **options)


def downloads(work: Workspace) -> None:
    """The workbook's button, and the other formats behind a second. Put them in a horizontal container."""
    if not plan_files.has_plan_to_hand_out(work):
        return

    def offer(label: str, ending: str, **options: Any) -> None:
        def name(in_force: HandOut) -> str:
            return figures.file_name(_("harvest-plan"), in_force.problem, ending)

        if ending in _FORMATS_TO_PRINT and work.date and not (work.day.told or work.closed):
            options["on_click"] = callback(partial(work.do, note_download))
        content = partial(HandOut.file, ending=ending)
        plan_files.download(work, label, name, content, key=f"download{ending}", **options)

    offer(_("Download Excel"), ".xlsx", type="primary")
    with st.popover(_("Other formats")):
        for ending, label in _OTHER_FORMATS.items():
            offer(_(label), ending, type="tertiary")
