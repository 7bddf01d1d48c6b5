"""Days that outlive the server: in a SQLite store, and as files that open on another computer."""

from gpsched.storage.compare import comparison
from gpsched.storage.database import data_folder
from gpsched.storage.day import Day, Inputs, Planned
from gpsched.storage.day_file import DAY_ENDING, DAY_LIMIT_MB, day_bytes, read_day_file
from gpsched.storage.store import ChangedElsewhere, DatedDay, NameTaken, SavedDay, Store
