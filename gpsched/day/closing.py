"""What the dispatcher has confirmed for the ledger, while the day is still open."""

from dataclasses import dataclass, field
from typing import Any

from gpsched.season import Fees


@dataclass(frozen=True)
class Closing:
    # By "service:farm", the cells that were typed over.
    typed: dict[str, dict[str, Any]] = field(default_factory=dict)
    # The fees that a reopened day was first closed with.
    fees: Fees | None = None
    # By farm, what the ledger had of a farmer who has since been deleted from the book.
    deleted_farmers: dict[str, dict[str, Any]] = field(default_factory=dict)
