"""The running day as the board keeps it in the workspace: its time, changes, call list and undo."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from gpsched.dashboard.dispatch import board_time
from gpsched.dashboard.dispatch.selection import Selection
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Inputs, Planned
from gpsched.dispatch import InForce, Pins, with_reasons_for
from gpsched.errors import Fault, InputError
from gpsched.i18n import _, get_language
from gpsched.model import Problem, clock
from gpsched.running import Call, Checklist, Event, RunningDay, calls
from gpsched.search import evaluate
from gpsched.season import DoneVisit
from gpsched.travel import Matrices
from gpsched.weights import get_weight_unit

_CALL_LIST = "call_list"
# While a form is open the time stands still for this long, so that its result is not made again each minute.
_FORM_HOLDS_TIME = datetime.timedelta(minutes=5)
Answer = TypeVar("Answer")


class BoardDay:
    """The saved day's `dispatch` holds `pins`, `standing`, `events`, and the last change's `now_min`."""

    def __init__(self, work: Workspace) -> None:
        self.work = work
        self.selection: Selection = work.memory.setdefault("dispatch-selection", Selection())
        # Other pages lead here with a farm and a tool.
        if farm := work.memory.pop("dispatch-farm", None):
            self.selection.choose(farm=farm, tool=work.memory.pop("dispatch-tool", None))
        now, held = board_time.clock_now(), work.memory.get("dispatch-clock")
        if self.selection.tool and held and now - held < _FORM_HOLDS_TIME:
            now = held
        work.memory["dispatch-clock"] = self.clock = now
        self.now_min, self.set_by_hand = board_time.board_time(work, self.last_min, now)
        # What the open form would make of the day, for the chart.
        self.preview: RunningDay | None = None

    @property
    def planned(self) -> Planned:
        assert self.work.planned
        return self.work.planned

    @property
    def running(self) -> RunningDay:
        def read() -> RunningDay:
            work = self.work
            stored = enumerate(work.dispatch.get("events", ()))
            events = tuple(Event.from_dict({"id": str(position)} | event) for position, event in stored)
            return RunningDay(work.problem, self.planned.plan, work.status, work.pins, events)

        return self.once("running", None, read)

    @property
    def last_min(self) -> float | None:
        """The time of the last change, or None if the day has not begun."""
        status = self.running.status
        return status.now_min if status.begun else self.work.dispatch.get("now_min")

    @property
    def current(self) -> InForce:
        return self.running.at(self.now_min)

    @property
    def out_of_date(self) -> bool:
        return self.work.stale or not all(event.planned for event in self.running.events)

    @property
    def checklist(self) -> Checklist | None:
        """None until the first change after the day has begun."""
        stored = self.work.part(_CALL_LIST, calls.FORMAT_VERSION)
        return stored and self.once("checklist", None, lambda: Checklist.from_dict(stored))

    @property
    def calls(self) -> list[Call]:
        if not (checklist := self.checklist):
            return []
        problem, now_min = self.planned.problem, self.now_min
        return self.once("calls", now_min, lambda: checklist.calls(problem, self.running, now_min))

    def change_checklist(self, change: Callable[[Checklist], Checklist]) -> None:
        if checklist := self.checklist:
            self._keep_checklist(change(checklist))

    def set_time(self, text: str) -> None:
        """Empty goes back to the clock."""
        if not text.strip():
            return board_time.follow_the_clock(self.work)
        if (now_min := board_time.read_time(text)) < (last_min := self.running.status.now_min):
            message = _("The time cannot go back before the last change, at {time}. Undo that change first.")
            raise InputError(
                Fault(message.format(time=clock(last_min)), _("After midnight, count on from 24:00."))
            )
        return board_time.set_time(self.work, now_min)

    def accept(self, after: RunningDay, title: str) -> None:
        """Make `after` the day, as one step that Undo calls `title`."""
        before, inputs, plan = self.running, self.inputs_for(after.problem), after.plan
        if inputs.problem.distances is not after.problem.distances:
            plan = with_reasons_for(after.status, inputs.problem, evaluate(inputs.problem, plan))
        dispatch = self._dispatch_with(
            pins=after.pins.to_dict() if after.pins else None,
            standing=after.status.to_dict() if after.status.begun else None,
            now_min=after.status.now_min if after.status.begun else None,
            events=[event.to_dict() for event in after.events] or None,
        )
        version_min = self.work.day.replanned_min
        with self.undoable(title):
            if after.status.begun and not self.checklist:
                self._keep_checklist(Checklist.of(self.planned.problem, before))
            self.work.adopt(plan, inputs.problem, dispatch=dispatch)
            if _times(after) == _times(before):
                # Sheets that were handed out are still right.
                self.work.restore(replace(self.work.day, replanned_min=version_min))
            for key in before.done.keys() - after.done.keys():
                self.work.forget_visit(*key)
            for key, done in after.done.items() - before.done.items():
                self.work.record_visit(DoneVisit(*key, done.kg, done.start_min, done.end_min))
        self.selection.finish("calls" if self.calls else None)

    def set_pins(self, pins: Pins, title: str) -> None:
        with self.undoable(title):
            self.work.change(dispatch=self._dispatch_with(pins=pins.to_dict() if pins else None))

    def forget_the_day(self, title: str) -> None:
        """Back to before the day began. The table, the plan and the pins stay."""
        with self.undoable(title):
            dispatch = self._dispatch_with(standing=None, events=None, now_min=None)
            day = self.work.day.with_part(_CALL_LIST, None).with_part(DONE_VISITS, None)
            self.work.restore(replace(day, dispatch=dispatch, replanned_min=None))
        board_time.set_time(self.work, None)

    @contextmanager
    def undoable(self, title: str) -> Iterator[None]:
        step = {"title": title}
        with self.work.undoable(step):
            yield
            step["leaves"] = self.work.digest

    @property
    def undo_title(self) -> str | None:
        """The last step, unless another page has since changed the day: Undo would drop that change."""
        step = (self.work.undo_labels or [None])[-1]
        is_last = isinstance(step, dict) and step.get("leaves") == self.once(
            "digest", None, lambda: self.work.digest
        )
        return step["title"] if is_last else None

    def undo(self) -> None:
        """What people were told cannot be undone, so the call list stays and shows whom to ring again."""
        if self.undo_title is None:
            return
        checklist = self.checklist
        kept = {*self.work.day.parts, board_time.PART} - {DONE_VISITS}
        self.work.undo(keep=kept if checklist and checklist.before_tick else kept - {_CALL_LIST})
        self.selection.finish("calls" if self.calls else None)

    def inputs_for(self, problem: Problem) -> Inputs:
        """Roads measure a new row afresh; other distances come with the problem."""
        inputs = self.work.day.inputs
        on_roads = inputs.source is not None and not isinstance(inputs.source, Matrices)
        if on_roads and problem.table.index != inputs.problem.table.index:
            return inputs.changed(problem.table, problem.settings)
        return inputs.for_problem(problem)

    def once(self, name: str, question: Any, find: Callable[[], Answer]) -> Answer:
        """The answer of `find`, which is kept while the day and the question stay the same."""
        answers = self.work.memory.setdefault("dispatch-answers", {})
        asked = self.work.day, get_language(), get_weight_unit(), question
        if name not in answers or answers[name][0] != asked:
            answer = find()
            answers[name] = asked, answer
        kept: Answer = answers[name][1]
        return kept

    def _keep_checklist(self, checklist: Checklist) -> None:
        self.work.keep_part(_CALL_LIST, checklist.to_dict(), calls.FORMAT_VERSION)

    def _dispatch_with(self, **parts: Any) -> dict[str, Any]:
        return {name: part for name, part in (self.work.dispatch | parts).items() if part is not None}


def _times(day: RunningDay) -> dict[Any, Any]:
    return {key: (visit.vehicle, round(visit.start_min)) for key, visit in day.plan.visits.items()}
