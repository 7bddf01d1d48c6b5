"""What follows from a plan having been sent: whom to ring, the sheets' version, and what was promised."""

import datetime
from collections.abc import Collection
from dataclasses import replace

from gpsched.day import phase
from gpsched.day.day import Day
from gpsched.dispatch import Call
from gpsched.dispatch.told import facts_of
from gpsched.model import VisitId
from gpsched.running import Checklist


def calls_left(day: Day, now: datetime.datetime) -> list[Call]:
    """Who has not been told of the plan as it is, the most urgent first."""
    if not (day.told and day.planned):
        return []
    return day.told.calls(day.planned.problem, day.running, phase.now_min(day, now))


def following(before: Day, after: Day) -> Day:
    """`after` as it is kept in place of `before`. Every change to a day passes through here.

    What people were told outlasts any change, and by the first report they are taken to have known the
    plan. From then on, whatever alters the sheets gives them the next version, even an Undo.
    """
    told = after.told or before.told
    if told is None and before.planned and phase.last_report_min(after) is not None:
        told = Checklist.of(before.planned.problem, before.running)
    if told is None:
        return after
    if told.is_only_downloaded and phase.last_report_min(after) is not None:
        told = replace(told, is_only_downloaded=False)
    version, replanned_min = max(before.version, after.version), before.replanned_min
    if after.planned:
        told = told.for_table_of(after.planned.problem)
        if sheets_differ(before, after):
            version, replanned_min = version + 1, phase.last_report_min(after)
    return replace(after, told=told, version=version, replanned_min=replanned_min)


def sheets_differ(one: Day, other: Day) -> bool:
    """Whether the two would hand out anything else for the visits that are still to be made."""
    if one.planned is other.planned and one.status.broken == other.status.broken:
        return False
    if not (one.planned and other.planned):
        return True
    done = one.running.done.keys() | other.running.done.keys()
    return _on_the_sheets(one, done) != _on_the_sheets(other, done)


def first_promised_min(day: Day) -> dict[VisitId, float]:
    """The start that each farmer was first given. For one who was never told, the last that was planned."""
    reports = day.running.done if day.planned else {}
    last_planned_min = {
        visit: report.promised_start_min
        for visit, report in reports.items()
        if report.promised_start_min is not None
    }
    return last_planned_min | (day.told.first_promised_min if day.told else {})


def _on_the_sheets(day: Day, done: Collection[VisitId]) -> object:
    assert day.planned
    problem, plan = day.planned.problem, day.planned.plan
    visits = {}
    for visit, fact in facts_of(problem, plan).items():
        if visit not in done:
            farm = problem.site(visit.farm)
            visits[visit] = fact._replace(start_min=round(fact.start_min)), farm.label, farm.notes
    trucks = {trip.vehicle: (trip.vehicle.phone, trip.vehicle in day.status.broken) for trip in plan.trips}
    return visits, trucks
