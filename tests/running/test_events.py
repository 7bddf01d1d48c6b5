"""Events on the day of `three_farms`, worked by hand."""

import json
import random
from dataclasses import replace

import pytest

from gpsched import InputError, evaluate, move, quote, read_plan, solve, write_plan
from gpsched.cli import main
from gpsched.dispatch import with_sites
from gpsched.exports import write_farms
from gpsched.model import GRADER, PRECOOLER, Rules, Site
from gpsched.running import Event, RunningDay, apply, doing, record, take_back
from gpsched.running.facts import under_way
from tests.days import any_day, route
from tests.dispatch.small_days import COOLER_1, GRADER_1, GRADER_2, QUICK, changed, stops, three_farms

ONE_GRADER = (replace(GRADER, count=1), PRECOOLER)


def day_after(*events, **settings):
    day = RunningDay(*three_farms(**settings))
    for event in events:
        day = apply(day, event, **QUICK)
    return day


def late(at_min, minutes, **facts):
    return Event("late", at_min, vehicle=GRADER_1, late_min=minutes, **facts)


def broken(at_min, **facts):
    return Event("broken", at_min, vehicle=GRADER_1, **facts)


def done(at_min, farm, start_min=None, end_min=None, service="grading", kg=900):
    return Event(
        "done", at_min, farm, farm=farm, service=service, kg=kg, start_min=start_min, end_min=end_min
    )


def cancelled(at_min, farm):
    return Event("cancelled", at_min, farm, farm=farm)


def test_an_unfinished_visit_is_made_again_by_another_truck():
    day = day_after(broken(610, unfinished=True, farm="A", service="grading"))
    # A fresh grader needs 20 min to A, and the pre-cooler follows its 30 min of work.
    assert GRADER_1 not in stops(day.plan) and day.plan.visits["A", "grading"].start_min == 630
    assert stops(day.plan)[COOLER_1][0] >= ("A", 660) and not day.plan.violations


def test_a_finished_visit_ends_with_the_breakdown():
    day = day_after(broken(620))
    assert (stops(day.plan)[GRADER_1], day.plan.visits["A", "grading"].end_min) == ([("A", 600)], 620)
    assert doing(day, GRADER_1, 700) == "Broken down"


def test_a_repaired_truck_takes_up_the_farms_that_were_lost():
    day = day_after(broken(635), vehicles=ONE_GRADER)
    assert [left.farm for left in day.plan.unserved] == ["B", "C"]
    day = apply(day, Event("repaired", 680, vehicle=GRADER_1), **QUICK)
    assert stops(day.plan)[GRADER_1] == [("A", 600), ("B", 700), ("C", 750)]
    assert not day.plan.unserved and not day.status.broken


def test_a_truck_that_has_not_reached_the_farm_is_late_for_that_farm():
    assert stops(day_after(late(610, 25)).plan)[GRADER_1][:2] == [("A", 600), ("B", 675)]
    plan = day_after(late(610, 25, unfinished=True)).plan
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
    plan = day_after(Event("missed", 655, farm="A", service="grading")).plan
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
    visits = apply(day, Event("new", now_min, farm="D"), later, **QUICK).plan.trips[0].visits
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
        ([done(690, "C", 660, 680, "precooling")], "First mark the grading done"),
        ([done(640, "A"), done(690, "B", 620, 680)], "grader 1 was at A from 10:00 to 10:30"),
        ([broken(640, unfinished=True)], "not at work on a farm at 10:40"),
        ([Event("repaired", 640, vehicle=GRADER_1)], "has not broken down"),
        ([late(640, 10), late(630, 10)], "made at 10:40"),
        ([late(None, 10)], "First enter the time"),
    ],
)
def test_an_event_that_cannot_be_true_is_refused(events, message):
    with pytest.raises(InputError, match=message):
        day_after(*events)


def test_a_graded_farm_goes_to_the_cold_store_and_stays_there():
    sent = Event("fallback", 725, "C", farm="C", service="precooling")
    problem, plan = three_farms(rules=Rules(fallback=True))
    day = RunningDay(changed(problem, "C", fallback_cost=None, precooling_kg=3000), plan)
    day = apply(apply(day, sent, **QUICK), Event("replanned", 726), weight=0, **QUICK)
    assert [(left.farm, left.services) for left in day.plan.fallback] == [("C", ("precooling",))]
    assert not day.plan.violations and not take_back(day, 0, 726, **QUICK).plan.fallback


@pytest.mark.parametrize(
    "event",
    [
        late(640, 40),
        broken(610, unfinished=True),
        broken(610),
        cancelled(610, "C"),
        done(665, "A", 615, 660, kg=5),
    ],
    ids=str,
)
def test_an_event_taken_back_at_once_leaves_the_plan_as_it_was(event):
    before, day = day_after(), day_after(event)
    stored = tuple(Event.from_dict(json.loads(json.dumps(e.to_dict()))) for e in day.events)
    day = take_back(replace(day, events=stored), 0, event.at_min + 2, **QUICK)
    assert (day.plan.routes, day.problem.table, day.events) == (before.plan.routes, before.problem.table, ())
    assert (day.status.broken, day.status.ready_min) == (set(), {})


def test_a_new_order_and_a_move_are_taken_back():
    before = day_after()
    offer = quote(before.problem, before.plan, place=(25, 0), window=(700, 800), grading_kg=300, now=610)[0]
    day = record(before, Event("new", 610, farm=offer.visits[0].farm.id), offer.result)
    assert take_back(day, 0, 611, **QUICK).problem.table == before.problem.table
    moved = Event("moved", 585, vehicle=GRADER_2, farm="C", service="grading")
    day = record(before, moved, move(before.problem, before.plan, "C", to="grader", now=585))
    for since in (day, apply(day, late(586, 10), **QUICK)):
        assert take_back(since, 0, 586, **QUICK).plan.visits["C", "grading"].vehicle == GRADER_1


def test_taking_back_an_old_cancellation_does_not_pretend_that_the_visit_was_made():
    day = take_back(day_after(cancelled(610, "B")), 0, 690, **QUICK)
    assert day.plan.visits["B", "grading"].start_min >= 690


def test_a_wrong_delay_is_taken_back_and_the_events_since_stay():
    day = take_back(day_after(late(610, 60), cancelled(615, "C")), 0, 620, **QUICK)
    assert stops(day.plan)[GRADER_1] == [("A", 600), ("B", 650)]
    assert [event.kind for event in day.events] == ["cancelled"]
    with pytest.raises(InputError, match="First take back the later event: grader 1 broke down"):
        take_back(day_after(late(610, 60), broken(615)), 0, 620)


def test_a_wrong_breakdown_taken_back_after_another_event_gives_the_truck_its_day_back():
    wrong = broken(610, unfinished=True, farm="A", service="grading")
    day = take_back(day_after(wrong, cancelled(612, "C")), 0, 615, **QUICK)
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
    for event, last_farm in ((late(610, 10), "S"), (Event("replanned", 610), "R")):
        assert stops(apply(day, event, **QUICK).plan)[GRADER_2][-1][0] == last_farm


def test_events_that_an_old_day_had_only_noted_are_planned_once():
    day = replace(day_after(), events=(late(640, 25, planned=False),))
    for _time in range(2):
        day = apply(day, Event("replanned", 640), **QUICK)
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
    assert GRADER_1 not in stops(replanned(before, "--now=10:10", "--unfinished=grader:1"))
    replanned(after, "--now=10:11", "--repaired=grader:1")
    assert read_plan(after).dispatch["standing"]["broken"] == []


def random_event(rng, day, now_min):
    visit = rng.choice(list(day.plan.visits.values()))
    about = {"farm": visit.farm.id, "service": visit.service}
    unfinished = bool(under_way(day.problem, day.at(now_min), visit.vehicle)) and rng.random() < 0.7
    ended_min = now_min - rng.uniform(0, 30)
    return rng.choice(
        [
            Event("late", now_min, vehicle=visit.vehicle, late_min=40, unfinished=unfinished),
            Event("broken", now_min, vehicle=visit.vehicle, unfinished=unfinished),
            Event("repaired", now_min, vehicle=min(day.status.broken, default=visit.vehicle)),
            Event("done", now_min, kg=visit.kg, **about),
            Event("done", now_min, kg=visit.kg * 1.2, start_min=ended_min - 40, end_min=ended_min, **about),
            Event("cancelled", now_min, farm=visit.farm.id),
            Event("fallback", now_min, **about),
            Event("missed", now_min, **about),
        ]
    )


@pytest.mark.parametrize("seed", range(12))
def test_any_run_of_events_keeps_the_recorded_visits_and_gives_broken_trucks_no_work(seed):
    rng, problem, search = random.Random(seed), any_day(seed), {"iterations": 100, "workers": 1}
    day = RunningDay(problem, solve(problem, **search))
    now_min = min((visit.start_min for visit in day.plan.visits.values()), default=0)
    for _step in range(10):
        if not day.plan.visits:
            break
        now_min += rng.choice([0, 5, 60])
        try:
            if day.events and rng.random() < 0.3:
                day = take_back(day, rng.randrange(len(day.events)), now_min, **search)
            else:
                day = apply(day, random_event(rng, day, now_min), **search)
        except InputError:
            continue
        for key, report in day.done.items():
            visit = day.plan.visits[key]
            assert visit.end_min <= now_min + 1e-6 and report.start_min in (None, visit.start_min)
        ahead = [visit for visit in day.plan.visits.values() if visit.start_min >= now_min]
        assert not {visit.vehicle for visit in ahead} & day.status.broken
