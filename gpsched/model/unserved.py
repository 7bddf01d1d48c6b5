"""Why a farm is left out of a plan, and what would bring it in."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from gpsched.clock import clock
from gpsched.i18n import N_, _, join_sentences
from gpsched.model.commitments import Commitments
from gpsched.model.insertion import insertions, spare_vehicles
from gpsched.model.problem import Problem
from gpsched.model.routes import Route, Stop, VehicleId
from gpsched.model.rules import Statement, farm_terms, route_terms, state
from gpsched.model.settings import GRADER, PRECOOLER, VehicleType
from gpsched.model.sites import GRADING, Service, Site
from gpsched.model.terms import TOLERANCE, Difference, EarliestStarts, times_of
from gpsched.model.trips import lay_out
from gpsched.weights import weight

# Reason and remedy, in the order of the checks: a later cause means that a truck came closer.
CAUSE_TEXTS = {
    "no_vehicle": (N_("The fleet has no {truck}."), N_("Add a {truck} to the fleet.")),
    "barred": (
        N_("Every {truck} is of a type that cannot reach this farm."),
        N_("Add a type of truck that can, or have the fruit brought to the road."),
    ),
    "too_heavy": (
        N_("{needed_weight} for one {truck}, and the largest takes {limit_weight}."),
        N_("Split the order into lots that fit, or add a larger truck."),
    ),
    "no_road": (
        N_("There is no road between the depot and this farm, in one direction or both."),
        N_("Check the farm's position, or fill in its distances."),
    ),
    "too_far": (
        N_("A {truck} needs {needed} min to drive there and back, and may drive {limit} min."),
        N_("Allow a {truck} {needed} min of driving."),
    ),
    "shift": (
        N_("A {truck} needs {needed} min for this farm alone, and its shift is {limit} min."),
        N_("Lengthen the shift of a {truck} to {needed} min."),
    ),
    "window": (
        N_("A {truck} cannot start before {needed_at}, and the strict window ends at {limit_at}."),
        N_("Let the farm's window run until {needed_at}, or allow lateness."),
    ),
    "grading_deadline": (
        N_("Grading cannot end before {needed_at}, and the fruit must be graded by {limit_at}."),
        N_("Shorten the time from picking to the end of grading by {excess} min."),
    ),
    "depot_closes": (
        N_("A {truck} cannot be back before {needed_at}, and the depot closes at {limit_at}."),
        N_("Keep the depot open until {needed_at}."),
    ),
    "gap": (
        N_("No pre-cooler can be there within {limit} min of grading, and the gap is strict."),
        N_("Allow the gap to be overrun."),
    ),
    "other_rule": (
        N_("Even a {truck} of its own would break a rule."),
        N_("Put the farm on a route by hand, to see which rule."),
    ),
    "too_few": (
        N_("No {truck} is free, and none at work was found with room and time for it."),
        N_("Add a {truck}, or move the order to another day."),
    ),
    "left_out": (
        N_("A free truck could serve it, but this plan leaves it out."),
        N_("Plan the day again, or give the search more time."),
    ),
}
_CAUSES = list(CAUSE_TEXTS)
# The cause for each rule that can rule a farm out. A break cannot, since it may come before the work.
_CAUSE_OF = {cause: cause for cause in _CAUSES} | {"capacity": "too_heavy", "drive": "too_far"}
_MOST_PLACES_TRIED = 8


@dataclass(frozen=True)
class Unserved:
    """`needed` and `limit` are kg, minutes or times of day, as the cause has it."""

    farm: str
    cause: str
    service: Service = GRADING
    needed: float = 0.0
    limit: float = 0.0
    vehicle_type: str = ""
    # What else stands in the way, once this cause is removed.
    further: tuple["Unserved", ...] = ()
    must_serve: bool = False

    @property
    def reason(self) -> str:
        return self._say(0)

    @property
    def remedy(self) -> str:
        return self._say(1)

    def _say(self, column: int) -> str:
        sentences = (
            obstacle._sentence(CAUSE_TEXTS[obstacle.cause][column]) for obstacle in (self, *self.further)
        )
        return join_sentences(dict.fromkeys(sentences))

    def _sentence(self, template: str) -> str:
        needed = math.ceil(self.needed - TOLERANCE)
        usual = _("grader") if self.service == GRADING else _("pre-cooler")
        return _(template).format(
            truck=usual if self.vehicle_type in ("", GRADER.name, PRECOOLER.name) else self.vehicle_type,
            needed=needed,
            limit=f"{self.limit:.10g}",
            excess=math.ceil(self.needed - self.limit - TOLERANCE),
            needed_weight=weight(needed),
            limit_weight=weight(self.limit),
            needed_at=clock(needed),
            limit_at=clock(self.limit),
        )


def explain_unserved(
    problem: Problem, farms: Sequence[Site], routes: Sequence[Route], statement: Statement
) -> list[Unserved]:
    """The obstacles for each farm that `routes`, whose terms are `statement`, leave out."""
    examiner = _Examiner(problem, routes, statement)
    return [examiner.explain(farm) for farm in farms]


class _Examiner:
    def __init__(self, problem: Problem, routes: Sequence[Route], statement: Statement) -> None:
        self.problem, self.routes, self.statement = problem, routes, statement
        # A truck that is added stands at its depot now, has no hours of its own and no pins, and goes out.
        settings = replace(problem.settings, trucks=(), rules=replace(problem.settings.rules, fallback=False))
        self.with_new_trucks = replace(
            problem, settings=settings, commitments=Commitments(problem.commitments.now_min)
        )

    def explain(self, farm: Site) -> Unserved:
        fleets = [
            [t for t in self.problem.fleet(service) if self.problem.trucks_on_duty(t) != 0]
            for service in farm.services
        ]
        if missing := [s for s, fleet in zip(farm.services, fleets, strict=True) if not fleet]:
            obstacles = [Unserved(farm.id, "no_vehicle", service) for service in missing]
        else:
            findings = ([*self._alone(farm, team), *self._short(farm, team)] for team in product(*fleets))
            obstacles = max(findings, key=_nearness) or [Unserved(farm.id, "left_out")]
        return replace(obstacles[0], further=tuple(obstacles[1:]), must_serve=farm.must_serve)

    def _alone(self, farm: Site, team: Sequence[VehicleType]) -> Iterator[Unserved]:
        """The rules that trucks of its own would break: each that cannot be kept beside the earlier ones."""
        alone = state(self.with_new_trucks, [Route(t.name, (Stop(farm.id),), 1) for t in team])
        rules = [term for term in alone.terms if term.price is None]
        earliest = EarliestStarts().extended(Difference.of(t, alone.visits) for t in rules if t.is_wait)
        assert earliest
        times = times_of(replace(v, start_min=earliest.start_min[v.key]) for v in alone.visits.values())
        limits = ((t, _CAUSE_OF.get(t.name, "other_rule")) for t in rules if t.name not in ("break", "count"))
        for term, cause in sorted(limits, key=lambda pair: (pair[0].owner[1], _CAUSES.index(pair[1]))):
            if (kept := earliest.extended([Difference.of(term, alone.visits)])) is None:
                name = alone.visits[term.owner].vehicle.type
                yield Unserved(farm.id, cause, term.owner[1], term.value(times), term.limit, name)
            earliest = kept or earliest

    def _short(self, farm: Site, team: Sequence[VehicleType]) -> list[Unserved]:
        """The types of which one more truck is needed. Of two, one is excused if its fleet has room."""
        short = [t for t in team if not self._has_spare(farm, t)]
        if len(short) == 2:
            short = next(
                ([new] for new, old in (short[::-1], short) if self._fits(farm, new, old.service)), short
            )
        return [Unserved(farm.id, "too_few", t.service, vehicle_type=t.name) for t in short]

    def _fits(self, farm: Site, new: VehicleType, service: Service) -> bool:
        """Whether a truck at work can give this service, if a `new` truck gives the other."""
        own = lay_out(self.with_new_trucks, Route(new.name, (Stop(farm.id),)))
        shared = [*route_terms(self.with_new_trucks, own), *farm_terms(self.problem, farm, farm.services)]
        for route in insertions(self.problem, self.routes, farm, service, farm.ready_min, _MOST_PLACES_TRIED):
            trip = lay_out(self.problem, route)
            visits = {visit.key: visit for visit in (*trip.visits, *own.visits)}
            rules = (t for t in (*route_terms(self.problem, trip), *shared) if t.price is None)
            if self._earliest and self._earliest.extended(Difference.of(t, visits) for t in rules):
                return True
        return False

    def _has_spare(self, farm: Site, vehicle_type: VehicleType) -> bool:
        """Whether a truck of the type is free, in hours that reach the farm's own."""
        for vehicle in (vehicle for vehicle in self._spare if vehicle.type == vehicle_type.name):
            if vehicle.type not in self.problem.listed_trucks:
                return True
            trip = lay_out(self.problem, Route(vehicle.type, (Stop(farm.id),), vehicle.number))
            given = farm.services[: farm.services.index(vehicle_type.service) + 1]
            terms = (*route_terms(self.problem, trip), *farm_terms(self.problem, farm, given[-1:]))
            own = (
                t
                for t in terms
                if t.price is None and (t.plus or t.minus) and (t.name != "window" or len(given) == 1)
            )
            if EarliestStarts().extended(Difference.of(t, {v.key: v for v in trip.visits}) for t in own):
                return True
        return False

    @cached_property
    def _spare(self) -> list[VehicleId]:
        return list(spare_vehicles(self.problem, self.routes))

    @cached_property
    def _earliest(self) -> EarliestStarts | None:
        """Under the rules that the plan keeps. Inserting a visit leaves them all in force."""
        visits = self.statement.visits
        times = times_of(visits.values())
        kept = (t for t in self.statement.terms if t.price is None and t.excess(times) <= TOLERANCE)
        return EarliestStarts().extended(Difference.of(term, visits) for term in kept)


def _nearness(obstacles: list[Unserved]) -> tuple[float, ...]:
    """How near a team came to serving the farm."""
    if not obstacles or obstacles[0].cause == "too_few":
        return 1, -len(obstacles)
    first = obstacles[0]
    return 0, first.service != GRADING, _CAUSES.index(first.cause), first.limit - first.needed
