import io
from dataclasses import replace

import openpyxl
import pytest

from gpsched import figures
from gpsched.cli.results import deliver_plan
from gpsched.exports import plan_bytes
from gpsched.model import GRADER, PRECOOLER, Baseline, Generation, SearchReport, VehicleId, price
from tests.figures.plans import broken_day, county_day, on_roads, peak_day, worked_day

# Fixed + 60 km + 40 min of work + 20 min of waiting + 10 min late.
GRADER_COST = 500 + 2 * 60 + 1.5 * 40 + 0.5 * 20 + 1.5 * 10
# Fixed + 30 km + 40 min of work + 30 min of overrun.
PRECOOLER_COST = 300 + 1.5 * 30 + 1.2 * 40 + 20 * 30


def test_headlines():
    found = figures.headlines(*worked_day())
    assert {key: headline.value for key, headline in found.items()} == pytest.approx(
        {
            "graded": 1.2,
            "precooled": 0.6,
            "cost": GRADER_COST + PRECOOLER_COST,
            "served": 2,
            "fallback": 0,
            "unserved": 1,
            "graders": 1,
            "precoolers": 1,
            "km": 90,
            "longest_gap": 130,
            "mean_gap": 130,
            "troubled": 2,
            "saving": 0.4 * 1200 + 0.8 * 600 - GRADER_COST - PRECOOLER_COST,
        }
    )
    assert {key for key in found if found[key].alert} == {"unserved", "longest_gap", "troubled", "saving"}


def test_headlines_lead_with_tonnes_farms_trucks_and_cost():
    labels = [headline.label for headline in figures.headlines_in_use(*worked_day())]
    assert labels[:7] == [
        *("Graded (t)", "Pre-cooled (t)", "Farms planned", "Unserved farms"),
        *("Graders", "Pre-coolers", "Total cost (yuan)"),
    ]


def searched(last_generation, stopped=False):
    """The worked day, as if a search had ended after this generation. None is a search without a curve."""
    numbers = () if last_generation is None else sorted({0, last_generation})
    curve = tuple(Generation(number, 1.0, 900.0, 950.0, 0) for number in numbers)
    problem, plan = worked_day()
    return problem, replace(plan, search=SearchReport("memetic", 1, 2.0, 9, (), stopped=stopped, curve=curve))


@pytest.mark.parametrize(
    ("last_generation", "stopped", "notes"),
    [
        (1200, False, ["Generations: 1,200."]),
        (0, False, ["The time allowed no generation. A longer search may find a better plan."]),
        (0, True, ["It had not finished a generation."]),
        (None, False, []),
    ],
)
def test_the_search_notes_tell_the_generations(last_generation, stopped, notes):
    named, *rest = figures.search_notes(searched(last_generation, stopped)[1])
    assert (named.split(",")[0], rest) == ("Memetic genetic algorithm", notes)


def test_the_report_says_that_the_time_allowed_no_generation():
    assert b"The time allowed no generation" in plan_bytes(*searched(0), ".html")


def test_the_workbook_says_that_the_time_allowed_no_generation():
    summary = openpyxl.load_workbook(io.BytesIO(plan_bytes(*searched(0), ".xlsx")))["Summary"]
    assert "The time allowed no generation" in str(list(summary.values))


def test_a_command_says_that_the_time_allowed_no_generation(capsys):
    deliver_plan(*searched(0), [])
    assert "The time allowed no generation" in capsys.readouterr().out


def test_only_the_vehicle_that_is_dearer_than_the_baseline_is_pointed_out():
    table = figures.vehicle_table(*worked_day(baseline=Baseline(hand_grading_per_kg=1)))
    grader, precooler = table.frame().to_dict("records")
    assert (grader["Leaves"], grader["Returns"], grader["Capacity used (%)"]) == ("09:30", "12:30", 17.1)
    assert grader["Yuan per kg"] == pytest.approx(GRADER_COST / 1200, abs=1e-3)
    assert (grader["Note"], precooler["Note"]) == ("", "Dearer than a cold store")
    assert [row.alert for row in table.rows] == [False, True]


def test_farms_stops_and_the_unserved():
    problem, plan = worked_day()
    assert list(figures.farm_table(plan).frame()["Note"]) == ["Gap 30 min too long", "10 min late"]
    assert list(figures.stop_table(problem, plan).frame()["Wait (min)"]) == [0, 20, 0]
    assert "9000 kg" in figures.unserved_table(problem, plan).frame()["Reason"][0]
    assert "10 min before grading ends" in figures.broken_rule_table(broken_day()[1]).rows[0].cells[2]


def test_the_fallback_is_counted_apart_and_saves_nothing():
    problem, plan = peak_day()
    found = {key: headline.value for key, headline in figures.headlines(problem, plan).items()}
    assert (plan.violations, found["served"], found["fallback"], found["unserved"]) == ((), 1, 2, 1)
    trucks = 500 + 2 * 50 + 1.5 * 50 + 300 + 1.5 * 30 + 1.2 * 40
    assert found["cost"] == pytest.approx(trucks + 0.8 * 300 + 150)
    assert found["saving"] == pytest.approx(0.4 * 1500 + 0.8 * 600 - trucks)
    baseline = figures.baseline_table(problem, plan).frame()
    assert (baseline["Cost (yuan)"].sum(), baseline["Saving (yuan)"].sum()) == (
        found["cost"],
        found["saving"],
    )
    assert [row.cells for row in figures.fallback_table(problem, plan).rows] == [
        ("B", "Wang", "北梁村三组", "138 0000 0002", None, 300, "grader 1 · 陕J·001 · Li", 750, 240),
        ("C", "Zhao", "南沟村", "13800000003", 500, 100, None, None, 150),
    ]


def test_returns_and_the_break_are_in_the_tables():
    problem, plan = peak_day()
    grader = figures.vehicle_table(problem, plan).frame().to_dict("records")[0]
    told = [grader[key] for key in ("Driver", "Trips", "Crew's break", "Capacity used (%)", "Route")]
    assert told == ["Li", 2, "11:40–12:10", 90, "Wang → [Depot] → Wang"]
    stops = figures.stop_table(problem, plan).frame()[["Service", "Arrives", "Starts", "Ends"]]
    assert stops.values.tolist()[1:4] == [
        ["Back to the depot to restock", "11:00", "", "11:20"],
        ["Crew's break", "", "11:40", "12:10"],
        ["Grading", "11:40", "12:10", "12:30"],
    ]


@pytest.mark.parametrize("break_from", [600, 645, 660, 670, 690, 720])
@pytest.mark.parametrize("turnaround_min", [0, 20])
def test_an_itinerary_adds_up_wherever_the_break_falls(break_from, turnaround_min):
    problem, plan = peak_day()
    grader = replace(plan.trips[0].type, break_from=break_from, turnaround_min=turnaround_min)
    problem = replace(problem, settings=replace(problem.settings, vehicles=(grader, PRECOOLER)))
    first, second = plan.routes[0].stops
    route = replace(plan.routes[0], stops=(first, replace(second, start_min=760)))
    steps = figures.itinerary(problem, price(problem, [route]).trips[0])
    (depot,), (rest,) = ([s for s in steps if s.action == action] for action in ("turnaround", "break"))
    assert [step.km for step in steps if step.km] == [15, 15, 10, 10]
    assert rest.leave_min - rest.start_min == 30 and rest.start_min >= break_from
    # A crew rests before it sets off, or else once it is at the next farm.
    assert depot.arrive_min == (690 if break_from <= 630 else 660)
    assert depot.leave_min == depot.arrive_min + turnaround_min or rest.start_min < steps[-2].arrive_min
    assert steps[-2].arrive_min >= depot.leave_min + 20


def test_a_plan_with_no_routes_has_empty_tables():
    problem = worked_day()[0]
    plan = price(problem, [])
    assert figures.headlines(problem, plan)["longest_gap"].text == "–"
    assert figures.vehicle_table(problem, plan).frame().empty
    assert figures.cost_table(plan).rows[-1].cells == ("Total", 0, None)


def test_the_kind_of_distance_is_said():
    problem = county_day()[0]
    assert "straight lines" in figures.distance_note(problem)
    assert figures.distance_note(on_roads(problem, ("001", "002"))).endswith("estimate: 2.")


def test_a_vehicle_keeps_its_colour_when_another_is_taken_off():
    problem, plan = county_day()
    before = figures.vehicle_colours(problem, plan)
    after = figures.vehicle_colours(problem, price(problem, plan.routes[1:]))
    assert len(set(before.values())) == len(plan.trips)
    assert after.items() < before.items()


def test_the_first_trucks_of_four_types_differ_in_colour():
    fleet = GRADER, replace(GRADER, name="small"), PRECOOLER, replace(PRECOOLER, name="light")
    problem = worked_day(vehicles=fleet)[0]
    trucks = [VehicleId(vehicle_type.name, number) for vehicle_type in fleet for number in (1, 2)]
    assert len({figures.vehicle_colour(problem, truck) for truck in trucks}) == 8


def test_markdown_text_escapes_every_mark():
    assert figures.markdown_text("**[x](y)** :red[$z$]\n# 王") == r"\*\*\[x\]\(y\)\*\* \:red\[\$z\$\] \# 王"


def test_a_flat_curve_is_drawn_flat():
    """On a small day every plan of the population is the optimum, to within the last digits of a float."""
    chart = figures.generation_chart([Generation(n, n, 6595.11, 6595.11 + 1e-7 * n, 0) for n in range(3)])
    low, high = chart.layout.yaxis.range or (0, 0)
    assert low < 6594 and high > 6596


def test_a_curve_that_falls_fills_its_chart():
    chart = figures.generation_chart([Generation(0, 0, 6700, 6900, 0), Generation(1, 1, 6600, 6650, 0)])
    low, high = chart.layout.yaxis.range or (0, 0)
    assert 6550 < low < 6600 and 6900 < high < 6950
