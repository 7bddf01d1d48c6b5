import math
from dataclasses import replace

import numpy as np
import pytest

from gpsched import InputError
from gpsched.model import GRADER, PRECOOLER, Crop, Distances, Rules, Site, price
from tests.days import DEPOT, plane_day, route

# The depot, A and B make a right triangle of 15, 20 and 25 km.
A = Site("A", 15, 0, 600, 630, grading_kg=900, precooling_kg=600)
B = Site("B", 15, 20, 660, 690, grading_kg=1200, precooling_kg=900, picked_at_min=480)
GRADERS = route("grader", ("A", 600), ("B", 700))
COOLERS = route("precooler", ("A", 750), ("B", 830))


def broken(problem, *routes):
    return {violation.rule: round(violation.amount, 3) for violation in price(problem, routes).violations}


def test_a_two_farm_day_worked_by_hand():
    plan = price(plane_day(A, B), [GRADERS, COOLERS])
    assert plan.cost.parts == pytest.approx(
        {
            "fixed": 500 + 300,
            "travel": 60 * 2 + 60 * 1.5,
            # Grading takes 30 and 40 min, pre-cooling 40 and 60.
            "service": 70 * 1.5 + 100 * 1.2,
            # The grader reaches B at 670 and the pre-cooler at 820.
            "waiting": 30 * 0.5 + 10 * 0.8,
            "lateness": (700 - 690) * 1.5,
            # A waits from 630 to 750; B only from 740 to 830.
            "gap": (120 - 100) * 20,
            # B is picked at 480 and cool at 890, which is 50 min into the 360 over which it spoils.
            "freshness": 2 * 900 * 50 / 360,
            "fallback": 0,
        }
    )
    assert plan.cost.total == pytest.approx(1923)
    assert [(trip.leave_min, trip.return_min) for trip in plan.trips] == [(570, 790), (727.5, 927.5)]
    assert not plan.violations and not plan.unserved


def test_the_delay_can_end_when_precooling_starts():
    assert price(plane_day(A, B, rules=Rules(delay_until="start")), [GRADERS, COOLERS]).cost.freshness == 0


def test_fruit_loses_no_more_than_its_value():
    day = plane_day(A, B, crops=(Crop(best_within_min=300, useless_after_min=320),))
    assert price(day, [GRADERS, COOLERS]).cost.freshness == pytest.approx(2 * 900)


def fleet(**changes):
    return {"vehicles": (replace(GRADER, **changes), PRECOOLER)}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (fleet(capacity_kg=2000), {"capacity": 100}),
        (fleet(count=0), {"count": 1}),
        (fleet(max_drive_min=110), {"drive": 10}),
        (fleet(max_shift_min=200), {"shift": 20}),
        (fleet(speed_kmh=15), {"arrival": 10}),
        ({"depot": replace(DEPOT, window_start_min=580)}, {"depot_opens": 10}),
        ({"depot": replace(DEPOT, window_end_min=900)}, {"depot_closes": 27.5}),
        ({"rules": Rules(strict_windows=True)}, {"window": 10}),
        ({"rules": Rules(strict_gap=True)}, {"gap": 20}),
        ({"crops": (Crop(best_within_min=250),)}, {"grading_deadline": 10}),
    ],
)
def test_each_limit_is_checked(changes, expected):
    assert broken(plane_day(A, B, **changes), GRADERS, COOLERS) == expected


def test_faulty_routes_are_named():
    day = plane_day(A, B)
    assert broken(day, route("grader", ("A", 595), ("B", 700)), COOLERS) == {"ready": 5}
    assert broken(day, GRADERS, route("precooler", ("A", 625), ("B", 830))) == {"order": 5}
    assert broken(day, GRADERS, route("precooler", ("A", 700))) == {"half_served": 0}
    assert broken(day, GRADERS, COOLERS, route("grader", ("A", 600))) == {"twice": 0}
    assert broken(plane_day(A, replace(B, precooling_kg=0)), GRADERS, COOLERS) == {"not_needed": 0}


def test_a_matrix_is_read_from_row_to_column():
    km = np.array([[0, 10, 50], [50, 0, 10], [10, math.inf, 0]])
    day = replace(plane_day(A, B, **fleet(time_factor=2)), distances=Distances(km, km * 1.5, "matrix"))
    trip = price(day, [GRADERS, COOLERS]).trips[0]
    assert (trip.km, trip.drive_min) == (30, 90)
    assert broken(
        day, route("grader", ("B", 660), ("A", 800)), route("precooler", ("A", 830), ("B", 900))
    ) == {"no_road": 0}


def test_trucks_keep_their_numbers_and_others_take_the_free_ones():
    routes = [route("grader", ("A", 600)), replace(route("grader", ("B", 700)), number=1), COOLERS]
    assert [r.number for r in price(plane_day(A, B), routes).routes] == [2, 1, 1]


def test_unknown_names_and_missing_times_are_bad_input():
    with pytest.raises(InputError, match=r"(?s)“lorry”.*“Z”"):
        price(plane_day(A, B), [route("lorry", ("A", 600)), route("grader", ("Z", 600))])
    with pytest.raises(InputError, match="without a start time"):
        price(plane_day(A, B), [route("grader", "A")])


@pytest.mark.parametrize(
    "change",
    [
        {"late_cost_per_min": -1},
        {"max_gap_min": math.nan},
        {"strict_gap": "false"},
        {"delay_until": "noon"},
        {"gap": 5},
        {"gap_cost_per_min": math.inf},
    ],
)
def test_rules_are_checked_when_they_are_changed(change):
    with pytest.raises(InputError, match=next(iter(change))):
        plane_day(A).with_rules(**change)


def test_a_program_may_give_rules_as_numpy_does_and_lift_the_gap():
    rules = (
        plane_day(A)
        .with_rules(max_gap_min=math.inf, late_cost_per_min=np.int64(2), strict_gap=np.True_)
        .settings.rules
    )
    assert rules == Rules(max_gap_min=math.inf, late_cost_per_min=2, strict_gap=True)
