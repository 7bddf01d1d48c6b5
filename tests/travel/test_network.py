import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import csgraph

from gpsched.errors import InputError
from gpsched.model import FarmTable, Settings, Travel
from gpsched.travel import convert, read_roads
from tests.travel.maps import GULLY, NO_DETOUR, ROUND_THE_GULLY, degrees, drive, network, osm, places, way

ROAD = way((0, 0), (10, 0))


def reasons(data, *points):
    off_road = network(data, *points).off_road(places(*points), NO_DETOUR)
    return {place.site.id: place.reason for place in off_road}


def test_a_place_meets_the_nearest_point_of_the_road_not_the_nearest_node():
    distances = drive(osm(ROAD, way((10, 0), (10, 0.6), (4, 0.6))), (0, 0), (4, 0.2))
    assert distances.km[0, 1] == approx(4.2, abs=0.01)
    assert distances.estimated == ()


@pytest.mark.parametrize(
    "tags", [{"highway": "motorway", "oneway": "no"}, {"tunnel": "yes"}, {"bridge": "yes"}]
)
def test_no_truck_turns_off_a_motorway_tunnel_or_bridge(tags):
    data = osm(ROAD, way((10, 0), (10, 0.3), (0, 0.3), **tags))
    assert drive(data, (0, 0), (4, 0.3)).km[0, 1] == approx(4.3, abs=0.01)


def test_an_island_is_named_and_estimated():
    data, points = osm(ROAD, way((4, 0.4), (5, 0.4))), ((0, 0), (10, 0), (4, 0.4))
    assert reasons(data, *points) == {"2": "cut_off"}
    distances = drive(data, *points)
    assert (distances.km[0, 2], distances.estimated) == (approx(4.4, abs=0.01), ("2",))


def test_a_one_way_dead_end_is_cut_off():
    assert reasons(osm(ROAD, way((10, 0), (10, 2), oneway="yes")), (0, 0), (10, 2)) == {"1": "cut_off"}


def test_farms_that_all_lie_on_an_island_use_its_roads():
    distances = drive(osm(ROUND_THE_GULLY, way((-9, -3), (9, -3))), (0, 0), (1, 0))
    assert (distances.km[0, 1], distances.estimated) == (approx(7, abs=0.01), ())


def test_a_far_farm_has_a_slow_last_stretch_with_the_detour_factor():
    table = places((0, 0), (4, 2))
    roads = read_roads(osm(ROAD), table, Settings())
    distances = roads.distances(table, Settings())
    assert distances.km[0, 1] == approx(4 + 2 * 1.3, abs=0.01)
    assert distances.minutes[1, 0] == approx(4 / 30 * 60 + 2.6 / 20 * 60, abs=0.03)
    assert [str(notice) for notice in roads.notices(table, Settings())] == [
        "1 is 2.0 km from the nearest connected road. Its last stretch is a straight-line estimate."
    ]


def test_far_neighbours_meet_directly_and_one_yard_is_no_distance():
    km = drive(osm(ROAD), (0, 0), (4, 2), (4.3, 2), (6, 0.2), (6, 0.2)).km
    assert (km[1, 2], km[3, 4]) == (approx(0.3, abs=0.01), 0)


def test_without_estimates_only_the_far_farm_has_no_way():
    distances = drive(osm(ROAD), (0, 0), (4, 2), (6, 0), estimate_last_stretch=False)
    no_way = [[False, True, False], [True, False, True], [False, True, False]]
    assert np.isinf(distances.km).tolist() == np.isinf(distances.minutes).tolist() == no_way
    assert distances.estimated == ()


def test_only_a_new_or_moved_farm_is_searched_for(monkeypatch):
    data = osm(ROUND_THE_GULLY, way((0, 0), (1, 0), oneway="yes"), way((0, 3), (-1, 3), highway="track"))
    before = [(0, 0), (0, 1), (0, 2), (1, 2), (1, 1), (1, 0)]
    after = [(0, 0), (-0.5, 3), (1, 1), (0, 2), (0, 1), (0.5, 0), (1, 0)]
    roads, searches, search = network(data, *before), [], csgraph.dijkstra
    monkeypatch.setattr(csgraph, "dijkstra", lambda *args, **kw: searches.append(1) or search(*args, **kw))
    updated = roads.distances(places(*after), NO_DETOUR)
    assert len(searches) == 2 * 2
    afresh = drive(data + b"\n", *after)
    assert updated.km == approx(afresh.km)
    assert updated.minutes == approx(afresh.minutes)


def test_a_farm_added_outside_the_kept_area_is_estimated():
    roads = network(
        osm(ROAD, way((10, 0), (20, 0)), way((20, 0), (40, 0)), way((40, 0), (80, 0))), (0, 0), (1, 0)
    )
    table = places((0, 0), (1, 0), (70, 0))
    distances = roads.distances(table, NO_DETOUR)
    assert (distances.km[0, 2], distances.estimated) == (approx(70, abs=0.05), ("2",))
    assert [(place.reason, round(place.km)) for place in roads.off_road(table, NO_DETOUR)] == [
        ("outside", 50)
    ]


def test_changing_options_leaves_the_original():
    table, roads = places((0, 0), (1, 0)), network(GULLY, (0, 0), (1, 0))
    slow = roads.with_options({"unclassified": 15})
    minutes = [source.distances(table, NO_DETOUR).minutes[0, 1] for source in (slow, roads)]
    assert minutes == approx([28, 14], abs=0.03)


@pytest.mark.parametrize("datum", ["gcj02", "bd09"])
def test_chinese_coordinates_are_put_on_the_roads(datum):
    sites = []
    for site in places((0, 0), (1, 0)).sites:
        lon, lat = convert(site.x, site.y, "wgs84", datum)
        sites.append(replace(site, x=float(lon), y=float(lat)))
    table, settings = FarmTable(tuple(sites)), Settings(travel=Travel(datum=datum))
    distances = read_roads(GULLY, table, settings).distances(table, settings)
    assert distances.km[0, 1] == approx(7, abs=0.01)
    assert distances.shapes.legs([("0", "1")])[0][0] == approx(degrees((0, 0)), abs=1e-6)


def test_a_plane_has_no_roads():
    with pytest.raises(InputError, match="longitude and latitude"):
        read_roads(GULLY, replace(places((0, 0), (1, 0)), geographic=False), Settings())


def test_legs_follow_the_road_from_door_to_door_in_any_process():
    distances = pickle.loads(pickle.dumps(drive(GULLY, (-0.1, 1), (1.1, 2))))
    there, back, stay = distances.shapes.legs([("0", "1"), ("1", "0"), ("1", "1")])
    expected = np.array([degrees(point) for point in [(-0.1, 1), (0, 1), (0, 3), (1, 3), (1, 2), (1.1, 2)]])
    assert there == approx(expected, abs=1e-6)
    assert back == approx(expected[::-1], abs=1e-6)
    assert stay == approx(expected[[-1, -1]])
