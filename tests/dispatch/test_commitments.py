"""The trucks' state is part of the problem: pricing checks it, and every view of a plan shows it."""

import random
from dataclasses import replace

import pytest

from gpsched import (
    InputError,
    Pins,
    Spreads,
    evaluate,
    optimise_rest,
    read_plan,
    replan,
    solve,
    stress,
    write_plan,
)
from gpsched.dispatch import optimise
from gpsched.model import GRADER, PRECOOLER, Route, Stop
from tests.days import any_day, route
from tests.dispatch.small_days import GRADER_1, QUICK, changed, stops, three_farms


@pytest.mark.parametrize("algorithm", ["hga", "ga", "vns", "exact"])
def test_an_algorithm_that_cannot_keep_pins_or_the_past_refuses_them(algorithm):
    problem, plan = three_farms()
    with pytest.raises(InputError, match="cannot plan with: pins"):
        optimise(problem, plan, pins=Pins.on(problem, plan, routes=[GRADER_1]), algorithm=algorithm)
    with pytest.raises(InputError, match="a day that has begun"):
        solve(replan(problem, plan, now=640, **QUICK).problem, algorithm=algorithm)


def rules_broken(problem, *routes):
    return {rule.rule for rule in evaluate(problem, routes).violations}


def test_pricing_checks_the_past_delays_breakdowns_and_pins():
    problem, plan = three_farms()
    grader, cooler = plan.routes
    late = replan(problem, plan, now=610, late={GRADER_1: 25}, **QUICK).problem
    assert rules_broken(late, grader, cooler) == {"set_off"}
    broken = replan(problem, plan, now=610, broken=[GRADER_1], **QUICK).problem
    assert rules_broken(broken, grader, cooler) == {"closed"}
    begun = replan(problem, plan, now=610, **QUICK).problem
    assert rules_broken(begun, grader, cooler) == set()
    assert "past" in rules_broken(begun, replace(grader, stops=(Stop("A", 590), *grader.stops[1:])), cooler)
    assert "past" in rules_broken(begun, replace(grader, number=2), cooler)
    pinned = optimise_rest(problem, plan, pins=Pins.on(problem, plan, routes=[GRADER_1]), **QUICK).problem
    assert rules_broken(pinned, replace(grader, number=2), cooler) == {"pin"}
    assert "pin" in rules_broken(pinned, Route("grader", (Stop("B", 600), Stop("A", 650), Stop("C", 720)), 1))


def test_a_delay_is_on_the_leg_and_is_neither_waiting_at_the_farm_nor_slack(tmp_path):
    problem, plan = three_farms()
    problem = changed(problem, "B", window_end_min=693)
    result = replan(problem, plan, now=640, late={GRADER_1: 40}, weight=1000, **QUICK)
    write_plan(result.problem, result, tmp_path / "plan.json")
    for known in (result.plan, evaluate(problem, read_plan(tmp_path / "plan.json"))):
        visit = known.visits["B", "grading"]
        assert (visit.arrive_min, visit.wait_min, visit.start_min) == pytest.approx((690, 0, 690))
        assert known.trips[0].cost.waiting == pytest.approx(40 * 0.5)
    # With the same 3 minutes of real slack and no delay, the chance of lateness is the same.
    spreads, undelayed = Spreads(picking_min=0), changed(problem, "B", window_end_min=653)
    delayed_risk = stress(result.problem, result, spreads=spreads).risks[1].late
    assert delayed_risk == stress(undelayed, plan, spreads=spreads, now=640).risks[1].late > 0.15


def test_the_time_lost_on_the_way_to_a_cancelled_farm_is_on_the_leg_too():
    problem, plan = three_farms()
    visit = replan(changed(problem, "B", grading_kg=0), plan, now=640, **QUICK).plan.visits["C", "grading"]
    assert (visit.depart_min, visit.arrive_min) == pytest.approx((640, 680))


@pytest.mark.parametrize("seed", range(30))
def test_a_second_replan_at_the_same_time_changes_nothing(seed):
    rng, problem = random.Random(seed), any_day(seed, farms=10)
    plan = solve(problem, iterations=1000, workers=1)
    now = rng.choice([visit.start_min for visit in plan.visits.values()] or [600]) - rng.uniform(0, 15)
    late = {trip.vehicle: rng.choice([20, 60, 120]) for trip in plan.trips if rng.random() < 0.5}
    first = replan(problem, plan, now=now, late=late, iterations=3000, workers=1)
    second = replan(first.problem, first, now=now, weight=1000, **QUICK)
    assert second.problem.fixed_starts.keys() >= first.problem.fixed_starts.keys()
    assert second.changes == ()


def test_a_delayed_truck_that_is_on_the_road_keeps_its_visit_in_a_second_replan(tmp_path):
    problem, plan = three_farms()
    first = replan(problem, plan, now=590, late={GRADER_1: 300}, **QUICK)
    write_plan(problem, first, tmp_path / "plan.json")
    for known in (first, read_plan(tmp_path / "plan.json")):
        assert stops(replan(problem, known, now=590, weight=0, **QUICK).plan)[GRADER_1][0] == ("A", 900)


def test_optimising_the_rest_of_a_begun_day_does_not_pay_for_disturbance():
    problem, _plan = three_farms()
    slow = [route("grader", ("A", 600), ("B", 655), ("C", 715)), route("precooler", ("A", 630), ("C", 745))]
    result = optimise_rest(problem, slow, now=500, **QUICK)
    assert result.disturbance.cost == 0
    assert result.plan.cost.total == pytest.approx(solve(problem, workers=1).cost.total)


def test_a_broken_truck_is_not_called_free():
    problem, plan = three_farms(vehicles=(replace(GRADER, count=1), PRECOOLER))
    result = replan(problem, plan, now=610, broken=[GRADER_1], **QUICK)
    assert {(left.cause, left.service) for left in result.plan.unserved} == {("too_few", "grading")}


def test_a_truck_with_no_road_home_from_its_farm_keeps_the_visit_that_leads_home():
    problem, _plan = three_farms()
    km = problem.distances.km.copy()
    km[1, 0] = float("inf")
    problem = replace(changed(problem, "A", precooling_kg=0), distances=replace(problem.distances, km=km))
    graders = route("grader", ("A", 600), ("B", 650)), route("grader", ("C", 660))
    plan = evaluate(problem, [*graders, route("precooler", ("C", 690))])
    assert not replan(problem, plan, now=620, weight=0, **QUICK).plan.violations
