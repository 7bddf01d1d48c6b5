"""The ruin half of the large neighbourhood search: string removal near one job, after a perturbation."""

from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NO_LIMIT, NONE, SLACK, Indices
from gpsched.search.kernels.rng import below, uniform
from gpsched.search.lns.kernels.routes import (
    add_to_pool,
    count_truck,
    edit_route,
    join,
    movable,
    save_visit,
    set_type,
    take_out,
)
from gpsched.search.lns.kernels.rules import repair_route
from gpsched.search.lns.kernels.sizing import downsize
from gpsched.search.lns.kernels.state import BREAK, RETURN, ROUTES, State

MOST_UNSERVED_TRIED = 3
# What a step starts with, and what it takes from the other fleet, by chance.
TWO_OPT_STAR_CHANCE = 0.2
WHOLE_ROUTE_CHANCE = 0.02
TYPE_CHANGE_CHANCE = 0.08
MARK_CHANCE = 0.15
OTHER_FLEET_CHANCE = 0.05
# A step for an unserved farm ejects visits from a random place, since room for it may be anywhere.
EJECTION_CHANCE = 0.6
MARK_MOVED, TYPE_CHANGED = 0, 1


@inner
def _remove_string(s: State, j: int, longest: float) -> None:
    """Take out a run of visits round a job, at times sparing a run inside it."""
    size = s.routes[s.visits[j].route].size
    length = min(size, int(1 + uniform(s.rng) * min(size, longest)))
    spared = 0
    if 1 < length < size and uniform(s.rng) < 0.5:
        spared = 1
        while length + spared < size and uniform(s.rng) > 0.3:
            spared += 1
    first = last = j
    behind = below(s.rng, length + spared)
    for grown in range(length + spared - 1):
        if s.visits[last].next == NONE or (grown < behind and s.visits[first].prev != NONE):
            first = s.visits[first].prev
        else:
            last = s.visits[last].next
    spare_from = 1 + below(s.rng, length - 1)
    for at in range(length + spared):
        following = s.visits[first].next
        if not spare_from <= at < spare_from + spared and movable(s, first):
            take_out(s, first)
        first = following


@inline
def _remove_route(s: State, r: int) -> None:
    while s.routes[r].size:
        take_out(s, s.routes[r].last)


@inline
def _adopt(s: State, r: int, end: int, tail: int) -> None:
    """Make `tail` and all after it follow `end` on route r."""
    route = s.routes[r]
    count_truck(s, r, -1)
    join(s, route, end, tail)
    route.size, j = 0, route.first
    while j != NONE:
        s.visits[j].route, route.last = r, j
        route.size += 1
        j = s.visits[j].next
    count_truck(s, r, 1)


@inner
def _two_opt_star(s: State, end: int, tail: int) -> None:
    """Let `tail` follow `end`, and the rest of end's route follow what came before `tail`."""
    ours, theirs = s.visits[end].route, s.visits[tail].route
    our_tail, their_end = s.visits[end].next, s.visits[tail].prev
    if ours != theirs:
        edit_route(s, ours)
        edit_route(s, theirs)
        _adopt(s, ours, end, tail)
        _adopt(s, theirs, their_end, our_tail)


@inline
def random_type(s: State, service: int) -> int:
    """A vehicle type for the service with one to spare, or NONE."""
    offset = below(s.rng, len(s.vehicle_types))
    for turn in range(len(s.vehicle_types)):
        k = (offset + turn) % len(s.vehicle_types)
        if s.vehicle_types[k].service == service and s.used[k] < s.vehicle_types[k].count:
            return k
    return NONE


@inline
def _move_mark(s: State, seed: int) -> None:
    """Put the break before the seed, or add, drop or move a return there."""
    r = s.visits[seed].route
    vehicle_type = s.vehicle_types[s.routes[r].type]
    edit_route(s, r)
    rests = vehicle_type.break_until_min < NO_LIMIT and (vehicle_type.returns == 0 or uniform(s.rng) < 0.5)
    mark = BREAK if rests else RETURN
    had = s.visits[seed].marks & mark
    if not had and (rests or uniform(s.rng) < 0.8):
        # The nearest such mark on one side gives way. An earlier break always must, or it would be the one
        # kept.
        j, backward = seed, rests or uniform(s.rng) < 0.5
        while j != NONE and not s.visits[j].marks & mark:
            j = s.visits[j].prev if backward else s.visits[j].next
        if j != NONE:
            s.visits[j].marks &= ~mark
    s.visits[seed].marks ^= mark


@inline
def _drop_needless_returns(s: State, r: int) -> None:
    """Join trips whose loads fit one truck together."""
    vehicle_type, j = s.vehicle_types[s.routes[r].type], s.routes[r].first
    trip_kg, dropped = vehicle_type.start_kg, False
    while j != NONE:
        visit = s.visits[j]
        if visit.marks & RETURN and trip_kg + visit.trip_rest_kg <= vehicle_type.capacity_kg + SLACK:
            visit.marks, dropped = visit.marks & ~RETURN, True
        trip_kg, j = s.jobs[j].kg + (0.0 if visit.marks & RETURN else trip_kg), visit.next
    if dropped:
        repair_route(s, r)


@inner
def _perturb(s: State, seed: int, near: Indices) -> int:
    """Now and then, a change that removal and insertion alone would seldom make. Returns which it was."""
    r, luck = s.visits[seed].route, uniform(s.rng)
    route = s.routes[r]
    other = near[seed, below(s.rng, 12)]
    paired = movable(s, other)
    if luck < TWO_OPT_STAR_CHANCE:
        if paired:
            _two_opt_star(s, seed, other)
    elif luck < TWO_OPT_STAR_CHANCE + WHOLE_ROUTE_CHANCE:
        _remove_route(s, r)
    elif luck < TWO_OPT_STAR_CHANCE + WHOLE_ROUTE_CHANCE + MARK_CHANCE:
        if s.vehicle_types[route.type].marked:
            _move_mark(s, seed)
            return MARK_MOVED
    elif luck > 1 - TYPE_CHANGE_CHANCE:
        ours, t = route.type, random_type(s, s.jobs[seed].service)
        theirs = s.visits[other].route
        if paired and s.routes[theirs].type != ours and uniform(s.rng) < 0.5:
            set_type(s, r, s.routes[theirs].type)
            set_type(s, theirs, ours)
        elif t != NONE and t != ours:
            set_type(s, r, t)
        return TYPE_CHANGED
    return NONE


@inline
def pool_unserved(s: State, j: int) -> None:
    if j != NONE and s.visits[j].route == NONE and s.visits[j].saved_in != s.totals.step:
        save_visit(s, j)
        add_to_pool(s, j)


@inner
def _remove_strings(s: State, seed: int, near: Indices) -> None:
    """Take one string from each of the few routes nearest the seed."""
    r = s.visits[seed].route
    size = s.routes[r].size if r != NONE else 5
    longest = min(s.totals.longest_string, max(3, size) * 0.8)
    removals = s.totals.removal_share * min(size + 4, 16)
    strings = int(1 + uniform(s.rng) * (4 * removals / (1 + longest) - 1))
    s.totals.mark += 1
    unserved = 0
    for turn in range(near.shape[1] + 1):
        j = seed if turn == 0 else near[seed, turn - 1]
        if j == NONE or strings == 0:
            break
        r = s.visits[j].route
        if r == NONE:
            most = MOST_UNSERVED_TRIED if s.jobs[j].drop_weight else s.totals.most_fallbacks_tried
            if unserved < most and s.visits[j].saved_in != s.totals.step:
                unserved += 1
                pool_unserved(s, j)
                pool_unserved(s, s.jobs[j].partner)
        elif movable(s, j) and s.cached[r].tried_in != s.totals.mark:
            s.cached[r].tried_in = s.totals.mark
            _remove_string(s, j, longest)
            strings -= 1


@inner
def ruin(s: State, seed: int, near: Indices) -> None:
    """Fill the pool with jobs round the seed, and with any that the routes can then no longer keep."""
    if s.visits[seed].route == NONE and s.jobs[seed].drop_weight > 0 and uniform(s.rng) < EJECTION_CHANCE:
        pool_unserved(s, seed)
        pool_unserved(s, s.jobs[seed].partner)
        seed = below(s.rng, len(s.jobs))
        if movable(s, seed) and uniform(s.rng) < 0.3:
            _remove_route(s, s.visits[seed].route)
    change = _perturb(s, seed, near) if movable(s, seed) else NONE
    if change != MARK_MOVED or uniform(s.rng) < 0.5:
        _remove_strings(s, seed, near)
    luck, partner = uniform(s.rng), s.jobs[seed].partner
    if luck < s.totals.partners_chance:
        for at in range(s.totals.pooled):
            partner = s.jobs[s.pool[at]].partner
            if movable(s, partner):
                take_out(s, partner)
    elif luck < s.totals.partners_chance + OTHER_FLEET_CHANCE and partner != NONE:
        _remove_strings(s, partner, near)
    for k in range(s.totals.saved_routes):
        r = s.changed[ROUTES, k]
        repair_route(s, r)
        if s.routes[r].returns and change != MARK_MOVED and uniform(s.rng) < 0.7:
            _drop_needless_returns(s, r)
        if s.totals.mixed and change != TYPE_CHANGED:
            downsize(s, r)
