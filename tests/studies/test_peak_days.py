"""Shortages, their remedies, and the studies on days with a real fleet."""

import math
from dataclasses import replace

import pytest

from gpsched import InputError, evaluate, solve
from gpsched.dispatch import Pins
from gpsched.model import GRADER, PRECOOLER, Rules, Site, Truck
from gpsched.studies import (
    DETOUR,
    Effort,
    algorithms_for,
    coordination_study,
    cost_without_trucks,
    demand_study,
    find_knob,
    finding,
    knobs_of,
    race,
    sweep,
    truck_count,
    usual_values,
)
from gpsched.studies.fleet_remedies import FALLBACK, HOURS, PICKING, TRIPS, TRUCK, try_remedies
from gpsched.studies.replay import replay_season
from gpsched.studies.sharing import better_of
from gpsched.studies.shortage import hurried_farms, shortages
from gpsched.studies.sweeps import varied_days
from tests.days import peak_day, plane_day, route

QUICK = Effort(iterations=200, workers=1)
ONE_GRADER = (Truck("grader", "A1"),)


def farms(kg, count=2, **more):
    """10 km out, which is 20 min and 20 yuan each way."""
    return [Site(name, 10, 0, 480, 900, grading_kg=kg, **more) for name in "ABC"[:count]]


def planned(day):
    return solve(day, iterations=200, workers=1)


@pytest.mark.parametrize(
    ("day", "lack"),
    [
        (plane_day(*farms(4500), trucks=ONE_GRADER), "kg"),
        (plane_day(*farms(4500, 3), trucks=(*ONE_GRADER, Truck("grader"))), "kg"),
        (plane_day(*farms(3000), trucks=(Truck("grader", until=630),)), "hours"),
        (plane_day(*farms(3000, 1, barred_types=("grader",))), "reach"),
        (plane_day(*farms(8000, 1)), "size"),
        (plane_day(*farms(3000, 1), trucks=(Truck("grader", on_duty=False),)), "trucks"),
    ],
)
def test_what_the_fleet_lacks(day, lack):
    (found,) = shortages(day, planned(day))
    assert (found.service, found.lack, len(found.farms)) == ("grading", lack, 1)


def test_only_the_short_fleet_is_named():
    day = plane_day(*farms(3000, precooling_kg=3000), trucks=(*ONE_GRADER, Truck("precooler")))
    assert [str(found) for found in shortages(day, planned(day))] == [
        "Pre-coolers are short of capacity: 6000 kg is ordered, and those on duty take 4000 kg. "
        "Farms affected: 1."
    ]


def test_remedies_by_hand():
    day = plane_day(*farms(4200), trucks=ONE_GRADER)
    helpful, no_help = try_remedies(day, planned(day), QUICK)
    found = {remedy.title: remedy for remedy in helpful}
    # A truck costs 500, a trip 40, a farm's work 210, and grading it by hand 1680.
    costs = {title: remedy.plan.cost.total for title, remedy in found.items()}
    assert costs == pytest.approx({TRIPS: 1000, TRUCK: 1500, FALLBACK: 2430}) and no_help == [HOURS, PICKING]
    assert found[TRIPS].changes == ["Each grader makes up to 2 trips, 30 min apart."]
    assert found[TRUCK].problem.settings.trucks == (*ONE_GRADER, Truck("grader"))


def test_with_the_fallback_on_a_remedy_must_save_money():
    day = plane_day(*farms(4200), trucks=ONE_GRADER, rules=Rules(fallback=True))
    costs = {r.title: r.plan.cost.total for r in try_remedies(day, planned(day), QUICK).helpful}
    assert costs == pytest.approx({TRIPS: 1000, TRUCK: 1500})
    day = plane_day(*farms(100), trucks=ONE_GRADER, rules=Rules(fallback=True))
    assert not try_remedies(day, planned(day), QUICK).helpful


def test_longer_hours_ask_for_no_more_than_is_used():
    day = plane_day(*farms(3000), trucks=(Truck("grader", "A1", until=630),))
    (remedy,) = (r for r in try_remedies(day, planned(day), QUICK).helpful if r.title == HOURS)
    # From 08:00, 200 min of work and 20 to drive home end at 11:40.
    assert remedy.changes == ["grader 1 · A1 works until 11:45."]


def test_a_remedy_keeps_a_pinned_route():
    day = plane_day(*farms(4500), trucks=ONE_GRADER)
    plan = evaluate(day, [route("grader", ("B", 480))])
    helpful = try_remedies(day, plan, QUICK, Pins.on(day, plan, routes=[("grader", 1)])).helpful
    assert {r.title: r.plan.routes[0].farms for r in helpful} == {TRUCK: ("B",), FALLBACK: ("B",)}


def test_every_remedy_keeps_the_rules_of_its_own_day_and_serves_more():
    titles = set()
    for day in (peak_day(seed, 10) for seed in range(14)):
        plan = planned(day)
        assert {farm for found in shortages(day, plan) for farm in found.farms} == {
            left.farm for left in plan.unserved if left.cause != "left_out"
        }
        for remedy in try_remedies(day, plan, QUICK).helpful:
            again = evaluate(remedy.problem, remedy.plan)
            assert again == remedy.plan and not again.violations and again.rank < plan.rank
            assert again.rank[1] < plan.rank[1] or not plan.unserved
            same = (remedy.problem.settings, remedy.problem.table) == (day.settings, day.table)
            assert same != bool(remedy.changes)
            titles.add(remedy.title)
    assert {TRIPS, FALLBACK, HOURS, TRUCK} <= titles


def test_only_a_wide_window_with_no_picking_time_hurries_a_farm():
    wide = Site("wide", 1, 0, 420, 1080, 900)
    others = replace(wide, id="picked", picked_at_min=600), Site("large", 1, 0, 420, 540, 6000, 3000)
    day = plane_day(wide, *others)
    assert hurried_farms(day) == [wide] and not hurried_farms(day.with_rules(freshness_from="window_end"))


def test_the_number_of_listed_trucks_is_varied_and_replayed():
    trucks = Truck("grader", "A1"), Truck("grader", "A2", on_duty=False), Truck("grader", "A3")
    day, knob = plane_day(*farms(4500, 3), trucks=trucks), truck_count(GRADER)
    assert usual_values(day, knob, None) == [0, 1, 2, 3]
    points = sweep(day, {knob: [1, 2, 3]}, QUICK).points
    assert [[r.number for r in point.plan.routes] for point in points] == [[1], [1, 3], [1, 3, 4]]
    replay = replay_season([(day, points[1].plan)], QUICK)
    assert [len(plans[0].outcomes) for plans in replay.plans.values()] == [2, 1, 3, 2, 2]
    with pytest.raises(InputError, match="are listed"):
        varied_days(day, {knob: [math.inf]}, None)


def test_the_price_of_hand_grading_bears_on_plans_only_with_the_fallback():
    day = plane_day(*farms(3000, 1))
    knob = find_knob(day, "hand_grading_per_kg")
    assert knob not in knobs_of(day)
    study = sweep(day.with_rules(fallback=True), {knob: [0.1, 0.4]}, QUICK)
    assert [point.plan.cost.total for point in study.points] == pytest.approx([300, 690])


def test_a_turnaround_is_varied_only_where_there_is_a_second_trip():
    day = plane_day(*farms(4500))
    turnaround, trips = (find_knob(day, f"grader.{key}") for key in ("turnaround_min", "max_trips"))
    with pytest.raises(InputError, match="no bearing"):
        varied_days(day, {turnaround: [0, 30]}, None)
    assert len(varied_days(day, {turnaround: [0, 30], trips: [1, 2]}, None)) == 4


def test_a_plan_with_farms_on_the_fallback_is_passed_on():
    day = plane_day(*farms(300, precooling_kg=30), rules=Rules(fallback=True))
    dear = evaluate(day, [route("grader", ("A", 480)), route("precooler", ("A", 490))])
    assert better_of(day, dear, evaluate(day, [])).cost.total == pytest.approx(2 * (120 + 24))


def test_a_margin_is_not_given_up_for_a_cheaper_plan():
    day = plane_day(*(Site(n, 10, 0, 480, 590, 3000) for n in "AB"), rules=Rules(late_cost_per_min=50))
    study = sweep(day, {find_knob(day, "margin_min"): [0, 120]}, QUICK)
    assert [len(point.plan.routes) for point in study.points] == [1, 2]


def test_one_more_truck_is_said_to_spare_the_old_way():
    fleet = replace(GRADER, count=1), replace(PRECOOLER, count=0)
    day = plane_day(*farms(4500), vehicles=fleet, rules=Rules(fallback=True))
    study = sweep(day, {truck_count(fleet[0]): [1, 2], truck_count(fleet[1]): [0, 1]}, QUICK)
    assert "saves 1,035 yuan" in finding(study) and finding(study).endswith("from 1 to 0.")
    assert cost_without_trucks(coordination_study(day, QUICK)) == pytest.approx(3600)


@pytest.mark.parametrize("seed", range(12))
def test_the_studies_keep_every_rule_of_a_peak_day(seed):
    day = peak_day(seed)
    for knob in set(knobs_of(day)) - {DETOUR}:
        assert len(varied_days(day, {knob: usual_values(day, knob, None)}, None)) > 1
    both = coordination_study(day, QUICK).points
    trips = sweep(day, {find_knob(day, "grader.max_trips"): [1, 3]}, QUICK).points
    assert len(both) == 2 and trips[1].plan.rank <= (*trips[0].plan.rank[:2], trips[0].plan.cost.total + 1e-3)
    for point in (*both, *trips, *demand_study(day, [30, 100], 1, QUICK, start=both[0].plan).points):
        assert not evaluate(point.problem, point.plan).violations and (point.precooler_fill or 0) <= 1


def test_a_race_is_refused_before_it_starts_where_an_algorithm_cannot_plan_the_day():
    day = plane_day(*farms(300), vehicles=(replace(GRADER, break_min=30), PRECOOLER))
    assert algorithms_for(day) == ["memetic", "lns"]
    with pytest.raises(InputError, match="cannot plan with: a break"):
        race(day, ["memetic", "hga"], QUICK, lambda *_at: pytest.fail("it started"))


def test_a_race_with_listed_trucks_offers_all_but_the_exact_model():
    day = plane_day(*farms(300), trucks=ONE_GRADER)
    assert algorithms_for(day) == ["memetic", "lns", "hga", "ga", "vns"]
