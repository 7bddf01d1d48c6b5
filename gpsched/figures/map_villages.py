"""Which villages a day's farms are in, and which settlement the others are near."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from gpsched.figures.text import one_line, shortened
from gpsched.model import Landmark, Matrix, Site
from gpsched.model.book import FarmBook, village_key
from gpsched.model.notes import ADDRESS_HEADER, bare_header
from gpsched.travel import convert

# Farms of one village name that lie further apart than this are taken for those of two villages.
_NAMESAKES_KM = 10.0
# A farm with no village is said to be near a landmark within this distance.
_NEAR_KM = 1.5
_KM_PER_DEGREE = 111.2
_VILLAGE_WORD = re.compile(r"村|社区|village", re.I)
_LONGEST_NAME = 24


class Village(NamedTuple):
    """`rows` are those of its farms in the table."""

    name: str
    rows: list[int]


def in_km(lon_lat: Matrix, at_latitude: float) -> Matrix:
    """Points on a plane that is true enough within a county."""
    return lon_lat * _KM_PER_DEGREE * np.array([np.cos(np.radians(at_latitude)), 1])


def villages(sites: Sequence[Site], points_km: Matrix) -> list[Village]:
    """Those that the table names, the largest first."""
    written = [_village_of(site) for site in sites]
    rows_by_key = defaultdict(list)
    for row, text in enumerate(written):
        if village_key(text):
            rows_by_key[village_key(text)].append(row)
    found = []
    for rows in rows_by_key.values():
        name = _plain_name([written[row] for row in rows])
        linked = scipy.spatial.distance.cdist(points_km[rows], points_km[rows]) <= _NAMESAKES_KM
        count, parts = scipy.sparse.csgraph.connected_components(linked, directed=False)
        found += [Village(name, np.array(rows)[parts == part].tolist()) for part in range(count)]
    return sorted(found, key=lambda village: -len(village.rows))


def _village_of(site: Site) -> str:
    """An address stands in for the village only if it names one."""
    if site.is_depot:
        return ""
    is_address = ADDRESS_HEADER.search(bare_header(site.note_headers.village))
    return site.village if not is_address or _VILLAGE_WORD.search(site.village) else ""


def _plain_name(spellings: Sequence[str]) -> str:
    """凤栖镇北梁村三组 gives 北梁村."""
    shortest = one_line(min(spellings, key=len))
    key = village_key(shortest)
    bare = [] if key.isascii() else re.findall(f"{re.escape(key)}(?:村|社区)?", shortest)
    return shortened(max(bare, key=len, default=shortest), _LONGEST_NAME)


def book_villages(book: FarmBook) -> list[Landmark]:
    """Each at the middle of its farms."""
    found = []
    for farms in book.by_village.values():
        if centre := book.village_centre(farms[0].village):
            lon, lat = convert(*centre, "wgs84")
            found.append(Landmark(_plain_name([farm.village for farm in farms]), float(lon), float(lat)))
    return found


def not_yet_named(
    landmarks: Sequence[Landmark], landmarks_km: Matrix, named: Sequence[Village], points_km: Matrix
) -> list[int]:
    """The positions of the landmarks that repeat no village of the day and no earlier landmark."""
    taken_km: dict[str, list[Matrix]] = defaultdict(list)
    for village in named:
        taken_km[_bare_key(village.name)].extend(points_km[village.rows])
    fresh = []
    for position, (landmark, at_km) in enumerate(zip(landmarks, landmarks_km, strict=True)):
        namesakes_km = taken_km[_bare_key(landmark.name)]
        if all(np.hypot(*(other_km - at_km)) > _NAMESAKES_KM for other_km in namesakes_km):
            fresh.append(position)
            namesakes_km.append(at_km)
    return fresh


def _bare_key(name: str) -> str:
    """A table's 旧县 is a map's 旧县镇."""
    return re.sub(r"(?<=..)(?:[镇乡]|街道)$", "", village_key(name))


def nearest_names(points_km: Matrix, landmarks: Sequence[Landmark], landmarks_km: Matrix) -> list[str]:
    """For each point, the name of the nearest landmark, or nothing if none is near."""
    if not landmarks:
        return [""] * len(points_km)
    away_km, nearest = scipy.spatial.KDTree(landmarks_km).query(points_km)
    return [landmarks[at].name if km <= _NEAR_KM else "" for km, at in zip(away_km, nearest, strict=True)]
