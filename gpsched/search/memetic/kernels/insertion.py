"""Finding one job its cheapest place: a constant-time bound for every place, the full price for a few.

docs/kernels.md derives the bound.
"""

from gpsched.search.kernels.costs import running_cost, work_minutes
from gpsched.search.kernels.jit import inline
from gpsched.search.kernels.problem_data import NO_LIMIT, NO_WAY, NONE, SLACK, Indices
from gpsched.search.kernels.rng import uniform
from gpsched.search.memetic.kernels.routes import put_in, spare_route
from gpsched.search.memetic.kernels.rules import least_shift_min, move_cost, set_off_min
from gpsched.search.memetic.kernels.state import ROUTES, State
from gpsched.search.memetic.kernels.time_cost import build_penalty, cache_time_cost, route_time_cost

# Passing over a place now and then keeps the same jobs from always going back the same way.
BLINK_CHANCE = 0.01
# How many of a job's neighbours offer their routes.
ROUTE_NEIGHBOURS = 40


@inline
def _build_penalty_once(s: State, j: int, work_min: float) -> None:
    if work_min != s.totals.penalty_work_min:
        s.totals.penalty_work_min = work_min
        build_penalty(s, j, work_min)


@inline
def list_places(s: State, j: int, r: int, t: int, listed: int, most_cost: float) -> int:
    """List the job's places on a route of type t that may keep its rules and cost under `most_cost`."""
    job, route, vehicle_type, penalty = s.jobs[j], s.routes[r], s.vehicle_types[t], s.penalties[j]
    work_min = work_minutes(vehicle_type, job)
    _build_penalty_once(s, j, work_min)
    base_cost = running_cost(vehicle_type, 0.0, work_min, 0.0)
    back_min, leave_by_min, timing_cost = route.back_min, route.leave_by_min, route.timing_cost
    promise_cost, old_wait_min = move_cost(job, t, True), 0.0
    if route.size == 0:
        base_cost += vehicle_type.fixed_cost
        back_min, leave_by_min = -NO_LIMIT, vehicle_type.paid_from_min
    else:
        promise_cost += move_cost(s.jobs[route.first], t, False) - move_cost(s.jobs[route.first], t, True)
        old_wait_min = max(0.0, back_min - leave_by_min - route.busy_min)
    wait_price = 0.0 if s.totals.timed else vehicle_type.cost_per_wait_min
    needs_shift = wait_price > 0.0 or vehicle_type.max_shift_min < NO_LIMIT
    spare_drive_min = vehicle_type.max_drive_min - route.drive_min + SLACK
    km_in, km_on = s.km_back[job.site], s.km[job.site]
    units_in, units_on = s.time_units_back[job.site], s.time_units[job.site]
    low_min, high_min, minutes_per_unit = penalty.low_min, penalty.high_min, vehicle_type.minutes_per_unit

    before, after, from_site = NONE, route.first, vehicle_type.start
    free_min, busy_min, in_order = set_off_min(s, job, t), 0.0, True
    while free_min <= high_min + SLACK and in_order:
        follower = s.visits[after]
        to_site, old_km, old_min = vehicle_type.depot, route.home_km, route.home_min
        reach_by_min, rank = vehicle_type.closes_min, job.rank
        if after != NONE:
            to_site, old_km, old_min = s.jobs[after].site, follower.leg_km, follower.leg_min
            reach_by_min, rank = follower.latest_min, s.jobs[after].rank
        detour_km = km_in[from_site] + km_on[to_site] - old_km
        in_min, on_min = units_in[from_site] * minutes_per_unit, units_on[to_site] * minutes_per_unit
        earliest_min = max(low_min, free_min + in_min)
        latest_min = min(high_min, reach_by_min - on_min - work_min)
        next_min, detour_min = earliest_min + work_min + on_min, in_min + on_min - old_min
        cost = base_cost + promise_cost + vehicle_type.cost_per_km * detour_km
        fits = (earliest_min <= latest_min + SLACK) & (detour_min <= spare_drive_min) & (rank >= job.rank)
        if needs_shift:
            all_busy_min = route.busy_min + detour_min + work_min
            new_back_min = max(back_min, next_min + route.busy_min - busy_min - old_min)
            shift_min = least_shift_min(
                all_busy_min, new_back_min, min(leave_by_min, latest_min - in_min - busy_min)
            )
            cost += wait_price * (shift_min - all_busy_min - old_wait_min)
            fits &= shift_min <= vehicle_type.max_shift_min + SLACK
        least_cost = cost + penalty.delay_price * max(0.0, earliest_min - penalty.free_until_min)
        if after != NONE:
            push_cost = follower.delay_price * max(0.0, next_min - follower.free_until_min)
            # A new visit may fill idle time, but saves no more than that.
            fills = before != NONE or vehicle_type.paid_from_min < NO_LIMIT
            filled_cost = vehicle_type.cost_per_wait_min * max(0.0, detour_min + work_min) if fills else 0.0
            least_cost += max(push_cost - timing_cost, -filled_cost)
        # Writing first and counting after spares the processor a branch that it cannot predict.
        place = s.places[listed]
        place.route, place.type, place.before, place.in_min, place.on_min = r, t, before, in_min, on_min
        place.least_cost, place.untimed_cost = least_cost, cost
        place.earliest_min, place.latest_min = earliest_min, latest_min
        listed += fits & (least_cost < most_cost) & (detour_km < NO_WAY / 2)
        if after == NONE:
            break
        before, after, from_site, in_order = after, follower.next, to_site, rank <= job.rank
        free_min, busy_min = follower.earliest_min + follower.work_min, follower.busy_min + follower.work_min
        promise_cost = move_cost(job, t, False)
    return listed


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
    for k in range(ROUTE_NEIGHBOURS):
        if near[j, k] == NONE:
            break
        # NONE leads to the last route, which is never used.
        count = _offer_route(s, s.visits[near[j, k]].route, job.kg, count)
    # A farm that is left out is worth a truck from anywhere.
    for r in range(
        len(s.routes) if s.old_visits[j].route == NONE and (count == 0 or job.drop_weight > 1) else 0
    ):
        count = _offer_route(s, r, job.kg, count)
    return count


@inline
def _best_place(s: State, j: int, listed: int) -> int:
    """Price the listed places in full, the most promising first, until none can beat the best."""
    best, best_cost = NONE, NO_WAY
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
            _build_penalty_once(s, j, work_min)
            time_cost = route_time_cost(s, route, vehicle_type, j, place, work_min)
            cost = (
                cost + time_cost - cached.time_cost if max(time_cost, cached.time_cost) < NO_WAY else NO_WAY
            )
        if cost < best_cost:
            best, best_cost = at, cost


@inline
def insert(s: State, j: int, near: Indices, opening_type: int, most_cost: float) -> int:
    """Put a job in its best place under `most_cost`. Returns the route, still to be updated, or NONE."""
    listed, spare = 0, NONE
    count = _gather_routes(s, j, near) if opening_type == NONE else 0
    s.totals.penalty_work_min = -1.0
    for turn in range(count + len(s.vehicle_types)):
        r = s.queue[turn] if turn < count else spare
        t = s.routes[r].type if turn < count else turn - count
        vehicle_type = s.vehicle_types[t]
        if not s.allowed[j, t]:
            continue
        if turn >= count:
            if s.used[t] >= vehicle_type.count or s.jobs[j].kg > vehicle_type.capacity_kg + SLACK:
                continue
            if vehicle_type.fixed_cost > most_cost or (opening_type != NONE and opening_type != t):
                continue
            r = spare = spare_route(s) if spare == NONE else spare
        if not s.routes[r].frozen:
            listed = list_places(s, j, r, t, listed, most_cost)
    best = _best_place(s, j, listed)
    if best == NONE:
        return NONE
    place = s.places[best]
    put_in(s, j, place.route, place.type, place.before)
    s.visits[j].start_min = -NO_LIMIT
    return place.route
