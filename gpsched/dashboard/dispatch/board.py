"""The page's frame: the time, the search with its card or a panel on the left, and the plan on the right."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from gpsched.dashboard import handouts, widgets
from gpsched.dashboard.dispatch import board_time, cards, lists
from gpsched.dashboard.dispatch.asking import late_order_form
from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.stressing import risk_list, stress_panel
from gpsched.dashboard.dispatch.whole_day import catch_up, whole_day
from gpsched.dashboard.messages import bind, bind_gently, callback, guarded, plain_errors
from gpsched.dashboard.workspace import Workspace, widget_value
from gpsched.dispatch import Stress
from gpsched.figures import ChartEvent, markdown_text
from gpsched.i18n import N_, _, get_language
from gpsched.model import VisitId, clock
from gpsched.running import BrokeDown, Repaired, RunningDay

_PANELS: dict[str, tuple[str, Callable[[BoardDay], Any]]] = {
    "trucks": (N_("Vehicles"), cards.truck_list),
    "calls": (N_("Calls"), lists.call_list),
    "events": (N_("Events"), lists.event_list),
    "day": (N_("Whole day"), whole_day),
    "stress": (N_("Stress test"), stress_panel),
}
_VIEWS = {"vehicles": N_("By vehicle"), "farms": N_("By farm"), "map": N_("Map")}
_VIEW_HEIGHT_PX, _VIEW_WIDTH_PX = 440, 780
_CLOCK_CHECK_S = 30
# Longer before the first truck leaves, the line for the time now would only squeeze the chart.
_NOW_LINE_LEAD_MIN = 60


def board_page(work: Workspace) -> None:
    board = BoardDay(work)
    _top_bar(board)
    left, right = st.columns([2, 3], gap="medium")
    chosen, tested = None, None
    with left, st.container(gap="xsmall"), plain_errors():
        if board.out_of_date:
            catch_up(board)
        else:
            chosen, tested = _left_side(board)
    with right:
        _plan_view(board, chosen, tested)


def _top_bar(board: BoardDay) -> None:
    work, now_min = board.work, board.now_min
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="board-top"):
        time = _("Not begun") if now_min is None else clock(now_min)
        source = f" :orange-badge[{_('Set by hand')}]" * board.set_by_hand
        st.markdown(f"**{time}**{source}", width="content")
        shown = clock(now_min) if board.set_by_hand and now_min is not None else ""
        field = bind_gently("now", shown, board.set_time)
        hint, label = _("Another time"), _("Time now")
        st.text_input(
            label, placeholder=hint, label_visibility="collapsed", width=120, autocomplete="off", **field
        )
        if board.set_by_hand:
            follow = callback(lambda: board_time.follow_the_clock(work))
            st.button(_("Back to the clock"), key="follow-clock", type="tertiary", on_click=follow)
        elif now_min is not None and board.last_min is None:
            before = callback(lambda: board_time.set_time(work, None))
            st.button(_("No truck has left yet"), key="not-begun", type="tertiary", on_click=before)
        st.space("stretch")
        order = callback(board.selection.late_order)
        st.button(
            _("Late order"),
            key="late-order",
            icon=":material/add:",
            disabled=board.out_of_date,
            on_click=order,
        )
        title = board.undo_title
        undo = {
            "help": title and markdown_text(title),
            "disabled": title is None,
            "on_click": callback(board.undo),
        }
        st.button(_("Undo"), key="undo", icon=":material/undo:", **undo)  # type: ignore[arg-type]
        handouts.button(board.planned.problem, board.planned.plan)
        widgets.downloads(board.planned.problem, board.planned.plan)
    # Drawing the page again would close the dialog of hand-outs.
    if now_min is not None and not board.set_by_hand and not widget_value("hand-out"):
        with st.container(key="notices-clock"):
            st.fragment(guarded(_follow_the_clock), run_every=_CLOCK_CHECK_S)(board)


def _follow_the_clock(board: BoardDay) -> None:
    """Draw the page again each minute, but never under an open form or a stress test."""
    is_idle = not board.selection.tool and board.selection.panel != "stress"
    if is_idle and board_time.clock_now() != board.clock:
        st.rerun()


def _left_side(board: BoardDay) -> tuple[VisitId | None, Stress | None]:
    """Gives the visit that is in view, and the stress test if that is open."""
    selection, text = board.selection, cards.search_box(board)
    farm, visit, truck = cards.in_view(board)
    is_covered = bool(farm or truck or text or selection.tool == "order")
    panel = None if is_covered else selection.panel or ("calls" if board.calls else "trucks")
    _panel_buttons(board, panel)
    if panel:
        return None, _PANELS[panel][1](board)
    if selection.tool == "order":
        late_order_form(board)
    elif farm or truck:
        cards.card(board, farm, visit, truck)
    else:
        cards.hit_list(board, text)
    if farm and farm.services:
        return visit.id if visit else VisitId(farm.id, farm.services[0]), None
    return None, None


def _panel_buttons(board: BoardDay, panel: str | None) -> None:
    badges = {"calls": ("red", len(board.calls)), "events": ("gray", len(board.running.events))}
    with st.container(horizontal=True, gap="xxsmall", key="panels"):
        for name, (title, _draw) in _PANELS.items():
            colour, count = badges.get(name, ("", 0))
            show = callback(partial(board.selection.finish, name))
            with st.container(key="open-panel" if name == panel else None, width="content"):
                st.button(
                    _(title) + f" :{colour}-badge[{count}]" * bool(count), key=f"panel-{name}", on_click=show
                )


def _plan_view(board: BoardDay, chosen: VisitId | None, tested: Stress | None) -> None:
    memory, day = board.work.memory, board.preview or board.running
    problem, plan = (day.problem, day.plan) if board.preview else (board.planned.problem, day.plan)
    others = ["fallback"] if problem.settings.rules.fallback else ["graders", "precoolers"]
    widgets.headlines(problem, plan, ["cost", "served", "unserved", *others, "troubled"])
    with st.container(horizontal=True, vertical_alignment="center"):
        shown, titles = (
            memory.get("dispatch-view", "vehicles"),
            {name: _(title) for name, title in _VIEWS.items()},
        )
        switch = bind(
            f"dispatch-view-{get_language()}", shown, lambda view: memory.update({"dispatch-view": view})
        )
        st.segmented_control(
            _("View"),
            titles,
            format_func=titles.__getitem__,
            required=True,
            label_visibility="collapsed",
            **switch,
        )
        with st.container():
            if board.preview:
                st.markdown(f":orange-badge[{_('This is how the plan would be. It is not accepted yet.')}]")
            else:
                widgets.problems(board.work)
    if shown == "map":
        truck, farm = board.selection.truck, chosen.farm if chosen else None
        widgets.plan_map(
            problem,
            plan,
            focus=truck,
            found=None if truck else farm,
            broken=day.status.broken,
            height=_VIEW_HEIGHT_PX,
        )
    else:
        fragile, by_farm, trucks = tested.fragile if tested else (), shown == "farms", None
        if fragile and not by_farm and len(plan.trips) > widgets.rows_a_page(_VIEW_HEIGHT_PX):
            trucks = {visit.vehicle for visit in plan.visits.values() if visit.farm.id in fragile}
            st.caption(_("Only the trucks with the most fragile hand-overs are shown."))
        first_min = min((trip.leave_min for trip in plan.trips), default=0)
        widgets.gantt(
            problem,
            plan,
            by_farm=by_farm,
            vehicles=trucks,
            height=_VIEW_HEIGHT_PX,
            width_px=_VIEW_WIDTH_PX,
            now_min=board.now_min if (board.now_min or 0) > first_min - _NOW_LINE_LEAD_MIN else None,
            fragile=fragile,
            events=chart_events(day),
            chosen=chosen,
            on_click=board.selection.choose_visit,
        )
    if tested:
        risk_list(tested)


def chart_events(day: RunningDay) -> list[ChartEvent]:
    """A breakdown lasts until its truck is repaired."""
    drawn = []
    for position, event in enumerate(day.events):
        at_min, label = event.at_min or 0.0, event.words(day.problem)
        truck, farm, service = event.concerned
        if isinstance(event, BrokeDown):
            later = (other for other in day.events[position:] if isinstance(other, Repaired))
            until_min = next((repair.at_min for repair in later if repair.vehicle == truck), None)
            drawn.append(ChartEvent(at_min, label, until_min, truck, farm or None, breakdown=True))
        elif truck or farm:
            visit = day.plan.visits.get(VisitId(farm, service)) if service else None
            truck = truck or (visit.vehicle if visit else None)
            drawn.append(ChartEvent(at_min, label, None, truck, farm or None))
    return drawn
