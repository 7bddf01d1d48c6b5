"""Which day a tab has open, and how the store keeps it: under its date, or as the tab's draft."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from secrets import token_hex
from typing import Any, NamedTuple

from gpsched.dashboard.jobs import Job
from gpsched.dashboard.visitor import today, visitor
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Settings
from gpsched.readers import read
from gpsched.samples import SAMPLES, Sample
from gpsched.storage import ChangedElsewhere, Day, Inputs, Store


def sample_day(sample: Sample) -> Day:
    """Its title is left in English, so that it follows the language when it is shown."""
    return Day(sample.title, Inputs(read(sample.farms, sample.settings)))


class Earlier(NamedTuple):
    """What a tab had open, and the date that it was kept under."""

    day: Day
    date: datetime.date | None


class KeptDay:
    """The tab's day. Every change is stored at once, and one that raises `InputError` changes nothing.

    A day of the season is kept under its `date`, where all tabs share it. A sample, or a copy that was
    opened by name or from a file, has no `date` here and is the tab's own draft.
    """

    def __init__(self, came_from_tab: str, owner: str, came_from_date: str = "") -> None:
        # A reloaded or duplicated tab goes on from a copy, so no two tabs ever write the same draft.
        self.tab, self._owner = token_hex(6), owner
        self.store = Store()
        # Why the work is not being kept, if it is not.
        self.store_error: InputError | None = None
        self.preferences: dict[str, Any] = {}
        # For pages: whatever should outlive a rerun or a change of page. A new day empties it.
        self.memory: dict[str, Any] = {}
        self.jobs: dict[str, Job] = {}
        # What the last `open` or `start` replaced.
        self.previous: Earlier | None = None
        # Rises with every change. In a widget's key, it makes the widget start afresh.
        self.revision = 0
        self.uploads = 0
        self.date: datetime.date | None = None
        self._stored_revision: str | None = None
        found = None
        with self._noting_store_error():
            self.preferences = self.store.preferences()
            found = self._day_to_resume(came_from_tab, came_from_date)
        self.day = found or sample_day(SAMPLES[0])
        if not (self.store_error or self.date):
            self._put(self.day, changed=False)

    def _day_to_resume(self, tab: str, date_asked: str) -> Day | None:
        """What the address names; else the first open day from today on, the last day, or a draft."""
        days = self.store.dated_days()
        asked = [kept for kept in days if kept.date.isoformat() == date_asked]
        if not asked and ((draft := self.store.draft(tab)) or not days):
            return draft or self.store.draft(tab, self._owner)
        coming = [kept for kept in reversed(days) if kept.date >= today() and not kept.closed]
        date = (asked or coming or days)[0].date
        day, self._stored_revision = self.store.dated_day(date)
        self.date = date
        return day

    @property
    def is_sample(self) -> bool:
        return not self.date and any(self.day.title == sample.title for sample in SAMPLES)

    def centre(self) -> Inputs:
        """The centre's own fleet, costs, depots and distances, which a new day starts from."""
        with self._noting_store_error():
            if kept := self.store.centre():
                return kept
        return sample_day(SAMPLES[0]).inputs if self.is_sample else self.day.inputs

    def open(self, day: Day) -> None:
        """Look at a sample or a copy. The season's days stay as they are."""
        self._leave()
        self.date = None
        self._put(day)

    def open_date(self, date: datetime.date) -> None:
        """Go to the day that is kept under `date`."""
        day, revision = self.store.dated_day(date)
        self._leave()
        self.previous, self.date, self._stored_revision = None, date, revision
        self._show(day)

    def start(self, day: Day, date: datetime.date) -> None:
        """Make `day` the season's day for `date`. One that is already there must be the one that is open."""
        day = replace(day, date=date).stamped()
        revision = self._stored_revision if date == self.date else None
        with self._noting_store_error():
            revision = self._keep_dated(day, revision)
            self._keep_centre(day)
        self._leave()
        self.date, self._stored_revision = date, revision
        self._show(day)

    def catch_up(self) -> None:
        """Take over what other tabs have changed since the last run."""
        with self._noting_store_error():
            self.preferences = self.store.preferences()
            if self.date and self.store.dated_revision(self.date) != self._stored_revision:
                self._reload()
                visitor().toasts.append(_("This day was changed in another tab. You now see that change."))

    def prefer(self, name: str, value: Any) -> None:
        """Remember something that belongs to no day, for every tab from now on."""
        self.preferences[name] = value
        with self._noting_store_error():
            self.store.prefer(name, value)

    def _put(self, day: Day, changed: bool = True) -> None:
        day, before = day.stamped(), self.day
        with self._noting_store_error():
            if self.date:
                self._stored_revision = self._keep_dated(day, self._stored_revision)
            else:
                self.store.keep_draft(self.tab, self._owner, day, changed=changed)
            self.store_error = None
            if day.inputs is not before.inputs and self.date:
                self._keep_centre(day)
            elif day.inputs is not before.inputs and day.title == before.title == SAMPLES[0].title:
                self._keep_first_settings(before.inputs.problem.settings, day.inputs.problem.settings)
        self._show(day)

    def _keep_dated(self, day: Day, seen: str | None) -> str:
        try:
            return self.store.keep_dated(day, seen)
        except ChangedElsewhere:
            if day.date == self.date:
                self._reload()
            raise

    def _keep_centre(self, day: Day) -> None:
        """Correcting a day that is over must not bring its fleet back for tomorrow."""
        if day.date and day.date >= today():
            self.store.keep_centre(day.inputs)

    def _keep_first_settings(self, before: Settings, after: Settings) -> None:
        """A new user sets up the fleet on the first screen's sample, before they have a day of their own."""
        if before == after or self.store.dated_days():
            return
        names = [
            part.name for part in fields(after) if getattr(before, part.name) != getattr(after, part.name)
        ]
        centre = self.centre()
        with suppress(InputError):
            settings = replace(centre.problem.settings, **{name: getattr(after, name) for name in names})
            self.store.keep_centre(centre.changed(settings=settings))

    def _reload(self) -> None:
        assert self.date
        if self.store.dated_revision(self.date) is None:
            # It was deleted there. What is on the screen stays, as a copy.
            self.date = None
            self._put(self.day)
        else:
            day, self._stored_revision = self.store.dated_day(self.date)
            self._show(day)

    def _show(self, day: Day) -> None:
        self.day, self.revision = day, self.revision + 1

    def _leave(self) -> None:
        for job in self.jobs.values():
            job.stop()
        self.jobs, self.memory, self.previous = {}, {}, Earlier(self.day, self.date)

    @contextmanager
    def _noting_store_error(self) -> Iterator[None]:
        """Planning goes on where the store fails, with a notice on every page."""
        try:
            yield
        except ChangedElsewhere:
            raise
        except InputError as error:
            self.store_error = error
