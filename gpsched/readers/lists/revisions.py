"""Whether a line of chat repeats, corrects or calls off an earlier order, and which."""

import re
from dataclasses import dataclass
from typing import Literal

from gpsched.i18n import _
from gpsched.model import SERVICES
from gpsched.model.book import name_key
from gpsched.readers.cells.values import BadCell, typed
from gpsched.readers.lists.phrases import Phrases, Wish, without_services
from gpsched.readers.lists.services import Ordered
from gpsched.readers.tables.lines import Line

# An amendment changes only what it names, whereas a replacement states the services anew.
Revision = Literal["", "cancels", "may cancel", "amends", "replaces"]

_CANCELS = re.compile(r"取消|作废|退了|不[来要做用弄]了|别来了|cancel")
# It may give a reason, but no condition, as 下雨就取消 does, and no other thing, as 筐子不用了 does.
_ONLY_CANCELS = re.compile(
    r"(?:(?:[我俺家的先就也都全部这个那次单要请]|已经?|暂时|订单|预约|报名|麻烦|[帮给]我)*"
    rf"(?:{_CANCELS.pattern})|[^就如若话]*(?<![不别没要用能会])(?:取消|[不别][来做弄]了))"
    r"(?:l?ed|[了吧啦哈掉]|一下|订单|预约|报名|接龙|谢谢)*"
)
# With these, a line that names a service is talk about it, as in 还没预冷.
_TALK = re.compile(r"[没免已?吗呢]|自[己行]")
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

    @property
    def words(self) -> tuple[str, str]:
        """Alike for a line and its repeat in a later message."""
        return self.number, name_key(self.line.text)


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
    is_talk = phrases.remarks or _TALK.search(text)
    return "amends" if not (phrases.amounts or is_talk) and any(wish.manner for wish in wishes) else ""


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


def doubt_about(said: Said, own: list[Said]) -> BadCell | None:
    """Why a revision of these orders must be asked about, if it must."""
    if said.revision == "may cancel" or (said.revision == "cancels" and _names_another_time(said, own)):
        message = _("It is not clear whether this line calls the order off.")
        return BadCell(
            message, _("If it does, write only the name and “取消”. If not, take those words out.")
        )
    if said.revision in ("amends", "replaces") and len(own) > 1:
        message = _("It is not clear which of this farmer's orders the line changes.")
        return BadCell(message, _("Change that order's own line, and leave this one out."))
    return None


def _names_another_time(said: Said, own: list[Said]) -> bool:
    """The line names a time, and every order of its farmer has another."""
    windows = {other.phrases.window for other in own}
    return bool(said.phrases.window and own) and windows.isdisjoint((said.phrases.window, None))


def repeats(said: Said, other: Said) -> bool:
    ours, theirs = (
        (_farmer(one), one.phrases.terms, one.phrases.window, len(one.phrases.faults))
        for one in (said, other)
    )
    return ours == theirs
