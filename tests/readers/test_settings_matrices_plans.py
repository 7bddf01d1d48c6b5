import json
import math
from dataclasses import fields

import numpy as np
import pytest

import gpsched
from gpsched.errors import InputError
from gpsched.exports import plan_bytes
from gpsched.i18n import LANGUAGES, language
from gpsched.model import SPECS, Route, Settings, Stop, Truck, price
from gpsched.readers import (
    doubts_about,
    parse_plan,
    parse_settings,
    read_matrices,
    read_plan,
    routes_from_dict,
    settings_from_dict,
    settings_to_dict,
    settings_to_toml,
)
from gpsched.travel import build_problem
from tests.days import peak_day
from tests.readers.tables import DEPOT, FARM, FILES, HEADER, reading, workbook

INF = math.inf


def messages(read, *arguments):
    with pytest.raises(InputError) as caught:
        read(*arguments)
    return [str(fault) for fault in caught.value.faults]


def test_every_setting_has_a_spec():
    for section in fields(Settings):
        part = (*section.default, Truck)[0] if isinstance(section.default, tuple) else section.default
        assert set(SPECS[section.name]) == {field.name.rstrip("_") for field in fields(part)} - {"key"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_version_1_and_its_defaults(encoding):
    text = "\u3000# 洛川县的设置\n" + (FILES / "settings-1.toml").read_text(encoding="utf-8")
    settings = parse_settings("s.toml", text.encode(encoding))[0]
    (van,), (cherry,) = settings.vehicles, settings.crops
    assert (van.capacity_kg, van.rate_kg_per_min, van.max_drive_min, van.count) == (4000, INF, INF, None)
    assert (
        cherry.useless_after_min,
        settings.rules.gap_cost_per_min,
        settings.baseline.cold_store_per_kg,
    ) == (360, 20, 1.1)
    assert settings_from_dict(json.loads(json.dumps(settings_to_dict(settings), allow_nan=False))) == settings


@pytest.mark.parametrize("seed", range(5))
def test_settings_come_back_from_toml(seed):
    settings = peak_day(seed).settings
    assert parse_settings("s", settings_to_toml(settings).encode()) == (settings, {})


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_plans_workbook_gives_back_its_farms_and_settings(tmp_path, code):
    day = FILES.parents[2] / "sample_data" / "mixed-100"
    problem = gpsched.read(day / "farms.csv", day / "settings.toml").with_rules(
        strict_gap=True, delay_until="start"
    )
    with language(code):
        (path := tmp_path / "plan.xlsx").write_bytes(
            plan_bytes(problem, price(problem, [Route("grader", (Stop("1", 460),))]), ".xlsx")
        )
    again = gpsched.read(path, path)
    assert (again.table, again.settings) == (problem.table, problem.settings)
    assert not reading(path.read_bytes(), settings=problem.settings).warnings


def test_every_fault_in_the_settings_is_said_at_once():
    text = b"""max_gap_min = 3
        [rules]
        max_gap = 1
        strict_gap = "no"
        late_cost_per_min = nan
        [[crops]]
        name = "a"
        useless_after_min = 10
        [[vehicles]]
        count = 1.5"""
    found = messages(parse_settings, "s.toml", text)
    expected = [
        "section “rules”",
        "mean “max_gap_min”",
        "true or false",
        "“nan”",
        "must be more than",
        "whole",
        "“service”",
    ]
    assert all(words in message for words, message in zip(expected, found, strict=True))


def test_newer_formats_are_refused():
    assert "Update gpsched" in messages(settings_from_dict, {"format_version": 3, "new": 1})[0]
    assert "Update gpsched" in messages(routes_from_dict, {"format_version": 4})[0]


def test_matrix_files_are_opened_only_for_settings_read_from_a_path(tmp_path):
    text = '[travel]\nkm_file = "km.csv"'
    assert parse_settings("s.toml", text.encode()) == (Settings(), {"km_file": "km.csv"})
    for name, content in {
        "s.toml": text,
        "km.csv": ",1,0\n0,7,0\n1,0,9",
        "f.csv": f"{HEADER}\n{DEPOT}\n{FARM}",
    }.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    assert gpsched.read(tmp_path / "f.csv", tmp_path / "s.toml").distances.km.tolist() == [[0, 7], [9, 0]]


@pytest.mark.parametrize(
    "data",
    [
        b"id,a,b,007\n007,3,4,0\na,0,1.5,\nb,2,0,5\n",
        "距离表（米）\n起点;a;b;007\na;0;1500;—\nb;2000;0;5000\n007;3000;4000;\n".encode("gbk"),
        b";a;b;007\na;0;1,5;\nb;2,000;0;5\n007;3;4;0",
        workbook(
            {
                "km": [
                    [None, None, "a", "b", "007"],
                    [None, "a", 0, 1.5],
                    [None, "b", 2, 0, 5],
                    [None, "007", 3, 4, 0],
                ]
            }
        ),
    ],
    ids=["shuffled", "metres", "decimal commas", "workbook"],
)
def test_matrices(data):
    matrices = read_matrices(("km", data))
    assert matrices.ids == ("a", "b", "007")
    assert matrices.km.tolist() == [[0, 1.5, INF], [2, 0, 5], [3, 4, 0]]


def test_matrix_faults_are_placed():
    found = messages(read_matrices, ("m", b",a,b,c,d\na,0,-1,x1,1\nb,1,0\nz,1,1,1,1\nd,#N/A,nan,1,0"))
    places = [
        "row 2, column C",
        "row 2, column D",
        "row 3",
        "row 4",
        "row 5, column B",
        "row 5, column C",
        "“c”",
    ]
    assert all(place in message for place, message in zip(places, found, strict=True))
    assert "5100" in messages(read_matrices, ("m", ",".join(map(str, range(6000))).encode()))[0]


def test_seconds_alone_keep_straight_km_and_missing_ids_are_named():
    table, seconds = reading(HEADER, DEPOT, FARM).table, ("t", b",0,1\n0,0,300\n1,,0")
    matrices = read_matrices(minutes=seconds, time_unit="s")
    distances = build_problem(table, Settings(), matrices).distances
    assert distances.minutes.tolist() == [[0, 5], [INF, 0]]
    assert distances.km[0, 1] == build_problem(table, Settings()).distances.km[0, 1]
    assert np.isinf(distances.km[1, 0])
    assert not doubts_about(matrices, table)
    assert doubts_about(read_matrices(minutes=seconds), table)
    larger = reading(HEADER, DEPOT, FARM, "x9" + FARM[1:]).table
    assert "x9" in messages(build_problem, larger, Settings(), matrices)[0]


def test_plans():
    assert read_plan(FILES / "plan-1.json") == [Route("grader", (Stop("007", 875),), 2)]
    (route,) = routes_from_dict({"routes": [{"vehicle_type": "grader", "stops": [{"farm": 7}]}]})
    assert route.stops[0].farm == "7"
    assert math.isnan(route.stops[0].start_min)
    bad = {
        "routes": [
            3,
            {"vehicle_type": "g", "vehicle": "x", "stops": [{}, {"farm": "1", "start_min": "9:00"}]},
        ]
    }
    assert len(messages(routes_from_dict, bad)) == 4
    assert "not a plan" in messages(parse_plan, "p", b"[" * 100_000)[0]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r'"D:\数据\km.csv"', r"D:\数据\km.csv"),
        (r'"data\new.csv"', r"data\new.csv"),
        (r'"\\server\users\table.csv"', r"\\server\users\table.csv"),
        (r'"D:\\data\\\u6570.csv"', r"D:\data\数.csv"),
        (r"'data\new.csv'", r"data\new.csv"),
    ],
)
def test_a_windows_path_keeps_its_backslashes(written, meant):
    assert parse_settings("s.toml", f"[travel]\nkm_file = {written}".encode())[1] == {"km_file": meant}


def test_a_path_with_backslashes_opens_on_any_system(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "new.csv").write_text(",0,1\n0,0,7\n1,9,0\n")
    (tmp_path / "s.toml").write_text('[travel]\nkm_file = "data\\new.csv"')
    (tmp_path / "f.csv").write_text(f"{HEADER}\n{DEPOT}\n{FARM}\n", encoding="utf-8")
    assert gpsched.read(tmp_path / "f.csv", tmp_path / "s.toml").distances.km[1, 0] == 9


@pytest.mark.parametrize("name", [r"a\桃", r"a\users"])
def test_a_backslash_in_other_text_is_named(name):
    with pytest.raises(InputError, match="backslashes"):
        parse_settings("s.toml", f'[[crops]]\nname = "{name}"'.encode())
