"""The season's days planned again, each with one truck more or fewer of each type."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Plan, Problem, price
from gpsched.model.settings import type_label
from gpsched.studies.knobs import with_trucks_on_duty
from gpsched.studies.study import Effort, check_size


class FleetChange(NamedTuple):
    """A `step` of 0, with no type, is the fleet as it was."""

    vehicle_type: str = ""
    step: int = 0

    @property
    def label(self) -> str:
        if not self.step:
            return _("The fleet as it was")
        text = _("One {vehicle} more") if self.step > 0 else _("One {vehicle} fewer")
        return text.format(vehicle=type_label(self.vehicle_type))


AS_IT_WAS = FleetChange()


@dataclass(frozen=True)
class Replay:
    """Only the days on which every run finished are in it, so that all fleets are compared on the same."""

    days: tuple[Problem, ...]
    # For each fleet, its plan for each of the days.
    plans: dict[FleetChange, tuple[Plan, ...]]
    days_missing: int = 0


def replay_season(days: Sequence[tuple[Problem, Plan]], effort: Effort) -> Replay:
    """Plan each day, from the plan that it had, with its own fleet and with each change to that.

    A type with no limit is taken to have as many trucks as went out on its busiest day.
    """
    if not days:
        raise InputError(_("There is no day with a plan to replay."))
    busiest: Counter[str] = Counter()
    for _problem, plan in days:
        busiest |= Counter(route.vehicle_type for route in plan.routes)
    names = dict.fromkeys(vehicle.name for problem, _plan in days for vehicle in problem.settings.vehicles)
    changes = [AS_IT_WAS, *(FleetChange(name, step) for name in names for step in (-1, 1))]
    check_size(len(days) * len(changes))
    varied = [{change: with_fleet(problem, change, busiest) for change in changes} for problem, _plan in days]
    tasks = [
        effort.task(problem, start=plan)
        for (_problem, plan), problems in zip(days, varied, strict=True)
        for problem in problems.values()
    ]
    results = iter(effort.run(tasks))
    found = [{change: result for change in changes if (result := next(results))} for _day in days]
    done = [
        (problems[AS_IT_WAS], _best_of_each(problems, plans))
        for problems, plans in zip(varied, found, strict=True)
        if len(plans) == len(changes)
    ]
    by_change = {change: tuple(plans[change] for _problem, plans in done) for change in changes}
    return Replay(tuple(problem for problem, _plans in done), by_change, len(days) - len(done))


def with_fleet(problem: Problem, change: FleetChange, busiest: Counter[str]) -> Problem:
    """The day with a set number of trucks of each type, and `change` made to it."""
    settings = problem.settings
    for vehicle in settings.vehicles:
        on_duty = problem.trucks_on_duty(vehicle)
        count = busiest[vehicle.name] if on_duty is None else on_duty
        step = change.step if vehicle.name == change.vehicle_type else 0
        settings = with_trucks_on_duty(settings, vehicle.name, max(0, count + step))
    return replace(problem, settings=settings)


def _best_of_each(
    problems: dict[FleetChange, Problem], plans: dict[FleetChange, Plan]
) -> dict[FleetChange, Plan]:
    """A fleet can drive any smaller one's plan, so chance in a search never makes a truck look harmful."""
    routes = {plan.routes for plan in plans.values()}
    return {
        change: min((plans[change], *(price(problem, other) for other in routes)), key=lambda plan: plan.rank)
        for change, problem in problems.items()
    }
