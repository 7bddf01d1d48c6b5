"""Reports of visits that are done, on the day of `three_farms`: the observed always wins."""

from dataclasses import replace

import pytest

from gpsched import InputError, evaluate
from gpsched.model import GRADER, PRECOOLER, Site, VisitId
from gpsched.running import (
    Cancelled,
    Checklist,
    OrderChanged,
    Replanned,
    RunningDay,
    VisitMissed,
    VisitMoved,
    apply,
    doubts,
    take_back,
)
from tests.days import plane_day, route
from tests.dispatch.small_days import COOLER_1, GRADER_1, GRADER_2, QUICK, stops
from tests.running.reported_days import GRADING_AT_A, ONE_GRADER, broken, day_after, done


def span(day, farm, service="grading"):
    visit = day.plan.visits[farm, service]
    return visit.start_min, visit.end_min


def order_of_farms(day, truck=GRADER_1):
    return "".join(farm for farm, _start in stops(day.plan)[truck])


def test_a_report_leaves_the_weight_that_was_ordered():
    day = day_after(done(640, "A", kg=1300))
    assert day.problem.site("A").grading_kg == 900
    assert day.done[GRADING_AT_A].kg == day.plan.visits[GRADING_AT_A].kg == 1300


def test_a_report_keeps_the_promised_time_even_when_it_is_corrected():
    report = day_after(done(665, "A", 615, 660), done(666, "A", 610, 660)).done[GRADING_AT_A]
    assert (report.promised_start_min, report.start_min, report.vehicle) == (600, 610, GRADER_1)


def test_an_assumed_end_gives_way_to_the_next_visits_real_start():
    day = day_after(done(640, "A"), done(690, "B", 625, 680))
    assert (span(day, "A"), span(day, "B")) == ((600, 625), (625, 680))
    assert day.done[GRADING_AT_A].end_min is None


def test_an_assumed_start_gives_way_to_the_real_end_of_the_visit_before():
    day = day_after(done(690, "B"), done(691, "A", 600, 660))
    assert (span(day, "A"), span(day, "B")) == ((600, 660), (660, 690))


def test_a_report_without_times_never_cuts_a_visit_that_was_observed():
    day = day_after(done(645, "A", 600, 644), done(655, "B"), done(656, "A", service="precooling"))
    assert span(day, "A") == (600, 644)
    assert (span(day, "B"), span(day, "A", "precooling")) == ((644, 655), (644, 656))


def test_a_visit_that_was_only_just_due_is_not_counted_as_made_when_another_took_its_place():
    day = day_after(done(690, "C", 651, 685))
    assert order_of_farms(day) == "ACB"
    assert span(day, "B") == (705, 735)


def test_a_visit_reported_a_minute_before_one_that_is_marked_done_goes_first():
    day = day_after(done(660, "A"), done(661, "B", 599, 625))
    assert order_of_farms(day) == "BAC"
    assert (span(day, "B"), span(day, "A")) == ((599, 625), (625, 655))


def test_a_precooling_reported_before_its_grading_was_due_implies_the_grading():
    day = day_after(done(740, "C", 699, 735, "precooling"))
    assert span(day, "C", "precooling") == (699, 735)
    assert span(day, "C")[1] == 699
    assert day.problem.site("C").grading_kg == 900
    assert list(day.done) == [("C", "precooling")]


def test_a_grading_can_be_missed_although_the_precooling_was_done():
    day = day_after(done(675, "A", 630, 670, "precooling"), VisitMissed(676, "A", "grading"))
    assert GRADING_AT_A not in day.plan.visits
    assert span(day, "A", "precooling") == (630, 670)


def test_a_visit_is_taken_from_the_truck_that_really_made_it_and_the_other_is_called_off():
    moved = day_after(VisitMoved(585, "C", "grading", GRADER_2))
    told = Checklist.of(moved.problem, moved)
    day = apply(moved, done(640, "C", 632, 638, vehicle=GRADER_1), **QUICK)
    assert day.done["C", "grading"].vehicle == day.plan.visits["C", "grading"].vehicle == GRADER_1
    calls = {call.who: call.message for call in told.calls(day.problem, day, 640)}
    assert "No longer yours: C." in calls["grader 2"]


def test_a_visit_that_the_plan_had_given_up_is_taken():
    day = day_after(broken(635), vehicles=ONE_GRADER)
    day = apply(day, done(700, "B", 640, 670, vehicle=GRADER_1), **QUICK)
    assert span(day, "B") == (640, 670)
    assert [left.farm for left in day.plan.unserved] == ["C"]
    assert day.done["B", "grading"].promised_start_min is None


def test_a_visit_of_a_cancelled_order_is_taken():
    day = day_after(Cancelled(610, "B"), done(690, "B", 650, 680, kg=800, vehicle=GRADER_1))
    assert day.plan.visits["B", "grading"].kg == 800
    assert take_back(day, day.events[-1].id, 700, **QUICK).problem.site("B").grading_kg == 0


def test_a_truck_of_the_other_fleet_cannot_have_made_the_visit():
    with pytest.raises(InputError, match="precooler 1 does not give this service"):
        day_after(done(640, "A", vehicle=COOLER_1))


@pytest.mark.parametrize(
    ("second", "clash"),
    [
        (done(690, "B", 635, 680), "grader 1 was reported at A from 10:00 to 10:40"),
        (done(690, "A", 630, 680, "precooling"), "Grading at A was reported to end at 10:40"),
    ],
    ids=["one truck", "one farm"],
)
def test_two_reports_that_overlap_are_asked_about_and_both_stand(second, clash):
    day = day_after(done(645, "A", 600, 640))
    (doubt,) = doubts(day, second)
    assert clash in doubt
    day = apply(day, second, **QUICK)
    assert span(day, "A") == (600, 640)
    assert span(day, *second.visit) == (second.start_min, 680)


def test_a_visit_marked_done_long_before_its_start_is_asked_about():
    assert doubts(day_after(), done(580, "C")) == ["Grading at C is planned only for 11:40."]


@pytest.mark.parametrize("report", [done(640, "A"), done(615, "A"), done(690, "B", 635, 680)], ids=str)
def test_an_ordinary_report_raises_no_doubt(report):
    assert doubts(day_after(), report) == []


@pytest.mark.parametrize("later", [OrderChanged(650, "A", {"grading": 500}), Cancelled(650, "A")], ids=str)
def test_a_change_to_an_order_that_is_done_is_asked_about_and_leaves_the_report(later):
    day = day_after(done(640, "A", kg=1300))
    (doubt,) = doubts(day, later)
    assert "was reported done, with 1300 kg" in doubt
    day = apply(day, later, **QUICK)
    assert day.plan.visits[GRADING_AT_A].kg == day.done[GRADING_AT_A].kg == 1300


def test_taking_back_a_correction_brings_back_the_first_report():
    day = day_after(done(665, "A", 615, 660, kg=1300), done(666, "A", 610, 640, kg=5), Cancelled(667, "C"))
    day = take_back(day, day.events[1].id, 668, **QUICK)
    assert (span(day, "A"), day.plan.visits[GRADING_AT_A].kg) == ((615, 660), 1300)


def lunch_day():
    """The grader is to be at A until 13:20, and to take its break by 13:30, before B."""
    crew = replace(GRADER, count=1, break_min=45, break_from=660, break_until=810)
    farms = [Site("P", 5, 0, 480, 900, 900), Site("A", 10, 0, 770, 900, 900), Site("B", 20, 0, 860, 870, 900)]
    problem = plane_day(*farms, vehicles=(crew, PRECOOLER))
    planned = route("grader", ("P", 480), ("A", 770), ("B", 865))
    last = replace(planned.stops[2], break_before=True)
    plan = evaluate(problem, [replace(planned, stops=(*planned.stops[:2], last))])
    assert not plan.violations
    return RunningDay(problem, plan)


def overrun():
    day = apply(lunch_day(), done(515, "P", 480, 510), **QUICK)
    return apply(apply(day, done(880, "A", 770, 880), **QUICK), Replanned(880), weight=0, **QUICK)


def test_a_crew_whose_visit_runs_past_its_break_takes_the_break_late():
    visit = overrun().plan.visits[VisitId("B", "grading")]
    assert (visit.leg.rests, visit.start_min) == (True, 880 + 45 + 20)


def test_a_late_break_is_still_a_broken_rule_after_a_reload():
    day = overrun()
    assert [(rule.rule, rule.amount) for rule in day.plan.violations] == [("break", 70)]
    assert evaluate(day.problem, day.plan.routes).violations == day.plan.violations
