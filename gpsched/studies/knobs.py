"""The numeric settings that a study can vary, by name, and the day with other values for them."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import SPECS, Crop, Problem, Settings, Spec, VehicleType
from gpsched.readers import settings_from_dict, settings_to_dict
from gpsched.travel.straight import detour_factor


@dataclass(frozen=True)
class Knob:
    section: str
    key: str
    # The crop or vehicle type whose setting it is.
    owner: Crop | VehicleType | None = None

    @property
    def spec(self) -> Spec:
        return SPECS[self.section][self.key]

    @property
    def name(self) -> str:
        return f"{self.owner.name}.{self.key}" if self.owner else self.key

    @property
    def label(self) -> str:
        if not self.owner:
            return _(self.spec.label)
        return _("{setting} ({owner})").format(setting=_(self.spec.label), owner=self.owner.label)

    @property
    def heading(self) -> str:
        if not self.spec.unit:
            return self.label
        return _("{setting}, {unit}").format(setting=self.label, unit=_(self.spec.unit))

    def value_in(self, problem: Problem) -> float:
        """No limit is infinity."""
        if self == DETOUR:
            return detour_factor(problem.table, problem.settings)
        value = getattr(self.owner or getattr(problem.settings, self.section), self.key)
        return float("inf") if value is None else value


GAP, DETOUR = Knob("rules", "max_gap_min"), Knob("travel", "detour_factor")


def truck_count(vehicle: VehicleType) -> Knob:
    return Knob("vehicles", "count", vehicle)


def _numeric_knobs(settings: Settings) -> list[Knob]:
    owners: dict[str, tuple[Crop | VehicleType, ...]] = {
        "crops": settings.crops,
        "vehicles": settings.vehicles,
    }
    return [
        Knob(section, key, owner)
        for section, specs in SPECS.items()
        for owner in owners.get(section, (None,))
        for key, spec in specs.items()
        if spec.kind in ("number", "whole")
    ]


def _bears_on_plans(problem: Problem, knob: Knob) -> bool:
    idle_pace = "time_factor" if problem.distances.minutes is None else "speed_kmh"
    return knob.section != "baseline" and knob.key != idle_pace


def knobs_of(problem: Problem) -> list[Knob]:
    """The settings that are worth varying on this day."""
    return [knob for knob in _numeric_knobs(problem.settings) if _bears_on_plans(problem, knob)]


def find_knob(problem: Problem, name: str) -> Knob:
    """By `key`, `owner.key`, `section.key` or `section.owner.key`, whichever leaves no doubt."""
    knobs = _numeric_knobs(problem.settings)
    found = [knob for knob in knobs if name in (knob.key, knob.name, f"{knob.section}.{knob.name}")]
    if not found:
        nearest = difflib.get_close_matches(name, [knob.name for knob in knobs], 1, 0)[0]
        message = _("“{name}” is not a numeric setting.").format(name=name)
        raise InputError(Fault(message, _("Did you mean “{key}”?").format(key=nearest)))
    if len(found) > 1:
        message = _("More than one setting is called “{name}”.").format(name=name)
        names = ", ".join(knob.name for knob in found)
        raise InputError(Fault(message, _("Choose one of: {names}.").format(names=names)))
    if not _bears_on_plans(problem, found[0]):
        raise idle_error(found[0])
    return found[0]


def idle_error(knob: Knob) -> InputError:
    message = _("“{name}” has no bearing on this day's plan.").format(name=knob.label)
    return InputError(Fault(message, _(knob.spec.help)))


def with_values(settings: Settings, values: Mapping[Knob, float]) -> Settings:
    """Checked as a settings file would be."""
    document = settings_to_dict(settings)
    for knob, value in values.items():
        part = document[knob.section]
        if knob.owner:
            part = next(entry for entry in part if entry["name"] == knob.owner.name)
        part[knob.key] = value
    return settings_from_dict(document)
