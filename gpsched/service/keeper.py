"""The thread that makes the backups, and saves what an outage has left in memory, while nobody clicks."""

import datetime
import logging
import threading
import time
from contextvars import Context, copy_context
from typing import NamedTuple

from gpsched.service import backups, outages
from gpsched.storage import OpenDays, SteadyStore, Store

# The first page and its search come first.
FIRST_WAIT_S = 20.0
WAIT_S = 60.0
# Python runs one thread at a time, so after reading a day the keeper rests this many times as long.
_REST_FACTOR = 4


class _Watched(NamedTuple):
    store: Store
    # From the server's clock to the browser's, by which the backups are named.
    clock_offset: datetime.timedelta
    # It holds the language.
    context: Context


class Keeper:
    """A server has one store, and this looks after the one that a page last used."""

    def __init__(self) -> None:
        self._watched: _Watched | None = None
        self._starting = threading.Lock()
        self._stopping = threading.Event()
        self._waking = threading.Event()
        self._thread = threading.Thread(target=self._run, name="gpsched-keeper", daemon=True)

    def watch(self, store: Store, now: datetime.datetime) -> None:
        """Returns at once. `now` is the user's time."""
        with self._starting:
            is_first = self._watched is None
            self._watched = _Watched(store, now - datetime.datetime.now(), copy_context())
            if is_first:
                self._thread.start()

    def back_up_now(self, store: Store) -> None:
        """Returns at once. It is for the day's last act, after which the computer may be switched off."""
        backups.ask_for_backup(store)
        self._waking.set()

    def stop(self) -> None:
        """Return once the round that is under way has ended. None follows it."""
        self._stopping.set()
        self._waking.set()
        if self._thread.is_alive():
            self._thread.join()

    def _run(self) -> None:
        self._waking.wait(FIRST_WAIT_S)
        while True:
            self._waking.clear()
            if self._stopping.is_set():
                return
            assert self._watched
            try:
                self._watched.context.run(self._round, self._watched)
            except Exception:
                # The next round may well succeed, and there must be one.
                logging.getLogger("gpsched").exception("Unexpected error in making a backup")
            self._waking.wait(WAIT_S)

    def _round(self, watched: _Watched) -> None:
        rested_at_s = time.monotonic()

        def rest() -> None:
            nonlocal rested_at_s
            self._stopping.wait(_REST_FACTOR * (time.monotonic() - rested_at_s))
            rested_at_s = time.monotonic()

        outages.try_the_file(SteadyStore(watched.store.path.parent), OpenDays())
        backups.keep_backed_up(watched.store, datetime.datetime.now() + watched.clock_offset, rest)


KEEPER = Keeper()
