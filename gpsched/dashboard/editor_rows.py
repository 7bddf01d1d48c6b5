"""What was newly typed into a `st.data_editor`, whose state is all its edits since it was first drawn."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Cells = dict[str, Any]
Meaning = TypeVar("Meaning")


@dataclass(eq=False)
class EditorRow(Generic[Meaning]):
    # As the screen last had them.
    cells: Cells
    # What the row stands for. The caller sets it, and it is None for a row that stands for nothing yet.
    meaning: Meaning | None = None


class EditorRows(Generic[Meaning]):
    """Follows each row on the screen, through edits, additions and deletions."""

    def __init__(self, start: Sequence[Cells], meanings: Sequence[Meaning], blank: Cells) -> None:
        """`blank` has every column that can be edited, with what a new row starts with."""
        self._start, self._blank = start, blank
        rows = zip(start, meanings, strict=True)
        self._first = {position: EditorRow(*row) for position, row in enumerate(rows)}
        self._added: list[EditorRow[Meaning]] = []

    def __iter__(self) -> Iterator[EditorRow[Meaning]]:
        yield from self._first.values()
        yield from self._added

    def take_changes(self, state: Mapping[str, Any]) -> list[tuple[EditorRow[Meaning], Cells | None]]:
        """The rows that changed since the last call, each with its changed cells, or None if it went."""
        shown: dict[EditorRow[Meaning], Cells | None] = {}
        for position, row in self._first.items():
            is_deleted = position in state["deleted_rows"]
            shown[row] = (
                None if is_deleted else self._start[position] | state["edited_rows"].get(position, {})
            )
        added = self._matched([self._blank | cells for cells in state["added_rows"]])
        shown |= dict.fromkeys(self._added) | added
        self._added = list(added)
        changes: list[tuple[EditorRow[Meaning], Cells | None]] = []
        for row, cells in shown.items():
            # A row whose cells were all cleared is deleted too.
            if cells is None or not self._differing(cells, self._blank, filled_only=True):
                if row.meaning is not None:
                    changes.append((row, None))
            elif changed := self._differing(cells, self._blank if row.meaning is None else row.cells):
                changes.append((row, changed))
            row.cells = cells or row.cells
        return changes

    def _differing(self, cells: Cells, other: Cells, *, filled_only: bool = False) -> Cells:
        """An empty cell may be None, empty text or an empty list."""
        keys = [key for key in self._blank if cells[key] or not filled_only]
        return {key: cells[key] for key in keys if (cells[key] or None) != (other[key] or None)}

    def _matched(self, added: Sequence[Cells]) -> dict[EditorRow[Meaning], Cells]:
        """The editor does not say which of the added rows was deleted: it is the one that none is like."""
        left, matched = list(self._added), {}
        deleted = max(0, len(left) - len(added))
        for cells in added:
            candidates = left[: deleted + 1] or [EditorRow(self._blank)]
            differences = [len(self._differing(cells, row.cells)) for row in candidates]
            skipped = differences.index(min(differences))
            matched[candidates[skipped]] = cells
            left, deleted = left[skipped + 1 :], deleted - skipped
        return matched
