import math
import random
from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx
from scipy.sparse.csgraph import floyd_warshall

from gpsched.errors import InputError
from gpsched.travel import ROAD_SPEEDS_KMH
from gpsched.travel.straight import great_circle_km
from tests.travel.maps import GULLY, ROUND_THE_GULLY, drive, osm, way


def across(*points, node_tags=None, **tags):
    """Km there and back, given a crossing with these tags."""
    crossing = way((0, 0), (0.5, 0), (1, 0), **tags)
    km = drive(osm(ROUND_THE_GULLY, crossing, node_tags=node_tags), *(points or ((0, 0), (1, 0)))).km
    return approx((km[0, 1], km[1, 0]), abs=0.01)


def test_a_gully_forces_the_long_way_round():
    distances = drive(GULLY, (0, 0), (1, 0))
    assert distances.km == approx(np.array([[0, 7], [7, 0]]), abs=0.01)
    assert distances.minutes[0, 1] == approx(7 / 30 * 60, abs=0.02)
    assert (distances.kind, distances.estimated) == ("roads", ())


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({}, (1, 1)),
        ({"oneway": "yes"}, (1, 7)),
        ({"oneway": "-1"}, (7, 1)),
        ({"oneway": "reversible"}, (7, 7)),
        ({"oneway": "alternating"}, (1, 1)),
        ({"highway": "motorway"}, (1, 7)),
        ({"highway": "motorway", "oneway": "no"}, (1, 1)),
        ({"motor_vehicle:backward": "no"}, (1, 7)),
        ({"access": "private"}, (7, 7)),
        ({"access": "no", "motor_vehicle": "yes"}, (1, 1)),
        ({"motor_vehicle": "yes", "hgv": "no"}, (7, 7)),
        ({"access": "destination"}, (7, 7)),
        ({"highway": "track"}, (7, 7)),
        ({"highway": "service", "service": "driveway"}, (7, 7)),
        ({"impassable": "yes"}, (7, 7)),
        ({"status": "impassable"}, (7, 7)),
        ({"abandoned": "yes"}, (7, 7)),
        ({"highway": "service", "access": "no"}, (7, 7)),
        ({"highway": "footway"}, (7, 7)),
        ({"highway": "construction"}, (7, 7)),
    ],
)
def test_tags_decide_who_may_cross(tags, km):
    assert across(**tags) == km


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({"barrier": "bollard"}, 7),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, 1),
        ({"barrier": "gate"}, 1),
        ({"barrier": "toll_booth"}, 1),
        ({"barrier": "gate", "access": "private"}, 7),
        ({"barrier": "gate", "locked": "yes"}, 7),
        ({"barrier": "gate", "locked": "yes", "access": "destination"}, 7),
        *(
            ({"barrier": kind}, 7)
            for kind in ("yes", "guard_rail", "hedge", "retaining_wall", "made_up", "kerb")
        ),
        *(
            ({"barrier": kind}, 1)
            for kind in ("lift_gate", "cattle_grid", "entrance", "height_restrictor", "no")
        ),
        ({"barrier": "kerb", "kerb": "lowered"}, 1),
        ({"barrier": "gate;block"}, 7),
        ({"barrier": "stile", "access": "yes"}, 7),
        ({"barrier": "chain", "access": "yes"}, 1),
        ({"impassable": "yes"}, 7),
    ],
)
def test_barriers(tags, km):
    assert across(node_tags={(0.5, 0): tags}) == (km, km)


def test_a_road_is_usable_up_to_its_barrier():
    assert across((0.4, 0), (0.6, 0), node_tags={(0.5, 0): {"barrier": "block"}}) == (7.8, 7.8)


def test_a_roundabout_goes_one_way():
    ring = way((0, 0), (0.1, 0), (0.1, 0.1), (0, 0.1), (0, 0), junction="roundabout")
    km = drive(osm(ring, way((-1, 0), (0, 0)), way((0.1, 0), (1.1, 0))), (-1, 0), (1.1, 0)).km
    assert (km[0, 1], km[1, 0]) == approx((2.1, 2.3), abs=0.01)


def test_two_places_on_one_stretch_of_a_one_way_street():
    assert across((0.1, 0), (0.3, 0), oneway="yes") == (0.2, 0.7 + 7 + 0.1)


@pytest.mark.parametrize("tags", [{"highway": "track"}, {"access": "destination"}])
def test_a_place_on_a_local_road_is_reached_from_the_nearer_end(tags):
    assert across((0, 0), (0.7, 0), **tags) == (0.7, 0.7)
    assert across((0.2, 0), (0.7, 0), **tags) == (0.5, 0.5)


def test_a_farm_on_a_track_does_not_make_other_tracks_short_cuts():
    lane, crossing = way((-1, 0), (0, 0), highway="track"), way((0, 0), (1, 0), highway="track")
    km = drive(osm(ROUND_THE_GULLY, lane, crossing), (-1, 0), (1, 0)).km
    assert (km[0, 1], km[1, 0]) == approx((8, 8), abs=0.01)


def test_a_track_that_is_the_only_link_is_driven_at_its_own_speed():
    data = osm(way((0, 0), (1, 0)), way((1, 0), (2, 0), highway="track"), way((2, 0), (3, 0)))
    distances = drive(data, (0, 0), (3, 0))
    assert distances.minutes[0, 1] == approx(2 + 5 + 2, abs=0.02)
    assert len(distances.shapes.legs([("0", "1")])[0]) > 4


@pytest.mark.parametrize(
    ("maxspeed", "kmh"), [("20", 20), ("10 mph", 16.09), ("120", 30), ("CN:rural", 30), ("0", 30), ("", 30)]
)
def test_a_speed_limit_only_slows_a_truck(maxspeed, kmh):
    minutes = drive(osm(way((0, 0), (1, 0), maxspeed=maxspeed)), (0, 0), (1, 0)).minutes
    assert minutes[0, 1] == approx(60 / kmh, abs=0.01)


def test_the_fastest_road_wins_under_the_users_speeds():
    data = osm(way((0, 0), (0, 0.3), (1, 0.3), (1, 0), highway="primary"), way((0, 0), (1, 0)))
    assert drive(data, (0, 0), (1, 0)).km[0, 1] == approx(1.6, abs=0.01)
    assert drive(data, (0, 0), (1, 0), speeds_kmh={"primary": 40}).km[0, 1] == approx(1, abs=0.01)


def test_every_bad_speed_is_named():
    speeds = {"trak": 10, "track": 0, "primary": math.nan, "trunk": "fast", "service": None}
    with pytest.raises(InputError) as refusal:
        drive(GULLY, (0, 0), (1, 0), speeds_kmh=speeds)
    assert [f"“{name}”" in f.message for name, f in zip(speeds, refusal.value.faults, strict=True)] == [
        True
    ] * 5


@pytest.mark.parametrize("seed", range(8))
def test_random_towns_agree_with_floyd_warshall(seed):
    rng, corners = random.Random(seed), list(product(range(5), repeat=2))
    minutes, ways = np.full((25, 25), np.inf), []
    for a, b in product(corners, repeat=2):
        if a < b and math.dist(a, b) == 1:
            highway = rng.choice(["primary", "tertiary", "residential"])
            # The outer ring and the north-south streets go both ways, so every corner is connected.
            oneway = rng.choice(["no", "yes", "-1"]) if a[1] == b[1] and 0 < a[1] < 4 else "no"
            ways.append(way(a, b, highway=highway, oneway=oneway))
            for start, end in {"no": [(a, b), (b, a)], "yes": [(a, b)], "-1": [(b, a)]}[oneway]:
                minutes[corners.index(start), corners.index(end)] = 60 / ROAD_SPEEDS_KMH[highway]
    chosen = rng.sample(range(25), 7)
    distances = drive(osm(*ways), *(corners[k] for k in chosen))
    assert distances.minutes == approx(floyd_warshall(minutes)[np.ix_(chosen, chosen)], abs=0.02)
    legs = list(pairwise(range(7)))
    for leg, line in zip(legs, distances.shapes.legs([(str(a), str(b)) for a, b in legs]), strict=True):
        assert great_circle_km(*line[:-1].T, *line[1:].T).sum() == approx(distances.km[leg], abs=0.005)
