"""The Plan page's controls: the algorithm and its generations, and the costs beside the gap slider."""

import json
import threading
from dataclasses import replace

import pytest

from gpsched.dashboard import planning, search_curve
from gpsched.dispatch import Pins
from gpsched.model import Generation, Progress
from gpsched.service import Store, plans
from tests.dashboard.server import finish_jobs, open_app
from tests.dashboard.test_pages import DEPOT, FARM, HEADER, click, go, said, upload, work

FIRST = Generation(0, 0.1, 1200.0, 1500.0, 0)
SECOND = Generation(1, 0.2, 1100.0, 1300.0, 0)


def plan_page(farms=FARM):
    return go(upload(open_app("farms"), ("day.csv", HEADER + DEPOT + farms)), "plan")


@pytest.fixture
def app():
    return plan_page()


@pytest.fixture
def asked(app, monkeypatch):
    """The options of each search from now on. The default algorithm stands in, so that none is compiled."""
    calls, optimise = [], planning.optimise

    def note(*given, **options):
        calls.append(options)
        plan = optimise(*given, pins=options["pins"], iterations=50)
        return replace(plan, search=replace(plan.search, algorithm=options["algorithm"]))

    monkeypatch.setattr(planning, "optimise", note)
    monkeypatch.setattr("gpsched.dashboard.background.prepare", lambda *_given: None)
    return calls


def choose(app, algorithm):
    return app.selectbox(key="effort-algorithm").set_value(algorithm).run()


def with_popovers_open(app):
    """For the next run. A page without a browser forgets it after each."""
    app.session_state["costs-to-tune"] = app.session_state["advanced"] = True
    return app


def type_in(app, key, text):
    with_popovers_open(app).run().text_input(key=key).set_value(text)
    return with_popovers_open(app).run()


def enter(app, key, text):
    return finish_jobs(type_in(app, key, text))


def add_a_break(app):
    return click(go(enter(go(app, "fleet"), "vehicles-grader-break_min", "30"), "plan"), "plan-again")


def with_curve(app, *curve):
    plan = work(app).planned.plan
    plan = replace(plan, search=replace(plan.search, curve=curve))
    work(app).do(plans.adopt_plan, work(app).problem, plan, "A curve")
    return app.run()


def popover_labels(block):
    return [popover.proto.popover.label for popover in block.get("popover")]


def test_the_algorithm_is_named_in_chinese_outside_any_popover(app):
    app.session_state["visitor"].language = "zh"
    box = app.run().selectbox(key="effort-algorithm")
    assert "遗传算法" in box.options[box.index]
    assert box.key not in [inner.key for popover in app.get("popover") for inner in popover.selectbox]


def test_the_population_and_the_generations_reach_the_search(app, asked):
    click(enter(enter(app, "effort-population", "6"), "effort-generations", "４"), "search")
    assert [(call["population"], call["generations"], call["seconds"]) for call in asked] == [(6, 4, None)]


def test_hidden_generations_do_not_limit_another_algorithm(app, asked):
    click(choose(enter(app, "effort-generations", "4"), "lns"), "search")
    assert [(call["algorithm"], call["generations"]) for call in asked] == [("lns", None)]


@pytest.mark.parametrize("typed", ["1", "1001", "2.5", "-3", "many", "9" * 5000])
def test_a_population_that_cannot_be_is_refused(app, typed):
    enter(enter(app, "effort-population", "6"), "effort-population", typed)
    assert "from 2 to 1000" in said(app.toast)
    assert app.text_input(key="effort-population").value == "6"


@pytest.mark.parametrize(("chosen", "used"), [("hga", "hga"), ("lns", "lns"), ("exact", "memetic")])
def test_tuning_replans_with_the_chosen_algorithm_unless_it_is_the_exact_model(app, asked, chosen, used):
    finish_jobs(choose(app, chosen).slider(key="gap").set_value(20).run())
    enter(app, "vehicles-grader-fixed_cost", "600")
    assert [call["algorithm"] for call in asked] == [used, used]


def test_tuning_uses_the_default_where_the_chosen_algorithm_cannot_plan_the_day(app, asked):
    finish_jobs(choose(add_a_break(app), "hga").slider(key="gap").set_value(20).run())
    assert asked[-1]["algorithm"] == "memetic"
    assert work(app).planned.problem.settings.rules.max_gap_min == 20


def test_a_reload_keeps_the_algorithm_that_made_the_plan(app, asked):
    click(choose(app, "vns"), "search")
    assert open_app().selectbox(key="effort-algorithm").value == "vns"


def test_one_click_runs_the_default_in_place_of_an_algorithm_that_refuses(app, asked):
    choose(add_a_break(app), "hga")
    assert "cannot plan with: a break" in said(app.warning)
    asked.clear()
    click(app, "search-with-default")
    assert [call["algorithm"] for call in asked] == ["memetic"]
    assert (app.selectbox(key="effort-algorithm").value, said(app.warning)) == ("memetic", "")


def test_pins_are_a_reason_to_refuse_before_any_search(app):
    problem, plan = work(app).problem, work(app).planned.plan
    Store().put(work(app).date, replace(work(app).day, pins=Pins.on(problem, plan, routes=[("grader", 1)])))
    assert "cannot plan with: pins" in said(choose(app, "hga").warning)
    assert app.button(key="search").disabled


def test_a_cost_replans_at_once(app):
    before = work(app).planned.plan.cost.total
    enter(app, "vehicles-grader-fixed_cost", "600")
    assert work(app).planned.plan.cost.total == pytest.approx(before + 100)


def test_a_cost_that_is_no_number_changes_nothing(app):
    before = work(app).day
    enter(app, "vehicles-grader-fixed_cost", "dear")
    assert "Fixed cost cannot be “dear”" in said(app.toast)
    assert work(app).day is before


def test_undo_takes_back_one_cost_with_its_plan(app):
    before = work(enter(app, "vehicles-grader-fixed_cost", "600")).planned
    click(enter(app, "vehicles-precooler-cost_per_km", "3"), "undo")
    assert (work(app).planned.plan, work(app).stale) == (before.plan, False)


def test_a_closed_popover_holds_no_field_that_would_send_an_undone_value_again(app):
    assert not [
        field for popover in app.get("popover") for field in (*popover.text_input, *popover.selectbox)
    ]


def test_costs_typed_faster_than_the_search_all_count(app, monkeypatch):
    before, both_typed, optimise = work(app).planned, threading.Event(), planning.optimise

    def slowly(*given, **options):
        both_typed.wait()
        return optimise(*given, **options)

    monkeypatch.setattr(planning, "optimise", slowly)
    type_in(type_in(app, "vehicles-grader-fixed_cost", "600"), "vehicles-precooler-fixed_cost", "350")
    both_typed.set()
    assert work(finish_jobs(app)).planned.plan.cost.total == pytest.approx(before.plan.cost.total + 150)


def reports_of(algorithm, *generations):
    reports = []
    on_progress = search_curve.reporter(lambda *report: reports.append(report), algorithm)
    for generation in generations:
        at = Progress(1.0, 10, 1100.0, 0, 0.5)
        at.generation = generation
        on_progress(at)
    return reports


@pytest.mark.parametrize(
    ("algorithm", "generation", "note"),
    [
        ("memetic", SECOND, "Generation 1: the best plan costs 1,100.00 yuan, and the mean is 1,300.00."),
        ("memetic", None, "Making the first population. The best plan so far costs 1,100.00 yuan."),
        ("lns", None, "Searching. The best plan so far costs 1,100.00 yuan."),
    ],
)
def test_a_running_search_says_where_it_is(algorithm, generation, note):
    assert reports_of(algorithm, generation)[0][1] == note


def test_the_live_curve_of_a_long_run_is_short_and_spans_it():
    generations = [FIRST._replace(number=number // 2) for number in range(10_002)]
    numbers = [generation.number for generation in reports_of("hga", *generations)[-1][2].generations]
    assert numbers == sorted(set(numbers))
    assert (numbers[0], numbers[-1]) == (0, 5000)
    assert len(numbers) < 600


def test_the_curve_opens_after_a_reload(app):
    with_curve(app, FIRST, SECOND)
    reloaded = open_app()
    reloaded.session_state["curve"] = True
    (curve,) = [p for p in reloaded.run().get("popover") if p.proto.popover.label == "Generations: 1"]
    best, mean = json.loads(curve.get("plotly_chart")[0].proto.spec)["data"]
    assert (best["y"], mean["y"]) == ([1200, 1100], [1500, 1300])


@pytest.mark.parametrize(("above_yuan", "is_explained"), [(0, False), (50, True)])
def test_a_curve_that_ends_above_the_plan_is_explained(app, above_yuan, is_explained):
    with_curve(app, FIRST, SECOND._replace(best_cost=work(app).planned.plan.cost.total + above_yuan))
    app.session_state["curve"] = True
    assert ("less than the last generation's best" in said(app.run().caption)) == is_explained


def test_the_page_says_when_the_time_allowed_no_generation(app):
    assert "No time for a generation" in popover_labels(with_curve(app, FIRST))


def test_a_plan_without_a_curve_claims_nothing_about_generations(app):
    shown = " ".join([*popover_labels(with_curve(app)), said(app.caption)])
    assert "Search curve" in shown and "generation" not in shown.lower()


def test_a_wide_window_that_costs_nothing_gets_no_notice():
    app = plan_page(FARM.replace("14:00", "07:00"))
    assert work(app).planned.plan.cost.freshness == 0
    assert not [label for label in popover_labels(app) if "Wide windows" in label]


def test_a_wide_window_that_costs_much_leads_to_picking_to_suit():
    # Grading and pre-cooling this much take longer than the fruit keeps.
    app = plan_page(FARM.replace("900,600,14:00", "7000,4000,07:00"))
    assert work(click(app, "pick-to-suit")).planned.problem.settings.rules.freshness_from == "window_end"
    assert "pick-to-suit" not in [button.key for button in app.button]
