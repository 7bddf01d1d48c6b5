"""Moves, explanations, remedies and quotes."""

from dataclasses import replace

import numpy as np
import pytest

from gpsched import InputError, Pins, evaluate, explain, move, quote
from gpsched.dispatch import InForce, with_sites
from gpsched.model import GRADER, PRECOOLER, Distances, Problem, Rules, Site
from tests.days import DEPOT, plane_day, route
from tests.dispatch.small_days import COOLER_1, GRADER_1, GRADER_2, changed, stops, three_farms


def test_a_move_to_a_new_truck_is_retimed_and_repriced():
    problem, plan = three_farms()
    moved = move(problem, plan, "B", to="grader").plan
    assert stops(moved)[GRADER_2] == [("B", 600)]
    extra = moved.cost - plan.cost
    assert (extra.fixed, extra.travel) == (500, pytest.approx(2 * 40))
    assert stops(move(problem, moved, "B", to="grader:1").plan)[GRADER_1] == stops(plan)[GRADER_1]


def test_a_move_may_break_a_rule_and_says_so():
    problem, plan = three_farms(rules=Rules(strict_windows=True))
    moved = move(problem, plan, "C", to=GRADER_1, position=1).plan
    assert [farm for farm, _start in stops(moved)[GRADER_1]] == ["C", "A", "B"]
    assert {(rule.rule, rule.farm) for rule in moved.violations} == {("window", "A"), ("window", "B")}


def test_a_move_takes_its_pin_along():
    problem, plan = three_farms()
    current = InForce(plan, pins=Pins.on(problem, plan, visits=[("B", GRADER_1)]))
    assert move(problem, current, "B", to="grader").pins.visits == {("B", "grading"): GRADER_2}


def test_a_move_leaves_the_past_alone():
    problem, plan = three_farms()
    with pytest.raises(InputError, match="already set off"):
        move(problem, plan, "B", to="grader", now=640)
    with pytest.raises(InputError, match="from 3 to 3, not 1"):
        move(problem, plan, "C", to=GRADER_1, position=1, now=640)
    with pytest.raises(InputError, match="did not order"):
        move(problem, plan, "B", to=COOLER_1)
    # The pre-cooler is on its way to C, and waits for a grader that needs an hour from 675.
    moved = move(problem, plan, "C", to="grader", now=675).plan
    assert (stops(moved)[GRADER_2], stops(moved)[COOLER_1]) == ([("C", 735)], [("A", 630), ("C", 765)])
    assert not moved.violations


def test_reasons_name_the_visit_before_or_the_other_truck():
    problem, plan = three_farms()
    assert explain(changed(problem, "B", window_end_min=630), plan, "B").reasons == (
        "The first visit starts 20 min after the window. "
        "grader 1 works at A until 10:30, and then has 20 min to drive.",
    )
    assert explain(problem, plan, "C").reasons == (
        "precooler 1 waits here for 30 min. grader 1 finishes grading only at 12:10.",
    )
    backwards = evaluate(problem, [plan.routes[0], route("precooler", ("C", 730), ("A", 800))])
    assert explain(problem, backwards, "A").reasons == (
        "The gap is 70 min too long. precooler 1 works at C until 12:50, and then has 30 min to drive.",
    )


def test_the_next_best_placings_are_the_cheapest_moves():
    problem, plan = three_farms()
    others = [(GRADER_1, 1), (GRADER_1, 3), ("grader", 1)]
    costs = sorted(move(problem, plan, "B", to=to, position=at).plan.cost.total for to, at in others)
    found = explain(problem, plan, "B").placings
    assert [plan.cost.total + placing.extra.total for placing in found] == pytest.approx(costs)


def remedies_for(farm, depot=DEPOT, **settings):
    problem = plane_day(Site("A", 10, 0, 600, 660, 6000), farm, depot=depot, **settings)
    plan = evaluate(problem, [route("grader", ("A", 600))])
    found = explain(problem, plan, farm.id).remedies
    for remedy in found:
        checked = evaluate(remedy.result.problem, remedy.result.plan)
        assert (checked.unserved, checked.violations) == ((), ())
    return {str(remedy): round(remedy.extra.total) for remedy in found}


def test_one_more_truck():
    fleet = (replace(GRADER, count=1), PRECOOLER)
    # 500 for the truck, 20 km at 2, and 100 min at 1.5.
    assert remedies_for(Site("X", 0, 10, 600, 660, 3000), vehicles=fleet) == {
        "Add to the fleet: 1 × grader.": 690
    }


def test_later_depot_hours_are_only_as_late_as_needed():
    # Work from 1190 to 1200, and 20 min home.
    found = remedies_for(Site("X", 10, 0, 1190, 1250, 300), depot=replace(DEPOT, window_end_min=1200))
    assert list(found) == ["Keep 0 open until 20:30."]


def test_an_oversized_order_is_split_and_gets_the_trucks_that_its_lots_need():
    heavy = Site("X", 0, 10, 600, 660, 9000, 1000)
    assert list(remedies_for(heavy)) == ["Split the order into 2 lots."]
    assert list(remedies_for(heavy, vehicles=(replace(GRADER, count=1), PRECOOLER))) == [
        "Split the order into 2 lots. Add to the fleet: 2 × grader."
    ]


def test_no_remedy_is_offered_where_none_works():
    assert remedies_for(Site("X", 900, 0, 600, 660, 300)) == {}


def test_a_quote_gives_different_times_cheapest_first():
    problem, plan = three_farms()
    offers = quote(problem, plan, place=(25, 0), window=("11:00", "13:00"), grading_kg=300)
    # On the way home from C: no detour, and 10 min of work at 1.5.
    assert offers[0].extra.total == pytest.approx(15)
    assert {round(offer.start_min): round(offer.extra.total) for offer in offers}[740] == 15
    assert len(offers) == len({round(offer.start_min) for offer in offers}) > 2
    assert [offer.extra.total for offer in offers] == sorted(offer.extra.total for offer in offers)
    assert quote(problem, plan, place="A", window=(600, 700), grading_kg=9000) == []


def test_a_time_within_the_window_is_offered_even_if_it_takes_a_new_truck():
    problem, plan = three_farms()
    offers = quote(problem, plan, place=(0, 5), window=(640, 660), grading_kg=300, now=640)
    assert offers[0].late_min > 0
    assert [(o.start_min, o.extra.fixed) for o in offers if not o.late_min] == [(650, 500)]


def test_a_quote_leaves_a_pinned_route_alone():
    problem, plan = three_farms()
    current = InForce(plan, pins=Pins.on(problem, plan, routes=[GRADER_1]))
    offers = quote(problem, current, place="B", window=(660, 780), grading_kg=300)
    assert [offer.visits[0].vehicle for offer in offers] == [GRADER_2]


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ({"grading_kg": 0}, "Give the kg"),
        ({"grading_kg": float("nan")}, "An amount in kg"),
        ({"window": ("13:00", "11:00")}, "ends before it starts"),
        ({"place": "Z"}, "No row"),
        ({"crop": "durian"}, "durian"),
    ],
)
def test_a_bad_order_is_refused(order, message):
    with pytest.raises(InputError, match=message):
        quote(*three_farms(), **{"place": "A", "window": (600, 700), "grading_kg": 300} | order)


def test_a_new_row_on_a_matrix_is_a_marked_estimate_unless_it_is_at_a_known_place():
    plane = three_farms()[0]
    km = plane.distances.km * 2
    problem = Problem(plane.table, plane.settings, Distances(km, km * 3, "matrix"))
    rows = [Site("new", 0, 5, 600, 700, 1), replace(plane.site("B"), id="twin")]
    distances = with_sites(problem, rows, like={"twin": "B"}).distances
    assert np.array_equal(distances.km[:4, :4], km)
    assert (distances.km[0, 4:].tolist(), distances.minutes[0, 4:].tolist()) == ([5, 40], [15, 120])
    assert distances.estimated == ("new",)
