"""A small builder of linear and mixed-integer programmes for HiGHS."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

# HiGHS's presolve has cut off the optimum of our mixed-integer programmes, and called a dearer plan optimal.
PROOF_OPTIONS: dict[str, Any] = {"mip_rel_gap": 0.0, "presolve": "off"}


class Result(NamedTuple):
    # The best solution found, if there is one.
    values: list[float] | None
    cost: float
    optimal: bool
    infeasible: bool
    # For a mixed-integer programme: the best lower bound, and the nodes that were explored.
    bound: float
    nodes: int
    # For a linear programme.
    reduced_costs: list[float]


class Programme:
    """Minimises the variables' costs. A variable is its index."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self._bounds: list[tuple[float, float, bool]] = []
        self._rows: list[tuple[float, float, int]] = []
        self._cells: list[tuple[int, float]] = []

    def variable(
        self, cost: float = 0.0, low: float = 0.0, high: float = math.inf, whole: bool = False
    ) -> int:
        """Add a variable, and return its index."""
        self.costs.append(cost)
        self._bounds.append((low, high, whole))
        return len(self.costs) - 1

    def require(self, factors: dict[int, float], low: float = -math.inf, high: float = math.inf) -> None:
        """low <= the sum of each variable times its factor <= high."""
        self._rows.append((low, high, len(self._cells)))
        self._cells += factors.items()

    def solve(
        self, should_stop: Callable[[], bool] | None = None, start: Sequence[float] = (), **options: Any
    ) -> Result:
        """Solve with these HiGHS options. It asks `should_stop` as it goes. `start` is a known solution."""
        highs = highspy.Highs()
        # With several threads, HiGHS has been reported to hang on Windows.
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            highs.setOptionValue(name, value)
        (low, high, whole), (columns, factors) = np.array(self._bounds).T, np.reshape(self._cells, (-1, 2)).T
        row_low, row_high, starts = np.reshape(self._rows, (-1, 3)).T
        everything = np.arange(len(low), dtype=np.int32)
        highs.addVars(len(low), low, high)
        highs.changeColsCost(len(low), everything, np.array(self.costs, float))
        if whole.any():
            highs.changeColsIntegrality(len(low), everything, whole.astype(np.uint8))
        highs.addRows(
            len(starts),
            row_low,
            row_high,
            len(columns),
            starts.astype(np.int32),
            columns.astype(np.int32),
            factors,
        )
        if start:
            highs.setSolution(len(start), everything, np.array(start, float))
        if should_stop:
            asked = highs.cbMipInterrupt if whole.any() else highs.cbSimplexInterrupt
            asked.subscribe(lambda event: event.interrupt(should_stop()))
        highs.run()
        info, status, known = highs.getInfo(), highs.getModelStatus(), highspy.HighsModelStatus
        solution = highs.getSolution()
        feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        values = list(solution.col_value) if feasible else None
        outcome = status == known.kOptimal, status == known.kInfeasible
        proof = info.mip_dual_bound, max(0, info.mip_node_count)
        return Result(values, info.objective_function_value, *outcome, *proof, solution.col_dual)
