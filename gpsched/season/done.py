"""A visit as it really went, recorded during the day or at its end."""

from dataclasses import dataclass

from gpsched.model import Service


@dataclass(frozen=True)
class DoneVisit:
    """`farm` is the id in the day's table. Leave a time None unless it was really observed."""

    farm: str
    service: Service
    kg: float
    start_min: float | None = None
    end_min: float | None = None
    # The `truck_key` of the truck that did it. Empty means the one in the plan.
    truck: str = ""
