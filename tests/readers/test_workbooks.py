"""Workbooks as other programs write them."""

import io
import re
import zipfile

import pytest
import xlsxwriter

from gpsched.readers.files import workbooks
from tests.readers.tables import DEPOT, FARM, FILES, HEADER, as_page, as_xml, reading, refusal, said, workbook

CLEAN = reading(HEADER, DEPOT, FARM).table
ROWS = [line.split(",") for line in (HEADER, DEPOT, FARM)]


def formatted(value, code):
    def change(book):
        book["a"]["E3"].value, book["a"]["E3"].number_format = value, code

    return workbook({"a": ROWS}, change)


def rewritten(data, part, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(content := io.BytesIO(), "w") as new:
        for name in old.namelist():
            text = old.read(name)
            new.writestr(name, re.sub(pattern, replacement, text) if name.endswith(part) else text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("value", "code", "kg"),
    [
        (1165, '0.00,"吨"', 1165),
        (1165, "#,##0.0,\\ \\t", 1165),
        (1165, '0!.000"吨"', 1165),
        (23300, '0\\.0,"万斤"', 11650),
        (1165, '0.0,"千克"', 1.165),
        (1165, '0.0,"k"', 1165),
        (1.165, '0.0"公吨"', 1165),
        (2330, '[Blue]"约"#,##0" 市斤"_);[Red]-0;"-"', 1165),
        (2330, "General\\斤", 1165),
        (2330, "0[$斤-804]", 1165),
        (1165, '[>=1000]0.0,"t";0"kg"', 1165),
        (900, '[>=1000]0.0,"t";0"kg"', 900),
        (1165, '_ * #,##0.00_ ;_ * \\-#,##0.00_ ;_ * "-"??_ ;_ @_ ', 1165),
        (1165, '"¥"#,##0', 1165),
    ],
)
def test_number_formats_that_scale_or_name_a_unit(value, code, kg):
    assert reading(formatted(value, code)).table.farms[0].grading_kg == pytest.approx(kg)


def test_a_format_that_counts_boxes_is_no_weight():
    assert "“箱”" in str(refusal(formatted(60, '0"箱"')))


def test_formats_and_hidden_columns_of_an_xls_file():
    data = (FILES / "formats.xls").read_bytes()
    assert "I (实际预冷量), hidden" in str(refusal(data))
    (farm,) = reading(data, columns={"precooling_kg": "F"}).table.farms
    assert (farm.grading_kg, farm.precooling_kg) == (1200, 600)


def with_formulas(*results):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate((*ROWS, ["2", *ROWS[2][1:]])):
            sheet.write_row(number, 0, row)
        for number, result in enumerate(results, 3):
            sheet.write_formula(f"F{number}", f"=E{number}/2", None, result)
    return content.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        with_formulas(0),
        rewritten(with_formulas(0), "workbook.xml", b'fullCalcOnLoad="1"', b""),
        (FILES / "uncalculated.xls").read_bytes(),
        as_xml(ROWS).replace(
            b'<Cell><Data ss:Type="String">600<', b'<Cell ss:Formula="=RC[-1]"><Data ss:Type="Number">0<'
        ),
    ],
    ids=["xlsx", "unmarked", "xls", "xml"],
)
def test_a_result_that_only_stands_in_is_refused(data):
    (fault,) = refusal(data).faults
    assert (fault.row, fault.column[0]) == (3, "F")
    assert "formula with no result" in fault.message


def test_a_zero_beside_true_results_is_read():
    assert "never have been calculated" in said(reading(with_formulas(0, 600)).warnings)
    saved = reading(rewritten(with_formulas(0, 600), "workbook.xml", b'fullCalcOnLoad="1"', b""))
    assert [farm.precooling_kg for farm in saved.table.farms] == [0, 600]
    assert not saved.warnings


def test_cells_with_no_address_keep_their_formats():
    data = rewritten(formatted(2400, '0"斤"'), "sheet1.xml", rb' r="\w+"', b"")
    assert (reading(data).table, reading(data).warnings) == (CLEAN, ())


@pytest.mark.parametrize("look", ["xlsx_marks", "xls_sheets"])
def test_a_failure_of_our_second_look_loses_no_value(look, monkeypatch):
    data = workbook({"a": ROWS}) if look == "xlsx_marks" else (FILES / "formats.xls").read_bytes()
    monkeypatch.setattr(workbooks, look, lambda *_arguments: 1 / 0)
    found = reading(data, columns={"precooling_kg": "F"})
    assert found.table.farms[0].grading_kg == 1200
    assert "Only the values could be read" in said(found.warnings)


def test_our_own_bug_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setattr(workbooks.Sheet, "add", lambda *_arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        reading(workbook({"a": ROWS}))


PAGE = """<meta charset=gbk><style>td {}</style><h2>登记表（单位：斤）</h2><table><tr><td><TABLE>
<tr><th rowspan=2>id<th rowspan=2>name<th rowspan=2>lon<th rowspan=2>lat<th colspan=2>需求<th colspan=2>时间窗
<tr><th>分级<th>预冷<th>开始<th>结束</TABLE></td></tr></table>
<table><tr><td>0<td>中心<td>109.42<td>35.76<td>&nbsp;<td><td>5:00<td x:num="1">24:00
<tr><td>="1"<td><b>张</b>三<td x:num="109.4">109<td>35.75<td>2,400<td>1200<td>14:30<br><td>16:00</table>"""
ARCHIVE = """MIME-Version: 1.0
Content-Type: multipart/related; boundary=b

--b
Content-Type: text/html

{}
--b--"""


@pytest.mark.parametrize(
    "data",
    [PAGE.encode("gbk"), PAGE.encode("utf-16"), ARCHIVE.format(PAGE).encode(), as_page(ROWS), as_xml(ROWS)],
    ids=["gbk", "utf-16", "archive", "page", "xml"],
)
def test_web_pages_and_xml_named_xls(data):
    assert reading(data).table == CLEAN


@pytest.mark.parametrize("data", [as_page(ROWS), as_xml(ROWS)], ids=["page", "xml"])
def test_a_download_that_was_cut_short_is_refused(data):
    assert "ends in the middle" in str(refusal(data[: data.rindex(b"16:00") + 5]))


def test_a_page_with_no_table_says_so():
    assert "no table in it" in str(refusal(b"<html><body>Please sign in</body></html>"))
