"""Rows of the standing fleet that did not count yet outlast the migration from store version 2."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from gpsched.day.truck_rows import truck_rows
from gpsched.service import CENTRE, Store
from gpsched.service.steps import read_day

SAMPLES = Path(__file__).parent / "samples"


def migrated(folder, sample, *statements):
    shutil.copy(SAMPLES / sample, folder / "days.sqlite")
    with closing(sqlite3.connect(folder / "days.sqlite")) as db, db:
        for statement in statements:
            db.execute(statement)
    return truck_rows(read_day(Store(folder), CENTRE).day)


def test_a_waiting_cell_stays_with_its_truck_and_a_new_row_in_its_place(tmp_path):
    rows = migrated(tmp_path, "3321319-store.sqlite")
    waiting = [(n, row.name, row.cells["until"], bool(row.truck)) for n, row in enumerate(rows) if row.faults]
    assert waiting == [(0, "陕J·示例1", "很晚", True), (5, "陕J·示例6", "", False)]


def test_a_row_that_was_typed_before_the_centre_had_a_fleet_is_kept(tmp_path):
    rows = migrated(tmp_path, "store-v2-pages.sqlite", "DELETE FROM days WHERE kind = 'centre'")
    assert [(row.name, row.truck) for row in rows] == [("陕J00001", None)]
