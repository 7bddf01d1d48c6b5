"""Tables that could be read in more than one way, and what their words say beside the numbers."""

from dataclasses import replace

import pytest

from gpsched.exports import write_farms
from tests.readers.tables import DEPOT, FARM, HEADER, one_farm, reading, refusal, said, workbook

CLEAN = reading(HEADER, DEPOT, FARM).table


def without_notes(table):
    return tuple(replace(site, other_notes=(), village="", phone="") for site in table.sites)


@pytest.mark.parametrize("note", ["a;b;c;d", "1|2|3|4|5|6|7|8|9|10|11|12|13|14|15", "a\tb\tc", "东，南，西"])
def test_other_separators_inside_cells(note, tmp_path):
    table = reading(f"{HEADER},备注", f"{DEPOT},{note}", f"{FARM},{note}").table
    assert without_notes(table) == CLEAN.sites
    write_farms(table, [tmp_path / "clean.csv"])
    assert reading((tmp_path / "clean.csv").read_bytes()).table == table


def test_two_separators_that_both_make_sense_are_asked_about():
    lines = [f"{line},;{line.replace(',', ';')}" for line in (HEADER, DEPOT, FARM)]
    assert "sep=" in str(refusal(*lines))
    assert without_notes(reading("sep=,", *lines).table) == CLEAN.sites


def test_a_line_of_advice_is_not_the_header():
    advice = "需填写,分级量,预冷量,开始时间,结束时间,编号,姓名,经度,纬度,作物"
    assert reading(advice, HEADER, DEPOT, FARM).table == CLEAN


@pytest.mark.parametrize(
    ("cells", "answer", "field", "value"),
    [
        ({"实际预冷量": "500"}, {"precooling_kg": "I"}, "precooling_kg", 500),
        ({"Grading, revised (t)": "1.3"}, {"grading_kg": "I"}, "grading_kg", 1300),
        ({"修正经度": "109.41"}, {"lon": "I"}, "x", 109.41),
        ({"新定位": "109.41,35.7"}, {"position": "I"}, "x", 109.41),
        ({"改后的开始时间": "15:00"}, {"window_start": "I"}, "window_start_min", 900),
        ({"第二志愿": "9:00-10:00"}, {"window": "I"}, "window_start_min", 540),
        ({"时间窗": "9:00-10:00"}, {"window_start": "G", "window_end": "H"}, "window_start_min", 870),
    ],
)
def test_rival_columns_are_asked_about(cells, answer, field, value, tmp_path):
    header, depot, farm = one_farm(**cells)
    lines = (
        header,
        depot
        + ("" if answer.keys() & {"grading_kg", "precooling_kg"} else "\t" + next(iter(cells.values()))),
        farm,
    )
    error = refusal(*lines)
    (rivalry,) = error.sources[0].rivalries
    assert answer in [{role: column.letter for role, column in a.items()} for a in rivalry.answers]
    assert len(error.faults) == 1 and "columns" in error.needs
    table = reading(*lines, columns=answer).table
    assert getattr(table.farms[0], field) == value
    write_farms(table, [tmp_path / "clean.csv"])
    assert reading((tmp_path / "clean.csv").read_bytes()).table == table


@pytest.mark.parametrize(
    "cells",
    [
        {"时间窗": "14:30-16:00"},
        {"时段": "下午"},
        {"分级量折合(斤)": "2400"},
        {"去年分级量": "900", "预冷温度": "4", "分级费": "360", "分级时长": "40", "是否预冷": "1"},
        {"提交时间": "2025/7/14 20:00", "开始答题时间": "19:58", "午休": "12:00-13:00"},
    ],
)
def test_columns_that_repeat_or_mean_something_else_raise_no_question(cells):
    assert without_notes(reading(*one_farm(**cells)).table) == CLEAN.sites


def test_a_hidden_column_is_asked_about_beside_any_like_it_and_else_warned_of():
    def hide(book):
        book["a"].column_dimensions["F"].hidden = True

    assert "F (precooling_kg), hidden" in str(
        refusal(workbook({"a": [f"{HEADER},今日", DEPOT, f"{FARM},500"]}, hide))
    )
    assert "column is hidden" in said(reading(workbook({"a": [HEADER, DEPOT, FARM]}, hide)).warnings)


@pytest.mark.parametrize(
    "lines",
    [
        (
            "序号,提交答卷时间,所用时间,来源,来自IP,1、您的姓名：,2、请选择果园的位置,3、需要分级多少斤？,"
            "4、预冷量（斤，没有填0）,5、您希望我们什么时候来",
            '0,2025/7/14 20:00:11,60秒,微信,(空),中心,"洛川县[109.4200,35.7600]",(空),(跳过),5:00-24:00',
            '1,2025/7/14 20:01:11,61秒,微信,(空),张三,"洛川县1组[109.4000,35.7500]",2400,1200,14:30-16:00',
        ),
        (
            "提交时间（自动）,你的姓名是？（必填）,经度（必填）,纬度（必填）,分级量（公斤）（必填）,预冷量（公斤）,"
            "最早几点可以开始？（必填）,最晚几点？（必填）,提交者（自动）,编号",
            "2025年7月14日 21:34,中心,109.42,35.76,,,5:00,24:00,甲,0",
            "2025年7月14日 21:35,张三,109.4,35.75,1200,600,14:30,16:00,乙,1",
        ),
        (
            "序号,Q1. 姓名,Q2. 果园定位（经度）,Q2. 果园定位（纬度）,"
            "Q3. 分级量（公斤）,Q4. 预冷量（公斤）,Q5. 时间段,"
            "提交人,修改时间,填写时长",
            "0,中心,109.42,35.76,未填写,未填写,5:00-24:00,,2025-07-14 20:00:11,1分3秒",
            "1,张三,109.4,35.75,1200,600,14:30-16:00,,2025-07-14 20:00:11,55秒",
        ),
    ],
)
def test_exports_of_forms(lines):
    assert without_notes(reading(*lines).table) == CLEAN.sites


@pytest.mark.parametrize(
    "form",
    [
        "2025-07-15T{}:00+08:00",
        "2025-07-15 {}:00.000+0800",
        "{}+08:00",
        "Tue Jul 15 2025 {}:00 GMT+0800 (中国标准时间)",
        "Tue Jul 15 {}:00 CST 2025",
        "July 15th, 2025 at {}",
        "15-Jul-25 {}",
        "15/07/2025 {}",
        "7/15/25 {}",
        "07-15 {}",
        "20250715 {}",
        "2025年7月15日（星期二）{}",
        "7月15号 周二 {}",
        "{} 2025/7/15",
    ],
)
def test_times_with_a_date_or_an_offset(form):
    start, end = form.format("14:30"), form.format("16:00")
    found = reading(*one_farm(window_start=start, window_end=end))
    assert (found.table, found.warnings) == (CLEAN, ())
    for window in (f"{start} - {end}", f"{start}~{end}"):
        lines = "id|lon|lat|分级量|时间窗", "0|109.42|35.76||", f"1|109.4|35.75|9|{window}"
        (farm,) = reading(*lines).table.farms
        assert (farm.window_start_min, farm.window_end_min) == (870, 960)


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ("2025-07-15T06:30:00Z", "2025-07-15T08:00:00.000Z", "changed to local time, UTC+8"),
        ("2025-07-14T23:30:00-07:00", "2025-07-15T01:00:00-07:00", "changed to local time, UTC+8"),
        ("2025-07-15T12:00:00+05:30", "2025-07-15T13:30:00+05:30", "changed to local time, UTC+8"),
        ("1752561000", "1752566400000", "changed to local time, UTC+8"),
        ("2025-07-15T14:30:00Z", "2025-07-15T16:00:00Z", "as they are written"),
    ],
)
def test_times_of_another_zone(start, end, words):
    found = reading(*one_farm(window_start=start, window_end=end))
    assert found.table == CLEAN
    assert words in said(found.warnings)


@pytest.mark.parametrize("wrap", ['="{}"', '"=""{}"""'])
def test_wrapped_cells(wrap):
    rows = (
        ("id", "name", "坐标", "分级量", "预冷量", "时间窗"),
        ("0", "中心", "109.42,35.76", "", "", "5:00-24:00"),
        ("1", "张三", "109.4,35.75", "1,200", "600", "14:30-16:00"),
    )
    assert reading(*(",".join(map(wrap.format, row)) for row in rows)).table == CLEAN


@pytest.mark.parametrize(
    ("header", "text", "warned"),
    [
        *(("状态", text, True) for text in ("已退款", "交易关闭", "已撤銷", "作废", "Refunded", "void")),
        ("备注", "他说不来了", True),
        ("是否取消", "是", True),
        ("退款金额", "120.00", True),
        ("是否有效", "否", True),
        ("是否取消", "否", False),
        ("退款金额", "0.00", False),
        ("退款状态", "未退款", False),
        ("备注", "下雨也不取消，走时关闭大门", False),
    ],
)
def test_orders_that_may_be_called_off(header, text, warned):
    assert ("farm 1 (张三)" in said(reading(*one_farm(**{header: text})).warnings)) == warned


def test_an_unknown_status_that_few_orders_have():
    farms = [f"{k}{FARM},{status}" for k, status in enumerate(("已确认", "已确认", "待服务", "冻结"), 1)]
    (warning,) = (w for w in reading(f"{HEADER},订单状态", DEPOT, *farms).warnings if "cancel" in w.message)
    assert (warning.row, warning.value) == (6, "冻结")


@pytest.mark.parametrize(
    ("lines", "datum", "warned"),
    [
        (("订单表（坐标取自高德地图）", HEADER, DEPOT, FARM), "gcj02", True),
        ((HEADER, DEPOT, FARM, "注：位置来自百度"), "bd09", True),
        (one_farm(坐标来源="百度"), "bd09", True),
        (one_farm(高德链接="略"), None, True),
        (("已从高德坐标转为WGS84", HEADER, DEPOT, FARM), None, True),
        (("腾讯文档收集表", HEADER, DEPOT, FARM, "填表人：高德明"), None, False),
    ],
)
def test_a_source_of_coordinates_named_anywhere(lines, datum, warned):
    found = reading(*lines)
    assert (found.datum, "(datum)" in said(found.warnings)) == (datum, warned)
