"""What one driver is told, apart from its form: text, a web page or a picture.

It holds no cost and no farm of another route, since it is passed on from phone to phone.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from gpsched import figures
from gpsched.exports.centre_phone import centre_phone
from gpsched.figures import Step, one_line, spoken_time
from gpsched.figures.itinerary import Action
from gpsched.i18n import N_, _
from gpsched.model import GRADING, PRECOOLING, Plan, Problem, Service, Site, Trip, VehicleId, Visit, VisitId
from gpsched.model.notes import bare_header
from gpsched.model.sites import APPROXIMATE_NOTE
from gpsched.travel import navigation_link
from gpsched.weights import weight

# A table's other columns may hold prices, or identity and bank numbers, so only these are passed on.
_REMARK_HEADER = re.compile(
    r"备注|備註|说明|路况|注意|联系人|[地住]址|remark|note|comment|direction|address|about the farm", re.I
)
# A driver need not be told of a shorter wait.
_WAIT_WORTH_TELLING_MIN = 5
BROKEN_DOWN = N_("This truck has broken down, and has no more farms today.")


class OtherTruck(NamedTuple):
    """The truck before or after this one at a farm, or what stands in for it."""

    line: str
    phone: str = ""

    def __str__(self) -> str:
        return " · ".join(filter(None, self))


@dataclass(frozen=True)
class Entry:
    """One place or pause of the day. Every text is a single line."""

    action: Action
    number: int | None
    hours: str
    title: str
    # The plan has it over by the time of this version.
    past: bool
    village: str = ""
    load: str = ""
    arrival: str = ""
    phone: str = ""
    remarks: tuple[str, ...] = ()
    other: OtherTruck | None = None
    navigation: str = ""

    @property
    def facts(self) -> str:
        """The village, the load and an early arrival, in one line."""
        return " · ".join(filter(None, (self.village, self.load, self.arrival)))


@dataclass(frozen=True)
class RouteSheet:
    """One truck's day."""

    truck: str
    colour: str
    date: str
    summary: str
    warning: str
    entries: tuple[Entry, ...]
    centre_phone: str

    @property
    def centre_line(self) -> str:
        """Empty where the centre's number is not known."""
        return self.centre_phone and _("The centre's phone: {phone}").format(phone=self.centre_phone)


def route_sheet(problem: Problem, plan: Plan, trip: Trip, broken: Collection[VehicleId] = ()) -> RouteSheet:
    """The sheet for one of the plan's trips. A truck that has broken down is not told to drive home."""
    warning = _("These times are not final.") if plan.violations else ""
    if trip.vehicle in broken:
        warning = _(BROKEN_DOWN)
    count = _("Farms: {count}").format(count=len(trip.made))
    return RouteSheet(
        one_line(figures.truck_name(trip.vehicle)),
        figures.vehicle_colour(problem, trip.vehicle),
        figures.date_line(problem),
        f"{count} · {figures.trip_line(trip, broken)}",
        warning,
        tuple(_entry(problem, plan, step) for step in figures.itinerary(problem, trip, broken)),
        centre_phone(problem, trip.depot),
    )


def route_text(sheet: RouteSheet) -> str:
    """For a WeChat message, in which a phone number can be tapped. What is past takes one line."""
    lines = [sheet.truck, sheet.date, sheet.summary, sheet.warning]
    for entry in sheet.entries:
        heading = (
            f"{entry.hours} {entry.title}"
            if entry.number is None
            else f"{entry.number}. {entry.hours} {entry.title}"
        )
        if entry.past:
            lines.append(_("{label} ({unit})").format(label=heading, unit=_("past")))
            continue
        other = str(entry.other or "")
        details = " · ".join(filter(None, (entry.facts, entry.phone))), *entry.remarks, other
        lines += [heading, *(f"    {line}" for line in details if line)]
    return "\n".join(filter(None, [*lines, sheet.centre_line]))


def other_truck(plan: Plan, visit: Visit) -> tuple[Visit | None, str]:
    """The other visit to this visit's farm, or else the words for what stands in for it."""
    if visit.unfinished:
        return None, ""
    service: Service = PRECOOLING if visit.service == GRADING else GRADING
    if any(left.farm == visit.farm.id and service in left.services for left in plan.fallback):
        return None, _("No pre-cooler follows: the fruit goes to the cold store.")
    return plan.visits.get(VisitId(visit.farm.id, service)), ""


def _entry(problem: Problem, plan: Plan, step: Step) -> Entry:
    visit, site = step.visit, step.site
    hours = step.hours
    past = problem.replanned_min is not None and step.moments_min[-1] < problem.replanned_min
    is_driven_to = site and step.action != "leave" and problem.table.geographic
    link = navigation_link(site, problem.settings.travel.datum) if site and is_driven_to else ""
    if not visit:
        return Entry(step.action, None, hours, step.label, past, navigation=link)
    village, phone = one_line(visit.farm.village), one_line(visit.farm.phone)
    arrive_min = visit.start_min if step.arrive_min is None else step.arrive_min
    early = visit.start_min - arrive_min >= _WAIT_WORTH_TELLING_MIN
    return Entry(
        step.action,
        step.number,
        hours,
        one_line(step.label),
        past,
        village,
        weight(visit.kg),
        _("you can be there at {time}").format(time=spoken_time(arrive_min)) if early else "",
        phone,
        _remarks(visit.farm, told=(village, phone)),
        _other(plan, visit),
        link,
    )


def _remarks(farm: Site, told: tuple[str, ...]) -> tuple[str, ...]:
    texts = (
        one_line(text)
        for header, text in farm.notes
        if _REMARK_HEADER.search(bare_header(header)) or text == _(APPROXIMATE_NOTE)
    )
    return tuple(text for text in texts if text and text not in told)


def _other(plan: Plan, visit: Visit) -> OtherTruck | None:
    other, instead = other_truck(plan, visit)
    if other is None:
        return OtherTruck(instead) if instead else None
    if visit.service == GRADING:
        text, at_min = _("After you: {truck}, starts {time}"), other.start_min
    else:
        text, at_min = _("Before you: {truck}, done {time}"), other.end_min
    truck = one_line(figures.truck_name(other.vehicle))
    return OtherTruck(text.format(truck=truck, time=spoken_time(at_min)), one_line(other.vehicle.phone))
