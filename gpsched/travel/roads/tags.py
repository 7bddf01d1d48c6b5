"""What OpenStreetMap's tags mean for a truck."""

import math
import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from gpsched.travel.roads.clearances import NO_LIMITS, Clearance, clearance_of
from gpsched.travel.roads.speeds import ROAD_CLASSES, UNMAPPED

Tags = Mapping[str, str]

HIGHWAYS = {
    **{name: name for name in ROAD_CLASSES if name not in ("link", UNMAPPED)},
    **{f"{name}_link": "link" for name in ("motorway", "trunk", "primary", "secondary", "tertiary")},
    "road": "unclassified",
}
# The most specific key that is present decides.
_VEHICLE_KEYS = ("hgv", "motorcar", "motor_vehicle", "vehicle")
_ACCESS_KEYS = (*_VEHICLE_KEYS, "access")
_VERDICTS = {
    "open": {"yes", "designated", "permissive", "official"},
    "local": {"destination", "delivery", "customers", "agricultural", "forestry", "permit", "discouraged"},
    "private": {"private", "residents"},
    "closed": {"no", "military", "emergency", "psv", "bus"},
}
_UNUSABLE_KEYS = ("impassable", "disused", "abandoned", "demolished", "razed", "destroyed", "proposed")
# Any other barrier stops a truck, unless its access tags let one through.
_PASSABLE_BARRIERS = {
    *("gate", "bump_gate", "hampshire_gate", "lift_gate", "sliding_beam", "sliding_gate", "swing_gate"),
    *("arch", "border_control", "cattle_grid", "checkpoint", "coupure", "entrance", "height_restrictor"),
    *("sally_port", "toll_booth", "no", "none"),
}
# On a stile or a hedge, a plain `access` is meant for walkers. These can be opened for a truck.
_REMOVABLE_BARRIERS = {"yes", "bar", "bollard", "chain", "rope"}
# A node with none of these keys is no obstacle.
OBSTACLE_KEYS = (
    "barrier",
    "impassable",
    "maxheight",
    "maxheight:physical",
    "maxweight",
    "maxwidth",
    "maxwidth:physical",
)
_KMH_PER_MPH = 1.609344


class Road(NamedTuple):
    road_class: int
    # Speed limits along the way and against it: 0 is closed, infinity is no limit.
    forward_kmh: float
    backward_kmh: float
    # Only for reaching a place that lies on it.
    local: bool
    # A truck can turn off it into a farm.
    stoppable: bool
    # Local too, and never a link between two other roads while there is any other way.
    private: bool
    clearance: Clearance


class Obstacle(NamedTuple):
    """A node that closes the road, is for its owner's visitors only, or limits a truck's size."""

    passage: Literal["open", "private", "locked", "closed"]
    clearance: Clearance


def road_of(tags: Tags) -> Road | None:
    """None for a way that is no road. A closed one is kept, so that a place on it can be warned about."""
    highway = tags.get("highway", "")
    if highway not in HIGHWAYS or tags.get("area") == "yes":
        return None
    motorway = highway in ("motorway", "motorway_link")
    implied = highway == "motorway" or tags.get("junction") in ("roundabout", "circular")
    keys = ("oneway:hgv", "oneway:motor_vehicle", "oneway")
    oneway = next((tags[key] for key in keys if key in tags), "yes" if implied else "no")
    along, against = _access(tags, ":forward"), _access(tags, ":backward")
    if (
        highway in ("service", "track")
        and tags.get("access") == "no"
        and not _access(tags, keys=_VEHICLE_KEYS)
    ):
        # Mappers often write this for a farm's own lane.
        along = against = "private"
    private = "private" in (along, against) and {along, against} <= {"private", "closed"}
    barred = ("closed",) if private else ("closed", "private")
    usable = not _impassable(tags)
    forward = usable and along not in barred and oneway not in ("-1", "reverse", "reversible")
    backward = usable and against not in barred and oneway not in ("yes", "true", "1", "reversible")
    yard = tags.get("service") in ("driveway", "parking_aisle", "drive-through", "emergency_access")
    return Road(
        ROAD_CLASSES.index(HIGHWAYS[highway]),
        _limit_kmh(tags, ":forward") if forward else 0.0,
        _limit_kmh(tags, ":backward") if backward else 0.0,
        local=private or highway == "track" or yard or "local" in (along, against),
        stoppable=not motorway and all(tags.get(key, "no") == "no" for key in ("tunnel", "bridge")),
        private=private,
        clearance=clearance_of(tags),
    )


def obstacle_of(tags: Tags) -> Obstacle | None:
    """None for a node that any truck may pass."""
    kinds, access = _values(tags.get("barrier", "no")), _access(tags)
    if tags.get("kerb") in ("flush", "lowered", "rolled", "no") or tags.get("highway") == "crossing":
        # Such a kerb is level with the road, or runs beside it.
        kinds.discard("kerb")
    opens = (
        kinds <= _PASSABLE_BARRIERS
        or _access(tags, keys=_VEHICLE_KEYS)
        or (access and kinds <= _PASSABLE_BARRIERS | _REMOVABLE_BARRIERS)
    )
    clearance = clearance_of(tags)
    if access == "closed" or not opens or _impassable(tags):
        return Obstacle("closed", clearance)
    if access == "private":
        # Locked or not: its owner has the key.
        return Obstacle("private", clearance)
    if tags.get("locked") == "yes":
        return Obstacle("locked", clearance)
    return None if clearance == NO_LIMITS else Obstacle("open", clearance)


def _impassable(tags: Tags) -> bool:
    marked = any(tags.get(key) == "yes" for key in _UNUSABLE_KEYS)
    return marked or "impassable" in (tags.get("smoothness"), tags.get("status"))


def _values(text: str) -> set[str]:
    return {part.strip() for part in text.split(";")}


def _access(tags: Tags, direction: str = "", keys: tuple[str, ...] = _ACCESS_KEYS) -> str | None:
    for key in keys:
        if value := tags.get(key + direction) or tags.get(key):
            values = _values(value)
            for verdict, words in _VERDICTS.items():
                if values & words:
                    return verdict
    return None


def _limit_kmh(tags: Tags, direction: str) -> float:
    limit = math.inf
    for key in ("maxspeed", "maxspeed:hgv"):
        text = tags.get(key + direction) or tags.get(key)
        if text and (number := re.match(r"\s*([1-9]\d{0,2}(?:\.\d+)?)\s*(mph)?", text)):
            limit = min(limit, float(number[1]) * (_KMH_PER_MPH if number[2] else 1))
    return limit
