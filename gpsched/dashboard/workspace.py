"""All that one browser tab holds. No other module touches Streamlit's session state."""

import datetime
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields, replace
from secrets import token_hex
from typing import Any, NamedTuple

import streamlit as st

from gpsched.dashboard.jobs import Job
from gpsched.errors import InputError
from gpsched.figures import date_text
from gpsched.i18n import _, language_of, set_language
from gpsched.model import FarmTable, Plan, Problem, Service, Settings, VisitId
from gpsched.readers import read
from gpsched.samples import SAMPLES, Sample
from gpsched.season import DoneVisit
from gpsched.storage import ChangedElsewhere, Day, Inputs, Planned, Store
from gpsched.travel import TravelSource
from gpsched.weights import set_weight_unit

# The key in a day's `dispatch` for the minutes of slack that its plan was made with.
MARGIN = "margin_min"
MOST_UNDOS = 30
_DONE, _UNDO = "done_visits", "undo"


def sample_day(sample: Sample) -> Day:
    """Its title is left in English, so that it follows the language when it is shown."""
    return Day(sample.title, Inputs(read(sample.farms, sample.settings)))


def now() -> datetime.datetime:
    """The time where the browser is, since a server may run on UTC."""
    offset_min = st.context.timezone_offset
    if not isinstance(offset_min, int):
        return datetime.datetime.now()
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None) - datetime.timedelta(minutes=offset_min)


def today() -> datetime.date:
    """The date where the browser is."""
    return now().date()


class Earlier(NamedTuple):
    """What a tab had open, and the date that it was kept under."""

    day: Day
    date: datetime.date | None


class Workspace:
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
        self._checkpoints: dict[str, Day] = {}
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

    @property
    def title(self) -> str:
        """A day that came from no file goes by its date."""
        if self.is_sample:
            return _(self.day.title)
        return self.day.title or (date_text(self.day.date) if self.day.date else "")

    @property
    def problem(self) -> Problem:
        """The current farms, settings and distances."""
        return self.day.inputs.problem

    @property
    def table(self) -> FarmTable:
        return self.problem.table

    @property
    def settings(self) -> Settings:
        return self.problem.settings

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

    @property
    def dispatch(self) -> dict[str, Any]:
        """Pins and the day's events, as JSON. Change it through `change` or `adopt`."""
        return self.day.dispatch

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

    def change(
        self,
        *,
        table: FarmTable | None = None,
        settings: Settings | None = None,
        dispatch: dict[str, Any] | None = None,
        title: str | None = None,
    ) -> None:
        """Edit the same day. The plan stays, and is stale if its inputs changed."""
        inputs = self.day.inputs.changed(table, settings) if table or settings else self.day.inputs
        title, dispatch = title or self.day.title, self._or_current(dispatch)
        self._put(replace(self.day, title=title, inputs=inputs, dispatch=dispatch))

    def use_inputs(self, inputs: Inputs) -> None:
        """The same day with inputs that were built elsewhere, such as on other roads."""
        self._put(replace(self.day, inputs=inputs))

    def adopt(
        self,
        plan: Plan,
        problem: Problem | None = None,
        *,
        dispatch: dict[str, Any] | None = None,
        replanned_min: float | None = None,
    ) -> None:
        """Make this the plan. With the `problem` that it is for, that table and settings become current.

        `replanned_min` is the version's time on what is handed out; by default, the day's `now_min`.
        """
        inputs = self.day.inputs.for_problem(problem) if problem else self.day.inputs
        dispatch = self._or_current(dispatch)
        replanned_min = dispatch.get("now_min") if replanned_min is None else replanned_min
        self._put_plan(inputs, Planned(inputs, plan), dispatch, replanned_min)

    def keep_plan(self, planned: Planned) -> None:
        """Make this the plan and leave the inputs, which may have changed while it was searched for."""
        self._put_plan(self.day.inputs, planned, self.dispatch, None)

    def restore(self, day: Day) -> None:
        """Go back to an earlier state of the same day."""
        self._put(replace(day, title=self.day.title, date=self.day.date))

    def part(self, name: str, version: int = 1, default: Any = None) -> Any:
        """The JSON that `keep_part` stored with this day. Treat it as read-only."""
        return self.day.part(name, version, default)

    def keep_part(self, name: str, value: Any, version: int = 1) -> None:
        """Store JSON with the day, under a name and its format's version. None removes it."""
        self._put(self.day.with_part(name, value, version))

    @property
    def done_visits(self) -> dict[VisitId, DoneVisit]:
        """The visits that were marked done. They fill in the ledger when the day is closed."""
        visits = [DoneVisit(**visit) for visit in self.part(_DONE, default=())]
        return {VisitId(visit.farm, visit.service): visit for visit in visits}

    def record_visit(self, visit: DoneVisit) -> None:
        """Mark a visit done, in place of any earlier record of it."""
        self._keep_done(self.done_visits | {VisitId(visit.farm, visit.service): visit})

    def forget_visit(self, farm: str, service: Service) -> None:
        """Take back `record_visit`."""
        self._keep_done({key: done for key, done in self.done_visits.items() if key != (farm, service)})

    @property
    def undo_labels(self) -> list[Any]:
        """The labels of the steps that can be undone, the last step last."""
        return [step["label"] for step in self.part(_UNDO, default=())]

    @contextmanager
    def undoable(self, label: Any = "") -> Iterator[None]:
        """The changes made in the block are one step for `undo`, even after a reload. `label` is any JSON."""
        before = self.day
        yield
        key = token_hex(8)
        with self._noting_store_error():
            self.store.keep_checkpoint(key, before)
        self._checkpoints = dict([*self._checkpoints.items(), (key, before)][-MOST_UNDOS:])
        self.keep_part(_UNDO, [*self.part(_UNDO, default=()), {"key": key, "label": label}][-MOST_UNDOS:])

    def undo(self, keep: Collection[str] = ()) -> None:
        """Take back the last `undoable` step. The parts named in `keep` stay as they now are."""
        if not (steps := self.part(_UNDO)):
            return
        day = self._checkpoints.get(steps[-1]["key"]) or self.store.checkpoint(steps[-1]["key"])
        if day is None:
            self.keep_part(_UNDO, None)
            raise InputError(_("That step is too old to be undone."))
        parts = {name: part for name, part in day.parts.items() if name not in keep}
        parts |= {name: part for name, part in self.day.parts.items() if name in keep}
        self.restore(replace(day, parts=parts).with_part(_UNDO, steps[:-1] or None))

    def prefer(self, name: str, value: Any) -> None:
        """Remember something that belongs to no day, for every tab from now on."""
        self.preferences[name] = value
        with self._noting_store_error():
            self.store.prefer(name, value)

    def _keep_done(self, visits: dict[VisitId, DoneVisit]) -> None:
        self.keep_part(_DONE, [asdict(visit) for visit in visits.values()] or None)

    def _or_current(self, dispatch: dict[str, Any] | None) -> dict[str, Any]:
        return self.dispatch if dispatch is None else dispatch

    def _put_plan(
        self, inputs: Inputs, planned: Planned, dispatch: dict[str, Any], replanned_min: float | None
    ) -> None:
        """A margin belongs to the plan that was made with it."""
        rest = {name: part for name, part in dispatch.items() if name != MARGIN}
        self._put(
            replace(self.day, inputs=inputs, planned=planned, dispatch=rest, replanned_min=replanned_min)
        )
        if MARGIN in dispatch:
            visitor().toasts.append(_("The new plan no longer keeps the safety margin. Undo brings it back."))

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


@dataclass
class Visitor:
    """What is known of a tab before sign-in."""

    language: str
    came_from_tab: str
    came_from_date: str = ""
    signed_in: bool = False
    has_navigation: bool = False
    runs: int = 0
    # Shown at the next run, since a rerun would wipe them.
    toasts: list[str] = field(default_factory=list)
    weight_unit: str = "kg"

    def apply_choices(self) -> None:
        """Make the tab's language and unit of weight those of the current thread."""
        set_language(self.language)
        set_weight_unit(self.weight_unit)


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        asked = st.query_params
        language = language_of(asked.get("lang") or st.context.locale)
        st.session_state["visitor"] = Visitor(language, asked.get("tab", ""), asked.get("day", ""))
    return st.session_state["visitor"]


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        address = st.context.ip_address
        owner = address if isinstance(address, str) else ""
        st.session_state["workspace"] = Workspace(visitor().came_from_tab, owner, visitor().came_from_date)
    return st.session_state["workspace"]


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
