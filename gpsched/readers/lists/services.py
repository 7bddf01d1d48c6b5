"""Which amount in a line is for which service."""

from collections.abc import Sequence
from typing import NamedTuple

from gpsched.i18n import _
from gpsched.model import GRADING, PRECOOLING, SERVICE_LABELS, SERVICES, Service
from gpsched.readers.cells.values import BadCell
from gpsched.readers.cells.words import KG_PER_UNIT
from gpsched.readers.lists.phrases import Amount, Wish

_MOST_KG = 1e7


class Ordered(NamedTuple):
    grading_kg: float
    precooling_kg: float
    # What was assumed.
    notice: str = ""


def ordered(terms: Sequence[Amount | Wish], unit: str, in_order: Sequence[Service] = ()) -> Ordered:
    """The kg for each service. Raises `BadCell` where the line does not settle them.

    `unit` is for amounts that name none. `in_order` is the order of the services in the list's example.
    """
    refused = {s for term in terms if isinstance(term, Wish) and term.manner == "no" for s in term.services}
    terms = [term for term in terms if isinstance(term, Amount) or term.manner != "no"]
    amounts = [term for term in terms if isinstance(term, Amount)]
    wishes = [term for term in terms if isinstance(term, Wish)]
    kgs = [_kg(amount, unit) for amount in amounts]
    if len(kgs) == 1:
        by_service, notice = _one_amount(kgs[0], wishes, refused)
    else:
        by_service, notice = _two_amounts(kgs, terms, in_order), ""
        if any(by_service[service] for service in refused):
            raise _unclear()
    return Ordered(round(by_service.get(GRADING, 0.0), 6), round(by_service.get(PRECOOLING, 0.0), 6), notice)


def corrected(earlier: Ordered, terms: Sequence[Amount | Wish], unit: str) -> Ordered:
    """An order after a line with at most one amount. What the line does not speak of stays."""
    kgs: dict[Service, float] = {GRADING: earlier.grading_kg, PRECOOLING: earlier.precooling_kg}
    given = [_kg(term, unit) for term in terms if isinstance(term, Amount)]
    wishes, whole_kg = [term for term in terms if isinstance(term, Wish)], max(kgs.values())
    # 改成预冷 may add a service, or swap one for the other.
    if not given and any(not wish.manner and wish.services != SERVICES for wish in wishes):
        raise _unclear()
    if given and all(wish.manner in ("no", "half") for wish in wishes):
        if not wishes and min(kgs.values()) not in (0, whole_kg / 2, whole_kg):
            raise _unclear()
        kgs, whole_kg = {service: given[0] * kg / (whole_kg or 1) for service, kg in kgs.items()}, given[0]
    for wish in wishes:
        for service in SERVICES:
            if service in wish.services:
                asked_kg = given[0] if given else kgs[service] or whole_kg
                kgs[service] = {"no": 0.0, "half": whole_kg / 2}.get(wish.manner, asked_kg)
            elif wish.manner == "only":
                kgs[service] = 0.0
    if any(given) and not any(kgs.values()):
        raise _unclear()
    return Ordered(round(kgs[GRADING], 6), round(kgs[PRECOOLING], 6))


def _kg(amount: Amount, unit: str) -> float:
    if (kg := amount.value * KG_PER_UNIT[amount.unit or unit or "kg"]) > _MOST_KG:
        raise BadCell(_("No farm has so much fruit."), _("Check the number and its unit."))
    return kg


def _one_amount(kg: float, wishes: list[Wish], refused: set[Service]) -> tuple[dict[Service, float], str]:
    named = {service for wish in wishes for service in wish.services}
    only = {service for wish in wishes if wish.manner == "only" for service in wish.services}
    halved = {service for wish in wishes if wish.manner == "half" for service in wish.services}
    wanted, notice = only or set(SERVICES) - refused, ""
    if not wanted or (named & refused and len(named) == 1):
        raise _unclear()
    if len(wanted) == 2 and not named:
        notice = _("One amount is given, so it is taken for both grading and pre-cooling.")
    elif len(wanted) == 2 and len(named) == 1 and not halved:
        # 要预冷 asks for pre-cooling as well, since grading goes without saying.
        if named == {PRECOOLING} and wishes[0].manner == "also":
            notice = _("One amount is given, so it is taken for both grading and pre-cooling.")
        else:
            wanted = named
            message = _("Only “{service}” is named, so the other service is not ordered.")
            notice = message.format(service=_(SERVICE_LABELS[min(named)]))
    return {service: kg / 2 if service in halved else kg for service in wanted}, notice


def _two_amounts(
    kgs: list[float], terms: list[Amount | Wish], in_order: Sequence[Service]
) -> dict[Service, float]:
    # A for an amount, and G, P or B for the name of grading, pre-cooling or both.
    letters = {(GRADING,): "G", (PRECOOLING,): "P", SERVICES: "B"}
    shape = "".join("A" if isinstance(term, Amount) else letters[term.services] for term in terms)
    if shape in ("AGAPA", "APAGA") and kgs[0] >= max(kgs[1:]):
        # The whole crop comes first.
        shape, kgs = shape[1:], kgs[1:]
    if shape in ("GAPA", "AGAP", "AGPA", "GAAP", "APA", "AAP", "GAA", "BAA", "GPAA", "BAPA", "ABA"):
        first, second = SERVICES
    elif shape in ("PAGA", "APAG", "APGA", "PAAG"):
        second, first = SERVICES
    elif shape == "AA" and len(in_order) == 2:
        first, second = in_order
    else:
        raise _unclear()
    return {first: kgs[0], second: kgs[1]}


def _unclear() -> BadCell:
    remedy = _("Write it as in “分级2400斤 预冷1200斤”.")
    return BadCell(_("It is not clear how much is for grading and how much for pre-cooling."), remedy)
