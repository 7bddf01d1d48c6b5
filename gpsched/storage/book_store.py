"""The farm book in the store."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from itertools import count
from typing import Any

from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model.book import BookFarm, FarmBook, name_key
from gpsched.season.enrolment import Enrolment, enrol, merged
from gpsched.season.entries import check_entry
from gpsched.season.history import BookHistory
from gpsched.storage.database import Database
from gpsched.storage.store import ChangedElsewhere

_COLUMNS = "id, name, lon, lat, village, phone, datum, approximate, crop, barred_types, notes, aliases"
_PLACEHOLDERS = ", ".join("?" * len(_COLUMNS.split(",")))


class BookStore:
    """Each change is one transaction. An entry that another tab has changed since is not overwritten."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def book(self) -> FarmBook:
        """In the order of entry."""
        with self._database.transaction() as db:
            return FarmBook(_farms(db))

    def history(self) -> BookHistory:
        """The book, with its former entries and the numbers that have left it."""
        with self._database.transaction() as db:
            former: dict[int, list[BookFarm]] = {}
            for number, entry in db.execute("SELECT number, entry FROM book_history ORDER BY rowid"):
                former.setdefault(number, []).append(entry_from_json(json.loads(entry)))
            merges = db.execute("SELECT number, merged_into FROM book_gone WHERE merged_into").fetchall()
            erased = db.execute("SELECT number FROM book_gone WHERE erased").fetchall()
            last = db.execute("SELECT seq FROM sqlite_sequence WHERE name = 'book_farms'").fetchone()
            return BookHistory(
                FarmBook(_farms(db)),
                former,
                dict(merges),
                frozenset(number for (number,) in erased),
                last[0] if last else 0,
            )

    def add_former(self, number: int, entry: BookFarm) -> None:
        """Orders that say what `entry` says are this farmer's, and out of date."""
        with self._database.transaction() as db:
            db.execute(
                "INSERT INTO book_history (number, entry) VALUES (?, ?)",
                [number, json.dumps(asdict(entry), ensure_ascii=False)],
            )

    def add(self, farm: BookFarm, *, checked: bool = True) -> BookFarm:
        """Enter a farm, and give it with its id and number. One from a table is not `checked`."""
        if checked:
            check_entry(farm)
        with self._database.transaction() as db:
            (added,) = _insert(db, FarmBook(_farms(db)), [replace(farm, id="")])
            return added

    def enrol(self, farms: Iterable[BookFarm], *, keep_ids: bool = False) -> Enrolment:
        """Add what a table knows. A register's ids are worth keeping, whereas a day's only count its rows."""
        with self._database.transaction() as db:
            history = self.history()
            found = enrol(history, farms)
            for farm in found.completed:
                _update(db, farm)
            new = [farm if keep_ids else replace(farm, id="") for farm in found.new]
            return found._replace(new=_insert(db, history.book, new))

    def update(self, *changes: tuple[BookFarm, BookFarm]) -> None:
        """Each change is an entry as it was read, and as it is to be."""
        with self._database.transaction() as db:
            for seen, farm in changes:
                check_entry(farm, seen)
                _check_unchanged(db, seen)
                if db.execute(
                    "SELECT 1 FROM book_farms WHERE id = ? AND number != ?", [farm.id, seen.number]
                ).fetchone():
                    raise InputError(_("Another farmer has the id {id}.").format(id=farm.id))
                _update(db, replace(farm, number=seen.number, aliases=_aliases_after(db, seen, farm)))
                self.add_former(seen.number, seen)

    def remember(self, wording: str, farm_id: str) -> None:
        """From now on, a list that says `wording` means this farmer, and no other."""
        with self._database.transaction() as db:
            for farm in _farms(db):
                aliases = tuple(alias for alias in farm.aliases if name_key(alias) != name_key(wording))
                if farm.id == farm_id and name_key(wording):
                    aliases += (wording,)
                if aliases != farm.aliases:
                    _update(db, replace(farm, aliases=aliases))

    def merge(self, kept: BookFarm, other: BookFarm) -> None:
        """The two are one farmer. The other's visits in the ledger go on `kept`'s statement."""
        with self._database.transaction() as db:
            for farm in (kept, other):
                _check_unchanged(db, farm)
            if kept.number == other.number:
                raise InputError(_("Choose two different entries."))
            _update(db, merged(kept, other))
            db.execute("DELETE FROM book_farms WHERE number = ?", [other.number])
            numbers = kept.number, other.number
            db.execute("UPDATE ledger_visits SET book_number = ? WHERE book_number = ?", numbers)
            db.execute("UPDATE book_history SET number = ? WHERE number = ?", numbers)
            db.execute("UPDATE book_gone SET merged_into = ? WHERE merged_into = ?", numbers)
            db.execute("INSERT INTO book_gone (merged_into, number) VALUES (?, ?)", numbers)
            for farm in (kept, other):
                self.add_former(kept.number, farm)

    def delete(self, farm: BookFarm, *, from_ledger: bool = False) -> None:
        """Closed days keep their weights and fees, under the last name, or with `from_ledger` under none."""
        with self._database.transaction() as db:
            _check_unchanged(db, farm)
            db.execute("DELETE FROM book_farms WHERE number = ?", [farm.number])
            db.execute("DELETE FROM book_history WHERE number = ?", [farm.number])
            db.execute("INSERT INTO book_gone (number, erased) VALUES (?, ?)", [farm.number, from_ledger])
            name, phone = ("", "") if from_ledger else (farm.name or farm.id, farm.phone)
            db.execute(
                "UPDATE ledger_visits SET name = ?, village = ?, phone = ? WHERE book_number = ?",
                [name, farm.village, phone, farm.number],
            )


def entry_from_json(fields: dict[str, Any]) -> BookFarm:
    """The entry that `asdict` was given, after JSON has made lists of its tuples."""
    farm = BookFarm(**fields)
    return replace(farm, barred_types=tuple(farm.barred_types), aliases=tuple(farm.aliases))


def _farms(db: sqlite3.Connection, number: int | None = None) -> tuple[BookFarm, ...]:
    query = f"SELECT {_COLUMNS}, number FROM book_farms WHERE ?1 IS NULL OR number = ?1 ORDER BY number"
    return tuple(map(_farm, db.execute(query, [number])))


def _farm(row: Any) -> BookFarm:
    values = list(row)
    values[7], values[9], values[11] = bool(row[7]), _listed(row[9]), _listed(row[11])
    return BookFarm(*values)


def _listed(text: str) -> tuple[str, ...]:
    return () if text == "[]" else tuple(json.loads(text))


def _row(farm: BookFarm) -> list[Any]:
    values = (getattr(farm, name) for name in _COLUMNS.split(", "))
    return [json.dumps(value, ensure_ascii=False) if isinstance(value, tuple) else value for value in values]


def _update(db: sqlite3.Connection, farm: BookFarm) -> None:
    db.execute(
        f"UPDATE book_farms SET ({_COLUMNS}) = ({_PLACEHOLDERS}) WHERE number = ?", [*_row(farm), farm.number]
    )


def _aliases_after(db: sqlite3.Connection, seen: BookFarm, farm: BookFarm) -> tuple[str, ...]:
    """Tables and lists may go on using a former name, unless it is another farmer's too."""
    former = name_key(seen.name)
    if (
        former in ("", *map(name_key, (farm.name, *farm.aliases)))
        or len(FarmBook(_farms(db)).by_name[former]) > 1
    ):
        return farm.aliases
    return *farm.aliases, seen.name


def _check_unchanged(db: sqlite3.Connection, seen: BookFarm) -> None:
    if _farms(db, seen.number) != (seen,):
        raise ChangedElsewhere(seen.label)


def _insert(db: sqlite3.Connection, book: FarmBook, farms: list[BookFarm]) -> list[BookFarm]:
    # An answer about a name was given before this farmer of that name was known.
    names = {name_key(farm.name) for farm in farms}
    for known in {known for name in names for known in book.by_alias.get(name, ())}:
        (known,) = _farms(db, known.number)
        _update(db, replace(known, aliases=tuple(a for a in known.aliases if name_key(a) not in names)))
    taken, added = set(book.by_id), []
    free = _free_ids({*taken, *(farm.id for farm in farms)})
    for farm in farms:
        farm = farm if farm.id and farm.id not in taken else replace(farm, id=next(free))
        taken.add(farm.id)
        cursor = db.execute(f"INSERT INTO book_farms ({_COLUMNS}) VALUES ({_PLACEHOLDERS})", _row(farm))
        added.append(replace(farm, number=cursor.lastrowid or 0))
    return added


def _free_ids(taken: set[str]) -> Iterator[str]:
    """Numbers after the highest in use, padded with zeros as a register's are."""
    highest = max((name for name in taken if name.isascii() and name.isdecimal()), key=int, default="0")
    return (str(number).zfill(len(highest)) for number in count(int(highest) + 1))
