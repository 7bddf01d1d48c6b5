"""A day to be planned: places, settings and the distances between the places."""

import datetime
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from gpsched.errors import Fault, InputError, choice_among
from gpsched.i18n import N_, _
from gpsched.model.commitments import NO_COMMITMENTS, Commitments
from gpsched.model.routes import Stop, VehicleId, VisitId, VisitKey
from gpsched.model.settings import Crop, Settings, Truck, VehicleType, crop_label
from gpsched.model.sites import FarmTable, Service, Site
from gpsched.specs import checked

Matrix = NDArray[np.float64]
DistanceKind = Literal["straight", "matrix", "roads"]
DISTANCE_LABELS: dict[DistanceKind, str] = {
    "straight": N_("straight lines with a detour factor"),
    "matrix": N_("your own distance table"),
    "roads": N_("roads from OpenStreetMap"),
}


class Landmark(NamedTuple):
    """A named town or village, in WGS-84."""

    name: str
    lon: float
    lat: float
    is_town: bool = False


class Background(NamedTuple):
    """What a map shows under the routes."""

    main_roads: Sequence[Matrix] = ()
    minor_roads: Sequence[Matrix] = ()
    tracks: Sequence[Matrix] = ()
    landmarks: Sequence[Landmark] = ()


class RoadShapes(Protocol):
    """Lines to draw, each an array of (longitude, latitude) in WGS-84."""

    def legs(self, pairs: Sequence[tuple[str, str]]) -> list[Matrix]:
        """The road from one site id to another, for each pair."""

    def background(self) -> Background:
        """The roads and settlements round the farms, few enough to draw."""


@dataclass(frozen=True, eq=False)
class Distances:
    """From row to column, in the order of the table's sites. Infinity means that there is no way."""

    km: Matrix
    minutes: Matrix | None = None
    kind: DistanceKind = "straight"
    # Sites whose distances rest, in part, on a straight-line estimate although `kind` is better.
    estimated: tuple[str, ...] = ()
    shapes: RoadShapes | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """A day to be planned. A day that has begun, or has pins, holds those in `commitments`."""

    table: FarmTable
    settings: Settings
    distances: Distances
    # These four do not affect the plan. They head what is handed out, so that nobody follows an old sheet.
    date: datetime.date | None = None
    replanned_min: float | None = None
    version: int = field(default=1, kw_only=True)
    # The orders or settings have changed since, and the day has not been planned again.
    outdated: bool = field(default=False, kw_only=True)
    commitments: Commitments = NO_COMMITMENTS

    def __post_init__(self) -> None:
        if faults := self._mismatches():
            raise InputError(*faults)

    def _mismatches(self) -> list[Fault]:
        depots = [depot.id for depot in self.table.depots]
        if not depots:
            return [Fault(_("The table has no depot."), _("Add a row with id 0 for it."))]
        faults = [
            Fault(
                _("Vehicle type “{name}” starts from “{depot}”, which is no depot of this table.").format(
                    name=vehicle.label, depot=vehicle.depot
                ),
                choice_among(depots),
            )
            for vehicle in self.settings.vehicles
            if vehicle.depot is not None and vehicle.depot not in depots
        ]
        text = _("The break of “{name}” leaves no time to work while its depot is open.")
        faults += [
            Fault(text.format(name=t.label), _("Shorten the break, or move its hours."))
            for t in self.settings.vehicles
            if t.break_min
            and t.depot in (None, *depots)
            and t.break_until <= self.depot(t).window_start_min
            and t.break_from + t.break_min >= self.depot(t).window_end_min
        ]
        return faults + [
            Fault(
                _("Farm {farm} grows “{crop}”, which is not among the crops in the settings.").format(
                    farm=farm.id, crop=crop_label(farm.crop)
                ),
                choice_among(crop.label for crop in self.settings.crops),
            )
            for farm in self.table.farms
            if farm.crop is not None and farm.crop not in self._crops
        ]

    @cached_property
    def _crops(self) -> dict[str, Crop]:
        return {crop.name: crop for crop in self.settings.crops}

    @cached_property
    def vehicle_types(self) -> dict[str, VehicleType]:
        return {vehicle.name: vehicle for vehicle in self.settings.vehicles}

    @cached_property
    def fixed_starts(self) -> dict[VisitKey, float]:
        """The start times that are facts."""
        trucks = self.commitments.trucks
        return {self.stop_key(v, stop): stop.start_min for v in trucks for stop in trucks[v].fixed}

    @cached_property
    def listed_trucks(self) -> dict[str, dict[VehicleId, Truck]]:
        """By vehicle type, the trucks that the settings list, be they on duty or not."""
        listed: dict[str, dict[VehicleId, Truck]] = {}
        for truck in self.settings.trucks:
            own = listed.setdefault(truck.type, {})
            vehicle = VehicleId(truck.type, len(own) + 1)
            vehicle.plate, vehicle.driver, vehicle.phone = truck.plate, truck.driver, truck.phone
            vehicle.key = truck.key
            own[vehicle] = truck
        return listed

    @cached_property
    def out_of_service(self) -> set[VehicleId]:
        """The trucks that are off duty, have broken down or have gone home."""
        off_duty = {v for own in self.listed_trucks.values() for v, truck in own.items() if not truck.on_duty}
        return off_duty | {vehicle for vehicle, truck in self.commitments.trucks.items() if truck.closed}

    def vehicle(self, type_name: str, number: int) -> VehicleId:
        """The truck of this type and number, with its key, plate and driver if it is listed."""
        plain = VehicleId(type_name, number)
        return next((listed for listed in self.listed_trucks.get(type_name, ()) if listed == plain), plain)

    def vehicle_with_key(self, key: str) -> VehicleId | None:
        """The listed truck that has this `Truck.key`, if the day has it."""
        return next((v for own in self.listed_trucks.values() for v in own if v.key == key), None)

    def trucks_on_duty(self, vehicle_type: VehicleType) -> int | None:
        """How many trucks of the type may go out. None is no limit."""
        listed = self.listed_trucks.get(vehicle_type.name)
        return sum(truck.on_duty for truck in listed.values()) if listed else vehicle_type.count

    def hours_min(self, vehicle: VehicleId) -> tuple[float, float]:
        """A truck's own hours, within which it leaves and returns.

        They are endless unless it is listed with some.
        """
        truck = self.listed_trucks.get(vehicle.type, {}).get(vehicle, Truck(vehicle.type))
        return (
            -math.inf if truck.from_ is None else truck.from_,
            math.inf if truck.until is None else truck.until,
        )

    def may_fall_back(self, farm: Site) -> bool:
        """Whether hand grading and the cold store may stand in for the farm's visits."""
        return self.settings.rules.fallback and not farm.must_serve

    def fallback_cost(self, farm: Site, services: Collection[Service]) -> float:
        """The price of leaving these of the farm's services to hand grading and the cold store."""
        if farm.fallback_cost is not None and len(services) == len(farm.services):
            return farm.fallback_cost
        return sum(self.settings.baseline.per_kg(service) * farm.kg(service) for service in services)

    def visit_id(self, vehicle: VehicleId, farm: str) -> VisitId:
        return VisitId(farm, self.vehicle_types[vehicle.type].service)

    def stop_key(self, vehicle: VehicleId, stop: Stop) -> VisitKey:
        return stop.key(self.vehicle_types[vehicle.type].service)

    def fleet(self, service: Service) -> list[VehicleType]:
        return [vehicle for vehicle in self.settings.vehicles if vehicle.service == service]

    def site(self, site_id: str) -> Site:
        """The row of the table with this id."""
        return self.table.sites[self.table.index[site_id]]

    def crop(self, farm: Site) -> Crop:
        return self.settings.crops[0] if farm.crop is None else self._crops[farm.crop]

    def depot(self, vehicle: VehicleType) -> Site:
        return self.table.depots[0] if vehicle.depot is None else self.site(vehicle.depot)

    def best_until_min(self, farm: Site) -> float:
        """When the fruit starts to lose value; grading must have ended by then."""
        to_suit = self.settings.rules.freshness_from == "window_end" and farm.picked_at_min is None
        return (farm.window_end_min if to_suit else farm.picked_min) + self.crop(farm).best_within_min

    def leg(self, vehicle: VehicleType, origin: Site, target: Site) -> tuple[float, float]:
        """A leg's km and driving minutes; both are infinite where there is no way."""
        cell = self.table.index[origin.id], self.table.index[target.id]
        km, minutes = float(self.distances.km[cell]), self.distances.minutes
        drive_min = km * 60 / vehicle.speed_kmh if minutes is None else minutes[cell] * vehicle.time_factor
        return (km, float(drive_min)) if km + drive_min < np.inf else (np.inf, np.inf)

    def with_rules(self, **changes: Any) -> "Problem":
        """The same day under other rules, such as `max_gap_min=60`. A bad value raises InputError."""
        # A program may go past a setting's usual range, and have no limit on the gap.
        large = {
            key: value
            for key, value in changes.items()
            if isinstance(value, Real)
            and float(value) > 1e6
            and (key == "max_gap_min" or float(value) < math.inf)
        }
        rules = checked(Settings, {"rules": changes | dict.fromkeys(large, 0)}).rules
        values: dict[str, Any] = {key: large.get(key, getattr(rules, key)) for key in changes}
        return replace(self, settings=replace(self.settings, rules=replace(self.settings.rules, **values)))
