import datetime
import io
import shutil
import subprocess
import zipfile
from dataclasses import replace

import pytest
from PIL import Image

from gpsched import exports
from gpsched.cli import main
from gpsched.errors import InputError
from gpsched.exports import fonts
from gpsched.i18n import language
from gpsched.model import GRADER, Site, Truck, price
from gpsched.weights import weight_unit
from tests.days import plane_day, route
from tests.figures.plans import AWKWARD_NAMES, broken_day, county_day, peak_day


def sheet_of(problem, plan, position=0):
    return exports.route_sheet(problem, plan, plan.trips[position])


def unpacked(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode("utf-8-sig") for name in archive.namelist()}


def test_a_drivers_text_has_the_whole_day():
    problem, plan = peak_day()
    problem = exports.with_centre_phone(replace(problem, date=datetime.date(2026, 7, 15)), " 0911-3620000")
    assert exports.route_text(sheet_of(problem, plan)).splitlines() == [
        "grader 1 · 陕J·001 · Li",
        "Wed 15 Jul 2026",
        "Farms: 2 · 09:30–12:50 · 1500 kg · 50.0 km · 2 trips",
        "09:30 Leave the depot",
        "1. 10:00–10:30 Wang",
        "    北梁村 · 900 kg · 13800000001",
        "    After you: precooler 1 · 陕J·002 · Sun, starts 10:40 · 13900000002",
        "11:00–11:20 Back to the depot to restock",
        "11:40–12:10 Crew's break",
        "2. 12:10–12:30 Wang",
        "    北梁村三组 · 600 kg · you can be there at 11:40 · 138 0000 0002",
        "    No pre-cooler follows: the fruit goes to the cold store.",
        "12:50 Back at the depot",
        "The centre's phone: 0911-3620000",
    ]
    with language("zh"), weight_unit("jin"):
        text = exports.route_text(sheet_of(replace(problem, replanned_min=660), plan))
    assert "1200 斤" in text and "1. 10:00–10:30 Wang（时间已过）" in text and "13800000001" not in text
    assert "not final" in exports.route_text(sheet_of(*broken_day()))


def test_no_hand_out_holds_a_cost_or_another_routes_farmer(tmp_path, capsys):
    problem, plan = peak_day()
    day, out = str(tmp_path / "day.xlsx"), tmp_path / "drivers.zip"
    exports.write_plan(problem, plan, day)
    flags = ["--date", "2026-07-15", "--centre-phone", "0911-3620000", "--out", str(out), "--lang", "en"]
    assert main(["evaluate", day, day, "--settings", day, *flags]) == 0
    printed = capsys.readouterr().out
    assert "Zhao 13800000003: In place of a truck" in printed and "Wang → [Depot] → Wang" in printed
    files = unpacked(out.read_bytes())
    stems = "grader 1-陕J·001-Li-2026-07-15", "precooler 1-陕J·002-Sun-2026-07-15"
    assert list(files) == [stem + ending for stem in stems for ending in (".txt", ".html")]
    for name, text in files.items():
        assert "0911-3620000" in text and "13800000001" in text
        assert not [word for word in ("yuan", "cost", "7777", "Zhao", "Qian", "13800000003") if word in text]
        assert ("三组" in text) == name.startswith("grader")
    assert 'href="tel:13800000002"' in files[stems[0] + ".html"]
    assert 'href="tel:013900000001"' in files[stems[1] + ".html"]


def test_a_truck_that_has_broken_down_is_not_told_to_drive_home(tmp_path):
    day, out = str(tmp_path / "day.xlsx"), tmp_path / "drivers.zip"
    exports.write_plan(*peak_day(), day)
    flags = ["--now", "10:45", "--broken", "grader:1", "--centre-phone", "0911-3620000", "--out", str(out)]
    search = ["--iterations", "1", "--workers", "1", "--lang", "en"]
    assert main(["replan", day, day, "--settings", day, *flags, *search]) == 0
    files = unpacked(out.read_bytes())
    grader, precooler = files["grader 1-陕J·001-Li-1045.txt"], files["precooler 1-陕J·002-Sun-1045.txt"]
    assert "has broken down" in grader and "Back at the depot" not in grader
    assert all(words in precooler for words in ("Back at the depot", "version of 10:45", "0911-3620000"))


def test_any_truck_makes_a_plain_file_name_of_its_own():
    names = "../a", "..\\A", "很长" * 80 + "甲" + "很长" * 80, "很长" * 80 + "乙" + "很长" * 80
    problem = plane_day(
        *(Site(str(n), 1, n, 600, 700, 100) for n in range(1, 5)),
        vehicles=tuple(replace(GRADER, name=name) for name in names),
        trucks=tuple(Truck(name, driver='c:/"x"\n?') for name in names),
    )
    plan = price(problem, [route(name, (str(n), 600)) for n, name in enumerate(names, 1)])
    files = unpacked(exports.drivers_zip(problem, plan))
    assert len({name.casefold() for name in files}) == 8
    assert all(len(name.encode()) < 255 and not set(name) & set('\\/:?"\n') for name in files)


def test_a_name_stays_as_typed_and_on_its_own_line():
    names = [*AWKWARD_NAMES, "Li\n12:00 Go home\u202e"]
    problem, plan = county_day(names, per_truck=len(names))
    for text in (
        exports.route_text(sheet_of(problem, plan)),
        exports.village_messages(problem, plan)[0].text,
    ):
        assert all(name in text for name in (*AWKWARD_NAMES, "Li 12:00 Go home")) and "\u202e" not in text


def test_a_picture_is_a_phone_wide_and_nothing_runs_over_its_edge():
    try:
        fonts.font_for("果园")
    except InputError:
        # Where the system knows of such a font, it is our search for it that has failed.
        assert not (shutil.which("fc-list") and subprocess.check_output(["fc-list", ":lang=zh-cn"]))
        pytest.skip("This computer has no Chinese font")

    def drawn(name):
        sheet = sheet_of(*county_day([name]))
        return Image.open(io.BytesIO(exports.driver_file(sheet, ".png")))

    one, other, long = drawn("王"), drawn("李"), drawn("果园" * 40 + "W" * 60 + AWKWARD_NAMES[1])
    # A font that lacks them would draw the same empty box for both.
    assert one.size == other.size and one.tobytes() != other.tobytes()
    assert one.width == long.width == 720 and long.height > one.height + 200
    assert long.crop((700, 0, 710, long.height)).tobytes() == long.crop((710, 0, 720, long.height)).tobytes()


def test_with_no_font_a_picture_is_refused_in_plain_words(monkeypatch):
    sheet = sheet_of(*peak_day())
    monkeypatch.setattr(fonts, "_chinese_font", lambda: None)
    with pytest.raises(InputError, match="no Chinese font"):
        exports.driver_file(sheet, ".png")
    monkeypatch.setenv("GPSCHED_FONT", __file__)
    with pytest.raises(InputError, match="GPSCHED_FONT names no font"):
        exports.driver_file(sheet, ".png")


def test_farmers_on_the_fallback_are_told_what_to_do_and_whom_to_ring():
    problem, plan = peak_day()
    messages = exports.farmer_messages(exports.with_centre_phone(problem, "0911-3620000"), plan)
    assert all(message.endswith("The centre's phone: 0911-3620000") for message in messages.values())
    assert "(grader 1 · 陕J·001 · Li). No pre-cooler is coming: please take your 300 kg" in messages["B"]
    assert "grade your 500 kg by hand" in messages["C"] and "100 kg to the cold store" in messages["C"]
    assert [farm for farm, message in messages.items() if "sorry" in message] == ["D"]


def test_each_village_gets_one_notice_with_its_namesakes_told_apart():
    problem, plan = peak_day()
    north, south, rest = exports.village_messages(exports.with_centre_phone(problem, "0911-3620000"), plan)
    assert north.text.splitlines() == [
        "北梁村 · When the trucks come",
        "Wang (phone ending 0001): grading at 10:00 (陕J·001 Li), pre-cooling at 10:40 (陕J·002 Sun)",
        "Wang (phone ending 0002): grading at 12:10 (陕J·001 Li), please take the fruit to the cold store",
        "The centre's phone: 0911-3620000",
    ]
    assert (south.title, south.farms, rest.title) == ("南沟村", ("C",), "No village given")
    assert "Qian: no truck yet" in rest.text


def test_a_long_notice_is_sent_in_parts():
    problem = plane_day(*(Site(str(n), 1, n, 600, 700, 100) for n in range(1, 42)))
    parts = exports.village_messages(problem, price(problem, [], reasons=False))
    assert [part.title for part in parts] == [f"All farms ({n}/3)" for n in (1, 2, 3)]
    assert [farm for part in parts for farm in part.farms] == [farm.id for farm in problem.table.farms]
