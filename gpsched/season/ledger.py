"""A closed day: the visits as they really went, with the fees and costs of that day written in."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, Cost, Plan, Problem, Service, Site, Trip, VehicleId, Visit, VisitId
from gpsched.model.book import FarmBook
from gpsched.readers.lists.book_file import book_farm
from gpsched.season.done import DoneVisit
from gpsched.season.enrolment import find_in_book
from gpsched.season.fees import Fees

_MOST_KG = 1e7


class LedgerVisit(NamedTuple):
    """A time is None unless it was recorded, and a planned time is None for a visit outside the plan."""

    date: datetime.date
    # The id in that day's table.
    farm: str
    service: Service
    # The farm book's `number`, or None for a farm that is not in it.
    book_number: int | None
    name: str
    village: str
    phone: str
    # A `truck_key`, here and in `TruckDay`.
    truck: str
    vehicle_type: str
    kg: float
    fee: float
    start_min: float | None
    end_min: float | None
    planned_start_min: float | None
    # The planned minutes of driving from the truck's last farm, where it drove straight on and had no wait.
    drive_min: float | None
    # Counted from 1 along the planned route.
    stop: int | None


class TruckDay(NamedTuple):
    """A truck's day as it was last planned. `cost` is its `running_cost`."""

    truck: str
    service: Service
    km: float
    out_min: float
    work_min: float
    cost: float


@dataclass(frozen=True)
class ClosedDay:
    """It holds no reference to the settings, so a later change of them cannot alter it."""

    date: datetime.date
    fees: Fees
    visits: tuple[LedgerVisit, ...]
    trucks: tuple[TruckDay, ...]
    # The farms with an order that got no visit.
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


def truck_key(vehicle: VehicleId) -> str:
    """A truck as the ledger stores it, in whichever language the day is closed."""
    return " · ".join(filter(None, (f"{vehicle.type} {vehicle.number}", vehicle.plate)))


def truck_label(key: str) -> str:
    """A `truck_key` in the user's language."""
    found = re.fullmatch(r"(.+?) (\d+)( · .*)?", key)
    return VehicleId(found[1], int(found[2])).label + (found[3] or "") if found else key


def close_day(
    date: datetime.date, problem: Problem, plan: Plan, done: Iterable[DoneVisit], fees: Fees, book: FarmBook
) -> ClosedDay:
    """The day's entry for the ledger. A planned visit that is not among the `done` did not happen."""
    done = list(done)
    services = {truck_key(trip.vehicle): trip.type.service for trip in plan.trips}
    if faults := [fault for visit in done for fault in _faults(problem, visit, services.get(visit.truck))]:
        raise InputError(*faults)
    keys = {trip.vehicle: truck_key(trip.vehicle) for trip in plan.trips}
    types = {keys[trip.vehicle]: trip.type.name for trip in plan.trips}
    stops = {visit.id: (stop, trip) for trip in plan.trips for stop, visit in enumerate(trip.visits, 1)}
    visits = []
    for visit in done:
        farm, planned = problem.site(visit.farm), plan.visits.get(VisitId(visit.farm, visit.service))
        truck = visit.truck or (keys[planned.vehicle] if planned else "")
        # The plan's times say nothing of a visit that another truck made.
        planned = planned if planned and truck == keys[planned.vehicle] else None
        stop = stops[planned.id][0] if planned else None
        visits.append(
            LedgerVisit(
                date,
                visit.farm,
                visit.service,
                *_farmer(problem, farm, book),
                truck,
                types.get(truck, ""),
                visit.kg,
                fees.of(visit.service, visit.kg),
                visit.start_min,
                visit.end_min,
                planned.start_min if planned else None,
                _straight_drive_min(stops[planned.id][1], planned) if planned else None,
                stop,
            )
        )
    unserved = {farm.id for farm in problem.table.farms} - {visit.farm for visit in done}
    trucks = tuple(_truck_day(keys[trip.vehicle], trip) for trip in plan.trips)
    return ClosedDay(date, fees, tuple(visits), trucks, len(unserved))


def _faults(problem: Problem, visit: DoneVisit, trucks_service: Service | None) -> list[Fault]:
    messages = []
    if trucks_service not in (None, visit.service):
        messages.append(_("{vehicle} does not give this service.").format(vehicle=truck_label(visit.truck)))
    if not 0 < visit.kg <= _MOST_KG:
        messages.append(_("Give the weight, or untick the visit."))
    if visit.start_min is not None and visit.end_min is not None and visit.end_min <= visit.start_min:
        messages.append(_("The visit must end after it starts."))
    place = f"{problem.site(visit.farm).label} · {_(SERVICE_LABELS[visit.service])}"
    return [Fault(_("{place}: {text}").format(place=place, text=text)) for text in messages]


def _farmer(problem: Problem, farm: Site, book: FarmBook) -> tuple[int | None, str, str, str]:
    given = book_farm(farm, problem.settings.travel.datum)
    known = find_in_book(book, given) if problem.table.geographic else None
    village, phone = farm.village, farm.phone
    if known:
        return known.number, known.name or farm.label, known.village or village, known.phone or phone
    return None, farm.label, village, phone


def _straight_drive_min(trip: Trip, visit: Visit) -> float | None:
    position = trip.visits.index(visit)
    if not position or visit.wait_min > 0.5:
        return None
    between_min = visit.start_min - trip.visits[position - 1].end_min
    return between_min if abs(between_min - (visit.arrive_min - visit.depart_min)) < 0.5 else None


def _truck_day(key: str, trip: Trip) -> TruckDay:
    work_min = sum(visit.end_min - visit.start_min for visit in trip.visits)
    out_min = trip.return_min - trip.leave_min
    return TruckDay(key, trip.type.service, trip.km, out_min, work_min, round(running_cost(trip.cost), 2))
