"""The Microsoft Store's Python sends what is written under %LOCALAPPDATA% to a folder of its own, which
no other Python sees there, and which is deleted with it."""

import sqlite3
from contextlib import closing
from pathlib import Path

from gpsched.storage.files import copy_database, image_of, in_memory, write_whole


def bring_hidden_store(path: Path) -> Path | None:
    """If there is no store at `path`, copy the latest hidden one there, and give its folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    pattern = f"Packages/PythonSoftwareFoundation.Python.*/LocalCache/Local/{path.parent.name}/{path.name}"
    hidden = [] if path.exists() else list(path.parent.parent.glob(pattern))
    if not hidden:
        return None
    latest = max(hidden, key=lambda found: found.stat().st_mtime)
    with closing(sqlite3.connect(latest)) as source, closing(in_memory()) as copy:
        copy_database(source, copy)
        write_whole(path, image_of(copy))
    return latest.parent
