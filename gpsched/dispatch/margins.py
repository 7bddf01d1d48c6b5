"""Planning with slack, and what the slack is worth on simulated days."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from gpsched.dispatch.context import DEFAULT_WEIGHT, ReplanContext
from gpsched.dispatch.names import Time, check_amount
from gpsched.dispatch.replanning import AnyPlan, Replan, conclude, in_force, search_from
from gpsched.dispatch.stressing import DEFAULT_DAYS, USUAL_SPREADS, Spreads, Stress, stress
from gpsched.i18n import _
from gpsched.model import Problem, Progress

DEFAULT_MARGIN_MIN, MOST_MARGIN_MIN = 30.0, 240.0
# Added to the seed, so that a margin is not judged on the days that led someone to choose it.
_FRESH_DAYS = 2**32


@dataclass(frozen=True)
class Trial:
    """A plan with a margin, and both plans on the same fresh simulated days."""

    result: Replan
    without: Stress
    with_margin: Stress


def with_margin(
    problem: Problem,
    plan: AnyPlan,
    *,
    margin_min: float = DEFAULT_MARGIN_MIN,
    days: int = DEFAULT_DAYS,
    spreads: Spreads = USUAL_SPREADS,
    now: Time | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Trial:
    """Plan as if the longest gap were `margin_min` shorter, and windows ended half as much sooner.

    The new plan is priced under the true rules. Its problem has the margin, so later searches keep it.
    """
    check_amount(_("The margin in minutes"), margin_min, MOST_MARGIN_MIN)
    current = in_force(plan, now)
    search: dict[str, Any] = {"seconds": seconds, "iterations": iterations, "workers": workers}
    search |= {"on_progress": on_progress, "should_stop": should_stop}
    fresh: dict[str, Any] = {"days": days, "seed": seed + _FRESH_DAYS, "spreads": spreads}
    without = stress(problem, current, **fresh)
    weight = DEFAULT_WEIGHT if current.status.begun else 0.0
    careful = problem.with_rules(margin_min=margin_min)
    context = ReplanContext(careful, current.plan, current.status, pins=current.pins, weight=weight)
    result = conclude(context, search_from(context, seed=seed, **search))
    return Trial(result, without, stress(result.problem, result, **fresh))
