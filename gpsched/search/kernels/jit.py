"""How kernels are compiled and cached."""

import hashlib
import os
import pickle
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# With this set, kernels check their array bounds and invariants, at a few times the cost.
DEBUG = bool(os.environ.get("GPSCHED_DEBUG_KERNELS"))
# Kernels never allocate, so they run without numba's reference counting, which costs more than their work.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "boundscheck": DEBUG,
}
_config: Any = numba.config
_CACHE_SETTING = threading.Lock()


def inner(function: Function, **options: bool) -> Function:
    """A kernel that only other kernels call."""
    chosen: dict[str, Any] = _OPTIONS | options | {"no_cpython_wrapper": True}
    kernel = numba.njit(**chosen)(function)
    typed = kernel.get_call_template
    # numba would otherwise compile it once more for each constant that a caller passes.
    kernel.get_call_template = lambda arguments, named: typed([*map(numba.types.unliteral, arguments)], named)
    return cast(Function, kernel)


def inline(function: Function) -> Function:
    """A small `inner` kernel that is copied into its callers."""
    return inner(function, forceinline=True)


def entry(function: Function) -> Function:
    """A kernel that Python calls. It is cached on disk with all that it calls."""
    # numba reads this setting as it decorates. Our other threads must not take it for the user's own.
    with _CACHE_SETTING:
        folder = _cache_folder(Path(function.__code__.co_filename).parent)
        theirs, _config.CACHE_DIR = _config.CACHE_DIR, folder
        try:
            kernel = numba.njit(cache=bool(folder), nogil=True, **_OPTIONS)(function)
        finally:
            _config.CACHE_DIR = theirs

    @wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            return kernel(*arguments)
        except (EOFError, pickle.UnpicklingError):
            # A crash or a full disk can leave a cached file empty or cut off.
            for path in Path(folder).rglob(f"*.{function.__name__}-*"):
                path.unlink(missing_ok=True)
            return kernel(*arguments)

    return cast(Function, call)


@cache
def _cache_folder(package: Path) -> str:
    """A writable folder named for the kernels' source, since numba misses a change in another file."""
    sources = sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")})
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    homes = _config.CACHE_DIR, user_cache_path("gpsched", appauthor=False)
    for home in filter(None, homes):
        folder = Path(home) / f"kernels-{digest}{'-debug' * DEBUG}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return str(folder)
    return ""


class _FirstCompile(event.Listener):
    def __init__(self, notify: Callable[[], None] | None) -> None:
        self._notify = notify

    def on_start(self, _event: event.Event) -> None:
        notify, self._notify = self._notify, None
        if notify:
            notify()

    def on_end(self, _event: event.Event) -> None:
        """Only the start matters."""


@contextmanager
def watching_compiles(notify: Callable[[], None] | None) -> Iterator[None]:
    with event.install_listener("numba:compile", _FirstCompile(notify)):
        yield
