"""Why a farm is left out of a plan, and what would bring it in."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import product

from gpsched.i18n import N_, _
from gpsched.model.clock import clock
from gpsched.model.problem import Problem
from gpsched.model.settings import VehicleType
from gpsched.model.sites import GRADING, Service, Site
from gpsched.model.violations import TOLERANCE
from gpsched.weights import weight

# Reason and remedy, in the order of the checks: a later cause means that a truck came closer.
CAUSE_TEXTS = {
    "no_vehicle": (N_("The fleet has no {truck}."), N_("Add a {truck} to the fleet.")),
    "too_heavy": (
        N_("{needed_weight} for one {truck}, and the largest takes {limit_weight}."),
        N_("Split the order into lots that fit, or add a larger truck."),
    ),
    "no_road": (
        N_("There is no road between the depot and this farm, in one direction or both."),
        N_("Check the farm's position, or fill in its distances."),
    ),
    "too_far": (
        N_("A {truck} needs {needed} min to drive there and back, and may drive {limit} min."),
        N_("Allow more driving, or serve the farm from a nearer depot."),
    ),
    "shift": (
        N_("A {truck} needs {needed} min for this farm alone, and its shift is {limit} min."),
        N_("Lengthen the shift, or split the order."),
    ),
    "window": (
        N_("A {truck} cannot start before {needed_at}, and the strict window ends at {limit_at}."),
        N_("Widen the farm's window, open the depot earlier, or allow lateness."),
    ),
    "grading_deadline": (
        N_("Grading cannot end before {needed_at}, and the fruit must be graded by {limit_at}."),
        N_("Ask the farm to pick later, split the order, or open the depot earlier."),
    ),
    "depot_closes": (
        N_("A {truck} cannot be back before {needed_at}, and the depot closes at {limit_at}."),
        N_("Keep the depot open later, or ask the farm for an earlier window."),
    ),
    "gap": (
        N_("No pre-cooler can be there within {limit} min of grading, and the gap is strict."),
        N_("Allow a longer gap, or open the pre-coolers' depot earlier."),
    ),
    "too_few": (
        N_("Every {truck} that could serve it is in use, and none was found with room or time for it."),
        N_("Add a {truck}, or move the order to another day."),
    ),
    "left_out": (
        N_("A free truck could serve it, but this plan leaves it out."),
        N_("Plan the day again, or give the search more time."),
    ),
}
_CAUSES = list(CAUSE_TEXTS)


@dataclass(frozen=True)
class Unserved:
    """`needed` and `limit` are kg, minutes or times of day, as the cause has it."""

    farm: str
    cause: str
    service: Service = GRADING
    needed: float = 0.0
    limit: float = 0.0

    @property
    def reason(self) -> str:
        return self._say(CAUSE_TEXTS[self.cause][0])

    @property
    def remedy(self) -> str:
        return self._say(CAUSE_TEXTS[self.cause][1])

    def _say(self, template: str) -> str:
        return _(template).format(
            truck=_("grader") if self.service == GRADING else _("pre-cooler"),
            needed=math.ceil(self.needed - TOLERANCE),
            limit=f"{self.limit:.10g}",
            needed_weight=weight(math.ceil(self.needed - TOLERANCE)),
            limit_weight=weight(self.limit),
            needed_at=clock(math.ceil(self.needed - TOLERANCE)),
            limit_at=clock(self.limit),
        )


def explain_unserved(problem: Problem, farm: Site, used: Counter[str]) -> Unserved:
    """Try the farm on trucks of its own. `used` counts the plan's vehicles by type."""
    fleets = [[v for v in problem.fleet(service) if v.count != 0] for service in farm.services]
    for service, fleet in zip(farm.services, fleets, strict=True):
        if not fleet:
            return Unserved(farm.id, "no_vehicle", service)
    findings = [_try_alone(problem, farm, team, used) for team in product(*fleets)]

    def progress(found: Unserved) -> tuple[bool, bool, int, float]:
        possible = found.cause in ("too_few", "left_out")
        past_grading = found.service != GRADING or found.cause == "left_out"
        return possible, past_grading, _CAUSES.index(found.cause), found.limit - found.needed

    return max(findings, key=progress)


def _try_alone(problem: Problem, farm: Site, team: tuple[VehicleType, ...], used: Counter[str]) -> Unserved:
    rules = problem.settings.rules
    free_min, latest_end_min = farm.ready_min, math.inf
    for vehicle in team:
        depot, kg = problem.depot(vehicle), farm.kg(vehicle.service)
        out_min, back_min = problem.leg(vehicle, depot, farm)[1], problem.leg(vehicle, farm, depot)[1]
        work_min = vehicle.work_min(kg)
        start_min = max(free_min, depot.window_start_min + out_min)
        window_end_min = farm.window_end_min if rules.strict_windows and vehicle is team[0] else math.inf
        deadline_min = problem.best_until_min(farm) if vehicle.service == GRADING else math.inf
        for cause, needed, limit in (
            ("too_heavy", kg, vehicle.capacity_kg),
            ("no_road", math.isinf(out_min + back_min), 0),
            ("too_far", out_min + back_min, vehicle.max_drive_min),
            ("shift", out_min + work_min + back_min, vehicle.max_shift_min),
            ("window", start_min, window_end_min),
            ("grading_deadline", start_min + work_min, deadline_min),
            ("depot_closes", start_min + work_min + back_min, depot.window_end_min),
            ("gap", max(0.0, start_min - latest_end_min) if rules.strict_gap else 0.0, rules.max_gap_min),
        ):
            if needed > limit + TOLERANCE:
                return Unserved(farm.id, cause, vehicle.service, needed, limit)
        free_min = start_min + work_min
        latest_end_min = min(window_end_min + work_min, deadline_min, depot.window_end_min - back_min)
    for vehicle in team:
        if vehicle.count is not None and used[vehicle.name] >= vehicle.count:
            return Unserved(farm.id, "too_few", vehicle.service)
    return Unserved(farm.id, "left_out")
