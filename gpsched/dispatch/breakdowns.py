"""A truck that breaks down at a farm stands there until it is repaired."""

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
    """
    if vehicle in status.broken:
        return list(routes), status
    now_min, changed = status.now_min, []
    stood_until_min = {truck: at for truck, at in status.stood_until_min.items() if truck != vehicle}
    for route in routes:
        visits = lay_out(problem, still_ordered(problem, route)).visits if route.vehicle == vehicle else ()
        here = next((visit for visit in visits if visit.arrive_min < now_min <= visit.end_min), None)
        is_waiting = here is not None and now_min <= here.start_min
        if is_waiting and not keep_wait:
            here = None
        if here or status.stood_until_min.get(vehicle) == now_min:
            stood_until_min[vehicle] = now_min
        if here and is_waiting:
            route = route.with_stop_changed(
                here.farm.id, start_min=here.arrive_min, work_min=0.0, unfinished=True
            )
        changed.append(route)
    return changed, replace(status, broken=status.broken | {vehicle}, stood_until_min=stood_until_min)


def repaired(status: FleetStatus, vehicle: VehicleId) -> FleetStatus:
    """The truck can set off again now."""
    if vehicle not in status.broken:
        raise InputError(_("{vehicle} has not broken down.").format(vehicle=vehicle.label))
    stood_until_min = dict(status.stood_until_min)
    if vehicle in stood_until_min:
        stood_until_min[vehicle] = status.now_min
    ready_min = {**status.ready_min, vehicle: status.now_min}
    return replace(
        status, broken=status.broken - {vehicle}, ready_min=ready_min, stood_until_min=stood_until_min
    )
