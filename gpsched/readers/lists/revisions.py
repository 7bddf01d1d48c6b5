"""Whether a line of chat repeats, corrects or calls off an earlier order, and which."""

import re
from dataclasses import dataclass
from typing import Literal

from gpsched.model import SERVICES
from gpsched.model.book import name_key
from gpsched.readers.cells import typed
from gpsched.readers.lists.lines import Line
from gpsched.readers.lists.phrases import Phrases, Wish, without_services
from gpsched.readers.lists.services import Ordered

# An amendment changes only what it names, whereas a replacement states the services anew.
Revision = Literal["", "cancels", "may cancel", "amends", "replaces"]

_CANCELS = re.compile(r"取消|作废|退了|不[来要做用弄]了|别来了|cancel")
# A clause that says nothing else, unlike 筐子不用了 and 下雨就取消.
_ONLY_CANCELS = re.compile(
    r"(?:[我俺家的先就也都全部这个那次单要请]|已经?|暂时|订单|预约|报名|麻烦|[帮给]我)*"
    rf"(?:{_CANCELS.pattern})(?:l?ed|[了吧啦哈掉]|订单|预约|报名|谢谢)*|[^就如若]*[不别]来了"
)
_CORRECTS = re.compile(r"改(?:[成为到\s\d]|[上下]午)|更正|[改换]一下|写错|(?<![重际秤磅])为准")
_ONLY_CORRECTS = re.compile(r"(?:时间|数量)?[改换](?:[成为到]|一下)?|更正为?")
_CORRECTS_A_SERVICE = re.compile(r"(?:分级|预冷).{0,2}[改换]")


@dataclass
class Said:
    """A line of chat, taken apart."""

    line: Line
    # The list's own number for the line: "" for none, and "•" for a mark that is no number.
    number: str
    phrases: Phrases
    revision: Revision = ""
    # The amounts of the order that it amends.
    earlier: Ordered | None = None


def revision_of(text: str, phrases: Phrases) -> Revision:
    """Empty for a line that stands by itself."""
    text, wishes = typed(text), [term for term in phrases.terms if isinstance(term, Wish)]
    if _CORRECTS.search(text):
        names_services = any(wish.manner != "no" for wish in wishes) and not _CORRECTS_A_SERVICE.search(text)
        return "replaces" if len(phrases.amounts) > 1 or (phrases.amounts and names_services) else "amends"
    if _CANCELS.search(without_services(text)):
        clauses = filter(_CANCELS.search, map(typed, phrases.remarks))
        is_plain = all(map(_ONLY_CANCELS.fullmatch, clauses)) and "?" not in text and not phrases.faults
        return "cancels" if is_plain else "may cancel"
    refused = {service for wish in wishes if wish.manner == "no" for service in wish.services}
    if refused == set(SERVICES) and _CANCELS.search(text):
        return "cancels"
    return "amends" if not phrases.amounts and any(wish.manner for wish in wishes) else ""


def inherit(ours: Phrases, theirs: Phrases) -> None:
    """A correction keeps the time, the place, the contact and the remarks that it does not give."""
    ours.window, ours.place = ours.window or theirs.window, ours.place or theirs.place
    ours.who = ours.who._replace(
        village=ours.who.village or theirs.who.village, phone=ours.who.phone or theirs.who.phone
    )
    own = (word for word in ours.remarks if not _ONLY_CORRECTS.fullmatch(word))
    ours.remarks = list(dict.fromkeys((*theirs.remarks, *own)))


def _farmer(said: Said) -> object:
    return said.line.farm or (name_key(said.phrases.who.wording), said.phrases.place)


def orders_meant(said: Said, kept: list[Said]) -> list[Said]:
    """The farmer's orders so far. A revision need not repeat a place, and may single one out by its time."""
    own, window = [other for other in kept if _farmer(other) == _farmer(said)], said.phrases.window
    if not said.revision:
        return own
    if not own and not said.phrases.place and (name := name_key(said.phrases.who.name)):
        own = [other for other in kept if other.phrases.place and name_key(other.phrases.who.name) == name]
    return [other for other in own if window and other.phrases.window == window] or own


def names_another_time(said: Said, own: list[Said]) -> bool:
    """The line names a time, and every order of its farmer has another."""
    windows = {other.phrases.window for other in own}
    return bool(said.phrases.window and own) and windows.isdisjoint((said.phrases.window, None))


def repeats(said: Said, other: Said) -> bool:
    ours, theirs = (
        (_farmer(one), one.phrases.terms, one.phrases.window, len(one.phrases.faults))
        for one in (said, other)
    )
    return ours == theirs
