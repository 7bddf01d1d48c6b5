"""Finds a first plan, then proves the fewest unserved farms, then the least cost."""

import math
from dataclasses import replace

from gpsched.model import Plan, Problem, Route, price
from gpsched.search import hga
from gpsched.search.exact.formulation import Formulation
from gpsched.search.linear import PROOF_OPTIONS, Result
from gpsched.search.run import Found, Run
from gpsched.search.start_times import best_start_times

_DEFAULT_SECONDS = 300.0
_FIRST_PLAN_GENERATIONS = 50
_PROOF_TOLERANCE = 0.005
_REPORT_EVERY_S = 0.1


def prepare() -> None:
    """Compile or load the kernels that find the first plan."""
    hga.prepare()


def search(problem: Problem, run: Run) -> Found:
    """An iteration is a node of the branch and bound."""
    if run.seconds is None and run.max_iterations is None:
        run.seconds = _DEFAULT_SECONDS
    proof = _Proof(problem, run)
    bound = proof.least_cost() if proof.serve_most() else None
    proved = bound is not None and proof.best.cost.total <= bound + _PROOF_TOLERANCE
    return Found(list(proof.best.routes), proved, bound)


class _Proof:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self._reported_s = 0.0
        self.best: Plan = price(problem, [])
        first = replace(run, max_iterations=_FIRST_PLAN_GENERATIONS, on_progress=None, history=[])
        self._offer(hga.search(problem, first).routes)

    def serve_most(self) -> bool:
        """Whether it is certain that no plan serves more farms than the best."""
        if not self.best.unserved:
            return True
        model = Formulation(self.problem)
        model.serve(len(self.best.outcomes) + 1, math.inf)
        served = set(model.served.values())
        model.programme.costs = [-float(variable in served) for variable in range(len(model.programme.costs))]
        result = self._solve(model)
        return result is not None and (
            result.infeasible or (result.optimal and round(-result.cost) == len(self.best.outcomes))
        )

    def least_cost(self) -> float:
        """A bound on the cost of any plan that serves as many farms as the best."""
        model, relaxed = Formulation(self.problem), Formulation(self.problem, whole=False)
        for each in (model, relaxed):
            each.serve(len(self.best.outcomes), len(self.best.outcomes))
        # The relaxation's bound stands if HiGHS is stopped, or runs out of time without a plan.
        bound, result = relaxed.programme.solve().cost, self._solve(model)
        return min(max(bound, result.bound if result else bound), self.best.cost.total)

    def _solve(self, model: Formulation) -> Result | None:
        run = self.run
        if run.finished():
            return None
        options = dict(PROOF_OPTIONS)
        if run.seconds:
            options["time_limit"] = max(0.0, run.seconds - run.elapsed_s)
        if run.max_iterations:
            options["mip_max_nodes"] = min(run.max_iterations - run.iterations, 2**31 - 1)
        result = model.programme.solve(self._report, **options)
        run.iterations += result.nodes
        if result.values:
            self._offer(model.routes(result.values))
        return result

    def _offer(self, routes: list[Route]) -> None:
        plan = price(self.problem, best_start_times(self.problem, routes))
        self.best = min(plan, self.best, key=lambda plan: plan.rank)
        self.run.report(self.best.cost.total, len(self.best.unserved))

    def _report(self) -> bool:
        """Now and then tell the caller of the best plan, and return whether they have stopped the run."""
        if self.run.elapsed_s > self._reported_s + _REPORT_EVERY_S:
            self._reported_s = self.run.elapsed_s
            self.run.report(self.best.cost.total, len(self.best.unserved))
        return self.run.stopped
