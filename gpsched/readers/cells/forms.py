"""The kinds of cell that a farm table has: how each is read, written, edited and stored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, StrictStr

from gpsched.i18n import N_, _
from gpsched.model import Settings
from gpsched.model.settings import crop_label, type_label
from gpsched.readers.cells import options as farm_options
from gpsched.readers.cells.sheets import Cell, cell_text
from gpsched.readers.cells.times import time_text

Editor = Literal["text", "number", "weight", "time", "tick", "choice", "choices"]
_Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
_Amount = Annotated[_Number, Field(ge=0)]


class CellContext(NamedTuple):
    settings: Settings
    decimal_mark: str = "."


@dataclass(frozen=True)
class CellForm:
    editor: Editor
    # The field's type in JSON, for pydantic.
    stored: Any
    # From the field's value to the clean form's cell.
    write: Callable[[Any], str | float] = lambda value: "" if value is None else value
    # From an optional column's cell, which is not empty, to the value. It may raise `BadCell`.
    # Places, weights and times depend on the rest of their row and column, so `RowReader` reads those.
    read: Callable[[CellContext, Cell], Any] = lambda _context, cell: cell_text(cell)
    # The names that an editor offers, and each one in the user's language.
    choices: Callable[[Settings], Sequence[str]] = lambda _settings: ()
    label_of: Callable[[str], str] = str
    # No other column has such cells, so one of them shows what a column is.
    one_cell_tells: bool = False


TEXT = CellForm("text", StrictStr)
YUAN = CellForm(
    "number", _Amount | None, read=lambda context, cell: farm_options.yuan(cell, context.decimal_mark)
)
TICK = CellForm(
    "tick",
    bool,
    write=lambda ticked: N_("yes") if ticked else "",
    read=lambda _context, cell: farm_options.says_yes(cell),
    label_of=_,
)
VEHICLE_TYPES = CellForm(
    "choices",
    tuple[StrictStr, ...],
    write=";".join,
    read=lambda context, cell: farm_options.barred_types(cell, context.settings.vehicles),
    choices=lambda settings: [vehicle.name for vehicle in settings.vehicles],
    label_of=type_label,
    one_cell_tells=True,
)
COORDINATE = CellForm("number", _Number)
WEIGHT = CellForm("weight", _Amount)
TIME = CellForm("time", _Number, write=lambda minutes: "" if minutes is None else time_text(minutes))
TIME_OR_NONE = replace(TIME, stored=_Number | None)
KIND = CellForm(
    "choice",
    bool,
    write=lambda is_depot: "depot" if is_depot else "farm",
    choices=lambda _settings: (N_("farm"), N_("depot")),
    label_of=_,
)
CROP = CellForm(
    "choice",
    StrictStr | None,
    choices=lambda settings: ["", *(crop.name for crop in settings.crops)],
    label_of=crop_label,
)
