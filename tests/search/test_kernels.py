"""Each kernel of the memetic search alone, beside the model, on days with and without locks and delays."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from gpsched import Pins, replan, solve
from gpsched.model import GRADER, Site, price
from gpsched.model.pricing import planning_cost
from gpsched.search.fleet import assign_trucks
from gpsched.search.kernels.problem_data import NO_WAY, NONE
from gpsched.search.lns.annealer import Annealer
from gpsched.search.lns.convert import job_routes, model_routes
from gpsched.search.lns.kernels.state import BREAK, RETURN
from gpsched.search.lns.neighbours import search_data
from gpsched.search.lns.solution import JobRoute, Solution, linked_routes
from gpsched.search.start_times import best_start_times
from tests.days import any_day, plane_day
from tests.search.interpreted import conclude, kernels, placed, put_route, state_of

# The generator's arithmetic wraps round on purpose.
pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")
QUICK = {"iterations": 300, "workers": 1}
SEEDS = range(24)


@cache
def planned(seed):
    """A day and its plan. Half of the days have begun, with late trucks, promises and pins."""
    rng, day = random.Random(seed), any_day(seed, farms=10)
    # The kernels treat the freshness loss as convex, so keep its flat top out of reach.
    crops = tuple(replace(crop, useless_after_min=3000) for crop in day.settings.crops)
    day = replace(day, settings=replace(day.settings, crops=crops))
    plan = solve(day, **QUICK)
    if seed % 4 < 2 or not plan.trips:
        return day, plan
    now = sorted(visit.start_min for visit in plan.visits.values())[len(plan.visits) // 3] - 5
    late = {trip.vehicle: 30 for trip in plan.trips if rng.random() < 0.5}
    pins = Pins.on(day, plan, routes=[rng.choice(plan.trips).vehicle])
    result = replan(day, plan, now=now, late=late, pins=pins, **QUICK)
    return result.problem, result.plan


def loaded(seed):
    day, plan = planned(seed)
    s, near = state_of(day)
    for job_route in job_routes(day, plan.routes):
        if job_route.jobs:
            r, _culprit = put_route(s, job_route)
            kernels.repair_route(s, r)
    return day, s, near


def in_the_model(day, s):
    visits, routes = s.visits.array, s.routes.array
    found = linked_routes(visits["route"], visits["next"], routes["type"][visits["route"]], visits["marks"])
    return assign_trucks(day, model_routes(day, Solution(found, visits["start_min"], None, 0, 0, 0)), ())


def three_visits(**vehicle):
    """The example of docs/kernels.md: legs of 10 minutes, work of 20, and a fourth farm to insert."""
    windows = {"A": (480, 490), "B": (480, 540), "C": (600, 700), "N": (480, 500)}
    grader = replace(GRADER, cost_per_wait_min=2, cost_per_km=0, cost_per_service_min=0, **vehicle)
    day = plane_day(
        *(Site(n, 0, 0, *window, grading_kg=600) for n, window in windows.items()), vehicles=(grader,)
    )
    return replace(day, distances=replace(day.distances, km=5.0 - 5.0 * np.eye(5)))


def example():
    s, near = state_of(three_visits())
    put_route(s, JobRoute(0, (0, 1, 2), (0, 0, 0)))
    return s, near


def test_the_route_time_cost_of_the_example():
    s, _near = example()
    kernels.cache_time_cost(s, 0)
    assert s.cached[0].time_cost == pytest.approx(90)
    assert s.visits.array["start_min"][:3] == pytest.approx([510, 540, 600])


def test_the_flows_of_the_example():
    s, _near = example()
    assert conclude(s) == pytest.approx(500 + 90)
    assert s.visits.array["start_min"][:3] == pytest.approx([510, 540, 600])
    assert s.visits.array["leg_flow"][:3] == pytest.approx([0, 0.5, 0])


def test_the_insertion_bound_of_the_example():
    s, _near = example()
    conclude(s)
    listed = kernels.list_places(s, 3, 0, 0, 0, 0.0, NO_WAY, NO_WAY, False)
    (place,) = (s.places[at] for at in range(listed) if s.places[at].before == 0)
    assert place.least_cost == pytest.approx(-45)
    kernels.put_in(s, 3, 0, 0, 0, 0)
    kernels.update_route(s, 0)
    assert conclude(s) == pytest.approx(-15)


@pytest.mark.parametrize("seed", SEEDS)
def test_update_route_passes_just_the_orders_that_some_times_make_valid(seed):
    (day, plan), rng = planned(seed), random.Random(seed)
    for job_route in (route for route in job_routes(day, plan.routes) if route.jobs):
        s, _near = state_of(day)
        jobs = tuple(rng.sample(job_route.jobs, len(job_route.jobs)))
        r, culprit = put_route(s, job_route._replace(jobs=jobs))
        s.visits.array["start_min"] = s.visits.array["earliest_min"]
        routes = in_the_model(day, s)
        priced = price(day, best_start_times(day, routes), reasons=False)
        broken = {rule.rule for rule in priced.violations if not rule.unavoidable} - {"half_served"}
        # Without its grading, which is not in this plan, a pre-cooling would be held to the farm's window.
        if culprit == NONE:
            assert broken <= ({"window"} if s.jobs[jobs[0]].service else set())
            assert s.routes[r].load_kg == pytest.approx(sum(s.jobs[job].kg for job in jobs))
        elif s.jobs[jobs[0]].service == 0:
            assert broken


def test_update_route_adds_the_return_and_the_break_that_a_route_needs():
    day = three_visits(capacity_kg=1200, max_trips=2, break_min=30, break_from=500, break_until=520)
    s, _near = state_of(day)
    assert put_route(s, JobRoute(0, (0, 1, 2), (0, 0, 0)))[1] == NONE
    assert s.visits.array["marks"][:3].tolist() == [0, BREAK, RETURN]
    assert s.visits.array["earliest_min"][:3] == pytest.approx([480, 540, 600])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_flow_timing_matches_the_linear_programme(seed):
    day, s, _near = loaded(seed)
    conclude(s)
    routes = in_the_model(day, s)
    assert planning_cost(day, routes) == pytest.approx(
        planning_cost(day, best_start_times(day, routes)), abs=0.01
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_route_time_cost_is_exact_and_the_insertion_bound_is_below_it_without_partners(seed):
    day, _plan = planned(seed)
    sites = tuple(replace(site, precooling_kg=0) for site in day.table.sites)
    graders = {v: truck for v, truck in day.commitments.trucks.items() if "grader" in v.type}
    begun = replace(day.commitments, trucks=graders, pins={}, pinned_routes={})
    types = tuple(replace(t, max_shift_min=np.inf) for t in day.settings.vehicles)
    settings, table = replace(day.settings, vehicles=types), replace(day.table, sites=sites)
    day = replace(day, table=table, settings=settings, commitments=begun)
    s, _near = state_of(day)
    for job_route in (r for r in job_routes(day, solve(day, **QUICK).routes) if len(r.jobs) > 1):
        job, (r, culprit) = job_route.jobs[0], put_route(s, job_route.without(job_route.jobs[:1]))
        if culprit != NONE or not s.totals.timed:
            kernels.undo(s)
            kernels.begin(s)
            continue
        conclude(s)
        kernels.cache_time_cost(s, r)
        assert s.routes[r].untimed_cost + s.cached[r].time_cost == pytest.approx(s.routes[r].cost, abs=1e-3)
        s.totals.penalty_work_min = -1
        for at in range(kernels.list_places(s, job, r, job_route.type, 0, 0.0, NO_WAY, NO_WAY, True)):
            place, before = s.places[at], s.routes[r].cost
            kernels.put_in(s, job, r, place.type, place.before, place.marks_in)
            if s.visits[job].next != NONE:
                s.visits[s.visits[job].next].marks = place.marks_on
            # A detour by way of the new farm may be a short cut, where distances are given.
            if kernels.update_route(s, r) == NONE and day.distances.kind == "straight":
                kernels.optimise_start_times(s)
                kernels.reprice(s)
                assert place.least_cost <= s.routes[r].cost - before + 1e-6
            kernels.undo(s)
            kernels.begin(s)


@pytest.mark.parametrize("seed", SEEDS)
def test_ruin_loses_no_job_recreate_keeps_the_rules_and_undo_restores_all(seed):
    day, s, near = loaded(seed)
    conclude(s)
    fields = ["route", "prev", "next", "marks", "start_min", "leg_flow", "precedence_flow"]
    before, visits, used = placed(s), s.visits.array[fields].copy(), s.used.copy()
    for job in range(len(s.jobs)):
        s.totals.optimism = s.totals.upgrade_share = 1.0
        kernels.ruin(s, job, near[1])
        pool = s.pool[: s.totals.pooled].tolist()
        assert len(pool) == len(set(pool)) and before - placed(s) <= set(pool) and not placed(s) & set(pool)
        if kernels.recreate(s, near[1], NONE, NO_WAY) and kernels.optimise_start_times(s):
            rules = price(day, in_the_model(day, s), reasons=False).violations
            assert all(rule.unavoidable for rule in rules)
        kernels.undo(s)
        kernels.begin(s)
        assert (s.visits.array[fields] == visits).all() and (s.used == used).all()


def test_a_route_is_priced_at_the_cheapest_type_that_takes_its_load():
    day = three_visits()
    small = replace(day.settings.vehicles[0], name="small", capacity_kg=1200, fixed_cost=100)
    s, _near = state_of(
        replace(day, settings=replace(day.settings, vehicles=(*day.settings.vehicles, small)))
    )
    put_route(s, JobRoute(0, (0, 1), (0, 0)))
    kernels.downsize(s, 0)
    assert (s.routes[0].type, s.used.tolist()) == (1, [0, 1])
    assert kernels.cheapest_type(s, 0, 600.0) == (0, pytest.approx(400))


def test_the_debug_checks_notice_a_start_that_is_not_optimal():
    s, _near = example()
    kernels.optimise_start_times(s)
    s.visits[0].start_min -= 5
    with pytest.raises(AssertionError, match=r"not optimal|does not suit"):
        kernels.check_step(s)


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed % 4 >= 2])
def test_the_compiled_search_counts_a_begun_day_as_the_model_does(seed):
    """Its hinges are the most that a job can have, and the debug mode checks the arrays' bounds."""
    day, plan = planned(seed)
    annealer = Annealer(search_data(day), seed)
    annealer.load(job_routes(day, plan.routes))
    first = annealer.solution()
    annealer.anneal(500, 0.7)
    costs = [
        (found.cost, planning_cost(day, assign_trucks(day, model_routes(day, found), ())))
        for found in (first, annealer.solution())
    ]
    # What the past costs in promises is a constant that the kernels do not see.
    assert costs[1][0] - costs[0][0] == pytest.approx(costs[1][1] - costs[0][1], abs=0.01)
