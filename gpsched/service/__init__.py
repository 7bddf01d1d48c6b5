"""What a user does. Each action is one function that commits once, or is refused and changes nothing.

An action on a day is `action(store, seen, now, ...)`, and returns the day as it then is. `seen` is the day
as the user's screen showed it, which also names its date. Other actions are `action(store, now, ...)`, and
questions are `question(store, ...)`. Callers hand the store on, and call none of its methods.
"""

from gpsched.storage import (
    BACKUP_ENDING,
    BACKUP_LIMIT_MB,
    CENTRE,
    DAY_ENDING,
    DAY_LIMIT_MB,
    ChangedElsewhere,
    DamagedDay,
    DatedDay,
    DayKey,
    Draft,
    OpenDays,
    Saved,
    SavedDay,
    SteadyStore,
    Store,
    StoredDay,
    StoreFailed,
    StoreLost,
    data_folder,
)
