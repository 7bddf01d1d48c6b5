import datetime
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from gpsched.day import Day, Inputs, Planned
from tests.dashboard.server import settle, visit
from tests.figures.plans import peak_day


@pytest.fixture
def page(server, _started, tab):
    """The Plan page of a stored peak day."""
    problem, plan = peak_day()
    inputs = Inputs(problem)
    day = Day("", inputs, Planned(inputs, plan), date=datetime.date(2026, 7, 15))
    _started[1].put(day.date, day)
    visit(tab.page, server.url)
    return tab.page


def test_a_farm_is_found_and_the_day_is_sent_out_with_the_centres_phone(page, tmp_path):
    def click(role, name):
        page.get_by_role(role, name=name).click()
        settle(page)

    def downloaded(name):
        with page.expect_download() as download:
            page.get_by_role("button", name=name).click()
        download.value.save_as(path := tmp_path / download.value.suggested_filename)
        return path

    page.locator(".st-key-focus input").click()
    page.keyboard.type("0003")
    click("option", "Zhao")
    expect(page.frame_locator("iframe[title*=folium]").locator(".name.of-found")).to_have_text("Zhao")
    expect(page.get_by_role("radio", name="By farm")).to_be_checked()

    click("button", "Send to phones")
    page.get_by_label("The centre's phone").fill("0911-3620000")
    page.keyboard.press("Enter")
    messages = page.get_by_test_id("stCode")
    expect(messages.filter(has_text="0911-3620000")).to_have_count(2)
    with zipfile.ZipFile(downloaded("All drivers (zip)")) as archive:
        assert b"tel:09113620000" in archive.read("grader 1-陕J·001-Li-2026-07-15.html")
    page.get_by_role("dialog").get_by_role("button", name="Close").click()
    settle(page)
    book = openpyxl.load_workbook(downloaded("Download Excel"))
    assert book["Messages for farmers"]["B2"].value.endswith("0911-3620000")

    visit(page, page.url)
    click("button", "Send to phones")
    click("radio", "Village groups")
    expect(messages.filter(has_text="0911-3620000")).to_have_count(3)
