"""Each fleet that is short is named, whatever the other lacks."""

from gpsched import solve
from gpsched.model import Rules, Site, Truck
from gpsched.studies.shortage import shortages
from tests.days import plane_day


def lacks(day):
    return {(found.service, found.lack) for found in shortages(day, solve(day, iterations=200, workers=1))}


def farm(name, grading_kg, precooling_kg, **more):
    return Site(name, 10, 0, 480, 900, grading_kg=grading_kg, precooling_kg=precooling_kg, **more)


NO_GRADER = Truck("grader", on_duty=False), Truck("precooler")


def test_a_short_fleet_is_named_beside_one_that_is_off_duty():
    day = plane_day(farm("A", 3000, 3000), farm("B", 3000, 3000), trucks=NO_GRADER)
    assert lacks(day) == {("grading", "trucks"), ("precooling", "kg")}


def test_trucks_that_are_too_small_are_named_beside_a_fleet_that_is_off_duty():
    day = plane_day(farm("A", 3000, 4500), trucks=(*NO_GRADER, Truck("precooler")))
    assert lacks(day) == {("grading", "trucks"), ("precooling", "size")}


def test_a_fleet_with_room_for_each_unserved_farm_but_not_for_all_is_named():
    farms = [farm(name, 3600, 1500) for name in "ABC"]
    day = plane_day(*farms, trucks=(Truck("grader"), Truck("precooler")))
    assert lacks(day) == {("grading", "kg"), ("precooling", "kg")}


def test_orders_that_may_fall_back_do_not_make_a_fleet_short():
    farms = farm("A", 3000, 3000, must_serve=True), farm("B", 3000, 3000)
    assert lacks(plane_day(*farms, trucks=NO_GRADER, rules=Rules(fallback=True))) == {("grading", "trucks")}
