"""The Fleet page in real Chromium: quick typing, two tabs, and a day with too few trucks."""

from playwright.sync_api import expect

from gpsched.model import Truck
from gpsched.service import CENTRE, Store
from gpsched.service.steps import read_day
from tests.dashboard.server import go_to, headline, settle, visit
from tests.dashboard.test_in_browser import button, cells, upload, workbook

# One trip of a grader takes only one of the two.
DAY = """id,name,x,y,grading_kg,precooling_kg,window_start,window_end
0,yard,0,0,0,0,05:00,24:00
1,East,5,0,4000,900,07:00,08:00
2,West,-5,0,4000,900,13:00,14:00
"""


def field(page, row, column):
    return page.locator(f"[class*=st-key-standing-trucks-][class*='-{column}']").nth(row)


def type_in(page, place, *texts):
    place.locator("input").select_text()
    type_on(page, *texts)


def type_on(page, *texts):
    """From field to field at a typist's speed, with no wait for the page."""
    for text in texts:
        page.keyboard.type(text, delay=60)
        page.keyboard.press("Tab")


def setting(page, key):
    return page.locator(f".st-key-standing-vehicles-grader-{key}")


def standing(server):
    return read_day(Store(server.folder), CENTRE).day.settings


def test_quick_typing_in_two_tabs_loses_nothing_and_lands_on_no_other_truck(server, tab, chinese_tab):
    first, second = tab.page, chinese_tab.page
    visit(first, f"{server.url}/fleet")
    button(first, "Paste a list of trucks").click()
    first.locator("textarea").fill("AB-101 grader Wang\nAB-102 grader Li")
    button(first, "Read the list").click()
    expect(first.get_by_text("grader: 2 on duty")).to_be_visible()
    settle(first)
    visit(second, f"{server.url}/fleet")
    button(second, "移除").first.click()
    expect(field(second, 0, "plate").locator("input")).to_have_value("AB-102")

    # This tab still shows the removed row, which goes while the phone is being typed.
    type_in(first, field(first, 1, "driver"), "Zhao")
    first.keyboard.type("1300")
    expect(field(first, 0, "plate").locator("input")).to_have_value("AB-102")
    type_on(first, "0000002", "7:30")
    type_in(second, setting(second, "capacity_kg"), "8吨")
    field(first, 1, "type").get_by_role("radio", name="precooler").click()
    type_in(first, field(first, 1, "driver"), "Sun", "13000000003")
    type_in(first, setting(first, "fixed_cost"), "1,200")
    expect(setting(first, "fixed_cost").locator("input")).to_have_value("1200")
    settle(second)

    settings = standing(server)
    assert settings.trucks == (
        Truck("grader", "AB-102", "Zhao", "13000000002", from_=450),
        Truck("precooler", "", "Sun", "13000000003"),
    )
    assert (settings.vehicles[0].capacity_kg, settings.vehicles[0].fixed_cost) == (8000, 1200)


def test_three_trucks_one_off_duty_a_remedy_and_the_workbook(server, tab):
    page = tab.page
    visit(page, f"{server.url}/fleet")
    field(page, 0, "plate").locator("input").fill("AB-101")
    field(page, 0, "type").get_by_role("radio", name="grader").click()
    expect(page.get_by_text("grader: 1 on duty")).to_be_visible()
    button(page, "Paste a list of trucks").click()
    page.locator("textarea").fill("车牌\t车型\t司机\nAB-102\t分级车\tLi\nAB-201\t预冷车\t**Zhao**")
    button(page, "Read the list").click()
    expect(page.get_by_text("grader: 2 on duty. precooler: 1 on duty")).to_be_visible()
    field(page, 1, "on_duty").locator("label").click()
    expect(page.get_by_text("grader: 1 on duty")).to_be_visible()

    go_to(page, "Farms")
    upload(page, "peak.csv", DAY.encode())
    expect(page.get_by_text("To grade: 8000 kg")).to_be_visible()
    button(page, "Plan this day").click()
    expect(page.get_by_text("Graders are short of capacity: 8000 kg is ordered")).to_be_visible()
    assert headline(page, "unserved") == 1
    page.reload()
    expect(page.get_by_text("Each grader makes up to 2 trips")).to_be_visible()
    settle(page)
    page.locator(".st-key-fleet-remedy-0 button").click()
    expect(page.locator(".headlines .unserved b")).to_have_text("0")
    settle(page)
    assert headline(page, "graders") == 1
    written = " ".join(str(cell.value) for cell in cells(workbook(page)))
    assert all(text in written for text in ("grader 1 · AB-101", "precooler 1 · AB-201", "East", "West"))
    assert "grader 2 · AB-102" not in written
