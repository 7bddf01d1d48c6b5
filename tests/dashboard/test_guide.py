"""The planner's guide keeps to the words on the screen."""

import re

import pytest
from babel.messages import pofile

from tests.dashboard.server import ROOT, open_app


def screen_words(part):
    words = set()
    for path in (ROOT / "gpsched" / "locale" / "zh" / "LC_MESSAGES").glob("*.po"):
        with path.open("rb") as file:
            words |= {getattr(message, part) for message in pofile.read_po(file)}
    return words


@pytest.mark.parametrize(("name", "part"), [("guide.md", "id"), ("guide.zh.md", "string")])
def test_every_word_in_bold_is_one_that_the_pages_have(name, part):
    bold = set(re.findall(r"\*\*([^*]+)\*\*", (ROOT / "docs" / name).read_text(encoding="utf-8")))
    assert len(bold) > 40 and not bold - screen_words(part)


def test_the_guide_is_a_page_in_either_language():
    app = open_app("guide")
    assert app.markdown[0].value.startswith("# Planner's guide")
    app.session_state["visitor"].language = "zh"
    assert app.run().markdown[0].value.startswith("# 调度员使用指南")
    pictures = re.findall(r"!\[(.*)\]", (ROOT / "docs" / "guide.zh.md").read_text(encoding="utf-8"))
    assert pictures and [image.captions[0] for image in app.image] == pictures
