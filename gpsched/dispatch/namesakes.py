"""Farmers of one name, told apart."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from gpsched.dispatch.told import Person, farmer_of, order_of
from gpsched.i18n import _
from gpsched.model import FarmTable
from gpsched.model.book import name_key, phone_keys, village_key


def marks_of_namesakes(farmers: Iterable[Person]) -> dict[str, str]:
    """By order, the first that sets a namesake apart: the village, the phone's last digits, or the id."""
    by_name: dict[str, list[Person]] = defaultdict(list)
    for farmer in farmers:
        by_name[name_key(farmer.name)].append(farmer)
    return {
        farmer.farm: _mark(farmer, namesakes)
        for namesakes in by_name.values()
        if len(namesakes) > 1
        for farmer in namesakes
    }


def names_by_row(table: FarmTable) -> dict[str, str]:
    """By its id, each farm's label, with its mark if it has a namesake."""
    farms = [site for site in table.sites if not site.is_depot]
    marks = marks_of_namesakes({order_of(farm): farmer_of(farm) for farm in farms}.values())
    return {farm.id: marked(farm.label, marks.get(order_of(farm))) for farm in farms}


def marked(name: str, mark: str | None) -> str:
    """A name on one line, with its mark if it has one."""
    text = _("{label} ({unit})").format(label=name, unit=mark) if mark else name
    return " ".join(text.split())


def _mark(farmer: Person, namesakes: list[Person]) -> str:
    def is_theirs_alone(detail: Callable[[Person], str]) -> bool:
        own = detail(farmer)
        return bool(own) and sum(detail(other) == own for other in namesakes) == 1

    if is_theirs_alone(lambda person: village_key(person.village)):
        return farmer.village
    if is_theirs_alone(_last_digits):
        return _("phone ending {digits}").format(digits=_last_digits(farmer))
    return _("no. {id}").format(id=farmer.farm.partition("\n")[0])


def _last_digits(farmer: Person) -> str:
    phones = phone_keys(farmer.phone)
    return phones[0][-4:] if phones else ""
