"""The interface language, kept for each thread so that two browsers can differ."""

import gettext
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

LANGUAGES = {"zh": "简体中文", "en": "English"}
LOCALE_FOLDER = Path(__file__).parent / "locale"

_language: ContextVar[str] = ContextVar("language", default="en")


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    return gettext.translation("gpsched", LOCALE_FOLDER, [code], fallback=True)


def language_of(locale: str | None) -> str:
    """Our language for a locale name such as zh-CN, en_GB or Chinese (Simplified)_China."""
    return "zh" if (locale or "").lower().startswith(("zh", "chinese")) else "en"


def get_language() -> str:
    return _language.get()


def set_language(code: str) -> None:
    _language.set(language_of(code))


@contextmanager
def language(code: str) -> Iterator[None]:
    token = _language.set(language_of(code))
    try:
        yield
    finally:
        _language.reset(token)


def _(message: str) -> str:
    return _catalogue(_language.get()).gettext(message) if message else message


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue(_language.get()).ngettext(singular, plural, count)


def N_(message: str) -> str:
    """Mark a string for translation where it is defined; `_` translates it where it is shown."""
    return message


def join_sentences(sentences: Iterable[str]) -> str:
    """One after the other, with no space after a Chinese full stop."""
    return " ".join(sentences).replace("。 ", "。")
