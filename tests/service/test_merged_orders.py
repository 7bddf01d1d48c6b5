from gpsched.service import book
from gpsched.service.steps import read_day
from tests.service import shortcuts
from tests.service.days import TODAY, at
from tests.service.season import farmer, linked_day


def test_a_running_day_is_replanned_after_two_of_its_farmers_were_merged(store):
    linked_day(store)
    book.merge_farmers(store, at(10), farmer(store, 2), farmer(store, 3))
    merged = read_day(store, TODAY)
    assert merged.day.stale
    assert not shortcuts.replan(store, merged, at(10), iterations=20, workers=1).day.stale
