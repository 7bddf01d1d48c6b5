from gpsched.day.compare import comparison
from gpsched.model import Rules
from tests.days import route
from tests.storage.days import small_day


def compared(first, second, **settings):
    tables = comparison(small_day(routes=first).planned, small_day(routes=second, **settings).planned)
    return {name: [row.cells for row in table.rows] for name, table in tables._asdict().items()}


def test_a_second_truck_shows_in_costs_figures_settings_and_farms():
    cooler = route("precooler", ("007", 630))
    found = compared(
        [route("grader", ("007", 600), ("2", 640)), cooler],
        [route("grader", ("007", 600)), route("grader", ("2", 700)), cooler],
        rules=Rules(max_gap_min=60),
    )
    assert found["costs"][0][1:] == ("800.00", "1,300.00", "+500.00")
    assert ("Graders", "1", "2", "+1") in found["figures"]
    assert found["settings"] == [("Longest allowed gap", "100 min", "60 min")]
    assert found["moved"] == [
        ("2", "Grading", "grader 1 10:40", "grader 2 11:40", "On another route · 60 min later")
    ]


def test_trucks_that_only_swap_numbers_move_no_farm():
    routes = [route("grader", ("007", 600)), route("grader", ("2", 700)), route("precooler", ("007", 630))]
    assert compared(routes, routes[::-1])["moved"] == []


def test_a_plan_with_no_routes_can_be_compared():
    assert compared([], [route("grader", ("2", 700))])["moved"][0][-1] == "Only in the second plan"
