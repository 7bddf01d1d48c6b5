from dataclasses import replace

from gpsched.running.newer_table import missing_orders, with_todays_ids
from tests.season.days import TABLE, farm

DEPOT, EAST, SOUTH, THIRD = TABLE.sites


def table(*farms):
    return replace(TABLE, sites=(DEPOT, *farms))


def ids(today, *farms):
    return [site.id for site in with_todays_ids(today, table(*farms)).farms]


def test_rows_keep_todays_ids_however_they_are_numbered_and_a_new_one_takes_none_of_them():
    newcomer = farm("3", "周新民", "东沟村", 109.47, 800)
    assert ids(TABLE, replace(SOUTH, id="1"), replace(THIRD, id="2"), newcomer) == ["2", "3", "3-2"]
    assert ids(TABLE, *(replace(site, id=f"copy-{site.id}") for site in TABLE.farms)) == ["1", "2", "3"]
    assert ids(TABLE, replace(EAST, x=109.451), replace(SOUTH, name="张建国")) == ["1", "2"]


def test_two_orders_of_one_farmer_go_by_their_times_and_keep_their_priority():
    later = replace(EAST, id="9", window_start_min=780)
    today = table(EAST, replace(later, must_serve=True))
    (kept,) = with_todays_ids(today, table(replace(later, id="1", grading_kg=10))).farms
    assert (kept.id, kept.must_serve, kept.grading_kg) == ("9", True, 10)


def test_one_villages_table_cancels_only_that_villages_orders():
    assert missing_orders(TABLE, table(EAST)) == ([SOUTH], [THIRD])
    assert missing_orders(TABLE, table(replace(EAST, village=""))) == ([], [SOUTH, THIRD])
