"""Backups that make themselves, a store that is lost or has a damaged day, and restoring."""

import datetime
import os
import subprocess
import sys
import threading
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from gpsched.day import Day, Inputs
from gpsched.errors import InputError
from gpsched.model import FarmTable
from gpsched.service import CENTRE, Draft, Saved, Store, StoreLost, backups, book, days, keeper
from gpsched.service.steps import read_day
from gpsched.storage import backup, day_bytes, files
from tests.service.days import TABLE, TODAY, TOMORROW, at
from tests.service.unplanned import listed_day, retitle, title_on_disk
from tests.storage import faults
from tests.storage.days import assert_same, small_day

NOW = at(9)
HOUR, DAY = datetime.timedelta(hours=1), datetime.timedelta(days=1)


@pytest.fixture
def store():
    """With two days, and a backup from nine o'clock."""
    store = Store()
    listed_day(store)
    listed_day(store, TOMORROW)
    backups.keep_backed_up(store, NOW)
    return store


def work_and_back_up(store, now):
    store.prefer("worked at", str(now))
    # Some disks keep a file's time only to the second or worse.
    os.utime(store.path, (now.timestamp(),) * 2)
    backups.keep_backed_up(store, now)


def good_times(store, now):
    return [copy.made_at for copy in backups.backup_state(store, now).good_copies]


def last_good(store):
    return backups.backup_state(store, NOW + DAY).good_copies[0]


def all_backups(store):
    return faults.files_in(store.path.parent / "backups")


def test_the_first_backup_holds_every_day_and_farmer(store):
    assert backups.copy_contents(store, last_good(store)) == (3, 2, 0, ())


def test_a_store_with_only_a_sample_in_it_gets_no_backup(tmp_path):
    store = Store(tmp_path)
    days.resume(store, NOW, Draft("tab"), None, "")
    backups.keep_backed_up(store, NOW)
    assert good_times(store, NOW) == []


def test_a_days_backup_is_renewed_each_hour_of_work(store):
    work_and_back_up(store, NOW + HOUR / 2)
    assert good_times(store, NOW) == [NOW]
    backups.keep_backed_up(store, NOW + HOUR)
    assert good_times(store, NOW) == [NOW + HOUR]


def test_no_backup_is_made_of_a_store_that_has_not_changed(store):
    backups.keep_backed_up(store, NOW + 3 * DAY)
    assert good_times(store, NOW + 3 * DAY) == [NOW]


def test_sixty_days_of_work_leave_a_backup_for_each_late_day_and_each_early_week(store):
    for day in range(1, 61):
        work_and_back_up(store, NOW + day * DAY)
    days_kept = [(time - NOW).days for time in good_times(store, NOW + 60 * DAY)]
    # The work began on a Wednesday, so the weeks end on days 4, 11 and so on.
    assert days_kept == [*range(60, 45, -1), 45, 39, 32, 25, 18, 11, 4]


def test_no_backup_but_the_latest_outlasts_a_year(store):
    work_and_back_up(store, NOW + DAY)
    backups.keep_backed_up(store, NOW + 400 * DAY)
    assert good_times(store, NOW + 400 * DAY) == [NOW + DAY]


def test_an_erased_farmers_entry_is_in_no_file_a_year_later(store):
    def holders():
        found = []
        for path in filter(Path.is_file, store.path.parent.rglob("*")):
            data = (
                zipfile.Path(path, "days.sqlite").read_bytes()
                if zipfile.is_zipfile(path)
                else path.read_bytes()
            )
            found += [path.name] if b"13000000002" in data else []
        return found

    backups.restore_copy(store, NOW, last_good(store))
    farmer = book.farm_book(store).farms[1]
    book.delete_farmer(store, NOW, farmer, book.open_orders(store, NOW, farmer), from_ledger=True)
    assert len(holders()) == 2
    work_and_back_up(store, max(NOW, datetime.datetime.now()) + 366 * DAY)
    assert holders() == []


def test_a_backup_from_while_the_clock_was_ahead_stops_no_later_one(store):
    work_and_back_up(store, NOW + 200 * DAY)
    work_and_back_up(store, NOW + DAY)
    assert good_times(store, NOW + DAY)[0] == NOW + DAY


def test_a_file_of_the_users_is_never_thinned_out(store):
    own = store.path.parent / "backups" / "gpsched-2020-01-01-0900.gpsched-backup"
    own.write_bytes(b"downloaded")
    work_and_back_up(store, NOW + DAY)
    assert own.exists()


def test_a_backup_that_finds_no_room_says_so_and_is_made_when_there_is(store):
    store.prefer("weight_unit", "jin")
    with faults.full_disk():
        backups.keep_backed_up(store, NOW + DAY)
    assert (
        "The disk is full" in str(backups.backup_state(store, NOW).failure) and len(all_backups(store)) == 1
    )
    backups.keep_backed_up(store, NOW + DAY)
    assert good_times(store, NOW + DAY) == [NOW + DAY, NOW] and not backups.has_trouble(store)


def test_the_store_can_be_written_while_a_backup_is_checked(store):
    def write_elsewhere():
        writer = threading.Thread(target=lambda: Store(patience_s=0).prefer("meanwhile", True))
        writer.start()
        writer.join(10)
        written.append(not writer.is_alive())

    written = []
    retitle(store, read_day(store, TODAY), str(store.path))
    backups.keep_backed_up(store, NOW + DAY, write_elsewhere)
    assert written == [True] and store.preferences()["meanwhile"]


def test_the_keeper_goes_on_making_backups_while_nobody_clicks(store, monkeypatch):
    def counted(*arguments, keep=backups.keep_backed_up):
        keep(*arguments)
        rounds.release()

    rounds, running = threading.Semaphore(0), keeper.Keeper()
    monkeypatch.setattr(backups, "keep_backed_up", counted)
    for wait in ("FIRST_WAIT_S", "WAIT_S"):
        monkeypatch.setattr(keeper, wait, 0.01)
    monkeypatch.setattr(backups, "INTERVAL", datetime.timedelta(0))
    running.watch(store, NOW + DAY)
    assert rounds.acquire(timeout=30)
    listed_day(store, TOMORROW + DAY)
    while rounds.acquire(blocking=False):
        pass
    for _round in range(2):
        assert rounds.acquire(timeout=30)
    running.stop()
    assert last_good(store).made_at.date() == TOMORROW
    assert backups.copy_contents(store, last_good(store)).days == 3


def test_a_backup_that_is_asked_for_waits_neither_for_the_hour_nor_for_the_next_round(store, monkeypatch):
    def noted(*arguments, keep=backups.keep_backed_up):
        keep(*arguments)
        has_run.set()

    has_run, running = threading.Event(), keeper.Keeper()
    monkeypatch.setattr(backups, "keep_backed_up", noted)
    monkeypatch.setattr(keeper, "FIRST_WAIT_S", 600)
    running.watch(store, at(9, 10))
    listed_day(store, TOMORROW + DAY)
    running.back_up_now(store)
    assert has_run.wait(30)
    running.stop()
    assert backups.copy_contents(store, last_good(store)).days == 3


@pytest.fixture
def usb(tmp_path, store):
    (tmp_path / "usb").mkdir()
    backups.set_second_folder(store, NOW, f'"{tmp_path / "usb"}" ')
    return tmp_path / "usb"


def test_the_second_folder_gets_the_latest_backup_at_once(store, usb):
    assert (
        backups.backup_state(store, NOW).second_copy.path.read_bytes() == last_good(store).path.read_bytes()
    )
    assert faults.files_in(usb) == all_backups(store)


def test_the_second_folder_is_thinned_out_too(store, usb):
    for hours in (2, 24, 26):
        work_and_back_up(store, NOW + hours * HOUR)
    assert faults.files_in(usb) == all_backups(store) and len(all_backups(store)) == 2


def test_a_missing_second_folder_is_named_stops_nothing_and_catches_up(store, usb):
    unplugged = usb.rename(usb.with_name("in a pocket"))
    work_and_back_up(store, NOW + DAY)
    state = backups.backup_state(store, NOW + DAY)
    assert (state.second_fault.message, state.failure) == ("The second folder is not there.", None)
    assert state.good_copies[0].made_at == NOW + DAY and not usb.exists()
    unplugged.rename(usb)
    backups.keep_backed_up(store, NOW + DAY)
    state = backups.backup_state(store, NOW + DAY)
    assert (state.second_copy.made_at, state.second_fault) == (NOW + DAY, None)


def test_the_second_folder_outlasts_the_restore_of_a_backup_from_before_it(store, usb):
    backups.restore_copy(store, NOW, last_good(store))
    assert backups.backup_state(store, NOW).second_folder == str(usb)


@pytest.mark.parametrize("text", ["E:", "E：", "E盘", "E：、"])
def test_a_drive_is_understood_as_a_chinese_keyboard_gives_it(store, text, monkeypatch):
    monkeypatch.setattr(backups, "_is_folder", lambda _text: False)
    with pytest.raises(InputError) as refused:
        backups.set_second_folder(store, NOW, text)
    assert refused.value.faults[0].value == f"E:{os.sep}"


@pytest.mark.parametrize("text", ["backups", "/no/such/folder", "a\0b", "/" + "x" * 5000], ids=len)
def test_a_second_folder_that_is_not_there_is_refused(store, usb, text):
    with pytest.raises(InputError, match="no such folder"):
        backups.set_second_folder(store, NOW, text)
    assert backups.backup_state(store, NOW).second_folder == str(usb)


LOSSES = [(faults.emptied, "an empty file"), (faults.removed, "missing"), (faults.overwritten, "damaged")]


@pytest.mark.parametrize(("lose", "said"), LOSSES)
def test_a_lost_store_is_named_and_no_new_season_is_started(store, lose, said):
    lose(store)
    with pytest.raises(StoreLost, match=said):
        days.dated_days(Store())


@pytest.mark.parametrize(("lose", "said"), LOSSES)
def test_a_lost_store_costs_no_backup_and_comes_back_from_the_last(store, lose, said):
    copy = last_good(store)
    lose(store)
    backups.keep_backed_up(store, NOW + 400 * DAY)
    backups.restore_lost_store(store, NOW, copy)
    assert title_on_disk() == "First" and not backups.has_trouble(store)


def test_a_damaged_file_is_kept_when_a_backup_takes_its_place(store):
    copy = last_good(store)
    faults.overwritten(store)
    assert backups.restore_lost_store(store, NOW, copy).read_bytes().startswith(b"not a database")


def test_a_second_tabs_click_on_the_offer_replaces_nothing(store):
    copy = last_good(store)
    faults.emptied(store)
    backups.restore_lost_store(store, NOW, copy)
    retitle(store, read_day(store, TODAY), "Since")
    with pytest.raises(InputError, match="sound again"):
        backups.restore_lost_store(store, NOW, copy)
    assert title_on_disk() == "Since"


def test_a_backup_that_has_decayed_gives_way_to_the_one_before(store):
    work_and_back_up(store, NOW + DAY)
    decayed = last_good(store)
    decayed.path.write_bytes(decayed.path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        backups.restore_copy(store, NOW, decayed)
    assert last_good(store).made_at == NOW


def test_a_new_store_in_place_of_a_lost_one_keeps_the_last_backup_out_of_the_thinning(store):
    faults.removed(store)
    backups.start_anew(store, NOW)
    assert days.dated_days(Store()) == []
    (kept,) = store.path.parent.glob("days-before-restore-*")
    assert backups.backup_contents(store, kept.name, kept.read_bytes()).days == 2


def test_a_refused_first_action_leaves_no_empty_file(tmp_path):
    with pytest.raises(InputError, match="no longer among"):
        read_day(Store(tmp_path), Saved("none"))
    assert days.dated_days(Store(tmp_path)) == []


def test_a_book_that_cannot_be_read_gets_no_backup_and_is_named(store):
    faults.execute(store, "UPDATE book_farms SET aliases = '[broken'")
    work_and_back_up(store, NOW + DAY)
    assert isinstance(backups.backup_state(store, NOW).failure, StoreLost) and len(all_backups(store)) == 1


@pytest.fixture
def damaged(store):
    """Today, as the next backup finds it."""
    faults.damage_day(store, TODAY)
    work_and_back_up(Store(), NOW + HOUR)
    (found,) = backups.damaged_days(store)
    return found


def test_a_backup_with_a_damaged_day_is_not_called_whole(store, damaged):
    contents = backups.backup_contents(store, "download", backups.backup_bytes(store))
    assert (contents.damaged, damaged.key) == ((damaged,), TODAY)


def test_backups_with_a_damaged_day_never_push_out_the_last_good_one(store, damaged):
    for day in (1, 2, 400):
        work_and_back_up(store, NOW + day * DAY)
    assert good_times(store, NOW + 400 * DAY) == [NOW] and len(all_backups(store)) == 2


def test_a_damaged_day_takes_no_change_until_it_is_mended(store, damaged):
    with pytest.raises(InputError, match="damaged"):
        retitle(Store(), read_day(Store(), TODAY), "Over it")


def test_a_damaged_day_is_restored_by_itself(store, damaged):
    retitle(store, read_day(store, TOMORROW), "Newer than the backup")
    assert backups.restore_day(store, NOW + HOUR, damaged).made_at == NOW
    assert [farm.book_number for farm in read_day(Store(), TODAY).day.table.farms] == [1, 2, 3]
    assert title_on_disk(TOMORROW) == "Newer than the backup" and not backups.has_trouble(store)


def test_a_restored_day_brings_no_numbers_of_another_book(store, tmp_path):
    elsewhere = Store(tmp_path / "elsewhere")
    listed_day(elsewhere, table=FarmTable((TABLE.sites[0], TABLE.sites[2], TABLE.sites[1])))
    backups.restore(store, NOW, "theirs", backups.backup_bytes(elsewhere))
    faults.damage_day(store, TODAY)
    read_day(Store(), TODAY)
    backups.restore_day(store, NOW, *backups.damaged_days(store))
    assert [farm.book_number for farm in read_day(store, TODAY).day.table.farms] == [2, 1, None]


def test_a_day_whose_distances_are_damaged_gets_them_back(store):
    store.put(Saved("Monday"), small_day())
    work_and_back_up(store, NOW + HOUR)
    faults.execute(store, "UPDATE distances SET packed = substr(packed, 1, 99)")
    work_and_back_up(store, NOW + 2 * HOUR)
    backups.restore_day(Store(), NOW + 2 * HOUR, *backups.damaged_days(store))
    assert_same(read_day(Store(), Saved("Monday")).day, small_day())


def test_a_damaged_day_that_no_backup_has_can_be_given_up(store):
    store.put(CENTRE, Day("", Inputs(small_day().problem)))
    faults.damage_day(store, "")
    read_day(Store(), CENTRE)
    (damaged,) = backups.damaged_days(store)
    with pytest.raises(InputError, match="No backup has “The standing fleet”"):
        backups.restore_day(store, NOW, damaged)
    backups.give_up_day(store, NOW, damaged)
    work_and_back_up(store, NOW + HOUR)
    assert good_times(store, NOW) == [NOW + HOUR]


def test_what_a_restore_replaces_can_be_restored_in_turn(store):
    retitle(store, read_day(store, TODAY), "Later")
    kept = backups.restore_copy(store, NOW, last_good(store))
    assert title_on_disk() == "First"
    backups.restore(store, NOW, kept.name, kept.read_bytes())
    assert title_on_disk() == "Later"


def test_an_older_sqlite_makes_and_restores_backups_too(store, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_CAN_SERIALIZE", False)
    backups.restore(other := Store(tmp_path / "other"), NOW, "file", backups.backup_bytes(store))
    assert read_day(other, TODAY).day.title == "First"


def test_a_file_that_is_no_backup_changes_nothing(store):
    good, whole = backups.backup_bytes(store), store.path.read_bytes()
    before = faults.dump(store.path), faults.files_in(store.path.parent)
    cut_short, bad_page = good[: len(good) // 2], whole[:-4096] + b"\xff" * 4096
    for data in (b"", b"text", cut_short, day_bytes(small_day()), bad_page, whole[:16]):
        with pytest.raises(InputError, match="not a backup"):
            backups.restore(store, NOW, "file", data)
    assert (faults.dump(store.path), faults.files_in(store.path.parent)) == before


def test_a_newer_backup_says_so(store, tmp_path):
    newer = Store(tmp_path / "newer")
    newer.check()
    faults.execute(newer, "PRAGMA user_version = 99")
    with pytest.raises(InputError, match="newer gpsched"):
        backups.restore(store, NOW, "file", newer.path.read_bytes())


def test_a_backup_that_is_too_large_is_refused_for_the_limit(store, monkeypatch):
    monkeypatch.setattr(backup, "BACKUP_LIMIT_MB", 0.01)
    with pytest.raises(InputError, match="larger than the limit"):
        backups.restore_copy(store, NOW, last_good(store))


@pytest.mark.parametrize("files_still_fit", [False, True])
def test_a_restore_on_a_full_disk_says_so_and_leaves_nothing_behind(store, files_still_fit):
    retitle(store, read_day(store, TODAY), "Later")
    before = faults.files_in(store.path.parent)
    with (
        faults.full_disk(files_still_fit),
        pytest.raises(InputError, match=r"disk is full\. Nothing was changed"),
    ):
        backups.restore_copy(store, NOW, last_good(store))
    assert (title_on_disk(), faults.files_in(store.path.parent)) == ("Later", before)


def test_a_restore_over_a_damaged_store_on_a_full_disk_leaves_that_as_it_is(store):
    copy = last_good(store)
    faults.overwritten(store)
    before = faults.files_in(store.path.parent)
    with faults.full_disk(), pytest.raises(InputError, match="disk is full"):
        backups.restore_lost_store(store, NOW, copy)
    assert faults.files_in(store.path.parent) == before


HALTING_RESTORE = """
import os, sys
from pathlib import Path
from gpsched.service import Store, backups

def halt(_descriptor):
    print("halfway", flush=True)
    sys.stdin.read()

os.fsync = halt
backups.restore(Store(), None, "file", Path(sys.argv[1]).read_bytes())
"""


def test_a_restore_that_is_killed_leaves_nothing_once_gpsched_runs_again(store, tmp_path):
    retitle(store, read_day(store, TODAY), "Later")
    (temporary := tmp_path / "temporary").mkdir()
    before, pipe = faults.files_in(store.path.parent), subprocess.PIPE
    command = [sys.executable, "-c", HALTING_RESTORE, last_good(store).path]
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(temporary))
    root = Path(__file__).parents[2]
    with subprocess.Popen(command, cwd=root, env=environment, stdin=pipe, stdout=pipe) as restoring:
        said = restoring.stdout.readline()
        restoring.kill()
    assert (said.strip(), faults.files_in(temporary)) == (b"halfway", [])
    backups.keep_backed_up(store, NOW)
    assert (title_on_disk(), faults.files_in(store.path.parent)) == ("Later", before)


def test_another_computers_day_file_is_billed_to_this_books_farmers(store, tmp_path):
    elsewhere = Store(tmp_path / "elsewhere")
    theirs = listed_day(elsewhere, table=FarmTable((TABLE.sites[0], TABLE.sites[2], TABLE.sites[1])))
    theirs = elsewhere.put(TODAY, replace(theirs.day, listed=theirs.day.table.farms))
    copy = days.open_day_file(store, NOW, Draft("tab"), "file", days.day_file(elsewhere, theirs))
    assert [order.book_number for order in copy.day.listed] == [None, None]
    day = days.move_to_date(store, copy, NOW, TOMORROW + DAY).day
    assert [farm.book_number for farm in day.table.farms] == [2, 1]
