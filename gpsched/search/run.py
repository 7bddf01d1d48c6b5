"""One run of a search: its limits, its clock and its progress. Every algorithm takes one."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Generation, Progress, Route

# A longer curve is thinned out, since it is stored with the plan.
_MOST_CURVE_POINTS = 400


def check_limits(**limits: float | None) -> None:
    """Refuse a limit that is given and is no positive number."""
    for name, limit in limits.items():
        if limit is not None and not 0 < limit < math.inf:
            raise InputError(_("{name} must be above 0, not {value}.").format(name=name, value=limit))


class Found(NamedTuple):
    """What an algorithm returns. The routes keep every rule; their times may still improve."""

    routes: list[Route]
    proved: bool = False
    bound: float | None = None


@dataclass
class Run:
    seed: int
    seconds: float | None
    max_iterations: int | None
    workers: int
    # None leaves the size to the algorithm.
    population: int | None
    start: tuple[Route, ...]
    on_progress: Callable[[Progress], None] | None
    should_stop: Callable[[], bool] | None
    max_generations: int | None = None
    began_s: float = field(default_factory=time.perf_counter)
    iterations: int = 0
    # A search that stops when it no longer makes progress usually uses only this much of its limit.
    usual_fraction: float = 1.0
    stopped: bool = False
    history: list[Progress] = field(default_factory=list)
    curve: list[Generation] = field(default_factory=list)
    children: int = 0

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self.began_s

    def limit_by_default(self, iterations: int) -> None:
        """Stop after this many iterations, unless the caller gave a limit."""
        if self.seconds is None and self.max_iterations is None:
            self.max_iterations = iterations

    def fraction(self) -> float:
        """How much of the run is used up, from 0 to 1. A stopped run is at 1."""
        self.stopped = self.stopped or bool(self.should_stop and self.should_stop())
        by_time = self.elapsed_s / self.seconds if self.seconds else 0.0
        by_count = self.iterations / self.max_iterations if self.max_iterations else 0.0
        return 1.0 if self.stopped else min(1.0, max(by_time, by_count))

    def finished(self) -> bool:
        return self.fraction() >= 1.0

    def report(self, cost: float, unserved: int) -> None:
        """Note the best plan so far. Call it often, from the thread that called `solve`."""
        shown = 1 - (1 - self.fraction()) ** (self.usual_fraction**-1.5)
        progress = Progress(self.elapsed_s, self.iterations, cost, unserved, shown)
        if not self.history or (unserved, cost + 1e-6) < (self.history[-1].unserved, self.history[-1].cost):
            self.history.append(progress)
        if self.on_progress:
            progress.generation = self.curve[-1] if self.curve else None
            self.on_progress(progress)

    def report_finished(self, cost: float, unserved: int) -> None:
        """Note the best plan with its optimal start times. It counts as found when its routes were."""
        found = self.history[-1:]
        self.report(cost, unserved)
        if found and found[0] is not self.history[-1] and found[0].unserved == unserved:
            self.history[-2:] = [found[0]._replace(cost=cost)]

    def end_generation(self, costs: Sequence[float], unserved: int) -> None:
        """Note a population by the costs of its plans that serve the most. The first is generation 0."""
        number = self.curve[-1].number + 1 if self.curve else 0
        # All but the last point lie a power of two apart, which doubles as the run goes on.
        stride = 2 ** (number // _MOST_CURVE_POINTS).bit_length()
        self.curve = [point for point in self.curve if point.number % stride == 0]
        self.curve.append(Generation(number, self.elapsed_s, min(costs), fmean(costs), unserved))
