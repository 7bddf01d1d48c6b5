"""Every declared column reaches the grid, the files, the store and the plan. The farm is made up."""

import json
from dataclasses import fields, replace

import pytest

from gpsched.exports import plan_bytes, write_farms
from gpsched.exports.farm_sheet import template_workbook
from gpsched.i18n import LANGUAGES, language
from gpsched.model import FarmTable, Settings, Site, price
from gpsched.model.sites import Lot, NoteHeaders
from gpsched.readers import TableError, clean_rows, depot_at, read_rows
from gpsched.readers.grid_rows import grid_columns, grid_rows, read_grid_rows, with_units
from gpsched.readers.tables.farm_columns import as_searched, site_columns
from gpsched.storage.stored_sites import read_table, table_document
from gpsched.weights import weight_unit
from tests.days import plane_day, route
from tests.readers.tables import one_farm, reading

FULL = Site(
    "007",
    109.4 + 1 / 7e3,
    35.75,
    660,
    780,
    1200,
    600,
    name="李富贵",
    crop="peach",
    picked_at_min=600,
    other_notes=(("备注", "路窄"),),
    must_serve=True,
    barred_types=("precooler",),
    fallback_cost=960,
    village="北梁村",
    phone="13000000001",
    approximate=True,
    book_number=12,
    order_id="007",
    lot=Lot(1, 2),
    note_headers=NoteHeaders("所在村", "联系手机", ("联系手机", "备注", "所在村")),
)
TABLE = FarmTable(
    (replace(depot_at(109.42, 35.76), approximate=True), FULL, replace(FULL, id="007-2", lot=Lot(2, 2)))
)


def edited(row_number, **cells):
    rows = grid_rows(TABLE)
    rows[row_number] |= cells
    return read_grid_rows(rows, Settings()).table.sites[row_number]


def test_the_farm_of_these_tests_uses_every_field():
    assert [field.name for field in fields(Site) if getattr(FULL, field.name) == field.default] == [
        "is_depot"
    ]


@pytest.mark.parametrize("code", LANGUAGES)
@pytest.mark.parametrize("unit", ["kg", "jin"])
def test_every_field_comes_back_from_the_grid(code, unit):
    with language(code), weight_unit(unit):
        rows = json.loads(json.dumps(grid_rows(TABLE)))
        assert read_grid_rows(rows, Settings()).table == TABLE


def test_every_field_comes_back_from_the_clean_rows():
    assert read_rows(clean_rows(TABLE), Settings()).table == TABLE


def test_the_grid_shows_every_cell_but_the_hidden_one():
    shown = {column.key for column in grid_columns(TABLE, Settings())}
    assert grid_rows(TABLE)[0].keys() ^ shown == {"_original"}


def test_an_edited_phone_keeps_its_header_and_its_farmer():
    site = edited(1, phone="13000000002")
    assert (site.notes[0], site.book_number) == (("联系手机", "13000000002"), 12)


def test_a_new_row_is_nobodys_in_the_book():
    rows = grid_rows(TABLE)
    rows.append(rows[1] | {"id": "8", "_original": None})
    site = read_grid_rows(rows, Settings()).table.sites[-1]
    assert (site.book_number, site.order_id, site.phone) == (None, "", FULL.phone)


@pytest.mark.parametrize("row_number", [0, 1])
def test_a_place_that_is_typed_is_no_longer_approximate(row_number):
    assert not edited(row_number, lon="109.41").approximate


def test_an_unfinished_row_keeps_the_unit_that_it_was_typed_in():
    with weight_unit("jin"):
        cells = with_units(grid_rows(TABLE)[1] | {"grading_kg": "3000"})
    assert edited(1, **cells).grading_kg == 1500


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        ({"window_start": "下午"}, (13, 18)),
        ({"window_start": "上午"}, (7, 12)),
        ({"window_start": "全天"}, (7, 18)),
        ({"window_start": "傍晚"}, (16, 18)),
        ({"window_start": "14:00-16:00"}, (14, 16)),
        ({"window_end": "下午"}, (13, 18)),
        ({"window_end": "9点左右"}, (8.5, 9.5)),
        ({"window_start": "9点以后"}, (9, 13)),
        ({"window_end": "15点前"}, (11, 15)),
        ({"window_start": "下午", "window_end": "16:00"}, (13, 16)),
        ({"window_start": "上午", "window_end": "下午"}, (7, 18)),
    ],
)
def test_a_whole_window_typed_over_one_edge_replaces_both(cells, hours):
    site = edited(1, **cells)
    assert (site.window_start_min / 60, site.window_end_min / 60) == hours


def test_a_word_that_is_no_window_is_refused_in_its_cell():
    with pytest.raises(TableError) as caught:
        edited(1, window_start="下雨")
    assert [(fault.row, fault.column) for fault in caught.value.faults] == [(2, "G (window_start)")]


@pytest.mark.parametrize(("start", "end", "hours"), [("下午", "13:00", (13, 18)), ("12:00", "上午", (7, 12))])
def test_in_a_file_a_part_of_the_day_is_not_cut_to_nothing(start, end, hours):
    site = reading(*one_farm(window_start=start, window_end=end)).table.farms[0]
    assert (site.window_start_min / 60, site.window_end_min / 60) == hours


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_field_but_the_book_number_comes_back_from_a_file(code, tmp_path):
    sites = tuple(replace(site, x=round(site.x, 6)) for site in TABLE.sites)
    paths = [tmp_path / "clean.csv", tmp_path / "clean.xlsx"]
    with language(code):
        write_farms(FarmTable(sites), paths)
        template = template_workbook(FarmTable(sites))
    for data in (template, *(path.read_bytes() for path in paths)):
        assert reading(data).table.sites == tuple(replace(site, book_number=None) for site in sites)


def test_every_field_comes_back_from_the_store():
    table = read_table(json.loads(json.dumps(table_document(TABLE))))
    assert [vars(site) for site in table.sites] == [vars(site) for site in TABLE.sites]


def planned_farm_text():
    problem = plane_day(replace(FULL, x=3, y=4, barred_types=()))
    return plan_bytes(problem, price(problem, [route("grader", ("007", 660))]), ".json").decode()


def test_the_plans_json_has_the_orders_columns():
    (order,) = json.loads(planned_farm_text())["farms"]
    declared = {column.field for column in site_columns(geographic=False) if column.in_plan}
    assert order.keys() ^ declared == {"barred_types"}


def test_the_plans_json_has_no_phone():
    assert FULL.phone not in planned_farm_text()


def test_sites_that_differ_only_in_whom_they_name_are_searched_alike():
    other = replace(
        FULL, name="王", phone="1", village="南", other_notes=(), book_number=3, approximate=False
    )
    assert as_searched(other) == as_searched(FULL) != as_searched(replace(FULL, must_serve=False))
