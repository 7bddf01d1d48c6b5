"""What is said of a farm, a visit or a trip on hover, as lines of plain text."""

from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, FarmOutcome, Site, Trip, Visit, clock
from gpsched.weights import weight

# Less than this rounds to no minutes at all.
NOTICEABLE_MIN = 0.5


def span(start_min: float, end_min: float) -> str:
    return f"{clock(start_min)}–{clock(end_min)}"


def window_line(site: Site) -> str:
    text = _("Open {hours}") if site.is_depot else _("Window {hours}")
    return text.format(hours=span(site.window_start_min, site.window_end_min))


def order_lines(site: Site) -> list[str]:
    return [f"{_(SERVICE_LABELS[service])} {weight(site.kg(service))}" for service in site.services]


def visit_line(visit: Visit) -> str:
    hours = span(visit.start_min, visit.end_min)
    return f"{_(SERVICE_LABELS[visit.service])} {hours} · {weight(visit.kg)} · {visit.vehicle.label}"


def trip_line(trip: Trip) -> str:
    return f"{span(trip.leave_min, trip.return_min)} · {weight(trip.load_kg)} · {trip.km:,.1f} km"


def troubles(outcome: FarmOutcome) -> list[str]:
    """What goes wrong for a farm that is served."""
    found = []
    if outcome.late_min >= NOTICEABLE_MIN:
        found.append(_("{minutes} min late").format(minutes=round(outcome.late_min)))
    if outcome.gap_overrun_min >= NOTICEABLE_MIN:
        found.append(_("Gap {minutes} min too long").format(minutes=round(outcome.gap_overrun_min)))
    if outcome.lost_share >= 0.0005:
        found.append(_("{share} of the fruit's value lost").format(share=f"{outcome.lost_share:.1%}"))
    return found


def outcome_lines(outcome: FarmOutcome) -> list[str]:
    lines = [window_line(outcome.farm), *map(visit_line, outcome.visits)]
    if outcome.gap_min is not None:
        lines.append(_("Gap {minutes} min").format(minutes=round(outcome.gap_min)))
    return lines
