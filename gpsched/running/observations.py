"""A visit as it was reported, put into the plan in force. What was only assumed gives way to it."""

from typing import NamedTuple

from gpsched.model import VehicleId, VisitId


class Observation(NamedTuple):
    """A visit that was done by `reported_min`. A time or the weight is None unless it was observed."""

    visit: VisitId
    vehicle: VehicleId
    reported_min: float
    start_min: float | None = None
    end_min: float | None = None
    kg: float | None = None
