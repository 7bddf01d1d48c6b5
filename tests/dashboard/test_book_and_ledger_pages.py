"""The farm book's and the ledger's pages, without a browser. The farmers are made up."""

import datetime
from dataclasses import replace

import pytest

from gpsched.model import VisitId
from gpsched.running import VisitDone
from gpsched.season import DoneVisit, Fees
from gpsched.season.ledger import close_day
from gpsched.service import Store, book, ledger
from gpsched.service.steps import read_day
from gpsched.storage import LedgerStore
from tests.dashboard.server import open_app
from tests.dashboard.test_pages import click, said, upload, work
from tests.service.days import TABLE
from tests.service.season import MORNING, change_table, close, farmer, linked_day, order, type_in, with_site

WANG = VisitId("1", "grading")


@pytest.fixture
def date():
    return datetime.date.today()


@pytest.fixture
def store(date):
    """Today is planned, and grading costs 0.30 yuan a kg."""
    store = Store()
    ledger.set_fee(store, MORNING, "grading_per_kg", 0.3)
    linked_day(store, date)
    return store


def found(words):
    return open_app("book").text_input(key="book-search").set_value(words).run()


def click_in_dialog(app, opener, key):
    """A test has no fragments, so the button that opens the dialog is pressed with the one inside it."""
    app.button(key=opener).click()
    return click(app, key)


def type_in_form(app, name, text):
    next(field for field in app.text_input if (field.key or "").startswith(f"farmer-{name}")).set_value(text)


def test_a_saved_phone_reaches_the_open_day_and_says_so(store):
    app = click(found("王建军"), "edit-farmer")
    type_in_form(app, "phone", "13655556666")
    click_in_dialog(app, "edit-farmer", "farmer-save")
    assert work(app).problem.site("1").phone == "13655556666"
    assert "was changed to match" in said(app.toast)
    assert "another tab" not in said(app.toast)


def test_a_refused_phone_stays_in_the_form(store):
    app = click(found("王建军"), "edit-farmer")
    type_in_form(app, "phone", "abc")
    click_in_dialog(app, "edit-farmer", "farmer-save")
    assert "“abc” is not a phone number" in said(app.error)
    assert "abc" in [field.value for field in app.text_input]


def test_deleting_waits_for_an_answer_about_the_farmers_order(store):
    app = click(found("王建军"), "delete-farmer")
    assert app.button(key="confirm").disabled
    app.radio(key="orders-of-1").set_value(True)
    click_in_dialog(click(app, "delete-farmer"), "delete-farmer", "confirm")
    assert [farm.id for farm in work(app).table.farms] == ["2", "3"]


def test_a_changed_place_is_asked_about_until_it_is_answered(store, date):
    change_table(store, date, with_site(read_day(store, date).day.table, "1", y=35.79))
    app = open_app("book")
    assert "1,112 m from the place" in said(app.warning)
    assert not click(app, "move-1").warning
    assert (farmer(store, 1).lat, order(store, "1", date).y) == (35.79, 35.79)


def test_a_registers_ids_that_the_book_cannot_give_are_named(store):
    register = "编号,户主,村,经度,纬度\n1,周新民,北梁村,109.3,35.8\n7,王建军,北梁村,109.45,35.78\n"
    app = upload(open_app("book"), ("book.csv", register))
    assert "id 1 in this file, but 4 in" in said(app.warning)
    assert "id 7 in this file, but 1 in" in said(app.warning)
    assert not upload(app, ("book.csv", register.replace("编号", "序号"))).warning
    assert len(book.farm_book(store).farms) == 4


def test_the_close_button_names_its_date(store, date):
    app = open_app("ledger")
    assert f"{date.day} {date:%b %Y}" in app.button(key=f"close-{date}").label
    assert "Fees: 810.00 yuan" in said(click(app, f"close-{date}").success)


def test_a_click_from_another_days_screen_closes_nothing(store, date):
    tomorrow = date + datetime.timedelta(days=1)
    linked_day(store, tomorrow)
    app = open_app("ledger")
    work(app).open_date(tomorrow)
    click(app, f"close-{date}")
    assert not ledger.closed_days(store)


def test_a_table_that_changed_behind_the_screen_is_shown_before_it_is_closed(store, date):
    app = open_app("ledger")
    type_in(store, WANG, date, kg="1000")
    assert "changed in another tab" in said(click(app, f"close-{date}").error)
    assert "Fees: 840.00 yuan" in said(click(app, f"close-{date}").success)


def test_fees_that_changed_behind_the_screen_stop_the_closing(store, date):
    app = open_app("ledger")
    ledger.set_fee(store, MORNING, "grading_per_kg", 3)
    assert "changed in another tab" in said(click(app, f"close-{date}").error)


def test_an_order_that_will_not_be_billed_is_named(store, date):
    table = read_day(store, date).day.table
    late = replace(TABLE.sites[3], id="4", name="周新民", x=109.3)
    change_table(store, date, replace(table, sites=(*table.sites, late)))
    assert "not billed: 周新民 · 南坡村 · Grading" in said(open_app("ledger").warning)


def test_a_weight_that_differs_from_the_boards_is_shown_with_both(store, date):
    typed = type_in(store, WANG, date, kg="1000").day
    store.put(date, replace(typed, events=(VisitDone(600, *WANG, 880),)))
    app = open_app("ledger")
    assert "1000 kg here, but 880 kg on the board" in said(app.warning)
    assert not click(app, "use-reports").warning


def test_a_reopened_day_offers_the_present_fees(store, date):
    close(store, date)
    ledger.set_fee(store, MORNING, "grading_per_kg", 1)
    app = open_app("ledger")
    assert "Fees: 810.00 yuan" in said(click(app, f"reopen-{date}").markdown)
    assert "Fees: 2,700.00 yuan" in said(click(app, "present-fees").markdown)


def test_two_tabs_each_set_a_fee(date):
    linked_day(Store(), date)
    first, second = open_app("ledger"), open_app("ledger")
    first.text_input(key="fee-grading_per_kg-kg").set_value("0.3").run()
    second.text_input(key="fee-precooling_per_kg-kg").set_value("0.45元").run()
    assert ledger.centre_fees(Store()) == Fees(0.3, 0.45)


def test_every_view_of_the_ledger_shows_a_closed_day(store, date):
    close(store, date)
    app = open_app("ledger")
    views = {"statements": "dataframe", "totals": "dataframe", "charts": "plotly_chart", "fees": "text_input"}
    for view, element in views.items():
        assert app.segmented_control(key="ledger-view").set_value(view).run().get(element), view


def test_measured_rates_can_be_used_for_the_open_day(store, date):
    planned = read_day(store, date).day.planned
    for days_ago in range(1, 21):
        done = [DoneVisit(*WANG, 900, 480, 516)]
        earlier = date - datetime.timedelta(days_ago)
        LedgerStore(store).close(close_day(earlier, planned.problem, planned.plan, done, Fees()))
    app = open_app("ledger").segmented_control(key="ledger-view").set_value("measured").run()
    assert work(click(app, "use-rates")).settings.vehicles[0].rate_kg_per_min == 25
