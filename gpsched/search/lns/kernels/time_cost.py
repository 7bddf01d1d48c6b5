"""A route's least time cost while the other fleet stays about where it is. It guides insertion.

Each visit has a convex piecewise-linear time penalty function, and a route is a chain, so dynamic
programming over the kinks of the cost so far finds the least total in one pass (the slope trick).
docs/kernels.md has the formulation, the invariant and an example.
"""

from gpsched.model import Matrix
from gpsched.search.kernels.costs import kink_min
from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NO_LIMIT, NO_WAY, NONE, SLACK, Record
from gpsched.search.lns.kernels.routes import placed_partner
from gpsched.search.lns.kernels.rules import last_start_min, live_price
from gpsched.search.lns.kernels.state import State

AT, PRICE = 0, 1
# More than all the prices on a route, so that a bound takes every kink beyond it.
_BOUND_PRICE = 1e6


@inline
def _add_hinge(s: State, j: int, at_min: float, price: float) -> None:
    if price > 0.0:
        penalty = s.penalties[j]
        s.penalty_hinges[j, penalty.hinges, AT], s.penalty_hinges[j, penalty.hinges, PRICE] = at_min, price
        penalty.hinges += 1


@inline
def _lateness(s: State, job: Record) -> tuple[float, float]:
    """From when a start costs without a cap, and how much a minute."""
    k = job.first_hinge + job.early_hinges
    if k < job.end_hinge and s.hinges[k].cap > NO_WAY and not s.hinges[k].on_end:
        return s.hinges[k].at_min, s.hinges[k].price
    return NO_LIMIT, 0.0


@inline
def build_penalty(s: State, j: int, work_min: float) -> None:
    """Set a job's time penalty function, for work of this length.

    Moving its partner is priced by this step's guess, as far as the partner's own route lets it move.
    """
    job, penalty = s.jobs[j], s.penalties[j]
    penalty.low_min, penalty.high_min, penalty.hinges = job.ready_min, last_start_min(job, work_min), 0
    partner, prices = placed_partner(s, j), s.prices[1 - job.service]
    other, grades = s.visits[partner], job.service == 0
    most_price = NO_LIMIT if job.gap_limit_min <= job.gap_free_min else job.gap_cost_per_min
    first_late = job.first_hinge + job.early_hinges
    for k in range(job.first_hinge, first_late):
        _add_hinge(s, j, kink_min(s.hinges[k], work_min), s.hinges[k].price)
    if partner != NONE and grades:
        penalty.low_min = max(penalty.low_min, other.earliest_min - work_min - job.gap_limit_min)
        penalty.high_min = min(penalty.high_min, other.latest_min - work_min)
        _add_hinge(s, j, other.start_min - work_min - job.gap_free_min, min(prices.hurry, most_price))
        _add_hinge(s, j, other.earliest_min - work_min - job.gap_free_min, job.gap_cost_per_min)
    elif partner != NONE:
        penalty.low_min = max(penalty.low_min, other.earliest_min + other.work_min)
        penalty.high_min = min(penalty.high_min, other.latest_min + other.work_min + job.gap_limit_min)
        _add_hinge(s, j, other.start_min + other.work_min, prices.hurry)
    penalty.early_hinges = penalty.hinges

    for k in range(first_late, job.end_hinge):
        _add_hinge(s, j, kink_min(s.hinges[k], work_min), live_price(s.hinges[k], penalty.low_min, work_min))
    # One hinge also serves as a quick bound on what a late start costs.
    penalty.free_until_min, penalty.delay_price = _lateness(s, job)
    if job.partner == NONE:
        return
    mate = s.jobs[job.partner]
    if grades:
        for k in range(mate.first_hinge + mate.early_hinges, mate.end_hinge):
            _add_hinge(s, j, kink_min(s.hinges[k], mate.least_work_min) - work_min, s.hinges[k].price)
        if partner != NONE:
            _add_hinge(s, j, other.start_min - work_min, prices.delay)
        return
    if partner != NONE:
        penalty.free_until_min = max(other.start_min, mate.due_min) + other.work_min + job.gap_free_min
        penalty.delay_price = min(prices.delay, most_price)
        _add_hinge(s, j, other.latest_min + other.work_min + job.gap_free_min, job.gap_cost_per_min)
    else:
        penalty.free_until_min = mate.due_min + mate.least_work_min + job.gap_free_min
        penalty.delay_price = min(_lateness(s, mate)[1], most_price)
    _add_hinge(s, j, penalty.free_until_min, penalty.delay_price)


@inline
def _add_kink(kinks: Matrix, size: int, at_min: float, price: float) -> int:
    k = size
    while k > 0 and kinks[k - 1, AT] > at_min:
        kinks[k, AT], kinks[k, PRICE] = kinks[k - 1, AT], kinks[k - 1, PRICE]
        k -= 1
    kinks[k, AT], kinks[k, PRICE] = at_min, price
    return size + 1


@inline
def _add_late_hinge(
    kinks: Matrix, size: int, floor_min: float, at_min: float, price: float
) -> tuple[int, float]:
    """Add a cost that grows after `at_min`. Returns the list's size, and the rise in the least cost."""
    rise = price * max(0.0, floor_min - at_min)
    at_min, left = max(at_min, floor_min), price
    while size > 0 and left > 0.0 and kinks[size - 1, AT] > at_min:
        taken = min(left, kinks[size - 1, PRICE])
        rise += taken * (kinks[size - 1, AT] - at_min)
        left -= taken
        kinks[size - 1, PRICE] -= taken
        if kinks[size - 1, PRICE] <= 0.0:
            size -= 1
    if left < price and at_min > floor_min:
        size = _add_kink(kinks, size, at_min, price - left)
    return size, rise


@inline
def route_time_cost(
    s: State, route: Record, vehicle_type: Record, new: int, place: Record, new_work_min: float
) -> float:
    """The least cost of waiting and time penalties, or NO_WAY. A job `new` is tried at `place`.

    Times here are less the driving and work that come before them, so that they need only rise.
    """
    kinks, wait_price = s.kinks, vehicle_type.cost_per_wait_min
    size, cost = 0, -wait_price * min(vehicle_type.closes_min, vehicle_type.paid_from_min)
    if vehicle_type.paid_from_min >= NO_LIMIT:
        size = _add_kink(kinks, 0, vehicle_type.closes_min, wait_price)
    floor_min, busy_min, after_new = -NO_LIMIT, 0.0, False
    before = place.before if new != NONE else NONE
    j = new if new != NONE and before == NONE else route.first
    while j != NONE:
        penalty, visit = s.penalties[j], s.visits[j]
        if j == new:
            leg_min, work_min, low_min, high_min = (
                place.in_min,
                new_work_min,
                place.earliest_min,
                place.latest_min,
            )
            following = route.first if before == NONE else s.visits[before].next
        else:
            leg_min, work_min = place.on_min if after_new else visit.leg_min, visit.work_min
            low_min, high_min, following = (
                visit.earliest_min,
                visit.latest_min,
                new if j == before else visit.next,
            )
        after_new = j == new
        busy_min += leg_min
        floor_min = max(floor_min, max(low_min, penalty.low_min) - busy_min)
        high_min = min(high_min, penalty.high_min) - busy_min
        if floor_min > high_min + SLACK:
            return NO_WAY
        for k in range(penalty.hinges):
            at_min, price = s.penalty_hinges[j, k, AT] - busy_min, s.penalty_hinges[j, k, PRICE]
            if k >= penalty.early_hinges:
                size, rise = _add_late_hinge(kinks, size, floor_min, at_min, price)
                cost += rise
            elif at_min > floor_min:
                size = _add_kink(kinks, size, at_min, price)
        size, rise = _add_late_hinge(kinks, size, floor_min, max(high_min, floor_min), _BOUND_PRICE)
        cost += rise
        if following == NONE:
            size, rise = _add_late_hinge(kinks, size, floor_min, floor_min, wait_price)
            cost += rise + wait_price * floor_min
        penalty.best_start_min = max(floor_min, kinks[size - 1, AT]) if size else floor_min
        busy_min += work_min
        j = following
    return cost


@inner
def cache_time_cost(s: State, r: int) -> None:
    """Get a route ready for trying insertions. An edited route takes the start times that this finds."""
    route, cached = s.routes[r], s.cached[r]
    cached.made_in, cached.time_cost = s.totals.step, 0.0
    if route.size == 0:
        return
    j = route.first
    while j != NONE:
        build_penalty(s, j, s.visits[j].work_min)
        j = s.visits[j].next
    cached.time_cost = route_time_cost(s, route, s.vehicle_types[route.type], NONE, s.places[0], 0.0)
    if route.edited_in == s.totals.step and cached.time_cost < NO_WAY:
        route.timing_cost = max(0.0, cached.time_cost + route.untimed_cost - route.least_cost)
        j, start_min = route.last, NO_LIMIT
        while j != NONE:
            start_min = min(start_min, s.penalties[j].best_start_min)
            s.visits[j].start_min = start_min + s.visits[j].busy_min
            j = s.visits[j].prev
