"""The numeric settings that a study can vary, by name, and the day with other values for them."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from gpsched.dispatch.remedies import with_more_trucks
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import GRADING, PRECOOLING, SPECS, Crop, Problem, Service, Settings, Spec, VehicleType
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
        if self.key == "count" and isinstance(self.owner, VehicleType):
            value = problem.trucks_on_duty(self.owner)
        else:
            value = getattr(self.owner or getattr(problem.settings, self.section), self.key)
        return float("inf") if value is None else value


GAP, DETOUR = Knob("rules", "max_gap_min"), Knob("travel", "detour_factor")


def truck_count(vehicle: VehicleType) -> Knob:
    """The number of trucks of this type that are on duty."""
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


def bears_on_plans(problem: Problem, knob: Knob) -> bool:
    """Whether another value could change this day's plan."""
    if knob.section == "baseline":
        service: Service = GRADING if knob.key == "hand_grading_per_kg" else PRECOOLING
        return any(problem.may_fall_back(farm) and farm.kg(service) for farm in problem.table.farms)
    if not isinstance(knob.owner, VehicleType) or knob.key == "count":
        return True
    vehicle = problem.vehicle_types[knob.owner.name]
    idle = {
        "time_factor": problem.distances.minutes is None,
        "speed_kmh": problem.distances.minutes is not None,
        "turnaround_min": vehicle.max_trips == 1,
        # A crew that is home by then takes its break after its work.
        "break_min": problem.depot(vehicle).window_end_min <= vehicle.break_until,
    }
    return problem.trucks_on_duty(vehicle) != 0 and not idle.get(knob.key)


def knobs_of(problem: Problem) -> list[Knob]:
    """The settings that are worth varying on this day."""
    return [knob for knob in _numeric_knobs(problem.settings) if bears_on_plans(problem, knob)]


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
    return found[0]


def idle_error(knob: Knob) -> InputError:
    """The refusal of a setting that cannot change the plan."""
    message = _("“{name}” has no bearing on this day's plan.").format(name=knob.label)
    return InputError(Fault(message, _(knob.spec.help)))


def with_values(settings: Settings, values: Mapping[Knob, float]) -> Settings:
    """Checked as a settings file would be."""
    document, listed = settings_to_dict(settings), {truck.type for truck in settings.trucks}
    for knob, value in values.items():
        part = document[knob.section]
        if knob.owner:
            part = next(entry for entry in part if entry["name"] == knob.owner.name)
        part[knob.key] = value
    changed = settings_from_dict(document)
    for knob, value in values.items():
        if knob.key == "count" and knob.owner and knob.owner.name in listed:
            if value == math.inf:
                message = _("The trucks of the type {name} are listed, so their number has a limit.")
                raise InputError(Fault(message.format(name=knob.owner.label), knob.spec.allowed))
            changed = with_trucks_on_duty(changed, knob.owner.name, int(value))
    return changed


def with_trucks_on_duty(settings: Settings, type_name: str, count: int) -> Settings:
    """Of listed trucks, the last go off duty or unnamed ones are added, so all keep their numbers."""
    listed = [position for position, truck in enumerate(settings.trucks) if truck.type == type_name]
    vehicles = (
        replace(t, count=None if listed else count) if t.name == type_name else t for t in settings.vehicles
    )
    on_duty = [position for position in listed if settings.trucks[position].on_duty]
    trucks = (replace(t, on_duty=False) if n in on_duty[count:] else t for n, t in enumerate(settings.trucks))
    settings = replace(settings, vehicles=tuple(vehicles), trucks=tuple(trucks))
    return with_more_trucks(settings, {type_name: max(0, count - len(on_duty))}) if listed else settings
