"""Damaged and random input: only `InputError` may come out, in bounded time and memory."""

import io
import random
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from gpsched.errors import InputError
from gpsched.model import DayParts, Settings
from gpsched.readers import parse_plan, parse_settings, read_matrices
from gpsched.readers.book_file import parse_book
from gpsched.readers.cells.times import moment
from gpsched.readers.cells.values import BadCell, degrees, pair, weight
from gpsched.readers.cells.windows import read_window
from gpsched.readers.files.number_formats import displayed_as, is_plain, shown_as
from gpsched.readers.tables.headers import meaning
from tests.readers.lists import books
from tests.readers.tables import DEPOT, FARM, FILES, HEADER, as_page, as_xml, reading

ROWS = [line.split(",") for line in (HEADER, DEPOT, FARM)]
WORDS = """
0 1 7 12 24 59 99 007 1430 2025 45853.5 1752561000 99999999999999999999 1e999 nan inf ² ٣ ① ½
上午 下午 晚上 中午 全天 以后 前 左右 点 半 分 十 两 零 年 月 日 号 周二 次日 昨天 至 斤 吨 万 约
am pm t z utc gmt jul may noon after by to kg e n 0001-01-01 9999-12-31 2025-07-15 02/30 +08:00
109.42 35.76 14:30 经度 纬度 分级量 预冷 时间窗 开始 单位 状态 坐标 同上 合计 东经 度
id x y must_serve barred_types General [>=1] [$ =" <table> <tr> <td> sep= from km
#接龙 1. 2、 王建军 赵志强 南坡村 姓名 电话 13000000023 分级 只 不 各 改成 取消 千 百 吨半 109.4,35.7
"""
PIECES = [*WORDS.split(), *" ,,,;:：.-~/()[]#!?%+=\\\"'°\t\n\r\0\u3000\ufeff\U0001f351"]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data))
        data[at : at + rng.choice([0, 1, 1, 1, 40])] = rng.choice(
            [rng.randbytes(1), bytes([rng.choice(b'",;\n-.09e[')])]
        )
    return bytes(data if rng.random() < 0.9 else data[: rng.randrange(len(data))])


def damaged_inside(data, rng):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(content := io.BytesIO(), "w") as new:
        victim = rng.choice([name for name in old.namelist() if name.endswith(".xml")])
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), rng) if name == victim else old.read(name))
    return content.getvalue()


SAMPLES = {
    **{path.name: (path.read_bytes(), reading) for path in (*FILES.glob("same/*"), *FILES.glob("marks.*"))},
    "page": (as_page(ROWS), reading),
    "xml": (as_xml(ROWS), reading),
    "list": (b"from,to,km\n0,a,1.5\na,0,2\n0,b,3\n", lambda data: read_matrices(("m", data))),
    "settings": ((FILES / "settings-1.toml").read_bytes(), lambda data: parse_settings("s", data)),
    "plan": ((FILES / "plan-1.json").read_bytes(), lambda data: parse_plan("p", data)),
    "matrix": (b"id,0,a,b\n0,0,1.5,2\na,1,0,\nb,2,3,0\n", lambda data: read_matrices(("m", data))),
}


@pytest.mark.parametrize("name", sorted(SAMPLES))
def test_damaged_bytes_are_read_or_refused_with_a_message(name):
    data, read = SAMPLES[name]
    rng, messages = random.Random(name), []
    for attempt in range(20 if data.startswith((b"PK", b"\xd0")) else 60):
        try:
            read((damaged_inside if data.startswith(b"PK") and attempt % 2 else damaged)(data, rng))
        except InputError as error:
            messages.append(str(error))
    assert messages
    assert all(messages)


def jumble(rng, most=7):
    return "".join(rng.choices(PIECES, k=rng.randint(1, most)))


def read_as_every_cell(text):
    for parse in (
        lambda: moment(text, ""),
        lambda: moment(text, "hhmm").at_offset(480),
        lambda: read_window(text, DayParts()),
        lambda: weight(text, ",", "t"),
        lambda: [degrees(half) for half in pair(text)],
    ):
        with suppress(BadCell):
            parse()
    meaning(text), is_plain(text), shown_as(1160.0, text), displayed_as(1160.0, text)


def read_as_every_file(text):
    for read in (
        reading,
        books.reading,
        lambda data: read_matrices(("m", data)),
        lambda data: parse_book("b", data, Settings()),
    ):
        with suppress(InputError):
            read(text.encode())


def table_with(texts, rng):
    rows = [[*row, ""] for row in (*ROWS, ["2", *ROWS[2][1:]])]
    for text in texts:
        rng.choice(rows)[rng.randrange(9)] = text
    return "\n".join(map("\t".join, rows))


def fuzz(seed, rounds):
    rng = random.Random(seed)
    for _ in range(rounds):
        for _ in range(20):
            read_as_every_cell(jumble(rng))
        read_as_every_file(jumble(rng, 80))
        read_as_every_file(table_with([jumble(rng, 4) for _ in range(rng.randint(1, 4))], rng))
        lines = (f"{k}. {rng.choice(['王建军', '赵志强 两千斤', ''])} {jumble(rng)}" for k in range(1, 5))
        read_as_every_file("\n".join(lines))


def strain(length):
    """Long runs, on which a pattern that backtracks would not come back."""
    rng = random.Random(1)
    for run in ("1", "1,", "1 ", " ", "-", "(", "1:", "十", "时间", "最晚", "需要", "早", '="', "<td>", "a"):
        text = run * length + "!"
        read_as_every_cell(text), read_as_every_cell(run * 38 + "!")
        read_as_every_file(text), read_as_every_file("<table><tr>" + text + "</table>")
        read_as_every_file(f"#接龙\n1. 王建军 {text}\n2. 赵志强 {run * 90}斤\n{run * 90}")
        for number in (0, 2):
            rows = [ROWS[k] if k != number else [text] * 8 for k in range(3)]
            read_as_every_file("\n".join(map("\t".join, rows)))
        read_as_every_file(f"{HEADER},状态\n{DEPOT}\n{FARM},{text}")
        read_as_every_file(table_with([text] * 3, rng))
    with suppress(InputError):
        reading("<table>" + "<tr><td colspan=1000 rowspan=1000>1" * length + "</table>")
    read_as_every_file(as_xml(ROWS).decode().replace("<Cell>", '<Cell ss:Index="999999">'))


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_random_and_strained_text_within_caps():
    """The cap is on CPU time and far above the need, so that only a parser that runs away meets it."""
    script = (
        "import resource; from tests.readers import test_fuzz as f; from psutil import Process;"
        "resource.setrlimit(resource.RLIMIT_CPU, (120, 120));"
        "resource.setrlimit(resource.RLIMIT_AS, (Process().memory_info().vms + 2**29,) * 2);"
        "f.fuzz(1, 100); f.strain(1000)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
