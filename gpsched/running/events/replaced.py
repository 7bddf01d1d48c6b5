"""What an event put out of force, kept with it so that it can be taken back."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from gpsched.dispatch import FleetStatus, Pins
from gpsched.model import Problem, Route, Stop, VehicleId, VisitId

# The fields of a farm's row that an event can change.
OrderField = Literal["grading_kg", "precooling_kg", "window_start_min", "window_end_min", "picked_at_min"]
ORDER_FIELDS: tuple[OrderField, ...] = get_args(OrderField)


@dataclass(frozen=True)
class Replaced:
    # The routes of the trucks that the event changed, and `stops_digest` of what it made of them.
    routes: tuple[Route, ...]
    digest: str
    # As `FleetStatus` and `Pins` store themselves.
    status: dict[str, Any]
    pins: dict[str, Any]
    # Only the fields that the event changed, so that taking it back leaves other edits of the row.
    order: dict[OrderField, float | None] = field(default_factory=dict)

    def stop(self, problem: Problem, visit: VisitId) -> tuple[VehicleId, Stop] | None:
        """The truck that had the visit and its stop, if the event changed that truck's route."""
        for route in self.routes:
            if route.vehicle_type in problem.vehicle_types:
                for stop in route.stops:
                    if problem.stop_key(route.vehicle, stop) == visit:
                        return route.vehicle, stop
        return None

    def renumbered(self, trucks: Mapping[VehicleId, VehicleId]) -> "Replaced":
        routes = []
        for route in self.routes:
            vehicle = trucks.get(route.vehicle, route.vehicle)
            routes.append(replace(route, vehicle_type=vehicle.type, number=vehicle.number))
        return replace(
            self,
            routes=tuple(routes),
            status=FleetStatus.from_dict(self.status).renumbered(trucks).to_dict(),
            pins=Pins.from_dict(self.pins).renumbered(trucks).to_dict(),
        )


def stops_digest(routes: Iterable[Route]) -> str:
    """The same text for the same stops to a hundredth of a minute, whatever their trucks are called."""
    lines = [
        [
            (stop.farm, f"{stop.start_min:.2f}", f"{stop.work_min or 0:.2f}", f"{stop.kg or 0:.2f}")
            for stop in route.stops
        ]
        for route in routes
    ]
    return f"{zlib.crc32(ascii(lines).encode()):08x}"
