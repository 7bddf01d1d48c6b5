import io
import zipfile
from dataclasses import replace

import pytest

import gpsched
from gpsched.model import Crop, Settings
from gpsched.readers import Choices, TableError, clean_rows, depot_at, read_rows, read_tables
from tests.days import random_day
from tests.readers.tables import DEPOT, FARM, FILES, HEADER, one_farm, reading, refusal, said, workbook

CHINESE = "编号,姓名,经度,纬度,分级量,预冷量,开始时间,结束时间"
CLEAN = reading(HEADER, DEPOT, FARM).table


def amounts(found):
    return [(farm.grading_kg, farm.precooling_kg) for farm in found.table.farms]


@pytest.mark.parametrize("path", sorted((FILES / "same").iterdir()), ids=lambda path: path.name)
def test_every_way_of_saving_gives_the_same_day(path):
    expected = gpsched.read(FILES / "county-10.csv").table.sites
    for site, clean in zip(gpsched.read(path).table.sites, expected, strict=True):
        assert (site.x, site.y) == pytest.approx((clean.x, clean.y), abs=2e-6)
        assert replace(site, x=clean.x, y=clean.y) == clean


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("duplicate-id", [(9, "A (id)")]),
        ("no-latitude", [(1, "")]),
        ("point-at-zero", [(7, "C (lon), D (lat)")]),
        ("two-bad-cells", [(4, "E (grading_kg)"), (10, "G (window_start)")]),
    ],
)
def test_refusals_name_every_bad_cell(name, places):
    faults = refusal((FILES / "refused" / f"{name}.csv").read_bytes()).faults
    assert [(fault.row, fault.column) for fault in faults] == places


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        *[
            (code, CHINESE, "王𠮷")
            for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "gb18030")
        ],
        ("gbk", HEADER, "凤栖果园"),
        ("gbk", HEADER, "张三"),
        ("gbk", HEADER, "鑫淼"),
        ("gbk", "編號,姓名,經度,緯度,分級量,預冷量,開始時間,結束時間", "鳳棲果園"),
        ("big5", "編號,姓名,經度,緯度,分級量,預冷量,開始時間,結束時間", "鳳棲果園"),
        ("big5", HEADER, "陳大文"),
        *[("cp1252", HEADER, name) for name in ("Müller", "Château d’Éte", "Größe", "José")],
    ],
)
def test_encodings(encoding, header, name):
    text = "\r\n".join([header, DEPOT.replace("中心", ""), FARM.replace("张三", name)])
    assert reading(text.encode(encoding)).table.sites[1].name == name


@pytest.mark.parametrize("separator", [";", "\t", "|", "，", " ", ", "])
def test_separators(separator):
    assert reading(*(line.replace(",", separator) for line in (HEADER, DEPOT, FARM))).table == CLEAN


def test_a_sep_line_is_no_row_in_excel():
    lines = [line.replace(",", "^") for line in (HEADER, DEPOT, FARM.replace("1200", "-1"))]
    assert refusal("sep=^", *lines).faults[0].row == 3


def test_dots_group_thousands_where_commas_mark_decimals():
    head = HEADER.replace(",", ";"), "0;;109,4;35,7;;;;"
    assert amounts(reading(*head, "1;;109,5;35,7;1.200;600,5;14:00;15:00")) == [(1200, 600.5)]
    assert "thousands or decimals" in str(refusal(*head, "1;;109,5;35,7;1,200;;14:00;15:00"))


@pytest.mark.parametrize(
    "header",
    [
        ["编号,姓名,坐标,,服务量(斤),,时间窗,", ",,经度,纬度,分级,预冷,开始,结束"],
        ["登记表", "编号,姓名,位置,,分级,预冷,服务时间,", ",,经度,纬度,重量(斤),重量(斤),最早,最晚"],
        [CHINESE, ",,度,度,斤,斤,,"],
        ["登记表,,,,,,,单位：斤", CHINESE],
        [",,,,需求量（斤）,,,", CHINESE],
        ["编号,姓名,经纬度,,分级量(斤),预冷量(斤),时间窗,"],
        [
            "编号,姓名,经度,纬度,分级量(斤),预冷量(斤),开始,结束",
            "id,name,lon,lat,grading,precooling,start,end",
        ],
    ],
)
def test_headers_of_several_rows_and_units_stated_above(header):
    lines = [*header, DEPOT, FARM.replace("1200,600", "2400,1200")]
    assert reading(*lines).table == reading(workbook({"a": lines})).table == CLEAN


def test_degrees_and_times_split_over_columns():
    found = reading(
        "农户,经度,,,纬度,,,分级量(kg),开始时间,,结束时间,",
        ",度,分,秒,度,分,秒,,时,分,时,分",
        "0,109,24,0,35,42,0,,5,,24,",
        "A1,109,30,0,35,45,0,900,14,30,15,5",
    )
    site = found.table.farms[0]
    assert (site.id, site.x, site.y, site.window_start_min, site.window_end_min) == (
        "A1",
        109.5,
        35.75,
        870,
        905,
    )


def test_a_merged_header():
    def merge(book):
        for cells in ("A1:H1", "A2:A3", "B2:B3", "C2:D3", "E2:F2", "G2:H3"):
            book["a"].merge_cells(cells)

    rows = ["登记表", "编号,姓名,经纬度,,需求量(kg),,时间窗,", ",,,,分级,预冷,,", DEPOT, FARM]
    assert reading(workbook({"a": rows}, merge)).table == CLEAN


def test_totals_notes_and_repeated_headers_are_skipped_and_listed():
    found = reading(
        *(
            "某村登记表",
            "填表日期：2024-07-01,,,,电话：13800138000",
            "",
            HEADER,
            "例,某某,109,35,1,1,8:00,9:00",
            DEPOT,
        ),
        *(
            "一组",
            HEADER,
            FARM,
            "2,李四,,,,,,",
            "合 计,,,,1500,600,,",
            "填表人：王五,,审核：赵六,,2024年7月1日",
            "1. 桃价3元/斤",
        ),
    )
    assert found.table == CLEAN
    assert [fault.row for fault in found.sources[0].skipped] == [1, 2, 5, 7, 8, 10, 11, 12, 13]
    assert "total is 1500 kg, but the rows add up to 1200 kg" in said(found.warnings)


def test_a_total_with_no_label_is_known_by_its_sums():
    assert reading(HEADER, DEPOT, FARM, ",,,,1200,600,,").table == CLEAN
    assert refusal(HEADER, DEPOT, FARM, ",,,,900,600,,").faults[0].row == 4


@pytest.mark.parametrize(
    "row",
    [
        "2,李四,,,900,,14:00,15:00",
        "2,李四,待定,待定,一千,,,",
        "2;李四;109.4;35.7;900;0;14:00;15:00",
        "2,李四,109.4,35.7,1,200,0,14:00,15:00",
        '2,"李四,109.4,35.7,9,0,14:00,15:00\n' + FARM,
    ],
)
def test_an_unreadable_farm_is_never_dropped(row):
    assert {fault.row for fault in refusal(HEADER, DEPOT, FARM, row).faults} == {4}


def test_a_second_table_with_another_header_is_refused():
    other = HEADER.replace("grading_kg,precooling_kg", "precooling_kg,grading_kg")
    assert "second header" in str(refusal(HEADER, DEPOT, FARM, other, "2" + FARM[1:]))


def test_units_from_a_footnote_a_column_or_the_cells():
    assert amounts(reading(CHINESE, DEPOT, FARM, "注：重量以斤计")) == [(600, 300)]
    by_row = reading(CHINESE + ",单位", DEPOT, FARM + ",斤", "2,,109.4,35.7,1.5,1,14:00,15:00,吨")
    beside = (
        "编号,经纬度,分级量,,预冷量,,时间窗",
        "0,109.4 35.7,,,,,",
        "1,109.5 35.7,1.2,吨,800,斤,14:00-15:00",
    )
    assert amounts(reading(*beside)) == [(1200, 400)]
    assert amounts(by_row) == [(600, 300), (1500, 1000)]
    assert amounts(reading(CHINESE, DEPOT, FARM.replace("1200", "1.2吨"))) == [(1200, 600)]


@pytest.mark.parametrize(
    "lines",
    [
        (CHINESE.replace("分级量", "分级量(斤)"), DEPOT, FARM),
        (CHINESE, DEPOT, FARM.replace("1200", "1200斤")),
        (CHINESE.replace("预冷量", "预冷量(箱)"), DEPOT, FARM),
        (CHINESE.replace("预冷量", "预冷量/筐"), DEPOT, FARM),
        (CHINESE.replace("预冷量", "第二项"), DEPOT, FARM),
        (CHINESE.replace("预冷量", "预冷(%)"), DEPOT, FARM),
        (CHINESE.replace("预冷量", "预冷(分钟)"), DEPOT, FARM),
        (CHINESE + ",预冷重量", DEPOT, FARM + ",700"),
        (CHINESE + ",产量(斤)", DEPOT, FARM + ",5000"),
        (CHINESE + ",备注", DEPOT, FARM + ",单位是斤"),
        ("单位：箱", CHINESE, DEPOT, FARM),
    ],
)
def test_doubt_about_an_amount_is_a_question_that_choices_answer(lines):
    error = refusal(*lines)
    assert error.needs == {"columns"}
    assert "precooling_kg" in error.sources[0].open_roles
    assert error.sources[0].columns[5].samples == ("0", "600")
    chosen = reading(
        *lines, columns={"precooling_kg": "F"}, units={"precooling_kg": "斤", "grading_kg": "kg"}
    )
    assert amounts(chosen)[0][1] == 300


def test_pasted_rows_with_no_header_are_read_once_columns_are_chosen():
    lines = [line.replace(",", "\t") for line in (DEPOT, FARM)]
    assert refusal(*lines).needs == {"columns"}
    assert reading(*lines, columns=dict(zip(HEADER.split(","), "ABCDEFGH", strict=True))).table == CLEAN


def test_ids_and_phones_stay_text_and_dittos_are_filled():
    found = reading(
        f"序号,{CHINESE},电话", f"1,{DEPOT},", f"2,00{FARM},0911-123", '3,="008",,109.4,35.7,5,,同上,〃,'
    )
    first, second = found.table.farms
    assert (first.id, second.id, second.window_end_min) == ("001", "008", 960)
    assert first.notes == (("序号", "2"), ("电话", "0911-123"))


def test_ids_that_pandas_wrote_as_decimals():
    assert reading(HEADER, "0.0" + DEPOT[1:], "1.0" + FARM[1:]).table == CLEAN


def test_a_stray_byte_does_not_turn_utf_8_into_a_code_page():
    text = "\n".join([HEADER, DEPOT.replace("中心", "Dépôt"), FARM.replace("张三", "José")])
    assert refusal(text.encode().replace(b"Jos", b"J\xebs")).faults[0].row == 3


def test_rows_with_no_id_are_numbered_and_a_depot_is_known_by_its_name():
    found = reading(HEADER[3:], FARM[2:], "冷链物流中心,109.42,35.76,,,,")
    assert [(site.id, site.is_depot) for site in found.table.sites] == [("1", False), ("0", True)]


def test_a_missing_depot_is_asked_for():
    assert refusal(HEADER, FARM).needs == {"depot"}
    assert reading(HEADER, FARM, depot=depot_at(109.42, 35.76, "中心")).table == CLEAN
    assert reading(HEADER, DEPOT, FARM, depot=depot_at(1, 1)).table == CLEAN
    assert refusal(HEADER, FARM, "2" + FARM[1:], depot=depot_at(116, 40)).needs == {"depot"}
    assert "cannot have an order" in str(refusal(HEADER, "0" + FARM[1:]))


def test_everyday_crop_names():
    settings = Settings(crops=(Crop(), Crop("cherry")))
    for name, crop in {
        "桃": "peach",
        "水蜜桃": "peach",
        "Peaches": "peach",
        "櫻桃": "cherry",
        "": None,
    }.items():
        assert reading(*one_farm(品种=name), settings=settings).table.farms[0].crop == crop
    for name in ("猕猴桃", "核桃", "西瓜"):
        assert refusal(*one_farm(品种=name), settings=settings).faults[0].value == name


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"grading_kg": "1.2", "precooling_kg": "0.6"}, "look like tonnes"),
        ({"precooling_kg": "1300"}, "more to pre-cool"),
        ({"window_start": "2:00", "window_end": "4:00"}, "outside the depot's hours"),
        ({"备注": "已取消"}, "cancelled"),
        ({"window_start": "5:30", "window_end": "6:30", "上下午": "下午"}, "afternoon"),
        ({"电话": "1.38E+10"}, "spoilt"),
    ],
)
def test_warnings(cells, words):
    assert words in said(reading(*one_farm(**cells)).warnings)


def test_warnings_about_whole_columns():
    rows = [f"{n},,109.25{n + 10},35.44{n + 30},900,,14:00,15:00,7月{n % 2 + 1}日" for n in range(1, 12)]
    warnings = said(reading(HEADER + ",日期", DEPOT, *rows).warnings)
    assert "degrees, minutes and seconds" in warnings
    assert "different dates" in warnings


def test_x_and_y_that_are_degrees_or_metres():
    header = HEADER.replace("lon,lat", "X,Y")
    degrees = header, DEPOT.replace("109.42", "109.4269"), FARM
    assert reading(*degrees).table.geographic
    assert not reading(*degrees, units={"x": "km"}).table.geographic
    metres = header, "0,,357000,3959000,,,,", "1,,359000,3961000,900,,14:00,15:00"
    assert refusal(*metres).needs == {"columns"}
    assert reading(*metres, units={"x": "m"}).table.sites[1].y == 3961


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_what_a_workbook_shows_is_what_is_read(ending):
    data = (FILES / f"marks.{ending}").read_bytes()
    (fault,) = refusal(data).faults
    assert (fault.sheet, fault.row, fault.column, fault.value) == ("农户", 3, "E (预冷量(kg))", "#DIV/0!")
    found = reading(data, columns={"precooling_kg": None})
    assert [(s.id, s.grading_kg, s.window_start_min, s.window_end_min) for s in found.table.sites] == [
        ("0", 0, 300, 1440),
        ("007", 1000, 870, 960),
        ("008", 500, 870, 960),
    ]
    assert ("电话", "13800138000") in found.table.sites[1].notes
    assert "hidden" in said(found.warnings)


def test_a_formula_never_worked_out_and_a_merged_amount_are_not_zero():
    assert refusal(workbook({"a": [HEADER, DEPOT, FARM.replace("600", "=E3/2")]})).faults[0].value == "=E3/2"
    merged = workbook({"a": [HEADER, DEPOT, FARM]}, lambda book: book["a"].merge_cells("E3:F3"))
    assert "merged" in str(refusal(merged))


def test_several_sheets_of_farms_need_a_choice():
    data = workbook(
        {
            "说明": ["请填写"],
            "东村": [HEADER, DEPOT, FARM],
            "西村": [HEADER, FARM.replace("张", "李")],
            "空表": [HEADER],
        }
    )
    assert refusal(data).needs == {"sheet"}
    assert reading(data, sheets=["东村"]).table == CLEAN
    assert list(reading(data, sheets=["东村", "西村"]).table.index) == ["0", "东村-1", "西村-1"]


def test_several_villages_make_one_day():
    east = "\n".join([HEADER, DEPOT, FARM]).encode()
    west = "\n".join([CHINESE.replace("量", "量(斤)"), DEPOT, FARM, "2" + FARM[1:]]).encode("gbk")
    found = read_tables([("东村.csv", east), ("西村.csv", west)], Settings())
    assert [(s.id, s.grading_kg) for s in found.table.sites] == [
        ("0", 0),
        ("东村-1", 1200),
        ("西村-1", 600),
        ("2", 600),
    ]
    by_file = read_tables([("a", east), ("b", west)], Settings(), {"b": Choices(units={"grading_kg": "kg"})})
    assert by_file.table.sites[-1].grading_kg == 1200
    with pytest.raises(TableError, match="same as a"):
        read_tables([("a", east), ("b", east)], Settings())


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"%PDF-1.7 ...",
        b"PK\x03\x04junk",
        b"<html><table>",
        "今天天气很好。\n明天也是。".encode(),
        bytes(range(256)),
    ],
)
def test_files_that_are_no_table(data):
    (fault,) = refusal(data).faults
    assert fault.file == "day.csv"


def test_limits_are_named():
    assert "5000" in str(refusal(HEADER, DEPOT, *(f"{n}{FARM[1:]}" for n in range(1, 5002))))
    assert "20 MB" in str(refusal(b"a," * 11 * 2**20))
    stray = workbook({"a": [HEADER, DEPOT, FARM]}, lambda book: book["a"].cell(1_000_000, 16_000, "x"))
    assert "WQJ1000000" in str(refusal(stray))
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(101 * 2**20))
    assert "100 MB" in str(refusal(bomb.getvalue()))


@pytest.mark.parametrize("seed", range(5))
def test_clean_rows_read_back_to_the_same_table(seed):
    problem = random_day(seed)
    depot, other, first, *rest = problem.table.sites
    first = replace(
        first, picked_at_min=-90.5, name="合计", other_notes=(("分级量(斤)", "7"), ("品种", "=x"))
    )
    table = replace(problem.table, sites=(depot, other, first, *rest))
    assert read_rows(clean_rows(table), problem.settings).table == table


def test_grid_rows_go_through_the_same_parsers():
    depot, farm = clean_rows(CLEAN)
    edited = farm | {
        "grading_kg": "2400斤",
        "window_start": "下午2点半",
        "crop": float("nan"),
        "picked_at": None,
    }
    assert read_rows([depot, edited, dict.fromkeys(farm)], Settings()).table == CLEAN
    with pytest.raises(TableError) as caught:
        read_rows([depot, farm | {"lat": "?"}, {"name": "李四"}], Settings())
    assert [fault.row for fault in caught.value.faults] == [2, 3]
