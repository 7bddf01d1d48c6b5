import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from gpsched.day import Day, Inputs
from gpsched.errors import InputError
from gpsched.storage import Draft, Saved, Store
from gpsched.storage import store as store_module
from tests.storage.days import assert_same, small_day, with_gap

SAMPLE = Path(__file__).parent / "samples" / "store-v1.sqlite"


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "我的 数据")


def query(store, statement):
    with closing(sqlite3.connect(store.path)) as db:
        return db.execute(statement).fetchall()


def test_version_1_opens(tmp_path):
    shutil.copy(SAMPLE, tmp_path / "days.sqlite")
    store, day = Store(tmp_path), with_gap(small_day(), 20)
    assert_same(store.get(Saved("Monday")).day, day)
    assert_same(store.get(Draft("tab")).day, day)
    assert store.preferences() == {"depot": [109.4, 35.7]}


def test_the_folder_can_be_overridden(tmp_path):
    assert Store().path == tmp_path / "data" / "days.sqlite"


def test_days_are_listed_opened_and_deleted_with_their_distances(store):
    day, name = small_day(), "'; DROP TABLE days; -- 周一"
    store.put(Saved(name), day)
    store.put(Saved("later"), Day("later", day.inputs))
    listed = {saved.name: saved for saved in store.saved_days()}
    assert (listed[name].farms, listed[name].cost, listed["later"].cost) == (
        2,
        day.planned.plan.cost.total,
        None,
    )
    store.delete(listed["later"].key)
    assert_same(Store(store.path.parent).get(Saved(name)).day, day)
    store.delete(listed[name].key)
    assert query(store, "SELECT * FROM distances") == []
    assert store.get(Saved(name)) is None


def test_distances_stay_for_as_long_as_undo_can_bring_them_back(store):
    before = store.put(Draft("tab"), small_day())
    store.add_step(before, "Straight lines")
    after = store.put(before.key, Day("", Inputs(before.day.problem)))
    assert_same(Store(store.path.parent).take_step(after.key, after.last_step), small_day())


def test_nothing_of_a_transaction_is_kept_if_its_end_fails(store):
    with pytest.raises(ZeroDivisionError), store.transaction():
        store.put(Saved("Monday"), small_day())
        store.prefer("weight_unit", 1 / 0)
    assert store.saved_days() == []


def test_many_can_save_at_once_into_a_new_store(store):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda k: Store(store.path.parent).put(Saved(str(k)), small_day()), range(6)))
    assert len(store.saved_days()) == 6


def test_reloads_push_no_work_out(store, monkeypatch):
    monkeypatch.setattr(store_module, "DRAFTS_KEPT", 2)
    for tab in "ab":
        store.put(Draft(tab, "desk"), small_day())
    for copy in "cdef":
        store.put(Draft(copy, "desk"), small_day(), is_work=False)
    assert [tab for tab in "abcdef" if store.get(Draft(tab))] == list("abef")
    assert (store.latest_draft("desk").tab, store.latest_draft("another desk")) == ("b", None)


def newer(store):
    query(store, "PRAGMA user_version = 99")


def not_a_database(store):
    store.path.write_bytes(b"not a database " * 500)


def one_bad_page(store):
    data = store.path.read_bytes()
    store.path.write_bytes(data[:-4096] + b"\xff" * 4096)


@pytest.mark.parametrize(
    ("spoil", "said"), [(newer, "newer"), (not_a_database, "damaged"), (one_bad_page, "damaged")]
)
def test_a_newer_or_damaged_store_is_left_untouched(store, spoil, said):
    store.put(Saved("Monday"), small_day())
    spoil(store)
    before, reopened = store.path.read_bytes(), Store(store.path.parent)
    for use in (reopened.saved_days, lambda: reopened.put(Saved("Tuesday"), small_day())):
        with pytest.raises(InputError, match=said):
            use()
    assert store.path.read_bytes() == before


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="GPSCHED_DATA"):
        Store(tmp_path / "file" / "below").saved_days()


# The day outgrows SQLite's cache, so part of it is in the file when the save halts before its commit.
HALTING_SAVE = """
import os, sys
from gpsched.storage import Saved, Store
from tests.storage.days import small_day

def halt(self, db):
    print("halfway", flush=True)
    sys.stdin.read()

Store._drop_unused_distances = halt
Store().put(Saved("Monday"), small_day(os.urandom(6_000_000).hex()))
"""


def test_a_process_killed_in_the_middle_of_a_save_loses_no_day():
    store = Store()
    store.put(Saved("Monday"), small_day())
    store.put(Saved("Tuesday"), small_day("Tuesday"))
    size = store.path.stat().st_size
    command, pipe = [sys.executable, "-c", HALTING_SAVE], subprocess.PIPE
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdin=pipe, stdout=pipe) as saving:
        said = saving.stdout.readline()
        saving.kill()
    assert said.strip() == b"halfway" and store.path.stat().st_size > size + 1_000_000
    for name in ("Monday", "Tuesday"):
        assert_same(Store().get(Saved(name)).day, small_day(name))
