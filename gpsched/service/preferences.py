"""Choices that belong to no day, such as the unit of weight and the base map."""

import datetime
from typing import Any

from gpsched.storage import Store


def preferences(store: Store) -> dict[str, Any]:
    """All of them, by name."""
    return store.preferences()


def prefer(store: Store, now: datetime.datetime, name: str, value: Any) -> None:
    """Set one to any JSON, for every tab from now on."""
    store.prefer(name, value)
