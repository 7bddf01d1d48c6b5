"""The population: which plans become parents, and which survive."""

from collections.abc import Iterable

import numpy as np

from gpsched.search.lns.solution import Solution

# At first, survivors must differ by this share of the first population's mean distance.
_FIRST_SPACING = 0.5
_TOURNAMENT = 2


def distance(one: Solution, other: Solution) -> float:
    """The broken-pairs distance: the share of jobs that are not followed by the same job in both plans."""
    return float(np.mean(one.successor != other.successor))


class Population:
    """Its plans are in order of rank, the best first."""

    def __init__(self, founders: Iterable[Solution], size: int) -> None:
        self.plans = sorted(founders, key=lambda plan: plan.rank)
        self._size = min(size, len(self.plans))
        apart = [distance(one, other) for at, one in enumerate(self.plans[:20]) for other in self.plans[:at]]
        self._first_spacing = _FIRST_SPACING * sum(apart) / max(1, len(apart))
        self.admit([], 0.0)

    def parents(self, random: np.random.Generator) -> tuple[Solution, Solution]:
        """Two plans by binary tournament, which are the same only in a population of one."""
        first = int(random.integers(self._size, size=_TOURNAMENT).min())
        others = self.plans[:first] + self.plans[first + 1 :] or self.plans
        return self.plans[first], others[random.integers(len(others), size=_TOURNAMENT).min()]

    def admit(self, children: Iterable[Solution], done: float) -> None:
        """Choose the survivors, when this share of the generations is done.

        Each is the best plan that is far enough from those chosen before it, or else the farthest. The
        spacing shrinks to nothing as the run ends, so the population explores first and converges last.
        """
        waiting = sorted([*children, *self.plans], key=lambda plan: plan.rank)
        successors = np.array([plan.successor for plan in waiting])
        nearest, spacing, survivors = np.ones(len(waiting)), self._first_spacing * (1 - done), []
        for _place in range(self._size):
            far_enough = nearest > spacing
            chosen = int(far_enough.argmax() if far_enough.any() else nearest.argmax())
            survivors.append(chosen)
            nearest = np.minimum(nearest, np.mean(successors != successors[chosen], axis=1))
            nearest[chosen] = -1.0
        self.plans = [waiting[at] for at in sorted(survivors)]
