"""What editors, history files and download services write into an extract, and osmium passes over."""

import html
import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.travel.roads.files import pbf_header, unreadable, xml_chunks
from gpsched.travel.roads.ways import Mask

KINDS = ("node", "way")
# A quoted value may hold a `>`.
_ATTRIBUTES = rb"""(?:\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*?\s+"""
_ID = {kind: re.compile(b"<%b%bid\\s*=\\s*.(-?\\d{1,18})" % (kind.encode(), _ATTRIBUTES)) for kind in KINDS}
_DELETED = re.compile(rb"<(node|way)%baction\s*=\s*.delete\b" % _ATTRIBUTES)
_INVISIBLE = re.compile(rb"visible\s*=\s*.false")
_OWN_COORDINATES = re.compile(rb"<nd\s[^<>]*\blat\s*=")
_REMARK = re.compile(rb"<(remark|error)\b[^<>]*>([^<]*)")
_FAILURE = re.compile(
    r"error|timed out|out of memory|incomplete|truncated|abort|partial|exceed", re.IGNORECASE
)
_LONGEST_QUOTE = 200


@dataclass
class Marks:
    # Some objects may be deleted, or be there in several versions.
    has_history: bool = False
    # Ways carry their nodes' coordinates, as with Overpass's `out geom`.
    has_way_coordinates: bool = False
    # The ids that an editor has marked for deletion, by kind.
    deleted: dict[str, list[int]] = field(default_factory=lambda: {kind: [] for kind in KINDS})


def find_marks(file: BinaryIO, file_format: str, name: str) -> Marks:
    """Refuses a download that says it is incomplete, and a file that holds only changes."""
    if file_format == "pbf":
        try:
            header = pbf_header(file)
        except (RuntimeError, ValueError, IndexError) as error:
            raise unreadable(name) from error
        features = [header.get(f"pbf_optional_feature_{number}") for number in range(8)]
        return Marks(header.has_multiple_object_versions, "LocationsOnWays" in features)
    marks, ids = Marks(), {kind: array("q") for kind in KINDS}
    for chunk in xml_chunks(file, file_format, name):
        _refuse_incomplete(chunk, name)
        for kind in KINDS:
            ids[kind].extend(map(int, _ID[kind].findall(chunk)))
        for tag in _DELETED.finditer(chunk) if b"delete" in chunk else ():
            if number := _ID[kind := tag[1].decode()].match(chunk, tag.start()):
                marks.deleted[kind].append(int(number[1]))
        marks.has_history |= bool(_INVISIBLE.search(chunk))
        marks.has_way_coordinates = marks.has_way_coordinates or bool(_OWN_COORDINATES.search(chunk))
    repeats = any((np.diff(np.sort(ids[kind])) == 0).any() for kind in KINDS)
    marks.has_history |= repeats or any(marks.deleted.values())
    return marks


def _refuse_incomplete(chunk: bytes, name: str) -> None:
    for element, text in _REMARK.findall(chunk):
        words = " ".join(html.unescape(text.decode(errors="replace")).split())
        if element == b"error" or _FAILURE.search(words):
            message = _("The download is incomplete, so roads may be missing. The file says: “{words}”")
            remedy = _("Download it again, for a smaller area or with a longer time limit.")
            raise InputError(Fault(message.format(words=words[:_LONGEST_QUOTE]), remedy, file=name))
    if b"<osmChange" in chunk or b"<action " in chunk:
        message = _("This file holds only changes to a map, not the map itself.")
        raise InputError(Fault(message, _("Save the whole map as an .osm file."), file=name))


def outdated(objects: Iterable[Any], deleted_ids: list[int]) -> Mask:
    """For each object in turn, whether it is deleted or the file has a later version of it."""
    ids, ages = array("q"), array("q")
    for thing in objects:
        ids.append(thing.id)
        # A deletion comes after the version whose number it bears.
        ages.append(2 * thing.version + thing.deleted)
    numbers, which = np.unique(ids, return_inverse=True)
    latest = np.zeros(len(numbers), np.int64)
    np.maximum.at(latest, which, ages)
    return (np.array(ages) < latest[which]) | (latest[which] % 2 == 1) | np.isin(ids, deleted_ids)


class Skip:
    """An osmium filter for one pass over one kind of object, which drops those that the mask marks."""

    def __init__(self, mask: Mask) -> None:
        self._marked = map(bool, mask)

    def node(self, _thing: Any) -> bool:
        return next(self._marked)

    way = node
