"""What would bring an unserved farm into the plan. Every remedy that is offered was tried."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations, islice

from gpsched.dispatch.context import ReplanContext
from gpsched.dispatch.orders import free_ids, with_sites
from gpsched.dispatch.placing import farm_slots, fitted
from gpsched.dispatch.replanning import InForce, Replan, conclude
from gpsched.i18n import _
from gpsched.model import TOLERANCE, Cost, Plan, Problem, Settings, Site, Truck, VehicleId, clock, price
from gpsched.model.lots import in_lots
from gpsched.model.settings import type_label

MOST_LOTS = 20
_LONGEST_EXTENSION_MIN = 720.0
_CLOSING_STEP_MIN = 15.0
_TRIES = 3


@dataclass(frozen=True)
class Remedy:
    """A change to the day that lets a farm be served. `result` is the changed day with its plan."""

    more_trucks: dict[str, int]
    closing_min: dict[str, float]
    lots: int
    extra: Cost
    result: Replan = field(repr=False)

    @property
    def is_plain(self) -> bool:
        """The day itself needs no change."""
        return not self.more_trucks and not self.closing_min and self.lots == 1

    def __str__(self) -> str:
        steps = [_("Split the order into {count} lots.").format(count=self.lots)] if self.lots > 1 else []
        steps += [
            _("Add to the fleet: {count} × {type}.").format(count=count, type=type_label(name))
            for name, count in self.more_trucks.items()
        ]
        steps += [
            _("Keep {depot} open until {time}.").format(
                depot=self.result.problem.site(depot).label, time=clock(at)
            )
            for depot, at in self.closing_min.items()
        ]
        return " ".join(steps) or _("Fit it in with the trucks that there are.")


def remedies(problem: Problem, current: InForce, farm: Site, weight: float) -> list[Remedy]:
    """The remedies of the fewest steps that work, cheapest first."""
    limited = [
        t.name for s in farm.services for t in problem.fleet(s) if problem.trucks_on_duty(t) is not None
    ]
    steps = [*(("truck", name) for name in limited), ("hours", ""), ("lots", "")]
    found: list[Remedy] = []
    # Two vehicle types, later hours and lots are the most that one farm can lack.
    for size in range(5):
        for chosen in combinations(steps, size):
            types = [name for step, name in chosen if step == "truck"]
            if len({problem.vehicle_types[name].service for name in types}) < len(types):
                continue
            for lots in _lot_counts(problem, farm) if ("lots", "") in chosen else [1]:
                if remedy := _try(problem, current, farm, weight, types, ("hours", "") in chosen, lots):
                    found.append(remedy)
                    break
        if found:
            break
    return sorted({str(remedy): remedy for remedy in found}.values(), key=lambda remedy: remedy.extra.total)


def _lot_counts(problem: Problem, farm: Site) -> list[int]:
    """As few lots as fit a truck, and then smaller ones, which take less time."""
    largest = {s: max((t.capacity_kg for t in problem.fleet(s)), default=math.inf) for s in farm.services}
    fewest = max(2, *(math.ceil(farm.kg(service) / kg - 1e-9) for service, kg in largest.items()))
    return [count for count in (fewest, fewest + 1, 2 * fewest + 1) if count <= MOST_LOTS]


def _try(
    problem: Problem, current: InForce, farm: Site, weight: float, types: list[str], later: bool, lots: int
) -> Remedy | None:
    """Plan with the limits lifted, and then ask only for as much as that plan uses."""
    split, farms = _in_lots(problem, farm, lots)
    closing = {depot.id: depot.window_end_min + _LONGEST_EXTENSION_MIN for depot in problem.table.depots}
    generous = _changed(split, dict.fromkeys(types, lots), closing if later else {})
    context = ReplanContext(generous, current.plan, current.status, pins=current.pins, weight=weight)
    plan = price(context.problem, context.routes, reasons=False)
    for lot in farms:
        choices = farm_slots(context.problem, plan.routes, lot)
        if not (plans := fitted(context, plan.routes, lot, choices, plan, _TRIES)):
            return None
        plan = plans[0]
    # Retimed too, so that what better times alone would save is not put down to the remedy.
    unchanged = ReplanContext(problem, current.plan, current.status, pins=current.pins, weight=weight)
    base_cost = unchanged.timed(unchanged.routes).cost
    out = {trip.vehicle for trip in plan.trips} | current.status.broken
    more = {name: count for name in types if (count := _trucks_lacking(problem, name, out)) > 0}
    closing = _closings_needed(problem, plan) if later else {}
    result = conclude(context, plan)
    final = replace(_changed(split, more, closing), commitments=result.problem.commitments)
    result = replace(result, problem=final, plan=price(final, result.plan.routes))
    return Remedy(more, closing, lots, result.plan.cost - base_cost, result)


def _closings_needed(problem: Problem, plan: Plan) -> dict[str, float]:
    closing: dict[str, float] = {}
    for trip in sorted(plan.trips, key=lambda trip: trip.return_min):
        if trip.return_min > problem.site(trip.depot.id).window_end_min + TOLERANCE:
            closing[trip.depot.id] = math.ceil(trip.return_min / _CLOSING_STEP_MIN) * _CLOSING_STEP_MIN
    return closing


def _trucks_lacking(problem: Problem, type_name: str, out: Collection[VehicleId]) -> int:
    numbers = [vehicle.number for vehicle in out if vehicle.type == type_name]
    if listed := problem.listed_trucks.get(type_name):
        return max(numbers, default=0) - len(listed)
    return len(numbers) - (problem.vehicle_types[type_name].count or 0)


def with_more_trucks(settings: Settings, more: Mapping[str, int]) -> Settings:
    """The settings with this many more trucks of each type: unnamed ones where its trucks are listed."""
    listed = {truck.type for truck in settings.trucks}
    added = [Truck(name) for name, count in more.items() if name in listed for _one in range(count)]
    types = (
        t if t.count is None or t.name in listed else replace(t, count=t.count + more.get(t.name, 0))
        for t in settings.vehicles
    )
    return replace(settings, vehicles=tuple(types), trucks=(*settings.trucks, *added))


def _changed(problem: Problem, more: Mapping[str, int], closing_min: dict[str, float]) -> Problem:
    depots = [replace(problem.site(depot), window_end_min=at) for depot, at in closing_min.items()]
    return with_sites(replace(problem, settings=with_more_trucks(problem.settings, more)), depots)


def _in_lots(problem: Problem, farm: Site, count: int) -> tuple[Problem, list[Site]]:
    """The first lot keeps the farm's id."""
    if count == 1:
        return problem, [farm]
    ids = [farm.id, *islice(free_ids(problem, f"{farm.id}-"), count - 1)]
    lots = in_lots(problem.table, farm, ids)
    return with_sites(problem, lots, dict.fromkeys(ids, farm.id)), [lot for lot in lots if lot.id in ids]
