"""The files of a day with a breakdown: the truck drives home in none of them."""

import io
import json
import re

import openpyxl
import pytest

from gpsched import figures, replan
from gpsched.exports import plan_bytes
from gpsched.i18n import language
from tests.dispatch.small_days import GRADER_1, QUICK, three_farms


@pytest.fixture(scope="module")
def day():
    """Grader 1 finishes farm A, 10 km out, at 10:30."""
    return replan(*three_farms(), now="10:10", broken=["grader:1"], **QUICK)


def test_the_workbook(day):
    book = openpyxl.load_workbook(io.BytesIO(plan_bytes(day.problem, day, ".xlsx")))
    broken, sound = (
        [row for row in book[name].values if row[0] or row[1]] for name in ("grader 1", "grader 2")
    )
    assert "09:40–10:30 · 900 kg · 10.0 km" in broken[1][0] and "has broken down" in broken[2][0]
    assert [sum(row[1] == "Depot 0" for row in sheet) for sheet in (broken, sound)] == [1, 2]
    header, first, *_others = book["Vehicles"].values
    row = dict(zip(header, first, strict=True))
    assert row["Returns"] is None and "Broken down" in row["Note"]


def test_the_map_and_the_report(day):
    route = json.loads(plan_bytes(day.problem, day, ".geojson"))["features"][0]
    assert route["geometry"]["coordinates"] == [[0, 0], [10, 0]] and route["properties"]["returns"] is None
    chart = figures.vehicle_gantt(day.problem, day.plan, broken={GRADER_1}).to_json(engine="json")
    way_home = json.dumps("10:30–10:50")[1:-1]
    assert way_home in figures.vehicle_gantt(day.problem, day.plan).to_json(engine="json")
    assert way_home not in chart
    report = plan_bytes(day.problem, day, ".html").decode()
    assert "Broken down" in report


def test_the_chinese_summary_names_no_algorithm_in_english(day):
    with language("zh"):
        book = openpyxl.load_workbook(io.BytesIO(plan_bytes(day.problem, day, ".xlsx")))
    assert day.plan.search and not re.search("[a-z]{3}", "".join(row[0] or "" for row in book.active.values))
