from dataclasses import replace

import pytest

from gpsched import InputError, Pins, evaluate, move, optimise_rest, read_plan, replan, write_plan
from gpsched.dispatch import FleetStatus, optimise, with_sites
from gpsched.model import GRADER, PRECOOLER, FarmTable, Rules, Site
from gpsched.running import Event
from gpsched.travel import build_problem
from tests.days import plane_day, route
from tests.dispatch.small_days import COOLER_1, GRADER_1, GRADER_2, QUICK, changed, stops, three_farms


def without_row(problem, farm):
    sites = tuple(site for site in problem.table.sites if site.id != farm)
    return build_problem(FarmTable(sites, geographic=False), problem.settings)


def test_a_late_grader_delays_its_farms_and_their_precooler():
    problem, plan = three_farms()
    result = replan(problem, plan, now=640, late={"grader:1": 25}, **QUICK)
    assert stops(result.plan) == {
        GRADER_1: [("A", 600), ("B", 675), ("C", 725)],
        COOLER_1: [("A", 630), ("C", 755)],
    }
    # Three visits shift by 25 min at 0.5 yuan, and that is not in the plan's cost.
    assert (result.disturbance.drivers, result.disturbance.cost) == (2, pytest.approx(37.5))
    # Lateness 15 + 5 min at 1.5; 25 idle minutes at 0.5 and at 0.8.
    assert result.plan.cost.total - plan.cost.total == pytest.approx(30 + 12.5 + 20)
    assert [call.who for call in result.calls] == ["grader 1", "precooler 1", "B", "C"]
    assert result.calls[2].message == "Grading now starts at 11:15 instead of 10:50."


def test_a_second_replan_remembers_delays_and_breakdowns():
    problem, plan = three_farms()
    first = replan(problem, plan, now=610, late={"grader:1": 25}, broken=["precooler:1"], **QUICK)
    second = replan(problem, first, now=615, weight=0, **QUICK)
    assert stops(second.plan)[GRADER_1][:2] == [("A", 600), ("B", 675)]
    assert COOLER_1 not in stops(second.plan)
    with pytest.raises(InputError, match="made at 10:15"):
        replan(problem, second, now="10:00")


def test_a_broken_grader_keeps_its_past_and_a_fresh_one_sets_off_now():
    problem, plan = three_farms()
    result = replan(problem, plan, now=640, broken=[GRADER_1], **QUICK)
    assert stops(result.plan)[GRADER_1] == [("A", 600)]
    assert stops(result.plan)[GRADER_2] == [("B", 680), ("C", 730)]
    assert not result.plan.violations


def test_a_broken_truck_still_counts_against_the_fleet():
    problem, plan = three_farms(vehicles=(replace(GRADER, count=1), PRECOOLER))
    # The pre-cooler is already on its way to C, which nobody can now grade.
    result = replan(problem, plan, now=690, broken="grader:1", **QUICK)
    assert stops(result.plan) == {GRADER_1: [("A", 600), ("B", 650)], COOLER_1: [("A", 630)]}
    assert ([left.farm for left in result.plan.unserved], result.plan.violations) == (["C"], ())
    assert result.calls[-1].who == "C"


def test_a_graded_farm_gets_its_precooling_with_the_gap_counted_from_the_end_of_grading():
    problem, plan = three_farms(rules=Rules(max_gap_min=10, strict_gap=True))
    result = replan(problem, plan, now=729, broken=["precooler:1"], **QUICK)
    # A fresh pre-cooler is there at 729 + 45; grading ended at 730.
    assert result.plan.outcomes[-1].gap_min == pytest.approx(44)
    assert [(rule.rule, rule.farm) for rule in result.plan.violations] == [("gap", "C")]


def test_a_graded_farm_that_no_precooler_can_reach_is_named():
    problem, plan = three_farms(vehicles=(GRADER, replace(PRECOOLER, count=1)))
    result = replan(problem, plan, now=720, broken=["precooler:1"], **QUICK)
    assert [(rule.rule, rule.farm) for rule in result.plan.violations] == [("half_served", "C")]


@pytest.mark.parametrize("cancel", [without_row, lambda day, farm: changed(day, farm, grading_kg=0)])
def test_a_truck_driving_to_a_cancelled_farm_sets_off_afresh(cancel):
    problem, plan = three_farms()
    result = replan(cancel(problem, "B"), plan.routes, now=640, weight=0, **QUICK)
    assert stops(result.plan)[GRADER_1] == [("A", 600), ("C", 680)]
    assert ("cancelled", "B") in [(change.kind, change.farm) for change in result.changes]


def test_an_order_cancelled_after_it_began_keeps_what_has_begun():
    problem, plan = three_farms()
    result = replan(without_row(problem, "A"), plan, now=620, **QUICK)
    assert (result.problem.site("A").grading_kg, result.problem.site("A").precooling_kg) == (900, 0)
    assert (result.plan.trips[0].load_kg, result.plan.trips[0].km) == (2700, pytest.approx(60))
    assert not evaluate(result.problem, result.plan).violations


def test_a_larger_lot_under_way_pushes_the_precooler_that_is_on_its_way():
    problem, plan = three_farms()
    result = replan(changed(problem, "A", grading_kg=1500), plan, now=620, **QUICK)
    assert stops(result.plan)[COOLER_1][0] == ("A", 650)
    assert not result.plan.violations


def test_a_postponed_farm_stays_with_the_truck_that_set_off_for_it_but_not_next():
    problem, plan = three_farms()
    result = replan(changed(problem, "B", window_start_min=780, window_end_min=840), plan, now=640, **QUICK)
    assert stops(result.plan)[GRADER_1] == [("A", 600), ("C", 700), ("B", 780)]


@pytest.mark.parametrize(
    ("now", "truck", "start"), [(725, GRADER_1, 750), (735, GRADER_1, 760), (795, GRADER_2, 875)]
)
def test_a_truck_can_be_called_back_until_it_is_home(now, truck, start):
    problem, plan = three_farms()
    result = replan(with_sites(problem, [Site("D", 40, 0, 700, 900, 300)]), plan, now=now, **QUICK)
    assert stops(result.plan)[truck][-1] == ("D", start)


def test_the_weight_decides_whether_a_saving_is_worth_the_calls():
    problem, plan = three_farms()
    wasteful = evaluate(
        problem,
        [
            *(
                replace(plan.routes[0], stops=part, number=0)
                for part in (plan.routes[0].stops[:1], plan.routes[0].stops[1:])
            ),
            plan.routes[1],
        ],
    )
    assert not replan(problem, wasteful, now=400, weight=100, **QUICK).changes
    assert len(replan(problem, wasteful, now=400, weight=1, **QUICK).plan.trips) == 2


def test_trucks_keep_their_numbers_when_the_rest_is_optimised():
    problem, plan = three_farms()
    routes = [replace(plan.routes[0], number=3), replace(plan.routes[1], number=2)]
    pins = Pins.on(problem, routes, visits=[("A", "grader:3")])
    result = optimise_rest(problem, routes, pins=pins, **QUICK)
    assert list(stops(result.plan)) == [("grader", 3), ("precooler", 2)]


def test_pins_of_a_broken_truck_are_lifted_with_a_notice():
    problem, plan = three_farms()
    pins = Pins.on(problem, plan, visits=[("C", "grader:1")])
    result = replan(problem, plan, now=640, broken=["grader:1"], pins=pins, **QUICK)
    assert (bool(result.pins), result.plan.unserved) == (False, ())
    assert "The pin of C to grader 1 is lifted" in result.notices[0]


def test_a_pinned_route_that_breaks_a_rule_is_refused():
    problem, plan = three_farms(vehicles=(replace(GRADER, capacity_kg=2000), PRECOOLER))
    with pytest.raises(InputError, match="over its capacity by 700 kg"):
        optimise(problem, plan, pins=Pins.on(problem, plan, routes=["grader:1"]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"now": "16:75"}, "not a time of day"),
        ({"now": float("nan")}, "not a time of day"),
        ({"late": {"tractor:1": 5}}, "no such truck"),
        ({"late": {"grader:1": -5}}, "from 0 to 1,440"),
        ({"broken": ["grader:7"]}, "grader 7 is not in the plan"),
        ({"weight": float("inf")}, "The weight"),
    ],
)
def test_bad_events_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        replan(*three_farms(), **{"now": 600} | options)


def test_version_1_of_what_is_stored_still_reads():
    pins = {
        "format_version": 1,
        "visits": [["C", "grading", "grader", 1]],
        "routes": [["precooler", 1, ["A", "C"]]],
    }
    standing = {
        "format_version": 1,
        "now_min": 960,
        "broken": [["grader", 2]],
        "ready_min": [["grader", 1, 990]],
    }
    event = {
        "kind": "late",
        "at_min": 960,
        "farm_label": "",
        "vehicle": ["grader", 1],
        "late_min": 30,
        "planned": True,
    }
    assert Pins.from_dict(pins) == Pins.on(*three_farms(), visits=[("C", GRADER_1)], routes=[COOLER_1])
    assert FleetStatus.from_dict(standing) == FleetStatus(960, frozenset([GRADER_2]), {GRADER_1: 990})
    assert str(Event.from_dict(event)) == "16:00: grader 1 is 30 min late"
    for kind, document in ((Pins, pins), (FleetStatus, standing)):
        assert kind.from_dict(document).to_dict() == document
    with pytest.raises(InputError, match="format version 2"):
        Pins.from_dict(pins | {"format_version": 2})
    with pytest.raises(InputError, match="damaged"):
        Pins.from_dict({"visits": [["C", "washing", "grader", 1]]})


def test_an_unserved_farm_is_called_once(tmp_path):
    problem, plan = three_farms()
    problem = with_sites(problem, [replace(problem.site("B"), id="huge", grading_kg=9e4)])
    first = replan(problem, plan, now=620, weight=1000, **QUICK)
    assert [call.who for call in first.calls] == ["huge"]
    write_plan(problem, first, tmp_path / "plan.json")
    for known in (first, read_plan(tmp_path / "plan.json")):
        assert not replan(problem, known, now=625, weight=1000, **QUICK).calls


def test_a_new_truck_is_listed_with_its_kind():
    plan = move(*three_farms(), "B", to="grader").plan
    trucks = [("grader", 1), ("grader", 2), ("precooler", 1)]
    assert [trip.vehicle for trip in plan.trips] == [route.vehicle for route in plan.routes] == trucks


@pytest.mark.parametrize(("opens_min", "is_free"), [(700, False), (900, True)])
def test_a_truck_that_would_wait_for_hours_may_serve_another_farm_first(opens_min, is_free):
    a, b = Site("A", 10, 0, 600, 660, 900), Site("B", 11, 0, opens_min, opens_min + 60, 900)
    fleet = (replace(GRADER, count=1),)
    plan = evaluate(plane_day(a, b, vehicles=fleet), [route("grader", ("A", 600), ("B", opens_min))])
    today = plane_day(a, b, Site("C", 10, 1, 640, 660, 900), vehicles=fleet)
    result = replan(today, plan, now=640, **QUICK)
    assert [farm for farm, _start in stops(result.plan)[GRADER_1]] == list("ACB" if is_free else "ABC")
    assert result.plan.visits["B", "grading"].start_min == pytest.approx(opens_min)


def test_a_waiting_truck_must_first_drive_back_and_the_next_replan_knows_it():
    """The grader has been at B since 11:30, and needs an hour to be back at A."""
    a, b = Site("A", 10, 0, 600, 660, 900), Site("B", 40, 0, 1000, 1060, 900)
    fleet = (replace(GRADER, count=1, max_drive_min=600),)
    plan = evaluate(plane_day(a, b, vehicles=fleet), [route("grader", ("A", 600), ("B", 1000))])
    today = plane_day(a, b, Site("C", 10, 1, 700, 780, 900), vehicles=fleet)
    first = replan(today, plan, now=700, **QUICK)
    for result in (first, replan(today, first, now=705, weight=0, **QUICK)):
        assert stops(result.plan)[GRADER_1] == [("A", 600), ("C", 762), ("B", 1000)]
    assert first.standing is first.status
