"""Ways in which a test's own store goes wrong."""

import errno
import os
import sqlite3
from contextlib import closing, contextmanager

import pytest


def execute(store, statement, *values):
    """As another program would."""
    with closing(sqlite3.connect(store.path)) as db, db:
        return db.execute(statement, values).fetchall()


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0], list(db.iterdump())


def damage_day(store, name):
    """Half of its document is lost. SQLite itself sees nothing wrong."""
    execute(store, "UPDATE days SET document = substr(document, 1, 200) WHERE name = ?", str(name))


def emptied(store):
    store.path.write_bytes(b"")


def removed(store):
    store.path.unlink()


def overwritten(store):
    store.path.write_bytes(b"not a database " * 500)


def garbled(store):
    """SQLite sees nothing wrong, but no page can be drawn."""
    execute(store, "REPLACE INTO preferences VALUES ('weight_unit', '\"ji')")


def files_in(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


class _OnFullDisk(sqlite3.Connection):
    def execute(self, statement, *values):
        if statement == "COMMIT" and self.total_changes:
            raise _sqlite_full()
        return super().execute(statement, *values)


class _InMemory(sqlite3.Connection):
    def backup(self, target, **options):
        if isinstance(target, _OnFullDisk):
            raise _sqlite_full()
        super().backup(target, **options)


def _sqlite_full():
    error = sqlite3.OperationalError("database or disk is full")
    error.sqlite_errorcode = sqlite3.SQLITE_FULL
    return error


@contextmanager
def full_disk(files_still_fit=False):
    """Files can be read, but every write fails at its end, as SQLite's and the system's do on a full disk."""
    connect = sqlite3.connect

    def connect_to_full_disk(path, **options):
        return connect(path, factory=_InMemory if path == ":memory:" else _OnFullDisk, **options)

    def no_space(_descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sqlite3, "connect", connect_to_full_disk)
        if not files_still_fit:
            patch.setattr(os, "fsync", no_space)
        yield


@contextmanager
def locked(store, mode="EXCLUSIVE"):
    """Another program holds the file. With IMMEDIATE it can still be read."""
    with closing(sqlite3.connect(store.path, isolation_level=None)) as db:
        db.execute(f"BEGIN {mode}")
        yield db
