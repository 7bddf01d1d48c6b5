"""Between the model's routes and the search's."""

from collections.abc import Sequence
from dataclasses import replace

from gpsched.model import Problem, Route, Stop
from gpsched.search.kernels.problem_data import job_ids, type_ids
from gpsched.search.memetic.solution import JobRoute, Solution


def job_routes(problem: Problem, routes: Sequence[Route]) -> list[JobRoute]:
    """The visits of `routes` that are still to be planned. A pinned route takes the place of its truck's."""
    jobs = {visit: job for job, visit in enumerate(job_ids(problem))}
    types = {truck: position for position, truck in enumerate(type_ids(problem))}
    pins, pinned_routes = problem.commitments.pins, problem.commitments.pinned_routes
    wished = [(r.vehicle, r.farms) for r in routes if r.vehicle not in pinned_routes]
    converted = []
    for truck, farms in (*pinned_routes.items(), *wished):
        visits = (problem.visit_id(truck, farm) for farm in farms)
        own = tuple(jobs.pop(visit) for visit in visits if visit in jobs and pins.get(visit, truck) == truck)
        converted.append(JobRoute(types.get(truck, types[truck._replace(number=0)]), own))
    return converted


def model_routes(problem: Problem, solution: Solution | None) -> list[Route]:
    """The past, and the solution after it. Only a truck that is a vehicle type of its own has a number."""
    visits, trucks = job_ids(problem), type_ids(problem)
    past, routes = {route.vehicle: route for route in problem.commitments.fixed_routes}, []
    if solution:
        for found in solution.routes:
            truck = trucks[found.type]
            route = past.pop(truck, Route(truck.type, (), truck.number))
            stops = (Stop(visits[job].farm, float(solution.start_min[job])) for job in found.jobs)
            routes.append(replace(route, stops=(*route.stops, *stops)))
    return [*routes, *past.values()]
