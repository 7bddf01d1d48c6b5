"""What the pages say and offer when the store fails, and the backups on Saved days."""

import datetime

import pytest

from gpsched.dashboard import visitor
from gpsched.service import Store, backups, book, days
from tests.dashboard.server import open_app
from tests.dashboard.test_pages import click, go, said, upload, work
from tests.service.unplanned import listed_day, retitle, title_on_disk
from tests.storage import faults

TODAY = datetime.date.today()


@pytest.fixture
def store():
    store = Store()
    listed_day(store, TODAY)
    backups.keep_backed_up(store, visitor.now())
    return store


def test_an_empty_store_is_named_on_the_pages_and_restored_with_one_click(store):
    faults.emptied(store)
    app = open_app("guide")
    assert all("is an empty file" in said(go(app, name).error) for name in ("book", "days"))
    assert app.button(key="restore-last-good").label.replace("\\", "").endswith("04:00")
    click(app, "restore-last-good")
    assert (work(app).date, work(app).day.title, len(app.error)) == (TODAY, "First", 0)


def test_a_lost_store_without_a_backup_can_be_started_anew():
    (store := Store()).path.parent.mkdir()
    faults.emptied(store)
    assert not click(open_app("guide"), "start-anew").error
    assert days.dated_days(store) == []


def test_a_damaged_day_is_named_on_the_pages_and_restored_with_one_click(store):
    faults.damage_day(store, TODAY)
    app = open_app("guide")
    assert "is damaged in the store" in said(go(app, "book").error)
    (damaged,) = backups.damaged_days(store)
    click(app, f"restore-{damaged.revision}")
    assert (work(app).day.title, len(app.error)) == ("First", 0)


def test_work_on_a_full_disk_has_a_notice_outlasts_a_reload_and_is_saved_later(store):
    app = open_app("days")
    with faults.full_disk():
        next(field for field in app.text_input if field.label.startswith("Save a copy")).set_value("Typed")
        assert "Your work is not being saved" in said(click(app, "save").toast)
        reloaded = open_app("days")
        assert "The disk is full" in said(reloaded.warning) and "Typed" in said(reloaded.markdown)
    assert not reloaded.run().warning and "being saved again" in said(reloaded.toast)
    assert [copy.name for copy in days.saved_days(store)] == ["Typed"]


@pytest.mark.parametrize("lose", [faults.overwritten, faults.garbled])
def test_the_open_day_is_newer_than_the_restored_backup(store, lose):
    app = open_app("guide")
    retitle(store, work(app).stored, "After the backup")
    app.run()
    lose(store)
    click(app.run(), "restore-last-good")
    assert (work(app).day.title, title_on_disk(TODAY)) == ("After the backup",) * 2


def test_an_automatic_backup_is_restored_after_a_question(store):
    book.delete_farmer(store, visitor.now(), *farmer_with_orders(store))
    app = click(open_app("days"), "restore-copy")
    assert "Last good backup" in said(app.caption) and "Farmers: 3 · Days: 1" in said(app.markdown)
    assert len(book.farm_book(store).farms) == 2
    # A test has no fragments, so the button that opens the dialog is pressed with the one inside it.
    app.button(key="restore-copy").click()
    click(app, "confirm-restore")
    assert len(book.farm_book(store).farms) == 3


def farmer_with_orders(store):
    farmer = book.farm_book(store).farms[0]
    return farmer, book.open_orders(store, visitor.now(), farmer)


def test_an_uploaded_backup_with_a_damaged_day_says_so_before_it_is_restored(store, tmp_path):
    listed_day(other := Store(tmp_path / "other"), TODAY)
    faults.damage_day(other, TODAY)
    app = upload(open_app("days"), ("all.gpsched-backup", backups.backup_bytes(other)), position=1)
    assert "This backup is not whole" in said(app.warning)


def test_a_mistyped_second_folder_stays_in_its_field_until_it_is_corrected(store, tmp_path):
    app = open_app("days").text_input(key="second-folder").set_value(f"{tmp_path}x").run()
    assert "no such folder" in said(app.run().error)
    assert app.text_input(key="second-folder").value == f"{tmp_path}x"
    app.text_input(key="second-folder").set_value(str(tmp_path)).run()
    assert "Also in the second folder" in said(app.caption) and not app.error
