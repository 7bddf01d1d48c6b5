"""A font of this computer that can write Chinese, for pictures. None is shipped."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from PIL import ImageFont

from gpsched.errors import Fault, InputError
from gpsched.figures import text_width
from gpsched.i18n import _

FONT_VARIABLE = "GPSCHED_FONT"
# Pillow looks a bare file name up in the system's font folders.
_CHINESE_FONTS = (
    # Windows
    *("msyh.ttc", "msyh.ttf", "Deng.ttf", "simhei.ttf", "simsun.ttc"),
    # macOS
    *("PingFang.ttc", "Hiragino Sans GB.ttc", "STHeiti Medium.ttc", "Arial Unicode.ttf"),
    # Linux
    *("NotoSansCJK-Regular.ttc", "SourceHanSansSC-Regular.otf", "wqy-microhei.ttc", "wqy-zenhei.ttc"),
)
_MOST_FACES = 8
_LATIN_FONTS = ("segoeui.ttf", "Arial.ttf", "DejaVuSans.ttf", "LiberationSans-Regular.ttf")


def font_for(text: str) -> ImageFont.FreeTypeFont:
    """A font that can write `text`, to be sized by `font_variant`. Raises InputError if there is none."""
    if chosen := os.environ.get(FONT_VARIABLE):
        if font := _opened(chosen):
            return font
        message = _("{variable} names no font that can be opened.").format(variable=FONT_VARIABLE)
        raise InputError(Fault(message, _("Give the path of a .ttf, .ttc or .otf file."), file=chosen))
    font = _chinese_font()
    if font is None and text_width(text) == len(text):
        font = next(filter(None, map(_opened, _LATIN_FONTS)), None)
    if font is None:
        remedy = _("Send the text or the web page, or install a Chinese font and start gpsched again.")
        raise InputError(Fault(_("This computer has no Chinese font, so no picture can be drawn."), remedy))
    return font


@cache
def _chinese_font() -> ImageFont.FreeTypeFont | None:
    return next(filter(None, map(_opened, _candidates())), None)


def _candidates() -> Iterator[str]:
    yield from _CHINESE_FONTS
    if lister := shutil.which("fc-list"):
        with suppress(OSError, subprocess.SubprocessError):
            command = [lister, "--format=%{file}\n", ":lang=zh-cn:scalable=true"]
            listed = subprocess.run(command, capture_output=True, timeout=20, check=True).stdout
            yield from sorted(os.fsdecode(listed).splitlines())


def _opened(name: str) -> ImageFont.FreeTypeFont | None:
    """Of a collection, the face for Simplified Chinese: Noto's first has the Japanese forms."""
    faces: list[ImageFont.FreeTypeFont] = []
    with suppress(OSError):
        faces.append(ImageFont.truetype(name, 20))
        for index in range(1, _MOST_FACES):
            faces.append(faces[0].font_variant(index=index))
    simplified = [face for face in faces if "SC" in (face.getname()[0] or "")]
    return next(iter(simplified or faces), None)
