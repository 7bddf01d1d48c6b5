import gc
import os

import pytest
from hypothesis import settings

from tests.chromium import LIGHT_FLAGS, chromium
from tests.kernels import compile_all
from tests.unexpected_errors import no_logged_errors

# Set before any kernel is loaded, and passed on to the servers and commands that tests start.
os.environ.setdefault("GPSCHED_DEBUG_KERNELS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Before the whole suite, and before its workers start. A part of it compiles only what it uses."""
    config = session.config
    whole = config.args_source != config.ArgsSource.ARGS and not config.option.keyword
    if whole and not config.option.collectonly and not hasattr(config, "workerinput"):
        compile_all()


def pytest_collection_modifyitems(items):
    """The browser tests come first: they are the longest, and few workers then need a browser."""
    items.sort(key=lambda item: "browser" not in item.fixturenames)


def pytest_collection_finish():
    # Otherwise each full collection of garbage goes through every library and every test again.
    gc.freeze()


@pytest.fixture(autouse=True)
def _own_folders_and_english(tmp_path, monkeypatch):
    monkeypatch.setenv("GPSCHED_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.fixture(autouse=True)
def unexpected_errors():
    """Any test fails on an error that a page logged. One that provokes an error calls `take` on this."""
    with no_logged_errors() as errors:
        yield errors


@pytest.fixture(scope="session")
def browser():
    with chromium(*LIGHT_FLAGS) as launched:
        yield launched
