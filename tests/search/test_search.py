"""What the memetic algorithm and the annealed search alone both promise."""

import random
from dataclasses import replace
from itertools import accumulate

import pytest

from gpsched import InputError, evaluate, solve
from gpsched.model import GRADER, PRECOOLER, Crop, Site, price
from gpsched.search.algorithms import GENERAL_ALGORITHMS
from gpsched.search.fleet import assign_trucks
from gpsched.search.lns.annealer import Annealer
from gpsched.search.lns.convert import model_routes
from gpsched.search.lns.neighbours import search_data
from tests.days import any_day, plane_day, random_day, route


@pytest.mark.parametrize("seed", range(60))
def test_the_kernels_keep_every_rule_and_agree_with_the_pricing(seed):
    """After thousands of steps, done and undone, the running total is still a full recount."""
    day = any_day(seed, farms=5 + seed % 25).with_rules(margin_min=0)
    annealer = Annealer(search_data(day), seed)
    annealer.load([])
    for level in (1.0, 0.5, 0.0):
        annealer.anneal(700, level)
        solution = annealer.solution()
        plan = price(day, assign_trucks(day, model_routes(day, solution), ()))
        assert not plan.violations
        assert (solution.unserved, solution.cost) == (
            len(plan.unserved),
            pytest.approx(plan.cost.total, abs=1e-4),
        )


@pytest.mark.parametrize("seed", range(40))
def test_the_kernels_start_times_are_as_good_as_the_linear_programmes(seed):
    day = any_day(seed, farms=20).with_rules(margin_min=0)
    # The kernels treat the freshness loss as convex, so keep its flat top out of reach.
    crops = tuple(replace(crop, useless_after_min=2000) for crop in day.settings.crops)
    day = replace(day, settings=replace(day.settings, crops=crops))
    annealer = Annealer(search_data(day), seed)
    annealer.load([])
    annealer.anneal(300, 1.0)
    solution = annealer.solution()
    assert solution.cost == pytest.approx(
        evaluate(day, assign_trucks(day, model_routes(day, solution), ()), retime=True).cost.total, abs=0.01
    )


@pytest.mark.parametrize("seed", range(16))
def test_small_days_reach_the_exact_optimum(seed):
    day = random_day(seed, farms=5)
    optimum, plan = solve(day, algorithm="exact"), solve(day, workers=1)
    assert optimum.search.proved
    assert (len(plan.unserved), plan.cost.total) == (
        len(optimum.unserved),
        pytest.approx(optimum.cost.total, abs=0.01),
    )


@pytest.mark.parametrize("algorithm", GENERAL_ALGORITHMS)
@pytest.mark.parametrize(("farms", "workers"), [(12, 1), (12, 3), (150, 1), (150, 2)])
def test_the_same_seed_steps_and_workers_give_the_same_plan(farms, workers, algorithm):
    day = random_day(4, farms)
    first, again = (
        solve(day, algorithm=algorithm, iterations=12_000, seed=7, workers=workers, seconds=limit)
        for limit in (None, 3600)
    )
    assert first.routes == again.routes
    assert 12_000 <= first.search.iterations < 12_000 + workers


@pytest.mark.parametrize("seed", range(12))
def test_a_large_day_split_among_workers_keeps_every_rule(seed):
    plan = solve(any_day(seed, farms=200), iterations=4000, workers=3)
    assert plan.outcomes and not plan.violations


@pytest.mark.parametrize("seed", range(8))
def test_a_warm_start_is_never_made_worse(seed):
    day = any_day(seed, farms=30)
    good = solve(day, iterations=20_000, workers=1)
    again = solve(day, iterations=50, workers=1, start=good, seed=2)
    assert again.rank <= (*good.rank[:2], good.cost.total + 0.01)


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_for_another_day_is_a_safe_start(seed):
    other = solve(random_day(seed + 100, farms=25), iterations=500, workers=1)
    plan = solve(random_day(seed, farms=18), iterations=500, workers=1, start=other)
    assert not plan.violations
    assert len(plan.outcomes) + len(plan.unserved) == len(random_day(seed, farms=18).table.farms)


def test_the_best_plan_counts_as_found_before_its_last_timing():
    day = random_day(2, farms=6)
    plan = solve(day, algorithm="vns", iterations=3000, seed=1, workers=1)
    best = plan.search.history[-1]
    assert best.cost == pytest.approx(plan.cost.total)
    assert best.iterations < plan.search.iterations


def test_a_stopped_search_gives_its_best_plan_and_its_history():
    seen = []
    plan = solve(
        random_day(2, farms=40), seconds=600, on_progress=seen.append, should_stop=lambda: len(seen) > 3
    )
    assert plan.search.stopped and plan.outcomes and not plan.violations
    ranks = [(at.unserved, at.cost) for at in plan.search.history]
    assert ranks == sorted(ranks, reverse=True)
    assert ranks[-1] == (len(plan.unserved), pytest.approx(plan.cost.total, abs=0.01))


def test_one_truck_serves_the_most_farms_rather_than_the_cheapest():
    far = [Site(f"far{k}", 30, k, 500, 900, grading_kg=2300) for k in range(3)]
    near = [Site(f"near{k}", 1, k, 500, 900, grading_kg=3500) for k in range(2)]
    plan = solve(plane_day(*near, *far, vehicles=(replace(GRADER, count=1), PRECOOLER)), workers=1)
    assert [(left.farm, left.cause) for left in plan.unserved] == [("near0", "too_few"), ("near1", "too_few")]


@pytest.mark.parametrize("seed", range(3))
def test_a_fleet_that_is_too_small_serves_as_many_farms_as_its_capacity_allows(seed):
    rng = random.Random(seed)
    # The 30 lightest fit five trucks with a little to spare. They are the far ones, so they cost more.
    light = [
        Site(f"light{k}", rng.uniform(8, 12), rng.uniform(-2, 2), 400, 700, rng.randint(1000, 1250))
        for k in range(30)
    ]
    heavy = [Site(f"heavy{k}", 1, rng.uniform(-2, 2), 400, 700, rng.randint(1400, 1700)) for k in range(15)]
    day = plane_day(*light, *heavy, vehicles=(replace(GRADER, count=5),))
    lightest_first = accumulate(sorted(farm.grading_kg for farm in day.table.farms))
    assert len(solve(day, iterations=20_000, workers=1).outcomes) == sum(
        kg <= 35_000 for kg in lightest_first
    )


def test_days_with_no_work_or_no_trucks():
    farm = Site("A", 1, 1, 500, 600, grading_kg=100, precooling_kg=100)
    assert solve(plane_day()).cost.total == 0
    for vehicles in ((), (GRADER,), (GRADER, replace(PRECOOLER, count=0))):
        assert [left.cause for left in solve(plane_day(farm, vehicles=vehicles)).unserved] == ["no_vehicle"]


@pytest.mark.parametrize(
    ("option", "value"), [("seconds", 0), ("iterations", -1), ("seconds", float("nan")), ("algorithm", "x")]
)
def test_a_bad_option_is_named(option, value):
    with pytest.raises(InputError, match=option):
        solve(random_day(0), **{option: value})


@pytest.mark.parametrize("algorithm", ["memetic", "lns", "vns"])
def test_a_warm_start_that_writes_a_lot_off_is_kept(algorithm):
    farms = Site("A", 10, 0, 400, 1400, precooling_kg=30), Site("B", 10, 0, 1000, 1030, precooling_kg=30)
    day = plane_day(*farms, crops=(Crop(best_within_min=60, useless_after_min=70),))
    best = evaluate(day, [route("precooler", "A", "B")], retime=True)
    assert best.cost.total == pytest.approx(394.8)
    assert solve(day, algorithm=algorithm, start=best, iterations=50).cost.total == pytest.approx(394.8)


@pytest.mark.parametrize("algorithm", GENERAL_ALGORITHMS)
def test_with_no_limit_the_search_goes_on_only_while_it_may_make_progress(algorithm):
    farms = [Site(str(k), k, 1, 500, 900, grading_kg=3000) for k in range(1, 4)]
    seen, usual_steps = [], 2500 * len(farms)
    easy = solve(plane_day(*farms), algorithm=algorithm, workers=1, on_progress=seen.append)
    tight = solve(plane_day(*farms, vehicles=(replace(GRADER, count=1),)), algorithm=algorithm, workers=1)
    assert (easy.search.iterations, tight.search.iterations) == (1.5 * usual_steps, 2.5 * usual_steps)
    assert [at.fraction for at in seen] == sorted(at.fraction for at in seen) and seen[-1].fraction > 0.8


def test_offering_another_type_does_not_make_a_plan_dearer():
    rng = random.Random(5)
    farms = [
        Site(str(k), rng.uniform(-20, 20), rng.uniform(-20, 20), 400, 800, rng.randrange(300, 1500))
        for k in range(1, 21)
    ]
    sizes = {2000: 100, 3500: 190, 6000: 420, 12_000: 1100}
    fleet = [replace(GRADER, name=str(kg), capacity_kg=kg, fixed_cost=cost) for kg, cost in sizes.items()]
    costs = [
        solve(plane_day(*farms, vehicles=tuple(types)), iterations=15_000, workers=1).cost.total
        for types in (fleet, fleet[:2], fleet[1:3], fleet[2:])
    ]
    assert costs[0] <= min(costs) + 0.01
