"""A plan: its routes, and all that pricing finds out about them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gpsched.model.costs import Cost
from gpsched.model.routes import Route, VisitId
from gpsched.model.sites import Service, Site
from gpsched.model.trips import Trip, Visit
from gpsched.model.unserved import Unserved
from gpsched.model.violations import Violation

# More than all the farms of a day.
_MUST_SERVE_WEIGHT = 100_000


@dataclass(frozen=True)
class FarmOutcome:
    """How a served farm fared. `gap_min` and `delay_min` are None where it has no such thing."""

    farm: Site
    grading: Visit | None
    precooling: Visit | None
    late_min: float
    gap_min: float | None
    gap_overrun_min: float
    delay_min: float | None
    lost_share: float
    cost: Cost

    @property
    def visits(self) -> tuple[Visit, ...]:
        return tuple(visit for visit in (self.grading, self.precooling) if visit)


@dataclass(frozen=True)
class Fallback:
    """The services of a farm that are left to hand grading and the cold store, and their price."""

    farm: str
    services: tuple[Service, ...]
    cost: float


class Generation(NamedTuple):
    """A genetic algorithm's population after one generation. The first population has the number 0.

    `unserved` is the best plan's, and the mean is over the plans that serve as many farms as it does.
    """

    number: int
    seconds: float
    best_cost: float
    mean_cost: float
    unserved: int


class _ProgressItems(NamedTuple):
    seconds: float
    iterations: int
    cost: float
    unserved: int
    fraction: float


class Progress(_ProgressItems):
    """The best plan at one moment of a search. `fraction` of the search is done, from 0 to 1.

    While a genetic algorithm runs, `generation` is the last that it finished. That is an attribute and
    no sixth item, since programs may unpack the five.
    """

    generation: Generation | None = None


@dataclass(frozen=True)
class SearchReport:
    algorithm: str
    seed: int
    seconds: float
    iterations: int
    history: tuple[Progress, ...] = ()
    stopped: bool = False
    # From the exact model, or from a lower bound that was asked for.
    proved: bool = False
    bound: float | None = None
    # A genetic algorithm's generations, thinned out on a long run. Empty for any other algorithm.
    curve: tuple[Generation, ...] = ()
    # The plans that were made by crossing two parents.
    children: int = 0

    @property
    def generations(self) -> int:
        return self.curve[-1].number if self.curve else 0


@dataclass(frozen=True)
class Plan:
    """Made by `price` alone. `trips[k]` is `routes[k]` in full."""

    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...]
    cost: Cost
    violations: tuple[Violation, ...]
    trips: tuple[Trip, ...] = field(repr=False)
    outcomes: tuple[FarmOutcome, ...] = field(repr=False)
    search: SearchReport | None = field(default=None, compare=False, repr=False)
    fallback: tuple[Fallback, ...] = ()

    @cached_property
    def visits(self) -> dict[VisitId, Visit]:
        return {visit.id: visit for trip in self.trips for visit in trip.visits if not visit.unfinished}

    @property
    def rank(self) -> tuple[bool, int, float]:
        """Lower is better: keep the rules, serve the farms that must be served, then the most, then cost
        least.
        """
        unserved = sum(_MUST_SERVE_WEIGHT if left.must_serve else 1 for left in self.unserved)
        return bool(self.violations), unserved, self.cost.total
