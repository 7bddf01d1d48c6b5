"""An extract's bytes, checked and handed to osmium a part at a time.

osmium is never given a path: uploads have none, and it may not open a Chinese one on Windows.
"""

import gzip
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from osmium.io import FileBuffer, Header, Reader

from gpsched.errors import Fault, InputError
from gpsched.i18n import _

MAX_OSM_MB = 500
MAX_UNPACKED_MB = 4000
_PART_BYTES = 2**20
_CHUNK_BYTES = 2**20


def osm_format(file: BinaryIO, name: str) -> str:
    """osmium's name for the format, judged by content. Refuses a file that is too large."""
    if file.seek(0, 2) > MAX_OSM_MB * 2**20:
        raise _too_large(_("The map file is larger than the limit of {limit} MB."), MAX_OSM_MB, name)
    file.seek(0)
    start = file.read(4096)
    if b"OSMHeader" in start[:32]:
        return "pbf"
    file_format = "osm.gz" if start.startswith(b"\x1f\x8b") else "osm"
    if start.startswith(b"PK") or b"<osm" not in next(xml_chunks(file, file_format, name), b"")[:4096]:
        raise unreadable(name)
    return file_format


def xml_chunks(file: BinaryIO, file_format: str, name: str) -> Iterator[bytes]:
    """The unpacked text, cut only before a `<`, so that no tag is split or parted from the text after it."""
    file.seek(0)
    text = gzip.GzipFile(fileobj=file, mode="rb") if file_format == "osm.gz" else file
    rest = b""
    try:
        while chunk := text.read(_CHUNK_BYTES):
            if text.tell() > MAX_UNPACKED_MB * 2**20:
                message = _("The map file unpacks to more than the limit of {limit} MB.")
                raise _too_large(message, MAX_UNPACKED_MB, name)
            end = chunk.rfind(b"<")
            # A whole chunk with no `<` is in no tag that matters.
            whole, rest = (rest + chunk[:end], chunk[end:]) if end >= 0 else (rest + chunk, b"")
            yield whole
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise unreadable(name) from error
    yield rest


def _too_large(message: str, limit_mb: int, name: str) -> InputError:
    remedy = _("Use an .osm.pbf extract of your province or county.")
    return InputError(Fault(message.format(limit=limit_mb), remedy, file=name))


def unreadable(name: str) -> InputError:
    return InputError(
        Fault(
            _("This is not an OpenStreetMap file, or it is damaged or incomplete."),
            _("Download an .osm.pbf, .osm or .osm.gz extract again."),
            file=name,
        )
    )


def parts(file: BinaryIO, file_format: str) -> Iterator[tuple[FileBuffer, float]]:
    """Each part, and the share of the file before it. XML comes whole."""
    size = file.seek(0, 2)
    file.seek(0)
    if file_format != "pbf":
        yield FileBuffer(file.read(), file_format), 0.0
        return
    header = _pbf_block(file)
    while (start := file.tell()) < size:
        part = bytearray(header)
        while file.tell() < min(size, start + _PART_BYTES):
            part += _pbf_block(file)
        yield FileBuffer(part, "pbf"), start / size


def pbf_header(file: BinaryIO) -> Header:
    file.seek(0)
    with Reader(FileBuffer(_pbf_block(file), "pbf")) as reader:
        return reader.header()


def _pbf_block(file: BinaryIO) -> bytes:
    """A length, a protobuf header whose field 3 is the size of the data, and the data."""
    length = file.read(4)
    header = _exactly(file, int.from_bytes(length, "big"))
    at = 0
    while at < len(header):
        field = header[at]
        number, at = _varint(header, at + 1)
        if field == 3 << 3:
            return length + header + _exactly(file, number)
        at += number
    raise ValueError("a block has no size")


def _exactly(file: BinaryIO, count: int) -> bytes:
    # The format allows no block above 32 MB.
    data = file.read(min(count, 32 * 2**20))
    if len(data) < count:
        raise ValueError("a block is cut short")
    return data


def _varint(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    for place, byte in enumerate(data[at : at + 5]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, at + place + 1
    raise ValueError("a number is cut short")
