"""What is stored beside a day's document: its date, its plan's version, and its named parts."""

import datetime
import json
from dataclasses import replace

from gpsched.readers.versions import check_version
from gpsched.storage.day import Day

FORMAT_VERSION = 1


def pack_parts(day: Day) -> bytes:
    """The day's date, version and parts as JSON."""
    document = {
        "format_version": FORMAT_VERSION,
        "date": day.date and day.date.isoformat(),
        "replanned_min": day.replanned_min,
        "parts": day.parts,
    }
    # A kernel's numbers may be NumPy's.
    return json.dumps(document, default=lambda number: number.item()).encode()


def with_parts(name: str, day: Day, data: bytes) -> Day:
    """`day` with what `pack_parts` wrote. Call it within `refusing_damage`."""
    document = json.loads(data)
    check_version(document, FORMAT_VERSION, name)
    date, replanned_min = document["date"], document["replanned_min"]
    parts = {
        str(key): {"version": int(part["version"]), "value": part["value"]}
        for key, part in document["parts"].items()
    }
    return replace(
        day,
        date=date and datetime.date.fromisoformat(date),
        replanned_min=None if replanned_min is None else float(round(replanned_min)),
        parts=parts,
    ).stamped()
