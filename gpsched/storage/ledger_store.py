"""The ledger in the store."""

import datetime
import json
from secrets import token_hex

from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.season import ClosedDay, Fees, LedgerVisit, TruckDay
from gpsched.storage.database import Database
from gpsched.storage.store import ChangedElsewhere

_VISIT_COLUMNS = ", ".join(LedgerVisit._fields)


class LedgerStore:
    """A closed day is written whole or not at all, and changes only by being reopened."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def close(self, day: ClosedDay) -> None:
        """Enter a day that is not in the ledger yet."""
        date = day.date.isoformat()
        with self._database.transaction() as db:
            if db.execute("SELECT 1 FROM ledger_days WHERE date = ?", [date]).fetchone():
                raise InputError(
                    _("{date} is already closed, perhaps from another tab.").format(date=day.date.isoformat())
                )
            fees, trucks = json.dumps(vars(day.fees)), json.dumps([truck._asdict() for truck in day.trucks])
            db.execute(
                "INSERT INTO ledger_days VALUES (?, ?, ?, ?, ?)",
                [date, token_hex(8), day.unserved, fees, trucks],
            )
            marks = ", ".join("?" * len(LedgerVisit._fields))
            rows = [(date, *visit[1:]) for visit in day.visits]
            db.executemany(f"INSERT INTO ledger_visits ({_VISIT_COLUMNS}) VALUES ({marks})", rows)

    def reopen(self, day: ClosedDay) -> None:
        """Take a day out of the ledger, unless it has been closed anew since it was read."""
        with self._database.transaction() as db:
            if not db.execute("DELETE FROM ledger_days WHERE revision = ?", [day.revision]).rowcount:
                raise ChangedElsewhere(day.date.isoformat())
            db.execute("DELETE FROM ledger_visits WHERE date = ?", [day.date.isoformat()])

    def revisions(self) -> list[str]:
        """One for each closed day, and new with every closing."""
        with self._database.transaction() as db:
            return [revision for (revision,) in db.execute("SELECT revision FROM ledger_days ORDER BY date")]

    def days(
        self, first: datetime.date = datetime.date.min, last: datetime.date = datetime.date.max
    ) -> list[ClosedDay]:
        """The closed days from `first` to `last`, the earliest first."""
        period = first.isoformat(), last.isoformat()
        with self._database.transaction() as db:
            heads = db.execute(
                "SELECT * FROM ledger_days WHERE date BETWEEN ? AND ? ORDER BY date", period
            ).fetchall()
            query = f"SELECT {_VISIT_COLUMNS} FROM ledger_visits WHERE date BETWEEN ? AND ? ORDER BY rowid"
            rows = db.execute(query, period).fetchall()
        dates = {head[0]: datetime.date.fromisoformat(head[0]) for head in heads}
        visits: dict[str, list[LedgerVisit]] = {date: [] for date in dates}
        for date, *rest in rows:
            visits[date].append(LedgerVisit(dates[date], *rest))
        return [
            ClosedDay(
                dates[date],
                Fees(**json.loads(fees)),
                tuple(visits[date]),
                tuple(TruckDay(**truck) for truck in json.loads(trucks)),
                unserved,
                revision,
            )
            for date, revision, unserved, fees, trucks in heads
        ]

    def day(self, date: datetime.date) -> ClosedDay | None:
        """None for a day that is not closed."""
        return next(iter(self.days(date, date)), None)
