"""The unfinished rows of the table of trucks, from when trucks had no keys."""

import json
import zlib
from typing import Any

from gpsched.readers import settings_from_dict
from gpsched.readers.trucks import truck_cells

Document = dict[str, Any]


def waiting_rows(settings: Document, rows: list[Document] | None) -> list[Document] | None:
    """As `UnfinishedTruck`s are stored. Each had all its cells, and those of the truck that it stood for."""
    if not rows:
        return None
    trucks, waiting = settings_from_dict(settings).trucks, []
    for row in rows:
        # Of trucks that are alike it stood for the one in its place, which new rows above had moved down.
        new_above = sum(not other["replaces"] for other in rows if other["position"] < row["position"])
        candidates = trucks[max(0, row["position"] - new_above) :]
        truck = next((truck for truck in candidates if truck_cells(truck) == row["replaces"]), None)
        counted = row["replaces"] if truck else {}
        cells = {column: text for column, text in row["cells"].items() if text != counted.get(column, "")}
        key = truck.key if truck else f"{zlib.crc32(json.dumps(row).encode()):08x}"
        waiting.append({"key": key, "cells": cells, "position": row["position"]})
    return waiting
