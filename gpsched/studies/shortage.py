"""Why a plan leaves farms unserved, fleet by fleet: which is short, and of what."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from gpsched.i18n import _
from gpsched.model import GRADING, Plan, Problem, Service, Site, Unserved, VehicleType
from gpsched.weights import weight

Lack = Literal["trucks", "kg", "size", "hours", "reach"]
_LACK_OF_CAUSE: dict[str, Lack] = {
    "no_vehicle": "trucks",
    "too_heavy": "size",
    **dict.fromkeys(("barred", "no_road", "too_far"), "reach"),
    **dict.fromkeys(("shift", "window", "grading_deadline", "depot_closes", "gap"), "hours"),
}


@dataclass(frozen=True)
class Shortage:
    """One thing that one fleet lacks. A farm may be among the `farms` of several."""

    service: Service
    lack: Lack
    farms: tuple[str, ...]
    # All the day's orders for this service, and what the trucks on duty take on all their trips.
    ordered_kg: float
    capacity_kg: float

    def __str__(self) -> str:
        texts = {
            "trucks": _("{fleet}: none is on duty."),
            "kg": _("{fleet} are short of capacity: {ordered} is ordered, and those on duty take {capacity}.")
            if self.ordered_kg > self.capacity_kg
            else _("{fleet} are short of capacity: none has room left for a whole order."),
            "size": _("{fleet} are short of capacity: an order is larger than any one of them takes."),
            "hours": _("{fleet} are short of hours: they have room, but none can be there in time."),
            "reach": _("{fleet} are short of reach: the way is too narrow, too long or missing."),
        }
        said = texts[self.lack].format(
            fleet=_("Graders") if self.service == GRADING else _("Pre-coolers"),
            ordered=weight(self.ordered_kg),
            capacity=weight(self.capacity_kg),
        )
        farms = _("Farms affected: {count}.").format(count=len(self.farms))
        return _("{message} {remedy}").format(message=said, remedy=farms)


def shortages(problem: Problem, plan: Plan) -> list[Shortage]:
    """Those that affect the most farms come first. A farm that a free truck could serve is in none."""
    totals = {
        service: (
            sum(farm.kg(service) for farm in problem.table.farms),
            sum(_capacity_kg(problem, vehicle_type) for vehicle_type in problem.fleet(service)),
        )
        for service in {service for farm in problem.table.farms for service in farm.services}
    }
    farms: dict[tuple[Service, Lack], dict[str, None]] = {}
    for left in plan.unserved:
        for obstacle in (left, *left.further):
            if obstacle.cause != "left_out":
                lack = _LACK_OF_CAUSE.get(obstacle.cause) or _busy(
                    problem, plan, obstacle, *totals[obstacle.service]
                )
                farms.setdefault((obstacle.service, lack), {})[left.farm] = None
    named = {service for service, _lack in farms}
    left_out = [problem.site(left.farm) for left in plan.unserved if left.cause != "left_out"]
    for service in sorted(totals.keys() - named):
        farms |= _hidden_lacks(problem, service, left_out, totals[service][1])
    found = [Shortage(service, lack, tuple(ids), *totals[service]) for (service, lack), ids in farms.items()]
    return sorted(found, key=lambda shortage: -len(shortage.farms))


def _hidden_lacks(
    problem: Problem, service: Service, unserved: Sequence[Site], capacity_kg: float
) -> dict[tuple[Service, Lack], dict[str, None]]:
    """What a fleet would still lack if the other, which took the blame for each single farm, had enough."""
    waiting = [farm for farm in unserved if service in farm.services]
    on_duty = [t for t in problem.fleet(service) if problem.trucks_on_duty(t) != 0]
    largest_kg = max((vehicle_type.capacity_kg for vehicle_type in on_duty), default=0.0)
    if too_large := [farm.id for farm in waiting if farm.kg(service) > largest_kg]:
        return {(service, "size"): dict.fromkeys(too_large)}
    needed_kg = sum(farm.kg(service) for farm in problem.table.farms if not problem.may_fall_back(farm))
    if waiting and needed_kg > capacity_kg:
        return {(service, "kg"): dict.fromkeys(farm.id for farm in waiting)}
    return {}


def _capacity_kg(problem: Problem, vehicle_type: VehicleType) -> float:
    count = problem.trucks_on_duty(vehicle_type)
    return math.inf if count is None else count * vehicle_type.max_trips * vehicle_type.capacity_kg


def _busy(problem: Problem, plan: Plan, obstacle: Unserved, ordered_kg: float, capacity_kg: float) -> Lack:
    """What keeps the trucks from a farm that one more truck could serve."""
    farm = problem.site(obstacle.farm)
    roomy = [t.name for t in problem.fleet(obstacle.service) if _has_room(problem, plan, t, farm)]
    if ordered_kg > capacity_kg or not roomy:
        return "kg"
    return "reach" if set(roomy) <= set(farm.barred_types) else "hours"


def _has_room(problem: Problem, plan: Plan, vehicle_type: VehicleType, farm: Site) -> bool:
    loads_kg = [kg for trip in plan.trips if trip.type.name == vehicle_type.name for kg in trip.trip_loads_kg]
    count = problem.trucks_on_duty(vehicle_type)
    if count is None or len(loads_kg) < count * vehicle_type.max_trips:
        loads_kg.append(0.0)
    return min(loads_kg, default=math.inf) + farm.kg(vehicle_type.service) <= vehicle_type.capacity_kg


def hurried_farms(problem: Problem) -> Sequence[Site]:
    """Farms whose window is so wide that fruit picked as it opens would not keep for a visit near its end."""
    if problem.settings.rules.freshness_from != "window_start":
        return []

    def is_hurried(farm: Site) -> bool:
        work_min = sum(
            min((t.work_min(farm.kg(service)) for t in problem.fleet(service)), default=0.0)
            for service in farm.services
        )
        # In a narrow window it is the size of the order that leaves no time.
        wide = farm.window_end_min - farm.window_start_min > problem.crop(farm).best_within_min / 2
        return wide and farm.window_end_min + work_min > problem.best_until_min(farm)

    return [farm for farm in problem.table.farms if farm.picked_at_min is None and is_hurried(farm)]
