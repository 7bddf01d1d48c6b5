"""What a plan is made from, and a plan together with that."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from gpsched.model import NO_COMMITMENTS, FarmTable, Plan, Problem, Settings
from gpsched.readers.tables.farm_columns import as_searched
from gpsched.travel import Matrices, TravelSource, build_problem


@dataclass(frozen=True, eq=False)
class Inputs:
    """A problem, and where its distances come from. No source means straight lines."""

    problem: Problem
    source: TravelSource | None = None

    @classmethod
    def build(cls, table: FarmTable, settings: Settings, source: TravelSource | None = None) -> "Inputs":
        return cls(build_problem(table, settings, source), source)

    def changed(self, table: FarmTable | None = None, settings: Settings | None = None) -> "Inputs":
        """Distances are measured again only when the change can alter them."""
        table, settings = table or self.problem.table, settings or self.problem.settings
        if (table, settings.travel) == (self.problem.table, self.problem.settings.travel):
            return replace(self, problem=replace(self.problem, settings=settings))
        return Inputs.build(table, settings, self.source)

    def for_problem(self, problem: Problem) -> "Inputs":
        """For a problem derived from this one, which may have places that a distance table lacks."""
        problem = replace(problem, commitments=NO_COMMITMENTS) if problem.commitments else problem
        if isinstance(self.source, Matrices) and not set(problem.table.index) <= set(self.source.ids):
            distances = problem.distances
            return Inputs(problem, Matrices(tuple(problem.table.index), distances.km, distances.minutes))
        return Inputs(problem, self.source)

    def measured(self, problem: Problem) -> "Inputs":
        """`for_problem`, but roads measure a new row afresh, where the problem has only an estimate."""
        on_roads = self.source is not None and not isinstance(self.source, Matrices)
        if on_roads and problem.table.index != self.problem.table.index:
            return self.changed(problem.table, problem.settings)
        return self.for_problem(problem)

    def without_farms(self) -> "Inputs":
        """The depots, settings and source alone, for a day that has no orders yet."""
        table = replace(self.problem.table, sites=self.problem.table.depots)
        return Inputs.build(table, self.problem.settings, self.source)

    def same_as(self, other: "Inputs") -> bool:
        ours, theirs = self.problem, other.problem
        return self.source is other.source and (ours.table, ours.settings) == (theirs.table, theirs.settings)

    def plans_alike(self, other: "Inputs") -> bool:
        """They differ at most in names, notes, plates and phones, which no search reads."""
        return self.source is other.source and _nameless(self.problem) == _nameless(other.problem)


def _nameless(problem: Problem) -> tuple[FarmTable, Settings]:
    sites = tuple(map(as_searched, problem.table.sites))
    trucks = tuple(replace(truck, plate="", driver="", phone="") for truck in problem.settings.trucks)
    return replace(problem.table, sites=sites), replace(problem.settings, trucks=trucks)


class ProvedBound(NamedTuple):
    """No plan of the same inputs costs less than `cost`, unless it leaves more farms unserved."""

    cost: float
    unserved: int
    unserved_must_serve: int

    @classmethod
    def of(cls, plan: Plan, cost: float) -> "ProvedBound":
        """A bound that was worked out for `plan`."""
        return cls(cost, len(plan.unserved), sum(left.must_serve for left in plan.unserved))

    def covers(self, plan: Plan) -> bool:
        """Whether it holds for this plan of the same inputs."""
        theirs = ProvedBound.of(plan, self.cost)
        return theirs.unserved <= self.unserved and theirs.unserved_must_serve <= self.unserved_must_serve


@dataclass(frozen=True, eq=False)
class Planned:
    """A plan with the inputs that it was made for."""

    inputs: Inputs
    plan: Plan
    bound: ProvedBound | None = None

    @property
    def problem(self) -> Problem:
        return self.inputs.problem
