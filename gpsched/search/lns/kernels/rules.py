"""A route's rules and costs in the kernels. `gpsched.model.rules` is the truth.

`update_route` is the one judge of a route. Insertion only screens places with the figures that it leaves.
"""

from gpsched.search.kernels.costs import kink_min, running_cost, start_cost, work_minutes
from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NO_LIMIT, NO_WAY, NONE, SLACK, Record
from gpsched.search.lns.kernels.routes import placed_partner, take_out
from gpsched.search.lns.kernels.state import BREAK, RETURN, State


@inline
def set_off_min(s: State, job: Record, t: int) -> float:
    """The earliest time at which a truck of type t may start driving to the job as its first."""
    return job.set_off_min if job.heading and job.promised_type == t else s.vehicle_types[t].set_off_min


@inline
def move_cost(job: Record, t: int, first: bool) -> float:
    """The price of a promise that is broken if a truck of type t does the job."""
    return 0.0 if job.promised_type == t and (first or not job.heading) else job.move_cost


@inline
def last_start_min(job: Record, work_min: float) -> float:
    return min(job.last_start_min, job.last_end_min - work_min)


@inline
def live_price(hinge: Record, earliest_min: float, work_min: float) -> float:
    """The hinge's slope, which is 0 where it has reached its cap even at the earliest start."""
    return hinge.price if hinge.price * (earliest_min - kink_min(hinge, work_min)) < hinge.cap else 0.0


@inline
def least_shift_min(busy_min: float, back_min: float, leave_by_min: float) -> float:
    """The shortest time from leaving to returning. What it has beyond `busy_min` is waiting."""
    return max(busy_min, back_min - leave_by_min)


@inline
def leg(
    s: State, vehicle_type: Record, origin: int, target: int, marks: int, at_work: bool
) -> tuple[float, float, float]:
    """A leg's km, its minutes of driving, and its least minutes.

    A break lengthens it only between two visits.
    """
    km, units, stand_min = s.km[origin, target], s.time_units[origin, target], 0.0
    if marks & RETURN:
        depot, stand_min = vehicle_type.depot, vehicle_type.turnaround_min
        km, units = (
            s.km[origin, depot] + s.km[depot, target],
            s.time_units[origin, depot] + s.time_units[depot, target],
        )
    if marks & BREAK and at_work:
        stand_min += vehicle_type.break_min
    return km, units * vehicle_type.minutes_per_unit, units * vehicle_type.minutes_per_unit + stand_min


@inline
def _mark_leg(s: State, route: Record, j: int, site: int, free_min: float, trip_kg: float) -> None:
    """Keep the visit's marks if the route may have them, and add those that it cannot do without."""
    vehicle_type, job, visit = s.vehicle_types[route.type], s.jobs[j], s.visits[j]
    may_return = route.returns < vehicle_type.returns and site != vehicle_type.depot
    returns = may_return and (
        visit.marks & RETURN != 0 or trip_kg + job.kg > vehicle_type.capacity_kg + SLACK
    )
    marks = RETURN * returns
    if not route.rests and vehicle_type.break_until_min < NO_LIMIT:
        start_min = max(job.ready_min, free_min + leg(s, vehicle_type, site, job.site, marks, False)[2])
        if visit.marks & BREAK or start_min + visit.work_min > vehicle_type.break_until_min + SLACK:
            marks, route.rests = marks | BREAK, 1
    visit.marks = marks
    route.returns += returns


@inline
def _forward_pass(s: State, route: Record, general: bool) -> int:
    """Add up a route from its start on. Returns the first job that cannot be done, or NONE.

    `general` is a constant at each call, so that a plain route is compiled without marks and commitments.
    """
    t = route.type
    vehicle_type = s.vehicle_types[t]
    culprit, site, rank, j = NONE, vehicle_type.start, NONE, route.first
    free_min, trip_kg = set_off_min(s, s.jobs[j], t), vehicle_type.start_kg
    at_work = vehicle_type.paid_from_min < NO_LIMIT
    km = drive_min = work_min = load_kg = busy_min = time_cost = promise_cost = 0.0
    while j != NONE:
        job, visit = s.jobs[j], s.visits[j]
        visit.work_min = work_minutes(vehicle_type, job)
        low_min, high_min, barred, marks = job.ready_min, last_start_min(job, visit.work_min), False, 0
        if general:
            _mark_leg(s, route, j, site, free_min, trip_kg)
            marks = visit.marks
            trip_kg = job.kg + (0.0 if marks & RETURN else trip_kg)
            if marks & BREAK:
                low_min = max(low_min, vehicle_type.break_over_min)
            elif not route.rests:
                high_min = min(high_min, vehicle_type.break_until_min - visit.work_min)
            barred = job.rank < rank or trip_kg > vehicle_type.capacity_kg + SLACK
            promise_cost += move_cost(job, t, j == route.first)
            visit.trip_kg, rank = trip_kg, job.rank
        visit.leg_km, leg_drive_min, visit.leg_min = leg(s, vehicle_type, site, job.site, marks, at_work)
        visit.marks, visit.leg_drive_min, visit.busy_min = marks, leg_drive_min, busy_min + visit.leg_min
        visit.earliest_min, visit.latest_min = max(low_min, free_min + visit.leg_min), high_min
        if (
            barred or visit.earliest_min > high_min + SLACK or visit.leg_km >= NO_WAY or not s.allowed[j, t]
        ) and culprit == NONE:
            culprit = j
        time_cost += start_cost(s.hinges, job, visit.earliest_min, visit.work_min, job.early_hinges)
        partner = placed_partner(s, j)
        if partner != NONE:
            s.cached[s.visits[partner].route].made_in = 0
        km, drive_min, work_min, load_kg = (
            km + visit.leg_km,
            drive_min + leg_drive_min,
            work_min + visit.work_min,
            load_kg + job.kg,
        )
        free_min, busy_min = visit.earliest_min + visit.work_min, visit.busy_min + visit.work_min
        site, at_work, j = job.site, True, visit.next
    route.home_km, route.home_min, _least_min = leg(s, vehicle_type, site, vehicle_type.depot, 0, False)
    route.km, route.drive_min, route.work_min, route.load_kg = (
        km + route.home_km,
        drive_min + route.home_min,
        work_min,
        load_kg,
    )
    route.busy_min, route.back_min = busy_min + route.home_min, free_min + route.home_min
    route.untimed_cost = (
        vehicle_type.fixed_cost + promise_cost + running_cost(vehicle_type, route.km, work_min, 0.0)
    )
    route.least_cost = route.untimed_cost + time_cost
    return culprit


@inline
def _room_kg(s: State, route: Record) -> float:
    """The heaviest job that a route with marks could take. It also sums each trip's kg from each visit on."""
    vehicle_type, j = s.vehicle_types[route.type], route.last
    rest_kg, least_kg = 0.0, s.visits[j].trip_kg
    while j != NONE:
        visit = s.visits[j]
        visit.trip_rest_kg = rest_kg = rest_kg + s.jobs[j].kg
        if visit.marks & RETURN:
            rest_kg, least_kg = (
                0.0,
                min(least_kg, s.visits[visit.prev].trip_kg if visit.prev != NONE else vehicle_type.start_kg),
            )
        j = visit.prev
    return vehicle_type.capacity_kg + SLACK - (0.0 if route.returns < vehicle_type.returns else least_kg)


@inline
def _backward_pass(s: State, route: Record) -> None:
    """Find how late each visit may start, and how late at no extra cost."""
    vehicle_type = s.vehicle_types[route.type]
    leave_by_min, free_until_min, price = vehicle_type.closes_min - route.home_min, NO_LIMIT, 0.0
    j = route.last
    while j != NONE:
        job, visit = s.jobs[j], s.visits[j]
        visit.latest_min = min(visit.latest_min, leave_by_min - visit.work_min)
        free_until_min -= visit.work_min
        if job.first_hinge + job.early_hinges < job.end_hinge:
            hinge = s.hinges[job.first_hinge + job.early_hinges]
            own_min = max(kink_min(hinge, visit.work_min), visit.earliest_min)
            own_price = live_price(hinge, visit.earliest_min, visit.work_min)
            if own_price > 0.0 and own_min < free_until_min + SLACK:
                price = own_price + (price if own_min > free_until_min - SLACK else 0.0)
                free_until_min = own_min
        visit.free_until_min, visit.delay_price = free_until_min, price
        leave_by_min, free_until_min = visit.latest_min - visit.leg_min, free_until_min - visit.leg_min
        j = visit.prev
    route.leave_by_min = min(leave_by_min, vehicle_type.paid_from_min)


@inner
def update_route(s: State, r: int) -> int:
    """Work out all that follows from a route's order. Returns a job that makes it break a rule, or NONE."""
    route = s.routes[r]
    vehicle_type = s.vehicle_types[route.type]
    s.cached[r].made_in = 0
    route.load_kg = route.drive_min = route.untimed_cost = route.least_cost = route.timing_cost = 0.0
    route.returns = route.rests = 0
    if route.size == 0:
        route.room_kg = route.home_km = route.home_min = route.busy_min = 0.0
        return NONE
    general = vehicle_type.marked or s.totals.committed
    culprit = _forward_pass(s, route, True) if general else _forward_pass(s, route, False)
    _backward_pass(s, route)
    route.room_kg = vehicle_type.family_kg + SLACK - vehicle_type.start_kg - route.load_kg
    if vehicle_type.marked:
        route.room_kg = _room_kg(s, route)
    shift_min = least_shift_min(route.busy_min, route.back_min, route.leave_by_min)
    route.timing_cost = NO_LIMIT * s.totals.timed
    if culprit == NONE and (
        route.load_kg > vehicle_type.day_kg + SLACK
        or route.home_km >= NO_WAY
        or route.drive_min > vehicle_type.max_drive_min + SLACK
        or route.back_min > vehicle_type.closes_min + SLACK
        or shift_min > vehicle_type.max_shift_min + SLACK
    ):
        return route.last
    return culprit


@inner
def repair_route(s: State, r: int) -> None:
    """Update a route, moving jobs to the pool until it keeps its own rules."""
    while True:
        culprit = update_route(s, r)
        if culprit == NONE:
            return
        take_out(s, culprit)


@inline
def guiding_cost(s: State, route: Record) -> float:
    """A penalty on half-full trucks, so that spare room gathers in one, and at times on every kg."""
    vehicle_type = s.vehicle_types[route.type]
    full = min(1.0, route.load_kg / max(vehicle_type.day_kg, SLACK))
    prices = s.prices[vehicle_type.service]
    return prices.packing * full * (1.0 - full) + prices.per_kg * route.load_kg
