"""The fields of an order that is changed, or that comes late."""

from dataclasses import replace
from typing import Any

import streamlit as st

from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dispatch import checked_order, with_sites
from gpsched.dispatch.orders import free_ids
from gpsched.errors import Fault, InputError
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, SERVICES, Problem, Site, clock
from gpsched.model.book import BookFarm
from gpsched.readers.cells import BadCell, number, pair, weight
from gpsched.readers.lists.lookup import site_of
from gpsched.readers.lists.places import read_place
from gpsched.readers.windows import read_window
from gpsched.running import OrderChanged
from gpsched.weights import get_weight_unit, in_unit, weight_label

# A pause in typing shows the result, so that the screen never holds a value that it has not used.
TYPING: dict[str, Any] = {"live": "700ms", "autocomplete": "off"}
_USUAL_WINDOW_MIN = 90


def form_key(board: BoardDay, name: str) -> str:
    """A key that is new with each form."""
    return f"form-{name}-{board.selection.forms}"


def weight_field(board: BoardDay, name: str, label: str, kg: float) -> float:
    """The kg that the field holds, which may be typed as 3000斤 or 1.5吨."""
    # A number that was typed in one unit must not be read in the other.
    shown, key = f"{in_unit(kg):.10g}" if kg else "", f"{form_key(board, name)}-{get_weight_unit()}"
    text = st.text_input(weight_label(label), shown, key=key, width=125, **TYPING).strip()
    return kg if text == shown else _read(lambda: weight(text, ".", get_weight_unit())[0], text)


def _read(read: Any, text: str) -> Any:
    try:
        return read()
    except BadCell as bad:
        raise InputError(Fault(bad.args[0], bad.args[1], value=text)) from None


def _amounts_and_window(board: BoardDay, order: Site) -> Site:
    """All three fields are drawn, even if one is refused."""
    changes: dict[str, Any] = {}
    faults: list[Fault] = []
    shown = f"{clock(order.window_start_min)}-{clock(order.window_end_min)}"
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        for service in SERVICES:
            try:
                changes[f"{service}_kg"] = weight_field(
                    board, service, _(SERVICE_LABELS[service]), order.kg(service)
                )
            except InputError as error:
                faults += error.faults
        hint = _("Such as 上午, 9点以后 or 14:00-16:00. Empty is the whole day.")
        text = st.text_input(
            _("Come between"), shown, key=form_key(board, "window"), help=hint, **TYPING
        ).strip()
    if faults:
        raise InputError(*faults)
    if text != shown:
        window = _read(lambda: read_window(text or "all day", board.work.settings.day_parts), text)
        changes["window_start_min"], changes["window_end_min"] = window
    return replace(order, **changes)


def changed_order(board: BoardDay, farm: Site) -> OrderChanged | None:
    """Draws the fields. Gives what was changed in them, or None while the order is unchanged."""
    if (order := _amounts_and_window(board, farm)) == farm:
        return None
    kg = {service: order.kg(service) for service in SERVICES if order.kg(service) != farm.kg(service)}
    was, window = ((site.window_start_min, site.window_end_min) for site in (farm, order))
    return OrderChanged(board.now_min, farm.id, kg, None if window == was else window)


def late_order(board: BoardDay) -> tuple[Problem, Site] | None:
    """Draws the fields. Gives today's table with the order, and the order, once they hold an amount."""
    problem, caller = board.work.problem, board.selection.caller
    # An id that somebody was told of, in an order that was then undone, is not given out again.
    told = {person.farm for person in board.checklist.told.values()} if board.checklist else set()
    soonest_min = board.now_min or min((farm.window_start_min for farm in problem.table.farms), default=480)
    order_id = next(key for key in free_ids(problem) if key not in told)
    order, beside, place = Site(order_id, 0, 0, soonest_min, soonest_min + _USUAL_WINDOW_MIN), None, ""
    if isinstance(caller, BookFarm):
        st.markdown(markdown_text(caller.label))
        order = site_of(caller, order, problem.settings)
    else:
        order, beside, place = _stranger(board, order, caller)
    crops = {crop.name: crop.label for crop in problem.settings.crops}
    if len(crops) > 1 and not order.crop:
        order = replace(
            order,
            crop=st.selectbox(_("Crop"), crops, format_func=crops.__getitem__, key=form_key(board, "crop")),
        )
    if not (order := _amounts_and_window(board, order)).services:
        st.caption(_("Give an amount to grade, to pre-cool, or both."))
        return None
    if not isinstance(caller, BookFarm):
        x, y = (beside.x, beside.y) if beside else _point(problem, place)
        order = replace(order, x=x, y=y)

    def with_order() -> tuple[Problem, Site]:
        checked = checked_order(problem, order)
        today = with_sites(problem, [checked], {order.id: beside.id} if beside else None)
        return board.inputs_for(today).problem, checked

    return board.once("order", (order, beside), with_order)


def _stranger(board: BoardDay, order: Site, searched: str) -> tuple[Site, Site | None, str]:
    """The order with a name and a phone; and the farm that it is next to, or else its place as typed."""
    table, is_phone = board.work.table, searched.isdecimal()
    left, right = st.columns(2, gap="xsmall")
    name = left.text_input(_("Farm name"), searched * (not is_phone), key=form_key(board, "name"), **TYPING)
    phone = right.text_input(_("Phone"), searched * is_phone, key=form_key(board, "phone"), **TYPING).strip()
    titles = {f.id: " · ".join(filter(None, (f.id, f.name, f.village))) for f in table.farms}
    beside = left.selectbox(
        _("Next to the farm"),
        titles,
        None,
        titles.__getitem__,
        form_key(board, "beside"),
        placeholder=_("A new place"),
    )
    label = _("Or its coordinates, or a map link") if table.geographic else _("x, y in km")
    example = f"{table.depots[0].x:.7g}, {table.depots[0].y:.7g}"
    place = right.text_input(
        label, placeholder=example, disabled=bool(beside), key=form_key(board, "place"), **TYPING
    )
    neighbour = board.work.problem.site(beside) if beside else None
    order = replace(order, name=name.strip(), phone=phone)
    if neighbour:
        remark = _("Remarks"), _("Next to {farm}").format(farm=neighbour.label)
        order = replace(order, village=neighbour.village, other_notes=(remark,))
    return order, neighbour, place.strip()


def _point(problem: Problem, text: str) -> tuple[float, float]:
    if not text:
        remedy = _("Give two numbers with a comma between them, or choose a farm at the same place.")
        raise InputError(Fault(_("The order needs a place."), remedy))
    if problem.table.geographic:
        return _read(lambda: read_place(text).in_datum(problem.settings.travel.datum), text)
    return _read(lambda: tuple(map(number, pair(text))), text)
