import math
from dataclasses import replace
from itertools import combinations, permutations, product

import pytest

from gpsched import InputError, evaluate, solve
from gpsched.model import GRADER, PRECOOLER, SERVICES, Crop, Site
from gpsched.search.algorithms import MOST_EXACT_FARMS
from gpsched.search.exact.formulation import Formulation
from gpsched.search.linear import PROOF_OPTIONS
from tests.days import plane_day, random_day, route


def every_routing(farms, types):
    if not farms:
        yield []
        return
    for size in range(len(farms)):
        for company in combinations(farms[1:], size):
            for rest in every_routing([farm for farm in farms[1:] if farm not in company], types):
                for order, name in product(permutations([farms[0], *company]), types):
                    yield [route(name, *order), *rest]


def brute_force(problem):
    def fleet_plans(served, service):
        """With each routing's cost alone, which the other fleet can only add to."""
        farms = [farm.id for farm in served if service in farm.services]
        for routes in every_routing(farms, [vehicle.name for vehicle in problem.fleet(service)]):
            plan = evaluate(problem, routes, retime=True)
            if all(broken.rule in ("half_served", "window") for broken in plan.violations):
                yield plan.cost.fixed + plan.cost.travel + plan.cost.service, routes

    for size in range(len(problem.table.farms), -1, -1):
        best = math.inf
        for served in combinations(problem.table.farms, size):
            pairs = product(*(fleet_plans(served, service) for service in SERVICES))
            for floor, routes in sorted(((a + b, r + s) for (a, r), (b, s) in pairs), key=lambda p: p[0]):
                if floor < best and not (plan := evaluate(problem, routes, retime=True)).violations:
                    best = min(best, plan.cost.total)
        if best < math.inf:
            return len(problem.table.farms) - size, best
    raise AssertionError("The empty plan is always valid.")


@pytest.mark.parametrize("seed", range(20))
def test_the_optimum_is_that_of_brute_force(seed):
    problem = random_day(seed, farms=3)
    unserved, cost = brute_force(problem)
    plan = solve(problem, algorithm="exact")
    assert plan.search.proved
    assert (len(plan.unserved), plan.cost.total) == (unserved, pytest.approx(cost, abs=0.01))
    assert plan.search.bound == pytest.approx(cost, abs=0.01)


@pytest.mark.parametrize("seed", range(15))
def test_the_programme_prices_its_own_plan_as_the_pricing_does(seed):
    problem = random_day(200 + seed, farms=5)
    heuristic, model = solve(problem, algorithm="vns", iterations=3), Formulation(problem)
    model.serve(len(heuristic.outcomes), len(heuristic.outcomes))
    result = model.programme.solve(**PROOF_OPTIONS)
    plan = evaluate(problem, model.routes(result.values))
    assert plan.violations == ()
    assert plan.cost.total == pytest.approx(result.cost, abs=0.01)
    assert result.cost <= heuristic.cost.total + 0.01


def test_the_optimum_that_presolve_cuts_off_is_found():
    plan = solve(random_day(333, farms=6), algorithm="exact")
    assert (plan.search.proved, plan.cost.total) == (True, pytest.approx(10511.51, abs=0.01))


def test_a_lot_loses_no_more_than_its_value():
    # Picked at midnight and useless by 02:00, long before any truck is out.
    farm = Site("1", 4, 0, 600, 700, precooling_kg=150, picked_at_min=0)
    plan = solve(plane_day(farm, crops=(Crop("berry", 60, 120, 3),)), algorithm="exact")
    assert (plan.search.proved, plan.cost.freshness) == (True, pytest.approx(450))


def test_visits_that_take_no_time_make_no_loop_of_their_own():
    instant = replace(GRADER, rate_kg_per_min=math.inf)
    farms = [Site(str(n), 10, 0, 600, 700, 10) for n in range(1, 7)]
    plan = solve(plane_day(*farms, vehicles=(instant, PRECOOLER)), algorithm="exact")
    assert (plan.search.proved, plan.cost.total) == (True, pytest.approx(500 + 2 * 20))


def test_a_day_without_trucks_is_proved_unserved():
    plan = solve(plane_day(Site("1", 4, 0, 600, 700, 90, 90), vehicles=(GRADER,)), algorithm="exact")
    assert (plan.search.proved, len(plan.unserved), plan.routes) == (True, 1, ())


def hard_day():
    return plane_day(
        *(Site(str(n), n * 7 % 23, n * 5 % 17, 600, 660, 900, 600) for n in range(1, MOST_EXACT_FARMS + 1))
    )


def test_at_its_time_limit_it_gives_a_valid_plan_and_a_bound():
    plan = solve(hard_day(), algorithm="exact", seconds=0.3)
    assert (plan.search.proved, plan.unserved, plan.violations) == (False, (), ())
    assert 0 < plan.search.bound < plan.cost.total


def test_it_stops_while_highs_is_at_work():
    seen = []
    plan = solve(hard_day(), algorithm="exact", on_progress=seen.append, should_stop=lambda: len(seen) > 4)
    assert (plan.search.stopped, plan.search.proved, plan.unserved) == (True, False, ())


def test_a_watched_run_proves_the_same():
    problem = random_day(1, farms=4)
    watched = solve(problem, algorithm="exact", should_stop=lambda: False)
    assert watched.search.proved
    assert watched.cost.total == pytest.approx(solve(problem, algorithm="exact").cost.total)


def test_a_large_day_is_refused_with_the_reason():
    with pytest.raises(InputError, match=f"at most {MOST_EXACT_FARMS} farms, and this day has 40"):
        solve(plane_day(*(Site(str(n), n, 0, 600, 700, 9) for n in range(1, 41))), algorithm="exact")
