"""Where distances come from, for one day and, if `lasting`, for the days to come as well."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from gpsched.day import Day, Inputs
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import SPECS, Settings
from gpsched.readers.settings import with_setting
from gpsched.service.steps import day_to_change, keep_step, nothing, read_day
from gpsched.storage import CENTRE, Store, StoredDay
from gpsched.travel import TravelSource


def use_distances(
    store: Store, seen: StoredDay, now: datetime.datetime, source: TravelSource | None, *, lasting: bool
) -> StoredDay:
    """Use roads, distance tables or, with None, straight lines."""

    def change(day: Day) -> Day:
        if source is day.inputs.source:
            return day
        return day.with_inputs(Inputs.build(day.table, day.settings, source))

    return _keep(store, seen, change, _("Change the distances"), lasting)


def set_travel(
    store: Store, seen: StoredDay, now: datetime.datetime, key: str, value: Any, *, lasting: bool
) -> StoredDay:
    """Set the detour factor or the source of the coordinates."""

    def change(day: Day) -> Day:
        return day.changed(settings=with_setting(day.settings, "travel", None, key, value))

    return _keep(store, seen, change, _(SPECS["travel"][key].label), lasting)


def take_over_distances(store: Store, seen: StoredDay, now: datetime.datetime, other: Inputs) -> StoredDay:
    """Measure as `other` does: a day as the centre does, or the centre as a day does."""

    def change(day: Day) -> Day:
        settings: Settings = replace(day.settings, travel=other.problem.settings.travel)
        return day.with_inputs(Inputs.build(day.table, settings, other.source))

    return _keep(store, seen, change, _("Change the distances"), lasting=False)


def same_distances(one: Inputs, other: Inputs) -> bool:
    """Whether both measure alike."""
    return one.source is other.source and one.problem.settings.travel == other.problem.settings.travel


def _keep(
    store: Store, seen: StoredDay, change: Callable[[Day], Day], title: str, lasting: bool
) -> StoredDay:
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        changed = keep_step(store, current, change(current.day), title)
        if lasting and current.key != CENTRE:
            centre = read_day(store, CENTRE)
            try:
                standing = change(centre.day)
            except InputError as error:
                message = _("This does not fit the depots of the days to come, so nothing was changed.")
                raise InputError(
                    Fault(message, _("Choose this day only, at the top.")), *error.faults
                ) from error
            keep_step(store, centre, standing, title)
        return changed
