"""Which truck drives which route, so that numbers and colours stay put from one plan to the next."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gpsched.model import Problem, Route
from gpsched.model.routes import number_routes
from gpsched.search.kernels.problem_data import type_ids


def assign_trucks(problem: Problem, routes: Sequence[Route], earlier: Sequence[Route]) -> list[Route]:
    """Number the routes that have no truck yet, and list all by type and number.

    A route takes the number of the earlier route with which it shares the most farms. The rest take
    the lowest free numbers, in the order of their first visits.
    """
    settled = {truck for truck in type_ids(problem) if truck.number}
    taken = settled | {route.vehicle for route in routes if route.number}
    used = Counter(route.vehicle_type for route in routes)
    truck_at = {
        (route.vehicle_type, stop.farm): route.vehicle
        for route in earlier
        for stop in route.stops
        # Until a truck is spoken for, a plan with four graders calls them 1 to 4.
        if route.number and (settled or route.number <= used[route.vehicle_type])
    }
    numbered = sorted(routes, key=lambda route: route.stops[0].start_min)
    shared = Counter(
        (position, truck)
        for position, route in enumerate(numbered)
        for stop in route.stops
        if (truck := truck_at.get((route.vehicle_type, stop.farm)))
    )
    for (position, truck), _farms in shared.most_common():
        if not numbered[position].number and truck not in taken:
            numbered[position] = replace(numbered[position], number=truck.number)
            taken.add(truck)
    return in_fleet_order(problem, number_routes(numbered, taken))


def in_fleet_order(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """The routes by vehicle type, as the settings list those, and then by number."""
    types = list(problem.vehicle_types)
    return sorted(routes, key=lambda route: (types.index(route.vehicle_type), route.number))
