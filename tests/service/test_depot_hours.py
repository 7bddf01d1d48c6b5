import pytest

from gpsched.errors import InputError
from gpsched.service import CENTRE, depots
from gpsched.service.steps import read_day
from tests.service.days import TODAY, TOMORROW, at, planned_day

EARLY = at(4, 10)


def hours_min(stored):
    (depot,) = stored.day.table.depots
    return depot.window_start_min, depot.window_end_min


@pytest.fixture
def today(store):
    """The centre has the day's depot."""
    return depots.move_depot(store, planned_day(store), EARLY, "0", (109.44, 35.76), for_days_to_come=True)


def test_a_days_hours_are_for_that_day(store, today):
    assert hours_min(depots.set_hours(store, today, EARLY, "0", "6:00-13:30")) == (360, 810)
    assert hours_min(read_day(store, TOMORROW)) == (300, 1440)


def test_the_standing_hours_are_for_the_days_to_come(store, today):
    depots.set_hours(store, read_day(store, CENTRE), EARLY, "0", "早上6点到晚上10点")
    assert [hours_min(read_day(store, date)) for date in (TODAY, TOMORROW)] == [(300, 1440), (360, 1320)]


@pytest.mark.parametrize(("typed", "said"), [("soon", "soon"), ("8:00-8:00-9:00", "8:00-8:00-9:00")])
def test_what_is_no_span_of_hours_is_named(store, today, typed, said):
    with pytest.raises(InputError, match=said):
        depots.set_hours(store, today, EARLY, "0", typed)


def test_the_samples_depot_does_not_become_the_centres_by_its_hours(store):
    with pytest.raises(InputError, match="no depot yet"):
        depots.set_hours(store, read_day(store, CENTRE), EARLY, "0", "6:00-22:00")
