"""A browser tab: the day that it has open, its view state, and its way to the service layer.

Only this and `visitor` touch Streamlit's session state.
"""

import datetime
import time
from collections.abc import Callable
from contextlib import suppress
from secrets import token_hex
from typing import Any, Concatenate, ParamSpec, TypeVar

import streamlit as st

from gpsched.dashboard import visitor as visitors
from gpsched.dashboard.jobs import Job
from gpsched.dashboard.visitor import visitor
from gpsched.day import Day, Planned, phase
from gpsched.errors import InputError
from gpsched.figures import date_text
from gpsched.i18n import _
from gpsched.model import FarmTable, Problem, Settings
from gpsched.samples import SAMPLES
from gpsched.service import Draft, OpenDays, SteadyStore, Store, StoredDay, days, outages, preferences, steps
from gpsched.service.keeper import KEEPER
from gpsched.travel import TravelSource

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
View = TypeVar("View")
DayAction = Callable[Concatenate[Store, StoredDay, datetime.datetime, Arguments], StoredDay]


class Workspace:
    """Pages read the day here, and change it through `do`. They never hold the store."""

    def __init__(self, came_from_tab: str, owner: str, came_from_date: str = "") -> None:
        # The key of this tab's sample or copy.
        self.draft = Draft(token_hex(6), owner)
        # Why the work is not being kept, if it is not.
        self.store_error: InputError | None = None
        self.jobs: dict[str, Job] = {}
        self._views: dict[type, Any] = {}
        self._store = SteadyStore()
        self._in_hand = OpenDays()
        date = None
        with suppress(ValueError):
            date = datetime.date.fromisoformat(came_from_date)
        self._try_the_file()
        self.stored = self.call(days.resume, self.now, self.draft, date, came_from_tab)
        self.refresh()
        self.drawn()

    @property
    def now(self) -> datetime.datetime:
        """The time where the browser is."""
        return visitors.now()

    @property
    def day(self) -> Day:
        return self.stored.day

    @property
    def date(self) -> datetime.date | None:
        """None for a sample or a copy."""
        return self.stored.date

    @property
    def closed(self) -> bool:
        return self.stored.closed

    @property
    def has_begun(self) -> bool:
        return phase.has_begun(self.day, self.now)

    @property
    def is_sample(self) -> bool:
        return not self.date and any(self.day.title == sample.title for sample in SAMPLES)

    @property
    def title(self) -> str:
        """A day that came from no file goes by its date."""
        if self.is_sample:
            return _(self.day.title)
        date = self.date or self.day.copy_of
        return self.day.title or (date_text(date) if date else "")

    @property
    def problem(self) -> Problem:
        """The current farms, settings and distances."""
        return self.day.problem

    @property
    def table(self) -> FarmTable:
        return self.day.table

    @property
    def settings(self) -> Settings:
        return self.day.settings

    @property
    def source(self) -> TravelSource | None:
        return self.day.inputs.source

    @property
    def planned(self) -> Planned | None:
        """The plan with the problem that it was made for. Show `planned.plan` with `planned.problem`."""
        return self.day.planned

    @property
    def stale(self) -> bool:
        """The plan was made for other inputs than the current ones."""
        return self.day.stale

    def view(self, kind: type[View]) -> View:
        """A page's own state, made by `kind()`. It outlives a change of page, but not a change of day."""
        if kind not in self._views:
            self._views[kind] = kind()
        state: View = self._views[kind]
        return state

    def call(
        self,
        function: Callable[Concatenate[Store, Arguments], Result],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Result:
        """Ask the service layer a question. It changes nothing of the tab's, so any thread may."""
        return outages.going_on(
            self._store, self._in_hand, lambda: function(self._store, *arguments, **keywords)
        )

    def act(
        self,
        action: Callable[Concatenate[Store, Arguments], Result],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Result:
        """Run any action. Whether it is refused or not, the tab then has what the store has."""
        try:
            return self.call(action, *arguments, **keywords)
        finally:
            self.refresh()
            self.drawn()
            if not self.store_error and outages.is_going_on(self._store):
                # A dialog or a grid runs without its page, which has the notice.
                self._try_the_file()
                if self.store_error:
                    visitor().toasts.append(_("Your work is not being saved."))

    def do(
        self, action: DayAction[Arguments], *arguments: Arguments.args, **keywords: Arguments.kwargs
    ) -> StoredDay:
        """Run an action on the open day, as the screen shows it."""
        return self.act(action, self._seen, self.now, *arguments, **keywords)

    def do_to_centre(
        self, action: DayAction[Arguments], *arguments: Arguments.args, **keywords: Arguments.kwargs
    ) -> StoredDay:
        """Run an action on the standing fleet, as the screen shows it."""
        return self.act(action, self._seen_centre, self.now, *arguments, **keywords)

    def show(self, stored: StoredDay) -> None:
        """Go to another day. What pages and searches kept about this one is dropped."""
        for job in self.jobs.values():
            job.stop()
        self.jobs, self._views = {}, {}
        self.stored = stored
        self._in_hand = self._in_hand._replace(days=(stored, self.centre))
        self.drawn()

    def open_date(self, date: datetime.date) -> None:
        """Go to the day of `date`. Nothing is stored for it until it is changed."""
        if date != self.date:
            self.show(self.call(steps.read_day, date))

    def open_copy(self, day: Day) -> None:
        """Look at a sample or a copy. The season's days stay as they are."""
        self.show(self.act(days.open_copy, self.now, self.draft, day))

    def prefer(self, name: str, value: Any) -> None:
        """Remember something that belongs to no day, for every tab from now on."""
        self.act(preferences.prefer, self.now, name, value)

    def refresh(self) -> None:
        """Take the open day, the standing fleet and the preferences as the store now has them."""
        stored, self.centre, self.preferences = self.call(steps.read_open_day, self.stored)
        self._in_hand = OpenDays((stored, self.centre), self.preferences, time.time())
        self.stored = stored

    def catch_up(self) -> None:
        """Before a page is drawn: take over what other tabs have changed, and say so."""
        before = self.stored
        KEEPER.watch(self._store, self.now)
        self._try_the_file()
        self.refresh()
        if not self.store_error:
            # Reading the day may be what has just failed.
            self._try_the_file()
        if before.revision and not self.stored.revision and self.date:
            text = _("The farms of {date} were moved to another date or deleted in another tab.")
            visitor().toasts.append(text.format(date=date_text(self.date)))
        elif (before.revision, before.closed) != (self.stored.revision, self.closed):
            visitor().toasts.append(_("This day was changed in another tab. You now see that change."))

    def _try_the_file(self) -> None:
        """If the work is in memory, save it or find out why that cannot be done yet."""
        self.store_error = outages.try_the_file(self._store, self._in_hand)
        visitor().toasts.extend(outages.take_news(self._store))

    def drawn(self) -> None:
        """The screen now shows the day as the tab has it. Until then, a click means the earlier screen."""
        self._seen, self._seen_centre = self.stored, self.centre


def workspace() -> Workspace:
    """This tab's, made on first use."""
    if "workspace" not in st.session_state:
        address = st.context.ip_address
        owner = address if isinstance(address, str) else ""
        st.session_state["workspace"] = Workspace(visitor().came_from_tab, owner, visitor().came_from_date)
    return st.session_state["workspace"]


def open_workspace() -> Workspace | None:
    """This tab's, if it has one yet."""
    work: Workspace | None = st.session_state.get("workspace")
    return work


def start_afresh() -> None:
    """Forget the tab's day, so that the next run takes one from the store as a new tab would."""
    for job in st.session_state.pop("workspace").jobs.values():
        job.stop()
    visitor().came_from_tab = visitor().came_from_date = ""


def show_in_widget(key: str, value: Any) -> None:
    """Call it before the widget is drawn."""
    st.session_state[key] = value


def widget_value(key: str) -> Any:
    """None for a widget that was not on the page last time."""
    return st.session_state.get(key)
