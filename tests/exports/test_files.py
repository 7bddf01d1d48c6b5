import csv
import errno
import io
import os
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from gpsched.errors import InputError
from gpsched.exports import check_targets, table_bytes, write_file, write_plan
from tests.figures.plans import worked_day


def failing(number):
    def fail(*_arguments):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_file_is_replaced_and_nothing_else_is_left(tmp_path):
    path = tmp_path / "今天 的方案.json"
    write_file(path, b"old")
    write_file(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"new"]


@pytest.mark.parametrize(
    ("owner", "step", "number", "said"),
    [(os, "fsync", errno.ENOSPC, "disk is full"), (Path, "replace", errno.EACCES, "Close it in Excel")],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, owner, step, number, said):
    (path := tmp_path / "plan.xlsx").write_bytes(b"old")
    monkeypatch.setattr(owner, step, failing(number))
    with pytest.raises(InputError, match=said):
        write_file(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_a_read_only_folder_is_refused_early(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "touch", lambda *_arguments, **_options: failing(errno.EROFS)())
    with pytest.raises(InputError, match="folder is read-only"):
        check_targets([tmp_path / "plan.json"], [".json"])


def test_every_bad_target_is_named_and_no_file_is_touched(tmp_path):
    (tmp_path / "folder.json").mkdir()
    names = "good.JSON", "plan.pdf", "missing/plan.json", "folder.json"
    with pytest.raises(InputError) as refusal:
        write_plan(*worked_day(), [tmp_path / name for name in names])
    ending, missing, folder = map(str, refusal.value.faults)
    assert (".geojson" in ending, "does not exist" in missing, "is a folder" in folder) == (True,) * 3
    assert [file.name for file in tmp_path.iterdir()] == ["folder.json"]


ROWS = [["王", 1.5], ["=1+1", -2], ["007", float("nan")]]


def test_a_csv_table_opens_right_in_excel():
    data = table_bytes(["名称", "cost"], ROWS, ".csv")
    assert data.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    assert rows == [["名称", "cost"], ["王", "1.5"], ["'=1+1", "-2"], ["007", ""]]


def test_a_workbook_table_keeps_text_and_numbers():
    sheet = openpyxl.load_workbook(io.BytesIO(table_bytes(["名称", "cost"], ROWS, ".xlsx"))).active
    assert list(sheet.values) == [("名称", "cost"), ("王", 1.5), ("=1+1", -2), ("007", None)]
    assert sheet["A3"].data_type == "s"


@pytest.mark.parametrize(
    "name", ["16:00.xlsx", "9:00.xlsx", "which?.xlsx", "a|b.xlsx", "con.xlsx", "COM1.2.xlsx"]
)
def test_a_name_that_windows_forbids_is_refused_before_any_work(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gpsched.exports.files.sys", SimpleNamespace(platform="win32"))
    check_targets(["16：00.xlsx", "control.xlsx", tmp_path / "a.xlsx"], [".xlsx"])
    with pytest.raises(InputError, match="Windows does not allow"):
        check_targets([name], [".xlsx"])
