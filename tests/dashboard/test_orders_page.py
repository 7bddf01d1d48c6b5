"""The grid, Add an order, the depot and the carry-over on the Farms page, without a browser."""

import pytest

from gpsched.dashboard.dates import ONE_DAY
from gpsched.dashboard.visitor import today
from gpsched.model import FarmTable
from gpsched.service import Store
from gpsched.service.steps import read_day
from tests.dashboard.grid_edits import edit_grid, the_editor
from tests.dashboard.server import open_app
from tests.dashboard.test_pages import click, go, said, work
from tests.service import shortcuts
from tests.service.days import TABLE, at
from tests.service.season import close, linked_day, with_site


@pytest.fixture
def app():
    """The second farm is too heavy for any truck."""
    linked_day(Store(), today(), with_site(TABLE, "2", grading_kg=90_000))
    return open_app("farms")


def change_elsewhere(order_id, **fields):
    store = Store()
    shortcuts.change_order(store, read_day(store, today()), at(4, date=today()), order_id, **fields)


def shown(app, column):
    return list(app.dataframe[0].value[column])


def test_unfinished_rows_are_shown_with_their_faults_after_a_reload(app):
    edit_grid(app, edited={2: {"window_end": "soon"}}, added=[{"name": "周新民"}])
    reloaded = open_app("farms")
    assert (shown(reloaded, "window_end")[2], shown(reloaded, "name")[4]) == ("soon", "周新民")
    assert "张建国 · Window end: This is not a time" in said(reloaded.error)
    assert "周新民 · The row has no place" in said(reloaded.error)


def test_the_plan_page_says_that_rows_are_unfinished(app):
    edit_grid(app, added=[{"name": "周新民"}])
    assert any("Unfinished rows" in link.proto.label for link in go(app, "plan").get("page_link"))


def test_discarding_shows_the_orders_again(app):
    click(edit_grid(app, edited={1: {"grading_kg": "abc"}}), "discard-edits")
    assert (shown(app, "grading_kg")[1], len(app.error)) == ("900", 0)


def test_a_row_whose_fault_has_gone_is_taken_in_by_a_click(app):
    edit_grid(app, edited={1: {"id": "3"}})
    day = read_day(Store(), today())
    fewer = day.day.table.sites[:3]
    Store().put(today(), day.day.changed(FarmTable(fewer)))
    assert list(work(click(app.run(), "take-edits")).table.index) == ["0", "3", "2"]


def test_a_new_row_is_still_the_same_order_once_it_counts(app):
    cells = {"name": "周新民", "grading_kg": "800", "lon": "109.44", "lat": "35.75", "window_start": "下午"}
    edit_grid(app, added=[cells])
    edit_grid(app, added=[cells | {"grading_kg": "700"}])
    assert [farm.grading_kg for farm in work(app).table.farms[3:]] == [700]


def test_a_change_elsewhere_is_shown_where_nobody_is_typing(app):
    change_elsewhere("3", grading_kg=650)
    assert shown(app.run(), "grading_kg")[3] == "650"


def test_a_refused_edit_is_said_and_taken_off_the_screen(app):
    key = the_editor(app).key
    edit_grid(app, deleted=[0])
    assert "need a depot" in said(app.toast)
    assert the_editor(app).key != key


def test_a_closed_day_is_read_only_and_says_why(app):
    close(Store(), today())
    app.run()
    assert app.dataframe[0].proto.disabled
    assert app.button(key="add-order").disabled
    assert app.toggle[0].disabled
    assert any("This day is closed" in link.proto.label for link in app.get("page_link"))


def test_a_closed_day_shows_only_what_counted(app):
    edit_grid(app, edited={1: {"grading_kg": "abc"}})
    close(Store(), today())
    assert shown(app.run(), "grading_kg")[1] == "900"


def fill_in_order(app, grading):
    click(app.segmented_control(key="weight-unit-en").set_value("jin").run(), "add-order")
    app.selectbox(key="order-farm").set_value(3)
    app.text_input(key="order-grading").set_value(grading)
    app.text_input(key="order-window").set_value("9点以后")
    # A test has no fragments, so the button that opens the dialog is pressed with the one inside it.
    app.button(key="add-order").click()
    return click(app, "order-add")


def test_an_order_is_added_by_picking_a_farmer(app):
    added = work(fill_in_order(app, "3000")).table.farms[-1]
    assert (added.book_number, added.grading_kg, added.window_start_min) == (3, 1500, 540)


def test_a_typo_in_an_order_names_its_field(app):
    assert "Grading (jin) “三筐”" in said(fill_in_order(app, "三筐").error)


def test_unserved_farms_are_offered_the_next_day(app):
    assert "张建国 (1 in all)" in said(click(app, "tomorrow").warning)
    assert [(farm.name, farm.must_serve) for farm in work(click(app, "carry-over")).table.farms] == [
        ("张建国", True)
    ]


@pytest.mark.parametrize("lasting", [False, True])
def test_a_moved_depot_reaches_tomorrow_only_if_that_is_ticked(app, lasting):
    app.toggle[0].set_value(True).run()
    app.checkbox(key="depot-lasts").set_value(lasting)
    for field, value in zip(app.number_input, (109.41, 35.77), strict=True):
        field.set_value(value)
    assert work(click(app, "moved-depot-confirm")).table.depots[0].x == 109.41
    assert (read_day(Store(), today() + ONE_DAY).day.table.depots[0].x == 109.41) == lasting
