"""From uploaded files to a new day. Nothing changes until they have been read without a fault."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from gpsched.dashboard.dates import date_for_table, start_day
from gpsched.dashboard.uploads import File
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault, InputError
from gpsched.i18n import _, get_language
from gpsched.model import FarmTable, Settings, Site
from gpsched.readers import Choices, Reading, Source, TableError, depot_at, read_tables
from gpsched.storage import Day, Inputs


@dataclass
class Upload:
    files: Sequence[File]
    choices: dict[str, Choices] = field(default_factory=dict)
    depot: Site | None = None
    # One of these two is set once the files have been read.
    reading: Reading | None = None
    refusal: TableError | None = None
    # What had to give way for the new table.
    adjustments: list[Fault] = field(default_factory=list)
    language: str = ""
    # The user has seen the warnings, so the Plan page no longer shows them.
    noted: bool = False

    @property
    def sources(self) -> tuple[Source, ...]:
        outcome = self.refusal or self.reading
        return outcome.sources if outcome else ()

    @property
    def geographic(self) -> bool:
        return not any(column.role == "x" for source in self.sources for column in source.columns)

    @property
    def needs_depot(self) -> bool:
        return bool(self.refusal and "depot" in self.refusal.needs)

    @property
    def warnings(self) -> list[Fault]:
        return [*self.adjustments, *self.reading.warnings] if self.reading else []

    def read(self, settings: Settings) -> None:
        self.reading, self.refusal, self.language = None, None, get_language()
        try:
            self.reading = read_tables(self.files, settings, self.choices, self.depot)
        except TableError as refusal:
            self.refusal = refusal


def last_upload(work: Workspace) -> Upload | None:
    upload: Upload | None = work.memory.get("upload")
    if upload and upload.language != get_language():
        # Its messages were made in the other language.
        fresh = replace(upload)
        fresh.read(work.settings)
        if bool(fresh.refusal) == bool(upload.refusal):
            upload = work.memory["upload"] = fresh
    return upload


def take(work: Workspace, upload: Upload) -> bool:
    """Start a day from the upload, with the centre's fleet and distances. False if it is refused."""
    own = work.day.inputs if work.date == date_for_table(work) else work.centre()
    settings = own.problem.settings
    upload.read(settings)
    if (
        upload.needs_depot
        and not upload.depot
        and (place := work.preferences.get(_depot_key(upload.geographic)))
    ):
        upload.depot = given_depot(place)
        upload.read(settings)
    if reading := upload.reading:
        if reading.datum not in (None, settings.travel.datum):
            settings = replace(settings, travel=replace(settings.travel, datum=reading.datum))
            upload.read(settings)
        inputs, upload.adjustments = _fitted(own, reading.table, settings)
        start_day(work, Day(", ".join(name for name, _data in upload.files), inputs), date_for_table(work))
    work.memory["upload"] = upload
    return reading is not None


def given_depot(place: tuple[float, float]) -> Site:
    return replace(depot_at(*place), name=_("Depot"))


def remember_depot(work: Workspace, place: tuple[float, float], geographic: bool) -> None:
    work.prefer(_depot_key(geographic), place)


def _depot_key(geographic: bool) -> str:
    return "depot" if geographic else "depot_on_plane"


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
