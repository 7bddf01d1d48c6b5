"""What farmers are told, to paste into WeChat: a line for each, and a notice for each village's group."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from gpsched.exports.centre_phone import centre_phone
from gpsched.figures import Column, Row, Table, date_line, gantt_pages, one_line, spoken_time, truck_name
from gpsched.i18n import N_, _
from gpsched.model import GRADING, PRECOOLING, Plan, Problem, Service, Site, VisitId
from gpsched.model.book import phone_keys, village_key
from gpsched.weights import weight

# A longer notice is sent in parts, so that a farmer finds their line on a phone.
_MOST_FARMS_A_NOTICE = 20
_COMING = {
    GRADING: N_("Grading of your {weight} starts at about {start} and ends at about {end} ({vehicle})."),
    PRECOOLING: N_(
        "Pre-cooling of your {weight} starts at about {start} and ends at about {end} ({vehicle})."
    ),
}
_NOT_COMING = {
    GRADING: N_("No grader is coming: please grade your {weight} by hand."),
    PRECOOLING: N_("No pre-cooler is coming: please take your {weight} to the cold store."),
}
_COMING_IN_SHORT = {
    GRADING: N_("grading at {start} ({plate})"),
    PRECOOLING: N_("pre-cooling at {start} ({plate})"),
}
_NOT_COMING_IN_SHORT = {
    GRADING: N_("please grade by hand"),
    PRECOOLING: N_("please take the fruit to the cold store"),
}


class VillageMessage(NamedTuple):
    """One notice for a village's chat group. `title` names the village, and the part if there are several."""

    title: str
    farms: tuple[str, ...]
    text: str


def farmer_messages(problem: Problem, plan: Plan) -> dict[str, str]:
    """By farm id, in the table's order. Farms that get no truck are told so, and what to do."""
    day = [_("For {date}:").format(date=said_date)] if (said_date := date_line(problem)) else []
    fallback, ending = _fallback(plan), _phone_line(problem)
    sorry = _("We are sorry that no truck is planned for you yet. Please call us to find another time.")
    messages = {}
    for farm in problem.table.farms:
        said = _told(plan, farm, fallback.get(farm.id, ()), _COMING, _NOT_COMING)
        caveat = [_("These times are not final.")] if plan.violations and said else []
        parts = [
            _("Hello, {farm}.").format(farm=one_line(farm.label)),
            *day,
            *(said or [sorry]),
            *caveat,
            *ending,
        ]
        messages[farm.id] = re.sub("(?<=[。：]) ", "", " ".join(parts))
    return messages


def village_messages(problem: Problem, plan: Plan) -> list[VillageMessage]:
    """Neighbours read these, so they hold no weights and no farmer's phone number."""
    villages: dict[str, list[Site]] = defaultdict(list)
    for farm in problem.table.farms:
        villages[village_key(farm.village)].append(farm)
    starts = {outcome.farm.id: outcome.visits[0].start_min for outcome in plan.outcomes}
    fallback, messages = _fallback(plan), []
    caveat = [_("These times are not final.")] if plan.violations else []
    for key, farms in sorted(villages.items(), key=lambda village: not village[0]):
        village = one_line(min((farm.village for farm in farms), key=len)) if key else ""
        farms.sort(key=lambda farm: (farm.id not in starts, starts.get(farm.id, 0.0)))
        names, pages = _names_told_apart(farms), gantt_pages(len(farms), _MOST_FARMS_A_NOTICE)
        for number, page in enumerate(pages, 1):
            part = f" ({number}/{len(pages)})" if len(pages) > 1 else ""
            heading = " · ".join(
                filter(None, (village, _("When the trucks come") + part, date_line(problem)))
            )
            lines = [heading]
            for farm in farms[page]:
                said = _told(plan, farm, fallback.get(farm.id, ()), _COMING_IN_SHORT, _NOT_COMING_IN_SHORT)
                text = _(", ").join(said) or _("no truck yet, please call us")
                lines.append(_("{place}: {text}").format(place=names[farm.id], text=text))
            title = village or (_("No village given") if len(villages) > 1 else _("All farms"))
            text = "\n".join([*lines, *caveat, *_phone_line(problem)])
            messages.append(VillageMessage(title + part, tuple(farm.id for farm in farms[page]), text))
    return messages


def message_table(problem: Problem, plan: Plan) -> Table:
    """A row for each farmer."""
    rows = [Row((farm, message)) for farm, message in farmer_messages(problem, plan).items()]
    return Table(_("Messages for farmers"), (Column(_("Farm no.")), Column(_("Message"))), tuple(rows))


def village_message_table(problem: Problem, plan: Plan) -> Table:
    """A row for each notice."""
    rows = [Row((message.title, message.text)) for message in village_messages(problem, plan)]
    return Table(_("Messages for village groups"), (Column(_("Village")), Column(_("Message"))), tuple(rows))


def _fallback(plan: Plan) -> dict[str, tuple[Service, ...]]:
    return {left.farm: left.services for left in plan.fallback}


def _told(
    plan: Plan, farm: Site, fallback: Sequence[Service], coming: dict[str, str], not_coming: dict[str, str]
) -> list[str]:
    """A sentence for each of the farm's services that a truck or the fallback takes care of."""
    said = []
    for service in farm.services:
        amount = weight(farm.kg(service))
        if visit := plan.visits.get(VisitId(farm.id, service)):
            truck = visit.vehicle
            facts = {
                "start": spoken_time(visit.start_min),
                "end": spoken_time(visit.end_min),
                "vehicle": one_line(truck_name(truck)),
                "plate": one_line(f"{truck.plate or truck.label} {truck.driver}"),
            }
            said.append(_(coming[service]).format(weight=amount, **facts))
        elif service in fallback:
            said.append(_(not_coming[service]).format(weight=amount))
    return said


def _phone_line(problem: Problem) -> list[str]:
    phone = centre_phone(problem)
    return [_("The centre's phone: {phone}").format(phone=phone)] if phone else []


def _names_told_apart(farms: Sequence[Site]) -> dict[str, str]:
    """Namesakes go by the end of their phone number, or else by their id."""
    counts, names = Counter(one_line(farm.label) for farm in farms), {}
    for farm in farms:
        name, phones = one_line(farm.label), phone_keys(farm.phone)
        mark = _("phone ending {digits}").format(digits=phones[0][-4:]) if phones else one_line(farm.id)
        names[farm.id] = _("{label} ({unit})").format(label=name, unit=mark) if counts[name] > 1 else name
    return names
