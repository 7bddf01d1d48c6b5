"""Questions to the plan: why a farm is served as it is, and when a late order could be."""

from dataclasses import replace

import streamlit as st

from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.order_fields import form_key, late_order
from gpsched.dashboard.dispatch.previews import propose_event
from gpsched.dashboard.messages import tell
from gpsched.dispatch import by_hand, conclude, explain, offers
from gpsched.figures import markdown_text
from gpsched.figures.dispatch import extra_line, offer_line, placing_line
from gpsched.i18n import _
from gpsched.model import Cost, Site
from gpsched.running import NewOrder, Replanned, VisitMoved, record


def _chosen(text: str, extra: Cost, label: str, key: str) -> bool:
    """Something that was tried, its cost, and one click to have it."""
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{markdown_text(extra_line(extra))}**  \n{markdown_text(text)}", width="stretch")
        return st.button(label, key=key)


def explanation(board: BoardDay, farm: Site) -> None:
    day, current, now_min = board.running, board.current, board.now_min
    found = board.once("explain", (now_min, farm.id), lambda: explain(day.problem, current, farm.id))
    st.markdown("\n".join(f"- {markdown_text(reason)}" for reason in found.reasons))
    tried = found.placings or found.remedies
    st.caption(_("Other choices, each tried:") if tried else _("No other choice was found."))
    for number, remedy in enumerate(found.remedies):
        if _chosen(str(remedy), remedy.extra, _("Apply"), f"remedy-{number}"):
            board.accept(record(day, Replanned(now_min), remedy.result), str(remedy))
            st.rerun()
    for number, placing in enumerate(found.placings):
        if _chosen(placing_line(placing), placing.extra, _("Apply"), f"placing-{number}"):
            result = conclude(by_hand(day.problem, current, None), placing.plan)
            event = VisitMoved(now_min, *placing.visit, placing.vehicle)
            after = record(day, event, replace(result, pins=day.pins.following(placing.plan)))
            board.accept(after, event.words(day.problem))
            st.rerun()


def late_order_form(board: BoardDay) -> None:
    st.markdown(f"**{_('Late order')}**")
    if not (entered := late_order(board)):
        return
    (today, order), now_min = entered, board.now_min
    event = NewOrder(now_min, order.id, farm_label=order.label)
    found = board.once("offers", (now_min, order), lambda: offers(today, board.current, order.id))
    for number, offer in enumerate(found):
        # With the order in its key, a click that was meant for other offers accepts nothing.
        if _chosen(
            offer_line(offer), offer.extra, _("Take the order"), f"offer-{number}-{hash((order, now_min))}"
        ):
            board.accept(record(board.running, event, offer.result), event.words())
            tell(_("Accepted for {farm}: {offer}").format(farm=order.label, offer=offer_line(offer)))
            st.rerun()
    if not found:
        st.warning(_("No truck can fit this order in as the routes stand."))
        if st.toggle(_("Try with all routes replanned"), key=form_key(board, "replan")):
            propose_event(board, event, today)
