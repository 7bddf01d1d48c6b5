"""Output files: refused early where that is possible, and written whole or not at all."""

import errno
import os
import re
import shutil
import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from secrets import token_hex

from gpsched.errors import Fault, InputError
from gpsched.i18n import _

Target = str | os.PathLike[str]
_WINDOWS_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|COM[1-9]|LPT[1-9]) *(\.|$)", re.IGNORECASE)


def ending_of(path: Target) -> str:
    return Path(path).suffix.lower()


def check_targets(paths: Iterable[Target], endings: Collection[str]) -> None:
    """Refuse every path that has none of `endings`, or could not be written now. Changes no file."""
    faults = []
    for path in map(Path, paths):
        if ending_of(path) not in endings:
            remedy = _("End the name with one of: {endings}.").format(endings=", ".join(endings))
            faults.append(
                Fault(_("The file's ending names no format that can be written."), remedy, str(path))
            )
            continue
        if sys.platform == "win32" and _windows_forbids(path):
            remedy = _("Leave out {signs}, and names such as CON and NUL.").format(signs='< > : " | ? *')
            faults.append(Fault(_("Windows does not allow this file name."), remedy, str(path)))
            continue
        try:
            _check_existing(path)
            probe = _draft_beside(path)
            probe.touch(exist_ok=False)
            probe.unlink()
        except OSError as error:
            faults.append(_fault(path, error))
    if faults:
        raise InputError(*faults)


def write_file(path: Target, data: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves what was there."""
    real = Path(os.path.realpath(path))
    draft = _draft_beside(real)
    try:
        _check_existing(real)
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(real, draft)
        draft.replace(real)
    except OSError as error:
        raise InputError(_fault(Path(path), error)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _windows_forbids(path: Path) -> bool:
    """No probe shows this: Windows takes 16:00.xlsx for a stream of the file 16, and 9: for a drive."""
    name = PureWindowsPath(path).name
    return bool(
        re.search(r'[<>:"|?*\x00-\x1f]', name) or _WINDOWS_DEVICE.match(name) or re.match(r"\d:", str(path))
    )


def _draft_beside(path: Path) -> Path:
    return path.parent / f".gpsched-{token_hex(4)}.tmp"


def _check_existing(path: Path) -> None:
    """Windows refuses to open for writing a file that Excel holds."""
    if path.is_file():
        path.open("r+b").close()
    elif path.exists():
        raise IsADirectoryError


def _fault(path: Path, error: OSError) -> Fault:
    if isinstance(error, IsADirectoryError):
        message, remedy = _("This is a folder or a device, not a file."), _("Choose another name.")
    elif error.errno in (errno.ENOSPC, errno.EDQUOT):
        message, remedy = _("The disk is full."), _("Free some space, or choose another disk.")
    elif error.errno in (errno.ENOENT, errno.ENOTDIR) and not path.parent.is_dir():
        message, remedy = _("The folder does not exist."), _("Create it, or choose another folder.")
    elif isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113 (never raises)
        message = _("The file is open in another program, or is read-only.")
        remedy = _("Close it in Excel or WPS, or choose another name.")
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        message, remedy = _("The folder is read-only."), _("Choose another folder.")
    else:
        message = _("The file cannot be written: {cause}.").format(cause=error.strerror or error)
        remedy = _("Choose another name.")
    return Fault(message, remedy, str(path))
