"""Minutes from midnight of the planning day, as people read them."""

import re
from unicodedata import normalize

MINUTES_PER_DAY = 1440


def clock(minutes: float) -> str:
    """HH:MM to the nearest minute. Hours pass 24 after midnight."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02d}:{rest:02d}"


def read_clock(text: str) -> float:
    """The minutes for HH:MM or HH:MM:00. Raises ValueError for any other text."""
    if found := re.fullmatch(r"(\d{1,3}):([0-5]\d)(:00)?", normalize("NFKC", text).strip()):
        return int(found[1]) * 60.0 + int(found[2])
    raise ValueError(text)
