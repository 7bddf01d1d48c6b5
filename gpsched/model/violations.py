"""A broken rule, kept as facts so that it can be said in either language."""

from dataclasses import dataclass, field

from gpsched.i18n import N_, _
from gpsched.model.routes import VehicleId
from gpsched.weights import weight

TOLERANCE = 1e-4

RULE_TEXTS = {
    "capacity": N_("{vehicle} is over its capacity by {weight}."),
    "count": N_("{vehicle} is a truck more than the fleet has."),
    "no_road": N_("{vehicle} has no road to or from {farm}."),
    "arrival": N_("{vehicle} starts at {farm} {amount} min before it can be there."),
    "drive": N_("{vehicle} drives {amount} min longer than it may."),
    "shift": N_("{vehicle} is out {amount} min longer than its shift."),
    "depot_opens": N_("{vehicle} leaves {amount} min before its depot opens."),
    "depot_closes": N_("{vehicle} returns {amount} min after its depot closes."),
    "ready": N_("{farm} is served {amount} min before its fruit is ready."),
    "window": N_("{farm} is served {amount} min after its window, and windows are strict."),
    "grading_deadline": N_("Grading at {farm} ends {amount} min after the fruit's best time."),
    "order": N_("Pre-cooling at {farm} starts {amount} min before grading ends."),
    "gap": N_("The gap at {farm} is {amount} min too long, and the gap is strict."),
    "twice": N_("{farm} gets the same service twice, again from {vehicle}."),
    "not_needed": N_("{vehicle} visits {farm}, which did not order that service."),
    "half_served": N_("{farm} gets only one of its two services."),
    "trips": N_("{vehicle} makes {amount} more trips than it may."),
    "first_leg": N_("{vehicle} has a return or a break before its first visit."),
    "break": N_("The crew of {vehicle} misses the hours of its break by {amount} min."),
    "breaks": N_("The crew of {vehicle} takes more than one break."),
    "off_duty": N_("{vehicle} is not on duty."),
    "duty_starts": N_("{vehicle} leaves {amount} min before its own hours begin."),
    "duty_ends": N_("{vehicle} returns {amount} min after its own hours end."),
    "barred": N_("{vehicle} is of a type that cannot reach {farm}."),
    "past": N_("The plan changes a visit to {farm} that has already begun."),
    "set_off": N_("{vehicle} starts at {farm} {amount} min before it can get there from where it is now."),
    "closed": N_("{vehicle} visits {farm}, although it has broken down or gone home."),
    "pin": N_("The visit of {vehicle} to {farm} breaks a pin."),
}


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
