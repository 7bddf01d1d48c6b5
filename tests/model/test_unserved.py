import math
from dataclasses import replace

import numpy as np
import pytest

from gpsched import solve
from gpsched.model import GRADER, PRECOOLER, Crop, Distances, Rules, Site, price
from tests.days import DEPOT, plane_day, route

# A grader drives there in 30 min and works 30; a pre-cooler drives 22.5 min and works 40.
FARM = Site("A", 15, 0, 600, 630, grading_kg=900, precooling_kg=600)
LATE_DEPOT = replace(DEPOT, id="S", window_start_min=900)


def fleet(**changes):
    return {"vehicles": (replace(GRADER, **changes), PRECOOLER)}


@pytest.mark.parametrize(
    ("changes", "cause", "words"),
    [
        ({"vehicles": (GRADER,)}, "no_vehicle", "no pre-cooler"),
        (fleet(capacity_kg=800), "too_heavy", "900 kg for one grader, and the largest takes 800 kg"),
        (fleet(max_drive_min=50), "too_far", "60 min"),
        (fleet(max_shift_min=80), "shift", "90 min"),
        (
            {"depot": replace(DEPOT, window_end_min=691)},
            "depot_closes",
            "pre-cooler cannot be back before 11:33",
        ),
        (
            {"crops": (Crop(best_within_min=20),)},
            "grading_deadline",
            "before 10:30, and the fruit must be graded by 10:20",
        ),
        (
            {"depot": replace(DEPOT, window_start_min=610), "rules": Rules(strict_windows=True)},
            "window",
            "10:40",
        ),
        ({}, "left_out", "free truck"),
    ],
)
def test_the_true_reason_is_given(changes, cause, words):
    (left,) = price(plane_day(FARM, **changes), []).unserved
    assert left.cause == cause
    assert words in left.reason


def test_the_reason_comes_from_the_truck_that_came_closest():
    vehicles = (replace(GRADER, name="small", capacity_kg=100), replace(GRADER, max_drive_min=50), PRECOOLER)
    assert price(plane_day(FARM, vehicles=vehicles), []).unserved[0].cause == "too_far"


def test_a_strict_gap_that_no_precooler_can_keep():
    vehicles = (GRADER, replace(PRECOOLER, depot="S"))
    day = plane_day(FARM, LATE_DEPOT, vehicles=vehicles, rules=Rules(strict_gap=True, strict_windows=True))
    assert price(day, []).unserved[0].cause == "gap"


def test_no_road_home():
    day = replace(plane_day(FARM), distances=Distances(np.array([[0, 5], [math.inf, 0]])))
    assert price(day, []).unserved[0].cause == "no_road"


def test_too_few_trucks_and_a_farm_with_nothing_to_do():
    day = plane_day(FARM, replace(FARM, id="B", precooling_kg=0), Site("C", 1, 1, 0, 60), **fleet(count=1))
    (left,) = price(day, [route("grader", ("B", 600))]).unserved
    assert (left.farm, left.cause, left.remedy) == (
        "A",
        "too_few",
        "Add a grader, or move the order to another day.",
    )


@pytest.mark.parametrize(
    ("grader_kg", "cooler_kg", "short"),
    [(7000, 1000, ["precooling"]), (1000, 4000, ["grading"]), (1000, 1000, ["grading", "precooling"])],
)
def test_only_a_fleet_that_is_short_is_blamed_and_its_remedy_works(grader_kg, cooler_kg, short):
    vehicles = (
        replace(GRADER, count=1, capacity_kg=grader_kg),
        replace(PRECOOLER, count=1, capacity_kg=cooler_kg),
    )
    farms = FARM, replace(FARM, id="B")
    plan = price(
        plane_day(*farms, vehicles=vehicles), [route("grader", ("B", 600)), route("precooler", ("B", 630))]
    )
    assert [obstacle.service for obstacle in (plan.unserved[0], *plan.unserved[0].further)] == short
    more = tuple(replace(t, count=1 + (t.service in short)) for t in vehicles)
    assert not solve(plane_day(*farms, vehicles=more), iterations=200, workers=1).unserved


def test_every_obstacle_is_in_the_remedy():
    (left,) = price(plane_day(FARM, **fleet(max_drive_min=50, max_shift_min=80)), []).unserved
    assert left.remedy == "Allow a grader 60 min of driving. Lengthen the shift of a grader to 90 min."
    assert not solve(plane_day(FARM, **fleet(max_drive_min=60, max_shift_min=90)), iterations=1).unserved
