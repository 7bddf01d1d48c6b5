"""Choosing a route's vehicle type: each is priced at the cheapest type of its family that takes its load."""

from gpsched.search.kernels.costs import running_cost
from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NO_WAY, NONE, SLACK, Record
from gpsched.search.lns.kernels.routes import set_type
from gpsched.search.lns.kernels.rules import update_route
from gpsched.search.lns.kernels.state import State


@inline
def _price_as(vehicle_type: Record, route: Record) -> float:
    work_min = route.size * vehicle_type.setup_min + route.load_kg * vehicle_type.minutes_per_kg
    return vehicle_type.fixed_cost + running_cost(vehicle_type, route.km, work_min, 0.0)


@inline
def _may_do_all(s: State, route: Record, t: int) -> bool:
    j = route.first if s.totals.restricted else NONE
    while j != NONE and s.allowed[j, t]:
        j = s.visits[j].next
    return j == NONE


@inner
def cheapest_type(s: State, r: int, added_kg: float) -> tuple[int, float]:
    """The cheapest type at hand for the route with this much more load, or NONE, and what it adds."""
    route = s.routes[r]
    own, best, best_cost = s.vehicle_types[route.type], NONE, NO_WAY
    for t in range(own.family, len(s.vehicle_types)):
        other = s.vehicle_types[t]
        fits = other.family == own.family and route.load_kg + added_kg <= other.day_kg + SLACK
        if fits and (t == route.type or s.used[t] < other.count):
            cost = _price_as(other, route) - (1e-6 if t == route.type else 0.0)
            if cost < best_cost and _may_do_all(s, route, t):
                best, best_cost = t, cost
    return best, best_cost - _price_as(own, route)


@inner
def downsize(s: State, r: int) -> None:
    """Give an updated route the cheapest type at hand, if that keeps its rules and is cheaper with its times
    too.
    """
    route = s.routes[r]
    if route.size == 0:
        return
    t, was, least_cost = cheapest_type(s, r, 0.0)[0], route.type, route.least_cost
    if t != was and t != NONE:
        set_type(s, r, t)
        if update_route(s, r) != NONE or route.least_cost > least_cost:
            set_type(s, r, was)
            update_route(s, r)
