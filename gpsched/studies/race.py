"""The algorithms on one day, each with the same time on one core."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from gpsched.model import Plan, Problem, Progress
from gpsched.search import solve
from gpsched.search.algorithms import ALGORITHMS, check_supported, why_refused
from gpsched.studies.study import Effort, Point, Study


def algorithms_for(problem: Problem) -> list[str]:
    """Those that can plan this day."""
    return [name for name in ALGORITHMS if not why_refused(problem, name)]


def race(
    problem: Problem, algorithms: Sequence[str], effort: Effort, watch: Callable[[str, Progress], None]
) -> Study:
    """`watch` is called on the searches' threads. After a stop, those under way keep their best plans."""
    for algorithm in algorithms:
        check_supported(problem, algorithm)
    stopped = effort.should_stop or (lambda: False)

    def run(algorithm: str, should_stop: Callable[[], bool]) -> Plan | None:
        task = effort.task(problem, solve, algorithm=algorithm, on_progress=partial(watch, algorithm))
        return None if stopped() else task(should_stop=lambda: should_stop() or stopped())

    plans = replace(effort, should_stop=None).run([partial(run, name) for name in algorithms])
    points = tuple(
        Point(problem, plan, name=ALGORITHMS[name])
        for name, plan in zip(algorithms, plans, strict=True)
        if plan
    )
    cut_short = sum(not plan or bool(plan.search and plan.search.stopped) for plan in plans)
    return Study("algorithms", problem, points, cut_short)
