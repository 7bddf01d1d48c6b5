"""Moving a visit by hand, and pins."""

from typing import Any

import streamlit as st

from gpsched.dashboard.dispatch.desk import Desk
from gpsched.dashboard.dispatch.widgets import farm_in_hand, farm_title, pick, pick_shared
from gpsched.dashboard.messages import bind, callback
from gpsched.dispatch import NO_PINS, Pins, ReplanContext, by_hand, is_settled, move, optimise_rest
from gpsched.figures import markdown_text
from gpsched.i18n import _, get_language
from gpsched.model import SERVICE_LABELS, VehicleId, Visit, clock


def move_tool(desk: Desk) -> None:
    problem, plan = desk.planned.problem, desk.planned.plan
    if not plan.outcomes:
        st.info(_("The plan has no visits."))
        return
    left, right = st.columns([3, 2], vertical_alignment="bottom")
    with left:
        farm = problem.site(farm_in_hand(desk, {o.farm.id: farm_title(o.farm) for o in plan.outcomes}))
    with right:
        visits = {v.service: v for v in plan.visits.values() if v.farm.id == farm.id}
        titles = {service: _(SERVICE_LABELS[service]) for service in farm.services if service in visits}
        visit = visits[pick_shared(desk, "service", _("Visit"), titles)]
    desk.in_hand = visit.id
    trip = next(trip for trip in plan.trips if trip.vehicle == visit.vehicle)
    text = _("Now stop {position} of {vehicle}, at {time}.").format(
        position=trip.visits.index(visit) + 1, vehicle=visit.vehicle.label, time=clock(visit.start_min)
    )
    st.caption(markdown_text(text))
    context = by_hand(problem, desk.held, None)
    if is_settled(context, visit.id):
        st.info(_("Its truck has already set off for it, so this visit stays."))
    else:
        _target(desk, context, visit)
    st.space("xsmall")
    _pins(desk, visit)


def _target(desk: Desk, context: ReplanContext, visit: Visit) -> None:
    problem, plan = desk.planned.problem, desk.planned.plan
    trips = {
        trip.vehicle: trip
        for trip in plan.trips
        if trip.type.service == visit.service and not context.problem.commitments.state(trip.vehicle).closed
    }
    titles: dict[Any, str] = {vehicle: vehicle.label for vehicle in trips}
    titles |= {t.name: _("A new truck: {type}").format(type=t.label) for t in problem.fleet(visit.service)}
    left, right = st.columns(2)
    with left:
        target = pick(_("Move it to"), titles, "move-to")
    places: dict[int | None, str] = {None: _("Where it costs least")}
    if isinstance(target, VehicleId):
        others = [other for other in trips[target].visits if other.id != visit.id]
        for number in range(len(context.settled(target)) + 1, len(others) + 2):
            after = _("{number}: after {farm}") if number > 1 else _("1: first")
            places[number] = after.format(
                number=number, farm=others[number - 2].farm.label if number > 1 else ""
            )
    with right:
        position = pick(_("Position"), places, "move-position")

    def apply() -> None:
        desk.adopt(move(problem, desk.held, visit.farm.id, to=target, position=position))

    st.button(_("Move"), type="primary", icon=":material/swap_horiz:", on_click=callback(apply))


def _pins(desk: Desk, visit: Visit) -> None:
    problem, plan, pins, vehicle = desk.planned.problem, desk.planned.plan, desk.pins, visit.vehicle

    def pin_visit(on: bool) -> None:
        others = {key: truck for key, truck in pins.visits.items() if key != visit.id}
        desk.set_pins(Pins(others | ({visit.id: vehicle} if on else {}), pins.routes))

    def pin_route(on: bool) -> None:
        others = {truck: farms for truck, farms in pins.routes.items() if truck != vehicle}
        desk.set_pins(Pins(pins.visits, others) | Pins.on(problem, plan, routes=[vehicle] if on else []))

    for text, key, on, change in (
        (_("Pin this visit to {vehicle}"), "visit", pins.visits.get(visit.id) == vehicle, pin_visit),
        (_("Pin the whole route of {vehicle}"), "route", vehicle in pins.routes, pin_route),
    ):
        label = markdown_text(text.format(vehicle=vehicle.label))
        st.toggle(label, **bind(f"pin-{key}-{get_language()}", on, change))
    if kept := pins.within(problem):
        pinned = [_("the route of {vehicle}").format(vehicle=truck.label) for truck in kept.routes]
        pinned += [f"{problem.site(key.farm).label} → {truck.label}" for key, truck in kept.visits.items()]
        st.caption(markdown_text(_("Pinned: {pins}.").format(pins=_(", ").join(pinned))))

    def optimise() -> None:
        held = desk.held
        desk.search(lambda **search: optimise_rest(problem, held, **search), desk.adopt)

    with st.container(horizontal=True):
        hint = _("Plans the day again, and leaves what is pinned where it is.")
        st.button(
            _("Optimise the rest"), icon=":material/auto_fix_high:", help=hint, on_click=callback(optimise)
        )
        if pins:
            st.button(_("Lift all pins"), type="tertiary", on_click=callback(lambda: desk.set_pins(NO_PINS)))
