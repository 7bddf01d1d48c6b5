import json
import math
import random
from dataclasses import replace
from itertools import count, permutations, product
from pathlib import Path

import numpy as np
import pytest

from gpsched import InputError, evaluate, solve
from gpsched.cli import main
from gpsched.model import GRADER, PRECOOLER, SERVICES, Distances, Route, Rules, Site, Stop, Truck, VehicleId
from gpsched.model.commitments import Commitments, TruckState
from gpsched.search.bound import branching, describe_bound, lower_bound
from gpsched.search.bound.rows import Scope
from tests.days import peak_day, plane_day, random_day, route

COUNTY = Path(__file__).parents[2] / "sample_data" / "county-25" / "farms.csv"
FARM = Site("A", 15, 0, 600, 700, 900, 600)
# Fixed costs, 30 km each, and 30 and 40 minutes of work.
FARM_COST = 800 + 30 * (2 + 1.5) + 30 * 1.5 + 40 * 1.2


def bounds(problem, plan, checks=1000):
    """The bound after each round. It is not told the plan's cost, so nothing holds it below that."""
    scope, seen, calls = Scope.of(plan)._replace(upper_bound=1.1 * plan.cost.total + 50), [], count()
    last = branching.branch_and_price(problem, scope, lambda: next(calls) >= checks, seen.append)
    return [*seen, last]


def cramped_day(seed):
    """A tiny peak day on which hours, breaks and limits leave many trucks little or nothing to do."""
    rng = random.Random(f"cramped {seed}")
    day = peak_day(seed, rng.randint(1, 4))
    vehicles, trucks = [], []
    for usual in day.settings.vehicles:
        begins = rng.randrange(420, 1100, 20)
        changes = {
            "break_min": rng.choice([0, 60, 300]),
            "break_from": begins,
            "break_until": begins + rng.choice([0, 0, 60]),
            "rate_kg_per_min": rng.choice([usual.rate_kg_per_min, 8, math.inf]),
            "max_drive_min": rng.choice([math.inf, math.inf, 40]),
        }
        if rng.random() < 0.2:
            changes |= {"fixed_cost": 0, "cost_per_km": 0, "cost_per_service_min": 0}
        vehicles.append(replace(usual, **changes))
        for _truck in range(rng.choice([0, 1, 2, 6])):
            from_min = rng.choice([300, begins, rng.randrange(300, 1200, 20)])
            trucks.append(Truck(usual.name, from_=from_min, until=from_min + rng.choice([60, 240, 900])))
    return replace(day, settings=replace(day.settings, vehicles=tuple(vehicles), trucks=tuple(trucks)))


def every_route(problem, vehicle_type):
    """With each choice of returns and of the break's place. The times say where a break on no leg lies."""
    farms = [farm.id for farm in problem.table.farms if vehicle_type.service in farm.services]
    for size in range(1, len(farms) + 1):
        returns = product(range(min(2, vehicle_type.max_trips)), repeat=size - 1)
        breaks = range(size + 1) if vehicle_type.break_min else [size]
        for order, back, rest in product(permutations(farms, size), returns, breaks):
            start_min = -5000 if rest else 5000
            stops = [
                Stop(farm, start_min, return_before=bool((0, *back)[place]), break_before=0 < place == rest)
                for place, farm in enumerate(order)
            ]
            yield Route(vehicle_type.name, tuple(stops))


def best_of_two_trucks(problem):
    """The optimum, by brute force, of a day with the fallback and one truck for each service."""
    choices = []
    for vehicle_type in problem.settings.vehicles:
        choices.append([(0.0, (), ())])
        for alone in every_route(problem, vehicle_type):
            plan = evaluate(problem, [alone], retime=True)
            if all(broken.rule in ("half_served", "window") for broken in plan.violations):
                choices[-1].append(
                    (plan.cost.fixed + plan.cost.travel + plan.cost.service, alone.farms, (alone,))
                )
    candidates = []
    for (cost, graded, grader), (more, cooled, precooler) in product(*choices):
        for farm in problem.table.farms:
            left = [s for s, done in zip(SERVICES, (graded, cooled), strict=True) if farm.id not in done]
            more += (
                problem.fallback_cost(farm, missing) if (missing := [*set(left) & {*farm.services}]) else 0
            )
        candidates.append((cost + more, grader + precooler))
    best = evaluate(problem, [])
    for least, routes in sorted(candidates, key=lambda candidate: candidate[0]):
        if least < best.cost.total:
            best = min(best, evaluate(problem, routes, retime=True), key=lambda plan: plan.rank)
    return best


@pytest.mark.parametrize("seed", range(8))
def test_it_stays_at_or_below_the_exact_optimum(seed):
    problem = random_day(seed, 4)
    best = solve(problem, algorithm="exact")
    assert best.search.proved
    assert 0.9 * best.cost.total <= max(bounds(problem, best)) <= best.cost.total + 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_it_stays_at_or_below_brute_force_with_trips_breaks_and_the_fallback(seed):
    day = peak_day(seed, 3)
    peak = {"count": 1, "max_trips": 2, "capacity_kg": 2700, "break_min": 45, "max_shift_min": math.inf}
    vehicles = tuple(replace(day.fleet(service)[0], **peak) for service in SERVICES)
    dear = replace(day.settings.baseline, hand_grading_per_kg=0.9, cold_store_per_kg=1.2)
    settings = replace(day.settings, vehicles=vehicles, trucks=(), baseline=dear)
    table = replace(day.table, sites=tuple(replace(site, must_serve=False) for site in day.table.sites))
    problem = replace(day, table=table, settings=settings).with_rules(fallback=True)
    best = best_of_two_trucks(problem)
    assert best.routes
    assert 0.98 * best.cost.total <= max(bounds(problem, best)) <= best.cost.total + 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_it_only_rises_and_never_passes_a_plan_of_a_peak_day(seed):
    problem = peak_day(seed, 6)
    plan = solve(problem, iterations=300, workers=1)
    seen = bounds(problem, plan, 400)
    assert seen == sorted(seen) and seen[-1] <= plan.cost.total + 1e-6


@pytest.mark.parametrize("seed", range(60))
def test_trucks_with_little_or_nothing_to_do_leave_it_valid(seed):
    problem = cramped_day(seed)
    plan = solve(problem, iterations=30, workers=1)
    assert 0 <= max(bounds(problem, plan, 100)) <= plan.cost.total + 1e-6


def test_a_truck_whose_break_leaves_it_no_visit_does_not_weaken_it():
    # The second truck could grade from 12:00 and be done by the deadline of 13:00, but for its break.
    grader = replace(GRADER, break_min=60, break_from=720, break_until=720)
    trucks = Truck("grader"), Truck("grader", from_=720)
    problem = plane_day(Site("A", 5, 0, 420, 540, 900), vehicles=(grader,), trucks=trucks)
    plan = solve(problem, iterations=1, workers=1, bound_seconds=60)
    assert plan.search.bound == pytest.approx(500 + 10 * 2 + 30 * 1.5, abs=0.01)


@pytest.fixture
def _failing_bound(monkeypatch):
    def fail(*_arguments):
        raise MemoryError("made up")

    monkeypatch.setattr(branching, "branch_and_price", fail)


@pytest.mark.usefixtures("_failing_bound")
def test_solve_keeps_its_plan_and_warns_when_the_bound_fails(caplog):
    plan = solve(plane_day(FARM), iterations=1, workers=1, bound_seconds=60)
    assert (plan.cost.total, plan.search.bound) == (pytest.approx(FARM_COST), None)
    assert "The lower bound could not be worked out (MemoryError('made up'))" in caplog.text


@pytest.mark.usefixtures("_failing_bound")
def test_the_command_writes_its_plan_and_warns_when_the_bound_fails(tmp_path, capsys):
    out = tmp_path / "plan.json"
    assert main(["solve", str(COUNTY), "--iterations=50", "--workers=1", f"--out={out}", "--bound=9"]) == 0
    assert json.loads(out.read_text(encoding="utf-8"))["routes"]
    assert "Warning: The lower bound could not be worked out" in capsys.readouterr().err


def test_the_command_has_written_its_plan_when_the_bound_is_aborted(tmp_path, monkeypatch):
    def abort(*_arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(branching, "branch_and_price", abort)
    out = tmp_path / "plan.json"
    assert main(["solve", str(COUNTY), "--iterations=50", "--workers=1", f"--out={out}", "--bound=9"]) == 130
    assert json.loads(out.read_text(encoding="utf-8"))["routes"]


def test_a_stop_at_any_moment_leaves_a_valid_bound():
    problem = random_day(1, 4)
    best = solve(problem, algorithm="exact")
    found = [bounds(problem, best, checks)[-1] for checks in range(0, 40, 3)]
    assert 0 < found[0] < found[-1] and max(found) <= best.cost.total + 1e-6


def test_a_detour_may_be_shorter_than_the_direct_road():
    day = plane_day(replace(FARM, precooling_kg=0), replace(FARM, id="B", precooling_kg=0))
    km = np.array([[0, 1, 90], [math.inf, 0, 1], [1, 90, 0]])
    problem = replace(day, distances=Distances(km, kind="matrix"))
    plan = evaluate(problem, [route("grader", "A", "B")], retime=True)
    assert plan.cost.total == pytest.approx(596)
    assert 595.9 < max(bounds(problem, plan)) <= 596


def test_waiting_for_the_grader_and_the_gap_are_priced():
    farms = [Site(name, 5, 0, at, at, 1500, 300) for name, at in (("A", 480), ("B", 900))]
    problem = plane_day(*farms, rules=Rules(max_gap_min=10, strict_windows=True))
    best = solve(problem, algorithm="exact")
    assert best.cost.waiting > 300
    assert 0.995 * best.cost.total < max(bounds(problem, best)) <= best.cost.total + 1e-6


def test_a_day_too_large_to_price_gets_the_first_bound(monkeypatch):
    monkeypatch.setattr(branching, "MOST_ARCS", 0)
    problem = plane_day(FARM)
    plan = evaluate(problem, [route("grader", "A"), route("precooler", "A")], retime=True)
    assert 800 < lower_bound(problem, plan, 60) < FARM_COST - 50


def test_solve_gives_the_bound_of_the_true_cost_whatever_the_margin():
    problem = plane_day(FARM, rules=Rules(margin_min=240))
    assert solve(problem, iterations=1, workers=1).search.bound is None
    plan = solve(problem, iterations=1, workers=1, bound_seconds=60)
    assert plan.search.bound == pytest.approx(FARM_COST, abs=0.01)


@pytest.mark.parametrize("seconds", [0, -1, math.nan, math.inf])
def test_a_bad_limit_is_refused(seconds):
    with pytest.raises(InputError, match="bound_seconds must be above 0"):
        solve(plane_day(FARM), bound_seconds=seconds)


def test_days_with_nothing_to_do_or_no_trucks():
    for problem in plane_day(), plane_day(FARM, vehicles=(replace(GRADER, count=0), PRECOOLER)):
        assert lower_bound(problem, evaluate(problem, []), 60) == 0


def test_there_is_none_for_a_broken_plan_or_a_day_that_has_begun():
    problem = plane_day(FARM)
    assert lower_bound(problem, evaluate(problem, [route("grader", "A")], retime=True), 60) is None
    begun = replace(problem, commitments=Commitments(600, {VehicleId("grader", 1): TruckState(closed=True)}))
    assert lower_bound(begun, evaluate(begun, []), 60) is None


def test_the_sentence_rounds_to_the_safe_side_and_says_what_it_covers():
    routes = [route("grader", "A"), route("precooler", "A")]

    def said(bound, *others):
        problem = plane_day(FARM, *others)
        return describe_bound(problem, evaluate(problem, routes, retime=True), bound)

    assert (
        said(990.9)
        == "No plan can cost less than 990 yuan, so this one is within 0.8 % of the best possible."
    )
    assert "it is the best possible" in said(FARM_COST)
    assert "too far below" in said(500) and "too far below" in said(0)
    assert "no lower bound" in said(None)
    assert said(990, replace(FARM, id="B")).endswith("at least as many farms.")
    assert said(990, replace(FARM, id="B", must_serve=True)).endswith("and priority farms.")


def test_the_command_prints_the_bound_and_writes_it(tmp_path, capsys):
    out = tmp_path / "plan.json"
    command = ["solve", str(COUNTY), "--iterations=50", "--workers=1", f"--out={out}"]
    assert main([*command, "--bound=0"]) == 2 and not out.exists()
    assert "--bound must be above 0" in capsys.readouterr().err
    assert main([*command, "--bound=0.1"]) == 0
    written = json.loads(out.read_text(encoding="utf-8"))
    assert 0 < (bound := written["search"]["bound"]) < written["cost"]["total"]
    assert f"No plan can cost less than {int(bound):,} yuan" in capsys.readouterr().out
