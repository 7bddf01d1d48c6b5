"""Which day a tab has open, and how the store keeps it: under its date, or as the tab's draft."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from secrets import token_hex
from typing import Any, Literal, NamedTuple

from gpsched.dashboard.jobs import Job
from gpsched.dashboard.visitor import today, visitor
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.readers import read
from gpsched.samples import SAMPLES, Sample
from gpsched.storage import ChangedElsewhere, Day, Inputs, Store
from gpsched.storage.centre import at_places_of, with_edits

# Whether a change to a day is for it alone, is for the centre too, or takes an earlier change back.
Reach = Literal["day", "centre", "undo"]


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

    @property
    def edits_reach_centre(self) -> bool:
        """Whether what is edited in this day's settings stays for the days to come.

        Correcting a day that is over must not bring its fleet back. Of the samples, only the first screen's
        counts, where a new user sets up their fleet before they have a day or another fleet of their own.
        """
        if self.date:
            return self.date >= today()
        if self.day.title != SAMPLES[0].title or self.store_error or self.store.dated_days():
            return False
        own, here = self.store.centre(), self.day.inputs.problem.settings
        return own is None or own.problem.settings.trucks in ((), here.trucks)

    def make_centres_own(self) -> None:
        """Start the days to come with this day's fleet and costs."""
        self.store.keep_centre(at_places_of(self.day.inputs.problem.settings, self.centre()))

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
            if date >= today():
                own = self.store.centre()
                self.store.keep_centre(at_places_of(own.problem.settings, day.inputs) if own else day.inputs)
        self._leave()
        self.date, self._stored_revision = date, revision
        self._show(day)

    def catch_up(self) -> None:
        """Take over what other tabs have changed since the last run."""
        with self._noting_store_error():
            self.preferences = self.store.preferences()
            if self.date and self.store.dated_revision(self.date) != self._stored_revision:
                self.reload()
                visitor().toasts.append(_("This day was changed in another tab. You now see that change."))

    def prefer(self, name: str, value: Any) -> None:
        """Remember something that belongs to no day, for every tab from now on."""
        self.preferences[name] = value
        with self._noting_store_error():
            self.store.prefer(name, value)

    def amend_preference(self, name: str, changes: dict[str, Any]) -> None:
        """`prefer` for some keys of a preference. None removes a key."""
        self.preferences[name] = self.store.amend_preference(name, changes)

    def _put(self, day: Day, changed: bool = True, reach: Reach = "day") -> None:
        day, before = day.stamped(), self.day
        with self._noting_store_error():
            if self.date:
                self._stored_revision = self._keep_dated(day, self._stored_revision)
            else:
                self.store.keep_draft(self.tab, self._owner, day, changed=changed)
            self.store_error = None
            if reach != "day" and day.inputs is not before.inputs and self.edits_reach_centre:
                self._edit_centre(before.inputs, day.inputs, undoing=reach == "undo")
        self._show(day)

    def _keep_dated(self, day: Day, seen: str | None) -> str:
        try:
            return self.store.keep_dated(day, seen)
        except ChangedElsewhere:
            if day.date == self.date:
                self.reload()
            raise

    def _edit_centre(self, before: Inputs, after: Inputs, undoing: bool) -> None:
        own, old, new = self.centre(), before.problem, after.problem
        settings = with_edits(own.problem.settings, old.settings, new.settings, undoing=undoing)
        moved = self.date and (old.table.depots != new.table.depots or before.source is not after.source)
        try:
            self.store.keep_centre((after if moved else own).without_farms().changed(settings=settings))
        except InputError:
            # They do not fit the centre's depots. A failing store fails again here, and is reported.
            self.store.keep_centre(at_places_of(settings, after if self.date else own))

    def reload(self) -> None:
        """Take the open day as the store now has it."""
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
