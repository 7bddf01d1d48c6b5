"""Closing and reopening a day, the fees, and what the closed days add up to."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gpsched import season
from gpsched.day import Day
from gpsched.day.closing import Closing, TypedVisit
from gpsched.day.closing_table import closing_rows, confirmed_visits, report_cells
from gpsched.day.corrections import with_corrected_reports
from gpsched.dispatch import Spreads
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import VisitId, clock
from gpsched.readers.cells.times import moment
from gpsched.readers.cells.values import BadCell, weight
from gpsched.season import ClosedDay, DoneVisit, Fees, LedgerVisit, statements
from gpsched.season.ledger import truck_days, with_present_farmers
from gpsched.season.measuring import Measured, with_rates
from gpsched.season.trucks import LedgerTruck
from gpsched.service.book import catch_up
from gpsched.service.outages import lacks_the_file
from gpsched.service.steps import day_to_change, keep_step, name_of, nothing, read_day
from gpsched.storage import BookStore, ChangedElsewhere, LedgerStore, Store, StoredDay
from gpsched.weights import get_weight_unit

# Names of preferences.
_FEES, _SPREADS = "fees", "spreads"
# As many as a statement prints of a price for each kg, or for each jin, which takes one more.
_PRICE_DECIMALS = 4


def closed_days(
    store: Store, first: datetime.date = datetime.date.min, last: datetime.date = datetime.date.max
) -> list[ClosedDay]:
    """The earliest first, with each farmer's name, village and phone as the book now has them."""
    with store.transaction():
        days, history = LedgerStore(store).days(first, last), BookStore(store).history()
    return [with_present_farmers(day, history) for day in days]


def state_of_accounts(store: Store) -> object:
    """Equal to an earlier answer only while `closed_days` gives the same."""
    with store.transaction():
        history = BookStore(store).history()
        return LedgerStore(store).revisions(), history.book.farms, history.merged_into, history.erased


def closed_day(store: Store, date: datetime.date) -> ClosedDay | None:
    """None for a day that is not closed."""
    return next(iter(closed_days(store, date, date)), None)


def accounts(store: Store) -> list[statements.Account]:
    """Each farmer's visits, on all closed days."""
    return statements.accounts(closed_days(store))


def period_now(store: Store, seen: Sequence[ClosedDay]) -> list[ClosedDay]:
    """The days from the first of `seen` to the last, as the ledger now has them. There must be some."""
    days = closed_days(store, seen[0].date, seen[-1].date)
    if not days:
        raise InputError(_("No closed day lies between these dates."))
    return days


def account_now(
    store: Store, seen: statements.Account, period: Sequence[ClosedDay]
) -> tuple[statements.Account, list[ClosedDay]]:
    """The farmer's account in `period_now`, with its days. A merged farmer has that of both entries."""
    with store.transaction():
        days, history = period_now(store, period), BookStore(store).history()
    key = str(history.account(seen.visits[-1].book_number) or seen.key)
    for account in statements.accounts(days):
        if account.key == key:
            return account, days
    raise InputError(
        _("The ledger no longer has a visit to {farmer} between these dates.").format(farmer=seen.label)
    )


def centre_fees(store: Store) -> Fees:
    """Those of every day that is closed from now on."""
    return Fees(**store.preferences().get(_FEES, {}))


def fees_for(store: Store, day: Day) -> Fees:
    """A reopened day keeps those that it was first closed with."""
    return day.closing.fees or centre_fees(store)


def set_fee(store: Store, now: datetime.datetime, name: str, yuan: float) -> None:
    """Set one field of `Fees`, and leave the others as they are."""
    replace(Fees(), **{name: yuan})
    decimals = _PRICE_DECIMALS if name.endswith("_per_kg") else 2
    if abs(round(yuan, decimals) - yuan) > 1e-9:
        raise InputError(_("Give this fee with at most {count} decimals.").format(count=decimals))
    store.amend_preference(_FEES, {name: round(yuan, decimals)})


def use_present_fees(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """Let a reopened day be closed with the centre's present fees."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        return _keep_closing(
            store, current, replace(current.day.closing, fees=None), _("Use the present fees")
        )


def type_in_closing_table(
    store: Store, seen: StoredDay, now: datetime.datetime, changes: Mapping[VisitId, Mapping[str, Any]]
) -> StoredDay:
    """Keep cells of `closing_rows`, by the names in `CELLS`. One that cannot be read is kept as its text."""
    seen_farmers = {row.visit: row.order.book_number for row in closing_rows(seen.day)}
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        rows = {row.visit: row for row in closing_rows(current.day)}
        history, closing = BookStore(store).history(), current.day.closing
        for visit, cells in changes.items():
            number = rows[visit].order.book_number if visit in rows else None
            if visit not in rows or history.account(seen_farmers.get(visit)) not in (None, number):
                raise ChangedElsewhere(name_of(seen))
            earlier = (
                own for own in closing.typed if own.visit == visit and own.book_number in (None, number)
            )
            typed = next(earlier, TypedVisit(*visit))
            tidied = {name: _tidied(name, value) for name, value in cells.items()}
            closing = closing.with_typed(replace(typed, book_number=number, **tidied))
        return _keep_closing(store, current, closing, _("Correct the closing table"))


def _tidied(name: str, value: Any) -> Any:
    """A weight is kept in kg, since the unit on the screen may change. None is a cell that was emptied."""
    if name == "done":
        return bool(value)
    if name == "truck":
        return value or LedgerTruck()
    if isinstance(value, float | int) and name == "kg":
        return float(value)
    text = (value or "").strip()
    with suppress(BadCell):
        if name == "kg" and text:
            return weight(text, ".", get_weight_unit())[0]
        if text:
            return clock(moment(text, "hhmm").minutes)
    return text


def use_reports(
    store: Store, seen: StoredDay, now: datetime.datetime, visits: Iterable[VisitId]
) -> StoredDay:
    """Drop what was typed over the board's reports of these visits."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        closing = current.day.closing
        for visit in visits:
            closing = closing.without(visit)
        return _keep_closing(store, current, closing, _("Use the board's reports"))


def _keep_closing(store: Store, current: StoredDay, closing: Closing, title: str) -> StoredDay:
    if closing == current.day.closing:
        return current
    return keep_step(store, current, replace(current.day, closing=closing), title)


def ledger_entry(day: Day, fees: Fees) -> ClosedDay:
    """What closing the day would enter. It refuses a table that has faults."""
    if day.date is None:
        raise InputError(
            _("Samples and copies do not enter the ledger. Open one of your own days by its date, above.")
        )
    rows = closing_rows(day)
    if not (day.planned and rows):
        raise InputError(_("There is no plan for this day yet."))
    promised_min = {row.visit: row.promised_min for row in rows if row.promised_min is not None}
    return season.close_day(
        day.date, day.problem, day.planned.plan, confirmed_visits(rows), fees, promised_min
    )


def close_day(
    store: Store, seen: StoredDay, now: datetime.datetime, seen_fees: Fees | None = None
) -> StoredDay:
    """Enter the closing table in the ledger, if it and the fees are still what the user saw.

    What was typed over a report of the board's corrects that report, so that the two agree.
    """
    with store.transaction():
        if lacks_the_file(store):
            message = _("The ledger cannot be read now, so the day stays open.")
            raise InputError(
                Fault(message, _("What you have typed is kept. Close it once the store works again."))
            )
        current = day_to_change(store, seen, relies_on=_billed)
        fees = fees_for(store, current.day)
        if seen_fees not in (None, fees):
            raise ChangedElsewhere(_("Fees"))
        day = catch_up(store, current.day) if current.date else current.day
        entry = with_present_farmers(ledger_entry(day, fees), BookStore(store).history())
        day = with_corrected_reports(day, closing_rows(day))
        assert day.planned
        # The trucks' days are those of the plan as it stays, which has the corrections.
        LedgerStore(store).close(replace(entry, trucks=truck_days(day.planned.plan)))
        store.forget_steps(current.key)
        return store.put(current.key, replace(day, closing=Closing()))


def _billed(day: Day) -> object:
    """All that the closing table shows, but for what a correction of the book changes."""
    rows = [
        (row.visit, row.order.book_number, row.done, row.truck, row.kg, row.start, row.end, row.report)
        for row in closing_rows(day)
    ]
    return rows, day.closing.fees


def reopen_day(store: Store, seen: StoredDay, now: datetime.datetime) -> StoredDay:
    """Take the day out of the ledger. Its closing table starts from what was confirmed, at the same fees."""
    with store.transaction():
        current = read_day(store, seen.key)
        entry = LedgerStore(store).day(current.date) if current.date else None
        if entry is None and not seen.closed:
            raise InputError(_("{date} is not closed.").format(date=name_of(seen)))
        if entry is None or current.revision != seen.revision:
            raise ChangedElsewhere(name_of(seen))
        day = as_confirmed(store, current.day)
        LedgerStore(store).reopen(entry)
        store.forget_steps(current.key)
        return store.put(current.key, catch_up(store, day))


def as_confirmed(store: Store, day: Day) -> Day:
    """A closed day with its entry of the ledger in its closing table. Any other day is given as it is."""
    entry = LedgerStore(store).day(day.date) if day.date else None
    if entry is None:
        return day
    day = _with_ledgers_farmers(store, day, entry)
    return replace(day, closing=Closing(_as_typed(day, entry), entry.fees))


def _with_ledgers_farmers(store: Store, day: Day, entry: ClosedDay) -> Day:
    """Each order goes back to the account that it was billed to. A deleted farmer is as the ledger says."""
    history = BookStore(store).history()
    billed = {visit.farm: visit for visit in entry.visits if visit.book_number}
    sites = []
    for site in day.table.sites:
        visit = billed.get(site.id)
        if visit and history.account(site.book_number) != visit.book_number:
            site = replace(site, book_number=visit.book_number)
        if visit and not history.entry(visit.book_number):
            site = replace(site, name=visit.name, village=visit.village, phone=visit.phone)
        sites.append(site)
    return day.changed(replace(day.table, sites=tuple(sites)))


def _as_typed(day: Day, entry: ClosedDay) -> tuple[TypedVisit, ...]:
    """Closing it again must give what was confirmed, whatever becomes of its plan and orders meanwhile."""
    rows = {row.visit: row for row in closing_rows(replace(day, closing=Closing()))}
    typed = {
        visit: TypedVisit(*visit, row.order.book_number, done=False)
        for visit, row in rows.items()
        if row.done
    }
    for visit in entry.visits:
        key, cells = VisitId(visit.farm, visit.service), _cells(visit)
        report = rows[key].report if key in rows else None
        if report and report_cells(report) == cells:
            # The board has this very record.
            del typed[key]
        elif key.farm in day.table.index:
            typed[key] = TypedVisit(*key, day.problem.site(key.farm).book_number, **cells)
    return tuple(typed.values())


def _cells(visit: LedgerVisit) -> dict[str, Any]:
    done = DoneVisit(visit.farm, visit.service, visit.kg, visit.start_min, visit.end_min, visit.ledger_truck)
    return report_cells(done)


def adopt_rates(store: Store, seen: StoredDay, now: datetime.datetime, measured: Measured) -> StoredDay:
    """Plan this day with the working rates that could be measured."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        day = current.day.changed(settings=with_rates(current.day.settings, measured))
        return keep_step(store, current, day, _("Plan with the measured rates"))


def own_spreads(store: Store) -> Spreads:
    """The delays for the stress test: those that were measured and adopted, or else the usual ones."""
    return Spreads(**store.preferences().get(_SPREADS, {}))


def adopt_spreads(store: Store, now: datetime.datetime, measured: Measured) -> None:
    """Test all plans from now on with the delays that could be measured."""
    store.amend_preference(_SPREADS, measured.known_spreads)
