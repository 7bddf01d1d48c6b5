"""Finding one job its cheapest place: a bound for every place, and the full price for a few."""

from gpsched.search.kernels.costs import work_minutes
from gpsched.search.kernels.jit import inline
from gpsched.search.kernels.problem_data import NO_LIMIT, NO_WAY, NONE, SLACK, Indices
from gpsched.search.kernels.rng import uniform
from gpsched.search.lns.kernels.places import build_penalty_once, list_places
from gpsched.search.lns.kernels.routes import put_in, spare_route
from gpsched.search.lns.kernels.sizing import cheapest_type
from gpsched.search.lns.kernels.state import ROUTES, State
from gpsched.search.lns.kernels.time_cost import cache_time_cost, route_time_cost

# Passing over a place now and then keeps the same jobs from always going back the same way.
BLINK_CHANCE = 0.01
# How many of a job's neighbours offer their routes. With few routes, it is quicker to offer them all.
ROUTE_NEIGHBOURS, FEW_ROUTES = 40, 20


@inline
def _offer_route(s: State, r: int, kg: float, count: int) -> int:
    """Queue the route, unless it lacks room or has been offered. An empty route has no room."""
    s.queue[count] = r
    count += (s.routes[r].room_kg >= kg) & (s.cached[r].tried_in != s.totals.mark)
    s.cached[r].tried_in = s.totals.mark
    return count


@inline
def _gather_routes(s: State, j: int, near: Indices) -> int:
    """Queue the routes with room for the job: the edited ones, its promised truck's, and its neighbours'."""
    job, count = s.jobs[j], 0
    s.totals.mark += 1
    for k in range(s.totals.saved_routes):
        count = _offer_route(s, s.changed[ROUTES, k], job.kg, count)
    if job.promised_type != NONE:
        count = _offer_route(s, s.route_of_type[job.promised_type], job.kg, count)
    if s.totals.route_end <= FEW_ROUTES:
        for r in range(s.totals.route_end):
            count = _offer_route(s, r, job.kg, count)
        return count
    for k in range(ROUTE_NEIGHBOURS):
        if near[j, k] == NONE:
            break
        # NONE leads to the last route, which is never used.
        count = _offer_route(s, s.visits[near[j, k]].route, job.kg, count)
    # An unserved farm is worth a truck from anywhere.
    for r in range(
        s.totals.route_end if s.old_visits[j].route == NONE and job.drop_weight > (2 if count else 0) else 0
    ):
        count = _offer_route(s, r, job.kg, count)
    return count


@inline
def _best_place(s: State, j: int, listed: int, best_cost: float) -> int:
    """Price the listed places in full, the most promising first, until none can beat `best_cost`."""
    best = NONE
    while True:
        at, least_cost = NONE, best_cost
        for other in range(listed):
            if s.places[other].least_cost < least_cost:
                at, least_cost = other, s.places[other].least_cost
        if at == NONE:
            return best
        place = s.places[at]
        route, vehicle_type, cached = (
            s.routes[place.route],
            s.vehicle_types[place.type],
            s.cached[place.route],
        )
        place.least_cost, cost = NO_WAY, place.untimed_cost
        if route.size > 0 and uniform(s.rng) < BLINK_CHANCE:
            continue
        if s.totals.timed:
            if cached.made_in != s.totals.step:
                cache_time_cost(s, place.route)
            work_min = work_minutes(vehicle_type, s.jobs[j])
            build_penalty_once(s, j, work_min)
            time_cost = route_time_cost(s, route, vehicle_type, j, place, work_min)
            cost = (
                cost + time_cost - cached.time_cost if max(time_cost, cached.time_cost) < NO_WAY else NO_WAY
            )
        if cost < best_cost:
            best, best_cost = at, cost


@inline
def insert(s: State, j: int, near: Indices, opening_type: int, budget: float, worth: float) -> int:
    """Put a job in its best place. Returns the route, still to be updated, or NONE.

    The place's bound must be under `budget`, and its full price under `worth`.
    """
    job, listed, spare, most_cost = s.jobs[j], 0, NONE, min(budget, worth)
    count = _gather_routes(s, j, near) if opening_type == NONE else 0
    s.totals.penalty_work_min = -1.0
    for turn in range(count + len(s.vehicle_types)):
        r = s.queue[turn] if turn < count else spare
        t = s.routes[r].type if turn < count else turn - count
        vehicle_type, base_cost = s.vehicle_types[t], 0.0
        if vehicle_type.service != job.service:
            continue
        if turn >= count:
            base_cost = vehicle_type.fixed_cost
            most_kg = vehicle_type.capacity_kg if vehicle_type.returns else vehicle_type.day_kg
            if s.used[t] >= vehicle_type.count or job.kg > most_kg + SLACK or base_cost > most_cost:
                continue
            if opening_type != NONE and opening_type != t:
                continue
            r = spare = spare_route(s) if spare == NONE else spare
        elif s.routes[r].load_kg + job.kg > vehicle_type.day_kg + SLACK:
            t, base_cost = cheapest_type(s, r, job.kg)
            base_cost *= s.totals.upgrade_share
            if t == NONE or base_cost > most_cost:
                continue
        if s.routes[r].frozen or not s.allowed[j, t]:
            continue
        # A route's timing cost sharpens the bounds, and is unknown since its last change.
        if s.totals.timed and s.routes[r].timing_cost >= NO_LIMIT:
            cache_time_cost(s, r)
        if vehicle_type.marked or s.totals.committed:
            listed = list_places(s, j, r, t, listed, base_cost, budget, worth, True)
        else:
            listed = list_places(s, j, r, t, listed, base_cost, budget, worth, False)
    best = _best_place(s, j, listed, worth)
    if best == NONE:
        return NONE
    place = s.places[best]
    put_in(s, j, place.route, place.type, place.before, place.marks_in)
    visit = s.visits[j]
    if visit.next != NONE:
        s.visits[visit.next].marks = place.marks_on
    visit.start_min = -NO_LIMIT
    return place.route
