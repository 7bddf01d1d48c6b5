"""A broken rule, kept as facts so that it can be said in either language."""

from dataclasses import dataclass, field

from gpsched.i18n import _
from gpsched.model.routes import VehicleId
from gpsched.model.rules import RULE_TEXTS
from gpsched.weights import weight


@dataclass(frozen=True)
class Violation:
    rule: str
    amount: float = 0.0
    vehicle: VehicleId | None = None
    farm: str | None = None
    farm_label: str = ""
    # What has already happened broke the rule, so no plan can keep it.
    unavoidable: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        return _(RULE_TEXTS[self.rule]).format(
            vehicle=self.vehicle.label if self.vehicle else "",
            farm=self.farm_label,
            weight=weight(max(self.amount, 0.1)),
            amount=f"{self.amount:.2g}" if self.amount < 1 else f"{round(self.amount, 1):g}",
        )
