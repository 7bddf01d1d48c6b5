"""What a map draws of a network, and the settlements that an extract names."""

import numpy as np
from pytest import approx

from gpsched.travel.roads import background
from tests.travel.maps import ROUND_THE_GULLY, as_pbf, degrees, drive, network, osm, way


def line(*points):
    return approx(np.array([degrees(point) for point in points]))


def test_roads_come_in_three_ranks():
    data = osm(
        way((0, 0), (1, 0), highway="primary"), way((1, 0), (2, 0)), way((2, 0), (2, 1), highway="track")
    )
    drawn = drive(data, (0, 0), (2, 0)).shapes.background()
    assert drawn[:3] == ([line((0, 0), (1, 0))], [line((1, 0), (2, 0))], [line((2, 0), (2, 1))])


def test_a_road_far_out_of_view_is_left_out():
    data = osm(way((0, 0), (2, 0)), way((0, 9), (2, 9), highway="trunk"))
    assert drive(data, (0, 0), (2, 0)).shapes.background().main_roads == []


def test_a_large_network_keeps_its_main_roads_and_the_lanes_nearest_to_the_places(monkeypatch):
    monkeypatch.setattr(background, "MAX_BACKGROUND_POINTS", 5)
    data = osm(way((2, 0), (2, 2)), way((0, 0), (0, 1)), way((0, 0), (2, 0), (4, 0), highway="primary"))
    drawn = drive(data, (0, 0), (4, 0)).shapes.background()
    assert (len(drawn.main_roads), drawn.minor_roads) == (1, [line((0, 0), (0, 1))])


def test_named_settlements_are_kept_with_the_towns_first():
    tags = {
        (0, 0): {"place": "village", "name": "北梁村"},
        (0, 3): {"place": "town", "name": "沟口镇"},
        (1, 3): {"place": "village"},
        (1, 0): {"place": "province", "name": "陕西"},
    }
    landmarks = drive(osm(ROUND_THE_GULLY, node_tags=tags), (0, 0), (1, 1)).shapes.background().landmarks
    assert landmarks == [("沟口镇", *degrees((0, 3)), True), ("北梁村", *degrees((0, 0)), False)]


def test_a_settlement_whose_name_cannot_be_read_does_not_cost_the_roads(tmp_path):
    tags = {(0, 0): {"place": "village", "name": "badname"}, (0, 3): {"place": "town", "name": "沟口镇"}}
    data = as_pbf(osm(ROUND_THE_GULLY, node_tags=tags), tmp_path, "pbf,pbf_compression=none")
    roads = network(data.replace(b"badname", b"bad\xb4\xe5me"), (0, 0), (1, 1))
    assert [landmark.name for landmark in roads.landmarks] == ["沟口镇"]


def test_a_settlement_beyond_the_kept_area_is_left_out():
    far = way((0, 0), (200, 0))
    data = osm(far, node_tags={(200, 0): {"place": "town", "name": "远方镇"}})
    assert network(data, (0, 0), (1, 0)).landmarks == ()
