"""All of the store in one file: a zip that holds a consistent copy of it."""

import io
import shutil
import sqlite3
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.storage.book_store import BookStore
from gpsched.storage.database import SCHEMA_VERSION
from gpsched.storage.ledger_store import LedgerStore
from gpsched.storage.store import Store

BACKUP_ENDING = ".gpsched-backup"
BACKUP_LIMIT_MB = 1000
_UNPACKED_LIMIT_MB = 4000
_ENTRY = "days.sqlite"


class Contents(NamedTuple):
    farmers: int
    days: int
    closed_days: int


def contents_of(store: Store) -> Contents:
    """How much a store holds. It reads the book and the ledger through, which also shows them sound."""
    days = len(store.dated_days()) + len(store.saved_days())
    return Contents(len(BookStore(store).book().farms), days, len(LedgerStore(store).days()))


def backup_bytes(store: Store) -> bytes:
    """Days, book, ledger, fleet and preferences. The store's own version is the backup's."""
    store.preferences()
    packed = io.BytesIO()
    with store.plain_faults(), TemporaryDirectory() as folder:
        store.copy_to(copy := Path(folder, _ENTRY))
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(copy, _ENTRY)
    return packed.getvalue()


def backup_contents(name: str, data: bytes) -> Contents:
    """What restoring would bring. A file that is no sound backup raises `InputError`."""
    with _unpacked(name, data) as (_copy, contents):
        return contents


def restore(store: Store, name: str, data: bytes) -> Path | None:
    """Replace all that `store` holds, in one transaction. Returns where what it held is now kept."""
    with _unpacked(name, data) as (copy, _contents), store.plain_faults():
        store.path.parent.mkdir(parents=True, exist_ok=True)
        kept = _set_aside(store) if store.path.exists() else None
        with (
            closing(sqlite3.connect(copy.path)) as source,
            closing(sqlite3.connect(store.path, timeout=30)) as db,
        ):
            source.backup(db)
    return kept


def _set_aside(store: Store) -> Path:
    stem = f"days-before-restore-{time.strftime('%Y%m%d-%H%M%S')}"
    names = (store.path.with_name(f"{stem}{'+' * copy}.sqlite") for copy in range(100))
    kept = next(path for path in names if not path.exists())
    try:
        store.copy_to(kept)
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError:
        # SQLite can neither copy nor overwrite a file that is no database.
        store.path.replace(kept)
    return kept


@contextmanager
def _unpacked(name: str, data: bytes) -> Iterator[tuple[Store, Contents]]:
    """The backup as a store of its own, checked and migrated. A bare safety copy will do too."""
    with TemporaryDirectory() as folder:
        copy = Store(Path(folder))
        try:
            _write_out(data, copy.path)
            with closing(sqlite3.connect(copy.path)) as db:
                (version,) = db.execute("PRAGMA user_version").fetchone()
            if version < 1:
                raise ValueError("an empty database is no backup")
            contents = contents_of(copy) if version <= SCHEMA_VERSION else None
        except (
            ValueError,
            TypeError,
            LookupError,
            EOFError,
            RuntimeError,
            zipfile.BadZipFile,
            zlib.error,
            sqlite3.Error,
        ):
            message = _("This is not a backup of gpsched, or it is damaged.")
            raise InputError(
                Fault(message, _("Nothing was changed. Choose another backup."), file=name)
            ) from None
        if contents is None:
            message = _("This backup was made by a newer gpsched.")
            raise InputError(Fault(message, _("Update gpsched."), file=name))
        yield copy, contents


def _write_out(data: bytes, path: Path) -> None:
    if data.startswith(b"SQLite format 3\0"):
        path.write_bytes(data)
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if archive.getinfo(_ENTRY).file_size > _UNPACKED_LIMIT_MB * 2**20:
            raise ValueError("no store is so large")
        with archive.open(_ENTRY) as packed, path.open("wb") as file:
            shutil.copyfileobj(packed, file)
