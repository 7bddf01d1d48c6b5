"""What farmers are told, to paste into WeChat: a line for each, and a notice for each village's group."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from gpsched.dispatch import Call
from gpsched.dispatch.namesakes import marked, marks_of_namesakes
from gpsched.dispatch.told import Fact, Person, facts_of, farmer_of
from gpsched.exports.centre_phone import centre_phone
from gpsched.figures import Column, Row, Table, date_line, gantt_pages, one_line, spoken_time, truck_name
from gpsched.i18n import N_, _
from gpsched.model import GRADING, PRECOOLING, Plan, Problem, Service, VisitId
from gpsched.model.book import village_key
from gpsched.model.lots import order_of
from gpsched.weights import weight

# A longer notice is sent in parts, so that a farmer finds their line on a phone.
_MOST_FARMS_A_NOTICE = 20


class _Words(NamedTuple):
    """How a message says what becomes of a service, or of an order that gets no truck at all."""

    coming: dict[Service, str]
    other_truck: str
    fallback: dict[Service, str]
    unserved: dict[Service, str]
    no_truck: str


_IN_FULL = _Words(
    coming={
        GRADING: N_("Grading of your {weight} starts at about {start} and ends at about {end} ({vehicle})."),
        PRECOOLING: N_(
            "Pre-cooling of your {weight} starts at about {start} and ends at about {end} ({vehicle})."
        ),
    },
    other_truck=N_("This is another truck than you were told."),
    fallback={
        GRADING: N_("No grader is coming: please grade your {weight} by hand."),
        PRECOOLING: N_("No pre-cooler is coming: please take your {weight} to the cold store."),
    },
    unserved={
        GRADING: N_("No grader is planned for your {weight}. Please call us."),
        PRECOOLING: N_("No pre-cooler is planned for your {weight}. Please call us."),
    },
    no_truck=N_("We are sorry that no truck is planned for you yet. Please call us to find another time."),
)
_IN_SHORT = _Words(
    coming={GRADING: N_("grading at {start} ({plate})"), PRECOOLING: N_("pre-cooling at {start} ({plate})")},
    other_truck=N_("by another truck than before"),
    fallback={
        GRADING: N_("please grade by hand"),
        PRECOOLING: N_("please take the fruit to the cold store"),
    },
    unserved={GRADING: N_("no grader, please call us"), PRECOOLING: N_("no pre-cooler, please call us")},
    no_truck=N_("no truck yet, please call us"),
)


class VillageMessage(NamedTuple):
    """One notice for a village's chat group. `title` names the village, and the part if there are several."""

    title: str
    farms: tuple[str, ...]
    text: str


def farmer_messages(problem: Problem, plan: Plan, other_truck: Collection[VisitId] = ()) -> dict[str, str]:
    """By order, in the table's order. Farms that get no truck are told so, and what to do.

    `other_truck` has the visits for which a farmer still expects another truck.
    """
    messages = {}
    for order, facts in _facts_by_order(problem, plan).items():
        said = _told(plan, facts, other_truck, _IN_FULL)
        if plan.violations and any(fact.state != "unserved" for fact in facts):
            said.append(_("These times are not final."))
        name = farmer_of(problem.site(facts[0].farm)).name
        messages[order] = _to_farmer(problem, name, said)
    return messages


def call_text(problem: Problem, call: Call) -> str:
    """A call as a message, which names its day since it may be sent the evening before."""
    if call.person.vehicle:
        return "\n".join(filter(None, [date_line(problem), call.message, *_phone_line(problem)]))
    return _to_farmer(problem, call.who, [call.message])


def village_messages(
    problem: Problem, plan: Plan, other_truck: Collection[VisitId] = ()
) -> list[VillageMessage]:
    """Neighbours read these, so they hold no weights and no farmer's phone number."""
    villages: dict[str, list[Person]] = defaultdict(list)
    for facts in _facts_by_order(problem, plan).values():
        farmer = farmer_of(problem.site(facts[0].farm), facts)
        villages[village_key(farmer.village)].append(farmer)
    messages = []
    caveat = [_("These times are not final.")] if plan.violations else []
    for key, farmers in sorted(villages.items(), key=lambda village: not village[0]):
        village = one_line(min((farmer.village for farmer in farmers), key=len)) if key else ""
        farmers.sort(key=lambda farmer: _start_min(farmer.facts[0]))
        marks, pages = marks_of_namesakes(farmers), gantt_pages(len(farmers), _MOST_FARMS_A_NOTICE)
        for number, page in enumerate(pages, 1):
            part = f" ({number}/{len(pages)})" if len(pages) > 1 else ""
            heading = " · ".join(
                filter(None, (village, _("When the trucks come") + part, date_line(problem)))
            )
            lines = [heading]
            for farmer in farmers[page]:
                name = one_line(marked(farmer.name, marks.get(farmer.farm)))
                text = _(", ").join(_told(plan, farmer.facts, other_truck, _IN_SHORT))
                lines.append(_("{place}: {text}").format(place=name, text=text))
            title = village or (_("No village given") if len(villages) > 1 else _("All farms"))
            text = "\n".join([*lines, *caveat, *_phone_line(problem)])
            messages.append(VillageMessage(title + part, tuple(f.farm for f in farmers[page]), text))
    return messages


def message_table(problem: Problem, plan: Plan, other_truck: Collection[VisitId] = ()) -> Table:
    """A row for each farmer."""
    rows = [Row(cells) for cells in farmer_messages(problem, plan, other_truck).items()]
    return Table(_("Messages for farmers"), (Column(_("Farm no.")), Column(_("Message"))), tuple(rows))


def village_message_table(problem: Problem, plan: Plan, other_truck: Collection[VisitId] = ()) -> Table:
    """A row for each notice."""
    rows = [Row((message.title, message.text)) for message in village_messages(problem, plan, other_truck)]
    return Table(_("Messages for village groups"), (Column(_("Village")), Column(_("Message"))), tuple(rows))


def _facts_by_order(problem: Problem, plan: Plan) -> dict[str, list[Fact]]:
    """The visits of all of an order's lots, the earliest first."""
    orders = defaultdict(list)
    for fact in facts_of(problem, plan).values():
        orders[order_of(problem.site(fact.farm))].append(fact)
    return {order: sorted(facts, key=_start_min) for order, facts in orders.items()}


def _start_min(fact: Fact) -> float:
    return fact.start_min if fact.state == "planned" else math.inf


def _told(plan: Plan, facts: Sequence[Fact], other_truck: Collection[VisitId], words: _Words) -> list[str]:
    """What becomes of each service that a farmer has ordered."""
    if all(fact.state == "unserved" for fact in facts):
        return [_(words.no_truck)]
    said = []
    for fact in facts:
        amount = weight(fact.kg)
        if truck := fact.vehicle:
            details = {
                "start": spoken_time(fact.start_min),
                "end": spoken_time(plan.visits[fact.visit].end_min),
                "vehicle": one_line(truck_name(truck)),
                "plate": one_line(f"{truck.plate or truck.label} {truck.driver}"),
            }
            said.append(_(words.coming[fact.service]).format(weight=amount, **details))
            if fact.visit in other_truck:
                said.append(_(words.other_truck))
        else:
            texts = words.fallback if fact.state == "fallback" else words.unserved
            said.append(_(texts[fact.service]).format(weight=amount))
    return said


def _to_farmer(problem: Problem, name: str, sentences: Sequence[str]) -> str:
    parts = [_("Hello, {farm}.").format(farm=one_line(name))]
    if said_date := date_line(problem):
        parts.append(_("For {date}:").format(date=said_date))
    return re.sub("(?<=[。：]) ", "", " ".join([*parts, *sentences, *_phone_line(problem)]))


def _phone_line(problem: Problem) -> list[str]:
    phone = centre_phone(problem)
    return [_("The centre's phone: {phone}").format(phone=phone)] if phone else []
