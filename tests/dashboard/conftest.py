import datetime
from contextlib import ExitStack
from functools import cache

import pytest
from streamlit.components.v2 import manifest_scanner

from gpsched.dashboard import planning, visitor
from gpsched.service.keeper import KEEPER
from gpsched.storage import Store
from tests.chromium import lent, open_tab
from tests.dashboard.server import serve
from tests.dashboard.short_search import shortened
from tests.unexpected_errors import assert_none


@pytest.fixture(autouse=True)
def set_clock(monkeypatch):
    """Sets the clock in pages without a browser. It starts at 04:00, before any truck leaves."""

    def set_to(hour, minute=0, days=0):
        day = datetime.date.today() + datetime.timedelta(days)
        monkeypatch.setattr(
            visitor, "now", lambda: datetime.datetime.combine(day, datetime.time(hour, minute))
        )

    set_to(4)
    return set_to


@pytest.fixture(autouse=True)
def _short_automatic_search(monkeypatch):
    monkeypatch.setattr(planning, "optimise", shortened(planning.optimise))


@pytest.fixture(scope="session", autouse=True)
def _one_scan_for_components():
    """Each page without a browser would read the metadata of every installed package again."""
    with pytest.MonkeyPatch.context() as patch:
        scan = manifest_scanner.scan_component_manifests
        patch.setattr(manifest_scanner, "scan_component_manifests", cache(scan))
        yield


@pytest.fixture(scope="session", autouse=True)
def _no_automatic_backups():
    """They would land in the folder of whichever test happens to be running."""
    KEEPER.stop()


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
    yield started
    assert_none(started.errors)


@pytest.fixture(scope="session")
def _tab_in(browser):
    """One tab for each locale. A new one would spend seconds compiling Streamlit's and plotly's scripts."""
    with ExitStack() as tabs:
        yield cache(lambda locale: tabs.enter_context(open_tab(browser, locale)))


@pytest.fixture
def tab(_tab_in):
    """An English tab that remembers nothing. The test fails on a script error or a request to elsewhere."""
    with lent(_tab_in("en-US")) as opened:
        yield opened


@pytest.fixture
def chinese_tab(_tab_in):
    with lent(_tab_in("zh-CN")) as opened:
        yield opened
