"""Who may use the dashboard: anyone on this computer, or whoever knows the password."""

import hmac
import ipaddress
import os
import re
import threading
import time
import tomllib
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.errors import StreamlitSecretNotFoundError

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.readers.cells.text import decode, load
from gpsched.samples import sample_folder

PASSWORD_NAME = "GPSCHED_PASSWORD"
SHORTEST_PASSWORD = 8
_LONGEST_WAIT_S = 60.0
_FORGOTTEN_AFTER_S = 900.0


def is_loopback(host: str | None) -> bool:
    """No host at all means every interface."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def password_for(host: str | None) -> str:
    """The password to ask for, or "" for none. Listening beyond this computer without one is refused."""
    password = os.environ.get(PASSWORD_NAME) or _password_in_files() or _password_from_streamlit()
    if not is_loopback(host) and len(password.strip()) < SHORTEST_PASSWORD:
        message = _(
            "Other computers could reach the farmers' names and phone numbers, so a password is needed."
        )
        remedy = _("Set {name} to at least {count} characters, in the environment or in {file}.")
        file = ".streamlit/secrets.toml"
        raise InputError(
            Fault(message, remedy.format(name=PASSWORD_NAME, count=SHORTEST_PASSWORD, file=file))
        )
    return password


def _password_in_files() -> str:
    """We read these ourselves: Streamlit takes UTF-8 alone, and calls a file that it cannot parse missing."""
    folders = sample_folder().parent, Path.cwd(), Path.home()
    # Notepad adds the second ending, and Windows hides it.
    paths = [
        folder / ".streamlit" / name for folder in folders for name in ("secrets.toml", "secrets.toml.txt")
    ]
    passwords = [_password_among(_read_secrets(path)) for path in dict.fromkeys(paths)]
    return next(filter(None, passwords), "")


def _read_secrets(path: Path) -> dict[str, Any]:
    try:
        path.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError:
        raise _unreadable(str(path)) from None
    try:
        name, data = load(path, limit_mb=1)
        text = decode(name, data)[0]
        # A power cut can leave only NULs, which would read as an empty file.
        if data and not data.strip(b"\0"):
            raise _unreadable(str(path))
        return tomllib.loads(re.sub("\r\n?", "\n", text))
    except ValueError as error:
        # Anyone may see this error, so it quotes nothing from the file.
        line = re.search(r"at line (\d+)", str(error))
        raise _unreadable(str(path), int(line[1]) if line else None) from None


def _password_among(secrets: dict[str, Any]) -> str:
    """The name counts in any case, and under any section that the line was added below."""
    own = [str(value) for name, value in secrets.items() if name.upper() == PASSWORD_NAME]
    nested = [_password_among(value) for value in secrets.values() if isinstance(value, dict)]
    return next(filter(None, own + nested), "")


def _password_from_streamlit() -> str:
    """From the places in Streamlit's `secrets.files` option: none, unless a flag names some."""
    try:
        return str(st.secrets.get(PASSWORD_NAME, ""))
    except (OSError, ValueError) as error:
        if isinstance(error, StreamlitSecretNotFoundError) and error.error_id == "no-secrets-found":
            return ""
        raise _unreadable(", ".join(st.get_option("secrets.files"))) from None


def _unreadable(file: str, row: int | None = None) -> InputError:
    message = _("This file may hold the password but cannot be read, so the dashboard stays closed.")
    remedy = _("Write it as {example}, with straight quotation marks, or delete it.")
    return InputError(Fault(message, remedy.format(example=f"{PASSWORD_NAME} = '...'"), file, row=row))


class Doorkeeper:
    """Each wrong guess from an address doubles its wait, and a new tab does not start afresh."""

    def __init__(self) -> None:
        # By address: the wait that was last imposed, and when it ends.
        self._waits: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def admit(self, address: str, guess: str, password: str) -> None:
        """Raises `InputError` for a wrong guess, and for any guess made too soon."""
        with self._lock:
            now_s = time.monotonic()
            self._waits = {a: wait for a, wait in self._waits.items() if now_s < wait[1] + _FORGOTTEN_AFTER_S}
            wait_s, until_s = self._waits.get(address, (0.5, now_s))
            if now_s < until_s:
                message = _("Too many tries. Wait {seconds} s, and try again.")
                raise InputError(message.format(seconds=int(until_s - now_s) + 1))
            if not hmac.compare_digest(*(text.encode(errors="replace") for text in (guess, password))):
                wait_s = min(2 * wait_s, _LONGEST_WAIT_S)
                self._waits[address] = wait_s, now_s + wait_s
                raise InputError(_("That is not the password."))
            self._waits.pop(address, None)


DOORKEEPER = Doorkeeper()
