"""The recreate half of the large neighbourhood search: greedy insertion of the pooled jobs."""

from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NO_WAY, NONE, Indices
from gpsched.search.kernels.rng import below, uniform
from gpsched.search.lns.kernels.insertion import insert
from gpsched.search.lns.kernels.routes import movable, placed_partner, take_out
from gpsched.search.lns.kernels.rules import guiding_cost, update_route
from gpsched.search.lns.kernels.state import ROUTES, State
from gpsched.search.lns.kernels.time_cost import cache_time_cost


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
    """A farm gets all of its visits or none, but that its pre-cooling may fall back on the cold store."""
    pooled = s.totals.pooled
    for at in range(pooled):
        j = s.pool[at]
        partner = placed_partner(s, j)
        if s.visits[j].route == NONE and partner != NONE and not (s.jobs[j].falls_back and partner < j):
            r = s.visits[partner].route
            if not movable(s, partner):
                return False
            s.totals.pooled = pooled
            take_out(s, partner)
            if update_route(s, r) != NONE:
                return False
    return True


@inline
def _skip_price(s: State, j: int) -> float:
    """What the search takes the job's fallback to cost."""
    return s.jobs[j].skip_cost + (s.absence_cost[j] if s.jobs[j].drop_weight == 0 else 0.0)


@inline
def _least_cost(s: State, j: int) -> float:
    """The least that a job costs, be it done or left to the fallback."""
    job = s.jobs[j]
    return min(job.least_service_cost, _skip_price(s, j)) if job.drop_weight == 0 else job.least_service_cost


@inline
def _grading_first(s: State, at: int) -> None:
    """Whether an optional pre-cooling is worth a truck depends on its grading, so that goes first."""
    j = s.pool[at]
    if s.jobs[j].drop_weight == 0 and 0 <= s.jobs[j].partner < j:
        for later in range(at + 1, s.totals.pooled):
            if s.pool[later] == s.jobs[j].partner:
                s.pool[at], s.pool[later] = s.pool[later], j


@inline
def _worth(s: State, j: int) -> float:
    """The most that this step pays for a job that may fall back.

    A grading also earns what its pre-cooling saves.
    """
    job = s.jobs[j]
    worth = _skip_price(s, j)
    if job.partner > j:
        mate = s.jobs[job.partner]
        share = 1.0 if s.visits[job.partner].route != NONE else uniform(s.rng)
        worth += share * max(0.0, mate.skip_cost - mate.least_service_cost)
    elif job.partner != NONE and s.visits[job.partner].route == NONE:
        return -NO_WAY
    return worth * s.totals.optimism


@inner
def recreate(s: State, near: Indices, opening_type: int, most_change: float) -> bool:
    """Empty the pool. False as soon as the step is sure to break a rule or to cost too much.

    With NO_WAY for `most_change`, a job that fits nowhere stays out. The first job of its service
    opens a route of `opening_type`, unless that is NONE.
    """
    _sort_pool(s)
    # The least that the pooled jobs add to the cost, beyond what the edited routes hold so far.
    pooled, to_come = s.totals.pooled, 0.0
    for at in range(pooled):
        j = s.pool[at]
        to_come += _least_cost(s, j) - (_skip_price(s, j) if s.old_visits[j].route == NONE else 0.0)
    for at in range(pooled):
        _grading_first(s, at)
        j = s.pool[at]
        job = s.jobs[j]
        to_come -= _least_cost(s, j)
        opens = opening_type != NONE and s.vehicle_types[opening_type].service == job.service
        most_cost = most_change - _least_change(s) - to_come if most_change < NO_WAY else NO_WAY
        worth, r = _worth(s, j) if job.drop_weight == 0 else NO_WAY, NONE
        if worth > -NO_WAY:
            r = insert(s, j, near, opening_type if opens else NONE, most_cost, NO_WAY if opens else worth)
            opening_type = NONE if opens else opening_type
        if r == NONE:
            to_come += _skip_price(s, j)
            if most_change < NO_WAY and (job.drop_weight > 0 or _skip_price(s, j) > most_cost):
                return False
        elif update_route(s, r) != NONE:
            return False
        elif job.partner != NONE:
            cache_time_cost(s, r)
    return _drop_half_served(s)
