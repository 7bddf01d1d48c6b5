import datetime
import io
from dataclasses import replace

import openpyxl

import gpsched
from gpsched.cli import main
from gpsched.exports import farmer_messages, plan_bytes
from gpsched.figures import baseline_table, file_name, stop_table
from gpsched.i18n import language
from gpsched.model import Site, price
from gpsched.samples import SAMPLES
from gpsched.weights import weight, weight_unit
from tests.days import plane_day, route

PROBLEM = replace(plane_day(Site("A", 3, 4, 600, 700, 900, 0)), date=datetime.date(2026, 7, 15))
PLAN = price(PROBLEM, [route("grader", ("A", 600))])


def workbook(plan):
    return openpyxl.load_workbook(io.BytesIO(plan_bytes(PROBLEM, plan, ".xlsx")))


def texts(sheet):
    return " ".join(str(cell) for row in sheet.values for cell in row if cell is not None)


def test_the_date_is_on_every_sheet_message_and_file_name():
    book = workbook(PLAN)
    assert all("Wed 15 Jul 2026" in sheet.oddFooter.center.text for sheet in book)
    assert all("15 Jul 2026" in texts(book[name]) for name in ("Summary", PLAN.trips[0].vehicle.label))
    assert b"15 Jul 2026</h1>" in plan_bytes(PROBLEM, PLAN, ".html")
    with language("zh"):
        assert "2026年7月15日 周三" in farmer_messages(PROBLEM, PLAN)["A"]
    assert file_name("a/b", replace(PROBLEM, replanned_min=870), ".xlsx") == "a-b-2026-07-15-1430.xlsx"
    assert file_name("plan", replace(PROBLEM, date=None), ".xlsx") == "plan.xlsx"


def test_a_replan_is_handed_out_with_the_time_of_its_version():
    result = gpsched.replan(PROBLEM, PLAN, now="08:30", iterations=1, workers=1)
    assert "Wed 15 Jul 2026, version of 08:30" in texts(workbook(result)["Summary"])


def test_jin_doubles_what_is_shown_halves_its_prices_and_leaves_the_farm_table_in_kg():
    in_kg = baseline_table(PROBLEM, PLAN).rows[0].cells
    with weight_unit("jin"):
        in_jin = baseline_table(PROBLEM, PLAN).rows[0].cells
        assert (in_jin[1], in_jin[3], in_jin[5], in_jin[6]) == (1800, in_kg[3] / 2, in_kg[5] / 2, in_kg[6])
        assert "Load (jin)" in stop_table(PROBLEM, PLAN).frame()
        assert "1800 jin" in farmer_messages(PROBLEM, PLAN)["A"]
        book = workbook(PLAN)
    assert "Grading (kg)" in texts(book["Farm table"]) and " 900 " in texts(book["Farm table"])
    assert [weight(12345.67), weight(900)] == ["12,345.7 kg", "900 kg"]


def test_the_command_line_takes_the_date_and_the_unit(capsys):
    arguments = ["--iterations", "1", "--workers", "1", "--date", "2026-07-15", "--weights", "jin"]
    assert main(["solve", str(SAMPLES[0].farms), *arguments]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("Wed 15 Jul 2026") and "Load (jin)" in printed
