"""Keeps the farm book up to date from the tables that pass through, and finds farmers in it."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from gpsched.model.book import BookFarm, FarmBook, name_key, new_phones, phone_keys, village_key
from gpsched.readers import read
from gpsched.readers.lists.matching import initials_of, sound_of
from gpsched.readers.lists.places import Place
from gpsched.samples import SAMPLES
from gpsched.season.entries import is_phone

# Two people who pick one gate on a map do not click the same spot.
SAME_PLACE_M = 50
_METRES_PER_DEGREE = 111_200


class MovedFarm(NamedTuple):
    """A farm of the book that a table puts somewhere else."""

    known: BookFarm
    given: BookFarm


class Enrolment(NamedTuple):
    new: list[BookFarm]
    # The book's farms, with what the table knew and the book did not.
    completed: list[BookFarm]
    # The book keeps its place for these until the user has answered.
    moved: list[MovedFarm]


def metres_apart(a: BookFarm, b: BookFarm) -> float:
    """On a plane that touches the Earth at `a`, which is exact enough within a county."""
    lon, lat = Place(b.lon, b.lat, b.datum).in_datum(a.datum)
    return _METRES_PER_DEGREE * math.hypot((lon - a.lon) * math.cos(math.radians(a.lat)), lat - a.lat)


def find_in_book(book: FarmBook, given: BookFarm) -> BookFarm | None:
    """The book's entry for a farm that a table gives with its place. Of several, the nearest."""
    phoned = [farm for key in phone_keys(given.phone) for farm in book.by_phone.get(key, ())]
    named = [*book.by_name.get(key := name_key(given.name), ()), *book.by_alias.get(key, ())]
    # At the very same place, the phone will do for a name, and where a name is lacking, less.
    others = [
        *book.nameless,
        *phoned,
        *(farm for farm in [book.by_id.get(given.id)] if farm and not given.name),
    ]
    here = [farm for farm in named if metres_apart(farm, given) <= SAME_PLACE_M and not _differ(farm, given)]
    others += [farm for farm in named if not (_differ(farm, given) and _phones_differ(farm, given))]
    here = here or [farm for farm in others if metres_apart(farm, given) <= 1]
    elsewhere = [
        farm
        for farm in (named if given.name else phoned)
        if farm in phoned or not (_differ(farm, given) or _phones_differ(farm, given))
    ]
    return min(
        here or elsewhere,
        key=lambda farm: (_phones_differ(farm, given), metres_apart(farm, given)),
        default=None,
    )


def _differ(a: BookFarm, b: BookFarm) -> bool:
    """Namesakes are told apart by their villages, or where one has none, by their phones."""
    if a.village and b.village:
        return village_key(a.village) != village_key(b.village)
    return _phones_differ(a, b)


def _phones_differ(a: BookFarm, b: BookFarm) -> bool:
    return bool(a.phone and b.phone and set(phone_keys(a.phone)).isdisjoint(phone_keys(b.phone)))


def enrol(book: FarmBook, farms: Iterable[BookFarm]) -> Enrolment:
    """What a table's farms add to the book. The samples' farms add nothing."""
    found = Enrolment([], [], [])
    # Tables write 无 or a dash where there is no phone.
    farms = [farm if is_phone(farm.phone) else replace(farm, phone="") for farm in farms]
    pairs = [(farm, find_in_book(book, farm)) for farm in _distinct(farms)]
    in_place = {known for farm, known in pairs if known and metres_apart(known, farm) <= SAME_PLACE_M}
    for farm, known in pairs:
        if known and metres_apart(known, farm) <= SAME_PLACE_M:
            found.completed.extend({_with_phones_of(_filled(known, farm), farm)} - {known})
        elif known and known not in in_place:
            found.moved.extend([] if farm.approximate else [MovedFarm(known, farm)])
        else:
            # The table has the known orchard too, so this is a second one or a namesake's.
            found.new.append(farm)
    return found


def _distinct(farms: Iterable[BookFarm]) -> list[BookFarm]:
    """A farmer with two orders is one. Namesakes may share a village's coordinates, but not their phones."""
    by_place: dict[tuple[str, float, float], list[BookFarm]] = {}
    for farm in farms:
        alike = by_place.setdefault((name_key(farm.name), farm.lon, farm.lat), [])
        if (
            same := next((n for n, other in enumerate(alike) if not _phones_differ(farm, other)), None)
        ) is None:
            alike.append(farm)
        else:
            alike[same] = _filled(alike[same], farm)
    return [farm for key, alike in by_place.items() if key not in _sample_farms() for farm in alike]


@cache
def _sample_farms() -> frozenset[tuple[str, float, float]]:
    tables = (read(sample.farms, sample.settings).table for sample in SAMPLES)
    return frozenset((name_key(site.name), site.x, site.y) for table in tables for site in table.sites)


def _filled(known: BookFarm, other: BookFarm) -> BookFarm:
    names = "name", "village", "phone", "crop", "barred_types", "notes", "aliases"
    return replace(known, **{name: getattr(known, name) or getattr(other, name) for name in names})


def _with_phones_of(known: BookFarm, other: BookFarm) -> BookFarm:
    """The book's own number stays first, since the table's may be the outdated one."""
    return replace(known, phone=" / ".join((known.phone, *new_phones(other.phone, known.phone))))


def merged(kept: BookFarm, other: BookFarm) -> BookFarm:
    """One farmer who was entered twice. Lists may go on using the other entry's name and phone."""
    phones = dict.fromkeys((*phone_keys(kept.phone), *phone_keys(other.phone)))
    aliases = (*kept.aliases, *other.aliases, *[other.name] * (other.name not in ("", kept.name)))
    both = replace(
        _filled(kept, other),
        phone=" / ".join(phones) or kept.phone,
        notes=" ".join(dict.fromkeys(filter(None, (kept.notes, other.notes)))),
        aliases=tuple(dict.fromkeys(aliases)),
    )
    if kept.approximate and not other.approximate:
        return replace(both, lon=other.lon, lat=other.lat, datum=other.datum, approximate=False)
    return both


def with_other_ids(book: FarmBook, farms: Iterable[BookFarm]) -> list[tuple[BookFarm, str]]:
    """The farms of a register that the book has under other ids, each with the book's."""
    pairs = ((farm, find_in_book(book, farm)) for farm in farms)
    return [(farm, known.id) for farm, known in pairs if known and known.id != farm.id]


def search(book: FarmBook, text: str) -> list[BookFarm]:
    """The farms that fit every word: part of a name, village, phone, id or note, or a name's pinyin."""
    farms = list(book.farms)
    for word in filter(None, map(name_key, text.split())):
        by_sound = word.isascii() and word.isalpha()
        farms = [
            farm
            for farm in farms
            if word
            in name_key("|".join((farm.name, farm.village, farm.phone, farm.id, farm.notes, *farm.aliases)))
            or (by_sound and (word in sound_of(farm.name) or initials_of(farm.name).startswith(word)))
        ]
    return farms
