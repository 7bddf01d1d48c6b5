"""The board without a browser."""

import datetime
import json
from dataclasses import replace

import pytest

from gpsched import evaluate, solve
from gpsched.day import Day, Inputs, Planned
from gpsched.model import GRADER, PRECOOLER, Rules
from gpsched.service import ledger
from gpsched.storage import Store, read_day_file
from tests.dashboard.server import ROOT, finish_jobs, open_app
from tests.dashboard.test_pages import said, work
from tests.dispatch.small_days import GRADER_1, GRADER_2, changed, stops, three_farms
from tests.figures.plans import county_day
from tests.service.days import searched
from tests.service.season import linked_day


def opened(problem, plan):
    inputs = Inputs(problem)
    Store().put(datetime.date.today(), Day("three farms", inputs, Planned(inputs, evaluate(problem, plan))))
    return open_app("dispatch")


def opened_sample(name):
    app = open_app("dispatch")
    work(app).open_copy(read_day_file("day", (ROOT / "tests/storage/samples" / name).read_bytes()))
    return finish_jobs(app.run())


def field(widgets, label):
    return next(widget for widget in widgets if widget.label.replace("\\", "") == label)


def click(app, *labels):
    """By a button's label or its key."""
    for label in labels:
        finish_jobs(next(b for b in app.button if label in (b.label, b.key)).click().run())
    return app


def enter(app, label, text):
    return finish_jobs(field(app.text_input, label).set_value(text).run())


def find(app, text):
    return enter(app, "Name, village, plate, or the end of a phone number", text)


def labels(app):
    return [button.label.replace("\\", "") for button in app.button]


@pytest.fixture
def app(set_clock):
    set_clock(10, 40)
    return opened(*three_farms())


def test_a_result_is_shown_before_it_is_accepted_and_only_the_one_on_the_screen_is(app):
    morning = work(app).day
    click(find(app, "grader1"), "Running late")
    assert "10:40 grader 1 is 30 min late" in said(app.markdown) and "10:50 → 11:20" in said(app.markdown)
    # The number is changed, and the button of the old result is clicked in the same breath.
    field(app.text_input, "Minutes late").set_value("25")
    assert work(click(app, "Accept")).day is morning
    click(app, "Accept")
    assert stops(work(app).planned.plan)[GRADER_1][1] == ("B", 675)
    assert "11:15 instead of 10:50" in said(app.code)


def test_lost_farms_come_first_and_their_lower_cost_is_not_called_a_saving(set_clock):
    set_clock(10, 10)
    app = click(
        find(opened(*three_farms(vehicles=(replace(GRADER, count=1), PRECOOLER))), "grader1"), "Breakdown"
    )
    assert "Accept" not in labels(app)
    finish_jobs(field(app.button_group, "Was the work at A finished?").set_value("no").run())
    assert "No truck any more: A, B, C" in said(app.error) and "no saving" in said(app.markdown)
    click(app, "Accept")
    assert "has broken down. We are sorry that the truck cannot come as planned." in said(app.code)
    assert "Broken down" in app.get("plotly_chart")[0].proto.spec
    set_clock(10, 30)
    click(find(app, "grader1"), "Repaired", "Accept")
    assert not work(app).planned.plan.unserved


def test_a_done_visit_is_reported_with_what_was_typed(app):
    click(find(app, "A"), "Mark done")
    assert "after the time now" in said(enter(app, "Really ended", "1050").error)
    enter(enter(app, "Really ended", "10:38"), "Real weight (kg)", "2000斤")
    (report,) = work(click(app, "Accept")).day.running.done.values()
    assert (report.kg, report.start_min, report.end_min) == (1000, None, 638)
    assert any("1000 kg (ordered: 900 kg)" in label for label in labels(find(app, "A")))


def test_a_correction_of_a_report_changes_only_what_is_typed(app):
    click(enter(click(find(app, "A"), "Mark done"), "Really ended", "10:38"), "Accept")
    click(find(app, "A"), "visit-grading", "Mark done")
    (report,) = work(click(enter(app, "Real weight (kg)", "950"), "Accept")).day.running.done.values()
    assert (report.kg, report.end_min) == (950, 638)


def test_a_visit_marked_done_hours_before_its_start_must_be_confirmed(set_clock):
    set_clock(9, 45)
    app = click(find(opened(*three_farms()), "C"), "Mark done")
    assert "Grading at C is planned only for 11:40" in said(app.warning)
    assert field(app.button, "Accept").disabled
    field(app.checkbox, "I have checked, and it is right").check().run()
    assert list(work(click(app, "Accept")).day.running.done) == [("C", "grading")]


def test_a_visit_that_no_truck_has_can_be_marked_done_by_one(set_clock):
    set_clock(10, 35)
    app = opened(*three_farms(vehicles=(replace(GRADER, count=1), PRECOOLER)))
    click(find(app, "grader1"), "Breakdown", "Accept")
    set_clock(11, 30)
    assert "Choose the one that made it" in said(click(find(app, "B"), "Mark done").error)
    finish_jobs(field(app.selectbox, "Made by").set_value("grader 1").run())
    assert work(click(app, "Accept")).day.running.done["B", "grading"].vehicle == GRADER_1


def test_an_open_take_back_stays_with_its_event_when_another_tab_takes_back_an_earlier_one(app):
    for farm in "BC":
        click(find(app, farm), "Cancel order", "Accept")
    click(find(app, "grader1"), "Running late", "Accept", "panel-events")
    first, second, third = (event.id for event in work(app).day.events)
    click(app, f"take-back-{second}")
    other = click(open_app("dispatch"), "panel-events", f"take-back-{first}", "Accept")
    assert "Take back: C cancelled" in said(finish_jobs(app.run()).markdown)
    assert [event.id for event in work(click(app, "Accept")).day.events] == [third]
    assert not other.error


def test_a_closed_days_board_says_so_and_offers_no_change(app):
    click(find(app, "C"), "Cancel order", "Accept")
    click(find(app, "A"), "Mark done")
    ledger.close_day(Store(), work(app).stored, work(app).now)
    assert "This day is closed" in app.run().get("page_link")[0].proto.label
    changes = {"Accept", "Mark done", "Breakdown", "Late order", "Undo", "Whole day", "Take back"}
    assert not changes & set(labels(app))
    assert "C cancelled" in said(click(app, "panel-events").markdown)
    assert not changes & set(labels(app))


def test_undo_outlasts_a_reload_and_rings_again_only_those_who_were_told(app):
    morning = stops(work(app).planned.plan)
    click(find(app, "grader1"), "Running late", "Accept", "tick-farm:B")
    app = click(open_app("dispatch"), "Undo")
    assert stops(work(app).planned.plan) == morning
    (call,) = app.code
    assert call.value.startswith("Hello, B.") and call.value.endswith("10:50 instead of 11:20.")
    assert not click(app, "untick-farm:B").code


def test_a_change_on_another_page_is_replanned_before_anything_else(app):
    stored = work(app).stored
    Store().put(stored.key, stored.day.changed(changed(stored.day.problem, "B", grading_kg=700).table))
    assert "have changed" in said(finish_jobs(app.run()).warning)
    assert work(click(app, "Accept")).planned.plan.visits["B", "grading"].kg == 700


def test_a_postponed_order_reaches_the_table_and_a_bad_one_does_not(app):
    click(find(app, "C"), "Change order")
    assert enter(app, "Come between", "soon").error and "Accept" not in labels(app)
    click(enter(app, "Come between", "14:00-15:00"), "Accept")
    assert work(app).planned.plan.visits["C", "grading"].start_min >= 840 and not work(app).stale


@pytest.fixture
def out_of_date(app):
    day = work(app).day
    Store().put(day.date, day.changed(changed(day.problem, "C", grading_kg=1000).table))
    return finish_jobs(app.run())


def test_the_replan_of_changed_orders_is_accepted_after_the_minute_has_turned(out_of_date, set_clock):
    set_clock(10, 41)
    assert not work(click(out_of_date, "Accept")).stale


def test_an_accept_that_comes_too_late_says_so(out_of_date, set_clock):
    set_clock(10, 50)
    next(button for button in out_of_date.button if button.label == "Accept").click().run()
    assert ("was worked out again" in said(out_of_date.toast), work(out_of_date).stale) == (True, True)


def test_the_time_is_the_clocks_and_one_set_by_hand_lapses(app, set_clock):
    def time():
        return app.run().markdown[0].value

    assert time() == "**10:40**"
    enter(app, "Time now", "10:20")
    set_clock(10, 50)
    assert time().startswith("**10:20** :orange-badge")
    set_clock(10, 56)
    assert time() == "**10:56**"
    set_clock(20, 0, -1)
    assert click(app.run(), "Back to the clock").markdown[0].value == "**Not begun**"


def test_a_remedy_changes_the_fleet_and_the_plan_in_one_click():
    problem, plan = three_farms(vehicles=(replace(GRADER, count=1), PRECOOLER))
    routes = [replace(plan.routes[0], stops=plan.routes[0].stops[::2]), plan.routes[1]]
    day = work(click(find(opened(changed(problem, "B", grading_kg=6000), routes), "B"), "Explain", "Apply"))
    assert (day.settings.vehicles[0].count, day.planned.plan.unserved, day.stale) == (2, (), False)


def test_a_moved_visit_stays_when_the_rest_is_replanned(set_clock):
    set_clock(9, 41)
    app = click(find(opened(*three_farms()), "C"), "Move")
    click(finish_jobs(field(app.button_group, "Move it to").set_value("A new truck: grader").run()), "Accept")
    click(app, "panel-day", "Replan the rest")
    click(
        finish_jobs(field(app.selectbox, "Keep to promised times and drivers").set_value(0.0).run()), "Accept"
    )
    assert work(app).planned.plan.visits["C", "grading"].vehicle == GRADER_2


def test_a_graded_farm_is_sent_to_the_cold_store(set_clock):
    set_clock(12, 5)
    app = click(find(opened(*three_farms(rules=Rules(fallback=True))), "C"), "visit-precooling", "Move")
    click(finish_jobs(field(app.button_group, "Move it to").set_value("The cold store").run()), "Accept")
    assert "take the fruit to the cold store" in said(app.code)


def test_an_unknown_caller_is_offered_times_and_accepted(app):
    click(find(app, "0911123"), "order-for")
    assert "needs a place" in said(enter(app, "Grading (kg)", "300").error)
    assert "Give the farmer's name" in said(enter(app, "x, y in km", "25，0").error)
    assert "Grading at" in click(enter(app, "Farm name", "Zhao"), "Take the order").toast[0].value
    assert (len(work(app).planned.plan.outcomes), work(app).stale) == (4, False)
    assert work(app).table.farms[-1].notes == (("Phone", "0911123"),)


def test_a_farmer_of_the_book_needs_only_an_amount_and_undo_outlasts_the_reload():
    stored = linked_day(Store(), datetime.date.today())
    table = stored.day.table
    farmer, inputs = table.farms[-1], stored.day.inputs.changed(replace(table, sites=table.sites[:-1]))
    Store().put(stored.key, Day("", inputs, Planned(inputs, searched(inputs.problem))))
    app = click(find(open_app("dispatch"), farmer.name), "hit-0")
    order = work(click(enter(app, "Grading (kg)", "2000斤"), "Take the order")).table.farms[-1]
    assert (order.book_number, order.x, order.grading_kg) == (farmer.book_number, farmer.x, 1000)
    assert len(work(click(open_app("dispatch"), "Undo")).table.farms) == 2


def test_a_saved_board_opens_with_its_calls_and_can_take_its_event_back():
    app = opened_sample("board-day-v1.gpsched")
    assert "12:10 instead of 11:40" in said(app.run().code) and "Hello, B." not in said(app.code)
    click(app, "panel-events", "Take back", "Accept")
    assert stops(work(app).planned.plan) == stops(three_farms()[1])


def test_a_running_day_of_version_1_goes_on():
    app = opened_sample("running-day-v1.gpsched")
    if "Accept" in labels(app):
        click(app, "Accept")
    assert "precooler 1 broke down" in said(click(app, "panel-events").markdown)
    assert "Repaired" in labels(find(app, "precooler1"))


def test_the_chart_opens_at_the_page_of_the_visit_in_view():
    app = opened(*county_day([f"farm {number}" for number in range(10)], per_truck=1))
    layout = json.loads(click(find(app, "010"), "visit-precooling").get("plotly_chart")[0].proto.spec)[
        "layout"
    ]
    frames = [shape for shape in layout["shapes"] if shape["type"] == "rect"]
    outline = max(frames, key=lambda frame: frame["line"]["width"])
    assert "precooler 10" in layout["yaxis"]["ticktext"][int(outline["y0"])]


def test_a_margin_is_compared_before_it_becomes_a_setting():
    app = click(opened(*three_farms()), "panel-stress")
    before = work(app).planned
    field(app.number_input, "Margin (min)").set_value(60).run()
    assert work(click(app, "Plan with a safety margin")).planned is before
    assert list(app.dataframe[0].value.columns)[1:] == ["Plan in force", "With the margin"]
    assert work(click(app, "Use this plan")).settings.rules.margin_min == 60 and not work(app).stale


def test_the_fragile_hand_overs_of_a_large_fleet_are_on_the_first_page():
    problem, plan = county_day([f"farm {number}" for number in range(30)], per_truck=1)
    app = click(opened(problem.with_rules(max_gap_min=0), plan.routes), "panel-stress")
    timeline = json.loads(app.get("plotly_chart")[-1].proto.spec)
    marks = next(trace for trace in timeline["data"] if trace["name"] == "Fragile hand-over")
    assert len(marks["y"]) == len(timeline["layout"]["yaxis"]["ticktext"])


def test_a_margin_that_saves_nothing_is_not_recommended():
    problem, _plan = three_farms()
    app = click(opened(problem, solve(problem, iterations=300)), "panel-stress")
    for spread in ("driving", "service", "picking", "margin"):
        app.number_input(key=spread).set_value(0)
    assert "does not pay" in click(app, "Plan with a safety margin").warning[0].value


def test_a_farm_left_without_a_truck_can_go_to_the_cold_store_for_this_day_alone(set_clock):
    set_clock(11, 15)
    app = opened(*three_farms(vehicles=(GRADER, replace(PRECOOLER, count=1))))
    work(app).prefer("centre_phone", "0911-3620000")
    click(find(app, "precooler 1"), "Breakdown", "Accept")
    assert [left.farm for left in work(app).planned.plan.unserved] == ["C"]
    assert "We are sorry" in said(app.code)
    assert all(code.value.endswith("0911-3620000") for code in app.code)
    assert "cold store: C" in said(click(app, "See what would help", "tool-fallback").warning)
    plan = work(click(app, "Accept")).planned.plan
    assert [left.farm for left in plan.fallback] == ["C"] and not plan.unserved
    assert not work(app).centre.day.settings.rules.fallback


def test_a_time_before_the_last_change_is_refused_with_the_way_out(set_clock):
    set_clock(11, 15)
    app = click(find(opened(*three_farms()), "precooler 1"), "Breakdown", "Accept")
    assert "at 11:15. Undo that change first" in said(enter(app, "Time now", "9:30").toast)


def test_the_preview_tells_namesakes_apart(set_clock):
    set_clock(10, 40)
    problem, plan = three_farms()
    for farm, village in (("B", "North"), ("C", "South")):
        problem = changed(problem, farm, name="Wang", village=village)
    app = click(find(opened(problem, plan), "South"), "Cancel order")
    assert "**Wang (South)** Grading" in said(app.markdown).replace("\\", "")
