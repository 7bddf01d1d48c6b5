"""The places of a day: farms and depots."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Final, Literal, NamedTuple

from gpsched.i18n import N_, _

Service = Literal["grading", "precooling"]
GRADING: Final = "grading"
PRECOOLING: Final = "precooling"
SERVICES: Final[tuple[Service, Service]] = (GRADING, PRECOOLING)
SERVICE_LABELS: Final = {GRADING: N_("Grading"), PRECOOLING: N_("Pre-cooling")}
DEPOT_HOURS_MIN: Final = (300.0, 1440.0)
APPROXIMATE_NOTE: Final = N_("This place is only approximate. Ring for the way.")
ASSUMED_DEPOT: Final = N_("Assumed depot")

# A column's header, and the text under it.
Note = tuple[str, str]


class Lot(NamedTuple):
    """Which part of a split order a row is."""

    number: int
    of: int


class NoteHeaders(NamedTuple):
    """How a site's own table headed its village and its phone, and the order of all its notes' headers."""

    village: str = ""
    phone: str = ""
    order: tuple[str, ...] = ()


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
    # The table's columns that have no field here, for the drivers' sheets.
    other_notes: tuple[Note, ...] = ()
    must_serve: bool = False
    # Names of the vehicle types that cannot reach the farm.
    barred_types: tuple[str, ...] = ()
    # Yuan for sending no truck at all. None is by the kg.
    fallback_cost: float | None = None
    village: str = ""
    phone: str = ""
    # The place is a stand-in: a farm's is its village's centre or a neighbour's, and a depot's is assumed.
    approximate: bool = False
    # The farmer's `BookFarm.number`.
    book_number: int | None = None
    # The id of the order that this row was cut from, which its first lot keeps.
    order_id: str = ""
    lot: Lot | None = None
    note_headers: NoteHeaders = field(default=NoteHeaders(), compare=False)

    @property
    def label(self) -> str:
        return self.shown_name or self.id

    @property
    def shown_name(self) -> str:
        """The name, with what tells a lot from the others. It is empty if only the id names the site."""
        if self.lot:
            return f"{self.name or self.order_id or self.id} ({self.lot.number}/{self.lot.of})"
        if self.is_assumed_depot:
            return self.name or _(ASSUMED_DEPOT)
        return self.name

    @property
    def is_assumed_depot(self) -> bool:
        return self.is_depot and self.approximate

    @property
    def notes(self) -> tuple[Note, ...]:
        """All that a driver is told beside the order itself, under the headers of the site's own table."""
        headers = self.note_headers
        notes = []
        if self.village:
            notes.append((headers.village or _("Village"), self.village))
        if self.phone:
            notes.append((headers.phone or _("Phone"), self.phone))
        notes += self.other_notes
        if self.approximate and not self.is_depot:
            notes.append((_("About the place"), _(APPROXIMATE_NOTE)))
        positions = {header: position for position, header in enumerate(headers.order)}
        return tuple(sorted(notes, key=lambda note: positions.get(note[0], len(positions))))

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
