"""Closing a day: the dispatcher confirms its visits, and they enter the ledger with their fees."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from gpsched.dashboard import dates, widgets
from gpsched.dashboard.messages import bind_gently, callback, plain_errors, show_faults
from gpsched.dashboard.season.closing_editor import TABLE_PX, closing_editor, shown_cells
from gpsched.dashboard.workspace import Workspace
from gpsched.day.closing_table import ClosingRow, as_reported, closing_rows
from gpsched.errors import Fault, InputError
from gpsched.figures import date_text, markdown_text, shown
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, SERVICES
from gpsched.readers.cells.values import BadCell, number
from gpsched.season import ClosedDay, Fees
from gpsched.season.statements import visit_table
from gpsched.service import days, ledger
from gpsched.service.keeper import KEEPER
from gpsched.weights import get_weight_unit, per_unit, unit_name, weight

_NAMED_IN_FULL = 6


@dataclass
class _ClosingView:
    # The fee fields stay while they are being filled in.
    asks_for_fees: bool = False
    # Those of the total that the screen shows.
    fees: Fees | None = None


def fee_fields(work: Workspace) -> None:
    """The centre's fees, which count for every day that is closed from now on."""
    fees = work.call(ledger.centre_fees)

    def field(name: str, label: str, factor: float) -> None:
        def change(text: str) -> None:
            try:
                yuan = number(text.strip().removesuffix("元") or "0") / factor
            except BadCell as bad:
                raise InputError(Fault(bad.args[0], value=text)) from None
            work.act(ledger.set_fee, work.now, name, yuan)
            work.view(_ClosingView).fees = work.call(ledger.fees_for, work.day)

        key, value = f"fee-{name}-{get_weight_unit()}", f"{getattr(fees, name) * factor:.10g}"
        st.text_input(label, width=200, autocomplete="off", **bind_gently(key, value, change))

    with st.container(horizontal=True):
        for service in SERVICES:
            words = {"service": _(SERVICE_LABELS[service]), "unit": unit_name()}
            field(f"{service}_per_kg", _("{service}: yuan/{unit}").format_map(words), per_unit(1))
            field(f"{service}_minimum", _("{service}: least yuan an order").format_map(words), 1)


def closing(work: Workspace) -> None:
    with st.container():
        _other_open_days(work)
    if not work.date:
        st.info(
            _("Samples and copies do not enter the ledger. Open one of your own days by its date, above.")
        )
    elif work.closed and (entry := work.call(ledger.closed_day, work.date)):
        _closed(work, entry)
    elif rows := closing_rows(work.day):
        _confirming(work, rows)
    else:
        st.info(_("There is no plan for this day yet."))


def _other_open_days(work: Workspace) -> None:
    overdue = [
        day
        for day in work.call(days.dated_days)
        if day.farms and not day.closed and work.date != day.date <= work.now.date()
    ]
    if overdue:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(":orange[" + _("Not closed yet:") + "]", width="content")
            for day in overdue[:4]:
                go = callback(lambda date=day.date: work.open_date(date))  # type: ignore[misc]
                st.button(dates.date_label(day.date), key=f"unclosed-{day.date}", on_click=go)


def _totals(day: ClosedDay) -> str:
    text = _("Visits: {visits} · Graded: {grading} · Pre-cooled: {precooling} · Fees: {fees} yuan")
    weights = {service: weight(day.kg(service)) for service in SERVICES}
    return text.format(visits=len(day.visits), fees=shown(day.fee_total, "money"), **weights)


def _closed(work: Workspace, day: ClosedDay) -> None:
    # Earlier releases let a closed day's table be changed.
    if gone := dict.fromkeys(visit.name for visit in day.visits if visit.farm not in work.table.index):
        text = _("The day's table no longer has the orders of {names}. Reopening drops their visits.")
        st.warning(markdown_text(text.format(names=_(", ").join(gone))))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.button(
            _("Reopen to correct"),
            key=f"reopen-{day.date}",
            help=_("It leaves the ledger until you close it again, and keeps its own fees."),
            on_click=callback(lambda: work.do(ledger.reopen_day)),
        )
        closed = _("{date} is closed.").format(date=date_text(day.date))
        st.success(f"**{closed}** &emsp; {_totals(day)}")
    widgets.table(
        visit_table(day.visits), height=min(TABLE_PX + 40, 38 + 30 * len(day.visits)), row_height=30
    )


def _confirming(work: Workspace, rows: Sequence[ClosingRow]) -> None:
    view, fees = work.view(_ClosingView), work.call(ledger.fees_for, work.day)
    seen_fees, view.fees = view.fees, fees
    view.asks_for_fees |= fees == Fees()
    with st.container():
        if view.asks_for_fees:
            st.caption(_("First set what you charge. It is kept for the days to come."))
            fee_fields(work)
    # Notices come and go beside the table. Above it, they would move it under the typist's pointer.
    table, beside = st.columns([7, 3])
    with table:
        closing_editor(work, rows)
        st.caption(
            _("Untick what was not done, and correct the weights. Times are optional, for measuring rates.")
        )
    with beside:
        with plain_errors():
            _close_button(work, ledger.ledger_entry(work.day, fees), seen_fees)
        _notices(work, rows, fees)


def _close_button(work: Workspace, entry: ClosedDay, seen_fees: Fees | None) -> None:
    # With the date in its key, a click from the screen of another day presses nothing.
    is_pressed = st.button(
        " · ".join((_("Close the day"), date_text(entry.date))),
        key=f"close-{entry.date}",
        type="secondary" if entry.date > work.now.date() else "primary",
        icon=":material/done_all:",
        width="stretch",
    )
    st.markdown(_totals(entry))
    if is_pressed:
        work.do(ledger.close_day, seen_fees)
        work.call(KEEPER.back_up_now)
        st.rerun()


def _notices(work: Workspace, rows: Sequence[ClosingRow], fees: Fees) -> None:
    if work.date and work.date > work.now.date():
        st.warning(_("This day has not come yet. To close another, choose its date at the top of the page."))
    if corrected := [row for row in rows if row.corrected]:
        lead = _("Closing also corrects these reports on the board.")
        show_faults(list(map(_correction, corrected)), st.warning, lead)
        use_reports = callback(lambda: work.do(ledger.use_reports, [row.visit for row in corrected]))
        st.button(_("Use the board's reports"), key="use-reports", on_click=use_reports)
    if unbilled := [row.label for row in rows if not row.done]:
        names = unbilled[:_NAMED_IN_FULL]
        if len(unbilled) > len(names):
            names.append(_("{count} more").format(count=len(unbilled) - len(names)))
        st.warning(markdown_text(_("Not ticked, so not billed: {visits}").format(visits=_(", ").join(names))))
    if work.stale:
        st.info(_("The day has changed since its plan was made. The table has the present orders."))
    if fees != work.call(ledger.centre_fees):
        st.info(_("This day keeps the fees that it was first closed with."))
        use_present = callback(lambda: work.do(ledger.use_present_fees))
        st.button(_("Use the present fees"), key="present-fees", on_click=use_present)


def _correction(row: ClosingRow) -> str:
    if not row.done:
        return _("{visit}: reported done, but not ticked here").format(visit=row.label)

    def said(source: ClosingRow) -> str:
        cells = shown_cells(source)
        if not isinstance(source.kg, str):
            cells["kg"] = weight(source.kg)
        return " ".join(cells[name] or "—" for name in row.corrected)

    text = _("{visit}: {typed} here, but {reported} on the board")
    return text.format(visit=row.label, typed=said(row), reported=said(as_reported(row)))
