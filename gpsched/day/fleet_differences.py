"""In what a day's fleet and costs differ from the standing ones, and taking some of that over."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from keyword import iskeyword
from typing import Any

from gpsched.model import SPECS, Settings, Truck
from gpsched.model.settings import bare_name
from gpsched.specs import value_of

_LISTS = "vehicles", "crops", "trucks"
# Who works when, and from which of the day's depots.
_ROSTER = {"on_duty", "from", "until", "depot"}
# What a remedy stretches for one day.
_STRETCHED = {"count", "max_trips", "turnaround_min", "max_drive_min", "max_shift_min", "fallback"}


@dataclass(frozen=True)
class Difference:
    """One setting, or with no `key` a truck, type or crop that only one side has."""

    section: str
    key: str
    # The section, truck, type or crop as each side has it.
    on_day: Any
    standing: Any

    @property
    def id(self) -> str:
        return f"{self.section}-{_identity(self.on_day or self.standing)}-{self.key}"

    def source(self, to_standing: bool) -> Any:
        return self.on_day if to_standing else self.standing

    def target(self, to_standing: bool) -> Any:
        return self.standing if to_standing else self.on_day

    def is_usual(self, to_standing: bool) -> bool:
        """Whether it goes along with the rest. A removal, or what may be for one day, must be asked for."""
        source = self.source(to_standing)
        if source is None or self.key in _ROSTER:
            return False
        if not to_standing:
            return True
        is_invented = isinstance(source, Truck) and not self.key and not (source.plate or source.driver)
        return not is_invented and self.key not in _STRETCHED


def differences(on_day: Settings, standing: Settings) -> list[Difference]:
    """Trucks come first. How distances are measured is left to the page of roads."""
    found = []
    for section in ("trucks", "vehicles", "rules", "baseline", "crops", "day_parts"):
        for ours, theirs in _pairs(section, on_day, standing):
            if ours is None or theirs is None:
                found.append(Difference(section, "", ours, theirs))
                continue
            keys = [key for key in SPECS[section] if value_of(ours, key) != value_of(theirs, key)]
            found += [Difference(section, key, ours, theirs) for key in keys]
    names = _type_names(on_day, standing)
    return [d for d in found if d.key != "type" or names.get(d.on_day.type) != d.standing.type]


def _type_names(ours: Settings, theirs: Settings) -> dict[str, str]:
    """What the other side calls each type that both have."""
    return {one.name: other.name for one, other in _pairs("vehicles", ours, theirs) if one and other}


def _pairs(section: str, on_day: Settings, standing: Settings) -> Iterator[tuple[Any, Any]]:
    ours, theirs = getattr(on_day, section), getattr(standing, section)
    if section not in _LISTS:
        yield ours, theirs
        return
    partners: dict[int, Any] = {}
    left = list(theirs)
    for is_same in (_has_same_identity, _looks_the_same):
        for position, entry in enumerate(ours):
            if position not in partners and (partner := next((e for e in left if is_same(entry, e)), None)):
                partners[position] = partner
                left = [other for other in left if other is not partner]
    yield from ((entry, partners.get(position)) for position, entry in enumerate(ours))
    yield from ((None, entry) for entry in left)


def _has_same_identity(one: Any, other: Any) -> bool:
    return bool(one.key == other.key if isinstance(one, Truck) else one.name == other.name)


def _looks_the_same(one: Any, other: Any) -> bool:
    """A truck that was typed in on both sides, or a type or crop that was only renamed."""
    if isinstance(one, Truck):
        return bool(bare_name(one.plate)) and bare_name(one.plate) == bare_name(other.plate)
    return bool(replace(one, name=other.name) == other)


def taken_over(
    target: Settings, source: Settings, chosen: Sequence[Difference], to_standing: bool
) -> Settings:
    """`target` with what the other side has in the chosen places. Names are left as they are."""
    sections = {name: getattr(target, name) for name in SPECS}
    changes: dict[tuple[str, str], dict[str, Any]] = {}
    for difference in chosen:
        section, key = difference.section, difference.key
        given, present = difference.source(to_standing), difference.target(to_standing)
        if key == "name":
            continue
        if key:
            field = f"{key}_" if iskeyword(key) else key
            changes.setdefault((section, _identity(present)), {})[field] = value_of(given, key)
        elif given is None:
            sections[section] = tuple(e for e in sections[section] if _identity(e) != _identity(present))
        else:
            sections[section] = _with_entry(sections[section], given)
    # An entry's settings change together, since one may be bounded by another.
    for (section, identity), values in changes.items():
        part = sections[section]
        if section in _LISTS:
            sections[section] = tuple(replace(e, **values) if _identity(e) == identity else e for e in part)
        else:
            sections[section] = replace(part, **values)
    names = _type_names(source, target)
    sections["trucks"] = tuple(replace(t, type=names.get(t.type, t.type)) for t in sections["trucks"])
    for vehicle in source.vehicles:
        if any(truck.type == vehicle.name for truck in sections["trucks"]):
            sections["vehicles"] = _with_entry(sections["vehicles"], vehicle)
    return Settings(**sections)


def _identity(entry: Any) -> str:
    return str(entry.key if isinstance(entry, Truck) else getattr(entry, "name", ""))


def _with_entry(entries: tuple[Any, ...], entry: Any) -> tuple[Any, ...]:
    """A type starts from the first depot, as the other side's may not be there."""
    if any(_identity(present) == _identity(entry) for present in entries):
        return entries
    return *entries, replace(entry, depot=None) if hasattr(entry, "depot") else entry
