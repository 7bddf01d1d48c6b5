"""The recreate half of the large neighbourhood search: greedy insertion of the pooled jobs."""

from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NO_WAY, NONE, Indices
from gpsched.search.kernels.rng import below, uniform
from gpsched.search.memetic.kernels.insertion import insert
from gpsched.search.memetic.kernels.routes import movable, placed_partner, take_out
from gpsched.search.memetic.kernels.rules import guiding_cost, update_route
from gpsched.search.memetic.kernels.state import ROUTES, State
from gpsched.search.memetic.kernels.time_cost import cache_time_cost


@inline
def _sort_pool(s: State) -> None:
    """Order the pool by chance, size, distance or time."""
    order = below(s.rng, 13)
    for at in range(s.totals.pooled):
        j = s.pool[at]
        job = s.jobs[j]
        if order < 4:
            key = uniform(s.rng)
        elif order < 8:
            # Where farms must be left out, it had better be the heavy ones.
            key = job.kg if order < 7 and s.prices[job.service].per_kg > 0.0 else -job.kg
        elif order < 10:
            key = -job.depot_km
        elif order < 11:
            key = job.depot_km
        else:
            key = job.due_min if order < 12 else -job.ready_min
        s.sort_keys[j] = key
        while at > 0 and s.sort_keys[s.pool[at - 1]] > key:
            s.pool[at] = s.pool[at - 1]
            at -= 1
        s.pool[at] = j


@inline
def _least_change(s: State) -> float:
    """About the least by which the edited routes, as they stand, change the cost."""
    change = 0.0
    for k in range(s.totals.saved_routes):
        r = s.changed[ROUTES, k]
        change += s.routes[r].least_cost - s.old_routes[r].cost - guiding_cost(s, s.old_routes[r])
    return change


@inline
def _drop_half_served(s: State) -> bool:
    """A farm is served in full or not at all."""
    pooled = s.totals.pooled
    for at in range(pooled):
        partner = placed_partner(s, s.pool[at])
        if s.visits[s.pool[at]].route == NONE and partner != NONE:
            r = s.visits[partner].route
            if not movable(s, partner):
                return False
            s.totals.pooled = pooled
            take_out(s, partner)
            if update_route(s, r) != NONE:
                return False
    return True


@inner
def recreate(s: State, near: Indices, opening_type: int, most_change: float) -> bool:
    """Empty the pool. False as soon as the step is sure to break a rule or to cost too much.

    With NO_WAY for `most_change`, a job that fits nowhere stays out. The first job of its service
    opens a route of `opening_type`, unless that is NONE.
    """
    _sort_pool(s)
    pooled, to_come = s.totals.pooled, 0.0
    for at in range(pooled):
        to_come += s.jobs[s.pool[at]].least_service_cost
    for at in range(pooled):
        j = s.pool[at]
        to_come -= s.jobs[j].least_service_cost
        opens = opening_type != NONE and s.vehicle_types[opening_type].service == s.jobs[j].service
        most_cost = most_change - _least_change(s) - to_come if most_change < NO_WAY else NO_WAY
        r = insert(s, j, near, opening_type if opens else NONE, most_cost)
        opening_type = NONE if opens else opening_type
        if r == NONE and most_change >= NO_WAY:
            continue
        if r == NONE or update_route(s, r) != NONE:
            return False
        if s.jobs[j].partner != NONE:
            cache_time_cost(s, r)
    return _drop_half_served(s)
