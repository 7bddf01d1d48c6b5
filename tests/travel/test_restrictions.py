"""Private roads and gates, and limits on a truck's weight and size."""

import math

import pytest
from pytest import approx

from gpsched.travel.roads.clearances import clearance_of
from tests.travel.maps import NO_DETOUR, ROUND_THE_GULLY, drive, network, osm, places, way

# It ends 200 m short of the gully's far side, which is 7 km away by road.
LANE = (0, 0), (0.1, 0), (0.8, 0)
GATE = {"barrier": "gate", "access": "private"}


def notices(data, *points):
    return [notice.message for notice in network(data, *points).notices(places(*points), NO_DETOUR)]


@pytest.mark.parametrize(
    ("tags", "gate"),
    [
        ({"access": "private"}, {}),
        ({"highway": "track", "motor_vehicle": "private"}, {}),
        ({"highway": "service", "access": "no"}, {}),
        ({"access": "private"}, GATE | {"locked": "yes"}),
        ({"access": "private"}, {"barrier": "gate", "locked": "yes"}),
    ],
)
def test_a_farm_or_depot_is_reached_by_its_own_private_lane(tags, gate):
    data = osm(ROUND_THE_GULLY, way(*LANE, **tags), node_tags={(0.1, 0): gate})
    for points in ([(0, 1), (0.8, 0)], [(0.8, 0), (0, 1)]):
        distances = drive(data, *points)
        assert (distances.km[0, 1], distances.km[1, 0]) == approx((1.8, 1.8), abs=0.01)
        assert len(distances.shapes.legs([("0", "1")])[0]) > 4
        assert notices(data, *points) == []


def test_a_farm_behind_a_private_gate_is_reached_and_named():
    data = osm(ROUND_THE_GULLY, way(*LANE), node_tags={(0.1, 0): GATE})
    assert drive(data, (0, 0), (0.8, 0)).km[0, 1] == approx(0.8, abs=0.01)
    assert notices(data, (0, 0), (0.8, 0), (1, 0)) == ["Only a private road or gate leads to 1."]


def test_a_farm_on_a_closed_road_is_named():
    (notice,) = notices(osm(ROUND_THE_GULLY, way(*LANE, hgv="no")), (0, 0), (0.8, 0))
    assert "1 is by a road that is closed" in notice


@pytest.mark.parametrize("highway", ["unclassified", "track"])
def test_a_private_lane_is_no_short_cut_for_others(highway):
    data = osm(way(*ROUND_THE_GULLY[0], highway=highway), way((0, 0), (1, 0), access="private"))
    km = drive(data, (0, 0.5), (0.7, 0), (1, 0.5), (0.2, 0)).km
    assert km[0] == approx([0, 1.2, 6, 0.7], abs=0.01)
    assert km[1] == approx([1.2, 0, 0.8, 0.5], abs=0.01)


def test_a_neighbours_lane_does_not_draw_a_farm_from_the_public_road():
    data = osm(ROUND_THE_GULLY, way(*LANE, access="private"))
    assert drive(data, (1, 3), (0.88, 0)).km[0, 1] == approx(3.12, abs=0.01)


def test_a_map_of_private_roads_alone_is_used():
    assert drive(osm(way(*LANE, access="private")), (0, 0), (0.8, 0)).km[0, 1] == approx(0.8, abs=0.01)


def test_each_farm_past_a_limit_is_named_with_the_tightest():
    bridge = way((2, 0), (3, 0), maxweight="5", bridge="yes")
    data = osm(
        way((0, 0), (1, 0), (2, 0), maxweight="55", maxheight="5"),
        bridge,
        way((3, 0), (4, 0), (5, 0), (6, 0), maxweight="10"),
        way((1, 0), (1, 1), (1, 2)),
        node_tags={
            (5, 0): {"barrier": "height_restrictor", "maxheight": "2.8"},
            (1, 1): {"barrier": "height_restrictor"},
        },
    )
    points = (0, 0), (1.5, 0), (3.5, 0), (4.5, 0), (6, 0), (1, 2)
    assert notices(data, *points) == [
        "The road between the depot and 4 has a limit: weight 5 t, height 2.8 m.",
        "The road between the depot and 2, 3 has a limit: weight 5 t.",
        "The road between the depot and 5 has a limit: a height bar of unknown height.",
    ]
    assert drive(data, *points).km[0] == approx([0, 1.5, 3.5, 4.5, 6, 3], abs=0.01)


def test_a_limit_counts_on_the_way_back_and_not_off_the_route():
    back = way((1, 0), (0, 0), oneway="yes", maxwidth="2.2")
    data = osm(ROUND_THE_GULLY, back, way((0, 0), (-1, 0), maxweight="2"))
    assert notices(data, (0, 0), (1, 0), (0, 1)) == [
        "The road between the depot and 1 has a limit: width 2.2 m."
    ]


@pytest.mark.parametrize(
    ("key", "text", "limit"),
    [
        ("maxweight", "7,5 t", 7.5),
        ("maxweight:hgv", "3500 kg", 3.5),
        ("maxweightrating", "10吨", 10),
        ("maxweight", "10 st", 9.07),
        ("maxheight:physical", "3.5米", 3.5),
        ("maxheight:forward", "11'6\"", 3.51),
        ("maxheight", "default", math.inf),
        ("maxweight", "0", math.inf),
        ("maxweight:bus", "5", math.inf),
    ],
)
def test_limits_are_read_with_their_units(key, text, limit):
    assert min(clearance_of({key: text})) == limit
