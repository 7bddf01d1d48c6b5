import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from gpsched.errors import InputError
from gpsched.model import Landmark
from gpsched.travel import Matrices, dump_source, load_source, packing
from tests.travel.maps import GULLY, NO_DETOUR, network, places

SAMPLES = Path(__file__).parent / "samples"
ROADS = (SAMPLES / "roads-v1.zip").read_bytes()
NAMED_ROADS = (SAMPLES / "roads-v3.zip").read_bytes()
MATRIX = (SAMPLES / "matrix-v1.zip").read_bytes()


def changed(data, **changes):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        header = json.loads(old.read("header.json"))
        new.writestr("header.json", json.dumps({key: changes.get(key, header[key]) for key in header}))
        for name in old.namelist()[1:]:
            with new.open(name, "w") as file:
                np.save(file, changes.get(name.removesuffix(".npy"), np.load(old.open(name))))
    return packed.getvalue()


def test_matrices_come_back():
    km = np.array([[0, 1 / 3], [np.inf, 0]])
    loaded = load_source(dump_source(Matrices(("007", "桃园"), km, None)))
    assert (loaded.ids, loaded.km.tolist(), loaded.minutes) == (("007", "桃园"), km.tolist(), None)


def test_a_network_comes_back_with_its_options_and_needs_no_search(monkeypatch):
    points = (0, 0), (1, 0), (5, 5)
    roads = network(
        GULLY, *points, name="洛川.osm", speeds_kmh={"unclassified": 21}, estimate_last_stretch=False
    )
    monkeypatch.setattr("scipy.sparse.csgraph.dijkstra", None)
    loaded = load_source(dump_source(roads))
    before, after = (source.distances(places(*points), NO_DETOUR) for source in (roads, loaded))
    assert (after.km.tolist(), after.minutes.tolist()) == (before.km.tolist(), before.minutes.tolist())
    assert (loaded.name, dump_source(loaded)) == ("洛川.osm", dump_source(roads))


def test_version_1_still_opens():
    # The gully at 21 km/h, with a farm that was not there when it was saved.
    distances = load_source(ROADS).distances(places((0, 0), (1, 0), (0, 2.1)), NO_DETOUR)
    assert distances.minutes[0] == approx([0, 20, 6], abs=0.02)
    assert load_source(MATRIX).distances(places((0, 0), (1, 0)), NO_DETOUR).km.tolist() == [[0, 7], [8, 0]]


def test_version_2_still_opens():
    # The gully with a limit of 5 t, and a private lane from (1, 0) to (2, 0).
    roads, table = load_source((SAMPLES / "roads-v2.zip").read_bytes()), places((0, 0), (1, 0), (2, 0))
    assert roads.distances(table, NO_DETOUR).km[0] == approx([0, 7, 8], abs=0.01)
    assert ["weight 5 t" in notice.message for notice in roads.notices(table, NO_DETOUR)] == [True]
    assert roads.ways.private.tolist() == [False, True]


def test_version_2_names_no_places():
    assert load_source((SAMPLES / "roads-v2.zip").read_bytes()).landmarks == ()


def test_version_3_keeps_its_places_when_saved_again():
    # The gully, with a made-up town at its start.
    assert load_source(dump_source(load_source(NAMED_ROADS))).landmarks == (
        Landmark("沟口镇", 109.4, 35.7, True),
    )


def test_a_newer_version_says_so():
    assert load_source(changed(ROADS, format_version=1)).name == "gully.osm"
    with pytest.raises(InputError, match="newer"):
        load_source(changed(ROADS, format_version=packing.FORMAT_VERSION + 1))


@pytest.mark.parametrize(
    ("data", "changes"),
    [
        (MATRIX, {"ids": ["0"]}),
        (MATRIX, {"km": np.array([[0, np.nan], [1, 0]])}),
        (MATRIX, {"km": np.array([[0, None], [1, 0]])}),
        (MATRIX, {"kind": "air"}),
        (ROADS, {"nodes": np.int32([0, 1, 2, 99])}),
        (ROADS, {"sizes": np.int32([5])}),
        (ROADS, {"road_class": np.int32([50])}),
        (ROADS, {"limits_kmh": np.array([[30.0, 0]])}),
        (ROADS, {"home": 3}),
        (NAMED_ROADS, {"landmarks": [["nowhere", 500, 0, False]]}),
        (NAMED_ROADS, {"landmarks": [["no place"]]}),
        (ROADS, {"area": [1, 2, 3]}),
        (ROADS, {"speeds_kmh": {"track": 0}}),
        (ROADS, {"km": np.zeros((3, 3), np.float32)}),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else next(iter(value)),
)
def test_parts_that_do_not_fit_are_refused(data, changes):
    with pytest.raises(InputError, match="damaged"):
        load_source(changed(data, **changes))


def test_a_changed_byte_is_refused_or_changes_nothing():
    whole = dump_source(load_source(ROADS))
    for at in range(0, len(ROADS), 3):
        data = bytearray(ROADS)
        data[at] ^= 0x55
        try:
            loaded = load_source(bytes(data))
        except InputError:
            continue
        assert dump_source(loaded) == whole


def test_the_unpacked_size_is_bounded(monkeypatch):
    packed = dump_source(Matrices(tuple(map(str, range(400))), np.zeros((400, 400)), None))
    assert len(load_source(packed).ids) == 400
    monkeypatch.setattr(packing, "MAX_UNPACKED_MB", 1)
    with pytest.raises(InputError, match="damaged"):
        load_source(packed)
