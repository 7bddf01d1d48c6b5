"""The centre's phone number, which a day keeps in its depot's row."""

from dataclasses import replace

from gpsched.i18n import _
from gpsched.model import Problem, Site
from gpsched.model.book import PHONE_HEADER, bare_header, contact


def centre_phone(problem: Problem, depot: Site | None = None) -> str:
    """That of `depot`, or else of the first depot that has one. Empty if none has."""
    depots = [*([problem.site(depot.id)] if depot else []), *problem.table.depots]
    return next((phone for site in depots if (phone := " ".join(contact(site).phone.split()))), "")


def with_centre_phone(problem: Problem, phone: str) -> Problem:
    """The same day with this number in every depot's row. An empty one changes nothing."""
    if not phone.strip():
        return problem
    headers = (header for site in problem.table.sites for header, _text in site.notes)
    phone_headers = list(dict.fromkeys(h for h in headers if PHONE_HEADER.search(bare_header(h))))
    note = phone_headers[0] if phone_headers else _("Phone"), phone.strip()
    sites = tuple(
        replace(site, notes=(note, *(n for n in site.notes if n[0] not in phone_headers)))
        if site.is_depot
        else site
        for site in problem.table.sites
    )
    return replace(problem, table=replace(problem.table, sites=sites))
