"""What a spreadsheet's number format adds to a number: a unit, a scale or leading zeros.

The number is kept whole. A library that renders formats would round it as the screen does.
"""

import math
import operator
import re
from functools import lru_cache
from typing import NamedTuple

from gpsched.readers.cells.sheets import Cell, LabelledNumber
from gpsched.readers.cells.text import plain
from gpsched.readers.cells.words import WEIGHT_UNITS, simplified

# In turn: quoted text, an escaped character, padding, a bracket, and any other character.
_TOKEN = re.compile(r'"([^"]*)"?|[\\!](.)|[_*].|\[([^\]]*)\]|((?i:general|g/通用格式)|.)', re.S)
_CONDITION = re.compile(r"(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?)")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_MULTIPLES = {"万": 10_000, "千": 1000, "k": 1000, "百": 100}
_NO_UNIT = re.compile(r"大?约|左右|重量?|共计?|元|[\W\d_]")


class _Section(NamedTuple):
    condition: tuple[str, float] | None
    # The digits' places as 0, # and ?, with the commas, points and colons among them.
    places: str
    label: str


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    sections, condition, places, label = [], None, "", ""
    for quoted, escaped, bracket, bare in [*_TOKEN.findall(code[:255]), ("", "", "", ";")]:
        if bare == ";":
            sections.append(_Section(condition, places, label))
            condition, places, label = None, "", ""
        elif compared := _CONDITION.fullmatch(bracket):
            condition = compared[1], float(compared[2])
        elif len(bare) > 1:
            places += "#"
        elif bare and bare in "0#?,.:%":
            places += bare
        elif (text := quoted or escaped or bare) in (".", ":") and places and not label:
            # A point that is only text, as in 0!.0,"万", shifts the digits that stand after it.
            places += "!" if text == "." else text
        elif bracket.startswith("$"):
            label += bracket[1:].partition("-")[0]
        else:
            label += text
    return tuple(sections)


def _section(number: float, code: str) -> _Section:
    sections = _sections(code)[:3]
    if any(section.condition for section in sections):
        fits = (s for s in sections if not s.condition or _COMPARE[s.condition[0]](number, s.condition[1]))
        return next(fits, _Section(None, "", ""))
    return sections[0]


def is_plain(code: str) -> bool:
    """Whether the format leaves every number as it is, or is one for dates and times."""
    bare = "".join(token[3] for token in _TOKEN.findall(code[:255]) if len(token[3]) == 1)
    if re.search("[yhs]|[dm]{2}|m.*d|e[-+]", re.sub("kgs?|lbs", "", bare.lower())):
        return True
    return not any(s.label.strip() or re.search("^00+$|[!:]|,(?![0#?])", s.places) for s in _sections(code))


def shown_as(number: float, code: str) -> Cell:
    """The cell that a number is under its format, such as “007” or “1.16吨”."""
    _condition, places, label = _section(number, code)
    if not math.isfinite(number) or "%" in places or not re.search("[0#?]", places):
        return number
    if re.fullmatch("00+", places) and not label.strip() and number.is_integer():
        return f"{number:0{len(places)}.0f}"
    if re.fullmatch("[0#]{1,2}:00", places) and number.is_integer() and number >= 0:
        return f"{number // 100:02.0f}:{number % 100:02.0f}"
    thousands = sum(map(len, re.findall(r"(?<=[0#?.]),+(?![0#?,])", places)))
    shifted = len(re.findall("[0#?]", places.partition("!")[2].partition(".")[0]))
    return _labelled(number / 10 ** min(3 * thousands + shifted, 30), label)


def displayed_as(number: float, text: str) -> Cell | None:
    """The same, where a file gives the text on the screen and no format. None if that is no number."""
    if re.fullmatch(r"0\d{1,30}", text):
        return text
    parts = re.fullmatch(r"([^\d-]{0,9})(-?\d[\d,. ]{0,30})([^\d%]{0,9})", plain(text))
    if not parts or not math.isfinite(number):
        return None
    for mark, grouping in (".,", ",."):
        whole, _mark, decimals = re.sub(f"[{grouping} ]", "", parts[2]).partition(mark)
        if mark not in decimals:
            for scale in (1, 1000, 10_000, 1_000_000):
                if abs(number / scale - float(f"{whole}.{decimals}")) <= 0.501 / 10 ** len(decimals):
                    return _labelled(number / scale, parts[1] + parts[3])
    return None


def _labelled(number: float, label: str) -> Cell:
    word = _NO_UNIT.sub("", simplified(plain(label)).lower())
    if word not in WEIGHT_UNITS and word[:1] in _MULTIPLES and word[1:] in ("", *WEIGHT_UNITS):
        number, word = round(number * _MULTIPLES[word[0]], 9), word[1:]
    if word in WEIGHT_UNITS:
        return f"{number:.15g}{word}"
    return LabelledNumber(number, word) if word else number
