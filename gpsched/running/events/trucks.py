"""Events of a truck."""

from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from gpsched.dispatch import FleetStatus, Replan
from gpsched.dispatch.names import check_amount, vehicle_of
from gpsched.dispatch.replanning import with_routes
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import MINUTES_PER_DAY, Problem, Route, VehicleId, VisitId
from gpsched.running import facts
from gpsched.running.events.base import Event, truck_label
from gpsched.running.events.replaced import Replaced
from gpsched.running.situation import Concerned, Situation

Same = TypeVar("Same", bound="TruckEvent")


@dataclass(frozen=True)
class TruckEvent(Event):
    is_from_the_road = True

    vehicle: VehicleId

    @property
    def concerned(self) -> Concerned:
        return Concerned(self.vehicle)

    @property
    def subject(self) -> VehicleId:
        return self.vehicle

    def completed(self: Same, situation: Situation) -> Same:
        return replace(self, vehicle=vehicle_of(situation.problem, self.vehicle))

    def _check_in_service(self, situation: Situation) -> None:
        if self.vehicle in situation.current.status.broken:
            raise InputError(_("{vehicle} has broken down or gone home.").format(vehicle=self.vehicle.label))

    def _with_earlier_status(self, situation: Situation, replaced: Replaced) -> Situation:
        status = situation.current.status.with_trucks_of(
            FleetStatus.from_dict(replaced.status), {self.vehicle}
        )
        return replace(situation, current=replace(situation.current, status=status))


@dataclass(frozen=True)
class RunningLate(TruckEvent):
    """It reaches its next farm this much later than planned."""

    kind = "late"

    late_min: float
    # The plan took this visit to be under way, but the truck has not got there.
    not_reached: VisitId | None = None

    @property
    def concerned(self) -> Concerned:
        return Concerned(self.vehicle, *(self.not_reached or ()))

    def words(self, problem: Problem | None = None) -> str:
        text = _("{vehicle} is {minutes} min late")
        return text.format(vehicle=truck_label(problem, self.vehicle), minutes=f"{self.late_min:g}")

    def apply(self, situation: Situation, **search: Any) -> Replan:
        self._check_in_service(situation)
        check_amount(_("A delay in minutes"), self.late_min, MINUTES_PER_DAY)
        late_min = self.late_min
        if self.not_reached:
            visit = facts.at_work(situation.problem, situation.current, self.vehicle, self.not_reached)
            situation = replace(
                situation, current=facts.not_begun(situation.problem, situation.current, visit)
            )
            # The delay counts from the planned start, and part of it has already passed.
            late_min = max(0.0, visit.start_min + late_min - situation.now_min)
        return situation.with_delay(self.vehicle, late_min).replan(self.concerned, **search)

    def withdraw(self, situation: Situation, replaced: Replaced, **search: Any) -> Replan:
        problem, routes, now_min = situation.problem, list(situation.plan.routes), situation.now_min
        for key, visit in situation.plan.visits.items():
            if visit.vehicle != self.vehicle or visit.start_min < now_min:
                continue
            start_min = max(now_min, visit.start_min - self.late_min)
            if earlier := replaced.stop(problem, key):
                start_min = max(start_min, min(visit.start_min, earlier[1].start_min))
            held_up_min = max(0.0, visit.leg.held_up_min - self.late_min)
            routes = facts.with_stop_changed(
                problem, routes, key, start_min=start_min, held_up_min=held_up_min
            )
        situation = self._with_earlier_status(situation, replaced)
        current = with_routes(situation.current, facts.replayed(problem, routes))
        return replace(situation, current=current).replan(self.concerned, **search)

    def caught_up(self, situation: Situation) -> Situation:
        return situation.with_delay(self.vehicle, self.late_min)


@dataclass(frozen=True)
class BrokeDown(TruckEvent):
    """It takes no further visit. One that is under way has ended now, unless it is `unfinished`."""

    kind = "broken"

    unfinished: VisitId | None = None
    # Of that visit's farm, for when its row has left the table.
    farm_label: str = field(default="", kw_only=True)

    @property
    def concerned(self) -> Concerned:
        return Concerned(self.vehicle, *(self.unfinished or ()))

    def words(self, problem: Problem | None = None) -> str:
        vehicle = truck_label(problem, self.vehicle)
        if not self.unfinished:
            return _("{vehicle} broke down").format(vehicle=vehicle)
        text = _("{vehicle} broke down at {farm}, with the work unfinished")
        return text.format(vehicle=vehicle, farm=self.farm_label or self.unfinished.farm)

    def completed(self, situation: Situation) -> "BrokeDown":
        event = super().completed(situation)
        self._check_in_service(situation)
        if not self.unfinished:
            return event
        visit = facts.at_work(situation.problem, situation.current, self.vehicle, self.unfinished)
        return replace(event, farm_label=visit.farm.label)

    def apply(self, situation: Situation, **search: Any) -> Replan:
        ended = facts.unfinished if self.unfinished else facts.finished
        current = ended(situation.problem, situation.current, self.vehicle)
        return replace(situation, current=current).replan(self.concerned, **search)

    def withdraw(self, situation: Situation, replaced: Replaced, **search: Any) -> Replan:
        routes = self._routes_given_back(situation, replaced)
        situation = self._with_earlier_status(situation, replaced)
        # Nothing is known of what it did meanwhile, so it sets off no sooner than now.
        status = situation.current.status
        status = replace(status, ready_min={**status.ready_min, self.vehicle: situation.now_min})
        current = replace(with_routes(situation.current, routes), status=status)
        return replace(situation, current=current).replan(self.concerned, **search)

    def caught_up(self, situation: Situation) -> Situation:
        status = situation.current.status
        status = replace(status, broken=status.broken | {self.vehicle})
        return replace(situation, current=replace(situation.current, status=status))

    def _routes_given_back(self, situation: Situation, replaced: Replaced) -> list[Route]:
        """A truck that never broke down made the visit that it was at, and has its visits ahead again."""
        problem, truck, now_min = situation.problem, self.vehicle, situation.now_min
        begun = {key for key, visit in situation.plan.visits.items() if visit.start_min < now_min}
        had = [stop for route in replaced.routes if route.vehicle == truck for stop in route.stops]
        lost = {}
        for stop in (stop for stop in had if not stop.unfinished):
            key = problem.visit_id(truck, stop.farm)
            if key not in begun and (stop.start_min >= now_min or key == self.unfinished):
                lost[key] = stop
        routes = {truck: Route(truck.type, (), truck.number)}
        routes |= {r.vehicle: facts.without_visits(problem, r, lost) for r in situation.plan.routes}
        made = (stop for stop in routes[truck].stops if not stop.unfinished or stop in had)
        routes[truck] = replace(routes[truck], stops=(*made, *lost.values()))
        return facts.replayed(problem, list(routes.values()))


@dataclass(frozen=True)
class Repaired(TruckEvent):
    """A truck that broke down can set off again."""

    kind = "repaired"

    def words(self, problem: Problem | None = None) -> str:
        return _("{vehicle} is repaired").format(vehicle=truck_label(problem, self.vehicle))

    def apply(self, situation: Situation, **search: Any) -> Replan:
        current = facts.repaired(situation.current, self.vehicle)
        return replace(situation, current=current).replan(self.concerned, **search)

    def withdraw(self, situation: Situation, replaced: Replaced, **search: Any) -> Replan:
        return self._with_earlier_status(situation, replaced).replan(self.concerned, **search)
