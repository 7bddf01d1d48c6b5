"""Plans a grid of days, and offers each one's plan to the others so that search noise cannot mislead."""

from collections import Counter, deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from gpsched.model import Plan, Problem, Route
from gpsched.model.pricing import planning_cost
from gpsched.search import evaluate
from gpsched.studies.study import Effort, Point

Values = tuple[float, ...]

_WORTH_TAKING_YUAN = 1e-4
# Other start times mend none of these.
_ROUTE_RULES = {"capacity", "drive", "no_road", "trips", "barred", "off_duty", "half_served"}


def plan_grid(days: Mapping[Values, Problem], effort: Effort, start: Plan | None) -> tuple[Point, ...]:
    """`start` is a plan for the day that the grid was made from."""
    found = effort.run([effort.task(day, start=start) for day in days.values()])
    plans = {values: plan for values, plan in zip(days, found, strict=True) if plan}
    hurried = effort.should_stop or (lambda: False)
    if start:
        plans = {at: better_of(days[at], plan, start, retime=not hurried()) for at, plan in plans.items()}
    return tuple(Point(days[values], plan, values) for values, plan in share(days, plans, hurried).items())


def share(
    days: Mapping[Values, Problem], found: Mapping[Values, Plan], hurried: Callable[[], bool]
) -> dict[Values, Plan]:
    """Pass plans between days that differ in one value, until none gains by another's.

    Once `hurried`, offers are no longer retimed, which is slow; looser days still come out no worse.
    """
    plans, givers = dict(found), deque(found)
    # What each day has tried: routes with their times, and routes at their best times.
    priced = {values: {plan.routes} for values, plan in plans.items()}
    retimed = {values: {_layout(plan)} for values, plan in plans.items()}
    while givers:
        giver = givers.popleft()
        offer, layout = plans[giver], _layout(plans[giver])
        for taker, own in plans.items():
            if sum(a != b for a, b in zip(giver, taker, strict=True)) != 1 or offer.routes in priced[taker]:
                continue
            plans[taker] = better_of(
                days[taker], own, offer, retime=not (layout in retimed[taker] or hurried())
            )
            priced[taker].add(offer.routes)
            retimed[taker].add(layout)
            if plans[taker] is not own and taker not in givers:
                givers.append(taker)
    return plans


def better_of(problem: Problem, own: Plan, offer: Plan, *, retime: bool = True) -> Plan:
    """`own`, unless the offer keeps this day's rules and beats it, as it stands or at other times."""
    routes = _needed_visits(problem, offer)
    if not _could_serve(problem, routes, len(own.outcomes)):
        return own
    best, to_beat = evaluate(problem, routes), _rank(problem, own)
    untimed_cost = best.cost.fixed + best.cost.travel + best.cost.service + best.cost.fallback
    hopeless = (best.rank[1], untimed_cost) >= to_beat[1:] or any(
        broken.rule in _ROUTE_RULES for broken in best.violations
    )
    if retime and not hopeless:
        best = min(best, evaluate(problem, best, retime=True), key=partial(_rank, problem))
    return best if _rank(problem, best) < (*to_beat[:2], to_beat[2] - _WORTH_TAKING_YUAN) else own


def _rank(problem: Problem, plan: Plan) -> tuple[bool, int, float]:
    """A day with a safety margin must not take a plan that is cheaper for having none."""
    if problem.settings.rules.margin_min:
        return *plan.rank[:2], planning_cost(problem, plan.routes)
    return plan.rank


def _needed_visits(problem: Problem, plan: Plan) -> list[Route]:
    """The plan's routes for this day's orders and breaks, without what happened on a day that had begun."""
    routes = []
    for route in plan.routes:
        vehicle_type = problem.vehicle_types[route.vehicle_type]
        for farm in route.farms:
            if vehicle_type.service not in problem.site(farm).services:
                route = route.without(farm)
        rests = bool(vehicle_type.break_min)
        stops = tuple(
            replace(stop, held_up_min=0.0, work_min=None, kg=None, break_before=stop.break_before and rests)
            for stop in route.stops
            if not stop.unfinished
        )
        # A listed truck has hours of its own, so the route stays with it.
        number = route.number if vehicle_type.name in problem.listed_trucks else 0
        routes.append(replace(route, stops=stops, number=number))
    return routes


def _could_serve(problem: Problem, routes: list[Route], least_farms: int) -> bool:
    """Whether the fleet has these trucks and they serve enough farms in full. Far quicker than pricing."""
    used = Counter(route.vehicle_type for route in routes if route.stops)
    for vehicle_type in problem.settings.vehicles:
        if (count := problem.trucks_on_duty(vehicle_type)) is not None and used[vehicle_type.name] > count:
            return False
    # With the fallback or with farms that come first, fewer visits can make the better plan.
    if problem.settings.rules.fallback or any(farm.must_serve for farm in problem.table.farms):
        return True
    visits = Counter(stop.farm for route in routes for stop in route.stops)
    return len(visits) >= least_farms and all(
        count == len(problem.site(farm).services) for farm, count in visits.items()
    )


def _layout(plan: Plan) -> frozenset[tuple[object, ...]]:
    """All of a plan but its times."""
    return frozenset(
        (trip.vehicle, *((v.farm.id, v.leg.returns, v.leg.rests) for v in trip.visits)) for trip in plan.trips
    )
