"""The dashboard shows a calm sentence for an error in its own code. These make the test fail all the same."""

import logging
import re
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[1]
# What `plain_errors` and `callback` catch goes to the first. What escapes them goes to the second.
_LOGGERS = "gpsched", "streamlit.error_util"
_OUR_FRAME = re.compile(rf'File "{re.escape(str(ROOT))}[\\/](gpsched|pages|app\.py)')


class LoggedErrors(logging.Handler):
    """Those of this process, in any thread."""

    def __init__(self):
        super().__init__(logging.ERROR)
        self._texts = []

    def emit(self, record):
        self._texts.append(self.format(record))

    def take(self):
        """The tracebacks since the last call. A test that provokes an error takes it, and so passes."""
        texts, self._texts = self._texts, []
        return "\n".join(texts)


class ServerErrors:
    """Those that another process writes to its log from now on."""

    def __init__(self, log_path):
        self._log_path = log_path
        self._read_bytes = log_path.stat().st_size if log_path.exists() else 0

    def take(self):
        """The log since the last call, if it has a traceback through our code."""
        written = self._log_path.read_bytes()[self._read_bytes :]
        self._read_bytes += len(written)
        text = written.decode("utf-8", errors="replace")
        return text if _OUR_FRAME.search(text) else ""


def assert_none(errors):
    tracebacks = errors.take()
    assert not tracebacks, f"An unexpected error:\n{tracebacks}"


@contextmanager
def no_logged_errors():
    errors = LoggedErrors()
    for name in _LOGGERS:
        logging.getLogger(name).addHandler(errors)
    try:
        yield errors
    finally:
        for name in _LOGGERS:
            logging.getLogger(name).removeHandler(errors)
    assert_none(errors)
