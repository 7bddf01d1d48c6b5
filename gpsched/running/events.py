"""The day's events as the dispatcher reported them, kept as facts so that they read in either language."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal

from pydantic import FiniteFloat

from gpsched.i18n import N_, _
from gpsched.model import GRADING, SERVICE_LABELS, Problem, Route, Service, Site, VehicleId, VisitId, clock
from gpsched.readers.documents import decoded
from gpsched.weights import weight

Kind = Literal[
    "new",
    "changed",
    "cancelled",
    "late",
    "broken",
    "repaired",
    "done",
    "missed",
    "moved",
    "fallback",
    "replanned",
]
_TEXTS: dict[Kind, str] = {
    "new": N_("New order from {farm}"),
    "changed": N_("{farm} changed its order"),
    "cancelled": N_("{farm} cancelled"),
    "late": N_("{vehicle} is {minutes} min late"),
    "broken": N_("{vehicle} broke down"),
    "repaired": N_("{vehicle} is repaired"),
    "done": N_("{service} at {farm} is done: {weight}"),
    "missed": N_("{service} at {farm} was not made"),
    "moved": N_("{service} at {farm} goes to {vehicle}"),
    "fallback": N_("{farm} goes to the cold store"),
    "replanned": N_("The rest of the day was replanned"),
}
TRUCK_KINDS = "late", "broken", "repaired"
_ALWAYS_STORED = "kind", "at_min", "farm_label", "vehicle", "late_min", "planned"


@dataclass(frozen=True)
class Replaced:
    """What an event put out of force, so that it can be taken back."""

    # The farm's row, or None where it had none.
    order: Site | None
    # The routes of the trucks that the event changed, and a digest of what it made of them.
    routes: tuple[Route, ...]
    digest: str
    # As `FleetStatus` and `Pins` store themselves.
    status: dict[str, Any]
    pins: dict[str, Any]


@dataclass(frozen=True)
class Event:
    """`at_min` is None for a change before the day has begun, which is not logged."""

    kind: Kind
    at_min: FiniteFloat | None
    farm_label: str = ""
    vehicle: VehicleId | None = None
    late_min: float = 0.0
    # False only in days that were saved between noting an event and replanning.
    planned: bool = True
    farm: str = ""
    service: Service | None = None
    # The plan took the visit to `farm` to be under way, but the truck had not reached it or not finished it.
    unfinished: bool = False
    # Of a visit that is done. A time is None unless it was observed.
    kg: float = 0.0
    start_min: float | None = None
    end_min: float | None = None
    replaced: Replaced | None = field(default=None, compare=False, repr=False)

    @property
    def visit(self) -> VisitId | None:
        return VisitId(self.farm, self.service) if self.service else None

    @property
    def subject(self) -> VehicleId | str | None:
        """The truck or the farm's id that it is about."""
        return self.vehicle if self.kind in TRUCK_KINDS else self.farm

    def words(self, problem: Problem | None = None) -> str:
        """What happened, without its time. `problem` knows the trucks' plates."""
        text = _TEXTS[self.kind]
        if self.kind == "broken" and self.unfinished:
            text = N_("{vehicle} broke down at {farm}, with the work unfinished")
        elif self.kind == "fallback" and self.service == GRADING:
            text = N_("{farm} does without a truck")
        vehicle = problem.vehicle(*self.vehicle) if problem and self.vehicle else self.vehicle
        return _(text).format(
            farm=self.farm_label,
            vehicle=vehicle.label if vehicle else "",
            minutes=f"{self.late_min:g}",
            service=_(SERVICE_LABELS[self.service]) if self.service else "",
            weight=weight(self.kg),
        )

    def __str__(self) -> str:
        return self.words() if self.at_min is None else f"{clock(self.at_min)}: {self.words()}"

    def to_dict(self) -> dict[str, Any]:
        """As one of the `events` of a saved day."""
        defaults = {part.name: part.default for part in fields(self) if part.name not in _ALWAYS_STORED}
        parts = asdict(self) | {"vehicle": self.vehicle and list(self.vehicle)}
        return {name: part for name, part in parts.items() if name not in defaults or part != defaults[name]}

    @classmethod
    def from_dict(cls, document: Any) -> "Event":
        return decoded(cls, document, _("The saved events of the day are damaged."))
