"""The individuals of one run: how they start, and how the best becomes routes."""

import numpy as np

from gpsched.model import Distances, FarmTable, Problem, Settings
from gpsched.model.routes import Route, Stop
from gpsched.model.sites import GRADING, Site
from gpsched.search.fleet import truck_groups
from gpsched.search.kernels.problem_data import NONE, job_ids, problem_data
from gpsched.search.paper import steps
from gpsched.search.paper.state import BEST, FOLLOWS, new_layout, new_pool
from gpsched.search.run import Found, Run


def paper_generations(problem: Problem) -> int:
    return 1000 if len(problem.table.farms) < 100 else 2000


def tiny_population() -> "Population":
    """Something to call the kernels on, so that they are compiled or loaded."""
    sites = Site("0", 0, 0, 0, 1440, is_depot=True), Site("1", 0, 0, 0, 1440, grading_kg=1)
    population = Population(Problem(FarmTable(sites), Settings(), Distances(np.zeros((2, 2)))), 2, 0, ())
    steps.start_clustered(population.layout, population.pool, 0)
    population.routes(BEST)
    return population


class Population:
    def __init__(self, problem: Problem, rows: int, seed: int, start: tuple[Route, ...]) -> None:
        self.problem, self.ids = problem, job_ids(problem)
        data = problem_data(problem)
        self.layout, self.pool = new_layout(data), new_pool(data, rows, seed)
        self._start = start
        # Each is one of the kernels' vehicle types.
        self._groups = truck_groups(problem)

    def fill(self, size: int, run: Run) -> None:
        """Make the first individuals; only one if the run is already over."""
        for row in range(size):
            if row == 0 and self._start:
                self._adopt_start(row)
            else:
                steps.start_clustered(self.layout, self.pool, row)
            self.report(run)
            if run.finished():
                return

    def report(self, run: Run) -> None:
        best = self.pool.scores[BEST]
        run.report(float(best["cost"]), int(best["unserved"]))

    def routes(self, row: int) -> list[Route]:
        """A route's number so far only names its group of trucks."""
        steps.lay_out(self.layout, self.pool, row, False)
        routes = []
        for route in self.layout.routes[: self.layout.used[-1]]:
            job, stops = route["head"], []
            while job != NONE:
                stops.append(Stop(self.ids[job].farm, float(self.layout.stops[job]["start_min"])))
                job = self.layout.stops[job]["after"]
            if stops:
                truck = self._groups[route["type"]].first
                routes.append(Route(truck.type, tuple(stops), truck.number))
        return routes

    def best(self) -> Found:
        return Found(self.routes(BEST))

    def _adopt_start(self, row: int) -> None:
        jobs = {visit.farm: job for job, visit in enumerate(self.ids) if visit.service == GRADING}
        free_trucks = [group.count for group in self._groups]
        genes: dict[int, int] = {}
        for route in self._start:
            if self.problem.vehicle_types[route.vehicle_type].service != GRADING:
                continue
            group = self._group_for(route, free_trucks)
            free_trucks[group] -= 1
            for position, stop in enumerate(route.stops):
                genes[jobs[stop.farm]] = FOLLOWS if position else group
        genes |= {job: NONE for job in self.pool.genes[row]["job"].tolist() if job not in genes}
        self.pool.genes[row] = list(genes.items())
        steps.lay_out(self.layout, self.pool, row, True)

    def _group_for(self, route: Route, free_trucks: list[int]) -> int:
        """That of the route's own truck, or else another of its type. A start fits the trucks on duty."""
        groups = self._groups
        free = [k for k, group in enumerate(groups) if group.type == route.vehicle_type and free_trucks[k]]
        return next((k for k in free if route.vehicle in groups[k].trucks), free[0])
