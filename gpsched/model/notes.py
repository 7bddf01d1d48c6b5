"""Finds a site's village, phone and "approximate" among texts that arrive under headers of people's own."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, lru_cache

from gpsched.i18n import LANGUAGES, _, language
from gpsched.model.sites import APPROXIMATE_NOTE, ASSUMED_DEPOT, Note, NoteHeaders, Site

PHONE_HEADER = re.compile(r"电话|電話|手机|手機|联系方式|联系号|^号码$|phone|mobile|\btel\b|^contact$", re.I)
VILLAGE_HEADER = re.compile(
    r"^(?:所[在属])?(?:乡镇|镇)?[/、]?(?:行政|自然)?(?:村|社区)[/、]?(?:[名庄组别子]|名称|委会?|社区)?$"
    r"|^哪个?村$|village",
    re.I,
)
ADDRESS_HEADER = re.compile(r"^(?:家庭|果园|详细)?[地住]址$|^address$", re.I)


@lru_cache(maxsize=4096)
def bare_header(header: str) -> str:
    """Without what stands in brackets, and without the spaces that Chinese headers are padded with."""
    return re.sub(r"\(.*|(?<![a-z])\s|[*:]", "", unicodedata.normalize("NFKC", header)).strip()


def with_notes(site: Site, notes: Iterable[Note]) -> Site:
    """The site with each of these notes in its field, or else among its other notes.

    Earlier releases marked an approximate place by a sentence, and an assumed depot by its name.
    """
    given = list(notes)
    others = [note for note in given if note[1] not in _in_every_language(APPROXIMATE_NOTE)]
    assumed = site.is_depot and site.name in _in_every_language(ASSUMED_DEPOT)
    approximate = site.approximate or assumed or len(others) < len(given)
    village_header, village = _take(others, VILLAGE_HEADER) or _take(others, ADDRESS_HEADER) or ("", "")
    phone_header, phone = _take(others, PHONE_HEADER) or ("", "")
    return replace(
        site,
        name="" if assumed else site.name,
        village=village,
        phone=phone,
        approximate=approximate,
        other_notes=tuple(others),
        note_headers=NoteHeaders(village_header, phone_header, tuple(header for header, _text in given)),
    )


def _take(notes: list[Note], pattern: re.Pattern[str]) -> Note | None:
    for position, (header, _text) in enumerate(notes):
        if pattern.search(bare_header(header)):
            return notes.pop(position)
    return None


@cache
def _in_every_language(text: str) -> frozenset[str]:
    texts = set()
    for code in LANGUAGES:
        with language(code):
            texts.add(_(text))
    return frozenset(texts)
