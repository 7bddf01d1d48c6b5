"""The folders of automatic backups: their names, and which of them stay as they age."""

import datetime
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from gpsched.storage.files import remove_unfinished, write_whole

BACKUP_ENDING = ".gpsched-backup"
DAILY_FOR = datetime.timedelta(days=14)
WEEKLY_FOR = datetime.timedelta(weeks=12)
MONTHLY_FOR = datetime.timedelta(days=365)
_TIME_FORMAT = "%Y-%m-%d-%H%M%S"
# Files that the user has downloaded or renamed do not match, and are left alone.
_NAME = re.compile(r"gpsched-auto-(\d{4}-\d\d-\d\d-\d{6})(-damaged)?" + re.escape(BACKUP_ENDING))
_SAFETY_COPIES = "days-version-*", "days-before-restore-*", "days-unsaved-*"


class Copy(NamedTuple):
    made_at: datetime.datetime
    path: Path
    # Every day, the book and the ledger could be read from it.
    is_good: bool


def own_folder(data_folder: Path) -> Path:
    return data_folder / "backups"


def copies_in(folder: Path) -> list[Copy]:
    """The newest first. A folder that is not there has none."""
    copies = []
    with suppress(OSError):
        for path in folder.iterdir():
            named = _NAME.fullmatch(path.name)
            if named:
                with suppress(ValueError):
                    made_at = datetime.datetime.strptime(named[1], _TIME_FORMAT)
                    copies.append(Copy(made_at, path, is_good=not named[2]))
    return sorted(copies, reverse=True)


def latest_first(copies: list[Copy], now: datetime.datetime) -> list[Copy]:
    """A copy from the future was made while the clock was wrong, and comes last."""
    tomorrow = now + datetime.timedelta(days=1)
    return sorted(copies, key=lambda copy: (copy.made_at <= tomorrow, copy.made_at), reverse=True)


def good_copies(folder: Path, now: datetime.datetime) -> list[Copy]:
    """The latest first."""
    return [copy for copy in latest_first(copies_in(folder), now) if copy.is_good]


def add_copy(folder: Path, made_at: datetime.datetime, data: bytes, *, is_good: bool) -> Copy:
    """Write it, and read it back."""
    folder.mkdir(exist_ok=True)
    path = _path(folder, made_at, is_good)
    write_whole(path, data)
    if path.read_bytes() != data:
        path.unlink()
        raise OSError("the disk gave back other data than was written")
    return Copy(made_at.replace(microsecond=0), path, is_good)


def mark_damaged(copy: Copy) -> None:
    """It has decayed since it was made, and is no longer offered."""
    with suppress(OSError):
        copy.path.replace(_path(copy.path.parent, copy.made_at, is_good=False))


def thin_out(folder: Path, now: datetime.datetime) -> None:
    """Keep the last good copy of each day, then of each week, then of each month, and always the latest.

    A copy with damage takes the place of no good one. It stays only while it is the latest of all.
    """
    remove_unfinished(folder)
    copies = latest_first(copies_in(folder), now)
    good = [copy for copy in copies if copy.is_good]
    by_period = {_period(copy.made_at, now): copy for copy in reversed(good)}
    by_period.pop(None, None)
    kept = {*copies[:1], *good[:1], *by_period.values()}
    for copy in copies:
        if copy not in kept:
            # A virus scanner may have it open. It goes next time.
            with suppress(OSError):
                copy.path.unlink()


def remove_old_safety_copies(data_folder: Path, now: datetime.datetime) -> None:
    """What a migration or a restore has set aside stays as long as the oldest backup."""
    for pattern in _SAFETY_COPIES:
        for path in data_folder.glob(pattern):
            with suppress(OSError):
                if now - datetime.datetime.fromtimestamp(path.stat().st_mtime) > MONTHLY_FOR:
                    path.unlink()


def _path(folder: Path, made_at: datetime.datetime, is_good: bool) -> Path:
    mark = "" if is_good else "-damaged"
    return folder / f"gpsched-auto-{made_at:{_TIME_FORMAT}}{mark}{BACKUP_ENDING}"


def _period(made_at: datetime.datetime, now: datetime.datetime) -> str | None:
    """The day, week or month of which one copy stays. None once it is too old for any."""
    age = now - made_at
    if age <= DAILY_FOR:
        return f"{made_at:%Y-%m-%d}"
    if age <= WEEKLY_FOR:
        return f"{made_at:%G-W%V}"
    return f"{made_at:%Y-%m}" if age <= MONTHLY_FOR else None
