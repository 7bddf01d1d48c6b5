"""The settings that a plan's workbook lists, as a plain dict."""

import datetime
from typing import Any

from gpsched.errors import Fault, InputError
from gpsched.i18n import LANGUAGES, N_, _, language
from gpsched.model import GRADER, PRECOOLER, SPECS, Crop, Spec
from gpsched.readers.cells.sheets import Cell, cell_text
from gpsched.readers.files.workbooks import workbook_sheets
from gpsched.readers.versions import VERSION_KEY

_OWNER, _VALUE, _KEY = 0, 2, 4
_LISTS = {"crops": (Crop.name,), "vehicles": (GRADER.name, PRECOOLER.name)}


def settings_in_workbook(name: str, data: bytes) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for sheet in workbook_sheets(name, data):
        for row in sheet.rows:
            section, _dot, key = cell_text(sheet.cell(row, _KEY)).partition(".")
            if section == VERSION_KEY:
                document[VERSION_KEY] = sheet.cell(row, _VALUE)
            if key not in SPECS.get(section, ()):
                continue
            if section in _LISTS:
                owner = meant(sheet.cell(row, _OWNER), {usual: usual for usual in _LISTS[section]})
                listed = document.setdefault(section, [])
                if not listed or listed[-1]["name"] != owner:
                    listed.append({"name": owner})
                part = listed[-1]
            elif section == "trucks":
                listed = document.setdefault(section, [])
                if not listed or key in listed[-1]:
                    listed.append({})
                part = listed[-1]
            else:
                part = document.setdefault(section, {})
            part[key] = _value(SPECS[section][key], sheet.cell(row, _VALUE))
    if not document:
        remedy = _("Give a TOML file, or the workbook of a plan.")
        raise InputError(Fault(_("This workbook lists no settings."), remedy, file=name))
    return document


def _value(spec: Spec, cell: Cell) -> Any:
    words: dict[str, Any] = {label: choice for choice, label in spec.choices.items()}
    words |= {N_("Yes"): True, N_("No"): False, N_("No limit"): "inf", N_("Default"): None}
    if spec.kind == "time" and isinstance(cell, datetime.time):
        return f"{cell:%H:%M}"
    return meant(cell_text(cell) if spec.kind == "text" else cell, words)


def meant(cell: Cell, words: dict[str, Any]) -> Any:
    """What a word stands for, whichever language the workbook is in."""
    for code in LANGUAGES:
        with language(code):
            for word, value in words.items():
                if cell == _(word):
                    return value
    return cell
