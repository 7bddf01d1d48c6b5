"""Settings to and from TOML and plain dicts, and from a plan's workbook. Nothing here opens a path."""

import json
import math
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import tomli_w

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import GRADER, PRECOOLER, PRECOOLING, SPECS, Crop, Settings
from gpsched.readers.cells.text import check_size, decode
from gpsched.readers.files.workbooks import is_workbook
from gpsched.readers.settings_sheet import meant, settings_in_workbook
from gpsched.readers.settings_values import typed_value
from gpsched.readers.versions import VERSION_KEY, check_version
from gpsched.specs import checked, value_of

FORMAT_VERSION = 2
SETTINGS_LIMIT_MB = 20
# As an input method or a web page leaves them round an equals sign, or at the ends of a line.
_ODD_SPACES = re.compile(r"(?<![^\n= ])[\xa0\u3000]+|[\xa0\u3000]+(?![^\r\n=#])")
_TRUCK_KEYS = "truck_keys"
_MATRIX_KEYS = ("km_file", "minutes_file")
_QUOTED_PATH = re.compile(r"""((?:km|minutes)_file["']?[ \t]*=[ \t]*)"([^"\n]+)\"""")


def parse_settings(name: str, data: bytes) -> tuple[Settings, dict[str, str]]:
    """The settings, and the `km_file` and `minutes_file` that they name, which are left unopened."""
    check_size(name, data, SETTINGS_LIMIT_MB)
    if is_workbook(data):
        return settings_from_dict(settings_in_workbook(name, data), name), {}
    text = re.sub("\r\n?", "\n", _ODD_SPACES.sub(" ", decode(name, data)[0]))
    try:
        document = tomllib.loads(_QUOTED_PATH.sub(_as_typed, text))
    except (ValueError, RecursionError) as error:
        message, line = _("This is not a TOML settings file."), re.search(r"at line (\d+)", str(error))
        remedy = _('Write each line as key = 1.5 or key = "text", with English punctuation.')
        if re.search(r"\\|hex value", str(error)):
            remedy = _("Put text that has backslashes in single quotes.")
        raise InputError(Fault(message, remedy, file=name, row=int(line[1]) if line else None)) from None
    travel = document.get("travel")
    files = {
        key: travel.pop(key)
        for key in _MATRIX_KEYS
        if isinstance(travel, dict) and isinstance(travel.get(key), str)
    }
    return settings_from_dict(document, name), {key: path for key, path in files.items() if path}


def _as_typed(path: re.Match[str]) -> str:
    """A Windows path whose backslashes are not all doubled means them as typed, not as escapes."""
    typed = "\\" in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", path[2])
    return path[1] + json.dumps(path[2], ensure_ascii=False) if typed else path[0]


def settings_to_dict(settings: Settings, *, with_keys: bool = True) -> dict[str, Any]:
    """Fit for JSON: a limit that is not set is left out, and an endless rate is "inf".

    A stored day has its trucks' keys beside the trucks. A settings file has none.
    """
    document: dict[str, Any] = {VERSION_KEY: FORMAT_VERSION}
    for name in SPECS:
        part = getattr(settings, name)
        document[name] = (
            [_written(name, item) for item in part] if isinstance(part, tuple) else _written(name, part)
        )
    if not settings.trucks:
        del document["trucks"]
    elif with_keys:
        document[_TRUCK_KEYS] = [truck.key for truck in settings.trucks]
    return document


def _written(section: str, part: Any) -> dict[str, Any]:
    values = {key: (spec, value_of(part, key)) for key, spec in SPECS[section].items()}
    return {
        key: spec.written(value)
        for key, (spec, value) in values.items()
        if not (spec.optional and value in (None, "", math.inf))
    }


def settings_to_toml(settings: Settings) -> str:
    """The text of a settings file."""
    document = settings_to_dict(settings, with_keys=False)
    for vehicle in document["vehicles"]:
        vehicle["rate_kg_per_min"] = float(vehicle["rate_kg_per_min"])
    return tomli_w.dumps(document)


def settings_from_dict(document: Any, file: str = "") -> Settings:
    """What is left out takes its default. Every fault is reported at once."""
    if not isinstance(document, Mapping):
        raise InputError(Fault(_("These are not settings."), file=file))
    check_version(document, FORMAT_VERSION, file)
    given = {key: value for key, value in document.items() if key != VERSION_KEY}
    keys = given.pop(_TRUCK_KEYS) if _has_a_key_for_each_truck(given) else None
    for section, defaults in (("crops", _crop_defaults), ("vehicles", _vehicle_defaults)):
        if isinstance(listed := given.get(section), list | tuple):
            # An empty list is refused like anything else that is no list of entries.
            given[section] = [defaults(e) | dict(e) if isinstance(e, Mapping) else e for e in listed] or None
    if isinstance(trucks := given.get("trucks"), list | tuple):
        given["trucks"] = [_with_type_named(truck, given.get("vehicles")) for truck in trucks]
    settings: Settings = checked(Settings, given, file)
    if keys is None:
        return settings
    keyed = (replace(truck, key=key) for truck, key in zip(settings.trucks, keys, strict=True))
    return replace(settings, trucks=tuple(keyed))


def with_setting(settings: Settings, section: str, owner: str | None, key: str, value: Any) -> Settings:
    """With one setting changed, of the type or crop `owner` if it has one. Text is read as it was typed."""
    document = settings_to_dict(settings)
    values = document[section]
    if owner is not None:
        values = next(entry for entry in values if entry["name"] == owner)
    values[key] = typed_value(SPECS[section][key], value) if isinstance(value, str) else value
    return settings_from_dict(document)


def _has_a_key_for_each_truck(document: Mapping[str, Any]) -> bool:
    keys, trucks = document.get(_TRUCK_KEYS), document.get("trucks")
    if not (isinstance(keys, list) and isinstance(trucks, list)):
        return False
    return len(keys) == len(trucks) and all(isinstance(key, str) for key in keys)


def _with_type_named(truck: Any, vehicles: Any) -> Any:
    """A truck may give one of our two default types by its name in any language."""
    named = (
        [entry.get("name") for entry in vehicles or () if isinstance(entry, Mapping)]
        if isinstance(vehicles, list)
        else []
    )
    if not isinstance(truck, Mapping) or truck.get("type") in named:
        return truck
    return (
        {**truck, "type": meant(truck["type"], {t.name: t.name for t in (GRADER, PRECOOLER)})}
        if "type" in truck
        else truck
    )


def _crop_defaults(given: Mapping[str, Any]) -> dict[str, Any]:
    """Fruit is spoilt after twice its best time. A best time that is no number is refused by itself."""
    with suppress(TypeError, ValueError, OverflowError):
        if 1 <= (best_min := float(given.get("best_within_min", Crop.best_within_min))) <= 1e6:
            return {"useless_after_min": 2 * best_min}
    return {}


def _vehicle_defaults(given: Mapping[str, Any]) -> dict[str, Any]:
    """The paper's truck for the service, with no limit on driving."""
    precools = str(given.get("service")).strip().lower().replace("-", "") == PRECOOLING
    usual = _written("vehicles", PRECOOLER if precools else GRADER)
    return {key: value for key, value in usual.items() if key not in ("service", "max_drive_min")}
