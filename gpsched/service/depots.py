"""Where the trucks start, and when: on one day, and on the days to come."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from gpsched.day import Day
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import FarmTable, Site
from gpsched.readers import clean_rows, depot_at, read_rows
from gpsched.readers.cells.values import BadCell
from gpsched.readers.cells.windows import read_window
from gpsched.service.intake_centre import depot_preference, fitted, in_datum, own_depots
from gpsched.service.steps import day_to_change, keep_step, nothing, read_day
from gpsched.storage import CENTRE, Store, StoredDay

Point = tuple[float, float]


def move_depot(
    store: Store,
    seen: StoredDay,
    now: datetime.datetime,
    depot_id: str,
    place: Point,
    *,
    for_days_to_come: bool = False,
) -> StoredDay:
    """Put one of the day's depots at `place`. A sample or a copy never reaches the days to come."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        day = _with_depot_at(current.day, depot_id, place)
        if for_days_to_come and day.date:
            _keep_for_days_to_come(store, day, depot_id)
        return keep_step(store, current, day, _("Move the depot"))


def set_hours(store: Store, seen: StoredDay, now: datetime.datetime, depot_id: str, text: str) -> StoredDay:
    """Set when a depot is open, from a span as it was typed."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        if current.key == CENTRE and not own_depots(store, current.day, current.day.table.geographic):
            raise InputError(Fault(_("The centre has no depot yet."), _("Upload a table first.")))
        try:
            opens_min, closes_min = read_window(text, current.day.settings.day_parts)
        except BadCell as bad:
            raise InputError(Fault(bad.args[0], bad.args[1], value=text)) from None
        depot = _depot(current.day, depot_id)
        day = _with_depot(current.day, replace(depot, window_start_min=opens_min, window_end_min=closes_min))
        return keep_step(store, current, day, _("The depot's hours"))


def table_to_add_to(store: Store, day: Day, nearby: FarmTable) -> FarmTable:
    """The day's table. One that has no farms yet gets a depot that suits the places of `nearby`."""
    if len(day.table.sites) > len(day.table.depots):
        return day.table
    depots = own_depots(store, day, nearby.geographic) or (_assumed_depot(nearby.depots or nearby.sites),)
    return FarmTable(depots, nearby.geographic)


def _assumed_depot(sites: Sequence[Site]) -> Site:
    x, y = median(site.x for site in sites), median(site.y for site in sites)
    return replace(depot_at(round(x, 5), round(y, 5)), approximate=True)


def _depot(day: Day, depot_id: str) -> Site:
    for depot in day.table.depots:
        if depot.id == depot_id:
            return depot
    raise InputError(_("That depot has been removed in another tab, so nothing was changed."))


def _with_depot_at(day: Day, depot_id: str, place: Point) -> Day:
    depot = _depot(day, depot_id)
    name = depot.name or (_("Depot") if depot.approximate else "")
    return _with_depot(day, replace(depot, x=place[0], y=place[1], name=name, approximate=False))


def _with_depot(day: Day, depot: Site) -> Day:
    table = replace(
        day.table, sites=tuple(depot if site.id == depot.id else site for site in day.table.sites)
    )
    try:
        read_rows(clean_rows(table), day.settings)
    except InputError as error:
        # The user sees no rows here.
        raise InputError(*(Fault(fault.message, fault.remedy) for fault in error.faults)) from None
    return day.changed(table)


def _keep_for_days_to_come(store: Store, day: Day, depot_id: str) -> None:
    """Only its place. The day's hours may be those of one rainy afternoon."""
    centre, geographic = read_day(store, CENTRE), day.table.geographic
    given = FarmTable((day.problem.site(depot_id),), geographic)
    (depot,) = in_datum(given, day.settings.travel.datum, centre.day.settings.travel.datum).sites
    standing = {own.id: own for own in own_depots(store, centre.day, geographic)}
    # Tables number their one depot as they please.
    key = next(iter(standing)) if len(standing) == len(day.table.depots) == 1 else depot.id
    own = standing.get(key) or replace(depot_at(depot.x, depot.y, depot.name), id=depot.id)
    standing[key] = replace(own, x=depot.x, y=depot.y)
    table = FarmTable(tuple(standing.values()), geographic)
    # An exercise on a plane does not push the real depot out of the standing fleet.
    if geographic or not own_depots(store, centre.day, geographic=True):
        inputs, _adjustments = fitted(centre.day.inputs, table, centre.day.settings)
        keep_step(store, centre, centre.day.with_inputs(inputs), _("Move the depot"))
    store.prefer(depot_preference(geographic), [table.depots[0].x, table.depots[0].y])
