"""The keys under which days are stored, and what the store says of each day.

A row of `days` has one of these kinds: `dated`, a day of the season, named by its date; `draft`, a tab's
sample or copy, owned by the browser's address; `centre`, the standing fleet, depots and distances that a
new day starts from; and `saved`, a copy under a name.
"""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from gpsched.day import Day


class Draft(NamedTuple):
    """The key of a tab's sample or copy. `owner` is the browser's address."""

    tab: str
    owner: str = ""


class Saved(NamedTuple):
    """The key of a copy that was saved by name."""

    name: str


@dataclass(frozen=True)
class Centre:
    """The key of the day without orders that each new day starts from."""


CENTRE = Centre()
DayKey = datetime.date | Draft | Saved | Centre


class UndoStep(NamedTuple):
    id: int
    # What the step did, in the language in which it was made.
    title: str


@dataclass(frozen=True, eq=False)
class StoredDay:
    """A day as the store had it at one moment."""

    key: DayKey
    day: Day
    # New with every change. Empty while nothing is stored under the key.
    revision: str = ""
    # It is in the ledger.
    closed: bool = False
    last_step: UndoStep | None = None
    # The step that Undo took back last, until another is made.
    undone_step: UndoStep | None = None

    @property
    def date(self) -> datetime.date | None:
        """None for a sample, a copy and the centre."""
        return self.day.date


class SavedDay(NamedTuple):
    name: str
    revision: str
    # Seconds since 1970.
    changed_at: float
    farms: int
    cost: float | None

    @property
    def key(self) -> Saved:
        return Saved(self.name)


class DatedDay(NamedTuple):
    date: datetime.date
    revision: str
    farms: int
    cost: float | None
    closed: bool

    @property
    def key(self) -> datetime.date:
        return self.date


class Version(NamedTuple):
    revision: str
    # Seconds since 1970.
    changed_at: float


class DamagedDay(NamedTuple):
    """A day that cannot be read. Until it is restored or given up, it reads as absent and takes no change."""

    key: DayKey
    revision: str


def kind_and_name(key: DayKey) -> tuple[str, str]:
    match key:
        case datetime.date():
            return "dated", key.isoformat()
        case Draft():
            return "draft", key.tab
        case Saved():
            return "saved", key.name
    return "centre", ""


def day_key(kind: str, name: str, owner: str) -> DayKey:
    match kind:
        case "dated":
            return datetime.date.fromisoformat(name)
        case "draft":
            return Draft(name, owner)
        case "saved":
            return Saved(name)
    return CENTRE
