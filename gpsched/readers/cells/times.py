"""Times of day and windows as people type them."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from gpsched.i18n import _
from gpsched.model import MINUTES_PER_DAY
from gpsched.readers.cells.dates import no_time, split_date, split_offset
from gpsched.readers.cells.sheets import Cell
from gpsched.readers.cells.values import BadCell, is_number, number, typed

_NOON = MINUTES_PER_DAY // 2
_EXCEL_EPOCH = dt.datetime(1899, 12, 30)
# Bare numbers from here on are Excel's serial dates.
_SERIAL_DATES = range(20_000, 100_000)
_LATEST_MIN = 1_000_000
# Seconds since 1970, from 2001 to 2096, as databases export them.
_UNIX_TIMES = range(10**9, 4 * 10**9)
_MOST_DASHES = 12
_DIGITS = {character: digit for digit, character in enumerate("零一二三四五六七八九")} | {"两": 2, "〇": 0}
_DAYS = {
    **dict.fromkeys(("次日", "翌日", "第2天", "明天", "明日", "隔天", "next day", "+1"), 1),
    **dict.fromkeys(("前1天", "前1日", "昨天", "昨日", "previous day"), -1),
    **dict.fromkeys(("今天", "今日", "当天", "当日"), 0),
}
_CLOCK = re.compile(
    r"(?P<before>凌晨|清晨|早晨|早上|早|上午|中午|下午|午后|傍晚|晚上|晚间|晚|夜里|夜间|半夜"
    r"|[ap]m)?\s*(?P<h>\d{1,4})\s*"
    r"(?:(?P<sign>[:点时h.;])钟?\s*(?:(?P<m>\d\d?)\s*(?:[:分]\s*(?:(?P<s>\d\d?(?:\.\d+)?)秒?)?)?"
    r"|(?P<part>半|[13]刻|整))?)?"
    r"\s*(?P<after>[ap]m|上午|下午)?(?:左右)?"
)
_BARE = re.compile(r"\d+(?:[.,]\d+)?")
_DASH = re.compile(r"\s*(?:[-—–―−─~〜至到→]+|\bto\b|\buntil\b|[,;、/])\s*|(?<=\d)一(?=\d)")


class Moment(NamedTuple):
    minutes: float
    date: dt.date | None = None
    # Where the cell says which half of the day it means: "before" or "after" the digits.
    half: str = ""
    # Minutes ahead of UTC, where the cell says.
    offset_min: float | None = None

    def at_offset(self, offset_min: float | None) -> "Moment":
        """The same instant on another clock."""
        if offset_min is None or self.offset_min in (None, offset_min):
            return self
        days, minutes = divmod(self.minutes + offset_min - (self.offset_min or 0), MINUTES_PER_DAY)
        return Moment(minutes, self.date and self.date + dt.timedelta(days), self.half, offset_min)


def bare_number(cell: Cell) -> float | None:
    if is_number(cell) or (isinstance(cell, str) and _BARE.fullmatch(typed(cell))):
        return float(typed(cell).replace(",", "."))
    return None


def unit_of_bare_times(cells: Iterable[Cell]) -> str | None:
    """What numbers such as 14.5, 0.604 or 1430 count. It is "" with none of them, and None when in doubt."""
    bare = [(value, cell) for cell in cells if (value := bare_number(cell)) is not None]
    values = [value for value, _cell in bare if 0 < value < _SERIAL_DATES.start]
    if not values:
        return ""
    if max(values) < 2:
        return "days"
    if max(values) > 48:
        clock_like = all(value.is_integer() and value % 100 < 60 and 100 <= value <= 4800 for value in values)
        padded = any(re.fullmatch(r"0\d{3}", typed(cell)) for _value, cell in bare)
        return "hhmm" if clock_like and (padded or max(values) >= 1500) else None
    if any(value < 1 for value in values) and not any(1 < value < 4 for value in values):
        return None
    hundredths = {round(value % 1 * 100, 6) for value in values} - {0}
    could_be_minutes = all(part.is_integer() and part < 60 for part in hundredths)
    return None if could_be_minutes and hundredths - {25, 50} else "hours"


def moment(cell: Cell, unit: str) -> Moment:
    if isinstance(cell, dt.timedelta):
        found = Moment(round(cell.total_seconds()) / 60)
    elif isinstance(cell, dt.time):
        found = Moment(round(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6) / 60)
    elif isinstance(cell, dt.date):
        found = _dated(cell, moment(cell.time(), unit).minutes if isinstance(cell, dt.datetime) else 0)
        if found.date and not isinstance(cell, dt.datetime):
            found = found._replace(half="date only")
    elif (value := bare_number(cell)) is not None:
        after_midnight = unit == "hhmm" and re.fullmatch(r"00?\d\d", typed(cell))
        found = _counted(number(value) / (100 if after_midnight else 1), unit or "hours")
    else:
        return _spoken(typed(cell)[:99])
    if not 0 <= found.minutes < _LATEST_MIN:
        raise no_time()
    return found


def _dated(date: dt.date, minutes: float) -> Moment:
    """Excel shows a time past 24:00 as a date at the very start of its calendar."""
    if date.year <= 1904:
        first_day = dt.date(1904, 1, 1) if date.year == 1904 else dt.date(1899, 12, 31)
        return Moment(minutes + MINUTES_PER_DAY * max(0, date.toordinal() - first_day.toordinal()))
    if date.year > 2200:
        raise no_time()
    return Moment(minutes, dt.date(date.year, date.month, date.day))


def _counted(value: float, unit: str) -> Moment:
    if _SERIAL_DATES.start <= value < _SERIAL_DATES.stop and unit != "min":
        return Moment(_counted(value % 1, "days").minutes, (_EXCEL_EPOCH + dt.timedelta(value)).date())
    for seconds in (value, value / 1000):
        if _UNIX_TIMES.start <= seconds < _UNIX_TIMES.stop:
            days, rest = divmod(round(seconds), 86_400)
            return Moment(rest / 60, dt.date(1970, 1, 1) + dt.timedelta(days), offset_min=0.0)
    if not 0 <= value < _LATEST_MIN:
        raise no_time()
    if unit == "hhmm":
        hours, minutes = divmod(round(value * 100 if value < 100 else value), 100)
        if minutes >= 60:
            raise no_time()
        return Moment(hours * 60.0 + minutes)
    if unit == "min":
        return Moment(value)
    exact = value * (60 if unit == "hours" else MINUTES_PER_DAY)
    # 17.08 hours is 17:05, cut short.
    return Moment(float(round(exact)) if abs(exact - round(exact)) < 0.31 else round(exact * 60) / 60)


def _in_digits(numeral: re.Match[str]) -> str:
    tens, ten, ones = numeral[0].rpartition("十")
    if ten:
        return str(_DIGITS.get(tens, 1) * 10 + _DIGITS.get(ones, 0)) if len(tens) < 2 > len(ones) else "?"
    return "".join(str(_DIGITS[character]) for character in ones)


def _spoken(text: str) -> Moment:
    # An ods file gives a time from 24:00 on as PT24H00M00S.
    text = re.sub(r"^pt(\d+)h(\d+)m([\d.]+)s$", r"\1:\2:\3", text)
    text = re.sub(r"^1900[-/]0?1[-/]0?0\s", "", " ".join(text.lstrip("'").split()))
    date, text = split_date(text)
    offset_min, text = split_offset(text)
    if not date:
        found = _time_of_day(text)
    elif not text:
        found = _dated(date, 0)._replace(half="date only")
    else:
        found = _time_of_day(re.sub(r"^(\d\d)(\d\d)(\d\d)?$", r"\1:\2:\3", text))
        found = _dated(date, found.minutes)._replace(half=found.half and "before")
    return found._replace(offset_min=offset_min)


@lru_cache(maxsize=4096)
def _time_of_day(text: str) -> Moment:
    text = re.sub("[零〇一二两三四五六七八九十]+", _in_digits, text).replace("∶", ":")
    text = re.sub(r"([ap])\.m\.?", r"\1m", text).replace("noon", "12pm").replace("midnight", "24:00")
    days = 0
    for word, offset in _DAYS.items():
        if word in text:
            text, days = text.replace(word, "", 1).strip("() "), offset
            break
    parts = _CLOCK.fullmatch(text)
    half = (parts["before"] or parts["after"] or "") if parts else ""
    if not parts or not (half or parts["sign"]) or int(parts["m"] or 0) > 59 or float(parts["s"] or 0) >= 60:
        raise no_time()
    # 下午2.5 could be minutes or parts of an hour.
    if parts["sign"] == "." and len(parts["m"] or "") != 2:
        raise no_time()
    hours = _hour_of_day(int(parts["h"]), half, by_windows=parts["s"] is not None)
    minutes = int(parts["m"] or 0) + {"半": 30, "1刻": 15, "3刻": 45}.get(parts["part"], 0)
    total = (
        (hours % 24 if days else hours) * 60 + minutes + float(parts["s"] or 0) / 60 + days * MINUTES_PER_DAY
    )
    return Moment(total, None, half and ("after" if parts["after"] else "before"))


def _hour_of_day(hour: int, half: str, by_windows: bool) -> int:
    if not half:
        return hour
    if half in ("am", "凌晨", "清晨", "早晨", "早上", "早", "上午"):
        if hour > 12:
            raise no_time()
        # People mean noon by 上午12点; Windows writes midnight as 上午 12:00:00.
        return hour if half == "上午" and not by_windows else hour % 12
    if hour > 24:
        raise no_time()
    if hour > 12:
        return hour
    if half == "中午":
        return hour if hour >= 10 else hour + 12
    if half in ("pm", "下午", "午后", "傍晚"):
        return hour % 12 + 12
    return hour % 12 + 24 if hour % 12 < 5 else hour + 12


def window_halves(cell: Cell) -> tuple[str, str]:
    """The start and the end of a cell such as “14:30-15:30”."""
    text = (
        typed(cell)[:199]
        .strip("()[]【】〔〕{}<> ")
        .removeprefix("从")
        .removeprefix("from ")
        .removesuffix("之间")
    )
    if text.count("(") > text.count(")"):
        text += ")"
    # The dashes within a date part nothing.
    masked = re.sub(
        r"\d{4}[-/]\d\d?[-/]\d\d?(?=[\st])|\d\d?/\d\d?/\d{4}", lambda date: "0" * len(date[0]), text
    )
    cuts = list(_DASH.finditer(masked))
    if len(cuts) > 1:
        cuts = [cut for cut in cuts if not re.fullmatch(r",\d", masked[cut.start() : cut.end() + 1])]
    cuts = cuts or list(re.finditer(r"(?<=:\d\d)\s+(?=\d\d?:)", masked))
    if 1 < len(cuts) <= _MOST_DASHES:
        cuts = [cut for cut in cuts if _is_time(text[: cut.start()]) and _is_time(text[cut.end() :])]
    if len(cuts) != 1 or not cuts[0].start() or cuts[0].end() == len(text):
        raise BadCell(
            _("This is not one window with a start and an end."), _("Type a window such as 14:30-15:30.")
        )
    return text[: cuts[0].start()], text[cuts[0].end() :]


def _is_time(text: str) -> bool:
    try:
        return _spoken(text).half != "date only"
    except BadCell:
        return False


def window(start: Moment, end: Moment, is_depot: bool) -> tuple[float, float, bool]:
    """Start, end, and whether the end was moved to the next day."""
    opens, closes = start.minutes, end.minutes
    ends_late = end.half == "after" or (end.half and opens < 360)
    if ends_late and not start.half and 60 <= opens <= closes - _NOON and opens < _NOON and not is_depot:
        opens += _NOON  # 2-4 pm
    if start.half and not end.half and closes < opens <= closes + _NOON and 60 <= closes < _NOON + 60:
        closes += _NOON  # 下午2点-4点
    if closes > opens or (closes == opens and not is_depot):
        return opens, closes, False
    overnight = closes + MINUTES_PER_DAY - opens < _NOON or (is_depot and (closes <= 240 or closes == opens))
    if (
        closes + MINUTES_PER_DAY < opens
        or end.date
        or not (overnight or closes == 0 or (end.half and closes < 360))
    ):
        remedy = _("Use the 24-hour clock, and 25:00 for one in the morning of the next day.")
        raise BadCell(_("The window ends before it starts."), remedy)
    return opens, closes + MINUTES_PER_DAY, closes > 0


def time_text(minutes: float) -> str:
    """The reverse of `moment`, with seconds only where there are any."""
    if minutes < 0:
        return f"previous day {time_text(minutes + MINUTES_PER_DAY)}"
    whole, seconds = divmod(round(minutes * 60, 6), 60)
    text = f"{int(whole) // 60:02d}:{int(whole) % 60:02d}"
    return f"{text}:{seconds:09.6f}".rstrip("0").rstrip(".") if seconds else text
