"""A sheet for each driver, in the workbook, to print."""

from collections.abc import Collection

from gpsched.exports.route_sheet import BROKEN_DOWN, other_truck
from gpsched.exports.xlsx_writer import ALERT_STYLE, Book, Link
from gpsched.figures import (
    MUTED,
    Column,
    Row,
    Step,
    Table,
    dated,
    distance_note,
    ink_on,
    itinerary,
    span,
    trip_line,
    truck_name,
    vehicle_colour,
    window_line,
)
from gpsched.i18n import _
from gpsched.model import GRADING, SERVICE_LABELS, Plan, Problem, Site, Trip, VehicleId
from gpsched.travel import navigation_link
from gpsched.weights import in_unit, weight_label

# With more of the table's own columns than this, they share one cell, or the print would be too small.
# More would be shrunk too far to read in a cab.
_MOST_ROWS_ON_ONE_PAGE = 14
_MOST_NOTE_COLUMNS = 3


def add_driver_sheet(
    book: Book, problem: Problem, plan: Plan, trip: Trip, broken: Collection[VehicleId] = ()
) -> None:
    """The truck's day on one printed page, with all of the table's own columns."""
    table, colour = _stops(problem, plan, trip, broken), vehicle_colour(problem, trip.vehicle)
    sheet = book.sheet(trip.vehicle.label)
    sheet.worksheet.set_tab_color(colour)
    sheet.worksheet.hide_gridlines(2)
    sheet.fit(table, narrowest=5, widest=19)
    title = _("Driver's sheet: {vehicle}").format(vehicle=truck_name(trip.vehicle))
    title = dated(title, problem)
    sheet.line(title, bold=True, font_size=16, bg_color=colour, font_color=ink_on(colour), indent=1)
    sheet.line(f"{_(SERVICE_LABELS[trip.type.service])} · {trip_line(trip, broken)}", font_size=12, indent=1)
    if trip.vehicle in broken:
        sheet.line(_(BROKEN_DOWN), bold=True, indent=1, **ALERT_STYLE)
    if plan.violations:
        own = [str(rule) for rule in plan.violations if rule.vehicle == trip.vehicle]
        sheet.line(" ".join([_("This plan breaks a rule."), *own]), bold=True, indent=1, **ALERT_STYLE)
    sheet.table(table, padding_pt=6)
    if len(table.rows) <= _MOST_ROWS_ON_ONE_PAGE:
        sheet.worksheet.fit_to_pages(1, 1)
    sheet.line(distance_note(problem), font_color=MUTED, indent=1)


def _stops(problem: Problem, plan: Plan, trip: Trip, broken: Collection[VehicleId]) -> Table:
    sites = [problem.site(trip.depot.id), *(visit.farm for visit in trip.visits)]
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
        # The day's own row, which has the centre's phone number even if the plan is older than that.
        site = problem.site(site.id)
        if separate:
            notes = [" / ".join(text for name, text in site.notes if name == header) for header in headers]
        else:
            notes = ["\n".join(f"{header}: {text}" for header, text in site.notes if text)]
        link = [Link(_("Amap"), navigation_link(site, problem.settings.travel.datum))] if geographic else []
        return (*notes, *link, "□")

    def row(step: Step) -> Row:
        times = step.arrive_min, step.start_min, step.leave_min
        place, load, partner = step.label, None, None
        if visit := step.visit:
            other, partner = other_truck(plan, visit)
            if other:
                lines = truck_name(other.vehicle), other.vehicle.phone, span(other.start_min, other.end_min)
                partner = "\n".join(filter(None, lines))
            place, load = f"{step.label}\n{window_line(visit.farm)}", in_unit(visit.kg)
        elif step.site:
            name = step.site.shown_name or f"{_('Depot')} {step.site.id}"
            place = f"{name}\n{step.label}" if step.action == "turnaround" else name
        cells = step.number, place, step.km, *times, load, partner, *(ending(step.site) if step.site else ())
        return Row((*cells, *[None] * (len(columns) - len(cells))), alert=step.action == "held_up")

    return Table(trip.vehicle.label, columns, tuple(map(row, itinerary(problem, trip, broken))))
