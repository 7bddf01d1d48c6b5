"""The search on days with further trips, breaks and the fallback."""

import random
from dataclasses import replace
from itertools import permutations, product

import pytest

from gpsched import solve
from gpsched.model import GRADER, PRECOOLER, Route, Rules, Site, Stop, price
from gpsched.search.start_times import best_start_times
from tests.days import peak_day, plane_day

QUICK = {"iterations": 300, "workers": 1}


def tiny_day(seed):
    rng, farms = random.Random(seed), []
    for number in range(3):
        opens, kg = rng.randrange(480, 840, 10), rng.randrange(900, 2500, 100)
        place = rng.uniform(-12, 12), rng.uniform(-12, 12)
        farm = Site(str(number + 1), *place, opens, opens + 60, kg, kg * (number > 0))
        farms.append(replace(farm, must_serve=rng.random() < 0.15))
    trucks = tuple(
        replace(
            usual,
            count=1,
            fixed_cost=rng.choice([50, 300]),
            capacity_kg=rng.choice([2500, 4000]),
            max_trips=rng.choice([1, 2, 3]),
            turnaround_min=20,
            break_min=rng.choice([0, 45, 45]),
        )
        for usual in (GRADER, PRECOOLER)
    )
    return plane_day(*farms, vehicles=trucks, rules=Rules(max_gap_min=40, fallback=seed % 3 > 0))


def every_route(day, truck):
    """Each order of each set of farms, with each choice of returns and of the break's leg or side."""
    farms = [farm.id for farm in day.table.farms if farm.kg(truck.service)]
    yield Route(truck.name, ())
    for order in (order for size in range(1, 4) for order in permutations(farms, size)):
        for returns in product((False, True), repeat=len(order) - 1):
            for leg in range(len(order) + 1 if truck.break_min else 1):
                # A break on no leg takes the side that the given times show.
                start_min = 2000.0 if leg == 0 else 0.0
                stops = (
                    Stop(farm, start_min, return_before=back, break_before=0 < at == leg)
                    for at, (farm, back) in enumerate(zip(order, (False, *returns), strict=True))
                )
                yield Route(truck.name, tuple(stops))


def brute_force(day):
    """The best rank. Times are found only for the plans that could still beat it."""
    untimed = {"capacity", "trips", "half_served"}
    choices = [
        [r for r in every_route(day, truck) if not {"capacity", "trips"} & broken(price(day, [r], False))]
        for truck in day.settings.vehicles
    ]
    plans = (price(day, routes, reasons=False) for routes in product(*choices))
    best = (True, 0, 0.0)
    for plan in sorted((p for p in plans if not untimed & broken(p)), key=least_rank):
        if least_rank(plan) < best:
            best = min(best, price(day, best_start_times(day, plan.routes), reasons=False).rank)
    return best


def broken(plan):
    return {rule.rule for rule in plan.violations}


def least_rank(plan):
    return False, plan.rank[1], plan.cost.fixed + plan.cost.travel + plan.cost.service + plan.cost.fallback


@pytest.mark.parametrize("seed", range(10))
def test_tiny_days_reach_the_optimum_of_brute_force(seed):
    day = tiny_day(seed)
    assert solve(day, iterations=5000, workers=1).rank == pytest.approx(brute_force(day), abs=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_one_more_trip_or_the_fallback_never_makes_a_warm_start_worse(seed):
    day = peak_day(seed, farms=14).with_rules(fallback=False, margin_min=0)
    plan = solve(day, **QUICK)
    types = tuple(replace(t, max_trips=t.max_trips + 1) for t in day.settings.vehicles)
    for looser in (
        replace(day, settings=replace(day.settings, vehicles=types)),
        day.with_rules(fallback=True),
    ):
        before = price(looser, plan.routes, reasons=False).rank
        assert before[:2] <= plan.rank[:2]
        assert solve(looser, start=plan, **QUICK).rank <= (*before[:2], before[2] + 0.01)


def test_a_search_keeps_the_margin_and_the_plan_is_priced_without_it():
    farms = Site("A", 5, 0, 480, 600, 300), Site("B", 5, 0, 700, 760, 300)
    day = plane_day(*farms, rules=Rules(margin_min=40))
    plan = solve(day, **QUICK)
    # Waiting is cheaper than lateness, so the first visit starts as late as half the margin allows.
    assert plan.visits["A", "grading"].start_min == pytest.approx(580)
    assert plan.cost == price(day.with_rules(margin_min=0), plan.routes).cost


def test_the_last_heavy_farm_is_packed_into_a_tight_mixed_fleet():
    """Ten heavy lots fit only if two share a middle truck and four others share the large one."""
    rng = random.Random(0)
    weights = [600, 620, 650, 740, 790, 800, 860, 900, 980, 990]
    weights += [rng.randrange(10, 90) for _ in range(40)]
    farms = [
        Site(f"f{k}", rng.uniform(-9, 9), rng.uniform(-9, 9), 400, 900, kg) for k, kg in enumerate(weights)
    ]
    fleet = tuple(
        replace(GRADER, name=f"{kg} kg", capacity_kg=kg, count=count, fixed_cost=kg / 4)
        for kg, count in ((540, 6), (1310, 5), (3220, 1))
    )
    assert not solve(plane_day(*farms, vehicles=fleet), iterations=30_000, workers=1).unserved
