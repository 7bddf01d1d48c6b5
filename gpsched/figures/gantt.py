"""The plan along the clock: a row for each vehicle, or a row for each farm."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from itertools import groupby
from typing import TYPE_CHECKING

from gpsched.figures.details import (
    fallback_line,
    order_lines,
    outcome_lines,
    span,
    troubles,
    truck_name,
    window_line,
)
from gpsched.figures.gantt_canvas import GanttCanvas
from gpsched.figures.gantt_hand_overs import in_teams
from gpsched.figures.itinerary import ACTION_LABELS, depot_call_min, hand_overs, partners
from gpsched.figures.text import one_line, shortened
from gpsched.figures.theme import vehicle_colour, vehicle_colours
from gpsched.i18n import _
from gpsched.model import (
    DEPOT_HOURS_MIN,
    SERVICES,
    TOLERANCE,
    FarmOutcome,
    Plan,
    Problem,
    Trip,
    VehicleId,
    VisitId,
    clock,
)
from gpsched.model.timeline import timeline

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

ALL_ROWS = slice(None)
# A freshness deadline further than this beyond the day's work is not worth squeezing the chart for.
_DEADLINE_REACH_MIN = 240


@dataclass(frozen=True)
class ChartEvent:
    """Something that happened, drawn on the row of its truck or farm, or else on a row of events.

    A `breakdown` is a red cross and a red band, which with no `until_min` runs to the end of the day.
    """

    at_min: float
    label: str
    until_min: float | None = None
    vehicle: VehicleId | None = None
    farm: str | None = None
    breakdown: bool = False


def gantt_pages(row_count: int, rows_per_page: int = 25) -> list[slice]:
    """Values for `rows`: at least one page, and pages of about the same length."""
    pages = max(1, -(-row_count // rows_per_page))
    return [slice(row_count * page // pages, row_count * (page + 1) // pages) for page in range(pages)]


def gantt_script() -> str:
    """JavaScript for a page with these charts: pointing at a visit then lights its hand-over."""
    return files("gpsched.figures").joinpath("gantt_hover.js").read_text(encoding="utf-8")


def gantt_rows(
    plan: Plan,
    by_farm: bool,
    vehicles: Collection[VehicleId] | None = None,
    fragile: Collection[str] = (),
    events: Sequence[ChartEvent] = (),
) -> list[set[VisitId]]:
    """The visits that each row of a view stands for."""
    if by_farm:
        return [{VisitId(farm, service) for service in SERVICES} for farm in _farms(plan, vehicles, fragile)]
    visits = {trip.vehicle: {visit.id for visit in trip.made} for trip in plan.trips}
    return [visits.get(vehicle, set()) for vehicle in _trucks(plan, vehicles, events)]


def _trucks(
    plan: Plan, vehicles: Collection[VehicleId] | None, events: Sequence[ChartEvent]
) -> list[VehicleId]:
    """A truck that broke down before its first visit has no route, and still has a row."""
    driven = in_teams(plan)
    idle = [event.vehicle for event in events if event.vehicle and event.vehicle not in driven]
    trucks = list(dict.fromkeys([*idle, *driven]))
    if vehicles is None:
        return trucks
    others = {other for vehicle in vehicles for other in partners(plan, vehicle)}
    return [truck for truck in trucks if truck in vehicles or truck in others]


def _farms(plan: Plan, vehicles: Collection[VehicleId] | None, fragile: Collection[str]) -> list[str]:
    served = [o for o in plan.outcomes if vehicles is None or any(v.vehicle in vehicles for v in o.visits)]
    served.sort(key=lambda o: (o.farm.id not in fragile, not _alerts(plan, o), o.visits[0].start_min))
    ids = [outcome.farm.id for outcome in served]
    if vehicles is not None:
        return ids
    return list(
        dict.fromkeys([*(left.farm for left in plan.unserved), *ids, *(f.farm for f in plan.fallback)])
    )


def vehicle_gantt(
    problem: Problem,
    plan: Plan,
    *,
    vehicles: Collection[VehicleId] | None = None,
    rows: slice = ALL_ROWS,
    fragile: Collection[str] = (),
    now_min: float | None = None,
    width_px: int = 1000,
    height_px: int = 0,
    chosen: VisitId | None = None,
    events: Sequence[ChartEvent] = (),
    broken: Collection[VehicleId] = (),
) -> "Figure":
    """Each truck's day. `vehicles` are singled out, with the trucks that share their farms.

    Labels are chosen for the expected `width_px`, and the rows fill `height_px`. A truck does
    not drive home if it is among the `broken`, or its breakdown among the `events` has no end.
    """
    trucks = _trucks(plan, vehicles, events)
    trips = {trip.vehicle: trip for trip in plan.trips if trip.vehicle in trucks}
    times = [minute for trip in trips.values() for minute in (trip.leave_min, trip.return_min)]
    canvas = _canvas(times, now_min, events, width_px, height_px)
    own_farms = {v.farm.id for v in plan.visits.values() if vehicles is None or v.vehicle in vehicles}
    alerted = {
        *broken,
        *(rule.vehicle for rule in plan.violations),
        *(e.vehicle for e in events if e.breakdown),
    }
    stranded = {*broken, *(e.vehicle for e in events if e.breakdown and e.until_min is None)}
    if vehicles is None:
        _event_row(canvas, [e for e in events if not e.vehicle and e.farm not in own_farms])
    for vehicle in trucks[rows]:
        trip = trips.get(vehicle)
        truck = problem.vehicle(*vehicle)
        # A bare id's label has no plate.
        two_lines = VehicleId(*vehicle).label, f"{truck.plate} {truck.driver}".strip()
        canvas.row(truck.label, vehicle in alerted, two_lines)
        farms = {visit.farm.id for visit in trip.visits} if trip else set()
        _events(canvas, (e for e in events if (e.vehicle == vehicle if e.vehicle else e.farm in farms)))
        if trip:
            _between_visits(
                canvas, trip, vehicles is not None and vehicle not in vehicles, vehicle in stranded
            )
            _visits(canvas, problem, plan, trip, own_farms, fragile)
    colours = vehicle_colours(problem, plan)
    for grading, precooling in hand_overs(plan):
        farm = grading.farm.id
        if farm in own_farms:
            singled_out = vehicles is not None or (chosen is not None and chosen.farm == farm)
            canvas.link(
                grading, precooling, (colours[grading.vehicle], colours[precooling.vehicle]), singled_out
            )
    return canvas.figure(now_min, _warning(plan), chosen)


def _between_visits(canvas: GanttCanvas, trip: Trip, faded: bool, stranded: bool) -> None:
    """A truck that is `stranded` does not drive home."""
    truck = truck_name(trip.vehicle)
    for _key, grouped in groupby(timeline(trip), lambda spell: id(spell.visit)):
        spells = list(grouped)
        visit = spells[0].visit
        at_depot_min = depot_call_min(visit, spells)[0] if visit and visit.leg.returns else None
        if visit and at_depot_min is not None and not visit.leg.turnaround_min:
            line = f"{_('At the depot')} {clock(at_depot_min)}"
            canvas.bar("turnaround", at_depot_min, at_depot_min, [truck, line], faded=faded)
        for activity, from_min, until_min, _visit in spells:
            homeward = at_depot_min is not None and until_min <= at_depot_min + TOLERANCE
            place = trip.depot.label if homeward or not visit else visit.farm.label
            hours, minutes = span(from_min, until_min), round(until_min - from_min)
            lines = {
                "drive": _("Drives to {place}, {hours}").format(place=place, hours=hours),
                "wait": _("Waits {minutes} min at {farm}").format(minutes=minutes, farm=place),
                "held_up": f"{_('Held up')} {hours}",
                "break": f"{_(ACTION_LABELS['break'])} {hours}",
                "turnaround": f"{_('At the depot')} {hours}",
            }
            if activity != "work" and (visit or not stranded):
                canvas.bar(activity, from_min, until_min, [truck, lines[activity]], faded=faded)


def _visits(
    canvas: GanttCanvas,
    problem: Problem,
    plan: Plan,
    trip: Trip,
    own_farms: Collection[str],
    fragile: Collection[str],
) -> None:
    colour, outcomes = vehicle_colour(problem, trip.vehicle), {o.farm.id: o for o in plan.outcomes}
    for number, visit in enumerate(trip.visits, 1):
        farm, outcome = visit.farm, outcomes.get(visit.farm.id)
        alerts = _alerts(plan, outcome) if outcome else []
        hover = [farm.label, *(outcome_lines(outcome) if outcome else []), *_fallback(plan, farm.id), *alerts]
        if visit.unfinished:
            hover, alerts = [farm.label, _("The truck broke down before it could finish here")], []
        name = one_line(farm.label)
        texts = [
            f"{number}: {shortened(name, 40)}",
            *(shortened(name, w) for w in (40, 11, 7)),
            str(number),
        ]
        canvas.visit(visit, hover, colour, texts, name, faded=visit.unfinished or farm.id not in own_farms)
        if alerts and farm.id in own_farms:
            canvas.mark("trouble", (visit.start_min + visit.end_min) / 2, hover)
        if farm.id in fragile and not visit.unfinished:
            hand_over_min = visit.end_min if visit.service == farm.services[0] else visit.start_min
            canvas.mark("fragile", hand_over_min, hover)


def farm_gantt(
    problem: Problem,
    plan: Plan,
    *,
    vehicles: Collection[VehicleId] | None = None,
    rows: slice = ALL_ROWS,
    fragile: Collection[str] = (),
    now_min: float | None = None,
    width_px: int = 1000,
    height_px: int = 0,
    chosen: VisitId | None = None,
    events: Sequence[ChartEvent] = (),
) -> "Figure":
    """Window, grading, gap, pre-cooling and deadline. Farms with a problem come first, then by time."""
    times = [minute for visit in plan.visits.values() for minute in (visit.start_min, visit.end_min)]
    times += [farm.window_start_min for farm in problem.table.farms]
    deadlines = [problem.best_until_min(o.farm) for o in plan.outcomes if o.precooling]
    reach_min = max(times, default=0) + _DEADLINE_REACH_MIN
    times += [minute for minute in deadlines if minute <= reach_min]
    canvas, colours = _canvas(times, now_min, events, width_px, height_px), vehicle_colours(problem, plan)
    outcomes, reasons = {o.farm.id: o for o in plan.outcomes}, {u.farm: u.reason for u in plan.unserved}
    farms = _farms(plan, vehicles, fragile)
    apart = [event for event in events if event.breakdown or event.farm not in farms]
    _event_row(canvas, [event for event in apart if not vehicles or event.vehicle in vehicles])
    for farm in map(problem.site, farms[rows]):
        fallback, lit = _fallback(plan, farm.id), chosen is not None and chosen.farm == farm.id
        if outcome := outcomes.get(farm.id):
            alerts = _alerts(plan, outcome)
            hover = [farm.label, *outcome_lines(outcome), *fallback, *alerts]
            canvas.row(farm.label, bool(alerts), lit=lit)
            _served(canvas, problem, outcome, hover, colours)
            if fallback:
                canvas.mark("fallback", outcome.visits[-1].end_min + 15, hover)
            if farm.id in fragile:
                canvas.mark("fragile", outcome.visits[0].end_min, hover)
        else:
            hover = [farm.label, window_line(farm), *order_lines(farm), *(fallback or [reasons[farm.id]])]
            canvas.row(farm.label, alert=not fallback, lit=lit)
            canvas.mark("fallback" if fallback else "unserved", farm.window_start_min, hover)
        canvas.bar("window", farm.window_start_min, farm.window_end_min, hover)
        # It is the truck that stays broken down, so the farm gets the cross without the band.
        own = [event for event in events if event.farm == farm.id]
        _events(canvas, (replace(e, until_min=e.at_min) if e.breakdown else e for e in own))
    return canvas.figure(now_min, _warning(plan), chosen)


def _served(
    canvas: GanttCanvas,
    problem: Problem,
    outcome: FarmOutcome,
    hover: list[str],
    colours: dict[VehicleId, str],
) -> None:
    farm = outcome.farm
    canvas.bar("late", farm.window_end_min, farm.window_end_min + outcome.late_min, hover)
    for visit in outcome.visits:
        truck = visit.vehicle
        texts = truck_name(truck), truck.label, truck.plate or truck.label, str(truck.number)
        canvas.visit(visit, hover, colours[truck], texts)
    if outcome.grading and outcome.precooling:
        allowed_until_min = outcome.precooling.start_min - outcome.gap_overrun_min
        canvas.bar("gap", outcome.grading.end_min, allowed_until_min, hover)
        canvas.bar("overrun", allowed_until_min, outcome.precooling.start_min, hover)
    deadline_min = problem.best_until_min(farm)
    canvas.mark("deadline", deadline_min, [farm.label, f"{_('Freshness deadline')} {clock(deadline_min)}"])
    if outcome.lost_share and outcome.delay_min is not None:
        spoilt_min = outcome.delay_min - problem.crop(farm).best_within_min
        canvas.bar("spoiling", deadline_min, deadline_min + spoilt_min, hover)


def _canvas(
    times: list[float], now_min: float | None, events: Sequence[ChartEvent], width_px: int, height_px: int
) -> GanttCanvas:
    """Its clock spans the whole view, so that every page of rows has the same."""
    moments = [now_min, *(minute for event in events for minute in (event.at_min, event.until_min))]
    times = [*(times or DEPOT_HOURS_MIN), *(minute for minute in moments if minute is not None)]
    return GanttCanvas(min(times), max(times), width_px, height_px)


def _event_row(canvas: GanttCanvas, events: Sequence[ChartEvent]) -> None:
    if events:
        canvas.row(_("Events"))
        _events(canvas, events)


def _events(canvas: GanttCanvas, events: Iterable[ChartEvent]) -> None:
    for event in events:
        at_min, until_min = event.at_min, event.until_min
        hover = [event.label, clock(at_min) if until_min is None else span(at_min, until_min)]
        canvas.mark("breakdown" if event.breakdown else "reported", at_min, hover)
        if event.breakdown:
            until_min = canvas.end_min if until_min is None else until_min
            canvas.bar("out_of_service", at_min, until_min, hover, [event.label, _("Broken down")])
        elif until_min is not None:
            canvas.bar("event", at_min, until_min, hover)


def _fallback(plan: Plan, farm: str) -> list[str]:
    return [fallback_line(left) for left in plan.fallback if left.farm == farm]


def _alerts(plan: Plan, outcome: FarmOutcome) -> list[str]:
    return troubles(outcome) + [str(broken) for broken in plan.violations if broken.farm == outcome.farm.id]


def _warning(plan: Plan) -> str:
    return _("This plan breaks a rule.") if plan.violations else ""
