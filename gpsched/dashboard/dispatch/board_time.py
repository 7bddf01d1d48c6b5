"""The board's time: the clock's, unless the dispatcher has set another."""

import datetime
from typing import NamedTuple

from gpsched.dashboard import visitor
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import MINUTES_PER_DAY
from gpsched.readers.cells import BadCell
from gpsched.readers.times import moment

PART = "board_time"
# On today's board a time that was set and forgotten would misplace every later event.
SET_TIME_HOLDS = datetime.timedelta(minutes=15)
# Trucks that are out after midnight may be this much later than planned.
_OVERTIME_MIN = 120


class BoardTime(NamedTuple):
    """`now_min` is None before the day has begun."""

    now_min: float | None
    set_by_hand: bool = False


def clock_now() -> datetime.datetime:
    """The browser's time, to the minute."""
    return visitor.now().replace(second=0, microsecond=0)


def board_time(work: Workspace, last_min: float | None, now: datetime.datetime) -> BoardTime:
    """The time on the board when the clock shows `now`. It is never before `last_min`, the last change."""
    assert work.planned
    clock_min = _clock_min(work, last_min, now)
    if given := work.part(PART):
        lapsed = now - datetime.datetime.fromisoformat(given["set_at"]) > SET_TIME_HOLDS
        if not (lapsed and work.date and clock_min is not None):
            return BoardTime(_latest(given["now_min"], last_min), True)
    return BoardTime(_latest(clock_min, last_min))


def _clock_min(work: Workspace, last_min: float | None, now: datetime.datetime) -> float | None:
    """None for another day than the clock's, and for a plan that was over before anything was reported."""
    assert work.planned
    days = (now.date() - (work.date or now.date())).days
    minutes = days * MINUTES_PER_DAY + now.hour * 60 + now.minute
    ends_min = max((trip.return_min for trip in work.planned.plan.trips), default=MINUTES_PER_DAY)
    running = minutes <= ends_min + _OVERTIME_MIN * days or (days == 0 and last_min is not None)
    return float(minutes) if days in (0, 1) and running else None


def _latest(*times_min: float | None) -> float | None:
    return max((minutes for minutes in times_min if minutes is not None), default=None)


def set_time(work: Workspace, now_min: float | None) -> None:
    """Put this time in place of the clock's. None is before the day begins."""
    work.keep_part(PART, {"now_min": now_min, "set_at": clock_now().isoformat()})


def follow_the_clock(work: Workspace) -> None:
    """Drop a time that was set by hand."""
    work.keep_part(PART, None)


def read_time(text: str) -> float:
    """Minutes from midnight for 16:00, 1600 or 下午4点."""
    try:
        if (
            minutes := moment(text, "hours" if len(text.strip()) < 3 else "hhmm").minutes
        ) < 2 * MINUTES_PER_DAY:
            return float(round(minutes))
    except BadCell:
        pass
    raise InputError(Fault(_("This is not a time of day."), _("Write it like 16:00."), value=text))
