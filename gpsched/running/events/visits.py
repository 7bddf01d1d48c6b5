"""Events of one visit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gpsched.dispatch import Pins, Replan, move
from gpsched.dispatch.names import farm_of, vehicle_of
from gpsched.errors import InputError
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
from gpsched.running.events.base import truck_label
from gpsched.running.events.orders import FarmEvent
from gpsched.running.events.replaced import Replaced
from gpsched.running.observations import Observation, with_observation, without_observation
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

    def _able_truck(self, problem: Problem, named: VehicleId) -> VehicleId:
        vehicle = vehicle_of(problem, named)
        if problem.visit_id(vehicle, self.farm) != self.visit:
            raise InputError(_("{vehicle} does not give this service.").format(vehicle=vehicle.label))
        return vehicle

    def _filled(self, text: str, problem: Problem | None, **more: str) -> str:
        return text.format(service=_(SERVICE_LABELS[self.service]), farm=self.farmer(problem), **more)


@dataclass(frozen=True)
class VisitDone(VisitEvent):
    """The one record of a visit that was made. A time is None unless it was observed."""

    kind = "done"
    is_from_the_road = True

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
        if not 0 < self.kg <= _MOST_KG:
            raise InputError(_("Give the weight that was really handled."))
        event = super().completed(situation)
        planned = situation.plan.visits.get(self.visit)
        named = self.vehicle or (planned.vehicle if planned else None)
        if not named:
            raise InputError(_("The plan gives this visit to no truck. Choose the one that made it."))
        vehicle = self._able_truck(situation.problem, named)
        return replace(event, vehicle=vehicle, promised_start_min=planned.start_min if planned else None)

    def doubts(self, situation: Situation) -> list[str]:
        return [*self._clashes(situation), *self._haste(situation)]

    def apply(self, situation: Situation, **search: Any) -> Replan:
        order = situation.problem.site(self.farm)
        if self.service not in order.services:
            # What was done has to be in the table, even if it was cancelled.
            situation = situation.with_order(with_kg(order, {self.service: self.kg}))
        current = with_observation(
            situation.problem, situation.current, self.observation, situation.observations
        )
        # Most visits end about as planned, and a search after each would cause calls for small savings.
        is_routine = self.vehicle == situation.truck_of(self.visit)
        return replace(situation, current=current).replan(self.concerned, only_if_needed=is_routine, **search)

    def withdraw(self, situation: Situation, replaced: Replaced, **search: Any) -> Replan:
        problem, current, reports = situation.problem, situation.current, situation.observations
        truck, stop = replaced.stop(problem, self.visit) or (None, None)
        if self.visit in reports:
            current = with_observation(problem, current, reports[self.visit], reports)
        elif stop and truck == situation.truck_of(self.visit):
            current = without_observation(problem, current, self.visit, stop, reports)
        else:
            current = facts.missed(problem, current, self.visit, reports)
        is_routine = truck == situation.truck_of(self.visit)
        return replace(situation, current=current).replan(self.concerned, only_if_needed=is_routine, **search)

    def fallbacks_after(self, sent: SentToFallbacks) -> SentToFallbacks:
        return {farm: own for farm, own in sent.items() if farm != self.farm or self.service not in own}

    def _clashes(self, situation: Situation) -> Iterator[str]:
        """The other reports whose observed times cannot be true together with this one's."""
        problem, seen = situation.problem, self.observation
        for other in situation.observations.values():
            if other.visit == self.visit or other.visit.farm not in problem.table.index:
                continue
            if other.visit.farm == self.farm:
                grading, precooling = (seen, other) if self.service == GRADING else (other, seen)
                end_min, start_min = grading.end_min, precooling.start_min
                if end_min is not None and start_min is not None and start_min < end_min:
                    text = _(
                        "Grading at {farm} was reported to end at {end}, and pre-cooling to start at {start}."
                    )
                    yield self._filled(text, problem, end=clock(end_min), start=clock(start_min))
            elif other.vehicle == seen.vehicle and other.overlaps(seen):
                visit = situation.plan.visits[other.visit]
                text = _("{vehicle} was reported at {farm} from {start} to {end}.")
                times = {"start": clock(visit.start_min), "end": clock(visit.end_min)}
                yield text.format(vehicle=visit.vehicle.label, farm=visit.farm.label, **times)

    def _haste(self, situation: Situation) -> Iterator[str]:
        """It, or the grading that must come before it, would have been over before it was due."""
        over_min = situation.now_min if self.end_min is None else self.end_min
        for service in SERVICES[: SERVICES.index(self.service) + 1]:
            planned = situation.plan.visits.get(VisitId(self.farm, service))
            if planned and not planned.recorded and over_min <= planned.start_min:
                text = _("{service} at {farm} is planned only for {time}.")
                yield text.format(
                    service=_(SERVICE_LABELS[service]), farm=planned.farm.label, time=clock(planned.start_min)
                )


@dataclass(frozen=True)
class VisitMissed(VisitEvent):
    """A visit that the plan has in the past was not made."""

    kind = "missed"
    is_from_the_road = True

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

    def completed(self, situation: Situation) -> "VisitMoved":
        return replace(
            super().completed(situation), vehicle=self._able_truck(situation.problem, self.vehicle)
        )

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
