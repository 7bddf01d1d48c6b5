"""A day as JSON, with its distances beside it. The store and the day file hold the same two things."""

import hashlib
import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary
from zipfile import BadZipFile

from gpsched.dispatch import FleetStatus, with_reasons_for
from gpsched.errors import Fault, InputError
from gpsched.exports import plan_document
from gpsched.i18n import _
from gpsched.model import SearchReport, price
from gpsched.readers import routes_from_dict, settings_from_dict, settings_to_dict
from gpsched.readers.documents import adapter
from gpsched.readers.versions import check_version
from gpsched.storage.day import Day, Inputs, Planned
from gpsched.storage.stored_sites import read_table, table_document
from gpsched.travel import TravelSource, dump_source, load_source

FORMAT_VERSION = 1
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RuntimeError, EOFError)

# A day is stored after every change, and its roads seldom change.
_packed: WeakKeyDictionary[TravelSource, tuple[str, bytes]] = WeakKeyDictionary()


def pack(day: Day) -> tuple[bytes, dict[str, bytes]]:
    """The document, and the distances that it names by their digests."""
    sources: dict[str, bytes] = {}
    document = {
        "format_version": FORMAT_VERSION,
        "title": day.title,
        "inputs": _inputs_document(day.inputs, sources),
        "dispatch": day.dispatch,
    }
    if day.planned:
        inputs, plan = day.planned
        document["plan"] = {"routes": plan_document(inputs.problem, plan)["routes"]}
        document["search"] = plan.search and vars(plan.search)
        if day.stale:
            document["plan_inputs"] = _inputs_document(inputs, sources)
    # A kernel's numbers may be NumPy's.
    return json.dumps(document, default=lambda number: number.item()).encode(), sources


def _inputs_document(inputs: Inputs, sources: dict[str, bytes]) -> dict[str, Any]:
    digest, table = None, inputs.problem.table
    if inputs.source:
        if inputs.source not in _packed:
            data = dump_source(inputs.source)
            _packed[inputs.source] = hashlib.sha256(data).hexdigest()[:32], data
        digest, data = _packed[inputs.source]
        sources[digest] = data
    return {
        **table_document(table),
        "settings": settings_to_dict(inputs.problem.settings),
        "distances": digest,
    }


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


def unpack(name: str, data: bytes, packed_source: Callable[[str], bytes]) -> Day:
    """The plan is priced again, so nothing stored is taken on trust."""
    source = cache(lambda digest: load_source(packed_source(digest)) if digest else None)

    def inputs(given: dict[str, Any]) -> Inputs:
        settings = given["settings"]
        if margin_min:
            settings = settings | {"rules": settings["rules"] | {"margin_min": margin_min}}
        settings = settings_from_dict(settings, name)
        return Inputs.build(read_table(given), settings, source(given["distances"]))

    with refusing_damage(name):
        document = json.loads(data)
        check_version(document, FORMAT_VERSION, name)
        # Before the safety margin was a setting, a day kept it beside its pins.
        margin_min = document["dispatch"].pop("margin_min", 0)
        current, planned = inputs(document["inputs"]), None
        if "plan" in document:
            made_for = inputs(document["plan_inputs"]) if "plan_inputs" in document else current
            plan = price(made_for.problem, routes_from_dict(document["plan"], name))
            plan = with_reasons_for(
                FleetStatus.from_dict(document["dispatch"].get("standing")), made_for.problem, plan
            )
            search = adapter(SearchReport | None).validate_python(document["search"])
            planned = Planned(made_for, replace(plan, search=search))
        return Day(str(document["title"]), current, planned, dict(document["dispatch"]))
