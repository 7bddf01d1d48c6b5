"""A problem's trucks in groups that a search need not tell apart, and which truck then drives which route."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gpsched.model import Problem, Route, VehicleId
from gpsched.model.routes import number_routes


@dataclass(frozen=True)
class TruckGroup:
    """Trucks of one type that are interchangeable. Where `numbers` is empty, they take any that are free."""

    type: str
    numbers: tuple[int, ...]
    count: int

    @property
    def trucks(self) -> list[VehicleId]:
        return [VehicleId(self.type, number) for number in self.numbers]

    @property
    def first(self) -> VehicleId:
        """Its first truck, or the number 0."""
        return VehicleId(self.type, self.numbers[0] if self.numbers else 0)


def truck_groups(problem: Problem) -> list[TruckGroup]:
    """First one group for each vehicle type, then each truck that a commitment names, then listed trucks by
    hours.
    """
    commitments, listed = problem.commitments, problem.listed_trucks
    certain = [vehicle for vehicle, truck in commitments.trucks.items() if truck.fixed or truck.closed]
    named = [
        *commitments.pins.values(),
        *commitments.trucks,
        *(p.vehicle for p in commitments.promises.values() if p.move_cost),
    ]
    single, counts = {}, Counter[str]()
    for vehicle in dict.fromkeys([*certain, *named]):
        count, own = problem.vehicle_types[vehicle.type].count, listed.get(vehicle.type)
        exists = vehicle in own if own else count is None or counts[vehicle.type] < count
        if exists or vehicle in certain:
            usable = vehicle not in problem.out_of_service and (exists or not own)
            single[vehicle] = TruckGroup(vehicle.type, (vehicle.number,), int(usable))
            counts[vehicle.type] += 1
    pools = []
    for name, vehicle_type in problem.vehicle_types.items():
        count = len(problem.table.farms) if vehicle_type.count is None else vehicle_type.count - counts[name]
        pools.append(TruckGroup(name, (), 0 if name in listed else max(0, count)))
    by_hours: dict[tuple[str, tuple[float, float]], list[int]] = {}
    for vehicle in (
        v for own in listed.values() for v in own if v not in single and v not in problem.out_of_service
    ):
        by_hours.setdefault((vehicle.type, problem.hours_min(vehicle)), []).append(vehicle.number)
    alike = [TruckGroup(name, tuple(numbers), len(numbers)) for (name, _hours), numbers in by_hours.items()]
    return [*pools, *single.values(), *alike]


def assign_trucks(problem: Problem, routes: Sequence[Route], earlier: Sequence[Route]) -> list[Route]:
    """Give each route a truck of its group, so that numbers, colours and drivers stay put from plan to plan.

    A route's number names its group, and 0 is a type's unlisted trucks. It takes the truck of the earlier
    route with which it shares the most farms. The rest take the lowest free numbers, in the order of their
    first visits.
    """
    group_of = {truck: group for group in truck_groups(problem) for truck in group.trucks}
    routes = sorted(routes, key=lambda route: route.stops[0].start_min)
    groups = [group_of.get(route.vehicle) for route in routes]
    used = Counter(route.vehicle_type for route in routes)
    # Until a truck is spoken for, a plan with four graders calls them 1 to 4.
    kept = [
        route
        for route in earlier
        if route.number and (group_of or problem.commitments or route.number <= used[route.vehicle_type])
    ]
    truck_at = {(route.vehicle_type, farm): route.vehicle for route in kept for farm in route.farms}
    shared = Counter(
        (position, truck)
        for position, route in enumerate(routes)
        for farm in route.farms
        if (truck := truck_at.get((route.vehicle_type, farm))) and group_of.get(truck) == groups[position]
    )
    left = [(position, truck) for position, group in enumerate(groups) if group for truck in group.trucks]
    numbers: dict[int, int] = {}
    taken: set[VehicleId] = set()
    for position, truck in (*(pair for pair, _farms in shared.most_common()), *left):
        if position not in numbers and truck not in taken:
            numbers[position] = truck.number
            taken.add(truck)
    numbered = (replace(route, number=numbers.get(position, 0)) for position, route in enumerate(routes))
    return in_fleet_order(problem, number_routes(numbered, {*group_of, *problem.out_of_service}))


def in_fleet_order(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """The routes by vehicle type, as the settings list those, and then by number."""
    types = list(problem.vehicle_types)
    return sorted(routes, key=lambda route: (types.index(route.vehicle_type), route.number))
