"""The Fleet page's wiring, and a day on which the fleet is too small."""

import datetime
from dataclasses import replace

import pytest

from gpsched.dashboard import truck_table
from gpsched.dispatch import FleetStatus
from gpsched.model import Truck, VehicleId
from gpsched.samples import SAMPLES
from gpsched.service import Store
from gpsched.service.steps import read_day, sample_day
from tests.dashboard.server import finish_jobs, open_app
from tests.dashboard.test_pages import DEPOT, FARM, HEADER, click, go, said, upload, work

# One grader takes only one of the two.
HEAVY = FARM.replace("900,600,14:00,16:00", "4000,0,08:00,09:00")
DAY = "day.csv", HEADER + DEPOT + HEAVY + "2" + HEAVY[1:]
TRUCKS = "trucks.csv", "车牌,车型,司机\nA1,分级车,王\nA2,分级车,李\n"


@pytest.fixture
def app():
    """As a new user goes: the trucks on the first screen, then a table of their own."""
    return go(upload(go(upload(open_app("fleet"), TRUCKS), "farms"), DAY), "fleet")


def row_key(app, position):
    """With the page's prefix, as it stands in the keys of the row's fields."""
    keys = [field.key for field in app.text_input if "trucks-" in field.key and field.key.endswith("-plate")]
    return keys[position].removesuffix("-plate")


def enter(app, position, column, text):
    return app.text_input(key=f"{row_key(app, position)}-{column}").set_value(text).run()


def remove(app, position):
    return click(app, row_key(app, position).replace("trucks-", "remove-truck-"))


def switch(app, side):
    return app.segmented_control(key="fleet-scope").set_value(side).run()


def plates(settings):
    return [truck.plate for truck in settings.trucks]


def standing(app):
    return work(app).centre.day.settings


def test_on_the_first_screen_the_page_edits_the_standing_fleet_and_not_the_sample():
    app = upload(open_app("fleet"), TRUCKS)
    assert (plates(standing(app)), plates(work(app).settings)) == (["A1", "A2"], [])


def test_the_switch_lets_the_sample_be_tuned():
    app = switch(open_app("fleet"), "day")
    app.text_input(key="vehicles-grader-fixed_cost").set_value("1,200元").run()
    assert (work(app).settings.vehicles[0].fixed_cost, standing(app).vehicles[0].fixed_cost) == (1200, 500)


def test_another_sample_opens_on_its_own_fleet(app):
    work(app).open_copy(sample_day(SAMPLES[2]))
    assert work(enter(app.run(), 0, "driver", "me")).settings.trucks[0].driver == "me"
    assert standing(app).trucks[0].driver == "王"


def test_a_days_change_is_named_and_kept_in_one_click(app):
    app.text_input(key="vehicles-grader-capacity_kg").set_value("15000斤").run()
    assert "7500 kg on this day, 7000 kg in the standing fleet" in said(app.markdown)
    assert standing(click(app, "to-standing-all")).vehicles[0].capacity_kg == 7500


def test_a_new_standing_truck_joins_the_day_in_one_click(app):
    upload(switch(app, "standing"), ("more.csv", "车牌,车型\nB1,预冷车"))
    assert "B1: only in the standing fleet" in said(app.markdown)
    assert plates(work(click(app, "to-day-all")).settings) == ["A1", "A2", "B1"]


def plan_page_links(app):
    return " ".join(link.proto.label for link in finish_jobs(go(app, "plan")).get("page_link"))


def test_the_plan_page_says_that_a_days_own_trucks_do_not_last(app):
    upload(app, ("more.csv", "车牌,车型\nB1,预冷车\nB2,预冷车"))
    assert "Today only, and not the days to come: B1, B2" in said(app.markdown)
    assert "the days to come will not have: 2" in plan_page_links(app)


def test_the_plan_page_says_that_a_new_standing_truck_is_not_in_the_day(app):
    upload(switch(app, "standing"), ("more.csv", "车牌,车型\nB1,预冷车"))
    assert "this day does not have: 1" in plan_page_links(app)


def test_undo_is_for_the_side_that_is_shown(app):
    remove(switch(remove(app, 0), "standing"), 1)
    click(app, "undo")
    assert (plates(standing(app)), plates(work(app).settings)) == (["A1", "A2"], ["A2"])


def test_a_closed_day_can_only_be_read(app):
    with Store().transaction() as db:
        db.execute("INSERT INTO ledger_days (date) VALUES (?)", [work(app).date.isoformat()])
    fields = [*app.run().text_input, *app.checkbox, *app.toggle, *app.selectbox]
    assert len(fields) > 40
    assert [field.key for field in fields if not field.disabled] == []
    assert not switch(app, "standing").text_input(key="standing-vehicles-grader-fixed_cost").disabled


def test_unfinished_rows_are_kept_through_a_reload(app):
    enter(enter(app, 2, "plate", "P1"), 0, "until", "soon")
    app = open_app("fleet")
    shown = [app.text_input(key=f"{row_key(app, n)}-{key}").value for n, key in ((0, "until"), (2, "plate"))]
    assert shown == ["soon", "P1"]
    assert said(app.markdown).count("does not count yet") == 2


def test_a_second_list_updates_by_plate_and_says_what_it_left(app):
    upload(app, ("more.csv", "车牌号,类型,电话,颜色\na-1,,130,白\nB1,大车,,\na 1,预冷车,,"))
    assert work(app).settings.trucks == (Truck("grader", "a-1", "王", "130"), Truck("grader", "A2", "李"))
    assert "颜色" in said(app.warning) and "still on duty: A2" in said(app.warning)
    assert "大车" in said(app.markdown) and "Two trucks have the plate" in said(app.markdown)


def test_a_renamed_types_fields_stay_and_still_count(app):
    app.text_input(key="vehicles-grader-name").set_value("small")
    app.text_input(key="vehicles-grader-speed_kmh").set_value("35").run()
    app.text_input(key="vehicles-grader-fixed_cost").set_value("600").run()
    vehicle = work(app).settings.vehicles[0]
    assert (vehicle.name, vehicle.speed_kmh, vehicle.fixed_cost) == ("small", 35, 600)


def test_the_downloaded_table_reads_back(app):
    app.checkbox(key=f"{row_key(app, 0)}-on_duty").uncheck().run()
    settings = work(enter(app, 1, "from", "7:30")).settings
    remove(remove(app, 0), 0)
    assert work(upload(app, ("t.xlsx", truck_table._workbook(settings)))).settings == settings


def test_the_algorithms_page_says_why_it_offers_so_few(app):
    app.text_input(key="vehicles-grader-break_min").set_value("30").run()
    assert "a break" in said(go(app, "algorithms").caption)


def test_only_the_main_settings_are_unfolded(app):
    folded = {field.key for expander in app.expander for field in expander.text_input}
    shown = {field.key for field in app.text_input if not field.key.startswith(("trucks", "listed"))}
    main = "capacity_kg", "rate_kg_per_min", "max_trips", "fixed_cost", "cost_per_km"
    expected = {f"vehicles-{name}-{key}" for name in ("grader", "precooler") for key in main}
    assert shown - folded == {"vehicles-precooler-count", *expected}


def test_a_remedy_is_for_its_day_alone(app):
    app = finish_jobs(go(remove(app, 1), "plan"))
    assert "Graders are short of capacity" in said(app.markdown) and "One more truck" in said(app.markdown)
    tab = work(click(app, "fleet-remedy-0"))
    assert not tab.planned.plan.unserved and not tab.stale
    assert go(app, "fleet").button(key="to-standing-all").disabled
    tomorrow = tab.call(read_day, tab.date + datetime.timedelta(days=1)).day.settings
    assert (plates(tomorrow), tomorrow.vehicles[0].max_trips) == (["A1", "A2"], 1)


def test_farms_on_the_fallback_are_apart_and_remedies_for_them_are_tried_on_request(app):
    app = go(remove(app, 1).toggle(key="rules-fallback").set_value(True).run(), "plan")
    plan = work(app).planned.plan
    assert (len(plan.fallback), plan.unserved, work(app).jobs) == (1, (), {})
    assert "In place of a truck: Grading by hand · 1,600.00 yuan" in said(app.markdown)
    assert not work(click(click(app, "ask-remedies"), "fleet-remedy-0")).planned.plan.fallback


def test_a_truck_that_was_left_broken_is_offered_to_be_taken_off_duty_the_next_day(app):
    tab = work(app)
    Store().put(tab.date, replace(tab.day, status=FleetStatus(600, frozenset({VehicleId("grader", 2)}))))
    assert "A2 · 李 broke down on" in said(click(app, "tomorrow").warning)
    assert not click(go(app, "farms"), f"off-duty-{tab.settings.trucks[1].key}").warning
    assert [truck.on_duty for truck in (*tab.settings.trucks, *standing(app).trucks)] == [
        True,
        False,
        True,
        True,
    ]


@pytest.mark.parametrize(("side", "standing_datum"), [(None, "gcj02"), ("day", "wgs84")])
def test_the_roads_page_is_for_the_days_to_come_unless_told_otherwise(app, side, standing_datum):
    go(app, "roads")
    if side:
        app.segmented_control(key="roads-reach").set_value(side).run()
    app.selectbox(key="travel-datum").set_value("gcj02").run()
    assert (work(app).settings.travel.datum, standing(app).travel.datum) == ("gcj02", standing_datum)
