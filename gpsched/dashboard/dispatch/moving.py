"""Moving a visit by hand, and pins."""

from typing import Any

import streamlit as st

from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.fields import form_key
from gpsched.dashboard.dispatch.previews import propose_event
from gpsched.dashboard.messages import bind
from gpsched.dispatch import ReplanContext, by_hand, is_settled
from gpsched.dispatch.placing import Screen, without
from gpsched.figures import markdown_text, truck_name
from gpsched.i18n import N_, _, get_language
from gpsched.model import GRADING, PRECOOLING, VehicleId, Visit
from gpsched.model.insertion import new_vehicle
from gpsched.running import SentToFallback, VisitMoved, trucks_of
from gpsched.service import reports

FALLBACK_TITLES = {GRADING: N_("Hand grading"), PRECOOLING: N_("The cold store")}
_FALLBACK = "fallback"
# Further trucks are reached by scrolling, which costs no click.
_BUTTONS_IN_VIEW, _BUTTONS_PX = 4, 135


def move_form(board: BoardDay, visit: Visit) -> None:
    context = board.once("by hand", None, lambda: by_hand(board.work.problem, board.current, None))
    titles: dict[Any, str] = {}
    likely: list[VehicleId] = []
    if is_settled(context, visit.id):
        st.info(_("Its truck has already set off for it, so it cannot go to another."))
    else:
        titles, likely = board.once("targets", visit.id, lambda: _trucks(board, context, visit))
    buttons: dict[Any, str] = {truck: titles[truck] for truck in likely[:_BUTTONS_IN_VIEW]}
    if board.work.problem.may_fall_back(visit.farm):
        buttons[_FALLBACK] = _(FALLBACK_TITLES[visit.service])
    target = _target(board, buttons | titles)
    if target == _FALLBACK:
        propose_event(board, SentToFallback(None, *visit.id), searches=False)
    elif target:
        _move(board, context, visit, target)
    else:
        _pins(board, visit)


def _trucks(
    board: BoardDay, context: ReplanContext, visit: Visit
) -> tuple[dict[VehicleId, str], list[VehicleId]]:
    """The titles of the trucks that are in service, and those with room for the visit, the best first."""
    problem = context.problem
    known = [t for t in trucks_of(board.running) if problem.visit_id(t, visit.farm.id) == visit.id]
    fresh = [
        new_vehicle(problem, context.routes, vehicle_type.name)
        for vehicle_type in problem.fleet(visit.service)
    ]
    titles = {truck: truck_name(truck) for truck in known if truck not in problem.out_of_service}
    titles |= {
        truck: _("A new truck: {type}").format(type=problem.vehicle_types[truck.type].label)
        for truck in fresh
        if truck not in titles and truck.type not in problem.listed_trucks
    }
    slots = Screen(problem, without(problem, context.routes, visit.id)).slots(visit.id)
    ranked = [slot.route.vehicle for slot in slots if slot.route.vehicle in titles]
    return titles, [truck for truck in dict.fromkeys(ranked) if truck != visit.vehicle]


def _target(board: BoardDay, titles: dict[Any, str]) -> Any:
    by_title = {title: target for target, title in titles.items()}
    if not by_title:
        return None
    with st.container(height=_BUTTONS_PX if len(titles) > _BUTTONS_IN_VIEW + 2 else "content", border=False):
        title = st.pills(
            _("Move it to"), list(by_title), format_func=markdown_text, key=form_key(board, "target")
        )
    return by_title.get(title or "")


def _move(board: BoardDay, context: ReplanContext, visit: Visit, truck: VehicleId) -> None:
    stops = (v for trip in board.planned.plan.trips if trip.vehicle == truck for v in trip.visits)
    others = [v for v in stops if v.key != visit.key]
    places = {0: _("Where it costs least")}
    for number in range(context.first_free_position(truck), len(others) + 2):
        text = _("{number}: after {farm}") if number > 1 else _("1: first")
        places[number] = text.format(number=number, farm=others[number - 2].farm.label if number > 1 else "")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        key = form_key(board, f"position-{truck}")
        position = st.selectbox(
            _("Position"), places, 0, places.__getitem__, key, label_visibility="collapsed"
        )
        pinned = st.checkbox(
            _("Keep it there in replans"), board.now_min is not None, form_key(board, "keep")
        )
    propose_event(board, VisitMoved(None, *visit.id, truck, position or None, pinned), searches=False)


def _pins(board: BoardDay, visit: Visit) -> None:
    work, pins, vehicle = board.work, board.running.pins, visit.vehicle

    def pin_visit(on: bool) -> None:
        work.do(reports.pin_visit, visit.id, on)

    def pin_route(on: bool) -> None:
        work.do(reports.pin_route, vehicle, on)

    label = markdown_text(_("Pin this visit to {vehicle}").format(vehicle=vehicle.label))
    st.toggle(label, **bind(f"pin-visit-{get_language()}", pins.visits.get(visit.id) == vehicle, pin_visit))
    label = markdown_text(_("Pin the whole route of {vehicle}").format(vehicle=vehicle.label))
    st.toggle(label, **bind(f"pin-route-{get_language()}", vehicle in pins.routes, pin_route))
