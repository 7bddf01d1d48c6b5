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


def extensions_used(problem: "Problem") -> list[str]:
    """What the day has beyond the paper's model. Only the default search plans these."""
    from gpsched.specs import extensions_in

    commitments, farms, settings = problem.commitments, problem.table.farms, problem.settings
    parts = settings.rules, *settings.vehicles, *settings.crops
    used: dict[str, object] = {name: True for part in parts for name in extensions_in(part)} | {
        _("named trucks"): settings.trucks,
        _("barred types"): any(farm.barred_types for farm in farms),
        _("farms that must be served"): any(farm.must_serve for farm in farms),
        _("pins"): commitments.pins,
        _("a day that has begun"): commitments.now_min > 0 or commitments.trucks or commitments.promises,
    }
    return [name for name, present in used.items() if present]


def check_supported(problem: "Problem", algorithm: str) -> None:
    """Refuse a day that the algorithm would plan wrongly."""
    if algorithm not in GENERAL_ALGORITHMS and (used := extensions_used(problem)):
        message = _("{algorithm} cannot plan with: {features}.")
        remedy = _("Choose “{algorithm}” for this day.").format(algorithm=_(ALGORITHMS[DEFAULT_ALGORITHM]))
        raise InputError(
            Fault(message.format(algorithm=_(ALGORITHMS[algorithm]), features=_(", ").join(used)), remedy)
        )
