import io
from dataclasses import replace
from datetime import time, timedelta
from pathlib import Path

import openpyxl
import pytest

from gpsched.cli import main
from gpsched.errors import InputError
from gpsched.exports import plan_bytes, template_workbook, write_plan
from gpsched.i18n import LANGUAGES, language
from gpsched.model import GRADER, Site, price
from gpsched.readers import read, read_plan, settings_to_toml
from tests.days import DEPOT, plane_day, random_day, route
from tests.figures.plans import AWKWARD_NAMES, broken_day, county_day, peak_day, worked_day


def opened(problem, plan):
    return openpyxl.load_workbook(io.BytesIO(plan_bytes(problem, plan, ".xlsx")))


def records(sheet, header_row=1):
    headers, *rows = sheet.iter_rows(min_row=header_row, values_only=True)
    return [dict(zip(headers, row, strict=True)) for row in rows]


def texts(sheet):
    return [value for row in sheet.values for value in row if isinstance(value, str)]


def test_sheets_numbers_and_frozen_headers():
    book = opened(*worked_day())
    assert book.sheetnames == [
        *("Summary", "Vehicles", "All stops", "Service times", "Unserved farms", "Messages for farmers"),
        *("Messages for village groups", "grader 1", "precooler 1", "Farm table", "Settings used", "gpsched"),
    ]
    assert (
        all(sheet.freeze_panes for sheet in book.worksheets[1:-1]) and book["gpsched"].sheet_state == "hidden"
    )
    assert ("Total cost (yuan)", 1698) in [row[:2] for row in book["Summary"].values]
    assert any("straight lines" in text for text in texts(book["Summary"]))
    grader = records(book["Vehicles"])[0]
    assert (grader["Load (kg)"], grader["Leaves"]) == (1200, timedelta(hours=9, minutes=30))
    assert ("grader", "Capacity", 7000, "kg", "vehicles.capacity_kg") in book["Settings used"].values


def test_a_time_past_midnight_is_a_time_cell_rounded_as_on_the_pages():
    problem = plane_day(Site("A", 1, 0, 1430, 1500, 900), depot=replace(DEPOT, window_end_min=1600))
    (stop,) = records(opened(problem, price(problem, [route("grader", ("A", 1439.6))]))["All stops"])
    assert (stop["Starts"], stop["Ends"]) == (timedelta(hours=24), timedelta(hours=24, minutes=30))


def test_names_stay_text():
    book = opened(*county_day())
    for name in ("All stops", "Service times", "Farm table"):
        assert set(AWKWARD_NAMES) <= set(texts(book[name]))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {cell.value for cell in cells if cell.hyperlink} == {"Amap"}


def test_a_drivers_sheet_has_phones_partners_and_links():
    sheet = opened(*county_day())["grader 1"]
    first = records(sheet, header_row=3)[1]
    assert (first["Stop no."], first["Phone"]) == (1, "09110000001")
    assert first["Pre-cooler after you"].startswith("precooler 1")
    assert sheet["J5"].hyperlink.target.startswith("https://uri.amap.com/navigation?to=109.4")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight != 0


def test_any_vehicle_name_makes_a_legal_sheet_name():
    names = "'a/b:c*[d]?", "'A\\B:C*[D]?", "很长" * 30, "很长" * 31, "🚚" * 30
    farms = [Site(str(n), 1, n, 600, 700, 100, name="x" * 40_000) for n in range(1, 6)]
    problem = plane_day(*farms, vehicles=tuple(replace(GRADER, name=name) for name in names))
    book = opened(problem, price(problem, [route(name, (str(n), 600)) for n, name in enumerate(names, 1)]))
    drivers = book.sheetnames[7:-3]
    assert len({name.lower() for name in drivers}) == 5
    assert all(len(name.encode("utf-16-le")) <= 62 and " 1" in name for name in drivers)
    assert len(records(book["All stops"])[0]["Farm"]) == 32767


def test_a_broken_plan_is_marked_on_the_summary_and_for_every_driver():
    book = opened(*broken_day())
    assert book.sheetnames[1] == "Broken rules"
    for name in ("Summary", "grader 1", "precooler 1"):
        assert any("breaks a rule" in text for text in texts(book[name]))


def test_a_peak_days_sheets_have_the_return_the_break_and_whom_to_ring():
    book = opened(*peak_day())
    sheet = book["grader 1 · 陕J·001"]
    assert "陕J·001 · Li" in sheet["A1"].value and "2 trips" in sheet["A2"].value
    _leave, first, depot, rest, second, *_end = records(sheet, header_row=3)
    assert first["Pre-cooler after you"] == "precooler 1 · 陕J·002 · Sun\n13900000002\n10:40–11:20"
    assert (depot["Arrives"], depot["Leaves"]) == (timedelta(minutes=660), timedelta(minutes=680))
    assert (rest["Place"], rest["Leaves"]) == ("Crew's break", timedelta(minutes=730))
    assert "cold store" in second["Pre-cooler after you"]
    assert [row["Phone"] for row in records(book["Hand grading or cold store"])] == [
        "138 0000 0002",
        "13800000003",
    ]
    assert [row["Farm"] for row in records(book["Unserved farms"])] == ["Qian"]


def test_after_a_delay_the_drivers_sheet_has_the_true_arrival_and_no_waiting(tmp_path):
    """The grader leaves A at 10:30 for B, 30 min away, and is 40 min late."""
    problem = plane_day(Site("A", 15, 0, 600, 660, 900), Site("B", 30, 0, 640, 800, 300))
    day, late = str(tmp_path / "day.xlsx"), str(tmp_path / "late.xlsx")
    write_plan(problem, price(problem, [route("grader", ("A", 600), ("B", 660))]), day)
    search = ["--iterations", "1", "--workers", "1", "--lang", "en"]
    assert main(["replan", day, day, "--now", "10:45", "--late", "grader:1=40", "--out", late, *search]) == 0
    book = openpyxl.load_workbook(late)
    _leave, _first, held_up, second, *_end = records(book["grader 1"], header_row=3)
    assert (held_up["Place"], held_up["Leaves"] - held_up["Starts"]) == ("Held up", timedelta(minutes=40))
    assert second["Arrives"] == second["Starts"] == timedelta(hours=11, minutes=40)
    assert [stop["Wait (min)"] for stop in records(book["All stops"])] == [0, None, 0]
    assert read_plan(late)[0].stops[1].held_up_min == 40 and read_plan(late).dispatch


@pytest.mark.parametrize("code", [*LANGUAGES, "stored"])
def test_a_workbook_reads_back_to_the_same_day_and_plan(tmp_path, code):
    problem, plan = peak_day()
    path = Path(__file__).with_name("workbook_v2.xlsx")
    if code in LANGUAGES:
        with language(code):
            write_plan(problem, plan, path := tmp_path / "day.xlsx")
    again = read(path, path)
    assert (again.table, again.settings) == (problem.table, problem.settings)
    assert price(again, read_plan(path)) == plan


def test_a_plan_too_long_for_one_cell_reads_back_and_a_template_has_none(tmp_path):
    problem, plan = county_day([f"{name} _x0041_ 果园" * 150 for name in AWKWARD_NAMES])
    write_plan(problem, plan, path := tmp_path / "day.xlsx")
    assert openpyxl.load_workbook(path)["gpsched"].max_row > 1
    assert price(problem, read_plan(path)) == plan
    assert [farm.name for farm in read_plan(path).farms] == [farm.name for farm in problem.table.farms]
    path.write_bytes(template_workbook())
    with pytest.raises(InputError, match="carries no plan"):
        read_plan(path)


def shifted_day():
    return county_day(datum="gcj02")[0]


def day_with_odd_columns():
    notes = ("类型", "早熟"), ("Name", "Li")
    farm = Site("01", 3, 4, 870.5, 1470, 900.25, name="A", picked_at_min=800, other_notes=notes, phone="007")
    return plane_day(farm, depot=replace(DEPOT, id="home", window_end_min=1700))


@pytest.mark.parametrize("code", LANGUAGES)
@pytest.mark.parametrize("make", [shifted_day, lambda: random_day(3), day_with_odd_columns])
def test_the_workbook_and_a_filled_template_upload_again(tmp_path, code, make):
    problem = make()
    (settings := tmp_path / "settings.toml").write_text(settings_to_toml(problem.settings), encoding="utf-8")
    first = problem.table.farms[0]
    plan = price(problem, [route("grader", (first.id, first.window_start_min))])
    with language(code):
        contents = (
            plan_bytes(problem, plan, ".xlsx"),
            template_workbook(problem.table, problem.settings.travel.datum),
        )
    for content in contents:
        (path := tmp_path / "day.xlsx").write_bytes(content)
        again = read(path, settings).table
        assert again.geographic == problem.table.geographic
        for site, read_back in zip(problem.table.sites, again.sites, strict=True):
            # Excel keeps 15 or 16 digits.
            assert (read_back.x, read_back.y) == pytest.approx((site.x, site.y), abs=1e-12)
            assert replace(read_back, x=site.x, y=site.y) == site


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_blank_template_reads_once_it_is_filled_in(tmp_path, code):
    with language(code):
        book = openpyxl.load_workbook(io.BytesIO(template_workbook()))
    sheet = book.worksheets[0]
    sheet["C2"], sheet["D2"] = 109.43, 35.76
    typed = "007", "王", 109.5, 35.8, 1200, None, time(14, 30), time(16), None, None, None, "0911"
    for cell, value in zip(sheet[3], typed, strict=False):
        cell.value = value
    book.save(tmp_path / "day.xlsx")
    depot, farm = read(tmp_path / "day.xlsx").table.sites
    assert (depot.is_depot, depot.window_start_min, depot.window_end_min) == (True, 300, 1440)
    assert farm == Site("007", 109.5, 35.8, 870, 960, 1200, name="王", phone="0911")
    assert sheet["A3"].number_format == "@"
