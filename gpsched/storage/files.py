"""Whole databases in memory and on disk. A file takes its name only once it is whole."""

import os
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory

SQLITE_HEADER = b"SQLite format 3\0"
_UNFINISHED = ".gpsched-part"
# SQLite before 3.36 must go through a file to turn a database into bytes.
_CAN_SERIALIZE = hasattr(sqlite3.Connection, "serialize")


def write_whole(path: Path, data: bytes, make_way: Callable[[], None] = lambda: None) -> None:
    """A failure leaves nothing behind, and a kill leaves only what `remove_unfinished` finds.

    `make_way` is called once the data is safely on the disk, just before it takes the name.
    """
    draft = path.with_name(token_hex(6) + _UNFINISHED)
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        make_way()
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def remove_unfinished(folder: Path) -> None:
    """Remove what a killed `write_whole` has left."""
    for path in folder.glob("*" + _UNFINISHED):
        with suppress(OSError):
            path.unlink()


def in_memory() -> sqlite3.Connection:
    """An empty database that any thread may use, one at a time."""
    return sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)


def copy_database(source: sqlite3.Connection, target: sqlite3.Connection) -> None:
    """Replace all of `target`, in one transaction."""

    def give_up_if_locked(status: int, _pages_left: int, _pages: int) -> None:
        # Python would try again for ever.
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            error = sqlite3.OperationalError("database is locked")
            error.sqlite_errorcode = sqlite3.SQLITE_BUSY
            raise error

    source.backup(target, progress=give_up_if_locked)


def image_of(db: sqlite3.Connection) -> bytes:
    """What the database's file would hold."""
    if _CAN_SERIALIZE:
        return db.serialize()
    with TemporaryDirectory() as folder:
        path = Path(folder, "image")
        with closing(sqlite3.connect(path)) as file:
            copy_database(db, file)
        return path.read_bytes()


def database_of(image: bytes) -> sqlite3.Connection:
    """A database in memory, from the content of its file."""
    db = in_memory()
    if _CAN_SERIALIZE:
        db.deserialize(image)
        return db
    with TemporaryDirectory() as folder:
        path = Path(folder, "image")
        path.write_bytes(image)
        with closing(sqlite3.connect(path)) as file:
            copy_database(file, db)
    return db
