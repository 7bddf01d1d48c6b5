"""Days under their dates: reloads, two tabs, Tomorrow, Undo, and the centre's own fleet."""

from dataclasses import replace

import pytest
from streamlit.runtime.uploaded_file_manager import DeletedFile

from gpsched.dashboard import uploads
from gpsched.dashboard.dates import ONE_DAY, move_day
from gpsched.dashboard.visitor import today
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import InputError
from gpsched.season import DoneVisit
from gpsched.storage import ChangedElsewhere, Store
from tests.dashboard.server import open_app
from tests.dashboard.test_pages import DEPOT, FARM, HEADER, click, go, said, upload, work

TABLE = "day.csv", HEADER + DEPOT + FARM
OTHER = "other.csv", HEADER + DEPOT + FARM.replace("900", "700")


@pytest.fixture
def app():
    return upload(open_app("farms"), TABLE)


def set_gap(tab, gap_min):
    tab.change(settings=tab.problem.with_rules(max_gap_min=gap_min).settings)


def test_a_table_is_kept_under_today_and_a_look_at_another_day_does_not_lose_it(app):
    work(go(app, "plan")).change(dispatch={"now_min": 720})
    assert work(app).planned.problem.date == today()
    work(app).start(work(app).day, today() - ONE_DAY)
    set_gap(work(app), 5)
    reloaded, fresh = Workspace("", "", str(today() - ONE_DAY)), Workspace("", "")
    assert (reloaded.date, reloaded.settings.rules.max_gap_min) == (today() - ONE_DAY, 5)
    assert (fresh.date, fresh.dispatch, fresh.settings.rules.max_gap_min) == (today(), {"now_min": 720}, 100)
    assert fresh.centre().problem.settings.rules.max_gap_min == 100


def test_two_tabs_on_one_day_never_overwrite_each_other_in_silence(app):
    other = Workspace("", "")
    set_gap(work(app), 5)
    with pytest.raises(ChangedElsewhere):
        other.change(dispatch={"now_min": 600})
    assert (other.settings.rules.max_gap_min, other.dispatch) == (5, {})
    set_gap(other, 7)
    assert "another tab" in said(app.run().toast) and work(app).settings.rules.max_gap_min == 7


def test_tomorrow_starts_empty_with_the_same_fleet_and_takes_the_next_table(app):
    set_gap(work(app), 35)
    tab = work(click(app, "tomorrow"))
    assert (tab.date, tab.table.farms, tab.settings.rules.max_gap_min) == (today() + ONE_DAY, (), 35)
    for name in ("plan", "dispatch", "fleet", "roads", "studies", "algorithms", "farms"):
        assert not go(app, name).error, name
    upload(app, OTHER)
    assert [(day.date, day.farms) for day in Store().dated_days()] == [(today() + ONE_DAY, 1), (today(), 1)]


def test_a_new_table_keeps_a_copy_of_the_plan_that_it_replaces_and_spares_a_day_under_way(app):
    upload(go(go(app, "plan"), "farms"), OTHER)
    (copy,) = Store().saved_days()
    assert work(app).date == today() and Store().open(copy.name).inputs.problem.site("1").grading_kg == 900
    work(app).record_visit(DoneVisit("1", "grading", 650))
    assert work(upload(app, TABLE)).date == today() + ONE_DAY
    assert Workspace("", "").done_visits["1", "grading"].kg == 650


def test_a_day_moves_to_a_free_date_only(app):
    work(app).start(work(app).day, today() + ONE_DAY)
    with pytest.raises(InputError, match="already has farms"):
        move_day(work(app), today())
    move_day(work(app), today() + 3 * ONE_DAY)
    assert [day.date for day in Store().dated_days()] == [today() + 3 * ONE_DAY, today()]


def test_a_sample_leaves_the_centres_fleet_alone():
    app = open_app("fleet")
    vehicles = tuple(replace(vehicle, count=2) for vehicle in work(app).settings.vehicles)
    work(app).change(settings=replace(work(app).settings, vehicles=vehicles))
    for _round in range(2):
        go(app, "farms").button(key="sample-mixed-100").click().run()
        set_gap(work(app), 5)
        settings = work(upload(go(app, "farms"), TABLE)).settings
        assert (settings.vehicles, settings.rules.max_gap_min) == (vehicles, 100)


def test_undo_parts_and_the_version_survive_a_reload(app):
    tab = work(go(app, "plan"))
    with tab.undoable("replan"):
        tab.adopt(tab.planned.plan, replanned_min=870)
        tab.record_visit(DoneVisit("1", "grading", 880, 845, 875))
    tab.keep_part("calls", ["Li"], version=2)
    tab = Workspace("", "")
    assert (tab.undo_labels, tab.planned.problem.replanned_min, len(tab.done_visits)) == (["replan"], 870, 1)
    tab.undo(keep=["calls"])
    assert (tab.undo_labels, tab.planned.problem.replanned_min, tab.done_visits) == ([], None, {})
    assert tab.part("calls", 2) == ["Li"]
    with pytest.raises(InputError, match="Update gpsched"):
        tab.part("calls", 1)


def test_the_unit_of_weight_is_kept(app):
    app.segmented_control(key="weight-unit-en").set_value("jin").run()
    assert "To grade: 1800 jin" in said(open_app("farms").markdown)


def test_a_file_that_the_server_has_lost_is_asked_for_again(app, monkeypatch):
    monkeypatch.setattr(uploads, "widget_value", lambda _key: [DeletedFile("gone")])
    assert "Choose the file again" in said(upload(app, OTHER).toast) and work(app).title == "day.csv"
