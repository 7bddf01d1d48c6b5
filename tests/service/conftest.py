import pytest

from gpsched.service import Store


@pytest.fixture
def store():
    """In the test's own data folder. A second `Store()` is another tab, or the server after a restart."""
    return Store()
