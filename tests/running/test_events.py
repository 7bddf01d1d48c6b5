"""Events on the day of `three_farms`, worked by hand."""

import json
from dataclasses import replace

import pytest

from gpsched import InputError, evaluate, quote, read_plan, solve, write_plan
from gpsched.cli import main
from gpsched.dispatch import with_sites
from gpsched.exports import write_farms
from gpsched.model import GRADER, PRECOOLER, Rules, Site
from gpsched.running import (
    Cancelled,
    Event,
    NewOrder,
    Repaired,
    Replanned,
    RunningDay,
    SentToFallback,
    VisitMissed,
    VisitMoved,
    apply,
    doing,
    record,
)
from tests.days import route
from tests.dispatch.small_days import COOLER_1, GRADER_1, GRADER_2, QUICK, changed, stops, three_farms
from tests.running.reported_days import (
    GRADING_AT_A,
    ONE_GRADER,
    broken,
    day_after,
    done,
    late,
    without_first_event,
)


def test_an_unfinished_visit_is_made_again_by_another_truck():
    day = day_after(broken(610, unfinished=GRADING_AT_A))
    # A fresh grader needs 20 min to A, and the pre-cooler follows its 30 min of work.
    visit = day.plan.visits["A", "grading"]
    assert (visit.vehicle, visit.start_min) == (GRADER_2, 630)
    assert stops(day.plan)[COOLER_1][0] >= ("A", 660) and not day.plan.violations


def test_a_finished_visit_ends_with_the_breakdown():
    day = day_after(broken(620))
    assert (stops(day.plan)[GRADER_1], day.plan.visits["A", "grading"].end_min) == ([("A", 600)], 620)
    assert doing(day, GRADER_1, 700) == "Broken down"


def test_a_repaired_truck_takes_up_the_farms_that_were_lost():
    day = day_after(broken(635), vehicles=ONE_GRADER)
    assert [left.farm for left in day.plan.unserved] == ["B", "C"]
    day = apply(day, Repaired(680, GRADER_1), **QUICK)
    assert stops(day.plan)[GRADER_1] == [("A", 600), ("B", 700), ("C", 750)]
    assert not day.plan.unserved and not day.status.broken


def test_a_truck_that_has_not_reached_the_farm_is_late_for_that_farm():
    assert stops(day_after(late(610, 25)).plan)[GRADER_1][:2] == [("A", 600), ("B", 675)]
    plan = day_after(late(610, 25, not_reached=GRADING_AT_A)).plan
    assert stops(plan)[GRADER_1][:2] == [("A", 625), ("B", 675)] and not plan.violations


def test_real_times_and_weights_override_what_was_assumed():
    day = day_after(done(665, "A", 615, 660, kg=1300))
    # By the plan, B and the pre-cooling at A had begun.
    assert stops(day.plan)[GRADER_1] == [("A", 615), ("B", 680), ("C", 730)]
    assert stops(day.plan)[COOLER_1][0] == ("A", 660)
    assert (day.plan.trips[0].load_kg, day.plan.violations) == (3100, ())


def test_a_truck_that_was_faster_than_the_model_breaks_no_rule():
    day = day_after(done(640, "A", 590, 615), done(660, "B", 620, 655))
    assert stops(day.plan)[GRADER_1][:2] == [("A", 590), ("B", 620)]
    assert evaluate(day.problem, day.plan).violations == ()


def test_a_visit_that_was_done_out_of_order_takes_its_place_by_time():
    day = day_after(done(700, "C", 645, 690))
    assert [farm for farm, _start in stops(day.plan)[GRADER_1]] == ["A", "C", "B"]
    assert day.plan.visits["B", "grading"].start_min == 710


def test_a_visit_that_was_not_made_is_planned_again_with_its_precooling():
    plan = day_after(VisitMissed(655, "A", "grading")).plan
    assert plan.visits["A", "grading"].start_min >= 655 and plan.visits["A", "precooling"].start_min >= 685
    assert (plan.visits["B", "grading"].start_min, plan.violations) == (650, ())


def test_a_visit_that_ends_a_little_late_starts_no_search():
    day = day_after(done(634, "A", end_min=633))
    assert day.plan.search is None and stops(day.plan)[GRADER_1] == [("A", 600), ("B", 653), ("C", 703)]
    assert day_after(done(700, "A", end_min=695)).plan.search


def test_a_truck_that_is_back_goes_out_again_and_a_break_that_was_taken_stays():
    crew = replace(GRADER, count=1, max_trips=2, break_min=30, break_from=620, break_until=640)
    problem = three_farms(vehicles=(crew, PRECOOLER))[0]
    day = RunningDay(problem, solve(problem, **QUICK))
    rest = next(visit.id for visit in day.plan.trips[0].visits if visit.leg.rests)
    now_min = day.plan.trips[0].return_min + 10
    later = with_sites(problem, [Site("D", 10, 0, now_min, now_min + 60, 900)])
    visits = apply(day, NewOrder(now_min, "D"), later, **QUICK).plan.trips[0].visits
    assert (visits[-1].farm.id, visits[-1].leg.returns, visits[-1].start_min) == (
        "D",
        True,
        pytest.approx(now_min + 20),
    )
    assert [visit.id for visit in visits if visit.leg.rests] == [rest]


def test_a_visit_done_as_planned_changes_nothing():
    before, day = day_after(), day_after(done(640, "A"))
    assert (stops(day.plan), day.plan.cost) == (stops(before.plan), before.plan.cost)
    assert list(day.done) == [("A", "grading")]


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([done(640, "A", 600, 650)], "cannot end after the time now, 10:40"),
        ([done(640, "A", 630, 610)], "must end after it starts"),
        ([done(640, "A", kg=0)], "Give the weight"),
        ([broken(640, unfinished=GRADING_AT_A)], "not at work on a farm at 10:40"),
        ([Repaired(640, GRADER_1)], "has not broken down"),
        ([late(640, 10), late(630, 10)], "made at 10:40"),
        ([VisitMoved(585, "C", "precooling", GRADER_2)], "grader 2 does not give this service"),
        ([late(None, 10)], "First enter the time"),
    ],
)
def test_an_event_that_cannot_be_true_is_refused(events, message):
    with pytest.raises(InputError, match=message):
        day_after(*events)


def test_a_graded_farm_goes_to_the_cold_store_and_stays_there():
    sent = SentToFallback(725, "C", "precooling")
    problem, plan = three_farms(rules=Rules(fallback=True))
    day = RunningDay(changed(problem, "C", fallback_cost=None, precooling_kg=3000), plan)
    day = apply(apply(day, sent, **QUICK), Replanned(726), weight=0, **QUICK)
    assert [(left.farm, left.services) for left in day.plan.fallback] == [("C", ("precooling",))]
    assert not day.plan.violations and not without_first_event(day, 726).plan.fallback


@pytest.mark.parametrize(
    "event",
    [
        late(640, 40),
        broken(610, unfinished=GRADING_AT_A),
        broken(610),
        Cancelled(610, "C"),
        done(665, "A", 615, 660, kg=5),
    ],
    ids=str,
)
def test_an_event_taken_back_at_once_leaves_the_plan_as_it_was(event):
    before, day = day_after(), day_after(event)
    stored = tuple(Event.from_dict(json.loads(json.dumps(e.to_dict()))) for e in day.events)
    day = without_first_event(replace(day, events=stored), event.at_min + 2)
    assert (day.plan.routes, day.problem.table, day.events) == (before.plan.routes, before.problem.table, ())
    assert (day.status.broken, day.status.ready_min) == (set(), {})


def test_a_new_order_and_a_move_are_taken_back():
    before = day_after()
    offer = quote(before.problem, before.plan, place=(25, 0), window=(700, 800), grading_kg=300, now=610)[0]
    day = record(before, NewOrder(610, offer.visits[0].farm.id), offer.result)
    assert without_first_event(day, 611).problem.table == before.problem.table
    moved = VisitMoved(585, "C", "grading", GRADER_2)
    day = apply(before, moved)
    for since in (day, apply(day, late(586, 10), **QUICK)):
        assert without_first_event(since, 586).plan.visits["C", "grading"].vehicle == GRADER_1


def test_taking_back_an_old_cancellation_does_not_pretend_that_the_visit_was_made():
    day = without_first_event(day_after(Cancelled(610, "B")), 690)
    assert day.plan.visits["B", "grading"].start_min >= 690


def test_a_wrong_delay_is_taken_back_and_the_events_since_stay():
    day = without_first_event(day_after(late(610, 60), Cancelled(615, "C")), 620)
    assert stops(day.plan)[GRADER_1] == [("A", 600), ("B", 650)]
    assert [event.kind for event in day.events] == ["cancelled"]
    with pytest.raises(InputError, match="First take back the later event: grader 1 broke down"):
        without_first_event(day_after(late(610, 60), broken(615)), 620)


def test_a_wrong_breakdown_taken_back_after_another_event_gives_the_truck_its_day_back():
    wrong = broken(610, unfinished=GRADING_AT_A)
    day = without_first_event(day_after(wrong, Cancelled(612, "C")), 615)
    assert stops(day.plan)[GRADER_1] == [("A", 600), ("B", 650)] and GRADER_2 not in stops(day.plan)


def test_an_event_leaves_alone_what_it_does_not_touch():
    """Two graders cross over in the west. Swapping their last farms saves about 84 km."""
    west = [Site("P", -30, 0, 600, 900, 900), Site("Q", 0, 30, 600, 900, 900)]
    west += [Site("R", -30, 1, 800, 900, 900), Site("S", 1, 30, 800, 900, 900)]
    problem, plan = three_farms(
        vehicles=(replace(GRADER, capacity_kg=2700, cost_per_km=1, cost_per_wait_min=0), PRECOOLER)
    )
    problem = with_sites(problem, [replace(farm, grading_kg=1300) for farm in west])
    crossed = route("grader", ("P", 600), ("S", 800)), route("grader", ("Q", 600), ("R", 800))
    day = RunningDay(problem, evaluate(problem, [*plan.routes, *crossed]))
    for event, last_farm in ((late(610, 10), "S"), (Replanned(610), "R")):
        assert stops(apply(day, event, **QUICK).plan)[GRADER_2][-1][0] == last_farm


def test_events_that_an_old_day_had_only_noted_are_planned_once():
    day = replace(day_after(), events=(late(640, 25, planned=False),))
    for _time in range(2):
        day = apply(day, Replanned(640), **QUICK)
        assert stops(day.plan)[GRADER_1][1] == ("B", 675)


def test_the_command_takes_the_same_facts(tmp_path):
    problem, plan = three_farms()
    farms, before, after = (str(tmp_path / name) for name in ("farms.csv", "before.json", "after.json"))
    write_farms(problem.table, [farms])
    write_plan(problem, plan, before)

    def replanned(start, *flags):
        assert main(["replan", farms, start, "--iterations=500", "--workers=1", "--out", after, *flags]) == 0
        return evaluate(problem, read_plan(after))

    assert stops(replanned(before, "--now=11:05", "--graded", "A=10:15-11:00"))[GRADER_1][1] == ("B", 680)
    trips = replanned(before, "--now=10:10", "--unfinished=grader:1").trips
    (stood,) = next(trip for trip in trips if trip.vehicle == GRADER_1).visits
    assert (stood.farm.id, stood.unfinished) == ("A", True)
    replanned(after, "--now=10:11", "--repaired=grader:1")
    assert read_plan(after).dispatch["standing"]["broken"] == []
