import gzip
import random
from contextlib import suppress

import pytest
from pytest import approx

from gpsched.errors import InputError
from gpsched.travel import extracts
from gpsched.travel.roads import files
from tests.travel.maps import GULLY, ROUND_THE_GULLY, as_pbf, drive, network, osm, way

ENDS = (0, 0), (1, 0)
SEVEN_KM = approx(7, abs=0.01)


@pytest.fixture
def pbf(tmp_path):
    return as_pbf(GULLY, tmp_path)


def test_every_format_reads_whatever_its_name(tmp_path, pbf, monkeypatch):
    monkeypatch.setattr(files, "_PART_BYTES", 1)
    for data in (GULLY, b"\xef\xbb\xbf" + GULLY, gzip.compress(GULLY), gzip.compress(GULLY, 0), pbf):
        (path := tmp_path / "洛川 (1).dat").write_bytes(data)
        assert drive(path, *ENDS).km[0, 1] == SEVEN_KM


@pytest.mark.parametrize("options", [{"sign": -1}, {"ways_first": True}])
def test_files_from_editors_and_query_tools(options):
    assert drive(osm(ROUND_THE_GULLY, **options), *ENDS).km[0, 1] == SEVEN_KM


def test_a_way_with_missing_nodes_is_not_joined_across_the_hole():
    cut = way((0, 0), (0.3, 0), (0.5, -9), (0.7, 0), (1, 0))
    data = osm(ROUND_THE_GULLY, cut, way((0, 3)), way(), missing=[(0.5, -9)])
    assert drive(data, (0.3, 0), (0.7, 0)).km[0, 1] == approx(7.6, abs=0.01)


def test_only_the_area_round_the_farms_is_kept():
    assert len(network(osm(ROUND_THE_GULLY, way((90, 0), (91, 0))), *ENDS).ways.sizes) == 1


@pytest.mark.parametrize(
    "data",
    [osm(), osm(way((90, 0), (91, 0))), osm(way(*ENDS, highway="path")), osm(way(*ENDS, oneway="yes"))],
)
def test_a_file_with_no_usable_roads_is_refused(data):
    with pytest.raises(InputError, match=r"county\.osm: The map file has no roads"):
        network(data, *ENDS, name="county.osm")


def test_damaged_files_are_refused(pbf):
    bad_place = GULLY.replace(b'lat="35.7"', b'lat="north"')
    for data in (
        b"",
        b"id,lon",
        GULLY[:-30],
        gzip.compress(GULLY)[:-12],
        gzip.compress(b"id"),
        pbf[:-9],
        bad_place,
    ):
        with pytest.raises(InputError, match="damaged"):
            network(data, *ENDS)


def test_a_changed_byte_is_refused_or_read(pbf):
    rng, refused = random.Random(1), 60
    for data in (pbf, GULLY) * 30:
        changed = bytearray(data)
        changed[rng.randrange(len(data))] = rng.randrange(256)
        with suppress(InputError):
            network(bytes(changed), *ENDS)
            refused -= 1
    assert refused > 30


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"nowhere\.osm: The map file cannot be opened"):
        network(tmp_path / "nowhere.osm", *ENDS)


@pytest.mark.parametrize("limit", ["files.MAX_OSM_MB", "files.MAX_UNPACKED_MB", "osm.MAX_ROAD_POINTS"])
def test_limits_are_named(monkeypatch, limit):
    monkeypatch.setattr(f"gpsched.travel.roads.{limit}", 1)
    padding = random.Random(1).randbytes(2**21).hex().encode()
    with pytest.raises(InputError, match="limit of 1 "):
        network(gzip.compress(GULLY + b"<!--" + padding + b"-->", 1), *ENDS)


def test_progress_rises_and_the_cache_leaves_nothing_to_do():
    first, second = [], []
    for shares in (first, second):
        roads = drive(GULLY, *ENDS, on_progress=lambda share, _note, shares=shares: shares.append(share))
        assert roads.km[0, 1] == SEVEN_KM
    assert first == sorted(set(first))
    assert (first[0], first[-1], second) == (0, 0.75, [])


def test_a_damaged_cache_is_replaced(cache_folder):
    network(GULLY, *ENDS)
    (cached,) = cache_folder.rglob("*.zip")
    whole = cached.read_bytes()
    cached.write_bytes(whole[:200])
    assert drive(GULLY, *ENDS).km[0, 1] == SEVEN_KM
    assert cached.read_bytes() == whole


def test_no_cache_is_needed(cache_folder):
    cache_folder.write_bytes(b"a file where the folder should be")
    assert drive(GULLY, *ENDS).km[0, 1] == SEVEN_KM


def test_the_cache_does_not_grow_for_ever(cache_folder, monkeypatch):
    monkeypatch.setattr(extracts, "CACHED_NETWORKS", 2)
    for spaces in range(4):
        network(GULLY + b" " * spaces, *ENDS)
    assert len(list(cache_folder.rglob("*.zip"))) == 2
