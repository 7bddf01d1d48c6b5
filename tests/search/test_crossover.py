"""Recombination: route exchange over both fleets, and set partitioning."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from gpsched.model import GRADER, PRECOOLER, Rules, Site, price
from gpsched.search.fleet import assign_trucks
from gpsched.search.lns.annealer import Annealer
from gpsched.search.lns.convert import job_routes, model_routes
from gpsched.search.lns.neighbours import search_data
from gpsched.search.lns.solution import JobRoute
from gpsched.search.lns.workers import WorkerPool
from gpsched.search.memetic.crossover import cross
from gpsched.search.memetic.partitioning import recombine
from gpsched.search.run import Run
from tests.days import any_day, plane_day, route


def loaded(shared, routes):
    annealer = Annealer(shared, 0)
    annealer.load(routes)
    return annealer.solution()


def annealed(shared, seed):
    annealer = Annealer(shared, seed)
    annealer.load([])
    annealer.anneal(150, 0.8)
    return annealer.solution()


def two_valleys(**settings):
    """Each valley has a pair of neighbours at each end. A truck of either fleet takes two farms."""
    farms = [
        Site(f"{valley}{end}{n}", x, y + n, 400, 900, grading_kg=500, precooling_kg=500)
        for valley, x in (("E", 30), ("W", -30))
        for end, y in (("n", 8), ("s", -8))
        for n in (0, 1)
    ]
    vehicles = tuple(replace(vehicle, capacity_kg=1000) for vehicle in (GRADER, PRECOOLER))
    return plane_day(*farms, vehicles=vehicles, **settings)


def pairing(day, right):
    """Both fleets pair the neighbours in the `right` valleys, and drive from end to end in the others."""
    pairs = [
        (f"{valley}{one}", f"{valley}{other}")
        for valley in "EW"
        for one, other in ((("n0", "n1"), ("s0", "s1")) if valley in right else (("n0", "s0"), ("n1", "s1")))
    ]
    return job_routes(day, [route(fleet, *pair) for fleet in ("grader", "precooler") for pair in pairs])


def test_a_child_can_have_the_good_valley_of_each_parent_in_both_fleets():
    day = two_valleys()
    shared = search_data(day)
    east, west, both = (loaded(shared, pairing(day, right)) for right in ("E", "W", "EW"))
    assert both.cost < min(east.cost, west.cost)
    children = [cross(shared.data, east, west, np.random.default_rng(seed)) for seed in range(40)]
    best = next(child for child in children if set(child.routes) == set(both.routes))
    assert loaded(shared, best.routes).cost == pytest.approx(both.cost)
    changed = {day.table.sites[site].id for site in shared.data.jobs["site"][best.changed_jobs]}
    assert changed == {"Wn0", "Wn1", "Ws0", "Ws1"} and len(best.changed_jobs) == 8


def test_parents_with_the_same_routes_give_a_copy():
    day = two_valleys()
    shared = search_data(day)
    one, other = (loaded(shared, routes) for routes in (pairing(day, "E"), pairing(day, "E")[::-1]))
    child = cross(shared.data, one, other, np.random.default_rng(0))
    assert set(child.routes) == set(one.routes) and not len(child.changed_jobs)


def test_a_pre_cooling_whose_grading_has_moved_is_left_to_be_inserted_again():
    farms = [Site(name, 10, n, 400, 900, grading_kg=1500, precooling_kg=1500) for n, name in enumerate("AB")]
    day = plane_day(*farms, rules=Rules(max_gap_min=0, strict_gap=True))
    shared = search_data(day)
    forth, back = (
        loaded(shared, job_routes(day, [route("grader", *order), route("precooler", *order)]))
        for order in ("AB", "BA")
    )
    child = cross(shared.data, forth, back, np.random.default_rng(0))
    (taken,) = set(child.routes) & set(back.routes)
    assert child.routes == [taken]
    assert len(child.changed_jobs) == 4 and loaded(shared, child.routes).unserved == 0


@pytest.mark.parametrize("seed", range(40))
def test_a_child_of_any_parents_is_made_of_theirs_and_loads_to_a_valid_plan(seed):
    day = any_day(seed, farms=25).with_rules(margin_min=0)
    shared = search_data(day)
    first, second = annealed(shared, 1), annealed(shared, 2)
    child = cross(shared.data, first, second, np.random.default_rng(seed))
    jobs = [job for own in child.routes for job in own.jobs]
    assert len(jobs) == len(set(jobs))
    counts = shared.data.vehicle_types["count"]
    assert all(used <= counts[t] for t, used in Counter(own.type for own in child.routes).items())
    new_routes = set(second.routes) - set(first.routes)
    assert bool(new_routes & set(child.routes)) == bool(new_routes)
    for own in set(child.routes) - new_routes:
        whole = first.routes[first.route_of[own.jobs[0]]]
        assert own == whole.without(set(whole.jobs) - set(own.jobs))
    solution = loaded(shared, child.routes)
    plan = price(day, assign_trucks(day, model_routes(day, solution), ()))
    assert not plan.violations and plan.cost.total == pytest.approx(solution.cost, abs=1e-4)


def test_set_partitioning_joins_the_good_routes_of_two_poor_plans():
    """Four pairs of neighbours. Each plan has two of the pairs right, and the other two crossed."""
    corners = [(20, 0), (0, 20), (-20, 0), (0, -20)]
    farms = [
        Site(f"{k}{n}", x + n, y + n, 400, 900, 3500) for k, (x, y) in enumerate(corners) for n in (0, 1)
    ]
    run = Run(1, None, 100_000, 1, None, (), None, None)
    with WorkerPool(search_data(plane_day(*farms)), run) as workers:
        (annealer,) = workers.annealers
        for pairs in (((0, 1), (2, 3), (4, 6), (5, 7)), ((0, 2), (1, 3), (4, 5), (6, 7))):
            annealer.load([JobRoute(0, pair, (0, 0)) for pair in pairs])
            annealer.pool.add_current(annealer.state)
        routes = recombine(workers, annealer.solution(), 100_000)
    assert sorted(route.jobs for route in routes) == [(0, 1), (2, 3), (4, 5), (6, 7)]
