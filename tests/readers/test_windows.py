import pytest

from gpsched import read
from gpsched.model import DayParts, Settings, clock
from gpsched.readers.cells.values import BadCell
from gpsched.readers.cells.windows import read_window
from tests.readers.tables import one_farm, reading, said


def shown(start, end):
    return f"{clock(start)}-{clock(end)}"


@pytest.mark.parametrize(
    ("texts", "wanted"),
    [
        ("上午|早上|明天上午|明早|Morning|上午都行|7月15日上午", "07:00-12:00"),
        ("下午|午后|in the afternoon|下午来", "13:00-18:00"),
        ("全天|随时|都行|上午下午都可以|all day|上午-下午|6点前", "07:00-18:00"),
        ("9点以后|九点后|上午9点之后|9:00起|after 9|最早9点", "09:00-18:00"),
        ("11点前|十一点之前|before 11 am|不晚于11:00", "07:00-11:00"),
        ("3点以后|下午三点以后|15:00后", "15:00-18:00"),
        ("晚上7点以后", "19:00-24:00"),
        ("10点左右|10点前后|around 10:00", "09:30-10:30"),
        ("9点到中午|上午(9:00-12:00)", "09:00-12:00"),
        ("下午2点-4点|下午(2点-4点)|下午（14:00-16:00）", "14:00-16:00"),
        ("中午", "11:00-14:00"),
    ],
)
def test_windows_in_words(texts, wanted):
    for text in texts.split("|"):
        assert shown(*read_window(text, DayParts())) == wanted, text
        found = reading("id,lon,lat,分级量,时间", "0,109.4,35.7,,", f"1,109.41,35.7,900,{text}").table.farms[
            0
        ]
        assert shown(found.window_start_min, found.window_end_min) == wanted, text


@pytest.mark.parametrize("text", ["晚上", "早上6点前", "以后", "后天", "看情况", "25点以后"])
def test_other_words_are_refused(text):
    with pytest.raises(BadCell):
        read_window(text, DayParts())


def test_the_hours_can_be_set():
    parts = DayParts(360, 690, 840, 1170)
    assert [shown(*read_window(text, parts)) for text in ("上午", "下午", "全天", "9点后")] == [
        "06:00-11:30",
        "14:00-19:30",
        "06:00-19:30",
        "09:00-19:30",
    ]


@pytest.mark.parametrize(
    ("start", "end", "wanted"),
    [
        ("上午", "", "07:00-12:00"),
        ("上午", "上午", "07:00-12:00"),
        ("上午", "下午", "07:00-18:00"),
        ("", "11点前", "07:00-11:00"),
        ("9点以后", "11点前", "09:00-11:00"),
        ("14:00", "不限", "14:00-18:00"),
    ],
)
def test_words_in_two_columns(start, end, wanted):
    found = reading(*one_farm(window_start=start, window_end=end)).table.farms[0]
    assert shown(found.window_start_min, found.window_end_min) == wanted


def test_the_same_notice_on_many_rows_is_one_line():
    farms = [f"{k},109.4{k},35.7,900,0,{'下午' if k == 5 else '全天'}" for k in range(1, 9)]
    found = reading("id,lon,lat,grading_kg,precooling_kg,时间", "0,109.4,35.7,,,5:00-23:00", *farms)
    assert said(found.corrections).splitlines() == [
        "day.csv, rows 3–6, 8–10, column F (时间), value “全天”: This is read as 07:00–18:00.",
        "day.csv, row 7, column F (时间), value “下午”: This is read as 13:00–18:00.",
    ]


def test_the_settings_hours_reach_tables_and_lists(tmp_path):
    settings = Settings(day_parts=DayParts(360, 690, 840, 1170))
    (tmp_path / "table.csv").write_text("id,x,y,时间,grading_kg\n0,0,0,,\n1,1,1,下午,500\n", encoding="utf-8")
    (tmp_path / "book.csv").write_text(
        "id,姓名,经度,纬度\n0,中心,109.4,35.7\n1,王建国,109.5,35.8\n", encoding="utf-8"
    )
    (tmp_path / "chat.txt").write_text("1. 王建国 分级1000斤 下午", encoding="utf-8")
    for name, book in (("table.csv", None), ("chat.txt", tmp_path / "book.csv")):
        (farm,) = read(tmp_path / name, settings, book=book).table.farms
        assert shown(farm.window_start_min, farm.window_end_min) == "14:00-19:30"
