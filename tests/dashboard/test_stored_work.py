"""A sample store with every preference, and every part that the pages keep with a day. It is never remade."""

import shutil

import pytest

from gpsched.dashboard import bounding, planning
from gpsched.dashboard.base_maps import chosen_base_map
from gpsched.dashboard.dispatch import board_time
from gpsched.dashboard.season import centre, closing
from gpsched.dashboard.shell import SECTIONS
from gpsched.season import Fees
from gpsched.storage import LedgerStore, Store
from tests.dashboard.server import ROOT, open_app
from tests.dashboard.test_pages import click, go, said, work
from tests.season.days import MONDAY


@pytest.fixture
def app(monkeypatch):
    Store().path.parent.mkdir()
    shutil.copy(ROOT / "tests/storage/samples/store-v2-pages.sqlite", Store().path)
    monkeypatch.setattr("gpsched.dashboard.kept_day.today", lambda: MONDAY)
    return open_app("farms")


def test_the_preferences_are_understood(app):
    kept = work(app)
    assert "王健" in said(app.markdown)
    assert closing.centre_fees(kept) == Fees(0.4)
    assert [moved.known.village for moved in centre.moved_farms(kept)] == ["东沟村"]
    assert [(depot.x, depot.y) for depot in centre.own_depots(kept)] == [(109.42, 35.76)]
    assert chosen_base_map(kept).datum == "gcj02"
    assert [row.cells["plate"] for row in kept.centre.day.unfinished_trucks] == ["陕J00001"]
    fields = click(go(app, "dispatch"), "panel-stress").number_input
    assert [fields(key=key).value for key in ("driving", "service", "picking")] == [25, 12, 12]
    for name in (name for pages in SECTIONS.values() for name in pages):
        go(app, name)


def test_the_days_parts_are_understood(app):
    kept = work(app)
    assert "周新民 · Longitude" in said(click(app, "cancel-upload").error)
    assert bounding._known_bound(kept, kept.planned) == 1000 and planning.can_undo(kept)
    assert kept.part(board_time.PART)["now_min"] == 600 and kept.done_visits["1", "grading"].kg == 1480
    click(go(app, "ledger"), "close-day")
    assert [(visit.name, visit.kg, visit.fee) for visit in LedgerStore(Store()).day(MONDAY).visits] == [
        ("张建军", 1480, 444),
        ("", 550, 165),
        ("张建军", 1000, 0),
    ]
