"""The memetic search: a population of plans, each made by large neighbourhood search under annealing."""

import numpy as np

from gpsched.model import Distances, FarmTable, Problem, Settings, Site
from gpsched.search.lns.annealer import Annealer
from gpsched.search.lns.convert import job_routes, model_routes
from gpsched.search.lns.evolution import evolve
from gpsched.search.lns.neighbours import search_data
from gpsched.search.run import Found, Run


def prepare() -> None:
    """Compile or load the kernels."""
    table = FarmTable((Site("0", 0, 0, 0, 1, is_depot=True), Site("1", 0, 0, 0, 1, grading_kg=1)))
    Annealer(search_data(Problem(table, Settings(), Distances(np.zeros((2, 2))))), 0).load([])


def search(problem: Problem, run: Run) -> Found:
    """An iteration is one step of ruin and recreate."""
    shared = search_data(problem)
    if not shared.data.allowed.any():
        return Found(model_routes(problem, None))
    return Found(model_routes(problem, evolve(shared, run, job_routes(problem, run.start))))
