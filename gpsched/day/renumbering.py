"""A change of fleet. Plans, pins, events and calls name a truck by its type and number, so they must follow.

In the plan, which is then out of date, a removed truck keeps its route under a number beyond the list.
"""

import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

from gpsched.day import phase
from gpsched.day.day import Day
from gpsched.day.inputs import Inputs, Planned
from gpsched.dispatch import FleetStatus, Pins, with_reasons_for
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Problem, Settings, Site, Truck, VehicleId, price
from gpsched.model.settings import bare_name
from gpsched.running import Checklist

# From a truck's old type and number to its new. One that is not in it keeps them.
Numbers = Mapping[VehicleId, VehicleId]


def with_fleet(day: Day, settings: Settings, now: datetime.datetime) -> Day:
    """The day with these settings, in which each listed truck still has its own route, pins and past."""
    if settings == day.settings and _keys(settings) == _keys(day.settings):
        return day
    inputs = day.inputs.changed(settings=settings)
    after = inputs.problem
    _check_busy_trucks_stay(day, after, now)
    numbers = _new_numbers(day, after)
    gone = [vehicle for vehicle in _listed(day.problem) if not _stays(vehicle, day.problem, after)]
    followed = replace(
        _renumbered(day, numbers),
        pins=_pins_following(day, after, numbers),
        told=day.told and day.told.renumbered({**numbers, **dict.fromkeys(gone)}),
    )
    if day.planned and (numbers or _keys(settings) != _keys(day.settings)):
        trucks = _planned_trucks(day.planned, after, numbers)
        made_for = day.planned.inputs.changed(settings=replace(day.planned.problem.settings, trucks=trucks))
        followed = replace(followed, planned=_repriced(day.planned, made_for, numbers, followed.status))
    return followed.with_inputs(inputs)


def with_type_renamed(day: Day, old: str, new: str) -> Day:
    """Its trucks, their routes and the farms that it cannot reach follow the new name."""

    def named(name: str) -> str:
        return new if name == old else name

    def renamed(inputs: Inputs) -> Inputs:
        settings = inputs.problem.settings
        vehicles = tuple(replace(vehicle, name=named(vehicle.name)) for vehicle in settings.vehicles)
        trucks = tuple(replace(truck, type=named(truck.type)) for truck in settings.trucks)
        return _with_each_site(
            inputs,
            replace(settings, vehicles=vehicles, trucks=trucks),
            lambda site: replace(site, barred_types=tuple(map(named, site.barred_types))),
        )

    inputs = renamed(day.inputs)
    if day.planned and new in day.planned.problem.vehicle_types:
        raise _name_still_planned(new)
    numbers = {truck: VehicleId(new, truck.number) for truck in _named_trucks(day) if truck.type == old}
    followed = replace(_renumbered(day, numbers), inputs=inputs)
    if day.planned:
        planned = _repriced(day.planned, renamed(day.planned.inputs), numbers, followed.status)
        followed = replace(followed, planned=planned)
    return followed


def with_crop_renamed(day: Day, old: str, new: str) -> Day:
    """The farms that grow it follow the new name."""

    def renamed(inputs: Inputs) -> Inputs:
        settings = inputs.problem.settings
        crops = tuple(replace(crop, name=new) if crop.name == old else crop for crop in settings.crops)
        return _with_each_site(
            inputs,
            replace(settings, crops=crops),
            lambda site: replace(site, crop=new) if site.crop == old else site,
        )

    inputs, planned = renamed(day.inputs), day.planned
    if planned and any(crop.name == new for crop in planned.problem.settings.crops):
        raise _name_still_planned(new)
    planned = planned and _repriced(planned, renamed(planned.inputs), {}, day.status)
    return replace(day, inputs=inputs, planned=planned)


def told_in_numbers_of(present: Day, other: Day) -> Checklist | None:
    """What was told by now, for another state of the day, which may number or name its trucks otherwise."""
    if present.told is None:
        return None
    if other.told and _told_without_numbers(other.told) == _told_without_numbers(present.told):
        return other.told
    own_types, other_types = list(present.problem.vehicle_types), list(other.problem.vehicle_types)
    renamed = {}
    if len(own_types) == len(other_types):
        renamed = {
            old: new for old, new in zip(own_types, other_types, strict=True) if old not in other_types
        }
    numbers: dict[VehicleId, VehicleId | None] = {}
    for truck in _named_trucks(present):
        key = present.problem.vehicle(*truck).key
        same = (
            other.problem.vehicle_with_key(key)
            if key
            else VehicleId(renamed.get(truck.type, truck.type), truck.number)
        )
        if same != truck:
            numbers[truck] = same and VehicleId(*same)
    return present.told.renumbered(numbers)


def _told_without_numbers(told: Checklist) -> object:
    people = [
        replace(person, vehicle=None, facts=tuple(fact._replace(vehicle=None) for fact in person.facts))
        for person in (*told.told.values(), *told.before_tick.values())
    ]
    return people, told.older_promises, told.sent_version


def _name_still_planned(name: str) -> InputError:
    message = _("The day's plan was made with another “{name}”.").format(name=name)
    return InputError(Fault(message, _("Plan the day again first, or choose another name.")))


def _with_each_site(inputs: Inputs, settings: Settings, change: Callable[[Site], Site]) -> Inputs:
    """No site moves, so the distances stay."""
    table = replace(inputs.problem.table, sites=tuple(map(change, inputs.problem.table.sites)))
    return replace(inputs, problem=replace(inputs.problem, table=table, settings=settings))


def _keys(settings: Settings) -> list[tuple[str, str]]:
    return [(truck.type, truck.key) for truck in settings.trucks]


def _listed(problem: Problem) -> dict[VehicleId, Truck]:
    return {vehicle: truck for own in problem.listed_trucks.values() for vehicle, truck in own.items()}


def _reported_trucks(day: Day) -> set[VehicleId]:
    return {*day.status.broken, *filter(None, (getattr(event, "vehicle", None) for event in day.events))}


def _named_trucks(day: Day) -> set[VehicleId]:
    """Every truck that the day names by its number."""
    named = {*_listed(day.problem), *_reported_trucks(day), *day.pins.routes, *day.pins.visits.values()}
    named |= {*day.status.ready_min, *day.status.delayed_on_road}
    if day.planned:
        named |= {*_listed(day.planned.problem), *(route.vehicle for route in day.planned.plan.routes)}
    if day.told:
        named |= {person.vehicle for person in day.told.told.values() if person.vehicle}
    return named


def _check_busy_trucks_stay(day: Day, after: Problem, now: datetime.datetime) -> None:
    busy, now_min = _reported_trucks(day), phase.now_min(day, now)
    if day.planned and now_min is not None:
        busy |= {trip.vehicle for trip in day.planned.plan.trips if trip.leave_min <= now_min}
    for truck in sorted(busy):
        vehicle = day.problem.vehicle(*truck)
        if vehicle.type in day.problem.vehicle_types and not _stays(vehicle, day.problem, after):
            message = _("{vehicle} is out or has been reported on, so it stays in this day's fleet as it is.")
            remedy = _("If it cannot go on, report that on the Dispatch page.")
            raise InputError(Fault(message.format(vehicle=vehicle.label), remedy))


def _stays(vehicle: VehicleId, before: Problem, after: Problem) -> bool:
    """Whether the truck is still there, of the same type, and that type gives the same service."""
    if not _same_service(before, vehicle.type, after, vehicle.type):
        return False
    if not vehicle.key:
        return True
    present = after.vehicle_with_key(vehicle.key)
    return present is not None and present.type == vehicle.type


def _same_service(before: Problem, old_type: str, after: Problem, new_type: str) -> bool:
    old, new = before.vehicle_types.get(old_type), after.vehicle_types.get(new_type)
    return old is not None and new is not None and old.service == new.service


def _new_numbers(day: Day, after: Problem) -> Numbers:
    """A truck that had no key keeps its number where it can, so the first trucks to be listed take over."""
    planned = _listed(day.planned.problem) if day.planned else {}
    keys = {vehicle: truck.key for vehicle, truck in (planned | _listed(day.problem)).items()}
    places = {(vehicle.type, vehicle.key): vehicle for vehicle in _listed(after)}
    numbers: dict[VehicleId, VehicleId] = {}
    # Those in the day's list come first, as the plan may still hold a removed truck's place for the same key.
    for vehicle in (*_listed(day.problem), *planned):
        if vehicle not in numbers and (vehicle.type, keys[vehicle]) in places:
            numbers[vehicle] = places.pop((vehicle.type, keys[vehicle]))
    named, taken = sorted(_named_trucks(day)), set(numbers.values())
    numbers |= {vehicle: vehicle for vehicle in named if vehicle not in keys and vehicle not in taken}
    for vehicle in named:
        if vehicle not in numbers:
            numbers[vehicle] = next(v for v in _beyond_list(after, vehicle.type) if v not in numbers.values())
    return {old: VehicleId(*new) for old, new in numbers.items() if old != new}


def _beyond_list(problem: Problem, type_name: str) -> Iterator[VehicleId]:
    first = len(problem.listed_trucks.get(type_name, ())) + 1
    return (VehicleId(type_name, number) for number in count(first))


def _pins_following(day: Day, after: Problem, numbers: Numbers) -> Pins:
    """A pin stays with its truck while that gives the same service, even as another type."""

    def followed(truck: VehicleId) -> VehicleId | None:
        key = day.problem.vehicle(*truck).key
        present = after.vehicle_with_key(key) if key else numbers.get(truck, truck)
        if present is None or not _same_service(day.problem, truck.type, after, present.type):
            return None
        return VehicleId(*present)

    visits = {visit: followed(truck) for visit, truck in day.pins.visits.items()}
    routes = {followed(truck): farms for truck, farms in day.pins.routes.items()}
    return Pins(
        {visit: truck for visit, truck in visits.items() if truck},
        {truck: farms for truck, farms in routes.items() if truck},
    )


def _renumbered(day: Day, numbers: Numbers) -> Day:
    """All but the plan."""
    if not numbers:
        return day
    return replace(
        day,
        pins=day.pins.renumbered(numbers),
        status=day.status.renumbered(numbers),
        events=tuple(event.renumbered(numbers) for event in day.events),
        told=day.told and day.told.renumbered(numbers),
    )


def _planned_trucks(planned: Planned, after: Problem, numbers: Numbers) -> tuple[Truck, ...]:
    """The trucks as the plan knew them, under their new numbers. One that it did not know is off duty."""
    known = {numbers.get(vehicle, vehicle): truck for vehicle, truck in _listed(planned.problem).items()}
    driven = {numbers.get(route.vehicle, route.vehicle) for route in planned.plan.routes}
    types = planned.problem.listed_trucks
    place_of = {vehicle.key: vehicle for vehicle in _listed(after)}
    places = [place_of[truck.key] for truck in after.settings.trucks if truck.type in types]
    for name in types:
        # With no truck left, the type would have no limit, which the plan was not made for.
        last = max((vehicle.number for vehicle in driven if vehicle.type == name), default=1)
        first = len(after.listed_trucks.get(name, ())) + 1
        places += [VehicleId(name, number) for number in range(first, last + 1)]
    listed, kept = _listed(after), [known[place] for place in places if place in known]
    return tuple(known.get(place) or _stand_in(place, listed.get(place), kept) for place in places)


def _stand_in(place: VehicleId, truck: Truck | None, kept: Sequence[Truck]) -> Truck:
    """It has no name where the plan has that truck already, or its plate, in another place."""
    plates = {bare_name(other.plate) for other in kept} - {""}
    if truck is None or bare_name(truck.plate) in plates or any(other.key == truck.key for other in kept):
        truck = Truck(place.type)
    return replace(truck, on_duty=False)


def _repriced(planned: Planned, made_for: Inputs, numbers: Numbers, status: FleetStatus) -> Planned:
    routes = []
    for route in planned.plan.routes:
        vehicle = numbers.get(route.vehicle, route.vehicle)
        routes.append(replace(route, vehicle_type=vehicle.type, number=vehicle.number))
    plan = with_reasons_for(status, made_for.problem, price(made_for.problem, routes))
    return replace(planned, inputs=made_for, plan=replace(plan, search=planned.plan.search))
