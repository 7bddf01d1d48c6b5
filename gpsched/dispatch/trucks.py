"""Where each truck of the plan in force is now, and the plan replayed under the day's events."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gpsched.dispatch.names import is_ordered
from gpsched.dispatch.status import FleetStatus
from gpsched.model import GRADING, Problem, Route, Stop, TruckState, VehicleId
from gpsched.model.routes import VisitKey
from gpsched.model.rules import break_is_open, state, with_commitments_applied
from gpsched.model.terms import Times, replay
from gpsched.model.timeline import break_start_min
from gpsched.model.trips import lay_out


def locate(problem: Problem, route: Route, status: FleetStatus, late_min: float) -> tuple[Route, TruckState]:
    """What is still ordered of the route, and its truck's state. One out of service keeps what it has begun.

    A truck drives on as soon as it is free, and leaves its depot just in time.
    """
    vehicle, now_min, kept = route.vehicle, status.now_min, still_ordered(problem, route)
    fixed = (n for n, stop in enumerate(route.stops, 1) if stop.start_min < now_min or stop.unfinished)
    begun = max(fixed, default=0)
    done = kept.stops[: sum(_is_kept(problem, vehicle, stop) for stop in route.stops[:begun])]
    listed = problem.listed_trucks.get(vehicle.type, {})
    if vehicle in status.broken or (
        status.begun and listed and not (vehicle in listed and listed[vehicle].on_duty)
    ):
        return replace(route, stops=done), TruckState(done, closed=True)
    trip, planned = lay_out(problem, kept), route.stops[begun:][:1]
    free_min = trip.visits[len(done) - 1].end_min if done else trip.depot.window_start_min
    truck, break_from_min = TruckState(done), math.inf
    stood_until_min = status.stood_until_min.get(vehicle, -math.inf)
    if done and free_min < now_min:
        past = replace(route, stops=done)
        goes_home = planned[0].return_before if planned else past.trip_count < trip.type.max_trips
        break_from_min = _break_from_min(problem, past, planned, goes_home or free_min < stood_until_min)
        returned = goes_home and stood_until_min < now_min
        truck = TruckState(done, returned=returned, rested=break_from_min < now_min)
    # What is left of its leg, it drives as if it had set off after the return and the break.
    rested_min = truck.rested * trip.type.break_min
    on_arrival_min = rested_min if break_from_min > free_min else 0.0
    home_min = lay_out(problem, replace(route, stops=done)).home.drive_min
    free_min = max(free_min + rested_min, stood_until_min)
    free_min += truck.returned * (home_min + trip.type.turnaround_min)
    free_min = max(free_min, status.ready_min.get(vehicle, free_min))
    idle_from_min = max(now_min, free_min, break_from_min + rested_min if truck.rested else now_min)
    truck = replace(truck, ready_min=idle_from_min + late_min)
    if len(kept.stops) > len(done):
        visit = trip.visits[len(done)]
        depart_min = max(free_min, visit.depart_min + visit.leg.spent_min(truck.returned, truck.rested))
        has_left = depart_min - on_arrival_min < now_min or vehicle in status.delayed_on_road
        if has_left and visit.farm.id == planned[0].farm:
            # A truck that already waits at the farm loses its minutes from now.
            there_min = now_min - visit.leg.drive_min + truck.returned * visit.leg.to_depot_min
            set_off_min = max(depart_min, there_min) + late_min if late_min else depart_min
            ready_min = max(set_off_min, idle_from_min + late_min if truck.rested else now_min + late_min)
            return kept, replace(truck, ready_min=ready_min, heading=(visit.farm.id, set_off_min))
        if late_min:
            return kept, replace(truck, ready_min=max(idle_from_min, depart_min) + late_min)
    elif done and not planned and not truck.returned and free_min < now_min:
        # On its way home with no trip left, it can only be called back by way of its last farm.
        is_home = free_min + home_min <= now_min
        return kept, replace(truck, ready_min=now_min + (now_min - free_min) + late_min, closed=is_home)
    return kept, truck


def still_ordered(problem: Problem, route: Route) -> Route:
    """The route without the visits that today's table does not have."""
    for position, stop in reversed(list(enumerate(route.stops))):
        if not _is_kept(problem, route.vehicle, stop):
            route = route.without_stop(position)
    return route


def _is_kept(problem: Problem, vehicle: VehicleId, stop: Stop) -> bool:
    if stop.unfinished:
        return stop.farm in problem.table.index
    return is_ordered(problem, problem.visit_id(vehicle, stop.farm))


def _break_from_min(problem: Problem, past: Route, planned: Sequence[Stop], is_idle: bool) -> float:
    """When a break after the `past` stops begins, or infinity.

    `planned` holds the stop that was to come next.
    """
    trip, last = lay_out(problem, past), past.stops[-1]
    vehicle_type, free_min = trip.type, trip.visits[-1].end_min
    if planned and planned[0].break_before:
        stop = planned[0] if planned[0].farm in problem.table.index else replace(planned[0], farm=last.farm)
        return break_start_min(vehicle_type, lay_out(problem, replace(past, stops=(last, stop))).visits[1])
    if is_idle and not planned and break_is_open(trip):
        # A crew that has finished takes its break as soon as it may.
        return max(free_min, vehicle_type.break_from)
    return math.inf


def replayed_times(problem: Problem, routes: Sequence[Route]) -> Times:
    """Each visit's times if nobody replanned: as planned, or as soon after as it can."""
    statement = state(problem, [with_commitments_applied(problem, route) for route in routes])
    visits = sorted(statement.visits.values(), key=lambda visit: visit.service != GRADING)
    facts: Times = {(visit, "start"): start_min for visit, start_min in problem.fixed_starts.items()}
    return replay(visits, statement.terms, {visit.key: visit.start_min for visit in visits}, facts)


def without_doubles(problem: Problem, routes: Iterable[Route]) -> list[Route]:
    """A visit that a broken plan makes twice is kept where it comes first."""
    seen: dict[VisitKey, Stop] = {}
    return [
        replace(r, stops=tuple(s for s in r.stops if seen.setdefault(problem.stop_key(r.vehicle, s), s) is s))
        for r in routes
    ]
