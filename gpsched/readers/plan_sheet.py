"""The plan that a workbook carries on a sheet of its own, as its JSON in pieces of a cell each."""

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.readers.cells.sheets import cell_text
from gpsched.readers.files.workbooks import workbook_sheets

# The sheet's name, in every language.
PLAN_SHEET = "gpsched"


def plan_in_workbook(name: str, data: bytes) -> bytes:
    """The content of the plan's JSON file."""
    for sheet in workbook_sheets(name, data):
        if sheet.name == PLAN_SHEET:
            return "".join(cell_text(sheet.cell(row, 0)) for row in sheet.rows).encode()
    remedy = _("Give a plan that was saved as .json.")
    raise InputError(Fault(_("This workbook carries no plan."), remedy, file=name))
