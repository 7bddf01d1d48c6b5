"""A day with too few trucks, in real Chromium."""

from playwright.sync_api import expect

from tests.dashboard.server import go_to, headline, settle, visit
from tests.dashboard.test_in_browser import button, cells, upload, workbook

# One trip of a grader takes only one of the two.
DAY = """id,name,x,y,grading_kg,precooling_kg,window_start,window_end
0,yard,0,0,0,0,05:00,24:00
1,East,5,0,4000,900,07:00,08:00
2,West,-5,0,4000,900,13:00,14:00
"""


def test_three_trucks_one_off_duty_a_remedy_and_the_workbook(server, tab):
    page = tab.page
    visit(page, f"{server.url}/fleet")
    page.locator(".st-key-trucks-0-plate input").fill("AB-101")
    page.locator(".st-key-trucks-0-type").get_by_role("radio", name="grader").click()
    expect(page.get_by_text("grader: 1 on duty")).to_be_visible()
    button(page, "Paste a list of trucks").click()
    page.locator("textarea").fill("车牌\t车型\t司机\nAB-102\t分级车\tLi\nAB-201\t预冷车\t**Zhao**")
    button(page, "Read the list").click()
    expect(page.get_by_text("grader: 2 on duty. precooler: 1 on duty")).to_be_visible()
    page.locator(".st-key-trucks-1-on_duty label").click()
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
