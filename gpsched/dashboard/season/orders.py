"""Adding to a day's orders: another list, a farmer from the book, or the farms that went unserved."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import streamlit as st

from gpsched.dashboard.messages import callback, tell
from gpsched.dashboard.season.centre import farm_book
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault, InputError
from gpsched.figures import date_text, markdown_text
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, SERVICES, DayParts, FarmTable, Site
from gpsched.readers import clean_rows, read_rows
from gpsched.readers.cells import BadCell, weight
from gpsched.readers.lists.lookup import site_of
from gpsched.readers.windows import read_window
from gpsched.storage import DatedDay, LedgerStore
from gpsched.weights import get_weight_unit, weight_label

# The part of a day that says that the unserved farms of the day before were taken over.
CARRIED = "carried_over"
_LONGEST_WAIT = datetime.timedelta(days=3)


def with_farms(table: FarmTable, farms: Sequence[Site]) -> FarmTable:
    """The table with more orders. One that it already has, to the kg and the minute, is not added again."""
    taken, sites = set(table.index), list(table.sites)
    present = {
        replace(site, id="", other_notes=(), village="", phone="", book_number=None, must_serve=False)
        for site in sites
    }
    for farm in farms:
        if (
            replace(farm, id="", other_notes=(), village="", phone="", book_number=None, must_serve=False)
            not in present
        ):
            ids = (farm.id if copy == 1 else f"{farm.id}-{copy}" for copy in count(1))
            sites.append(replace(farm, id=next(name for name in ids if name not in taken)))
            taken.add(sites[-1].id)
    return replace(table, sites=tuple(sites))


def use_table(work: Workspace, table: FarmTable) -> None:
    """Make it the day's table, after the checks that a file gets."""
    work.change(table=read_rows(clean_rows(table), work.settings).table)


def day_before(work: Workspace) -> DatedDay | None:
    """The last day with farms before this one, if it is recent and this one is neither begun nor closed."""
    if not work.date or work.store_error or work.has_begun:
        return None
    days = work.store.dated_days()
    if any(day.closed and day.date == work.date for day in days):
        return None
    before = next((day for day in days if day.date < work.date and day.farms), None)
    return before if before and work.date - before.date <= _LONGEST_WAIT else None


def left_over(work: Workspace) -> tuple[datetime.date, list[Site]] | None:
    """The last day before this one, and the farms that no truck served on it, if there are any."""
    if not (before := day_before(work)):
        return None
    key = before.revision, before.closed
    if work.memory.get("left-over", (None,))[0] != key:
        work.memory["left-over"] = key, _unserved_on(work, before.date)
    farms = work.memory["left-over"][1]
    return (before.date, farms) if farms else None


def _unserved_on(work: Workspace, date: datetime.date) -> list[Site]:
    """The ledger knows what really happened. Until the day is closed, its plan is believed."""
    planned = work.store.dated_day(date)[0].planned
    if not planned or planned.problem.table.geographic != work.table.geographic:
        return []
    unserved = {left.farm for left in planned.plan.unserved}
    if closed := LedgerStore(work.store).day(date):
        unserved = (unserved | {farm for farm, _service in planned.plan.visits}) - {
            v.farm for v in closed.visits
        }
    return [farm for farm in planned.problem.table.farms if farm.id in unserved]


def carry_over(work: Workspace) -> None:
    """Add the farms of `left_over` as `must_serve`. Those who have ordered again are only marked."""
    farms = (left_over(work) or (None, []))[1]
    places = {(farm.name, farm.x, farm.y) for farm in farms}
    sites = [replace(s, must_serve=True) if (s.name, s.x, s.y) in places else s for s in work.table.sites]
    ordered = {(site.name, site.x, site.y) for site in sites}
    missing = [replace(farm, must_serve=True) for farm in farms if (farm.name, farm.x, farm.y) not in ordered]
    use_table(work, with_farms(replace(work.table, sites=tuple(sites)), missing))
    work.keep_part(CARRIED, True)


def carry_over_offer(work: Workspace) -> None:
    if work.part(CARRIED) or not (found := left_over(work)):
        return
    date, farms = found
    names = _(", ").join([farm.label for farm in farms[:5]] + ["…"] * (len(farms) > 5))
    text = _("Not served on {date}: {names} ({count} in all).")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(markdown_text(text.format(date=date_text(date), names=names, count=len(farms))))
        st.button(
            _("Add them, to be served first"), key="carry-over", on_click=callback(lambda: carry_over(work))
        )


def add_order(work: Workspace) -> None:
    """The body of a dialog: pick a farmer and type an amount."""
    book = farm_book(work)
    if not book.farms:
        st.info(_("The farm book is empty. Upload a table with coordinates, or add farmers on its page."))
        return
    labels = {farm.id: farm.label for farm in book.farms}
    with st.form("order", border=False):
        hint = _("Type a name, a village or a phone")
        chosen = st.selectbox(_("Farm"), labels, None, labels.__getitem__, "order-farm", placeholder=hint)
        amounts = [
            column.text_input(
                weight_label(_(SERVICE_LABELS[service])), key=f"order-{service}", autocomplete="off"
            )
            for column, service in zip(st.columns(2), SERVICES, strict=True)
        ]
        hint = _("Such as 上午, 9点以后 or 14:00-16:00. Empty is the whole day.")
        window = st.text_input(_("Window"), key="order-window", placeholder=hint, autocomplete="off")
        if not st.form_submit_button(_("Add the order"), key="order-add", type="primary"):
            return
    if chosen is None:
        raise InputError(_("Choose a farmer."))
    site = site_of(
        book.by_id[chosen], _order(chosen, amounts, window, work.settings.day_parts), work.settings
    )
    table = with_farms(work.table, [site])
    if table == work.table:
        raise InputError(_("This very order is already in the table."))
    use_table(work, table)
    tell(_("The order of {name} is added.").format(name=site.label))
    st.rerun()


def _order(farm_id: str, amounts: Sequence[str], window: str, parts: DayParts) -> Site:
    text = ""
    try:
        kgs = [weight(text := amount.strip(), ".", get_weight_unit())[0] for amount in amounts]
        start_min, end_min = read_window(text := window.strip() or "all day", parts)
    except BadCell as bad:
        raise InputError(Fault(bad.args[0], bad.args[1], value=text)) from None
    if not any(kgs):
        raise InputError(_("Give an amount to grade, to pre-cool, or both."))
    return Site(farm_id, 0, 0, start_min, end_min, kgs[0], kgs[1])
