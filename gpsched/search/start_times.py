"""The best start times for fixed routes: the model's terms as a linear programme."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from gpsched.model import MINUTES_PER_DAY, Problem, Route
from gpsched.model.pricing import check_names
from gpsched.model.rules import Statement, state, with_commitments_applied
from gpsched.model.terms import Difference
from gpsched.search.linear import PROOF_OPTIONS, Programme

# Among equally cheap times, the earliest leave the most room for delays.
_EARLY_BIAS_PER_MIN = 1e-6
_BROKEN_RULE_COST_PER_MIN = 1e6
# Paying a cost's cap is a yes-or-no choice; past this many, only the costs that are already paid get one.
_MOST_CAP_CHOICES = 60
# Paying no cap is always feasible, and HiGHS's hunt for a first solution would take most of the time.
_CAP_CHOICE_OPTIONS: dict[str, Any] = PROOF_OPTIONS | {
    "mip_max_nodes": 200,
    "mip_heuristic_run_feasibility_jump": False,
}


def best_start_times(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """The routes at their cheapest times. Where no times keep the rules, they are broken the least."""
    check_names(problem, routes)
    routes = [with_commitments_applied(problem, route) for route in routes if route.stops]
    if not routes:
        return []
    statement = state(problem, routes, planning=True)
    for elastic in (False, True):
        programme, capped = _programme(problem, statement, elastic, ())
        if (result := programme.solve()).values:
            break
    else:
        raise RuntimeError("HiGHS found no start times.")
    # A cost that stops growing, as the freshness loss does once all is lost, is not convex.
    caps = {term: statement.terms[term].cap for term in capped}
    paid = {
        term: programme.costs[excess] * result.values[excess] / caps[term]
        for term, excess in capped.items()
        if caps[term] < result.cost
    }
    if len(paid) > _MOST_CAP_CHOICES:
        most_first = sorted((term for term in paid if paid[term] > 1e-9), key=lambda term: -paid[term])
        paid = {
            term: paid[term]
            for rank, term in enumerate(most_first)
            if rank < _MOST_CAP_CHOICES or paid[term] > 1
        }
    if paid:
        better = _programme(problem, statement, elastic, paid)[0].solve(**_CAP_CHOICE_OPTIONS)
        result = better if better.values and better.cost < result.cost - 1e-6 else result
    starts = iter(result.values or ())
    return [
        replace(route, stops=tuple(replace(stop, start_min=next(starts)) for stop in route.stops))
        for route in routes
    ]


def _programme(
    problem: Problem, statement: Statement, elastic: bool, choices: Collection[int]
) -> tuple[Programme, dict[int, int]]:
    """The first variables are the visits' starts. Also gives the excess variable of each term that has a cap.

    An `elastic` programme may break rules, at a price. The terms in `choices` may pay their caps instead.
    """
    programme, capped, fixed = Programme(), {}, problem.fixed_starts
    starts = {}
    for key in statement.visits:
        bounds = (fixed[key],) * 2 if key in fixed else (-math.inf, math.inf)
        starts[key] = programme.variable(_EARLY_BIAS_PER_MIN, *bounds)
    last_min = max(depot.window_end_min for depot in problem.table.depots) + MINUTES_PER_DAY * elastic
    for number, term in enumerate(statement.terms):
        plus, minus, constant = Difference.of(term, statement.visits)
        factors = {starts[key]: sign for key, sign in ((plus, 1.0), (minus, -1.0)) if key}
        if (
            term.price == 0
            or math.isinf(constant)
            or all(key is None or key in fixed for key in (plus, minus))
        ):
            continue
        if term.price or (elastic and (not term.is_wait or minus in fixed)):
            excess = programme.variable(term.price or _BROKEN_RULE_COST_PER_MIN)
            factors[excess] = -1
            if number in choices:
                factors[programme.variable(term.cap, high=1, whole=True)] = -max(0.0, last_min + constant)
            if math.isfinite(term.cap):
                capped[number] = excess
        programme.require(factors, high=-constant)
    return programme, capped
