"""The day in a browser tab, as pages see it. Only this and `visitor` touch Streamlit's session state."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from secrets import token_hex
from typing import Any

import streamlit as st

from gpsched.dashboard.kept_day import KeptDay
from gpsched.dashboard.visitor import visitor
from gpsched.dispatch import FleetStatus, Pins
from gpsched.errors import InputError
from gpsched.figures import date_text
from gpsched.i18n import _
from gpsched.model import FarmTable, Plan, Problem, Service, Settings, VisitId
from gpsched.running.day import digest, problem_digest
from gpsched.season import DoneVisit
from gpsched.storage import Day, Inputs, Planned
from gpsched.travel import TravelSource

MOST_UNDOS = 30
DONE_VISITS, _UNDO = "done_visits", "undo"


class Workspace(KeptDay):
    """What pages read of the tab's day, and the changes that they make to it."""

    def __init__(self, came_from_tab: str, owner: str, came_from_date: str = "") -> None:
        super().__init__(came_from_tab, owner, came_from_date)
        self._checkpoints: dict[str, Day] = {}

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

    @property
    def status(self) -> FleetStatus:
        """What the day's events have made of the trucks."""
        return FleetStatus.from_dict(self.dispatch.get("standing"))

    @property
    def pins(self) -> Pins:
        return Pins.from_dict(self.dispatch.get("pins"))

    def change(
        self,
        *,
        table: FarmTable | None = None,
        settings: Settings | None = None,
        dispatch: dict[str, Any] | None = None,
        title: str | None = None,
        this_day_only: bool = False,
    ) -> None:
        """Edit the same day. The plan stays, and is stale if more than names and phones changed.

        Changed settings stay for the days to come, where `edits_reach_centre` and not `this_day_only`.
        """
        inputs = self.day.inputs.changed(table, settings) if table or settings else self.day.inputs
        title, dispatch = title or self.day.title, self._or_current(dispatch)
        day = replace(self.day.with_inputs(inputs), title=title, dispatch=dispatch)
        self._put(day, reach="day" if this_day_only else "centre")

    def use_inputs(self, inputs: Inputs) -> None:
        """The same day with inputs that were built elsewhere, such as on other roads."""
        self._put(replace(self.day, inputs=inputs), reach="centre")

    def adopt(
        self,
        plan: Plan,
        problem: Problem | None = None,
        *,
        dispatch: dict[str, Any] | None = None,
        replanned_min: float | None = None,
    ) -> None:
        """Make this the plan. With the `problem` that it is for, that table and settings become this day's.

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
        self._put(replace(day, title=self.day.title, date=self.day.date), reach="undo")

    def part(self, name: str, version: int = 1, default: Any = None) -> Any:
        """The JSON that `keep_part` stored with this day. Treat it as read-only."""
        return self.day.part(name, version, default)

    def keep_part(self, name: str, value: Any, version: int = 1) -> None:
        """Store JSON with the day, under a name and its format's version. None removes it."""
        self._put(self.day.with_part(name, value, version))

    @property
    def done_visits(self) -> dict[VisitId, DoneVisit]:
        """The visits that were marked done. They fill in the ledger when the day is closed."""
        visits = [DoneVisit(**visit) for visit in self.part(DONE_VISITS, default=())]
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
        key = self.keep_checkpoint(before)
        self.keep_part(_UNDO, [*self.part(_UNDO, default=()), {"key": key, "label": label}][-MOST_UNDOS:])

    def undo(self, keep: Collection[str] = ()) -> None:
        """Take back the last `undoable` step. The parts named in `keep` stay as they now are."""
        if not (steps := self.part(_UNDO)):
            return
        day = self.checkpoint(steps[-1]["key"], _UNDO)
        parts = {name: part for name, part in day.parts.items() if name not in keep}
        parts |= {name: part for name, part in self.day.parts.items() if name in keep}
        self.restore(replace(day, parts=parts).with_part(_UNDO, steps[:-1] or None))

    def keep_checkpoint(self, day: Day) -> str:
        """Store a state to go back to, and give its key."""
        key = token_hex(8)
        with self._noting_store_error():
            self.store.keep_checkpoint(key, day)
        self._checkpoints = dict([*self._checkpoints.items(), (key, day)][-MOST_UNDOS:])
        return key

    def checkpoint(self, key: str, part: str) -> Day:
        """The state under `key`. If it is gone, so is the `part` that named it, and this says so."""
        if (day := self._checkpoints.get(key) or self.store.checkpoint(key)) is None:
            self.keep_part(part, None)
            raise InputError(_("That step is too old to be undone."))
        return day

    @property
    def digest(self) -> str:
        """Short text that changes with the table, the settings and the plan, and not with a reload."""
        return problem_digest(self.problem) + digest(self.planned.plan.routes if self.planned else ())

    def _keep_done(self, visits: dict[VisitId, DoneVisit]) -> None:
        self.keep_part(DONE_VISITS, [asdict(visit) for visit in visits.values()] or None)

    def _or_current(self, dispatch: dict[str, Any] | None) -> dict[str, Any]:
        return self.dispatch if dispatch is None else dispatch

    def _put_plan(
        self, inputs: Inputs, planned: Planned, dispatch: dict[str, Any], replanned_min: float | None
    ) -> None:
        self._put(
            replace(self.day, inputs=inputs, planned=planned, dispatch=dispatch, replanned_min=replanned_min)
        )


def workspace() -> Workspace:
    """This tab's, made on first use."""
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
