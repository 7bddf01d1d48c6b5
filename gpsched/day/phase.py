"""How far a day has got at a given time. This is the one meaning of "begun".

A day has begun once something was reported, or the dispatcher has set its time, or by the clock its first
truck has left. From then on, what lies before its time is taken to have happened.
"""

import datetime

from gpsched.day.day import Day
from gpsched.model import MINUTES_PER_DAY

# On a day that is under way, a time that was set and forgotten would misplace every later event.
SET_TIME_HOLDS = datetime.timedelta(minutes=15)
# No truck follows a plan that is this new and has not been sent, whatever the clock says.
TUNING_LASTS = datetime.timedelta(minutes=30)
# Trucks that are out after midnight may be this much later than planned.
_OVERTIME_MIN = 120


def has_begun(day: Day, now: datetime.datetime) -> bool:
    return now_min(day, now) is not None


def now_min(day: Day, now: datetime.datetime) -> float | None:
    """The day's time when the clock shows `now`. None before it has begun, and never before a report."""
    reported_min = last_report_min(day)
    if day.set_time and is_set_by_hand(day, now):
        return _latest(day.set_time.now_min, reported_min)
    if reported_min is not None:
        return _latest(clock_min(day, now), reported_min)
    if not (day.planned and day.planned.plan.trips and _is_followed(day, now)):
        return None
    minutes = clock_min(day, now)
    first_leave_min = min(trip.leave_min for trip in day.planned.plan.trips)
    return minutes if minutes is not None and minutes >= first_leave_min else None


def report_min(day: Day, now: datetime.datetime) -> float | None:
    """The time of a report that comes in now, which begins the day. None on a day that has not come."""
    minutes = now_min(day, now)
    return clock_min(day, now) if minutes is None else minutes


def last_report_min(day: Day) -> float | None:
    """The time of the last event or replan. None if there was none."""
    replanned_min = day.status.now_min if day.status.begun else None
    return _latest(replanned_min, *(event.at_min for event in day.events))


def is_set_by_hand(day: Day, now: datetime.datetime) -> bool:
    """A time that was set holds for good, but on the season's day that the clock is in."""
    if day.set_time is None:
        return False
    is_on_the_clock = day.date is not None and 0 <= _minutes_since(day.date, now) <= _end_min(day)
    return not is_on_the_clock or now - day.set_time.set_at <= SET_TIME_HOLDS


def clock_min(day: Day, now: datetime.datetime) -> float | None:
    """The clock's time, from the day's midnight. It stops at the day's end, and is None before its start."""
    minutes = _minutes_since(day.date or now.date(), now)
    return min(minutes, _end_min(day)) if minutes >= 0 else None


def _is_followed(day: Day, now: datetime.datetime) -> bool:
    """Whether trucks are taken to drive the plan. Samples and copies are only looked at, unless sent."""
    if day.is_sent:
        return True
    is_being_tuned = day.planned_at is not None and now - day.planned_at < TUNING_LASTS
    return day.date is not None and bool(day.table.farms) and not is_being_tuned


def _minutes_since(date: datetime.date, now: datetime.datetime) -> float:
    return float((now.date() - date).days * MINUTES_PER_DAY + now.hour * 60 + now.minute)


def _end_min(day: Day) -> float:
    trips = day.planned.plan.trips if day.planned else ()
    return float(max([MINUTES_PER_DAY, *(round(trip.return_min) + _OVERTIME_MIN for trip in trips)]))


def _latest(*times_min: float | None) -> float | None:
    return max((minutes for minutes in times_min if minutes is not None), default=None)
