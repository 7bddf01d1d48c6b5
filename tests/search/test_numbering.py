from dataclasses import replace

from gpsched.model import NO_COMMITMENTS, Commitments, Promise, TruckState, VehicleId, VisitId
from gpsched.search.fleet import assign_trucks
from tests.days import plane_day, route


def grader(number, farms, start_min=600):
    return replace(route("grader", *((farm, start_min) for farm in farms)), number=number)


def numbers(routes, earlier=(), commitments=NO_COMMITMENTS):
    return {
        "".join(s.farm for s in r.stops): r.number
        for r in assign_trucks(replace(plane_day(), commitments=commitments), routes, earlier)
    }


def test_new_routes_are_numbered_by_their_first_visits():
    assert numbers([grader(0, "ab", 700), grader(0, "cd", 650)]) == {"cd": 1, "ab": 2}


def test_a_route_keeps_the_truck_that_had_most_of_its_farms_and_leaves_no_hole():
    earlier = [grader(1, "abc"), grader(2, "def"), grader(3, "gh")]
    assert numbers([grader(0, "ghb"), grader(0, "cdefa")], earlier) == {"ghb": 1, "cdefa": 2}


def test_a_held_trucks_number_goes_to_no_other_route():
    broken_down = Commitments(trucks={VehicleId("grader", 1): TruckState(closed=True)})
    assert numbers([grader(0, "ab")], [grader(1, "ab")], broken_down) == {"ab": 2}


def test_a_rebuilt_route_goes_to_the_truck_that_was_promised_its_farms():
    promised = Commitments(promises={VisitId("a", "grading"): Promise(VehicleId("grader", 1), 600, 0, 0)})
    assert numbers([grader(0, "ab"), grader(2, "c")], [grader(1, "ab"), grader(2, "c")], promised) == {
        "ab": 1,
        "c": 2,
    }
