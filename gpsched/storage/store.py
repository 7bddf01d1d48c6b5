"""Days and preferences in the store. Every write is one transaction.

A row of `days` has one of these kinds: `dated`, a day of the season, named by its date; `saved`, a copy
under a name; `draft`, a tab's sample or copy, owned by the browser's address; `checkpoint`, a state
that Undo goes back to; and `centre`, the fleet, depots and distances that a new day starts from.
"""

import datetime
import json
import sqlite3
import time
import zlib
from secrets import token_hex
from typing import Any, NamedTuple

from gpsched.errors import Fault, InputError
from gpsched.figures import date_text
from gpsched.i18n import _
from gpsched.model import Plan, Problem
from gpsched.storage.database import Database
from gpsched.storage.day import Day, Inputs
from gpsched.storage.document import pack, refusing_damage, unpack
from gpsched.storage.parts import pack_parts, with_parts

DRAFTS_KEPT = 100
CHECKPOINTS_KEPT = 150


class SavedDay(NamedTuple):
    name: str
    # New with every save.
    revision: str
    # Seconds since 1970.
    changed_at: float
    farms: int
    cost: float | None


class DatedDay(NamedTuple):
    date: datetime.date
    revision: str
    farms: int
    cost: float | None
    # It is in the ledger.
    closed: bool


class NameTaken(InputError):
    """The name holds a day that the caller has not seen. Saving with `revision` replaces it."""

    def __init__(self, name: str, revision: str) -> None:
        message = _("“{name}” is already saved, perhaps from another tab.").format(name=name)
        super().__init__(Fault(message, _("Choose another name, or replace it.")))
        self.revision = revision


class ChangedElsewhere(InputError):
    """Another tab wrote what the caller was about to overwrite."""

    def __init__(self, name: str) -> None:
        message = _("“{name}” has just been changed in another tab, so your last change was not made.")
        super().__init__(Fault(message.format(name=name), _("Look at it as it now is, and try again.")))


class Store(Database):
    """The days of a centre, and its preferences."""

    def keep_dated(self, day: Day, seen: str | None) -> str:
        """Keep `day` under its date, and return the new revision. Only the revision `seen` is overwritten."""
        assert day.date
        with self.transaction() as db:
            if self._revision(db, "dated", day.date.isoformat()) not in (None, seen):
                raise ChangedElsewhere(date_text(day.date))
            return self._put(db, "dated", day.date.isoformat(), "", day, time.time())

    def dated_days(self) -> list[DatedDay]:
        """The latest date first."""
        with self.transaction() as db:
            rows = db.execute(
                """SELECT name, revision, farms, cost, name IN (SELECT date FROM ledger_days)
                FROM days WHERE kind = 'dated' ORDER BY name DESC"""
            )
            return [
                DatedDay(datetime.date.fromisoformat(name), revision, farms, cost, bool(closed))
                for name, revision, farms, cost, closed in rows
            ]

    def dated_day(self, date: datetime.date) -> tuple[Day, str]:
        """The day that is kept under `date`, and its revision."""
        found = self._get("kind = 'dated' AND name = ?", date.isoformat())
        if found is None:
            raise InputError(_("“{name}” is no longer among the saved days.").format(name=date_text(date)))
        return found

    def plans_between(self, first: datetime.date, last: datetime.date) -> list[tuple[Problem, Plan]]:
        """The plan of each day that has farms and a plan, with its problem. The earliest comes first."""
        dates = [day.date for day in reversed(self.dated_days()) if day.farms and first <= day.date <= last]
        plans = (self.dated_day(date)[0].planned for date in dates)
        return [(planned.problem, planned.plan) for planned in plans if planned]

    def dated_revision(self, date: datetime.date) -> str | None:
        """None if no day is kept under `date`."""
        with self.transaction() as db:
            return self._revision(db, "dated", date.isoformat())

    def keep_centre(self, inputs: Inputs) -> None:
        """Keep the settings, depots and distances of `inputs`, without its farms."""
        day = Day("", inputs.without_farms())
        with self.transaction() as db:
            self._put(db, "centre", "", "", day, time.time())

    def centre(self) -> Inputs | None:
        """What `keep_centre` was last given."""
        found = self._get("kind = ?", "centre")
        return found and found[0].inputs

    def save(self, name: str, day: Day, replacing: str | None = None) -> str:
        """Returns the new revision. Only the revision `replacing` may be overwritten."""
        if not name.strip():
            raise InputError(_("Give the day a name."))
        with self.transaction() as db:
            if (found := self._revision(db, "saved", name)) and found != replacing:
                raise NameTaken(name, found)
            return self._put(db, "saved", name, "", day, time.time())

    def saved_days(self) -> list[SavedDay]:
        """The newest first."""
        columns = ", ".join(SavedDay._fields)
        with self.transaction() as db:
            rows = db.execute(f"SELECT {columns} FROM days WHERE kind = 'saved' ORDER BY changed_at DESC")
            return [SavedDay(*row) for row in rows]

    def open(self, name: str) -> Day:
        """The copy that was saved under `name`."""
        found = self._get("kind = 'saved' AND name = ?", name)
        if found is None:
            raise InputError(_("“{name}” is no longer among the saved days.").format(name=name))
        return found[0]

    def delete(self, kept: SavedDay | DatedDay) -> None:
        """A day that was changed since it was listed stays."""
        with self.transaction() as db:
            if not db.execute("DELETE FROM days WHERE revision = ?", [kept.revision]).rowcount:
                message = _("“{name}” has just been changed in another tab, so nothing was deleted.")
                name = kept.name if isinstance(kept, SavedDay) else date_text(kept.date)
                raise InputError(message.format(name=name))
            self._drop_unused_distances(db)

    def keep_draft(self, tab: str, owner: str, day: Day, *, changed: bool = True) -> None:
        """A draft that is only a copy never counts as its owner's latest work."""
        with self.transaction() as db:
            self._put(db, "draft", tab, owner, day, time.time() if changed else 0)
            # Copies and changed drafts are counted apart, so that reloading pushes no work out.
            db.execute(
                """DELETE FROM days WHERE rowid IN (SELECT rowid FROM days
                WHERE kind = 'draft' AND (changed_at > 0) = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)""",
                [changed, DRAFTS_KEPT],
            )

    def draft(self, tab: str, owner: str | None = None) -> Day | None:
        """The tab's own draft, or else the one that `owner` changed last."""
        found = self._get("kind = 'draft' AND name = ?", tab)
        if found is None and owner is not None:
            found = self._get("kind = 'draft' AND owner = ? ORDER BY changed_at DESC, rowid DESC", owner)
        return found and found[0]

    def keep_checkpoint(self, key: str, day: Day) -> None:
        """Only the latest `CHECKPOINTS_KEPT` of all days stay."""
        with self.transaction() as db:
            self._put(db, "checkpoint", key, "", day, time.time())
            db.execute(
                """DELETE FROM days WHERE rowid IN (SELECT rowid FROM days
                WHERE kind = 'checkpoint' ORDER BY rowid DESC LIMIT -1 OFFSET ?)""",
                [CHECKPOINTS_KEPT],
            )

    def checkpoint(self, key: str) -> Day | None:
        """None once newer checkpoints have pushed it out."""
        found = self._get("kind = 'checkpoint' AND name = ?", key)
        return found and found[0]

    def preferences(self) -> dict[str, Any]:
        """All that belongs to no day, by name."""
        with self.transaction() as db:
            return {name: json.loads(text) for name, text in db.execute("SELECT * FROM preferences")}

    def prefer(self, name: str, value: Any) -> None:
        """Set one of the `preferences` to any JSON."""
        with self.transaction() as db:
            db.execute("REPLACE INTO preferences VALUES (?, ?)", [name, json.dumps(value)])

    def amend_preference(self, name: str, changes: dict[str, Any]) -> dict[str, Any]:
        """Change some keys of one, and leave what other tabs wrote under the rest. None removes a key."""
        with self.transaction() as db:
            row = db.execute("SELECT value FROM preferences WHERE name = ?", [name]).fetchone()
            both = ((row and json.loads(row[0])) or {}) | changes
            kept = {key: value for key, value in both.items() if value is not None}
            db.execute("REPLACE INTO preferences VALUES (?, ?)", [name, json.dumps(kept)])
        return kept

    def _revision(self, db: sqlite3.Connection, kind: str, name: str) -> str | None:
        row = db.execute("SELECT revision FROM days WHERE kind = ? AND name = ?", [kind, name]).fetchone()
        return row and row[0]

    def _put(self, db: sqlite3.Connection, kind: str, name: str, owner: str, day: Day, at: float) -> str:
        document, sources = pack(day)
        for digest, packed in sources.items():
            if not db.execute("SELECT 1 FROM distances WHERE digest = ?", [digest]).fetchone():
                db.execute("INSERT INTO distances VALUES (?, ?)", [digest, packed])
        revision, farms = token_hex(8), len(day.inputs.problem.table.farms)
        cost = day.planned and day.planned.plan.cost.total
        blobs = zlib.compress(document, 1), zlib.compress(pack_parts(day), 1)
        row = kind, name, owner, revision, at, farms, cost, " ".join(sources), *blobs
        db.execute("REPLACE INTO days VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
        self._drop_unused_distances(db)
        return revision

    def _drop_unused_distances(self, db: sqlite3.Connection) -> None:
        db.execute(
            "DELETE FROM distances WHERE NOT EXISTS (SELECT 1 FROM days WHERE instr(distances, digest))"
        )

    def _get(self, condition: str, value: str) -> tuple[Day, str] | None:
        with self.transaction() as db:
            query = f"SELECT distances, document, parts, revision FROM days WHERE {condition}"
            if (row := db.execute(query, [value]).fetchone()) is None:
                return None
            digests, document, parts, revision = row
            sources = dict(
                db.execute("SELECT digest, packed FROM distances WHERE instr(?, digest)", [digests])
            )
        with refusing_damage(value):
            day = unpack(value, zlib.decompress(document), sources.__getitem__)
            # Days from a store of version 1 have no parts.
            return with_parts(value, day, zlib.decompress(parts)) if parts else day, revision
