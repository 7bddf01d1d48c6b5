"""What may no longer change in an order, once it has been promised or worked on. The observed wins."""

import math

from gpsched.day.day import Day
from gpsched.errors import Fault
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, Site
from gpsched.weights import weight


def clashes(day: Day, before: Site, after: Site | None) -> list[Fault]:
    """Why the order cannot become `after`, or with None be removed. Empty if it can."""
    faults = []
    done = day.running.done if day.planned else {}
    message = _("{service} was reported done, with {weight}, and that stays.")
    remedy = _("Correct the report on the Dispatch page.")
    for visit, report in done.items():
        if visit.farm != before.id:
            continue
        kg = after.kg(visit.service) if after and not after.is_depot else 0.0
        if not (math.isclose(kg, before.kg(visit.service)) or math.isclose(kg, report.kg)) or after is None:
            said = message.format(service=_(SERVICE_LABELS[visit.service]), weight=weight(report.kg))
            faults.append(Fault(said, remedy))
    if after and after.id != before.id and _is_known_by_its_id(day, before):
        faults.append(Fault(_("The id cannot change once the plan is sent or something is reported.")))
    return faults


def _is_known_by_its_id(day: Day, order: Site) -> bool:
    """Under another id it would be a new order, and its visits would be made again."""
    is_planned = day.planned is not None and order.id in day.planned.problem.table.index
    return is_planned and (day.told is not None or bool(day.events) or day.status.begun)
