"""What was typed into a table and does not count yet. It is kept with the day until it is sound."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class UnfinishedRow:
    """A row of the farm table."""

    # Only those that were typed.
    cells: dict[str, Any]
    # The id of the order that counts meanwhile, or None for a new row.
    replaces: str | None = None
    # Names a new row, which has no id yet.
    key: str = ""


@dataclass(frozen=True)
class UnfinishedTruck:
    """A row of the table of trucks."""

    # That of the truck which counts meanwhile, or of the truck that a new row will be.
    key: str
    # Only those that do not count yet.
    cells: dict[str, str]
    # Where a new row stands in the table.
    position: int
