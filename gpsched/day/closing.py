"""What the dispatcher has typed into the closing table, while the day is still open."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from gpsched.model import Service, VisitId
from gpsched.season import Fees
from gpsched.season.trucks import LedgerTruck


@dataclass(frozen=True)
class TypedVisit:
    """A cell is None unless it was typed over."""

    farm: str
    service: Service
    # Whose order it was typed for, since a newer table may give the id to another farmer.
    book_number: int | None = None
    done: bool | None = None
    truck: LedgerTruck | None = None
    # The text as typed, where that is no weight.
    kg: float | str | None = None
    start: str | None = None
    end: str | None = None

    @property
    def visit(self) -> VisitId:
        return VisitId(self.farm, self.service)


@dataclass(frozen=True)
class Closing:
    typed: tuple[TypedVisit, ...] = ()
    # The fees that a reopened day was first closed with.
    fees: Fees | None = None

    def with_typed(self, cells: TypedVisit) -> "Closing":
        """With these in place of what was typed for that visit."""
        return replace(self, typed=(*self.without(cells.visit).typed, cells))

    def without(self, visit: VisitId) -> "Closing":
        return replace(self, typed=tuple(cells for cells in self.typed if cells.visit != visit))

    def renumbered(self, numbers: Mapping[tuple[str, int | None], int | None]) -> "Closing":
        """Once orders have other book numbers, which are given by an order's id and its number until now."""
        typed = (
            replace(cells, book_number=numbers.get((cells.farm, cells.book_number), cells.book_number))
            for cells in self.typed
        )
        return replace(self, typed=tuple(typed))
