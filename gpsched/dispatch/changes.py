"""What a new plan changes for farmers and drivers, and whom to call."""

from dataclasses import dataclass
from typing import Literal

from gpsched.dispatch.calls import CALL_SHIFT_MIN, Call, Calling
from gpsched.dispatch.context import MOVE_COST, SHIFT_COST_PER_MIN, ReplanContext
from gpsched.dispatch.names import is_ordered
from gpsched.dispatch.status import FleetStatus
from gpsched.dispatch.told import Fact, facts_of, people_of
from gpsched.i18n import N_
from gpsched.model import Plan, Problem, Service, VehicleId, VisitId

# A smaller shift does not show on a clock.
_SHOWN_SHIFT_MIN = 0.5

Kind = Literal["new", "cancelled", "unserved", "fallback", "moved", "retimed"]
CHANGE_LABELS: dict[Kind, str] = {
    "new": N_("New visit"),
    "cancelled": N_("Cancelled"),
    "unserved": N_("No longer served"),
    "fallback": N_("To the fallback"),
    "moved": N_("Another truck"),
    "retimed": N_("Another time"),
}


@dataclass(frozen=True)
class Change:
    """One visit before and after. A side that does not have it is None."""

    kind: Kind
    farm: str
    service: Service
    old_vehicle: VehicleId | None = None
    old_start_min: float | None = None
    vehicle: VehicleId | None = None
    start_min: float | None = None

    @property
    def shift_min(self) -> float:
        if self.start_min is None or self.old_start_min is None:
            return 0.0
        return abs(self.start_min - self.old_start_min)


@dataclass(frozen=True)
class Disturbance:
    """How far a plan departs from what was told. `cost` steers the search, and is no part of the plan's."""

    drivers: int
    moved_visits: int
    retimed_visits: int
    shift_min: float
    cost: float


def changes_between(context: ReplanContext, plan: Plan) -> tuple[Change, ...]:
    """In the order of their times."""
    changes, visits, fallback = [], dict(plan.visits), {left.farm for left in plan.fallback}
    for route in context.planned:
        for stop in (stop for stop in route.stops if not stop.unfinished):
            key = context.problem.visit_id(route.vehicle, stop.farm)
            was = context.problem.vehicle(*route.vehicle), stop.start_min
            if (visit := visits.pop(key, None)) is None:
                dropped: Kind = "fallback" if stop.farm in fallback else "unserved"
                changes.append(
                    Change(dropped if is_ordered(context.problem, key) else "cancelled", *key, *was)
                )
            elif visit.vehicle != route.vehicle:
                changes.append(Change("moved", *key, *was, visit.vehicle, visit.start_min))
            elif abs(visit.start_min - stop.start_min) >= _SHOWN_SHIFT_MIN:
                changes.append(Change("retimed", *key, *was, visit.vehicle, visit.start_min))
    changes += [
        Change("new", *key, None, None, visit.vehicle, visit.start_min) for key, visit in visits.items()
    ]
    return tuple(
        sorted(changes, key=lambda c: min(t for t in (c.old_start_min, c.start_min) if t is not None))
    )


def disturbance_of(changes: tuple[Change, ...], weight: float) -> Disturbance:
    """The sum of these changes, and what a search of this weight charges for them."""
    moved = sum(change.kind in ("moved", "fallback") for change in changes)
    shift_min = sum(change.shift_min for change in changes)
    return Disturbance(
        drivers=len(_drivers_to_call(changes)),
        moved_visits=moved,
        retimed_visits=sum(change.shift_min >= _SHOWN_SHIFT_MIN for change in changes),
        shift_min=shift_min,
        cost=weight * (MOVE_COST * moved + SHIFT_COST_PER_MIN * shift_min),
    )


def calls_for(
    problem: Problem,
    plan: Plan,
    changes: tuple[Change, ...],
    newly_unserved: tuple[str, ...],
    status: FleetStatus,
) -> tuple[Call, ...]:
    """For people who knew the plan as it was before these changes. Drivers come first."""
    known = {
        visit: fact
        for visit, fact in facts_of(problem, plan).items()
        if visit in plan.visits or visit.farm not in newly_unserved
    }
    for change in changes:
        visit = VisitId(change.farm, change.service)
        fact = known.pop(visit, Fact(*visit, start_min=0.0))
        if change.old_vehicle and change.old_start_min is not None:
            known[visit] = fact.on(change.old_vehicle, change.old_start_min)
    calling = Calling(people_of(problem, known.values()), problem, plan, status.now_min, status.broken)
    return tuple(sorted(calling.calls(), key=lambda call: not call.person.vehicle))


def _drivers_to_call(changes: tuple[Change, ...]) -> list[VehicleId]:
    felt = [change for change in changes if change.kind != "retimed" or change.shift_min >= CALL_SHIFT_MIN]
    return list(dict.fromkeys(v for change in felt for v in (change.old_vehicle, change.vehicle) if v))
