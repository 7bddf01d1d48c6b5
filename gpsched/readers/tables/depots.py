"""The depot of a day whose tables leave it out, or leave its place empty."""

import math
from dataclasses import replace
from statistics import median

from gpsched.errors import Fault
from gpsched.i18n import _
from gpsched.model import DEPOT_HOURS_MIN, Site
from gpsched.readers.cells.sheets import Sheet, TableFault
from gpsched.readers.tables.headers import PLACES
from gpsched.readers.tables.report import Findings, are_plain
from gpsched.readers.tables.row_reader import Entry

_FLAG = "--depot LON,LAT"


def depot_at(x: float, y: float, name: str = "") -> Site:
    """A depot with the usual hours, for a table that has none."""
    return Site("0", x, y, *DEPOT_HOURS_MIN, name=name, is_depot=True)


def settle_depot(
    tables: list[list[Entry]], given: Site | None, geographic: bool, findings: Findings
) -> tuple[list[list[Entry]], Entry | None]:
    """The tables with a place for each depot, and the row that took the `given` place, if one did."""
    # A table that could not be read may be the one with the depot.
    tables, unread = [list(table) for table in tables], not all(tables)
    depots = [[entry for entry in table if entry.site.is_depot] for table in tables]
    bare = []
    for table, own in zip(tables, depots, strict=True):
        if len(own) == 1 and own[0].unplaced:
            bare.append((table, own[0]))
        else:
            message, remedy = _("This depot has no place."), _("Fill it in, or delete the row.")
            findings.faults += [entry.fault(message, remedy, PLACES) for entry in own if entry.unplaced]
    placed = any(not entry.unplaced for own in depots for entry in own)
    # Each village fills in the same template, and few know where the depot is.
    for table, entry in bare if placed else bare[1:]:
        table.remove(entry)
        findings.corrections.append(entry.fault(_("This depot is repeated, and counts once.")))
    if unread or placed or (any(depots) and not bare):
        return tables, None
    if bare:
        return tables, _placed(bare[0][1], given, findings)
    if given is None and are_plain(findings.sources):
        return _with_assumed_depot(tables, geographic, findings), None
    if given is None:
        findings.needs.add("depot")
        remedy = _("Add a row with id 0 for it, or give its place.")
        file = tables[0][0].sheet.file if tables else ""
        findings.faults.append(TableFault(_("The table has no depot."), remedy, file, flag=_FLAG))
        return tables, None
    added = _entry_for(given, tables, _("The depot that was given"))
    findings.corrections.append(Fault(_("The table has no depot, so the one that was given is used.")))
    return [[added], *tables], added


def _entry_for(depot: Site, tables: list[list[Entry]], origin: str) -> Entry:
    taken = {entry.site.id for table in tables for entry in table}
    site_id = next(name for k in range(len(taken) + 1) if (name := depot.id + "0" * k) not in taken)
    return Entry(replace(depot, id=site_id, is_depot=True), Sheet(origin), 0, {})


def _with_assumed_depot(tables: list[list[Entry]], geographic: bool, findings: Findings) -> list[list[Entry]]:
    """In the middle of the farms. A farm with no sound place is refused by itself."""
    sites = [entry.site for table in tables for entry in table if not math.isnan(entry.site.x + entry.site.y)]
    if geographic:
        sites = [site for site in sites if (site.x or site.y) and abs(site.x) <= 180 and abs(site.y) <= 90]
    if not sites:
        return tables
    x, y = round(median(site.x for site in sites), 5), round(median(site.y for site in sites), 5)
    message = _("No depot is given, so the trucks are taken to start in the middle of the farms, at {place}.")
    remedy = _("Give its real place, since distances and costs depend on it.")
    findings.assumptions.append(TableFault(message.format(place=f"{x:.10g}, {y:.10g}"), remedy, flag=_FLAG))
    depot = replace(depot_at(x, y), approximate=True)
    return [[_entry_for(depot, tables, depot.label)], *tables]


def _placed(entry: Entry, given: Site | None, findings: Findings) -> Entry | None:
    if given is None:
        findings.needs.add("depot")
        remedy = _("Fill it in, or give its place.")
        findings.faults.append(entry.fault(_("This depot has no place."), remedy, PLACES, flag=_FLAG))
        return None
    entry.site = replace(entry.site, x=given.x, y=given.y)
    findings.corrections.append(entry.fault(_("This depot has no place, so the one that was given is used.")))
    return entry
