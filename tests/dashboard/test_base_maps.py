"""What the switch on the dashboard's maps offers."""

from types import SimpleNamespace

from gpsched.dashboard.base_maps import map_extras
from gpsched.model.book import BookFarm
from gpsched.storage import BookStore, Store


def extras(**saved):
    return map_extras(
        SimpleNamespace(preferences={"base_map": saved}, call=lambda question: question(Store()))
    )


def test_with_no_key_there_is_openstreetmap_and_a_hint():
    offered = extras()
    assert [tiles.name for tiles in offered.base_maps] == ["OpenStreetMap"]
    assert "Tianditu" in offered.base_map_hint


def test_a_key_that_was_entered_puts_tianditu_first_though_no_base_map_is_chosen():
    names = [tiles.name for tiles in extras(kind="none", key="madeup").base_maps]
    assert names == ["Tianditu streets", "Tianditu imagery", "OpenStreetMap"]


def test_the_books_villages_are_on_the_map():
    BookStore(Store()).add(BookFarm("", "王建军", 109.47, 35.71, "东沟村"))
    assert [landmark.name for landmark in extras().landmarks] == ["东沟村"]
