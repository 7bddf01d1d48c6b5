"""The places on one route where a job might go, each with a constant-time bound on what it costs there.

docs/kernels.md derives the bound.
"""

from gpsched.search.kernels.costs import running_cost, work_minutes
from gpsched.search.kernels.jit import inline
from gpsched.search.kernels.problem_data import NO_LIMIT, NO_WAY, NONE, SLACK, Record
from gpsched.search.lns.kernels.rules import least_shift_min, leg, move_cost, set_off_min
from gpsched.search.lns.kernels.state import BREAK, RETURN, State
from gpsched.search.lns.kernels.time_cost import build_penalty

# Which of a new job's legs hold a return.
NEITHER_LEG, LEG_ON, LEG_IN, BOTH_LEGS = 0, 1, 2, 3


@inline
def build_penalty_once(s: State, j: int, work_min: float) -> None:
    if work_min != s.totals.penalty_work_min:
        s.totals.penalty_work_min = work_min
        build_penalty(s, j, work_min)


@inline
def _return_ways(
    s: State, route: Record, vehicle_type: Record, job: Record, before: int, after: int
) -> tuple[int, int]:
    """The first and the last way in which a new job's two legs may hold returns.

    The leg's own return goes to one side or the other. A return is added only where the job does not fit.
    If no way fits, the last is less than the first.
    """
    room_kg = vehicle_type.capacity_kg + SLACK - job.kg
    before_kg = s.visits[before].trip_kg if before != NONE else vehicle_type.start_kg
    after_kg, has_return = 0.0, False
    if after != NONE:
        after_kg, has_return = s.visits[after].trip_rest_kg, s.visits[after].marks & RETURN != 0
    if not has_return and before_kg + after_kg <= room_kg:
        return NEITHER_LEG, NEITHER_LEG
    spare = route.returns < vehicle_type.returns
    if not has_return and not spare:
        return LEG_IN, LEG_ON
    may_precede = after_kg <= room_kg and (before != NONE or vehicle_type.start != vehicle_type.depot)
    may_follow = before_kg <= room_kg and after != NONE
    if has_return and spare and not may_precede and not may_follow:
        return BOTH_LEGS, BOTH_LEGS
    return LEG_ON if may_follow else LEG_IN, LEG_IN if may_precede else LEG_ON


@inline
def list_places(
    s: State,
    j: int,
    r: int,
    t: int,
    listed: int,
    base_cost: float,
    budget: float,
    worth: float,
    general: bool,
) -> int:
    """List the job's places on a route of type t that may keep its rules and be cheap enough.

    `budget` is what the step may still add to its cost, and `worth` is the most to pay for this job.
    `general` is a constant at each call, so that a plain route is compiled without marks and commitments.
    """
    job, route, vehicle_type, penalty = s.jobs[j], s.routes[r], s.vehicle_types[t], s.penalties[j]
    work_min = work_minutes(vehicle_type, job)
    build_penalty_once(s, j, work_min)
    base_cost += running_cost(vehicle_type, 0.0, work_min, 0.0)
    back_min, leave_by_min, timing_cost, all_busy_min = (
        route.back_min,
        route.leave_by_min,
        route.timing_cost,
        route.busy_min,
    )
    promise_cost, old_wait_min = move_cost(job, t, True) if general else 0.0, 0.0
    if route.size == 0:
        back_min, leave_by_min = -NO_LIMIT, vehicle_type.paid_from_min
    else:
        old_wait_min = max(0.0, back_min - leave_by_min - all_busy_min)
        if general:
            promise_cost += move_cost(s.jobs[route.first], t, False) - move_cost(s.jobs[route.first], t, True)
    wait_price, km_price, max_shift_min = (
        vehicle_type.cost_per_wait_min,
        vehicle_type.cost_per_km,
        vehicle_type.max_shift_min,
    )
    own_wait_price = 0.0 if s.totals.timed else wait_price
    needs_shift = own_wait_price > 0.0 or max_shift_min < NO_LIMIT
    spare_drive_min = vehicle_type.max_drive_min - route.drive_min + SLACK
    km_in, km_on = s.km_back[job.site], s.km[job.site]
    units_in, units_on = s.time_units_back[job.site], s.time_units[job.site]
    low_min, high_min, minutes_per_unit = penalty.low_min, penalty.high_min, vehicle_type.minutes_per_unit
    free_until_min, delay_price = penalty.free_until_min, penalty.delay_price
    most_cost = min(budget, worth)
    # The most that `least_cost` may rise. The budget already counts on an edited route's timing cost.
    edited = route.saved_in == s.totals.step
    most_rise = min(budget if edited else budget + timing_cost, worth + timing_cost)
    if not s.totals.timed:
        most_rise = NO_WAY
    last_marks = BREAK if not route.rests and vehicle_type.break_until_min < NO_LIMIT else 0

    before, after, from_site = NONE, route.first, vehicle_type.start
    free_min, busy_min, at_work = set_off_min(s, job, t), 0.0, vehicle_type.paid_from_min < NO_LIMIT
    while free_min <= high_min + SLACK:
        follower = s.visits[after]
        to_site, old_km, old_min, reach_by_min = (
            vehicle_type.depot,
            route.home_km,
            route.home_min,
            vehicle_type.closes_min,
        )
        old_drive_min, rank, marks, push_price = old_min, job.rank, last_marks, 0.0
        if after != NONE:
            to_site, old_km, old_min, reach_by_min = (
                s.jobs[after].site,
                follower.leg_km,
                follower.leg_min,
                follower.latest_min,
            )
            old_drive_min, rank = (follower.leg_drive_min, s.jobs[after].rank) if general else (old_min, rank)
            marks, push_price = follower.marks, follower.delay_price
        # The leg's break may go before or after the job. No side at all rules the place out.
        first_way, last_way, break_sides = NEITHER_LEG, NEITHER_LEG, 1
        if general:
            # Most places fail even with no driving at all, whatever their legs hold.
            soonest_min = max(low_min, free_min)
            rise = base_cost + promise_cost - km_price * old_km
            rise += delay_price * max(0.0, soonest_min - free_until_min)
            rise += push_price * max(0.0, soonest_min + work_min - follower.free_until_min)
            if (soonest_min + work_min > reach_by_min + SLACK) | (rise >= most_rise) | (rank < job.rank):
                break_sides = 0
            elif vehicle_type.marked:
                first_way, last_way = _return_ways(s, route, vehicle_type, job, before, after)
                break_sides = 2 if marks & BREAK else 1
        for turn in range((last_way - first_way + 1) * break_sides):
            marks_in = marks_on = 0
            earliest_min, latest_min = low_min, high_min
            in_km, on_km = km_in[from_site], km_on[to_site]
            in_drive_min = in_min = units_in[from_site] * minutes_per_unit
            on_drive_min = on_min = units_on[to_site] * minutes_per_unit
            if general and (first_way != NEITHER_LEG or break_sides == 2):
                way = first_way + (turn // 2 if break_sides == 2 else turn)
                marks_in, marks_on = RETURN if way & LEG_IN else 0, RETURN if way & LEG_ON else 0
                if break_sides == 2 and turn % 2:
                    marks_in |= BREAK
                    earliest_min = max(low_min, vehicle_type.break_over_min)
                elif break_sides == 2:
                    marks_on |= BREAK
                    latest_min = min(high_min, vehicle_type.break_until_min - work_min)
                in_km, in_drive_min, in_min = leg(s, vehicle_type, from_site, job.site, marks_in, at_work)
                on_km, on_drive_min, on_min = leg(s, vehicle_type, job.site, to_site, marks_on, after != NONE)
            earliest_min, latest_min = (
                max(earliest_min, free_min + in_min),
                min(latest_min, reach_by_min - on_min - work_min),
            )
            next_min, added_min = earliest_min + work_min + on_min, in_min + work_min + on_min - old_min
            cost = base_cost + promise_cost + km_price * (in_km + on_km - old_km)
            fits = (earliest_min <= latest_min + SLACK) & (
                in_drive_min + on_drive_min - old_drive_min <= spare_drive_min
            )
            if needs_shift and fits:
                new_back_min = max(back_min, next_min + all_busy_min - busy_min - old_min)
                new_leave_by_min = min(leave_by_min, latest_min - in_min - busy_min)
                shift_min = least_shift_min(all_busy_min + added_min, new_back_min, new_leave_by_min)
                cost += own_wait_price * (shift_min - all_busy_min - added_min - old_wait_min)
                fits = shift_min <= max_shift_min + SLACK
            least_cost = cost + delay_price * max(0.0, earliest_min - free_until_min)
            if after != NONE:
                push_cost = push_price * max(0.0, next_min - follower.free_until_min)
                fits &= least_cost + push_cost < most_rise
                # A new visit may fill idle time, but saves no more than that.
                least_cost += max(push_cost - timing_cost, -wait_price * max(0.0, added_min) * at_work)
            if fits & (least_cost < most_cost) & (in_km + on_km < NO_WAY):
                place = s.places[listed]
                place.route, place.type, place.before, place.marks_in, place.marks_on = (
                    r,
                    t,
                    before,
                    marks_in,
                    marks_on,
                )
                place.least_cost, place.untimed_cost, place.in_min, place.on_min = (
                    least_cost,
                    cost,
                    in_min,
                    on_min,
                )
                place.earliest_min, place.latest_min = earliest_min, latest_min
                listed += 1
        if after == NONE or rank > job.rank:
            break
        before, after, from_site, at_work = after, follower.next, to_site, True
        free_min, busy_min = follower.earliest_min + follower.work_min, follower.busy_min + follower.work_min
        if general:
            promise_cost = move_cost(job, t, False)
    return listed
