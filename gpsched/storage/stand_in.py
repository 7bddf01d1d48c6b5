"""Work goes on in memory while the store's file fails, and goes into the file once that works again.

All tabs share one stand-in, so a reload loses nothing. If the file can still be read, as on a full disk, the
stand-in starts as a copy of it. Otherwise it starts with only the days that the tabs have open.
"""

import datetime
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from gpsched.i18n import _
from gpsched.model.book import FarmBook
from gpsched.storage.book_store import BookStore
from gpsched.storage.links import linked_to
from gpsched.storage.records import DayKey, Draft, Saved, StoredDay
from gpsched.storage.store import MemoryStore, Store
from gpsched.storage.upload_store import Upload, UploadStore

# Above any real book's, so that a new farmer never gets the number on an order that a tab brought along.
_FIRST_NUMBER_WITHOUT_BOOK = 10**9


class OpenDays(NamedTuple):
    """What a tab has in hand, and when it read that, in seconds since 1970."""

    days: tuple[StoredDay, ...] = ()
    preferences: dict[str, Any] | None = None
    read_at: float = 0.0


class Leftovers(NamedTuple):
    """What could not go back to its own place, because the file had changed or could not be read."""

    # The names of the saved copies that days were made.
    copies: tuple[str, ...] = ()
    # Where the whole stand-in is kept, if the book or the ledger was changed in it.
    kept_in: Path | None = None


class _Lent(NamedTuple):
    revision: str
    read_at: float


@dataclass
class _StandIn:
    store: MemoryStore
    began_at: float
    # The file's when it was copied. None if it could not be.
    change_count: bytes | None
    # What it started with.
    revisions: dict[DayKey, str]
    preferences: dict[str, Any]
    book: FarmBook
    ledger: set[tuple[str, str]]
    uploads: dict[str, Upload]
    lent: dict[DayKey, _Lent] = field(default_factory=dict)


# By the path of the file that each stands in for.
_stand_ins: dict[Path, _StandIn] = {}


class SteadyStore(Store):
    """A tab's store: the file, or from `go_on_in_memory` until `return_to_file` the stand-in."""

    @property
    def is_in_memory(self) -> bool:
        return self.path in _stand_ins

    @property
    def lacks_the_file(self) -> bool:
        """It is in memory, and has nothing but what the tabs had open and have made since."""
        stand_in = _stand_ins.get(self.path)
        return stand_in is not None and stand_in.change_count is None

    def go_on_in_memory(self) -> None:
        """From now on, for every tab."""
        with self.lock:
            if not self.is_in_memory:
                _stand_ins[self.path] = _new_stand_in(self._file())

    def take_in(self, tab: OpenDays) -> None:
        """Give a stand-in that lacks the file what a tab has read from the file."""
        if not self.lacks_the_file:
            return
        with self.lock:
            stand_in = _stand_ins.get(self.path)
            if not (stand_in and tab.read_at <= stand_in.began_at):
                return
            for stored in tab.days:
                if stored.revision and _is_news(stand_in, stored.key, tab.read_at):
                    self.put(stored.key, stored.day, revision=stored.revision)
                    stand_in.lent[stored.key] = _Lent(stored.revision, tab.read_at)
            known = self.preferences()
            for name, value in (tab.preferences or {}).items():
                if name not in known:
                    self.prefer(name, value)
                    stand_in.preferences[name] = value

    def return_to_file(self) -> Leftovers:
        """Put the work into the file, all or nothing. `StoreFailed` says why that cannot be done yet."""
        with self.lock:
            stand_in = _stand_ins.get(self.path)
            if stand_in is None:
                return Leftovers()
            file, leftovers = self._file(), Leftovers()
            # Every page reads them, so the file is of no use until they can be read.
            file.preferences()
            if not (stand_in.change_count and file.overwrite(stand_in.store, stand_in.change_count)):
                leftovers = _merge(stand_in, file)
            del _stand_ins[self.path]
            return leftovers

    def _file(self) -> Store:
        """It does not wait for a lock, since every page tries it."""
        return Store(self.path.parent, patience_s=0)

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with self.lock:
            stand_in = _stand_ins.get(self.path)
            connection = stand_in.store._connection() if stand_in else super()._connection()
            with connection as db:
                yield db


def _new_stand_in(file: Store) -> _StandIn:
    # The count is read first, so that a write in between shows as a change.
    with suppress(ValueError, TypeError, LookupError):
        change_count = file.change_count()
        return _starting_with(MemoryStore(file.snapshot(), file.path.parent), change_count)
    store = MemoryStore(folder=file.path.parent)
    with store.transaction() as db:
        db.execute("INSERT INTO sqlite_sequence VALUES ('book_farms', ?)", [_FIRST_NUMBER_WITHOUT_BOOK])
    return _starting_with(store, None)


def _starting_with(store: MemoryStore, change_count: bytes | None) -> _StandIn:
    revisions = {key: version.revision for key, version in store.versions().items()}
    return _StandIn(
        store,
        time.time(),
        change_count,
        revisions,
        store.preferences(),
        BookStore(store).book(),
        _ledger(store),
        _uploads(store),
    )


def _uploads(store: Store) -> dict[str, Upload]:
    uploads = (UploadStore(store).get(waiting.date) for waiting in UploadStore(store).waiting())
    return {upload.id: upload for upload in uploads if upload}


def _ledger(store: Store) -> set[tuple[str, str]]:
    with store.transaction() as db:
        return set(db.execute("SELECT date, revision FROM ledger_days"))


def _is_news(stand_in: _StandIn, key: DayKey, read_at: float) -> bool:
    """The stand-in lacks the day, or has it only as another tab read it earlier."""
    present, lent = stand_in.store.versions().get(key), stand_in.lent.get(key)
    if lent is None:
        return present is None
    return present is not None and present.revision == lent.revision and read_at > lent.read_at


def _merge(stand_in: _StandIn, file: Store) -> Leftovers:
    """Nothing in the file is replaced unless the stand-in's work went on from it."""
    memory = stand_in.store
    with file.transaction():
        farms = BookStore(memory).book().farms
        numbers = {farm.number for farm in stand_in.book.farms}
        BookStore(file).enrol([replace(farm, number=0) for farm in farms if farm.number not in numbers])
        _merge_preferences(stand_in, file)
        _merge_uploads(stand_in, file)
        copies = _merge_days(stand_in, file)
        if _ledger(memory) == stand_in.ledger and set(stand_in.book.farms) <= set(farms):
            return Leftovers(copies)
        return Leftovers(copies, file.set_aside("days-unsaved", memory.image()))


def _merge_preferences(stand_in: _StandIn, file: Store) -> None:
    for name, value in stand_in.store.preferences().items():
        before = stand_in.preferences.get(name)
        if value == before:
            continue
        if before is None and isinstance(value, dict):
            # One fee was typed without sight of the others.
            file.amend_preference(name, value)
        else:
            file.prefer(name, value)


def _merge_uploads(stand_in: _StandIn, file: Store) -> None:
    """Which farmer a line means is asked again, since the stand-in's book may have had other ids."""
    present = _uploads(stand_in.store)
    for upload_id in stand_in.uploads.keys() - present.keys():
        UploadStore(file).delete(upload_id)
    for upload in present.values():
        if upload != stand_in.uploads.get(upload.id):
            for name in upload.choices:
                upload = upload.edited(name, lambda edits: replace(edits, farmers={}))
            UploadStore(file).put(replace(upload, first_reading=None))


def _merge_days(stand_in: _StandIn, file: Store) -> tuple[str, ...]:
    """Gives the names of the copies that it had to make."""
    book, in_file, copies = BookStore(file).book(), file.versions(), []
    for key, version in stand_in.store.versions().items():
        unchanged = stand_in.revisions.get(key), in_file[key].revision if key in in_file else None
        stored = None if version.revision in unchanged else stand_in.store.get(key)
        if stored is None:
            continue
        if key in in_file and not _goes_on_from_file(stand_in, key, file):
            lent = stand_in.lent.get(key)
            if lent and lent.revision == version.revision:
                # A tab only looked at it, and the file has it newer.
                continue
            key = _free_name(stored, file)
            copies.append(key.name)
        _put(file, key, stored, book, is_work=version.changed_at > 0)
    return tuple(copies)


def _goes_on_from_file(stand_in: _StandIn, key: DayKey, file: Store) -> bool:
    if isinstance(key, Draft):
        return True
    if isinstance(key, datetime.date) and file.is_closed(key):
        return False
    in_file, lent = file.versions()[key], stand_in.lent.get(key)
    if lent:
        # A restored backup has the day as it was some time before the tab read it.
        return in_file.revision == lent.revision or in_file.changed_at <= lent.read_at
    return in_file.revision == stand_in.revisions.get(key)


def _put(file: Store, key: DayKey, stored: StoredDay, book: FarmBook, *, is_work: bool) -> None:
    day, before = linked_to(book, stored.day), file.get(key)
    if before is None:
        # What is there cannot be read.
        file.delete(key)
    elif not isinstance(key, Saved):
        file.add_step(before, _("Save the work that was done while the store failed"))
    # With its revision, the tabs that show the day can go on with it.
    is_as_shown = day is stored.day and key == stored.key
    file.put(key, day, is_work=is_work, revision=stored.revision if is_as_shown else "")


def _free_name(stored: StoredDay, file: Store) -> Saved:
    title = stored.date or stored.day.title or _("The standing fleet")
    name = _("{name}, made while the store failed").format(name=title)
    taken = file.versions()
    while Saved(name) in taken:
        name += "+"
    return Saved(name)
