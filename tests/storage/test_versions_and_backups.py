"""The store's versions, the migration between them, and backups."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from gpsched.errors import InputError
from gpsched.storage import (
    BookStore,
    LedgerStore,
    Store,
    backup_bytes,
    backup_contents,
    day_bytes,
    read_day_file,
    restore,
)
from tests.season.days import DAY, FARMS, MONDAY, closed
from tests.storage.days import assert_same, small_day, with_gap

SAMPLES = Path(__file__).parent / "samples"


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0], list(db.iterdump())


def fill(store):
    """This made the samples of version 2."""
    store.keep_dated(DAY.with_part("calls", ["Li"]), None)
    store.keep_centre(DAY.inputs)
    store.save("Monday", small_day())
    store.prefer("weight_unit", "jin")
    BookStore(store).enrol(FARMS)
    BookStore(store).remember("老王", "3")
    LedgerStore(store).close(closed(BookStore(store).book()))
    return store


def assert_filled(store):
    day, _revision = store.dated_day(MONDAY)
    assert (day.planned.problem.date, day.part("calls"), day.planned.plan) == (
        MONDAY,
        ["Li"],
        DAY.planned.plan,
    )
    assert_same(store.open("Monday"), small_day())
    assert store.centre().problem.table.sites == DAY.inputs.problem.table.depots
    assert [(farm.name, farm.aliases) for farm in BookStore(store).book().farms][1:] == [
        ("张建军", ()),
        ("=王建", ("老王",)),
    ]
    (entry,) = LedgerStore(store).days()
    assert (entry.fee_total, entry.visits[0].end_min, len(entry.trucks)) == (1096.48, 540, 2)
    assert store.preferences() == {"weight_unit": "jin"}


@pytest.fixture
def old_store():
    store = Store()
    store.path.parent.mkdir()
    shutil.copy(SAMPLES / "store-v1.sqlite", store.path)
    return store


def test_version_1_is_copied_and_then_migrated(old_store):
    before = dump(old_store.path)
    assert_same(old_store.open("Monday"), with_gap(small_day(), 20))
    assert dump(old_store.path.with_name("days-version-1.sqlite")) == before
    assert dump(old_store.path)[0] == 2 and len(BookStore(old_store).enrol(FARMS).new) == 3


# The rows outgrow SQLite's cache, so part of the migration is in the file when it halts before its commit.
HALTING_MIGRATION = """
import sys
from gpsched.storage.database import Database

def halt(self, db, version, migrate=Database._migrate):
    migrate(self, db, version)
    db.execute("INSERT INTO distances VALUES ('bulk', randomblob(8000000))")
    print("halfway", flush=True)
    sys.stdin.read()

Database._migrate = halt
with Database().transaction():
    pass
"""


def test_a_kill_in_the_middle_of_the_migration_leaves_version_1_whole(old_store):
    before, pipe = dump(old_store.path), subprocess.PIPE
    command = [sys.executable, "-c", HALTING_MIGRATION]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdin=pipe, stdout=pipe) as migrating:
        said = migrating.stdout.readline()
        migrating.kill()
    assert said.strip() == b"halfway" and old_store.path.stat().st_size > 1_000_000
    assert dump(old_store.path) == before and before[0] == 1
    assert_same(Store().open("Monday"), with_gap(small_day(), 20))


def test_the_samples_of_version_2_open(tmp_path):
    shutil.copy(SAMPLES / "store-v2.sqlite", tmp_path / "days.sqlite")
    assert_filled(Store(tmp_path))
    restore(Store(), "sample", (SAMPLES / "backup-v2.gpsched-backup").read_bytes())
    assert_filled(Store())


def test_a_days_file_keeps_its_date_and_parts():
    for data in (day_bytes(DAY.with_part("calls", ["Li"])), (SAMPLES / "dated-day-v1.gpsched").read_bytes()):
        day = read_day_file("day", data)
        assert (day.date, day.planned.problem.date, day.part("calls")) == (MONDAY, MONDAY, ["Li"])


@pytest.mark.parametrize("damaged", [False, True])
def test_a_backup_restores_everything_and_what_it_replaces_is_kept(tmp_path, damaged):
    data, store = backup_bytes(fill(Store(tmp_path / "laptop"))), Store()
    assert backup_contents("backup", data) == (3, 2, 1)
    store.save("Tuesday", small_day("Tuesday"))
    if damaged:
        store.path.write_bytes(b"damaged" * 200)
    kept = restore(store, "backup", data)
    assert_filled(Store())
    if damaged:
        assert kept.read_bytes() == b"damaged" * 200
    else:
        restore(store, "kept", kept.read_bytes())
        assert [day.name for day in store.saved_days()] == ["Tuesday"] and not store.dated_days()


def test_a_bad_or_newer_backup_changes_nothing(tmp_path):
    store, newer = fill(Store()), tmp_path / "newer.sqlite"
    with closing(sqlite3.connect(newer)) as db:
        db.execute("PRAGMA user_version = 3")
    good, whole, before = backup_bytes(store), store.path.read_bytes(), dump(store.path)
    for data in (b"", b"text", good[: len(good) // 2], day_bytes(DAY), whole[:-4096] + b"\xff" * 4096):
        with pytest.raises(InputError, match="not a backup"):
            restore(store, "file", data)
    with pytest.raises(InputError, match="newer gpsched"):
        restore(store, "file", newer.read_bytes())
    assert dump(store.path) == before and list(store.path.parent.iterdir()) == [store.path]
