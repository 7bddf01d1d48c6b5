"""Typing into the farm table, and adding orders from the book. The farmers are made up."""

from dataclasses import replace

import numpy as np
import pytest

from gpsched.day import Day, Inputs
from gpsched.day.order_rows import rows_of
from gpsched.errors import InputError
from gpsched.model import Settings
from gpsched.model.book import BookFarm
from gpsched.model.sites import Lot
from gpsched.running import VisitDone, apply
from gpsched.service import ChangedElsewhere, Store, book, days, orders
from gpsched.service.orders import RowEdit
from gpsched.service.steps import DayClosed, keep_step, read_day
from gpsched.travel import Matrices
from gpsched.weights import weight_unit
from tests.service import shortcuts
from tests.service.days import TABLE, TODAY, TOMORROW, at, planned_day
from tests.service.season import MORNING, change_table, close, edit, linked_day, order, with_site

NEWCOMER = {"name": "周新民", "grading_kg": "800", "lon": "109.44", "lat": "35.75", "window_start": "下午"}


@pytest.fixture
def seen(store):
    return linked_day(store)


def row(stored, order_id):
    return next(row for row in rows_of(stored.day) if row.order and row.order.id == order_id)


def type_in(store, stored, order_id, **cells):
    return orders.edit_rows(store, stored, MORNING, [RowEdit(row(stored, order_id), cells)])


def add_row(store, stored, **cells):
    return orders.edit_rows(store, stored, MORNING, [RowEdit(None, cells)])


def today(store):
    return read_day(store, TODAY)


def said(remarks):
    return " ".join(fault.message for remark in remarks for fault in remark.faults)


@pytest.fixture
def graded(store, seen):
    """The day once 850 kg were reported graded at the first farm, which had ordered 900."""
    running = apply(seen.day.running, VisitDone(620, "1", "grading", 850), iterations=10)
    day = replace(seen.day, events=running.events, status=running.status)
    return keep_step(store, seen, day.with_plan(replace(day.planned, plan=running.plan), at(10)), "Done")


def test_an_edit_changes_only_its_own_cell(store):
    awkward = with_site(TABLE, "1", precooling_kg=1000 / 3, x=109.45 + 1 / 3e4, window_end_min=600 + 1 / 7)
    seen = linked_day(store, table=with_site(awkward, "2", grading_kg=2000 / 3))
    after = type_in(store, seen, "1", grading_kg="3000斤").stored
    assert after.day.table == with_site(seen.day.table, "1", grading_kg=1500)


def test_a_bare_number_is_in_the_chosen_unit_even_if_its_row_is_finished_in_another(store, seen):
    with weight_unit("jin"):
        waiting = type_in(store, seen, "1", grading_kg="3000", window_end="soon").stored
    type_in(store, waiting, "1", window_end="11:00")
    assert order(store, "1").grading_kg == 1500


@pytest.mark.parametrize("order_id", ["1", "2"], ids=["the same order", "another order"])
def test_an_edit_keeps_what_another_tab_has_changed(store, seen, order_id):
    shortcuts.change_order(Store(), seen, MORNING, order_id, precooling_kg=111)
    type_in(store, seen, "1", grading_kg="1000")
    assert (order(store, "1").grading_kg, order(store, order_id).precooling_kg) == (1000, 111)


def test_finishing_a_row_keeps_what_the_book_has_changed_meanwhile(store, seen):
    waiting = type_in(store, seen, "1", grading_kg="abc").stored
    edit(store, 1, phone="13900000009")
    type_in(store, waiting, "1", grading_kg="1000")
    assert (order(store, "1").grading_kg, order(store, "1").phone) == (1000, "13900000009")


def test_an_edit_does_not_bring_back_an_order_that_another_tab_removed(store, seen):
    shortcuts.remove_order(Store(), seen, MORNING, "2")
    with pytest.raises(ChangedElsewhere, match="张建国"):
        type_in(store, seen, "2", grading_kg="1000")
    assert list(today(store).day.table.index) == ["0", "1", "3"]


def test_an_edit_never_reaches_another_farmer_who_now_has_the_id(store, seen):
    depot, first, second, third = seen.day.table.sites
    change_table(store, TODAY, replace(TABLE, sites=(depot, replace(second, id="1"), third)))
    with pytest.raises(ChangedElsewhere, match=first.name):
        shortcuts.remove_order(store, seen, MORNING, "1")


def test_a_faulty_row_waits_in_the_day_and_holds_up_no_other(store, seen):
    edits = [RowEdit(row(seen, "1"), {"grading_kg": "abc"}), RowEdit(row(seen, "2"), {"grading_kg": "700"})]
    orders.edit_rows(store, seen, MORNING, edits)
    day = today(Store()).day
    assert [farm.grading_kg for farm in day.table.farms] == [900, 700, 600]
    ((waiting, faults),) = orders.unfinished_rows(day)
    assert (waiting.label, waiting.typed, faults[0].value) == ("王建军", {"grading_kg": "abc"}, "abc")


def test_a_new_row_counts_once_it_is_finished(store, seen):
    begun = add_row(store, seen, name="周新民", grading_kg="800")
    assert begun.stored.day.table == seen.day.table
    rest = {"lon": "109.44", "lat": "35.75", "window_start": "下午"}
    day = orders.edit_rows(store, seen, MORNING, [RowEdit(begun.rows[0], rest)]).stored.day
    assert (day.table.farms[-1].name, day.table.farms[-1].grading_kg, day.unfinished_rows) == (
        "周新民",
        800,
        (),
    )


def test_two_tabs_each_keep_their_own_new_row(store, seen):
    add_row(store, seen, name="周新民")
    add_row(Store(), seen, name="田禾")
    assert [row.label for row, _faults in orders.unfinished_rows(today(store).day)] == ["周新民", "田禾"]


def test_a_new_row_does_not_inherit_the_visits_of_a_removed_order(store, seen):
    fewer = shortcuts.remove_order(store, seen, MORNING, "3")
    assert add_row(store, fewer, **NEWCOMER).rows[0].order.id == "4"


def test_a_repeated_id_holds_the_row_in_which_it_was_typed(store, seen):
    edited = type_in(store, seen, "1", id="3")
    assert [row.label for row, _faults in edited.unfinished] == ["王建军"]
    assert "already used" in said(edited.unfinished)


def test_a_waiting_row_counts_once_another_edit_has_made_room_for_it(store, seen):
    waiting = type_in(store, seen, "1", id="3").stored
    edited = type_in(store, waiting, "3", id="9")
    assert [after.order.id for after in edited.finished.values()] == ["3"]
    assert list(edited.stored.day.table.index) == ["0", "3", "2", "9"]


def test_a_farm_that_the_distance_table_lacks_holds_up_no_later_edit(store):
    source = Matrices(tuple(TABLE.index), np.ones((4, 4)) - np.eye(4), None)
    seen = store.put(TODAY, Day("", Inputs.build(TABLE, Settings(), source)))
    edited = type_in(store, add_row(store, seen, **NEWCOMER).stored, "1", grading_kg="1000")
    assert [row.label for row, _faults in edited.unfinished] == ["周新民"]
    assert order(store, "1").grading_kg == 1000


def test_the_only_depot_cannot_be_removed(store, seen):
    with pytest.raises(InputError, match="need a depot"):
        shortcuts.remove_order(store, seen, MORNING, "0")


@pytest.mark.parametrize(
    ("order_id", "cells"), [("0", {"kind": "farm"}), ("3", {"kind": "depot", "lon": "", "lat": ""})]
)
def test_a_row_waits_if_it_would_leave_no_sound_depot(store, seen, order_id, cells):
    edited = type_in(store, seen, order_id, **cells)
    assert (edited.stored.day.table, len(edited.unfinished)) == (seen.day.table, 1)


def test_the_depot_of_a_day_without_farms_can_be_edited(store):
    seen = read_day(store, TODAY)
    edited = type_in(store, seen, seen.day.table.depots[0].id, window_end="13:30")
    assert edited.stored.day.table.depots[0].window_end_min == 810


def test_a_depots_hours_stay_with_their_day(store, seen):
    type_in(store, seen, "0", window_end="13:30")
    assert order(store, "0").window_end_min == 810
    assert read_day(store, TOMORROW).day.table.depots[0].window_end_min == 1440


def test_a_word_for_the_whole_window_is_said_to_reach_further_than_its_cell(store, seen):
    assert not type_in(store, seen, "1", window_start="09:00").reached_further
    assert type_in(store, seen, "1", window_start="下午").reached_further


def test_an_edit_keeps_what_no_column_shows(store):
    hidden = {"order_id": "2", "lot": Lot(1, 2), "approximate": True}
    seen = linked_day(store, table=with_site(TABLE, "2", **hidden))
    after = type_in(store, seen, "2", grading_kg="1000").stored
    assert after.day.table == with_site(seen.day.table, "2", grading_kg=1000)


@pytest.mark.parametrize("site_id", ["0", "2"], ids=["depot", "farm"])
def test_a_typed_place_is_no_longer_approximate(store, site_id):
    seen = linked_day(store, table=with_site(TABLE, site_id, approximate=True))
    type_in(store, seen, site_id, lon="109.41")
    assert not order(store, site_id).approximate


def test_a_corrected_phone_keeps_the_plan_and_reaches_it(store, seen):
    day = type_in(store, seen, "1", phone="13900000009").stored.day
    assert not day.stale
    assert day.planned.plan.visits["1", "grading"].farm.phone == "13900000009"


def test_a_corrected_spelling_stays_the_farmers_order(store, seen):
    edited = type_in(store, seen, "1", name="王建君")
    assert (order(store, "1").name, order(store, "1").book_number) == ("王建君", 1)
    assert "still the order of 王建军" in said(edited.notes)


def test_another_farmers_name_makes_it_their_order_at_their_place(store, seen):
    type_in(store, seen, "1", name="李富贵")
    after = order(store, "1")
    assert (after.book_number, after.x, after.village, after.phone) == (3, 109.47, "南坡村", "")
    assert after.grading_kg == 900


def test_only_the_notes_that_come_with_another_farmers_name_go_to_them(store):
    notes = ("The way", "past the school"), ("Remarks", "dog")
    seen = linked_day(store, table=with_site(TABLE, "1", other_notes=notes))
    type_in(store, seen, "1", name="李富贵", Remarks="own crates")
    assert order(store, "1").other_notes == (("Remarks", "own crates"),)


@pytest.mark.parametrize("cells", [{"phone": "13900000009"}, {"lon": "109.49"}])
def test_a_newcomer_typed_over_a_farmer_is_not_billed_to_that_farmer(store, seen, cells):
    type_in(store, type_in(store, seen, "1", name="周新民").stored, "1", **cells)
    assert order(store, "1").book_number is None


def test_a_new_row_at_a_known_farmers_place_is_theirs(store, seen):
    edited = add_row(store, seen, **NEWCOMER | {"name": "李富贵", "lon": "109.47", "lat": "35.73"})
    assert edited.rows[0].order.book_number == 3


def test_a_newcomer_enters_the_book_only_when_the_day_is_closed(store, seen):
    table = add_row(store, seen, **NEWCOMER).stored.day.table
    assert len(book.farm_book(store).farms) == 3
    planned_day(store, table=table)
    close(store)
    assert book.farm_book(store).farms[-1].name == "周新民"


def test_a_weight_that_clashes_with_a_done_visit_waits_and_says_what_was_reported(store, graded):
    edited = type_in(store, graded, "1", grading_kg="500")
    assert "Grading was reported done, with 850 kg" in said(edited.unfinished)
    assert edited.stored.day.table == graded.day.table


@pytest.mark.parametrize("fields", [{"grading_kg": 850}, {"precooling_kg": 300}, {"phone": "13900000009"}])
def test_what_agrees_with_a_done_visit_can_still_be_changed(store, graded, fields):
    after = shortcuts.change_order(store, graded, at(11), "1", **fields)
    assert after.day.table == with_site(graded.day.table, "1", **fields)


def test_an_order_with_a_done_visit_cannot_be_removed_from_a_screen_that_predates_it(store, seen, graded):
    with pytest.raises(InputError, match="王建军: Grading was reported done"):
        shortcuts.remove_order(store, seen, at(11), "1")


def test_a_planned_order_keeps_its_id_once_something_is_reported(store, graded):
    with pytest.raises(InputError, match="id cannot change"):
        shortcuts.change_order(store, graded, at(11), "2", id="8")


ACTIONS = {
    "change": lambda store, seen: shortcuts.change_order(store, seen, MORNING, "1", grading_kg=1000),
    "remove": lambda store, seen: shortcuts.remove_order(store, seen, MORNING, "1"),
    "add": lambda store, seen: orders.add_order(store, seen, MORNING, 3, 700),
    "typo": lambda store, seen: type_in(store, seen, "1", grading_kg="abc").stored,
}


@pytest.mark.parametrize("action", ACTIONS)
def test_a_closed_day_refuses(store, seen, action):
    close(store)
    with pytest.raises(DayClosed):
        ACTIONS[action](store, seen)


@pytest.mark.parametrize("action", ACTIONS)
def test_one_undo_takes_it_back(store, seen, action):
    changed = ACTIONS[action](store, seen)
    assert (changed.day.table, changed.day.unfinished_rows) != (seen.day.table, ())
    undone = days.undo(store, changed, MORNING)
    assert (undone.day.table, undone.day.unfinished_rows, undone.last_step) == (seen.day.table, (), None)


def test_discarding_spares_a_row_that_the_user_has_not_seen(store, seen):
    waiting = type_in(store, seen, "1", grading_kg="abc").stored
    add_row(Store(), seen, name="田禾")
    with pytest.raises(ChangedElsewhere):
        orders.discard_unfinished(store, waiting, MORNING)


def test_an_order_from_the_book_has_the_farmers_number_place_and_phone(store, seen):
    (added,) = orders.add_order(store, read_day(store, TOMORROW), MORNING, 2, 700).day.table.farms
    assert (added.book_number, added.x, added.phone, added.grading_kg) == (2, 109.40, "13000000002", 700)


def test_a_second_click_does_not_add_the_order_again(store, seen):
    orders.add_order(store, seen, MORNING, 2, 700)
    with pytest.raises(InputError, match="already in the table"):
        orders.add_order(store, seen, MORNING, 2, 700)


def test_a_first_order_does_not_start_from_the_samples_depot(store):
    farmer = book.add_farmer(store, MORNING, BookFarm("", "田禾", 120.1, 30.2))
    (depot,) = orders.add_order(store, read_day(store, TODAY), MORNING, farmer.number, 700).day.table.depots
    assert (depot.x, depot.approximate) == (120.1, True)
