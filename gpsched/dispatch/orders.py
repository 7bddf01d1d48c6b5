"""Today's table as orders come, change and go."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count

import numpy as np

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Distances, Plan, Problem, clock
from gpsched.model.routes import Route
from gpsched.model.sites import GRADING, PRECOOLING, Service, Site
from gpsched.readers import StoredPlan
from gpsched.travel import Matrices, build_problem
from gpsched.travel.straight import straight_distances


def with_sites(problem: Problem, sites: Iterable[Site], like: Mapping[str, str] | None = None) -> Problem:
    """The day with these rows added, or put in place of those with their ids.

    A new row takes the distances of the row that it is `like`. Otherwise, on roads or a matrix, they are
    straight-line estimates at the day's usual speed, and marked so.
    """
    old, known = problem.table, problem.distances
    table = replace(old, sites=tuple({site.id: site for site in (*old.sites, *sites)}.values()))
    if len(table.sites) == len(old.sites):
        return replace(problem, table=table)
    rows = np.array([old.index.get((like or {}).get(site.id, site.id), -1) for site in table.sites])
    guessed = (rows < 0)[:, None] | (rows < 0)
    km, minutes = known.km[np.ix_(rows, rows)], None
    if guessed.any():
        km = np.where(guessed, straight_distances(table, problem.settings).km, km)
    if known.minutes is not None:
        driven = np.isfinite(known.km + known.minutes)
        minutes_per_km = known.minutes[driven].sum() / max(known.km[driven].sum(), 1e-9)
        minutes = known.minutes[np.ix_(rows, rows)]
        minutes[guessed] = km[guessed] * minutes_per_km
    new = [site.id for site, row in zip(table.sites, rows, strict=True) if row < 0]
    estimated = () if known.kind == "straight" else (*known.estimated, *new)
    # The roads' shapes know nothing of the new rows.
    return replace(problem, table=table, distances=Distances(km, minutes, known.kind, estimated))


def without_site(problem: Problem, site_id: str) -> Problem:
    """The day without this row."""
    table, known = problem.table, problem.distances
    rows = [row for row, site in enumerate(table.sites) if site.id != site_id]
    distances = replace(
        known,
        km=known.km[np.ix_(rows, rows)],
        minutes=None if known.minutes is None else known.minutes[np.ix_(rows, rows)],
        estimated=tuple(site for site in known.estimated if site != site_id),
    )
    sites = tuple(table.sites[row] for row in rows)
    return replace(problem, table=replace(table, sites=sites), distances=distances)


def on_matrices(problem: Problem, matrices: Matrices) -> Problem:
    """The day on a distance table that was made before the day's new orders came, which get estimates."""
    sites, listed = problem.table.sites, set(matrices.ids)
    known = tuple(site for site in sites if site.id in listed or site.is_depot)
    # With no farm in common it is another day's table, and is refused.
    if not any(site.services for site in known):
        known = sites
    return with_sites(build_problem(replace(problem.table, sites=known), problem.settings, matrices), sites)


def free_ids(problem: Problem, stem: str = "") -> Iterator[str]:
    """Ids that no row has: numbers after `stem`, or else after the table's highest."""
    numbers = [int(key) for key in problem.table.index if key.isdecimal() and len(key) < 9]
    ids = (f"{stem}{number}" for number in count(2 if stem else max(numbers, default=0) + 1))
    return (key for key in ids if key not in problem.table.index)


def _as_planned(plan: Plan | Iterable[Route]) -> dict[str, Site]:
    """The served farms' rows when the plan was made. Bare routes know none."""
    if isinstance(plan, Plan):
        return {outcome.farm.id: outcome.farm for outcome in plan.outcomes}
    return {farm.id: farm for farm in plan.farms} if isinstance(plan, StoredPlan) else {}


def turned_down(plan: Plan | Iterable[Route]) -> frozenset[str]:
    """The ids of the farms that the plan is known to have left unserved."""
    if isinstance(plan, Plan):
        return frozenset(left.farm for left in plan.unserved)
    return plan.unserved_ids if isinstance(plan, StoredPlan) else frozenset()


def check_same_ids(problem: Problem, plan: Plan | Iterable[Route]) -> None:
    """Where ids are row numbers, deleting a row gives every later farm its neighbour's id."""
    earlier = _as_planned(plan)
    spots = {farm.id: (farm.shown_name, farm.x, farm.y) for farm in earlier.values()}
    owners = {spot: key for key, spot in spots.items()}
    for site in problem.table.farms:
        if site.book_number and site.id in earlier and earlier[site.id].book_number == site.book_number:
            # It is the same farmer's, wherever the book now has them.
            continue
        spot = site.shown_name, site.x, site.y
        if spots.get(site.id, spot) != spot and spot in owners:
            message = _("{farm} has the id {now} in the table, and {then} in the plan.")
            remedy = _("Give each farm the id that it had. To cancel an order, set its amounts to 0.")
            raise InputError(Fault(message.format(farm=site.label, now=site.id, then=owners[spot]), remedy))


def keep_begun(
    problem: Problem, routes: Iterable[Route], planned: Plan | Iterable[Route], now_min: float
) -> tuple[Problem, list[str]]:
    """Today's table with what has begun put back, and a notice for each row that this changes.

    `planned` knows the rows as they were, unless it is bare routes.
    """
    begun: dict[str, dict[Service, float]] = {}
    for route in routes:
        for stop in route.stops:
            if stop.start_min < now_min and not stop.unfinished:
                service = problem.vehicle_types[route.vehicle_type].service
                begun.setdefault(stop.farm, {})[service] = stop.start_min
    earlier, kept, notices = _as_planned(planned), [], []
    for farm, starts in begun.items():
        was, first_min = earlier.get(farm), min(starts.values())
        today = site = problem.site(farm) if farm in problem.table.index else None
        lacking = [service for service in starts if site is None or service not in site.services]
        if was and lacking:
            site = site or replace(was, grading_kg=0.0, precooling_kg=0.0)
            site = replace(
                site,
                grading_kg=was.grading_kg if GRADING in lacking else site.grading_kg,
                precooling_kg=was.precooling_kg if PRECOOLING in lacking else site.precooling_kg,
            )
            text = _("{farm} was cancelled after work there began. What has begun stays in the table.")
            notices.append(text.format(farm=site.label))
        elif site is None or lacking:
            text = _(
                "Work at farm {farm} began at {time}, but neither the table nor the plan has that order. "
                "Its load and driving are not counted; put it back in the table to count them."
            )
            notices.append(text.format(farm=farm, time=clock(first_min)))
            continue
        if was and was.ready_min < site.ready_min and first_min < site.ready_min:
            site = replace(
                site,
                window_start_min=was.window_start_min,
                window_end_min=was.window_end_min,
                picked_at_min=was.picked_at_min,
            )
            notices.append(
                _("Work at {farm} has begun, so it keeps its earlier window.").format(farm=site.label)
            )
        if GRADING not in starts and GRADING in site.services:
            site = replace(site, grading_kg=0.0)
            text = _("Pre-cooling at {farm} has begun, so it is too late for grading there.")
            notices.append(text.format(farm=site.label))
        if site != today:
            kept.append(site)
    return (with_sites(problem, kept) if kept else problem), notices
