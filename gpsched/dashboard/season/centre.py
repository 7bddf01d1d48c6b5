"""What belongs to the centre and to no one day: its farm book, its depots and its delays."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, replace

from gpsched.dashboard.workspace import Workspace
from gpsched.dispatch import Spreads
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import Site
from gpsched.model.book import BookFarm, FarmBook
from gpsched.readers import depot_at
from gpsched.readers.lists.book_file import book_farm
from gpsched.season import Enrolment, MovedFarm
from gpsched.season.enrolment import find_in_book
from gpsched.storage import BookStore

_MOVED, SPREADS = "moved_farms", "spreads"


def farm_book(work: Workspace) -> FarmBook:
    """Where the store fails the book is empty, and a table with coordinates is planned all the same."""
    try:
        return BookStore(work.store).book()
    except InputError as error:
        work.store_error = error
        return FarmBook()


def own_spreads(work: Workspace) -> Spreads:
    """The delays for the stress test: those that were measured and adopted, or else the usual ones."""
    return Spreads(**work.preferences.get(SPREADS, {}))


def own_depots(work: Workspace, geographic: bool = True) -> tuple[Site, ...]:
    """None until the user has given one, since the sample's depot is not theirs."""
    if not (place := work.preferences.get(_depot_key(geographic))):
        return ()
    table = work.table if work.date else work.centre.day.inputs.problem.table
    if table.geographic == geographic and any([depot.x, depot.y] == list(place) for depot in table.depots):
        return table.depots
    return (given_depot(place),)


def given_depot(place: Sequence[float]) -> Site:
    return replace(depot_at(place[0], place[1]), name=_("Depot"))


def remember_depot(work: Workspace, place: tuple[float, float], geographic: bool) -> None:
    work.prefer(_depot_key(geographic), place)


def _depot_key(geographic: bool) -> str:
    return "depot" if geographic else "depot_on_plane"


def enrol_day(work: Workspace, but_for: Collection[str] = ()) -> Enrolment:
    """Add the open day's farms to the book, but for these ids, unless it is a sample or a copy."""
    if not (work.date and work.table.geographic) or work.store_error:
        return Enrolment([], [], [])
    sites = [site for site in work.table.sites if not site.is_depot and site.id not in but_for]
    return enrol(
        work, [book_farm(site, work.settings.travel.datum, lasting_notes_only=True) for site in sites]
    )


def known_farms(work: Workspace) -> set[str]:
    """The ids of the open day's farms that the book has."""
    book, datum = farm_book(work), work.settings.travel.datum
    farms = work.table.farms if work.table.geographic else ()
    return {farm.id for farm in farms if find_in_book(book, book_farm(farm, datum))}


def enrol(work: Workspace, farms: Sequence[BookFarm], *, keep_ids: bool = False) -> Enrolment:
    """Add farms to the book. Changed places are kept as questions until they are answered."""
    found = BookStore(work.store).enrol(farms, keep_ids=keep_ids)
    if found.moved:
        asked = {str(moved.known.number): asdict(moved.given) for moved in found.moved}
        work.amend_preference(_MOVED, asked)
    return found


def moved_farms(work: Workspace, book: FarmBook | None = None) -> list[MovedFarm]:
    """The changed places that have not been answered yet."""
    if not (asked := work.preferences.get(_MOVED)):
        return []
    return [
        MovedFarm(
            farm, BookFarm(**given | {name: tuple(given[name]) for name in ("barred_types", "aliases")})
        )
        for farm in (book or farm_book(work)).farms
        if (given := asked.get(str(farm.number)))
    ]


def forget_moves(work: Workspace, answered: Sequence[MovedFarm]) -> None:
    work.amend_preference(_MOVED, {str(moved.known.number): None for moved in answered})
