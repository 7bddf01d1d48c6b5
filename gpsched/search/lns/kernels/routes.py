"""Changing routes, in steps that can be undone."""

from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NONE, Record
from gpsched.search.lns.kernels.state import ROUTES, VISITS, State


@inline
def begin(s: State) -> None:
    s.totals.step += 1
    s.totals.saved_visits = s.totals.saved_routes = s.totals.pooled = 0


@inline
def save_visit(s: State, j: int) -> None:
    if s.visits[j].saved_in != s.totals.step:
        s.old_visits[j] = s.visits[j]
        s.visits[j].saved_in = s.totals.step
        s.changed[VISITS, s.totals.saved_visits] = j
        s.totals.saved_visits += 1


@inline
def save_route(s: State, r: int) -> None:
    """Keep the route's own record; `edit_route` keeps its visits too."""
    if s.routes[r].saved_in != s.totals.step:
        s.old_routes[r] = s.routes[r]
        s.routes[r].saved_in = s.totals.step
        s.changed[ROUTES, s.totals.saved_routes] = r
        s.totals.saved_routes += 1


@inline
def edit_route(s: State, r: int) -> None:
    route = s.routes[r]
    if route.edited_in != s.totals.step:
        save_route(s, r)
        route.edited_in = s.totals.step
        j = route.first
        while j != NONE:
            save_visit(s, j)
            j = s.visits[j].next


@inline
def count_truck(s: State, r: int, change: int) -> None:
    """A truck is in use while its route has visits. Call with -1 before a change, and with 1 after it."""
    route = s.routes[r]
    if route.size > 0:
        s.used[route.type] += change
        if change > 0:
            s.route_of_type[route.type] = r


@inner
def undo(s: State) -> None:
    for k in range(s.totals.saved_visits):
        j = s.changed[VISITS, k]
        s.visits[j] = s.old_visits[j]
    for k in range(s.totals.saved_routes):
        r = s.changed[ROUTES, k]
        count_truck(s, r, -1)
        s.routes[r] = s.old_routes[r]
        count_truck(s, r, 1)


@inline
def join(s: State, route: Record, before: int, after: int) -> None:
    if before == NONE:
        route.first = after
    else:
        s.visits[before].next = after
    if after == NONE:
        route.last = before
    else:
        s.visits[after].prev = before


@inner
def take_out(s: State, j: int) -> None:
    """Move a job from its route to the pool. The route must be updated before it is read."""
    visit = s.visits[j]
    r = visit.route
    edit_route(s, r)
    join(s, s.routes[r], visit.prev, visit.next)
    if visit.next != NONE:
        s.visits[visit.next].marks |= visit.marks
    count_truck(s, r, -1)
    s.routes[r].size -= 1
    count_truck(s, r, 1)
    visit.route = NONE
    add_to_pool(s, j)


@inline
def add_to_pool(s: State, j: int) -> None:
    s.pool[s.totals.pooled] = j
    s.totals.pooled += 1


@inner
def put_in(s: State, j: int, r: int, t: int, before: int, marks: int) -> None:
    """Put a job after `before`, or first, on a route of type t, which must then be updated."""
    route = s.routes[r]
    edit_route(s, r)
    save_visit(s, j)
    after = route.first if before == NONE else s.visits[before].next
    join(s, route, before, j)
    join(s, route, j, after)
    count_truck(s, r, -1)
    s.totals.route_end = max(s.totals.route_end, r + 1)
    route.type = t
    route.size += 1
    count_truck(s, r, 1)
    s.visits[j].route, s.visits[j].marks = r, marks


@inline
def set_type(s: State, r: int, t: int) -> None:
    edit_route(s, r)
    count_truck(s, r, -1)
    s.routes[r].type = t
    count_truck(s, r, 1)


@inline
def spare_route(s: State) -> int:
    r = 0
    while s.routes[r].size > 0:
        r += 1
    return r


@inline
def movable(s: State, j: int) -> bool:
    return j != NONE and s.visits[j].route != NONE and not s.routes[s.visits[j].route].frozen


@inline
def placed_partner(s: State, j: int) -> int:
    partner = s.jobs[j].partner
    return partner if partner != NONE and s.visits[partner].route != NONE else NONE
