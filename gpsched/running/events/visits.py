"""Events of one visit."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gpsched.dispatch import Pins, Replan, move
from gpsched.dispatch.names import farm_of
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import (
    GRADING,
    PRECOOLING,
    SERVICE_LABELS,
    SERVICES,
    Problem,
    Service,
    VehicleId,
    VisitId,
    clock,
)
from gpsched.running import facts
from gpsched.running.events.base import check_begun, truck_label
from gpsched.running.events.orders import FarmEvent
from gpsched.running.events.replaced import Replaced
from gpsched.running.observations import Observation
from gpsched.running.situation import Concerned, SentToFallbacks, Situation, with_kg
from gpsched.weights import weight

_MOST_KG = 1e7


@dataclass(frozen=True)
class VisitEvent(FarmEvent):
    service: Service

    @property
    def visit(self) -> VisitId:
        return VisitId(self.farm, self.service)

    @property
    def concerned(self) -> Concerned:
        return Concerned(None, *self.visit)

    def _filled(self, text: str, problem: Problem | None, **more: str) -> str:
        return text.format(service=_(SERVICE_LABELS[self.service]), farm=self.farmer(problem), **more)


@dataclass(frozen=True)
class VisitDone(VisitEvent):
    """The one record of a visit that was made. A time is None unless it was observed."""

    kind = "done"

    kg: float
    start_min: float | None = None
    end_min: float | None = None
    # The truck that made it. In a new report, None is the one that the plan gives it to.
    vehicle: VehicleId | None = None
    # Its start in the plan before it was reported, or None if no truck was to come.
    promised_start_min: float | None = field(default=None, kw_only=True)

    @property
    def observation(self) -> Observation:
        assert self.vehicle
        return Observation(
            self.visit, self.vehicle, self.at_min or 0.0, self.start_min, self.end_min, self.kg
        )

    def words(self, problem: Problem | None = None) -> str:
        return self._filled(_("{service} at {farm} is done: {weight}"), problem, weight=weight(self.kg))

    def completed(self, situation: Situation) -> "VisitDone":
        check_begun(situation)
        if not 0 < self.kg <= _MOST_KG:
            raise InputError(_("Give the weight that was really handled."))
        planned = situation.plan.visits.get(self.visit)
        if not planned:
            raise InputError(Fault(_("The plan has no such visit."), value=self.farm))
        promised_min = None if self.visit in situation.observations else planned.start_min
        return replace(super().completed(situation), vehicle=planned.vehicle, promised_start_min=promised_min)

    def apply(self, situation: Situation, **search: Any) -> Replan:
        problem, current = situation.problem, situation.current
        start_min, end_min = facts.assumed_span_min(
            problem, current, self.visit, self.start_min, self.end_min
        )
        for other in (situation.plan.visits.get(key) for key in situation.observations if key != self.visit):
            if (
                other
                and other.vehicle == self.vehicle
                and min(end_min, other.end_min) > max(start_min, other.start_min) + 1
            ):
                text = _("{vehicle} was at {farm} from {start} to {end}. Give this visit's real times.")
                times = {"start": clock(other.start_min), "end": clock(other.end_min)}
                raise InputError(text.format(vehicle=other.vehicle.label, farm=other.farm.label, **times))
        situation = replace(situation, current=facts.done(problem, current, self.visit, start_min, end_min))
        situation = situation.with_order(with_kg(problem.site(self.farm), {self.service: self.kg}))
        # Most visits end about as planned, and a search after each would cause calls for small savings.
        return situation.replan(self.concerned, only_if_needed=True, **search)

    def withdraw(self, situation: Situation, replaced: Replaced, **search: Any) -> Replan:
        problem = situation.problem
        if (earlier := replaced.stop(problem, self.visit)) and self.visit in situation.plan.visits:
            stop = earlier[1]
            routes = facts.restarted(
                problem, situation.plan.routes, self.visit, stop.start_min, stop.work_min
            )
            situation = replace(situation, current=facts.with_routes(situation.current, routes))
        return situation.replan(self.concerned, only_if_needed=True, **search)


@dataclass(frozen=True)
class VisitMissed(VisitEvent):
    """A visit that the plan has in the past was not made."""

    kind = "missed"

    def words(self, problem: Problem | None = None) -> str:
        return self._filled(_("{service} at {farm} was not made"), problem)

    def apply(self, situation: Situation, **search: Any) -> Replan:
        current = facts.missed(situation.problem, situation.current, self.visit, situation.observations)
        return replace(situation, current=current).replan(self.concerned, **search)


@dataclass(frozen=True)
class VisitMoved(VisitEvent):
    """The dispatcher gave it to this truck, as its stop `position` from 1, or where it costs least."""

    kind = "moved"

    vehicle: VehicleId
    position: int | None = None
    pinned: bool = False

    @property
    def concerned(self) -> Concerned:
        return Concerned(self.vehicle, *self.visit)

    def words(self, problem: Problem | None = None) -> str:
        text = _("{service} at {farm} goes to {vehicle}")
        return self._filled(text, problem, vehicle=truck_label(problem, self.vehicle))

    def apply(self, situation: Situation, **search: Any) -> Replan:
        result = move(
            situation.problem, situation.current, self.farm, to=self.vehicle, position=self.position
        )
        return replace(result, pins=result.pins | Pins({self.visit: self.vehicle})) if self.pinned else result

    def withdraw(self, situation: Situation, replaced: Replaced, **search: Any) -> Replan:
        if earlier := replaced.stop(situation.problem, self.visit):
            return move(situation.problem, situation.current, self.farm, to=earlier[0])
        return situation.replan(self.concerned, **search)

    def pins_without(self, pins: Pins, replaced: Replaced) -> Pins:
        others = {visit: truck for visit, truck in pins.visits.items() if visit != self.visit}
        return super().pins_without(Pins(others, pins.routes), replaced)

    def fallbacks_after(self, sent: SentToFallbacks) -> SentToFallbacks:
        return {farm: services for farm, services in sent.items() if farm != self.farm}


@dataclass(frozen=True)
class SentToFallback(VisitEvent):
    """Hand grading or the cold store stands in. Its truck is freed even if it has set off."""

    kind = "fallback"

    @property
    def given_up(self) -> Sequence[Service]:
        return SERVICES if self.service == GRADING else [PRECOOLING]

    def words(self, problem: Problem | None = None) -> str:
        if self.service == GRADING:
            return self._filled(_("{farm} does without a truck"), problem)
        return self._filled(_("{farm} goes to the cold store"), problem)

    def apply(self, situation: Situation, **search: Any) -> Replan:
        farm = farm_of(situation.problem, self.farm)
        if not situation.problem.may_fall_back(farm):
            text = _("{farm} has no fallback: it is off, or the farm must be served.")
            raise InputError(text.format(farm=farm.label))
        visits = (situation.plan.visits.get(VisitId(farm.id, service)) for service in self.given_up)
        if any(visit and visit.start_min < situation.now_min for visit in visits):
            raise InputError(_("This visit has begun, so it stays."))
        return replace(situation, sent_to_fallback=self.fallbacks_after(situation.sent_to_fallback)).retime()

    def fallbacks_after(self, sent: SentToFallbacks) -> SentToFallbacks:
        return {**sent, self.farm: self.given_up}
