"""Forms and the closing table in real Chromium, where what was typed can linger or be lost."""

from playwright.sync_api import expect

from gpsched.model.book import BookFarm
from gpsched.storage import BookStore, Store
from tests.dashboard.server import settle, visit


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
