"""The centre's phone number, which a day keeps in its depot's row."""

from dataclasses import replace

from gpsched.model import Problem, Site
from gpsched.model.sites import NoteHeaders


def centre_phone(problem: Problem, depot: Site | None = None) -> str:
    """That of `depot`, or else of the first depot that has one. Empty if none has."""
    depots = [*([problem.site(depot.id)] if depot else []), *problem.table.depots]
    return next((phone for site in depots if (phone := " ".join(site.phone.split()))), "")


def with_centre_phone(problem: Problem, phone: str) -> Problem:
    """The same day with this number in every depot's row. An empty one changes nothing."""
    if not phone.strip():
        return problem
    headers = (site.note_headers for site in problem.table.sites if site.phone)
    header = next(headers, NoteHeaders()).phone
    sites = tuple(
        replace(site, phone=phone.strip(), note_headers=site.note_headers._replace(phone=header))
        if site.is_depot
        else site
        for site in problem.table.sites
    )
    return replace(problem, table=replace(problem.table, sites=sites))
