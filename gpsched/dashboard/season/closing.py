"""Closing a day: the dispatcher confirms its visits, and they enter the ledger with their fees."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from gpsched.dashboard import dates, widgets
from gpsched.dashboard.messages import bind_gently, callback, plain_errors
from gpsched.dashboard.season import centre
from gpsched.dashboard.visitor import today
from gpsched.dashboard.workspace import Workspace, widget_value
from gpsched.day import Planned
from gpsched.errors import Fault, InputError
from gpsched.figures import date_text, markdown_text, shown
from gpsched.i18n import _, get_language
from gpsched.model import SERVICE_LABELS, SERVICES, VisitId, clock
from gpsched.model.book import FarmBook
from gpsched.readers.cells import BadCell, number, weight
from gpsched.readers.times import moment
from gpsched.season import ClosedDay, DoneVisit, Fees, close_day
from gpsched.season.ledger import truck_key, truck_label
from gpsched.season.statements import visit_table
from gpsched.storage import LedgerStore
from gpsched.weights import get_weight_unit, in_unit, per_unit, unit_name, weight_label
from gpsched.weights import weight as weight_text

Cells = dict[str, Any]
# Parts of the day: by visit, the cells that were typed over. From when it was reopened: its fees, and by
# farm, what the ledger had of a farmer who has been deleted from the book.
_TYPED, _OWN_FEES, _DELETED = "closing_cells", "closing_fees", "closing_deleted_farmers"
_FARMER_FIELDS = "book_number", "name", "village", "phone"
_TABLE_PX = 400


def centre_fees(work: Workspace) -> Fees:
    return Fees(**work.preferences.get("fees", {}))


def fee_fields(work: Workspace) -> None:
    """The centre's fees, which count for every day that is closed from now on."""
    fees = centre_fees(work)

    def field(name: str, label: str, factor: float) -> None:
        def change(text: str) -> None:
            try:
                yuan = number(text.strip().removesuffix("元") or "0") / factor
            except BadCell as bad:
                raise InputError(Fault(bad.args[0], value=text)) from None
            checked = replace(fees, **{name: yuan})
            work.amend_preference("fees", {name: getattr(checked, name)})

        key, value = f"fee-{name}-{get_weight_unit()}", f"{getattr(fees, name) * factor:.10g}"
        st.text_input(label, width=200, autocomplete="off", **bind_gently(key, value, change))

    with st.container(horizontal=True):
        for service in SERVICES:
            words = {"service": _(SERVICE_LABELS[service]), "unit": unit_name()}
            field(f"{service}_per_kg", _("{service}: yuan/{unit}").format_map(words), per_unit(1))
            field(f"{service}_minimum", _("{service}: least yuan a visit").format_map(words), 1)


def closing(work: Workspace) -> None:
    _other_open_days(work)
    if not work.date:
        st.info(
            _("Samples and copies do not enter the ledger. Open one of your own days by its date, above.")
        )
    elif closed := LedgerStore(work.store).day(work.date):
        _closed(work, closed)
    elif not (work.planned and work.planned.problem.table.farms):
        st.info(_("There is no plan for this day yet."))
    else:
        _confirming(work, work.planned)


def _other_open_days(work: Workspace) -> None:
    days = [d for d in work.store.dated_days() if d.farms and not d.closed and work.date != d.date <= today()]
    if days:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(":orange[" + _("Not closed yet:") + "]", width="content")
            for day in days[:4]:
                go = callback(lambda date=day.date: work.open_date(date))  # type: ignore[misc]
                st.button(dates.date_label(day.date), key=f"unclosed-{day.date}", on_click=go)


def _totals(day: ClosedDay) -> str:
    text = _("Visits: {visits} · Graded: {grading} · Pre-cooled: {precooling} · Fees: {fees} yuan")
    weights = {service: weight_text(day.kg(service)) for service in SERVICES}
    return text.format(visits=len(day.visits), fees=shown(day.fee_total, "money"), **weights)


def _closed(work: Workspace, day: ClosedDay) -> None:
    rows = confirmed_rows(work, work.planned) if work.planned else {}
    if gone := dict.fromkeys(visit.name for visit in day.visits if (visit.farm, visit.service) not in rows):
        text = _("The day's table no longer has the orders of {names}. Reopening drops their visits.")
        st.warning(markdown_text(text.format(names=_(", ").join(gone))))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        advice = _("It leaves the ledger until you close it again, and keeps its own fees.")
        st.button(
            _("Reopen to correct"),
            key="reopen",
            help=advice,
            on_click=callback(lambda: _reopen(work, day, rows)),
        )
        closed = _("{date} is closed.").format(date=date_text(day.date))
        st.success(f"**{closed}** &emsp; {_totals(day)}")
    widgets.table(visit_table(day.visits), height=_TABLE_PX + 40, row_height=30)


def _reopen(work: Workspace, day: ClosedDay, rows: Mapping[VisitId, Cells]) -> None:
    """Closing it again must give what was confirmed, although its plan or the book may have changed since."""
    typed: dict[str, Cells] = {f"{key.service}:{key.farm}": {"done": False} for key in rows}
    for visit in day.visits:
        start, end = ("" if at is None else clock(at) for at in (visit.start_min, visit.end_min))
        cells = {"done": True, "truck": visit.truck, "kg": visit.kg, "start": start, "end": end}
        typed[f"{visit.service}:{visit.farm}"] = cells
    in_book = {None, *(farm.number for farm in centre.farm_book(work).farms)}
    deleted = {
        visit.farm: {name: getattr(visit, name) for name in _FARMER_FIELDS}
        for visit in day.visits
        if visit.book_number not in in_book
    }
    for name, part in ((_TYPED, typed), (_OWN_FEES, vars(day.fees)), (_DELETED, deleted or None)):
        work.keep_part(name, part)
    LedgerStore(work.store).reopen(day)


def _confirming(work: Workspace, planned: Planned) -> None:
    assert work.date
    own_fees, fees = work.part(_OWN_FEES), centre_fees(work)
    if own_fees and Fees(**own_fees) != fees:
        fees = Fees(**own_fees)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.info(_("This day keeps the fees that it was first closed with."))
            forget = callback(lambda: work.keep_part(_OWN_FEES, None))
            st.button(_("Use the present fees"), key="present-fees", on_click=forget)
    elif work.memory.setdefault("fees-unset", fees == Fees()):
        st.caption(_("First set what you charge. It is kept for the days to come."))
        fee_fields(work)
    if work.stale:
        st.warning(_("The farms or settings have changed since this plan was made."))
    if is_ahead := work.date > today():
        st.warning(_("This day has not come yet. To close another, choose its date at the top of the page."))
    rows, top = confirmed_rows(work, planned), st.container()
    _editor(work, planned, rows)
    st.caption(
        _("Untick what was not done, and correct the weights. Times are optional, for measuring rates.")
    )
    with top, plain_errors():
        done = _done_visits(rows)
        day = close_day(work.date, planned.problem, planned.plan, done, fees, FarmBook())
        with st.container(horizontal=True, vertical_alignment="center"):
            # Not at the right, where the toolbar of a table that is being edited would cover it.
            pressed = st.button(
                _("Close the day"),
                key="close-day",
                type="secondary" if is_ahead else "primary",
                icon=":material/done_all:",
            )
            st.markdown(f"**{date_text(work.date)}** &emsp; {_totals(day)}", width="stretch")
        if pressed:
            # Farms that were added by hand since the list was read get their statements too.
            deleted = work.part(_DELETED, default={})
            centre.enrol_day(work, but_for={*deleted, *centre.known_farms(work)})
            day = close_day(work.date, planned.problem, planned.plan, done, fees, centre.farm_book(work))
            visits = tuple(visit._replace(**deleted.get(visit.farm, {})) for visit in day.visits)
            LedgerStore(work.store).close(replace(day, visits=visits))
            st.rerun()


def confirmed_rows(work: Workspace, planned: Planned) -> dict[VisitId, Cells]:
    """A row for every order: as planned, then as marked done during the day, then as typed here."""
    problem, plan, marked = planned.problem, planned.plan, work.done_visits
    ordered = [VisitId(farm.id, service) for farm in problem.table.farms for service in farm.services]
    typed, rows = work.part(_TYPED, default={}), {}
    for key in dict.fromkeys((*plan.visits, *ordered)):
        farm, visit, done = problem.site(key.farm), plan.visits.get(key), marked.get(key)
        rows[key] = {
            "done": bool(visit or done),
            "truck": (done and done.truck) or (truck_key(visit.vehicle) if visit else ""),
            "farm": " · ".join(filter(None, (farm.label, farm.village))),
            "service": _(SERVICE_LABELS[key.service]),
            "planned": f"{clock(visit.start_min)}–{clock(visit.end_min)}" if visit else _("Not in the plan"),
            "kg": done.kg if done else farm.kg(key.service),
            "start": clock(done.start_min) if done and done.start_min is not None else "",
            "end": clock(done.end_min) if done and done.end_min is not None else "",
        } | typed.get(f"{key.service}:{key.farm}", {})
    return rows


def type_over(work: Workspace, changes: Mapping[VisitId, Cells]) -> None:
    """Keep what was typed. A weight is kept in kg, or as its text if it is none."""
    typed = dict(work.part(_TYPED, default={}))
    for key, cells in changes.items():
        cells = {name: "" if value is None else value for name, value in cells.items()}
        if "kg" in cells:
            try:
                cells["kg"] = weight(cells["kg"].strip(), ".", get_weight_unit())[0]
            except BadCell:
                cells["kg"] = cells["kg"].strip()
        typed[f"{key.service}:{key.farm}"] = typed.get(f"{key.service}:{key.farm}", {}) | cells
    work.keep_part(_TYPED, typed)


def _editor(work: Workspace, planned: Planned, rows: dict[VisitId, Cells]) -> None:
    """The editor keeps the rows that it started from, as long as only it has changed the day."""
    basis, key, start = work.memory.get("closing", (None, "", []))
    known = (
        "",
        *(truck_key(trip.vehicle) for trip in planned.plan.trips),
        *(c["truck"] for c in rows.values()),
    )
    trucks = {truck_label(truck): truck for truck in known}
    if basis != (work.revision, get_language(), get_weight_unit()) or widget_value(key) is None:
        key = f"closing-{work.revision}-{get_language()}-{get_weight_unit()}"
        start = [
            c
            | {
                "truck": truck_label(c["truck"]),
                "kg": c["kg"] if isinstance(c["kg"], str) else f"{in_unit(c['kg']):.10g}",
            }
            for c in rows.values()
        ]
    work.memory["closing"] = (work.revision, get_language(), get_weight_unit()), key, start

    def keep() -> None:
        edits = {
            position: cells | ({"truck": trucks.get(cells["truck"], "")} if "truck" in cells else {})
            for position, cells in widget_value(key)["edited_rows"].items()
        }
        type_over(work, {list(rows)[int(position)]: cells for position, cells in edits.items()})
        work.memory["closing"] = (work.revision, get_language(), get_weight_unit()), key, start

    config = st.column_config
    st.data_editor(
        pd.DataFrame(start),
        key=key,
        on_change=callback(keep),
        hide_index=True,
        height=min(_TABLE_PX, 38 + 30 * len(start)),
        row_height=30,
        placeholder="",
        disabled=["farm", "service", "planned"],
        column_config={
            "done": config.CheckboxColumn(_("Done"), width=60),
            "truck": config.SelectboxColumn(_("Vehicle"), options=sorted(trucks)),
            "farm": _("Farm"),
            "service": _("Service"),
            "planned": _("Planned time"),
            "kg": config.TextColumn(weight_label(_("Real weight")), alignment="right"),
            "start": config.TextColumn(_("Really started")),
            "end": config.TextColumn(_("Really ended")),
        },
    )


def _done_visits(rows: Mapping[VisitId, Cells]) -> list[DoneVisit]:
    visits, faults = [], []
    for key, cells in rows.items():
        if not cells["done"]:
            continue
        text = cells["kg"]
        try:
            kg = weight(text, ".", get_weight_unit())[0] if isinstance(text, str) else text
            start, end = (
                moment(text := cells[edge], "hhmm").minutes if cells[edge].strip() else None
                for edge in ("start", "end")
            )
            visits.append(DoneVisit(key.farm, key.service, kg, start, end, cells["truck"]))
        except BadCell as bad:
            place = f"{cells['farm']} · {cells['service']} “{text}”"
            faults.append(Fault(_("{place}: {text}").format(place=place, text=bad.args[0]), bad.args[1]))
    if faults:
        raise InputError(*faults)
    return visits
