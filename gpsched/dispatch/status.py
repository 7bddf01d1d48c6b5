"""What a replan knows of the trucks that the plan itself does not say."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from gpsched.i18n import _
from gpsched.model import VehicleId
from gpsched.readers.documents import decoded
from gpsched.readers.versions import check_version

# A status without `stood_until_min` is still written as version 1.
FORMAT_VERSION = 2


@dataclass(frozen=True)
class _Stored:
    now_min: float | None = None
    broken: tuple[VehicleId, ...] = ()
    ready_min: tuple[tuple[str, int, float], ...] = ()
    delayed_on_road: tuple[VehicleId, ...] = ()
    stood_until_min: tuple[tuple[str, int, float], ...] = ()


@dataclass(frozen=True)
class FleetStatus:
    """The time of the last replan, the trucks that are out for the day, and when the others can set off."""

    now_min: float = -math.inf
    broken: frozenset[VehicleId] = frozenset()
    ready_min: Mapping[VehicleId, float] = field(default_factory=dict)
    # Trucks that have set off for their next visit, although a delay puts their `ready_min` ahead of now.
    delayed_on_road: frozenset[VehicleId] = frozenset()
    # Trucks that broke down at a farm, and until when they are known to have stood there.
    stood_until_min: Mapping[VehicleId, float] = field(default_factory=dict)

    @property
    def begun(self) -> bool:
        return math.isfinite(self.now_min)

    def with_trucks_of(self, other: "FleetStatus", trucks: set[VehicleId]) -> "FleetStatus":
        """The same, but with what `other` says of these trucks."""

        def mixed(
            ours: Mapping[VehicleId, float], theirs: Mapping[VehicleId, float]
        ) -> dict[VehicleId, float]:
            kept = {truck: at for truck, at in ours.items() if truck not in trucks}
            return kept | {truck: at for truck, at in theirs.items() if truck in trucks}

        return FleetStatus(
            self.now_min,
            (self.broken - trucks) | (other.broken & trucks),
            mixed(self.ready_min, other.ready_min),
            (self.delayed_on_road - trucks) | (other.delayed_on_road & trucks),
            mixed(self.stood_until_min, other.stood_until_min),
        )

    def renumbered(self, trucks: Mapping[VehicleId, VehicleId]) -> "FleetStatus":
        """The same once the trucks have these new types and numbers. Others keep theirs."""
        return FleetStatus(
            self.now_min,
            frozenset(trucks.get(truck, truck) for truck in self.broken),
            {trucks.get(truck, truck): at for truck, at in self.ready_min.items()},
            frozenset(trucks.get(truck, truck) for truck in self.delayed_on_road),
            {trucks.get(truck, truck): at for truck, at in self.stood_until_min.items()},
        )

    def to_dict(self) -> dict[str, Any]:
        """As the `standing` of a plan file or a saved day."""
        document = {
            "format_version": FORMAT_VERSION if self.stood_until_min else 1,
            "now_min": self.now_min if self.begun else None,
            "broken": [list(truck) for truck in sorted(self.broken)],
            "ready_min": [[*truck, minutes] for truck, minutes in self.ready_min.items()],
        }
        if self.delayed_on_road:
            document["delayed_on_road"] = sorted(map(list, self.delayed_on_road))
        if self.stood_until_min:
            document["stood_until_min"] = [
                [*truck, minutes] for truck, minutes in self.stood_until_min.items()
            ]
        return document

    @classmethod
    def from_dict(cls, document: Mapping[str, Any] | None) -> "FleetStatus":
        """None, or an empty document, is a day that has not begun."""
        check_version(document or {}, FORMAT_VERSION, "")
        stored = decoded(_Stored, document or {}, _("The record of the last replan is damaged."))
        ready_min = {VehicleId(name, number): at for name, number, at in stored.ready_min}
        now_min = -math.inf if stored.now_min is None else stored.now_min
        stood_until_min = {VehicleId(name, number): at for name, number, at in stored.stood_until_min}
        on_road = frozenset(stored.delayed_on_road)
        return cls(now_min, frozenset(stored.broken), ready_min, on_road, stood_until_min)


NOT_BEGUN = FleetStatus()
