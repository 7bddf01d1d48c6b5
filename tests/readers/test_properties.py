"""Random valid days, written in random combinations of the supported forms, read back the same."""

import csv
import datetime as dt
import io
import random
from dataclasses import replace

import pytest

from gpsched.model import Site, clock
from gpsched.readers import TableError
from tests.readers.tables import as_page, as_xml, reading, workbook

HEADERS = {
    "id": ("ID", "编号", "編號", "序号"),
    "name": ("Name", "农户名称", "姓名", "1、您的姓名"),
    "lon": ("Longitude", "经度", "經度", "2、果园经度（必填）"),
    "lat": ("Latitude", "纬度", "緯度", "Q3. 纬度"),
    "position": ("经纬度", "坐标", "lon,lat"),
    "grading": ("Grading ({})", "分级需求量（{}）", "分級量({})", "4、需要分级多少{}？"),
    "precooling": ("Pre-cooling ({})", "预冷量/{}", "預冷量({})"),
    "start": ("Earliest", "开始时间", "時間窗開始", "6、您希望的开始时间"),
    "end": ("Latest", "结束时间", "時間窗結束"),
    "window": ("Window", "时间窗", "规定时间窗"),
    "must_serve": ("must_serve", "优先"),
    "barred_types": ("Barred types", "禁行车型"),
    "note": ("备注", "Remarks"),
}
UNITS = {"kg": 1, "t": 1000, "斤": 0.5, "公斤": 1, "吨": 1000, "市斤": 0.5}
NOTES = ("", "路窄;慢行;先打电话;有狗", "a|b|c|d", "东，南，西，北", "1,2,3,4,5", "<b>&")
DAY = dt.datetime(2025, 7, 1)


def random_day(rng):
    sites = [Site("0", 109.4269, 35.762, 300, 1380, name="中心", is_depot=True)]
    for n in range(1, rng.randint(4, 12)):
        place = round(rng.uniform(109.2, 109.6), 5), round(rng.uniform(35.6, 35.9), 5)
        opens, kg = rng.randrange(360, 1200, 5), rng.randrange(200, 3000, 20)
        window = rng.choice([(opens, opens + 105)] * 5 + [(420, 720), (780, 1080), (540, 1080)])
        site = Site(f"{n:03d}", *place, *window, kg, rng.choice([0, kg / 2]), f'王"{n}, 组')
        sites.append(replace(site, must_serve=n % 3 == 0, barred_types=("grader",) * (n % 4 == 0)))
    return tuple(sites)


def spoken(minutes):
    hours, rest = divmod(minutes, 60)
    return f"{'上午' if hours < 12 else '下午'}{hours if hours < 13 else hours - 12}点{rest}分"


class Form:
    """One way to write a day down."""

    def __init__(self, rng):
        self.rng = rng
        self.container = rng.choice(["text", "text", "text", "xlsx", "xlsx", "page", "xml"])
        self.separator = rng.choice(",;\t|")
        self.mark = rng.choice(".,") if self.container == "text" and self.separator != "," else "."
        self.unit = rng.choice(list(UNITS))
        self.unit_in = rng.choice(["header", "cell", "format" if self.container == "xlsx" else "header"])
        self.keys = ["id", "name", "grading", "precooling", "must_serve", "barred_types", "note"]
        self.keys += rng.choice([["lon", "lat"], ["position"]]) + rng.choice([["start", "end"], ["window"]])
        rng.shuffle(self.keys)
        self.note = rng.choice(NOTES)
        times = [
            clock,
            spoken,
            lambda m: clock(m) + ":00",
            lambda m: f"{DAY + dt.timedelta(minutes=m):%I:%M %p}",
            lambda m: f"2025-07-01T{clock(m)}:00+08:00",
            lambda m: f"{DAY + dt.timedelta(minutes=m - 480):%Y-%m-%dT%H:%M:%SZ}",
            lambda m: f"2025年7月1日 {clock(m)}",
        ]
        if "start" in self.keys:
            times += [lambda m: self.number(round(m / 60, 4)), lambda m: self.number(m / 1440)]
            times += [lambda m: dt.time(*divmod(m, 60)), lambda m: DAY + dt.timedelta(minutes=m)]
        self.time = rng.choice(times)

    def number(self, value):
        return value if self.container in ("xlsx", "xml") else f"{value:.10g}".replace(".", self.mark)

    def amount(self, kg):
        if not kg:
            return self.rng.choice(["", "—", "无", "0", "(跳过)"])
        if self.unit_in == "format":
            return kg if UNITS[self.unit] == 1000 else kg / UNITS[self.unit]
        value = self.number(kg / UNITS[self.unit])
        return f"{value}{self.unit}" if self.unit_in == "cell" else value

    def row(self, site):
        window = site.window_start_min, site.window_end_min
        start, end = map(self.time, window)
        words = {(420, 720): "上午", (780, 1080): "下午", (540, 1080): "9点以后"}.get(window)
        return {
            "id": site.id,
            "name": site.name,
            "lon": self.number(site.x),
            "lat": self.number(site.y),
            "position": f"{site.x},{site.y}",
            "grading": self.amount(site.grading_kg),
            "precooling": self.amount(site.precooling_kg),
            "start": words or start,
            "end": "" if words else end,
            "window": words or f"{start}{self.rng.choice(['-', ' - ', '～', '至'])}{end}",
            "must_serve": self.rng.choice(["yes", "是", "√"] if site.must_serve else ["", "否"]),
            "barred_types": self.rng.choice(["grader", "分级车"]) if site.barred_types else "",
            "note": self.note,
        }

    def write(self, sites):
        rng, unit = self.rng, self.unit if self.unit_in == "header" else "kg"
        margin = [""] * rng.randint(0, 2)
        rows = [margin + [rng.choice(HEADERS[key]).format(unit) for key in self.keys]]
        rows += [margin + [cells[key] for key in self.keys] for cells in map(self.row, sites)]
        rows.insert(rng.randint(1, len(rows)), [])
        rows = (
            [["登记表"], []][: rng.randint(0, 2)] + rows + [["注：如有变动请电话告知"]][: rng.randint(0, 1)]
        )
        if self.container == "xlsx":
            return workbook({"a": rows}, lambda book: self.format_amounts(book["a"], len(margin)))
        if self.container != "text":
            return (as_page if self.container == "page" else as_xml)(rows)
        if rng.random() < 0.2:
            rows = [['="{}"'.format(str(cell).replace('"', '""')) for cell in row] for row in rows]
        csv.writer(text := io.StringIO(), delimiter=self.separator).writerows(rows)
        return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "gb18030"]))

    def format_amounts(self, sheet, margin):
        for key in ("grading", "precooling") if self.unit_in == "format" else ():
            for row in sheet.iter_rows():
                code = f'0.0{"," * (UNITS[self.unit] == 1000)}"{self.unit}"'
                row[margin + self.keys.index(key)].number_format = code


@pytest.mark.parametrize("seed", range(200))
def test_random_days_in_random_forms(seed):
    rng = random.Random(seed)
    sites, form = random_day(rng), Form(rng)
    try:
        found = reading(form.write(sites)).table.sites
    except TableError as error:
        causes = {fault.message for fault in error.faults}
    else:
        assert tuple(replace(site, other_notes=(), village="", phone="") for site in found) == sites
        assert {text for site in found for _header, text in site.notes} == {form.note} - {""}
        return
    # The one doubt that these forms can raise: 1,160 tonnes, where no other cell shows the decimal mark.
    assert causes == {"The separator here could mark thousands or decimals."}
    assert form.mark == ","
