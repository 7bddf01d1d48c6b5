"""Builds the portable folder for Windows as a zip, on Linux or Windows.

    python tools/build_windows.py python-3.12.10-embed-amd64.zip

It takes python.org's "Windows embeddable package (64-bit)", and fetches the wheels of requirements.txt.
"""

import argparse
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import run

if __name__ == "__main__":
    run.provide("packaging")

from tools.windows import contents
from tools.windows.licences import licence_entries
from tools.windows.wheels import ROOT, pip, product_requirements, windows_wheels

DOWNLOADS = ROOT / "dist" / "windows"
VISUAL_CPP_RUNTIME = "msvc-runtime"
# Windows allows 259 characters, and the rest is for the folder that the user chooses.
LONGEST_PATH = 160


def build(embeddable: Path, out: Path, downloads: Path = DOWNLOADS) -> Path:
    """Write the zip into the folder `out`."""
    version = contents.python_version(embeddable)
    libraries = windows_wheels(product_requirements(), version, downloads)
    (runtime,) = windows_wheels([VISUAL_CPP_RUNTIME], version, downloads)
    with tempfile.TemporaryDirectory() as scratch:
        pip("wheel", "--no-deps", "--wheel-dir", scratch, ROOT)
        (own,) = Path(scratch).glob("*.whl")
        # Of two files with one name the first is kept, so the runtime replaces Python's older copy.
        entries = chain(
            contents.own_entries(),
            licence_entries([own, runtime, *libraries], version, downloads),
            contents.runtime_entries(runtime),
            contents.python_entries(embeddable),
            contents.wheel_entries(own, prune=False),
            *map(contents.wheel_entries, libraries),
        )
        folder = "-".join(own.name.split("-")[:2])
        return write_zip(out / f"{folder}-windows.zip", folder, entries)


def write_zip(path: Path, folder: str, entries: Iterable[contents.Entry]) -> Path:
    """Refuses a path that would be too long once Python has put its compiled copy beside it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft, lengths, size = path.with_suffix(".part"), {}, 0
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in entries:
            if name.lower() not in lengths:
                compiled = len("__pycache__/.cpython-312c") if name.endswith(".py") else 0
                lengths[name.lower()] = len(f"{folder}/{name}") + compiled
                archive.writestr(f"{folder}/{name}", data)
                size += len(data)
    deepest = max(lengths, key=lengths.__getitem__)
    if lengths[deepest] > LONGEST_PATH:
        draft.unlink()
        raise ValueError(f"{deepest} takes {lengths[deepest]} characters, and {LONGEST_PATH} are allowed.")
    draft.replace(path)
    print(
        f"{path}: {path.stat().st_size / 1e6:.0f} MB. It unpacks to {len(lengths)} files "
        f"and {size / 1e6:.0f} MB, and its longest path has {lengths[deepest]} characters.",
        flush=True,
    )
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("python", type=Path, help="the zip of the embeddable Python")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="the folder for the zip")
    parser.add_argument("--downloads", type=Path, default=DOWNLOADS, help="where the wheels are kept")
    options = parser.parse_args()
    try:
        build(options.python, options.out, options.downloads)
    except (OSError, ValueError, zipfile.BadZipFile, subprocess.CalledProcessError) as error:
        sys.exit(f"The build failed: {error}")


if __name__ == "__main__":
    main()
