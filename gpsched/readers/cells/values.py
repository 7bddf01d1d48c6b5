"""Numbers, weights and coordinates as people type them."""

import math
import re
from functools import lru_cache

from gpsched.i18n import _
from gpsched.readers.cells.numerals import with_digits
from gpsched.readers.cells.sheets import Cell, LabelledNumber, cell_text
from gpsched.readers.cells.text import plain
from gpsched.readers.cells.words import KG_PER_UNIT, WEIGHT_UNITS, simplified

# What form services put where a question was left empty or was not shown.
_UNANSWERED = re.compile(r"[(（\[](?:空|跳过|未填写?|未作答|empty|skipped)[)）\]]|未填写?|未作答")
_NONE = re.compile(
    r"[-—–―−─ー~_/\\×x✗]*|无|没有|暂无|否|不|不需要?|不用|不要|无需|(?:不|无需|不需要?)(?:预冷"
    r"|分级)|零|none|nil|no|n/a|null|" + _UNANSWERED.pattern
)
_NO_DIGITS = re.compile("[²³¹¼-¾⁰-₉⅐-⅟①-⒛]")
_ERROR = re.compile(r"#(?:n/a|[a-z/0_]+[!?]|#+|getting_data)|err:\d+", re.I)
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", re.A)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{others} '’]\d{{3}})+(?:\{mark}\d*)?")
    for mark, others in (".,", ",.")
}
_WEIGHT = re.compile(
    r"(?:大?约|about|ca\.|≈|~)?\s*([-+]?[\d.,'’ ]*\d\.?(?:e[-+]?\d+)?)\s*(万"
    r"|千(?!克))?\s*\(?([^\d()]*?)\)?\.?(?:左右)?"
)
_PART = r"(\d+(?:[.,]\d+)?)\s*"
_DEGREES = re.compile(
    rf"([-+])?{_PART}(?:[°度od:\s]\s*(?:{_PART}(?:['分:\s]\s*(?:{_PART}(?:''|\"|秒)?)?)?)?)?"
)
_ADDRESSED = re.compile(
    r".*?[一-龥].*?[\s(\[|;,]((?:经度:? ?)?-?\d{1,3}\.\d{3,}[, ]+(?:纬度:? ?)?-?\d{1,3}\.\d{3,})[)\]]?", re.S
)
_SIDES = {"东经": "e", "西经": "w", "北纬": "n", "南纬": "s"}
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "。": ".", "′": "'", "’": "'", "‘": "'", "”": '"', "“": '"', "\u030a": "°"}
)


class BadCell(ValueError):
    """A cell that cannot be read: `args` are the cause and the way to mend it."""


def typed(cell: Cell) -> str:
    """The cell's text in one spelling: lower case, half width and simplified."""
    if isinstance(cell, str) and len(cell) < 100:
        return _remembered_spelling(cell)
    return _spelling(cell)


def _spelling(cell: Cell) -> str:
    text = cell_text(cell)
    # A footnote's mark must not become a digit.
    return text.lower() if text.isascii() else simplified(plain(_NO_DIGITS.sub("?", text))).lower()


# Each cell is asked for many times over.
_remembered_spelling = lru_cache(maxsize=2**15)(_spelling)


def is_none(cell: Cell) -> bool:
    return isinstance(cell, str) and (not cell or bool(_NONE.fullmatch(typed(cell))))


def is_unanswered(text: str) -> bool:
    return bool(_UNANSWERED.fullmatch(text))


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def check_not_error(cell: Cell) -> None:
    if is_error(cell):
        raise BadCell(_("The cell holds an error."), _("Mend its formula, or type the value."))
    if isinstance(cell, str) and cell.startswith("="):
        raise BadCell(
            _("The cell holds a formula with no result."),
            _("Open the file in Excel or WPS and save it, or type the value."),
        )


def number(cell: Cell, mark: str = ".") -> float:
    """`mark` is the table's decimal mark, which settles what 1,160 is."""
    if isinstance(cell, int | float) and is_number(cell):
        value = float(cell)
    else:
        text = typed(cell).translate(_SIGNS).lstrip("'")
        other = "," if mark == "." else "."
        if _GROUPED[mark].fullmatch(text):
            text = re.sub(f"[{other} ']", "", text)
        elif text.count(",") + text.count(".") > 1 and _GROUPED[other].fullmatch(text):
            text = re.sub(f"[{mark} ']", "", text)
        text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text) and text.lstrip("+-") not in ("inf", "infinity", "nan"):
            raise BadCell(_("This is not a number."), _("Type one number in digits, such as 1200."))
        value = float(text)
    if not math.isfinite(value):
        raise BadCell(_("This is not a finite number."), _("Type one number in digits, such as 1200."))
    return value


def weight(cell: Cell, mark: str, column_unit: str) -> tuple[float, str]:
    """The kg, and the unit that the cell itself names, if any."""
    if is_none(cell):
        return 0.0, ""
    parts = (
        _WEIGHT.fullmatch(with_digits(typed(cell).translate(_SIGNS).lstrip("'")[:99]))
        if isinstance(cell, str)
        else None
    )
    digits, times, word = parts.groups("") if parts else (cell, "", "")
    if isinstance(cell, LabelledNumber) and cell:
        message = _("The cell's format shows it in “{unit}”, which is no known unit of weight.")
        raise BadCell(message.format(unit=cell.label), _("Type the weight in kg, t or 斤."))
    if word and word.strip() not in WEIGHT_UNITS:
        raise BadCell(_("This is not a weight in a known unit."), _("Type the weight in kg, t or 斤."))
    own_unit = WEIGHT_UNITS.get(word.strip(), "")
    kg_each = KG_PER_UNIT[own_unit or column_unit] * {"万": 10_000, "千": 1000, "": 1}[times]
    # Nobody weighs fruit to the gram, nor orders thousands of tonnes: the table's mark misleads here.
    three_digits = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", digits) if isinstance(digits, str) else None
    if three_digits and (three_digits[1] != mark if kg_each >= 1000 else three_digits[1] == mark == ","):
        raise BadCell(
            _("The separator here could mark thousands or decimals."), _("Type the number without it, in kg.")
        )
    kg = number(digits, mark)
    if (
        isinstance(digits, str)
        and mark == "."
        and re.fullmatch(r"\d+,\d+", digits)
        and kg % 1
        and kg_each < 1000
    ):
        raise BadCell(
            _("The separator here could mark thousands or decimals."), _("Type the number without it, in kg.")
        )
    kg = kg if kg_each == 1 else round(kg * kg_each, 6)
    if kg < 0:
        raise BadCell(_("An amount cannot be negative."), _("Type the weight, or leave it empty for none."))
    if kg > 1e7:
        raise BadCell(_("No farm has so much fruit."), _("Check the number and its unit."))
    return abs(kg), own_unit


def degrees(cell: Cell) -> tuple[float, str]:
    """Decimal degrees, and the side (n, s, e or w) where the cell names one."""
    if is_number(cell):
        return number(cell), ""
    text = _coordinate_text(cell)
    side = next((letter for letter in "nsew" if text.startswith(letter) or text.endswith(letter)), "")
    text = text.strip(side + " ").lstrip("'")
    if _NUMBER.fullmatch(text):
        value = number(float(text))
    else:
        parts = _DEGREES.fullmatch(text)
        numbers = [float(part.replace(",", ".")) for part in parts.groups()[1:] if part] if parts else []
        if not parts or any(part >= 60 for part in numbers[1:]) or any(part % 1 for part in numbers[:-1]):
            raise BadCell(_("This is not a coordinate."), _("Type degrees such as 109.4269 or 109°25′37″."))
        value = sum(part / 60**place for place, part in enumerate(numbers)) * (-1 if parts[1] == "-" else 1)
    return (-abs(value) if side in ("s", "w") else value), side


def _coordinate_text(cell: Cell) -> str:
    text = typed(cell)[:199].translate(_SIGNS)
    for word, letter in _SIDES.items():
        text = text.replace(word, letter)
    return text


def pair(cell: Cell) -> tuple[str, str]:
    """The two halves of a cell such as “109.4269,35.762”."""
    # Form services give a point that was picked on a map after its address.
    if addressed := _ADDRESSED.fullmatch(typed(cell)[-199:]):
        cell = addressed[1]
    text = _coordinate_text(cell).removeprefix("point").strip("()[]{} ")
    text = re.sub(r"(?:经度|longitude|lng|lon)\s*[:=]?\s*(?=\d)", "e", text)
    text = re.sub(r"(?:纬度|latitude|lat)\s*[:=]?\s*(?=\d)", "n", text)
    for separator in (
        r"[;、/|\n]",
        r",\s",
        ",",
        r"\s+",
        r"(?<=[nsew])\s*(?=\d)",
        r"(?<=[\d\"'°秒分度])\s*(?=[nsew]\s*\d)",
        r"(?<=[\"秒])\s*(?=\d)",
    ):
        halves = [half.strip(" ,") for half in re.split(separator, text)]
        if len(halves) == 2 and all(re.search(r"\d", half) for half in halves):
            return halves[0], halves[1]
    raise BadCell(
        _("This is not a pair of coordinates."), _("Type longitude and latitude, such as 109.4269,35.762.")
    )
