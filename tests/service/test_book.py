"""The farm book's actions, and how open orders follow them. The farmers are made up."""

from dataclasses import replace

import pytest

from gpsched.errors import InputError
from gpsched.model import Settings
from gpsched.model.book import BookFarm, FarmBook
from gpsched.running import VisitDone
from gpsched.season.workbooks import book_workbook
from gpsched.service import CENTRE, ChangedElsewhere, Draft, book, days
from gpsched.service.steps import read_day
from tests.service.days import TABLE, TODAY, TOMORROW, at, planned_day
from tests.service.season import (
    MORNING,
    change_table,
    close,
    delete,
    edit,
    farmer,
    linked_day,
    order,
    reopen,
    visits_by_account,
    with_site,
)

NEW_PHONE = "13655556666"
# About a kilometre north of the first farmer's place.
ELSEWHERE = with_site(TABLE, "1", y=35.79)


@pytest.fixture
def today(store):
    return linked_day(store)


def numbers(table):
    return [site.book_number for site in table.sites]


def link(store, table):
    return book.link_to_book(store, table, Settings())


def answer(store, how):
    return book.answer_places(store, MORNING, book.moved_farms(store), how)


def test_linking_gives_each_order_its_number_and_changes_nothing_else(store):
    linked = link(store, TABLE)
    assert numbers(linked) == [None, 1, 2, 3]
    assert tuple(replace(site, book_number=None) for site in linked.sites) == TABLE.sites


def test_a_numbered_order_keeps_its_farmer_whatever_it_is_called(store, today):
    renamed = with_site(today.day.table, "1", name="张建国", phone="13000000002")
    assert link(store, renamed) == renamed


def test_a_number_that_the_book_never_gave_is_replaced(store, today):
    assert numbers(link(store, with_site(TABLE, "1", book_number=77))) == [None, 1, 2, 3]


def test_linking_is_undone_with_the_callers_transaction(store):
    with pytest.raises(InputError), store.transaction():
        link(store, TABLE)
        raise InputError("refused")
    assert not book.farm_book(store).farms


def test_a_table_with_a_corrected_farmers_old_phone_and_place_enrols_nobody(store, today):
    edit(store, 1, phone=NEW_PHONE, lat=35.79)
    assert numbers(link(store, TABLE)) == [None, 1, 2, 3]
    assert farmer(store, 1).phone == NEW_PHONE


def test_a_namesake_who_joins_at_a_known_farmers_place_gets_an_entry(store, today):
    namesake = replace(TABLE.sites[1], id="4", phone=NEW_PHONE)
    assert numbers(link(store, replace(TABLE, sites=(*TABLE.sites, namesake))))[1:] == [1, 2, 3, 4]


def test_an_edit_reaches_every_open_day(store, today):
    linked_day(store, TOMORROW)
    assert edit(store, 1, name="王建国", village="东沟村", phone=NEW_PHONE, lat=35.79) == [TODAY, TOMORROW]
    for followed in (order(store, "1"), order(store, "1", TOMORROW)):
        assert (followed.name, followed.village, followed.phone) == ("王建国", "东沟村", NEW_PHONE)
        assert followed.y == 35.79


def test_an_edit_leaves_a_closed_day_as_it_is(store, today):
    closed = close(store)
    edit(store, 1, phone=NEW_PHONE)
    assert read_day(store, TODAY).revision == closed.revision


def test_a_new_phone_keeps_the_plan_in_force(store, today):
    edit(store, 1, phone=NEW_PHONE)
    day = read_day(store, TODAY).day
    assert not day.stale
    assert day.planned.plan.visits["1", "grading"].farm.phone == NEW_PHONE


def test_a_new_phone_reaches_a_plan_that_is_out_of_date(store, today):
    edit(store, 1, phone=NEW_PHONE, lat=35.79)
    planned = read_day(store, TODAY).day.planned.problem.site("1")
    assert (planned.phone, planned.y) == (NEW_PHONE, 35.78)


def test_notes_crop_and_barred_types_follow(store, today):
    edit(store, 1, notes="路窄", crop="peach", barred_types=("precooler",))
    edit(store, 1, notes="路已修好", barred_types=())
    followed = order(store, "1")
    assert (followed.crop, followed.barred_types) == ("peach", ())
    assert [text for _header, text in followed.other_notes] == ["路已修好"]


def test_the_number_to_ring_on_one_day_stays_first(store, today):
    change_table(store, TODAY, with_site(today.day.table, "1", phone="13900000009 / 13000000001"))
    edit(store, 1, phone=NEW_PHONE)
    assert order(store, "1").phone == f"13900000009 / {NEW_PHONE}"


def test_of_two_namesakes_at_one_place_only_the_edited_one_moves(store):
    linked_day(store, table=with_site(TABLE, "2", name="王建军", village="北梁村", x=109.45, y=35.78))
    edit(store, 1, lat=35.79)
    assert (order(store, "1").y, order(store, "2").y) == (35.79, 35.78)


def test_a_farm_stays_where_its_visit_was_reported_done(store, today):
    store.put(TODAY, replace(today.day, events=(VisitDone(600, "1", "grading", 900),)))
    edit(store, 1, phone=NEW_PHONE, lat=35.79)
    assert (order(store, "1").phone, order(store, "1").y) == (NEW_PHONE, 35.78)
    assert not book.moved_farms(store)


def test_an_edit_keeps_another_tabs_change_to_another_field(store, today):
    seen = farmer(store, 1)
    edit(store, 1, village="东沟村")
    book.edit_farmer(store, MORNING, seen, replace(seen, phone=NEW_PHONE))
    assert farmer(store, 1) == replace(seen, village="东沟村", phone=NEW_PHONE)


def test_an_edit_does_not_overwrite_another_tabs_change_to_the_same_field(store, today):
    seen = farmer(store, 1)
    edit(store, 1, phone=NEW_PHONE)
    with pytest.raises(ChangedElsewhere):
        book.edit_farmer(store, MORNING, seen, replace(seen, phone="13900000009"))


def test_an_edit_that_cannot_reach_a_day_changes_no_entry(store, today, monkeypatch):
    def refuse(*_arguments):
        raise InputError("The disk is full.")

    monkeypatch.setattr(store, "put", refuse)
    with pytest.raises(InputError, match="full"):
        edit(store, 1, phone=NEW_PHONE)
    assert farmer(store, 1).phone == "13000000001"


def test_a_farmer_is_not_added_twice_at_one_place(store, today):
    with pytest.raises(InputError, match="already has 王建军"):
        book.add_farmer(store, MORNING, BookFarm("", "王建军", 109.45, 35.78))


def test_merged_farmers_orders_get_the_kept_number_name_and_place(store, today):
    book.merge_farmers(store, MORNING, farmer(store, 1), farmer(store, 2))
    followed = order(store, "2")
    assert (followed.book_number, followed.name, followed.x, followed.y) == (1, "王建军", 109.45, 35.78)
    assert followed.phone == "13000000001 / 13000000002"


def test_orders_of_a_closed_day_follow_two_merges_when_they_are_carried_over(store, today):
    close(store)
    book.merge_farmers(store, MORNING, farmer(store, 2), farmer(store, 3))
    book.merge_farmers(store, MORNING, farmer(store, 1), farmer(store, 2))
    carried = book.follow_book(store, today.day.table, Settings())
    assert {(farm.book_number, farm.name, farm.x) for farm in carried.farms} == {(1, "王建军", 109.45)}


def test_a_day_that_undo_brings_back_catches_up(store, today):
    change_table(store, TODAY, with_site(today.day.table, "1", grading_kg=1000))
    edit(store, 1, phone=NEW_PHONE, lat=35.79)
    days.undo(store, read_day(store, TODAY), MORNING)
    undone = order(store, "1")
    assert (undone.grading_kg, undone.phone, undone.y) == (900, NEW_PHONE, 35.79)


def test_catching_up_keeps_what_was_typed_into_the_day(store, today):
    edit(store, 1, name="王建国", phone=NEW_PHONE)
    typed = with_site(read_day(store, TODAY).day.table, "1", name="王建国（儿子）", phone="13900000009")
    change_table(store, TODAY, typed)
    change_table(store, TODAY, with_site(typed, "2", grading_kg=1000))
    assert days.undo(store, read_day(store, TODAY), MORNING).day.table == typed


def test_a_copy_that_gets_a_date_catches_up(store, today):
    copy = days.open_copy(store, MORNING, Draft("tab"), today.day)
    edit(store, 1, phone=NEW_PHONE)
    days.move_to_date(store, copy, MORNING, TOMORROW)
    assert order(store, "1", TOMORROW).phone == NEW_PHONE


def test_a_reopened_day_keeps_its_plan_and_the_places_that_were_visited(store, today):
    close(store)
    edit(store, 1, lat=35.79)
    day = reopen(store).day
    assert (day.problem.site("1").y, day.stale, book.moved_farms(store)) == (35.78, False, [])


def test_the_open_days_on_which_both_entries_have_an_order_are_named_before_a_merge(store, today):
    linked_day(store, TOMORROW, replace(TABLE, sites=TABLE.sites[:2]))
    assert book.dates_ordered_by_both(store, farmer(store, 1), farmer(store, 2)) == [TODAY]


def test_a_reopened_day_is_billed_to_the_same_farmer_after_a_new_phone_and_place(store, today):
    close(store)
    edit(store, 1, phone=NEW_PHONE, lat=35.79)
    assert reopen(store).day.problem.site("1").phone == NEW_PHONE
    close(store)
    assert len(book.farm_book(store).farms) == 3
    assert visits_by_account(store)[f"王建军 · 北梁村 · {NEW_PHONE}"] == 2


def test_a_tables_own_place_stays_while_its_question_is_unanswered(store, today):
    edit(store, 1, lat=35.79)
    linked_day(store, TOMORROW)
    edit(store, 1, phone=NEW_PHONE, lat=35.8)
    assert (order(store, "1").y, order(store, "1", TOMORROW).y) == (35.8, 35.78)


def test_taking_a_tables_place_moves_the_farmers_other_open_orders(store, today):
    linked_day(store, TOMORROW, ELSEWHERE)
    assert answer(store, "move") == [TODAY]
    assert (farmer(store, 1).lat, order(store, "1").y) == (35.79, 35.79)
    assert not book.moved_farms(store)


def test_using_the_books_place_moves_the_order_there(store, today):
    linked_day(store, TOMORROW, ELSEWHERE)
    answer(store, "stay")
    assert (farmer(store, 1).lat, order(store, "1", TOMORROW).y) == (35.78, 35.78)


def test_another_farm_keeps_its_order_through_undo(store, today):
    tomorrow = linked_day(store, TOMORROW, ELSEWHERE)
    change_table(store, TOMORROW, with_site(tomorrow.day.table, "2", grading_kg=1000))
    answer(store, "another")
    assert (order(store, "1").book_number, order(store, "1", TOMORROW).book_number) == (1, 4)
    days.undo(store, read_day(store, TOMORROW), MORNING)
    assert (order(store, "1", TOMORROW).book_number, order(store, "1", TOMORROW).y) == (4, 35.79)


def test_a_second_changed_place_is_asked_about_after_the_first(store, today):
    change_table(store, TODAY, with_site(today.day.table, "1", y=35.77))
    linked_day(store, TOMORROW, ELSEWHERE)
    answer(store, "move")
    assert [moved.given.lat for moved in book.moved_farms(store)] == [35.77]


def test_a_question_is_answered_only_once(store, today):
    link(store, ELSEWHERE)
    asked = book.moved_farms(store)
    answer(store, "another")
    with pytest.raises(ChangedElsewhere):
        book.answer_places(store, MORNING, asked, "another")


def test_an_imported_phone_reaches_open_orders(store, today):
    register = f"户主,村,电话,经度,纬度\n李富贵,南坡村,{NEW_PHONE},109.47,35.73\n周新民,东沟村,,109.3,35.8\n"
    imported = book.import_register(store, MORNING, "book.csv", register.encode(), Settings())
    assert (imported.new, imported.known, order(store, "3").phone) == (1, 1, NEW_PHONE)


def test_an_exported_books_depot_becomes_a_new_centres(store):
    exported = FarmBook((BookFarm("1", "王建军", 109.45, 35.78),), TABLE.depots)
    book.import_register(store, MORNING, "book.xlsx", book_workbook(exported, "wgs84"), Settings())
    assert [(depot.x, depot.y) for depot in read_day(store, CENTRE).day.table.depots] == [(109.43, 35.76)]


def test_a_farmer_with_an_open_order_is_not_deleted_unasked(store, today):
    with pytest.raises(InputError, match="has an order on Wed 15 Jul"):
        book.delete_farmer(store, MORNING, farmer(store, 1))


def test_a_deleted_farmers_order_can_be_cancelled(store, today):
    assert delete(store, 1, cancel_orders=True) == [TODAY]
    assert [farm.id for farm in read_day(store, TODAY).day.table.farms] == ["2", "3"]


def test_deleting_cancels_no_order_on_a_day_that_has_begun(store, today):
    seen, noon = farmer(store, 1), at(12)
    book.delete_farmer(store, noon, seen, book.open_orders(store, noon, seen), cancel_orders=True)
    assert read_day(store, TODAY).day.table == today.day.table


def test_a_deleted_farmer_stays_deleted_through_undo_closing_and_reopening(store, today):
    close(store)
    linked_day(store, TOMORROW)
    delete(store, 1, cancel_orders=True)
    days.undo(store, read_day(store, TOMORROW), MORNING)
    close(store, TOMORROW)
    reopen(store)
    close(store)
    assert [farm.number for farm in book.farm_book(store).farms] == [2, 3]
    assert visits_by_account(store)["王建军 · 北梁村 · 13000000001"] == 4


def test_a_deleted_farmer_stays_deleted_although_her_order_had_no_number_yet(store):
    link(store, TABLE)
    planned_day(store)
    delete(store, 1)
    close(store)
    assert [farm.number for farm in book.farm_book(store).farms] == [2, 3]


def test_a_name_that_was_taken_off_the_ledger_stays_off(store, today):
    close(store)
    linked_day(store, TOMORROW)
    delete(store, 1, from_ledger=True)
    close(store, TOMORROW)
    reopen(store)
    close(store)
    with store.transaction() as db:
        kept = db.execute("SELECT name, phone FROM ledger_visits WHERE book_number = 1").fetchall()
    assert kept == [("", "")] * 4


def test_an_order_that_fits_two_namesakes_alike_is_billed_to_neither(store):
    linked_day(store, TOMORROW, with_site(TABLE, "2", name="王建军", village="北梁村", x=109.45, y=35.78))
    without_phone = replace(TABLE, sites=with_site(TABLE, "1", phone="").sites[:2])
    planned_day(store, table=without_phone)
    close(store)
    assert list(visits_by_account(store)) == ["王建军 · 北梁村"]
    assert (
        book.link_to_book(store, without_phone, Settings()).farms[0].book_number
        == order(store, "1").book_number
    )
