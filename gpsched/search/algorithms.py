"""The algorithms by name. Each module has `search(problem, run) -> Found` and `prepare()`."""

from typing import TYPE_CHECKING

from gpsched.errors import Fault, InputError
from gpsched.i18n import N_, _

if TYPE_CHECKING:
    from gpsched.model import Problem

ALGORITHMS = {
    "memetic": N_("Memetic genetic algorithm"),
    "lns": N_("Large neighbourhood search"),
    "hga": N_("The paper's hybrid genetic algorithm"),
    "ga": N_("Standard genetic algorithm"),
    "vns": N_("Variable neighbourhood search"),
    "exact": N_("Exact model"),
}
DEFAULT_ALGORITHM = "memetic"
# These have a population and generations.
GENETIC_ALGORITHMS = ("memetic", "hga", "ga")
# These plan every day that the model can state.
GENERAL_ALGORITHMS = ("memetic", "lns")
PAPER_ALGORITHMS = ("hga", "ga", "vns")
MOST_EXACT_FARMS = 15
# The extensions that the paper's algorithms take. The exact model takes none, as its proof would miss them.
_TAKEN_BY_PAPER_ALGORITHMS = ("trucks", "max_trips", "fallback", "must_serve", "barred_types", "margin_min")


def extensions_used(problem: "Problem") -> dict[str, str]:
    """What the day has beyond the paper's model: the planner's words for each, by its key."""
    from gpsched.specs import extensions_in

    commitments, farms, settings = problem.commitments, problem.table.farms, problem.settings
    used: dict[str, str] = {}
    for part in (settings.rules, *settings.vehicles, *settings.crops):
        used |= extensions_in(part)
    if not _some_break_matters(problem):
        used.pop("break_min", None)
    has_begun = commitments.now_min > 0 or commitments.trucks or commitments.promises
    others: list[tuple[str, str, object]] = [
        ("trucks", _("named trucks"), settings.trucks),
        ("barred_types", _("barred types"), any(farm.barred_types for farm in farms)),
        ("must_serve", _("farms that must be served"), any(farm.must_serve for farm in farms)),
        ("pins", _("pins"), commitments.pins),
        ("begun", _("a day that has begun"), has_begun),
    ]
    return used | {key: words for key, words, present in others if present}


def _some_break_matters(problem: "Problem") -> bool:
    """A crew that is home by the break's latest start, or sets off after it can be over, rests off duty."""
    from gpsched.search.fleet import truck_groups

    for group in truck_groups(problem):
        vehicle_type = problem.vehicle_types[group.type]
        if not (group.count and vehicle_type.break_min):
            continue
        depot, (from_min, until_min) = problem.depot(vehicle_type), problem.hours_min(group.first)
        rests_after = min(until_min, depot.window_end_min) <= vehicle_type.break_until
        over_min = vehicle_type.break_from + vehicle_type.break_min
        rests_before = max(from_min, depot.window_start_min) >= over_min
        if not (rests_after or rests_before):
            return True
    return False


def why_refused(problem: "Problem", algorithm: str) -> str:
    """Why the algorithm cannot plan this day, or nothing if it can."""
    if algorithm in GENERAL_ALGORITHMS:
        return ""
    taken = _TAKEN_BY_PAPER_ALGORITHMS if algorithm in PAPER_ALGORITHMS else ()
    if features := [words for key, words in extensions_used(problem).items() if key not in taken]:
        message = _("{algorithm} cannot plan with: {features}.")
        return message.format(algorithm=_(ALGORITHMS[algorithm]), features=_(", ").join(features))
    if algorithm == "exact" and len(problem.table.farms) > MOST_EXACT_FARMS:
        message = _(
            "The exact model takes at most {limit} farms, and this day has {farms}: "
            "the time that a proof takes multiplies with every farm."
        )
        return message.format(limit=MOST_EXACT_FARMS, farms=len(problem.table.farms))
    return ""


def check_supported(problem: "Problem", algorithm: str) -> None:
    """Refuse a day that the algorithm would plan wrongly, or never finish."""
    if reason := why_refused(problem, algorithm):
        remedy = _("Choose “{algorithm}” for this day.").format(algorithm=_(ALGORITHMS[DEFAULT_ALGORITHM]))
        raise InputError(Fault(reason, remedy))
