"""A closed day: the visits as they really went, with the fees and costs of that day written in."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, Cost, Plan, Problem, Service, Site, Trip, Visit, VisitId
from gpsched.model.lots import order_of
from gpsched.season.fees import Fees
from gpsched.season.history import BookHistory
from gpsched.season.trucks import LedgerTruck

_MOST_KG = 1e7


@dataclass(frozen=True)
class DoneVisit:
    """A visit as it is confirmed. `farm` is the id in the day's table, and a time is None unless observed."""

    farm: str
    service: Service
    kg: float
    start_min: float | None = None
    end_min: float | None = None
    # None means the one in the plan.
    truck: LedgerTruck | None = None

    @property
    def id(self) -> VisitId:
        return VisitId(self.farm, self.service)


class LedgerVisit(NamedTuple):
    """A time is None unless it was recorded. `planned_start_min` is what the farmer was promised."""

    date: datetime.date
    # The id in that day's table.
    farm: str
    service: Service
    # The farm book's `number`, or None for a farm that is not in it.
    book_number: int | None
    name: str
    village: str
    phone: str
    # With `truck_key`, a `LedgerTruck`, here and in `TruckDay`.
    truck: str
    vehicle_type: str
    kg: float
    # Its share of the fee of its order.
    fee: float
    start_min: float | None
    end_min: float | None
    planned_start_min: float | None
    # The planned minutes of driving from the truck's last farm, where it drove straight on and had no wait.
    drive_min: float | None
    # Counted from 1 along the planned route.
    stop: int | None
    truck_key: str = ""
    # The `Site.order_id` of a lot.
    order_id: str = ""

    @property
    def ledger_truck(self) -> LedgerTruck:
        return LedgerTruck(self.truck, self.truck_key)

    @property
    def charge(self) -> tuple[datetime.date, str, Service]:
        """The same for the visits that are billed as one: those of one service to one order's lots."""
        return self.date, self.order_id or self.farm, self.service


class TruckDay(NamedTuple):
    """A truck's day as it was last planned. `cost` is its `running_cost`."""

    truck: str
    service: Service
    km: float
    out_min: float
    work_min: float
    cost: float
    truck_key: str = ""

    @property
    def ledger_truck(self) -> LedgerTruck:
        return LedgerTruck(self.truck, self.truck_key)


@dataclass(frozen=True)
class ClosedDay:
    """It holds no reference to the settings, so a later change of them cannot alter it."""

    date: datetime.date
    fees: Fees
    visits: tuple[LedgerVisit, ...]
    trucks: tuple[TruckDay, ...]
    # The orders that got no visit.
    unserved: int
    # Set by the store, and new with every closing.
    revision: str = ""

    @property
    def fee_total(self) -> float:
        return round(sum(visit.fee for visit in self.visits), 2)

    @property
    def cost(self) -> float:
        return sum(truck.cost for truck in self.trucks)

    def kg(self, service: Service) -> float:
        return sum(visit.kg for visit in self.visits if visit.service == service)


def running_cost(cost: Cost) -> float:
    """What the centre pays out. Lateness, long gaps and lost freshness only steer the search."""
    return cost.fixed + cost.travel + cost.service + cost.waiting


def close_day(
    date: datetime.date,
    problem: Problem,
    plan: Plan,
    done: Iterable[DoneVisit],
    fees: Fees,
    promised_min: Mapping[VisitId, float] | None = None,
) -> ClosedDay:
    """The day's entry for the ledger. A visit that is not among the `done` did not happen.

    `problem` has the present orders, which `plan` need not have been made for. `promised_min` has the starts
    that the farmers were given, which by default are the plan's.
    """
    done = list(done)
    sites = {visit.farm.id: visit.farm for visit in plan.visits.values()}
    sites |= {site.id: site for site in problem.table.sites}
    if faults := [fault for visit in done for fault in _faults(problem, sites[visit.farm], visit)]:
        raise InputError(*faults)
    if promised_min is None:
        promised_min = {key: visit.start_min for key, visit in plan.visits.items()}
    visits = [_ledger_visit(date, sites[v.farm], v, plan, promised_min.get(v.id)) for v in done]
    orders = {order_of(farm) for farm in problem.table.farms}
    unserved = orders - {visit.order_id or visit.farm for visit in visits}
    return ClosedDay(date, fees, _with_fees(visits, fees), truck_days(plan), len(unserved))


def truck_days(plan: Plan) -> tuple[TruckDay, ...]:
    return tuple(map(_truck_day, plan.trips))


def with_present_farmers(day: ClosedDay, history: BookHistory) -> ClosedDay:
    """The day with each farmer as the book now has them. Of one who has left it, the ledger's copy stays."""
    visits = []
    for visit in day.visits:
        entry = history.entry(visit.book_number)
        if entry:
            name = entry.name or entry.id
            # Most are unchanged, and a season has too many visits to copy them all for each page.
            if (visit.name, visit.village, visit.phone) != (name, entry.village, entry.phone):
                visit = visit._replace(name=name, village=entry.village, phone=entry.phone)
        elif visit.book_number in history.erased:
            visit = visit._replace(name="", phone="")
        visits.append(visit)
    return replace(day, visits=tuple(visits))


def _faults(problem: Problem, farm: Site, visit: DoneVisit) -> list[Fault]:
    messages = []
    services = {vehicle.name: vehicle.service for vehicle in problem.settings.vehicles}
    truck = visit.truck or LedgerTruck()
    if truck.vehicle and services.get(truck.vehicle.type, visit.service) != visit.service:
        messages.append(_("{vehicle} does not give this service.").format(vehicle=truck.label))
    if not 0 < visit.kg <= _MOST_KG:
        messages.append(_("Give the weight, or untick the visit."))
    if visit.start_min is not None and visit.end_min is not None and visit.end_min <= visit.start_min:
        messages.append(_("The visit must end after it starts."))
    place = f"{farm.label} · {_(SERVICE_LABELS[visit.service])}"
    return [Fault(_("{place}: {text}").format(place=place, text=text)) for text in messages]


def _ledger_visit(
    date: datetime.date, farm: Site, visit: DoneVisit, plan: Plan, promised_min: float | None
) -> LedgerVisit:
    planned = plan.visits.get(visit.id)
    planned_truck = LedgerTruck.of(planned.vehicle) if planned else LedgerTruck()
    truck = visit.truck or planned_truck
    stop = drive_min = None
    # The plan's route says nothing of a visit that another truck made.
    if planned and truck == planned_truck:
        trip = next(trip for trip in plan.trips if trip.vehicle == planned.vehicle)
        stop, drive_min = trip.visits.index(planned) + 1, _straight_drive_min(trip, planned)
    return LedgerVisit(
        date=date,
        farm=farm.id,
        service=visit.service,
        book_number=farm.book_number,
        name=farm.name if farm.book_number else farm.name or order_of(farm),
        village=farm.village,
        phone=farm.phone,
        truck=truck.name,
        vehicle_type=truck.vehicle.type if truck.vehicle else "",
        kg=visit.kg,
        fee=0.0,
        start_min=visit.start_min,
        end_min=visit.end_min,
        planned_start_min=promised_min,
        drive_min=drive_min,
        stop=stop,
        truck_key=truck.key,
        order_id=farm.order_id,
    )


def _with_fees(visits: Sequence[LedgerVisit], fees: Fees) -> tuple[LedgerVisit, ...]:
    """An order's lots share its one fee by their weights, and the shares add up to the fen."""
    charges: dict[object, list[LedgerVisit]] = {}
    for visit in visits:
        charges.setdefault((visit.charge, visit.book_number), []).append(visit)
    shares = {}
    for lots in charges.values():
        kg = sum(lot.kg for lot in lots)
        fee = fees.of(lots[0].service, kg)
        for lot in lots[1:]:
            shares[lot] = round(fee * lot.kg / kg, 2)
        shares[lots[0]] = round(fee - sum(shares[lot] for lot in lots[1:]), 2)
    return tuple(visit._replace(fee=shares[visit]) for visit in visits)


def _straight_drive_min(trip: Trip, visit: Visit) -> float | None:
    position = trip.visits.index(visit)
    if not position or visit.wait_min > 0.5:
        return None
    between_min = visit.start_min - trip.visits[position - 1].end_min
    return between_min if abs(between_min - (visit.arrive_min - visit.depart_min)) < 0.5 else None


def _truck_day(trip: Trip) -> TruckDay:
    work_min = sum(visit.end_min - visit.start_min for visit in trip.visits)
    out_min = trip.return_min - trip.leave_min
    truck, cost = LedgerTruck.of(trip.vehicle), round(running_cost(trip.cost), 2)
    return TruckDay(truck.name, trip.type.service, trip.km, out_min, work_min, cost, truck.key)
