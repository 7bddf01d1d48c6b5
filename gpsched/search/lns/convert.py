"""Between the model's routes and the search's."""

from collections.abc import Sequence
from dataclasses import replace

from gpsched.model import Problem, Route, Stop, VehicleId
from gpsched.model.rules import with_commitments_applied
from gpsched.search.fleet import truck_groups
from gpsched.search.kernels.problem_data import job_ids
from gpsched.search.lns.kernels.state import BREAK, RETURN
from gpsched.search.lns.solution import JobRoute, Solution


def job_routes(problem: Problem, routes: Sequence[Route]) -> list[JobRoute]:
    """The visits of `routes` that are still to be planned. A pinned route takes the place of its truck's."""
    jobs, groups = {visit: job for job, visit in enumerate(job_ids(problem))}, truck_groups(problem)
    types = {truck: t for t, group in enumerate(groups) for truck in group.trucks or [group.first]}
    pins, pinned_routes = problem.commitments.pins, problem.commitments.pinned_routes
    marks = {
        (r.vehicle, s.farm): RETURN * s.return_before + BREAK * s.break_before
        for r in routes
        for s in r.stops
    }
    wished = [(r.vehicle, r.farms) for r in routes if r.vehicle not in pinned_routes]
    converted = []
    for truck, farms in (*pinned_routes.items(), *wished):
        visits = (problem.visit_id(truck, farm) for farm in farms)
        own = [visit for visit in visits if visit in jobs and pins.get(visit, truck) == truck]
        own_marks = [marks.get((truck, visit.farm), 0) for visit in own]
        if own and problem.commitments.state(truck).returned:
            own_marks[0] &= ~RETURN
        t = types.get(truck, types[VehicleId(truck.type, 0)])
        converted.append(JobRoute(t, tuple(map(jobs.pop, own)), tuple(own_marks)))
    return converted


def model_routes(problem: Problem, solution: Solution | None) -> list[Route]:
    """The past, and the solution after it. A route's number so far only names its group of trucks."""
    visits, groups = job_ids(problem), truck_groups(problem)
    past, routes = {route.vehicle: route for route in problem.commitments.fixed_routes}, []
    if solution:
        for found in solution.routes:
            truck = groups[found.type].first
            route = past.pop(truck, Route(truck.type, (), truck.number))
            stops = (
                Stop(
                    visits[job].farm,
                    float(solution.start_min[job]),
                    0.0,
                    bool(marks & RETURN),
                    bool(marks & BREAK),
                )
                for job, marks in zip(found.jobs, found.marks, strict=True)
            )
            routes.append(with_commitments_applied(problem, replace(route, stops=(*route.stops, *stops))))
    return [*routes, *past.values()]
