"""What a truck does from minute to minute, for charts and drivers' sheets."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from gpsched.model.settings import VehicleType
from gpsched.model.trips import Trip, Visit

Activity = Literal["held_up", "drive", "turnaround", "break", "wait", "work"]


class Spell(NamedTuple):
    """One stretch of a truck's day. `visit` is the one that it leads up to, and None on the way home."""

    activity: Activity
    from_min: float
    until_min: float
    visit: Visit | None


def break_start_min(vehicle_type: VehicleType, visit: Visit) -> float:
    """When the break on this visit's leg begins: at once if its hours allow, or else on arrival or on the
    way.
    """
    if visit.free_min >= vehicle_type.break_from:
        return visit.free_min
    return max(vehicle_type.break_from, min(visit.arrive_min - visit.leg.break_min, vehicle_type.break_until))


def timeline(trip: Trip) -> list[Spell]:
    """The truck's day from leaving to returning, with no holes. A break outside its work is not in it."""
    spells = [spell for visit in trip.visits for spell in _up_to(trip.type, visit)]
    spells.append(Spell("drive", trip.visits[-1].end_min, trip.return_min, None))
    return [spell for spell in spells if spell.until_min > spell.from_min + 1e-9]


def _up_to(vehicle_type: VehicleType, visit: Visit) -> Iterator[Spell]:
    leg, at_min = visit.leg, visit.free_min
    rest_min = break_start_min(vehicle_type, visit) if leg.rests else None
    parts: list[tuple[Activity, float]] = [
        ("drive", leg.to_depot_min),
        ("turnaround", leg.turnaround_min),
        ("held_up", leg.held_up_min),
        ("drive", leg.drive_min - leg.to_depot_min),
        ("wait", visit.wait_min),
    ]
    for activity, minutes in parts:
        if rest_min is not None and (rest_min < at_min + minutes or activity == "wait"):
            before_min = min(minutes, max(0.0, rest_min - at_min))
            yield Spell(activity, at_min, at_min + before_min, visit)
            yield Spell("break", at_min + before_min, at_min + before_min + leg.break_min, visit)
            at_min, minutes, rest_min = at_min + before_min + leg.break_min, minutes - before_min, None
        yield Spell(activity, at_min, at_min + minutes, visit)
        at_min += minutes
    yield Spell("work", visit.start_min, visit.end_min, visit)
