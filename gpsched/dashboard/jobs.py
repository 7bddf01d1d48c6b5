"""Work in the background, a few at a time, with a bounded queue. Nothing here knows of Streamlit."""

import threading
import time
from collections.abc import Callable
from contextvars import copy_context
from typing import Any, Protocol

from gpsched.dashboard.unexpected import for_the_user
from gpsched.errors import Fault, InputError
from gpsched.i18n import _

# More searches at once would only make all of them worse.
RUNNING_AT_ONCE = 2
WAITING_AT_MOST = 10
# A poor connection drops for a moment without the tab being closed.
ABSENCE_S = 5.0


class Report(Protocol):
    def __call__(self, fraction: float, note: str = "", detail: Any = None) -> None:
        """How much is done, from 0 to 1; a line of plain text; and anything that the page draws live."""


Work = Callable[[Report, Callable[[], bool]], Any]


class Stopped(Exception):
    """Work that has no partial result raises this once it is asked to stop."""


class Job:
    def __init__(
        self,
        work: Work,
        is_watched: Callable[[], bool] = lambda: True,
        on_done: Callable[[Any], object] | None = None,
    ) -> None:
        self.work, self.on_done, self._is_watched = work, on_done, is_watched
        self.fraction, self.note = 0.0, ""
        self.detail: Any = None
        self.result: Any = None
        self.error: InputError | None = None
        self.done = threading.Event()
        self._stopped, self._seen_s = False, time.monotonic()

    def report(self, fraction: float, note: str = "", detail: Any = None) -> None:
        self.fraction, self.note, self.detail = min(1.0, max(0.0, fraction)), note, detail

    def stop(self) -> None:
        self._stopped = True

    def should_stop(self) -> bool:
        if self._is_watched():
            self._seen_s = time.monotonic()
        elif time.monotonic() - self._seen_s >= ABSENCE_S:
            self.stop()
        return self._stopped


class Queue:
    def __init__(self) -> None:
        # In order of arrival. The first few are running.
        self._jobs: list[Job] = []
        self._changed = threading.Condition()

    def submit(self, job: Job) -> None:
        with self._changed:
            if len(self._jobs) >= RUNNING_AT_ONCE + WAITING_AT_MOST:
                message = _("The server is busy: {count} searches are already waiting.")
                raise InputError(Fault(message.format(count=WAITING_AT_MOST), _("Try again in a minute.")))
            self._jobs.append(job)
        # The context carries the language.
        threading.Thread(target=copy_context().run, args=(self._run, job), daemon=True).start()

    def place(self, job: Job) -> int:
        """1 for the next to start, and 0 for a job that is not waiting."""
        with self._changed:
            return max(0, self._jobs.index(job) - RUNNING_AT_ONCE + 1) if job in self._jobs else 0

    @property
    def crowded(self) -> bool:
        return len(self._jobs) > 1

    def share_of(self, cores: int) -> int:
        """All the cores for a job on its own; in company, a share that leaves some for the pages."""
        return max(1, cores // (RUNNING_AT_ONCE + 1)) if self.crowded else cores

    def _run(self, job: Job) -> None:
        try:
            with self._changed:
                while self.place(job):
                    if job.should_stop():
                        raise Stopped
                    self._changed.wait(0.2)
            job.result = job.work(job.report, job.should_stop)
        except Stopped:
            pass
        except Exception as error:
            # Logged here, since a job that was replaced, or whose tab has gone, reaches no page.
            job.error = for_the_user(error)
        finally:
            with self._changed:
                self._jobs.remove(job)
                self._changed.notify_all()
            job.done.set()


QUEUE = Queue()
