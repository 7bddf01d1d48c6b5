import csv
from dataclasses import replace
from importlib import import_module

import pytest
import vrplib

from benchmarks.routing.__main__ import main
from benchmarks.routing.runs import PEERS, Outcome, read_cases
from benchmarks.routing.tables import report
from gpsched import solve
from gpsched.model import GRADER, Rules, Site
from tests.days import plane_day


def test_the_tables_count_only_valid_plans_that_serve_the_most():
    runs = [
        ("hga", 110, 0),
        ("hga", 90, 0),
        ("ga", 120, 0),
        ("ga", 10, 1),
        ("pyvrp", 125, 0),
        ("ortools", None, None),
    ]
    text = report([Outcome("day", solver, 1, 1, 1, cost, unserved, 2, 80) for solver, cost, unserved in runs])
    assert "| day | 80.00 | 100.00 | 120.00 (1 of 2 runs) | 125.00 | - (0 of 1 runs) |" in text
    assert "| day | 25.00 | 50.00 | 56.25 | - |" in text  # against 80
    assert "| day | -20.00 | -4.00 |" in text  # against 125
    assert "| day | 25.00 |\n" in text  # 90 against 120


def test_one_command_writes_the_runs_and_prints_the_tables(tmp_path, capsys):
    out = tmp_path / "runs.csv"
    out.write_text("an older file")
    arguments = "--cases county-10 --solvers hga ga --seeds 4 --seconds 0.1 --out"
    assert main([*arguments.split(), str(out)]) == 0
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert [(row["case"], row["solver"], row["seed"]) for row in rows] == [
        ("county-10", s, "4") for s in ("hga", "ga")
    ]
    assert all(float(row["cost"]) >= float(row["best_known"]) for row in rows)
    assert "Best cost of hga" in capsys.readouterr().out


def test_no_matching_case_is_an_error(capsys):
    assert main(["--cases", "nowhere"]) == 2
    assert "no case that matches nowhere" in capsys.readouterr().err


@pytest.mark.parametrize("peer", PEERS)
def test_each_peer_finds_the_optimum_of_an_easy_day(peer):
    library, module, function = PEERS[peer]
    pytest.importorskip(library)
    problem = plane_day(*(Site(str(n), 3 * n, 1, 560 + 60 * n, 620 + 60 * n, 900, 600) for n in (1, 2, 3)))
    plan = getattr(import_module(f"benchmarks.routing.{module}"), function)(problem, 1.0, 1)
    assert plan.rank == (False, 0, pytest.approx(solve(problem, algorithm="exact").cost.total))


def test_cases_are_built_from_a_vrp_file(tmp_path):
    from benchmarks import published_cases

    made_up = {
        "CAPACITY": 200,
        "SERVICE_TIME": 10,
        "NODE_COORD_SECTION": [(n % 11, n // 11) for n in range(101)],
        "DEMAND_SECTION": [0] + [10] * 100,
        "TIME_WINDOW_SECTION": [(0, 500)] + [(n, n + 60) for n in range(100)],
    }
    vrplib.write_instance(tmp_path / "X.vrp", made_up)
    (tmp_path / "X.sol").write_text("Route #1: 1\nCost 123.4\n")
    assert published_cases.main([str(tmp_path / "X.vrp"), "--out", str(tmp_path / "cases")]) == 0
    cases = {case.name: case for case in read_cases(tmp_path / "cases", ["*"], None)}
    plain = cases.pop("plain-X")
    # From (0, 0) to (2, 2) is 2.83, cut to one decimal.
    assert (plain.best_known, plain.problem.distances.km[0, 24]) == (123.4, 2.8)
    farms = [case.problem.table.farms for case in cases.values()]
    assert sorted((len(f), sum(farm.precooling_kg > 0 for farm in f)) for f in farms) == [
        (25, 10),
        (50, 25),
        (100, 50),
    ]
    assert published_cases.main([str(tmp_path / "X.sol"), "--out", str(tmp_path / "cases")]) == 2


def test_a_listed_fleet_becomes_types_and_barred_farms(tmp_path):
    from benchmarks import published_cases

    made_up = {
        "TYPE": "SDVRPTW",
        "VEHICLES": 3,
        "NODE_COORD_SECTION": [(0, 0), (3, 4), (6, 8)],
        "DEMAND_SECTION": [0, 10, 10],
        "SERVICE_TIME_SECTION": [0, 7, 9],
        "TIME_WINDOW_SECTION": [(0, 500)] * 3,
        "CAPACITY_SECTION": [10, 10, 30],
        "VEHICLES_ALLOWED_CLIENTS_SECTION": [[2, 3], [2, 3], [3]],
    }
    vrplib.write_instance(tmp_path / "X.vrp", made_up)
    assert published_cases.main([str(tmp_path / "X.vrp"), "--out", str(tmp_path)]) == 0
    day = read_cases(tmp_path, ["barred-X"], None)[0].problem
    assert [(t.count, t.capacity_kg) for t in day.settings.vehicles] == [(2, 10), (1, 30)]
    assert [farm.barred_types for farm in day.table.farms] == [("type 2",), ()]
    assert day.distances.minutes[1, 2] == 5 + 7


def test_pyvrp_gets_further_trips_barred_types_and_the_fallback():
    pytest.importorskip("pyvrp")
    from benchmarks.routing.with_pyvrp import solve as with_pyvrp

    farms = [Site(str(n), n, 1, 500, 900, 2000, barred_types=("large",)) for n in (1, 2, 3)]
    small = replace(GRADER, count=1, capacity_kg=2000, max_trips=2, turnaround_min=15)
    fleet = small, replace(GRADER, name="large", fixed_cost=100)
    plan = with_pyvrp(plane_day(*farms, vehicles=fleet, rules=Rules(fallback=True)), 0.5, 1)
    assert not plan.violations
    assert ([r.trip_count for r in plan.routes], [left.farm for left in plan.fallback]) == ([2], ["3"])
