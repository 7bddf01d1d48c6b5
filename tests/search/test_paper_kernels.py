from dataclasses import replace

import numpy as np
import pytest

from gpsched.model import GRADER, GRADING, PRECOOLER, Crop, Site, price
from gpsched.model.pricing import planning_cost
from gpsched.search.fleet import assign_trucks
from gpsched.search.paper import steps
from gpsched.search.paper.genetic import spin_roulette
from gpsched.search.paper.population import Population
from gpsched.search.paper.state import BEST, SCORE
from tests.days import any_day, plane_day, without_breaks


def assert_priced_alike(population, row):
    """The stored score is what the plain pricing makes of the routes, at the kernels' own times."""
    unserved, cost, _dropped = population.pool.scores[row].item()
    assert len(set(population.pool.genes[row]["job"])) == len(population.problem.table.farms)
    problem = population.problem
    plan = price(problem, assign_trucks(problem, population.routes(row), ()))
    assert plan.violations == ()
    assert len(plan.unserved) == unserved
    assert planning_cost(problem, plan.routes) == pytest.approx(cost)
    for trip in plan.trips:
        if trip.type.service == GRADING:
            opens = [visit.farm.ready_min for visit in trip.visits]
            assert opens == sorted(opens)


@pytest.mark.parametrize("seed", range(120))
def test_every_kernel_agrees_with_the_plain_pricing(seed):
    population = Population(without_breaks(any_day(seed, farms=1 + seed // 2 % 20)), 8, seed, ())
    layout, pool = population.layout, population.pool
    for row in range(4):
        steps.start_clustered(layout, pool, row)
        assert_priced_alike(population, row)
    for hybrid in (True, False) * 2:
        steps.breed(layout, pool, np.arange(4), 4, hybrid)
        for row in range(4, 8):
            assert_priced_alike(population, row)
    before = pool.scores[["dropped", "cost"]][BEST].item()
    steps.shake(layout, pool, 0, 6)
    assert pool.scores[["dropped", "cost"]][BEST].item() <= before
    assert_priced_alike(population, BEST)


def decoded(problem):
    """The routes that inserting every farm gives."""
    population = Population(problem, 1, 0, ())
    steps.lay_out(population.layout, population.pool, 0, True)
    return [(route.vehicle_type, [stop.farm for stop in route.stops]) for route in population.routes(0)]


def test_routes_are_sorted_by_window_and_precoolers_close_on_capacity():
    late, early = Site("late", 5, 0, 800, 900, 2500, 2500), Site("early", 6, 0, 600, 700, 2500, 2500)
    assert decoded(plane_day(late, early)) == [
        ("grader", ["early", "late"]),
        ("precooler", ["early"]),
        ("precooler", ["late"]),
    ]


def test_a_farm_that_would_be_graded_too_late_gets_another_grader():
    # Each takes 100 min, and must be graded within 150 min of 10:00.
    farms = [Site(name, 5, 0, 600, 700, 3000) for name in "ab"]
    routes = decoded(plane_day(*farms, crops=(Crop("cherry", 150, 300),)))
    assert sorted(routes) == [("grader", ["a"]), ("grader", ["b"])]


def test_a_grader_leaves_later_to_keep_its_shift():
    farms = Site("a", 5, 0, 600, 800, 300), Site("b", 5, 0, 800, 900, 300)
    problem = plane_day(*farms, vehicles=(replace(GRADER, max_shift_min=100), PRECOOLER))
    assert decoded(problem) == [("grader", ["a", "b"])]


def test_the_wheel_draws_in_proportion_to_one_over_cost():
    scores = np.array([(0, 100.0, 0), (0, 300.0, 0), (1, 0.0, 1)], SCORE)
    shares = np.bincount(spin_roulette(scores, 20_000, np.random.default_rng(1))) / 20_000
    # 1/100 : 1/300 : 1/(0 + 300)
    assert shares == pytest.approx([0.6, 0.2, 0.2], abs=0.02)
