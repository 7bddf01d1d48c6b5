"""The farm table as a grid shows it, in the user's language and unit, and the way back."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from gpsched.i18n import LANGUAGES, N_, _, language
from gpsched.model import FarmTable, Settings, Site
from gpsched.readers.cells.forms import Editor
from gpsched.readers.cells.values import BadCell, weight
from gpsched.readers.clean import clean_rows, note_keys, read_rows
from gpsched.readers.tables.farm_columns import FARM_COLUMNS, FarmColumn, site_columns
from gpsched.readers.tables.report import Reading
from gpsched.weights import get_weight_unit, in_unit, unit_name, weight_label

Cells = dict[str, Any]
# Headers that this program gave, in the language of the moment.
_OUR_NOTES = N_("Remarks"), N_("About the farm"), N_("About the place")


class GridColumn(NamedTuple):
    key: str
    label: str
    # All but a tick and choices are edited as text, so that 3000斤 and 下午 can be typed.
    editor: Editor = "text"
    choices: Sequence[str] = ()
    # What a new row starts with.
    default: str | bool | None = None
    pinned: bool = False


def grid_columns(table: FarmTable, settings: Settings) -> list[GridColumn]:
    """In the order in which a dispatcher needs them."""
    ours: dict[str, str] = {}
    for code in LANGUAGES:
        with language(code):
            ours |= {_(note): note for note in _OUR_NOTES}
    declared = site_columns(table.geographic)
    return [
        *(_grid_column(column, settings) for column in declared if column.daily),
        *(GridColumn(key, _(ours[key]) if key in ours else key) for key in note_keys(table)),
        *(_grid_column(column, settings) for column in declared if not column.daily),
    ]


def _grid_column(column: FarmColumn, settings: Settings) -> GridColumn:
    form, label = column.form, _(column.heading or column.label)
    choices = [form.label_of(name) for name in form.choices(settings)]
    default: str | bool | None = None
    if form.editor == "tick":
        default = False
    elif form.editor == "choice":
        default = choices[0] or None
    elif form.editor == "weight":
        label = weight_label(label)
    return GridColumn(column.key, label, form.editor, choices, default, pinned=column.key in ("id", "name"))


def grid_rows(table: FarmTable) -> list[Cells]:
    columns = site_columns(table.geographic)
    return [
        cells | {column.key: _shown(column, site) for column in columns}
        for site, cells in zip(table.sites, clean_rows(table), strict=True)
    ]


def _shown(column: FarmColumn, site: Site) -> str | bool | list[str]:
    value = column.value(site)
    match column.form.editor:
        case "tick":
            return bool(value)
        case "choices":
            return [column.form.label_of(name) for name in value]
        case "weight":
            return f"{in_unit(value):.12g}" if value else ""
        case "number":
            return "" if value is None else f"{value:.12g}"
    return column.form.label_of(str(column.cell(site)))


def read_grid_rows(rows: Sequence[Mapping[str, Any]], settings: Settings) -> Reading:
    """Faults count the rows from 1, and name each column by its key in brackets."""
    return read_rows(
        [{key: _for_the_reader(key, cell) for key, cell in row.items()} for row in rows], settings
    )


def _for_the_reader(key: str, cell: Any) -> Any:
    match _editor(key):
        case "tick" | "choices":
            return FARM_COLUMNS[key].form.write(cell or ())
        case "weight":
            # What is no weight goes on as it is, for the reader to refuse.
            with suppress(BadCell):
                return weight((cell or "").strip(), ".", get_weight_unit())[0]
    return cell


def with_units(cells: Cells) -> Cells:
    """For a row that is kept unfinished: the unit may be another by the time that it is read."""
    bare = [key for key, cell in cells.items() if _editor(key) == "weight" and (cell or "")[-1:].isdecimal()]
    return cells | {key: f"{cells[key]} {unit_name()}" for key in bare}


def _editor(key: str) -> Editor:
    return FARM_COLUMNS[key].form.editor if key in FARM_COLUMNS else "text"
