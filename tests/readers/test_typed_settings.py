"""A number field takes the units and separators that people type."""

import pytest

from gpsched.errors import InputError
from gpsched.model import SPECS
from gpsched.readers.settings_values import typed_value
from gpsched.weights import weight_unit

SPEC = SPECS["vehicles"] | SPECS["baseline"] | SPECS["travel"]


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("capacity_kg", "14000斤", 7000),
        ("capacity_kg", "7吨", 7000),
        ("capacity_kg", "七吨半", 7500),
        ("capacity_kg", "1.4万斤", 7000),
        ("capacity_kg", "7千克", 7),
        ("capacity_kg", "7千", 7000),
        ("capacity_kg", "7 t", 7000),
        ("capacity_kg", "1e9", 1e9),
        ("fixed_cost", "800元", 800),
        ("fixed_cost", "￥800", 800),
        ("fixed_cost", "800元/辆", 800),
        ("fixed_cost", "1,200", 1200),
        ("fixed_cost", "１，２００", 1200),
        ("fixed_cost", "一千二", 1200),
        ("cost_per_km", "1。5", 1.5),
        ("cost_per_km", "1,5", 1.5),
        ("cost_per_km", "2元/公里", 2),
        ("cost_per_km", "每公里2块", 2),
        ("cost_per_wait_min", "30元/小时", 0.5),
        ("hand_grading_per_kg", "2毛一斤", 0.4),
        ("hand_grading_per_kg", "400 yuan per t", 0.4),
        ("rate_kg_per_min", "1.8吨/小时", 30),
        ("rate_kg_per_min", "每分钟60斤", 30),
        ("speed_kmh", "40 km/h", 40),
        ("break_min", "半小时", 30),
        ("break_min", "1小时30分", 90),
        ("break_min", "45分钟", 45),
        ("break_from", "下午1点半", "13:30"),
        ("count", "3辆", 3),
        ("count", "不限", "inf"),
        ("count", "", "inf"),
        ("max_trips", "两趟", 2),
        ("detour_factor", "1.3倍", 1.3),
        ("detour_factor", " ", None),
    ],
)
def test_a_value_is_read_with_its_unit(key, text, value):
    assert typed_value(SPEC[key], text) == value


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("capacity_kg", "14,000", 7000),
        ("capacity_kg", "7吨", 7000),
        ("rate_kg_per_min", "60", 30),
        ("hand_grading_per_kg", "0.2元", 0.4),
        ("hand_grading_per_kg", "0.4元/公斤", 0.4),
        ("fixed_cost", "800", 800),
    ],
)
def test_only_a_weight_without_a_unit_is_in_the_unit_that_is_shown(key, text, value):
    with weight_unit("jin"):
        assert typed_value(SPEC[key], text) == value


@pytest.mark.parametrize(
    ("key", "text", "advice"),
    [
        ("capacity_kg", "800元", "Give it in kg"),
        ("cost_per_km", "2元/斤", "Give it in yuan/km"),
        ("fixed_cost", "800元/小时", "Give it in yuan"),
        ("fixed_cost", "abc", "one number"),
        ("fixed_cost", "", "one number"),
        ("fixed_cost", "1,20", "one number"),
        ("fixed_cost", "5 00", "one number"),
        ("fixed_cost", "500-600", "one number"),
        ("fixed_cost", "三四百", "one number"),
        ("fixed_cost", "1e999", "one number"),
        ("fixed_cost", "-5", "from 0 to"),
        ("max_trips", "1.5", "whole number"),
        ("break_min", "13小时", "from 0 to 720"),
    ],
)
def test_a_refusal_names_the_setting_the_text_and_the_way_out(key, text, advice):
    with pytest.raises(InputError, match=f"{SPEC[key].label} cannot be “{text}”.*{advice}"):
        typed_value(SPEC[key], text)
