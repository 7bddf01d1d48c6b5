"""Namesakes, split orders, changed trucks and lost services, on the call list and in the messages."""

from dataclasses import replace

import pytest

from gpsched import evaluate, exports, replan
from gpsched.dispatch import with_sites
from gpsched.model import FarmTable, Truck, VisitId
from gpsched.model.sites import Lot
from gpsched.running import Checklist, RunningDay
from gpsched.travel import build_problem
from tests.days import route
from tests.dispatch.small_days import GRADER_1, GRADER_2, QUICK, changed, three_farms

TRUCKS = (Truck("grader", "陕J·12345", "李师傅", "13900007788"), Truck("grader", "陕J·66001", "赵强"))
COOLER = route("precooler", ("A", 630), ("C", 730))
GRADER = route("grader", ("A", 600), ("B", 650), ("C", 700))
B_ON_ANOTHER_TRUCK = route("grader", ("A", 600), ("C", 700)), route("grader", ("B", 650)), COOLER


@pytest.fixture
def problem():
    return three_farms(trucks=TRUCKS)[0]


def day_of(problem, *routes):
    return RunningDay(problem, evaluate(problem, routes or (GRADER, COOLER)))


def sent(problem, *routes):
    return Checklist.of(problem, day_of(problem, *routes))


def calls(told, problem, *routes, now_min=None):
    return {call.person.key: call for call in told.calls(problem, day_of(problem, *routes), now_min)}


def with_rows(problem, *farms):
    return build_problem(FarmTable((*problem.table.depots, *farms), geographic=False), problem.settings)


@pytest.mark.parametrize(
    ("b", "c", "marks"),
    [
        ({"village": "北梁村"}, {"village": "南坡村"}, ("北梁村", "南坡村")),
        ({"phone": "13800000001"}, {"phone": "13800000002"}, ("phone ending 0001", "phone ending 0002")),
        ({"village": "北梁村"}, {"village": "北梁"}, ("no. B", "no. C")),
    ],
)
def test_a_driver_can_tell_the_namesake_he_loses_from_the_one_he_gains(problem, b, c, marks):
    problem = changed(changed(problem, "B", name="张建国", **b), "C", name="张建国", **c)
    told = sent(problem, route("grader", ("A", 600), ("B", 650)), route("grader", ("C", 700)), COOLER)
    message = calls(told, problem, *B_ON_ANOTHER_TRUCK)["truck:grader:1"].message
    assert f"11:40 张建国 ({marks[1]})" in message
    assert f"No longer yours: 张建国 ({marks[0]})." in message


def test_a_farmer_whose_truck_changes_is_told_the_new_driver(problem):
    message = calls(sent(problem), problem, *B_ON_ANOTHER_TRUCK)["farm:B"].message
    assert message == "Grading still starts at 10:50. Another truck comes: grader 2 · 陕J·66001 · 赵强."


def test_the_message_and_the_notice_say_that_the_truck_is_another(problem):
    plan, other = day_of(problem, *B_ON_ANOTHER_TRUCK).plan, {VisitId("B", "grading")}
    message = exports.farmer_messages(problem, plan, other)["B"]
    notice = exports.village_messages(problem, plan, other)[0].text
    assert "赵强). This is another truck than you were told." in message
    assert "B: grading at 10:50 (陕J·66001 赵强), by another truck than before" in notice


def test_a_new_driver_on_the_same_truck_gets_the_route_and_the_farmers_get_his_name(problem):
    trucks = replace(TRUCKS[0], driver="孙师傅"), TRUCKS[1]
    found = calls(sent(problem), replace(problem, settings=replace(problem.settings, trucks=trucks)))
    assert set(found) == {"truck:grader:1", "farm:A", "farm:B", "farm:C"}
    assert "孙师傅" in found["farm:A"].message


def test_a_plate_that_is_filled_in_later_needs_no_call(problem):
    assert calls(sent(three_farms()[0]), problem) == {}


def test_a_graded_farmer_who_loses_the_pre_cooler_is_told_so_everywhere(problem):
    routes = GRADER, route("precooler", ("A", 630))
    plan = day_of(problem, *routes).plan
    call = calls(sent(problem), problem, *routes, now_min=725)["farm:C"]
    assert (
        call.message == "We are sorry that the pre-cooler cannot come. Please call us to find another time."
    )
    assert "No pre-cooler is planned for your 600 kg" in exports.farmer_messages(problem, plan)["C"]
    assert (
        "(陕J·12345 李师傅), no pre-cooler, please call us" in exports.village_messages(problem, plan)[0].text
    )


@pytest.mark.parametrize("change", [{"grading_kg": 950}, {"phone": "13800000009"}, {"x": 20.2}])
def test_the_driver_alone_is_rung_about_a_farms_weight_phone_or_place(problem, change):
    assert list(calls(sent(problem), changed(problem, "B", **change))) == ["truck:grader:1"]


def test_a_driver_is_told_the_name_of_a_farm_that_was_deleted(problem):
    problem = changed(problem, "B", name="王建军")
    rest = with_rows(problem, problem.site("A"), problem.site("C"))
    found = calls(sent(problem), rest, route("grader", ("A", 600), ("C", 700)), COOLER)
    assert found["truck:grader:1"].message.endswith("No longer yours: 王建军.")


@pytest.fixture
def in_lots(problem):
    whole = replace(problem.site("B"), name="李富贵", grading_kg=450, order_id="B")
    lots = replace(whole, lot=Lot(1, 2)), replace(whole, id="B-2", lot=Lot(2, 2))
    return with_sites(problem, lots, {"B-2": "B"})


IN_LOTS = route("grader", ("A", 600), ("B", 660), ("C", 700)), route("grader", ("B-2", 655)), COOLER


def test_a_split_order_is_one_call(problem, in_lots):
    farmers = [call for call in calls(sent(problem), in_lots, *IN_LOTS).values() if not call.person.vehicle]
    assert [(call.who, call.message) for call in farmers] == [
        ("李富贵", "Grading (1/2) now starts at 11:00 instead of 10:50. Grading (2/2) starts at 10:55.")
    ]


def test_a_split_order_is_one_message_and_one_line_of_the_notice(in_lots):
    plan = day_of(in_lots, *IN_LOTS).plan
    messages = exports.farmer_messages(in_lots, plan)
    assert list(messages) == ["A", "B", "C"]
    assert messages["B"].startswith("Hello, 李富贵. Grading of your 450 kg starts at about 10:55")
    assert (
        "李富贵: grading at 10:55 (陕J·66001 赵强), grading at 11:00"
        in exports.village_messages(in_lots, plan)[0].text
    )


def test_a_table_that_numbers_its_rows_afresh_needs_no_call(problem):
    a, b, c = (replace(farm, name=farm.id, book_number=n) for n, farm in enumerate(problem.table.farms, 1))
    swapped = with_rows(problem, a, replace(c, id="B"), replace(b, id="C"))
    routes = route("grader", ("A", 600), ("C", 650), ("B", 700)), route("precooler", ("A", 630), ("B", 730))
    assert calls(sent(with_rows(problem, a, b, c)), swapped, *routes) == {}


def test_a_new_farmer_under_a_deleted_ones_id_is_somebody_else(problem):
    before, after = changed(problem, "B", name="王建军"), changed(problem, "B", name="刘梅", x=19)
    said = {call.who: call.message for call in calls(sent(before), after).values()}
    assert said["刘梅"] == "Grading starts at 10:50."
    assert said["王建军"] == "Your order is no longer in the plan."


def test_trucks_that_are_numbered_afresh_need_no_call(problem):
    told = sent(problem).renumbered({GRADER_1: GRADER_2, GRADER_2: GRADER_1})
    swapped = replace(problem, settings=replace(problem.settings, trucks=TRUCKS[::-1]))
    assert calls(told, swapped, replace(GRADER, number=2), COOLER) == {}


def test_the_driver_of_a_truck_that_left_the_list_is_called_off(problem):
    told = sent(problem).renumbered({GRADER_1: None, GRADER_2: GRADER_1})
    found = calls(told, replace(problem, settings=replace(problem.settings, trucks=TRUCKS[1:])))
    (call,) = (call for call in found.values() if call.phone == "13900007788")
    assert call.heading.endswith("陕J·12345 · 李师傅")
    assert call.message.startswith("You have no stops on this day.")


def test_the_time_first_promised_outlasts_later_calls(problem):
    told = sent(problem)
    for start_min in (660, 666):
        later = (
            route("grader", ("A", 600), ("B", start_min), ("C", 720)),
            route("precooler", ("A", 630), ("C", 750)),
        )
        told = Checklist.from_dict(told.ticked(list(calls(told, problem, *later).values())).to_dict())
    assert told.first_promised_min[VisitId("B", "grading")] == 650


def test_a_replan_gives_the_calls_of_the_board(problem):
    result = replan(problem, day_of(problem).plan, now=640, broken=[GRADER_1], **QUICK)
    on_board = sent(problem).calls(
        result.problem, RunningDay(result.problem, result.plan, result.status), 640
    )
    assert len([call for call in on_board if call.person.vehicle]) == result.disturbance.drivers == 3
    assert {call.who: call.message for call in result.calls} == {call.who: call.message for call in on_board}
