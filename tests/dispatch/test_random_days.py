"""Random days, random events, and what must hold of every result."""

import random
from dataclasses import replace
from functools import cache
from itertools import accumulate, islice

import pytest

from gpsched import (
    Pins,
    Spreads,
    evaluate,
    explain,
    quote,
    replan,
    solve,
    stress,
    with_margin,
)
from gpsched.dispatch import optimise, with_sites
from gpsched.model import VisitId
from tests.days import any_day

QUICK = {"iterations": 300, "workers": 1}
SEEDS = range(40)
EPS = 1e-3


@cache
def planned_day(seed):
    problem = any_day(seed, farms=10)
    return problem, solve(problem, iterations=2000, workers=1)


def some_time(rng, plan):
    return round(rng.choice([v.start_min for v in plan.visits.values()] or [600]) + rng.uniform(-60, 60))


def with_events(rng, problem, plan, now):
    """Today's table with cancelled, changed, postponed and new orders; and late and broken trucks."""
    sites = []
    for farm in problem.table.farms:
        event = rng.randrange(12)
        if event == 0:
            sites.append(replace(farm, grading_kg=0, precooling_kg=0))
        elif event == 1:
            sites.append(
                replace(farm, grading_kg=farm.grading_kg * 1.4, precooling_kg=farm.precooling_kg * 0.7)
            )
        elif event == 2:
            later = rng.choice([10, 150])
            opens, closes = farm.window_start_min + later, farm.window_end_min + later
            sites.append(replace(farm, window_start_min=opens, window_end_min=closes, picked_at_min=None))
        elif event == 3:
            times = {"window_start_min": now - 20, "window_end_min": now + 90, "picked_at_min": None}
            sites.append(replace(farm, id=f"{farm.id}+{now}", x=farm.x + 2, **times))
    trucks = [trip.vehicle for trip in plan.trips]
    late = {truck: rng.choice([15, 90]) for truck in trucks if rng.random() < 0.2}
    return with_sites(problem, sites), late, [truck for truck in trucks if rng.random() < 0.12]


def some_pins(rng, problem, plan):
    routes = [trip.vehicle for trip in plan.trips if rng.random() < 0.25]
    visits = [(v.farm.id, v.vehicle) for v in plan.visits.values() if rng.random() < 0.25]
    return Pins.on(problem, plan, visits=visits, routes=routes)


def farms_of(plan, vehicle):
    return tuple(farm for route in plan.routes if route.vehicle == vehicle for farm in route.farms)


def visits_behind(plan, violation):
    """The truck's visits; or, for its capacity, those between the returns where it is overloaded."""
    (trip,) = (trip for trip in plan.trips if trip.vehicle == violation.vehicle)
    if violation.rule != "capacity":
        return trip.visits
    returns = accumulate(int(visit.leg.returns) for visit in trip.visits)
    loads_kg = [trip.trip_loads_kg[count] for count in returns]
    return [v for v, kg in zip(trip.visits, loads_kg, strict=True) if kg > trip.type.capacity_kg]


def check_replan(before, result, now, broken):
    after = result.plan
    assert evaluate(result.problem, after) == after
    set_off = set()
    for trip in before.trips:
        begun = [visit for visit in trip.visits if visit.start_min < now and not visit.unfinished]
        assert farms_of(after, trip.vehicle)[: len(begun)] == tuple(visit.farm.id for visit in begun)
        for visit in begun:
            assert after.visits[visit.id].start_min == pytest.approx(visit.start_min, abs=1e-6)
        if trip.vehicle in broken:
            assert len(farms_of(after, trip.vehicle)) == len(begun)
        set_off |= {(v.id, v.vehicle) for v in trip.visits[: len(begun) + 1] if begun or v.depart_min < now}
    for visit in after.visits.values():
        if (visit.id, visit.vehicle) not in set_off:
            assert visit.start_min - (visit.arrive_min - visit.depart_min) >= now - EPS
        elif before.visits[visit.id].start_min >= now:
            assert visit.start_min >= now - EPS
    # Only a truck that has set off can be blamed for a broken rule, and a farm only if one set off for it.
    for rule in after.violations:
        if rule.farm:
            assert rule.farm in {visit.farm for visit, _truck in set_off}, rule
        else:
            assert {(v.id, v.vehicle) for v in visits_behind(after, rule)} <= set_off, rule
    for visit, truck in result.pins.visits.items():
        assert visit not in after.visits or after.visits[visit].vehicle == truck
    for truck, farms in result.pins.routes.items():
        assert farms_of(after, truck) == farms


# On the later days, what is left of a route no longer fits behind its locked visits.
@pytest.mark.parametrize("seed", [*SEEDS, 106, 159, 187, 274, 323, 383, 448])
def test_replanning_twice_never_changes_the_past_and_keeps_pins_and_rules(seed):
    rng, (problem, plan) = random.Random(seed), planned_day(seed)
    now, current, pins, all_broken = some_time(rng, plan), plan, some_pins(rng, problem, plan), []
    for _round in range(2):
        today, late, broken = with_events(rng, problem, plan, now)
        all_broken += broken
        weight = rng.choice([0, 1, 50])
        result = replan(today, current, now=now, late=late, broken=broken, pins=pins, weight=weight, **QUICK)
        check_replan(plan, result, now, all_broken)
        if pins is not None and result.pins != pins.within(result.problem):
            assert result.notices
        problem, plan, current, pins, now = (
            result.problem,
            result.plan,
            result,
            None,
            now + rng.choice([1, 45]),
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_with_nothing_changed_and_a_high_weight_nothing_changes(seed):
    problem, plan = planned_day(seed)
    result = replan(problem, plan, now=some_time(random.Random(seed), plan), weight=1000, **QUICK)
    assert (result.changes, result.plan.violations, result.disturbance.drivers) == ((), (), 0)
    assert result.plan.cost.parts == pytest.approx(plan.cost.parts, abs=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_without_events_trucks_keep_the_visit_they_set_off_for_and_no_rule_breaks(seed):
    problem, plan = planned_day(seed)
    now = some_time(random.Random(-seed), plan)
    result = replan(problem.with_rules(late_cost_per_min=9), plan, now=now, weight=0, **QUICK)
    check_replan(plan, result, now, [])
    assert not result.plan.violations
    assert len(result.plan.unserved) <= len(plan.unserved)
    for visit in plan.visits.values():
        if visit.depart_min < now:
            kept = result.plan.visits[visit.id]
            assert (kept.vehicle, kept.start_min) == (visit.vehicle, pytest.approx(visit.start_min))


# The later days pin a pre-cooler that comes after a strict window has ended.
@pytest.mark.parametrize("seed", [*SEEDS, 201, 239, 290])
def test_pins_hold_when_the_rest_is_optimised(seed):
    rng, (problem, plan) = random.Random(seed), planned_day(seed)
    pins = some_pins(rng, problem, plan)
    free = [t for t in plan.trips if t.vehicle not in pins.routes]
    # Some pins are to another truck than the plan's, which may be unable to take them.
    strays = {
        VisitId(visit.farm.id, visit.service): rng.choice(
            [t for t in free if t.type.service == visit.service]
        ).vehicle
        for trip in free
        for visit in trip.visits
        if rng.random() < 0.15
    }
    found = optimise(problem, plan, pins=pins | Pins(strays), seed=seed, **QUICK)
    assert not found.violations
    for visit, truck in {**pins.visits, **strays}.items():
        assert found.visits[visit].vehicle == truck if visit in found.visits else strays
    assert {truck: farms_of(found, truck) for truck in pins.routes} == pins.routes


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_a_margin_keeps_the_true_rules_the_past_and_every_farm(seed):
    problem, plan = planned_day(seed)
    now = some_time(random.Random(seed), plan) if seed % 2 else 0
    result = with_margin(problem, plan, days=10, now=now or None, **QUICK).result
    check_replan(plan, result, now, [])
    assert not result.plan.violations
    assert len(result.plan.unserved) <= len(plan.unserved)


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_with_no_randomness_every_simulated_day_costs_what_the_plan_does(seed):
    problem, plan = planned_day(seed)
    tested = stress(problem, plan, days=3, spreads=Spreads(driving=0, service=0, picking_min=0))
    assert tested.mean.parts == pytest.approx(plan.cost.parts, abs=1e-4)
    assert tested.totals.tolist() == pytest.approx([plan.cost.total] * 3)
    assert [risk.late for risk in tested.risks] == [float(o.late_min > 1e-4) for o in plan.outcomes]


def some_answers(answers_on, count):
    """Many days have no offer, remedy or placing, so days are taken until there are enough to check."""
    answers = (answer for seed in SEEDS for answer in answers_on(seed))
    found = list(islice(answers, count))
    assert len(found) == count
    return found


def check_change(plan, now, change):
    check_replan(plan, change.result, now, [])
    assert not change.result.plan.violations
    assert change.result.plan.cost.total == pytest.approx(plan.cost.total + change.extra.total)


def offers_on(seed):
    problem, plan = planned_day(seed)
    now = some_time(random.Random(seed), plan)
    order = {
        "place": (3, 4),
        "window": (now, now + 120),
        "grading_kg": 700,
        "precooling_kg": 500 * (seed % 2),
    }
    return [(plan, now, offer) for offer in quote(problem, plan, now=now, **order)]


def remedies_on(seed):
    problem, plan = planned_day(seed)
    now = some_time(random.Random(seed), plan)
    for left in plan.unserved[:2]:
        for remedy in explain(problem, plan, left.farm, now=now).remedies:
            yield plan, now, left.farm, remedy


def placings_on(seed):
    problem, plan = planned_day(seed)
    for outcome in plan.outcomes[:1]:
        for placing in explain(problem, plan, outcome.farm.id).placings:
            yield plan, outcome.farm.id, placing


def test_an_offer_keeps_the_past_and_the_rules_at_the_cost_that_it_names():
    for plan, now, offer in some_answers(offers_on, 12):
        check_change(plan, now, offer)


def test_a_remedy_serves_its_farm_at_the_cost_that_it_names():
    for plan, now, farm, remedy in some_answers(remedies_on, 4):
        assert farm in {outcome.farm.id for outcome in remedy.result.plan.outcomes}
        check_change(plan, now, remedy)


def test_a_placing_puts_its_farm_there_at_the_cost_that_it_names():
    for plan, farm, placing in some_answers(placings_on, 12):
        assert not placing.plan.violations
        assert farms_of(placing.plan, placing.vehicle)[placing.position - 1] == farm
        assert placing.plan.cost.total == pytest.approx(plan.cost.total + placing.extra.total)
