"""The table of trucks, the centre's own fleet, and a day on which it is too small."""

import pytest

from gpsched.dashboard import truck_table
from gpsched.dashboard.visitor import today
from gpsched.dispatch import Pins
from gpsched.model import Truck
from gpsched.samples import SAMPLES
from gpsched.service.steps import sample_day
from tests.dashboard.server import finish_jobs, open_app
from tests.dashboard.test_pages import DEPOT, FARM, HEADER, click, go, said, upload, work

# One grader takes only one of the two.
HEAVY = FARM.replace("900,600,14:00,16:00", "4000,0,08:00,09:00")
DAY = "day.csv", HEADER + DEPOT + HEAVY + "2" + HEAVY[1:]
TRUCKS = "trucks.csv", "车牌,车型,司机\nA1,分级车,王\nA2,分级车,李\n"


@pytest.fixture
def app():
    return upload(go(upload(open_app("farms"), DAY), "fleet"), TRUCKS)


def enter(app, row, key, text):
    return app.text_input(key=f"trucks-{row}-{key}").set_value(text).run()


def plates(settings):
    return [truck.plate for truck in settings.trucks]


def own(app):
    return work(app).centre().problem.settings


def test_an_unfinished_row_is_kept_through_a_reload_and_holds_up_no_other(app):
    enter(enter(enter(app, 2, "plate", "P1"), 0, "until", "soon"), 1, "from", "下午")
    app = open_app("fleet")
    assert work(app).settings.trucks == (Truck("grader", "A1", "王"), Truck("grader", "A2", "李", from_=780))
    assert [app.text_input(key=key).value for key in ("trucks-0-until", "trucks-2-plate")] == ["soon", "P1"]
    assert said(app.markdown).count("does not count yet") == 2
    enter(app.segmented_control(key="trucks-2-type").set_value("precooler").run(), 0, "until", "18点")
    assert [(t.plate, t.until) for t in work(app).settings.trucks] == [
        ("A1", 1080),
        ("A2", None),
        ("P1", None),
    ]
    assert "does not count yet" not in said(app.markdown)


def test_a_second_list_updates_by_plate_and_says_what_it_left(app):
    upload(app, ("more.csv", "车牌号,类型,电话,颜色\na-1,,130,白\nB1,大车,,\na 1,预冷车,,"))
    assert work(app).settings.trucks == (Truck("grader", "a-1", "王", "130"), Truck("grader", "A2", "李"))
    assert "颜色" in said(app.warning) and "still on duty: A2" in said(app.warning)
    assert "大车" in said(app.markdown) and "Two trucks have the plate" in said(app.markdown)
    click(app, "add-vehicles").text_input(key="vehicles-2-name").set_value("大车").run()
    assert plates(work(app).settings) == ["a-1", "A2", "B1"]


def test_the_downloaded_table_reads_back_and_trucks_follow_a_renamed_type(app):
    app.checkbox(key="trucks-0-on_duty").uncheck().run()
    enter(app, 1, "from", "7:30").text_input(key="vehicles-grader-name").set_value("small").run()
    settings = work(app).settings
    assert [truck.type for truck in settings.trucks] == ["small", "small"]
    click(click(app, "remove-truck-0"), "remove-truck-0")
    assert work(click(click(app, "put-back"), "put-back")).settings == settings
    click(click(app, "remove-truck-0"), "remove-truck-0")
    assert work(upload(app, ("t.xlsx", truck_table._workbook(settings)))).settings == settings


def test_a_pinned_route_does_not_pass_to_another_truck(app):
    planned = work(go(app, "plan")).planned
    work(app).change(
        dispatch={"pins": Pins.on(planned.problem, planned.plan, routes=[("grader", 2)]).to_dict()}
    )
    assert "A2 is pinned" in said(click(go(app, "fleet"), "remove-truck-0").toast)
    app.checkbox(key="trucks-1-on_duty").uncheck().run()
    assert "A2 is not on duty" in said(click(go(app, "plan"), "plan-again").error)
    assert plates(work(app).settings) == ["A1", "A2"] and work(app).planned is planned


def test_the_algorithms_page_says_why_it_offers_so_few(app):
    app.text_input(key="vehicles-grader-break_min").set_value("30").run()
    assert "a break" in said(go(app, "algorithms").caption)


def test_only_the_main_settings_are_unfolded(app):
    folded = {field.key for expander in app.expander for field in expander.text_input}
    unfolded = {
        field.key for field in app.text_input if not field.key.startswith(("trucks", "listed"))
    } - folded
    main = "capacity_kg", "rate_kg_per_min", "max_trips", "fixed_cost", "cost_per_km"
    assert unfolded == {"vehicles-precooler-count", *(f"vehicles-{n}-{key}" for n in (0, 1) for key in main)}


def test_a_remedy_is_for_its_day_alone_and_can_be_undone(app):
    app = finish_jobs(go(click(app, "remove-truck-1"), "plan"))
    assert "Graders are short of capacity" in said(app.markdown) and "One more truck" in said(app.markdown)
    tab = work(click(app, "fleet-remedy-0"))
    assert not tab.planned.plan.unserved and not tab.stale and tab.settings != own(app)
    app = open_app()
    tab = work(click(app, "undo-search"))
    assert len(tab.planned.plan.unserved) == 1 and tab.settings == own(app), "Undo outlasts a reload."
    click(finish_jobs(app), "fleet-remedy-0")
    enter(go(app, "fleet"), 0, "phone", "130").text_input(key="vehicles-grader-fixed_cost").set_value(
        "600"
    ).run()
    assert "differ from those" in said(app.info)
    tomorrow = work(click(app, "tomorrow")).settings
    assert tomorrow.trucks == (Truck("grader", "A1", "王", "130"),)
    assert (tomorrow.vehicles[0].fixed_cost, tomorrow.vehicles[0].max_trips) == (600, 1)


def test_farms_on_the_fallback_are_apart_and_remedies_for_them_are_tried_on_request(app):
    app = go(click(app, "remove-truck-1").toggle(key="rules-fallback").set_value(True).run(), "plan")
    plan = work(app).planned.plan
    assert (len(plan.fallback), plan.unserved, work(app).jobs) == (1, (), {})
    assert "In place of a truck: Grading by hand · 1,600.00 yuan" in said(app.markdown)
    assert not work(click(click(app, "ask-remedies"), "fleet-remedy-0")).planned.plan.fallback


def test_a_sample_and_its_copy_leave_the_centres_trucks_alone_until_asked(app):
    mine, peak = own(app), sample_day(SAMPLES[2])
    work(app).open(peak)
    assert "stays in the sample" in said(enter(app.run(), 0, "driver", "me").info) and own(app) == mine
    assert plates(work(click(app, "use-own-fleet")).settings) == ["A1", "A2"]
    assert work(click(app, "open-own-fleet")).date == today()
    work(app).start(peak, today())
    assert own(app).trucks == mine.trucks
    assert own(click(app.run(), "make-own")).trucks == peak.inputs.problem.settings.trucks


def test_trucks_entered_on_the_first_screen_are_not_overwritten_from_a_fresh_sample():
    app = enter(upload(open_app("fleet"), TRUCKS), 2, "plate", "P1")
    work(app).open(sample_day(SAMPLES[0]))
    upload(app.run(), ("other.csv", "车牌,车型\nB1,分级车"))
    assert plates(work(upload(go(app, "farms"), DAY)).settings) == ["A1", "A2"]
    assert go(app, "fleet").text_input(key="trucks-2-plate").value == "P1"
