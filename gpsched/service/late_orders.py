"""An order that is phoned in after the plan was made: who is calling, and the times that can be offered."""

import datetime
import math
from dataclasses import replace
from typing import NamedTuple

from gpsched.day import Day, phase
from gpsched.dispatch import Offer, checked_order, offers, with_sites
from gpsched.dispatch.orders import free_ids
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Problem, Site, VehicleId, price
from gpsched.model.book import BookFarm
from gpsched.running import NewOrder, find
from gpsched.season.enrolment import search as search_book
from gpsched.season.entries import check_entry
from gpsched.service import reports
from gpsched.service.book import farm_book
from gpsched.service.reports import Proposal
from gpsched.storage import Store

Hit = VehicleId | Site | BookFarm
_USUAL_WINDOW_MIN = 90
_USUAL_START_MIN = 480


class LateOrder(NamedTuple):
    """`problem` is today's table with `order` in it."""

    order: Site
    problem: Problem


def callers(store: Store, day: Day, text: str) -> list[Hit]:
    """The day's trucks and farms that fit the text, and then the book's farmers who have no order on it."""
    if not text.strip():
        return []
    hits: list[Hit] = [*find(day.running, text)]
    if not (day.date and day.table.geographic):
        return hits
    for farmer in search_book(farm_book(store), text):
        orders = [site for site in day.table.sites if site.book_number == farmer.number]
        hits += [order for order in orders if order not in hits] if orders else [farmer]
    return hits


def blank_order(day: Day, now: datetime.datetime) -> Site:
    """A row with a free id and the soonest window, and as yet no farmer, place or amount."""
    # An id that somebody was told of, in an order that was then undone, is not given out again.
    used = {site.id for site in day.listed}
    if day.told:
        used |= {person.farm for person in day.told.told.values()}
    order_id = next(key for key in free_ids(day.problem) if key not in used)
    first_min = min((farm.window_start_min for farm in day.table.farms), default=_USUAL_START_MIN)
    start_min = phase.now_min(day, now) or first_min
    return Site(order_id, 0, 0, start_min, start_min + _USUAL_WINDOW_MIN)


def late_order(day: Day, order: Site, beside: Site | None = None) -> LateOrder:
    """Refuses what the table or the book would. A farm that it is `beside` stands in for its place."""
    if order.book_number is None:
        check_entry(BookFarm("", order.name, order.x, order.y, phone=order.phone))
    if order.id in day.table.index:
        raise InputError(_("The table already has a row with the id {id}.").format(id=order.id))
    if beside:
        order = replace(order, x=beside.x, y=beside.y, village=beside.village, approximate=True)
    order = checked_order(day.problem, order)
    today = with_sites(day.problem, [order], {order.id: beside.id} if beside else None)
    return LateOrder(order, day.inputs.measured(today).problem)


def offered(day: Day, now: datetime.datetime, late: LateOrder) -> list[tuple[Offer, Proposal]]:
    """The times at which a truck could come as the routes stand, the best first."""
    found = offers(late.problem, day.running.at(phase.now_min(day, now)), late.order.id)
    found, event = [_as_agreed(offer) for offer in found], NewOrder(None, late.order.id)
    return [(offer, reports.propose_result(day, now, event, offer.result)) for offer in found]


def _as_agreed(offer: Offer) -> Offer:
    """A time that the caller takes is not late, or a replan might drop the order to save the penalty."""
    order, result = offer.visits[0].farm, offer.result
    if offer.start_min <= order.window_end_min:
        return offer
    problem = with_sites(result.problem, [replace(order, window_end_min=float(math.ceil(offer.start_min)))])
    plan = price(problem, result.plan.routes)
    extra = offer.extra - (result.plan.cost - plan.cost)
    return replace(offer, extra=extra, result=replace(result, problem=problem, plan=plan))
