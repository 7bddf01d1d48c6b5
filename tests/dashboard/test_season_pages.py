"""Lists, the grid, the book and the ledger on their pages, without a browser."""

import pytest

from gpsched.dashboard.visitor import today
from tests.dashboard.server import open_app
from tests.dashboard.test_pages import click, go, said, upload, work

TABLE = """编号,户主,村,电话,经度,纬度,分级量(kg),预冷量(kg),时间
0,冷链中心,,,109.4269,35.762,,,
1,王建军,东沟村,13000000001,109.47077,35.70802,1500,1000,上午
2,张建军,东沟村,13000000003,109.47586,35.71231,900,0,上午
3,张建军,南坡村,13000000014,109.4004,35.67132,9000,0,下午
"""


@pytest.fixture
def app():
    return upload(open_app("farms"), ("day.csv", TABLE))


def paste(app, text):
    app.text_area(key="pasted-text").set_value(text)
    return click(app, "read-list")


def press(app, label):
    return click(app, next(button.key for button in app.button if label in button.label.replace("\\", "")))


def field(app, name):
    """In a farmer's form, whose keys end in a mark of its record."""
    return next(widget for widget in (*app.text_input, *app.checkbox) if (widget.key or "").startswith(name))


def orders(app):
    return [(farm.id, farm.name, farm.grading_kg, farm.must_serve) for farm in work(app).table.farms]


def test_a_new_farmer_at_the_villages_centre_is_approximate_until_the_place_is_given(app):
    press(paste(click(app, "tomorrow"), "东沟村 周新民 500斤"), "A new farmer")
    assert field(app, "farmer-village").value == "东沟村"
    field(app, "farmer-approximate").check()
    # A test has no fragments, so the button that opens the dialog is pressed with the one inside it.
    next(button for button in app.button if button.label == "A new farmer").click()
    (farm,) = work(click(app, "farmer-save")).table.farms
    assert farm.approximate and farm.x == pytest.approx((109.47077 + 109.47586) / 2)
    go(app, "book").text_input(key="book-search").set_value("zxm").run()
    field(click(app, "edit-farmer"), "farmer-place").set_value("35.71, 109.48")
    app.button(key="edit-farmer").click()
    (farm,) = work(click(app, "farmer-save")).table.farms
    assert (farm.x, farm.y, farm.approximate) == (109.48, 35.71, False)


def test_unserved_farms_are_carried_over_and_outlast_the_list(app):
    assert work(go(app, "plan")).planned.plan.unserved
    click(click(app, "tomorrow"), "carry-over")
    assert orders(app) == [("3", "张建军", 9000, True)]
    assert orders(upload(app, ("list.txt", "王建军 3000斤"))) == [
        ("3", "张建军", 9000, True),
        ("1", "王建军", 1500, False),
    ]
    assert orders(click(upload(app, ("list.txt", "南坡张建军 3000斤")), "replace-list")) == [
        ("3", "张建军", 1500, True)
    ]


def test_a_copy_for_tomorrow_can_be_undone_for_the_list_that_was_there(app):
    paste(click(app, "tomorrow"), "王建军 700斤")
    work(app).open_date(today())
    click(go(app, "days"), f"copy-{work(app).stored.revision}")
    assert "had 1 farms" in said(app.toast)
    assert [farm.name for farm in work(click(app, "undo")).table.farms] == ["王建军"]


def test_unserved_farms_are_offered_although_tomorrow_is_planned(app):
    paste(click(go(go(app, "plan"), "farms"), "tomorrow"), "王建军 700斤")
    assert work(go(app, "plan")).planned
    assert orders(click(go(app, "farms"), "carry-over"))[-1] == ("3", "张建军", 9000, True)
