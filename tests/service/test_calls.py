"""Sending the plan, whom to ring afterwards, and the sheets' version."""

import io
from dataclasses import replace

import openpyxl
import pytest

from gpsched import evaluate, exports
from gpsched.day import Day, Inputs, Planned, phase
from gpsched.day.sending import calls_left, first_promised_min
from gpsched.errors import InputError
from gpsched.figures import date_line
from gpsched.model import Truck, VisitId
from gpsched.running import Cancelled, OrderChanged, RunningLate, VisitDone, apply
from gpsched.service import calls, days
from gpsched.service.steps import keep_step, read_day
from tests.days import route
from tests.dispatch.small_days import GRADER_1, GRADER_2, QUICK, changed, three_farms
from tests.service.days import TODAY, TOMORROW, at

EVENING_BEFORE = at(20, date=TODAY - (TOMORROW - TODAY))
B = VisitId("B", "grading")
COOLER = route("precooler", ("A", 630), ("C", 730))


@pytest.fixture
def unsent(store):
    problem, plan = three_farms(trucks=(Truck("grader", driver="李师傅"), Truck("grader", driver="赵强")))
    inputs = Inputs(problem)
    return store.put(TODAY, Day("", inputs).with_plan(Planned(inputs, plan), EVENING_BEFORE))


@pytest.fixture
def sent(store, unsent):
    return calls.send(store, unsent, EVENING_BEFORE)


def with_plan(store, stored, problem, routes=None):
    """As any page that stores orders together with their plan."""
    inputs = Inputs(problem)
    planned = Planned(inputs, evaluate(problem, routes or stored.day.planned.plan.routes))
    return keep_step(store, stored, replace(stored.day, inputs=inputs, planned=planned), "Change")


def reweighed(store, stored):
    return with_plan(store, stored, changed(stored.day.problem, "B", grading_kg=890))


def on_two_graders(store, stored):
    routes = route("grader", ("A", 600), ("C", 700)), route("grader", ("B", 650)), COOLER
    return with_plan(store, stored, stored.day.problem, routes)


def accept(store, stored, after):
    inputs = stored.day.inputs.for_problem(after.problem)
    day = replace(stored.day, inputs=inputs, status=after.status, events=after.events)
    return keep_step(store, stored, replace(day, planned=Planned(inputs, after.plan)), "Report")


def report(store, stored, event):
    return accept(store, stored, apply(stored.day.running, event, **QUICK))


def to_ring(stored, now=EVENING_BEFORE):
    return [call.who for call in calls_left(stored.day, now)]


def test_a_plan_that_was_not_sent_changes_without_calls_or_a_version(store, unsent):
    after = on_two_graders(store, unsent)
    assert (to_ring(after), after.day.version) == ([], 1)


def test_a_change_the_evening_before_lists_whom_to_ring(store, sent):
    assert to_ring(sent) == []
    assert set(to_ring(on_two_graders(store, sent))) == {"grader 1", "grader 2", "B"}


def test_a_change_of_a_weight_alone_lists_its_driver_and_gives_a_new_version(store, sent):
    after = reweighed(store, sent)
    assert to_ring(after) == ["grader 1"]
    assert date_line(calls.hand_out(store, after).problem) == "Wed 15 Jul 2026, version 2"


def test_a_corrected_phone_reaches_the_driver_without_a_new_plan(store, sent):
    table = changed(sent.day.problem, "B", phone="13000000009").table
    after = keep_step(store, sent, sent.day.changed(table), "Phone")
    assert (to_ring(after), after.day.version) == (["grader 1"], 2)


def test_a_call_the_evening_before_names_its_date(store, sent):
    after = reweighed(store, sent)
    (call,) = calls_left(after.day, EVENING_BEFORE)
    text = exports.call_text(after.day.planned.problem, call)
    assert text.startswith("Wed 15 Jul 2026, version 2\nYour stops:\n09:40 Leave the depot")


def test_by_the_first_report_people_are_taken_to_have_known_the_plan(store, unsent):
    after = report(store, unsent, RunningLate(640, GRADER_1, 25))
    assert to_ring(after, at(10, 40)) == ["grader 1", "B", "precooler 1", "C"]
    assert date_line(after.day.planned.problem).endswith("version 2 of 10:40")


def test_a_weight_that_changes_during_the_day_gives_a_new_version(store, sent):
    after = report(store, sent, OrderChanged(635, "C", {"precooling": 590}))
    assert (to_ring(after, at(10, 35)), after.day.version) == (["precooler 1"], 2)


def test_a_visit_that_is_done_as_planned_leaves_the_sheets_as_they_are(store, sent):
    after = report(store, sent, VisitDone(631, "A", "grading", 900))
    assert (to_ring(after, at(10, 31)), after.day.version) == ([], 1)


@pytest.mark.parametrize("event", [RunningLate(645, GRADER_1, 20), Cancelled(645, "C")])
def test_the_preview_counts_the_calls_that_will_be_listed(store, sent, event):
    earlier = report(store, sent, OrderChanged(590, "C", {"precooling": 590}))
    after, now = apply(earlier.day.running, event, **QUICK), at(10, 45)
    previewed = calls.calls_after(earlier.day, after, now)
    assert previewed
    assert previewed == calls_left(accept(store, earlier, after).day, now)


def test_after_an_undo_those_who_were_told_of_the_change_are_listed_again(store, sent):
    after = on_two_graders(store, sent)
    farmer = [call for call in calls_left(after.day, EVENING_BEFORE) if call.who == "B"]
    undone = days.undo(store, calls.tick(store, after, EVENING_BEFORE, farmer), EVENING_BEFORE)
    assert (to_ring(undone), undone.day.version) == (["B"], 3)


def test_what_was_told_outlasts_a_day_that_is_made_afresh(store, sent):
    afresh = keep_step(store, sent, Day("", sent.day.inputs), "New table")
    assert afresh.day.told == sent.day.told


def test_everybody_is_told_of_a_new_date(store, sent):
    moved = days.move_to_date(store, sent, EVENING_BEFORE, TOMORROW)
    messages = [call.message for call in calls_left(moved.day, EVENING_BEFORE)]
    assert len(messages) == 5
    assert all(message.startswith("The date has changed.") for message in messages)


def test_sending_from_a_stale_screen_records_the_plan_that_it_showed(store, unsent):
    reweighed(store, unsent)
    after = calls.send(store, unsent, EVENING_BEFORE)
    assert (to_ring(after), after.day.told.sent_version, after.day.version) == (["grader 1"], 1, 2)


def test_sending_again_ticks_everybody_off(store, sent):
    after = calls.send(store, on_two_graders(store, sent), EVENING_BEFORE)
    assert (to_ring(after), after.day.told.sent_version) == ([], 2)


def test_a_tick_from_a_stale_screen_leaves_the_later_change_to_be_told(store, sent):
    seen = reweighed(store, sent)
    on_two_graders(store, seen)
    after = calls.tick(store, seen, EVENING_BEFORE, calls_left(seen.day, EVENING_BEFORE))
    assert "grader 1" in to_ring(after)


def test_a_call_that_two_tabs_tick_comes_back_when_it_is_unticked(store, sent):
    seen = reweighed(store, sent)
    for _tab in range(2):
        after = calls.tick(store, seen, EVENING_BEFORE, calls_left(seen.day, EVENING_BEFORE))
    assert to_ring(calls.untick(store, after, EVENING_BEFORE, "truck:grader:1")) == ["grader 1"]


def test_sending_can_be_taken_back(store, sent):
    after = calls.unsend(store, reweighed(store, sent), EVENING_BEFORE)
    assert (after.day.told, after.day.version) == (None, 1)


def test_sending_stays_once_somebody_was_rung(store, sent):
    seen = reweighed(store, sent)
    calls.tick(store, seen, EVENING_BEFORE, calls_left(seen.day, EVENING_BEFORE))
    with pytest.raises(InputError, match="counts as sent"):
        calls.unsend(store, seen, EVENING_BEFORE)


def test_a_restart_keeps_the_calls_and_the_version(store, sent):
    after, reread = on_two_graders(store, sent), read_day(type(store)(), TODAY)
    assert calls_left(reread.day, EVENING_BEFORE) == calls_left(after.day, EVENING_BEFORE)
    assert reread.day.planned.problem.version == 2


def test_the_time_first_promised_outlasts_a_delay_its_call_and_the_real_times(store, sent):
    late = report(store, sent, RunningLate(640, GRADER_1, 25))
    rung = calls.tick(store, late, at(10, 41), calls_left(late.day, at(10, 41)))
    done = report(store, rung, VisitDone(715, "B", "grading", 900, 680, 712))
    assert first_promised_min(done.day)[B] == 650


def test_a_driver_is_called_off_a_visit_that_another_truck_has_made(store, sent):
    told = sent.day.told
    made = replace(
        on_two_graders(store, sent).day.running,
        events=(VisitDone(640, "B", "grading", 900, vehicle=GRADER_2),),
    )
    (call,) = told.calls(made.problem, made, 640)
    assert (call.who, call.message.splitlines()[-1]) == ("grader 1", "No longer yours: B.")


def test_a_hand_out_is_of_the_plan_in_force_whatever_the_screen_showed(store, sent):
    report(store, sent, Cancelled(500, "B"))
    assert B not in calls.hand_out(store, sent).plan.visits


def test_a_hand_out_says_so_when_the_orders_have_changed_since_its_plan(store, sent):
    keep_step(store, sent, sent.day.changed(changed(sent.day.problem, "B", grading_kg=0).table), "Cancel")
    assert date_line(calls.hand_out(store, sent).problem).endswith("out of date")


def test_no_hand_out_is_made_of_a_day_that_has_moved(store, sent):
    days.move_to_date(store, sent, EVENING_BEFORE, TOMORROW)
    with pytest.raises(InputError, match="no longer has a plan"):
        calls.hand_out(store, sent)


def test_the_workbooks_messages_say_whose_truck_is_another(store, sent):
    on_two_graders(store, sent)
    book = openpyxl.load_workbook(io.BytesIO(calls.hand_out(store, sent).file(".xlsx")))
    messages = dict(book["Messages for farmers"].values)
    assert [farm for farm, message in messages.items() if "another truck" in message] == ["B"]


@pytest.fixture
def downloaded(store, unsent):
    return calls.note_download(store, unsent, EVENING_BEFORE)


def test_a_change_after_the_workbook_was_downloaded_lists_whom_to_ring(store, downloaded):
    after = reweighed(store, downloaded)
    assert (to_ring(after), after.day.version) == (["grader 1"], 2)


def test_a_second_download_drops_no_call(store, downloaded):
    after = calls.note_download(store, reweighed(store, downloaded), EVENING_BEFORE)
    assert to_ring(after) == ["grader 1"]


def test_a_download_from_a_stale_screen_notes_the_plan_that_the_file_has(store, unsent):
    reweighed(store, unsent)
    assert to_ring(calls.note_download(store, unsent, EVENING_BEFORE)) == []


def test_a_download_leaves_a_new_plan_open_to_tuning(store, unsent):
    just_planned = store.put(TODAY, replace(unsent.day, planned_at=at(15)))
    assert not phase.has_begun(calls.note_download(store, just_planned, at(15, 1)).day, at(15, 2))


def test_what_is_sent_after_a_download_is_the_first_promise(store, downloaded):
    routes = route("grader", ("A", 600), ("C", 700)), route("grader", ("B", 610)), COOLER
    after = calls.send(store, with_plan(store, downloaded, downloaded.day.problem, routes), EVENING_BEFORE)
    assert (to_ring(after), first_promised_min(after.day)[B]) == ([], 610)


def test_a_report_shows_that_a_downloaded_plan_was_handed_out(store, downloaded):
    late = report(store, downloaded, RunningLate(640, GRADER_1, 25))
    assert first_promised_min(calls.send(store, late, at(10, 41)).day)[B] == 650


def test_a_call_shows_that_a_downloaded_plan_was_handed_out(store, downloaded):
    seen = reweighed(store, downloaded)
    after = calls.tick(store, seen, EVENING_BEFORE, calls_left(seen.day, EVENING_BEFORE))
    assert not after.day.told.is_only_downloaded
