"""Routes as they are stored: which truck visits which farms, in which order, and when."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

from gpsched.i18n import _
from gpsched.model.settings import type_label
from gpsched.model.sites import Service


class _Number(NamedTuple):
    type: str
    number: int


class VehicleId(_Number):
    """One truck. It keeps its number through edits and replans.

    `Problem.vehicle` adds a listed truck's key, plate, driver and phone, which take no part in comparisons.
    """

    key = plate = driver = phone = ""

    @property
    def label(self) -> str:
        label = _("{type} {number}").format(type=type_label(self.type), number=self.number)
        return f"{label} · {self.plate}" if self.plate else label


class VisitId(NamedTuple):
    farm: str
    service: Service


# A visit's id, and then a count where a broken plan makes it again, or the start of an unfinished stop.
VisitKey = tuple[str, Service] | tuple[str, Service, float]


@dataclass(frozen=True)
class Stop:
    farm: str
    # NaN until the route is timed.
    start_min: float = math.nan
    # Minutes lost on the leg to this stop, as by a reported delay. They are paid as waiting.
    held_up_min: float = 0.0
    # The leg to this stop goes by way of the depot, and holds the crew's break.
    return_before: bool = False
    break_before: bool = False
    # How long the visit really took and how much was really handled, once that is known.
    work_min: float | None = None
    kg: float | None = None
    # The truck broke down here or on its way. Its drive and time are paid, and the visit is still to make.
    unfinished: bool = False

    def key(self, service: Service) -> VisitKey:
        """An unfinished stop is not the farm's visit, which the same truck may yet make."""
        return (self.farm, service, self.start_min) if self.unfinished else VisitId(self.farm, service)


@dataclass(frozen=True)
class Route:
    """One truck's day."""

    vehicle_type: str
    stops: tuple[Stop, ...]
    # 0 until pricing gives the route its type's next free number.
    number: int = 0

    @property
    def vehicle(self) -> VehicleId:
        return VehicleId(self.vehicle_type, self.number)

    @property
    def farms(self) -> tuple[str, ...]:
        """The farms that it serves, in order."""
        return tuple(stop.farm for stop in self.stops if not stop.unfinished)

    def position_of(self, farm: str) -> int:
        """Counted from 0, the stop at which it serves this farm."""
        return [(stop.farm, stop.unfinished) for stop in self.stops].index((farm, False))

    def with_stop_changed(self, farm: str, **fields: Any) -> "Route":
        """The route with these fields of its visit to this farm replaced."""
        stops = list(self.stops)
        position = self.position_of(farm)
        stops[position] = replace(stops[position], **fields)
        return replace(self, stops=tuple(stops))

    def without(self, farm: str) -> "Route":
        """The route without its visit to this farm."""
        return self.without_stop(self.position_of(farm))

    def without_stop(self, position: int) -> "Route":
        """A return or a break before that stop passes to the next leg, unless that is the first."""
        gone, after = self.stops[position], list(self.stops[position + 1 :])
        if after:
            after[0] = replace(
                after[0],
                return_before=position > 0 and (gone.return_before or after[0].return_before),
                break_before=position > 0 and (gone.break_before or after[0].break_before),
            )
        return replace(self, stops=(*self.stops[:position], *after))

    @property
    def trip_count(self) -> int:
        return 1 + sum(stop.return_before for stop in self.stops)


def number_routes(routes: Iterable[Route], taken: Iterable[VehicleId] = ()) -> list[Route]:
    """The routes that have stops. One with no number of its own gets the lowest that is not `taken`."""
    numbered = [route for route in routes if route.stops]
    taken, seen = {*taken, *(route.vehicle for route in numbered)}, set()
    free = {route.vehicle_type: count(1) for route in numbered}
    for position, route in enumerate(numbered):
        if route.number < 1 or route.vehicle in seen:
            number = next(n for n in free[route.vehicle_type] if (route.vehicle_type, n) not in taken)
            numbered[position] = replace(route, number=number)
        seen.add(route.vehicle)
    return numbered
