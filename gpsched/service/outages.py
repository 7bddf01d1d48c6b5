"""Planning goes on while the store fails, and is saved as soon as it can be."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from gpsched.i18n import _
from gpsched.storage import OpenDays, SteadyStore, Store, StoreFailed

Result = TypeVar("Result")
# By the store's path, what the next page is to say of an outage that has ended.
_news: dict[Path, list[str]] = {}


def going_on(store: SteadyStore, tab: OpenDays, attempt: Callable[[], Result]) -> Result:
    """Run an action or a question. If the file fails, which undoes it, run it again in memory."""
    store.take_in(tab)
    try:
        return attempt()
    except StoreFailed:
        store.go_on_in_memory()
    store.take_in(tab)
    return attempt()


def is_going_on(store: SteadyStore) -> bool:
    """Whether the work is in memory only."""
    return store.is_in_memory


def lacks_the_file(store: Store) -> bool:
    """Whether the other days, the book and the ledger are out of reach as well."""
    return isinstance(store, SteadyStore) and store.lacks_the_file


def try_the_file(store: SteadyStore, tab: OpenDays) -> StoreFailed | None:
    """Save what is in memory, or give the reason why that cannot be done yet."""
    if not store.is_in_memory:
        return None
    store.take_in(tab)
    try:
        leftovers = store.return_to_file()
    except StoreFailed as failure:
        return failure
    news = [_("Your work is being saved again.")]
    for name in leftovers.copies:
        text = _("The store had another version of a day, so yours is under Saved days, as “{name}”.")
        news.append(text.format(name=name))
    if leftovers.kept_in:
        text = _("Check the farm book and the ledger: what was changed in them meanwhile is only in {path}.")
        news.append(text.format(path=leftovers.kept_in))
    _news.setdefault(store.path, []).extend(news)
    return None


def take_news(store: Store) -> list[str]:
    """What has not been said yet of an outage that has ended."""
    return _news.pop(store.path, [])
