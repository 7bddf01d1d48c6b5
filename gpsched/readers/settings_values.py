"""A setting as people type it into a field: 1,200, 14000斤, 7吨, 800元, 2吨/小时, 半小时 or 下午3点."""

import re
from contextlib import suppress
from typing import Any

from gpsched.clock import clock
from gpsched.errors import Fault, InputError
from gpsched.i18n import N_, _
from gpsched.model import Spec
from gpsched.readers.cells.numerals import CHINESE_DIGITS, CHINESE_POWERS, numeral, with_digits
from gpsched.readers.cells.times import moment
from gpsched.readers.cells.values import BadCell, number, typed
from gpsched.readers.cells.words import KG_PER_UNIT, WEIGHT_UNITS
from gpsched.weights import get_weight_unit

_JIN_UNITS = {"kg": N_("jin"), "kg/min": N_("jin/min"), "yuan/kg": N_("yuan/jin")}


def _sizes(size: float, words: str) -> dict[str, float]:
    return dict.fromkeys(words.split(), size)


_MINUTES = _sizes(1, "min mins minute minutes 分 分钟")
_MINUTES |= _sizes(60, "h hr hrs hour hours 时 小时 个小时 钟头 个钟头")
# For each unit that settings are held in, the words that may be typed for it, and how much each is of it.
_SIZES = {
    "": _sizes(1, "辆 台 部 个 趟 次 倍 x truck trucks trip trips"),
    "kg": {word: KG_PER_UNIT[unit] for word, unit in WEIGHT_UNITS.items()},
    "yuan": _sizes(1, "yuan rmb cny 元 块 块钱") | _sizes(0.1, "角 毛 毛钱"),
    "km": _sizes(1, "km 公里 千米"),
    "min": _MINUTES,
    "h": {word: minutes / 60 for word, minutes in _MINUTES.items()},
}
_NO_LIMIT = re.compile(r"不限制?|无限制?|没有限制|no limit|unlimited|inf|∞")
_PER = re.compile(r"(?P<amount>.+?)\s*(?:/|每|\bper\b|(?<=[元块角毛钱斤吨克里米])一)\s*(?P<per>\D+)")
_PER_FIRST = re.compile(rf"每(?P<per>\D+?)\s*(?P<amount>[\d半{CHINESE_DIGITS}{CHINESE_POWERS}].*)")
_HOURS_AND_MINUTES = re.compile(r"(\d+)\s*(?:个?小时|h)\s*([0-5]?\d)\s*(?:分钟?|min)?")
_AMOUNT = re.compile(
    rf"[¥￥]?\s*((?:[-+\d.,。'’ 点半{CHINESE_DIGITS}]|(?!千[克米])[{CHINESE_POWERS}]|e(?=[-+]?\d))+)(\D*)"
)
_LONGEST_TEXT = 60


def shown_unit(held_in: str) -> str:
    """The name of a setting's unit, with weights as this thread shows them."""
    return _(_JIN_UNITS.get(held_in, held_in) if get_weight_unit() == "jin" else held_in)


def shown_size(spec: Spec) -> float:
    """How much one of `shown_unit` is in the unit that the setting is held in."""
    unit, _slash, per = spec.unit.partition("/")
    return _bare_size(unit) / _bare_size(per)


def typed_value(spec: Spec, text: str) -> Any:
    """The value as a settings file would have it. A number without a unit is in `shown_unit`."""
    spelt = typed(text)
    if spec.kind == "time":
        # What is no time goes on as it is, for the reader of settings to refuse.
        with suppress(BadCell):
            return clock(moment(text, "").minutes)
    if spec.kind not in ("number", "whole"):
        return text
    if spec.unlimited and (not spelt or _NO_LIMIT.fullmatch(spelt)):
        return "inf"
    if spec.optional and not spelt:
        return None
    try:
        value = _quantity(spelt, spec.unit)
    except BadCell as error:
        raise _refusal(spec, text, *error.args) from None
    if not spec.least <= value <= spec.most or (spec.kind == "whole" and value % 1):
        raise _refusal(spec, text, _range_advice(spec))
    return value


def _refusal(spec: Spec, text: str, advice: str) -> InputError:
    return InputError(Fault(_("{key} cannot be “{value}”.").format(key=_(spec.label), value=text), advice))


def _range_advice(spec: Spec) -> str:
    if spec.kind == "whole":
        return spec.allowed
    least, most = spec.least / shown_size(spec), spec.most / shown_size(spec)
    return _("Give a number from {least} to {most}.").format(least=f"{least:g}", most=f"{most:.0f}")


def _quantity(text: str, held_in: str) -> float:
    if len(text) > _LONGEST_TEXT:
        raise _no_number()
    unit, _slash, per_unit = held_in.partition("/")
    if unit == "min" and (found := _HOURS_AND_MINUTES.fullmatch(text)):
        return int(found[1]) * 60 + int(found[2])
    amount, per_word = text, ""
    if found := _PER_FIRST.fullmatch(text) or _PER.fullmatch(text):
        amount, per_word = found["amount"], found["per"].strip()
    if not (found := _AMOUNT.fullmatch(with_digits(amount))):
        raise _no_number()
    word = found[2].strip()
    if (word and word not in _SIZES[unit]) or (per_word and per_word not in _SIZES[per_unit]):
        raise _wrong_unit(held_in)
    size = _SIZES[unit][word] if word else _bare_size(unit)
    per_size = _SIZES[per_unit][per_word] if per_word else _bare_size(per_unit)
    # Twelve digits drop the binary noise of a conversion.
    return float(f"{_number(found[1].strip()) * size / per_size:.12g}")


def _bare_size(unit: str) -> float:
    return KG_PER_UNIT[get_weight_unit()] if unit == "kg" else 1.0


def _number(digits: str) -> float:
    if re.fullmatch(r"[1-9]\d*,(?:\d{4,}|\d0)", digits):
        # 1,20 and 1,2000 are slips for thousands as likely as they are decimals.
        raise _no_number()
    with suppress(BadCell):
        return number(digits)
    if digits.isascii() or (value := numeral(digits)) is None:
        raise _no_number()
    return value


def _no_number() -> BadCell:
    return BadCell(_("Type one number in digits, such as 1200."))


def _wrong_unit(held_in: str) -> BadCell:
    if not held_in:
        return _no_number()
    return BadCell(_("Give it in {unit}.").format(unit=shown_unit(held_in)))
