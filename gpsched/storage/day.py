"""A day as the planner has it: its inputs, and a plan with the inputs that it was made for."""

import datetime
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from gpsched.dispatch import FleetStatus, with_reasons_for
from gpsched.model import NO_COMMITMENTS, FarmTable, Plan, Problem, Settings, price
from gpsched.readers.versions import VERSION_KEY, check_version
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
    sites = tuple(
        replace(site, name="", other_notes=(), village="", phone="", approximate=False, book_number=None)
        for site in problem.table.sites
    )
    trucks = tuple(replace(truck, plate="", driver="", phone="") for truck in problem.settings.trucks)
    return replace(problem.table, sites=sites), replace(problem.settings, trucks=trucks)


class Planned(NamedTuple):
    inputs: Inputs
    plan: Plan

    @property
    def problem(self) -> Problem:
        return self.inputs.problem


@dataclass(frozen=True, eq=False)
class Day:
    # A saved day's name, or that of the files or the sample that the farms came from.
    title: str
    inputs: Inputs
    planned: Planned | None = None
    # Pins and the day's events, in any form that JSON holds.
    dispatch: dict[str, Any] = field(default_factory=dict)
    date: datetime.date | None = None
    # The time of the replan that the plan came from.
    replanned_min: float | None = None
    # By name, a format's version and its JSON value.
    parts: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def stale(self) -> bool:
        """The inputs have changed since the plan was made."""
        return self.planned is not None and not self.planned.inputs.same_as(self.inputs)

    def with_inputs(self, inputs: Inputs) -> "Day":
        """The plan stays, and is stale if more than names and phones have changed."""
        planned = self.planned
        if planned and not planned.inputs.same_as(inputs) and planned.inputs.plans_alike(inputs):
            status = FleetStatus.from_dict(self.dispatch.get("standing"))
            plan = with_reasons_for(status, inputs.problem, price(inputs.problem, planned.plan.routes))
            planned = Planned(inputs, replace(plan, search=planned.plan.search))
        return replace(self, inputs=inputs, planned=planned)

    def part(self, name: str, version: int = 1, default: Any = None) -> Any:
        """The value of a part. One that is newer than `version` raises `InputError`."""
        if name not in self.parts:
            return default
        check_version({VERSION_KEY: self.parts[name]["version"]}, version, self.title)
        return self.parts[name]["value"]

    def with_part(self, name: str, value: Any, version: int = 1) -> "Day":
        """The same day with a part set, or with None removed."""
        parts = {key: part for key, part in self.parts.items() if key != name}
        return replace(
            self, parts=parts | ({} if value is None else {name: {"version": version, "value": value}})
        )

    def stamped(self) -> "Day":
        """The day with its date and version on its problems, from which sheets and messages take them."""

        def stamp(inputs: Inputs) -> Inputs:
            if (inputs.problem.date, inputs.problem.replanned_min) == (self.date, self.replanned_min):
                return inputs
            problem = replace(inputs.problem, date=self.date, replanned_min=self.replanned_min)
            return replace(inputs, problem=problem)

        inputs, planned = stamp(self.inputs), self.planned
        if planned:
            made_for = inputs if planned.inputs is self.inputs else stamp(planned.inputs)
            planned = planned if made_for is planned.inputs else Planned(made_for, planned.plan)
        unchanged = inputs is self.inputs and planned is self.planned
        return self if unchanged else replace(self, inputs=inputs, planned=planned)
