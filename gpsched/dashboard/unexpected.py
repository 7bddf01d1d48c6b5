"""An error in gpsched's own code: its traceback for the log, and a calm sentence for the user."""

import logging

from gpsched.errors import InputError
from gpsched.i18n import _


def for_the_user(error: Exception) -> InputError:
    """A refusal as it is. Any other error is logged."""
    if isinstance(error, InputError):
        return error
    logging.getLogger("gpsched").error("Unexpected error", exc_info=error)
    return InputError(
        _("Something went wrong in gpsched. Your day is kept; the server's window has the details.")
    )
