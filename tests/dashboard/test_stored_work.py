"""A sample store with every preference, and every part that the pages keep with a day. It is never remade."""

import datetime
import shutil

import pytest

from gpsched.dashboard.base_maps import chosen_base_map
from gpsched.dashboard.shell import SECTIONS
from gpsched.season import Fees
from gpsched.service import Store, book, intake_centre, ledger
from tests.dashboard.server import ROOT, open_app
from tests.dashboard.test_pages import click, go, said, work
from tests.season.days import MONDAY


@pytest.fixture
def app(set_clock):
    Store().path.parent.mkdir()
    shutil.copy(ROOT / "tests/storage/samples/store-v2-pages.sqlite", Store().path)
    set_clock(4, days=(MONDAY - datetime.date.today()).days)
    return open_app("farms")


def test_the_preferences_are_understood(app):
    kept = work(app)
    assert "王健" in said(app.markdown)
    assert kept.call(ledger.centre_fees) == Fees(0.4)
    assert [moved.known.village for moved in kept.call(book.moved_farms)] == ["东沟村"]
    depots = kept.call(intake_centre.own_depots, kept.centre.day, geographic=True)
    assert [(depot.x, depot.y) for depot in depots] == [(109.42, 35.76)]
    assert chosen_base_map(kept).datum == "gcj02"
    assert [row.cells["plate"] for row in kept.centre.day.unfinished_trucks] == ["陕J00001"]
    fields = click(go(app, "dispatch"), "panel-stress").number_input
    assert [fields(key=key).value for key in ("driving", "service", "picking")] == [25, 12, 12]
    for name in (name for pages in SECTIONS.values() for name in pages):
        go(app, name)


def test_the_days_parts_are_understood(app):
    kept = work(app)
    assert "周新民 · Longitude" in said(click(app, "cancel-upload").error)
    assert (kept.planned.bound.cost, bool(kept.stored.last_step)) == (1000, True)
    assert kept.day.set_time.now_min == 600
    click(go(app, "ledger"), f"close-{MONDAY}")
    assert [(visit.name, visit.kg, visit.fee) for visit in ledger.closed_day(Store(), MONDAY).visits] == [
        ("张建军", 1480, 444),
        ("", 550, 165),
        ("张建军", 1000, 0),
    ]
