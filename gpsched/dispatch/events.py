"""The day's events as the dispatcher reported them, kept as facts so that they read in either language."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from pydantic import FiniteFloat

from gpsched.i18n import N_, _
from gpsched.model import VehicleId, clock
from gpsched.readers.documents import decoded

Kind = Literal["new", "changed", "cancelled", "late", "broken"]
_TEXTS: dict[Kind, str] = {
    "new": N_("{time}: new order from {farm}"),
    "changed": N_("{time}: {farm} changed its order"),
    "cancelled": N_("{time}: {farm} cancelled"),
    "late": N_("{time}: {vehicle} is {minutes} min late"),
    "broken": N_("{time}: {vehicle} broke down"),
}


@dataclass(frozen=True)
class Event:
    kind: Kind
    at_min: FiniteFloat
    farm_label: str = ""
    vehicle: VehicleId | None = None
    late_min: float = 0.0
    # The plan in force takes it into account.
    planned: bool = False

    def __str__(self) -> str:
        return _(_TEXTS[self.kind]).format(
            time=clock(self.at_min),
            farm=self.farm_label,
            vehicle=self.vehicle.label if self.vehicle else "",
            minutes=f"{self.late_min:g}",
        )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"vehicle": self.vehicle and list(self.vehicle)}

    @classmethod
    def from_dict(cls, document: Any) -> "Event":
        return decoded(cls, document, _("The saved events of the day are damaged."))
