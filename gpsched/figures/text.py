"""Users' text, kept as text wherever it is shown."""

import html
import re
from unicodedata import east_asian_width

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# With the marks that turn the direction of the text after them.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plotly_text(*lines: str) -> str:
    """Plotly reads some HTML, but not the entity for a quotation mark."""
    return "<br>".join(html.escape(line, quote=False).replace("%{", "&#37;{") for line in lines)


def markdown_text(text: str) -> str:
    """For Streamlit's labels and messages, which read Markdown, colours, emoji codes and formulas."""
    return _PUNCTUATION.sub(r"\\\g<0>", " ".join(text.splitlines()).strip())


def one_line(text: str) -> str:
    """For a message or a file name, in which a line break would pass for the start of another entry."""
    return " ".join(_CONTROLS.sub(" ", text).split())


def text_width(text: str) -> int:
    """In Latin letters; a Chinese character is as wide as two."""
    return len(text) if text.isascii() else sum(2 if east_asian_width(c) in "WF" else 1 for c in text)


def shortened(text: str, width: int) -> str:
    if text_width(text) <= width:
        return text
    text = text[:width]
    while text_width(text) >= width:
        text = text[:-1]
    return f"{text}…"
