"""A split order is still one farmer's one order. The farmer is made up."""

from dataclasses import replace

from gpsched.dispatch.remedies import remedies
from gpsched.dispatch.replanning import InForce
from gpsched.model import FarmTable, Site, price
from gpsched.model.lots import in_lots
from tests.days import plane_day

HEAVY = Site("7", 0, 10, 600, 660, 9000, 1000, name="李富贵", book_number=12)


def split_by_the_remedy():
    problem = plane_day(HEAVY)
    (remedy,) = remedies(problem, InForce(price(problem, [])), HEAVY, 1.0)
    return remedy.result.problem.table.farms


def test_each_lot_knows_its_order_and_its_farmer():
    assert [(lot.order_id, lot.book_number, lot.name) for lot in split_by_the_remedy()] == [
        ("7", 12, "李富贵")
    ] * 2


def test_the_lots_are_shown_with_their_numbers():
    assert [lot.label for lot in split_by_the_remedy()] == ["李富贵 (1/2)", "李富贵 (2/2)"]


def test_the_lots_of_a_nameless_order_are_shown_by_its_id():
    farm = replace(HEAVY, name="")
    assert [lot.label for lot in in_lots(FarmTable((farm,)), farm, ["7", "7-2"])] == ["7 (1/2)", "7 (2/2)"]


def test_a_lot_that_is_split_again_stays_of_the_first_order():
    first, second = in_lots(FarmTable((HEAVY,)), HEAVY, ["7", "7-2"])
    lots = in_lots(FarmTable((first, second)), second, ["7-2", "7-2-2"])
    assert [(lot.order_id, lot.label, lot.grading_kg) for lot in lots] == [
        ("7", "李富贵 (1/3)", 4500),
        ("7", "李富贵 (2/3)", 2250),
        ("7", "李富贵 (3/3)", 2250),
    ]
