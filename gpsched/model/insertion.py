"""The ways to add one visit to a plan's routes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

from gpsched.model.problem import Problem
from gpsched.model.routes import Route, Stop, VehicleId
from gpsched.model.rules import route_terms, with_commitments_applied
from gpsched.model.sites import Service, Site
from gpsched.model.trips import lay_out
from gpsched.model.violations import TOLERANCE


def spare_vehicles(problem: Problem, routes: Sequence[Route]) -> Iterator[VehicleId]:
    """For each type that has a truck which is neither at work nor out of service, the first such."""
    for vehicle_type in problem.settings.vehicles:
        vehicle = new_vehicle(problem, routes, vehicle_type.name)
        taken = sum(other.type == vehicle.type for other in _taken(problem, routes))
        if vehicle_type.count is None or taken < vehicle_type.count:
            yield vehicle


def new_vehicle(problem: Problem, routes: Sequence[Route], type_name: str) -> VehicleId:
    """The type's lowest number that is neither at work nor out of service, be it beyond the fleet."""
    taken = _taken(problem, routes)
    return next(v for v in (VehicleId(type_name, n) for n in count(1)) if v not in taken)


def _taken(problem: Problem, routes: Sequence[Route]) -> set[VehicleId]:
    closed = {vehicle for vehicle, truck in problem.commitments.trucks.items() if truck.closed}
    return closed | {route.vehicle for route in routes if route.stops}


def with_stop(problem: Problem, route: Route, position: int, stop: Stop) -> Route:
    """The route with one more stop, at `position` from 0."""
    stops = (*route.stops[:position], stop, *route.stops[position:])
    return with_commitments_applied(problem, replace(route, stops=stops))


def insertions(
    problem: Problem, routes: Sequence[Route], farm: Site, service: Service, most: int | None = None
) -> Iterator[Route]:
    """Routes with the visit put in that keep every rule which needs no times, the shortest detours first.

    The new stop is timed for when its fruit is ready. Only the `most` shortest are tried.
    """
    places = []
    for route in routes:
        vehicle_type = problem.vehicle_types[route.vehicle_type]
        sites = [depot := problem.depot(vehicle_type), *map(problem.site, route.farms), depot]
        room_kg = vehicle_type.capacity_kg - sum(site.kg(service) for site in sites[1:-1])
        if vehicle_type.service == service and farm.kg(service) <= room_kg + TOLERANCE:
            for position, (before, after) in enumerate(pairwise(sites)):
                km = [
                    problem.leg(vehicle_type, *leg)[0]
                    for leg in ((before, farm), (farm, after), (before, after))
                ]
                if position >= problem.commitments.state(route.vehicle).settled_count(route):
                    places.append((km[0] + km[1] - km[2], position, route))
    for _km, position, route in sorted(places, key=lambda place: place[0])[:most]:
        changed = with_stop(problem, route, position, Stop(farm.id, farm.ready_min))
        untimed = (t for t in route_terms(problem, lay_out(problem, changed)) if not (t.plus or t.minus))
        if all(
            t.price is not None or t.owner in problem.fixed_starts or t.excess({}) <= TOLERANCE
            for t in untimed
        ):
            yield changed
