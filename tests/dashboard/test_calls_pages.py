"""Sending and the call list, as the Plan and Dispatch pages wire them."""

import datetime

import pytest

from gpsched.day import Day, Inputs, Planned
from gpsched.model import price
from gpsched.service import Store, calls
from gpsched.service.steps import keep_step, read_day
from tests.dashboard.server import finish_jobs, open_app
from tests.dispatch.small_days import changed, three_farms

TOMORROW = datetime.date.today() + datetime.timedelta(days=1)


def stored_plan(inputs, routes):
    Store().put(TOMORROW, Day("", inputs, Planned(inputs, price(inputs.problem, routes))))


def keys(app):
    return {widget.key for widget in (*app.button, *app.download_button)}


@pytest.fixture
def sent_and_changed():
    """The Plan page, after another tab has corrected a phone that a driver was given."""
    problem, plan = three_farms()
    stored_plan(Inputs(problem), plan.routes)
    app = open_app()
    app.button(key="hand-out").click().run()
    app.button(key="send-by-copying").click().run()
    stored = read_day(store := Store(), TOMORROW)
    keep_step(store, stored, stored.day.changed(changed(problem, "B", phone="555-0101").table), "Phone")
    return app.run()


def test_the_plan_page_leads_to_the_people_to_ring(sent_and_changed):
    notice = sent_and_changed.button(key="people-to-ring")
    assert "People to ring: 1" in notice.label
    board = notice.click().run()
    assert "tick-truck:grader:1" in keys(board)


def test_taking_the_sending_back_ends_the_notice(sent_and_changed):
    app = sent_and_changed.button(key="unsend").click().run()
    # The click drew only the dialog again.
    app.run()
    assert "send-by-copying" in keys(app)
    assert "people-to-ring" not in keys(app)


@pytest.mark.parametrize("has_farms", [True, False])
def test_only_a_day_with_farms_offers_sending_and_downloads(has_farms):
    inputs = Inputs(three_farms()[0])
    stored_plan(inputs if has_farms else inputs.without_farms(), [])
    offered = {"hand-out", "download.xlsx"}
    assert keys(open_app()) & offered == (offered if has_farms else set())


def test_an_order_changed_after_sending_is_replanned_with_the_promised_times_kept():
    problem, plan = three_farms()
    stored_plan(Inputs(problem), plan.routes)
    sent = calls.send(store := Store(), read_day(store, TOMORROW), datetime.datetime.now())
    keep_step(store, sent, sent.day.changed(changed(problem, "B", grading_kg=890).table), "Weight")
    board = finish_jobs(open_app("farms").button(key="plan-this-day").click().run())
    assert "Plan again to see whom to ring." in board.warning[0].value.replace("\\", "")
    assert board.selectbox[0].value > 0
