"""Events of a farmer's order."""

from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from gpsched.dispatch import Replan, checked_order
from gpsched.dispatch.names import farm_of
from gpsched.dispatch.orders import without_site
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, SERVICES, Problem, Service, Site, VisitId, clock
from gpsched.running.events.base import Event, check_listed, reported_done
from gpsched.running.events.replaced import Replaced
from gpsched.running.situation import Concerned, SentToFallbacks, Situation, with_kg, without_services
from gpsched.weights import weight

Same = TypeVar("Same", bound="FarmEvent")


@dataclass(frozen=True)
class FarmEvent(Event):
    """About the order with the id `farm`."""

    farm: str
    # For when the row has left the table.
    farm_label: str = field(default="", kw_only=True)

    @property
    def concerned(self) -> Concerned:
        return Concerned(farm=self.farm)

    @property
    def subject(self) -> str:
        return self.farm

    def completed(self: Same, situation: Situation) -> Same:
        check_listed(situation.problem, self.farm)
        return replace(self, farm_label=situation.problem.site(self.farm).label)

    def farmer(self, problem: Problem | None) -> str:
        if problem and self.farm in problem.table.index:
            return problem.site(self.farm).label
        return self.farm_label or self.farm


@dataclass(frozen=True)
class NewOrder(FarmEvent):
    """Its row comes with today's table."""

    kind = "new"

    def words(self, problem: Problem | None = None) -> str:
        return _("New order from {farm}").format(farm=self.farmer(problem))

    def apply(self, situation: Situation, **search: Any) -> Replan:
        return situation.replan(self.concerned, **search)

    def table_without(self, problem: Problem, replaced: Replaced) -> Problem:
        return without_site(problem, self.farm)


@dataclass(frozen=True)
class OrderChanged(FarmEvent):
    """Only what the farmer changed. The rest of the row stays as it is then, whoever wrote it."""

    kind = "changed"

    kg: dict[Service, float] = field(default_factory=dict)
    window_min: tuple[float, float] | None = None

    def words(self, problem: Problem | None = None) -> str:
        return _("{farm} changed its order").format(farm=self.farmer(problem))

    def changed(self, order: Site) -> Site:
        """The row with these changes."""
        order = with_kg(order, self.kg)
        if not self.window_min:
            return order
        start_min, end_min = self.window_min
        if order.picked_at_min is not None:
            # A postponed order is picked later too.
            picked_at_min = max(0.0, order.picked_at_min + start_min - order.window_start_min)
            order = replace(order, picked_at_min=picked_at_min)
        return replace(order, window_start_min=start_min, window_end_min=end_min)

    def changes(self, order: Site) -> list[tuple[str, str, str]]:
        """Each field that it changes in this row: its name, before and after."""
        lines = [(_(SERVICE_LABELS[key]), weight(order.kg(key)), weight(kg)) for key, kg in self.kg.items()]
        if self.window_min:
            spans = (order.window_start_min, order.window_end_min), self.window_min
            before, after = (f"{clock(start_min)}-{clock(end_min)}" for start_min, end_min in spans)
            lines.append((_("Come between"), before, after))
        return lines

    def doubts(self, situation: Situation) -> list[str]:
        return reported_done(situation, [VisitId(self.farm, service) for service in self.kg])

    def apply(self, situation: Situation, **search: Any) -> Replan:
        order = self.changed(situation.problem.site(self.farm))
        checked_order(situation.problem, order)
        return situation.with_order(order).replan(self.concerned, **search)

    def fallbacks_after(self, sent: SentToFallbacks) -> SentToFallbacks:
        return {farm: services for farm, services in sent.items() if farm != self.farm}


@dataclass(frozen=True)
class Cancelled(FarmEvent):
    """The row stays in the table, with no amounts."""

    kind = "cancelled"

    def words(self, problem: Problem | None = None) -> str:
        return _("{farm} cancelled").format(farm=self.farmer(problem))

    def doubts(self, situation: Situation) -> list[str]:
        return reported_done(situation, [VisitId(self.farm, service) for service in SERVICES])

    def apply(self, situation: Situation, **search: Any) -> Replan:
        order = without_services(farm_of(situation.problem, self.farm), SERVICES)
        return situation.with_order(order).replan(self.concerned, **search)
