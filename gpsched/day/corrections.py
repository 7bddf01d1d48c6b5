"""What was typed over the board's reports in the closing table, put into those reports and their plan."""

from collections.abc import Sequence
from dataclasses import replace

from gpsched.day.closing_table import ClosingRow
from gpsched.day.day import Day
from gpsched.dispatch import InForce, with_reasons_for
from gpsched.dispatch.pins import numbered
from gpsched.dispatch.replanning import with_routes
from gpsched.model import price
from gpsched.running import VisitDone
from gpsched.running.facts import without_visits
from gpsched.running.observations import with_observation


def with_corrected_reports(day: Day, rows: Sequence[ClosingRow]) -> Day:
    """The day whose board says what `rows` say of every visit that was reported. Nothing is replanned."""
    for row in rows:
        if row.corrected:
            day = _with_report_corrected(day, row) if row.done else _without_report(day, row)
    return day


def _with_report_corrected(day: Day, row: ClosingRow) -> Day:
    assert day.planned
    reports, visit = day.running.done, row.confirmed()
    report = reports[row.visit]
    # It cannot have been reported before it was over.
    over_min = visit.end_min or (visit.start_min or 0) + 1
    corrected = replace(
        report,
        at_min=max(report.at_min or 0, over_min),
        kg=visit.kg,
        start_min=visit.start_min,
        end_min=visit.end_min,
        vehicle=row.truck.vehicle,
    )
    others = {key: other.observation for key, other in reports.items() if other.vehicle}
    current = with_observation(day.planned.problem, day.running.at(None), corrected.observation, others)
    events = tuple(corrected if event.id == report.id else event for event in day.events)
    return _with_routes_of(replace(day, events=events), current)


def _without_report(day: Day, row: ClosingRow) -> Day:
    assert day.planned
    routes = [without_visits(day.planned.problem, route, [row.visit]) for route in day.planned.plan.routes]
    events = tuple(e for e in day.events if not (isinstance(e, VisitDone) and e.visit == row.visit))
    return _with_routes_of(replace(day, events=events), with_routes(day.running.at(None), routes))


def _with_routes_of(day: Day, current: InForce) -> Day:
    assert day.planned
    problem = day.planned.problem
    plan = with_reasons_for(day.status, problem, price(problem, numbered(current.plan)))
    return replace(day, planned=replace(day.planned, plan=replace(plan, search=day.planned.plan.search)))
