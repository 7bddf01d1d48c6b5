"""The migration to the present store: all or nothing, and which old orders get a farmer's number."""

import datetime
import json
import shutil
import subprocess
import sys
import zlib
from dataclasses import replace
from pathlib import Path

import pytest

from gpsched.errors import InputError
from gpsched.model import Site
from gpsched.model.book import BookFarm, FarmBook
from gpsched.service import Saved, Store, backups
from gpsched.service.steps import read_day
from gpsched.storage.database import SCHEMA_VERSION
from gpsched.storage.links import certain_number
from tests.storage.days import assert_same, small_day, with_gap
from tests.storage.faults import damage_day, dump, execute, files_in, full_disk

SAMPLES = Path(__file__).parent / "samples"


def old_store(sample="3321319-store.sqlite"):
    store = Store()
    store.path.parent.mkdir()
    shutil.copy(SAMPLES / sample, store.path)
    return store


def september(day):
    return datetime.date(2026, 9, day)


def numbers(store, day):
    return {farm.id: farm.book_number for farm in read_day(store, september(day)).day.table.farms}


def edit_orders(store, day, change):
    """Before the migration."""
    date = september(day).isoformat()
    ((document,),) = execute(store, "SELECT document FROM days WHERE name = ?", date)
    document = json.loads(zlib.decompress(document))
    change({site["id"]: site for site in document["inputs"]["sites"]})
    packed = zlib.compress(json.dumps(document).encode())
    execute(store, "UPDATE days SET document = ? WHERE name = ?", packed, date)


@pytest.mark.parametrize(("sample", "version"), [("store-v1.sqlite", 1), ("3321319-store.sqlite", 2)])
def test_an_older_store_is_copied_before_it_is_migrated(sample, version):
    store = old_store(sample)
    before = dump(store.path)
    store.check()
    assert dump(store.path.with_name(f"days-version-{version}.sqlite")) == before
    assert dump(store.path)[0] == SCHEMA_VERSION


# The rows outgrow SQLite's cache, so part of the migration is in the file when it halts before its commit.
HALTING_MIGRATION = """
import sys
from gpsched.storage import database

def halt(db, version, migrate=database._migrate):
    migrate(db, version)
    db.execute("INSERT INTO distances VALUES ('bulk', randomblob(8000000))")
    print("halfway", flush=True)
    sys.stdin.read()

database._migrate = halt
database.Database().check()
"""


def test_a_kill_in_the_middle_of_the_migration_leaves_the_old_version_whole():
    store = old_store("store-v1.sqlite")
    before, pipe = dump(store.path), subprocess.PIPE
    command = [sys.executable, "-c", HALTING_MIGRATION]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdin=pipe, stdout=pipe) as migrating:
        said = migrating.stdout.readline()
        migrating.kill()
    assert said.strip() == b"halfway" and store.path.stat().st_size > 1_000_000
    assert dump(store.path) == before
    assert_same(Store().get(Saved("Monday")).day, with_gap(small_day(), 20))


def test_nothing_is_migrated_without_room_for_the_safety_copy():
    store = old_store()
    before = dump(store.path)
    with full_disk(), pytest.raises(InputError, match="disk is full"):
        store.check()
    assert (dump(store.path), files_in(store.path.parent)) == (before, ["days.sqlite"])


def test_a_closed_days_orders_get_the_numbers_that_they_were_billed_to():
    """Since then 5 was renamed and moved, 6 erased, and 8 merged into 7. 4 was not served."""
    assert numbers(old_store(), 14) == {"1": 1, "2": 2, "3": 3, "4": 4, "5": 5, "6": 6, "7": 7, "8": 7}


def test_a_reopened_days_orders_get_the_numbers_that_the_same_orders_were_billed_to():
    assert numbers(old_store(), 16) == {"5": 5, "6": 6, "8": 7, "2": 2}


def test_an_open_days_orders_get_their_farmers_numbers_and_not_their_ids():
    assert numbers(old_store(), 17) == {"1": 1, "2": 2, "3": 3, "4": 5, "6": 4, "7": 14, "8": 11}


def test_an_order_that_may_be_either_namesakes_gets_no_number():
    """The two 马红 share a place, and only order 3 has a phone."""
    assert numbers(old_store(), 18) == {"1": 1, "2": None, "3": 13, "4": 14, "4-2": 14, "5": 11}


def test_a_ledger_row_is_not_given_to_another_order_that_took_its_id():
    store = old_store()
    edit_orders(store, 14, lambda orders: orders["2"].update(name="田禾", notes=[["村", "东沟村"]]))
    assert numbers(store, 14)["2"] is None


def test_a_damaged_day_stops_no_other_and_is_named():
    store = old_store()
    damage_day(store, september(14))
    assert numbers(store, 17)["4"] == 5 and numbers(store, 14) == {}
    assert [damaged.key for damaged in backups.damaged_days(store)] == [september(14)]


def test_a_step_that_another_change_had_outdated_is_not_offered_for_undo():
    store = old_store()
    edit_orders(store, 17, lambda orders: orders["3"].update(grading_kg=10.0))
    assert read_day(store, september(17)).last_step is None


WANG = BookFarm("1", "王建军", 109.47, 35.70, "东沟村", "13000000001", number=1)
ORDER = Site("9", 109.47, 35.70, 420, 720, 900, name="王建军", village="东沟", phone="13000000001")


@pytest.mark.parametrize(
    ("changes", "number"),
    [
        ({}, 1),
        ({"phone": ""}, 1),
        ({"x": 109.5}, 1),
        ({"x": 109.5, "phone": ""}, None),
        ({"phone": "13000000002"}, None),
        ({"village": "南坡村"}, None),
        ({"name": "王建国"}, None),
    ],
)
def test_a_name_needs_a_place_or_a_phone_and_nothing_against_it(changes, number):
    assert certain_number(FarmBook((WANG,)), replace(ORDER, **changes), "wgs84") == number


def test_a_phone_that_points_to_one_farmer_and_a_place_to_another_settle_nothing():
    neighbour = replace(WANG, id="2", lon=109.5, phone="", number=2)
    assert certain_number(FarmBook((WANG, neighbour)), replace(ORDER, x=109.5), "wgs84") is None
