"""A day's document of version 1, and the named parts that stood beside it, as a document of version 2."""

import datetime
import json
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gpsched.day import Day, Inputs
from gpsched.model import clock
from gpsched.readers.versions import VERSION_KEY, check_version
from gpsched.storage.older_rows import unfinished_rows
from gpsched.storage.older_trucks import waiting_rows

Document = dict[str, Any]
# Of the parts' own document, and of every part in it.
_PARTS_VERSION = 1


def upgraded(
    name: str, document: Document, beside: Document | None, inputs: Callable[[Document], Inputs]
) -> Document:
    """`beside` is None for a day of the first release. `inputs` reads a document's inputs."""
    beside = beside or {"date": None, "replanned_min": None, "parts": {}}
    check_version(beside, _PARTS_VERSION, name)
    for part in beside["parts"].values():
        check_version({VERSION_KEY: part["version"]}, _PARTS_VERSION, name)
    parts = {key: part["value"] for key, part in beside["parts"].items()}
    dispatch = document.pop("dispatch")
    events = [event | {"id": str(position)} for position, event in enumerate(dispatch.get("events", ()))]
    fields = {
        "date": beside["date"],
        "replanned_min": beside["replanned_min"] and round(beside["replanned_min"]),
        "pins": dispatch.get("pins"),
        "status": dispatch.get("standing"),
        "events": events,
        "told": parts.get("call_list"),
        "set_time": parts.get("board_time") or _noted_time(dispatch),
        "carried_over": parts.get("carried_over"),
        "unfinished_rows": unfinished_rows(parts.get("unfinished_rows", [])),
        "unfinished_trucks": waiting_rows(document["inputs"]["settings"], parts.get("unfinished_trucks")),
        "closing": {"typed": _typed_cells(parts, events), "fees": parts.get("closing_fees")},
    }
    bound = _bound(document, parts.get("lower_bound"), inputs)
    _keep_deleted_farmers(document, parts.get("closing_deleted_farmers", {}))
    # Before the safety margin was a setting, a day kept it beside its pins.
    if dispatch.get("margin_min"):
        for key in document.keys() & {"inputs", "plan_inputs"}:
            document[key]["settings"]["rules"]["margin_min"] = dispatch["margin_min"]
    return document | {key: value for key, value in fields.items() if value is not None} | {"bound": bound}


def _noted_time(dispatch: Document) -> Document | None:
    """The first release had no clock, and noted a time even before anything was reported."""
    if dispatch.get("now_min") is None or dispatch.get("standing"):
        return None
    return {"now_min": dispatch["now_min"], "set_at": datetime.datetime.min.isoformat()}


def _typed_cells(parts: Document, events: list[Document]) -> list[Document]:
    """A visit that was marked done has its event. One without goes into the closing table."""
    reported = {(event.get("farm"), event.get("service")) for event in events if event["kind"] == "done"}
    typed = dict(parts.get("closing_cells", {}))
    for visit in parts.get("done_visits", ()):
        if (visit["farm"], visit["service"]) in reported:
            continue
        cells = {"done": True, "kg": visit["kg"]}
        for edge in ("start", "end"):
            if visit[f"{edge}_min"] is not None:
                cells[edge] = clock(visit[f"{edge}_min"])
        if visit["truck"]:
            cells["truck"] = visit["truck"]
        key = f"{visit['service']}:{visit['farm']}"
        typed[key] = cells | typed.get(key, {})
    visits = []
    for key, cells in typed.items():
        service, _colon, farm = key.partition(":")
        truck = [cells["truck"], ""] if cells.get("truck") else None
        visits.append(cells | {"farm": farm, "service": service, "truck": truck})
    return visits


def _keep_deleted_farmers(document: Document, farmers: Document) -> None:
    """A reopened day kept the ledger's number and name of each farmer who had left the book."""
    for key in document.keys() & {"inputs", "plan_inputs"}:
        for site in document[key]["sites"]:
            if site["id"] in farmers:
                site.update({name: farmers[site["id"]][name] for name in ("book_number", "name")})


def _bound(document: Document, proved: Document | None, inputs: Callable[[Document], Inputs]) -> Any:
    """Version 1 kept a lower bound with a digest of its inputs, also after those had changed."""
    if proved is None or "plan" not in document:
        return None
    given = document["plan_inputs" if "plan_inputs" in document else "inputs"]
    distances = inputs(given).problem.distances
    digested = [_inputs_text(given, distances.kind)]
    digested += [
        np.ascontiguousarray(table.round(6)).tobytes()
        for table in (distances.km, distances.minutes)
        if table is not None
    ]
    if proved["inputs_digest"] != "".join(f"{zlib.crc32(data):08x}" for data in digested):
        return None
    return proved["bound"], proved["unserved"], proved["unserved_must_serve"]


class OldStep(NamedTuple):
    # The name of the store's row with the day before it.
    checkpoint: str
    # Empty for a search on the Plan page.
    title: str


def last_step(document: Document, beside: Document | None, day: Day) -> OldStep | None:
    """The step that Undo was offered for. It lapsed as soon as anything else changed the day."""
    parts = {key: part["value"] for key, part in (beside or {"parts": {}})["parts"].items()}
    routes = sorted(day.planned.plan.routes if day.planned else (), key=lambda route: route.vehicle)
    lines = [
        (*route.vehicle, [(s.farm, f"{s.start_min:.2f}", f"{s.work_min or 0:.2f}") for s in route.stops])
        for route in routes
        if route.stops
    ]
    digested = _inputs_text(document["inputs"], day.problem.distances.kind), ascii(lines).encode()
    state = "".join(f"{zlib.crc32(data):08x}" for data in digested)
    on_plan_page = parts.get("plan_undo")
    if on_plan_page and on_plan_page["leaves"] == state + json.dumps(document["dispatch"], sort_keys=True):
        return OldStep(on_plan_page["key"], "")
    on_board = parts.get("undo")
    if on_board and on_board[-1]["label"]["leaves"] == state:
        return OldStep(on_board[-1]["key"], on_board[-1]["label"]["title"])
    return None


def _inputs_text(given: Document, distances_kind: str) -> bytes:
    """What version 1 took a digest of, to tell whether the inputs had changed."""
    facts = json.loads(json.dumps([given["sites"], given["settings"], distances_kind]), parse_int=float)
    return json.dumps(facts, sort_keys=True).encode()
