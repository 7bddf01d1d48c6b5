"""A truck's day as its driver reads it: places and pauses in their order, with the true times."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from gpsched.figures.dates import spoken_time
from gpsched.figures.details import NOTICEABLE_MIN
from gpsched.i18n import N_, _
from gpsched.model import TOLERANCE, Plan, Problem, Site, Trip, VehicleId, Visit
from gpsched.model.timeline import Spell, timeline
from gpsched.model.trips import leg_between

Action = Literal["leave", "held_up", "break", "turnaround", "visit", "home"]
ACTION_LABELS: dict[Action, str] = {
    "leave": N_("Leave the depot"),
    "held_up": N_("Held up"),
    "break": N_("Crew's break"),
    "turnaround": N_("Back to the depot to restock"),
    "home": N_("Back at the depot"),
}


class Step(NamedTuple):
    """One line of a route sheet. A pause has no `site`, and only a visit has a `number`."""

    action: Action
    site: Site | None
    arrive_min: float | None = None
    start_min: float | None = None
    leave_min: float | None = None
    # From the place before.
    km: float | None = None
    visit: Visit | None = None
    number: int | None = None

    @property
    def label(self) -> str:
        """The farm's name, or what the crew does."""
        if not self.visit:
            return _(ACTION_LABELS[self.action])
        name = self.visit.farm.shown_name or f"{_('Farm')} {self.visit.farm.id}"
        return _("{farm} (broken off by a breakdown)").format(farm=name) if self.visit.unfinished else name

    @property
    def moments_min(self) -> list[float]:
        """When it begins and ends. Leaving the depot and coming home have one moment each."""
        first_min = self.arrive_min if self.start_min is None else self.start_min
        return [minute for minute in (first_min, self.leave_min) if minute is not None]

    @property
    def hours(self) -> str:
        """Such as "11:00–11:45"."""
        return "–".join(dict.fromkeys(map(spoken_time, self.moments_min)))


def itinerary(problem: Problem, trip: Trip, broken: Collection[VehicleId] = ()) -> list[Step]:
    """From leaving the depot to the last return, which a truck among the `broken` does not make."""
    # Visits are told apart by identity, since a broken plan can make the same one twice.
    legs = {key: list(spells) for key, spells in groupby(timeline(trip), lambda spell: id(spell.visit))}
    steps, here = [Step("leave", trip.depot, leave_min=trip.leave_min)], trip.depot
    for number, visit in enumerate(trip.visits, 1):
        spells, km = legs.get(id(visit), []), visit.km
        between = list(_pauses(spells))
        if visit.leg.returns:
            back_km = leg_between(problem, trip.type, here, trip.depot).km
            arrive_min, leave_min = depot_call_min(visit, spells)
            between.insert(0, Step("turnaround", trip.depot, arrive_min, None, leave_min, back_km))
            km -= back_km
        steps += sorted(between, key=lambda step: round(step.moments_min[0], 6))
        # `Visit.arrive_min` counts the break as part of the way, even where it is taken at the farm.
        on_the_way = (spell.until_min for spell in spells if spell.activity not in ("break", "wait", "work"))
        arrive_min = max(on_the_way, default=visit.free_min)
        steps.append(Step("visit", visit.farm, arrive_min, visit.start_min, visit.end_min, km, visit, number))
        here = visit.farm
    home = Step("home", trip.depot, trip.return_min, km=trip.home.km)
    return steps if trip.vehicle in broken else [*steps, home]


def _pauses(spells: Sequence[Spell]) -> Iterator[Step]:
    for activity, from_min, until_min, _visit in spells:
        if activity in ("break", "held_up") and until_min - from_min >= NOTICEABLE_MIN:
            yield Step(activity, None, None, from_min, until_min)


def depot_call_min(visit: Visit, spells: Sequence[Spell]) -> tuple[float, float]:
    """When a truck that returns before this visit reaches its depot and leaves it. `spells` are the leg's."""
    arrive_min, left_min = visit.free_min, visit.leg.to_depot_min
    for spell in (spell for spell in spells if spell.activity == "drive"):
        if left_min <= TOLERANCE:
            return arrive_min, spell.from_min
        arrive_min, left_min = spell.until_min, left_min - (spell.until_min - spell.from_min)
    return arrive_min, min(visit.arrive_min, visit.start_min)


def hand_overs(plan: Plan) -> list[tuple[Visit, Visit]]:
    """The grading and the pre-cooling of each farm that gets both from a truck."""
    return [(o.grading, o.precooling) for o in plan.outcomes if o.grading and o.precooling]


def partners(plan: Plan, vehicle: VehicleId) -> set[VehicleId]:
    """The pre-coolers that follow a grader, or the graders that a pre-cooler follows."""
    pairs = [{grading.vehicle, precooling.vehicle} for grading, precooling in hand_overs(plan)]
    return {other for pair in pairs if vehicle in pair for other in pair} - {vehicle}
