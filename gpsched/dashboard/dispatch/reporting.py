"""The forms for what has happened to a truck or a farm. Each shows its result as soon as it is complete."""

import streamlit as st

from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.board_time import read_time
from gpsched.dashboard.dispatch.order_fields import TYPING, changed_order, form_key, weight_field
from gpsched.dashboard.dispatch.previews import propose_event
from gpsched.errors import Fault, InputError
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import Site, VehicleId, Visit, clock
from gpsched.readers.cells import BadCell, number
from gpsched.running import BrokeDown, Cancelled, Repaired, RunningLate, VisitDone, VisitMissed, facts
from gpsched.running.observations import Observation, assumed_span_min

_USUAL_DELAY_MIN = 30


def _under_way(board: BoardDay, truck: VehicleId) -> Visit | None:
    return facts.under_way(board.work.problem, board.current, truck)


def late(board: BoardDay, truck: VehicleId) -> None:
    visit, not_there = _under_way(board, truck), False
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        hint = _("It will reach its next farm this much later than planned.")
        key = form_key(board, "late")
        text = st.text_input(
            _("Minutes late"), str(_USUAL_DELAY_MIN), key=key, help=hint, width=110, **TYPING
        )
        if visit:
            label = _("It has not reached {farm} yet").format(farm=visit.farm.label)
            not_there = st.checkbox(markdown_text(label), key=form_key(board, "not-there"))
    try:
        late_min = number(text.strip().removesuffix("分钟").removesuffix("分"))
    except BadCell:
        raise InputError(Fault(_("Give the delay as a number of minutes."), value=text)) from None
    propose_event(
        board, RunningLate(board.now_min, truck, late_min, visit.id if visit and not_there else None)
    )


def broken(board: BoardDay, truck: VehicleId) -> None:
    if not (visit := _under_way(board, truck)):
        propose_event(board, BrokeDown(board.now_min, truck))
        return
    question = _("Was the work at {farm} finished?").format(farm=visit.farm.label)
    answers = {"no": _("No, send another truck"), "yes": _("Yes, it was finished")}
    answer = st.segmented_control(
        markdown_text(question), answers, format_func=answers.__getitem__, key=form_key(board, "finished")
    )
    if answer:
        unfinished = visit.id if answer == "no" else None
        propose_event(board, BrokeDown(board.now_min, truck, unfinished, farm_label=visit.farm.label))


def repaired(board: BoardDay, truck: VehicleId) -> None:
    propose_event(board, Repaired(board.now_min, truck))


def done(board: BoardDay, visit: Visit) -> None:
    fields = st.container(horizontal=True, gap="xsmall", wrap=False)
    amount, span_min = fields.container(width=125), None
    if board.now_min is not None:
        span_min = assumed_span_min(
            board.work.problem, board.running.plan.routes, Observation(visit.id, visit.vehicle, board.now_min)
        )
    texts = [
        fields.text_input(
            label,
            placeholder=span_min and clock(span_min[edge]),
            key=form_key(board, f"edge{edge}"),
            **TYPING,
        )
        for edge, label in enumerate((_("Really started"), _("Really ended")))
    ]
    with amount:
        kg = weight_field(board, "kg", _("Real weight"), visit.kg)
    start_min, end_min = (read_time(text) if text.strip() else None for text in texts)
    propose_event(board, VisitDone(board.now_min, *visit.id, kg, start_min, end_min))


def missed(board: BoardDay, visit: Visit) -> None:
    propose_event(board, VisitMissed(board.now_min, *visit.id))


def changed(board: BoardDay, farm: Site) -> None:
    if event := changed_order(board, farm):
        propose_event(board, event)
    else:
        st.caption(_("Type what has changed, and the result appears here."))


def cancelled(board: BoardDay, farm: Site) -> None:
    propose_event(board, Cancelled(board.now_min, farm.id))
