"""The ledger as tables: a farmer's statement, and totals by farmer, village, truck and day."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from gpsched.figures import Column, Row, Table
from gpsched.figures.result_table import DECIMALS, Kind
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, SERVICES
from gpsched.model.book import village_key
from gpsched.season.fees import billed_kg
from gpsched.season.ledger import ClosedDay, LedgerVisit
from gpsched.season.trucks import season_keys
from gpsched.weights import in_unit, per_unit, unit_name, weight_label

# By rising number of decimals.
_WEIGHT_KINDS: tuple[Kind, ...] = "whole", "km", "tonnes"
_PRICE_KINDS: tuple[Kind, ...] = "money", "rate", "fine_rate"


class Account(NamedTuple):
    """One farmer's visits, the earliest first. The name and contact are those of the latest."""

    key: str
    visits: list[LedgerVisit]

    @property
    def label(self) -> str:
        last = self.visits[-1]
        return " · ".join(filter(None, (last.name or _("A deleted farmer"), last.village, last.phone)))

    @property
    def fee_total(self) -> float:
        return _fees(self.visits)


def accounts(days: Sequence[ClosedDay]) -> list[Account]:
    """By village and name. Namesakes are apart, and a farmer who was renamed in the book is one."""
    groups = _grouped(days, _account_key)
    found = [Account(str(key), visits) for key, visits in groups.items()]
    return sorted(found, key=lambda account: (account.visits[-1].village, account.visits[-1].name))


def _account_key(visit: LedgerVisit) -> str:
    """Only the samples' farms and those on a plane have no number."""
    return str(visit.book_number or (visit.name, visit.village, visit.phone))


def statement(account: Account, days: Sequence[ClosedDay]) -> Table:
    """Each service of each order at the fees of its own day, and the total."""
    fees = {day.date: day.fees for day in days}
    charges: dict[Hashable, list[LedgerVisit]] = {}
    for visit in account.visits:
        charges.setdefault(visit.charge, []).append(visit)
    rows = []
    for lots in charges.values():
        date, service = lots[0].date, lots[0].service
        kg, rate, fee = billed_kg(sum(lot.kg for lot in lots)), fees[date].per_kg(service), _fees(lots)
        trucks = _(", ").join(dict.fromkeys(lot.ledger_truck.label for lot in lots if lot.truck))
        note = _("Minimum fee") if fee > kg * rate + 0.01 else ""
        what = date.isoformat(), _(SERVICE_LABELS[service]), trucks
        rows.append(Row((*what, in_unit(kg), per_unit(rate), fee, note)))
    weight_kind = _exact_kind([row.cells[3] for row in rows], _WEIGHT_KINDS)
    price_kind = _exact_kind([row.cells[4] for row in rows], _PRICE_KINDS)
    columns = (
        *(Column(_("Date")), Column(_("Service")), Column(_("Vehicle"))),
        Column(weight_label(_("Weight")), weight_kind),
        Column(_("Price (yuan/{unit})").format(unit=unit_name()), price_kind),
        *(Column(_("Fee (yuan)"), "money"), Column(_("Note"))),
    )
    total = Row((_("Total"), "", "", None, None, account.fee_total, ""))
    return Table(_("Statement"), columns, (*rows, total))


def _exact_kind(values: Sequence[float], kinds: Sequence[Kind]) -> Kind:
    """The first kind of column that has the decimals to show every value in full, or else the last."""
    for kind in kinds:
        if all(abs(round(value, DECIMALS[kind]) - value) < 1e-9 for value in values):
            return kind
    return kinds[-1]


def by_farmer(days: Sequence[ClosedDay]) -> Table:
    """What each farmer owes."""
    rows = [
        (last.name or _("A deleted farmer"), last.village, last.phone, *_sums(account.visits))
        for account in accounts(days)
        for last in account.visits[-1:]
    ]
    columns = Column(_("Farm")), Column(_("Village")), Column(_("Phone")), *_sum_columns()
    return _with_total(_("By farmer"), columns, rows)


def by_village(days: Sequence[ClosedDay]) -> Table:
    """北梁 and 北梁村三组 are one village, under the shortest name that says 村."""
    rows = []
    for visits in _grouped(days, lambda visit: village_key(visit.village)).values():
        name = min({visit.village for visit in visits}, key=lambda text: ("村" not in text, len(text), text))
        farmers = len(set(map(_account_key, visits)))
        rows.append((name or _("No village given"), farmers, *_sums(visits)))
    columns = Column(_("Village")), Column(_("Farmers"), "whole"), *_sum_columns()
    return _with_total(_("By village"), columns, sorted(rows))


def by_truck(days: Sequence[ClosedDay]) -> Table:
    """Weights and fees are as confirmed. Km, hours and cost are as last planned."""
    named = []
    for day in days:
        named += [truck.ledger_truck for truck in day.trucks]
        named += [visit.ledger_truck for visit in day.visits]
    keys = season_keys(named)
    # Each under its latest number and plate.
    labels = {keys[truck]: truck.label for truck in named}
    visits, rows = _grouped(days, lambda visit: keys[visit.ledger_truck]), []
    worked = [truck for day in days for truck in day.trucks]
    for key in sorted(labels, key=labels.__getitem__):
        own = [truck for truck in worked if keys[truck.ledger_truck] == key]
        km, hours = sum(truck.km for truck in own), sum(truck.out_min for truck in own) / 60
        cost = sum(truck.cost for truck in own)
        rows.append((labels[key] or _("No truck"), len(own), km, hours, *_sums(visits.get(key, [])), cost))
    columns = (
        *(Column(_("Vehicle")), Column(_("Days out"), "whole")),
        *(Column(_("Distance (km)"), "km"), Column(_("Hours out"), "km")),
        *(*_sum_columns(), Column(_("Running cost (yuan)"), "money")),
    )
    return _with_total(_("By truck"), columns, rows)


def by_day(days: Sequence[ClosedDay]) -> Table:
    """Its last row is the season's total."""
    rows = [
        (
            day.date.isoformat(),
            len(day.trucks),
            day.unserved,
            *_sums(day.visits),
            day.cost,
            day.fee_total - day.cost,
        )
        for day in days
    ]
    columns = (
        *(Column(_("Date")), Column(_("Trucks out"), "whole"), Column(_("Unserved farms"), "whole")),
        *(
            *_sum_columns(),
            Column(_("Running cost (yuan)"), "money"),
            Column(_("Fees less cost (yuan)"), "money"),
        ),
    )
    return _with_total(_("By day"), columns, rows)


def visit_table(visits: Iterable[LedgerVisit]) -> Table:
    """Every line of the ledger."""
    visits = list(visits)
    weight_kind = _exact_kind([in_unit(billed_kg(visit.kg)) for visit in visits], _WEIGHT_KINDS)
    columns = (
        *map(Column, (_("Date"), _("Farm"), _("Village"), _("Service"), _("Vehicle"))),
        Column(weight_label(_("Weight")), weight_kind),
        *(Column(_("Starts"), "time"), Column(_("Ends"), "time"), Column(_("Fee (yuan)"), "money")),
    )
    services = {service: _(label) for service, label in SERVICE_LABELS.items()}
    rows = (
        Row(
            (
                str(v.date),
                v.name or _("A deleted farmer"),
                v.village,
                services[v.service],
                v.ledger_truck.label,
                in_unit(v.kg),
                v.start_min,
                v.end_min,
                v.fee,
            )
        )
        for v in visits
    )
    return Table(_("All visits"), columns, tuple(rows))


def _grouped(
    days: Sequence[ClosedDay], key: Callable[[LedgerVisit], Hashable]
) -> dict[Hashable, list[LedgerVisit]]:
    groups: dict[Hashable, list[LedgerVisit]] = {}
    for day in days:
        for visit in day.visits:
            groups.setdefault(key(visit), []).append(visit)
    return groups


def _fees(visits: Sequence[LedgerVisit]) -> float:
    return round(sum(visit.fee for visit in visits), 2)


def _sums(visits: Sequence[LedgerVisit]) -> tuple[float, ...]:
    weights = (in_unit(sum(visit.kg for visit in visits if visit.service == service)) for service in SERVICES)
    return len(visits), *weights, _fees(visits)


def _sum_columns() -> tuple[Column, ...]:
    weights = (Column(weight_label(_(SERVICE_LABELS[service])), "whole") for service in SERVICES)
    return Column(_("Visits"), "whole"), *weights, Column(_("Fees (yuan)"), "money")


def _with_total(title: str, columns: Sequence[Column], rows: Sequence[tuple[Any, ...]]) -> Table:
    sums = [
        "" if column.kind == "text" else round(sum(row[position] for row in rows), 2)
        for position, column in enumerate(columns)
    ]
    return Table(title, tuple(columns), (*map(Row, rows), Row((_("Total"), *sums[1:]))))
