"""A route's rules and costs in the kernels. `gpsched.model.rules` is the truth.

`update_route` is the one judge of a route. Insertion only screens places with the figures that it leaves.
"""

from gpsched.search.kernels.costs import kink_min, running_cost, start_cost, work_minutes
from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NO_LIMIT, NO_WAY, NONE, SLACK, Record
from gpsched.search.memetic.kernels.routes import placed_partner, take_out
from gpsched.search.memetic.kernels.state import State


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
def _forward_pass(s: State, route: Record) -> int:
    """Add up a route from its start on. Returns the first job that cannot be done, or NONE."""
    t = route.type
    vehicle_type = s.vehicle_types[t]
    culprit, site, rank, j = NONE, vehicle_type.start, NONE, route.first
    free_min = set_off_min(s, s.jobs[j], t)
    km = work_min = busy_min = time_cost = promise_cost = 0.0
    while j != NONE:
        job, visit = s.jobs[j], s.visits[j]
        visit.leg_km = s.km[site, job.site]
        visit.leg_min = s.time_units[site, job.site] * vehicle_type.minutes_per_unit
        route.drive_min += visit.leg_min
        visit.work_min = work_minutes(vehicle_type, job)
        visit.busy_min = busy_min + visit.leg_min
        visit.earliest_min = max(job.ready_min, free_min + visit.leg_min)
        visit.latest_min = last_start_min(job, visit.work_min)
        too_late = visit.earliest_min > visit.latest_min + SLACK
        if culprit == NONE and (too_late or visit.leg_km >= NO_WAY or not s.allowed[j, t] or job.rank < rank):
            culprit = j
        time_cost += start_cost(s.hinges, job, visit.earliest_min, visit.work_min, job.early_hinges)
        promise_cost += move_cost(job, t, j == route.first)
        partner = placed_partner(s, j)
        if partner != NONE:
            s.cached[s.visits[partner].route].made_in = 0
        km += visit.leg_km
        work_min += visit.work_min
        route.load_kg += job.kg
        free_min, busy_min = visit.earliest_min + visit.work_min, visit.busy_min + visit.work_min
        site, rank, j = job.site, job.rank, visit.next
    route.home_km = s.km[site, vehicle_type.depot]
    route.home_min = s.time_units[site, vehicle_type.depot] * vehicle_type.minutes_per_unit
    route.drive_min += route.home_min
    route.busy_min, route.back_min = busy_min + route.home_min, free_min + route.home_min
    route.untimed_cost = vehicle_type.fixed_cost + promise_cost
    route.untimed_cost += running_cost(vehicle_type, km + route.home_km, work_min, 0.0)
    route.least_cost = route.untimed_cost + time_cost
    return culprit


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
    if route.size == 0:
        route.room_kg = route.home_km = route.home_min = route.busy_min = 0.0
        return NONE
    culprit = _forward_pass(s, route)
    _backward_pass(s, route)
    route.room_kg = vehicle_type.capacity_kg + SLACK - route.load_kg
    shift_min = least_shift_min(route.busy_min, route.back_min, route.leave_by_min)
    if s.totals.timed:
        route.timing_cost = NO_LIMIT
    else:
        route.least_cost += running_cost(vehicle_type, 0.0, 0.0, shift_min - route.busy_min)
    if culprit == NONE and (
        route.room_kg < 0.0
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
    full, prices = (
        min(1.0, route.load_kg / max(vehicle_type.capacity_kg, SLACK)),
        s.prices[vehicle_type.service],
    )
    return prices.packing * full * (1.0 - full) + prices.per_kg * route.load_kg
