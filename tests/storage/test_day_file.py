import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsched import read_plan, solve
from gpsched.day import Day, Inputs, Planned
from gpsched.errors import InputError
from gpsched.model import Distances, Problem, Progress, SearchReport, price
from gpsched.readers import FARM_LIMIT, parse_settings
from gpsched.storage import day_bytes, read_day_file
from tests.days import any_day, peak_day, route
from tests.storage.days import KM, TABLE, assert_same, crews_day, small_day, with_gap
from tests.travel.maps import GULLY, NO_DETOUR, network, places

SAMPLE = Path(__file__).parent / "samples" / "day-v1.gpsched"


def again(day):
    return read_day_file("day", day_bytes(day))


def edited(change):
    packed = io.BytesIO()
    with zipfile.ZipFile(SAMPLE) as old, zipfile.ZipFile(packed, "w") as new:
        document = json.loads(old.read("day.json"))
        change(document)
        for name in old.namelist():
            new.writestr(name, json.dumps(document) if name == "day.json" else old.read(name))
    return packed.getvalue()


def test_version_1_opens_with_its_stale_plan_and_distances():
    day = read_day_file(SAMPLE.name, SAMPLE.read_bytes())
    assert_same(day, with_gap(small_day(), 20))
    assert day.stale and day.planned.problem.settings.rules.max_gap_min == 100


def test_a_current_plan_comes_back_current_with_its_search():
    day = small_day()
    report = SearchReport("memetic", 3, 1.5, 40, (Progress(0.1, 4, 900.5, 0, 0.2),))
    day = replace(day, planned=Planned(day.inputs, replace(day.planned.plan, search=report)))
    assert_same(again(day), day)
    assert not again(day).stale


@pytest.mark.parametrize("seed", range(10))
def test_any_table_and_settings_come_back(seed):
    problem = any_day(seed)
    found = again(Day("", Inputs.build(problem.table, problem.settings))).inputs.problem
    assert (found.table, found.settings) == (problem.table, problem.settings)


def test_any_plan_of_a_peak_day_comes_back():
    kept = set()
    for problem in map(peak_day, range(10)):
        inputs = Inputs.build(problem.table, problem.settings)
        day = Day("", inputs, Planned(inputs, plan := solve(inputs.problem, iterations=100, workers=1)))
        assert_same(again(day), day)
        kept |= {(leg.returns, leg.rests) for leg in (visit.leg for visit in plan.visits.values())}
    assert {(True, False), (False, True)} <= kept


def test_a_stored_day_with_crews_opens_whole():
    day = read_day_file("day", SAMPLE.with_name("crews-day-v1.gpsched").read_bytes())
    assert_same(day, crews_day())
    (trip,), (left,) = day.planned.plan.trips, day.planned.plan.fallback
    leg = trip.visits[1].leg
    assert (leg.returns, leg.rests, leg.held_up_min, trip.visits[0].work_min) == (True, True, 15, 40)
    assert (trip.vehicle.plate, left.farm, left.services) == ("陕J·示例2", "007", ("precooling",))
    assert not day.planned.plan.violations


def test_version_2_of_settings_and_of_a_plan_is_read_whole():
    planned = crews_day().planned
    settings = parse_settings("s", SAMPLE.with_name("settings-v2.toml").read_bytes())[0]
    assert settings == planned.problem.settings
    assert tuple(read_plan(SAMPLE.with_name("plan-v2.json"))) == planned.plan.routes


def test_a_margin_that_was_kept_beside_the_pins_becomes_the_setting():
    day = read_day_file("day", edited(lambda document: document["dispatch"].update(margin_min=30)))
    margins = [inputs.problem.settings.rules.margin_min for inputs in (day.inputs, day.planned.inputs)]
    assert margins == [30, 30]


def test_roads_come_back_without_the_map_file(tmp_path, monkeypatch):
    monkeypatch.setattr("gpsched.travel.extracts.user_cache_path", lambda *_args, **_options: tmp_path)
    inputs = Inputs.build(places((0, 0), (1, 0)), NO_DETOUR, network(GULLY, (0, 0), (1, 0)))
    distances = again(Day("", inputs)).inputs.problem.distances
    assert distances.km[0, 1] == pytest.approx(7, abs=0.02) and distances.shapes


def test_a_place_that_the_distance_table_lacks_keeps_its_distances():
    inputs = small_day().inputs
    table = replace(TABLE, sites=(*TABLE.sites, replace(TABLE.sites[2], id="2b")))
    km = KM[[0, 1, 2, 2]][:, [0, 1, 2, 2]]
    split = inputs.for_problem(Problem(table, inputs.problem.settings, Distances(km, None, "matrix")))
    day = Day("", split, Planned(split, price(split.problem, [route("grader", ("2b", 700))])))
    assert_same(again(day), day)


def test_changing_a_setting_back_makes_the_plan_current_again():
    assert not with_gap(with_gap(small_day(), 20), 100).stale


def test_a_newer_file_says_so():
    with pytest.raises(InputError, match="Update gpsched"):
        read_day_file("day", edited(lambda document: document.update(format_version=99)))


@pytest.mark.parametrize(
    "change", [{"x": "east"}, {"id": "2"}, {"id": 7}, {"grading_kg": -1}, {"y": float("nan")}, {"odd": 1}]
)
def test_an_impossible_farm_is_damage(change):
    with pytest.raises(InputError, match="damaged"):
        read_day_file("day", edited(lambda document: document["inputs"]["sites"][1].update(change)))


@given(st.integers(0, SAMPLE.stat().st_size - 1), st.binary(max_size=4))
def test_damaged_bytes_are_refused_or_harmless(position, noise):
    data = SAMPLE.read_bytes()
    try:
        day = read_day_file("day", data[:position] + noise + data[position + max(1, len(noise)) :])
    except InputError as error:
        assert "damaged" in str(error)
    else:
        assert_same(day, with_gap(small_day(), 20))


def test_a_running_day_of_version_1_opens_with_its_pins_and_events():
    day = read_day_file("day", SAMPLE.with_name("running-day-v1.gpsched").read_bytes())
    assert day.pins.visits == {("C", "grading"): ("grader", 1)}
    assert day.status.broken == {("precooler", 1)}
    assert [str(event) for event in day.events] == ["10:20: precooler 1 broke down"]


@pytest.mark.parametrize("count", [9999, 20_000])
def test_a_file_with_too_many_farms_is_refused_for_the_limit(count):
    def with_farms(document):
        sites = document["inputs"]["sites"]
        sites[1:] = [sites[1] | {"id": f"farm {number}"} for number in range(count)]

    with pytest.raises(InputError, match=f"more farms than the limit of {FARM_LIMIT}"):
        read_day_file("day", edited(with_farms))
