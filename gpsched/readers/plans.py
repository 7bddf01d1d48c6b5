"""A plan's routes from JSON."""

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Route, Site, Stop
from gpsched.readers.cells.text import FilePath, check_size, decode, load
from gpsched.readers.plan_schema import FORMAT_VERSION, Order, PlanIn, StopIn, UnfinishedStop, UnservedOut
from gpsched.readers.plan_sheet import plan_in_workbook
from gpsched.readers.versions import VERSION_KEY, check_version

PLAN_LIMIT_MB = 20
Row = TypeVar("Row", bound=BaseModel)


class StoredPlan(list[Route]):
    """A plan file's routes, with what else the file knows of its day."""

    def __init__(self, document: Any, file: str) -> None:
        super().__init__(routes_from_dict(document, file))
        self.file = file
        # The served orders as they were when the plan was made.
        self.farms = tuple(Site(**dict(row)) for row in _rows(document, "farms", Order))
        self.unserved_ids = frozenset(str(row.farm) for row in _rows(document, "unserved", UnservedOut))
        # Pins, delays and breakdowns, left for `gpsched.dispatch` to read.
        self.dispatch = document.get("dispatch")


def read_plan(path: FilePath) -> StoredPlan:
    """A plan in JSON or in its workbook, as a list of routes that any function takes as its `plan`."""
    return parse_plan(*load(path, PLAN_LIMIT_MB))


def parse_plan(name: str, data: bytes) -> StoredPlan:
    """The same from a file's bytes."""
    check_size(name, data, PLAN_LIMIT_MB)
    data = plan_in_workbook(name, data) if data.startswith(b"PK") else data
    remedy = _("Give a plan that was saved as .json.")
    try:
        document = json.loads(decode(name, data)[0])
    except InputError:
        raise InputError(Fault(_("This is not a plan in JSON."), remedy, file=name)) from None
    except (ValueError, RecursionError) as error:
        row = getattr(error, "lineno", None)
        raise InputError(Fault(_("This is not a plan in JSON."), remedy, file=name, row=row)) from None
    return StoredPlan(document, name)


def _rows(document: Mapping[str, Any], part: str, form: type[Row]) -> Iterator[Row]:
    """Only `routes` is needed, so what another program lists in a form of its own is passed over."""
    given = document.get(part)
    for row in given if isinstance(given, list) else ():
        with suppress(ValidationError):
            yield form.model_validate(row)


def routes_from_dict(document: Any, file: str = "") -> list[Route]:
    """Only `routes` is needed. A stop with no `start_min` gets NaN, and a route with no stops is dropped."""
    if isinstance(document, Mapping):
        check_version(document, FORMAT_VERSION, file)
        if document.get(VERSION_KEY) in (None, 1, 2):
            # In an earlier version, a key of that name is another program's own.
            document = {**document, "unfinished": []}
    try:
        plan = PlanIn.model_validate(document)
    except ValidationError as error:
        messages = dict.fromkeys(_message(detail["loc"]) for detail in error.errors())
        raise InputError(*(Fault(message, file=file) for message in messages)) from None
    routes = [Route(r.vehicle_type, tuple(map(_stop, r.stops)), int(r.vehicle or 0)) for r in plan.routes]
    for given in sorted(plan.unfinished, key=lambda given: given.position):
        routes = _with_unfinished(routes, given)
    return [route for route in routes if route.stops]


def _with_unfinished(routes: list[Route], given: UnfinishedStop) -> list[Route]:
    truck, index = (given.vehicle_type, given.vehicle), given.position - 1
    if all(route.vehicle != truck for route in routes):
        routes = [*routes, Route(given.vehicle_type, (), given.vehicle)]
    stop = replace(_stop(given), unfinished=True)
    return [
        replace(route, stops=(*route.stops[:index], stop, *route.stops[index:]))
        if route.vehicle == truck
        else route
        for route in routes
    ]


def _stop(given: StopIn) -> Stop:
    start_min = math.nan if given.start_min is None else given.start_min
    others = StopIn.model_fields.keys() - {"farm", "start_min"}
    return Stop(str(given.farm), start_min, **given.model_dump(include=others))


def _message(place: tuple[Any, ...]) -> str:
    """What is wrong at this place of the document, in the planner's words."""
    match place:
        case ("unfinished", *_rest):
            return _("The list of unfinished stops is damaged.")
        case (_routes, route, "stops", stop, "return_before" | "break_before" | "unfinished" as key):
            text = _("In stop {stop} of route {route}, “{key}” must be true or false.")
            return text.format(stop=stop + 1, route=route + 1, key=key)
        case (_routes, route, "stops", stop, "kg", *_rest):
            text = _("In stop {stop} of route {route}, “kg” must be a number from 0 up.")
            return text.format(stop=stop + 1, route=route + 1)
        case (_routes, route, "stops", stop, key, *_rest) if key != "farm":
            text = _("In stop {stop} of route {route}, “{key}” must be a number of minutes.")
            return text.format(stop=stop + 1, route=route + 1, key=key)
        case (_routes, route, "stops", stop, *_rest):
            text = _("Stop {stop} of route {route} needs a “farm” with the farm's id.")
            return text.format(stop=stop + 1, route=route + 1)
        case (_routes, route, "vehicle"):
            return _("In route {route}, “vehicle” must be a whole number.").format(route=route + 1)
        case (_routes, route, *_rest):
            return _("Route {route} needs a “vehicle_type” and a list of “stops”.").format(route=route + 1)
    return _("A plan needs a list named “routes”.")
