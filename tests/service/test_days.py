"""Whole days: what a tab opens, Undo, other dates, copies and deleting."""

import datetime
from dataclasses import replace

import pytest

from gpsched.errors import InputError
from gpsched.service import CENTRE, ChangedElsewhere, Draft, Saved, Store, days, plans
from gpsched.service.steps import DayClosed, read_day
from gpsched.storage import store as store_module
from tests.service.days import TODAY, TOMORROW, at, planned_day

EARLY = at(4, 10)
TAB = Draft("tab", "desk")


@pytest.fixture
def seen(store):
    return planned_day(store)


def set_gap(store, seen, gap_min):
    return plans.tune_rule(store, seen, EARLY, "max_gap_min", gap_min)


def gap_of(stored):
    return stored.day.settings.rules.max_gap_min


def dates(store):
    return [day.date for day in days.dated_days(store)]


def close(store, date):
    with store.transaction() as db:
        db.execute("INSERT INTO ledger_days (date) VALUES (?)", [date.isoformat()])


def test_looking_at_a_date_stores_nothing(store):
    assert (read_day(store, TOMORROW).day.table.farms, dates(store)) == ((), [])


def test_a_change_to_a_day_reaches_no_later_day(store, seen):
    set_gap(store, seen, 5)
    assert gap_of(read_day(store, TOMORROW)) == gap_of(read_day(store, CENTRE)) == 100


def test_a_day_without_orders_follows_the_standing_fleet(store):
    set_gap(store, read_day(store, CENTRE), 35)
    assert gap_of(read_day(store, TOMORROW)) == 35


def test_a_new_tab_opens_the_first_open_day_from_today_on(store):
    for days_on in (-1, 0, 1, 2):
        planned_day(store, TODAY + datetime.timedelta(days_on))
    close(store, TODAY)
    assert days.resume(store, EARLY, TAB, None, "").date == TOMORROW


def test_a_reloaded_sample_keeps_its_change_and_its_undo(store):
    set_gap(store, days.resume(store, EARLY, TAB, None, ""), 5)
    reloaded = days.resume(Store(), EARLY, Draft("reloaded", "desk"), None, TAB.tab)
    assert (gap_of(reloaded), gap_of(days.undo(store, reloaded, EARLY))) == (5, 100)


def test_a_new_tab_gets_its_own_desks_draft_only(store):
    set_gap(store, days.resume(store, EARLY, TAB, None, ""), 5)
    opened = [days.resume(store, EARLY, Draft(desk, desk), None, "") for desk in ("desk", "elsewhere")]
    assert list(map(gap_of, opened)) == [5, 100]


def test_a_draft_that_was_pushed_out_can_still_be_changed_by_its_tab(store, seen):
    draft = days.open_copy(store, EARLY, TAB, seen.day)
    store.delete(TAB)
    assert set_gap(store, draft, 5).day.table == seen.day.table


def test_undo_goes_back_through_the_last_steps_after_a_restart(store, seen, monkeypatch):
    monkeypatch.setattr(store_module, "UNDO_STEPS_KEPT", 2)
    for gap_min in (10, 20, 30):
        seen = set_gap(store, seen, gap_min)
    store = Store()
    undone = days.undo(store, days.undo(store, read_day(store, TODAY), EARLY), EARLY)
    assert (gap_of(undone), undone.last_step) == (10, None)


def test_what_undo_took_back_can_be_made_again(store, seen):
    stored = days.undo(store, days.undo(store, set_gap(store, set_gap(store, seen, 10), 20), EARLY), EARLY)
    once = days.redo(store, stored, EARLY)
    twice = days.redo(store, once, EARLY)
    assert [gap_of(once), gap_of(twice), gap_of(days.undo(store, twice, EARLY))] == [10, 20, 10]


def test_a_new_step_ends_what_could_be_made_again(store, seen):
    undone = days.undo(store, set_gap(store, seen, 10), EARLY)
    assert undone.undone_step
    assert set_gap(store, undone, 30).undone_step is None


def test_undo_never_takes_back_a_step_that_the_tab_has_not_seen(store, seen):
    ours = set_gap(store, seen, 10)
    set_gap(Store(), ours, 20)
    with pytest.raises(ChangedElsewhere):
        days.undo(store, ours, EARLY)


@pytest.mark.parametrize(
    "change",
    [
        lambda store, seen: set_gap(store, seen, 5),
        lambda store, seen: days.undo(store, seen, EARLY),
        lambda store, seen: days.set_time(store, seen, EARLY, 600),
        lambda store, seen: days.move_to_date(store, seen, EARLY, TOMORROW),
        lambda store, seen: days.copy_to_date(store, seen, EARLY, days.dated_days(store)[0]),
        lambda store, seen: days.delete_day(store, EARLY, days.dated_days(store)[0]),
    ],
)
def test_a_closed_day_refuses_a_change(store, seen, change):
    seen = set_gap(store, seen, 10)
    close(store, TODAY)
    with pytest.raises(DayClosed):
        change(store, seen)
    assert read_day(store, TODAY).revision == seen.revision


def test_a_day_moves_with_its_undo(store, seen):
    moved = days.move_to_date(store, set_gap(store, seen, 10), EARLY, TOMORROW)
    undone = days.undo(store, moved, EARLY)
    assert (dates(store), undone.day.problem.date, gap_of(undone)) == ([TOMORROW], TOMORROW, 100)


def test_a_day_does_not_move_onto_another(store, seen):
    planned_day(store, TOMORROW)
    with pytest.raises(InputError, match="already has farms"):
        days.move_to_date(store, seen, EARLY, TOMORROW)


def test_a_tab_is_told_that_its_day_has_moved(store, seen):
    days.move_to_date(Store(), seen, EARLY, TOMORROW)
    with pytest.raises(InputError, match="moved to another date"):
        set_gap(store, seen, 10)
    assert dates(store) == [TOMORROW]


def test_a_days_file_remembers_its_date_but_no_book_numbers(store, seen):
    sites = tuple(replace(site, book_number=7) for site in seen.day.table.sites)
    seen = store.put(TODAY, seen.day.changed(replace(seen.day.table, sites=sites)))
    opened = days.open_day_file(store, EARLY, TAB, "day.gpsched", days.day_file(store, seen))
    assert (opened.date, opened.day.copy_of, opened.day.stale) == (None, TODAY, False)
    assert {site.book_number for site in opened.day.table.sites} == {None}


def test_copying_over_tomorrow_can_be_undone(store, seen):
    tomorrow = set_gap(store, planned_day(store, TOMORROW), 10)
    copied = days.copy_to_date(store, tomorrow, EARLY, days.dated_days(store)[-1])
    assert (gap_of(copied), gap_of(days.undo(store, copied, EARLY))) == (100, 10)


def test_a_saved_copy_is_replaced_only_by_who_has_seen_it(store, seen):
    ours = days.save_copy(store, seen, EARLY, "Monday").revision
    days.save_copy(store, set_gap(store, seen, 10), EARLY, "Monday", ours)
    with pytest.raises(days.NameTaken) as taken:
        days.save_copy(store, seen, EARLY, "Monday", ours)
    assert gap_of(read_day(store, Saved("Monday"))) == 10
    assert gap_of(days.save_copy(store, seen, EARLY, "Monday", taken.value.revision)) == 100


def test_a_day_that_changed_since_it_was_listed_is_not_deleted(store, seen):
    (listed,) = days.dated_days(store)
    set_gap(store, seen, 10)
    with pytest.raises(InputError, match="nothing was deleted"):
        days.delete_day(store, EARLY, listed)
    days.delete_day(store, EARLY, days.dated_days(store)[0])
    assert dates(store) == []
