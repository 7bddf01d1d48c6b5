"""A proved lower bound on the cost of a day's plans, by branch and price. docs/bound.md gives the proof."""

import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Plan, Problem
from gpsched.search.run import check_limits

__all__ = ["BoundError", "describe_bound", "lower_bound", "prepare", "with_bound"]

# A bound that is further than this below the plan says nothing that a planner can use.
_WIDEST_USEFUL_PERCENT = 25
_HALF_A_FEN = 0.005


class BoundError(InputError):
    """No bound could be found for this day. Pages and commands show it as they do bad input."""


@contextmanager
def _failing_plainly() -> Iterator[None]:
    """The bound is an extra, so whatever goes wrong in it must be told apart from a failed plan."""
    try:
        yield
    except Exception as error:
        logging.getLogger("gpsched").debug("The lower bound failed", exc_info=error)
        message = _("The lower bound could not be worked out ({cause}).").format(cause=repr(error))
        raise BoundError(Fault(message, _("The plan is not affected."))) from error


def prepare(on_compile: Callable[[], None] | None = None) -> None:
    """Load the kernels. `on_compile` is called if they must first be compiled."""
    from gpsched.search.bound.pricing import load_kernels
    from gpsched.search.kernels.jit import watching_compiles

    with _failing_plainly(), watching_compiles(on_compile):
        load_kernels()


def lower_bound(
    problem: Problem,
    plan: Plan,
    seconds: float,
    should_stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[float, float], None] = lambda _fraction, _bound: None,
) -> float | None:
    """What any plan costs at least that serves as many farms as `plan`, and as many `must_serve` farms.

    The bound is valid however soon the time runs out or `should_stop` returns true. `on_progress` gets the
    share of the time that is used, and the bound so far. A plan that breaks a rule has None, and so has a
    day on which trucks are out. Any failure is a `BoundError`.
    """
    from gpsched.search.bound.branching import branch_and_price
    from gpsched.search.bound.rows import Scope

    check_limits(seconds=seconds)
    if problem.commitments.trucks or plan.violations:
        return None
    if not should_stop():
        prepare()
    started_s = time.monotonic()

    def fraction() -> float:
        return min(1.0, (time.monotonic() - started_s) / seconds)

    with _failing_plainly():
        return branch_and_price(
            problem,
            Scope.of(plan),
            lambda: fraction() >= 1 or should_stop(),
            lambda bound: on_progress(fraction(), bound),
        )


def with_bound(plan: Plan, bound: float | None) -> Plan:
    """The plan with this bound in its search's report, unless that has a better one."""
    if bound is None or plan.search is None:
        return plan
    bound = max(bound, plan.search.bound or 0.0)
    proved = plan.search.proved or (not plan.unserved and bound >= plan.cost.total - _HALF_A_FEN)
    return replace(plan, search=replace(plan.search, bound=bound, proved=proved))


def describe_bound(problem: Problem, plan: Plan, bound: float | None) -> str:
    """What `lower_bound` says about the plan, in a planner's words. Figures are rounded to the safe side."""
    if bound is None:
        return _("There is no lower bound for a plan that breaks a rule, or for a day that has begun.")
    percent = math.ceil(1000 * (plan.cost.total / bound - 1)) / 10 if bound > 0 else math.inf
    if bound >= plan.cost.total - _HALF_A_FEN:
        verdict = _("No plan can cost less than this one, so it is the best possible.")
    elif percent <= _WIDEST_USEFUL_PERCENT:
        verdict = _(
            "No plan can cost less than {bound} yuan, so this one is within {percent} % of the best possible."
        )
    else:
        verdict = _(
            "No plan can cost less than {bound} yuan, but that is too far below this plan's cost "
            "to judge it by."
        )
    verdict = verdict.format(bound=f"{math.floor(bound):,}", percent=f"{percent:.1f}")
    if not plan.unserved:
        return verdict
    if any(farm.must_serve for farm in problem.table.farms):
        text = _("{verdict} This covers the plans that serve at least as many farms, and priority farms.")
    else:
        text = _("{verdict} This covers the plans that serve at least as many farms.")
    return text.format(verdict=verdict)
