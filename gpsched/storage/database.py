"""The store's SQLite file: its tables, its migration, and transactions that fail with a plain message."""

import errno
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from platformdirs import user_data_path

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.storage.copies import copies_in, own_folder
from gpsched.storage.files import copy_database, image_of, in_memory, remove_unfinished, write_whole
from gpsched.storage.migration import upgrade_days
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
# How long to wait for another program that is using the file.
PATIENCE_S = 5.0
# SQLite counts the commits to a file here.
_CHANGE_COUNT_BYTES = slice(24, 28)
# By path. This program's threads wait their turn here, so a long migration is no failure for another tab.
_locks: dict[Path, threading.RLock] = {}


def data_folder() -> Path:
    """Where the store and its safety copies are kept."""
    return Path(os.environ.get("GPSCHED_DATA") or user_data_path("gpsched", appauthor=False))


class StoreFailed(InputError):
    """The store cannot be read or written. It is no fault of what the user entered."""


class StoreLost(StoreFailed):
    """The store is damaged, empty or missing, and only a backup can bring it back."""


class StoreIsNewer(StoreFailed):
    """A later release has written it."""


def new_database() -> sqlite3.Connection:
    """An empty store, in memory."""
    db = in_memory()
    _migrate(db, 0)
    return db


def _migrate(db: sqlite3.Connection, version: int) -> None:
    for reached, statements in enumerate(_MIGRATIONS[version:], version + 1):
        for statement in statements:
            db.execute(statement)
        if reached == 3:
            move_waiting_trucks(db)
            move_older_upload(db)
            upgrade_days(db)
    db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def disk_fault(error: Exception, path: Path) -> Fault:
    """Why `path` cannot be read or written, and what to do."""
    # The lower byte is the kind of error, and the rest tells its variants apart.
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_FULL or getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
        return Fault(_("The disk is full."), _("Free some space, or choose another disk."), file=str(path))
    if code == sqlite3.SQLITE_BUSY:
        message = _("Another program is using the saved days.")
        return Fault(message, _("Close that program, or wait until it has finished."), file=str(path))
    message = _("The saved days cannot be read or written: {cause}.").format(cause=error)
    return Fault(message, _("Name a folder that can be written to in GPSCHED_DATA."), file=str(path))


class Database:
    """A store that is lost, or newer than this program, raises `StoreFailed` and is never written to."""

    def __init__(self, folder: Path | None = None, patience_s: float | None = None) -> None:
        self.path = (folder or data_folder()) / "days.sqlite"
        self.lock = _locks.setdefault(self.path, threading.RLock())
        self._patience_s = PATIENCE_S if patience_s is None else patience_s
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
                db.rollback()

    def check(self) -> None:
        """Raise `StoreFailed` unless the store can be used."""
        with self.transaction():
            pass

    def snapshot(self) -> sqlite3.Connection:
        """A consistent copy of what has been committed, in memory."""
        copy = in_memory()
        with self.plain_faults(), self._connection() as db:
            copy_database(db, copy)
        return copy

    def image(self) -> bytes:
        """A `snapshot` as the content of a file."""
        with closing(self.snapshot()) as copy, self.plain_faults():
            return image_of(copy)

    def change_count(self) -> bytes:
        """It differs after any program's commit to the file."""
        # Closing a file frees all of this program's locks on it, so no connection may hold one.
        with self.lock, self.plain_faults(), self.path.open("rb") as file:
            return file.read(_CHANGE_COUNT_BYTES.stop)[_CHANGE_COUNT_BYTES]

    def overwrite(self, source: "Database", if_change_count: bytes | None = None) -> bool:
        """Replace all that it holds, in one transaction. False if it has another `change_count` by now."""
        with self.plain_faults(), self._connection() as db, source._connection() as new:
            version = db.execute("PRAGMA data_version").fetchone()
            if if_change_count not in (None, self.change_count()):
                return False
            # In this mode the lock is held until the connection is closed.
            db.execute("PRAGMA locking_mode = EXCLUSIVE")
            db.executescript("BEGIN EXCLUSIVE; COMMIT")
            if if_change_count and db.execute("PRAGMA data_version").fetchone() != version:
                return False
            copy_database(new, db)
        return True

    def replace_with(self, source: "Database") -> Path | None:
        """`overwrite`, also for a store that is lost. Returns where what it held is now kept."""
        with self.lock, self.plain_faults():
            remove_unfinished(self.path.parent)
            try:
                with suppress(StoreIsNewer):
                    self.check()
            except StoreLost:
                return self._install(source.image())
            kept = self.set_aside("days-before-restore", self.image())
            try:
                self.overwrite(source)
            except StoreFailed:
                kept.unlink()
                raise
            return kept

    def set_aside(self, stem: str, data: bytes) -> Path:
        """Write a safety copy into the data folder."""
        with self.lock, self.plain_faults():
            path = self._free_path(stem)
            write_whole(path, data)
        return path

    def damage(self) -> StoreLost:
        """The refusal for a store that cannot be understood."""
        return self._lost(_("The store of saved days is damaged, and is left as it is."))

    @contextmanager
    def plain_faults(self) -> Iterator[None]:
        """Errors of SQLite and of the disk become a `StoreFailed` that says what to do."""
        try:
            yield
        except (sqlite3.OperationalError, OSError) as error:
            raise StoreFailed(disk_fault(error, self.path)) from error
        except sqlite3.Error as error:
            raise self.damage() from error

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with self.lock:
            if not self.path.exists():
                self._create()
            with closing(sqlite3.connect(self.path, timeout=self._patience_s, isolation_level=None)) as db:
                yield db

    def _create(self) -> None:
        if copies_in(own_folder(self.path.parent)):
            raise self._lost(_("The store of saved days is missing, although there are backups of it."))
        self.path.parent.mkdir(parents=True, exist_ok=True)
        # It is made whole or not at all, so an empty file always means a loss.
        with closing(new_database()) as db:
            self._install(image_of(db))

    def _install(self, image: bytes) -> Path | None:
        """SQLite can neither copy nor overwrite a file that is no database, so that is renamed."""
        has_content = self.path.exists() and self.path.stat().st_size > 0
        kept = self._free_path("days-before-restore") if has_content else None

        def make_way() -> None:
            if kept:
                self.path.replace(kept)
                kept.touch()
            # SQLite would roll the lost file's unfinished transaction back into the new one.
            self.path.with_name(self.path.name + "-journal").unlink(missing_ok=True)

        write_whole(self.path, image, make_way)
        return kept

    def _free_path(self, stem: str) -> Path:
        name = f"{stem}-{time.strftime('%Y%m%d-%H%M%S')}"
        while self.path.with_name(f"{name}.sqlite").exists():
            name += "+"
        return self.path.with_name(f"{name}.sqlite")

    def _check(self, db: sqlite3.Connection) -> None:
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version > SCHEMA_VERSION:
            message = _("The saved days were written by a newer gpsched, and are left as they are.")
            raise StoreIsNewer(Fault(message, _("Update gpsched."), file=str(self.path)))
        if version == 0 and not db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise self._lost(_("The store of saved days is an empty file."))
        if version <= 0 or not (self._found_sound or db.execute("PRAGMA quick_check").fetchone() == ("ok",)):
            raise self.damage()
        self._found_sound = True
        if version < SCHEMA_VERSION:
            self._keep_before_migration(version)
            _migrate(db, version)
            # By itself, so that it is not done again after an action that is refused.
            db.execute("COMMIT")
            db.execute("BEGIN IMMEDIATE")

    def _keep_before_migration(self, version: int) -> None:
        write_whole(self.path.with_name(f"days-version-{version}.sqlite"), self.image())

    def _lost(self, message: str) -> StoreLost:
        return StoreLost(Fault(message, _("Restore a backup on the page Saved days."), file=str(self.path)))
