"""What belongs to the centre and to no one day: its farm book, its depots and its delays."""

from collections.abc import Sequence
from dataclasses import replace

from gpsched.dashboard.workspace import Workspace
from gpsched.dispatch import Spreads
from gpsched.i18n import _
from gpsched.model import Site
from gpsched.model.book import FarmBook
from gpsched.readers import depot_at
from gpsched.season import MovedFarm
from gpsched.service import book, ledger


def farm_book(work: Workspace) -> FarmBook:
    return work.call(book.farm_book)


def own_spreads(work: Workspace) -> Spreads:
    """The delays for the stress test: those that were measured and adopted, or else the usual ones."""
    return work.call(ledger.own_spreads)


def own_depots(work: Workspace, geographic: bool = True) -> tuple[Site, ...]:
    """None until the user has given one, since the sample's depot is not theirs."""
    if not (place := work.preferences.get(_depot_key(geographic))):
        return ()
    table = work.table if work.date else work.centre.day.table
    if table.geographic == geographic and any([depot.x, depot.y] == list(place) for depot in table.depots):
        return table.depots
    return (given_depot(place),)


def given_depot(place: Sequence[float]) -> Site:
    return replace(depot_at(place[0], place[1]), name=_("Depot"))


def remember_depot(work: Workspace, place: tuple[float, float], geographic: bool) -> None:
    work.prefer(_depot_key(geographic), place)


def _depot_key(geographic: bool) -> str:
    return "depot" if geographic else "depot_on_plane"


def moved_farms(work: Workspace) -> list[MovedFarm]:
    """The changed places that have not been answered yet."""
    return work.call(book.moved_farms)
