"""What every event has and does. A subclass that names a `kind` is stored and read back by that name."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from secrets import token_hex
from typing import Any, ClassVar, TypeVar

from pydantic import FiniteFloat

from gpsched.dispatch import Pins, Replan, with_sites
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, Problem, VehicleId, VisitId, clock
from gpsched.readers.documents import adapter, decoded
from gpsched.readers.versions import VERSION_KEY, check_version
from gpsched.running.events.replaced import Replaced
from gpsched.running.events.version_1 import upgraded
from gpsched.running.situation import Concerned, SentToFallbacks, Situation
from gpsched.weights import weight

FORMAT_VERSION = 2
Same = TypeVar("Same", bound="Event")
_KINDS: dict[str, type["Event"]] = {}


@dataclass(frozen=True)
class Event(ABC):
    """Kept as facts, so that it reads in either language.

    `at_min` is None for a change before the day has begun, which is not logged.
    """

    kind: ClassVar[str]
    can_be_taken_back: ClassVar[bool] = True
    # It has happened to a truck, so it needs a time, and shows that the day has begun.
    is_from_the_road: ClassVar[bool] = False

    at_min: FiniteFloat | None
    _: KW_ONLY
    # Drawn at random, since after an Undo a count would give an old id to a new event.
    id: str = field(default_factory=lambda: token_hex(6), compare=False)
    # False only in days that were saved between noting an event and replanning.
    planned: bool = True
    replaced: Replaced | None = field(default=None, compare=False, repr=False)

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            _KINDS[cls.kind] = cls

    @abstractmethod
    def words(self, problem: Problem | None = None) -> str:
        """What happened, without its time. `problem` knows the trucks' plates and the farmers' names."""

    @abstractmethod
    def apply(self, situation: Situation, **search: Any) -> Replan:
        """The rest of the day after it. Keywords are `weight` and those of `solve`."""

    def withdraw(self, situation: Situation, replaced: Replaced, **search: Any) -> Replan:
        """The rest of the day without it, where the routes that it `replaced` cannot simply come back."""
        return situation.replan(self.concerned, **search)

    @property
    def concerned(self) -> Concerned:
        return Concerned()

    @property
    def subject(self) -> VehicleId | str | None:
        """The truck or the farm's id that it is about. Events of one subject are taken back last first."""
        return None

    def completed(self: Same, situation: Situation) -> Same:
        """With what it must remember of the day before it. Refuses an event that cannot be."""
        return self

    def doubts(self, situation: Situation) -> list[str]:
        """What speaks against it, for the dispatcher to confirm before it is accepted."""
        return []

    def table_without(self, problem: Problem, replaced: Replaced) -> Problem:
        """Today's table without what it changed there."""
        if not replaced.order or self.concerned.farm not in problem.table.index:
            return problem
        earlier: dict[Any, Any] = replaced.order
        return with_sites(problem, [replace(problem.site(self.concerned.farm), **earlier)])

    def pins_without(self, pins: Pins, replaced: Replaced) -> Pins:
        """The pins with those back that it lifted."""
        before, subject = Pins.from_dict(replaced.pins), self.subject
        visits = {visit: truck for visit, truck in before.visits.items() if subject in (visit.farm, truck)}
        routes = {truck: farms for truck, farms in before.routes.items() if subject in (truck, *farms)}
        return pins | Pins(visits, routes)

    def fallbacks_after(self, sent: SentToFallbacks) -> SentToFallbacks:
        """What stays off the trucks in later replans."""
        return sent

    def caught_up(self, situation: Situation) -> Situation:
        """The situation with it, if it is not yet `planned`. A change to an order is in the table already."""
        return situation

    def renumbered(self: Same, trucks: Mapping[VehicleId, VehicleId]) -> Same:
        """The same event once the trucks have these new types and numbers. Others keep theirs."""
        values = {part.name: getattr(self, part.name) for part in fields(self)}
        changes: dict[str, Any] = {
            name: trucks.get(value, value) for name, value in values.items() if isinstance(value, VehicleId)
        }
        return replace(self, replaced=self.replaced and self.replaced.renumbered(trucks), **changes)

    def __str__(self) -> str:
        return self.words() if self.at_min is None else f"{clock(self.at_min)}: {self.words()}"

    def to_dict(self) -> dict[str, Any]:
        """As one of the `events` of a saved day."""
        own = adapter(type(self)).dump_python(self, mode="json", exclude_defaults=True, warnings=False)
        return {VERSION_KEY: FORMAT_VERSION, "kind": self.kind, **own}

    @staticmethod
    def from_dict(document: Any) -> "Event":
        """An event of any kind, and of any version."""
        damaged = _("The saved events of the day are damaged.")
        try:
            kind = _KINDS[document["kind"]]
            check_version(document, FORMAT_VERSION, "")
            document = document if VERSION_KEY in document else upgraded(document)
        except (TypeError, LookupError, AttributeError):
            raise InputError(damaged) from None
        return decoded(kind, document, damaged)


@dataclass(frozen=True)
class Replanned(Event):
    """The rest of the day was planned again, for the same table or a newer one."""

    kind = "replanned"
    can_be_taken_back = False

    def words(self, problem: Problem | None = None) -> str:
        return _("The rest of the day was replanned")

    def doubts(self, situation: Situation) -> list[str]:
        """An order has been given another weight than it had, and than was reported."""
        problem, changed = situation.problem, []
        for key, report in situation.observations.items():
            if key in situation.plan.visits and key.farm in problem.table.index:
                known_kg = situation.plan.visits[key].farm.kg(key.service), report.kg
                if problem.site(key.farm).kg(key.service) not in known_kg:
                    changed.append(key)
        return reported_done(situation, changed)

    def apply(self, situation: Situation, **search: Any) -> Replan:
        return situation.replan(**search)


def reported_done(situation: Situation, visits: Iterable[VisitId]) -> list[str]:
    """What speaks against changing the orders of these visits."""
    text = _(
        "{service} at {farm} was reported done, with {weight}. That stays, and is what the farmer pays for. "
        "To correct it, mark the visit done again."
    )
    return [
        text.format(
            service=_(SERVICE_LABELS[visit.service]),
            farm=situation.problem.site(visit.farm).label,
            weight=weight(situation.observations[visit].kg or 0.0),
        )
        for visit in visits
        if visit in situation.observations
    ]


def check_listed(problem: Problem, farm: str) -> None:
    if farm not in problem.table.index or problem.site(farm).is_depot:
        raise InputError(Fault(_("No farm with an order has this id."), value=farm))


def truck_label(problem: Problem | None, vehicle: VehicleId) -> str:
    return (problem.vehicle(*vehicle) if problem else vehicle).label
