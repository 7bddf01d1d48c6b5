"""Rows that an earlier release left unfinished in the grid."""

import datetime
import shutil
from pathlib import Path

from gpsched.day.order_rows import rows_of
from gpsched.service import Store, orders
from gpsched.service.orders import RowEdit

NOW = datetime.datetime(2026, 9, 17, 20)


def test_an_unfinished_row_of_an_earlier_release_can_be_finished(tmp_path):
    store = Store(tmp_path)
    shutil.copy(Path(__file__).parent / "samples" / "3321319-store.sqlite", store.path)
    seen = store.get(datetime.date(2026, 9, 18))
    waiting = next(row for row in rows_of(seen.day) if row.typed)
    edited = orders.edit_rows(store, seen, NOW, [RowEdit(waiting, {"window_end": "11:00"})])
    order = edited.rows[0].order
    assert (order.grading_kg, order.window_end_min) == (1000, 660)
    assert (order.notes, order.book_number) == (waiting.order.notes, waiting.order.book_number)
    assert [row.label for row, _faults in edited.unfinished] == ["田禾"]
