"""Lists of trucks as centres keep them."""

import datetime
import io
from dataclasses import replace

import openpyxl
import pytest

from gpsched.errors import InputError
from gpsched.model import GRADER, PRECOOLER, Settings, Truck
from gpsched.readers.trucks import parse_trucks, read_truck, truck_cells
from tests.days import peak_day

WANG = Truck("grader", "陕J·12345", "王师傅", "13000000001", True, 420, 1080)
LI = Truck("precooler", "陕J·2234A", "李师傅", "13000000002", False, 780)
TABLE = """序号,车牌号,车型,驾驶员,联系电话,工作时间,今日出勤
1,陕J·12345,分级车,王师傅,13000000001,7:00-18:00,是
2,陕J·2234A,预冷车,李师傅,13000000002,下午,维修
"""


def read(data, settings=None):
    settings = settings or Settings()
    rows, notes = parse_trucks("t", data if isinstance(data, bytes) else data.encode(), settings)
    return [read_truck(row, settings) for row in rows], " ".join(map(str, notes))


@pytest.mark.parametrize(
    "data",
    [
        TABLE,
        TABLE.encode("gbk"),
        TABLE.replace(",", "\t").encode("utf-16"),
        TABLE.replace(",", "\t").split("\n", 1)[1],
        "1. 陕J·12345 分级车 王师傅 13000000001 早上7点到下午6点\n"
        "2. 李师傅，预冷车，陕J·2234A，13000000002，13点以后，休息",
        "Type;Plate;Driver's name;Mobile;From;Until;On duty\n"
        "Grader;陕J·12345;王师傅;13000000001;7;18;TRUE\npre-cooler;陕J·2234A;李师傅;13000000002;1 pm;;no",
    ],
)
def test_every_form_gives_the_same_trucks(data):
    assert read(data) == ([WANG, LI], "")


def test_a_workbook_with_a_title_merged_types_ticks_and_a_total():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (
        ["冷链中心车辆一览表"],
        ["车型", "车牌", "司机", "电话", "上班时间", "出勤", "备注"],
        ["移动分选车", "陕J12345", "王", 13000000001, datetime.time(7, 30), "√"],
        [None, "陕J12346", "李", None, None, None, "年检"],
        ["合计", 2],
    ):
        book.active.append(row)
    book.active.merge_cells("A3:A4")
    book.save(data)
    trucks, notes = read(data.getvalue())
    assert trucks == [
        Truck("grader", "陕J12345", "王", "13000000001", True, 450),
        Truck("grader", "陕J12346", "李", on_duty=False),
    ]
    assert all(said in notes for said in ("一览表", "合计", "备注", "移动分选车", "so it is off duty"))


@pytest.mark.parametrize(
    ("hours", "minutes"),
    [
        ("全天", (None, None)),
        ("上午", (None, 720)),
        ("6点前", (None, 1080)),
        ("8", (480, None)),
        ("22:00-2:00", (1320, 1560)),
    ],
)
def test_hours_in_words_limit_only_what_they_name(hours, minutes):
    truck = read_truck({"type": "grader", "from": hours}, Settings())
    assert (truck.from_, truck.until) == minutes


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"type": "叉车"}, "Vehicle type"),
        ({"from": "soon"}, "Works from"),
        ({"from": "15:00", "until": "9:00"}, "Works until"),
        ({"on_duty": "看情况"}, "On duty today"),
        ({"phone": "1.3E+10"}, "Phone"),
        ({"plate": "#N/A"}, "Plate"),
    ],
)
def test_a_fault_names_its_column(cells, column):
    with pytest.raises(InputError) as refusal:
        read_truck({"type": "grader"} | cells, Settings())
    assert [fault.column for fault in refusal.value.faults] == [column]


def test_a_service_is_not_taken_for_one_of_its_two_types():
    settings = Settings(vehicles=(GRADER, PRECOOLER, replace(PRECOOLER, name="大预冷车")))
    assert read("车牌,车型\nA1,大预冷车", settings)[0] == [Truck("大预冷车", "A1")]
    with pytest.raises(InputError, match="小预冷车"):
        read("车牌,车型\nA1,小预冷车", settings)


def test_a_line_break_in_a_cell_is_a_space():
    assert read('车牌,车型,司机\nA1,分级车,"王师傅\n李师傅"')[0][0].driver == "王师傅 李师傅"


def test_what_is_no_list_of_trucks_is_refused():
    with pytest.raises(InputError, match="No trucks"):
        read("姓名,斤数\n王建军,3000")


def test_a_truck_comes_back_from_its_cells():
    for settings in (peak_day(seed).settings for seed in range(10)):
        assert tuple(read_truck(truck_cells(t), settings) for t in settings.trucks) == settings.trucks


def test_an_unknown_kind_of_truck_is_not_taken_for_the_driver():
    rows, notes = parse_trucks("t", "陕J20002 冷藏车 刘师傅".encode(), Settings())
    assert rows == [{"plate": "陕J20002", "driver": "刘师傅"}] and notes[0].value == "冷藏车"


def test_a_spaced_phone_is_one_word_and_a_heading_gives_the_type_of_the_lines_below():
    text = "陕EA1003，分级，老田，138 0000 3333\n预冷车：\n陕EB2001 白师傅\n陕EB2002 139 0000 2222\n分级车"
    rows = parse_trucks("t", text.encode(), Settings())[0]
    assert [read_truck(row, Settings()) for row in rows] == [
        Truck("grader", "陕EA1003", "老田", "13800003333"),
        Truck("precooler", "陕EB2001", "白师傅"),
        Truck("precooler", "陕EB2002", phone="13900002222"),
        Truck("grader"),
    ]


@pytest.mark.parametrize(
    ("between", "kind"), [("预冷车2台：", "precooler"), ("冷藏车：", None), ("预冷车 陕J33333", None)]
)
def test_a_heading_ends_at_the_next_and_a_label_is_no_driver(between, kind):
    text = f"分级车：\n陕J12345 张师傅\n{between}\n车牌：陕J22222 司机：李师傅"
    first, *_others, last = parse_trucks("t", text.encode(), Settings())[0]
    assert (first["type"], last.get("type"), last["driver"]) == ("grader", kind, "李师傅")
