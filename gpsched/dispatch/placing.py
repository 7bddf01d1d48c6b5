"""Where a visit could go: every place is screened by a rough estimate, and the best are timed exactly."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gpsched.dispatch.context import ReplanContext
from gpsched.model import (
    GRADING,
    PRECOOLING,
    TOLERANCE,
    Plan,
    Problem,
    Route,
    Service,
    Site,
    VehicleId,
    VisitId,
)
from gpsched.model.insertion import insertions, spare_vehicles, without_stop
from gpsched.model.rules import farm_terms, route_terms
from gpsched.model.terms import Times, replay, times_of
from gpsched.model.trips import lay_out

# Each exact timing is a linear programme over the whole plan.
EXACT_TRIES = 12
# A place that has several ways to hold returns and a break counts once.
_SCREENED_PLACES, _SCREENED_MARKED_PLACES = 60, 14
# What a minute of a likely broken rule adds to an estimate, so that such places are tried last.
_UNLIKELY_COST = 1e6


@dataclass(frozen=True)
class Slot:
    """A route with a visit put in, the visit's rough times, and a rough extra cost."""

    route: Route
    start_min: float
    end_min: float
    estimate: float


def without(problem: Problem, routes: Iterable[Route], visit: VisitId) -> list[Route]:
    """The routes without this visit."""
    return [
        without_stop(problem, r, visit.farm) if problem.visit_id(r.vehicle, visit.farm) == visit else r
        for r in routes
    ]


def replaced(routes: Iterable[Route], *changed: Route) -> list[Route]:
    """The routes, with the `changed` ones in place of their trucks'."""
    return list({route.vehicle: route for route in (*routes, *changed)}.values())


def breaks_no_more(plan: Plan, base: Plan) -> bool:
    """It breaks no rule that `base` keeps, and none by more."""
    known = {(rule.rule, rule.vehicle, rule.farm): rule.amount for rule in base.violations}
    return all(r.amount <= known.get((r.rule, r.vehicle, r.farm), -1.0) + TOLERANCE for r in plan.violations)


class Screen:
    """Estimates that keep the other fleet's times as they are."""

    def __init__(self, problem: Problem, routes: Sequence[Route]) -> None:
        self.problem, self.routes = problem, [route for route in routes if route.stops]
        self.times = times_of(visit for route in self.routes for visit in lay_out(problem, route).visits)

    def slots(self, visit: VisitId, grading: Slot | None = None) -> list[Slot]:
        """The places that the rules without times allow, the most promising first."""
        problem, times = self.problem, dict(self.times)
        if grading:
            key = problem.visit_id(grading.route.vehicle, visit.farm)
            times[key, "start"], times[key, "end"] = grading.start_min, grading.end_min
        pinned = problem.commitments.pins.get(visit)
        unused = [
            Route(v.type, (), v.number)
            for v in ([pinned] if pinned else spare_vehicles(problem, self.routes))
        ]
        slots, before = [], dict.fromkeys((route.vehicle for route in unused), 0.0)
        routes = replaced(unused, *self.routes)
        before |= {
            r.vehicle: self.estimate(r, times)[0]
            for r in self.routes
            if problem.visit_id(r.vehicle, visit.farm) == visit
        }
        marked = any(t.max_trips > 1 or t.break_min for t in problem.fleet(visit.service))
        farm, most = problem.site(visit.farm), _SCREENED_MARKED_PLACES if marked else _SCREENED_PLACES
        for route in insertions(problem, routes, farm, visit.service, self.ready_min(visit, times), most):
            cost, own = self.estimate(route, times)
            slots.append(Slot(route, own[visit, "start"], own[visit, "end"], cost - before[route.vehicle]))
        # Of the ways to mark one order of farms, the best two are enough.
        kept, ways = [], Counter[tuple[VehicleId, tuple[str, ...]]]()
        for slot in sorted(slots, key=lambda slot: slot.estimate):
            ways[slot.route.vehicle, slot.route.farms] += 1
            if ways[slot.route.vehicle, slot.route.farms] <= 2:
                kept.append(slot)
        return kept

    def ready_min(self, visit: VisitId, times: Times) -> float:
        """When the farm is ready for the visit."""
        graded_min = (
            times.get(((visit.farm, GRADING), "end"), -math.inf) if visit.service != GRADING else -math.inf
        )
        return max(self.problem.site(visit.farm).ready_min, graded_min)

    def estimate(self, route: Route, times: Times) -> tuple[float, Times]:
        """The route's cost, and its times if planned visits only ever shift later.

        Exact timing may also bring visits forward, so the cost is the mean of that and of the earliest times.
        """
        problem, trip = self.problem, lay_out(self.problem, route)
        keys, terms = {visit.key for visit in trip.visits}, list(route_terms(problem, trip))
        terms += (
            term
            for visit in trip.visits
            if visit.farm.services and not visit.unfinished
            for term in farm_terms(problem, visit.farm, visit.farm.services)
        )
        known = {
            m: times[m]
            for t in terms
            for m in (t.plus, t.minus)
            if m in times and (m[0] not in keys or m[0] in problem.fixed_starts)
        }
        wished_min = {visit.key: visit.start_min for visit in trip.visits}
        if len(trip.visits) > 1 and ((first := trip.visits[0]).key, "start") not in times:
            # Ahead of a route's first stop, a new visit comes only just in time.
            just_in_time_min = trip.visits[1].start_min - trip.visits[1].leg.least_min - first.work_min
            wished_min[first.key] = max(first.start_min, min(first.farm.window_end_min, just_in_time_min))
        planned = replay(trip.visits, terms, wished_min, known)
        earliest = replay(
            trip.visits, terms, {visit.key: visit.farm.ready_min for visit in trip.visits}, known
        )
        # The other truck can usually give way, for about the price of its waiting and lateness.
        push_cost_per_min, cost = trip.type.cost_per_wait_min + problem.settings.rules.late_cost_per_min, 0.0
        for term in terms:
            moments = [moment for moment in (term.plus, term.minus) if moment]
            if not all(moment in planned for moment in moments) or (
                own := [m[0] in keys for m in moments]
            ) == [False]:
                continue
            if not all(own):
                cost += push_cost_per_min * (term.excess(planned) + term.excess(earliest)) / 2
            elif term.price is None:
                cost += _UNLIKELY_COST * min(term.excess(planned), term.excess(earliest))
            else:
                cost += (term.cost(planned) + (term.name != "waiting") * term.cost(earliest)) / 2
        return cost, planned


def farm_slots(
    problem: Problem, routes: Sequence[Route], farm: Site, services: Sequence[Service] = ()
) -> list[tuple[Slot, ...]]:
    """Places for these of a farm's visits, or else for all, in that order, the most promising first."""
    services = services or farm.services
    screen = Screen(problem, routes)
    firsts = screen.slots(VisitId(farm.id, services[0]))
    if len(services) == 1:
        return [(slot,) for slot in firsts]
    pairs = []
    # A truck of its own is the last resort, and is always among those tried.
    for rank, first in enumerate(firsts):
        if rank < EXACT_TRIES // 2 or _is_alone(first):
            seconds = screen.slots(VisitId(farm.id, PRECOOLING), first)
            pairs += [(first, slot) for n, slot in enumerate(seconds) if n < 3 or _is_alone(slot)]
    return sorted(pairs, key=lambda pair: pair[0].estimate + pair[1].estimate)


def _is_alone(slot: Slot) -> bool:
    return len(slot.route.stops) == 1


def fitted(
    context: ReplanContext,
    routes: Sequence[Route],
    farm: Site,
    choices: Sequence[tuple[Slot, ...]],
    base: Plan,
    tries: int = EXACT_TRIES,
) -> list[Plan]:
    """The first choices timed exactly, cheapest first, without those that break a rule which `base` keeps."""
    plans: list[Plan] = []
    last_resorts = [slots for slots in choices[tries:] if any(map(_is_alone, slots))]
    for tried, slots in enumerate([*choices[:tries], *last_resorts]):
        if tried >= tries and plans:
            break
        plan = context.timed(
            replaced(routes, *(slot.route for slot in slots)), [VisitId(farm.id, s) for s in farm.services]
        )
        if breaks_no_more(plan, base):
            plans.append(plan)
    return sorted(plans, key=lambda plan: plan.cost.total)
