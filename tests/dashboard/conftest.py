import datetime

import pytest

from gpsched.dashboard import planning
from gpsched.dashboard.dispatch import board_time
from gpsched.storage import Store
from tests.chromium import chromium, open_tab
from tests.dashboard.server import serve
from tests.dashboard.short_search import shortened


@pytest.fixture(autouse=True)
def set_clock(monkeypatch):
    """Sets the board's clock in pages without a browser. It starts at 04:00, before any truck leaves."""

    def set_to(hour, minute=0, days=0):
        day = datetime.date.today() + datetime.timedelta(days)
        monkeypatch.setattr(
            board_time, "clock_now", lambda: datetime.datetime.combine(day, datetime.time(hour, minute))
        )

    set_to(4)
    return set_to


@pytest.fixture(autouse=True)
def _short_automatic_search(monkeypatch):
    monkeypatch.setattr(planning, "optimise", shortened(planning.optimise))


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def _started(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    with serve(folder) as started:
        yield started, Store(folder)


@pytest.fixture
def server(_started):
    """`gpsched app` on a free loopback port, with nothing saved. Tests share it, as it is slow to start."""
    started, store = _started
    store.path.unlink(missing_ok=True)
    return started


@pytest.fixture
def tab(browser):
    """An English tab. The test fails if it asked for anything beyond this computer."""
    with open_tab(browser) as opened:
        yield opened
    assert (opened.blocked, opened.errors) == ([], [])
