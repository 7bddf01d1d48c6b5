"""The Windows wheels that some requirements need, fetched on any system."""

import hashlib
import json
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]


def pip(*arguments: str | Path) -> str:
    """pip's output. Its errors go straight to the terminal."""
    command = [
        sys.executable,
        "-X",
        "utf8",
        "-m",
        "pip",
        "--disable-pip-version-check",
        "--quiet",
        *arguments,
    ]
    return subprocess.check_output(command, encoding="utf-8")


def product_requirements() -> list[str]:
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    return [text for line in lines if (text := line.split("#")[0].strip())]


def windows_wheels(requirements: Iterable[str], python_version: str, folder: Path) -> list[Path]:
    """Downloaded into `folder`. The choice is kept there too, so delete it to get newer releases.

    pip reads markers such as `sys_platform == "win32"` for the system that it runs on, whatever platform
    it is asked for. So they are read again here, and pip is asked again for what it left out.
    """
    wanted, folder = sorted(requirements), folder / f"wheels-{python_version}"
    choice = folder / f"{hashlib.sha256(repr(wanted).encode()).hexdigest()[:16]}.json"
    if not choice.exists():
        offered: dict[str, dict[str, Any]] = {}
        asked: list[str] = []
        while missing := needed_on_windows(wanted, offered, python_version)[1]:
            if set(missing) <= set(asked):
                raise RuntimeError(f"pip did not fetch {', '.join(missing)}.")
            asked += missing
            offered = _fetch(asked, python_version, folder)
        names = needed_on_windows(wanted, offered, python_version)[0]
        choice.write_text(json.dumps([offered[name]["file"] for name in names]), encoding="utf-8")
    return [folder / name for name in json.loads(choice.read_text(encoding="utf-8"))]


def _fetch(requirements: list[str], python_version: str, folder: Path) -> dict[str, dict[str, Any]]:
    """Each wheel's metadata and file name, by the name of its package."""
    target = "--platform=win_amd64", f"--python-version={python_version}", "--only-binary=:all:"
    folder.mkdir(parents=True, exist_ok=True)
    pip("download", *target, "--dest", folder, "--find-links", folder, *requirements)
    # Older pips would hold the wheels to the version of the Python that runs them.
    trial = "--dry-run", "--ignore-installed", "--ignore-requires-python", "--report=-", f"--target={folder}"
    report = json.loads(pip("install", *target, *trial, "--no-index", "--find-links", folder, *requirements))
    return {
        canonicalize_name(item["metadata"]["name"]): item["metadata"]
        | {"file": unquote(item["download_info"]["url"].rpartition("/")[2])}
        for item in report["install"]
    }


def needed_on_windows(
    requirements: Iterable[str], offered: dict[str, dict[str, Any]], python_version: str
) -> tuple[list[str], list[str]]:
    """The names of the offered packages that Windows needs, and the requirements that none of them meets."""
    system = {
        **{
            "os_name": "nt",
            "sys_platform": "win32",
            "platform_system": "Windows",
            "platform_machine": "AMD64",
        },
        **{"python_version": python_version, "python_full_version": f"{python_version}.0"},
    }
    found: set[tuple[str, str]] = set()
    missing, waiting = set(), [(line, "") for line in requirements]
    while waiting:
        line, for_extra = waiting.pop()
        needed = Requirement(line)
        if needed.marker and not needed.marker.evaluate(system | {"extra": for_extra}):
            continue
        name, needed.marker = canonicalize_name(needed.name), None
        if name not in offered or not needed.specifier.contains(offered[name]["version"], prereleases=True):
            missing.add(str(needed))
            continue
        for extra in {"", *needed.extras}:
            if (name, extra) not in found:
                found.add((name, extra))
                waiting += [(line, extra) for line in offered[name].get("requires_dist", [])]
    return sorted({name for name, _extra in found}), sorted(missing)
