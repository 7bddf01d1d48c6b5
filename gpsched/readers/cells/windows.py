"""Windows in words: 上午, 全天, 9点以后, 11点前 and their like."""

import re

from gpsched.i18n import _
from gpsched.model import MINUTES_PER_DAY, DayParts
from gpsched.readers.cells.dates import split_date
from gpsched.readers.cells.sheets import Cell
from gpsched.readers.cells.times import Moment, moment, window, window_halves
from gpsched.readers.cells.values import BadCell, typed

Edges = tuple[Moment, Moment]

_NOON = MINUTES_PER_DAY / 2
_MORNING = r"上午|早上|早晨|清晨|清早|一大?早|早|上半天|前半天|前晌|午前|mornings?|forenoon|a\.?m\.?"
_AFTERNOON = r"下午|午后|下半天|后半天|后晌|下晌|afternoons?|p\.?m\.?"
_WHOLE_DAY = re.compile(
    r"全天候?|全日|一?整天|一天|白天|不限(?:时间)?|时间不限|随时|随便|随意|任意(?:时间|时段)?|任何时[间候]"
    r"|无要求|(?:什么|啥)时[候间]|几点|均可|皆可|都可以?|都行|24小时|上、?下午|上午[和或、/,]?下午"
    r"|(?:all|whole|full)[ -]?day|any ?time|any|daytime"
)
# A list is for one day, so it does not matter what its writers call that day.
_POLITE = re.compile(
    r"^(?:今天|今日|当天|当日|明天|明日|[今明](?=早)|today|tomorrow|最好|尽量|(?:in )?the |\s)+"
    r"|(?<=.)(?:都可以?|都行|均可|皆可|都在家?|在家|有空|有人|可以|过来|来|吧|[.。!\s]){1,4}$"
)
_FROM = re.compile(
    r"从?(.+?)\s*(?:[以之过]?后|往后|起|开始|onwards?|or later)"
    r"|(?:after|from|not before|最早|不早于|>=?|≥)\s*(.+)"
)
_UNTIL = re.compile(
    r"(?:before|by|until|till|not? later than|最[晚迟]|不[晚迟]于|截止到?|<=?|≤)\s*(.+?)(?:[以之]?前)?"
    r"|(.+?)\s*(?:[以之]?前|为止|截止|or earlier)"
)
_AROUND = re.compile(r"(?:大[约概]|约)?(.+?)(?:左右|前后)|(?:around|about|大[约概]|约)\s*(.+)")
_AROUND_MIN = 30
TWO_TIMES = re.compile(r"[\d点半][-~—至到]\D*\d+[:点]")
# Some tables add the hours to the word, and then the hours count.
_WITH_HOURS = re.compile(rf"({_MORNING}|{_AFTERNOON}|全天|中午)\s*\((.*\d.*)\)")


def read_window(cell: Cell, parts: DayParts) -> tuple[float, float]:
    """The minutes of any window in one cell, in words or as two times. Raises `BadCell` for anything else."""
    start, end = worded_window(cell, parts) or (
        edge(half, side, parts) for side, half in enumerate(window_halves(cell))
    )
    return window(start, end, is_depot=False)[:2]


def is_whole_day(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_WHOLE_DAY.fullmatch(_bare(typed(cell))))


def names_both_edges(cell: Cell, side: int, parts: DayParts) -> bool:
    """Whether a window's start (side 0) or end (side 1) holds a whole window. 9点以后 is only a start."""
    if not isinstance(cell, str) or typed(cell) == "中午":
        return False
    if TWO_TIMES.search(typed(cell)):
        return True
    try:
        worded = worded_window(cell, parts)
    except BadCell:
        return False
    return bool(worded) and not (_UNTIL if side else _FROM).fullmatch(_bare(typed(cell)))


def edge(cell: Cell, side: int, parts: DayParts, unit: str = "") -> Moment:
    """The start (side 0) or the end (side 1) of a window, given as a time or as a part of the day."""
    if isinstance(cell, str) and typed(cell) == "中午":
        return Moment(_NOON, half="before")
    try:
        return moment(cell, unit)
    except BadCell:
        if edges := worded_window(cell, parts):
            return edges[side]
        raise


def worded_window(cell: Cell, parts: DayParts) -> Edges | None:
    """The window that the cell names in words, or None if it names none."""
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    try:
        date, text = split_date(typed(cell))
    except BadCell:
        return None
    if not (span := _span(_bare(text), parts)):
        return None
    return Moment(span[0], date, "before"), Moment(span[1], date, "before")


def _bare(text: str) -> str:
    return text if _WHOLE_DAY.fullmatch(text) else _POLITE.sub("", text)


def _span(text: str, parts: DayParts) -> tuple[float, float] | None:
    if both := _WITH_HOURS.fullmatch(text):
        return read_window(both[1] * bool(re.match(r"下午.*\([1-7]\D", text)) + both[2], parts)
    if _WHOLE_DAY.fullmatch(text):
        return parts.morning_from, parts.afternoon_until
    if re.fullmatch(_MORNING, text):
        return parts.morning_from, parts.morning_until
    if re.fullmatch(_AFTERNOON, text):
        return parts.afternoon_from, parts.afternoon_until
    if re.fullmatch("中午|晌午|midday|lunchtime", text):
        return parts.morning_until - 60, parts.afternoon_from + 60
    if re.fullmatch("傍晚|late afternoon", text):
        return max(parts.afternoon_from, parts.afternoon_until - 120), parts.afternoon_until
    if (minutes := _time_in(_AROUND, text, parts)) is not None:
        return max(0, minutes - _AROUND_MIN), minutes + _AROUND_MIN
    if (minutes := _time_in(_FROM, text, parts)) is not None:
        return minutes, parts.afternoon_until if minutes < parts.afternoon_until else MINUTES_PER_DAY
    if (minutes := _time_in(_UNTIL, text, parts)) is not None:
        if minutes <= parts.morning_from:
            raise BadCell(_("The window ends before it starts."), _("Type a window such as 14:30-15:30."))
        return parts.morning_from, minutes
    return None


def _time_in(pattern: re.Pattern[str], text: str, parts: DayParts) -> float | None:
    if not (found := pattern.fullmatch(text)):
        return None
    clock = (found[1] or found[2]).strip()
    if clock in ("中午", "午饭", "晌午"):
        return _NOON
    try:
        time = moment(clock + ":00" * clock.isdecimal(), "")
    except BadCell:
        return None
    if time.minutes >= MINUTES_PER_DAY:
        return None
    # Nobody means the small hours by 3点以后, nor the dawn by 6点前.
    latest = parts.afternoon_until - (pattern is not _UNTIL)
    afternoon = time.minutes + _NOON <= latest and time.minutes < parts.morning_from
    return time.minutes + _NOON * (afternoon and not time.half and not clock.startswith("0"))
