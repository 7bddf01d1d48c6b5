"""Adding to a day's orders: a farmer from the book, or what went unserved the day before."""

from dataclasses import dataclass

import streamlit as st

from gpsched.dashboard.messages import callback, guarded, tell
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault, InputError
from gpsched.figures import date_text, markdown_text
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, SERVICES, DayParts, Site
from gpsched.readers.cells.values import BadCell, weight
from gpsched.readers.cells.windows import read_window
from gpsched.service import book, carrying_over, orders
from gpsched.service.carrying_over import LeftOver
from gpsched.weights import get_weight_unit, weight_label

_NAMES_SHOWN = 5


@dataclass
class _Offer:
    # While the day before is held here, the store need not unpack it for every run of the page.
    left: LeftOver | None = None


def carry_over_offer(work: Workspace) -> None:
    left = work.view(_Offer).left = work.call(carrying_over.left_over, work.stored, work.now)
    if not (left and left.orders):
        return
    names = [_left_label(left, order) for order in left.orders[:_NAMES_SHOWN]]
    if len(left.orders) > _NAMES_SHOWN:
        names.append("…")
    text = _("Not served on {date}: {names} ({count} in all).").format(
        date=date_text(left.date), names=_(", ").join(names), count=len(left.orders)
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(markdown_text(text))
        carry_over = callback(lambda: work.do(carrying_over.carry_over))
        st.button(_("Add them, to be served first"), key="carry-over", on_click=carry_over)


def _left_label(left: LeftOver, order: Site) -> str:
    if order.services == left.day.problem.site(order.id).services:
        return order.label
    return f"{order.label} · {_(SERVICE_LABELS[order.services[0]])}"


def add_order_button(work: Workspace) -> None:
    """Only a day of the season, with longitudes and latitudes, takes orders from the book."""
    if not (work.date and work.table.geographic):
        return
    why_not = _("This day is closed. Reopen it in the ledger to change it.") if work.closed else None
    if st.button(
        _("Add an order"), key="add-order", icon=":material/add:", disabled=work.closed, help=why_not
    ):
        # The run that follows a dismissal makes Streamlit forget what was typed.
        st.dialog(_("Add an order"), on_dismiss="rerun")(guarded(_order_form))(work)


def _order_form(work: Workspace) -> None:
    labels = {farm.number: farm.label for farm in work.call(book.farm_book).farms}
    if not labels:
        st.info(_("The farm book is empty. Upload a table with coordinates, or add farmers on its page."))
        return
    with st.form("order", border=False):
        hint = _("Type a name, a village or a phone")
        number = st.selectbox(_("Farm"), labels, None, labels.__getitem__, "order-farm", placeholder=hint)
        amounts = {}
        for column, service in zip(st.columns(2), SERVICES, strict=True):
            label = weight_label(_(SERVICE_LABELS[service]))
            amounts[label] = column.text_input(label, key=f"order-{service}", autocomplete="off")
        hint = _("Such as 上午, 9点以后 or 14:00-16:00. Empty is the whole day.")
        window = st.text_input(_("Window"), key="order-window", placeholder=hint, autocomplete="off")
        if not st.form_submit_button(_("Add the order"), key="order-add", type="primary"):
            return
    if number is None:
        raise InputError(_("Choose a farmer."))
    grading_kg, precooling_kg = (_kg(label, text) for label, text in amounts.items())
    window_min = _window_min(window, work.settings.day_parts)
    added = work.do(orders.add_order, number, grading_kg, precooling_kg, window_min)
    tell(_("The order of {name} is added.").format(name=added.day.table.sites[-1].label))
    st.rerun()


def _kg(label: str, text: str) -> float:
    try:
        return weight(text.strip(), ".", get_weight_unit())[0]
    except BadCell as bad:
        raise _in_field(label, text, bad) from None


def _window_min(text: str, parts: DayParts) -> tuple[float, float] | None:
    try:
        return read_window(text.strip(), parts) if text.strip() else None
    except BadCell as bad:
        raise _in_field(_("Window"), text, bad) from None


def _in_field(label: str, text: str, bad: BadCell) -> InputError:
    message = _("{place}: {text}").format(place=f"{label} “{text}”", text=bad.args[0])
    return InputError(Fault(message, bad.args[1]))
