"""A plan's cost, by part. `rules` has the formulas."""

from dataclasses import dataclass

from gpsched.i18n import N_

COST_LABELS = {
    "fixed": N_("Fixed cost"),
    "travel": N_("Travel cost"),
    "service": N_("Service cost"),
    "waiting": N_("Waiting cost"),
    "lateness": N_("Lateness cost"),
    "gap": N_("Gap overrun cost"),
    "freshness": N_("Delayed pre-cooling cost"),
    "fallback": N_("Hand grading and cold store"),
}


@dataclass(frozen=True)
class Cost:
    fixed: float = 0.0
    travel: float = 0.0
    service: float = 0.0
    waiting: float = 0.0
    lateness: float = 0.0
    gap: float = 0.0
    freshness: float = 0.0
    fallback: float = 0.0

    @property
    def parts(self) -> dict[str, float]:
        return dict(vars(self))

    @property
    def total(self) -> float:
        return sum(vars(self).values())

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(**{part: amount + getattr(other, part) for part, amount in self.parts.items()})

    def __sub__(self, other: "Cost") -> "Cost":
        return Cost(**{part: amount - getattr(other, part) for part, amount in self.parts.items()})
