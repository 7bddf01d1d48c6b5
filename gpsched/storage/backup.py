"""All of the store in one file: a zip that holds a consistent copy of it.

A backup is made and checked in memory, so no copy of the farmers' phones is left in a temporary folder.
"""

import io
import sqlite3
import zipfile
import zlib
from collections.abc import Callable
from typing import NamedTuple

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.storage.book_store import BookStore
from gpsched.storage.database import SCHEMA_VERSION, StoreFailed
from gpsched.storage.files import SQLITE_HEADER, database_of
from gpsched.storage.ledger_store import LedgerStore
from gpsched.storage.records import DamagedDay
from gpsched.storage.store import MemoryStore, Store

BACKUP_LIMIT_MB = 1000
_ENTRY = "days.sqlite"
_DAMAGE = (ValueError, TypeError, LookupError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


class Contents(NamedTuple):
    farmers: int
    days: int
    closed_days: int
    damaged: tuple[DamagedDay, ...] = ()


class NoBackup(InputError):
    """The file is of another kind, or is damaged as a whole."""

    def __init__(self, name: str) -> None:
        message = _("This is not a backup of gpsched, or it is damaged.")
        super().__init__(Fault(message, _("Nothing was changed. Choose another backup."), file=name))


def copy_of(store: Store) -> MemoryStore:
    """The store as it is now. Writers wait only while its pages are copied."""
    store.check()
    return MemoryStore(store.snapshot(), store.path.parent)


def contents_of(copy: MemoryStore, after_each_day: Callable[[], None] = lambda: None) -> Contents:
    """How much it holds, found by reading all of it. Damage outside a single day raises `StoreLost`."""
    try:
        copy.preferences()
        farmers, closed_days = len(BookStore(copy).book().farms), len(LedgerStore(copy).days())
        days = len(copy.dated_days()) + len(copy.saved_days())
        return Contents(farmers, days, closed_days, tuple(copy.read_every_day(after_each_day)))
    except StoreFailed:
        raise
    except _DAMAGE as error:
        raise copy.damage() from error


def packed(copy: MemoryStore) -> bytes:
    """Days, book, ledger, fleet and preferences. The store's own version is the backup's."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_ENTRY, copy.image())
    return data.getvalue()


def unpacked(name: str, data: bytes) -> MemoryStore:
    """The backup as a store of the present version. A bare safety copy will do too."""
    image = _image(name, data)
    try:
        db = database_of(image)
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version <= SCHEMA_VERSION:
            copy = MemoryStore(db)
            copy.check()
            return copy
    except (*_DAMAGE, sqlite3.Error):
        raise NoBackup(name) from None
    raise InputError(Fault(_("This backup was made by a newer gpsched."), _("Update gpsched."), file=name))


def checked(name: str, data: bytes) -> tuple[MemoryStore, Contents]:
    """`unpacked`, and read through."""
    copy = unpacked(name, data)
    try:
        return copy, contents_of(copy)
    except StoreFailed:
        raise NoBackup(name) from None


def _image(name: str, data: bytes) -> bytes:
    if data.startswith(SQLITE_HEADER):
        return data
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(_ENTRY) as file:
            is_too_large = archive.getinfo(_ENTRY).file_size > BACKUP_LIMIT_MB * 2**20
            image = b"" if is_too_large else file.read(BACKUP_LIMIT_MB * 2**20)
    except (*_DAMAGE, OSError):
        raise NoBackup(name) from None
    if is_too_large:
        message = _("Unpacked, this is larger than the limit of {limit} MB.")
        raise InputError(Fault(message.format(limit=BACKUP_LIMIT_MB), file=name))
    if not image.startswith(SQLITE_HEADER):
        raise NoBackup(name)
    return image
