"""Short ways to report events on the day of `three_farms`."""

from dataclasses import replace

from gpsched.model import GRADER, PRECOOLER, VisitId
from gpsched.running import BrokeDown, RunningDay, RunningLate, VisitDone, apply, take_back
from tests.dispatch.small_days import GRADER_1, QUICK, three_farms

ONE_GRADER = (replace(GRADER, count=1), PRECOOLER)
GRADING_AT_A = VisitId("A", "grading")


def day_after(*events, **settings):
    day = RunningDay(*three_farms(**settings))
    for event in events:
        day = apply(day, event, **QUICK)
    return day


def without_first_event(day, now_min):
    return take_back(day, day.events[0].id, now_min, **QUICK)


def late(at_min, minutes, **facts):
    return RunningLate(at_min, GRADER_1, minutes, **facts)


def broken(at_min, **facts):
    return BrokeDown(at_min, GRADER_1, **facts)


def done(at_min, farm, start_min=None, end_min=None, service="grading", kg=900, vehicle=None):
    return VisitDone(at_min, farm, service, kg, start_min, end_min, vehicle)
