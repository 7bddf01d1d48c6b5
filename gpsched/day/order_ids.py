"""Ids for new orders. One that a plan or a report still names would hand them another farmer's visits."""

from collections.abc import Collection

from gpsched.day.day import Day
from gpsched.day.lists.orders import free_id


def used_ids(day: Day) -> set[str]:
    """Those of the table, and of removed orders that the day has not forgotten."""
    ids = set(day.table.index)
    ids.update(site.id for site in day.listed)
    if day.planned:
        ids.update(day.planned.problem.table.index)
    ids.update(visit.farm for visit in day.pins.visits)
    ids.update(event.concerned.farm for event in day.events if event.concerned.farm)
    if day.told:
        ids.update(visit.farm for visit in day.told.first_promised_min)
    return ids


def next_number(used: Collection[str]) -> str:
    """One more than the highest id that is a number."""
    numbers = [int(name) for name in used if name.isdecimal() and len(name) < 10]
    return free_id(str(max(numbers, default=0) + 1), used)
