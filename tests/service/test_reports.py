"""The board's actions, on a stored day with three farms."""

import sqlite3
from dataclasses import replace

import pytest

from gpsched import evaluate
from gpsched.day import Day, Inputs, Planned, phase
from gpsched.day.sending import calls_left
from gpsched.errors import InputError
from gpsched.model import Site, VisitId
from gpsched.running import BrokeDown, Cancelled, OrderChanged, RunningLate, VisitDone, VisitMoved
from gpsched.service import ChangedElsewhere, Store, book, calls, days, late_orders, reports
from gpsched.service.steps import DayClosed, keep_step, read_day
from tests.dispatch.small_days import GRADER_1, GRADER_2, QUICK, changed, stops, three_farms
from tests.service import shortcuts
from tests.service.days import TODAY, at
from tests.service.season import close, linked_day

NOW = at(10, 40)
DONE_AT_A = VisitDone(None, "A", "grading", 1300, 605, 638)
GRADING_AT_C = VisitId("C", "grading")


@pytest.fixture
def morning(store):
    problem, plan = three_farms()
    inputs = Inputs(problem)
    store.put(TODAY, Day("", inputs, Planned(inputs, plan)))
    return read_day(store, TODAY)


def take_order(store, seen, now, order):
    _offer, cheapest = late_orders.offered(seen.day, now, late_orders.late_order(seen.day, order))[0]
    return reports.accept(store, seen, now, cheapest)


def reported(store, seen, *events, now=NOW):
    for event in events:
        seen = shortcuts.report(store, seen, now, event, **QUICK)
    return seen


def edited(store, seen, farm, **fields):
    """As the grid would."""
    with store.transaction():
        return keep_step(
            store, seen, seen.day.changed(changed(seen.day.problem, farm, **fields).table), "Edit"
        )


def test_a_proposal_stores_nothing(store, morning):
    proposal = reports.propose(morning.day, NOW, DONE_AT_A, **QUICK)
    assert [event.at_min for event in proposal.after.events] == [640]
    assert read_day(store, TODAY).revision == morning.revision


def test_an_accepted_report_is_one_step_that_a_restart_keeps(store, morning):
    after = reported(store, morning, DONE_AT_A)
    again = read_day(Store(), TODAY)
    assert again.day.running.done == after.day.running.done
    assert again.day.planned.plan.visits["A", "grading"].kg == 1300
    assert again.last_step.title == "Grading at A is done: 1300 kg"
    undone = days.undo(store, again, NOW)
    assert (undone.day.events, undone.day.planned.plan, undone.last_step) == (
        (),
        morning.day.planned.plan,
        None,
    )


def test_an_accept_that_fails_at_its_last_write_leaves_nothing(store, monkeypatch):
    seen = linked_day(store)
    farmers = book.farm_book(store).farms
    order = replace(late_orders.blank_order(seen.day, at(9)), name="赵新", x=109.44, y=35.75, grading_kg=300)

    def fail(*_arguments, **_keywords):
        raise sqlite3.OperationalError("database or disk is full")

    with monkeypatch.context() as patch, pytest.raises(InputError):
        patch.setattr(Store, "put", fail)
        take_order(store, seen, at(9), order)
    kept = read_day(Store(), TODAY)
    assert (kept.revision, kept.last_step) == (seen.revision, seen.last_step)
    assert book.farm_book(Store()).farms == farmers


def test_a_proposal_is_refused_whole_once_another_tab_has_changed_the_plan(store, morning):
    proposal = reports.propose(morning.day, NOW, DONE_AT_A, **QUICK)
    other = reported(Store(), morning, Cancelled(None, "C"))
    with pytest.raises(ChangedElsewhere):
        reports.accept(store, morning, NOW, proposal)
    kept = read_day(store, TODAY)
    assert (kept.revision, kept.last_step) == (other.revision, other.last_step)


def test_a_proposal_is_accepted_beside_another_tabs_tick(store, morning):
    seen = reported(store, morning, RunningLate(None, GRADER_1, 30))
    proposal = reports.propose(seen.day, NOW, DONE_AT_A, **QUICK)
    ticked = calls.tick(Store(), seen, NOW, calls_left(seen.day, NOW)[:1])
    after = reports.accept(store, seen, NOW, proposal)
    assert (len(after.day.events), after.day.told.before_tick) == (2, ticked.day.told.before_tick)


def test_a_proposal_from_before_the_laptop_slept_is_refused(store, morning):
    proposal = reports.propose(morning.day, NOW, Cancelled(None, "C"), **QUICK)
    with pytest.raises(InputError, match="It is 12:00 now"):
        reports.accept(store, morning, at(12), proposal)
    assert reports.accept(store, morning, at(10, 44), proposal).day.events


def test_a_doubtful_report_needs_confirming(store, morning):
    early = VisitDone(None, "C", "grading", 900)
    with pytest.raises(InputError, match="planned only for 11:40"):
        shortcuts.report(store, morning, at(9, 40), early, **QUICK)
    assert shortcuts.report(store, morning, at(9, 40), early, confirmed=True, **QUICK).day.running.done


def test_a_report_begins_the_day_and_a_changed_order_does_not(store, morning):
    seen = reported(store, morning, OrderChanged(None, "B", {"grading": 500}), now=at(6))
    assert not phase.has_begun(seen.day, at(6))
    seen = reported(store, seen, BrokeDown(None, GRADER_1), now=at(6))
    assert phase.now_min(seen.day, at(6)) == 360


def test_a_changed_order_leaves_the_other_fields_as_they_now_are(store, morning):
    seen = reported(store, morning, OrderChanged(None, "C", {"precooling": 450}, (840, 900)))
    order = reported(store, seen, OrderChanged(None, "C", {"grading": 1200})).day.problem.site("C")
    assert (order.grading_kg, order.precooling_kg, order.window_start_min) == (1200, 450, 840)


def test_taking_back_a_change_leaves_a_phone_that_was_corrected_since(store, morning):
    seen = edited(
        store, reported(store, morning, OrderChanged(None, "C", {"grading": 1200})), "C", phone="0911-7"
    )
    order = shortcuts.take_back(store, seen, NOW, seen.day.events[0].id, **QUICK).day.problem.site("C")
    assert (order.grading_kg, order.phone) == (900, "0911-7")


def test_an_event_is_taken_back_by_its_id_whatever_another_tab_took_back(store, morning):
    seen = reported(store, morning, Cancelled(None, "B"), Cancelled(None, "C"), DONE_AT_A)
    first, second, third = (event.id for event in seen.day.events)
    shortcuts.take_back(Store(), seen, NOW, first, **QUICK)
    assert [event.id for event in shortcuts.take_back(store, seen, NOW, second, **QUICK).day.events] == [
        third
    ]


def test_the_id_of_an_undone_event_takes_back_no_other(store, morning):
    seen = reported(store, morning, Cancelled(None, "B"))
    reported(store, days.undo(store, seen, NOW), Cancelled(None, "C"))
    with pytest.raises(InputError, match="already been taken back"):
        shortcuts.take_back(store, seen, NOW, seen.day.events[0].id, **QUICK)


def test_a_done_order_that_is_edited_in_the_grid_is_asked_about_and_keeps_its_report(store, morning):
    seen = edited(store, reported(store, morning, DONE_AT_A), "A", grading_kg=500)
    proposal = reports.propose_replan(seen.day, NOW, "Replan", **QUICK)
    assert "was reported done, with 1300 kg" in proposal.doubts[0]
    day = reports.accept(store, seen, NOW, proposal, confirmed=True).day
    assert day.planned.plan.visits["A", "grading"].kg == day.running.done["A", "grading"].kg == 1300
    assert day.problem.site("A").grading_kg == 500


def test_no_event_is_taken_for_a_plan_that_is_out_of_date(store, morning):
    with pytest.raises(InputError, match="First replan"):
        reported(store, edited(store, morning, "B", grading_kg=500), Cancelled(None, "C"))


@pytest.mark.parametrize(
    "action",
    [
        lambda store, seen: shortcuts.report(store, seen, NOW, Cancelled(None, "C"), **QUICK),
        lambda store, seen: shortcuts.replan(store, seen, NOW, **QUICK),
        lambda store, seen: shortcuts.take_back(store, seen, NOW, seen.day.events[0].id, **QUICK),
        lambda store, seen: reports.pin_visit(store, seen, NOW, GRADING_AT_C, True),
        lambda store, seen: reports.lift_pins(store, seen, NOW),
        lambda store, seen: reports.start_afresh(store, seen, NOW),
    ],
    ids=["report", "replan", "take back", "pin", "lift pins", "start afresh"],
)
def test_a_closed_day_refuses_the_boards_actions(store, morning, action):
    seen = reported(store, morning, DONE_AT_A)
    close(store)
    with pytest.raises(DayClosed):
        action(store, seen)


def test_pins_set_in_two_tabs_both_stay(store, morning):
    reports.pin_route(Store(), morning, NOW, GRADER_1, True)
    pins = reports.pin_visit(store, morning, NOW, GRADING_AT_C, True).day.pins
    assert (pins.visits, pins.routes) == ({GRADING_AT_C: GRADER_1}, {GRADER_1: ("A", "B", "C")})


def test_a_pin_is_refused_once_another_tab_has_moved_its_visit(store, morning):
    reported(Store(), morning, VisitMoved(None, *GRADING_AT_C, GRADER_2))
    with pytest.raises(ChangedElsewhere):
        reports.pin_visit(store, morning, NOW, GRADING_AT_C, True)


def test_starting_afresh_leaves_nothing_of_the_reports_in_the_plan(store, morning):
    seen = reported(store, morning, DONE_AT_A)
    seen = reported(store, seen, BrokeDown(None, GRADER_1, VisitId("B", "grading")), now=at(11, 10))
    day = reports.start_afresh(store, seen, at(11, 10)).day
    assert (day.events, phase.has_begun(day, at(11, 10))) == ((), False)
    assert [farm for farm, _start in stops(day.planned.plan)[GRADER_1]] == ["A"]
    assert day.planned.plan.visits["A", "grading"].kg == 900
    assert not evaluate(day.problem, day.planned.plan).violations


def stranger(day, **fields):
    return replace(late_orders.blank_order(day, at(9)), x=109.44, y=35.75, grading_kg=300, **fields)


def test_a_stranger_enters_the_book_with_the_late_order(store):
    seen = linked_day(store)
    day = take_order(store, seen, at(9), stranger(seen.day, name="赵新")).day
    farmer = book.farm_book(store).farms[-1]
    assert (farmer.name, farmer.number) == ("赵新", day.table.farms[-1].book_number)
    assert not day.stale


@pytest.mark.parametrize(
    ("fields", "message"),
    [({"name": " "}, "Give the farmer's name"), ({"name": "赵新", "phone": "abc"}, "not a phone number")],
)
def test_a_late_order_needs_what_the_book_needs(store, fields, message):
    day = linked_day(store).day
    with pytest.raises(InputError, match=message):
        late_orders.late_order(day, stranger(day, **fields))


def test_a_time_after_the_window_is_not_late_once_the_caller_has_taken_it(store, morning):
    order = Site("D", 25, 0, 640, 645, 300, name="赵新")
    offer, proposal = late_orders.offered(morning.day, NOW, late_orders.late_order(morning.day, order))[0]
    plan = reports.accept(store, morning, NOW, proposal).day.planned.plan
    visit = plan.visits["D", "grading"]
    assert offer.late_min > 0
    assert visit.farm.window_end_min >= visit.start_min == offer.start_min
    assert offer.extra.total == pytest.approx(plan.cost.total - morning.day.planned.plan.cost.total)


def test_an_order_next_to_a_farm_is_approximate_and_does_not_name_that_farmer(store):
    day = linked_day(store).day
    neighbour = day.table.farms[0]
    order = late_orders.late_order(day, stranger(day, name="赵新"), neighbour).order
    assert (order.x, order.village, order.approximate) == (neighbour.x, neighbour.village, True)
    assert neighbour.name not in str(order.notes)


def test_the_search_tells_who_has_an_order_by_the_books_number(store):
    seen = linked_day(store)
    order = seen.day.table.farms[0]
    namesake = replace(book.farm_book(store).farms[0], id="", number=0, lon=109.3, phone="13000000099")
    namesake = book.add_farmer(store, NOW, namesake)
    assert late_orders.callers(store, seen.day, order.name) == [order, namesake]
    renamed = edited(store, seen, order.id, name="老王").day
    hit, _namesake = late_orders.callers(store, renamed, order.name)
    assert isinstance(hit, Site) and hit.name == "老王"
