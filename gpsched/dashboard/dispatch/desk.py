"""The dispatcher's side of a day: its time, pins and events, the last change, and undo."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from gpsched.dashboard import background
from gpsched.dashboard.messages import tell
from gpsched.dashboard.workspace import MARGIN, Workspace
from gpsched.dispatch import Event, FleetStatus, InForce, Pins, Replan, in_force, minutes_of, with_reasons_for
from gpsched.i18n import _, get_language
from gpsched.model import Cost, FarmTable, Problem, Progress, VisitId
from gpsched.search import evaluate
from gpsched.storage import Day, Inputs, Planned
from gpsched.travel import Matrices

JOB = "dispatch"
_MOST_UNDOS = 30
Result = TypeVar("Result")


@dataclass(frozen=True)
class Step:
    """A change of plan, and the cost before it."""

    before: Cost
    result: Replan


@dataclass
class _Memory:
    # The day as this page left it. Once another page changes it, nothing here may be undone.
    day: Day
    undos: list[tuple[Day, Step | None]] = field(default_factory=list)
    step: Step | None = None
    answers: dict[str, tuple[Any, Any]] = field(default_factory=dict)


class Desk:
    """The saved day holds `pins`, `standing`, `events`, `now_min` and `margin_min`, where there is any."""

    def __init__(self, work: Workspace) -> None:
        self.work = work
        if JOB not in work.memory or work.memory[JOB].day is not work.day:
            work.memory[JOB] = _Memory(work.day)
        self._memory: _Memory = work.memory[JOB]
        # The visit that the open tool is about, which the timeline points out.
        self.in_hand: VisitId | None = None

    @property
    def planned(self) -> Planned:
        assert self.work.planned
        return self.work.planned

    @property
    def pins(self) -> Pins:
        return Pins.from_dict(self.work.dispatch.get("pins"))

    @property
    def status(self) -> FleetStatus:
        return FleetStatus.from_dict(self.work.dispatch.get("standing"))

    @property
    def events(self) -> list[Event]:
        return [Event.from_dict(event) for event in self.work.dispatch.get("events", ())]

    @property
    def waiting(self) -> list[Event]:
        """The events that the plan does not yet take into account."""
        return [event for event in self.events if not event.planned]

    @property
    def out_of_date(self) -> bool:
        return self.work.stale or bool(self.waiting)

    @property
    def now_min(self) -> float | None:
        return self.work.dispatch.get("now_min")

    @property
    def held(self) -> InForce:
        return in_force(InForce(self.planned.plan, self.status, self.pins), self.now_min)

    @property
    def step(self) -> Step | None:
        return self._memory.step

    @property
    def can_undo(self) -> bool:
        return bool(self._memory.undos)

    def choose(self, visit: VisitId) -> None:
        self.work.memory |= {"dispatch-farm": visit.farm, "dispatch-service": visit.service}

    def set_time(self, text: str) -> None:
        """Empty is before the day begins, or else the time of the last replan."""
        now_min = minutes_of(text) if text.strip() else self.status.now_min if self.status.begun else None
        in_force(InForce(self.planned.plan, self.status), now_min)
        self.work.change(dispatch=self._with(now_min=now_min))
        self._memory.day = self.work.day

    def set_pins(self, pins: Pins) -> None:
        self._do(
            lambda: self.work.change(dispatch=self._with(pins=pins.to_dict() if pins else None)), self.step
        )

    def report(self, event: Event, problem: Problem | None = None) -> None:
        """Note an event, with today's table as it leaves it. The plan stays until the next replan."""

        def note() -> None:
            if problem:
                self.work.use_inputs(self.inputs_for(problem))
            self.work.change(dispatch=self._with(events=[e.to_dict() for e in (*self.events, event)]))

        self._do(note, None)

    def use_table(self, table: FarmTable) -> None:
        """Today's table as it now stands. The plan stays until the next replan."""
        self._do(lambda: self.work.change(table=table), None)

    def adopt(self, result: Replan, events: Sequence[Event] = (), margin_min: int = 0) -> None:
        inputs, step = self.inputs_for(result.problem), Step(self.planned.plan.cost, result)
        plan = result.plan
        if inputs.problem.distances is not result.problem.distances:
            plan = with_reasons_for(result.status, inputs.problem, evaluate(inputs.problem, plan))
        dispatch = self._with(
            pins=result.pins.to_dict() if result.pins else None,
            standing=result.status.to_dict() if result.status.begun else None,
            events=[replace(event, planned=True).to_dict() for event in (*self.events, *events)] or None,
        )

        def change() -> None:
            if margin_min:
                # One margin takes the place of another, which is no loss to tell of.
                dispatch.pop(MARGIN, None)
            self.work.adopt(plan, inputs.problem, dispatch=dispatch)
            if margin_min:
                self.work.change(dispatch=dispatch | {MARGIN: margin_min})

        self._do(change, step)

    def forget_the_day(self) -> None:
        """Back to before the day began. The table, the plan and the pins stay."""
        dispatch = self._with(standing=None, events=None, now_min=None)
        self._do(lambda: self.work.change(dispatch=dispatch), None)

    def undo(self) -> None:
        if self._memory.undos:
            day, self._memory.step = self._memory.undos.pop()
            self.work.restore(day)
            self._memory.day = self.work.day

    def inputs_for(self, problem: Problem) -> Inputs:
        """Roads measure a new row afresh; other distances come with the problem."""
        inputs = self.work.day.inputs
        on_roads = inputs.source is not None and not isinstance(inputs.source, Matrices)
        if on_roads and problem.table.index != inputs.problem.table.index:
            return inputs.changed(problem.table, problem.settings)
        return inputs.for_problem(problem)

    def keep(self, name: str, question: Any, answer: Any) -> None:
        self._memory.answers[name] = (self.work.day, get_language(), question), answer

    def kept(self, name: str, question: Any) -> Any:
        """The answer that was kept, while the day and the question are still the same; otherwise None."""
        asked, answer = self._memory.answers.get(name, (None, None))
        return answer if asked == (self.work.day, get_language(), question) else None

    def search(self, find: Callable[..., Result], use: Callable[[Result], None]) -> None:
        """Run `find(**keywords of solve)` in the background, and `use` its result if the day is unchanged."""
        day = self.work.day

        def work(report: Callable[..., None], should_stop: Callable[[], bool]) -> Result:
            def on_progress(progress: Progress) -> None:
                report(progress.fraction, _("Looking for the best plan…"))

            background.load_kernels(report)
            return find(on_progress=on_progress, should_stop=should_stop)

        def on_done(result: Result) -> None:
            if self.work.day is day:
                use(result)
            else:
                tell(_("The day was changed during the search, so its result was not used."))

        background.start(JOB, work, on_done)

    def _with(self, **parts: Any) -> dict[str, Any]:
        return {name: part for name, part in (self.work.dispatch | parts).items() if part is not None}

    def _do(self, change: Callable[[], None], step: Step | None) -> None:
        memory, before = self._memory, (self.work.day, self.step)
        change()
        memory.undos = [*memory.undos, before][-_MOST_UNDOS:]
        memory.day, memory.step = self.work.day, step
