"""The default search: a genetic algorithm whose mutation is the annealed large neighbourhood search."""

from gpsched.model import Problem
from gpsched.search.lns import prepare, search_by
from gpsched.search.memetic.evolution import Evolution
from gpsched.search.run import Found, Run

__all__ = ["prepare", "search"]


def search(problem: Problem, run: Run) -> Found:
    """An iteration is one step of ruin and recreate."""
    return search_by(problem, run, lambda workers: Evolution(workers).spend)
