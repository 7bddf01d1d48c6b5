"""The standing fleet's unfinished rows were a preference until store version 3. Now its day has them."""

import json
import sqlite3
import time
import zlib
from secrets import token_hex

from gpsched.day import Day, Inputs
from gpsched.readers import read
from gpsched.samples import SAMPLES
from gpsched.storage.document import pack
from gpsched.storage.older_trucks import waiting_rows


def move_waiting_trucks(db: sqlite3.Connection) -> None:
    """For a store that is being migrated, whose days are still of version 1."""
    found = db.execute("SELECT value FROM preferences WHERE name = 'unfinished_trucks'").fetchone()
    db.execute("DELETE FROM preferences WHERE name = 'unfinished_trucks'")
    if not (found and (rows := json.loads(found[0]))):
        return
    part = {"unfinished_trucks": {"version": 1, "value": rows}}
    beside = json.dumps({"format_version": 1, "date": None, "replanned_min": None, "parts": part})
    if db.execute(
        "UPDATE days SET parts = ? WHERE kind = 'centre'", [zlib.compress(beside.encode())]
    ).rowcount:
        return
    # They were typed on the first screen, before any truck was sound.
    first = Inputs(read(SAMPLES[0].farms, SAMPLES[0].settings)).without_farms()
    document = json.loads(pack(Day("", first))[0])
    document["unfinished_trucks"] = waiting_rows(document["inputs"]["settings"], rows)
    db.execute(
        """INSERT INTO days (kind, name, owner, revision, changed_at, farms, distances, document)
        VALUES ('centre', '', '', ?, ?, 0, '', ?)""",
        [token_hex(8), time.time(), zlib.compress(json.dumps(document).encode())],
    )
