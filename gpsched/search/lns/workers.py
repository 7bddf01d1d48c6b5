"""Runs annealers side by side on threads, each within its share of the run's steps or time."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

from gpsched.search.lns.annealer import Annealer
from gpsched.search.lns.neighbours import SearchData
from gpsched.search.lns.solution import JobRoute, Solution
from gpsched.search.run import Run

_REPORT_EVERY_S = 0.05
_LEAST_STEPS_A_CALL, _MOST_STEPS_A_CALL = 20, 800
_CALLS = 15
# Kept back from a time limit for the final timing and pricing.
_FINISH_S_PER_JOB = 1.5e-4


class Cooling(NamedTuple):
    """One run of simulated annealing. `begin` loads an annealer, whose temperature level falls evenly."""

    begin: Callable[[Annealer], None]
    from_level: float
    to_level: float = 0.0

    @classmethod
    def from_routes(cls, routes: Sequence[JobRoute], from_level: float, to_level: float = 0.0) -> "Cooling":
        return cls(partial(Annealer.load, routes=routes), from_level, to_level)


class WorkerPool:
    def __init__(self, shared: SearchData, run: Run) -> None:
        self.shared, self.run = shared, run
        self.annealers = [Annealer(shared, run.seed, number) for number in range(run.workers)]
        self._best: Solution | None = None
        self._threads = ThreadPoolExecutor(run.workers, thread_name_prefix="gpsched-search")
        self._halt = threading.Event()
        seconds = run.seconds or math.inf
        self._from_s = run.elapsed_s
        self._until_s = max(0.75 * seconds, seconds - _FINISH_S_PER_JOB * len(shared.data.jobs))

    def __enter__(self) -> "WorkerPool":
        return self

    def __exit__(self, *_error: object) -> None:
        self._halt.set()
        self._threads.shutdown()

    @property
    def best(self) -> Solution:
        """The best plan of all coolings so far, once there has been one."""
        assert self._best
        return self._best

    @property
    def spent(self) -> bool:
        """Whether to stop now. There is always time for a first plan."""
        return self._best is not None and (self.run.finished() or self.run.elapsed_s >= self._until_s)

    def anneal(self, coolings: Sequence[Cooling], until: float) -> list[Solution]:
        """Run one cooling on each annealer until this fraction of the run is used. Returns their best."""
        run = self.run
        steps = None
        if run.max_iterations:
            steps = max(0, math.ceil((until * run.max_iterations - run.iterations) / len(coolings)))
        until_s = self._from_s + until * (self._until_s - self._from_s)
        pairs = list(zip(self.annealers, coolings, strict=False))
        futures = [
            self._threads.submit(self._cool, annealer, cooling, steps, until_s) for annealer, cooling in pairs
        ]
        while wait(futures, _REPORT_EVERY_S).not_done:
            self._report()
        solutions = [future.result() for future in futures]
        best = min(solutions, key=lambda solution: solution.rank)
        if self._best is None or best.rank < self._best.rank:
            self._best = best
        self._report()
        return solutions

    def _report(self) -> None:
        self.run.iterations = sum(annealer.steps for annealer in self.annealers)
        known = [found for annealer in self.annealers if (found := annealer.best_so_far)]
        if self._best:
            known.append((self.best.unserved, self.best.cost))
        if known:
            unserved, cost = min(known)
            self.run.report(cost, unserved)
        if self.run.stopped:
            self._halt.set()

    def _cool(self, annealer: Annealer, cooling: Cooling, steps: int | None, until_s: float) -> Solution:
        cooling.begin(annealer)
        began_s, taken = self.run.elapsed_s, 0
        while not self._halt.is_set() and began_s < until_s and taken != steps:
            done = (self.run.elapsed_s - began_s) / (until_s - began_s)
            if steps is None:
                batch = min(
                    _MOST_STEPS_A_CALL, max(_LEAST_STEPS_A_CALL, int(taken / max(done, 1e-9) / _CALLS))
                )
            else:
                # The clock takes over only if it is far ahead, so a count of steps repeats exactly.
                done = max(taken / steps, 2 * done - 1)
                batch = min(_MOST_STEPS_A_CALL, max(_LEAST_STEPS_A_CALL, steps // _CALLS), steps - taken)
            if done >= 1:
                break
            annealer.anneal(batch, cooling.from_level + done * (cooling.to_level - cooling.from_level))
            taken += batch
        return annealer.solution()
