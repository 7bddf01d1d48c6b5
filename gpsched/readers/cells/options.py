"""The optional cells of a farm: its priority, the trucks that cannot reach it, and its fallback's price."""

import re
from collections.abc import Sequence

from gpsched.errors import choice_among
from gpsched.i18n import LANGUAGES, _, language
from gpsched.model import VehicleType
from gpsched.readers.cells.sheets import Cell, cell_text
from gpsched.readers.cells.values import BadCell, is_none, number, typed

_YES = re.compile(
    r"是的?|对|要|需要|必须(?:服务)?|必保|必到|必去|优先(?:服务|安排)?|重点|加急|紧急|急|[√✓✔☑✅★]\ufe0f?"
    r"|yes|y|true|1(?:\.0)?|must|priority|urgent"
)
_NO = re.compile(r"不是|不优先|非优先|普通|一般|正常|[✘☐□]|n|false|0(?:\.0)?|normal")
_NO_LIMIT = re.compile(r"不限|无限制|均可|都可以?|都行|0")


def says_yes(cell: Cell) -> bool:
    if is_none(cell) or _NO.fullmatch(typed(cell)):
        return False
    if not _YES.fullmatch(typed(cell)):
        raise BadCell(_("This is neither yes nor no."), _("Type “yes”, or leave it empty."))
    return True


def barred_types(cell: Cell, vehicles: Sequence[VehicleType]) -> tuple[str, ...]:
    """The settings' names of the vehicle types that the cell lists, in either language."""
    known: dict[str, str] = {}
    for code in LANGUAGES:
        with language(code):
            known |= {typed(vehicle.label): vehicle.name for vehicle in vehicles}
    known |= {typed(vehicle.name): vehicle.name for vehicle in vehicles}
    exact = {vehicle.name for vehicle in vehicles}

    def names(text: str, separators: Sequence[str]) -> list[str]:
        # A type's own name may hold a comma or a space, so the text is split no further than it must be.
        if text in exact or typed(text) in known:
            return [text if text in exact else known[typed(text)]]
        if is_none(text) or _NO_LIMIT.fullmatch(typed(text)):
            return []
        if not separators:
            message = _("No vehicle type is called “{name}”.").format(name=text[:60])
            labels = [vehicle.label for vehicle in vehicles]
            remedy = _("Use these names, with “;” between them: {names}.").format(names="; ".join(labels))
            raise BadCell(message, remedy if len(labels) > 1 else choice_among(labels))
        parts = re.split(separators[0], text)
        return [name for part in parts for name in names(part.strip(), separators[1:])]

    return tuple(dict.fromkeys(names(cell_text(cell), ("[;；\n]", "[,，、/|]", r"和|(?<![ -~])\s+"))))


def yuan(cell: Cell, mark: str = ".") -> float | None:
    """None where the cell is empty, which is not the same as 0."""
    if is_none(cell):
        return None
    if isinstance(cell, str):
        cell = re.sub(r"^(?:¥|rmb|cny) ?| ?(?:元|块|yuan|rmb|cny)$", "", typed(cell))
    cost = number(cell, mark)
    if not 0 <= cost <= 1e12:
        raise BadCell(_("This is not a cost."), _("Type the cost in yuan, or leave it empty."))
    return abs(cost)
