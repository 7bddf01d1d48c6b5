"""Optimal start times for both fleets at once, repaired only where a step disturbed them.

The times minimise convex costs under bounds on their differences, which is the dual of a minimum-cost flow
problem. Each link between two visits carries a flow, its dual value. The times are optimal when every flow
suits its link's idle time, and no visit has a negative reduced cost for moving later or earlier. A visit
that has one sends flow along an augmenting path; if there is none, all the visits that it reached shift
together to the next kink. docs/kernels.md has the formulation, the signs and an example.
"""

from gpsched.search.kernels.costs import gap_cost, kink_min, running_cost, start_cost
from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NO_LIMIT, NONE, SLACK, Record
from gpsched.search.lns.kernels.routes import placed_partner, save_route, save_visit
from gpsched.search.lns.kernels.rules import live_price
from gpsched.search.lns.kernels.state import ROUTES, VISITS, State

# A visit's links. A route's last visit leads on to its first, by the limit on the shift.
LEG_IN, LEG_OUT, PRECEDENCE = 0, 1, 2
_MOST_ROUNDS = 2000
# Flows below this share of `hard_price` are rounding errors.
ROUNDING = 1e-13


@inline
def link_ends(s: State, j: int, link: int) -> tuple[int, int]:
    """The link's earlier and later visit, which are the same if there is no such link."""
    visit = s.visits[j]
    if link == PRECEDENCE:
        partner = placed_partner(s, j)
        return (j, j) if partner == NONE else (min(j, partner), max(j, partner))
    if link == LEG_IN:
        return (visit.prev if visit.prev != NONE else s.routes[visit.route].last), j
    return j, (visit.next if visit.next != NONE else s.routes[visit.route].first)


@inline
def _idle(s: State, tail: int, head: int, link: int) -> tuple[float, float, float, float]:
    """A link's idle minutes, how many are free, the price of each one more, and how many are allowed."""
    before, after = s.visits[tail], s.visits[head]
    idle_min = after.start_min - before.start_min - before.work_min
    if link == PRECEDENCE:
        job = s.jobs[head]
        return idle_min, job.gap_free_min, job.gap_cost_per_min, job.gap_limit_min
    idle_min -= after.leg_min
    if after.prev == NONE:
        route = s.routes[after.route]
        idle_min += s.vehicle_types[route.type].max_shift_min - route.home_min
    return idle_min, 2 * NO_LIMIT, 0.0, 2 * NO_LIMIT


@inline
def flow_range(s: State, tail: int, head: int, link: int) -> tuple[float, float]:
    """The least and the most flow that suit the link's idle time. A positive flow holds its visits apart."""
    idle_min, free_min, price, limit_min = _idle(s, tail, head, link)
    hard = s.totals.hard_price
    least = -price if idle_min >= free_min - SLACK else (0.0 if idle_min >= -SLACK else hard)
    most = hard if idle_min <= SLACK else (0.0 if idle_min <= free_min + SLACK else -price)
    return -hard if idle_min >= limit_min - SLACK else least, -hard if idle_min > limit_min + SLACK else most


@inline
def flow(visit: Record, link: int) -> float:
    return visit.precedence_flow if link == PRECEDENCE else visit.leg_flow


@inline
def _set_flow(s: State, head: int, link: int, amount: float) -> None:
    save_visit(s, head)
    if link == PRECEDENCE:
        s.visits[head].precedence_flow = amount
    else:
        s.visits[head].leg_flow = amount


@inline
def reduced_cost(s: State, j: int, way: float) -> tuple[float, float]:
    """What a minute's move later (way 1) or earlier (-1) costs, flows included, and how far that holds."""
    job, visit = s.jobs[j], s.visits[j]
    reach_min = visit.latest_min - visit.start_min if way > 0 else visit.start_min - visit.earliest_min
    if reach_min <= SLACK:
        return 1e300, 0.0
    route = s.routes[visit.route]
    vehicle_type = s.vehicle_types[route.type]
    # The cost's slope in the start time, just along the way.
    slope = s.visits[visit.next if visit.next != NONE else route.first].leg_flow - visit.leg_flow
    partner = placed_partner(s, j)
    if partner != NONE:
        slope += -visit.precedence_flow if partner < j else s.visits[partner].precedence_flow
    # A route's waiting is the time from its first start to its last, less a constant.
    shortens_wait = visit.prev == NONE and vehicle_type.paid_from_min >= NO_LIMIT
    slope += vehicle_type.cost_per_wait_min * (int(visit.next == NONE) - int(shortens_wait))
    for k in range(job.first_hinge, job.end_hinge):
        hinge = s.hinges[k]
        price = live_price(hinge, visit.earliest_min, visit.work_min)
        ahead_min = way * (kink_min(hinge, visit.work_min) - visit.start_min)
        if ahead_min > SLACK and price > 0.0:
            reach_min = min(reach_min, ahead_min)
        if (ahead_min > SLACK) != (way * hinge.side > 0):
            slope += hinge.side * price
    return way * slope, reach_min


@inline
def _residual(s: State, j: int, tail: int, head: int, link: int, way: float) -> float:
    """How much more flow the link can take when its end j wants to move this way."""
    least, most = flow_range(s, tail, head, link)
    now = flow(s.visits[head], link)
    return most - now if (j == tail) == (way > 0) else now - least


@inline
def _to_next_kink_min(s: State, j: int, tail: int, head: int, link: int, way: float) -> float:
    """How far the link's end j may move before the link's range of flows changes."""
    idle_min, free_min, _price, limit_min = _idle(s, tail, head, link)
    sign, nearest_min = -1.0 if (j == tail) == (way > 0) else 1.0, NO_LIMIT
    for at_min in (0.0, free_min, limit_min):
        if sign * (at_min - idle_min) > SLACK:
            nearest_min = min(nearest_min, sign * (at_min - idle_min))
    return nearest_min


@inner
def _send_flow(s: State, source: int, sink: int, amount: float, way: float) -> None:
    """Send as much of `amount` as the links allow along the tree's path from the source to the sink."""
    for applying in range(2):
        j = sink
        while j != source:
            parent, link = s.tree[j].parent, s.tree[j].link
            tail, head = link_ends(s, parent, link)
            if applying:
                change = amount if (parent == tail) == (way > 0) else -amount
                _set_flow(s, head, link, flow(s.visits[head], link) + change)
            else:
                amount = min(amount, _residual(s, parent, tail, head, link, way))
            j = parent


@inner
def _augment(s: State, source: int, way: float, surplus: float) -> None:
    """One round for a visit that wants to move: send flow to one that resists, or shift all it reaches."""
    s.totals.mark += 1
    mark, tiny = s.totals.mark, s.totals.hard_price * ROUNDING
    s.queue[0], s.tree[source].seen_in = source, mark
    size, at, shift_min = 1, 0, NO_LIMIT
    while at < size:
        j = s.queue[at]
        at += 1
        rate, reach_min = reduced_cost(s, j, way)
        if rate > tiny:
            _send_flow(s, source, j, min(surplus, rate), way)
            return
        shift_min = min(shift_min, reach_min)
        for link in range(3):
            tail, head = link_ends(s, j, link)
            node = s.tree[tail + head - j]
            if node.seen_in != mark and _residual(s, j, tail, head, link, way) > tiny:
                node.seen_in, node.parent, node.link = mark, j, link
                s.queue[size] = tail + head - j
                size += 1
    for at in range(size):
        j = s.queue[at]
        for link in range(3):
            tail, head = link_ends(s, j, link)
            if s.tree[tail + head - j].seen_in != mark:
                shift_min = min(shift_min, _to_next_kink_min(s, j, tail, head, link, way))
    for at in range(size):
        j = s.queue[at]
        save_visit(s, j)
        save_route(s, s.visits[j].route)
        s.visits[j].start_min += way * shift_min


@inner
def _time_edited_routes(s: State) -> None:
    """Give the edited routes times that suit each route alone. On an untimed day, these are optimal."""
    for k in range(s.totals.saved_routes):
        route = s.routes[s.changed[ROUTES, k]]
        j, free_min, leave_min = (
            route.first,
            -NO_LIMIT,
            min(route.leave_by_min, route.back_min - route.busy_min),
        )
        while j != NONE:
            visit = s.visits[j]
            wished_min = visit.start_min if s.totals.timed else leave_min + visit.busy_min
            visit.start_min = min(
                max(wished_min, visit.earliest_min, free_min + visit.leg_min), visit.latest_min
            )
            free_min, j = visit.start_min + visit.work_min, visit.next


@inner
def optimise_start_times(s: State) -> bool:
    """Make all start times optimal again after this step's edits. False if no times keep the rules."""
    _time_edited_routes(s)
    if not s.totals.timed:
        return True
    for k in range(s.totals.saved_visits):
        j = s.changed[VISITS, k]
        if s.visits[j].route == NONE and placed_partner(s, j) != NONE:
            # A grading that has lost its pre-cooling has lost a flow too.
            save_visit(s, s.jobs[j].partner)
        for link in range(LEG_IN, PRECEDENCE + 1 if s.visits[j].route != NONE else 0, 2):
            tail, head = link_ends(s, j, link)
            if tail != head:
                least, most = flow_range(s, tail, head, link)
                _set_flow(s, head, link, min(most, max(least, flow(s.visits[head], link))))
                save_visit(s, tail)
    for k in range(s.totals.saved_visits):
        j = s.changed[VISITS, k]
        for side in range(2 if s.visits[j].route != NONE else 0):
            way, rounds = 1.0 - 2.0 * side, 0
            while True:
                surplus = -reduced_cost(s, j, way)[0]
                if surplus <= s.totals.hard_price * ROUNDING:
                    break
                _augment(s, j, way, surplus)
                rounds += 1
                if rounds > _MOST_ROUNDS:
                    return False
    for k in range(s.totals.saved_visits):
        j = s.changed[VISITS, k]
        for link in range(3 if s.visits[j].route != NONE else 0):
            tail, head = link_ends(s, j, link)
            idle_min, _free_min, _price, limit_min = _idle(s, tail, head, link)
            if tail != head and not -4 * SLACK <= idle_min <= limit_min + 4 * SLACK:
                return False
    return True


@inline
def _gap_cost(job: Record, grading: Record, precooling: Record) -> float:
    if grading.route == NONE or precooling.route == NONE:
        return 0.0
    return gap_cost(job, precooling.start_min - grading.start_min - grading.work_min)


@inner
def reprice(s: State) -> tuple[float, float]:
    """By how much this step changes the cost, and the farms left out."""
    change = dropped = 0.0
    for k in range(s.totals.saved_routes):
        r = s.changed[ROUTES, k]
        route = s.routes[r]
        vehicle_type, route.cost, j = s.vehicle_types[route.type], route.untimed_cost, route.first
        while j != NONE:
            route.cost += start_cost(s.hinges, s.jobs[j], s.visits[j].start_min, s.visits[j].work_min, 0)
            j = s.visits[j].next
        if route.size:
            first, last = s.visits[route.first], s.visits[route.last]
            left_min = min(first.start_min - first.busy_min, vehicle_type.paid_from_min)
            route.cost += running_cost(vehicle_type, 0.0, 0.0, last.start_min - last.busy_min - left_min)
        route.timing_cost = (route.cost - route.least_cost) * s.totals.timed
        change += route.cost - s.old_routes[r].cost
    for k in range(s.totals.saved_visits):
        j = s.changed[VISITS, k]
        job, now, old = s.jobs[j], s.visits[j], s.old_visits[j]
        left_out = int(now.route == NONE) - int(old.route == NONE)
        change, dropped = change + job.skip_cost * left_out, dropped + job.drop_weight * left_out
        if job.partner == NONE:
            continue
        other = s.visits[job.partner]
        other_saved = other.saved_in == s.totals.step
        old_other = s.old_visits[job.partner] if other_saved else other
        if job.partner < j:
            change += _gap_cost(job, other, now) - _gap_cost(job, old_other, old)
        elif not other_saved:
            change += _gap_cost(job, now, other) - _gap_cost(job, old, other)
    # Weights that cancel must not leave a rounding error to be multiplied by the price of a farm.
    return change, dropped if abs(dropped) > 1e-6 else 0.0
