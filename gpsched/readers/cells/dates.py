"""The date and the offset from UTC that stand beside a time of day."""

import datetime as dt
import re

from dateutil import parser

from gpsched.i18n import _
from gpsched.readers.cells.values import BadCell

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_YEAR = r"(?:,? \d{4}|-\d\d(?:\d\d)?)?"
_DATE = re.compile(
    r"(?<![\d:.])(?:(?:\d{4} ?年 ?|\d\d年)?\d\d? ?月 ?\d\d?(?: ?[日号])?|\d{4}[-/.]\d\d?[-/.]\d\d?[日号]?"
    r"|\d\d?(?P<sign>[-/.])\d\d?(?P=sign)(?:\d{4}|\d\d)|20\d{6}(?=[ t]\d)"
    rf"|{_MONTH} {_DAY}{_YEAR}|{_DAY}[ -]{_MONTH}{_YEAR}"
    # Alone, 9-11 is a window and 7.15 a time.
    r"|^\d\d?[-/]\d\d?(?= \d\d?:| ?[上下中]午| ?全天)|^\d\d?[./]\d\d?[日号])(?:(?<=[日号])|(?![\d:]))t?"
)
_WEEKDAY = re.compile(
    r"\(?(?:(?:星期|周|礼拜)[一二三四五六日天]|\b(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\b)\)?"
)
_OFFSET = re.compile(
    r"(?:(?P<zone>(?<=\d)z|\(?\b(?:utc|gmt))(?: ?(?P<named>[-+]\d\d?(?::?\d\d)?))?\)?"
    # 09:00-11:00 is a window, so a negative offset must follow seconds.
    r"|(?P<bare>\+\d\d(?::?\d\d)?|(?<=:\d\d:\d\d)-\d\d:?\d\d|(?<=\.\d{3})-\d\d:?\d\d|(?<=\d )-\d{4}))"
    r"(?: ?\([^()]*\)| cst|\[[a-z/_]+\])?$"
)
_LOCAL = re.compile(r"\(?(?:北京时间|中国标准时间|\bcst\b(?: \d{4})?|asia/shanghai)\)?")


def no_time() -> BadCell:
    return BadCell(_("This is not a time of day."), _("Type a time such as 14:30."))


def split_date(text: str) -> tuple[dt.date | None, str]:
    """The date in a lower-case text, if there is one, and the rest."""
    if not (found := _DATE.search(text)):
        return None, text
    written = re.sub(
        r"^(\d\d)年", r"20\1年", found[0].removesuffix("t") if found[0][-2].isdigit() else found[0]
    )
    written = re.sub(" ?[年月] ?", "/", written).rstrip("日号 ")
    if re.fullmatch(r"\d+\.\d+", written):
        written = written.replace(".", "/")
    try:
        # Day and month may be either way round; dates are only compared with each other.
        date = parser.parse(written, dayfirst=found["sign"] == ".").date()
    except (ValueError, OverflowError):
        raise no_time() from None
    rest = _WEEKDAY.sub("", f"{text[: found.start()]} {text[found.end() :]}")
    return date, rest.strip(" ,").removeprefix("at ")


def split_offset(text: str) -> tuple[float | None, str]:
    """The minutes ahead of UTC that a lower-case text ends with, if any, and the rest."""
    if not (found := _OFFSET.search(text)):
        return None, _LOCAL.sub("", text).strip()
    digits = (found["named"] or found["bare"] or "+0").replace(":", "")
    hours, minutes = (digits[1:-2], digits[-2:]) if len(digits) > 3 else (digits[1:], "0")
    if int(hours) > 14 or int(minutes) > 59:
        raise no_time()
    return (int(hours) * 60.0 + int(minutes)) * (-1 if digits[0] == "-" else 1), text[: found.start()].strip()
