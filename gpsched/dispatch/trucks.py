"""Where each truck of the plan in force is now, and the plan replayed under the day's events."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from gpsched.dispatch.names import is_ordered
from gpsched.dispatch.status import FleetStatus
from gpsched.model import GRADING, Problem, Route, Stop, TruckState, VisitId
from gpsched.model.rules import state, with_commitments_applied
from gpsched.model.terms import Times, replay
from gpsched.model.trips import lay_out


def locate(problem: Problem, route: Route, status: FleetStatus, late_min: float) -> tuple[Route, TruckState]:
    """What is still ordered of the route, and its truck's state. A broken truck keeps only what it has begun.

    A truck drives on as soon as it is free, and leaves its depot just in time.
    """
    vehicle, now_min = route.vehicle, status.now_min
    begun = max((n for n, stop in enumerate(route.stops, 1) if stop.start_min < now_min), default=0)
    done, rest = (
        tuple(stop for stop in part if is_ordered(problem, problem.visit_id(vehicle, stop.farm)))
        for part in (route.stops[:begun], route.stops[begun:])
    )
    if vehicle in status.broken:
        return replace(route, stops=done), TruckState(done, closed=True)
    kept = replace(route, stops=(*done, *rest))
    trip = lay_out(problem, kept)
    free_min = trip.visits[len(done) - 1].end_min if done else trip.depot.window_start_min
    free_min = max(free_min, status.ready_min.get(vehicle, free_min))
    truck = TruckState(done, ready_min=max(now_min, free_min) + late_min)
    if rest:
        visit = trip.visits[len(done)]
        depart_min = max(free_min, visit.depart_min)
        if (depart_min < now_min or vehicle in status.delayed_on_road) and rest[0] is route.stops[begun]:
            # A truck that already waits at the farm loses its minutes from now.
            set_off_min = (
                max(depart_min, now_min - visit.leg.drive_min) + late_min if late_min else depart_min
            )
            ready_min = max(set_off_min, now_min + late_min)
            return kept, replace(truck, ready_min=ready_min, heading=(visit.farm.id, set_off_min))
        if late_min:
            return kept, replace(truck, ready_min=max(now_min, depart_min) + late_min)
    elif done and begun == len(route.stops) and free_min < now_min:
        # On its way home, it can only be called back by way of its last farm.
        home = free_min + trip.home.drive_min <= now_min
        return kept, replace(truck, ready_min=now_min + (now_min - free_min) + late_min, closed=home)
    return kept, truck


def replayed_times(problem: Problem, routes: Sequence[Route]) -> Times:
    """Each visit's times if nobody replanned: as planned, or as soon after as it can."""
    statement = state(problem, [with_commitments_applied(problem, route) for route in routes])
    visits = sorted(statement.visits.values(), key=lambda visit: visit.service != GRADING)
    facts: Times = {(visit, "start"): start_min for visit, start_min in problem.fixed_starts.items()}
    return replay(visits, statement.terms, {visit.key: visit.start_min for visit in visits}, facts)


def without_doubles(problem: Problem, routes: Iterable[Route]) -> list[Route]:
    """A visit that a broken plan makes twice is kept where it comes first."""
    seen: dict[VisitId, Stop] = {}
    return [
        replace(
            r, stops=tuple(s for s in r.stops if seen.setdefault(problem.visit_id(r.vehicle, s.farm), s) is s)
        )
        for r in routes
    ]
