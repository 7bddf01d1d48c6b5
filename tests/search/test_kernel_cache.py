import subprocess
import sys
import threading
from pathlib import Path
from runpy import run_path

import numba
import pytest

from gpsched.search.kernels.jit import entry

KERNEL = """
from gpsched.search.kernels.jit import entry

@entry
def double(number):
    return 2 * number

print(double(21))
"""


@pytest.mark.parametrize(("ending", "share_left"), [("nbi", 0), ("nbc", 0.5)])
def test_an_empty_or_cut_off_cache_file_is_compiled_again(tmp_path, monkeypatch, ending, share_left):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (script := tmp_path / "kernel.py").write_text(KERNEL, encoding="utf-8")

    def run():
        return subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout

    assert run() == "42\n"
    (cached,) = (tmp_path / "cache").rglob(f"*.{ending}")
    whole = cached.read_bytes()
    cached.write_bytes(whole[: int(share_left * len(whole))])
    assert run() == "42\n"
    assert cached.stat().st_size > 0.9 * len(whole)


def test_kernels_that_two_threads_import_at_once_are_cached_where_they_are_sought(tmp_path, monkeypatch):
    """As when a page is imported while the first search starts."""
    functions, folders, njit = [], [], numba.njit
    for name in ("page", "search"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "kernel.py").write_text(f"def {name}(): return 1", encoding="utf-8")
        functions.append(run_path(tmp_path / name / "kernel.py")[name])
    other = threading.Thread(target=entry, args=[functions[1]])

    def interrupted(**options):
        folders.append(Path(numba.config.CACHE_DIR))
        if threading.current_thread() is not other:
            other.start()
            other.join(0.2)
        return njit(**options)

    monkeypatch.setattr(numba, "njit", interrupted)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    entry(functions[0])
    other.join()
    assert [folder.parent for folder in folders] == [tmp_path] * 2
    assert Path(numba.config.CACHE_DIR) == tmp_path
