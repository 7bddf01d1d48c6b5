import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from gpsched import evaluate
from gpsched.dashboard.studies.running import StudiesView
from gpsched.dashboard.visitor import today
from gpsched.service import Store, days, plans
from gpsched.service.steps import read_day
from tests.dashboard.server import finish_jobs, go_to, headline, open_app, settle, visit
from tests.service.days import planned_day


def run_study(app, kind, **values):
    work = app.session_state["workspace"]
    work.view(StudiesView).entered.update({"study-kind": kind, "study-seconds": 1, **values})
    app.run().button(key="run-study").click().run()
    finish_jobs(app)
    return work


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("fleet", {"values-grader.count": "2", "values-precooler.count": "1, 2"}),
        ("coordination", {}),
        ("setting", {"study-setting": "detour_factor", "values-detour_factor": "1.1, 2"}),
    ],
)
def test_a_point_is_adopted_with_its_inputs_and_can_be_undone(kind, values):
    app = open_app("studies")
    work = run_study(app, kind, **values)
    before, point = work.day, work.view(StudiesView).results[f"study-of-{kind}"].study.choices[0]
    assert not app.error
    app.button_group(key=f"adopt-study-of-{kind}").set_value(0).run()
    assert (work.problem, work.stale) == (point.problem, False)
    assert evaluate(work.problem, work.planned.plan) == point.plan
    app.button(key="undo").click().run()
    assert work.day.inputs.same_as(before.inputs)


def test_made_up_orders_open_as_a_copy_and_leave_the_day():
    real = planned_day(Store(), today())
    app = open_app("studies")
    work = run_study(app, "demand", **{"study-shares": "30", "study-draws": 2})
    app.button_group(key="adopt-study-of-demand").set_value(0).run()
    assert (work.date, work.table != real.day.table) == (None, True)
    assert read_day(Store(), real.date).day.table == real.day.table
    assert app.button_group(key="study-kind").value == "demand"


def test_a_study_of_other_inputs_says_so_and_offers_nothing():
    app = open_app("studies")
    work = run_study(app, "gap", **{"values-max_gap_min": "20"})
    work.do(plans.tune_rule, "late_cost_per_min", 9)
    assert "have changed since this study" in app.run().warning[0].value
    assert not [group for group in app.button_group if group.key.startswith("adopt")]


def test_no_plan_is_offered_once_the_day_is_under_way():
    app = open_app("studies")
    work = run_study(app, "gap", **{"values-max_gap_min": "20"})
    work.do(days.set_time, 960)
    assert app.run().dataframe and not [group for group in app.button_group if group.key.startswith("adopt")]


def test_bad_values_are_named():
    app = open_app("studies")
    run_study(app, "gap", **{"values-max_gap_min": "20, soon"})
    assert "is not a list of numbers" in app.error[0].value


def test_the_algorithms_page_runs_the_chosen_algorithms():
    app = open_app("algorithms")
    work = run_study(app, "gap", **{"race-of-5": ["vns", "memetic"]})
    points = work.view(StudiesView).results["study-of-algorithms"].study.points
    assert [point.plan.search.algorithm for point in points] == ["memetic", "vns"]
    assert len(app.dataframe[0].value) == 2


def test_a_gap_study_in_the_browser(server, tab, tmp_path):
    page = tab.page
    visit(page, f"{server.url}/studies")
    for key, text in (("values-max_gap_min", "0, 20, 140"), ("study-seconds", "1")):
        page.locator(f".st-key-{key} input").fill(text)
        page.keyboard.press("Enter")
        settle(page)
    page.get_by_role("button", name="Run the study").click()
    expect(page.get_by_text("Widening the longest allowed gap from 0 to 140 min saves")).to_be_visible()
    expect(page.locator(".boxlayer path.box")).to_have_count(3)
    expect(page.locator(".barlayer .trace").first.locator(".point")).to_have_count(3)

    with page.expect_download() as download:
        page.get_by_role("button", name="Download Excel").click()
    download.value.save_as(tmp_path / "study.xlsx")
    assert download.value.suggested_filename.startswith("study-Longest allowed gap")
    rows = list(load_workbook(tmp_path / "study.xlsx").active.values)[1:]
    gaps, costs = ([row[column] for row in rows] for column in range(2))
    assert gaps == [0, 20, 140]
    assert costs == sorted(costs, reverse=True)

    page.locator(".st-key-adopt-study-of-gap").get_by_text("20 min").click()
    expect(page.get_by_text("Adopted as the current plan")).to_be_visible()
    go_to(page, "Plan")
    assert headline(page, "cost") == costs[1]
    assert headline(page, "longest_gap") <= 20
