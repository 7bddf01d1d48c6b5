import shutil
import subprocess
import sys

import openpyxl
import pytest

import gpsched
from gpsched.cli import main
from gpsched.readers import read_settings
from gpsched.samples import SAMPLES
from tests.readers.tables import DEPOT, FARM, FILES, HEADER


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_check_reports_and_writes_a_table_that_reads_the_same(tmp_path, capsys, ending):
    source, out = tmp_path / "东 村.csv", tmp_path / f"clean.{ending}"
    lines = [
        "登记表",
        HEADER.replace("grading_kg", "甲项") + ",电话",
        DEPOT,
        "00" + FARM.replace("张三", "=1+1") + ",0911",
    ]
    source.write_text("\n".join(lines), encoding="gbk")
    assert (
        main(
            [
                "check",
                str(source),
                "--column",
                "grading_kg=甲项",
                "--unit",
                "grading_kg=jin",
                "--out",
                str(out),
            ]
        )
        == 0
    )
    shown = capsys.readouterr().out
    assert all(
        words in shown for words in ("E (甲项) -> Amount to grade", "jin", "Skipped as a title", "600 kg")
    )
    expected = gpsched.read(source, columns={"grading_kg": "E"}, units={"grading_kg": "jin"}).table
    assert gpsched.read(out).table == expected


def test_a_refusal_touches_no_file(tmp_path, capsys):
    assert (
        main(["check", str(FILES / "refused" / "two-bad-cells.csv"), "--out", str(tmp_path / "a.csv")]) == 2
    )
    assert "row 10" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_samples_read_and_the_workbook_is_the_same_day():
    days = [gpsched.read(sample.farms, sample.settings) for sample in SAMPLES]
    assert [len(day.table.farms) for day in days] == [25, 100, 40, 500]
    assert gpsched.read(SAMPLES[0].farms.with_suffix(".xlsx")).table == days[0].table


def test_only_the_command_line_names_flags(tmp_path, capsys):
    (source := tmp_path / "a.csv").write_text(f"{HEADER}\n{FARM}", encoding="utf-8")
    assert main(["check", str(source)]) == 2
    assert "[--depot LON,LAT]" in capsys.readouterr().err
    with pytest.raises(gpsched.InputError) as caught:
        gpsched.read(source)
    assert "--" not in str(caught.value)


def test_a_workbook_of_version_1_gives_its_inputs_and_is_not_overwritten(tmp_path):
    book = shutil.copy(FILES / "workbook-1.xlsx", tmp_path)
    day = gpsched.read(book, settings=book)
    assert day.table == gpsched.read(FILES / "county-10.csv").table
    assert day.settings == read_settings(FILES / "settings-1.toml", with_matrices=False)[0]
    assert main(["check", str(FILES / "county-10.csv"), "--settings", book, "--out", book]) == 2


def test_a_workbook_of_a_newer_version_is_refused(tmp_path):
    book = openpyxl.load_workbook(FILES / "workbook-1.xlsx")
    (row,) = (row for row in book.worksheets[-1].rows if row[4].value == "format_version")
    row[2].value = 99
    book.save(tmp_path / "newer.xlsx")
    with pytest.raises(gpsched.InputError, match="Update gpsched"):
        gpsched.read(FILES / "county-10.csv", settings=tmp_path / "newer.xlsx")


def test_check_loads_no_heavy_library():
    heavy = {"scipy.sparse", "scipy.spatial", "numba", "pandas", "plotly", "folium"}
    code = (
        "import sys; from gpsched.cli import main; status = main(sys.argv[1:]);"
        f"sys.exit(', '.join({heavy} & set(sys.modules)) or status)"
    )
    subprocess.run([sys.executable, "-c", code, "check", FILES / "county-10.csv"], check=True)
