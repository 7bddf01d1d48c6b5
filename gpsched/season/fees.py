"""What the centre charges its farmers."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import GRADING, Service

_MOST_YUAN = 1e6


def billed_kg(kg: float) -> float:
    """The weight that a statement can print in full, in kg and in jin, so that its lines multiply out."""
    return round(kg, 2)


@dataclass(frozen=True)
class Fees:
    """In yuan. Each service of an order costs its kg at the service's rate, and no less than its minimum."""

    grading_per_kg: float = 0.0
    precooling_per_kg: float = 0.0
    grading_minimum: float = 0.0
    precooling_minimum: float = 0.0

    def __post_init__(self) -> None:
        if not all(0 <= yuan <= _MOST_YUAN for yuan in vars(self).values()):
            raise InputError(_("A fee must be from 0 to {most:,.0f} yuan.").format(most=_MOST_YUAN))

    def per_kg(self, service: Service) -> float:
        return self.grading_per_kg if service == GRADING else self.precooling_per_kg

    def minimum(self, service: Service) -> float:
        return self.grading_minimum if service == GRADING else self.precooling_minimum

    def of(self, service: Service, kg: float) -> float:
        """The fee for one service of one order, rounded to the fen as a cashier does: a half goes up."""
        yuan = Decimal(f"{billed_kg(kg):.10g}") * Decimal(f"{self.per_kg(service):.10g}")
        return max(float(yuan.quantize(Decimal("0.01"), ROUND_HALF_UP)), self.minimum(service))
