"""A day as JSON, with its distances beside it. The store and the day file hold the same two things."""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any, get_type_hints
from weakref import WeakKeyDictionary, WeakValueDictionary
from zipfile import BadZipFile

from gpsched.day import Day, Inputs, Planned, ProvedBound
from gpsched.dispatch import FleetStatus, Pins, with_reasons_for
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Route, SearchReport, price
from gpsched.readers import routes_from_dict, settings_from_dict, settings_to_dict
from gpsched.readers.documents import adapter
from gpsched.readers.versions import VERSION_KEY, check_version
from gpsched.running import Checklist, Event
from gpsched.storage import older_days
from gpsched.storage.stored_sites import read_table, table_document
from gpsched.travel import TravelSource, dump_source, load_source

FORMAT_VERSION = 2
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RuntimeError, EOFError)
# A day is stored after every change, and its roads seldom change.
_packed: WeakKeyDictionary[TravelSource, tuple[str, bytes]] = WeakKeyDictionary()
# Sources are compared by identity, so the same stored distances must give the same object.
_unpacked: WeakValueDictionary[str, TravelSource] = WeakValueDictionary()

# How to write and read the fields of `Day` that have stored forms of their own. Pydantic does the others.
_OWN_FORMS: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "pins": (Pins.to_dict, Pins.from_dict),
    "status": (FleetStatus.to_dict, FleetStatus.from_dict),
    "told": (Checklist.to_dict, Checklist.from_dict),
    "events": (
        lambda events: [event.to_dict() for event in events],
        lambda documents: tuple(map(Event.from_dict, documents)),
    ),
}
_TYPES = get_type_hints(Day)
_FIELDS = [field.name for field in fields(Day) if field.name not in ("inputs", "planned")]


def pack(day: Day) -> tuple[bytes, dict[str, bytes]]:
    """The document, and the distances that it names by their digests."""
    sources: dict[str, bytes] = {}
    document = {VERSION_KEY: FORMAT_VERSION, "inputs": _inputs_document(day.inputs, sources)}
    for name in _FIELDS:
        if getattr(day, name) is not None:
            document[name] = _field_document(name, getattr(day, name))
    if day.planned:
        plan = day.planned.plan
        document["plan"] = {"routes": [_route_document(route) for route in plan.routes]}
        document["search"] = plan.search and vars(plan.search)
        document["bound"] = day.planned.bound
        if day.stale:
            document["plan_inputs"] = _inputs_document(day.planned.inputs, sources)
    # A kernel's numbers may be NumPy's.
    return json.dumps(document, default=lambda number: number.item()).encode(), sources


def _field_document(name: str, value: Any) -> Any:
    if name in _OWN_FORMS:
        return _OWN_FORMS[name][0](value)
    return adapter(_TYPES[name]).dump_python(value, mode="json")


def _field_value(name: str, document: Any) -> Any:
    if name in _OWN_FORMS:
        return _OWN_FORMS[name][1](document)
    return adapter(_TYPES[name]).validate_python(document)


def _route_document(route: Route) -> dict[str, Any]:
    stops = [vars(stop) for stop in route.stops]
    return {"vehicle_type": route.vehicle_type, "vehicle": route.number, "stops": stops}


def _inputs_document(inputs: Inputs, sources: dict[str, bytes]) -> dict[str, Any]:
    digest = None
    if inputs.source:
        if inputs.source not in _packed:
            data = dump_source(inputs.source)
            _packed[inputs.source] = digest_of(data), data
        digest, data = _packed[inputs.source]
        sources[digest] = data
        _unpacked[digest] = inputs.source
    settings = settings_to_dict(inputs.problem.settings)
    return table_document(inputs.problem.table) | {"settings": settings, "distances": digest}


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _source(data: bytes) -> TravelSource:
    digest = digest_of(data)
    source = _unpacked.get(digest) or load_source(data)
    _unpacked[digest] = source
    _packed[source] = digest, data
    return source


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    """Turn whatever goes wrong in reading stored data into one plain refusal."""
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, BadZipFile, zlib.error, OSError) as error:
        message = _("This is not a saved day, or it is damaged.")
        raise InputError(Fault(message, _("Open another copy of it."), file=name)) from error


def unpack_row(db: sqlite3.Connection, name: str, row: Sequence[Any]) -> Day:
    """The day in a row of the store, from its columns `distances`, `document` and `parts`."""
    digests, document, parts = row
    sources = dict(db.execute("SELECT digest, packed FROM distances WHERE instr(?, digest)", [digests]))
    with refusing_damage(name):
        return unpack(name, zlib.decompress(document), sources.__getitem__, parts and zlib.decompress(parts))


def unpack(name: str, data: bytes, packed_source: Callable[[str], bytes], parts: bytes | None = None) -> Day:
    """The plan is priced again, so nothing stored is taken on trust. Version 1 may have `parts` beside it."""

    def inputs(given: dict[str, Any]) -> Inputs:
        source = _source(packed_source(given["distances"])) if given["distances"] else None
        return Inputs.build(read_table(given), settings_from_dict(given["settings"], name), source)

    with refusing_damage(name):
        document = json.loads(data)
        check_version(document, FORMAT_VERSION, name)
        if document[VERSION_KEY] == 1:
            document = older_days.upgraded(name, document, json.loads(parts) if parts else None, inputs)
        values = {field: _field_value(field, document[field]) for field in _FIELDS if field in document}
        day = Day(inputs=inputs(document["inputs"]), **values)
        if "plan" not in document:
            return day.stamped()
        made_for = inputs(document["plan_inputs"]) if "plan_inputs" in document else day.inputs
        plan = price(made_for.problem, routes_from_dict(document["plan"], name))
        plan = with_reasons_for(day.status, made_for.problem, plan)
        search = adapter(SearchReport | None).validate_python(document["search"])
        bound = adapter(ProvedBound | None).validate_python(document["bound"])
        return replace(day, planned=Planned(made_for, replace(plan, search=search), bound)).stamped()
