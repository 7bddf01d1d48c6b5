"""Which day a tab works on: the date in the header, Tomorrow, and the date that a new table gets."""

import datetime
from dataclasses import replace

from gpsched.dashboard.messages import tell
from gpsched.dashboard.season.centre import enrol_day
from gpsched.dashboard.visitor import now, today
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import InputError
from gpsched.figures import date_text
from gpsched.i18n import _
from gpsched.storage import Day, NameTaken

ONE_DAY = datetime.timedelta(days=1)


def date_label(date: datetime.date) -> str:
    """The date, with "Today" or the like before it where one fits."""
    near = {-1: _("Yesterday"), 0: _("Today"), 1: _("Tomorrow")}.get((date - today()).days)
    return " · ".join(filter(None, (near, date_text(date))))


def go_to_date(work: Workspace, date: datetime.date) -> None:
    """Open the day of `date`. A new one starts with the centre's fleet and depots, and no farms."""
    if date == work.date:
        return
    if work.store.dated_revision(date):
        work.open_date(date)
    else:
        work.start(Day("", work.centre().without_farms()), date)
        work.previous = None


def has_begun(day: Day) -> bool:
    """Something has been noted of the running day."""
    noted = any(day.dispatch.get(name) for name in ("now_min", "events", "standing"))
    return noted or day.replanned_min is not None or "done_visits" in day.parts


def date_for_table(work: Workspace) -> datetime.date:
    """The open day's date, unless a new table would then replace a day that has begun or is over."""
    if work.date and not work.table.farms:
        return work.date
    date = max(work.date or today(), today())
    try:
        kept = {day.date: day for day in work.store.dated_days()}
        while date in kept and (kept[date].closed or has_begun(work.store.dated_day(date)[0])):
            date += ONE_DAY
    except InputError:
        # The store is failing, which every page says.
        pass
    return date


def start_day(work: Workspace, day: Day, date: datetime.date) -> None:
    """Make `day` the day of `date`. What it replaces is saved as a copy, if it was planned or not open."""
    was_open = date == work.date
    if not was_open and not work.store_error and work.store.dated_revision(date):
        work.open_date(date)
    if date == work.date and (work.planned or not was_open) and work.table.farms and not work.store_error:
        _keep_replaced(work, date)
    work.start(day, date)


def move_day(work: Workspace, date: datetime.date) -> None:
    """Give the open day or copy another date, which must have no farms yet."""
    kept = {day.date: day for day in work.store.dated_days()}
    if date in kept and kept[date].farms:
        message = _("{date} already has farms. Open it, or choose another date.")
        raise InputError(message.format(date=date_text(date)))
    if work.date in kept and kept[work.date].closed:
        raise InputError(_("This day is closed, so its date stays. Reopen it in the ledger first."))
    left, memory = work.date and kept.get(work.date), work.memory
    start_day(work, work.day, date)
    work.previous, work.memory = None, memory
    enrol_day(work)
    if left:
        work.store.delete(left)
    tell(_("These farms are now for {date}.").format(date=date_text(date)))


def _keep_replaced(work: Workspace, date: datetime.date) -> None:
    name = _("{date}, replaced at {time}").format(date=date.isoformat(), time=f"{now():%H:%M:%S}")
    try:
        work.store.save(name, replace(work.day, title=name))
    except NameTaken as taken:
        work.store.save(name, replace(work.day, title=name), taken.revision)
