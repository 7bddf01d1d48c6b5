"""Finds a site's village, phone and "approximate" among texts that arrive under headers of people's own."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from gpsched.i18n import LANGUAGES, _, language
from gpsched.model.sites import APPROXIMATE_NOTE, ASSUMED_DEPOT, Note, NoteHeaders, Site

PHONE_HEADER = re.compile(r"电话|電話|手机|手機|联系方式|联系号|^号码$|phone|mobile|\btel\b|^contact$", re.I)
VILLAGE_HEADER = re.compile(
    r"^(?:所[在属])?(?:乡镇|镇)?[/、]?(?:行政|自然)?(?:村|社区)[/、]?(?:[名庄组别子]|名称|委会?|社区)?$"
    r"|^哪个?村$|village",
    re.I,
)
ADDRESS_HEADER = re.compile(r"^(?:家庭|果园|详细)?[地住]址$|^address$", re.I)
# As earlier releases worded `APPROXIMATE_NOTE` in their files.
_EARLIER_APPROXIMATE_NOTES = frozenset(
    (
        "Approximate: this is the village's centre. Ring for the way.",
        "位置不精确：这是村中心，请先打电话问路。",
    )
)
# A program that takes a column of phones for numbers writes 13000000001.0.
_PHONE_AS_DECIMAL = re.compile(r"(?<=\d{7})[.,]0+$")
_FARMER = re.compile(
    r"[农農]户|農戶|果[农農]|户主|园主|种植|本人|客户|[您你]|farm|grower|customer|owner|your", re.I
)
_SPARE = re.compile(
    r"[备備]用|紧急|家属|家人|配偶|子女|其他|second|backup|spare|alternat|emergency|other", re.I
)
_SOMEBODY_ELSE = re.compile(
    r"收[购購货]|采购|[买買][家方主]|[客果]商|经销|经纪|代办|中介|司[机機]|驾驶|师傅|机手|干部|[村组队站]长|书记|支书|主任"
    r"|村委|[技农]术员|业务员|网格员|联络员|信息员|调度|客服|中心|冷库|填[表报]|经办|推荐|介绍|监督|投诉"
    r"|buyer|purchaser|dealer|trader|broker|agent|driver|dispatch|depot|cent(?:re|er)|office|\bhead\b|leader",
    re.I,
)
_NAMES_NOBODY = re.compile(
    r"电话|電話|手机|手機|[联聯][系络繫絡]人?|方式|[号號][码碼]?|常用|移动|固定|座机|微信|请|填写|输入|留下|的|或|[一二]"
    r"|(?:tele|cell)?phone|mobile|tel|cell|contact|number|no|[\W\d_]",
    re.I,
)


class _Owner(IntEnum):
    """Whose number a header says that it holds. The lowest is the best one to ring."""

    FARMER = 0
    UNNAMED = 1
    FAMILY = 2
    UNKNOWN = 3
    SOMEBODY_ELSE = 4


@lru_cache(maxsize=4096)
def bare_header(header: str) -> str:
    """Without what stands in brackets, and without the spaces that Chinese headers are padded with."""
    return re.sub(r"\(.*|(?<![a-z])\s|[*:]", "", unicodedata.normalize("NFKC", header)).strip()


class ContactHeaders(NamedTuple):
    """The headers that may hold a row's village and its phone. The first whose cell is filled counts."""

    village: Sequence[str]
    phone: Sequence[str]
    # Phones of which any one may be the farmer's, so that none is taken.
    doubtful: Sequence[str] = ()
    # A depot is no farmer: whatever number its row has is the centre's.
    depot_phone: Sequence[str] = ()


def contact_headers(headers: Sequence[str]) -> ContactHeaders:
    """Which of a table's headers, given from left to right, are of the farmer's own village and phone."""
    phones = [header for header in headers if PHONE_HEADER.search(bare_header(header))]
    own = [header for header in headers if header not in phones and not _SOMEBODY_ELSE.search(header)]
    villages = [header for header in own if VILLAGE_HEADER.search(bare_header(header))]
    villages += [header for header in own if ADDRESS_HEADER.search(bare_header(header))]

    owners = {header: _owner(header) for header in phones}
    if len(phones) > 1:
        # In 收购商, 电话, 农户, 电话 each number is that of the person to its left.
        for left, header in pairwise(headers):
            if owners.get(header) == _Owner.UNNAMED and left not in phones and _SOMEBODY_ELSE.search(left):
                owners[header] = _Owner.SOMEBODY_ELSE
    farmers = sorted((header for header in phones if owners[header] < _Owner.UNKNOWN), key=owners.__getitem__)
    unknown = [header for header in phones if owners[header] == _Owner.UNKNOWN]
    if farmers or len(unknown) < 2:
        return ContactHeaders(villages, farmers or unknown, depot_phone=phones)
    return ContactHeaders(villages, [], unknown, phones)


def _owner(header: str) -> _Owner:
    if _SOMEBODY_ELSE.search(header):
        return _Owner.SOMEBODY_ELSE
    if _SPARE.search(header):
        return _Owner.FAMILY
    if _FARMER.search(header):
        return _Owner.FARMER
    return _Owner.UNKNOWN if _NAMES_NOBODY.sub("", bare_header(header)) else _Owner.UNNAMED


def with_notes(site: Site, notes: Iterable[Note], contacts: ContactHeaders | None = None) -> Site:
    """The site with each of these notes in its field, or else among its other notes.

    Files and earlier releases mark an approximate place by a sentence, and an assumed depot by its name.
    """
    given = list(notes)
    order = tuple(header for header, _text in given)
    contacts = contacts or contact_headers(order)
    marks = _in_every_language(APPROXIMATE_NOTE) | _EARLIER_APPROXIMATE_NOTES
    others = [note for note in given if note[1] not in marks]
    assumed = site.is_depot and site.name in _in_every_language(ASSUMED_DEPOT)
    approximate = site.approximate or assumed or len(others) < len(given)
    village_header, village = _take(others, contacts.village)
    phones = [*contacts.phone, *contacts.depot_phone] if site.is_depot else contacts.phone
    phone_header, phone = _take(others, phones)
    return replace(
        site,
        name="" if assumed else site.name,
        village=village,
        phone=_PHONE_AS_DECIMAL.sub("", phone),
        approximate=approximate,
        other_notes=tuple(others),
        note_headers=NoteHeaders(village_header, phone_header, order),
    )


def _take(notes: list[Note], headers: Sequence[str]) -> Note:
    for header in headers:
        for note in notes:
            if note[0] == header:
                notes.remove(note)
                return note
    return "", ""


@cache
def _in_every_language(text: str) -> frozenset[str]:
    texts = set()
    for code in LANGUAGES:
        with language(code):
            texts.add(_(text))
    return frozenset(texts)
