"""Lists, the grid, the book and the ledger on their pages, without a browser."""

from dataclasses import replace

import pytest
from streamlit.runtime.scriptrunner import StopException

from gpsched.dashboard import farms
from gpsched.dashboard.dates import ONE_DAY
from gpsched.dashboard.season import review
from gpsched.dashboard.visitor import today
from gpsched.dispatch import FleetStatus
from gpsched.model import Truck, VehicleId
from gpsched.storage import BookStore, Store, backup_bytes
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


def test_a_namesake_is_asked_about_once_and_the_question_survives_a_reload(app):
    paste(click(app, "tomorrow"), "王建军 3000斤\n张建军 2000斤\n周新民 500斤")
    assert not work(app).table.farms and "2 farmers called" in said(app.markdown)
    press(app, "南坡村")
    reloaded = open_app("farms")
    work(reloaded).open_date(today() + ONE_DAY)
    assert orders(press(reloaded.run(), "Leave this line out")) == [
        ("1", "王建军", 1500, False),
        ("3", "张建军", 1000, False),
    ]
    upload(reloaded, ("again.txt", "张建军 1000斤"))
    assert orders(reloaded) == [("3", "张建军", 500, False)]
    assert orders(press(reloaded, "东沟村")) == [("2", "张建军", 500, False)]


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
        ("1", "王建军", 1500, False),
        ("3", "张建军", 9000, True),
    ]
    assert orders(upload(app, ("list.txt", "南坡张建军 3000斤"))) == [("3", "张建军", 1500, True)]


def test_a_second_list_can_be_added_to_the_first_or_moved_to_tomorrow(app):
    click(upload(app, ("more.txt", "王建军 500斤")), "add-instead")
    assert [order[0] for order in orders(app)] == ["1", "2", "3", "1-2"]
    click(upload(app, ("next.txt", "王建军 700斤")), "for-tomorrow")
    assert [(day.date, day.farms) for day in Store().dated_days()] == [(today() + ONE_DAY, 1), (today(), 4)]


def test_faulty_cells_are_marked_and_corrected_on_the_page(app):
    upload(app, ("bad.csv", TABLE.replace("1500,", "15oo,").replace("0,下午", "0,改天")))
    rows = app.dataframe[0].value.values.tolist()
    assert [[cell for cell in row if str(cell).startswith("★")] for row in rows] == [["★15oo"], ["★改天"]]
    review._correct(work(app), work(app).memory["upload"], "bad.csv", {("", 3, 6): "3200斤"}, {("", 5): True})
    assert orders(app.run()) == [("1", "王建军", 1600, False), ("2", "张建军", 900, False)]


def test_a_copy_for_tomorrow_keeps_the_list_that_was_there(app):
    paste(click(app, "tomorrow"), "王建军 700斤")
    work(app).open_date(today())
    click(go(app, "days"), f"copy-{Store().dated_revision(today())}")
    assert [day.farms for day in Store().saved_days()] == [1] and "had 1 farms" in said(app.toast)


def test_a_villages_table_with_one_weight_is_for_both_services_when_read_again_too(app):
    table = "户主,村,数量（斤）,时间,经度,纬度,备注\n刘海,北梁村,3000,上午,109.45,35.7,\n"
    table += "田禾,北梁村,800,上午,109.46,35.7,只分级"
    read = work(upload(app, ("village.csv", table))).table.farms
    assert [(farm.grading_kg, farm.precooling_kg) for farm in read] == [(1500, 1500), (400, 0)]
    assert work(click(go(app, "farms"), "read-again")).table.farms == read


def test_a_line_for_another_day_is_shown_with_a_way_to_leave_it_out(app):
    paste(click(app, "tomorrow"), "王建军 3000斤 后天上午\n南坡张建军 500斤")
    assert "后天上午" in said(app.warning) and len(app.warning) == 1
    assert orders(press(app, "Leave this line out")) == [("3", "张建军", 250, False)]


def test_a_truck_that_was_left_broken_is_named_the_next_day(app):
    kept, trucks = work(app), (Truck("grader", "陕J1"), Truck("grader", "陕J2"))
    status = FleetStatus(600, frozenset({VehicleId("grader", 2)}))
    kept.change(settings=replace(kept.settings, trucks=trucks), dispatch={"standing": status.to_dict()})
    assert "陕J2 broke down on" in said(click(app.run(), "tomorrow").warning)
    assert not click(app, "off-duty-grader-2").warning
    assert [truck.on_duty for truck in kept.settings.trucks] == [True, False]


def test_a_depot_with_longitude_and_latitude_swapped_can_be_given_again():
    app = upload(open_app("farms"), ("day.csv", TABLE.replace("0,冷链中心,,,109.4269,35.762,,,\n", "")))
    for lon, lat in ((35.762, 109.4269), (109.4269, 35.762)):
        app.number_input[0].set_value(lon), app.number_input[1].set_value(lat)
        click(app, "new-depot-confirm")
    assert work(app).table.depots[0].x == 109.4269


def test_unserved_farms_are_offered_although_tomorrow_is_planned(app):
    paste(click(go(go(app, "plan"), "farms"), "tomorrow"), "王建军 700斤")
    assert work(go(app, "plan")).planned
    assert orders(click(go(app, "farms"), "carry-over"))[-1] == ("3", "张建军", 9000, True)


def test_an_upload_outlasts_a_click_that_stops_its_reading_and_is_read_once(app, monkeypatch):
    take, calls = farms.take, []

    def stopped_at_first(*given):
        calls.append(given)
        if len(calls) == 1:
            raise StopException
        return take(*given)

    monkeypatch.setattr(farms, "take", stopped_at_first)
    upload(app, ("list.txt", "王建军 700斤")).run().run()
    assert orders(app) == [("1", "王建军", 350, False)] and len(calls) == 2


def test_a_backup_says_what_it_holds_before_anything_is_replaced(app):
    data = backup_bytes(Store())
    BookStore(Store()).delete(BookStore(Store()).book().farms[0])
    upload(go(app, "days"), ("all.gpsched-backup", data), position=1)
    assert "Farmers: 3 · Days: 1" in said(app.markdown) and len(BookStore(Store()).book().farms) == 2
