from dataclasses import replace

import pytest

from gpsched.exports import write_farms
from gpsched.exports.farm_sheet import template_workbook
from gpsched.i18n import language
from gpsched.model import Settings
from gpsched.readers import clean_rows, read_rows
from tests.readers.tables import DEPOT, FARM, HEADER, one_farm, reading, refusal, said


def farm(**cells):
    return reading(*one_farm(**cells)).table.farms[0]


@pytest.mark.parametrize("header", ["must_serve", "Must serve", "必须服务", "优先", "是否优先"])
@pytest.mark.parametrize(("cell", "wanted"), [("yes", True), ("是", True), ("√", True), ("否", False)])
def test_must_serve(header, cell, wanted):
    site = farm(**{header: cell})
    assert (site.must_serve, site.notes) == (wanted, ())


@pytest.mark.parametrize("header", ["barred_types", "禁行车型", "不能进入的车型"])
@pytest.mark.parametrize("cell", ["grader;precooler", "分级车、预冷车", "Grader； 预冷车;"])
def test_barred_types_in_either_language(header, cell):
    assert farm(**{header: cell}).barred_types == ("grader", "precooler")


def test_an_unknown_type_is_refused_with_its_place():
    (fault,) = refusal(*one_farm(barred_types="grader;lorry")).faults
    assert (fault.row, fault.column) == (3, "I (barred_types)")
    assert "“lorry”" in fault.message


@pytest.mark.parametrize(("cell", "yuan"), [("960", 960), ("¥1,200.50", 1200.5), ("0", 0), ("", None)])
def test_fallback_cost(cell, yuan):
    assert farm(fallback_cost=cell).fallback_cost == farm(**{"兜底费用(元)": cell}).fallback_cost == yuan


def test_one_slip_under_our_own_header_is_refused():
    error = refusal(f"{HEADER},must_serve", DEPOT, f"{FARM},yes", f"2{FARM},perhaps")
    assert [fault.value for fault in error.faults] == ["perhaps"]


@pytest.mark.parametrize(
    ("header", "cell"), [("优先级", "高"), ("优先级", "1"), ("限行车辆", "大货车"), ("Must serve", "later")]
)
def test_a_column_with_other_values_stays_a_note(header, cell):
    table = reading(*one_farm(**{header: cell})).table
    assert table.farms[0] == replace(farm(), other_notes=((header, cell),))
    assert read_rows(clean_rows(table), Settings()).table == table


def test_a_stored_note_under_an_option_key_survives_the_grid():
    table = reading(HEADER, DEPOT, FARM).table
    noted = replace(table.farms[0], other_notes=(("barred_types", "lorry"), ("优先", "是")))
    found = read_rows(clean_rows(replace(table, sites=(*table.depots, noted))), Settings())
    assert [text for _header, text in found.table.farms[0].notes] == ["lorry", "是"]
    assert not found.table.farms[0].must_serve, said(found.warnings)


@pytest.mark.parametrize("code", ["en", "zh"])
def test_the_clean_form_and_the_farm_sheet_keep_the_options(code, tmp_path):
    table = reading(*one_farm(must_serve="是", barred_types="分级车", fallback_cost="0", 电话="138")).table
    with language(code):
        write_farms(table, paths := [tmp_path / "clean.csv", tmp_path / "clean.xlsx"])
        for data in (template_workbook(table), *(path.read_bytes() for path in paths)):
            assert reading(data).table == table
