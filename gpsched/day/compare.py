"""Two plans side by side: figures, cost parts, the settings that differ and the farms that moved."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from gpsched.day.inputs import Planned
from gpsched.exports import settings_table
from gpsched.figures import DECIMALS, Column, Kind, Row, Table, cost_table, headlines, shown
from gpsched.i18n import _
from gpsched.model import DISTANCE_LABELS, SERVICE_LABELS, Plan, Problem, VehicleId, Visit, clock

# A farmer would not notice less.
MOVED_MIN = 10


class Comparison(NamedTuple):
    figures: Table
    costs: Table
    settings: Table
    moved: Table


def comparison(first: Planned, second: Planned) -> Comparison:
    """The four tables in which two plans differ."""
    sides = Column(_("First plan")), Column(_("Second plan"))
    difference = Column(_("Difference"))
    figures = [
        _beside(a.label, a.value, b.value, a.kind)
        for a, b in zip(*(headlines(p.problem, p.plan).values() for p in (first, second)), strict=True)
    ]
    figures.append(
        _beside(_("Broken rules"), len(first.plan.violations), len(second.plan.violations), "whole")
    )
    costs = [
        _beside(a.cells[0], a.cells[1], b.cells[1], "money")
        for a, b in zip(cost_table(first.plan).rows, cost_table(second.plan).rows, strict=True)
    ]
    moved_columns = Column(_("Farm")), Column(_("Service")), *sides, Column(_("What changed"))
    return Comparison(
        Table(_("Vehicles and service"), (Column(_("Figure")), *sides, difference), tuple(figures)),
        Table(_("Cost by part"), (Column(_("Cost part")), *sides, difference), tuple(costs)),
        Table(_("Settings that differ"), (Column(_("Setting")), *sides), _settings(first, second)),
        Table(_("Farms that moved"), moved_columns, _moved(first.plan, second.plan)),
    )


def _beside(label: str, a: float | None, b: float | None, kind: Kind) -> Row:
    change = 0 if a is None or b is None else round(b - a, DECIMALS[kind])
    return Row((label, shown(a, kind), shown(b, kind), f"{change:+,.{DECIMALS[kind]}f}" if change else ""))


def _settings(first: Planned, second: Planned) -> tuple[Row, ...]:
    a, b = _settings_said(first.problem), _settings_said(second.problem)
    return tuple(Row((name, a.get(name), b.get(name))) for name in a | b if a.get(name) != b.get(name))


def _settings_said(problem: Problem) -> dict[str, str]:
    said = {_("Distances"): _(DISTANCE_LABELS[problem.distances.kind])}
    for owner, label, value, unit, _key in (row.cells for row in settings_table(problem.settings).rows):
        said[f"{owner} · {label}" if owner else label] = (
            value if isinstance(value, str) else f"{value:.10g} {unit}".strip()
        )
    return said


def _counterparts(first: Plan, second: Plan) -> dict[VehicleId, VehicleId]:
    """Two searches number their trucks as they please, so trucks are paired by the visits that they share."""
    farms = [[{visit.id for visit in trip.visits} for trip in plan.trips] for plan in (first, second)]
    shared = np.array([[len(a & b) for b in farms[1]] for a in farms[0]]).reshape(*map(len, farms))
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    return {first.trips[a].vehicle: second.trips[b].vehicle for a, b in pairs}


def _moved(first: Plan, second: Plan) -> tuple[Row, ...]:
    counterparts, rows = _counterparts(first, second), []
    for visit_id, visit in (first.visits | second.visits).items():
        a, b = first.visits.get(visit_id), second.visits.get(visit_id)
        if changes := _changes(a, b, counterparts):
            where = (v and f"{v.vehicle.label} {clock(v.start_min)}" for v in (a, b))
            rows.append(
                Row((visit.farm.label, _(SERVICE_LABELS[visit.service]), *where, " · ".join(changes)))
            )
    return tuple(rows)


def _changes(a: Visit | None, b: Visit | None, counterparts: dict[VehicleId, VehicleId]) -> Sequence[str]:
    if a is None or b is None:
        return [_("Only in the first plan") if a else _("Only in the second plan")]
    changes = []
    if counterparts.get(a.vehicle) != b.vehicle or a.vehicle.type != b.vehicle.type:
        changes.append(_("On another route"))
    if abs(shift_min := round(b.start_min - a.start_min)) >= MOVED_MIN:
        text = _("{minutes} min later") if shift_min > 0 else _("{minutes} min earlier")
        changes.append(text.format(minutes=abs(shift_min)))
    return changes
