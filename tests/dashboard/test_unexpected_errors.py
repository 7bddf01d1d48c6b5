"""The guard that fails a test on an error which the dashboard has caught or shown."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.server import open_app, visit
from tests.dashboard.short_search import BREAKS_THE_SEARCH
from tests.unexpected_errors import assert_none


def divide_by_zero(*_given):
    return 1 / 0


def assert_would_fail(errors):
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        assert_none(errors)


def test_an_error_in_a_pages_body_fails_the_test(monkeypatch, unexpected_errors):
    monkeypatch.setattr("gpsched.dashboard.farms.farms_page", divide_by_zero)
    open_app("farms")
    assert_would_fail(unexpected_errors)


def test_an_error_in_a_callback_fails_the_test(monkeypatch, unexpected_errors):
    app = open_app("guide")
    monkeypatch.setattr("gpsched.dashboard.messages.widget_value", divide_by_zero)
    app.button_group(key="language").set_value("zh").run()
    assert_would_fail(unexpected_errors)


def test_an_error_outside_any_page_fails_the_test(monkeypatch, unexpected_errors):
    monkeypatch.setattr("gpsched.dashboard.shell.navigation", divide_by_zero)
    open_app("guide")
    assert_would_fail(unexpected_errors)


def test_an_error_in_a_real_server_fails_the_test(server, tab):
    table = f"name,kind,x,y,grading_kg\nyard,depot,0,0,0\n{BREAKS_THE_SEARCH},farm,5,5,500\n"
    visit(tab.page, f"{server.url}/farms")
    file = {"name": "farms.csv", "mimeType": "text/csv", "buffer": table.encode()}
    tab.page.locator("input[type=file]").first.set_input_files(file)
    expect(tab.page.get_by_text("Something went wrong")).to_be_visible()
    assert_would_fail(server.errors)
