"""What outlives the server: days, the farm book and the ledger in a SQLite store, day files and backups."""

from gpsched.storage.backup import BACKUP_LIMIT_MB
from gpsched.storage.book_store import BookStore
from gpsched.storage.copies import BACKUP_ENDING
from gpsched.storage.database import StoreFailed, StoreLost, data_folder
from gpsched.storage.day_file import DAY_ENDING, DAY_LIMIT_MB, day_bytes, read_day_file
from gpsched.storage.ledger_store import LedgerStore
from gpsched.storage.records import (
    CENTRE,
    DamagedDay,
    DatedDay,
    DayKey,
    Draft,
    Saved,
    SavedDay,
    StoredDay,
    UndoStep,
)
from gpsched.storage.stand_in import OpenDays, SteadyStore
from gpsched.storage.store import ChangedElsewhere, MemoryStore, Store
