"""Work rates and delay spreads, measured from the times in the ledger."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean, median, stdev
from typing import NamedTuple

from gpsched.model import GRADING, Settings, VehicleType
from gpsched.season.ledger import ClosedDay, LedgerVisit

# With visits that vary by a fifth, twenty give their mean to within a tenth, 19 times out of 20.
ENOUGH_TIMES = 20
# A visit that took a third of the usual time, or three times it, is more likely a slip of the pen.
_OUTLIER_FACTOR = 3


class Measure(NamedTuple):
    """`value` is None until `times` reaches `ENOUGH_TIMES`."""

    value: float | None
    times: int


class Measured(NamedTuple):
    # In kg a minute, by the name of the vehicle type.
    rates: dict[str, Measure]
    # By the names of the fields of `Spreads`.
    spreads: dict[str, Measure]

    @property
    def known_spreads(self) -> dict[str, float]:
        return {name: figure.value for name, figure in self.spreads.items() if figure.value is not None}


def measure(days: Sequence[ClosedDay], settings: Settings) -> Measured:
    """What the recorded times say of the vehicle types in `settings`, and of the day's delays."""
    visits = [visit for day in days for visit in day.visits]
    rates, service_ratios = {}, []
    for vehicle in settings.vehicles:
        rates[vehicle.name], ratios = _rate(vehicle, visits)
        service_ratios += ratios
    spreads = {
        "driving": _spread(_driving_ratios(days)),
        "service": _spread(service_ratios),
        "picking_min": _picking_delay(visits),
    }
    return Measured(rates, spreads)


def with_rates(settings: Settings, measured: Measured) -> Settings:
    """The settings with every rate that could be measured."""
    rates = {name: figure.value for name, figure in measured.rates.items()}
    vehicles = tuple(
        replace(vehicle, rate_kg_per_min=rates.get(vehicle.name) or vehicle.rate_kg_per_min)
        for vehicle in settings.vehicles
    )
    return replace(settings, vehicles=vehicles)


def _rate(vehicle: VehicleType, visits: Sequence[LedgerVisit]) -> tuple[Measure, list[float]]:
    """All the kg over all the minutes beyond the set-up, and each visit's length over that at this rate."""
    timed = [
        (visit.kg, visit.end_min - visit.start_min - vehicle.setup_min)
        for visit in visits
        if visit.vehicle_type == vehicle.name and visit.start_min is not None and visit.end_min is not None
    ]
    usual = median(minutes / kg for kg, minutes in timed) if timed else 0
    timed = [(kg, minutes) for kg, minutes in timed if usual > 0 and _is_plausible(minutes / kg / usual)]
    if len(timed) < ENOUGH_TIMES:
        return Measure(None, len(timed)), []
    rate = sum(kg for kg, _minutes in timed) / sum(minutes for _kg, minutes in timed)
    ratios = [(minutes + vehicle.setup_min) / (kg / rate + vehicle.setup_min) for kg, minutes in timed]
    return Measure(float(f"{rate:.3g}"), len(timed)), ratios


def _driving_ratios(days: Sequence[ClosedDay]) -> list[float]:
    ratios = []
    for day in days:
        planned = sorted((visit for visit in day.visits if visit.stop), key=lambda v: (v.truck, v.stop or 0))
        for before, visit in pairwise(planned):
            follows = before.truck == visit.truck and (before.stop or 0) + 1 == visit.stop
            # Times are noted to the minute or to five, which would swamp a short drive.
            if follows and (visit.drive_min or 0) >= 10 and before.end_min and visit.start_min:
                ratios.append((visit.start_min - before.end_min) / (visit.drive_min or 1))
    return list(filter(_is_plausible, ratios))


def _picking_delay(visits: Sequence[LedgerVisit]) -> Measure:
    """How late grading starts at a truck's first farm, where no earlier visit can have held it up."""
    delays = [
        max(0.0, visit.start_min - visit.planned_start_min)
        for visit in visits
        if visit.service == GRADING and visit.stop == 1 and visit.start_min and visit.planned_start_min
    ]
    delays = [minutes for minutes in delays if minutes < 240]
    return Measure(round(fmean(delays), 1) if len(delays) >= ENOUGH_TIMES else None, len(delays))


def _spread(ratios: list[float]) -> Measure:
    enough = len(ratios) >= ENOUGH_TIMES
    return Measure(round(stdev(ratios) / fmean(ratios), 2) if enough else None, len(ratios))


def _is_plausible(ratio: float) -> bool:
    return 1 / _OUTLIER_FACTOR <= ratio <= _OUTLIER_FACTOR
