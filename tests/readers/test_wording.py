"""Messages use the planner's names for our defaults, and offer no choice among one thing."""

from dataclasses import replace

import pytest

from gpsched.errors import InputError, choice_among
from gpsched.i18n import language
from gpsched.model import GRADER, Crop, Settings, Site, Truck
from tests.days import plane_day
from tests.readers.tables import one_farm, reading, said

REFUSED = {
    "unknown crop in a table": lambda: reading(*one_farm(crop="苹果")),
    "unknown crop in a problem": lambda: plane_day(Site("1", 1, 1, 400, 500, 900, crop="苹果")),
    "crop listed twice": lambda: Settings(crops=(Crop(), Crop())),
    "crop spoilt too soon": lambda: Crop(useless_after_min=5),
    "unknown depot": lambda: plane_day(vehicles=(replace(GRADER, depot="9"),)),
    "unknown type of a truck": lambda: Settings(vehicles=(GRADER,), trucks=(Truck("precooler"),)),
}


def message(case):
    with pytest.raises(InputError) as caught:
        REFUSED[case]()
    return str(caught.value)


@pytest.mark.parametrize("case", REFUSED)
def test_a_chinese_refusal_has_none_of_our_english_names(case):
    with language("zh"):
        text = message(case)
    assert not [name for name in ("peach", "grader", "precooler") if name in text]


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_does_not_offer_one_of_a_single_choice(case):
    assert "one of" not in message(case)


def test_a_variety_is_taken_as_the_crop_under_its_chinese_name():
    with language("zh"):
        assert "“油桃”已视为品种“水蜜桃”" in said(reading(*one_farm(crop="油桃")).corrections)


def test_the_crops_own_chinese_name_needs_no_notice():
    with language("zh"):
        assert "水蜜桃" not in said(reading(*one_farm(crop="水蜜桃")).corrections)


@pytest.mark.parametrize(
    ("names", "text"), [("", ""), ("a", "The only choice is “a”."), ("ab", "Choose one of: a, b.")]
)
def test_a_list_of_choices_is_worded_for_its_length(names, text):
    assert choice_among(names) == text
