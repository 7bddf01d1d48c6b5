"""A visit as it was reported, put into the plan in force.

A time that was observed never moves. One that was only assumed gives way to it, and a visit that nobody
has reported stays before an observed one only if at least half of it fits there.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gpsched.dispatch import InForce
from gpsched.dispatch.pins import numbered
from gpsched.dispatch.replanning import with_routes
from gpsched.dispatch.trucks import still_ordered
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import GRADING, PRECOOLING, TOLERANCE, Problem, Route, Stop, VehicleId, VisitId, clock
from gpsched.model.routes import VisitKey
from gpsched.model.trips import lay_out
from gpsched.running.facts import makes, replayed, visits_of, with_stop_changed, without_visits

# What is left of a visit whose assumed times had to give way altogether.
_SHORTEST_MIN = 1.0


class Observation(NamedTuple):
    """A visit that was done by `reported_min`. A time or the weight is None unless it was observed."""

    visit: VisitId
    vehicle: VehicleId
    reported_min: float
    start_min: float | None = None
    end_min: float | None = None
    kg: float | None = None

    @property
    def moment_min(self) -> float | None:
        """A time at which the work was certainly under way."""
        if self.start_min is None:
            return None if self.end_min is None else self.end_min - _SHORTEST_MIN / 2
        return (
            self.start_min + _SHORTEST_MIN / 2
            if self.end_min is None
            else (self.start_min + self.end_min) / 2
        )

    def overlaps(self, other: "Observation") -> bool:
        """Whether what was observed puts both under way at one time."""
        ours, theirs = ([at for at in (o.start_min, o.end_min) if at is not None] for o in (self, other))
        return bool(ours and theirs) and min(ours) < max(theirs) and min(theirs) < max(ours)


Observations = Mapping[VisitId, Observation]


def recorded_in(problem: Problem, current: InForce) -> dict[VisitId, Observation]:
    """For a plan that comes without its day's events: every visit whose length it has recorded."""
    visits = (visit for visit in visits_of(problem, numbered(current.plan)).values() if visit.recorded)
    return {v.id: Observation(v.id, v.vehicle, v.end_min, v.start_min, v.end_min) for v in visits}


def with_observation(problem: Problem, current: InForce, seen: Observation, earlier: Observations) -> InForce:
    """The plan in force with this visit as it was seen, on the truck that made it."""
    _check_times(seen)
    routes, observations = numbered(current.plan), {**earlier, seen.visit: seen}
    routes = _taken_up_again(problem, routes, seen, seen.vehicle in current.status.broken)
    start_min, end_min = assumed_span_min(problem, routes, seen)
    grading = visits_of(problem, routes).get(VisitId(seen.visit.farm, GRADING))
    if grading and not grading.recorded and seen.visit.service == PRECOOLING:
        implied = Observation(grading.id, grading.vehicle, start_min)
        routes = _placed(problem, routes, implied, *assumed_span_min(problem, routes, implied), earlier)
    routes = _placed(problem, routes, seen, start_min, end_min, earlier)
    return with_routes(current, _made_room(problem, _fitted(problem, routes, observations)))


def without_observation(
    problem: Problem, current: InForce, visit: VisitId, planned: Stop, others: Observations
) -> InForce:
    """The plan in force with a visit back at its `planned` stop's time, on the truck that has it now."""
    routes = numbered(current.plan)
    assumed = Observation(visit, visits_of(problem, routes)[visit].vehicle, current.status.now_min)
    end_min = planned.start_min + _work_min(problem, assumed.vehicle, planned)
    routes = _placed(problem, routes, assumed, planned.start_min, end_min, others)
    # A grading stays made if its pre-cooling was reported.
    if VisitId(visit.farm, PRECOOLING) not in others:
        routes = with_stop_changed(problem, routes, visit, work_min=planned.work_min)
    return with_routes(current, _made_room(problem, _fitted(problem, routes, others)))


def assumed_span_min(problem: Problem, routes: Sequence[Route], seen: Observation) -> tuple[float, float]:
    """When the visit began and ended. What was not observed comes from the plan and the report's time."""
    visits = visits_of(problem, routes)
    planned = visits.get(seen.visit)
    kg = seen.kg or problem.site(seen.visit.farm).kg(seen.visit.service)
    work_min = planned.work_min if planned else problem.vehicle_types[seen.vehicle.type].work_min(kg)
    start_min = seen.start_min
    if start_min is None:
        over_min = seen.reported_min if seen.end_min is None else seen.end_min
        if planned and planned.start_min + work_min / 2 <= over_min:
            start_min = planned.start_min
        else:
            # It was made ahead of its time, but after what the truck and the farm were half through.
            grading = VisitId(seen.visit.farm, GRADING)
            others = [
                v
                for v in visits.values()
                if v is not planned and (v.vehicle == seen.vehicle or v.id == grading)
            ]
            middles_min = [v.start_min + v.work_min / 2 for v in others]
            start_min = max([over_min - work_min, *(at for at in middles_min if at < over_min)])
    return start_min, min(seen.reported_min, start_min + work_min) if seen.end_min is None else seen.end_min


def _check_times(seen: Observation) -> None:
    if any(at is not None and not at <= seen.reported_min for at in (seen.start_min, seen.end_min)):
        text = _("A visit that is done cannot end after the time now, {time}.")
        raise InputError(text.format(time=clock(seen.reported_min)))
    end_min = seen.reported_min if seen.end_min is None else seen.end_min
    if seen.start_min is not None and not seen.start_min < end_min:
        raise InputError(_("The visit must end after it starts."))


def _taken_up_again(problem: Problem, routes: list[Route], seen: Observation, is_broken: bool) -> list[Route]:
    """Where the truck broke down in this very visit, that stop was the visit after all."""
    for route in (route for route in routes if route.vehicle == seen.vehicle):
        for stop in (stop for stop in route.stops if stop.unfinished and stop.farm == seen.visit.farm):
            began_before = seen.start_min is not None and seen.start_min < _end_min(stop)
            if stop.work_min and (is_broken or began_before):
                others = [without_visits(problem, other, [seen.visit]) for other in routes]
                made = replace(stop, unfinished=False)
                return [replace(r, stops=tuple(made if s == stop else s for s in r.stops)) for r in others]
    return routes


def _placed(
    problem: Problem,
    routes: list[Route],
    seen: Observation,
    start_min: float,
    end_min: float,
    earlier: Observations,
) -> list[Route]:
    """The routes with the visit on its truck, in its place by time."""
    farm, truck = seen.visit.farm, seen.vehicle
    by_truck = {route.vehicle: without_visits(problem, route, [seen.visit]) for route in routes}
    others = by_truck.get(truck, Route(truck.type, (), truck.number))
    moment_min = (start_min + end_min) / 2 if seen.moment_min is None else seen.moment_min

    def comes_before(stop: Stop) -> bool:
        if stop.work_min is None:
            return _middle_min(problem, truck, stop) <= start_min + TOLERANCE
        report = None if stop.unfinished else earlier.get(problem.visit_id(truck, stop.farm))
        if report and report.moment_min is not None:
            return report.moment_min < moment_min
        was_over = report is not None and seen.end_min is not None and report.reported_min < seen.end_min
        return was_over or _middle_min(problem, truck, stop) < moment_min

    position = max((n for n, stop in enumerate(others.stops, 1) if comes_before(stop)), default=0)
    made = Stop(farm, start_min, work_min=end_min - start_min, kg=seen.kg)
    own = next(
        (route for route in routes if route.vehicle == truck and makes(problem, route, seen.visit)), None
    )
    if own and own.position_of(farm) == position:
        # Its leg keeps its return, its break and its delay.
        own = _with_delay_counted_once(problem, own, position, end_min)
        by_truck[truck] = own.with_stop_changed(farm, start_min=start_min, work_min=made.work_min, kg=made.kg)
    else:
        by_truck[truck] = _with_stop_at(others, position, made)
    return list(by_truck.values())


def _with_stop_at(route: Route, position: int, stop: Stop) -> Route:
    return replace(route, stops=(*route.stops[:position], stop, *route.stops[position:]))


def _with_delay_counted_once(problem: Problem, route: Route, position: int, end_min: float) -> Route:
    """A delay that was reported during the visit is now part of its length."""
    stop, following = route.stops[position], route.stops[position + 1 :]
    if not following:
        return route
    overrun_min = max(0.0, end_min - stop.start_min - _work_min(problem, route.vehicle, stop))
    sooner = replace(following[0], held_up_min=max(0.0, following[0].held_up_min - overrun_min))
    return replace(route, stops=(*route.stops[: position + 1], sooner, *following[1:]))


def _fitted(problem: Problem, routes: list[Route], observations: Observations) -> list[Route]:
    """Recorded visits, with their assumed times moved so that no truck or farm does two things at once."""
    stops: dict[VisitKey, Stop] = {}
    following: dict[VisitKey, list[VisitKey]] = {}
    for route in sorted(routes, key=lambda route: problem.visit_id(route.vehicle, "").service != GRADING):
        own = {problem.stop_key(route.vehicle, s): s for s in route.stops if s.work_min is not None}
        keys = list(own)
        stops |= own
        following |= {key: keys[position : position + 1] for position, key in enumerate(keys, 1)}
    for key in stops:
        if key == (key[0], GRADING) and (key[0], PRECOOLING) in stops:
            following[key].append(VisitId(key[0], PRECOOLING))
    reports: dict[VisitKey, Observation] = dict(observations.items())
    # Every visit is listed before those that follow it, so one pass each way is enough.
    start_by_min: dict[VisitKey, float] = {}
    end_by_min: dict[VisitKey, float] = {}
    for key, stop in reversed(stops.items()):
        report = reports.get(key)
        over_min = report.reported_min if report else _end_min(stop)
        end_by_min[key] = min([over_min, *(start_by_min[other] for other in following[key])])
        if report and report.end_min is not None:
            end_by_min[key] = report.end_min
        observed_min = report.start_min if report else None
        start_by_min[key] = end_by_min[key] - _SHORTEST_MIN if observed_min is None else observed_min
    free_min = dict.fromkeys(stops, -math.inf)
    for key, stop in stops.items():
        if not stop.unfinished or free_min[key] > stop.start_min or end_by_min[key] < _end_min(stop):
            stops[key] = _squeezed(stop, reports.get(key), free_min[key], end_by_min[key])
        for other in following[key]:
            free_min[other] = max(free_min[other], _end_min(stops[key]))
    return [
        replace(route, stops=tuple(stops.get(problem.stop_key(route.vehicle, s), s) for s in route.stops))
        for route in routes
    ]


def _squeezed(stop: Stop, report: Observation | None, from_min: float, until_min: float) -> Stop:
    """The stop with its assumed start and end between these two times."""
    start_min, work_min = stop.start_min, stop.work_min or 0.0
    if not report or report.start_min is None:
        if start_min + work_min / 2 > until_min:
            start_min = until_min - work_min
        start_min = min(max(start_min, from_min), until_min - min(_SHORTEST_MIN, work_min))
    if report and report.end_min is not None:
        work_min = report.end_min - start_min
    else:
        work_min = min(work_min, max(until_min - start_min, _SHORTEST_MIN))
    return replace(stop, start_min=start_min, work_min=work_min)


def _made_room(problem: Problem, routes: list[Route]) -> list[Route]:
    """Visits that nobody has reported are pushed back, and are cut short or put after a recorded one."""
    while True:
        routes = replayed(problem, routes)
        mended = [_with_first_clash_mended(problem, route) for route in routes]
        if mended == routes:
            return routes
        routes = mended


def _with_first_clash_mended(problem: Problem, route: Route) -> Route:
    for position, stop in enumerate(route.stops):
        later = [n for n, other in enumerate(route.stops) if n > position and other.work_min is not None]
        if stop.work_min is not None or not later:
            continue
        room_min = route.stops[later[0]].start_min - stop.start_min
        work_min = _work_min(problem, route.vehicle, stop)
        if room_min < work_min / 2 - TOLERANCE:
            # The visits between them go with it, in their order.
            recorded = route.stops[later[0]]
            return _with_stop_at(route.without_stop(later[0]), position, _on_a_plain_leg(recorded))
        if room_min < work_min - TOLERANCE:
            return route.with_stop_changed(stop.farm, work_min=room_min)
    return route


def _on_a_plain_leg(stop: Stop) -> Stop:
    return replace(stop, held_up_min=0.0, return_before=False, break_before=False)


def _work_min(problem: Problem, vehicle: VehicleId, stop: Stop) -> float:
    route = still_ordered(problem, Route(vehicle.type, (stop,), vehicle.number))
    return sum(visit.work_min for visit in lay_out(problem, route).visits)


def _middle_min(problem: Problem, vehicle: VehicleId, stop: Stop) -> float:
    return stop.start_min + _work_min(problem, vehicle, stop) / 2


def _end_min(recorded: Stop) -> float:
    return recorded.start_min + (recorded.work_min or 0.0)
