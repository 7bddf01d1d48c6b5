"""The list of what is bundled, and the licences that wheels leave out."""

import email
import re
import subprocess
import sys
import tarfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tools.windows.contents import LICENCE_FILE, PACKAGES, Entry, for_notepad
from tools.windows.wheels import pip


class Package(NamedTuple):
    name: str
    version: str
    licence: str
    # Its .dist-info folder, and the texts of its licence files by their names in the wheel.
    info: str
    texts: dict[str, bytes]


def licence_entries(wheels: Sequence[Path], python_version: str, downloads: Path) -> Iterator[Entry]:
    packages = [_package(wheel) for wheel in wheels]
    lines = ["The software in this folder, and where each licence is.", ""]
    lines += [f"Python {python_version}: PSF-2.0", "    python/LICENSE.txt"]
    for package in packages:
        names = list(package.texts)
        if not any(name.startswith(package.info) for name in names):
            if text := _apache_text(package, packages) or _from_source(package, downloads):
                names.insert(0, f"{package.info}/LICENSE")
                yield f"{PACKAGES}/{names[0]}", text
            else:
                print(f"Warning: {package.name} publishes no text of its licence.", file=sys.stderr)
        lines += ["", f"{package.name} {package.version}: {package.licence}".rstrip(": ")]
        lines += [f"    {PACKAGES}/{name}" for name in names or [f"{package.info}/METADATA"]]
    yield "许可 Licences.txt", for_notepad("\n".join(lines))


def _package(wheel: Path) -> Package:
    with zipfile.ZipFile(wheel) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        metadata = next(name for name in names if re.fullmatch(r"[^/]+\.dist-info/METADATA", name))
        facts = email.message_from_string(archive.read(metadata).decode())
        texts = {name: archive.read(name) for name in names if LICENCE_FILE.search(name)}
    classes = [
        text.split(" :: ")[-1] for text in facts.get_all("Classifier", []) if text.startswith("License")
    ]
    stated = facts["License-Expression"] or ", ".join(classes) or (facts["License"] or "").split("\n")[0]
    return Package(facts["Name"], facts["Version"], stated, metadata.partition("/")[0], texts)


def _apache_text(package: Package, packages: Sequence[Package]) -> bytes | None:
    """This licence names no owner, so another package's plain copy of it will do."""
    texts = (text for other in packages for text in other.texts.values())
    copies = [text for text in texts if b"Apache License" in text[:200] and b"END OF TERMS" in text]
    return min(copies, key=len, default=None) if package.licence == "Apache-2.0" else None


def _from_source(package: Package, downloads: Path) -> bytes | None:
    folder = downloads / "sources" / package.info.removesuffix(".dist-info")
    if not any(folder.glob("*.tar.gz")):
        with suppress(subprocess.CalledProcessError):
            exact = f"{package.name}=={package.version}"
            pip("download", "--no-deps", f"--no-binary={package.name}", "--dest", folder, exact)
    for source in folder.glob("*.tar.gz"):
        with tarfile.open(source) as archive:
            for name in archive.getnames():
                if name.count("/") == 1 and LICENCE_FILE.search(name) and (file := archive.extractfile(name)):
                    return file.read()
    return None
