import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from gpsched.day import Day
from gpsched.errors import InputError
from gpsched.storage import NameTaken, Store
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
    assert_same(store.open("Monday"), day)
    assert_same(store.draft("tab", ""), day)
    assert store.preferences() == {"depot": [109.4, 35.7]}


def test_the_folder_can_be_overridden(tmp_path):
    assert Store().path == tmp_path / "data" / "days.sqlite"


def test_days_are_listed_opened_and_deleted_with_their_distances(store):
    day, name = small_day(), "'; DROP TABLE days; -- 周一"
    store.save(name, day)
    store.save("later", Day("later", day.inputs))
    listed = {saved.name: saved for saved in store.saved_days()}
    assert (listed[name].farms, listed[name].cost, listed["later"].cost) == (
        2,
        day.planned.plan.cost.total,
        None,
    )
    store.delete(listed["later"])
    assert_same(store.open(name), day)
    store.delete(listed[name])
    assert query(store, "SELECT * FROM distances") == []
    with pytest.raises(InputError, match="no longer"):
        store.open(name)


def test_a_tab_neither_replaces_nor_deletes_what_it_has_not_seen(store):
    seen = store.save("Monday", small_day("first"))
    (listed,) = store.saved_days()
    store.save("Monday", small_day("other tab"), seen)
    with pytest.raises(NameTaken) as taken:
        store.save("Monday", small_day("this tab"), seen)
    with pytest.raises(InputError, match="nothing was deleted"):
        store.delete(listed)
    assert store.open("Monday").title == "other tab"
    store.save("Monday", small_day("this tab"), taken.value.revision)
    assert store.open("Monday").title == "this tab"


def test_many_can_save_at_once_into_a_new_store(store):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda k: Store(store.path.parent).save(str(k), small_day()), range(6)))
    assert len(store.saved_days()) == 6


def test_a_tab_gets_its_own_draft_and_reloads_push_no_work_out(store, monkeypatch):
    monkeypatch.setattr(store_module, "DRAFTS_KEPT", 2)
    store.keep_draft("a", "desk", small_day("older"))
    store.keep_draft("b", "desk", small_day("newer"))
    for copy in "cdef":
        store.keep_draft(copy, "desk", small_day("copy"), changed=False)
    assert [store.draft(tab, "desk").title for tab in ("a", "f", "new")] == ["older", "copy", "newer"]
    assert store.draft("new", "another desk") is None
    assert query(store, "SELECT count(*) FROM days") == [(4,)]


def newer(store):
    query(store, "PRAGMA user_version = 3")


def not_a_database(store):
    store.path.write_bytes(b"not a database " * 500)


def one_bad_page(store):
    data = store.path.read_bytes()
    store.path.write_bytes(data[:-4096] + b"\xff" * 4096)


@pytest.mark.parametrize(
    ("spoil", "said"), [(newer, "newer"), (not_a_database, "damaged"), (one_bad_page, "damaged")]
)
def test_a_newer_or_damaged_store_is_left_untouched(store, spoil, said):
    store.save("Monday", small_day())
    spoil(store)
    before, reopened = store.path.read_bytes(), Store(store.path.parent)
    for use in (reopened.saved_days, lambda: reopened.save("Tuesday", small_day())):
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
from dataclasses import replace
from gpsched.storage import Store
from tests.storage.days import small_day

def halt(self, db):
    print("halfway", flush=True)
    sys.stdin.read()

Store._drop_unused_distances = halt
Store().save("Monday", replace(small_day(), dispatch={"bulk": os.urandom(6_000_000).hex()}), sys.argv[1])
"""


def test_a_process_killed_in_the_middle_of_a_save_loses_no_day():
    store = Store()
    revision = store.save("Monday", small_day())
    store.save("Tuesday", small_day("Tuesday"))
    size = store.path.stat().st_size
    command, pipe = [sys.executable, "-c", HALTING_SAVE, revision], subprocess.PIPE
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdin=pipe, stdout=pipe) as saving:
        said = saving.stdout.readline()
        saving.kill()
    assert said.strip() == b"halfway" and store.path.stat().st_size > size + 1_000_000
    for name in ("Monday", "Tuesday"):
        assert_same(Store().open(name), small_day(name))
