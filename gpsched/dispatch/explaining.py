"""Why a farm is served as it is, and what else could be done for it."""

from collections.abc import Iterator
from dataclasses import dataclass

from gpsched.dispatch.context import ReplanContext
from gpsched.dispatch.editing import Placing, by_hand, is_settled, placings, ways_off_the_fallback
from gpsched.dispatch.names import Time, farm_of
from gpsched.dispatch.remedies import Remedy, remedies
from gpsched.dispatch.replanning import AnyPlan, in_force
from gpsched.i18n import N_, _, join_sentences
from gpsched.model import GRADING, Fallback, FarmOutcome, Plan, Problem, Visit, clock, price
from gpsched.model.rules import state
from gpsched.model.terms import times_of

# Less than this rounds to no minutes at all.
_NOTICEABLE_MIN = 0.5
# By the name of the term that holds a visit back, the most telling first.
_CAUSE_TEXTS = {
    "arrival": N_("{vehicle} works at {other} until {time}, and then has {drive} min to drive."),
    "order": N_("{other} finishes grading only at {time}."),
    "ready": N_("The fruit is not ready before {time}."),
    "depot_opens": N_(
        "{vehicle} cannot leave before its depot opens at {time}, and has {drive} min to drive."
    ),
    "duty_starts": N_("{vehicle} is on duty only from {time}, and has {drive} min to drive."),
    "break": N_("The crew of {vehicle} has its break until {time} at the earliest."),
    "set_off": N_("{vehicle} cannot set off before {time}, and has {drive} min to drive."),
    "gap": N_("{vehicle} holds back to keep the gap short, as {other} starts only at {time}."),
    "waiting": N_(
        "{vehicle} sets off late so that it need not wait further on; it starts at {other} at {time}."
    ),
}


@dataclass(frozen=True)
class Explanation:
    """A served farm has its next best `placings`, and an unserved one its `remedies`."""

    farm: str
    reasons: tuple[str, ...]
    placings: tuple[Placing, ...] = ()
    remedies: tuple[Remedy, ...] = ()


def explain(problem: Problem, plan: AnyPlan, farm: str, *, now: Time | None = None) -> Explanation:
    """Why the farm is late, waited at, left too long or unserved, and the other choices with their costs."""
    known = in_force(plan, now)
    context = by_hand(problem, known, None)
    site, current = farm_of(context.problem, farm), price(context.problem, context.routes)
    for left in current.unserved:
        if left.farm == farm:
            return Explanation(
                farm, (left.reason,), remedies=tuple(remedies(context.problem, known, site, context.weight))
            )
    outcome = next((outcome for outcome in current.outcomes if outcome.farm.id == farm), None)
    fallback = next((left for left in current.fallback if left.farm == farm), None)
    ways = ways_off_the_fallback(context, current, fallback) if fallback else []
    on_fallback = [_why_on_the_fallback(fallback, ways)] if fallback else []
    if outcome is None:
        return Explanation(farm, tuple(on_fallback), tuple(ways))
    reasons = [
        *on_fallback,
        *_reasons(context, current, outcome),
        *(str(r) for r in current.violations if r.farm == farm),
    ]
    reasons = reasons or [_("It is served on time, and no truck waits there.")]
    reasons += [
        _("{vehicle} has already set off for it, so that visit stays.").format(vehicle=visit.vehicle.label)
        for visit in outcome.visits
        if is_settled(context, visit.id)
    ]
    others = [placing for visit in outcome.visits for placing in placings(context, current, visit.id)]
    return Explanation(farm, tuple(reasons), (*ways, *others))


def _why_on_the_fallback(left: Fallback, ways: list[Placing]) -> str:
    what = _("It is left to the cold store, for {amount} yuan.")
    if GRADING in left.services:
        what = _("No truck comes, and the old way costs {amount} yuan.")
    why = _("No truck was found with room and time for it.")
    if ways:
        extra = ways[0].extra.total
        why = (
            _("A truck would cost {extra} yuan more.")
            if extra >= 0
            else _("A truck would save {extra} yuan.")
        )
        why = why.format(extra=f"{abs(extra):,.0f}")
    return join_sentences([what.format(amount=f"{left.cost:,.0f}"), why])


def _reasons(context: ReplanContext, plan: Plan, outcome: FarmOutcome) -> Iterator[str]:
    def said(fact: str, minutes: float, visit: Visit) -> str:
        cause = _cause(context, plan, visit)
        return join_sentences([fact.format(minutes=round(minutes), vehicle=visit.vehicle.label), cause])

    if outcome.late_min >= _NOTICEABLE_MIN:
        yield said(
            _("The first visit starts {minutes} min after the window."), outcome.late_min, outcome.visits[0]
        )
    for visit in outcome.visits:
        if visit.wait_min >= _NOTICEABLE_MIN:
            yield said(_("{vehicle} waits here for {minutes} min."), visit.wait_min, visit)
    if outcome.precooling and outcome.gap_overrun_min >= _NOTICEABLE_MIN:
        yield said(_("The gap is {minutes} min too long."), outcome.gap_overrun_min, outcome.precooling)
    if outcome.precooling and outcome.delay_min and outcome.lost_share > 0:
        over_min = outcome.delay_min - context.problem.crop(outcome.farm).best_within_min
        if over_min >= _NOTICEABLE_MIN:
            yield said(
                _("Pre-cooling is {minutes} min past the fruit's best time."), over_min, outcome.precooling
            )


def _cause(context: ReplanContext, plan: Plan, visit: Visit) -> str:
    """What keeps a visit from starting sooner: a term that an earlier start would break or pay for."""
    statement = state(context.problem, plan.routes, planning=True)
    times = times_of(statement.visits.values())
    is_first = any(trip.visits[0].key == visit.key for trip in statement.trips)
    binding = {}
    for term in statement.terms:
        if (
            term.minus
            and term.minus[0] == visit.key
            and (over_min := term.value(times) - term.limit) > -_NOTICEABLE_MIN
        ):
            # Only a route's first visit can spare waiting, and it needs no time to arrive.
            spares_waiting = is_first and term.owner != visit.key and over_min < _NOTICEABLE_MIN
            if spares_waiting if term.name == "waiting" else not (is_first and term.name == "arrival"):
                binding[term.name] = term
    name = next((name for name in _CAUSE_TEXTS if name in binding), None)
    if name is None:
        return _("{vehicle} could start sooner, and keeps to the time that was planned.").format(
            vehicle=visit.vehicle.label
        )
    term = binding[name]
    other = statement.visits[term.plus[0]] if term.plus else visit
    drive_min = visit.leg.drive_min
    at_min = times[term.plus] if term.plus else term.offset - (drive_min if name == "set_off" else 0.0)
    text = _(_CAUSE_TEXTS[name])
    if name == "arrival" and visit.leg.held_up_min >= _NOTICEABLE_MIN:
        text, at_min = _(_CAUSE_TEXTS["set_off"]), visit.depart_min
    elif name == "arrival" and visit.leg.returns:
        text = _("{vehicle} works at {other} until {time}, and then goes back to its depot first.")
    elif name == "arrival" and visit.leg.rests:
        text = _("{vehicle} works at {other} until {time}, and then has its break and {drive} min to drive.")
    who = other.farm.label if other.vehicle == visit.vehicle else other.vehicle.label
    return text.format(vehicle=visit.vehicle.label, time=clock(at_min), other=who, drive=round(drive_min))
