"""Orders that got no truck, taken over by the next day. The farmers are made up."""

import datetime
from dataclasses import replace

import pytest

from gpsched.errors import InputError
from gpsched.model import VisitId
from gpsched.model.sites import Lot
from gpsched.service import book, carrying_over, days, orders
from gpsched.service.steps import read_day
from tests.service import shortcuts
from tests.service.days import TABLE, TODAY, TOMORROW
from tests.service.season import EVENING, close, delete, edit, farmer, linked_day, reopen, type_in, with_site

# No truck takes this much.
TOO_HEAVY = with_site(TABLE, "2", grading_kg=90_000)


def tomorrow(store):
    return read_day(store, TOMORROW)


def offered(store, date=TOMORROW):
    left = carrying_over.left_over(store, read_day(store, date), EVENING)
    return [(order.name, order.grading_kg, order.precooling_kg) for order in left.orders] if left else []


def carried(store):
    return carrying_over.carry_over(store, tomorrow(store), EVENING).day.table.farms


def test_an_open_days_plan_says_who_was_not_served(store):
    linked_day(store, table=TOO_HEAVY)
    assert offered(store) == [("张建国", 90_000, 600)]


def test_one_unticked_service_is_offered_alone(store):
    linked_day(store)
    type_in(store, VisitId("1", "precooling"), done=False)
    close(store)
    assert offered(store) == [("王建军", 0, 450)]


def test_an_order_that_came_after_the_plan_is_offered(store):
    orders.add_order(store, linked_day(store), EVENING.replace(hour=4), 3, 700)
    assert offered(store) == [("李富贵", 700, 0)]


def test_fruit_is_not_offered_after_four_days(store):
    linked_day(store, table=TOO_HEAVY)
    assert offered(store, TODAY + datetime.timedelta(days=3))
    assert not offered(store, TODAY + datetime.timedelta(days=4))


def test_a_carried_order_has_the_books_present_place_and_phone(store):
    linked_day(store, table=TOO_HEAVY)
    close(store)
    edit(store, 2, lon=109.42, phone="13900000009")
    (order,) = carried(store)
    assert (order.book_number, order.x, order.phone, order.must_serve) == (2, 109.42, "13900000009", True)


def test_a_farmer_who_was_moved_and_ordered_again_is_booked_once(store):
    linked_day(store, table=TOO_HEAVY)
    close(store)
    edit(store, 2, lon=109.42)
    orders.add_order(store, tomorrow(store), EVENING, 2, 700, 300)
    assert [(order.grading_kg, order.must_serve) for order in carried(store)] == [(700, True)]


def test_a_farmer_who_was_merged_and_ordered_again_is_booked_once(store):
    linked_day(store, table=TOO_HEAVY)
    close(store)
    book.merge_farmers(store, EVENING, farmer(store, 3), farmer(store, 2))
    orders.add_order(store, tomorrow(store), EVENING, 3, 700, 300)
    assert [(order.book_number, order.must_serve) for order in carried(store)] == [(3, True)]


def test_a_farmer_who_ordered_again_for_another_orchard_is_booked_once(store):
    linked_day(store, table=TOO_HEAVY)
    ordered = orders.add_order(store, tomorrow(store), EVENING, 2, 700, 300)
    shortcuts.change_order(store, ordered, EVENING, "2", x=109.42)
    assert [(order.x, order.must_serve) for order in carried(store)] == [(109.42, True)]


def test_a_service_that_the_new_order_lacks_is_added_to_it(store):
    linked_day(store, table=TOO_HEAVY)
    orders.add_order(store, tomorrow(store), EVENING, 2, 700)
    assert [(order.grading_kg, order.precooling_kg) for order in carried(store)] == [(700, 600)]


def test_a_namesakes_order_does_not_stand_in_for_the_carried_one(store):
    linked_day(store, table=with_site(TOO_HEAVY, "1", name="张建国"))
    orders.add_order(store, tomorrow(store), EVENING, 1, 700)
    assert [(order.book_number, order.must_serve) for order in carried(store)] == [(1, False), (2, True)]


def test_a_deleted_farmer_is_not_offered(store):
    linked_day(store, table=TOO_HEAVY)
    close(store)
    assert offered(store)
    delete(store, 2)
    assert not offered(store)


def test_the_lots_that_are_left_stay_one_order(store):
    depot, _first, heavy, _third = TOO_HEAVY.sites
    lots = [replace(heavy, id=f"2-{n}", order_id="2-1", lot=Lot(n, 3)) for n in (1, 2, 3)]
    linked_day(store, table=replace(TABLE, sites=(depot, replace(lots[0], grading_kg=900), *lots[1:])))
    assert [(lot.label, lot.order_id) for lot in carried(store)] == [
        ("张建国 (1/2)", "2-2"),
        ("张建国 (2/2)", "2-2"),
    ]


def test_a_second_tab_cannot_carry_them_over_again(store):
    linked_day(store, table=TOO_HEAVY)
    stale = tomorrow(store)
    carried(store)
    with pytest.raises(InputError, match="No order is left"):
        carrying_over.carry_over(store, stale, EVENING)


def test_one_undo_brings_the_offer_back(store):
    linked_day(store, table=TOO_HEAVY)
    carried(store)
    assert not days.undo(store, tomorrow(store), EVENING).day.table.farms
    assert offered(store)


def test_a_service_that_is_unticked_after_the_others_were_carried_over_is_offered_too(store):
    linked_day(store, table=TOO_HEAVY)
    carried(store)
    type_in(store, VisitId("1", "precooling"), done=False)
    close(store)
    assert offered(store) == [("王建军", 0, 450)]
    assert [order.name for order in carried(store)] == ["张建国", "王建军"]
    assert offered(store) == []


def test_a_reopened_day_still_offers_what_was_unticked(store):
    linked_day(store)
    type_in(store, VisitId("1", "precooling"), done=False)
    close(store)
    reopen(store)
    assert offered(store) == [("王建军", 0, 450)]
