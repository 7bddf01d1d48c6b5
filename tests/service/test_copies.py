"""A day's file or copy that becomes a day of the season. The farmers are made up."""

from dataclasses import replace

import pytest

from gpsched.model import VisitId
from gpsched.running import VisitDone
from gpsched.service import Draft, Store, backups, calls, days, ledger
from gpsched.service.steps import read_day, read_open_day
from tests.service.days import TABLE, TODAY, TOMORROW
from tests.service.season import EVENING, MORNING, close, linked_day, reopen, type_in

TAB = Draft("tab", "desk")
GRADED = VisitId("1", "grading")


@pytest.fixture
def elsewhere(tmp_path):
    """Another computer's store, whose book has numbered the same farmers the other way round."""
    store = Store(tmp_path / "elsewhere")
    linked_day(store, TOMORROW, replace(TABLE, sites=(*TABLE.depots, *reversed(TABLE.farms))))
    return store


def bills(store):
    return {
        (visit.name, visit.service): (visit.kg, visit.fee) for visit in ledger.closed_day(store, TODAY).visits
    }


def close_with_corrections(store):
    ledger.set_fee(store, MORNING, "grading_per_kg", 0.3)
    linked_day(store)
    type_in(store, GRADED, kg=666.0)
    type_in(store, VisitId("2", "precooling"), done=False)
    return close(store)


def test_a_closed_days_file_gives_the_same_bills_on_another_computer(store, elsewhere):
    data = days.day_file(store, close_with_corrections(store))
    days.move_to_date(elsewhere, days.open_day_file(elsewhere, EVENING, TAB, "day", data), EVENING, TODAY)
    close(elsewhere)
    assert bills(elsewhere) == bills(store)


def test_a_closed_days_saved_copy_gives_the_same_bills(store):
    saved = days.save_copy(store, close_with_corrections(store), EVENING, "Copy")
    billed = bills(store)
    reopen(store)
    days.delete_day(store, EVENING, days.dated_days(store)[0])
    days.move_to_date(store, days.open_copy(store, EVENING, TAB, saved.day), EVENING, TODAY)
    close(store)
    assert bills(store) == billed


def used_tomorrow(store):
    saved = days.save_copy(store, read_day(store, TODAY), EVENING, "Copy")
    return days.move_to_date(store, days.open_copy(store, EVENING, TAB, saved.day), EVENING, TOMORROW).day


def test_a_copy_takes_no_report_to_another_date(store):
    store.put(TODAY, replace(linked_day(store).day, events=(VisitDone(600, *GRADED, 880, 485, 520),)))
    day = used_tomorrow(store)
    assert (day.events, day.planned, len(day.table.farms)) == ((), None, 3)


def test_a_copy_takes_its_plan_to_another_date_but_nothing_that_was_sent_or_confirmed(store):
    calls.send(store, linked_day(store), MORNING)
    type_in(store, GRADED, kg=666.0)
    day = used_tomorrow(store)
    assert (day.told, day.closing.typed, bool(day.planned)) == (None, (), True)


@pytest.mark.parametrize("is_redrawn", [False, True])
def test_a_copy_that_was_open_during_a_restore_bills_no_stranger(store, elsewhere, is_redrawn):
    seen = days.open_copy(store, EVENING, TAB, linked_day(store).day)
    backups.restore(store, EVENING, "backup", backups.backup_bytes(elsewhere))
    if is_redrawn:
        seen = read_open_day(store, seen)[0]
    days.move_to_date(store, seen, EVENING, TODAY)
    close(store)
    assert bills(store)["王建军", "grading"][0] == 900
