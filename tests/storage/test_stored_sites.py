"""Sites as earlier releases stored them. The farmers are made up."""

import pytest

from gpsched.storage.stored_sites import read_site, read_table


def stored(**values):
    """With the keys of the first release."""
    place = {"id": "7", "name": "", "x": 109.4, "y": 35.7, "is_depot": False, "notes": []}
    order = {"window_start_min": 420, "window_end_min": 720, "grading_kg": 900, "precooling_kg": 0}
    return place | order | {"crop": None, "picked_at_min": None} | values


def table(*sites):
    return read_table({"geographic": True, "sites": list(sites)})


def test_the_phone_and_the_village_are_taken_out_of_the_notes():
    notes = ("收购商电话", "13900000009"), ("手机", "13000000001"), ("所在村", "北梁村")
    site = read_site(stored(notes=notes))
    assert (site.phone, site.village, site.other_notes) == ("13000000001", "北梁村", notes[:1])
    assert site.notes == notes


@pytest.mark.parametrize(
    "note",
    [
        ("About the place", "Approximate: this is the village's centre. Ring for the way."),
        ("位置说明", "位置不精确：这是村中心，请先打电话问路。"),
    ],
)
def test_the_approximate_sentence_becomes_the_field(note):
    site = read_site(stored(notes=[note]))
    assert (site.approximate, site.other_notes) == (True, ())


@pytest.mark.parametrize("name", ["Assumed depot", "暂定车场"])
def test_the_assumed_depots_name_becomes_the_field(name):
    depot = read_site(stored(name=name, is_depot=True, grading_kg=0))
    assert (depot.approximate, depot.name, depot.label) == (True, "", "Assumed depot")


@pytest.mark.parametrize(("label", "name"), [("李富贵", "李富贵"), ("7", "")])
def test_the_lots_of_a_split_order_are_linked(label, name):
    ids = {"7": f"{label} (1/3)", "7-2": f"{label} (2/3)", "7-3": f"{label} (3/3)"}
    sites = table(*(stored(id=key, name=shown) for key, shown in ids.items())).sites
    assert [(site.name, site.order_id, site.label) for site in sites] == [
        (name, "7", s) for s in ids.values()
    ]


@pytest.mark.parametrize("second", [{"id": "8"}, {"x": 109.5}, {"name": "王 (2/2)"}])
def test_rows_that_are_only_named_like_lots_stay_apart(second):
    sites = table(stored(name="李 (1/2)"), stored(id="7-2", name="李 (2/2)") | second).sites
    assert [site.order_id for site in sites] == ["", ""]


@pytest.mark.parametrize("damage", [{"x": "109"}, {"grading_kg": -1}, {"notes": ["a"]}, {"colour": "red"}])
def test_a_damaged_site_is_refused(damage):
    with pytest.raises(ValueError, match="validation error"):
        read_site(stored() | damage)
