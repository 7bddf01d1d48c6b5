import os

import pytest
from hypothesis import settings

# Set before any kernel is loaded, and passed on to the servers and commands that tests start.
os.environ.setdefault("GPSCHED_DEBUG_KERNELS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_folders_and_english(tmp_path, monkeypatch):
    monkeypatch.setenv("GPSCHED_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
