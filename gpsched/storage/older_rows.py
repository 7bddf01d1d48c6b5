"""The grid's unfinished rows, as a day's part of version 1 held them."""

from typing import Any

from gpsched.model.notes import contact_headers
from gpsched.readers.tables.farm_columns import FARM_COLUMNS


def unfinished_rows(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """They had no keys, and their village and phone stood under the table's own headers."""
    upgraded = []
    for position, row in enumerate(rows):
        cells = dict(row["cells"])
        contacts = contact_headers([header for header in cells if header not in FARM_COLUMNS])
        for key, headers in (("village", contacts.village), ("phone", contacts.phone)):
            filled = [header for header in headers if cells[header]]
            if filled:
                cells[key] = cells.pop(filled[0])
        key = str(position) if row["replaces"] is None else ""
        upgraded.append({"cells": cells, "replaces": row["replaces"], "key": key})
    return upgraded
