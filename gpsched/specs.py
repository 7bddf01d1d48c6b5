"""What a setting is called and which values it takes, and the check of settings against that by pydantic."""

import difflib
import math
from collections.abc import Callable, Mapping
from dataclasses import MISSING, Field, dataclass, field, fields
from functools import cache
from keyword import iskeyword
from numbers import Real
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, create_model
from pydantic_core import CoreSchema, core_schema

from gpsched.clock import clock, read_clock
from gpsched.errors import Fault, InputError
from gpsched.i18n import _

Kind = Literal["number", "whole", "switch", "choice", "text", "time"]
_MATRIX_KEYS = ("km_file", "minutes_file")


@dataclass(frozen=True, eq=False)
class Spec:
    """What pydantic, the Fleet page and the workbook know of one setting. Show the texts through `_`."""

    label: str
    unit: str
    help: str
    # A time is held as minutes from midnight, and written as "HH:MM".
    kind: Kind = "number"
    least: float = 0.0
    most: float = 1e6
    # Infinity is allowed beyond `most`. A whole number holds it as None.
    unlimited: bool = False
    # It may be left empty, and then has the value `empty`.
    optional: bool = False
    empty: Any = None
    # Each allowed value and its label.
    choices: dict[str, str] = field(default_factory=dict)
    # What any value but the default adds to the paper's model. Not every algorithm plans that.
    extension: str = ""

    def __get_pydantic_core_schema__(self, _source: Any, _handler: Any) -> CoreSchema:
        schema: CoreSchema = core_schema.float_schema(ge=self.least, le=self.most)
        if self.kind == "whole":
            schema = core_schema.int_schema(ge=int(self.least), le=int(self.most))
        elif self.kind == "switch":
            schema = core_schema.literal_schema([True, False])
        elif self.kind == "choice":
            schema = core_schema.literal_schema(list(self.choices))
        elif self.kind == "text":
            schema = core_schema.str_schema(strip_whitespace=True, min_length=1)
        return core_schema.no_info_wrap_validator_function(self._read, schema)

    def _read(self, value: Any, check: Callable[[Any], Any]) -> Any:
        """Take a value as a form, a workbook or NumPy gives it, and leave the rest to pydantic."""
        value = value.item() if isinstance(value, np.generic) else value
        if self.optional and (value is None or not str(value).strip()):
            return self.empty
        if self.kind == "switch":
            return check(bool(value) if value in (0, 1) else value)
        if isinstance(value, bool):
            raise ValueError(value)
        if self.kind == "time":
            return check(read_clock(str(value)))
        if self.kind in ("choice", "text"):
            value = str(value) if isinstance(value, int) else value
            return check(str(value).strip().lower().replace("-", "") if self.choices else value)
        value = float(str(value)) if isinstance(value, str | Real) else value
        return (
            (None if self.kind == "whole" else value)
            if self.unlimited and value == math.inf
            else check(value)
        )

    def written(self, value: Any) -> Any:
        """The value as a settings file has it."""
        if self.kind == "time" and value is not None:
            return clock(value)
        return "inf" if value == math.inf else value

    @property
    def allowed(self) -> str:
        """The values that it takes, as advice."""
        texts = {
            "number": _("Give a number from {least} to {most}."),
            "whole": _("Give a whole number from {least} to {most}."),
            "switch": _("Give true or false, without quotes."),
            "choice": _("Choose one of: {names}."),
            "text": _("Give some text."),
            "time": _("Write it like 16:00."),
        }
        names = ", ".join(self.choices)
        return texts[self.kind].format(least=f"{self.least:g}", most=f"{self.most:.0f}", names=names)


def setting(default: Any, label: str, help: str, unit: str = "", kind: Kind = "number", **more: Any) -> Any:
    """A dataclass field with its `Spec`. A default of `...` means that it has none."""
    kind = "choice" if "choices" in more else "switch" if isinstance(default, bool) else kind
    more = {
        "optional": default in (None, "", math.inf),
        "empty": default,
        "unlimited": default == math.inf,
    } | more
    spec = Spec(label, unit, help, kind, **more)
    return field(default=MISSING if default is ... else default, metadata={"spec": spec})


def _key(name: str) -> str:
    """A field whose key is a word of Python's, such as `from`, has an underscore after its name."""
    return name.rstrip("_")


def _settings_in(part: Any) -> list[Field[Any]]:
    """A section's fields, without those that are no settings, such as a truck's key."""
    return [f for f in fields(part) if "spec" in f.metadata]


def value_of(part: Any, key: str) -> Any:
    """One setting of a section, by its key in a settings file."""
    return getattr(part, f"{key}_" if iskeyword(key) else key)


def extensions_in(part: Any) -> dict[str, str]:
    """What one section's settings add to the paper's model, by their keys."""
    changed = [f for f in _settings_in(part) if getattr(part, f.name) != f.default]
    return {_key(f.name): _(f.metadata["spec"].extension) for f in changed if f.metadata["spec"].extension}


def _part(section: Any) -> Any:
    """The dataclass of a section, which is either one of them or a tuple of them."""
    return (get_args(section.type) or (section.type,))[0]


@cache
def specs_of(settings: Any) -> dict[str, dict[str, Spec]]:
    """By section of the settings file, which is a field of the dataclass `settings`, and then by key."""
    return {
        section.name: {_key(f.name): f.metadata["spec"] for f in _settings_in(_part(section))}
        for section in fields(settings)
    }


def check_order(part: Any, sooner: str, later: str, or_equal: bool = False) -> None:
    """Refuse a section in which one setting is not more than another, where both are given."""
    first, last = getattr(part, sooner), getattr(part, later)
    if None not in (first, last) and (last < first if or_equal else last <= first):
        names = {f.name: _named(_key(f.name), f.metadata["spec"]) for f in _settings_in(part)}
        message = _("“{later}” must be more than “{sooner}”.")
        message = message.format(later=names[later], sooner=names[sooner])
        owner = getattr(part, "plate", None) or getattr(part, "label", None)
        raise InputError(_("{place}: {text}").format(place=owner, text=message) if owner else message)


def _named(key: str, spec: Spec) -> str:
    return f"{_(spec.label)} ({key})"


@cache
def _model(settings: Any) -> type[BaseModel]:
    """A pydantic model whose fields come out as the sections' own dataclasses."""
    config, sections = ConfigDict(extra="forbid"), dict[str, Any]()
    for section in fields(settings):
        part = _part(section)
        keys: Any = {
            _key(f.name): (Annotated[Any, f.metadata["spec"]], ... if f.default is MISSING else f.default)
            for f in _settings_in(part)
        }
        entry: Any = Annotated[
            create_model(part.__name__, __config__=config, **keys), AfterValidator(_builder(part))
        ]
        sections[section.name] = (tuple[entry, ...] if get_args(section.type) else entry, section.default)
    return create_model(settings.__name__, __config__=config, **sections)


def _builder(part: Any) -> Callable[[BaseModel], Any]:
    return lambda values: part(**{f.name: getattr(values, _key(f.name)) for f in _settings_in(part)})


def checked(settings: Any, document: Mapping[str, Any], file: str = "") -> Any:
    """`document` as the dataclass `settings`. Every fault is reported at once, in the planner's words."""
    try:
        return settings(**dict(_model(settings).model_validate(dict(document))))
    except ValidationError as error:
        details = sorted(error.errors(), key=lambda detail: _position(document, detail["loc"]))
        faults = [_fault(specs_of(settings), detail) for detail in details]
    except InputError as error:
        faults = [("", fault.message, fault.remedy) for fault in error.faults]
    text = _("{place}: {text}")
    raise InputError(
        *(
            Fault(text.format(place=at, text=said) if at else said, remedy, file)
            for at, said, remedy in faults
        )
    )


def _position(document: Any, place: tuple[Any, ...]) -> list[int]:
    """Where a place comes in the file, so that faults are listed from the top. A missing key comes last."""
    position: list[int] = []
    for step in place:
        keys = list(document if isinstance(document, Mapping) else range(len(document)))
        if step not in keys:
            return [*position, len(keys)]
        position.append(keys.index(step))
        document = document[step]
    return position


def _fault(specs: dict[str, dict[str, Spec]], detail: Mapping[str, Any]) -> tuple[str, str, str]:
    """The place, the message and the remedy for one of pydantic's errors."""
    section, *path = detail["loc"]
    key = str(path.pop()) if path and isinstance(path[-1], str) else ""
    place = f"[[{section}]] {path[0] + 1}" if path else f"[{section}]"
    if section not in specs or (key and key not in specs[section]):
        key, place, known = (key, place, list(specs[section])) if key else (str(section), "", list(specs))
        known += _MATRIX_KEYS if section == "travel" else ()
        return place, _("“{key}” is not a known key.").format(key=key), _where_it_belongs(specs, key, known)
    if detail["type"] == "missing":
        return place, _("“{key}” is missing.").format(key=key), ""
    if key:
        message = _("{key} cannot be “{value}”.")
        return (
            place,
            message.format(key=_named(key, specs[section][key]), value=detail["input"]),
            specs[section][key].allowed,
        )
    if detail["type"] == "value_error":
        return place, str(detail["ctx"]["error"]), ""
    if detail["type"] == "tuple_type":
        message = _("List at least one entry, each under its own [[{section}]].")
        return section, message.format(section=section), ""
    return place, _("This must be a section of keys and values."), ""


def _where_it_belongs(specs: dict[str, dict[str, Spec]], key: str, known: list[str]) -> str:
    if homes := [section for section, keys in specs.items() if key in keys]:
        return _("It belongs in the section “{section}”.").format(section=homes[0])
    if key in _MATRIX_KEYS:
        return _("It belongs under [travel] in a settings file, as text in quotes.")
    return _("Did you mean “{key}”?").format(key=difflib.get_close_matches(key.lower(), known, 1, 0)[0])
