"""What was typed into a table and does not count yet. It is kept with the day until it is sound."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class UnfinishedRow:
    """A row of the farm table."""

    cells: dict[str, Any]
    # The id of the order that counts meanwhile, or None for a new row.
    replaces: str | None = None


@dataclass(frozen=True)
class UnfinishedTruck:
    """A row of the table of trucks."""

    position: int
    cells: dict[str, str]
    # The cells of the truck that counts meanwhile, or None for a new row.
    replaces: dict[str, str] | None = None
