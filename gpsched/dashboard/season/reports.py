"""The ledger's page: closing the day, statements, totals, charts, fees and measured times."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from html import escape
from itertools import pairwise

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.fresh_files import fresh_download
from gpsched.dashboard.messages import bind, callback, tell
from gpsched.dashboard.season.centre import own_spreads
from gpsched.dashboard.season.closing import closing, fee_fields
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import Column, Row, Table, markdown_text, shown
from gpsched.i18n import N_, _
from gpsched.model import GRADING, PRECOOLING
from gpsched.season import ClosedDay, statements
from gpsched.season.charts import season_charts
from gpsched.season.measuring import ENOUGH_TIMES, Measure, Measured, measure, with_rates
from gpsched.season.workbooks import ledger_workbook, statement_workbook
from gpsched.service import ledger
from gpsched.weights import in_unit, unit_name, weight_label

_TABLE_PX = 440


@dataclass
class _LedgerView:
    # A key of `_VIEWS`.
    shown: str = "closing"
    # None follows the latest season.
    first: datetime.date | None = None
    last: datetime.date | None = None
    # The closed days as they were last read, and the `state_of_accounts` then.
    days: list[ClosedDay] = field(default_factory=list)
    state: object = None


def ledger_page(work: Workspace) -> None:
    titles = {name: _(title) for name, (title, _draw) in _VIEWS.items()}
    view = work.view(_LedgerView)
    bound = bind("ledger-view", view.shown, partial(setattr, view, "shown"))
    st.segmented_control(
        _("Ledger"),
        titles,
        format_func=titles.__getitem__,
        required=True,
        label_visibility="collapsed",
        **bound,
    )
    _VIEWS[view.shown][1](work)


def _period(work: Workspace, bar: st.delta_generator.DeltaGenerator) -> list[ClosedDay]:
    """The closed days between two dates that the user can change. At first, those of the latest season."""
    days = _closed_days(work)
    if not days:
        st.info(_("No day has been closed yet. Close one, and its visits and fees appear here."))
        return []
    # A winter harvest runs over the new year, so a season ends at a pause of three months.
    pauses = [later.date for day, later in pairwise(days) if (later.date - day.date).days > 90]
    view = work.view(_LedgerView)
    first, last = view.first or max([days[0].date, *pauses]), view.last or days[-1].date
    for name, label, date in (("first", _("First day"), first), ("last", _("Last day"), last)):
        bound = bind(f"ledger-{name}", date, partial(setattr, view, name))
        bar.date_input(label, format="YYYY-MM-DD", width=140, **bound)
    chosen = [day for day in days if first <= day.date <= last]
    if not chosen:
        st.info(_("No closed day lies between these dates."))
    return chosen


def _file_name(stem: str, days: Sequence[ClosedDay]) -> str:
    return "-".join((stem, *dict.fromkeys(str(day.date) for day in (days[0], days[-1])))) + ".xlsx"


def _statements(work: Workspace) -> None:
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    if not (days := _period(work, bar)):
        return
    accounts = {account.key: account for account in statements.accounts(days)}
    hint = _("Type a name, a village or a phone")
    key = bar.selectbox(
        _("Farm"),
        accounts,
        None,
        lambda key: accounts[key].label,
        "statement-farmer",
        placeholder=hint,
        width=380,
    )
    if key is None:
        with bar:
            _ledger_download(work, days)
        widgets.table(statements.by_farmer(days), height=_TABLE_PX, row_height=30)
        return
    account = accounts[key]
    with bar:
        _statement_download(work, account, days)
    total = _("{farmer}: {amount} yuan in all").format(
        farmer=account.label, amount=shown(account.fee_total, "money")
    )
    st.markdown(f"#### {markdown_text(total)}", anchors=False)
    widgets.table(statements.statement(account, days), row_height=30)


def _statement_download(work: Workspace, seen: statements.Account, period: Sequence[ClosedDay]) -> None:
    def name(account: statements.Account, days: Sequence[ClosedDay]) -> str:
        return _file_name(_("statement") + "-" + "".join(filter(str.isalnum, account.visits[-1].name)), days)

    def named_content() -> tuple[str, bytes]:
        account, days = work.call(ledger.account_now, seen, period)
        return name(account, days), statement_workbook(account, days)

    label = _("Download the statement")
    fresh_download(label, name(seen, period), named_content, key="statement-file", type="primary")


def _ledger_download(work: Workspace, period: Sequence[ClosedDay]) -> None:
    def named_content() -> tuple[str, bytes]:
        days = work.call(ledger.period_now, period)
        return _file_name(_("ledger"), days), ledger_workbook(days)

    fresh_download(
        _("Download the ledger"), _file_name(_("ledger"), period), named_content, key="ledger-file"
    )


def _totals(work: Workspace) -> None:
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    if not (days := _period(work, bar)):
        return
    tables = {
        _("By day"): statements.by_day,
        _("By village"): statements.by_village,
        _("By truck"): statements.by_truck,
    }
    with bar:
        title = st.segmented_control(_("Totals"), tables, default=_("By day"), required=True)
        _ledger_download(work, days)
    _headlines(days)
    widgets.table(tables[title or _("By day")](days), height=_TABLE_PX - 50, row_height=30)
    st.caption(
        _("Running cost is the trucks' fixed, driving, working and waiting cost in the day's last plan.")
    )


def _headlines(days: Sequence[ClosedDay]) -> None:
    fees, cost = sum(day.fee_total for day in days), sum(day.cost for day in days)
    figures = {
        _("Days closed"): shown(len(days), "whole"),
        weight_label(_("Grading")): shown(in_unit(sum(day.kg(GRADING) for day in days)), "whole"),
        weight_label(_("Pre-cooling")): shown(in_unit(sum(day.kg(PRECOOLING) for day in days)), "whole"),
        _("Fees (yuan)"): shown(fees, "money"),
        _("Running cost (yuan)"): shown(cost, "money"),
        _("Fees less cost (yuan)"): shown(fees - cost, "money"),
    }
    cells = "".join(
        f"<div><span>{escape(label)}</span><b>{text}</b></div>" for label, text in figures.items()
    )
    st.html(f'<div class="headlines">{cells}</div>')


def _charts(work: Workspace) -> None:
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    if days := _period(work, bar):
        with bar:
            _headlines(days)
        for number, (place, figure) in enumerate(
            zip([*st.columns(2), *st.columns(2)], season_charts(days), strict=True)
        ):
            with place:
                widgets.chart(figure, key=f"season-chart-{number}")


def _fees(work: Workspace) -> None:
    fee_fields(work)
    st.caption(
        _("An order costs its weight at the price, and at least the minimum. Closed days keep their fees.")
    )


def _measured(work: Workspace) -> None:
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    if not (days := _period(work, bar)):
        return
    found = measure(days, work.settings)
    widgets.table(_measured_table(work, found), figures_as_text=True, width=820, row_height=30)
    st.caption(_("A figure needs {count} visits with recorded times.").format(count=ENOUGH_TIMES))

    def use_rates() -> None:
        work.do(ledger.adopt_rates, found)
        tell(_("The measured rates now count for this day only."))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            _("Plan this day with the measured rates"),
            key="use-rates",
            disabled=work.closed or with_rates(work.settings, found) == work.settings,
            help=_("Open today or tomorrow first.") if work.closed else None,
            on_click=callback(use_rates),
        )
        spreads = own_spreads(work)
        st.button(
            _("Test plans with the measured delays"),
            key="use-spreads",
            disabled=replace(spreads, **found.known_spreads) == spreads,
            on_click=callback(lambda: work.act(ledger.adopt_spreads, work.now, found)),
        )
        label = _("For the days to come, enter the rates in the standing fleet")
        st.page_link(page_path("fleet"), label=label, icon=":material/arrow_forward:")


def _measured_table(work: Workspace, found: Measured) -> Table:
    def row(label: str, now: float, figure: Measure, say: Callable[[float], str]) -> Row:
        value = _("Too few times") if figure.value is None else say(figure.value)
        return Row((label, say(now), value, str(figure.times)))

    rate = _("{vehicle}: working rate ({unit}/min)")
    rows = [
        row(
            rate.format(vehicle=v.label, unit=unit_name()),
            v.rate_kg_per_min,
            found.rates[v.name],
            lambda kg: f"{in_unit(kg):.4g}",
        )
        for v in work.settings.vehicles
    ]
    now = own_spreads(work)
    rows += [
        row(_("The spread of service times"), now.service, found.spreads["service"], "{:.0%}".format),
        row(_("The spread of driving times"), now.driving, found.spreads["driving"], "{:.0%}".format),
        row(_("Mean delay in picking (min)"), now.picking_min, found.spreads["picking_min"], "{:g}".format),
    ]
    return Table(
        "", tuple(map(Column, (_("Figure"), _("Assumed"), _("Measured"), _("Recorded times")))), tuple(rows)
    )


_VIEWS: dict[str, tuple[str, Callable[[Workspace], None]]] = {
    "closing": (N_("Confirm the visits"), closing),
    "statements": (N_("Farmers' statements"), _statements),
    "totals": (N_("Totals"), _totals),
    "charts": (N_("Season charts"), _charts),
    "measured": (N_("Measured times"), _measured),
    "fees": (N_("Fees"), _fees),
}


def _closed_days(work: Workspace) -> list[ClosedDay]:
    """Reading a whole season takes longer than drawing it, so it is read only when it may have changed."""
    kept, state = work.view(_LedgerView), work.call(ledger.state_of_accounts)
    if kept.state != state:
        kept.state, kept.days = state, work.call(ledger.closed_days)
    return kept.days
