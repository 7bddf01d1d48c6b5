from importlib.metadata import version
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

LINES = (Path(__file__).parents[1] / "requirements.txt").read_text(encoding="utf-8").splitlines()
NEEDED = [Requirement(text) for line in LINES if (text := line.split("#")[0].strip())]
ALLOWED = {needed.name: needed.specifier for needed in NEEDED}


@pytest.mark.parametrize("name", ["streamlit", "numba"])
def test_a_library_whose_private_parts_we_use_is_held_to_the_tested_release(name):
    tested = Version(version(name))
    releases = [f"{tested.major}.{tested.minor + step}.0" for step in (-1, 0, 1)]
    assert [release in ALLOWED[name] for release in releases] == [False, True, False]


def test_no_pandas_is_allowed_that_fails_with_numpy_2():
    assert not list(ALLOWED["pandas"].filter(["2.2.0", "2.2.1"]))
