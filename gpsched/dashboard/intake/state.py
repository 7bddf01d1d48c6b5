"""What a tab knows of its uploads, and the way from a widget to the service layer and back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault
from gpsched.i18n import get_language
from gpsched.readers import Reading
from gpsched.readers.cells.sheets import Cell
from gpsched.readers.tables.report import are_plain
from gpsched.service import intake
from gpsched.service.intake import File, Review, Taken, UploadChange
from gpsched.weights import get_weight_unit


@dataclass
class FaultGrid:
    key: str
    # By their numbers in the file, as they were first read.
    rows: dict[int, Sequence[Cell]]


@dataclass
class IntakeView:
    # The last review of a waiting upload, which saves reading its files on every run.
    waiting: Review | None = None
    # By the upload's id, the file and the sheet. They outlast every reading.
    fault_grids: dict[tuple[str, str, str], list[FaultGrid]] = field(default_factory=dict)
    taken: Taken | None = None
    # The user has seen its warnings, and what was assumed.
    warnings_noted: bool = False
    assumed_noted: bool = False
    came_from_board: bool = False
    # The page to go on to. A callback cannot change the page itself.
    next_page: str = ""


def waiting_here(work: Workspace) -> Review | None:
    """The upload that waits for the open day. On a sample or a copy, the last one for any date."""
    dates = [waiting.date for waiting in work.call(intake.waiting_uploads)]
    date = next((date for date in dates if work.date in (None, date)), None)
    view = work.view(IntakeView)
    view.waiting = work.call(intake.review_waiting, work.now, date, view.waiting) if date else None
    return view.waiting


def last_taken(work: Workspace) -> Taken | None:
    """The upload that this tab last took into the open day, while it is in force."""
    view = work.view(IntakeView)
    taken = view.taken
    if not (taken and taken.is_in_force(work.day)):
        return None
    context, words = taken.review.context, (get_language(), get_weight_unit())
    if (context.language, context.weight_unit) != words:
        fresh = work.call(intake.review, work.now, taken.review.upload)
        reading = fresh.reading or taken.review.reading
        view.taken = replace(taken, review=replace(taken.review, context=fresh.context, reading=reading))
    return view.taken


def reading_of(taken: Taken) -> Reading:
    assert taken.review.reading
    return taken.review.reading


def warnings_of(taken: Taken) -> list[Fault]:
    return [*taken.adjustments, *reading_of(taken).warnings]


def upload(work: Workspace, files: Sequence[File], *, pasted: bool = False) -> Taken | Review:
    outcome = work.act(intake.upload_files, work.stored, work.now, files, pasted=pasted)
    settle(work, outcome)
    return outcome


def change_upload(work: Workspace, seen: Review, change: UploadChange) -> None:
    """Give an answer or a choice, whether the upload still waits or is the one that the day has taken."""
    taken = work.view(IntakeView).taken
    if taken and taken.review is seen:
        settle(work, work.act(intake.read_again, work.now, taken, change))
    else:
        settle(work, work.act(intake.answer, work.stored, work.now, seen.upload, change))


def cancel(work: Workspace, seen: Review) -> None:
    work.act(intake.cancel_upload, work.now, seen.upload)
    work.view(IntakeView).came_from_board = False


def settle(work: Workspace, outcome: Taken | Review) -> None:
    """Go to the upload's day. A sample stays open while the upload waits."""
    came_from_board = work.view(IntakeView).came_from_board
    if isinstance(outcome, Review):
        if work.date:
            work.open_date(outcome.upload.date)
        work.view(IntakeView).waiting = outcome
        return
    if outcome.stored.date != work.date:
        came_from_board = False
        work.show(outcome.stored)
    view, review = work.view(IntakeView), outcome.review
    view.taken, view.waiting, view.fault_grids = outcome, None, {}
    view.warnings_noted = view.assumed_noted = view.came_from_board = False
    if came_from_board or (work.has_begun and work.stale):
        view.next_page = "dispatch"
    elif are_plain(review.sources) and not (review.lines or work.planned or review.upload.first_reading):
        # A plain table is planned at once.
        view.next_page = "plan"
