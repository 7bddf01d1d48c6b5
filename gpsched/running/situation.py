"""The day at the moment of an event, as the event corrects it, and the replan that follows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from gpsched.dispatch import DEFAULT_WEIGHT, InForce, Replan, ReplanContext, conclude, with_sites
from gpsched.dispatch.context import MOVE_COST
from gpsched.dispatch.replanning import search_from
from gpsched.model import SERVICES, Plan, Problem, Service, Site, VehicleId, VisitId, price
from gpsched.running.observations import Observations

_UNTOUCHED_MOVE_COST = 10 * MOVE_COST
# By farm, the services that the dispatcher took off the trucks and has not put back.
SentToFallbacks = Mapping[str, Sequence[Service]]


class Concerned(NamedTuple):
    """The truck, the farm and the farm's service that an event names, as far as it names them."""

    vehicle: VehicleId | None = None
    farm: str = ""
    service: Service | None = None


@dataclass(frozen=True)
class Situation:
    """`plan` is the plan in force as it was priced, and `current` is that plan with any corrections."""

    problem: Problem = field(repr=False)
    plan: Plan
    current: InForce
    observations: Observations
    sent_to_fallback: SentToFallbacks
    # The delays that the next replan is to add.
    late_min: Mapping[VehicleId, float] = field(default_factory=dict)

    @property
    def now_min(self) -> float:
        return self.current.status.now_min

    def truck_of(self, visit: VisitId) -> VehicleId | None:
        """The truck that the plan in force gives this visit to."""
        return self.plan.visits[visit].vehicle if visit in self.plan.visits else None

    def with_order(self, order: Site) -> "Situation":
        """The same with this row in today's table."""
        return replace(self, problem=with_sites(self.problem, [order]))

    def with_delay(self, vehicle: VehicleId, late_min: float) -> "Situation":
        """The same with a truck later by these minutes."""
        return replace(self, late_min={**self.late_min, vehicle: self.late_min.get(vehicle, 0.0) + late_min})

    def replan(
        self,
        concerned: Concerned | None = None,
        *,
        only_if_needed: bool = False,
        weight: float = DEFAULT_WEIGHT,
        **search: Any,
    ) -> Replan:
        """Search for the rest of the day, mainly on the `concerned` routes. Keywords are those of `solve`."""
        context = self._context(weight)
        if concerned:
            _keep_the_others(context, concerned)
        plan = _still_good(context, self.plan) if only_if_needed else None
        return self._concluded(context, plan or search_from(context, **search))

    def retime(self) -> Replan:
        """The routes as they are, at their best times."""
        context = self._context(DEFAULT_WEIGHT)
        return self._concluded(context, context.timed(context.routes))

    @property
    def _on_fallback(self) -> list[Site]:
        farms = self.problem.table.farms
        return [
            farm for farm in farms if farm.id in self.sent_to_fallback and self.problem.may_fall_back(farm)
        ]

    def _context(self, weight: float) -> ReplanContext:
        """To the trucks, what was sent to the fallback is cancelled."""
        rows = [without_services(farm, self.sent_to_fallback[farm.id]) for farm in self._on_fallback]
        current, problem = self.current, with_sites(self.problem, rows)
        return ReplanContext(
            problem, current.plan, current.status, late_min=self.late_min, pins=current.pins, weight=weight
        )

    def _concluded(self, context: ReplanContext, plan: Plan) -> Replan:
        result = conclude(context, plan)
        if not self._on_fallback:
            return result
        problem = with_sites(result.problem, self._on_fallback)
        return replace(result, problem=problem, plan=price(problem, result.plan.routes))


def without_services(farm: Site, services: Iterable[Service]) -> Site:
    """The farm's row with no kg for these services."""
    return with_kg(farm, dict.fromkeys(services, 0.0))


def with_kg(farm: Site, kg: Mapping[Service, float]) -> Site:
    """The farm's row with these amounts in place of its own."""
    grading_kg, precooling_kg = (kg.get(service, farm.kg(service)) for service in SERVICES)
    return replace(farm, grading_kg=grading_kg, precooling_kg=precooling_kg)


def _keep_the_others(context: ReplanContext, concerned: Concerned) -> None:
    """Make it dear to move the visits that the event does not touch, since each move costs calls."""
    routes = [r for r in context.planned if r.vehicle == concerned.vehicle or concerned.farm in r.farms]
    touched = {farm for route in routes for farm in route.farms}
    commitments = context.problem.commitments
    promises = dict(commitments.promises)
    for visit, promise in commitments.promises.items():
        if visit.farm not in touched:
            move_cost = max(promise.move_cost, _UNTOUCHED_MOVE_COST * context.weight)
            promises[visit] = replace(promise, move_cost=move_cost)
    context.problem = replace(context.problem, commitments=replace(commitments, promises=promises))


def _still_good(context: ReplanContext, before: Plan) -> Plan | None:
    """The routes as they are, if they keep the rules and their times cost less than one move would."""
    plan = price(context.problem, context.routes, reasons=False)
    extra = plan.cost - before.cost
    timing_cost = extra.lateness + extra.gap + extra.freshness
    return plan if timing_cost <= MOVE_COST and all(rule.unavoidable for rule in plan.violations) else None
