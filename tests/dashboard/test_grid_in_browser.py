"""Typing into the Farms grid in real Chromium, without waiting for the page. The farmers are made up."""

import datetime

import pytest
from playwright.sync_api import expect

from gpsched.day import Day, Inputs
from gpsched.model import FarmTable, Settings, Site
from gpsched.storage import Store
from tests.dashboard.server import settle, visit

DATE = datetime.date(2026, 7, 15)
SITES = (
    Site("0", 0, 0, 300, 1440, name="Yard", is_depot=True),
    Site("1", 5, 0, 480, 1080, 1000, name="Ash"),
    Site("2", 0, 5, 480, 1080, 2000, name="Birch"),
    Site("3", 5, 5, 480, 1080, 3000, name="Cedar"),
)
KEY_MS = 90
COLUMNS = {"id": 0, "name": 1, "grading_kg": 2, "window_start": 4, "window_end": 5}


@pytest.fixture
def page(server, tab):
    Store(server.folder).put(DATE, Day("", Inputs.build(FarmTable(SITES, geographic=False), Settings())))
    visit(tab.page, f"{server.url}/farms?day={DATE}")
    return tab.page


def the_grid(page):
    return page.get_by_test_id("stDataFrame").first


def click_row(page, row, x_px=60):
    place = {"x": x_px, "y": 47 + 30 * row}
    # The grid takes no click until it has noticed the pointer. Its toolbar shows that it has.
    the_grid(page).hover(position=place)
    expect(the_grid(page).get_by_test_id("stElementToolbar")).to_have_css("opacity", "1")
    the_grid(page).click(position=place, delay=KEY_MS)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key, delay=KEY_MS)


def type_in_open_cell(page, text, then="Enter"):
    """Only the cell's own text box is waited for, as a typist would, and never the server."""
    expect(page.locator("#portal textarea")).to_be_focused()
    press(page, "ControlOrMeta+a")
    page.keyboard.type(text, delay=KEY_MS)
    press(page, then)
    expect(page.locator("#portal textarea")).to_have_count(0)


def type_here(page, text):
    press(page, "Enter")
    type_in_open_cell(page, text)


def type_in(page, row, column, text):
    click_row(page, row)
    press(page, *["ArrowRight"] * COLUMNS[column])
    type_here(page, text)


def end_as_in_a_busy_browser(page):
    """It takes the last letter and Enter one after the other, before any timer."""
    page.locator("#portal textarea").evaluate(
        """box => ["0", "Enter"].forEach(
            key => box.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true})))"""
    )


def expect_shown(page, column, texts):
    """The grid is a canvas, but it keeps a table of its cells for screen readers."""
    cells = the_grid(page).locator(f"tbody td:nth-child({COLUMNS[column] + 1})")
    for row, text in enumerate(texts):
        expect(cells.nth(row)).to_have_text(text)


def test_a_typo_between_two_edits_costs_neither(page):
    type_in(page, 1, "grading_kg", "1100")
    type_here(page, "abc")
    expect(page.get_by_text("These rows do not count yet")).to_be_visible()
    press(page, "Enter")
    page.locator("#portal textarea").fill("3300")
    end_as_in_a_busy_browser(page)
    expect(page.get_by_text("To grade: 6400 kg")).to_be_visible()
    expect_shown(page, "grading_kg", ["", "1100", "abc", "3300"])


def test_a_part_of_the_day_typed_as_the_start_becomes_the_whole_window(page):
    type_in(page, 1, "window_start", "上午")
    expect(page.get_by_text("This is read as 07:00–12:00.")).to_be_visible()
    page.reload()
    expect_shown(page, "window_start", ["05:00", "07:00"])
    expect_shown(page, "window_end", ["24:00", "12:00"])


def test_a_deleted_farm_stays_away_while_a_new_row_is_begun(page):
    click_row(page, 2, x_px=15)
    press(page, "Delete")
    expect(the_grid(page).locator("tbody tr")).to_have_count(3)
    # A click on the last row adds one, and opens its first cell.
    click_row(page, 3)
    type_in_open_cell(page, "4", then="Tab")
    type_here(page, "Damson")
    expect(page.get_by_text("These rows do not count yet")).to_be_visible()
    type_in(page, 3, "grading_kg", "700")
    settle(page)
    expect_shown(page, "name", ["Yard", "Ash", "Cedar", "Damson"])
    page.reload()
    expect(page.get_by_text("To grade: 4000 kg")).to_be_visible()
    expect_shown(page, "grading_kg", ["", "1000", "3000", "700 kg"])


def test_typing_goes_on_while_another_tab_changes_the_day(page, chinese_tab):
    other = chinese_tab.page
    visit(other, f"{page.url}&lang=en")
    click_row(other, 1, x_px=15)
    press(other, "Delete")
    expect(other.get_by_text("To grade: 5000 kg")).to_be_visible()

    type_in(page, 2, "grading_kg", "2200")
    # The page is drawn again, with the other tab's change, while the next cell is open.
    press(page, "Enter")
    expect(page.get_by_text("To grade: 5200 kg")).to_be_visible()
    settle(page)
    type_in_open_cell(page, "3300")
    expect(page.get_by_text("To grade: 5500 kg")).to_be_visible()
    page.get_by_role("button", name="Show the latest").click()
    expect_shown(page, "grading_kg", ["", "2200", "3300"])
