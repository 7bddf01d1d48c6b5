"""Forms and the closing table in real Chromium, where what was typed can linger or be lost."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from gpsched.day import Planned
from gpsched.day.closing_table import closing_rows
from gpsched.model import VisitId, price
from gpsched.model.book import BookFarm
from gpsched.service import ledger
from gpsched.service.steps import read_day
from gpsched.storage import BookStore, Store
from tests.dashboard.server import settle, visit
from tests.dashboard.test_grid_in_browser import click_row, press, type_here, type_in_open_cell
from tests.days import route
from tests.service.days import TODAY
from tests.service.season import MORNING, edit, linked_day, type_in

FARM_COLUMN_PX = 300


def test_a_form_starts_from_its_own_record(server, tab):
    book, page = BookStore(Store(server.folder)), tab.page
    farmer = book.add(BookFarm("", "王建军", 109.47, 35.71, "东沟村"))
    visit(page, server.url + "/book")
    page.get_by_role("button", name="A new farmer").click()
    for label, text in (
        ("Farmer's name", "周新民"),
        ("About the farm", "路窄"),
        ("Click the map", "109.5, 35.8"),
    ):
        page.get_by_role("textbox", name=label).fill(text)
        page.keyboard.press("Enter")
    settle(page)
    page.keyboard.press("Escape")

    page.get_by_role("button", name="Edit").click()
    expect(page.get_by_text("Edit the farmer")).to_be_visible()
    page.get_by_role("textbox", name="Phone", exact=True).fill("13000000001")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    page.goto("about:blank")
    assert book.book().farms == (BookFarm(**vars(farmer) | {"phone": "13000000001"}),)


@pytest.fixture
def closing_page(server, tab):
    """One grader's three visits, in the order of their farms' ids."""
    store = Store(server.folder)
    ledger.set_fee(store, MORNING, "grading_per_kg", 0.3)
    day = linked_day(store).day
    plan = price(day.problem, [route("grader", ("1", 480), ("2", 600), ("3", 840))])
    store.put(TODAY, replace(day, planned=Planned(day.inputs, plan)))
    visit(tab.page, f"{server.url}/ledger?day={TODAY}")
    return tab.page


def go_to_weight(page, row):
    click_row(page, row, x_px=FARM_COLUMN_PX)
    press(page, "Home", *["ArrowRight"] * 5)


def weights(server):
    return [row.kg for row in closing_rows(read_day(Store(server.folder), TODAY).day)[:3]]


def test_quick_typing_with_a_slip_in_the_closing_table_loses_nothing(server, closing_page):
    go_to_weight(closing_page, 0)
    for text in ("1000", "abc", "700"):
        type_here(closing_page, text)
    expect(closing_page.get_by_text("“abc”")).to_be_visible()
    go_to_weight(closing_page, 1)
    # Back to what the cell held at first, which the editor no longer reports as an edit.
    type_here(closing_page, "1200")
    expect(closing_page.get_by_text("Fees: 870.00 yuan")).to_be_visible()
    assert weights(server) == [1000, 1200, 700]


def test_typing_on_does_not_undo_another_tabs_correction(server, closing_page):
    go_to_weight(closing_page, 0)
    type_here(closing_page, "1000")
    expect(closing_page.get_by_text("Fees: 840.00 yuan")).to_be_visible()
    type_in(Store(server.folder), VisitId("1", "grading"), kg="2000")
    type_here(closing_page, "1300")
    expect(closing_page.locator("tbody tr").first).to_contain_text("2000")
    assert weights(server) == [2000, 1300, 600]


def test_a_change_elsewhere_does_not_drop_the_cell_that_is_being_typed(server, closing_page):
    edit(Store(server.folder), 3, name="李福贵")
    go_to_weight(closing_page, 0)
    type_here(closing_page, "1000")
    press(closing_page, "Enter")
    expect(closing_page.locator("tbody tr").nth(2)).to_contain_text("李福贵")
    type_in_open_cell(closing_page, "1300")
    expect(closing_page.get_by_text("Fees: 870.00 yuan")).to_be_visible()
