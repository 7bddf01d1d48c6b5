"""The one meaning of "begun"."""

import datetime
from dataclasses import replace

import pytest

from gpsched.day import SetTime, phase
from gpsched.dispatch import FleetStatus
from gpsched.errors import InputError
from gpsched.service import days
from tests.service.days import TODAY, TOMORROW, at, planned_day


@pytest.fixture
def day(store):
    """Planned at 04:00. Its first truck leaves between 07:00 and 10:00."""
    return planned_day(store).day


@pytest.mark.parametrize(
    ("now", "expected_min"),
    [
        (at(20, date=TODAY - datetime.timedelta(days=1)), None),
        (at(6), None),
        (at(17, 18), 1038),
        (at(23, 30), 1410),
        (at(9, date=TOMORROW), 1440),
    ],
)
def test_a_day_begins_when_its_first_truck_leaves(day, now, expected_min):
    assert phase.now_min(day, now) == expected_min


@pytest.mark.parametrize(("minute", "has_begun"), [(29, False), (30, True)])
def test_a_new_plan_is_being_tuned_for_half_an_hour(day, minute, has_begun):
    assert phase.has_begun(replace(day, planned_at=at(14)), at(14, minute)) == has_begun


def test_a_copy_does_not_begin_by_the_clock(day):
    assert not phase.has_begun(day.dated(None), at(17))


def test_a_day_whose_orders_were_all_removed_does_not_begin_by_its_old_plan(day):
    assert not phase.has_begun(day.with_inputs(day.inputs.without_farms()), at(17))


def test_a_report_on_a_day_that_has_not_begun_has_the_clocks_time(day):
    assert phase.report_min(day, at(5, 30)) == 330


def test_the_time_is_never_before_the_last_report(day):
    assert phase.now_min(replace(day, status=FleetStatus(700.0)), at(6)) == 700


@pytest.mark.parametrize(("minute", "expected_min"), [(15, 540), (16, 616)])
def test_a_time_that_was_set_lapses_on_the_day_itself(day, minute, expected_min):
    assert phase.now_min(replace(day, set_time=SetTime(540, at(10))), at(10, minute)) == expected_min


def test_a_time_that_was_set_holds_on_a_day_that_is_over(day):
    day = replace(day, set_time=SetTime(540, at(9, date=TOMORROW)))
    assert phase.now_min(day, at(15, date=TOMORROW)) == 540


def test_the_dispatcher_can_say_that_no_truck_has_left(store):
    stored = days.set_time(store, planned_day(store), at(11), None)
    assert not phase.has_begun(stored.day, at(11, 5))


@pytest.mark.parametrize("now_min", [None, 600])
def test_the_time_cannot_be_set_before_a_report(store, day, now_min):
    seen = store.put(TODAY, replace(day, status=FleetStatus(700.0)))
    with pytest.raises(InputError, match="cannot go back before the last change, at 11:40"):
        days.set_time(store, seen, at(12), now_min)
