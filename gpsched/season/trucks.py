"""A truck as the ledger knows it, on one day and over a season."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from gpsched.model import Settings, Truck, VehicleId
from gpsched.model.settings import GRADER, bare_name

_NAME = re.compile(r"(?P<type>.+?) (?P<number>\d+)(?: · (?P<plate>.*))?")


class LedgerTruck(NamedTuple):
    # Its type, number and plate on that day, in no language. Empty for no truck.
    name: str = ""
    # The `Truck.key` of a listed truck. Days that an earlier release closed have none.
    key: str = ""

    @classmethod
    def of(cls, vehicle: VehicleId) -> "LedgerTruck":
        """For a vehicle that a plan or `Problem.vehicle` gave, which knows its plate and key."""
        return cls(" · ".join(filter(None, (f"{vehicle.type} {vehicle.number}", vehicle.plate))), vehicle.key)

    @property
    def vehicle(self) -> VehicleId | None:
        found = _NAME.fullmatch(self.name)
        return VehicleId(found["type"], int(found["number"])) if found else None

    @property
    def plate(self) -> str:
        found = _NAME.fullmatch(self.name)
        return (found["plate"] or "") if found else ""

    @property
    def label(self) -> str:
        """In the user's language."""
        return " · ".join(filter(None, (self.vehicle.label, self.plate))) if self.vehicle else self.name


def season_keys(trucks: Iterable[LedgerTruck]) -> dict[LedgerTruck, str]:
    """What each adds up under, of trucks that come in the order of their days.

    One without a key joins the listed truck of its plate, or else of its name. Keys that end on one plate
    are one truck, which was typed in anew on several days.
    """
    trucks = list(trucks)
    keys = {bare_name(truck.plate) or truck.name: truck.key for truck in trucks if truck.key}
    last_plates = {truck.key: bare_name(truck.plate) for truck in trucks if truck.key and truck.plate}
    key_of_plate = {plate: key for key, plate in last_plates.items()}
    found = {}
    for truck in dict.fromkeys(trucks):
        plate = bare_name(truck.plate)
        if truck.key or not plate:
            key = truck.key or keys.get(truck.name, truck.name)
        else:
            key = keys.get(plate) or _first_key_of(truck.plate)
        found[truck] = key_of_plate[last_plates[key]] if key in last_plates else key
    return found


def _first_key_of(plate: str) -> str:
    """The key that a truck got from this plate, and kept if the plate was corrected later."""
    return Settings(trucks=(Truck(GRADER.name, plate),)).trucks[0].key
