"""What is said of a farm, a visit or a trip on hover, as lines of plain text."""

from collections.abc import Collection

from gpsched.i18n import N_, _
from gpsched.model import (
    GRADING,
    PRECOOLING,
    SERVICE_LABELS,
    Fallback,
    FarmOutcome,
    Plan,
    Site,
    Trip,
    VehicleId,
    Visit,
    clock,
)
from gpsched.weights import weight

# Less than this rounds to no minutes at all.
NOTICEABLE_MIN = 0.5
FALLBACK_LABELS = {GRADING: N_("Grading by hand"), PRECOOLING: N_("Cold store")}


def span(start_min: float, end_min: float) -> str:
    return f"{clock(start_min)}–{clock(end_min)}"


def truck_name(vehicle: VehicleId) -> str:
    """The truck's label, which holds its plate, and then its driver."""
    return " · ".join(filter(None, (vehicle.label, vehicle.driver)))


def fallback_line(fallback: Fallback) -> str:
    """What stands in for the trucks at a farm."""
    ways = " + ".join(_(FALLBACK_LABELS[service]) for service in fallback.services)
    return _("In place of a truck: {ways}").format(ways=ways)


def window_line(site: Site) -> str:
    text = _("Open {hours}") if site.is_depot else _("Window {hours}")
    return text.format(hours=span(site.window_start_min, site.window_end_min))


def order_lines(site: Site) -> list[str]:
    return [f"{_(SERVICE_LABELS[service])} {weight(site.kg(service))}" for service in site.services]


def visit_line(visit: Visit) -> str:
    hours = span(visit.start_min, visit.end_min)
    return f"{_(SERVICE_LABELS[visit.service])} {hours} · {weight(visit.kg)} · {truck_name(visit.vehicle)}"


def trip_line(trip: Trip, broken: Collection[VehicleId] = ()) -> str:
    """A truck's hours, load and km, and its number of trips if that is more than one."""
    until_min, km = trip.return_min, trip.km
    if trip.vehicle in broken:
        until_min, km = trip.visits[-1].end_min, km - trip.home.km
    parts = [span(trip.leave_min, until_min), weight(trip.load_kg), f"{km:,.1f} {_('km')}"]
    count = len(trip.trip_loads_kg)
    return " · ".join([*parts, _("{count} trips").format(count=count)] if count > 1 else parts)


def truck_alerts(plan: Plan, truck: VehicleId, broken: Collection[VehicleId] = ()) -> list[str]:
    """That a truck has broken down, and the rules that it breaks."""
    return [_("Broken down")] * (truck in broken) + [str(r) for r in plan.violations if r.vehicle == truck]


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
