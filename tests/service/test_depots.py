"""Moving a depot, for one day or for good."""

from dataclasses import replace

import pytest

from gpsched.errors import InputError
from gpsched.model import Settings
from gpsched.service import Draft, days, depots
from gpsched.service.steps import DayClosed, read_day
from tests.service.days import TABLE, TOMORROW, planned_day
from tests.service.season import MORNING, close, with_site

YARD = 109.41, 35.77


def tomorrows_depot(store):
    (depot,) = read_day(store, TOMORROW).day.table.depots
    return depot


def test_a_move_is_for_its_day_alone(store):
    before = tomorrows_depot(store)
    (moved,) = depots.move_depot(store, planned_day(store), MORNING, "0", YARD).day.table.depots
    assert ((moved.x, moved.y), tomorrows_depot(store)) == (YARD, before)


def test_a_move_for_the_days_to_come_brings_them_its_place_without_its_hours(store):
    rainy = planned_day(store, table=with_site(TABLE, "0", window_end_min=810))
    depots.move_depot(store, rainy, MORNING, "0", YARD, for_days_to_come=True)
    depot = tomorrows_depot(store)
    assert (depot.x, depot.y, depot.window_end_min) == (*YARD, 1440)


def test_a_second_move_for_good_leaves_one_depot_whatever_its_id(store):
    depots.move_depot(store, planned_day(store), MORNING, "0", (109.44, 35.75), for_days_to_come=True)
    renumbered = planned_day(store, table=with_site(TABLE, "0", id="yard"))
    depots.move_depot(store, renumbered, MORNING, "yard", YARD, for_days_to_come=True)
    assert tomorrows_depot(store).x == YARD[0]


def test_a_place_on_another_map_is_converted_for_the_days_to_come(store):
    amap = replace(Settings(), travel=replace(Settings().travel, datum="gcj02"))
    depots.move_depot(store, planned_day(store, settings=amap), MORNING, "0", YARD, for_days_to_come=True)
    # In this county, Amap's longitudes lie about 0.005 degrees east of a GPS device's.
    assert tomorrows_depot(store).x == pytest.approx(YARD[0] - 0.005, abs=0.001)


def test_a_copys_depot_never_reaches_the_days_to_come(store):
    before = tomorrows_depot(store)
    copy = days.open_copy(store, MORNING, Draft("tab"), planned_day(store).day)
    depots.move_depot(store, copy, MORNING, "0", YARD, for_days_to_come=True)
    assert tomorrows_depot(store) == before


def test_an_assumed_depot_that_is_placed_is_no_longer_assumed(store):
    assumed = planned_day(store, table=with_site(TABLE, "0", name="", approximate=True))
    (depot,) = depots.move_depot(store, assumed, MORNING, "0", YARD).day.table.depots
    assert (depot.approximate, depot.label) == (False, "Depot")


def test_a_place_far_from_the_farms_is_refused_for_the_days_to_come_too(store):
    before = tomorrows_depot(store)
    with pytest.raises(InputError, match="km from the others"):
        depots.move_depot(store, planned_day(store), MORNING, "0", (119.41, 35.77), for_days_to_come=True)
    assert tomorrows_depot(store) == before


def test_a_closed_days_depot_stays(store):
    seen = planned_day(store)
    close(store)
    with pytest.raises(DayClosed):
        depots.move_depot(store, seen, MORNING, "0", YARD)
