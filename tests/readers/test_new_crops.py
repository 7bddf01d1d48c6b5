"""Crops that are added with peach's values, and the mark that says so."""

from dataclasses import replace

import pytest

from gpsched.model import Crop, Settings
from gpsched.readers.tables.new_crops import crops_for, has_assumed_values, read_adding_crops
from tests.readers.tables import one_farm, reading, refusal

APPLE = Crop("苹果")
WITH_APPLE = Settings(crops=(Crop(), APPLE))


@pytest.mark.parametrize(
    ("names", "known", "added"),
    [
        (["红富士"], [], ["红富士"]),
        (["红富士", "嘎啦"], [], ["苹果"]),
        (["Gala apple", "Fuji apple"], [], ["apple"]),
        (["秦冠苹果"], ["红富士"], ["苹果"]),
        (["雪莲果", "圣女果"], [], ["雪莲果", "圣女果"]),
        (["Fig", "fig"], [], ["Fig"]),
    ],
)
def test_varieties_and_spellings_of_one_fruit_make_one_crop(names, known, added):
    assert [crop.name for crop in crops_for(names, [Crop(name) for name in known])] == added


def test_the_table_is_read_with_the_added_crop():
    found = read_adding_crops(lambda given: reading(*one_farm(crop="苹果"), settings=given), Settings())
    assert (found.table.farms[0].crop, found.completed(Settings())) == ("苹果", WITH_APPLE)


def test_a_number_is_no_crop_to_add():
    assert refusal(*one_farm(crop="109.4")).new_crops == ()


@pytest.mark.parametrize("key", ["best_within_min", "useless_after_min", "loss_per_kg"])
def test_setting_a_value_takes_the_mark_off(key):
    assert not has_assumed_values(replace(APPLE, **{key: 500}))


@pytest.mark.parametrize(("name", "marked"), [("樱桃", True), ("peach", False), ("黄桃", False)])
def test_default_values_are_assumed_for_any_fruit_but_peach(name, marked):
    assert has_assumed_values(Crop(name)) == marked
