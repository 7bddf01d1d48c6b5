"""A truck that breaks down at a farm stands there. The day is that of `three_farms`."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

from gpsched import evaluate, read_plan, replan, write_plan
from gpsched.dispatch import in_force
from gpsched.exports import route_sheet
from gpsched.figures import itinerary, vehicle_gantt
from gpsched.model import GRADER, PRECOOLER, Route, Stop, VisitId
from gpsched.running import BrokeDown, Cancelled, Repaired, Replanned, VisitMoved, apply, facts, take_back
from tests.days import route
from tests.dispatch.small_days import COOLER_1, GRADER_1, GRADER_2, QUICK, stops, three_farms
from tests.running.reported_days import GRADING_AT_A, ONE_GRADER, broken, day_after, done

TWO_TRIPS = (replace(GRADER, count=1, max_trips=2, turnaround_min=0), PRECOOLER)
AT_B = VisitId("B", "grading")


def trip_of(day, truck=GRADER_1):
    return next(trip for trip in day.plan.trips if trip.vehicle == truck)


def test_a_truck_that_breaks_down_at_its_first_farm_is_paid_for():
    trip = trip_of(day_after(broken(610, unfinished=GRADING_AT_A)))
    assert (trip.km, trip.load_kg, trip.cost.fixed) == (20, 0, GRADER.fixed_cost)


def test_a_truck_that_breaks_down_on_the_way_to_its_first_farm_is_paid_for():
    trip = trip_of(day_after(broken(585), Replanned(586), Replanned(700)))
    assert (trip.km, trip.load_kg, trip.cost.fixed) == (20, 0, GRADER.fixed_cost)


def test_a_truck_that_breaks_down_before_it_leaves_costs_nothing():
    assert GRADER_1 not in stops(day_after(broken(575)).plan)


@pytest.mark.parametrize("repaired_min", [590, 640])
@pytest.mark.parametrize("vehicles", [ONE_GRADER, TWO_TRIPS], ids=["one trip", "a trip left"])
def test_a_truck_that_is_repaired_on_its_first_leg_drives_the_rest_of_it(vehicles, repaired_min):
    """It left at 09:40, and broke down with 15 minutes to go."""
    day = day_after(broken(585), Repaired(repaired_min, GRADER_1), vehicles=vehicles)
    assert day.plan.visits[GRADING_AT_A].start_min == repaired_min + 15
    assert (trip_of(day).km, day.plan.violations) == (60, ())


def test_a_farm_where_the_truck_broke_down_counts_once_on_the_drivers_sheet():
    day = day_after(broken(660, unfinished=AT_B), Repaired(700, GRADER_1), vehicles=ONE_GRADER)
    assert route_sheet(day.problem, day.plan, trip_of(day)).summary.startswith("Farms: 3")


@pytest.mark.parametrize("vehicles", [ONE_GRADER, TWO_TRIPS], ids=["one trip", "a trip left"])
def test_a_repaired_truck_goes_on_at_the_farm_where_it_stands(vehicles):
    day = day_after(broken(660, unfinished=AT_B), Repaired(700, GRADER_1), vehicles=vehicles)
    visit = day.plan.visits[AT_B]
    assert (visit.start_min, visit.km) == (700, 0)
    assert not day.plan.violations


def test_a_truck_that_finished_its_work_did_not_drive_home_while_it_was_broken():
    day = day_after(broken(620), Repaired(700, GRADER_1), Replanned(701), vehicles=TWO_TRIPS)
    visit = day.plan.visits[AT_B]
    assert (visit.start_min, visit.km) == (720, 10)


def test_a_truck_that_breaks_down_while_it_waits_at_a_farm_stands_there():
    """The pre-cooler reaches C at 11:40, and is to begin at 12:10."""
    fleet = (GRADER, replace(PRECOOLER, count=1))
    day = day_after(BrokeDown(710, COOLER_1), Repaired(750, COOLER_1), vehicles=fleet)
    assert day.plan.visits["C", "precooling"].start_min == 750


def test_the_library_also_leaves_a_broken_truck_where_it_stands():
    problem, plan = three_farms(vehicles=TWO_TRIPS)
    out = replan(problem, plan, now=620, broken=["grader:1"], **QUICK)
    mended = replan(problem, facts.repaired(in_force(out, 700), GRADER_1), now=700, **QUICK)
    assert stops(mended.plan)[GRADER_1][1] == ("B", 720)


def test_the_drive_is_still_paid_when_the_farmer_then_cancels():
    assert trip_of(day_after(broken(610, unfinished=GRADING_AT_A), Cancelled(611, "A"))).km == 20


def test_the_drivers_sheet_tells_the_unfinished_stop_from_the_visit():
    day = day_after(broken(660, unfinished=AT_B), Repaired(700, GRADER_1), vehicles=ONE_GRADER)
    labels = [step.label for step in itinerary(day.problem, trip_of(day)) if step.visit]
    assert labels == ["Farm A", "Farm B (broken off by a breakdown)", "Farm B", "Farm C"]


def test_the_chart_joins_a_precooling_to_the_grading_that_is_made():
    problem, _plan = three_farms()
    stranded = Route("grader", (Stop("A", 600, work_min=10, unfinished=True),))
    plan = evaluate(problem, [route("grader", ("A", 630)), stranded, route("precooler", ("A", 660))])
    line = next(trace for trace in vehicle_gantt(problem, plan).data if trace.name == "Hand-over")
    assert [round(row) for row in line.y[:2]] == [1, 2]


def test_work_that_was_finished_after_all_takes_the_place_of_the_unfinished_stop():
    day = day_after(broken(610, unfinished=GRADING_AT_A))
    day = apply(day, done(615, "A", vehicle=GRADER_1), **QUICK)
    assert [(visit.farm.id, visit.start_min, visit.kg) for visit in trip_of(day).visits] == [("A", 600, 900)]


def test_a_plan_with_an_unfinished_stop_and_a_real_weight_reads_back_the_same(tmp_path):
    day = day_after(done(640, "A", kg=1300), broken(660, unfinished=AT_B))
    write_plan(day.problem, day.plan, tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["format_version"] == 3
    assert evaluate(day.problem, read_plan(tmp_path / "plan.json")) == day.plan


def test_a_truck_whose_only_stop_is_unfinished_reads_back_at_the_same_cost(tmp_path):
    day = day_after(broken(610, unfinished=GRADING_AT_A))
    write_plan(day.problem, day.plan, tmp_path / "plan.json")
    again = evaluate(day.problem, read_plan(tmp_path / "plan.json"))
    assert set(again.routes) == set(day.plan.routes)
    assert again.cost.total == pytest.approx(day.plan.cost.total)


@pytest.mark.parametrize("event", [broken(610, unfinished=GRADING_AT_A), broken(660, unfinished=AT_B)])
def test_a_script_finds_each_visit_once_in_the_files(event, tmp_path):
    day = day_after(event)
    write_plan(day.problem, day.plan, [tmp_path / f"plan.{ending}" for ending in ("json", "geojson", "csv")])
    routes = json.loads((tmp_path / "plan.json").read_bytes())["routes"]
    lines = [f["properties"] for f in json.loads((tmp_path / "plan.geojson").read_bytes())["features"]]
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    in_json = [(stop["farm"], route["service"]) for route in routes for stop in route["stops"]]
    in_geojson = [(farm, line["service"]) for line in lines for farm in line.get("farms", ())]
    assert sorted(in_json) == sorted(in_geojson) == sorted(day.plan.visits)
    assert all(route["stops"] for route in routes)
    assert sorted(row["Farm no."] for row in rows if row["Service"] == "Grading") == ["A", "B", "C"]


def test_the_library_gives_no_stop_that_is_not_a_visit():
    """The pre-cooler waits at C from 11:40 to 12:10."""
    problem, plan = three_farms()
    out = replan(problem, plan, now=710, broken=["precooler:1"], **QUICK).plan
    assert sorted(visit.id for trip in out.trips for visit in trip.visits) == sorted(plan.visits)


def test_version_3_of_a_plan_still_reads():
    stored = in_force(read_plan(Path(__file__).with_name("plan-v3.json")))
    trip = evaluate(three_farms()[0], stored.plan).trips[0]
    assert [(visit.kg, visit.unfinished) for visit in trip.visits] == [(1300, False), (0, True)]
    assert stored.status.stood_until_min == {GRADER_1: 660}


def test_taking_back_a_repair_takes_away_the_visits_that_the_truck_got_since():
    day = day_after(BrokeDown(500, GRADER_2), Repaired(510, GRADER_2), VisitMoved(520, *AT_B, GRADER_2))
    day = take_back(day, day.events[1].id, 530, **QUICK)
    assert day.plan.visits[AT_B].vehicle != GRADER_2
