"""Events as they were stored while one record stood for every kind."""

from typing import Any

from gpsched.running.events.replaced import ORDER_FIELDS


def upgraded(old: dict[str, Any]) -> dict[str, Any]:
    """The document in today's form. Fields that its kind does not have are passed over in reading."""
    kind = old["kind"]
    new = {"farm": ""} | old
    visit = [old["farm"], old["service"]] if old.get("unfinished") else None
    new["unfinished"] = new["not_reached"] = visit
    if replaced := old.get("replaced"):
        # It kept the whole row, and a done visit wrote its real weight over the one that was ordered.
        changed = {
            "changed": ORDER_FIELDS,
            "cancelled": ("grading_kg", "precooling_kg"),
            "done": (f"{old.get('service')}_kg",),
        }
        row = replaced["order"] or {}
        new["replaced"] = replaced | {"order": {key: row[key] for key in changed.get(kind, ()) if key in row}}
        if kind == "done":
            new["promised_start_min"] = _promised_start_min(old, replaced["routes"])
    return new


def _promised_start_min(done: dict[str, Any], routes: list[dict[str, Any]]) -> float | None:
    """A route does not say its service, but of a farm's two stops the grading is the earlier."""
    stops = [stop for route in routes for stop in route["stops"] if stop["farm"] == done["farm"]]
    if not stops:
        return None
    stops.sort(key=lambda stop: stop["start_min"])
    stop = stops[0] if done["service"] == "grading" else stops[-1]
    return stop["start_min"] if stop.get("work_min") is None else None
