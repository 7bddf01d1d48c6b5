import datetime as dt

import pytest

from gpsched.readers.tables.headers import meaning
from tests.readers.tables import DEPOT, HEADER, one_farm, reading, refusal, said, workbook


def farm(**cells):
    return reading(*one_farm(**cells)).table.sites[1]


@pytest.mark.parametrize(
    ("kg", "texts"),
    [
        (
            1200,
            "1,200|1 200|１２００|1200kg|1200 KG|1200公斤|1.2t|1.2吨|1.2噸|2400斤|2，400 斤|1200千克"
            "|约1200|1200左右|1.2e3|1,200.00|'1200|2.4千斤|0.24万斤|1200(kg)",
        ),
        (0, "|-|—|——|/|无|無|0|0.0|none|N/A|不需要|－"),
    ],
)
def test_weights(kg, texts):
    for text in texts.split("|"):
        assert farm(grading_kg=text).grading_kg == kg, text


@pytest.mark.parametrize(
    "text",
    [
        "-5",
        "nan",
        "inf",
        "1e999",
        "#N/A",
        "#DIV/0!",
        "####",
        "1000-1200",
        "50箱",
        "是",
        "1,200吨",
        "12,34",
        "1斤半",
        "(800)",
        "=A1",
        "1_000",
        "5%",
        "1200²",
    ],
)
def test_weights_that_are_refused(text):
    (fault,) = refusal(*one_farm(grading_kg=text)).faults
    assert (fault.row, fault.column, fault.value) == (3, "E (grading_kg)", text)
    assert fault.remedy


@pytest.mark.parametrize(
    ("minutes", "texts"),
    [
        (
            870,
            "14:30|14:30:00|14：30|2:30 PM|2:30pm|2:30 p.m.|下午2点半|下午两点半|下午2:30"
            "|下午 2:30:00|14点30分|14时30分|十四点三十|下午二點半|14.5|14h30|14;30|0.604166667"
            "|2024-07-01 14:30|2024/7/1 14:30:00|7月1日 14:30|45474.604166667|下午2.30",
        ),
        (720, "中午12点|12 PM|上午12点|noon|12点整|中午十二点"),
        (795, "中午1点一刻|下午1点15"),
        (0, "12:00 AM|凌晨12点|0:00|上午 12:00:00"),
        (1440, "24:00|晚上12点|24点|1900/1/1 0:00|次日0点"),
        (1500, "25:00|次日1:00|次日凌晨1点|第二天1点|01:00(+1)|夜里1点"),
    ],
)
def test_times(minutes, texts):
    for text in texts.split("|"):
        assert farm(window_start=text, window_end="26:00").window_start_min == minutes, text


@pytest.mark.parametrize(
    "text",
    [
        "",
        "soon",
        "晚上",
        "14:75",
        "上午15点",
        "-1",
        "2024-07-01",
        "14.30",
        "870",
        "下午2.5",
        "14:30+25:00",
        "336:00",
    ],
)
def test_times_that_are_refused(text):
    assert "window_start" in str(refusal(*one_farm(window_start=text)))


@pytest.mark.parametrize(
    ("unit", "text"), [("hhmm", "14.30"), ("hhmm", "1430"), ("min", "870"), ("hours", "14.50")]
)
def test_a_chosen_unit_settles_plain_numbers(unit, text):
    assert (
        reading(*one_farm(window_start=text), units={"window_start": unit}).table.sites[1].window_start_min
        == 870
    )


@pytest.mark.parametrize(
    ("span", "texts"),
    [
        (
            (840, 960),
            "14:00-16:00|14:00 – 16:00|14:00～16:00|[14:00,16:00]|【14:00，16:00】|(14:00, 16:00)"
            "|14:00至16:00|14点到16点|下午2点-4点|下午2-4点|2-4pm|2:00-下午4点|2 PM to 4 PM|14-16|14-16点"
            "|14:00--16:00|14:00一16:00|[14,16]|1400-1600|14:00 16:00"
            "|2024-07-01 14:00 - 2024-07-01 16:00|2024-07-01 14:00-16:00",
        ),
        ((660, 780), "上午11点-1点|11am-1pm|11-1pm"),
        (
            (1380, 1500),
            "23:00-01:00|23:00-次日1:00|晚上11点-凌晨1点|11pm-1am|23:00-01:00(+1)"
            "|2024-07-01 23:00~2024-07-02 01:00",
        ),
        ((1320, 1440), "22:00-00:00|22:00-24:00"),
    ],
)
def test_windows_in_one_cell(span, texts):
    for text in texts.split("|"):
        site = reading(
            "编号\t经纬度\t分级量\t时间窗", "0\t109.4,35.7\t\t", f"1\t109.5,35.7\t900\t{text}"
        ).table.sites[1]
        assert (site.window_start_min, site.window_end_min) == span, text


@pytest.mark.parametrize(("start", "end"), [("17:00", "16:00"), ("11:00", "1:00"), ("14:00", "3:00")])
def test_a_reversed_window_is_not_taken_for_a_night(start, end):
    assert "ends before it starts" in str(refusal(*one_farm(window_start=start, window_end=end)))


def test_date_time_cells_count_from_the_planning_day():
    def at(day, hour):
        return dt.datetime(2024, 7, day, hour)

    rows = [
        [*HEADER.split(","), "picked_at"],
        DEPOT,
        [1, "", 109.4, 35.7, 900, 0, at(2, 23), at(3, 1), at(1, 22)],
    ]
    site = reading(workbook({"a": rows})).table.sites[1]
    assert (site.window_start_min, site.window_end_min, site.picked_at_min) == (1380, 1500, -120)
    rows += [
        [2, "", 109.4, 35.7, 900, 0, at(2, 9), at(2, 10)],
        [3, "", 109.4, 35.7, 900, 0, at(3, 15), at(3, 16)],
    ]
    assert [fault.row for fault in refusal(workbook({"a": rows})).faults] == [5]


@pytest.mark.parametrize(
    "text",
    [
        "109.5",
        "109,5",
        "109°30′",
        "109°30'00\"E",
        "东经109度30分0秒",
        "E109.5°",
        "109 30 0",
        "１０９．５",
        "109º30’0”",
        "109。5",
    ],
)
def test_degrees(text):
    assert farm(lon=text).x == 109.5


@pytest.mark.parametrize("text", ["109°61′", "109.30.15", "东", "", "#REF!", "200", "10.95", "nan"])
def test_degrees_that_are_refused(text):
    lines = (*one_farm(lon=text), "2\t李四\t109.4\t35.7\t900\t0\t14:00\t15:00")
    assert [fault.row for fault in refusal(*lines).faults] == [3]


@pytest.mark.parametrize(
    "text",
    [
        "109.5,35.75",
        "109.5，35.75",
        "(109.5, 35.75)",
        "109.5 35.75",
        "35.75,109.5",
        "35°45′N 109°30′E",
        "N35.75 E109.5",
        "东经109.5北纬35.75",
        "经度:109.5,纬度:35.75",
        "109,5; 35,75",
        "POINT(109.5 35.75)",
    ],
)
def test_coordinates_in_one_cell(text):
    site = reading(
        "编号\t坐标\t分级量\t时间窗", "0\t109.4,35.7\t\t", f"1\t{text}\t900\t14:00-15:00"
    ).table.sites[1]
    assert (site.x, site.y) == (109.5, 35.75)


def test_a_swap_is_put_right_only_where_it_is_certain():
    xinjiang = reading(HEADER, "0,,41.1,80.2,,,,", "1,,41.2,80.3,900,,14:00,15:00")
    assert xinjiang.table.sites[1].x == 80.3
    assert "swapped" in said(xinjiang.corrections)
    assert reading(HEADER, "0,,43.1,12.4,,,,", "1,,43.2,12.5,900,,14:00,15:00").table.sites[1].x == 43.2


@pytest.mark.parametrize(
    ("role", "headers"),
    [
        ("id", "ID|Farm ID|農戶編號|客户点编号|序号|No.|编 号|CUST NO."),
        ("name", "农户|户主姓名|果園名稱|Farmer"),
        ("lon", "經度|经度(°E)|经度（高德）|Longitude|LNG|GPS经度|经度 Longitude|*经度"),
        (
            "grading_kg",
            "分级需求量|分級量（公斤）|需分级重量/斤|待分级量|分级|Grading (kg)|gradingKg|kg to grade"
            "|分选量|分级斤数|Grading demand",
        ),
        ("precooling_kg", "預冷需求量|Pre-cooling (t)|PRECOOLING_KG|预冷量kg|预冷\n(单位:吨)"),
        (
            "window_start",
            "最早服务时间|开始时间|时间窗(开始)|Earliest|Start time|READY TIME|時間窗下限|左时间窗",
        ),
        ("window_end", "最晚服务时间|截止时间|时间窗止|Latest|window-end|最迟到达时间"),
        ("window", "时间窗|分级时间窗|期望服务时间段|Time window"),
        ("picked_at", "采摘时间|採收時間|Harvest time"),
        (None, "分级单价|分级(元/斤)|预冷温度|预冷时间窗|是否预冷|预冷开始时间|已分级量|联系电话"),
    ],
)
def test_headers(role, headers):
    for header in headers.split("|"):
        assert next((found for found, _sure in meaning(header).roles), None) == role, header


def test_km_on_a_plane_are_not_taken_for_degrees():
    rows = "0\t35,35\t\t", "1\t41,49\t900\t14:00-15:00", "2\t20,17\t900\t14:00-15:00"
    assert "km from the others" in str(refusal("编号\t坐标\t分级量\t时间窗", *rows))


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm", "General", "上午/下午h时mm分"])
def test_time_cells_from_midnight_on(number_format):
    def as_times(book):
        for row in book["a"]["G2:H3"]:
            for cell in row:
                cell.number_format = number_format

    rows = [HEADER, [0, "", 109.4, 35.7, 0, 0, 0, 1], [1, "", 109.5, 35.7, 900, 0, 23 / 24, 25 / 24]]
    sites = reading(workbook({"a": rows}, as_times)).table.sites
    assert [(site.window_start_min, site.window_end_min) for site in sites] == [(0, 1440), (1380, 1500)]
