"""The part of a problem that earlier decisions settle: the trucks' state, pins, and promises."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from gpsched.model.routes import Route, Stop, VehicleId, VisitId


@dataclass(frozen=True)
class TruckState:
    """Where one truck stands. It counts against its type's `count`, even with no visits."""

    # Its first stops, which it has begun or is about to. They are facts, even where they break a rule.
    fixed: tuple[Stop, ...] = ()
    # It has broken down or gone home, and takes no other visit.
    closed: bool = False
    # It sets off for its next visit no sooner than this.
    ready_min: float = -math.inf
    # A farm that it is driving to, and when it set off, which holds only if that visit stays its next.
    heading: tuple[str, float] | None = None
    # Since its last fixed stop it has made for the depot, or begun its break. It sets off after those.
    returned: bool = False
    rested: bool = False

    def settled_count(self, route: Route) -> int:
        """How many of the route's first stops the truck has begun or set off for."""
        return len(self.fixed) + self.stays_on_its_way(route)

    def stays_on_its_way(self, route: Route) -> bool:
        """Whether the farm that it is driving to comes next in this route."""
        following = route.stops[len(self.fixed) :]
        return bool(self.heading and following and following[0].farm == self.heading[0])


@dataclass(frozen=True)
class Promise:
    """What a driver and a farmer were told, and the price of telling them otherwise."""

    vehicle: VehicleId
    start_min: float
    move_cost: float
    cost_per_min: float


@dataclass(frozen=True)
class Commitments:
    # No visit starts before this time, but for the fixed ones.
    now_min: float = -math.inf
    trucks: Mapping[VehicleId, TruckState] = field(default_factory=dict)
    # Visits that only this truck may make, anywhere in its route.
    pins: Mapping[VisitId, VehicleId] = field(default_factory=dict)
    # Trucks that may visit only these farms, in this order. Their visits are among the `pins` too.
    pinned_routes: Mapping[VehicleId, tuple[str, ...]] = field(default_factory=dict)
    promises: Mapping[VisitId, Promise] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.now_min > -math.inf or self.trucks or self.pins or self.promises)

    @property
    def fixed_routes(self) -> list[Route]:
        """What each truck has begun."""
        return [Route(v.type, truck.fixed, v.number) for v, truck in self.trucks.items() if truck.fixed]

    def state(self, vehicle: VehicleId) -> TruckState:
        return self.trucks.get(vehicle, _AT_THE_DEPOT)

    def set_off_min(self, vehicle: VehicleId, farm: str | None = None) -> float:
        """The earliest time at which the truck sets off for `farm`, as the first visit that is not fixed."""
        state = self.state(vehicle)
        if state.heading and state.heading[0] == farm:
            return state.heading[1]
        return max(self.now_min, state.ready_min)


_AT_THE_DEPOT = TruckState()
NO_COMMITMENTS = Commitments()
