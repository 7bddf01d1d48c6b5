"""The plan in force at one moment, as commitments: what is fixed, what is promised, and what is free."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from gpsched.dispatch.names import check_amount
from gpsched.dispatch.orders import check_same_ids, keep_begun, turned_down
from gpsched.dispatch.pins import NO_PINS, Pins, numbered, pinned_route_violations, with_pins
from gpsched.dispatch.status import NOT_BEGUN, FleetStatus
from gpsched.dispatch.trucks import locate, replayed_times, without_doubles
from gpsched.i18n import _
from gpsched.model import TOLERANCE, Commitments, Plan, Problem, Promise, Trip, TruckState, price
from gpsched.model.pricing import check_names, check_timed
from gpsched.model.routes import Route, VehicleId, VisitId
from gpsched.model.rules import break_is_open, with_commitments_applied
from gpsched.model.sites import GRADING
from gpsched.model.trips import lay_out
from gpsched.search.start_times import best_start_times

# What a weight of 1 charges for handing a visit to another truck, and for each minute that it shifts.
MOVE_COST, SHIFT_COST_PER_MIN = 20.0, 0.5
DEFAULT_WEIGHT, MOST_WEIGHT = 1.0, 10_000.0
# The same for a visit that a truck has set off for: it changes only to serve a farm or to keep a rule.
_FIRM_MOVE_COST, _FIRM_SHIFT_COST_PER_MIN = 1e6, 1e4
# A truck that would wait longer than this for its next visit is free for other work first.
_WAIT_TO_USE_MIN = 60.0


class ReplanContext:
    """`problem` is today's table with its commitments, and `routes` is the plan carried over to it."""

    def __init__(
        self,
        problem: Problem,
        plan: Plan | Iterable[Route],
        status: FleetStatus = NOT_BEGUN,
        *,
        late_min: Mapping[VehicleId, float] | None = None,
        pins: Pins = NO_PINS,
        weight: float = DEFAULT_WEIGHT,
    ) -> None:
        """`weight` is the price of departing from `plan`."""
        check_amount(_("The weight"), weight, MOST_WEIGHT)
        planned = numbered(plan, problem)
        check_names(problem, [replace(route, stops=()) for route in planned])
        check_timed(planned)
        check_same_ids(problem, plan)
        self.planned, self.turned_down = without_doubles(problem, planned), turned_down(plan)
        self.problem, self.notices = keep_begun(problem, self.planned, plan, status.now_min)
        self.status, self.late_min, self.weight = status, late_min or {}, weight
        prices = weight * MOVE_COST, weight * SHIFT_COST_PER_MIN
        promises = {
            problem.visit_id(route.vehicle, stop.farm): Promise(route.vehicle, stop.start_min, *prices)
            for route in self.planned
            for stop in route.stops
            if not stop.unfinished
        }
        self._turned_back: dict[VehicleId, TruckState] = {}
        self._locate_trucks()
        self._lock_next_visits(promises)
        self.pins = self._pins_that_can_hold(pins.within(self.problem))
        self.problem = with_pins(self.problem, self.pins)
        for rule in pinned_route_violations(self.problem):
            self.unpin_route(rule.vehicle, str(rule))

    def settled(self, vehicle: VehicleId) -> tuple[str, ...]:
        """The truck's first farms: those that it has begun, and the one that it is driving to."""
        truck = self.problem.commitments.state(vehicle)
        begun = (stop.farm for stop in truck.fixed if not stop.unfinished)
        return (*begun, *(truck.heading[:1] if truck.heading else ()))

    def first_free_position(self, vehicle: VehicleId) -> int:
        """Counted from 1, the truck's first stop that is not settled."""
        truck = self.problem.commitments.state(vehicle)
        return len(truck.fixed) + bool(truck.heading) + 1

    def timed(self, routes: Sequence[Route], moved: Iterable[VisitId] = ()) -> Plan:
        """These routes at their best times, as a trial plan. `moved` visits do not keep promised times."""
        commitments, released = self.problem.commitments, set(moved)
        promises = {
            visit: promise for visit, promise in commitments.promises.items() if visit not in released
        }
        problem = replace(self.problem, commitments=replace(commitments, promises=promises))
        return price(problem, best_start_times(problem, routes), reasons=False)

    def unpin_route(self, vehicle: VehicleId | None, why: str = "") -> None:
        """Keep only the visits of a pinned route pinned, with a notice."""
        if vehicle and vehicle in self.pins.routes:
            routes = dict(self.pins.routes)
            visits = {self.problem.visit_id(vehicle, farm): vehicle for farm in routes.pop(vehicle)}
            self.pins = Pins({**self.pins.visits, **visits}, routes)
            self.problem = with_pins(self.problem, self.pins)
            text = _("The pinned route of {vehicle} cannot be kept, so only its visits stay pinned. {rule}")
            self.notices.append(text.format(vehicle=vehicle.label, rule=why).strip())

    def status_after(self, plan: Plan) -> FleetStatus:
        """What the next replan must know beside `plan`."""
        routes, ready_min, on_road = {route.vehicle: route for route in plan.routes}, {}, set()
        for vehicle, truck in (self._located | self._turned_back).items():
            set_off_min = truck.ready_min
            if truck.heading and vehicle in routes and truck.stays_on_its_way(routes[vehicle]):
                set_off_min = truck.heading[1]
                on_road |= {vehicle} if set_off_min >= self.status.now_min else set()
            # The plan's own legs hold the time that trucks lose between visits.
            delayed = self.late_min.get(vehicle) or vehicle in {*self.status.ready_min, *self._turned_back}
            if delayed and not truck.closed:
                ready_min[vehicle] = set_off_min
        return replace(self.status, ready_min=ready_min, delayed_on_road=frozenset(on_road))

    def _locate_trucks(self) -> None:
        routes, status = {route.vehicle: route for route in self.planned}, self.status
        reported = [*sorted(status.broken), *status.ready_min, *self.late_min]
        routes |= {
            v: Route(v.type, (), v.number)
            for v in reported
            if v not in routes and v.type in self.problem.vehicle_types
        }
        self.routes, self._located = [], {}
        for vehicle, route in routes.items():
            kept, truck = locate(self.problem, route, status, self.late_min.get(vehicle, 0.0))
            self.routes += [kept] if kept.stops else []
            if truck.fixed or truck.heading or vehicle in reported:
                self._located[vehicle] = truck
        self.problem = replace(self.problem, commitments=Commitments(status.now_min, self._located))

    def _lock_next_visits(self, promises: dict[VisitId, Promise]) -> None:
        """Replay the plan, and fix each visit that a truck has set off for, if no other must suit it."""
        problem, trucks, times = self.problem, dict(self._located), replayed_times(self.problem, self.routes)
        fixed, now_min = set(problem.fixed_starts), self.status.now_min
        by_service = sorted(
            enumerate(self.routes), key=lambda pair: problem.visit_id(pair[1].vehicle, "").service
        )
        for position, planned in by_service:
            vehicle, truck = planned.vehicle, problem.commitments.state(planned.vehicle)
            stops = (
                replace(s, start_min=times[problem.stop_key(vehicle, s), "start"]) for s in planned.stops
            )
            route = self.routes[position] = with_commitments_applied(
                problem, replace(planned, stops=tuple(stops))
            )
            if not truck.heading:
                continue
            trip = lay_out(problem, replace(route, stops=route.stops[: len(truck.fixed) + 1]))
            visit = trip.visits[-1]
            grading, told_min = VisitId(visit.farm.id, GRADING), planned.stops[len(truck.fixed)].start_min
            kept_until_min = max(told_min, truck.ready_min + visit.leg.drive_min) + TOLERANCE
            # We know no way from the road to another farm, so a truck that turns round goes back as it came.
            back_min = truck.ready_min + min(max(0.0, now_min - truck.heading[1]), visit.leg.drive_min)
            if visit.farm.ready_min > kept_until_min:
                # It was postponed, and stays on the truck but need not be next.
                trucks[vehicle] = replace(truck, heading=None)
            elif visit.start_min - back_min - visit.leg.least_min + visit.leg.held_up_min > _WAIT_TO_USE_MIN:
                trucks[vehicle] = self._turned_back[vehicle] = replace(
                    truck, heading=None, ready_min=back_min
                )
            elif (
                visit.id == grading or GRADING not in visit.farm.services or grading in fixed
            ) and not _misses_break(trip):
                trucks[vehicle] = TruckState(route.stops[: len(trip.visits)])
                fixed.add(visit.id)
            elif (
                (grading, "start") in times and visit.start_min <= kept_until_min and not _misses_break(trip)
            ):
                promises[visit.id] = Promise(vehicle, visit.start_min, 0.0, _FIRM_SHIFT_COST_PER_MIN)
            promises[visit.id] = replace(
                promises.get(visit.id, Promise(vehicle, 0, 0, 0)), vehicle=vehicle, move_cost=_FIRM_MOVE_COST
            )
        promises = {visit: promise for visit, promise in promises.items() if visit not in fixed}
        self.problem = replace(problem, commitments=Commitments(now_min, trucks, promises=promises))

    def _pins_that_can_hold(self, pins: Pins) -> Pins:
        problem, trucks = self.problem, self.problem.commitments.trucks
        owners = {problem.visit_id(v, farm): v for v in trucks for farm in self.settled(v)}

        def holds(visit: VisitId, vehicle: VehicleId) -> bool:
            if owners.get(visit, None if vehicle in problem.out_of_service else vehicle) == vehicle:
                return True
            text = _("The pin of {farm} to {vehicle} is lifted: that truck can no longer make the visit.")
            self.notices.append(text.format(farm=problem.site(visit.farm).label, vehicle=vehicle.label))
            return False

        routes = {
            v: tuple(f for f in farms if holds(problem.visit_id(v, f), v)) for v, farms in pins.routes.items()
        }
        visits = {visit: vehicle for visit, vehicle in pins.visits.items() if holds(visit, vehicle)}
        return Pins(visits, {vehicle: farms for vehicle, farms in routes.items() if farms})


def _misses_break(trip: Trip) -> bool:
    """Whether the last visit, at its present time, would leave the crew no break."""
    last, before = trip.visits[-1], replace(trip, visits=trip.visits[:-1])
    still_open = (
        break_is_open(before)
        if before.visits
        else last.start_min < trip.type.break_from + trip.type.break_min - TOLERANCE
    )
    return (
        bool(trip.type.break_min)
        and still_open
        and not last.leg.rests
        and last.end_min > trip.type.break_until + TOLERANCE
    )
