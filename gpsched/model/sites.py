"""The places of a day: farms and depots."""

from dataclasses import dataclass
from functools import cached_property
from typing import Final, Literal

from gpsched.i18n import N_

Service = Literal["grading", "precooling"]
GRADING: Final = "grading"
PRECOOLING: Final = "precooling"
SERVICES: Final[tuple[Service, Service]] = (GRADING, PRECOOLING)
SERVICE_LABELS: Final = {GRADING: N_("Grading"), PRECOOLING: N_("Pre-cooling")}
DEPOT_HOURS_MIN: Final = (300.0, 1440.0)


@dataclass(frozen=True)
class Site:
    """One row of the farm table. `x`, `y` are longitude and latitude, or km on a plane."""

    id: str
    x: float
    y: float
    window_start_min: float
    window_end_min: float
    grading_kg: float = 0.0
    precooling_kg: float = 0.0
    name: str = ""
    is_depot: bool = False
    crop: str | None = None
    picked_at_min: float | None = None
    # The table's other columns, as (header, text), for the drivers' sheets.
    notes: tuple[tuple[str, str], ...] = ()
    must_serve: bool = False
    # Names of the vehicle types that cannot reach the farm.
    barred_types: tuple[str, ...] = ()
    # Yuan for sending no truck at all. None is by the kg.
    fallback_cost: float | None = None

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def picked_min(self) -> float:
        return self.window_start_min if self.picked_at_min is None else self.picked_at_min

    @property
    def ready_min(self) -> float:
        """The earliest start of the farm's first visit."""
        return max(self.window_start_min, self.picked_min)

    @property
    def services(self) -> tuple[Service, ...]:
        """The visits that the place needs, in their order."""
        return () if self.is_depot else tuple(service for service in SERVICES if self.kg(service) > 0)

    def kg(self, service: Service) -> float:
        return self.grading_kg if service == GRADING else self.precooling_kg


@dataclass(frozen=True)
class FarmTable:
    sites: tuple[Site, ...]
    geographic: bool = True

    @cached_property
    def index(self) -> dict[str, int]:
        """Each id's row, which is also its row and column in the distances."""
        return {site.id: row for row, site in enumerate(self.sites)}

    @cached_property
    def depots(self) -> tuple[Site, ...]:
        return tuple(site for site in self.sites if site.is_depot)

    @cached_property
    def farms(self) -> tuple[Site, ...]:
        """The farms that need a visit."""
        return tuple(site for site in self.sites if site.services)
