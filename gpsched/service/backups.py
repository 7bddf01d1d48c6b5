"""Backups: making them, saying how they stand, and restoring the store or one day from them."""

import datetime
import os
import platform
import re
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from gpsched.errors import Fault, InputError
from gpsched.figures import date_text
from gpsched.i18n import _
from gpsched.service.outages import lacks_the_file
from gpsched.storage import (
    CENTRE,
    BookStore,
    DamagedDay,
    DayKey,
    MemoryStore,
    Saved,
    SteadyStore,
    Store,
    StoreFailed,
    StoreLost,
    backup,
    copies,
)
from gpsched.storage.backup import Contents as Contents
from gpsched.storage.copies import Copy as Copy
from gpsched.storage.database import disk_fault
from gpsched.storage.files import remove_unfinished
from gpsched.storage.hidden_store import bring_hidden_store
from gpsched.storage.links import linked_to

# While work goes on, the day's backup is renewed this often.
INTERVAL = datetime.timedelta(hours=1)
SECOND_FOLDER = "second_backup_folder"


class BackupState(NamedTuple):
    # The latest first.
    good_copies: list[Copy]
    # Why the last backup could not be made.
    failure: InputError | None
    damaged_days: list[DamagedDay]
    second_folder: str
    # The latest good copy there, and why it is not up to date.
    second_copy: Copy | None
    second_fault: Fault | None


@dataclass
class _LastRound:
    """What `keep_backed_up` found. Pages read it here, since a missing network drive can take a minute."""

    # It is kept, since a new one checks the whole file while the pages wait.
    file: Store
    has_read_store: bool = False
    # The next round is to make a backup, however recent the last one is.
    is_asked_for: bool = False
    failure: InputError | None = None
    second_copy: Copy | None = None
    second_fault: Fault | None = None


_last_rounds: dict[Path, _LastRound] = {}


def backup_state(store: Store, now: datetime.datetime) -> BackupState:
    """How the backups stand."""
    last = _last_round(store)
    return BackupState(
        copies.good_copies(_own_folder(store), now),
        last.failure,
        store.damaged_days(),
        store.preferences().get(SECOND_FOLDER) or "",
        last.second_copy,
        last.second_fault,
    )


def has_trouble(store: Store) -> bool:
    """Whether `backup_state` has a failure or a damaged day. This is quick enough for every page."""
    return bool(_last_round(store).failure or store.damaged_days())


def damaged_days(store: Store) -> list[DamagedDay]:
    """The days that were met and could not be read."""
    return store.damaged_days()


def bring_hidden_work(store: Store) -> Path | None:
    """Take over the store that another Python has hidden, if there is none here. Gives where it was."""
    try:
        return bring_hidden_store(store.path)
    except (OSError, sqlite3.Error):
        # The pages say so if the store cannot be written.
        return None


def name_of_day(key: DayKey) -> str:
    """What a message calls a day that cannot be read."""
    if isinstance(key, datetime.date):
        return date_text(key)
    return key.name if isinstance(key, Saved) else _("The standing fleet")


def ask_for_backup(store: Store) -> None:
    """Let the next `keep_backed_up` make one."""
    _last_round(store).is_asked_for = True


def keep_backed_up(
    store: Store, now: datetime.datetime, after_each_day: Callable[[], None] = lambda: None
) -> None:
    """Make a backup if one is due, thin out the old ones, and bring the second folder up to date.

    It raises nothing: what goes wrong is in `backup_state`.
    """
    last = _last_round(store)
    file = last.file
    try:
        second_folder = file.preferences().get(SECOND_FOLDER)
    except StoreFailed as failure:
        # A lock passes, but a loss must be said. No backup is thinned out meanwhile.
        last.failure = failure if isinstance(failure, StoreLost) else last.failure
        return
    try:
        with file.lock:
            remove_unfinished(file.path.parent)
        _back_up_if_due(file, now, after_each_day)
    except StoreFailed as failure:
        last.failure = failure
    except OSError as error:
        last.failure = InputError(disk_fault(error, _own_folder(file)))
    if copies.good_copies(_own_folder(file), now) and not last.failure:
        copies.thin_out(_own_folder(file), now)
        copies.remove_old_safety_copies(file.path.parent, now)
    _update_second_folder(file, now, second_folder)


def _back_up_if_due(file: Store, now: datetime.datetime, after_each_day: Callable[[], None]) -> None:
    """The first round reads the store even if none is due, to find damage from while nothing ran."""
    folder, last = _own_folder(file), _last_round(file)
    changed_at_ns = file.path.stat().st_mtime_ns
    is_due = _is_due(copies.latest_first(copies.copies_in(folder), now), changed_at_ns, now)
    if last.is_asked_for:
        is_due, last.is_asked_for = True, False
    if last.has_read_store and not is_due and not last.failure:
        return
    copy = backup.copy_of(file)
    contents = backup.contents_of(copy, after_each_day)
    file.found_damaged.update(contents.damaged)
    if is_due and (contents.farmers or contents.days or CENTRE in copy.versions()):
        made = copies.add_copy(folder, now, backup.packed(copy), is_good=not contents.damaged)
        # So that the next round can tell whether the store has changed since.
        os.utime(made.path, ns=(changed_at_ns, changed_at_ns))
    last.has_read_store, last.failure = True, None


def _is_due(made: list[Copy], changed_at_ns: int, now: datetime.datetime) -> bool:
    if not made:
        return True
    return abs(now - made[0].made_at) >= INTERVAL and made[0].path.stat().st_mtime_ns != changed_at_ns


def set_second_folder(store: Store, now: datetime.datetime, text: str) -> None:
    """Keep the backups in this folder too, starting now. Empty text ends that."""
    # Windows' "Copy as path" puts quotes round it.
    text = text.strip().strip('"“”')
    if drive := re.fullmatch("([A-Za-z])[:：盘][\\\\、]?", text):
        # As it is said, or typed on a Chinese keyboard.
        text = f"{drive[1]}:{os.sep}"
    if text and not (Path(text).is_absolute() and _is_folder(text)):
        remedy = _("Plug in its disk, and give the whole path, such as E:\\ or D:\\backups.")
        raise InputError(
            Fault(_("There is no such folder on the computer that runs gpsched."), remedy, value=text)
        )
    store.prefer(SECOND_FOLDER, text)
    _last_round(store).second_copy = None
    _update_second_folder(store, now, text)


def _update_second_folder(store: Store, now: datetime.datetime, given: str | None) -> None:
    last = _last_round(store)
    if not given:
        last.second_copy = last.second_fault = None
        return
    if not _is_folder(given):
        remedy = _("Plug in its disk, and it gets the latest backup. Those on this computer go on.")
        last.second_fault = Fault(_("The second folder is not there."), remedy, file=given)
        return
    # Two computers that share a disk must not thin out each other's backups.
    folder = Path(given, "gpsched-" + re.sub(r"[^\w-]", "-", platform.node()))
    try:
        for latest in copies.good_copies(_own_folder(store), now)[:1]:
            if not (folder / latest.path.name).exists():
                copies.add_copy(folder, latest.made_at, latest.path.read_bytes(), is_good=True)
            copies.thin_out(folder, now)
    except OSError as error:
        message = _("The second folder cannot be written: {cause}.").format(cause=error.strerror or error)
        last.second_fault = Fault(message, _("The backups on this computer go on."), file=given)
        return
    last.second_copy, last.second_fault = next(iter(copies.good_copies(folder, now)), None), None


def _is_folder(text: str) -> bool:
    try:
        return Path(text).is_dir()
    except OSError:
        # A card reader without its card, or a network drive that does not answer.
        return False


def backup_bytes(store: Store) -> bytes:
    """Everything in one file, also while it is in memory only. Damage that is found is named on the pages."""
    if lacks_the_file(store):
        raise InputError(_("The store cannot be read, so no backup can be made of it."))
    copy = backup.copy_of(store)
    try:
        store.found_damaged.update(backup.contents_of(copy).damaged)
    except StoreLost as failure:
        _last_round(store).failure = failure
    return backup.packed(copy)


def backup_contents(store: Store, name: str, data: bytes) -> Contents:
    """What restoring would bring. A file that is no backup raises `InputError`."""
    return backup.checked(name, data)[1]


def copy_contents(store: Store, copy: Copy) -> Contents:
    """`backup_contents` for an automatic backup."""
    with _reading(copy) as data:
        return backup_contents(store, copy.path.name, data)


def restore(store: Store, now: datetime.datetime, name: str, data: bytes) -> Path | None:
    """Replace all that the store holds, in one transaction. Returns where what it held is now kept."""
    copy, contents = backup.checked(name, data)
    return _replace(store, copy, contents.damaged)


def restore_copy(store: Store, now: datetime.datetime, copy: Copy) -> Path | None:
    """`restore` from an automatic backup."""
    with _reading(copy) as data:
        return restore(store, now, copy.path.name, data)


def restore_lost_store(store: Store, now: datetime.datetime, copy: Copy) -> Path | None:
    """`restore_copy` without a question, and so only while the store is still lost."""
    _check_still_lost(store)
    if isinstance(store, SteadyStore):
        # What the tabs have open is newer than the backup, and goes into it from there.
        store.go_on_in_memory()
    return restore_copy(store, now, copy)


def start_anew(store: Store, now: datetime.datetime) -> Path | None:
    """Put an empty store in place of a lost one. Returns where that is now kept."""
    _check_still_lost(store)
    for latest in copies.good_copies(_own_folder(store), now)[:1]:
        # The new store's backups would soon take its place.
        with suppress(backup.NoBackup), _as_refusal(), _reading(latest) as data:
            _file(store).set_aside("days-before-restore", backup.unpacked(latest.path.name, data).image())
    return _replace(store, MemoryStore(), ())


def restore_day(store: Store, now: datetime.datetime, damaged: DamagedDay) -> Copy:
    """Take a damaged day from the latest backup that can give it, which is returned. All else stays."""
    for copy in copies.good_copies(_own_folder(store), now):
        earlier = None
        with suppress(backup.NoBackup), _reading(copy) as data:
            earlier = backup.unpacked(copy.path.name, data).get(damaged.key)
        if earlier:
            with store.transaction():
                _remove_damaged(store, damaged)
                store.put(damaged.key, linked_to(BookStore(store).book(), earlier.day))
            return copy
    message = _("No backup has “{name}”.").format(name=name_of_day(damaged.key))
    raise InputError(Fault(message, _("Give it up, or restore a backup of your own on the page Saved days.")))


def give_up_day(store: Store, now: datetime.datetime, damaged: DamagedDay) -> Path:
    """Delete a damaged day. The ledger stays. Returns where the store with that day is kept."""
    with _as_refusal():
        kept = _file(store).set_aside("days-before-restore", store.image())
    try:
        _remove_damaged(store, damaged)
    except InputError:
        kept.unlink()
        raise
    return kept


def _remove_damaged(store: Store, damaged: DamagedDay) -> None:
    with store.transaction():
        if damaged not in store.damaged_days():
            message = _("“{name}” is no longer damaged, so nothing was changed.")
            raise InputError(message.format(name=name_of_day(damaged.key)))
        store.delete(damaged.key)
        store.drop_damaged_distances()


def _check_still_lost(store: Store) -> None:
    try:
        with suppress(StoreLost):
            backup.contents_of(backup.copy_of(_file(store)))
            raise InputError(_("The store is sound again, so nothing was changed."))
    except StoreFailed as failure:
        raise InputError(*failure.faults) from failure


def _replace(store: Store, copy: MemoryStore, damaged: tuple[DamagedDay, ...]) -> Path | None:
    file = _file(store)
    with suppress(StoreFailed):
        # It is this computer's, whatever the backup had.
        if second_folder := store.preferences().get(SECOND_FOLDER):
            copy.prefer(SECOND_FOLDER, second_folder)
    with file.lock, _as_refusal():
        kept = file.replace_with(copy)
        file.found_damaged.clear()
        file.found_damaged.update(damaged)
    _last_round(store).failure = None
    return kept


@contextmanager
def _as_refusal() -> Iterator[None]:
    """A restore that cannot be written is refused. Going on in memory would only hide that."""
    try:
        yield
    except StoreFailed as failure:
        fault = failure.faults[0]
        remedy = _("{message} {remedy}").format(message=_("Nothing was changed."), remedy=fault.remedy)
        raise InputError(replace(fault, remedy=remedy)) from failure


@contextmanager
def _reading(copy: Copy) -> Iterator[bytes]:
    """A backup that turns out to have decayed is no longer offered, so the one before it is."""
    try:
        data = copy.path.read_bytes()
    except OSError:
        data = b""
    try:
        yield data
    except backup.NoBackup:
        copies.mark_damaged(copy)
        raise


def _file(store: Store) -> Store:
    """The store on the disk, also while a tab's is in memory."""
    return Store(store.path.parent)


def _own_folder(store: Store) -> Path:
    return copies.own_folder(store.path.parent)


def _last_round(store: Store) -> _LastRound:
    if store.path not in _last_rounds:
        _last_rounds.setdefault(store.path, _LastRound(_file(store)))
    return _last_rounds[store.path]
