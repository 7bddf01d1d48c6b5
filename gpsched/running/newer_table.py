"""A newer farm table for a day that is under way, whose rows may be numbered in any other way."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

from gpsched.model import FarmTable, Site
from gpsched.model.book import village_key

# What makes a row one of today's, the surest first. One farmer may have several orders.
_SAME_ORDER: tuple[Callable[[Site], object], ...] = (
    lambda site: (site.name, site.x, site.y, site.window_start_min, site.services),
    lambda site: (site.name, site.x, site.y),
    lambda site: (site.id, site.x, site.y),
    lambda site: (site.id, site.name),
)


def with_todays_ids(today: FarmTable, newer: FarmTable) -> FarmTable:
    """Each row with the id and the priority that it has today. A new one gets an id that today lacks."""
    unmatched, known = dict(today.index), dict[str, Site]()
    for likeness in _SAME_ORDER:
        alike: dict[object, list[Site]] = {}
        for site in (today.sites[row] for row in unmatched.values()):
            alike.setdefault((site.is_depot, likeness(site)), []).append(site)
        for site in newer.sites:
            if site.id not in known and (same := alike.get((site.is_depot, likeness(site)))):
                known[site.id] = same.pop(0)
                del unmatched[known[site.id].id]
    sites, taken = [], {*today.index, *newer.index}
    for site in newer.sites:
        if was := known.get(site.id):
            site = replace(site, id=was.id, must_serve=site.must_serve or was.must_serve)
        elif site.id in today.index and not (site.is_depot and site.id in unmatched):
            site = replace(site, id=next(key for n in count(2) if (key := f"{site.id}-{n}") not in taken))
            taken.add(site.id)
        sites.append(site)
    return replace(newer, sites=tuple(sites))


def missing_orders(today: FarmTable, newer: FarmTable) -> tuple[list[Site], list[Site]]:
    """Today's orders that it lacks: those of villages that it does not speak of, and the others."""
    villages = {village_key(farm.village) for farm in newer.farms}
    missing = [farm for farm in today.farms if farm.id not in newer.index]
    elsewhere = [farm for farm in missing if "" not in villages and village_key(farm.village) not in villages]
    return elsewhere, [farm for farm in missing if farm not in elsewhere]
