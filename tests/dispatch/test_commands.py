import csv
import json
import re
import shlex
from pathlib import Path

import pytest

import gpsched
from gpsched.cli import main
from gpsched.readers.plan_schema import Order

ROWS = [
    "0,0,0,0,0,05:00,24:00,",
    "A,10,0,900,600,10:00,11:00,0911",
    "B,20,0,900,0,10:00,11:00,",
    "C,30,0,900,600,11:00,12:00,",
]
ROUTES = {"grader": {"A": 600, "B": 650, "C": 700}, "precooler": {"A": 630, "C": 730}}
QUICK = "--iterations 500 --workers 1"


def write_farms(name, rows):
    header = "id,x,y,grading_kg,precooling_kg,window_start,window_end,phone"
    Path(name).write_text("\n".join([header, *rows]), encoding="utf-8")


def written(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def run(command):
    return main(shlex.split(command))


@pytest.fixture(autouse=True)
def _day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_farms("farms.csv", ROWS)
    routes = [
        {"vehicle_type": name, "stops": [{"farm": farm, "start_min": at} for farm, at in stops.items()]}
        for name, stops in ROUTES.items()
    ]
    Path("plan.json").write_text(json.dumps({"routes": routes}), encoding="utf-8")


def test_replan_says_whom_to_call_and_its_file_remembers_the_events(capsys):
    events = "--late grader:1=25 --broken precooler:1 --pin C=grader:1"
    assert run(f"replan farms.csv plan.json --now 10:20 {events} {QUICK} --out a.json --out a.xlsx") == 0
    assert re.search(r"A +0911 +Pre-cooling now starts at 1[01]:.. instead of 10:30", capsys.readouterr().out)
    assert run(f"replan farms.csv a.json --now 10:21 {QUICK} --out b.json") == 0
    assert "Nothing changes" in capsys.readouterr().out
    section = written("b.json")["dispatch"]
    assert (section["standing"]["broken"], len(section["pins"]["visits"])) == ([["precooler", 1]], 1)
    assert run("evaluate farms.csv b.json") == 0


def test_a_visited_farm_that_left_the_table_is_kept_from_the_plan_file():
    assert run("evaluate farms.csv plan.json --out full.json") == 0
    write_farms("today.csv", [row for row in ROWS if row[0] != "A"])
    assert run(f"replan today.csv full.json --now 10:20 {QUICK} --out a.json") == 0
    assert run(f"replan today.csv a.json --now 10:25 {QUICK} --out b.json --farms-out kept.csv") == 0
    assert run("evaluate kept.csv b.json") == 0
    (grader, cooler), text = written("b.json")["routes"], Path("full.json").read_text(encoding="utf-8")
    assert (grader["load_kg"], grader["stops"][0]["start_min"], cooler["load_kg"]) == (2700, 600, 600)
    assert "0911" not in json.dumps(json.loads(text)["farms"])


def test_a_distance_table_serves_rows_that_are_put_back_and_new_orders_get_estimates(capsys):
    Path("km.csv").write_text("km,0,A,B,C\n0,0,7,9,9\nA,7,0,8,9\nB,9,8,0,5\nC,9,9,5,0", encoding="utf-8")
    Path("day.toml").write_text('[travel]\nkm_file = "km.csv"', encoding="utf-8")
    assert run("evaluate farms.csv plan.json --settings day.toml --out full.json") == 0
    write_farms("today.csv", [ROWS[0], *ROWS[2:], "D,5,0,0,300,14:00,15:00,"])
    assert run(f"replan today.csv full.json --settings day.toml --now 10:20 {QUICK} --out a.json") == 0
    said, plan = capsys.readouterr().err, written("a.json")
    assert "estimated: D" in said and said.count("--farms-out") == said.count("was cancelled") == 1
    assert (plan["distances"]["estimated"], plan["unserved"]) == (["D"], [])
    assert plan["routes"][0]["km"] == 7 + 8 + 5 + 9
    assert run("stress today.csv a.json --settings day.toml --days 10") == 0


def test_a_visited_farm_that_no_file_knows_is_left_out_with_a_notice(capsys):
    write_farms("today.csv", [row for row in ROWS if row[0] != "A"])
    assert run(f"replan today.csv plan.json --now 10:20 {QUICK} --out new.json") == 0
    assert "farm A began at 10:00" in capsys.readouterr().err
    assert run("evaluate today.csv new.json") == 0
    assert written("new.json")["routes"][0]["load_kg"] == 1800


def test_ids_that_moved_to_other_farms_are_refused(capsys):
    assert run("evaluate farms.csv plan.json --out full.json") == 0
    write_farms("today.csv", [ROWS[0], "A" + ROWS[2][1:], "B" + ROWS[3][1:]])
    assert run(f"replan today.csv full.json --now 10:20 {QUICK}") == 2
    assert "has the id A in the table, and B in the plan" in capsys.readouterr().err


def test_a_replan_of_version_1_opens_with_its_events_and_is_written_again():
    problem, stored = gpsched.read("farms.csv"), gpsched.read_plan(Path(__file__).with_name("replan-v1.json"))
    result = gpsched.replan(problem, stored, now="10:20", weight=1000, iterations=200, workers=1)
    assert result.status.broken == {("precooler", 1)} and not result.changes
    assert result.pins.visits == {("C", "grading"): ("grader", 1)}
    gpsched.write_plan(problem, result, "again.json")
    again = gpsched.read_plan("again.json")
    assert (again.dispatch["standing"], again.farms) == (stored.dispatch["standing"], stored.farms)
    assert gpsched.evaluate(problem, result).cost == result.plan.cost


@pytest.mark.parametrize(
    ("parts", "status"),
    [
        ({"farms": 3}, 0),
        (
            {
                "farms": [
                    None,
                    {"id": "A"},
                    dict.fromkeys(Order.model_fields, "A"),
                    dict.fromkeys(Order.model_fields, 10**400),
                ]
            },
            0,
        ),
        ({"dispatch": [1]}, 2),
        ({"dispatch": {"standing": {"format_version": 3}}}, 2),
    ],
)
def test_odd_parts_of_a_plan_file_are_passed_over_or_refused(parts, status):
    Path("odd.json").write_text(json.dumps(written("plan.json") | parts), encoding="utf-8")
    assert run(f"replan farms.csv odd.json --now 10:20 {QUICK}") == status


def test_edit_moves_pins_and_optimises():
    assert run("edit farms.csv plan.json --move B=grader --pin-route grader:2 --out a.json") == 0
    assert run(f"edit farms.csv a.json --optimise {QUICK} --out b.json") == 0
    assert run(f"edit farms.csv a.json --unpin --optimise {QUICK} --out c.json") == 0
    assert [written(name)["cost"]["fixed"] for name in ("a.json", "b.json", "c.json")] == [1300, 1300, 800]


def test_an_accepted_quote_is_written_with_its_table(capsys):
    order = "--at 25,0 --window 11:00-13:00 --grading-kg 300"
    assert run(f"quote farms.csv plan.json {order} --accept 1 --out a.json --farms-out a.csv") == 0
    assert "Grading at 12:20 (grader 1)  +15.00 yuan" in capsys.readouterr().out
    assert run("evaluate a.csv a.json") == 0


def test_stress_writes_a_row_for_each_farm_and_speaks_chinese(capsys):
    assert run("stress farms.csv plan.json --days 200 --out risks.csv --lang zh") == 0
    assert "迟到概率" in capsys.readouterr().out
    with Path("risks.csv").open(encoding="utf-8-sig") as file:
        late = {row["id"]: float(row["late"]) for row in csv.DictReader(file)}
    assert late["A"] < late["B"] < 1 and len(late) == 3


@pytest.mark.parametrize(
    "command",
    [
        "replan farms.csv plan.json --now teatime --out x.json",
        "replan farms.csv plan.json --now 10:00 --pin Z=grader:1 --out x.json",
        "replan farms.csv plan.json --now 10:00 --out x.json --farms-out farms.csv",
        "edit farms.csv plan.json --move A=grader:1@9 --out x.json",
        "explain farms.csv plan.json --farm Z",
        "quote farms.csv plan.json --at-farm A --window 11:00-12:00 --grading-kg 5 --accept 9 --out x.json",
        "stress farms.csv plan.json --days -1 --out x.csv",
        "stress farms.csv plan.json --margin -5 --out x.csv",
        "stress farms.csv plan.json --out farms.csv",
        "check farms.csv --out farms.csv",
        "check farms.csv --out x.csv --out ./x.csv",
    ],
)
def test_bad_input_touches_no_file(command):
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    assert run(command) == 2
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before
