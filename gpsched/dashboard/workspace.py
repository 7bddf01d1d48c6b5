"""All that one browser tab holds. No other module touches Streamlit's session state."""

from dataclasses import dataclass, field, replace
from secrets import token_hex
from typing import Any

import streamlit as st

from gpsched.dashboard.jobs import Job
from gpsched.errors import InputError
from gpsched.i18n import _, language_of, set_language
from gpsched.model import FarmTable, Plan, Problem, Settings
from gpsched.readers import read
from gpsched.samples import SAMPLES, Sample
from gpsched.storage import Day, Inputs, Planned, Store
from gpsched.travel import TravelSource
from gpsched.weights import set_weight_unit

# The key in a day's `dispatch` for the minutes of slack that its plan was made with.
MARGIN = "margin_min"


def sample_day(sample: Sample) -> Day:
    """Its title is left in English, so that it follows the language when it is shown."""
    return Day(sample.title, Inputs(read(sample.farms, sample.settings)))


class Workspace:
    """The tab's day. Every change is stored at once, and one that raises `InputError` changes nothing."""

    def __init__(self, came_from_tab: str, owner: str) -> None:
        # A reloaded or duplicated tab goes on from a copy, so no two tabs ever write the same draft.
        self.tab, self._owner = token_hex(6), owner
        self.store = Store()
        # Why the work is not being kept, if it is not.
        self.store_error: InputError | None = None
        self.preferences: dict[str, Any] = {}
        # For pages: whatever should outlive a rerun or a change of page. A new day empties it.
        self.memory: dict[str, Any] = {}
        self.jobs: dict[str, Job] = {}
        # The day that the last `open` replaced.
        self.previous: Day | None = None
        # Rises with every change. In a widget's key, it makes the widget start afresh.
        self.revision = 0
        self.uploads = 0
        draft = None
        try:
            self.preferences = self.store.preferences()
            draft = self.store.draft(came_from_tab, owner)
        except InputError as error:
            self.store_error = error
        self.day = draft or sample_day(SAMPLES[0])
        if not self.store_error:
            self._put(self.day, changed=False)

    @property
    def title(self) -> str:
        return _(self.day.title) if any(self.day.title == s.title for s in SAMPLES) else self.day.title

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

    def open(self, day: Day) -> None:
        """Start another day. Jobs are dropped and `memory` is emptied."""
        for job in self.jobs.values():
            job.stop()
        self.jobs, self.memory, self.previous = {}, {}, self.day
        self._put(day)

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
        self._put(Day(title or self.day.title, inputs, self.planned, self._or_current(dispatch)))

    def use_inputs(self, inputs: Inputs) -> None:
        """The same day with inputs that were built elsewhere, such as on other roads."""
        self._put(replace(self.day, inputs=inputs))

    def adopt(
        self, plan: Plan, problem: Problem | None = None, *, dispatch: dict[str, Any] | None = None
    ) -> None:
        """Make this the plan. With the `problem` that it is for, that table and settings become current."""
        inputs = self.day.inputs.for_problem(problem) if problem else self.day.inputs
        self._put_plan(inputs, Planned(inputs, plan), self._or_current(dispatch))

    def keep_plan(self, planned: Planned) -> None:
        """Make this the plan and leave the inputs, which may have changed while it was searched for."""
        self._put_plan(self.day.inputs, planned, self.dispatch)

    def restore(self, day: Day) -> None:
        """Undo: go back to an earlier state of the same day."""
        self._put(replace(day, title=self.day.title))

    def prefer(self, name: str, value: Any) -> None:
        """Remember something that belongs to no day, for every tab from now on."""
        self.preferences[name] = value
        try:
            self.store.prefer(name, value)
        except InputError as error:
            self.store_error = error

    def _or_current(self, dispatch: dict[str, Any] | None) -> dict[str, Any]:
        return self.dispatch if dispatch is None else dispatch

    def _put_plan(self, inputs: Inputs, planned: Planned, dispatch: dict[str, Any]) -> None:
        """A margin belongs to the plan that was made with it."""
        rest = {name: part for name, part in dispatch.items() if name != MARGIN}
        self._put(Day(self.day.title, inputs, planned, rest))
        if MARGIN in dispatch:
            visitor().toasts.append(_("The new plan no longer keeps the safety margin. Undo brings it back."))

    def _put(self, day: Day, changed: bool = True) -> None:
        self.day, self.revision = day, self.revision + 1
        try:
            self.store.keep_draft(self.tab, self._owner, day, changed=changed)
            self.store_error = None
        except InputError as error:
            self.store_error = error


@dataclass
class Visitor:
    """What is known of a tab before sign-in."""

    language: str
    came_from_tab: str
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
        language = language_of(st.query_params.get("lang") or st.context.locale)
        st.session_state["visitor"] = Visitor(language, st.query_params.get("tab", ""))
    return st.session_state["visitor"]


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        address = st.context.ip_address
        owner = address if isinstance(address, str) else ""
        st.session_state["workspace"] = Workspace(visitor().came_from_tab, owner)
    return st.session_state["workspace"]


def show_in_widget(key: str, value: Any) -> None:
    """Call it before the widget is drawn."""
    st.session_state[key] = value


def widget_value(key: str) -> Any:
    """None for a widget that was not on the page last time."""
    return st.session_state.get(key)
