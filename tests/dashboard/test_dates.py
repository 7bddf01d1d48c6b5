"""Days under their dates, on the pages: reloads, two tabs, Tomorrow, and a day that has begun."""

import pytest
from streamlit.runtime.uploaded_file_manager import DeletedFile

from gpsched.dashboard import uploads
from gpsched.dashboard.dates import ONE_DAY
from gpsched.dashboard.visitor import today
from gpsched.dashboard.workspace import Workspace
from gpsched.service import Store, days, plans
from tests.dashboard.server import finish_jobs, open_app
from tests.dashboard.test_pages import DEPOT, FARM, HEADER, click, go, said, upload, work

TABLE = "day.csv", HEADER + DEPOT + FARM
OTHER = "other.csv", HEADER + DEPOT + FARM.replace("900", "700")


@pytest.fixture
def app():
    return go(upload(open_app("farms"), TABLE), "plan")


def open_date_menu(app):
    app.session_state[f"dates-{work(app).date}"] = True
    return app.run()


def test_a_tab_shows_what_another_tab_changed(app):
    Workspace("", "").do(plans.tune_rule, "max_gap_min", 7)
    assert "another tab" in said(app.run().toast)
    assert app.slider(key="gap").value == 7


def test_a_tab_whose_day_was_moved_is_told_and_does_not_bring_it_back(app):
    Workspace("", "").do(days.move_to_date, today() + ONE_DAY)
    finish_jobs(app.slider(key="gap").set_value(20).run())
    assert "moved to another date" in said(app.toast)
    assert [day.date for day in days.dated_days(Store())] == [today() + ONE_DAY]


def test_tomorrow_starts_empty_on_every_page_and_takes_the_next_table(app):
    assert (work(click(app, "tomorrow")).date, work(app).table.farms) == (today() + ONE_DAY, ())
    for name in ("plan", "dispatch", "fleet", "roads", "studies", "algorithms", "farms"):
        assert not go(app, name).error, name
    upload(app, OTHER)
    assert [(day.date, day.farms) for day in days.dated_days(Store())] == [
        (today() + ONE_DAY, 1),
        (today(), 1),
    ]


def test_the_menu_offers_a_days_file_its_own_date(app, set_clock):
    own_date, data = today(), work(app).call(days.day_file, work(app).stored)
    set_clock(4, days=3)
    upload(go(app, "days"), ("day.gpsched", data))
    assert (work(app).date, open_date_menu(app).date_input[0].value) == (None, own_date)


def test_the_plan_page_offers_no_tuning_once_the_trucks_have_left(app, set_clock):
    set_clock(17, 18)
    assert not app.run().slider
    assert click(app, "not-begun").slider(key="gap").value == 100


def test_a_slider_that_was_drawn_before_the_trucks_left_changes_nothing(app, set_clock):
    before = work(app).stored.revision
    set_clock(17, 18)
    finish_jobs(app.slider(key="gap").set_value(20).run())
    assert ("under way" in said(app.toast), work(app).stored.revision) == (True, before)


def test_a_table_that_is_uploaded_in_the_afternoon_can_be_tuned(set_clock):
    set_clock(17, 18)
    app = go(upload(open_app("farms"), TABLE), "plan")
    finish_jobs(app.slider(key="gap").set_value(20).run())
    assert work(app).planned.problem.settings.rules.max_gap_min == 20


def test_undo_on_another_page_takes_back_the_last_step(app):
    finish_jobs(app.slider(key="gap").set_value(20).run())
    assert work(click(go(app, "farms"), "undo")).settings.rules.max_gap_min == 100


def test_the_unit_of_weight_is_kept(app):
    app.segmented_control(key="weight-unit-en").set_value("jin").run()
    assert "To grade: 1800 jin" in said(open_app("farms").markdown)


def test_a_file_that_the_server_has_lost_is_asked_for_again(app, monkeypatch):
    monkeypatch.setattr(uploads, "widget_value", lambda _key: [DeletedFile("gone")])
    assert "Choose the file again" in said(upload(go(app, "farms"), OTHER).toast)
    assert work(app).title == "day.csv"
