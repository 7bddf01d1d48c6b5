"""Questions to the plan: why a farm is served as it is, and when a late order could be."""

from dataclasses import replace

import streamlit as st

from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.fields import form_key
from gpsched.dashboard.dispatch.order_fields import late_order
from gpsched.dashboard.dispatch.previews import numbered, propose_event
from gpsched.dashboard.messages import tell
from gpsched.dispatch import by_hand, conclude, explain
from gpsched.figures import markdown_text
from gpsched.figures.dispatch import extra_line, offer_line, placing_line
from gpsched.i18n import _
from gpsched.model import Cost, Site
from gpsched.running import NewOrder, Replanned, VisitMoved
from gpsched.service import late_orders, reports


def _chosen(text: str, extra: Cost, label: str, key: str) -> bool:
    """Something that was tried, its cost, and one click to have it."""
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{markdown_text(extra_line(extra))}**  \n{markdown_text(text)}", width="stretch")
        return st.button(label, key=key)


def explanation(board: BoardDay, farm: Site) -> None:
    day, current = board.work.day, board.current
    answer, found = board.once("explain", farm.id, lambda: numbered(explain(day.problem, current, farm.id)))
    st.markdown("\n".join(f"- {markdown_text(reason)}" for reason in found.reasons))
    tried = found.placings or found.remedies
    st.caption(_("Other choices, each tried:") if tried else _("No other choice was found."))
    for number, remedy in enumerate(found.remedies):
        if _chosen(str(remedy), remedy.extra, _("Apply"), f"remedy-{number}-{answer}"):
            board.accept(
                reports.propose_result(day, board.clock, Replanned(None), remedy.result, str(remedy))
            )
            st.rerun()
    for number, placing in enumerate(found.placings):
        if _chosen(placing_line(placing), placing.extra, _("Apply"), f"placing-{number}-{answer}"):
            result = conclude(by_hand(day.problem, current, None), placing.plan)
            result = replace(result, pins=day.pins.following(placing.plan))
            event = VisitMoved(None, *placing.visit, placing.vehicle)
            board.accept(reports.propose_result(day, board.clock, event, result))
            st.rerun()


def late_order_form(board: BoardDay) -> None:
    st.markdown(f"**{_('Late order')}**")
    late, day = late_order(board), board.work.day
    if not late:
        return
    order = late.order
    answer, found = board.once("offers", order, lambda: numbered(late_orders.offered(day, board.clock, late)))
    for number, (offer, proposal) in enumerate(found):
        if _chosen(offer_line(offer), offer.extra, _("Take the order"), f"offer-{number}-{answer}"):
            board.accept(proposal)
            tell(_("Accepted for {farm}: {offer}").format(farm=order.label, offer=offer_line(offer)))
            st.rerun()
    if not found:
        st.warning(_("No truck can fit this order in as the routes stand."))
        if st.toggle(_("Try with all routes replanned"), key=form_key(board, "replan")):
            propose_event(board, NewOrder(None, order.id), late.problem)
