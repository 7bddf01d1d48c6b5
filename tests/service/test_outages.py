"""Work goes on while the store fails, and none of it is lost."""

import time
from dataclasses import replace

import pytest

from gpsched.errors import InputError
from gpsched.model import FarmTable
from gpsched.model.book import BookFarm
from gpsched.readers import Choices
from gpsched.readers.tables.lines import Edits, LineKey
from gpsched.season import Fees
from gpsched.service import OpenDays, Saved, SteadyStore, Store, backups, book, days, ledger, outages
from gpsched.service.steps import read_day
from gpsched.storage.upload_store import Upload, UploadStore
from tests.service.days import TABLE, TODAY, TOMORROW, at, planned_day
from tests.service.unplanned import listed_day, retitle, title_on_disk
from tests.storage import faults

NEW_FARMER = BookFarm("", "周新民", 109.5, 35.8, "北梁村", "13000000009")


class Tab:
    """As a workspace uses the service layer."""

    def __init__(self):
        self.store, self.in_hand = SteadyStore(patience_s=0), OpenDays()
        self.read()

    def call(self, function, *arguments, **keywords):
        return outages.going_on(
            self.store, self.in_hand, lambda: function(self.store, *arguments, **keywords)
        )

    def read(self):
        self.stored = self.call(read_day, TODAY)
        self.in_hand = OpenDays((self.stored,), {}, time.time())
        return self.stored.day.title

    def retitle(self, title):
        self.call(retitle, self.stored, title)
        self.read()

    def failure(self):
        return outages.try_the_file(self.store, self.in_hand)


@pytest.fixture
def tab():
    listed_day(Store())
    listed_day(Store(), TOMORROW)
    backups.keep_backed_up(Store(), at(9))
    return Tab()


def restore(tab):
    tab.call(backups.restore_lost_store, at(10), tab.call(backups.backup_state, at(10)).good_copies[0])


def test_a_change_on_a_full_disk_is_made_and_the_cause_is_named(tab):
    with faults.full_disk():
        tab.retitle("Typed")
        assert (tab.read(), title_on_disk()) == ("Typed", "First")
        assert "The disk is full" in str(tab.failure())


def test_a_reload_on_a_full_disk_keeps_the_work_and_the_other_days(tab):
    with faults.full_disk():
        tab.retitle("Typed")
        reloaded = Tab()
        assert (reloaded.read(), len(reloaded.call(days.dated_days))) == ("Typed", 2)


def test_days_steps_and_the_book_are_saved_once_the_disk_has_room(tab):
    with faults.full_disk():
        tab.retitle("Typed")
        tab.call(book.add_farmer, at(10), NEW_FARMER)
        assert tab.failure()
    assert tab.failure() is None
    assert (title_on_disk(), book.farm_book(Store()).farms[-1].name) == ("Typed", "周新民")
    assert days.undo(Store(), read_day(Store(), TODAY), at(10)).day.title == "First"


def test_a_tab_saves_again_after_the_failure_has_passed(tab):
    with faults.full_disk():
        tab.retitle("Typed")
    tab.failure()
    tab.retitle("Afterwards")
    assert title_on_disk() == "Afterwards"
    assert outages.take_news(tab.store) == ["Your work is being saved again."]


def test_a_backup_that_is_downloaded_on_a_full_disk_has_the_unsaved_work(tab, tmp_path):
    with faults.full_disk():
        tab.retitle("Typed")
        data = tab.call(backups.backup_bytes)
    backups.restore(elsewhere := Store(tmp_path / "elsewhere"), at(10), "file", data)
    assert read_day(elsewhere, TODAY).day.title == "Typed"


def test_no_backup_is_downloaded_of_a_store_that_cannot_be_read(tab):
    faults.overwritten(tab.store)
    with pytest.raises(InputError, match="no backup can be made"):
        tab.call(backups.backup_bytes)


@pytest.mark.parametrize("mode", ["IMMEDIATE", "EXCLUSIVE"])
def test_a_change_under_another_programs_lock_is_saved_when_that_ends(tab, mode):
    with faults.locked(tab.store, mode):
        tab.retitle("Typed")
        assert "Another program" in str(tab.failure())
    assert tab.failure() is None
    assert (title_on_disk(), title_on_disk(TOMORROW), days.saved_days(Store())) == ("Typed", "First", [])


def test_what_another_program_wrote_to_other_days_meanwhile_stays(tab):
    with faults.full_disk():
        tab.retitle("Ours")
    retitle(Store(), read_day(Store(), TOMORROW), "Theirs")
    tab.failure()
    assert (title_on_disk(), title_on_disk(TOMORROW)) == ("Ours", "Theirs")


@pytest.mark.parametrize("outage", [lambda store: faults.full_disk(), faults.locked], ids=["full", "locked"])
def test_a_day_that_both_changed_keeps_theirs_and_ours_becomes_a_copy(tab, outage):
    with outage(tab.store):
        tab.retitle("Ours")
    retitle(Store(), read_day(Store(), TODAY), "Theirs")
    tab.failure()
    name = f"{TODAY}, made while the store failed"
    assert (title_on_disk(), title_on_disk(Saved(name))) == ("Theirs", "Ours")
    assert name in outages.take_news(tab.store)[-1]


def test_a_list_that_was_taken_without_sight_of_the_stored_day_does_not_replace_it(tab):
    with faults.locked(tab.store):
        blind = Tab()
        blind.call(listed_day, TODAY, "Pasted")
    blind.failure()
    (copy,) = days.saved_days(Store())
    assert (title_on_disk(), title_on_disk(copy.key)) == ("First", "Pasted")


def test_orders_that_were_taken_without_the_book_get_its_numbers(tab):
    newcomer = replace(TABLE.sites[1], id="9", name="周新民", x=109.5, phone="13000000009")
    later = TOMORROW.replace(day=20)
    with faults.locked(tab.store):
        tab.call(listed_day, later, "Pasted", FarmTable((TABLE.sites[0], newcomer, TABLE.sites[2])))
    tab.failure()
    assert [farm.book_number for farm in read_day(Store(), later).day.table.farms] == [4, 2]
    assert [farm.name for farm in book.farm_book(Store()).farms][3:] == ["周新民"]


def test_a_fee_that_was_typed_without_sight_of_the_others_leaves_them(tab):
    ledger.set_fee(Store(), at(9), "grading_per_kg", 0.3)
    with faults.locked(tab.store):
        tab.call(ledger.set_fee, at(10), "precooling_per_kg", 0.45)
    tab.failure()
    assert ledger.centre_fees(Store()) == Fees(0.3, 0.45)


def test_a_waiting_list_keeps_its_corrections_but_not_the_other_books_ids(tab):
    edits = Edits({("", 1, 0): "王建军 3000斤"}, farmers={LineKey("", 2): "1"})
    upload = Upload("id", TOMORROW, (("list", b"text"),), choices={"list": Choices(edits=edits)})
    with faults.locked(tab.store):
        tab.call(lambda store: UploadStore(store).put(upload))
    tab.failure()
    assert UploadStore(Store()).get(TOMORROW).choices["list"].edits == Edits(edits.cells)


def test_an_edit_of_the_book_that_cannot_be_merged_is_kept_and_named(tab):
    with faults.full_disk():
        farmer = tab.call(book.farm_book).farms[0]
        tab.call(book.edit_farmer, at(10), farmer, replace(farmer, notes="门口有狗"))
    Store().prefer("by another program", True)
    tab.failure()
    (kept,) = tab.store.path.parent.glob("days-unsaved-*")
    assert str(kept) in outages.take_news(tab.store)[-1] and "门口有狗".encode() in kept.read_bytes()


@pytest.mark.parametrize("lose", [faults.emptied, faults.removed, faults.overwritten])
def test_the_open_day_outlasts_the_loss_of_the_store_and_an_older_backup(tab, lose):
    tab.retitle("After the backup")
    lose(tab.store)
    assert tab.read() == "After the backup" and tab.failure()
    restore(tab)
    assert tab.failure() is None
    assert (title_on_disk(), title_on_disk(TOMORROW)) == ("After the backup", "First")


def test_of_two_tabs_the_one_that_read_the_day_later_gives_it(tab):
    later = Tab()
    later.retitle("Seen by one tab only")
    faults.emptied(tab.store)
    assert (tab.read(), later.read(), tab.read()) == ("First", "Seen by one tab only", "Seen by one tab only")


def test_a_day_is_not_closed_without_sight_of_the_ledger(tab):
    planned_day(Store())
    tab.read()
    with faults.locked(Store()), pytest.raises(InputError, match="ledger cannot be read"):
        tab.call(ledger.close_day, tab.stored, at(21))


def test_the_error_of_a_garbled_store_does_not_hold_its_file_open(tab):
    faults.garbled(Store())
    Store().prefer("written_later", True)
    with pytest.raises(InputError) as kept_by_a_page:
        Store().preferences()
    with faults.locked(Store()):
        assert "damaged" in str(kept_by_a_page.value)
