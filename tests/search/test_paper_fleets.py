"""The paper's algorithms on days with a real fleet, and what they and the exact model refuse."""

from dataclasses import replace

import pytest

from gpsched import InputError, evaluate, solve
from gpsched.model import GRADER, PRECOOLER, Rules, Site, Truck
from gpsched.search.algorithms import ALGORITHMS, DEFAULT_ALGORITHM, PAPER_ALGORITHMS, check_supported
from tests.days import peak_day, plane_day, route, without_breaks

each_algorithm = pytest.mark.parametrize("algorithm", PAPER_ALGORITHMS)
MORNING, AFTERNOON = Site("am", 5, 0, 480, 540, 4000), Site("pm", 5, 0, 900, 960, 4000)
LUNCH = replace(GRADER, break_min=45, break_from=660, break_until=780)


def quickly(problem, algorithm, **options):
    return solve(problem, algorithm=algorithm, iterations=4, population=8, **options)


def farms_by_plate(plan):
    return {trip.vehicle.plate: [visit.farm.id for visit in trip.visits] for trip in plan.trips}


@each_algorithm
@pytest.mark.parametrize("seed", range(25))
def test_every_plan_of_a_peak_day_keeps_every_rule(algorithm, seed):
    problem = without_breaks(peak_day(seed, farms=1 + seed))
    assert evaluate(problem, quickly(problem, algorithm, seed=seed)).violations == ()


@pytest.mark.parametrize("seed", range(15))
def test_a_start_with_other_trucks_and_further_trips_does_no_harm(seed):
    start = solve(peak_day(seed + 50, farms=12), iterations=20, workers=1)
    problem = without_breaks(peak_day(seed, farms=9))
    assert evaluate(problem, quickly(problem, "hga", start=start)).violations == ()


@each_algorithm
def test_each_route_goes_to_a_truck_that_is_on_duty_at_its_hours(algorithm):
    trucks = (
        Truck("grader", "resting", on_duty=False),
        Truck("grader", "late", from_=780),
        Truck("grader", "early", until=720),
    )
    plan = quickly(plane_day(MORNING, AFTERNOON, trucks=trucks), algorithm)
    assert farms_by_plate(plan) == {"early": ["am"], "late": ["pm"]}


def test_a_warm_start_keeps_each_route_on_its_truck():
    problem = plane_day(MORNING, AFTERNOON, trucks=(Truck("grader", "A", from_=420), Truck("grader", "B")))
    start = [replace(route("grader", "am"), number=2)]
    plan = solve(problem, algorithm="vns", start=start, should_stop=lambda: True)
    assert farms_by_plate(plan) == {"B": ["am"], "A": ["pm"]}


@each_algorithm
def test_a_farm_that_no_truck_has_room_for_is_priced_on_the_fallback(algorithm):
    farms = replace(MORNING, grading_kg=5000), AFTERNOON
    problem = plane_day(*farms, rules=Rules(fallback=True), vehicles=(replace(GRADER, count=1),))
    plan = quickly(problem, algorithm)
    assert (plan.unserved, [left.farm for left in plan.fallback]) == ((), ["pm"])
    assert plan.cost.fallback == 4000 * 0.4


@each_algorithm
def test_progress_counts_the_fallback_as_cost_and_not_as_unserved(algorithm):
    problem = plane_day(MORNING, rules=Rules(fallback=True), vehicles=(replace(GRADER, count=0),))
    seen = []
    quickly(problem, algorithm, on_progress=seen.append)
    assert {(at.unserved, at.cost) for at in seen} == {(0, 4000 * 0.4)}


@each_algorithm
def test_a_farm_with_no_precooler_keeps_its_grader_and_uses_the_cold_store(algorithm):
    vehicles = GRADER, replace(PRECOOLER, count=0)
    problem = plane_day(replace(MORNING, precooling_kg=900), rules=Rules(fallback=True), vehicles=vehicles)
    (left,) = quickly(problem, algorithm).fallback
    assert (left.services, left.cost) == (("precooling",), 900 * 0.8)


@each_algorithm
def test_a_farm_that_must_be_served_comes_before_two_others(algorithm):
    small = [Site(name, 5, 0, 480, 900, 3000) for name in "ab"]
    problem = plane_day(
        *small, Site("must", 5, 0, 480, 900, 6000, must_serve=True), vehicles=(replace(GRADER, count=1),)
    )
    assert [left.farm for left in quickly(problem, algorithm).unserved] == ["a", "b"]


@pytest.mark.parametrize("algorithm", [*PAPER_ALGORITHMS, "exact"])
def test_a_break_is_refused_with_the_name_of_the_default_algorithm(algorithm):
    with pytest.raises(InputError, match=f"a break.*{ALGORITHMS[DEFAULT_ALGORITHM]}"):
        check_supported(plane_day(MORNING, vehicles=(LUNCH,)), algorithm)


@each_algorithm
def test_a_break_outside_the_hours_of_every_truck_on_duty_is_accepted(algorithm):
    trucks = (
        Truck("grader", "early", until=780),
        Truck("grader", "late", from_=705),
        Truck("grader", "resting", on_duty=False),
    )
    plan = quickly(plane_day(MORNING, AFTERNOON, vehicles=(LUNCH,), trucks=trucks), algorithm)
    assert farms_by_plate(plan) == {"early": ["am"], "late": ["pm"]}


@pytest.mark.parametrize(
    ("settings", "feature"),
    [
        ({"vehicles": (replace(GRADER, max_trips=2),)}, "further trips"),
        ({"rules": Rules(fallback=True)}, "the fallback"),
        ({"trucks": (Truck("grader"),)}, "named trucks"),
    ],
)
def test_the_exact_model_refuses_choices_that_its_proof_would_miss(settings, feature):
    with pytest.raises(InputError, match=feature):
        solve(plane_day(MORNING, **settings), algorithm="exact")
