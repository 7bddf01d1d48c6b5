"""Bad input, said with its place, its cause and a way to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass

from gpsched.i18n import _


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong or suspicious. `row` counts as Excel does."""

    message: str
    remedy: str = ""
    file: str = ""
    sheet: str = ""
    row: int | None = None
    column: str = ""
    value: str = ""

    @property
    def place(self) -> str:
        parts = (
            self.file,
            self.sheet and _("sheet {name}").format(name=self.sheet),
            self.row and _("row {number}").format(number=self.row),
            self.column and _("column {name}").format(name=self.column),
            self.value and _("value “{value}”").format(value=self.value),
        )
        return _(", ").join(part for part in parts if part)

    def __str__(self) -> str:
        text = _("{message} {remedy}").format(message=self.message, remedy=self.remedy).strip()
        return _("{place}: {text}").format(place=self.place, text=text) if self.place else text


def choice_among(names: Iterable[str]) -> str:
    """The remedy that lists what may be given, worded for how many there are."""
    listed = list(names)
    if len(listed) == 1:
        return _("The only choice is “{name}”.").format(name=listed[0])
    return _("Choose one of: {names}.").format(names=_(", ").join(listed)) if listed else ""


class InputError(ValueError):
    """Input that cannot be used. `faults` holds every problem that was found."""

    def __init__(self, *faults: Fault | str) -> None:
        self.faults = tuple(Fault(fault) if isinstance(fault, str) else fault for fault in faults)
        super().__init__(*self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
