"""Large neighbourhood search under simulated annealing. By itself it is the algorithm `lns`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from gpsched.model import Distances, FarmTable, Problem, Settings, Site
from gpsched.search.lns.annealer import Annealer
from gpsched.search.lns.convert import job_routes, model_routes
from gpsched.search.lns.neighbours import search_data
from gpsched.search.lns.rounds import Round, run_rounds
from gpsched.search.lns.schedule import anneal_round
from gpsched.search.lns.workers import WorkerPool
from gpsched.search.run import Found, Run


def prepare() -> None:
    """Compile or load the kernels."""
    table = FarmTable((Site("0", 0, 0, 0, 1, is_depot=True), Site("1", 0, 0, 0, 1, grading_kg=1)))
    Annealer(search_data(Problem(table, Settings(), Distances(np.zeros((2, 2))))), 0).load([])


def search(problem: Problem, run: Run) -> Found:
    """An iteration is one step of ruin and recreate."""
    return search_by(problem, run, lambda workers: partial(anneal_round, workers))


def search_by(problem: Problem, run: Run, strategy: Callable[[WorkerPool], Callable[[Round], None]]) -> Found:
    """Search with annealers. Given them, `strategy` gives the function that spends each round."""
    shared = search_data(problem)
    if not shared.data.allowed.any():
        return Found(model_routes(problem, None))
    with WorkerPool(shared, run) as workers:
        best = run_rounds(workers, job_routes(problem, run.start), strategy(workers))
    return Found(model_routes(problem, best))
