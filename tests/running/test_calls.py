"""The call list and the search box."""

import json
from dataclasses import replace

import pytest

from gpsched import evaluate
from gpsched.model import Rules, Truck, VisitId
from gpsched.running import (
    BrokeDown,
    Cancelled,
    Checklist,
    Replanned,
    RunningDay,
    RunningLate,
    SentToFallback,
    VisitMissed,
    apply,
    doing,
    find,
    in_hand,
    take_back,
)
from tests.dispatch.small_days import GRADER_1, QUICK, changed, three_farms

TRUCKS = (Truck("grader", "陕J·12345", "李师傅", "13900007788"), Truck("grader", "陕J·66001", "赵强"))


@pytest.fixture
def morning():
    problem, plan = three_farms(trucks=TRUCKS)
    problem = changed(problem, "B", name="王建军", village="南坡村", phone="138 0000 4321")
    return RunningDay(problem, evaluate(problem, plan))


def late(day, at_min, minutes):
    return apply(day, RunningLate(at_min, GRADER_1, minutes), **QUICK)


def calls(checklist, day, now_min=None):
    return {call.heading: call for call in checklist.calls(day.problem, day, now_min or day.status.now_min)}


def test_calls_come_most_urgent_first_with_phone_and_words(morning):
    found = calls(Checklist.of(morning.problem, morning), late(morning, 640, 25))
    assert list(found) == ["grader 1 · 陕J·12345 · 李师傅", "王建军 · 南坡村", "precooler 1", "C"]
    driver, farmer, *_others = found.values()
    assert (driver.phone, farmer.phone) == ("13900007788", "138 0000 4321")
    assert driver.message.splitlines()[1:] == ["11:15 王建军 900 kg 南坡村 138 0000 4321", "12:05 C 900 kg"]
    assert farmer.message == "Grading now starts at 11:15 instead of 10:50."


def test_a_call_stays_through_replans_until_ticked_and_then_counts_from_what_was_said(morning):
    checklist, day = Checklist.of(morning.problem, morning), late(morning, 640, 25)
    checklist = checklist.ticked([calls(checklist, day)["C"]])
    checklist = Checklist.from_dict(json.loads(json.dumps(checklist.to_dict())))
    day = apply(day, Replanned(645), **QUICK)
    assert "C" not in calls(checklist, day) and len(calls(checklist, day)) == 3
    assert "C" in calls(checklist.unticked("farm:C"), day)
    found = calls(checklist, late(day, 650, 10))
    assert "11:25 instead of 10:50" in found["王建军 · 南坡村"].message
    assert "12:15 instead of 12:05" in found["C"].message
    # Only the one who had been told of the delay must hear that it was a mistake.
    assert list(calls(checklist, take_back(day, day.events[0].id, 645, **QUICK))) == ["C"]


def test_small_shifts_add_up_to_a_call_and_a_time_that_has_passed_needs_none(morning):
    checklist, day = Checklist.of(morning.problem, morning), late(morning, 640, 3)
    assert not calls(checklist, day)
    day = late(day, 641, 3)
    assert "王建军 · 南坡村" in calls(checklist, day) and "王建军 · 南坡村" not in calls(checklist, day, 660)


def test_the_farmer_whose_truck_broke_down_is_rung_and_one_who_cancelled_is_not(morning):
    checklist = Checklist.of(morning.problem, morning)
    broken = BrokeDown(610, GRADER_1, VisitId("A", "grading"))
    day = apply(apply(morning, broken, **QUICK), Cancelled(611, "C"), **QUICK)
    found = calls(checklist, day)
    assert "has broken down. Grading now starts at 10:30 instead of 10:00." in found["A"].message
    assert found["grader 1 · 陕J·12345 · 李师傅"].message == "You have no more stops today."
    assert "No longer yours: C." in found["precooler 1"].message and "C" not in found


def test_a_driver_who_is_still_at_the_depot_is_told_when_to_leave(morning):
    checklist = Checklist.of(morning.problem, morning)
    broken = BrokeDown(610, GRADER_1, VisitId("A", "grading"))
    found = calls(checklist, apply(morning, broken, **QUICK), 610)
    (words,) = (call.message for who, call in found.items() if who.startswith("grader 2"))
    assert words.startswith("Your stops from now:\n10:10 Leave the depot\n10:30 A")


def test_a_driver_is_not_sent_to_stops_that_are_over(morning):
    day = apply(morning, VisitMissed(685, "A", "grading"), **QUICK)
    words = calls(Checklist.of(morning.problem, morning), day, 685)["grader 1 · 陕J·12345 · 李师傅"].message
    assert "11:40 C" in words and "王建军" not in words


def test_version_1_of_a_stored_list_still_reads(morning):
    farmer = {"facts": [["C", "grading", 680.0, "planned", 0.0, False, False]], "farm": "C", "name": "C"}
    stored = Checklist.from_dict({"told": {"farm:C": farmer}})
    assert "11:40 instead of 11:20" in calls(stored, morning, 600)["C"].message


@pytest.mark.parametrize("text", ["建军", "南坡", "4321", "wjj", "wangjian", "南坡 王", "b"])
def test_a_farmer_is_found(morning, text):
    assert [found.id for found in find(morning, text)] == ["B"]


@pytest.mark.parametrize("text", ["12345", "陕j12345", "李师傅", "7788", "grader1"])
def test_a_truck_is_found(morning, text):
    assert find(morning, text) == [GRADER_1]


def test_nothing_is_found_for_the_middle_of_a_phone_number_or_for_signs(morning):
    assert find(morning, "0000") == find(morning, "*.") == []


def test_what_a_truck_is_doing(morning):
    said = [doing(morning, GRADER_1, at_min) for at_min in (None, 610, 640, 760, 800)]
    assert said == [
        "Leaves at 09:40 for A",
        "At work at A until 10:30",
        "On the way to 王建军, for 10:50",
        "On the way home, for 13:10",
        "Back at the depot, with no trip left",
    ]
    assert [in_hand(morning, GRADER_1, at_min).farm.id for at_min in (None, 635, 645)] == ["A", "A", "B"]
    types = tuple(replace(t, max_trips=2) for t in morning.problem.settings.vehicles)
    assert "can go out again" in doing(RunningDay(*three_farms(vehicles=types)), GRADER_1, 800)


def test_a_farmer_who_loses_only_the_pre_cooler_hears_that_the_grader_still_comes():
    morning = RunningDay(*three_farms(rules=Rules(fallback=True)))
    for service, words in (
        ("precooling", "The grader is not cancelled"),
        ("grading", "the truck cannot come"),
    ):
        day = apply(morning, SentToFallback(590, "C", service), **QUICK)
        assert words in calls(Checklist.of(morning.problem, morning), day)["C"].message
