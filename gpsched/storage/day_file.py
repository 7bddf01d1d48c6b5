"""A day in one file: a zip of `day.json` and the distances that it names."""

import io
import json
import zipfile
from typing import Any

from gpsched.day import Day
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.readers import FARM_LIMIT
from gpsched.readers.versions import check_version
from gpsched.storage.document import FORMAT_VERSION, pack, refusing_damage, unpack

DAY_ENDING = ".gpsched"
DAY_LIMIT_MB = 500
_DOCUMENT_LIMIT_MB = 60


def day_bytes(day: Day) -> bytes:
    """The content of the day's file."""
    document, sources = pack(day)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("day.json", document, zipfile.ZIP_DEFLATED)
        for digest, data in sources.items():
            archive.writestr(f"distances-{digest}.zip", data)
    return packed.getvalue()


def read_day_file(name: str, data: bytes) -> Day:
    """The day in a file's content. A damaged or newer file is refused."""
    with refusing_damage(name), zipfile.ZipFile(io.BytesIO(data)) as archive:

        def part(entry: str, limit_mb: int) -> bytes:
            if archive.getinfo(entry).file_size > limit_mb * 2**20:
                message = _("Unpacked, this is larger than the limit of {limit} MB.")
                raise InputError(Fault(message.format(limit=limit_mb), file=name))
            with archive.open(entry) as file:
                return file.read(limit_mb * 2**20)

        document = part("day.json", _DOCUMENT_LIMIT_MB)
        _check_size(name, json.loads(document))
        parts = part("parts.json", _DOCUMENT_LIMIT_MB) if "parts.json" in archive.namelist() else None
        return unpack(name, document, lambda digest: part(f"distances-{digest}.zip", DAY_LIMIT_MB), parts)


def _check_size(name: str, document: Any) -> None:
    """Before any distances are measured, which take memory by the square of the farms."""
    check_version(document, FORMAT_VERSION, name)
    for key in document.keys() & {"inputs", "plan_inputs"}:
        farms = [site for site in document[key]["sites"] if not site.get("is_depot")]
        # The lots of a split order count as one farm.
        if len({farm.get("order_id") or farm["id"] for farm in farms}) > FARM_LIMIT:
            message = _("There are more farms than the limit of {limit}.").format(limit=FARM_LIMIT)
            remedy = _("Plan the day in parts, by district or by depot.")
            raise InputError(Fault(message, remedy, file=name))
