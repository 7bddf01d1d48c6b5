"""Files from editors, history files and download services."""

import gzip
import re

import pytest
from pytest import approx

from gpsched.errors import InputError
from gpsched.travel.roads import files
from tests.travel.maps import GULLY, ROUND_THE_GULLY, as_pbf, degrees, drive, osm, way

ENDS = (0, 0), (1, 0)
# Way 2 crosses the gully by node 5.
CROSSING = way((0, 0), (0.5, 0), (1, 0))
BRIDGED = osm(ROUND_THE_GULLY, CROSSING)
BOLLARD = osm(ROUND_THE_GULLY, CROSSING, node_tags={(0.5, 0): {"barrier": "bollard"}})
REFS = '<nd ref="1"/><nd ref="5"/><nd ref="4"/>'
MIDDLE = 'lon="{}" lat="{}"'.format(*degrees((0.5, 0)))


def km(data):
    return approx(drive(data, *ENDS).km[0, 1], abs=0.01)


def followed_by(data, text):
    return data.replace(b"</osm>", f"{text}</osm>".encode())


@pytest.mark.parametrize(
    ("data", "old", "new", "expected_km"),
    [
        (BRIDGED, '<way id="2"', '<way id="2" action="delete" visible="true"', 7),
        (BRIDGED, '<way id="2"', "<way user='a > b' action='delete'\n id='2'", 7),
        (BRIDGED, '<way id="2"', '<way id="2" visible="false"', 7),
        (BRIDGED, '<way id="2"', '<way id="2" action="modify" user="action=\'delete\'"', 1),
        (BRIDGED, '<node id="5"', '<node id="5" action="delete"', 7),
        (BRIDGED, '<node id="5"', '<node id="5" visible="false"', 7),
        (osm(ROUND_THE_GULLY, CROSSING, sign=-1), '<node id="-5"', '<node id="-5" action="delete"', 7),
    ],
    ids=range(7),
)
def test_what_an_editor_deleted_is_gone(data, old, new, expected_km, monkeypatch):
    marked = data.replace(old.encode(), new.encode())
    assert km(marked) == expected_km
    # A mark is found also where it spans two chunks.
    monkeypatch.setattr(files, "_CHUNK_BYTES", 64)
    assert km(gzip.compress(marked)) == expected_km


@pytest.mark.parametrize(
    ("data", "later", "expected_km"),
    [
        (BRIDGED, '<way id="2" version="2" visible="false"/>', 7),
        (BRIDGED, f'<way id="2" version="2">{REFS}<tag k="highway" v="footway"/></way>', 7),
        (
            BRIDGED,
            '<way id="2" version="2" visible="false"/>'
            f'<way id="2" version="3">{REFS}<tag k="highway" v="primary"/></way>',
            1,
        ),
        (BOLLARD, f'<node id="5" version="2" {MIDDLE}/>', 1),
        (BRIDGED, '<node id="5" version="2" lon="{}" lat="{}"/>'.format(*degrees((0.5, -1.2))), 2.6),
    ],
    ids=["deleted", "retagged", "restored", "bollard removed", "node moved"],
)
def test_only_the_latest_version_counts(data, later, expected_km, tmp_path, monkeypatch):
    history = followed_by(re.sub(rb'(<\w+ id="\d+")', rb'\1 version="1"', data), later)
    assert km(history) == expected_km
    monkeypatch.setattr(files, "_PART_BYTES", 1)
    assert km(as_pbf(history, tmp_path, "osh.pbf")) == expected_km


def test_a_file_of_changes_is_not_taken_for_a_map():
    changes = GULLY.replace(b'<osm version="0.6">', b'<osmChange version="0.6"><modify>')
    with pytest.raises(InputError, match="only changes"):
        km(changes.replace(b"</osm>", b"</modify></osmChange>"))


@pytest.mark.parametrize(
    ("element", "words"),
    [
        ("remark", "runtime error: Query timed out in &quot;print&quot; at line 3"),
        ("remark", "runtime error: Query run out of memory using about 2048 MB of RAM."),
        ("error", "Lost the database"),
    ],
)
def test_a_download_that_says_it_is_incomplete_is_refused(element, words):
    for data in (GULLY, osm(), followed_by(GULLY, "<note>ODbL</note>" * 100_000)):
        cut_short = followed_by(data, f"<{element}>\n {words} </{element}>")
        for packed in (cut_short, gzip.compress(cut_short)):
            with pytest.raises(InputError, match=f"incomplete.*{words[:14]}"):
                km(packed)


def test_a_harmless_remark_is_passed_over():
    assert km(followed_by(GULLY, "<remark> runtime remark: Timeout is 180. </remark>")) == 7


def with_own_coordinates(data, refs=True):
    """As Overpass's `out geom` writes it: only nodes with tags are listed by themselves."""
    text = data.decode()
    for number, place in re.findall(r'<node id="(\d+)" ([^>]*)>', text):
        text = text.replace(f'<nd ref="{number}"', f'<nd ref="{number}" {place}' if refs else f"<nd {place}")
    return re.sub(r"<node [^>]*></node>", "", text).encode()


@pytest.mark.parametrize("refs", [True, False])
def test_ways_may_carry_their_own_coordinates(refs):
    halves = osm(way((0, 0), (0, 3)), way((0, 3), (1, 3), (1, 0)))
    assert [km(with_own_coordinates(data, refs)) for data in (halves, BRIDGED, BOLLARD)] == [7, 1, 7]


def test_a_pbf_may_have_its_coordinates_on_the_ways(tmp_path):
    assert km(as_pbf(with_own_coordinates(BOLLARD), tmp_path, "pbf,locations_on_ways=true")) == 7


def test_ways_with_no_coordinates_at_all_are_not_blamed_on_the_farms():
    with pytest.raises(InputError, match="not the coordinates of their points"):
        km(osm(ROUND_THE_GULLY, missing=ROUND_THE_GULLY[0]))
