"""Takes one line of free text apart: who, where, how much of which service, and when."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from gpsched.i18n import _
from gpsched.model import GRADING, PRECOOLING, SERVICES, DayParts, Service
from gpsched.model.book import name_key
from gpsched.readers.cells.numerals import CHINESE_DIGITS, CHINESE_POWERS, numeral
from gpsched.readers.cells.text import plain
from gpsched.readers.cells.values import BadCell
from gpsched.readers.cells.windows import read_window
from gpsched.readers.cells.words import WEIGHT_UNITS, crop_family, simplified
from gpsched.readers.lists.places import LINK, Place, read_place
from gpsched.readers.tables.book_matching import Matcher, Who

# What has been understood is blanked out with the first; what must stay words is shielded with the second.
_TAKEN, _SHIELD = "\0", "\ue000"
_LONGEST_NAME = 12


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.I)


_PAIR = _pattern(
    r"(?:经纬度|坐标|位置|定位)?:?\s*\(?(?<![\d.])((?:经度|东经|纬度|北纬|[en])?:?\d{1,3}\.\d{3,}°?[en]?[\s,;、/]+"
    r"(?:经度|东经|纬度|北纬|[en])?:?\d{1,3}\.\d{3,}°?[en]?)\)?"
)
_PHONE = _pattern(
    r"(?:(?:联系)?(?:电话|手机)(?:号码?)?|联系方式|tel|phone)?:?\s*(?<!\d)"
    r"((?:\+?86[ -]?)?1[3-9]\d[ -]?(?:\d{4}|[*x]{3,4})[ -]?\d{4}|0\d{2,3}-?\d{7,8}"
    r"|尾号:?\s*\d{4}|\d{7,12})(?!\d)"
)
_DATE = _pattern(
    r"(?:\d{4}年)?\d\d?月\d\d?[日号]|\d{4}[-/.]\d\d?[-/.]\d\d?|(?<!\S)\d\d?[日号](?=\s|$|[上下中全早])"
    r"|(?:星期|礼拜|(?<!\S)下?周)[一二三四五六日天](?![\d百千万吨点])|大?后天"
)
_NEAR_DAY = _pattern(
    r"[今明](?:天|日(?=[\s上下中早全\d]|$))|(?<![一-鿿])[今明](?=早[上晨\d五六七八九十]|晚)|\btomorrow\b|\btoday\b"
)

_CHINESE = CHINESE_DIGITS + CHINESE_POWERS
_FIGURE = r"\d{1,2}(?:,\d{3})(?!\d)|\d+(?:\.\d+)?"
_NUMBER = (
    rf"(?:{_FIGURE})(?:\s?(?:[{CHINESE_POWERS}](?!克)|[kw](?![a-z]))+(?:零?\d+|[{CHINESE_DIGITS}])?)*"
    rf"|[{_CHINESE}]+(?:点[{CHINESE_DIGITS}]+(?=[万吨])万?)?(?:(?<=[{CHINESE_POWERS}])\d+)?|半"
)
_UNIT = r"公斤|千克|市斤|公?吨|斤|(?:kgs?|kilo(?:gram)?s?|tonnes?|tons?|t|jin)(?![a-z])"
_ABOUT = r"(?:大[约概]|约|估计|预计|差不多|一?共|总共|about |~)?\s*"
_WEIGHT = _pattern(
    rf"{_ABOUT}(?P<range>(?<![\d:点])(?:\d{{3,}}|[\d.]+(?=[-~到至][\d.]+[吨t千万])|[{CHINESE_DIGITS}][百千万吨]?)"
    rf"(?:{_UNIT})?[-~到至或])?(?P<minus>(?<![^\s:])-|减[少去掉]?|(?<![一-鿿])少)?"
    rf"(?P<number>{_NUMBER})[多来余几]?\s*\(?(?P<unit>{_UNIT})\)?"
    rf"(?P<rest>(?<=吨)(?:半|[1-9{CHINESE_DIGITS}](?![\d:.点时{CHINESE_POWERS}])))?(?:多|左右|上下)?"
)
_COUNTED = _pattern(rf"(?:{_NUMBER})[多来余几]?\s*(?:[箱筐件袋车框包克g]|boxes|crates)(?![a-z])")
_PER_BOX = _pattern(rf"每[箱筐件袋框包]{_ABOUT}(?:{_NUMBER})\s*(?:{_UNIT})?")
_BARE = _pattern(
    rf"{_ABOUT}(?<![\d.a-z#])(?P<number>(?=\d|[{CHINESE_DIGITS}]+[百千万仟佰])(?:{_NUMBER}))"
    r"(?![\d.]*\s?[号组队社亩户棵岁元块人个月年次辆米%a-z])(?:多|左右)?"
)

_HOUR = (
    r"(?:(?<!\d)\d\d?|(?<![早晚快慢多少])(?:十[一二三四五六七八九]?|二十[一二三]?|[一二两三四五六七八九]))"
)
_CLOCK = (
    rf"(?:{_HOUR}\s?[点时]钟?(?:半|整|[一三]刻|(?:[0-5]\d|[二三四五]?十五?)(?![\d百千万])分?)?"
    r"|(?<![\d:])\d\d?(?::\d\d){1,2}(?:\s?[ap]m)?|(?<!\d)\d\d?\s?[ap]m)"
)
_PART = (
    r"(?:上午|下午|中午|早上|[今明]早|早晨|清晨|清早|一大?早|傍晚|晚上|午后|午饭|[上下前后]半天|[前后]晌|晌午"
    r"|\bmorning\b|\bafternoon\b|\bnoon\b|\b[ap]m\b)"
)
_MOMENT = rf"(?:(?:{_PART}|[早晚])\s*{_CLOCK}|{_CLOCK}|{_PART})"
_TO = r"\s*(?:[-—–~〜至到]+|\bto\b)\s*"
_TIME = _pattern(
    r"(?:(?:预约|服务|上门)?时间段?:?\s*)?(?:最好|尽量)?(?P<excluded>(?<![级冷特分])(?:不要|别)在?|除了|避开)?(?P<time>"
    r"上、?下午|上午[和或、/,\s]?下午(?=都|均|皆)|全天候?|全日|一?整天|白天|(?:时间)?不限(?:时间)?|随时|随便|任意时间"
    r"|任何时[间候]|(?:什么|啥)时[候间]|几点|(?<=时间)都行|\ball day\b|\bany ?time\b"
    r"|(?:从|最早|最[晚迟]|不[早晚迟]于|大[约概]|约|(?:after|before|from|by|until|around) )?"
    rf"(?:{_PART}?\s*{_HOUR}{_TO}(?={_CLOCK})|{_MOMENT}{_TO}|{_CLOCK}\s+(?=\d\d?:))?{_MOMENT}"
    r"(?:\s*(?:[以之过]?后|[以之]?前|往后|左右|前后|之间|开始|起|为止))?"
    r")(?P<refused>\s*(?:不行|不在家?|没空|没人|不方便|不可以|有事|别来|不要(?:来|了?(?![一-鿿]))))?"
    r"(?:都可以?|都行|均可|皆可|都?在家|有空|有人|可以|过来|来)*"
)

_GRADE, _COOL = r"(?:分级|分选|分拣|选果|grad(?:ing|er?))", r"(?:预冷|打冷|冷却|(?:pre-?)?cool(?:ing|er)?)"
# 只要分级车 and 分级车3000斤 order a service, and 分级车停门口 does not.
_MACHINE = rf"(?:[车机](?(no)|(?(only)|(?:(?![一-鿿])|(?=[{CHINESE_DIGITS}])))))?(?![车机])"
_NOT = (
    r"(?:不(?:需要?|用|要|想|打算|准备|做|搞)?|无需?|没有?|别|免|(?<![不别要])取消|已经?|自[己行]"
    r"|\bno |\bwithout )"
)
_SERVICE = _pattern(
    rf"(?P<no>{_NOT})?(?P<only>(?:只|仅|光|单)(?:需要?|要|做|搞)?|\bonly |\bjust )?"
    r"(?P<also>(?:[也都还再并加+]|全部?|然后)*(?:需要?|要|做)?)"
    rf"(?:(?P<both>{_GRADE}[车机]?\s?[加和与及跟并后+&/、]?\s?{_COOL}(?!不)(?!:?\s?(?:0|无)(?![\d.]))|{_COOL}[加和与及+&/、]?{_GRADE}"
    rf"|两[样项种]都?[要做]?)|(?P<grade>{_GRADE})|{_COOL}){_MACHINE}"
    r"(?:[重数]?量|斤数)?(?:\((?:斤|公斤|kg)\))?:?"
    r"(?:(?P<no_after>(?:\s?[就都先]?(?:不需要?|不用|不要|不做|无|没有|否|免)|(?(only)(?!)|[就都先]?取消))"
    r"了?(?!预冷|分级|打冷))"
    r"|(?P<half>\s?一半)|(?P<only_after>就[行好]了?|就可以了?|即可| only\b)"
    r"|(?P<also_after>也要|都要|全要|全部|一样|相同|同上|各))?"
)
_LABEL = _pattern(
    r"(?:姓名|名字|户主|农户|村名|村庄|村|地址|[重数产]量|斤数|备注|品种|时间|name|village):|其中|各"
)
_POLITE_BEFORE = re.compile(r"^(?:我家?是?|我叫|俺家?|还有|另外?|帮|替|给|代|再?加上?|补报?|报名?|预约|@)")
_POLITE_AFTER = re.compile(
    r"(?:家里?|的|有|想?要|需要|想|报名?|预约|申请|果园|大[约概]|一?共|[水油毛]?蜜?桃子?|苹果|[改换][成为到]?|取消|不来了|了)$"
)
_NOTHING = re.compile(
    r"(?:[我俺家有的要想了啊呀哦吧来都也各请是]|需要|谢谢"
    r"|麻烦|师傅|报名|预约|左右|可以|and|please|thanks)*",
    re.I,
)


class Amount(NamedTuple):
    value: float
    # Empty where the line gives none.
    unit: str


class Wish(NamedTuple):
    """A service's name in a line. `manner` is no, only, also, half, or empty."""

    services: tuple[Service, ...]
    manner: str


@dataclass
class Phrases:
    """The parts of a line. `terms` has its amounts and wishes in the order written."""

    who: Who = field(default_factory=Who)
    # More of the book's farmers, whom the same line names.
    others: list[str] = field(default_factory=list)
    place: Place | None = None
    terms: list[Amount | Wish] = field(default_factory=list)
    window: tuple[float, float] | None = None
    date: str = ""
    remarks: list[str] = field(default_factory=list)
    faults: list[BadCell] = field(default_factory=list)

    @property
    def amounts(self) -> list[Amount]:
        return [term for term in self.terms if isinstance(term, Amount)]


class _Line:
    """A line from which each phrase is taken out as it is found."""

    def __init__(self, text: str) -> None:
        self.text = plain(text).replace(_TAKEN, " ").replace("。", " ")
        self.rest = simplified(self.text)

    def take(self, pattern: re.Pattern[str]) -> Iterator[re.Match[str]]:
        for found in list(pattern.finditer(self.rest)):
            self.cover(*found.span(), _TAKEN)
            yield found

    def cover(self, start: int, end: int, mark: str) -> None:
        self.rest = self.rest[:start] + mark * (end - start) + self.rest[end:]

    def words(self) -> list[str]:
        left = "".join(
            _TAKEN if mark == _TAKEN else given for given, mark in zip(self.text, self.rest, strict=True)
        )
        return re.findall(r"[\w·']+", left)


def phrases_of(text: str, matcher: Matcher, parts: DayParts) -> Phrases:
    """All that can be made of `text`. What cannot be read is among its `faults`."""
    line, found = _Line(text), Phrases()
    for place in (*line.take(LINK), *line.take(_PAIR)):
        try:
            found.place = read_place(line.text[slice(*place.span(place.lastindex or 0))])
        except BadCell:
            found.remarks.append(line.text[slice(*place.span())])
    phone = " ".join(number[1] for number in line.take(_PHONE))
    for start, end in known_names(line.text, matcher):
        line.cover(start, end, _SHIELD)
    for box in _PER_BOX.finditer(line.rest):
        line.cover(*box.span(), _SHIELD)
    found.date = " ".join(date[0] for date in line.take(_DATE))
    list(line.take(_NEAR_DAY))
    # 两样 and 预冷一半 go first, or their numerals would be read as amounts.
    terms: dict[int, Amount | Wish] = {wish.start(): _wish(wish) for wish in line.take(_SERVICE)}
    _take_amounts(line, _WEIGHT, terms, found)
    for counted in line.take(_COUNTED):
        message = _("“{text}” is not a weight in a known unit.").format(text=counted[0])
        found.faults.append(BadCell(message, _("Type the weight in kg, t or 斤.")))
    _take_window(line, parts, found)
    _take_amounts(line, _BARE, terms, found)
    found.terms = [terms[position] for position in sorted(terms)]
    list(line.take(_LABEL))
    _sort_words(line.words(), phone, matcher, found)
    return found


def without_services(text: str) -> str:
    """The text without what it says of either service, as 预冷不要了."""
    return _SERVICE.sub(" ", simplified(plain(text)))


def known_names(text: str, matcher: Matcher) -> Iterator[tuple[int, int]]:
    """Where the text holds a name from the book, the longest where several start at one place."""
    start, names = 0, matcher.book.by_name
    while start < len(text):
        ends = range(min(len(text), start + _LONGEST_NAME), start + 1, -1)
        end = next((end for end in ends if text[start:end] in names and not text[start:end].isascii()), None)
        if end:
            yield start, end
        start = end or start + 1


def _wish(found: re.Match[str]) -> Wish:
    services: tuple[Service, ...] = (
        SERVICES if found["both"] else (GRADING if found["grade"] else PRECOOLING,)
    )
    manners = {
        "no": found["no"] or found["no_after"],
        "only": found["only"] or found["only_after"],
        "half": found["half"],
        "also": found["also"] or found["also_after"],
    }
    return Wish(services, next((manner for manner, words in manners.items() if words), ""))


def _take_amounts(
    line: _Line, pattern: re.Pattern[str], terms: dict[int, Amount | Wish], found: Phrases
) -> None:
    last_end, last_start = -1, -1
    for given in line.take(pattern):
        parts = given.groupdict("")
        value, unit = numeral(parts["number"]), WEIGHT_UNITS.get(parts.get("unit", "").lower(), "")
        if value is None or parts.get("range") or parts.get("minus"):
            message = _("“{text}” is not one amount.").format(text=given[0].strip())
            found.faults.append(BadCell(message, _("Type one number in digits, such as 1200.")))
            continue
        if rest := parts.get("rest"):
            value += 0.5 if rest == "半" else (numeral(rest) or 0) / 10
        before = terms.get(last_start)
        # 1吨500公斤 is one amount.
        if given.start("number") == last_end and isinstance(before, Amount) and before.unit == "t" != unit:
            terms[last_start] = Amount(before.value + value / (2000 if unit == "jin" else 1000), "t")
        else:
            terms[given.start("number")] = Amount(value, unit)
        last_end, last_start = given.end(), given.start("number")


def _take_window(line: _Line, parts: DayParts, found: Phrases) -> None:
    said = list(line.take(_TIME))
    texts = [time["time"] for time in said if not (time["refused"] or time["excluded"])]
    refused = [time["time"] for time in said if time["refused"] or time["excluded"]]
    if not texts and refused:
        texts = [{"上午": "下午", "下午": "上午"}.get(" ".join(refused), " ".join(time[0] for time in said))]
    try:
        if windows := [_window(text, parts) for text in texts]:
            # Each narrows the last, as in 上午，9点以后.
            start, end = max(window[0] for window in windows), min(window[1] for window in windows)
            if start > end:
                raise BadCell(_("This is not one window with a start and an end."))
            found.window = start, end
    except BadCell:
        message = _("The time “{text}” is not understood.").format(text=" ".join(texts))
        found.faults.append(BadCell(message, _("Type a window such as 14:30-15:30.")))


def _window(text: str, parts: DayParts) -> tuple[float, float]:
    text = re.sub(rf"^({_PART}?\s*{_HOUR})(?={_TO})", r"\1点", text)
    start, end = _as_written(text, parts)
    # Nobody means the small hours by 2点到4点.
    if 60 <= start <= end < parts.morning_from - 60 and not re.search(_PART, text):
        return start + 720, end + 720
    return start, end


def _as_written(text: str, parts: DayParts) -> tuple[float, float]:
    with suppress(BadCell):
        return read_window(text, parts)
    if found := re.fullmatch(rf"({_HOUR}点半?){_TO}({_HOUR}点半?)", text):
        # 11点到2点 runs over noon.
        return read_window(f"{found[1]}-下午{found[2]}", parts)
    return read_window(f"{text}左右", parts)


def _sort_words(words: list[str], phone: str, matcher: Matcher, found: Phrases) -> None:
    """The words that are left are the name, the village, and remarks."""
    words = _joined_names(
        [word for word in words if matcher.knows(word) or not _NOTHING.fullmatch(word)], matcher
    )
    parted = [_name_and_village(word, matcher) for word in words]
    names = [position for position, (name, _village) in enumerate(parted) if matcher.knows(name)]
    found.others = [
        parted[position][0] for position in names[1:] if parted[position][0] != parted[names[0]][0]
    ]
    names = names or [
        position
        for position, (name, _village) in enumerate(parted)
        if len(name) > 1 and not name.isdecimal() and not (crop_family(name) and name[0] not in "李杨")
    ]
    name, village = parted[names[0]] if names else ("", "")
    for position, (word, (own_name, own_village)) in enumerate(zip(words, parted, strict=True)):
        if own_village and not own_name and not village:
            village = own_village
        elif position not in names[:1]:
            found.remarks.append(word)
        elif crop := re.search(r"[水油毛]?蜜?桃子?$|苹果$", word.partition(name)[2]):
            found.remarks.append(crop[0])
    # A village's name may lack its 村, and a farmer's may end in one.
    found.who = Who(name, village, phone) if name or phone or not village else Who("", village)


def _joined_names(words: list[str], matcher: Matcher) -> list[str]:
    """With 李 桂兰 and Wang Jianjun as one word each."""
    joined: list[str] = []
    while words:
        count = next((n for n in (4, 3, 2) if n <= len(words) and matcher.knows("".join(words[:n]))), 1)
        if count == 1 and not joined and not matcher.knows(words[0]):
            count = max(1, next((n for n, word in enumerate(words) if not word.isascii()), len(words)))
            count += len(words[0]) == 1 and len(words) > 1 and len(words[1]) < 3 and not words[0].isascii()
        joined.append((" " if words[0].isascii() else "").join(words[:count]))
        words = words[count:]
    return joined


def _name_and_village(word: str, matcher: Matcher) -> tuple[str, str]:
    """Polite words are shed only where that leaves a known name, or there is too much for a name."""
    shed, shorter = word, word
    while not matcher.knows((parted := matcher.name_and_village(shed))[0]):
        stripped = _POLITE_AFTER.sub("", shed)
        stripped = _POLITE_BEFORE.sub("", shed) if stripped == shed else stripped
        if stripped == shed:
            return matcher.name_and_village(shorter)
        if len(name_key(parted[0])) > 3 and not re.search(r"\d|果园$", shed):
            shorter = stripped
        # 王建有 may be 王建 who has so much, or a farmer of that name.
        if len(name_key(parted[0])) == 3 and shed[-1] in "有家":
            return parted
        shed = stripped
    return parted
