import pytest

from gpsched import figures
from gpsched.model import Crop, Progress, VehicleId, VisitId, price
from gpsched.search import evaluate
from tests.days import route
from tests.figures.plans import broken_day, county_day, peak_day, worked_day

VIEWS = figures.vehicle_gantt, figures.farm_gantt


def bars(figure, name):
    trace = next(trace for trace in figure.data if trace.name == name)
    return [(start, start + length) for start, length in zip(trace.base, trace.x, strict=True)]


def marks(figure, name):
    return next(trace.x for trace in figure.data if trace.name == name)


def test_by_vehicle():
    figure = figures.vehicle_gantt(*worked_day(), fragile={"A"}, now_min=960)
    assert bars(figure, "Driving")[:3] == [(570, 600), (630, 660), (690, 750)]
    assert bars(figure, "Waiting") == [(660, 680)]
    assert bars(figure, "Grading") == [(600, 630), (680, 690)]
    assert marks(figure, "Fragile hand-over") == (630, 760)
    assert figure.layout.shapes[0].x0 == 960 < figure.layout.xaxis.range[1]


def test_by_farm():
    figure = figures.farm_gantt(*worked_day(crops=(Crop(best_within_min=180),)))
    assert bars(figure, "Window") == [(700, 760), (600, 660), (640, 670)]
    assert bars(figure, "Gap") == [(630, 730)]
    assert bars(figure, "Gap overrun") == [(730, 760)]
    assert bars(figure, "Late") == [(670, 680)]
    assert bars(figure, "Fruit losing value") == [(780, 800)]
    assert marks(figure, "Freshness deadline") == (780, 820)
    assert marks(figure, "Unserved") == (700,)


def test_a_truck_that_stays_broken_down_does_not_drive_home():
    def drives(until_min):
        event = figures.ChartEvent(690, "axle", until_min, VehicleId("grader", 1), breakdown=True)
        return bars(figures.vehicle_gantt(*worked_day(), events=[event]), "Driving")

    assert set(drives(700)) - set(drives(None)) == {(690, 750)}


def test_a_peak_day_shows_the_depot_the_break_and_the_fallback():
    figure = figures.vehicle_gantt(*peak_day(), height_px=400)
    assert (bars(figure, "At the depot"), bars(figure, "Crew's break")) == ([(660, 680)], [(700, 730)])
    assert "Waiting" not in {trace.name for trace in figure.data}
    assert figure.layout.yaxis.ticktext[0] == "grader 1<br>陕J·001 Li"
    by_farm = figures.farm_gantt(*peak_day())
    assert (len(marks(by_farm, "Hand grading or cold store")), marks(by_farm, "Unserved")) == (2, (700,))


def test_a_name_is_on_its_bar_or_else_under_it_where_there_is_room():
    def written(**size):
        figure = figures.vehicle_gantt(*worked_day(), **size)
        under = [text for trace in figure.data if trace.type == "scatter" for text in trace.text or ()]
        return next(trace.text[0] for trace in figure.data if trace.name == "Grading"), under[:1]

    assert written(width_px=1400) == ("1: Apple Hill", [])
    assert written(width_px=600, height_px=300) == ("1", ["Apple Hill"])
    assert written(width_px=300) == ("1", [])


def test_pages_hold_every_farm_once_on_one_clock():
    problem, plan = county_day([f"farm {number}" for number in range(60)])
    pages = [figures.farm_gantt(problem, plan, rows=rows) for rows in figures.gantt_pages(60)]
    assert [len(page.layout.yaxis.ticktext) for page in pages] == [20, 20, 20]
    assert len({label for page in pages for label in page.layout.yaxis.ticktext}) == 60
    assert len({page.layout.xaxis.range for page in pages}) == 1


def test_a_grader_is_singled_out_with_its_precoolers_and_its_farms():
    problem, plan = county_day()
    shown = [view(problem, plan, vehicles=[VehicleId("grader", 2)]).layout.yaxis.ticktext for view in VIEWS]
    assert (shown[0], len(shown[1])) == (("grader 2", "precooler 2"), 4)
    figure = figures.vehicle_gantt(*worked_day(), vehicles=[VehicleId("precooler", 1)])
    assert marks(figure, "Hand-over") == (630, 760, None)
    # The grader's visit to B is no business of this pre-cooler.
    assert next(trace for trace in figure.data if trace.name == "Grading").marker.opacity == (1, 0.25)


@pytest.mark.parametrize("count", [8, 16, 25])
def test_the_chart_by_farm_fills_its_height(count):
    problem, plan = county_day([f"farm {number}" for number in range(count)])
    assert figures.rows_that_fit(415) >= count
    assert figures.farm_gantt(problem, plan, height_px=415, width_px=720).layout.height == 415


def test_a_precooler_stands_under_the_grader_that_it_follows_most():
    problem, _plan = county_day(list("abcd"))
    graders = route("grader", "001", "002"), route("grader", "003", "004")
    precoolers = route("precooler", "002", "003", "004"), route("precooler", "001")
    figure = figures.vehicle_gantt(problem, evaluate(problem, [*graders, *precoolers], retime=True))
    assert figure.layout.yaxis.ticktext == ("grader 1", "precooler 2", "grader 2", "precooler 1")


def test_a_hand_over_is_joined_with_no_truck_singled_out():
    assert marks(figures.vehicle_gantt(*worked_day()), "Hand-over") == (630, 760, None)


def test_a_precooling_shows_its_graders_colour_though_that_is_on_another_page():
    problem, plan = worked_day()
    figure = figures.vehicle_gantt(problem, plan, rows=slice(1, 2))
    signs = next(trace for trace in figure.data if trace.name == "Grader that went before")
    assert (signs.x, round(signs.y[0])) == ((760,), 1)
    assert signs.marker.color == (figures.vehicle_colour(problem, VehicleId("grader", 1)),)


def busy_day():
    """Of its 28 hand-overs, one is between the first team and the last."""
    problem, plan = county_day([f"farm {number}" for number in range(28)])
    farms = [[stop.farm for stop in planned.stops] for planned in plan.routes]
    farms[-1].append(farms[7].pop())
    routes = [route("grader" if n < 7 else "precooler", *ids) for n, ids in enumerate(farms)]
    return problem, evaluate(problem, routes, retime=True)


def test_a_busy_chart_leaves_out_the_lines_between_distant_rows():
    assert marks(figures.vehicle_gantt(*busy_day()), "Hand-over").count(None) == 27


def test_a_busy_chart_still_joins_the_chosen_farms_visits():
    figure = figures.vehicle_gantt(*busy_day(), chosen=VisitId("004", "grading"))
    assert marks(figure, "Hand-over").count(None) == 28


def test_events_are_drawn_on_their_rows_and_a_breakdown_lasts_the_day():
    events = [
        figures.ChartEvent(500, "<b>axle</b>", vehicle=VehicleId("grader", 2), breakdown=True),
        figures.ChartEvent(640, "late", until_min=670, vehicle=VehicleId("precooler", 1)),
        figures.ChartEvent(610, "changed", farm="B"),
        figures.ChartEvent(620, "cancelled", farm="gone"),
    ]
    problem, plan = worked_day()
    figure = figures.vehicle_gantt(problem, plan, events=events)
    labels = figure.layout.yaxis.ticktext
    assert (labels[0], labels[2:]) == ("Events", ("grader 1", "precooler 1")) and "grader 2" in labels[1]
    assert len(figures.gantt_rows(plan, False, events=events)) == 3
    assert bars(figure, "Broken down") == [(500, figure.layout.xaxis.range[1])]
    assert next(t.text for t in figure.data if t.name == "Broken down") == ("&lt;b&gt;axle&lt;/b&gt;",)
    assert bars(figure, "Event") == [(640, 670)]
    for view, rows in zip(VIEWS, [{620: 1, 610: 3, 640: 4}, {620: 1, 610: 4, 640: 1}], strict=True):
        *_bars, stars = (t for t in view(problem, plan, events=events).data if t.name == "Event")
        assert dict(zip(stars.x, map(round, stars.y), strict=True)) == rows


@pytest.mark.parametrize("view", VIEWS)
def test_a_broken_plan_says_so_and_an_empty_one_draws(view):
    problem, plan = broken_day()
    assert view(problem, plan).layout.title.text == "This plan breaks a rule."
    assert not view(problem, price(problem, [])).layout.title.text


def test_cost_and_convergence():
    assert figures.cost_chart(worked_day()[1].cost).data[0].x == (800, 165, 108, 10, 15, 600, 0, 0)
    history = [Progress(0.1, 5, 900, 0, 0.1), Progress(1, 50, 800, 0, 1)]
    first, second = figures.convergence_chart({"a": history, "b": []}, by_iterations=True).data
    assert (first.x, first.y) == ((5, 50), (900, 800))
    assert first.line.dash != second.line.dash
