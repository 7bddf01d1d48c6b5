"""Days, their steps for Undo, and preferences in the store."""

import datetime
import json
import sqlite3
import threading
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex
from typing import Any
from weakref import WeakValueDictionary

from gpsched.day import Day
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.storage.database import Database, new_database
from gpsched.storage.document import digest_of, pack, unpack_row
from gpsched.storage.records import (
    DamagedDay,
    DatedDay,
    DayKey,
    Draft,
    SavedDay,
    StoredDay,
    UndoStep,
    Version,
    day_key,
    kind_and_name,
)

DRAFTS_KEPT = 100
UNDO_STEPS_KEPT = 30


# By the path of their store, for every tab.
_damaged_days: dict[Path, set[DamagedDay]] = {}
# Digests of rows that have been read whole, which need not be read again for each backup.
_sound_rows: set[str] = set()


class ChangedElsewhere(InputError):
    """Another tab wrote what the caller was about to overwrite."""

    def __init__(self, name: str) -> None:
        message = _("“{name}” has just been changed in another tab, so your last change was not made.")
        super().__init__(Fault(message.format(name=name), _("Look at it as it now is, and try again.")))


def _as_kept_under(key: DayKey, day: Day) -> Day:
    return day.dated(key if isinstance(key, datetime.date) else None).stamped()


class Store(Database):
    """The days of a centre, and its preferences. The rules for changing them are the service layer's."""

    def __init__(self, folder: Path | None = None, patience_s: float | None = None) -> None:
        super().__init__(folder, patience_s)
        self.found_damaged = _damaged_days.setdefault(self.path, set())
        # By revision. A day that somebody still holds is not unpacked and priced again.
        self._days: WeakValueDictionary[str, Day] = WeakValueDictionary()

    def get(self, key: DayKey) -> StoredDay | None:
        """None if nothing is stored under `key`, or if that is one of the `damaged_days`."""
        row_key = kind_and_name(key)
        with self.transaction() as db:
            row = db.execute("SELECT revision FROM days WHERE kind = ? AND name = ?", row_key).fetchone()
            if row is None:
                return None
            (revision,) = row
            day = self._days.get(revision)
            if day is None:
                query = "SELECT distances, document, parts FROM days WHERE kind = ? AND name = ?"
                try:
                    day = self._unpacked(db, key, db.execute(query, row_key).fetchone())
                except InputError:
                    if not isinstance(key, Draft):
                        self.found_damaged.add(DamagedDay(key, revision))
                    return None
                self._days[revision] = day
                self.found_damaged.discard(DamagedDay(key, revision))
            return self._stored(db, key, day, revision)

    def put(self, key: DayKey, day: Day, *, is_work: bool = True, revision: str = "") -> StoredDay:
        """Keep `day` under `key`. A draft that is no work of its owner's is only a copy to look at.

        A day that comes unchanged from another store brings its `revision` along.
        """
        revision = revision or token_hex(8)
        day = _as_kept_under(key, day)
        document, sources = pack(day)
        row = {
            "owner": key.owner if isinstance(key, Draft) else "",
            "revision": revision,
            "changed_at": time.time() if is_work else 0,
            "farms": len(day.table.farms),
            "cost": day.planned and day.planned.plan.cost.total,
            "distances": " ".join(sources),
            "document": zlib.compress(document, 1),
        }
        with self.transaction() as db:
            if any(damaged.key == key for damaged in self.damaged_days()) and not self.get(key):
                message = _("What is stored for this day is damaged, so nothing was changed.")
                raise InputError(Fault(message, _("Restore it or give it up, at the top of the page.")))
            self._keep_distances(db, sources)
            db.execute(
                f"REPLACE INTO days (kind, name, {', '.join(row)}) VALUES (?, ?{', ?' * len(row)})",
                [*kind_and_name(key), *row.values()],
            )
            if isinstance(key, Draft):
                self._drop_old_drafts(db, is_work)
            self._drop_unused_distances(db)
            self._days[revision] = day
            return self._stored(db, key, day, revision)

    def delete(self, key: DayKey) -> None:
        """Remove the day with its steps."""
        with self.transaction() as db:
            db.execute("DELETE FROM days WHERE kind = ? AND name = ?", kind_and_name(key))
            self.forget_steps(key)

    def add_step(self, before: StoredDay, title: str) -> None:
        """Let Undo go back to `before`, which must be what the store has now."""
        row_key = kind_and_name(before.key)
        with self.transaction() as db:
            if not before.revision:
                self.put(before.key, before.day)
            db.execute("DELETE FROM undo_steps WHERE kind = ? AND name = ? AND is_undone", row_key)
            self._note_step(db, before.key, title, is_undone=False)
            db.execute(
                """DELETE FROM undo_steps WHERE id IN (SELECT id FROM undo_steps
                WHERE kind = ? AND name = ? ORDER BY id DESC LIMIT -1 OFFSET ?)""",
                [*row_key, UNDO_STEPS_KEPT],
            )

    def take_step(self, key: DayKey, step: UndoStep) -> Day:
        """Give the day as the step has it. Its place is taken by the step that leads back to the present."""
        with self.transaction() as db:
            query = "SELECT is_undone, distances, document, parts FROM undo_steps WHERE id = ?"
            was_undone, *row = db.execute(query, [step.id]).fetchone()
            day = self._unpacked(db, key, row)
            db.execute("DELETE FROM undo_steps WHERE id = ?", [step.id])
            self._note_step(db, key, step.title, is_undone=not was_undone)
            return day

    def copy_steps(self, source: DayKey, target: DayKey) -> None:
        """Give `target` the steps of `source`, in place of its own."""
        with self.transaction() as db:
            db.execute("DELETE FROM undo_steps WHERE kind = ? AND name = ?", kind_and_name(target))
            db.execute(
                """INSERT INTO undo_steps (kind, name, title, distances, document, parts, is_undone)
                SELECT ?, ?, title, distances, document, parts, is_undone FROM undo_steps
                WHERE kind = ? AND name = ? ORDER BY id""",
                [*kind_and_name(target), *kind_and_name(source)],
            )

    def forget_steps(self, key: DayKey) -> None:
        """Leave the day nothing to undo."""
        with self.transaction() as db:
            db.execute("DELETE FROM undo_steps WHERE kind = ? AND name = ?", kind_and_name(key))
            self._drop_unused_distances(db)

    def dated_days(self) -> list[DatedDay]:
        """The latest date first."""
        with self.transaction() as db:
            rows = db.execute(
                """SELECT name, revision, farms, cost, name IN (SELECT date FROM ledger_days)
                FROM days WHERE kind = 'dated' ORDER BY name DESC"""
            )
            return [
                DatedDay(datetime.date.fromisoformat(name), revision, farms, cost, bool(closed))
                for name, revision, farms, cost, closed in rows
            ]

    def saved_days(self) -> list[SavedDay]:
        """The newest first."""
        columns = ", ".join(SavedDay._fields)
        with self.transaction() as db:
            rows = db.execute(f"SELECT {columns} FROM days WHERE kind = 'saved' ORDER BY changed_at DESC")
            return [SavedDay(*row) for row in rows]

    def versions(self) -> dict[DayKey, Version]:
        """Of every day, copy and draft, and of the centre."""
        with self.transaction() as db:
            rows = db.execute("SELECT kind, name, owner, revision, changed_at FROM days")
            return {day_key(*row[:3]): Version(*row[3:]) for row in rows}

    def damaged_days(self) -> list[DamagedDay]:
        """Those that `get` or a backup has met, and that are still there."""
        if not self.found_damaged:
            return []
        with self.lock:
            present = {DamagedDay(key, version.revision) for key, version in self.versions().items()}
            return sorted(self.found_damaged & present, key=lambda damaged: kind_and_name(damaged.key))

    def read_every_day(self, after_each: Callable[[], None]) -> list[DamagedDay]:
        """The days, saved copies and centre that cannot be read. Use it on a copy, as it takes long."""
        damaged = []
        with self.transaction() as db:
            rows = db.execute("SELECT digest, CAST(packed AS BLOB) FROM distances")
            distances = {digest: digest_of(packed or b"") for digest, packed in rows}
            query = "SELECT kind, name, revision, distances, document, parts FROM days WHERE kind != 'draft'"
            for kind, name, revision, *row in db.execute(query):
                content = row, [distances.get(digest) for digest in str(row[0]).split()]
                digest = digest_of(repr(content).encode())
                if digest in _sound_rows:
                    continue
                try:
                    unpack_row(db, name, row)
                    _sound_rows.add(digest)
                except InputError:
                    damaged.append(DamagedDay(day_key(kind, name, ""), revision))
                after_each()
        return damaged

    def drop_damaged_distances(self) -> None:
        """Remove those that no longer fit their digests, so that a restored day brings its own."""
        with self.transaction() as db:
            for digest, packed in db.execute("SELECT digest, CAST(packed AS BLOB) FROM distances").fetchall():
                if digest_of(packed or b"") != digest:
                    db.execute("DELETE FROM distances WHERE digest = ?", [digest])

    def latest_draft(self, owner: str) -> Draft | None:
        """The one that `owner` changed last."""
        with self.transaction() as db:
            row = db.execute(
                """SELECT name FROM days WHERE kind = 'draft' AND owner = ?
                ORDER BY changed_at DESC, rowid DESC""",
                [owner],
            ).fetchone()
            return row and Draft(row[0], owner)

    def is_closed(self, date: datetime.date) -> bool:
        """Whether the ledger has the date."""
        with self.transaction() as db:
            return bool(db.execute("SELECT 1 FROM ledger_days WHERE date = ?", [date.isoformat()]).fetchone())

    def preferences(self) -> dict[str, Any]:
        """All that belongs to no day, by name."""
        with self.transaction() as db:
            # Pages keep the error, and a half-read cursor in its traceback would keep the file locked.
            rows = db.execute("SELECT * FROM preferences").fetchall()
            try:
                return {name: json.loads(text) for name, text in rows}
            except (ValueError, TypeError) as error:
                raise self.damage() from error

    def prefer(self, name: str, value: Any) -> None:
        """Set one of the `preferences` to any JSON."""
        with self.transaction() as db:
            db.execute("REPLACE INTO preferences VALUES (?, ?)", [name, json.dumps(value)])

    def amend_preference(self, name: str, changes: dict[str, Any]) -> dict[str, Any]:
        """Change some keys of one, and leave what other tabs wrote under the rest. None removes a key."""
        with self.transaction() as db:
            row = db.execute("SELECT value FROM preferences WHERE name = ?", [name]).fetchone()
            both = ((row and json.loads(row[0])) or {}) | changes
            kept = {key: value for key, value in both.items() if value is not None}
            db.execute("REPLACE INTO preferences VALUES (?, ?)", [name, json.dumps(kept)])
        return kept

    def _stored(self, db: sqlite3.Connection, key: DayKey, day: Day, revision: str) -> StoredDay:
        closed = day.date is not None and self.is_closed(day.date)
        last_step, undone_step = (self._top_step(db, key, is_undone) for is_undone in (False, True))
        return StoredDay(key, day, revision, closed, last_step, undone_step)

    def _top_step(self, db: sqlite3.Connection, key: DayKey, is_undone: bool) -> UndoStep | None:
        row = db.execute(
            "SELECT id, title FROM undo_steps WHERE kind = ? AND name = ? AND is_undone = ? ORDER BY id DESC",
            [*kind_and_name(key), is_undone],
        ).fetchone()
        return row and UndoStep(*row)

    def _note_step(self, db: sqlite3.Connection, key: DayKey, title: str, *, is_undone: bool) -> None:
        db.execute(
            """INSERT INTO undo_steps (kind, name, title, distances, document, parts, is_undone)
            SELECT kind, name, ?, distances, document, parts, ? FROM days WHERE kind = ? AND name = ?""",
            [title, is_undone, *kind_and_name(key)],
        )

    def _unpacked(self, db: sqlite3.Connection, key: DayKey, row: Sequence[Any]) -> Day:
        return _as_kept_under(key, unpack_row(db, kind_and_name(key)[1], row))

    def _keep_distances(self, db: sqlite3.Connection, sources: dict[str, bytes]) -> None:
        for digest, packed in sources.items():
            if not db.execute("SELECT 1 FROM distances WHERE digest = ?", [digest]).fetchone():
                db.execute("INSERT INTO distances VALUES (?, ?)", [digest, packed])

    def _drop_old_drafts(self, db: sqlite3.Connection, is_work: bool) -> None:
        """Copies and changed drafts are counted apart, so that reloading pushes no work out."""
        dropped = db.execute(
            """DELETE FROM days WHERE rowid IN (SELECT rowid FROM days
            WHERE kind = 'draft' AND (changed_at > 0) = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)""",
            [is_work, DRAFTS_KEPT],
        )
        if dropped.rowcount:
            db.execute(
                """DELETE FROM undo_steps
                WHERE kind = 'draft' AND name NOT IN (SELECT name FROM days WHERE kind = 'draft')"""
            )

    def _drop_unused_distances(self, db: sqlite3.Connection) -> None:
        db.execute(
            """DELETE FROM distances
            WHERE NOT EXISTS (SELECT 1 FROM days WHERE instr(distances, digest))
            AND NOT EXISTS (SELECT 1 FROM undo_steps WHERE instr(distances, digest))"""
        )


class MemoryStore(Store):
    """It lasts as long as this object. Its faults name the file in `folder`, which it never uses."""

    def __init__(self, db: sqlite3.Connection | None = None, folder: Path | None = None) -> None:
        super().__init__(folder)
        self._db = db or new_database()
        self.lock = threading.RLock()
        self.found_damaged = set()

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with self.lock:
            yield self._db

    def _keep_before_migration(self, version: int) -> None:
        """What it was copied from stays as it is."""
