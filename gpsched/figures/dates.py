"""A day's date and a plan's version, as sheets, messages and file names give them."""

import re
from datetime import date

from gpsched.i18n import N_, _
from gpsched.model import MINUTES_PER_DAY, Problem, clock

_WEEKDAYS = N_("Mon"), N_("Tue"), N_("Wed"), N_("Thu"), N_("Fri"), N_("Sat"), N_("Sun")
_MONTHS = (
    *(N_("Jan"), N_("Feb"), N_("Mar"), N_("Apr"), N_("May"), N_("Jun")),
    *(N_("Jul"), N_("Aug"), N_("Sep"), N_("Oct"), N_("Nov"), N_("Dec")),
)


def date_text(day: date) -> str:
    """Such as "Wed 15 Jul 2026" or "2026年7月15日 周三"."""
    weekday, month = _(_WEEKDAYS[day.weekday()]), _(_MONTHS[day.month - 1])
    return _("{weekday} {day} {month} {year}").format(
        weekday=weekday, day=day.day, month=month, year=day.year
    )


def spoken_time(minutes: float) -> str:
    """HH:MM, and past midnight the next day's: nobody tells a farmer 25:30."""
    day, rest = divmod(round(minutes), MINUTES_PER_DAY)
    return _("{time} the next day").format(time=clock(rest)) if day == 1 else clock(minutes)


def date_line(problem: Problem) -> str:
    """The date, and the version after a change. Empty where neither is known."""
    parts = [date_text(problem.date)] if problem.date else []
    time = "" if problem.replanned_min is None else clock(problem.replanned_min)
    if problem.version > 1:
        text = _("version {number} of {time}") if time else _("version {number}")
        parts.append(text.format(number=problem.version, time=time))
    elif time:
        parts.append(_("version of {time}").format(time=time))
    if problem.outdated:
        parts.append(_("out of date"))
    return _(", ").join(parts)


def dated(title: str, problem: Problem) -> str:
    """A heading with `date_line` after it."""
    return " · ".join(filter(None, (title, date_line(problem))))


def file_name(stem: str, problem: Problem, ending: str) -> str:
    """Such as "harvest-plan-2026-07-15-v2-1430.xlsx", without the characters that Windows forbids."""
    parts = (
        stem,
        problem.date.isoformat() if problem.date else "",
        f"v{problem.version}" if problem.version > 1 else "",
        "" if problem.replanned_min is None else clock(problem.replanned_min).replace(":", ""),
        _("out of date") if problem.outdated else "",
    )
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]', "-", "-".join(filter(None, parts))) + ending
