"""From uploaded files or a pasted list to a day. Nothing changes until they are read without a fault."""

import base64
import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from gpsched.dashboard.season import centre, orders
from gpsched.dashboard.uploads import File
from gpsched.dashboard.visitor import visitor
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Day, Inputs
from gpsched.errors import Fault, InputError
from gpsched.i18n import _, get_language
from gpsched.model import Crop, FarmTable, Settings, Site
from gpsched.model.book import FarmBook
from gpsched.readers import Choices, Reading, Source, TableError, read_tables
from gpsched.readers.lists.lines import Edits, Line, LineKey
from gpsched.readers.new_crops import read_adding_crops
from gpsched.readers.sheets import Cell
from gpsched.service.book import link_to_book
from gpsched.weights import get_weight_unit

_PENDING = "pending_upload"
_MOST_PENDING_BYTES = 300_000
_numbers = count()
Earlier = Day  # TRANSITIONAL


def date_for_table(work: Workspace) -> datetime.date:  # TRANSITIONAL
    return work.date or work.now.date()


def start_day(work: Workspace, day: Day, date: datetime.date) -> None:  # TRANSITIONAL
    work.start(day, date)


@dataclass
class FaultGrid:
    key: str
    # By their numbers in the file, as they were first read.
    rows: dict[int, Sequence[Cell]]


@dataclass
class Upload:
    files: Sequence[File]
    choices: dict[str, Choices] = field(default_factory=dict)
    depot: Site | None = None
    pasted: bool = False
    # The user has agreed that crops which the settings lack are added.
    adds_crops: bool = False
    # One of these two is set once the files have been read.
    reading: Reading | None = None
    refusal: TableError | None = None
    # What had to give way for the new table.
    adjustments: list[Fault] = field(default_factory=list)
    # The language and the unit of its messages.
    said_in: tuple[str, str] = ("", "")
    # The user has seen the warnings, so the Plan page no longer shows them.
    noted: bool = False
    # The same for what was assumed.
    assumed_noted: bool = False
    # How many of its farms were new to the book.
    enrolled: int = 0
    # The day's table as this upload left it.
    table: FarmTable | None = None
    # New with every reading, for the keys of widgets.
    number: int = 0
    # By file and sheet. They outlast every reading.
    fault_grids: dict[tuple[str, str], list[FaultGrid]] = field(default_factory=dict)

    @classmethod
    def of_pasted(cls, text: str) -> "Upload":
        return cls([(_("Pasted list"), text.encode(errors="replace"))], pasted=True)

    @property
    def sources(self) -> tuple[Source, ...]:
        outcome = self.refusal or self.reading
        return outcome.sources if outcome else ()

    @property
    def lines(self) -> tuple[Line, ...]:
        outcome = self.refusal or self.reading
        return outcome.lines if outcome else ()

    @property
    def geographic(self) -> bool:
        return not any(column.role == "x" for source in self.sources for column in source.columns)

    @property
    def needs_depot(self) -> bool:
        if self.reading:
            return any(depot.approximate for depot in self.reading.table.depots)
        return bool(self.refusal and "depot" in self.refusal.needs)

    @property
    def warnings(self) -> list[Fault]:
        return [*self.adjustments, *self.reading.warnings] if self.reading else []

    def read(self, settings: Settings, book: FarmBook | None = None) -> None:
        self.reading, self.refusal, self.number = None, None, next(_numbers)
        self.said_in = get_language(), get_weight_unit()

        def read_with(settings: Settings) -> Reading:
            return read_tables(self.files, settings, self.choices, self.depot, book)

        try:
            self.reading = read_adding_crops(read_with, settings) if self.adds_crops else read_with(settings)
        except TableError as refusal:
            self.refusal = refusal

    def edited(self, file: str, change: Callable[[Edits], Edits]) -> "Upload":
        """The same upload with the user's correction to one of its files."""
        chosen = self.choices.get(file, Choices())
        return replace(self, choices=self.choices | {file: replace(chosen, edits=change(chosen.edits))})


def last_upload(work: Workspace) -> Upload | None:
    """The upload that the day came from, or one that still waits for answers, also after a reload."""
    if "upload" not in work.memory:
        work.memory["upload"] = _pending(work)
    upload: Upload | None = work.memory["upload"]
    if upload and upload.said_in != (get_language(), get_weight_unit()):
        fresh = replace(upload)
        fresh.read(work.settings, _book(work))
        if bool(fresh.refusal) == bool(upload.refusal):
            upload = work.memory["upload"] = fresh
    return upload


def cancel_upload(work: Workspace) -> None:
    work.memory["upload"] = None
    _keep_pending(work, None)


def take(work: Workspace, upload: Upload) -> bool:
    """Start a day from the upload, with the centre's fleet and distances. False if it is refused."""
    # Reading the day's own upload again, with another answer or column, replaces nothing of the user's.
    earlier, last = work.previous, work.memory.get("upload")
    again = bool(last and last.files is upload.files and last.reading)
    date = date_for_table(work)
    own = work.day.inputs if work.date == date else work.centre.day.inputs
    settings, book = own.problem.settings, _book(work)
    upload.read(settings, book)
    if upload.needs_depot and not upload.depot and (depots := centre.own_depots(work, upload.geographic)):
        upload.depot = depots[0]
        upload.read(settings, book)
    if upload.reading and upload.reading.datum not in (None, settings.travel.datum):
        settings = replace(settings, travel=replace(settings.travel, datum=upload.reading.datum))
        upload.read(settings, book)
    if upload.reading:
        _start(work, upload, own, upload.reading.completed(settings), date)
        work.previous = earlier if again else work.previous
    work.memory["upload"] = upload
    _keep_pending(work, upload if upload.refusal else None)
    return upload.reading is not None


def add_to_earlier(work: Workspace, earlier: Earlier) -> None:
    """The new table was meant as more orders for the day that it replaced or followed."""
    farms, upload, started = work.table.farms, work.memory.get("upload"), work.date
    go_back(work, earlier)
    orders.use_table(work, orders.with_farms(work.table, farms))
    for kept in work.store.dated_days():
        if kept.date == started != work.date:
            work.store.delete(kept)
    work.previous, work.memory["upload"] = None, upload


def move_to_next_day(work: Workspace, earlier: Earlier) -> None:
    """The new table was meant for the day after the one that it replaced."""
    assert work.date
    day, upload, date = work.day, work.memory.get("upload"), work.date + datetime.timedelta(days=1)
    go_back(work, earlier)
    start_day(work, day, date)
    work.previous, work.memory["upload"] = None, upload


def go_back(work: Workspace, earlier: Earlier) -> None:
    """Open what was open before the last table, sample or copy."""
    if earlier.date is None:
        work.open_copy(earlier.day)
    elif earlier.date == work.date:
        work.start(earlier.day, earlier.date)
    else:
        work.open_date(earlier.date)


def _book(work: Workspace) -> FarmBook:
    return replace(centre.farm_book(work), depots=centre.own_depots(work))


def _start(work: Workspace, upload: Upload, own: Inputs, settings: Settings, date: datetime.date) -> None:
    assert upload.reading
    table, carried = upload.reading.table, work.date == date and work.part(orders.CARRIED)
    inputs, upload.adjustments = _fitted(own, table, settings)
    title = "" if upload.pasted else ", ".join(name for name, _data in upload.files)
    start_day(work, Day(title, inputs), date)
    if not table.depots[0].approximate:
        centre.remember_depot(work, (table.depots[0].x, table.depots[0].y), table.geographic)
    _keep_crops(work, upload.reading.added_crops)
    known = len(centre.farm_book(work).farms)
    if work.date:
        work.change(table=work.call(link_to_book, work.table, work.settings))
    upload.enrolled = len(centre.farm_book(work).farms) - known
    if carried:
        orders.carry_over(work)
    upload.table = work.table


def _keep_crops(work: Workspace, added: Sequence[Crop]) -> None:
    """For the days to come, so that a crop is asked about once."""
    if not added or work.store_error or not work.edits_reach_centre:
        return
    own = work.centre.day.inputs
    settings = own.problem.settings
    known = {crop.name for crop in settings.crops}
    crops = (*settings.crops, *(crop for crop in added if crop.name not in known))
    work.store.keep_centre(own.changed(settings=replace(settings, crops=crops)))


def _fitted(own: Inputs, table: FarmTable, settings: Settings) -> tuple[Inputs, list[Fault]]:
    """Yesterday's depots and distance table must not keep today's table out."""
    adjustments, vehicles = [], []
    for vehicle in settings.vehicles:
        if vehicle.depot not in (None, *(depot.id for depot in table.depots)):
            message = _("This table has no depot “{depot}”, so {name} now starts from the first depot.")
            adjustments.append(Fault(message.format(depot=vehicle.depot, name=vehicle.label)))
            vehicle = replace(vehicle, depot=None)
        vehicles.append(vehicle)
    settings = replace(settings, vehicles=tuple(vehicles))
    try:
        inputs = Inputs.build(table, settings, own.source)
    except InputError as error:
        inputs = Inputs.build(table, settings)
        adjustments += [Fault(fault.message, _("Straight lines are used instead.")) for fault in error.faults]
    if inputs.problem.distances.kind == "matrix":
        message = _("The earlier distance table is still in use. Check that its ids mean the same places.")
        adjustments.append(Fault(message))
    return inputs, adjustments


def _keep_pending(work: Workspace, upload: Upload | None) -> None:
    """A reload in the middle of the questions must not cost the list and the corrections so far."""
    if upload is None or sum(len(data) for _name, data in upload.files) > _MOST_PENDING_BYTES:
        if work.preferences.get(_PENDING):
            work.prefer(_PENDING, None)
        return
    files = []
    for name, data in upload.files:
        chosen = upload.choices.get(name, Choices())
        edits = [*chosen.edits.cells.items()], [*chosen.edits.left_out], [*chosen.edits.farmers.items()]
        files.append(
            [name, base64.b64encode(data).decode(), chosen.columns, chosen.units, chosen.sheets, *edits]
        )
    work.prefer(_PENDING, {"for": str(work.date or work.draft.tab), "pasted": upload.pasted, "files": files})


def _pending(work: Workspace) -> Upload | None:
    kept = work.preferences.get(_PENDING)
    if not kept or kept["for"] != str(work.date or visitor().came_from_tab):
        return None
    files, choices = [], {}
    for name, data, columns, units, sheets, cells, left_out, farmers in kept["files"]:
        edits = Edits(
            {tuple(cell): text for cell, text in cells},
            frozenset(map(tuple, left_out)),
            {LineKey(*key): farm for key, farm in farmers},
        )
        files.append((name, base64.b64decode(data)))
        choices[name] = Choices(columns, units, sheets, edits=edits)
    upload = Upload(files, choices, pasted=kept["pasted"])
    upload.read(work.settings, _book(work))
    _keep_pending(work, upload if upload.refusal else None)
    return upload if upload.refusal else None
