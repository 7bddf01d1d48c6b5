from string import Formatter

import pytest

from gpsched.i18n import _, language, ngettext
from tools import catalogues


@pytest.fixture(scope="module")
def catalogue():
    return catalogues.current()


def pairs(catalogue):
    for message in catalogue:
        if message.id:
            yield (message.id[1], message.string[0]) if message.pluralizable else (message.id, message.string)


def fields(text):
    return {(name, spec) for _literal, name, spec, _conversion in Formatter().parse(text) if name is not None}


def test_every_string_is_translated_with_the_same_placeholders_and_compiled(catalogue):
    assert catalogues.untranslated(catalogue) == []
    assert [english for english, chinese in pairs(catalogue) if fields(english) != fields(chinese)] == []
    with language("zh"):
        for message in catalogue:
            if message.pluralizable:
                assert ngettext(*message.id, 2) == message.string[0]
            elif message.id:
                assert _(message.id) == message.string


def test_a_message_inside_an_f_string_is_found():
    assert list(catalogues.in_f_strings("""f"**{_('Hello')}** {name}" """)) == ["Hello"]
