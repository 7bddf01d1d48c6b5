"""Rules, costs, crops and the fleet. Defaults are the paper's Luochuan peach case.

A setting is declared here once, with its `Spec`. The reader, the Fleet page, the workbook and sweeps follow.
"""

import hashlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import Literal
from unicodedata import normalize

from gpsched.errors import InputError, choice_among
from gpsched.i18n import N_, _, join_sentences
from gpsched.model.sites import GRADING, PRECOOLING, SERVICE_LABELS, Service
from gpsched.specs import check_order, setting, specs_of

Datum = Literal["wgs84", "gcj02", "bd09"]
_time = partial(setting, kind="time")
_minutes, _per_min, _per_kg = (partial(setting, unit=u) for u in (N_("min"), N_("yuan/min"), N_("yuan/kg")))


@dataclass(frozen=True)
class Rules:
    max_gap_min: float = _minutes(
        100.0,
        N_("Longest allowed gap"),
        N_("From the end of grading to the start of pre-cooling at one farm."),
    )
    late_cost_per_min: float = _per_min(
        1.5, N_("Cost of lateness"), N_("For each minute that a first visit starts after its window.")
    )
    gap_cost_per_min: float = _per_min(
        20.0, N_("Cost of overrunning the gap"), N_("For each minute beyond the longest allowed gap.")
    )
    strict_gap: bool = setting(
        False, N_("Never overrun the gap"), N_("A farm is left unserved rather than made to wait longer.")
    )
    strict_windows: bool = setting(
        False, N_("Never be late"), N_("A farm is left unserved rather than visited after its window.")
    )
    delay_until: Literal["end", "start"] = setting(
        "end",
        N_("Fruit ages until"),
        N_("The delay that costs freshness runs from picking to this moment."),
        choices={"end": N_("the end of pre-cooling"), "start": N_("the start of pre-cooling")},
    )
    fallback: bool = setting(
        False,
        N_("Fall back on hand grading and the cold store"),
        N_("What no truck does is then paid for by the kg, and the trucks go where they save most."),
        extension=N_("the fallback"),
    )
    freshness_from: Literal["window_start", "window_end"] = setting(
        "window_start",
        N_("Farmers pick"),
        N_("Where no picking time is given, the grading deadline and the freshness count from this moment."),
        choices={"window_start": N_("when their window opens"), "window_end": N_("to suit the appointment")},
    )
    margin_min: float = _minutes(
        0.0,
        N_("Safety margin"),
        N_("Plan as if the longest gap were this much shorter, and windows ended half as much sooner."),
        most=240,
        extension=N_("a safety margin"),
    )


@dataclass(frozen=True)
class Travel:
    detour_factor: float | None = setting(
        None,
        N_("Detour factor"),
        N_("Road km for each km of straight line. Left empty, it is 1.3, or 1 for x and y."),
        least=0.1,
        most=10,
    )
    datum: Datum = setting(
        "wgs84",
        N_("Source of the coordinates"),
        N_("Chinese map services shift their coordinates by some hundreds of metres."),
        choices={
            "wgs84": N_("A GPS device (WGS-84)"),
            "gcj02": N_("Amap or Tencent (GCJ-02)"),
            "bd09": N_("Baidu (BD-09)"),
        },
    )


@dataclass(frozen=True)
class Baseline:
    """What the same work costs without the trucks."""

    hand_grading_per_kg: float = _per_kg(
        0.4, N_("Grading by hand"), N_("Shown beside the graders' cost, and paid for a farm on the fallback.")
    )
    cold_store_per_kg: float = _per_kg(
        0.8,
        N_("Pre-cooling in a cold store"),
        N_("Shown beside the pre-coolers' cost, and paid for a farm on the fallback."),
    )

    def per_kg(self, service: Service) -> float:
        return self.hand_grading_per_kg if service == GRADING else self.cold_store_per_kg


@dataclass(frozen=True)
class DayParts:
    """The hours that words such as 上午 and 下午 stand for. 全天 runs from the first to the last."""

    morning_from: float = _time(420.0, N_("Morning begins"), N_("A whole day begins then too."))
    morning_until: float = _time(720.0, N_("Morning ends"), N_("For orders that say only “morning”."))
    afternoon_from: float = _time(780.0, N_("Afternoon begins"), N_("For orders that say only “afternoon”."))
    afternoon_until: float = _time(1080.0, N_("Afternoon ends"), N_("A whole day ends then too."))

    def __post_init__(self) -> None:
        check_order(self, "morning_from", "morning_until")
        check_order(self, "afternoon_from", "afternoon_until")
        check_order(self, "morning_from", "afternoon_until")


@dataclass(frozen=True)
class Crop:
    name: str = setting(
        N_("peach"), N_("Crop"), N_("As the farm table names it. The first crop is the default."), kind="text"
    )
    best_within_min: float = _minutes(
        360.0,
        N_("Best within"),
        N_("The fruit keeps its value this long after picking, and must be graded by then."),
        least=1,
    )
    useless_after_min: float = _minutes(
        720.0,
        N_("Spoilt after"),
        N_("With no pre-cooling this long after picking, the whole loss is counted."),
        least=1,
        most=2e6,
    )
    loss_per_kg: float = _per_kg(
        2.0, N_("Loss when spoilt"), N_("What a kg loses in value when it is pre-cooled far too late.")
    )

    def __post_init__(self) -> None:
        check_order(self, "best_within_min", "useless_after_min")

    @property
    def label(self) -> str:
        return crop_label(self.name)


def crop_label(name: str) -> str:
    """Our default name is translated; a user's own name stays as typed."""
    return _(name) if name == Crop.name else name


@dataclass(frozen=True)
class VehicleType:
    name: str = setting(
        ..., N_("Vehicle type"), N_("A name of your own for this kind of truck."), kind="text"
    )
    service: Service = setting(
        ...,
        N_("Service"),
        N_("Each type gives one service."),
        choices={str(service): label for service, label in SERVICE_LABELS.items()},
    )
    capacity_kg: float = setting(
        ...,
        N_("Capacity"),
        N_("The most fruit that one truck handles on one trip."),
        N_("kg"),
        least=0.001,
        most=1e9,
    )
    speed_kmh: float = setting(
        ...,
        N_("Speed"),
        N_("Average speed, used where driving times are not given."),
        N_("km/h"),
        least=0.1,
        most=1000,
    )
    rate_kg_per_min: float = setting(
        ...,
        N_("Working rate"),
        N_("How fast it grades or pre-cools."),
        N_("kg/min"),
        least=0.001,
        unlimited=True,
    )
    fixed_cost: float = setting(
        ..., N_("Fixed cost"), N_("Paid for each truck that goes out."), N_("yuan"), most=1e8
    )
    cost_per_km: float = setting(..., N_("Cost of driving"), N_("Fuel and wear for each km."), N_("yuan/km"))
    cost_per_service_min: float = _per_min(..., N_("Cost of working"), N_("For each minute of a visit."))
    cost_per_wait_min: float = _per_min(
        ..., N_("Cost of waiting"), N_("For each idle minute between visits.")
    )
    depot: str | None = setting(
        None, N_("Depot"), N_("The id of its depot. Left empty, it is the first depot."), kind="text"
    )
    count: int | None = setting(
        None,
        N_("Trucks available"),
        N_("Left empty, there is no limit."),
        kind="whole",
        most=100_000,
        unlimited=True,
    )
    time_factor: float = setting(
        1.0,
        N_("Driving time factor"),
        N_("Given driving times are multiplied by this: 1.4 is 40 percent slower."),
        least=0.01,
        most=100,
    )
    setup_min: float = _minutes(0.0, N_("Set-up time"), N_("Added to every visit."))
    max_drive_min: float = _minutes(
        math.inf, N_("Most driving"), N_("Driving time in one day. Left empty, there is no limit.")
    )
    max_shift_min: float = _minutes(
        math.inf,
        N_("Longest shift"),
        N_("From leaving the depot to returning. Left empty, there is no limit."),
    )
    max_trips: int = setting(
        1,
        N_("Most trips"),
        N_("With more than one, a truck may go back to its depot to recharge and restock."),
        kind="whole",
        least=1,
        most=100,
        extension=N_("further trips"),
    )
    turnaround_min: float = _minutes(0.0, N_("Turnaround"), N_("Spent at the depot between two trips."))
    break_min: float = _minutes(
        0.0, N_("Break"), N_("The crew's break, such as lunch. 0 is none."), most=720, extension=N_("a break")
    )
    break_from: float = _time(660.0, N_("Break starts from"), N_("The earliest start of the break."))
    break_until: float = _time(810.0, N_("Break starts by"), N_("The latest start of the break."))

    def __post_init__(self) -> None:
        check_order(self, "break_from", "break_until", or_equal=True)

    @property
    def label(self) -> str:
        return type_label(self.name)

    def work_min(self, kg: float) -> float:
        return self.setup_min + kg / self.rate_kg_per_min


@dataclass(frozen=True)
class Truck:
    """One of the centre's own trucks.

    Those of a type replace its `count`, and are numbered in their order.
    """

    type: str = setting(..., N_("Vehicle type"), N_("The name of one of the vehicle types."), kind="text")
    plate: str = setting("", N_("Plate"), N_("The number plate."), kind="text")
    driver: str = setting("", N_("Driver"), N_("The driver's name."), kind="text")
    phone: str = setting("", N_("Phone"), N_("The driver's phone number."), kind="text")
    on_duty: bool = setting(True, N_("On duty today"), N_("A truck that is off duty stays at home."))
    from_: float | None = _time(None, N_("Works from"), N_("Left empty, from when its depot opens."))
    until: float | None = _time(None, N_("Works until"), N_("Left empty, until its depot closes."))
    # Which truck this is, whatever becomes of its plate, driver, type or place in the list. It is the same on
    # every day, and no setting: users never see it, and `Settings` gives one to a truck that has none.
    key: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        check_order(self, "from_", "until")


def bare_name(text: str) -> str:
    """A plate or a driver's name is the same however it is spaced or dotted."""
    return re.sub(r"[\W_]", "", normalize("NFKC", text)).upper()


def _with_keys(trucks: Sequence[Truck]) -> tuple[Truck, ...]:
    """Each truck with a key of its own.

    A missing one follows from the plate, or else from the type and driver, and the order among equals. Days
    that were stored without keys rely on this to agree, so the rule must never change.
    """
    taken = {truck.key for truck in trucks}
    keyed: dict[str, Truck] = {}
    for truck in trucks:
        if truck.key and truck.key not in keyed:
            keyed[truck.key] = truck
            continue
        known_by = bare_name(truck.plate) or f"{truck.type}/{bare_name(truck.driver)}"
        digests = (hashlib.sha256(f"{known_by}/{n}".encode(errors="replace")).hexdigest() for n in count())
        key = next(digest[:12] for digest in digests if digest[:12] not in taken)
        taken.add(key)
        keyed[key] = replace(truck, key=key)
    return tuple(keyed.values())


def type_label(name: str) -> str:
    """Our two default names are translated; a user's own name stays as typed."""
    return _(name) if name in (GRADER.name, PRECOOLER.name) else name


GRADER = VehicleType(
    N_("grader"),
    GRADING,
    capacity_kg=7000.0,
    speed_kmh=30.0,
    rate_kg_per_min=30.0,
    fixed_cost=500.0,
    cost_per_km=2.0,
    cost_per_service_min=1.5,
    cost_per_wait_min=0.5,
    max_drive_min=500.0,
)
PRECOOLER = VehicleType(
    N_("precooler"),
    PRECOOLING,
    capacity_kg=4000.0,
    speed_kmh=40.0,
    rate_kg_per_min=15.0,
    fixed_cost=300.0,
    cost_per_km=1.5,
    cost_per_service_min=1.2,
    cost_per_wait_min=0.8,
    max_drive_min=600.0,
)


@dataclass(frozen=True)
class Settings:
    rules: Rules = Rules()
    travel: Travel = Travel()
    crops: tuple[Crop, ...] = (Crop(),)
    vehicles: tuple[VehicleType, ...] = (GRADER, PRECOOLER)
    baseline: Baseline = Baseline()
    trucks: tuple[Truck, ...] = ()
    day_parts: DayParts = DayParts()

    def __post_init__(self) -> None:
        object.__setattr__(self, "trucks", _with_keys(self.trucks))
        names, name_text = [t.name for t in self.vehicles], _("The name “{name}” is used more than once.")
        plates = {truck.plate: bare_name(truck.plate) for truck in self.trucks}
        faults = [
            (section, text.format(name=shown))
            for section, text, entries in (
                ("crops", name_text, [(crop.name, crop.label) for crop in self.crops]),
                ("vehicles", name_text, [(name, type_label(name)) for name in names]),
                (
                    "trucks",
                    _("Two trucks have the plate “{name}”."),
                    [(plates[t.plate], t.plate) for t in self.trucks if plates[t.plate]],
                ),
            )
            for key, shown in dict(entries).items()
            if sum(key == other for other, _shown in entries) > 1
        ]
        text, remedy = _("There is no vehicle type “{name}”."), choice_among(map(type_label, names))
        faults += [
            ("trucks", join_sentences([text.format(name=type_label(name)), remedy]))
            for name in dict.fromkeys(truck.type for truck in self.trucks)
            if name not in names
        ]
        if faults:
            raise InputError(
                *(_("{place}: {text}").format(place=f"[[{at}]]", text=said) for at, said in faults)
            )


SPECS = specs_of(Settings)
