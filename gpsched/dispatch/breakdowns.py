"""A truck that breaks down at a farm stands there until it is repaired."""

import math
from collections.abc import Sequence
from dataclasses import replace

from gpsched.dispatch.status import FleetStatus
from gpsched.dispatch.trucks import still_ordered
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Problem, Route, VehicleId
from gpsched.model.trips import lay_out


def broken_down(
    problem: Problem, routes: Sequence[Route], status: FleetStatus, vehicle: VehicleId, keep_wait: bool
) -> tuple[list[Route], FleetStatus]:
    """The truck is out from now.

    If it was waiting at a farm, `keep_wait` makes that an unfinished stop. Otherwise it counts as on its way.
    On the way to its first farm it keeps that stop too, since a route with no stop would cost nothing.
    """
    if vehicle in status.broken:
        return list(routes), status
    now_min, changed = status.now_min, []
    stood_until_min = {truck: at for truck, at in status.stood_until_min.items() if truck != vehicle}
    for route in routes:
        visits = lay_out(problem, still_ordered(problem, route)).visits if route.vehicle == vehicle else ()
        here = next((visit for visit in visits if visit.arrive_min < now_min <= visit.end_min), None)
        if visits and now_min <= visits[0].arrive_min and not visits[0].unfinished:
            has_left = visits[0].free_min < now_min or vehicle in status.delayed_on_road
            here = visits[0] if has_left else None
        is_waiting = here is not None and now_min <= here.start_min
        if is_waiting and not keep_wait:
            here = None
        if here or status.stood_until_min.get(vehicle, -math.inf) >= now_min:
            stood_until_min[vehicle] = now_min
        if here and is_waiting:
            route = route.with_stop_changed(
                here.farm.id, start_min=here.arrive_min, work_min=0.0, unfinished=True
            )
        changed.append(route)
    return changed, replace(status, broken=status.broken | {vehicle}, stood_until_min=stood_until_min)


def repaired(routes: Sequence[Route], status: FleetStatus, vehicle: VehicleId) -> FleetStatus:
    """The truck can set off again now. One that had not reached its last stop first drives the rest."""
    if vehicle not in status.broken:
        raise InputError(_("{vehicle} has not broken down.").format(vehicle=vehicle.label))
    stood_until_min, free_min = dict(status.stood_until_min), status.now_min
    if vehicle in stood_until_min:
        stops = (stop for route in routes if route.vehicle == vehicle for stop in route.stops)
        due_min = max((stop.start_min for stop in stops if stop.unfinished), default=-math.inf)
        free_min += max(0.0, due_min - stood_until_min[vehicle])
        stood_until_min[vehicle] = free_min
    ready_min = {**status.ready_min, vehicle: free_min}
    return replace(
        status, broken=status.broken - {vehicle}, ready_min=ready_min, stood_until_min=stood_until_min
    )
