"""The form in which `rules` states every rule and cost, and what can be worked out from that form alone.

A term bounds the difference of two moments: plus - minus + offset <= limit. Either moment may be missing,
so a term can also bound one time, or a constant such as a load. A term with a price is a cost, paid for
each unit of excess. One without is a rule. Start times under such terms are a system of difference
constraints with convex costs, which is what makes them easy to optimise.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from gpsched.model.routes import VisitKey
from gpsched.model.trips import Visit

# A rule counts as kept to within this many minutes or kg.
TOLERANCE = 1e-4
# A float, or an array of floats for many simulated days.
Amount = Any
# "leave" is when the truck leaves its depot, and belongs to a route's first visit.
Phase = Literal["leave", "start", "end"]
Moment = tuple[VisitKey, Phase]
Times = dict[Moment, Amount]
# The rules that a truck keeps by waiting. No times need ever break them.
_WAITING_RULES = frozenset({"arrival", "order", "ready", "depot_opens", "duty_starts", "break", "set_off"})


class Term(NamedTuple):
    # The rule, or the cost part.
    name: str
    # The visit that answers for it.
    owner: VisitKey
    offset: Amount = 0.0
    limit: Amount = 0.0
    plus: Moment | None = None
    minus: Moment | None = None
    price: float | None = None
    # The most that it can cost.
    cap: float = math.inf

    @property
    def is_wait(self) -> bool:
        """Whether it is a rule that a later start of `minus` keeps."""
        return self.minus is not None and self.name in _WAITING_RULES

    def value(self, times: Times) -> Amount:
        return (
            (times[self.plus] if self.plus else 0.0)
            - (times[self.minus] if self.minus else 0.0)
            + self.offset
        )

    def excess(self, times: Times) -> Amount:
        return larger(0.0, self.value(times) - self.limit)

    def cost(self, times: Times) -> Amount:
        return -larger(-self.cap, -(self.price or 0.0) * self.excess(times))


def larger(one: Amount, other: Amount) -> Amount:
    """`max` for floats and arrays alike."""
    return np.maximum(one, other) if np.ndarray in (type(one), type(other)) else max(one, other)


def times_of(visits: Iterable[Visit]) -> Times:
    """The moments of these visits, as they are planned."""
    phases: tuple[Phase, ...] = ("leave", "start", "end")
    return {(v.key, phase): v.start_min + after_start_min(v, phase) for v in visits for phase in phases}


def after_start_min(visit: Visit, phase: Phase) -> Amount:
    """How long after the visit's start this moment of it comes."""
    return 0.0 if phase == "start" else visit.work_min if phase == "end" else -visit.leg.least_min


def replay(
    visits: Iterable[Visit], terms: Iterable[Term], wished_min: Mapping[VisitKey, Amount], times: Times
) -> Times:
    """Start each visit at its wished time, or as soon after as the waiting rules allow.

    A visit must be listed after those that it waits for. Moments that `times` already has stay as they are.
    """
    waits, times = defaultdict(list), dict(times)
    for term in terms:
        if term.minus and term.is_wait:
            waits[term.minus[0]].append((term, term.minus[1]))
    for visit in visits:
        start_min = wished_min[visit.key]
        for term, phase in waits[visit.key]:
            if term.plus is None or term.plus in times:
                bound_min = (times[term.plus] if term.plus else 0.0) + term.offset - term.limit
                start_min = larger(start_min, bound_min - after_start_min(visit, phase))
        times.setdefault((visit.key, "start"), start_min)
        start_min = times[visit.key, "start"]
        times.setdefault((visit.key, "leave"), start_min - visit.leg.least_min)
        times.setdefault((visit.key, "end"), start_min + visit.work_min)
    return times


class Difference(NamedTuple):
    """A term in start times alone: its excess is start[plus] - start[minus] + constant."""

    plus: VisitKey | None
    minus: VisitKey | None
    constant: float

    @classmethod
    def of(cls, term: Term, visits: Mapping[VisitKey, Visit]) -> "Difference":
        constant, plus, minus = term.offset - term.limit, term.plus, term.minus
        constant += after_start_min(visits[plus[0]], plus[1]) if plus else 0.0
        constant -= after_start_min(visits[minus[0]], minus[1]) if minus else 0.0
        if plus and minus and plus[0] == minus[0]:
            return cls(None, None, constant)
        return cls(plus[0] if plus else None, minus[0] if minus else None, constant)


class EarliestStarts:
    """The earliest start times that keep a set of rules, by Bellman and Ford's method.

    The invariant is that every rule so far holds at `start_min`, where the key None stands for time zero.
    A further rule can only push its `minus` later. If the push reaches time zero, no times keep the rules.
    """

    def __init__(self) -> None:
        self.start_min: dict[VisitKey | None, float] = {None: 0.0}
        self._pushed_by: dict[VisitKey | None, tuple[Difference, ...]] = {}

    def extended(self, rules: Iterable[Difference]) -> "EarliestStarts | None":
        """The same with these rules too, or None if they cannot all be kept. This one stays as it is."""
        new, waiting = EarliestStarts(), deque(rules)
        new.start_min, new._pushed_by = self.start_min.copy(), self._pushed_by.copy()
        for rule in waiting:
            new._pushed_by[rule.plus] = (*new._pushed_by.get(rule.plus, ()), rule)
        # Only a cycle that gains time can take more passes than there are visits.
        steps_left = (len(waiting) + 100) ** 2
        while waiting:
            rule, steps_left = waiting.popleft(), steps_left - 1
            pushed_min = new.start_min.get(rule.plus, -math.inf) + rule.constant
            if pushed_min > new.start_min.get(rule.minus, -math.inf) + TOLERANCE / 100:
                if rule.minus is None or steps_left < 0:
                    return None
                new.start_min[rule.minus] = pushed_min
                waiting.extend(new._pushed_by.get(rule.minus, ()))
        return new
