"""A first visitor's table: made-up names, one amount, a crop and a place."""

import pytest
from playwright.sync_api import expect

from gpsched.dashboard.season import centre
from gpsched.model import Crop
from gpsched.service.intake_centre import depot_preference
from tests.dashboard.server import headline, open_app, settle, visit
from tests.dashboard.test_pages import click, go, said, upload, work

PEACHES = "姓名,斤数,品种,经度,纬度\n张三,3000,水蜜桃,109.40,35.70\n李四,2000,油桃,109.44,35.78\n"
APPLES = PEACHES.replace("油桃", "苹果")


@pytest.fixture
def app():
    return upload(open_app(), ("day.csv", PEACHES))


@pytest.fixture
def with_apples():
    return go(click(upload(open_app("farms"), ("day.csv", APPLES)), "add-new-crops"), "plan")


@pytest.mark.parametrize("page", ["plan", "farms"])
def test_it_is_planned_at_once(page):
    planned = work(upload(open_app(page), ("day.csv", PEACHES))).planned
    assert [outcome.farm.name for outcome in planned.plan.outcomes] == ["张三", "李四"]


def test_the_plan_page_says_what_was_assumed(app):
    assert said(app.info).startswith(
        "One amount is given, so it is taken for both grading and pre-cooling. "
        "No time is given, so the whole day is assumed, 07:00–18:00. "
        "No depot is given, so the trucks are taken to start in the middle of the farms."
    )


def test_what_is_assumed_for_some_farms_says_for_how_many():
    table = "姓名,斤数,经度,纬度,备注\n张三,3000,109.40,35.70,下午\n李四,2000,109.44,35.78,\n"
    assert "07:00–18:00. (Farms: 1 of 2)" in said(upload(open_app(), ("day.csv", table)).info)


def test_adding_a_crop_does_not_make_the_assumed_depot_the_centres_own(with_apples):
    assert centre.own_depots(work(with_apples)) == ()


def test_a_first_visitor_is_asked_about_a_crop_once(with_apples):
    assert work(with_apples).centre.day.settings.crops == (Crop(), Crop("苹果"))


@pytest.mark.usefixtures("app")
def test_the_assumed_depot_is_still_pointed_out_after_a_reload():
    assert "place is assumed" in open_app().button(key="set-depot").label


def test_the_assumed_depot_is_not_kept_as_the_centres_own(app):
    assert centre.own_depots(work(app)) == ()


@pytest.mark.parametrize("headers", ["经度,纬度", "x,y"])
def test_the_centres_own_depot_is_used_where_it_has_one(headers):
    app = open_app("farms")
    work(app).prefer(depot_preference(geographic=headers != "x,y"), (109.3, 35.6))
    (depot,) = work(upload(app, ("day.csv", PEACHES.replace("经度,纬度", headers)))).table.depots
    assert (depot.x, depot.y) == (109.3, 35.6)


def test_a_second_table_stays_on_the_farms_page_to_ask_about_the_first(app):
    second = upload(go(app, "farms"), ("other.csv", PEACHES.replace("张三", "王五")))
    assert second.button(key="replace-list")


def test_the_shared_amount_can_be_made_gradings_alone(app):
    picker = next(box for box in go(app, "farms").selectbox if "斤数" in box.label)
    assert picker.value == "both_amounts"
    picker.set_value("grading_kg")
    assert work(click(app, "read-again")).table.farms[0].services == ("grading",)


def test_a_column_of_times_can_be_declared_no_window():
    table = "姓名,斤数,经度,纬度,到场\n张三,3000,109.40,35.70,8:00\n"
    app = upload(open_app("farms"), ("day.csv", table))
    (absent,) = app.checkbox
    absent.check()
    assert work(click(app, "read-again")).title == "day.csv"


def test_an_unknown_crop_is_an_offer_and_no_error():
    app = upload(open_app("farms"), ("day.csv", APPLES))
    assert "Not among your crops yet: 苹果." in said(app.info) and not app.error


def test_one_click_adds_the_crop_with_peachs_values(with_apples):
    assert work(with_apples).planned.problem.settings.crops == (Crop(), Crop("苹果"))


def test_a_centre_with_a_fleet_of_its_own_keeps_the_added_crop(app):
    click(click(upload(go(app, "farms"), ("next.csv", APPLES)), "add-new-crops"), "apply-list")
    assert work(app).centre.day.settings.crops == (Crop(), Crop("苹果"))


def test_the_fleet_page_marks_the_crop_until_a_value_is_set(with_apples):
    app = go(with_apples, "fleet")
    assert said(app.markdown).count("Assumed: peach's values") == 1
    next(field for field in app.text_input if field.key.endswith("苹果-best_within_min")).set_value(
        "600"
    ).run()
    assert "Assumed: peach's values" not in said(app.markdown)


def test_from_upload_to_a_plan_from_the_real_depot_in_chinese(server, chinese_tab):
    page = chinese_tab.page
    visit(page, server.url)
    file = {"name": "day.csv", "mimeType": "text/csv", "buffer": APPLES.encode("gbk")}
    page.locator("input[type=file]").first.set_input_files(file)
    page.get_by_role("button", name="按水蜜桃的参数添加").click()
    expect(page.locator(".st-key-assumed")).to_contain_text("表里没有车场")
    settle(page)
    assumed_cost = headline(page, "cost")
    page.get_by_role("button", name="设置车场").click()
    for label, value in (("经度", "109.2"), ("纬度", "35.6")):
        page.get_by_role("dialog").get_by_label(label).fill(value)
        page.keyboard.press("Enter")
        settle(page)
    page.get_by_role("button", name="将车场设在这里").click()
    expect(page.locator(".st-key-assumed")).not_to_contain_text("表里没有车场")
    settle(page)
    assert headline(page, "cost") > assumed_cost
