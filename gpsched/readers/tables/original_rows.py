"""What a row was before it was edited. It rides along in a hidden cell, and holds what no column shows."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from gpsched.i18n import _
from gpsched.model import DayParts, Site
from gpsched.model.sites import Lot, NoteHeaders
from gpsched.readers.cells.sheets import Cell
from gpsched.readers.cells.times import time_text
from gpsched.readers.cells.windows import names_both_edges

ORIGINAL_KEY = "_original"
_WINDOW_KEYS = "window_start", "window_end"


class Original(NamedTuple):
    book_number: int | None
    order_id: str
    lot: Lot | None
    note_headers: NoteHeaders
    is_assumed_depot: bool
    place: tuple[float, float]
    window: tuple[str, str]

    @classmethod
    def of(cls, site: Site) -> "Original":
        window = time_text(site.window_start_min), time_text(site.window_end_min)
        place = site.x, site.y
        return cls(
            site.book_number, site.order_id, site.lot, site.note_headers, site.is_assumed_depot, place, window
        )

    @classmethod
    def in_row(cls, row: Mapping[str, Any]) -> "Original | None":
        """None for a new row."""
        cell = row.get(ORIGINAL_KEY)
        return _ADAPTER.validate_json(cell) if cell and isinstance(cell, str) else None

    @property
    def cell(self) -> str:
        return json.dumps(self, ensure_ascii=False, separators=(",", ":"), default=float)

    def with_whole_window(self, row: dict[str, Cell], parts: DayParts) -> dict[str, Cell]:
        """下午 or 14:00-16:00, typed over one edge of the window, takes the place of the other edge too."""
        kept = [key for key, text in zip(_WINDOW_KEYS, self.window, strict=True) if row[key] == text]
        if len(kept) != 1:
            return row
        side = 1 - _WINDOW_KEYS.index(kept[0])
        if not names_both_edges(row[_WINDOW_KEYS[side]], side, parts):
            return row
        return {**row, kept[0]: ""}

    def restored(self, site: Site) -> Site:
        """The site that was read from the edited row, as the same farmer's same order."""
        site = replace(
            site,
            book_number=self.book_number,
            order_id=self.order_id,
            lot=self.lot,
            note_headers=self.note_headers,
        )
        x, y = self.place
        # A grid shows twelve digits. A place that was typed anew is no longer approximate.
        if math.isclose(site.x, x, rel_tol=1e-11) and math.isclose(site.y, y, rel_tol=1e-11):
            return replace(site, x=x, y=y, approximate=site.approximate or self.is_assumed_depot)
        name = site.name or (_("Depot") if self.is_assumed_depot else "")
        return replace(site, name=name, approximate=False)


_ADAPTER = TypeAdapter(Original)
