"""The towns and villages that an extract names, for the map."""

from collections.abc import Mapping, Sequence

from gpsched.model import Landmark

# Values of OpenStreetMap's `place`, and whether each counts as a town.
_IS_TOWN = {"city": True, "town": True, "suburb": False, "village": False, "hamlet": False}
MOST_LANDMARKS = 5000
_LONGEST_NAME = 40


def landmark_of(tags: Mapping[str, str], lon: float, lat: float) -> Landmark | None:
    """None for a node that is no settlement, or has no name."""
    name = (tags.get("name") or tags.get("name:zh", "")).strip()
    if not name or tags.get("place") not in _IS_TOWN:
        return None
    return Landmark(name[:_LONGEST_NAME], lon, lat, _IS_TOWN[tags["place"]])


def towns_first(landmarks: Sequence[Landmark]) -> tuple[Landmark, ...]:
    """No more than a saved day has room for."""
    return tuple(sorted(landmarks, key=lambda landmark: not landmark.is_town)[:MOST_LANDMARKS])
