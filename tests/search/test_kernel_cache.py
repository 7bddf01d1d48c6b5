import subprocess
import sys

import pytest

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
