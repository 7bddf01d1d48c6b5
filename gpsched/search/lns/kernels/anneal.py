"""The kernels that Python calls: load a plan, fill it, and anneal it."""

import math

from gpsched.search.kernels.jit import DEBUG, entry, inline, inner
from gpsched.search.kernels.problem_data import NO_WAY, NONE, Indices, Records
from gpsched.search.kernels.reference import by_reference
from gpsched.search.kernels.rng import below, uniform
from gpsched.search.lns.kernels.checks import check_step
from gpsched.search.lns.kernels.recreate import recreate
from gpsched.search.lns.kernels.routes import begin, put_in, undo
from gpsched.search.lns.kernels.ruin import pool_unserved, random_type, ruin
from gpsched.search.lns.kernels.rules import guiding_cost, repair_route
from gpsched.search.lns.kernels.state import ROUTES, UNKEPT, VISITS, State
from gpsched.search.lns.kernels.timing import optimise_start_times, reprice

# Greedy insertion would never send out another truck that pays only once it has several farms.
NEW_ROUTE_CHANCE = 0.01


@inline
def _note_best(s: State, best: Records) -> None:
    """Keep the best plan, copying only the visits that changed since the last one."""
    totals = s.totals
    for k in range(totals.saved_visits):
        j = s.changed[VISITS, k]
        if not best[j].unkept:
            best[j].unkept, s.changed[UNKEPT, totals.unkept] = 1, j
            totals.unkept += 1
    fewer = totals.best_dropped - totals.dropped
    if fewer > 1e-4 or (fewer > -1e-4 and totals.cost < totals.best_cost - 1e-6):
        totals.best_cost, totals.best_dropped = totals.cost, totals.dropped
        for k in range(totals.unkept):
            kept, visit = best[s.changed[UNKEPT, k]], s.visits[s.changed[UNKEPT, k]]
            kept.route, kept.next, kept.marks, kept.start_min = (
                visit.route,
                visit.next,
                visit.marks,
                visit.start_min,
            )
            kept.type, kept.unkept = s.routes[visit.route].type, 0
        totals.unkept = 0


@inner
def _conclude(s: State, best: Records, most_change: float) -> bool:
    """Time and price the step, and keep it if it costs no more than `most_change`."""
    if not optimise_start_times(s):
        return False
    change, dropped = reprice(s)
    judged = change + s.totals.drop_cost * dropped
    for k in range(s.totals.saved_routes):
        r = s.changed[ROUTES, k]
        judged += guiding_cost(s, s.routes[r]) - guiding_cost(s, s.old_routes[r])
    for k in range(s.totals.saved_visits):
        j = s.changed[VISITS, k]
        judged += s.absence_cost[j] * (int(s.visits[j].route == NONE) - int(s.old_visits[j].route == NONE))
    if judged > most_change:
        return False
    s.totals.cost += change
    s.totals.dropped += dropped
    if DEBUG:
        check_step(s)
    _note_best(s, best)
    return True


@inline
def _guess_prices(s: State) -> None:
    for service in range(2):
        prices = s.prices[service]
        prices.delay = prices.usual_delay * (0.2 + 2.0 * uniform(s.rng))
        prices.hurry = prices.usual_hurry * 2.0 * uniform(s.rng)


@inline
def _tries_unserved(s: State) -> bool:
    found = False
    for at in range(s.totals.pooled):
        found |= s.old_visits[s.pool[at]].route == NONE and s.jobs[s.pool[at]].drop_weight > 0
    return found


@inline
def _changes_routes(s: State) -> bool:
    """Many steps put all back as it was, and need no timing."""
    for k in range(s.totals.saved_visits):
        now, old = s.visits[s.changed[VISITS, k]], s.old_visits[s.changed[VISITS, k]]
        if now.route != old.route:
            return True
        if now.route != NONE and (now.next != old.next or now.marks != old.marks):
            return True
    for k in range(s.totals.saved_routes):
        if s.routes[s.changed[ROUTES, k]].type != s.old_routes[s.changed[ROUTES, k]].type:
            return True
    return False


@entry
def load_routes(state: State, best: Records, rows: Indices) -> None:
    """Append jobs to routes.

    Rows are (job, route, type, marks) in route order; what breaks a rule stays out.
    """
    s, at = by_reference(state), 0
    while at < len(rows):
        r, t = rows[at, 1], rows[at, 2]
        begin(s)
        available = s.used[t] < s.vehicle_types[t].count
        while at < len(rows) and rows[at, 1] == r:
            if available:
                put_in(s, rows[at, 0], r, t, s.routes[r].last, rows[at, 3])
            at += 1
        repair_route(s, r)
        if not _conclude(s, best, math.inf):
            undo(s)


@entry
def anneal(
    state: State, best: Records, near: Indices, seeds: Indices, steps: int, temperature: float
) -> None:
    """Ruin and recreate round random seeds. With no `steps`, only put each seed's farm into the plan.

    The two share one kernel because each kernel that Python calls is compiled whole.
    """
    s = by_reference(state)
    for turn in range(steps if steps else len(seeds)):
        begin(s)
        _guess_prices(s)
        most_change, opening_type, s.totals.upgrade_share = math.inf, NONE, 1.0
        if steps:
            seed = seeds[below(s.rng, len(seeds))]
            most_change = -temperature * math.log(1.0 - uniform(s.rng))
            if uniform(s.rng) < NEW_ROUTE_CHANCE:
                opening_type = random_type(s, s.jobs[seed].service)
            s.totals.optimism = 1.0 if uniform(s.rng) < 0.4 else 0.5 + 2.0 * uniform(s.rng)
            s.totals.upgrade_share = min(1.0, 2.0 * uniform(s.rng))
            ruin(s, seed, near[below(s.rng, 2)])
        else:
            pool_unserved(s, seeds[turn])
            pool_unserved(s, s.jobs[seeds[turn]].partner)
        # Serving one more farm is worth any cost.
        cutoff = NO_WAY if _tries_unserved(s) else min(most_change, NO_WAY)
        changed = recreate(s, near[1], opening_type, cutoff) and _changes_routes(s)
        if not (changed and _conclude(s, best, most_change)):
            undo(s)
