"""Compiles the kernels once, so that no two workers or servers do the same work."""

import subprocess
import sys
from pathlib import Path

# The default search takes about as long to compile as all the others.
_SIDE_BY_SIDE = (
    "from gpsched.search import prepare; prepare()",
    "from gpsched.search import bound, prepare; prepare('hga'); prepare('vns'); bound.prepare()",
)


def compile_all():
    """A kernel that does not compile is left for its own tests to report."""
    root = Path(__file__).parents[1]
    for process in [subprocess.Popen([sys.executable, "-c", code], cwd=root) for code in _SIDE_BY_SIDE]:
        process.wait()
