"""Files as bytes, and bytes as text."""

import codecs
import os
import re
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from gpsched.errors import Fault, InputError
from gpsched.i18n import _

FilePath = str | os.PathLike[str]
MEGABYTE = 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u202d\u2060\u00ad"))


class Upload(NamedTuple):
    """A file's name, which is only ever shown, and its content."""

    name: str
    data: bytes


def load(path: FilePath, limit_mb: int) -> Upload:
    try:
        with Path(path).open("rb") as file:
            upload = Upload(Path(path).name, file.read(limit_mb * MEGABYTE + 1))
    except FileNotFoundError:
        raise InputError(Fault(_("There is no such file."), file=str(path))) from None
    except (OSError, ValueError) as error:
        message = _("The file cannot be opened: {cause}.").format(cause=getattr(error, "strerror", error))
        raise InputError(Fault(message, file=str(path))) from None
    check_size(*upload, limit_mb)
    return upload


def check_size(name: str, data: bytes, limit_mb: int) -> None:
    if len(data) > limit_mb * MEGABYTE:
        message = _("The file is larger than the limit of {limit} MB.").format(limit=limit_mb)
        raise InputError(Fault(message, _("Remove what is not needed, or split it."), file=name))


def plain(text: str) -> str:
    """Without full-width forms, invisible characters and outer spaces."""
    return (text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_INVISIBLE))).strip()


def trimmed(text: str) -> str:
    return text.strip().strip("\ufeff\u200b\u200e\u200f\u202a\u202c\u202d\u2060").strip()


def decode(name: str, data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text and its encoding."""
    if encoding is None:
        encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), None) or _guess(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(_("“{name}” is no known encoding.").format(name=encoding)) from None
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = _("The text is damaged, or is not in {encoding}.").format(encoding=encoding)
        raise InputError(Fault(message, _("Save the file again as UTF-8."), file=name, row=row)) from None
    return text.lstrip("\ufeff").rstrip("\0\x1a"), encoding


def _guess(data: bytes) -> str:
    head = data[:4096].rstrip(b"\0")
    if head.count(0) > len(head) / 10:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    # UTF-8 with a few damaged bytes must be refused, not read as some code page.
    as_utf8 = data.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    if not damaged or len(re.findall("[À-ÿ\u4e00-\u9fff]", as_utf8[:100_000])) > 2 * damaged:
        return "utf-8"
    scores = {}
    for encoding in ("gb18030", "cp950", "cp1252"):
        with suppress(UnicodeError):
            scores[encoding] = _likeness(data.decode(encoding)[:100_000], encoding)
    return max(scores, key=scores.__getitem__, default="gb18030")


def _likeness(text: str, encoding: str) -> float:
    """The share of the non-ASCII characters that are everyday ones in that encoding's language."""
    runs = re.findall(r"[^\0-\x7f]+", text)
    letters = "".join(runs)
    if encoding == "cp1252":
        # Accents stand alone among ASCII letters, whereas Chinese bytes come in runs.
        everyday = sum(len(run) for run in runs if len(run) == 1 or run in ("öß", "üß", "çã", "çõ", "ää"))
        return 1.01 * everyday / max(len(letters), 1)
    codec, last = ("gb2312", b"\xd7\xff") if encoding == "gb18030" else ("big5", b"\xc6\x7f")
    everyday = sum(b"" < letter.encode(codec, "ignore") <= last for letter in letters)
    # Big5 places nearly any pair of high bytes among its everyday characters, so it must win clearly.
    return everyday / max(len(letters), 1) - (0.15 if encoding == "cp950" else 0)
