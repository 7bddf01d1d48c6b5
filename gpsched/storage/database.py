"""The store's SQLite file: its tables, its migration, and transactions that fail with a plain message."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from platformdirs import user_data_path

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.storage.older_centre import move_waiting_trucks
from gpsched.storage.upload_store import move_older_upload

# Entry k takes a store from version k to k + 1. A released entry is never changed.
_MIGRATIONS = (
    (
        """CREATE TABLE days (
        kind TEXT, name TEXT, owner TEXT, revision TEXT, changed_at REAL, farms INTEGER, cost REAL,
        distances TEXT, document BLOB, PRIMARY KEY (kind, name))""",
        "CREATE TABLE distances (digest TEXT PRIMARY KEY, packed BLOB)",
        "CREATE TABLE preferences (name TEXT PRIMARY KEY, value TEXT)",
    ),
    (
        "ALTER TABLE days ADD COLUMN parts BLOB",
        # AUTOINCREMENT never gives a deleted farmer's number, and so their ledger, to another.
        """CREATE TABLE book_farms (
        number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT UNIQUE, name TEXT, village TEXT, phone TEXT,
        lon REAL, lat REAL, datum TEXT, approximate INTEGER, crop TEXT, barred_types TEXT, notes TEXT,
        aliases TEXT)""",
        """CREATE TABLE ledger_days (
        date TEXT PRIMARY KEY, revision TEXT, unserved INTEGER, fees TEXT, trucks TEXT)""",
        """CREATE TABLE ledger_visits (
        date TEXT, farm TEXT, service TEXT, book_number INTEGER, name TEXT, village TEXT, phone TEXT,
        truck TEXT, vehicle_type TEXT, kg REAL, fee REAL, start_min REAL, end_min REAL,
        planned_start_min REAL, drive_min REAL, stop INTEGER, PRIMARY KEY (date, farm, service))""",
    ),
    (
        """CREATE TABLE undo_steps (
        id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT, name TEXT, title TEXT, distances TEXT,
        document BLOB, parts BLOB, is_undone INTEGER DEFAULT 0)""",
        "CREATE INDEX undo_steps_by_day ON undo_steps (kind, name, id)",
        # A farmer's former entries as JSON, and the numbers that were merged away or deleted.
        "CREATE TABLE book_history (number INTEGER, entry TEXT)",
        "CREATE TABLE book_gone (number INTEGER PRIMARY KEY, merged_into INTEGER, erased INTEGER)",
        "ALTER TABLE ledger_visits ADD COLUMN truck_key TEXT DEFAULT ''",
        "ALTER TABLE ledger_visits ADD COLUMN order_id TEXT DEFAULT ''",
        # Those that wait for an answer.
        "CREATE TABLE uploads (id TEXT PRIMARY KEY, date TEXT UNIQUE, name TEXT, answers TEXT)",
        "CREATE TABLE upload_files (upload TEXT, name TEXT, content BLOB)",
    ),
)
SCHEMA_VERSION = len(_MIGRATIONS)


def data_folder() -> Path:
    """Where the store and its safety copies are kept."""
    return Path(os.environ.get("GPSCHED_DATA") or user_data_path("gpsched", appauthor=False))


class StoreFailed(InputError):
    """The store cannot be read or written. It is no fault of what the user entered."""


class Database:
    """A store that is damaged, or newer than this program, raises `StoreFailed` and is never written to."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or data_folder()) / "days.sqlite"
        self._found_sound = False
        # This thread's open transaction, as `db`.
        self._open = threading.local()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All that is written in the block is kept, or none of it. An older store is migrated first.

        Within another transaction it is a part of that, which alone commits.
        """
        if getattr(self._open, "db", None):
            with self.plain_faults():
                yield self._open.db
            return
        with self.plain_faults(), self._connection() as db:
            # A deleted farmer's name and phone must not linger in the file's free pages.
            db.execute("PRAGMA secure_delete = ON")
            db.execute("BEGIN IMMEDIATE")
            self._open.db = db
            try:
                self._check(db)
                yield db
                db.execute("COMMIT")
            finally:
                self._open.db = None
                # Without the commit this undoes everything, a migration included.
                db.rollback()

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as db:
            yield db

    def copy_to(self, target: Path) -> None:
        """A consistent copy of what has been committed. It takes its name only once it is whole."""
        draft = target.with_name(target.name + ".part")
        draft.unlink(missing_ok=True)
        try:
            with (
                closing(sqlite3.connect(self.path, timeout=30)) as db,
                closing(sqlite3.connect(draft)) as copy,
            ):
                db.backup(copy)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    @contextmanager
    def plain_faults(self) -> Iterator[None]:
        """Errors of SQLite and of the disk become a `StoreFailed` that says what to do."""
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise StoreFailed(self._fault(error)) from error

    def _check(self, db: sqlite3.Connection) -> None:
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version > SCHEMA_VERSION:
            message = _("The saved days were written by a newer gpsched, and are left as they are.")
            raise StoreFailed(Fault(message, _("Update gpsched."), file=str(self.path)))
        if version < 0 or (version == 0 and db.execute("SELECT 1 FROM sqlite_master").fetchone()):
            raise sqlite3.DatabaseError
        if not (self._found_sound or db.execute("PRAGMA quick_check").fetchone() == ("ok",)):
            raise sqlite3.DatabaseError
        self._found_sound = True
        if version < SCHEMA_VERSION:
            if version:
                self.copy_to(self.path.with_name(f"days-version-{version}.sqlite"))
            self._migrate(db, version)

    def _migrate(self, db: sqlite3.Connection, version: int) -> None:
        for statements in _MIGRATIONS[version:]:
            for statement in statements:
                db.execute(statement)
        move_waiting_trucks(db)
        move_older_upload(db)
        db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")

    def _fault(self, error: Exception) -> Fault:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
            message, remedy = _("The disk is full."), _("Free some space, or choose another disk.")
        elif isinstance(error, sqlite3.OperationalError | OSError):
            message = _("The saved days cannot be read or written: {cause}.").format(cause=error)
            remedy = _("Name a folder that can be written to in GPSCHED_DATA.")
        else:
            message = _("The store of saved days is damaged, and is left as it is.")
            remedy = _("Restore a backup on the page Saved days, or move the file away to start a new one.")
        return Fault(message, remedy, file=str(self.path))
