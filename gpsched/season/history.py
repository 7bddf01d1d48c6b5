"""The farm book with its past, by which an order that was taken earlier still finds its farmer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from gpsched.model.book import BookFarm, FarmBook


@dataclass(frozen=True, eq=False)
class BookHistory:
    book: FarmBook = field(default_factory=FarmBook)
    # By a farmer's number, what orders may still say of them: their entry before each change, the entries
    # that were merged into theirs, and the places that they were asked about. Each has the number it had.
    former: Mapping[int, Sequence[BookFarm]] = field(default_factory=dict)
    # By the number of an entry that was merged away, the number that now has its account.
    merged_into: Mapping[int, int] = field(default_factory=dict)
    # The deleted farmers whose name and phone must stay off the ledger.
    erased: frozenset[int] = frozenset()
    # The highest number that the book has ever given.
    last_number: int = 0

    @cached_property
    def by_number(self) -> dict[int, BookFarm]:
        return {farm.number: farm for farm in self.book.farms}

    @cached_property
    def former_book(self) -> FarmBook:
        """The former entries, each under its farmer's present number."""
        return FarmBook(
            tuple(replace(entry, number=number) for number, own in self.former.items() for entry in own)
        )

    def account(self, number: int | None) -> int | None:
        """The number after all merges. A deleted farmer keeps theirs, and one never given is None."""
        if number is None or not 0 < number <= self.last_number:
            return None
        return self.merged_into.get(number, number)

    def entry(self, number: int | None) -> BookFarm | None:
        """The present entry of whoever had this number, unless they were deleted."""
        return self.by_number.get(self.account(number) or 0)
