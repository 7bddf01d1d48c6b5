"""Changes to a day that would serve more of its farms. Each is tried by a search from the present plan.

A limit is lifted generously for the search, and the remedy then asks only for as much as its plan uses.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from gpsched.dispatch import NO_PINS, Pins, optimise, with_sites
from gpsched.dispatch.remedies import with_more_trucks
from gpsched.i18n import N_, _
from gpsched.model import TOLERANCE, Plan, Problem, Trip, Truck, Unserved, VehicleType, clock, price
from gpsched.studies.shortage import hurried_farms
from gpsched.studies.study import Effort

MORE_TRIPS, MORE_HOURS_MIN = 2, 120.0
# Assumed where a type has never made a second trip, and so has no turnaround of its own.
USUAL_TURNAROUND_MIN = 30.0
_STEP_MIN = 15.0

TRIPS, FALLBACK, HOURS = (
    N_("Send trucks out again"),
    N_("Use hand grading and cold store"),
    N_("Work longer hours"),
)
TRUCK, TRUCKS, PICKING = (
    N_("One more truck"),
    N_("One more truck of each"),
    N_("Pick to suit the appointment"),
)
TRIPS_AND_FALLBACK, SEARCH = (
    N_("Out again, and the rest the old way"),
    N_("A better plan with the same trucks"),
)


@dataclass(frozen=True)
class FleetRemedy:
    """The changed day and the plan that was found for it. Show `title` through `_`."""

    title: str
    before: Problem
    problem: Problem
    plan: Plan

    @property
    def changes(self) -> list[str]:
        """Every difference from the day as it was, in words."""
        return list(_changes(self.before, self.problem))


class Tried(NamedTuple):
    """Those that have the trucks serve more, the best first, and the titles of those that did not."""

    helpful: list[FleetRemedy]
    no_help: list[str]


def try_remedies(problem: Problem, plan: Plan, effort: Effort, pins: Pins = NO_PINS) -> Tried:
    """Search once for each remedy that could apply. After a stop, only those that had finished are given."""
    days = list(_changed_days(problem, plan))
    found = effort.run([effort.task(day, optimise, plan=plan, pins=pins) for _title, day in days])
    helpful: dict[tuple[str, ...], FleetRemedy] = {}
    no_help = []
    for (title, generous), better in zip(days, found, strict=True):
        if better is None:
            continue
        day = _as_needed(problem, generous, better)
        remedy = FleetRemedy(title, problem, day, replace(price(day, better.routes), search=better.search))
        if not _helps(remedy.plan, plan):
            no_help.append(title)
            continue
        changes = tuple(remedy.changes)
        if not changes:
            remedy = replace(remedy, title=SEARCH)
        # Where two come to the same changes, the first has the plainer title.
        same = helpful.setdefault(changes, remedy)
        if remedy.plan.rank < same.plan.rank:
            helpful[changes] = replace(remedy, title=same.title)
    titles = {remedy.title for remedy in helpful.values()}
    best_first = sorted(helpful.values(), key=lambda remedy: remedy.plan.rank)
    return Tried(best_first, [title for title in dict.fromkeys(no_help) if title not in titles])


def _helps(plan: Plan, before: Plan) -> bool:
    """It leaves fewer farms unserved or, where none was, saves money by leaving less to the fallback."""
    if before.unserved:
        return plan.rank[:2] < before.rank[:2] and not plan.violations
    return plan.rank < before.rank and plan.cost.fallback < before.cost.fallback - TOLERANCE


def _changed_days(problem: Problem, plan: Plan) -> Iterator[tuple[str, Problem]]:
    obstacles = [obstacle for left in plan.unserved for obstacle in (left, *left.further)]
    if not obstacles:
        obstacles = [Unserved(left.farm, "too_few", s) for left in plan.fallback for s in left.services]
    short = {obstacle.service for obstacle in obstacles if obstacle.cause in ("too_few", "no_vehicle")}
    limited = [t for t in problem.settings.vehicles if problem.trucks_on_duty(t) is not None]
    again = _with_types(problem, lambda t: _with_more_trips(t) if t in limited else t)
    if any(obstacle.cause == "left_out" for obstacle in obstacles):
        yield SEARCH, problem
    if busy := any(obstacle.cause == "too_few" for obstacle in obstacles):
        yield TRIPS, again
    if not problem.settings.rules.fallback and not all(left.must_serve for left in plan.unserved):
        yield FALLBACK, problem.with_rules(fallback=True)
        if busy:
            yield TRIPS_AND_FALLBACK, again.with_rules(fallback=True)
    if any(obstacle.cause not in ("no_vehicle", "barred", "too_heavy", "no_road") for obstacle in obstacles):
        yield HOURS, _with_longer_hours(problem)
        if hurried_farms(problem):
            yield PICKING, problem.with_rules(freshness_from="window_end")
    wanted = [t for t in limited if t.service in short]
    for vehicle_type in wanted:
        yield TRUCK, replace(problem, settings=with_more_trucks(problem.settings, {vehicle_type.name: 1}))
    # A farm that needs both fleets gains nothing from one truck alone.
    largest = {t.service: t.name for t in sorted(wanted, key=lambda t: t.capacity_kg)}
    if len(largest) == 2:
        yield (
            TRUCKS,
            replace(problem, settings=with_more_trucks(problem.settings, dict.fromkeys(largest.values(), 1))),
        )


def _with_types(problem: Problem, change: Callable[[VehicleType], VehicleType]) -> Problem:
    vehicles = tuple(map(change, problem.settings.vehicles))
    return replace(problem, settings=replace(problem.settings, vehicles=vehicles))


def _with_more_trips(vehicle_type: VehicleType) -> VehicleType:
    unset = vehicle_type.max_trips == 1 and not vehicle_type.turnaround_min
    return replace(
        vehicle_type,
        max_trips=min(vehicle_type.max_trips + MORE_TRIPS, 100),
        turnaround_min=USUAL_TURNAROUND_MIN if unset else vehicle_type.turnaround_min,
    )


def _with_longer_hours(problem: Problem) -> Problem:
    more = MORE_HOURS_MIN
    trucks = tuple(
        replace(t, from_=t.from_ and max(0.0, t.from_ - more), until=t.until and t.until + more)
        for t in problem.settings.trucks
    )
    depots = [replace(depot, window_end_min=depot.window_end_min + more) for depot in problem.table.depots]
    longer = _with_types(
        problem,
        lambda t: replace(t, max_drive_min=t.max_drive_min + more, max_shift_min=t.max_shift_min + more),
    )
    return with_sites(replace(longer, settings=replace(longer.settings, trucks=trucks)), depots)


def _enough(limit: float, lifted: float, used: list[float]) -> float:
    """The old limit if it will do, or else the next quarter of an hour."""
    most = max(used, default=-math.inf)
    return limit if most <= limit + TOLERANCE else min(lifted, math.ceil(most / _STEP_MIN - 1e-9) * _STEP_MIN)


def _as_needed(before: Problem, generous: Problem, plan: Plan) -> Problem:
    """The generous day, with each limit put back as far as the plan allows."""
    vehicles = tuple(
        _type_as_needed(old, new, [trip for trip in plan.trips if trip.type.name == old.name])
        for old, new in zip(before.settings.vehicles, generous.settings.vehicles, strict=True)
    )
    driven = {trip.vehicle: trip for trip in plan.trips}
    ids = {name: iter(listed) for name, listed in generous.listed_trucks.items()}
    trucks = []
    for position, truck in enumerate(generous.settings.trucks):
        trip = driven.get(next(ids[truck.type]))
        if position < len(before.settings.trucks):
            old = before.settings.trucks[position]
            trucks.append(_truck_as_needed(old, truck, trip) if trip else old)
        elif trip:
            trucks.append(truck)
    rules = (
        generous.settings.rules
        if plan.fallback
        else replace(generous.settings.rules, fallback=before.settings.rules.fallback)
    )
    depots = [
        replace(
            depot,
            window_end_min=_enough(
                depot.window_end_min,
                generous.site(depot.id).window_end_min,
                [trip.return_min for trip in plan.trips if trip.depot.id == depot.id],
            ),
        )
        for depot in before.table.depots
    ]
    settings = replace(before.settings, rules=rules, vehicles=vehicles, trucks=tuple(trucks))
    return with_sites(replace(before, settings=settings), depots)


def _type_as_needed(old: VehicleType, new: VehicleType, trips: list[Trip]) -> VehicleType:
    max_trips = max([old.max_trips, *(len(trip.trip_loads_kg) for trip in trips)])
    return replace(
        old,
        max_trips=max_trips,
        turnaround_min=(new if max_trips > old.max_trips else old).turnaround_min,
        count=old.count if old.count == new.count else max(old.count or 0, len(trips)),
        max_drive_min=_enough(old.max_drive_min, new.max_drive_min, [trip.drive_min for trip in trips]),
        max_shift_min=_enough(
            old.max_shift_min, new.max_shift_min, [t.return_min - t.leave_min for t in trips]
        ),
    )


def _truck_as_needed(old: Truck, new: Truck, trip: Trip) -> Truck:
    return replace(
        old,
        from_=old.from_ and 0.0 - _enough(-old.from_, -(new.from_ or 0.0), [-trip.leave_min]),
        until=old.until and _enough(old.until, new.until or 0.0, [trip.return_min]),
    )


def _changes(before: Problem, after: Problem) -> Iterator[str]:
    for old, new in zip(before.settings.vehicles, after.settings.vehicles, strict=True):
        if more := (after.trucks_on_duty(new) or 0) - (before.trucks_on_duty(old) or 0):
            yield _("Add to the fleet: {count} × {type}.").format(count=more, type=new.label)
        texts = {
            "max_trips": _("Each {type} makes up to {value:g} trips, {turnaround:g} min apart."),
            "max_drive_min": _("Each {type} may drive {value:g} min."),
            "max_shift_min": _("Each {type} may be out {value:g} min."),
        }
        for key, text in texts.items():
            if getattr(old, key) != getattr(new, key):
                yield text.format(type=new.label, value=getattr(new, key), turnaround=new.turnaround_min)
    for vehicle in (vehicle for listed in before.listed_trucks.values() for vehicle in listed):
        edges = _("{vehicle} starts at {time}."), _("{vehicle} works until {time}.")
        for text, was, now in zip(edges, before.hours_min(vehicle), after.hours_min(vehicle), strict=True):
            if was != now:
                yield text.format(vehicle=vehicle.label, time=clock(now))
    for depot in after.table.depots:
        if depot != before.site(depot.id):
            yield _("Keep {depot} open until {time}.").format(
                depot=depot.label, time=clock(depot.window_end_min)
            )
    if after.settings.rules.fallback != before.settings.rules.fallback:
        yield _("What no truck does is graded by hand or taken to the cold store.")
    if after.settings.rules.freshness_from != before.settings.rules.freshness_from:
        yield _("Farmers pick for the time that they are given.")
