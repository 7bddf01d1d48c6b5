import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

from gpsched.exports import PLAN_ENDINGS, farmer_messages, plan_bytes, write_plan
from gpsched.i18n import language
from gpsched.model import Site, price
from gpsched.readers import read_plan
from gpsched.travel import convert
from tests.days import plane_day, route
from tests.figures.plans import broken_day, county_day, on_roads, peak_day, worked_day


def test_json_reads_back_to_the_same_plan_with_its_vehicle_numbers(tmp_path):
    problem, plan = county_day()
    plan = price(problem, plan.routes[1:])
    write_plan(problem, plan, [tmp_path / "plan.json"])
    assert price(problem, read_plan(tmp_path / "plan.json")) == plan


def test_json_of_version_1_keeps_its_form():
    sample = Path(__file__).with_name("plan_v1.json").read_bytes()
    assert json.loads(plan_bytes(*worked_day(), ".json")) == json.loads(sample)


def test_json_loads_no_heavy_library():
    code = (
        "import sys, gpsched.exports as e, tests.days as d, gpsched.model as m;"
        "p = d.plane_day(); e.plan_bytes(p, m.price(p, []), '.json');"
        "print(*{'plotly', 'folium', 'pandas', 'xlsxwriter', 'PIL', 'jinja2'} & set(sys.modules))"
    )
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root).strip() == b""


@pytest.mark.parametrize("ending", [".json", ".geojson", ".html", ".csv"])
def test_a_broken_rule_is_said(ending):
    assert b"10 min before grading ends" in plan_bytes(*broken_day(), ending)


@pytest.mark.parametrize("ending", PLAN_ENDINGS)
def test_a_day_with_nothing_to_do_exports(ending):
    problem = plane_day()
    assert plan_bytes(problem, price(problem, []), ending).startswith(
        (b"{", b"PK", b"<!DOCTYPE", b"\xef\xbb\xbfVehicle")
    )


def test_geojson_is_in_wgs84():
    problem, plan = county_day(datum="gcj02")
    features = json.loads(plan_bytes(problem, plan, ".geojson"))["features"]
    depot = next(f["geometry"]["coordinates"] for f in features if f["properties"]["kind"] == "depot")
    assert depot == pytest.approx(list(map(float, convert(109.4269, 35.762, "gcj02", "wgs84"))), abs=1e-6)
    line = features[0]["geometry"]["coordinates"]
    assert (len(line), line[0], line[-1]) == (6, depot, depot)


def test_geojson_follows_the_roads():
    problem, plan = county_day()
    line = json.loads(plan_bytes(on_roads(problem), plan, ".geojson"))["features"][0]["geometry"]
    assert line["coordinates"][1] == [problem.site("001").x, 35.762]


def test_geojson_and_csv_have_the_return_the_break_and_the_fallback():
    features = json.loads(plan_bytes(*peak_day(), ".geojson"))["features"]
    assert features[0]["geometry"]["coordinates"] == [[0, 0], [15, 0], [0, 0], [10, 0], [0, 0]]
    grader = features[0]["properties"]
    assert (grader["plate"], grader["driver"], grader["trips"]) == ("陕J·001", "Li", 2)
    assert grader["pauses"][1] == {"kind": "break", "from": "11:40", "until": "12:10", "before_farm": "B"}
    left = [(f["properties"].get("fallback"), "unserved" in f["properties"]) for f in features[-3:]]
    assert left == [(["precooling"], False), (["grading", "precooling"], False), (None, True)]
    rows = list(csv.DictReader(plan_bytes(*peak_day(), ".csv").decode("utf-8-sig").splitlines()))
    assert [(row["Farm no."], row["Service"], row["Load (kg)"], row["Ends"]) for row in rows[1:]] == [
        ("", "Back to the depot to restock", "", "11:20"),
        ("", "Crew's break", "", "12:10"),
        ("B", "Grading", "600", "12:30"),
        ("A", "Pre-cooling", "600", "11:20"),
        ("B", "Cold store", "300", ""),
        ("C", "Grading by hand", "500", ""),
        ("C", "Cold store", "100", ""),
        ("D", "Unserved", "", ""),
    ]


def test_each_farmer_is_told_when_each_truck_comes():
    messages = farmer_messages(*worked_day())
    assert messages["A"] == (
        "Hello, Apple Hill. Grading of your 900 kg starts at about 10:00 and ends at about 10:30 (grader 1). "
        "Pre-cooling of your 600 kg starts at about 12:40 and ends at about 13:20 (precooler 1)."
    )
    assert "no truck" in messages["C"]
    assert "not final" in farmer_messages(*broken_day())["A"]


def test_a_time_past_midnight_is_said_as_people_say_it():
    problem = plane_day(Site("A", 1, 0, 1430, 1500, 900))
    with language("zh"):
        assert "次日00:20" in farmer_messages(problem, price(problem, [route("grader", ("A", 1430))]))["A"]
