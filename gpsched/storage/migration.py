"""The days of a store of version 1 or 2, made those of version 3.

Their orders get book numbers, and their checkpoints become steps for Undo. The book and the ledger are read
here by the columns of version 2, so that later versions of their tables do not change this migration.
"""

import json
import sqlite3
import zlib
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gpsched.day import Day
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Site
from gpsched.model.book import BookFarm, FarmBook, name_key
from gpsched.storage import older_days
from gpsched.storage.document import pack, refusing_damage, unpack_row
from gpsched.storage.links import certain_number, in_other_villages, is_called, share_a_phone, with_numbers
from gpsched.storage.older_days import Document
from gpsched.storage.stored_sites import read_table

_MOST_STEPS = 30


class _OldDay(NamedTuple):
    day: Day
    document: Document
    beside: Document | None


class _Billed(NamedTuple):
    """Whom the ledger billed for an order."""

    book_number: int | None
    name: str
    village: str
    phone: str


def upgrade_days(db: sqlite3.Connection) -> None:
    """A day that cannot be read stays as it is, and is named when the store is next checked."""
    farmers = _Farmers(db)
    for kind, name in db.execute("SELECT kind, name FROM days WHERE kind != 'checkpoint'").fetchall():
        old = _read(db, kind, name)
        if old is None:
            continue
        date = name if kind == "dated" else ""
        document, _sources = pack(farmers.linked(old.day, date))
        db.execute(
            "UPDATE days SET document = ?, parts = NULL WHERE kind = ? AND name = ?",
            [zlib.compress(document, 1), kind, name],
        )
        if kind in ("dated", "draft") and date not in farmers.billed:
            for title, earlier in reversed(_steps(db, old)):
                document, sources = pack(farmers.linked(earlier, date))
                db.execute(
                    "INSERT INTO undo_steps (kind, name, title, distances, document) VALUES (?, ?, ?, ?, ?)",
                    [kind, name, title, " ".join(sources), zlib.compress(document, 1)],
                )
    db.execute("DELETE FROM days WHERE kind = 'checkpoint'")
    # A farmer who was erased must stay off the ledger when an open order of theirs is billed.
    db.execute(
        """INSERT INTO book_gone (number, erased) SELECT book_number, max(name) = '' FROM ledger_visits
        WHERE book_number IS NOT NULL AND book_number NOT IN (SELECT number FROM book_farms)
        GROUP BY book_number"""
    )


def _read(db: sqlite3.Connection, kind: str, name: str) -> _OldDay | None:
    query = "SELECT distances, document, parts FROM days WHERE kind = ? AND name = ?"
    row = db.execute(query, [kind, name]).fetchone()
    if row is None:
        return None
    try:
        day = unpack_row(db, name, row)
    except InputError:
        return None
    _digests, document, parts = row
    return _OldDay(day, json.loads(zlib.decompress(document)), parts and json.loads(zlib.decompress(parts)))


def _steps(db: sqlite3.Connection, present: _OldDay) -> list[tuple[str, Day]]:
    """Each step that could still be undone, with the day before it. The last step comes first."""
    steps: list[tuple[str, Day]] = []
    after = present
    with suppress(InputError), refusing_damage(""):
        while len(steps) < _MOST_STEPS:
            step = older_days.last_step(after.document, after.beside, after.day)
            before = step and _read(db, "checkpoint", step.checkpoint)
            if not (step and before):
                break
            # Undo used to leave what was typed since.
            earlier = replace(
                before.day,
                title=present.day.title,
                unfinished_rows=present.day.unfinished_rows,
                unfinished_trucks=present.day.unfinished_trucks,
                closing=present.day.closing,
            )
            steps.append((step.title or _("Search for a better plan"), earlier))
            after = before
    return steps


class _Farmers:
    """Who an old order is from: whom the ledger billed for it, or for the same order on another day, or
    else the book's only match."""

    def __init__(self, db: sqlite3.Connection) -> None:
        rows = db.execute("SELECT id, name, lon, lat, village, phone, datum, aliases, number FROM book_farms")
        self._by_number = {
            number: BookFarm(*facts, aliases=tuple(json.loads(aliases)), number=number)  # type: ignore[misc]
            for *facts, aliases, number in rows
        }
        self._book = FarmBook(tuple(self._by_number.values()))
        # By date, and by the order's id.
        self.billed: dict[str, dict[str, _Billed]] = defaultdict(dict)
        for date, farm, *billed in db.execute(
            "SELECT date, farm, book_number, name, village, phone FROM ledger_visits"
        ):
            self.billed[date][farm] = _Billed(*billed)
        self._billed_for_alike: dict[tuple[object, ...], set[int]] = defaultdict(set)
        closed = db.execute(
            "SELECT name, document FROM days WHERE kind = 'dated' AND name IN (SELECT date FROM ledger_days)"
        )
        for date, document in closed.fetchall():
            with suppress(InputError), refusing_damage(date):
                self._learn_from(date, read_table(json.loads(zlib.decompress(document))["inputs"]).sites)

    def linked(self, day: Day, date: str) -> Day:
        def number_of(order: Site) -> int | None:
            if order.book_number:
                return order.book_number
            billed = self._billed(date, order)
            if billed:
                return billed.book_number
            alike = self._billed_for_alike.get(_particulars(order), set())
            if len(alike) == 1:
                return next(iter(alike))
            return certain_number(self._book, order, day.settings.travel.datum)

        return with_numbers(day, number_of) if day.table.geographic else day

    def _learn_from(self, date: str, orders: tuple[Site, ...]) -> None:
        for order in orders:
            billed = self._billed(date, order)
            # The lots of a split order were each entered in the book as a farmer.
            if billed and billed.book_number and not order.lot:
                self._billed_for_alike[_particulars(order)].add(billed.book_number)

    def _billed(self, date: str, order: Site) -> _Billed | None:
        """A closed day's table could be replaced, so its id alone does not show that a row is the order's."""
        billed = self.billed.get(date, {}).get(order.id)
        if billed is None or in_other_villages(billed.village, order.village):
            return None
        farm = self._by_number.get(billed.book_number or 0)
        was_erased = not billed.name and not farm
        is_named = name_key(billed.name) == name_key(order.label) or (farm and is_called(farm, order.name))
        return billed if was_erased or is_named or share_a_phone(billed.phone, order.phone) else None


def _particulars(order: Site) -> tuple[object, ...]:
    return order.name, order.village, order.phone, order.x, order.y
