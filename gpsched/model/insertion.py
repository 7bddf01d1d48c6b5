"""The ways to add one visit to a plan's routes, or to take one out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

from gpsched.model.problem import Problem
from gpsched.model.routes import Route, Stop, VehicleId
from gpsched.model.rules import route_terms, with_commitments_applied
from gpsched.model.sites import Service, Site
from gpsched.model.terms import TOLERANCE
from gpsched.model.trips import lay_out

# A break is not tried before a visit that starts this long before its hours.
_BREAK_REACH_MIN = 120.0


def spare_vehicles(problem: Problem, routes: Sequence[Route]) -> Iterator[VehicleId]:
    """Trucks that are neither at work nor out of service: the first of each type and hours."""
    taken = _taken(problem, routes)
    for vehicle_type in problem.settings.vehicles:
        if listed := problem.listed_trucks.get(vehicle_type.name):
            free = {problem.hours_min(v): v for v in reversed(listed) if v not in taken}
            yield from free.values()
        elif (
            vehicle_type.count is None or sum(v.type == vehicle_type.name for v in taken) < vehicle_type.count
        ):
            yield new_vehicle(problem, routes, vehicle_type.name)


def new_vehicle(problem: Problem, routes: Sequence[Route], type_name: str) -> VehicleId:
    """The type's lowest number that is neither at work nor out of service, be it beyond the fleet."""
    taken = _taken(problem, routes)
    return next(v for v in (problem.vehicle(type_name, n) for n in count(1)) if v not in taken)


def _taken(problem: Problem, routes: Sequence[Route]) -> set[VehicleId]:
    return problem.out_of_service | {route.vehicle for route in routes if route.stops}


def without_stop(problem: Problem, route: Route, farm: str) -> Route:
    """The route without this farm, and without the returns that it then no longer needs."""
    if farm not in route.farms:
        return route
    route = with_commitments_applied(problem, route.without(farm))
    for at in range(len(problem.commitments.state(route.vehicle).fixed), len(route.stops)):
        if route.stops[at].return_before and _fits_capacity(
            problem, direct := _marked(route, at, return_before=False)
        ):
            route = with_commitments_applied(problem, direct)
    return route


def with_stop(problem: Problem, route: Route, position: int, stop: Stop) -> list[Route]:
    """The route with one more stop, at `position` from 0, in each likely way to hold returns and break."""
    vehicle_type, first = (
        problem.vehicle_types[route.vehicle_type],
        max(1, len(problem.commitments.state(route.vehicle).fixed)),
    )
    ways = [route := replace(route, stops=(*route.stops[:position], stop, *route.stops[position:]))]
    legs = range(first, len(route.stops))
    if position + 1 in legs and route.stops[position + 1].return_before:
        ways.append(_marked(_marked(route, position + 1, return_before=False), position, return_before=True))
    if not any(_fits_capacity(problem, way) for way in ways) and route.trip_count < vehicle_type.max_trips:
        ways += [way for at in legs if _fits_capacity(problem, way := _marked(route, at, return_before=True))]
    ways = [way for way in ways if _fits_capacity(problem, way)] or ways[:1]
    if vehicle_type.break_min:
        starts = [s.start_min for s in route.stops]
        likely = [
            at
            for at in legs
            # A break that the past has made late goes right after it.
            if (starts[at - 1] <= vehicle_type.break_until or at == first)
            and starts[at] >= vehicle_type.break_from - _BREAK_REACH_MIN
        ]
        ways = [
            replace(
                way,
                stops=(
                    *way.stops[:first],
                    *(replace(way.stops[at], break_before=at == chosen) for at in legs),
                ),
            )
            for way in ways
            for chosen in (None, *likely)
        ]
    return list(dict.fromkeys(with_commitments_applied(problem, way) for way in ways))


def _marked(route: Route, position: int, return_before: bool) -> Route:
    stop = replace(route.stops[position], return_before=return_before)
    return replace(route, stops=(*route.stops[:position], stop, *route.stops[position + 1 :]))


def _fits_capacity(problem: Problem, route: Route) -> bool:
    trip = lay_out(problem, route)
    return max(trip.trip_loads_kg, default=0.0) <= trip.type.capacity_kg + TOLERANCE


def insertions(
    problem: Problem, routes: Sequence[Route], farm: Site, service: Service, ready_min: float, most: int
) -> Iterator[Route]:
    """Routes with the visit put in that keep every rule which needs no times.

    Only the `most` places that look best are tried, by their detour and by how well their times suit a visit
    that can start from `ready_min`. A truck of its own is always tried.
    """
    places = []
    for route in routes:
        vehicle_type = problem.vehicle_types[route.vehicle_type]
        if vehicle_type.service != service or vehicle_type.name in farm.barred_types:
            continue
        trip = lay_out(problem, route)
        if trip.load_kg + farm.kg(service) > vehicle_type.max_trips * vehicle_type.capacity_kg + TOLERANCE:
            continue
        ends = [
            (trip.depot, ready_min, ready_min),
            *((v.farm, v.start_min, v.end_min) for v in trip.visits),
            (trip.depot, trip.depot.window_end_min, 0.0),
        ]
        for position, ((before, _start_min, free_min), (after, next_min, _end_min)) in enumerate(
            pairwise(ends)
        ):
            if position >= problem.commitments.state(route.vehicle).settled_count(route):
                minutes = [
                    problem.leg(vehicle_type, *leg)[1]
                    for leg in ((before, farm), (farm, after), (before, after))
                ]
                misfit_min = max(0.0, free_min - max(ready_min, farm.window_end_min)) + max(
                    0.0, ready_min - next_min
                )
                places.append(
                    (
                        bool(route.stops),
                        minutes[0] + minutes[1] - minutes[2] + misfit_min,
                        position,
                        max(ready_min, free_min),
                        route,
                    )
                )
    places.sort(key=lambda place: place[:2])
    for *_rank, position, start_min, route in places[: most + sum(not place[0] for place in places)]:
        for changed in with_stop(problem, route, position, Stop(farm.id, start_min)):
            rules = (
                t
                for t in route_terms(problem, lay_out(problem, changed))
                if t.price is None and not (t.plus or t.minus)
            )
            if all(term.owner in problem.fixed_starts or term.excess({}) <= TOLERANCE for term in rules):
                yield changed
