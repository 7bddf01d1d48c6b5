"""What goes into a study, and what comes out of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import PRECOOLING, Plan, Problem
from gpsched.search import solve
from gpsched.studies.executor import Task, run_tasks
from gpsched.studies.knobs import Knob

StudyKind = Literal["gap", "fleet", "setting", "demand", "coordination", "algorithms"]
MOST_RUNS = 1000


@dataclass(frozen=True)
class Effort:
    """The limits are those of each run. A run takes one core, so `workers` changes no result."""

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 1
    workers: int | None = None
    scheduler: str | None = None
    # Called with the runs that are done, and all of them.
    on_progress: Callable[[int, int], None] | None = None
    should_stop: Callable[[], bool] | None = None

    def __post_init__(self) -> None:
        for name in ("seconds", "iterations", "workers"):
            if (limit := getattr(self, name)) is not None and not 0 < limit < math.inf:
                raise InputError(_("{name} must be above 0, not {value}.").format(name=name, value=limit))

    def task(self, problem: Problem, search: Callable[..., Plan] = solve, **options: object) -> Task[Plan]:
        # A search draws no roads, so their shapes need not travel to a cluster.
        bare = replace(problem, distances=replace(problem.distances, shapes=None))
        limits = {"seconds": self.seconds, "iterations": self.iterations}
        return partial(search, bare, seed=self.seed, workers=1, **limits, **options)

    def run(self, tasks: Sequence[Task[Plan | None]]) -> list[Plan | None]:
        return run_tasks(
            tasks,
            jobs=self.workers,
            scheduler=self.scheduler,
            on_progress=self.on_progress,
            should_stop=self.should_stop,
        )


@dataclass(frozen=True)
class Point:
    """A day as a study changed it, and the best plan found for it."""

    problem: Problem
    plan: Plan
    values: tuple[float, ...] = ()
    # In place of values, where a study compares ways of planning. Show it through `_`.
    name: str = ""

    @property
    def gaps_min(self) -> list[float]:
        return [outcome.gap_min for outcome in self.plan.outcomes if outcome.gap_min is not None]

    @property
    def precooler_fill(self) -> float | None:
        """The share of their capacity that the pre-coolers use on the trips that they make."""
        trips = [trip for trip in self.plan.trips if trip.type.service == PRECOOLING]
        capacity_kg = sum(trip.type.capacity_kg * len(trip.trip_loads_kg) for trip in trips)
        return sum(trip.load_kg for trip in trips) / capacity_kg if trips else None


@dataclass(frozen=True)
class Study:
    """A stopped study has only the points whose runs had finished."""

    kind: StudyKind
    # The day that it started from.
    problem: Problem
    points: tuple[Point, ...]
    runs_missing: int = 0
    knobs: tuple[Knob, ...] = ()

    @property
    def rows(self) -> list[list[Point]]:
        """The points of each row of its table: one, or all the draws of a share, the best plan first."""
        if self.kind != "demand":
            return [[point] for point in self.points]
        draws: dict[float, list[Point]] = {}
        for point in self.points:
            draws.setdefault(point.values[0], []).append(point)
        return [sorted(points, key=lambda point: point.plan.rank) for points in draws.values()]

    @property
    def choices(self) -> list[Point]:
        """The point to adopt for each row: of several draws, the middle one."""
        return [points[len(points) // 2] for points in self.rows]


def check_size(runs: int) -> None:
    """Refuse a study of too many runs."""
    if runs > MOST_RUNS:
        message = _("That makes {runs} runs, and a study takes at most {limit}.")
        raise InputError(message.format(runs=runs, limit=MOST_RUNS))
