"""Wine, and stand-ins for three things that Debian's Wine 8 lacks. They go into the test copy only."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

_GCC, _OBJDUMP = "x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-objdump"
# A command, and the Debian packages that bring it.
_NEEDED = {
    "wine": ("wine", "wine64"),
    _GCC: ("gcc-mingw-w64-x86-64-win32",),
    "chromium": ("chromium", "fonts-wqy-microhei"),
}
_OVERRIDES = (
    # No debugger, so that a crash ends; no download of Mono or Gecko; no entries in the desktop's menu.
    "winedbg.exe,mscoree,mshtml,winemenubuilder.exe=d",
    # Wine's own Visual C++ runtime would hide a gap in ours.
    "msvcp140,msvcp140_1,msvcp140_2,msvcp140_atomic_wait,vcruntime140,vcruntime140_1,concrt140,vcomp140=n",
)
_RANDOM_SOURCE = """
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
"""
# Windows passes a complex number as a pair of its parts, and its long double is a double.
_COMPLEX_SOURCE = """
typedef struct { float re, im; } Floats;
typedef struct { double re, im; } Doubles;
float crealf(Floats z) { return z.re; }
float cimagf(Floats z) { return z.im; }
double creal(Doubles z) { return z.re; }
double cimag(Doubles z) { return z.im; }
double creall(Doubles z) { return z.re; }
double cimagl(Doubles z) { return z.im; }
"""
_COMPLEX_PARTS = {f"c{part}{width}" for part in ("real", "imag") for width in ("", "f", "l")}
# Of one length, so that one can be written over the other in a DLL.
_MATHS, _OUR_MATHS = "api-ms-win-crt-math-l1-1-0.dll", "stand-in-for-the-crt-maths.dll"


def install_what_is_missing() -> None:
    missing = [
        package for command, packages in _NEEDED.items() if not shutil.which(command) for package in packages
    ]
    if not missing:
        return
    if not shutil.which("apt-get"):
        sys.exit(f"This check needs Debian or Ubuntu, or their packages {', '.join(missing)}.")
    sudo = ["sudo"] if sys.platform != "win32" and os.geteuid() else []
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.run([*apt, "update"], check=True)
    subprocess.run([*apt, "install", "-y", "--no-install-recommends", *missing], check=True)


class Wine:
    """A Windows 10 of our own in `prefix`, which is made on first use."""

    def __init__(self, prefix: Path) -> None:
        self.drive = prefix / "drive_c"
        kept = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
        self.environment = kept | {
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": ";".join(_OVERRIDES),
            "LANG": "C.UTF-8",
        }
        if not (ready := prefix / "ready").exists():
            prefix.mkdir(parents=True, exist_ok=True)
            self.run("winecfg", "-v", "win10", cwd=prefix)
            ready.touch()

    def path(self, path: Path) -> str:
        """The name that Windows programs know a file on `drive` by."""
        return "C:\\" + "\\".join(path.relative_to(self.drive).parts)

    def start(self, *command: str | Path, cwd: Path, **variables: str) -> "subprocess.Popen[bytes]":
        """Its output goes through a pipe: Python under Wine does not start on a terminal or a file."""
        words = [self.path(word) if isinstance(word, Path) else word for word in command]
        relay = subprocess.Popen(["cat"], stdin=subprocess.PIPE)
        assert relay.stdin
        with relay.stdin as pipe:
            environment = self.environment | variables
            return subprocess.Popen(
                ["wine", *words], cwd=cwd, env=environment, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe
            )

    def run(self, *command: str | Path, cwd: Path, **variables: str) -> None:
        """Raises if it fails."""
        process = self.start(*command, cwd=cwd, **variables)
        if process.wait():
            raise subprocess.CalledProcessError(process.returncode, process.args)


def add_stand_ins(python_folder: Path) -> None:
    # Python's `platform` module would crash in Wine's WMI.
    (python_folder / "_wmi.pyd").unlink(missing_ok=True)
    # Extensions written in Rust get their random numbers here.
    _compile(python_folder / "bcryptprimitives.dll", _RANDOM_SOURCE, ["ProcessPrng"])
    imported: set[str] = set()
    for path in python_folder.rglob("*"):
        if path.suffix in (".dll", ".pyd") and re.search(rb"c(real|imag)[fl]?\0", data := path.read_bytes()):
            listing = subprocess.check_output([_OBJDUMP, "-p", path], encoding="latin-1")
            table = listing.partition(f"DLL Name: {_MATHS}\n")[2].partition("\n\n")[0]
            names = {line.split()[-1] for line in table.splitlines()[1:]}
            if names & _COMPLEX_PARTS:
                imported |= names
                path.write_bytes(data.replace(_MATHS.encode(), _OUR_MATHS.encode()))
    forwarded = [f"{name} = ucrtbase.{name}" for name in sorted(imported - _COMPLEX_PARTS)]
    _compile(python_folder / _OUR_MATHS, _COMPLEX_SOURCE, [*sorted(_COMPLEX_PARTS), *forwarded])


def give_dask_the_plain_clock(packages: Path) -> None:
    """On Windows, Dask waits to read one time several times over. Wine's clock is too fine for that."""
    metrics = packages / "distributed" / "metrics.py"
    metrics.write_bytes(metrics.read_bytes().replace(b"if WINDOWS", b"if False and WINDOWS"))


def _compile(dll: Path, source: str, exports: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "dll.c").write_text(source, encoding="ascii")
        Path(scratch, "dll.def").write_text("\n".join(["EXPORTS", *exports]), encoding="ascii")
        subprocess.run(
            [_GCC, "-shared", "-O2", "-fno-builtin", "-o", dll, "dll.c", "dll.def"], cwd=scratch, check=True
        )
