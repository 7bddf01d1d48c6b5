"""What a replay of the season found, as a table and in sentences."""

from collections.abc import Sequence
from typing import NamedTuple

from gpsched.figures import Column, Row, Table, shown
from gpsched.i18n import _
from gpsched.model import Plan
from gpsched.season.ledger import running_cost
from gpsched.studies.replay import AS_IT_WAS, Replay
from gpsched.weights import in_unit, weight_label


class _Totals(NamedTuple):
    orders: int
    kg: float
    short_days: int
    running_cost: float
    cost: float


def _totals(replay: Replay, plans: Sequence[Plan]) -> _Totals:
    ordered = [sum(len(farm.services) for farm in day.table.farms) for day in replay.days]
    return _Totals(
        sum(len(plan.outcomes) for plan in plans),
        sum(trip.load_kg for plan in plans for trip in plan.trips),
        sum(len(plan.visits) < visits for plan, visits in zip(plans, ordered, strict=True)),
        sum(running_cost(plan.cost) for plan in plans),
        sum(plan.cost.total for plan in plans),
    )


def replay_table(replay: Replay) -> Table:
    """A row for each fleet, summed over the days."""
    columns = (
        *(Column(_("Fleet")), Column(_("Orders served"), "whole"), Column(_("Change in orders"), "whole")),
        *(Column(weight_label(_("Load")), "whole"), Column(_("Days with orders left"), "whole")),
        *(Column(_("Running cost (yuan)"), "money"), Column(_("Total cost (yuan)"), "money")),
        Column(_("Change in total cost (yuan)"), "money"),
    )
    base, rows = _totals(replay, replay.plans[AS_IT_WAS]), []
    for change, plans in replay.plans.items():
        own = _totals(replay, plans)
        served = own.orders, own.orders - base.orders, in_unit(own.kg), own.short_days
        costs = (round(cost, 2) for cost in (own.running_cost, own.cost, own.cost - base.cost))
        rows.append(Row((change.label, *served, *costs), alert=own.orders < base.orders))
    return Table(_("The season with other fleets"), columns, tuple(rows))


def replay_findings(replay: Replay) -> list[str]:
    """A sentence for each change of the fleet."""
    base, lines = _totals(replay, replay.plans[AS_IT_WAS]), []
    for change, plans in replay.plans.items():
        own = _totals(replay, plans)
        orders, yuan = own.orders - base.orders, own.cost - base.cost
        if change == AS_IT_WAS:
            continue
        if orders > 0:
            text = _("{fleet}: {orders} more orders served.")
        elif orders < 0:
            text = _("{fleet}: {orders} fewer orders served.")
        elif abs(yuan) < 0.5:
            text = _("{fleet}: no difference.")
        else:
            text = (
                _("{fleet}: as many orders, for {yuan} yuan more.")
                if yuan > 0
                else _("{fleet}: as many orders, for {yuan} yuan less.")
            )
        lines.append(text.format(fleet=change.label, orders=abs(orders), yuan=shown(abs(yuan), "whole")))
    return lines
