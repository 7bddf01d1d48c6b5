"""Prices routes and checks them against the rules. This is the truth for every page, file and test."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model.costs import Cost
from gpsched.model.plan import Fallback, FarmOutcome, Plan
from gpsched.model.problem import Problem
from gpsched.model.routes import Route, VehicleId, number_routes
from gpsched.model.rules import RULE_TEXTS, Statement, is_waived, state
from gpsched.model.settings import type_label
from gpsched.model.sites import GRADING, PRECOOLING, Site
from gpsched.model.terms import TOLERANCE, Term, Times, times_of
from gpsched.model.unserved import Unserved, explain_unserved
from gpsched.model.violations import Violation

_FARM_COSTS = ("lateness", "gap", "freshness")


def price(problem: Problem, routes: Iterable[Route], reasons: bool = True) -> Plan:
    """Any timed routes as a plan. A trial plan can do without the `reasons` for its unserved farms."""
    numbered = number_routes(routes, {*problem.commitments.trucks, *problem.out_of_service})
    check_names(problem, numbered)
    check_timed(numbered)
    statement = state(problem, numbered)
    times, violations = times_of(statement.visits.values()), []
    costs: dict[VehicleId, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    by_farm: dict[str, dict[str, Term]] = defaultdict(dict)
    fallback: dict[str, Fallback] = {}
    for term in statement.terms:
        if term.name == "fallback":
            farm = problem.site(term.owner[0])
            fallback[farm.id] = Fallback(
                farm.id, farm.services[farm.services.index(term.owner[1]) :], term.cost(times)
            )
        elif term.price is not None:
            costs[statement.visits[term.owner].vehicle][term.name] += term.cost(times)
            if term.name in _FARM_COSTS:
                by_farm[term.owner[0]][term.name] = term
        elif term.excess(times) > TOLERANCE and not is_waived(term, statement.visits.get(term.owner)):
            violations.append(_violation(problem, statement, term, term.excess(times)))
    trips = tuple(replace(trip, cost=Cost(**costs[trip.vehicle])) for trip in statement.trips)
    farms = problem.table.farms
    outcomes = tuple(_outcome(problem, f, statement, by_farm[f.id], times) for f in farms if f.id in by_farm)
    left = [farm for farm in farms if farm.id not in by_farm and farm.id not in fallback]
    unserved = (
        explain_unserved(problem, left, numbered, statement)
        if reasons
        else [Unserved(f.id, "left_out", must_serve=f.must_serve) for f in left]
    )
    cost = sum((trip.cost for trip in trips), Cost(fallback=sum((f.cost for f in fallback.values()), 0.0)))
    return Plan(
        tuple(numbered),
        tuple(unserved),
        cost,
        tuple(violations),
        trips,
        outcomes,
        fallback=tuple(fallback.values()),
    )


def planning_cost(problem: Problem, routes: Sequence[Route]) -> float:
    """What a search minimises: the cost of these timed routes, with the price of breaking promises."""
    statement = state(problem, routes, planning=True)
    times = times_of(statement.visits.values())
    return sum(term.cost(times) for term in statement.terms if term.price)


def check_names(problem: Problem, routes: Sequence[Route]) -> None:
    """Refuse routes that name a vehicle type or a farm that the day does not have."""
    faults = []
    for position, route in enumerate(routes, 1):
        if route.vehicle_type not in problem.vehicle_types:
            message = _("Route {number} uses the vehicle type “{name}”, which the settings do not have.")
            faults.append(message.format(number=position, name=type_label(route.vehicle_type)))
        message = _("Route {number} visits “{farm}”, which is not in the farm table.")
        unknown = (stop.farm for stop in route.stops if stop.farm not in problem.table.index)
        faults += [message.format(number=position, farm=farm) for farm in unknown]
    if faults:
        raise InputError(*faults)


def check_timed(routes: Sequence[Route]) -> None:
    """Refuse routes that lack a start time."""
    if any(not math.isfinite(stop.start_min) for route in routes for stop in route.stops):
        raise InputError(_("The plan has stops without a start time. Retime it to find them."))


def _violation(problem: Problem, statement: Statement, term: Term, excess: float) -> Violation:
    text, farm, visit = RULE_TEXTS[term.name], problem.site(term.owner[0]), statement.visits.get(term.owner)
    measured = term.name == "count" or "{amount}" in text or "{weight}" in text
    # A gap begins with its grading, so it is out of our hands from then on.
    cause = (farm.id, GRADING) if term.name == "gap" else term.owner
    unavoidable = term.name != "past" and cause in problem.fixed_starts
    farm_id, label = (farm.id, farm.label) if "{farm}" in text else (None, "")
    return Violation(
        term.name, excess if measured else 0.0, visit.vehicle if visit else None, farm_id, label, unavoidable
    )


def _outcome(
    problem: Problem, farm: Site, statement: Statement, terms: dict[str, Term], times: Times
) -> FarmOutcome:
    gap, freshness, crop = terms.get("gap"), terms.get("freshness"), problem.crop(farm)
    spoilt_min = freshness.excess(times) if freshness else 0.0
    visits = {service: statement.visits.get((farm.id, service)) for service in farm.services}
    return FarmOutcome(
        farm,
        visits.get(GRADING),
        visits.get(PRECOOLING),
        late_min=terms["lateness"].excess(times),
        gap_min=gap.value(times) if gap else None,
        gap_overrun_min=gap.excess(times) if gap else 0.0,
        delay_min=freshness.value(times) - freshness.limit + crop.best_within_min if freshness else None,
        lost_share=min(1.0, spoilt_min / (crop.useless_after_min - crop.best_within_min)),
        cost=Cost(**{name: term.cost(times) for name, term in terms.items()}),
    )
