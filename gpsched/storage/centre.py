"""The centre's own fleet, costs, depots and distances, and which changes to a day reach them."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

from gpsched.errors import InputError
from gpsched.model import Settings
from gpsched.storage.day import Inputs


def with_edits(own: Settings, before: Settings, after: Settings, *, undoing: bool = False) -> Settings:
    """The centre's settings with what changed from `before` to `after`, and nothing else of that day's.

    When `undoing`, only what the centre shared with `before` goes back.
    """
    try:
        return _carried(own, before, after, undoing)
    except InputError:
        # The edit makes sense only among that day's other settings.
        return own if undoing else after


def _carried(own: Any, before: Any, after: Any, undoing: bool) -> Any:
    if before == after:
        return own
    if own == before:
        return after
    if is_dataclass(own) and not isinstance(own, type):
        parts = {f.name: [getattr(of, f.name) for of in (own, before, after)] for f in fields(own)}
        return replace(own, **{name: _carried(*three, undoing) for name, three in parts.items()})  # type: ignore[call-arg]
    if isinstance(own, tuple) and len(before) == len(after) and _names(own) == _names(before[: len(own)]):
        # A truck that was added for one day comes last, and stays out.
        return tuple(_carried(*three, undoing) for three in zip(own, before, after, strict=False))
    return own if undoing else after


def _names(entries: tuple[Any, ...]) -> list[str]:
    return [getattr(entry, "name", None) or entry.plate for entry in entries]


def at_places_of(own: Settings, day: Inputs) -> Inputs:
    """The centre's settings with the depots and distances of `day`."""
    settings = day.problem.settings
    depots = {vehicle.name: vehicle.depot for vehicle in settings.vehicles}
    vehicles = tuple(replace(vehicle, depot=depots.get(vehicle.name)) for vehicle in own.vehicles)
    return day.without_farms().changed(settings=replace(own, travel=settings.travel, vehicles=vehicles))


def same_fleet_and_costs(one: Settings, other: Settings) -> bool:
    """Whether they differ at most in what belongs to a day's places."""

    def placeless(settings: Settings) -> Settings:
        vehicles = tuple(replace(vehicle, depot=None) for vehicle in settings.vehicles)
        return replace(settings, vehicles=vehicles, travel=Settings.travel)

    return placeless(one) == placeless(other)
