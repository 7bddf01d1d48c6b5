"""A sheet for each driver, to print or to open on a phone."""

from gpsched.exports.xlsx_writer import ALERT_STYLE, Book, Link
from gpsched.figures import (
    MUTED,
    Column,
    Row,
    Table,
    dated,
    distance_note,
    ink_on,
    span,
    trip_line,
    vehicle_colour,
    window_line,
)
from gpsched.i18n import _
from gpsched.model import GRADING, PRECOOLING, SERVICE_LABELS, Plan, Problem, Site, Trip, Visit, VisitId
from gpsched.travel import navigation_link
from gpsched.weights import in_unit, weight_label

# With more of the table's own columns than this, they share one cell, or the print would be too small.
_MOST_NOTE_COLUMNS = 3


def add_driver_sheet(book: Book, problem: Problem, plan: Plan, trip: Trip) -> None:
    table, colour = _stops(problem, plan, trip), vehicle_colour(problem, trip.vehicle)
    sheet = book.sheet(trip.vehicle.label)
    sheet.worksheet.set_tab_color(colour)
    sheet.worksheet.hide_gridlines(2)
    sheet.fit(table, narrowest=5, widest=19)
    title = _("Driver's sheet: {vehicle}").format(vehicle=trip.vehicle.label)
    title = dated(title, problem)
    sheet.line(title, bold=True, font_size=16, bg_color=colour, font_color=ink_on(colour), indent=1)
    sheet.line(f"{_(SERVICE_LABELS[trip.type.service])} · {trip_line(trip)}", font_size=12, indent=1)
    if plan.violations:
        own = [str(broken) for broken in plan.violations if broken.vehicle == trip.vehicle]
        sheet.line(" ".join([_("This plan breaks a rule."), *own]), bold=True, indent=1, **ALERT_STYLE)
    sheet.table(table, padding_pt=14)
    sheet.line(distance_note(problem), font_color=MUTED, indent=1)


def _stops(problem: Problem, plan: Plan, trip: Trip) -> Table:
    sites = [trip.depot, *(visit.farm for visit in trip.visits)]
    headers = list(dict.fromkeys(header for site in sites for header, text in site.notes if text))
    separate = len(headers) <= _MOST_NOTE_COLUMNS
    geographic, grades = problem.table.geographic, trip.type.service == GRADING
    columns = (
        Column(_("Stop no."), "whole"),
        Column(_("Place")),
        Column(_("Drive (km)"), "km"),
        Column(_("Arrives"), "time"),
        Column(_("Starts"), "time"),
        Column(_("Leaves"), "time"),
        Column(weight_label(_("Load")), "whole"),
        Column(_("Pre-cooler after you") if grades else _("Grader before you")),
        *map(Column, headers if separate else [_("Note")]),
        *([Column(_("Navigation"))] if geographic else []),
        Column(_("Done")),
    )

    def ending(site: Site) -> tuple[object, ...]:
        if separate:
            notes = [" / ".join(text for name, text in site.notes if name == header) for header in headers]
        else:
            notes = ["\n".join(f"{header}: {text}" for header, text in site.notes if text)]
        link = [Link(_("Amap"), navigation_link(site, problem.settings.travel.datum))] if geographic else []
        return (*notes, *link, "□")

    def stop(number: int, visit: Visit) -> Row:
        farm = visit.farm
        other = plan.visits.get(VisitId(farm.id, PRECOOLING if grades else GRADING))
        partner = other and f"{other.vehicle.label}\n{span(other.start_min, other.end_min)}"
        times = visit.arrive_min, visit.start_min, visit.end_min
        place = "\n".join([farm.name or f"{_('Farm')} {farm.id}", window_line(farm)])
        return Row((number, place, visit.km, *times, in_unit(visit.kg), partner, *ending(farm)))

    depot, home_km = trip.depot, trip.km - sum(visit.km for visit in trip.visits)
    name = depot.name or f"{_('Depot')} {depot.id}"
    rows = (
        Row((None, name, None, None, None, trip.leave_min, None, None, *ending(depot))),
        *(stop(number, visit) for number, visit in enumerate(trip.visits, 1)),
        Row((None, name, max(home_km, 0), trip.return_min, None, None, None, None, *ending(depot))),
    )
    return Table(trip.vehicle.label, columns, rows)
