"""A plan replayed over many simulated days, all of them at once as arrays."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, fields, replace
from typing import cast

import numpy as np

from gpsched.dispatch.names import Time, check_amount
from gpsched.dispatch.replanning import AnyPlan, in_force
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import NO_COMMITMENTS, TOLERANCE, Cost, FarmOutcome, Matrix, Plan, Problem, Visit
from gpsched.model.rules import state_trips
from gpsched.model.sites import GRADING, SERVICES, Site
from gpsched.model.terms import Times, replay
from gpsched.search import evaluate

DEFAULT_DAYS, MOST_DAYS = 1000, 100_000
_MOST_FARM_DAYS, _FARM_DAYS_AT_ONCE = 10_000_000, 500_000
# The field of `Risk` that counts each cost.
_RISKS = {"lateness": "late", "gap": "gap_overrun", "freshness": "spoilage"}
# A hand-over fails when the gap is overrun, or when late grading holds the pre-cooler up for this long.
HOLD_UP_MIN = 15.0
_FRAGILE_CHANCE, _MOST_FRAGILE = 0.1, 5


@dataclass(frozen=True, kw_only=True)
class Spreads:
    """`driving` and `service` are standard deviations as shares of the planned minutes, which stay the mean.

    `picking_min` is the mean of the minutes by which picking ends late.
    """

    driving: float = 0.2
    service: float = 0.15
    picking_min: float = 10.0

    def __post_init__(self) -> None:
        check_amount(_("The spread of driving times"), self.driving, 2)
        check_amount(_("The spread of service times"), self.service, 2)
        check_amount(_("The mean delay in picking"), self.picking_min, 600)


USUAL_SPREADS = Spreads()


@dataclass(frozen=True)
class Risk:
    """The shares of days on which things go wrong at one farm, and the mean of what its timing costs."""

    farm: Site
    late: float
    gap_overrun: float
    spoilage: float
    failed_hand_over: float
    mean_cost: float


@dataclass(frozen=True, eq=False)
class Stress:
    """`totals` has each simulated day's cost, and `mean` their mean by part."""

    planned: Cost
    mean: Cost
    totals: Matrix = field(repr=False)
    risks: tuple[Risk, ...] = field(repr=False)

    def percentile(self, percent: float) -> float:
        """The cost that this percentage of the days stay under."""
        return float(np.percentile(self.totals, percent))

    @property
    def fragile(self) -> tuple[str, ...]:
        """The farms whose hand-overs fail most often, the worst first."""
        worst = sorted(self.risks, key=lambda risk: -risk.failed_hand_over)[:_MOST_FRAGILE]
        return tuple(risk.farm.id for risk in worst if risk.failed_hand_over >= _FRAGILE_CHANCE)


def stress(
    problem: Problem,
    plan: AnyPlan,
    *,
    days: int = DEFAULT_DAYS,
    seed: int = 1,
    spreads: Spreads = USUAL_SPREADS,
    now: Time | None = None,
) -> Stress:
    """Replay the plan with random delays. Each visit starts at its planned time, or as soon after as it can.

    One seed gives every plan for a table the same days. What began before `now` started as planned.
    """
    current = in_force(plan, now)
    priced = evaluate(problem, current.plan)
    most_days = min(MOST_DAYS, _MOST_FARM_DAYS // max(1, len(priced.outcomes)))
    if not 1 <= days <= most_days:
        raise InputError(
            _("The number of days must be from 1 to {most:,}, not {days}.").format(most=most_days, days=days)
        )
    # Promises and pins mean nothing to a replay, and what is fixed started as planned anyway.
    simulation = _Simulation(
        replace(problem, commitments=NO_COMMITMENTS), priced, seed % 2**63, spreads, current.status.now_min
    )
    batch = max(1, _FARM_DAYS_AT_ONCE // max(1, len(problem.table.farms)))
    for number, first in enumerate(range(0, days, batch)):
        simulation.run(min(batch, days - first), number)
    return simulation.result(days)


class _Simulation:
    def __init__(self, problem: Problem, plan: Plan, seed: int, spreads: Spreads, now_min: float) -> None:
        self.problem, self.plan, self.seed, self.spreads, self.now_min = problem, plan, seed, spreads, now_min
        self.totals: list[Matrix] = []
        # Sums over the days so far: of each cost part, and of each farm's figures in `Risk`.
        self.parts: dict[str, float] = defaultdict(float)
        self.farms: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))

    def result(self, days: int) -> Stress:
        names = [figure.name for figure in fields(Risk)[1:]]
        risks = (
            Risk(o.farm, *(self.farms[o.farm.id][name] / days for name in names)) for o in self.plan.outcomes
        )
        mean = Cost(**{part: amount / days for part, amount in self.parts.items()})
        return Stress(self.plan.cost, mean, np.concatenate(self.totals), tuple(risks))

    def run(self, days: int, batch: int) -> None:
        """Draw this many more days, and price the model's own terms on them."""
        self._days, self._batch, plan = days, batch, self.plan
        trips = [replace(trip, visits=tuple(map(self._drawn, trip.visits))) for trip in plan.trips]
        statement = state_trips(
            self.problem, trips, picked_late_min={o.farm.id: self._picked_late_min(o) for o in plan.outcomes}
        )
        # No grader waits for a pre-cooler, so one pass over each fleet is enough.
        visits = sorted(statement.visits.values(), key=lambda visit: visit.service != GRADING)
        left: Times = {(trip.visits[0].key, "leave"): trip.leave_min for trip in plan.trips}
        times = replay(visits, statement.terms, {visit.key: visit.start_min for visit in visits}, left)
        total, terms = (
            np.zeros(days),
            {(t.name, t.owner): t for t in statement.terms if t.price is not None or t.name == "arrival"},
        )
        for term in terms.values():
            cost = term.cost(times) + np.zeros(days)
            total += cost
            if term.price:
                self.parts[term.name] += float(cost.sum())
            if term.name in _RISKS:
                risk, failed = self.farms[term.owner[0]], term.excess(times) + np.zeros(days) > TOLERANCE
                risk[_RISKS[term.name]] += float(failed.sum())
                risk["mean_cost"] += float(cost.sum())
                if term.name == "gap":
                    # How long the pre-cooler stands, beyond what the plan has it wait.
                    beyond_plan_min = times[term.owner, "start"] - statement.visits[term.owner].start_min
                    held_up_min = np.minimum(beyond_plan_min, -terms["arrival", term.owner].value(times))
                    risk["failed_hand_over"] += float((failed | (held_up_min > HOLD_UP_MIN)).sum())
        self.totals.append(total)

    def _rng(self, farm: Site, purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.problem.table.index[farm.id], purpose, self._batch])

    def _drawn(self, visit: Visit) -> Visit:
        """The visit with log-normal minutes of driving and of work, whose means are as planned."""
        rng, factors = self._rng(visit.farm, SERVICES.index(visit.service)), []
        for spread, over_min in (
            (self.spreads.driving, visit.arrive_min),
            (self.spreads.service, visit.end_min),
        ):
            sigma = math.sqrt(math.log1p(spread**2)) * (over_min > self.now_min)
            factors.append(rng.lognormal(-(sigma**2) / 2, sigma, self._days))
        drive_min, work_min = cast(
            tuple[float, float], (visit.leg.drive_min * factors[0], visit.work_min * factors[1])
        )
        return replace(visit, leg=visit.leg._replace(drive_min=drive_min), work_min=work_min)

    def _picked_late_min(self, outcome: FarmOutcome) -> Matrix:
        known = min(outcome.farm.picked_min, outcome.visits[0].start_min) < self.now_min
        return self._rng(outcome.farm, len(SERVICES)).exponential(
            0 if known else self.spreads.picking_min, self._days
        )
