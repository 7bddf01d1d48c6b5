"""Recombination by set partitioning: the cheapest plan made of routes that the search has met.

Each route is a column. Each job is covered once, by a route or by its fallback, and no vehicle type is used
more often than its count. A route's cost is its own only where no farm has two visits: routes that are
chosen for one fleet no longer meet those of the other.
"""

import math

import numpy as np

from gpsched.search.kernels.problem_data import ProblemData
from gpsched.search.linear import Programme
from gpsched.search.lns.route_pool import Column
from gpsched.search.lns.solution import JobRoute, Solution
from gpsched.search.lns.workers import WorkerPool

# Branch and bound gets the columns of least reduced cost: so many a job, if the search has the steps for it.
_COLUMNS_A_JOB, _STEPS_A_COLUMN = 8, 800
_MOST_TIME_SHARE = 0.1
# Good plans matter here, and proofs do not.
_QUICK = {
    "presolve": "off",
    "mip_max_nodes": 30,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
}


def recombine(workers: WorkerPool, best: Solution, steps: float) -> list[JobRoute]:
    """Routes that serve the farms that `best` serves, at no more cost. `steps` is the search's effort."""
    data, run, first = workers.shared.data, workers.run, workers.annealers[0]
    until_s = run.elapsed_s + _MOST_TIME_SHARE * (run.seconds or math.inf)

    def should_stop() -> bool:
        return run.elapsed_s > until_s or run.finished()

    first.load_only(best.routes)
    known = first.pool.add_current(first.state)
    served, optional = (
        {job for c in known for job in c.route.jobs},
        np.flatnonzero(data.jobs["drop_weight"] == 0),
    )
    covered = served.union(optional.tolist())
    pooled = {column for annealer in workers.annealers for column in annealer.pool.columns.values()}
    columns = known + sorted(c for c in pooled.difference(known) if covered.issuperset(c.route.jobs))
    if not known or not (relaxed := _programme(data, covered, columns, False).solve(should_stop)).optimal:
        return list(best.routes)
    left_out = [float(job not in served) for job in optional]
    room = sum(c.cost for c in known) + data.jobs["skip_cost"][optional] @ left_out - relaxed.cost
    reduced = np.array(relaxed.reduced_costs[len(known) : len(columns)])
    most = min(_COLUMNS_A_JOB * len(covered), int(steps / _STEPS_A_COLUMN), (reduced < room).sum())
    columns = known + [columns[len(known) + at] for at in np.argsort(reduced, kind="stable")[:most]]
    start = [float(at < len(known)) for at in range(len(columns))] + left_out
    chosen = _programme(data, covered, columns, True).solve(should_stop, start, **_QUICK).values or start
    return [column.route for column, value in zip(columns, chosen, strict=False) if value > 0.5]


def _programme(data: ProblemData, covered: set[int], columns: list[Column], whole: bool) -> Programme:
    """Its variables are the columns, and then each optional job's fallback."""
    programme = Programme()
    job_rows: dict[int, dict[int, float]] = {job: {} for job in sorted(covered)}
    type_rows: list[dict[int, float]] = [{} for _type in data.vehicle_types]
    for cost, route in columns:
        variable = programme.variable(cost, high=1 if whole else math.inf, whole=whole)
        for row in (type_rows[route.type], *(job_rows[job] for job in route.jobs)):
            row[variable] = 1.0
    for job, row in job_rows.items():
        if data.jobs["drop_weight"][job] == 0:
            row[programme.variable(data.jobs["skip_cost"][job])] = 1.0
        programme.require(row, 1, 1)
    for row, count in zip(type_rows, data.vehicle_types["count"], strict=True):
        programme.require(row, high=count)
    return programme
