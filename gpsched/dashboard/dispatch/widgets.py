"""Fields and buttons that several of the page's tools have."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from gpsched.dashboard.dispatch.desk import Desk
from gpsched.dashboard.messages import bind, callback
from gpsched.dispatch import checked_order, minutes_of, new_order, with_sites
from gpsched.errors import Fault, InputError
from gpsched.figures import markdown_text
from gpsched.figures.dispatch import extra_line
from gpsched.i18n import _, get_language
from gpsched.model import Cost, Problem, Site, clock
from gpsched.readers.cells import BadCell, degrees, pair
from gpsched.weights import get_weight_unit, in_unit, to_kg, weight_label

_USUAL_WINDOW_MIN = 90


def farm_title(farm: Site) -> str:
    return f"{farm.id} · {farm.name}" if farm.name else farm.id


def pick(label: str, titles: dict[Any, str], key: str, **options: Any) -> Any:
    """One of the keys of `titles`. The choice outlives reruns for as long as its title does."""
    by_title = {title: value for value, title in titles.items()}
    return by_title.get(st.selectbox(label, list(by_title), key=f"{key}-{get_language()}", **options))


def pick_farm(farms: Sequence[Site], key: str) -> Site:
    return pick(_("Farm"), {farm: farm_title(farm) for farm in farms}, key)


def pick_shared(desk: Desk, name: str, label: str, titles: dict[Any, str]) -> Any:
    """The farm or the service in hand: the same in every tool, and set by a click on the timeline too."""
    memory, key = desk.work.memory, f"dispatch-{name}"
    value = memory[key] if memory.get(key) in titles else next(iter(titles), None)
    bound = bind(f"{key}-{get_language()}", value, lambda chosen: memory.update({key: chosen}))
    st.selectbox(label, titles, format_func=titles.__getitem__, **bound)
    return value


def farm_in_hand(desk: Desk, titles: dict[str, str]) -> Any:
    return pick_shared(desk, "farm", _("Farm (or click its bar in the chart)"), titles)


def choice(text: str, extra: Cost, label: str, key: str, apply: Callable[[], None]) -> None:
    """Something that was tried, its cost, and one click to have it."""
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{markdown_text(extra_line(extra))}**  \n{markdown_text(text)}", width="stretch")
        st.button(label, key=key, on_click=callback(apply))


def _amounts_and_window(order: Site, key: str) -> Callable[[], Site]:
    left, right = st.columns(2)
    amount: dict[str, Any] = {"min_value": 0.0, "step": 100.0, "format": "%g"}
    # A number that was typed in one unit must not be read in the other.
    unit = "" if get_weight_unit() == "kg" else get_weight_unit()
    grading = left.number_input(
        weight_label(_("To grade")), value=in_unit(order.grading_kg), key=f"{key}{unit}-g", **amount
    )
    cooling = right.number_input(
        weight_label(_("To pre-cool")), value=in_unit(order.precooling_kg), key=f"{key}{unit}-p", **amount
    )
    opens = left.text_input(_("Come from"), clock(order.window_start_min), key=f"{key}-from")
    closes = right.text_input(_("Come by"), clock(order.window_end_min), key=f"{key}-by")
    return lambda: replace(
        order,
        grading_kg=to_kg(grading),
        precooling_kg=to_kg(cooling),
        window_start_min=order.window_start_min
        if opens == clock(order.window_start_min)
        else minutes_of(opens),
        window_end_min=order.window_end_min if closes == clock(order.window_end_min) else minutes_of(closes),
    )


def changed_order_fields(problem: Problem, farm: Site, key: str) -> Callable[[], Problem]:
    """Draws the fields. The result gives today's table with what they hold, or refuses it."""
    entered = _amounts_and_window(farm, f"{key}-{hash(farm)}")

    def read() -> Problem:
        order = entered()
        if farm.picked_at_min is not None:
            # A postponed order is picked later too.
            later_min = order.window_start_min - farm.window_start_min
            order = replace(order, picked_at_min=max(0.0, farm.picked_at_min + later_min))
        return with_sites(problem, [checked_order(problem, order)])

    return read


def new_order_fields(desk: Desk, key: str) -> Callable[[], tuple[Problem, Site]]:
    """Draws the fields. The result gives today's table with the order, and the order, or refuses it."""
    problem, held = desk.work.problem, desk.held
    left, right = st.columns(2)
    name = left.text_input(_("Farm name"), key=f"{key}-name")
    phone = right.text_input(_("Phone"), key=f"{key}-phone").strip()
    left, right = st.columns(2)
    with left:
        titles = {"": _("A new place")} | {farm.id: farm_title(farm) for farm in problem.table.farms}
        beside = pick(_("Where"), titles, f"{key}-where")
    typed = ""
    if not beside:
        depot = problem.table.depots[0]
        label = _("Longitude, latitude") if problem.table.geographic else _("x, y in km")
        typed = right.text_input(label, placeholder=f"{depot.x:.7g}, {depot.y:.7g}", key=f"{key}-place")
    crops = {crop.name: crop.label for crop in problem.settings.crops}
    crop = pick(_("Crop"), crops, f"{key}-crop") if len(crops) > 1 else None
    soonest_min = desk.now_min or min((farm.window_start_min for farm in problem.table.farms), default=480)
    blank = Site("", 0, 0, soonest_min, soonest_min + _USUAL_WINDOW_MIN)
    entered = _amounts_and_window(blank, f"{key}-{soonest_min}")

    def read() -> tuple[Problem, Site]:
        given = entered()
        window, amounts = (
            (given.window_start_min, given.window_end_min),
            (given.grading_kg, given.precooling_kg),
        )
        order = new_order(problem, held, beside or _point(typed), window, *amounts, crop, name)
        order = replace(order, notes=((_("Phone"), phone),)) if phone else order
        today = with_sites(problem, [order], {order.id: beside} if beside else None)
        return desk.inputs_for(today).problem, order

    return read


def _point(text: str) -> tuple[float, float]:
    try:
        east, north = pair(text)
        return degrees(east)[0], degrees(north)[0]
    except BadCell:
        remedy = _("Give two numbers with a comma between them, or choose a farm at the same place.")
        raise InputError(Fault(_("The order needs a place."), remedy, value=text)) from None
