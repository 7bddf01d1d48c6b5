"""What belongs to the centre and to no one day: its farm book, its depots and its delays."""

from gpsched.dashboard.workspace import Workspace
from gpsched.dispatch import Spreads
from gpsched.model import Site
from gpsched.model.book import FarmBook
from gpsched.season import MovedFarm
from gpsched.service import book, intake_centre, ledger


def farm_book(work: Workspace) -> FarmBook:
    return work.call(book.farm_book)


def own_spreads(work: Workspace) -> Spreads:
    """The delays for the stress test: those that were measured and adopted, or else the usual ones."""
    return work.call(ledger.own_spreads)


def own_depots(work: Workspace, geographic: bool = True) -> tuple[Site, ...]:
    """None until the user has given one, since the sample's depot is not theirs."""
    return work.call(intake_centre.own_depots, work.day if work.date else work.centre.day, geographic)


def moved_farms(work: Workspace) -> list[MovedFarm]:
    """The changed places that have not been answered yet."""
    return work.call(book.moved_farms)
