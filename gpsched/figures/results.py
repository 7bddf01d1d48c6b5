"""The result tables of a plan, defined once for the pages, the workbook and the report."""

from typing import NamedTuple

from gpsched.figures.details import troubles
from gpsched.figures.result_table import Column, Kind, Row, Table, shown
from gpsched.figures.theme import vehicle_colour
from gpsched.i18n import _
from gpsched.model import (
    COST_LABELS,
    DISTANCE_LABELS,
    GRADING,
    PRECOOLING,
    SERVICE_LABELS,
    SERVICES,
    Plan,
    Problem,
    Trip,
    Visit,
)
from gpsched.weights import in_unit, per_unit, unit_name, weight_label


class Headline(NamedTuple):
    label: str
    value: float | None
    kind: Kind
    alert: bool = False

    @property
    def text(self) -> str:
        return shown(self.value, self.kind) or "–"


def headlines(problem: Problem, plan: Plan) -> dict[str, Headline]:
    """The figures that sum a plan up, the most telling first."""
    services = [trip.type.service for trip in plan.trips]
    gaps = [outcome.gap_min for outcome in plan.outcomes if outcome.gap_min is not None]
    troubled = sum(bool(troubles(outcome)) for outcome in plan.outcomes)
    overrun = round(max(gaps, default=0)) > problem.settings.rules.max_gap_min
    saving = sum(_baseline_cost(problem, trip) for trip in plan.trips) - plan.cost.total
    return {
        "cost": Headline(_("Total cost (yuan)"), plan.cost.total, "money"),
        "served": Headline(_("Farms served"), len(plan.outcomes), "whole"),
        "unserved": Headline(_("Unserved farms"), len(plan.unserved), "whole", bool(plan.unserved)),
        "graders": Headline(_("Graders"), services.count(GRADING), "whole"),
        "precoolers": Headline(_("Pre-coolers"), services.count(PRECOOLING), "whole"),
        "km": Headline(_("Distance (km)"), sum(trip.km for trip in plan.trips), "km"),
        "longest_gap": Headline(_("Longest gap (min)"), max(gaps, default=None), "whole", overrun),
        "mean_gap": Headline(_("Mean gap (min)"), sum(gaps) / len(gaps) if gaps else None, "whole"),
        "troubled": Headline(_("Farms needing attention"), troubled, "whole", bool(troubled)),
        "saving": Headline(_("Saved on hand work and cold store (yuan)"), saving, "money", saving < 0),
    }


def distance_note(problem: Problem) -> str:
    """Which kind of distance the plan rests on."""
    distances = problem.distances
    text = (
        _("Distances: {kind}. Places that rest in part on a straight-line estimate: {count}.")
        if distances.estimated
        else _("Distances: {kind}.")
    )
    return text.format(kind=_(DISTANCE_LABELS[distances.kind]), count=len(distances.estimated))


def cost_table(plan: Plan) -> Table:
    amounts = [(_(COST_LABELS[part]), amount) for part, amount in plan.cost.parts.items()]
    total = plan.cost.total
    rows = [Row((label, amount, _ratio(amount, total))) for label, amount in (*amounts, (_("Total"), total))]
    columns = Column(_("Cost part")), Column(_("Cost (yuan)"), "money"), Column(_("Share"), "share")
    return Table(_("Cost by part"), columns, tuple(rows))


def baseline_table(problem: Problem, plan: Plan) -> Table:
    """Each fleet beside the same work done by hand or in a cold store."""
    columns = (
        Column(_("Service")),
        Column(weight_label(_("Load")), "whole"),
        Column(_("Cost (yuan)"), "money"),
        Column(_("Yuan per {unit}").format(unit=unit_name()), "rate"),
        Column(_("Compared with")),
        Column(_("Its yuan per {unit}").format(unit=unit_name()), "rate"),
        Column(_("Saving (yuan)"), "money"),
    )
    rows = []
    for service in SERVICES:
        if trips := [trip for trip in plan.trips if trip.type.service == service]:
            kg, cost = sum(trip.load_kg for trip in trips), sum(trip.cost.total for trip in trips)
            other = _("Grading by hand") if service == GRADING else _("Cold store")
            rate = problem.settings.baseline.per_kg(service)
            ours = _(SERVICE_LABELS[service]), in_unit(kg), cost, _ratio(cost, in_unit(kg))
            cells = *ours, other, per_unit(rate), rate * kg - cost
            rows.append(Row(cells, alert=cost > rate * kg))
    return Table(_("Against grading by hand and a cold store"), columns, tuple(rows))


def vehicle_table(problem: Problem, plan: Plan) -> Table:
    columns = (
        Column(_("Vehicle")),
        Column(_("Leaves"), "time"),
        Column(_("Returns"), "time"),
        Column(_("Stops"), "whole"),
        Column(weight_label(_("Load")), "whole"),
        Column(_("Capacity used"), "share"),
        Column(_("Distance (km)"), "km"),
        Column(_("Cost (yuan)"), "money"),
        Column(_("Yuan per {unit}").format(unit=unit_name()), "rate"),
        Column(_("Saving (yuan)"), "money"),
        Column(_("Note")),
        Column(_("Route")),
    )
    rows = []
    for trip in plan.trips:
        cost, kg = trip.cost.total, trip.load_kg
        saving = _baseline_cost(problem, trip) - cost
        notes = [str(broken) for broken in plan.violations if broken.vehicle == trip.vehicle]
        if saving < 0:
            by_hand = trip.type.service == GRADING
            notes.append(_("Dearer than grading by hand") if by_hand else _("Dearer than a cold store"))
        cells = (
            *(trip.vehicle.label, trip.leave_min, trip.return_min, len(trip.visits)),
            *(in_unit(kg), _ratio(kg, trip.type.capacity_kg), trip.km),
            *(cost, _ratio(cost, in_unit(kg)), saving),
            *(" · ".join(notes), " → ".join(visit.farm.label for visit in trip.visits)),
        )
        rows.append(Row(cells, vehicle_colour(problem, trip.vehicle), bool(notes)))
    return Table(_("Vehicles"), columns, tuple(rows))


def stop_table(problem: Problem, plan: Plan) -> Table:
    columns = (
        Column(_("Vehicle")),
        Column(_("Stop no."), "whole"),
        Column(_("Farm no.")),
        Column(_("Farm")),
        Column(_("Service")),
        Column(weight_label(_("Load")), "whole"),
        Column(_("Drive (km)"), "km"),
        Column(_("Arrives"), "time"),
        Column(_("Wait (min)"), "whole"),
        Column(_("Starts"), "time"),
        Column(_("Ends"), "time"),
    )
    rows = [
        Row(
            (
                *(v.vehicle.label, number, v.farm.id, v.farm.label, _(SERVICE_LABELS[v.service])),
                *(in_unit(v.kg), v.km, v.arrive_min, v.wait_min, v.start_min, v.end_min),
            ),
            vehicle_colour(problem, trip.vehicle),
        )
        for trip in plan.trips
        for number, v in enumerate(trip.visits, 1)
    ]
    return Table(_("All stops"), columns, tuple(rows))


def farm_table(plan: Plan) -> Table:
    columns = (
        Column(_("Farm no.")),
        Column(_("Farm")),
        Column(_("Window opens"), "time"),
        Column(_("Window closes"), "time"),
        Column(_("Grader")),
        Column(_("Grading starts"), "time"),
        Column(_("Grading ends"), "time"),
        Column(_("Gap (min)"), "whole"),
        Column(_("Pre-cooler")),
        Column(_("Pre-cooling starts"), "time"),
        Column(_("Pre-cooling ends"), "time"),
        Column(_("Note")),
    )
    rows = []
    for outcome in plan.outcomes:
        farm = outcome.farm
        notes = troubles(outcome) + [str(broken) for broken in plan.violations if broken.farm == farm.id]
        cells = (
            *(farm.id, farm.label, farm.window_start_min, farm.window_end_min),
            *(*_visit_cells(outcome.grading), outcome.gap_min, *_visit_cells(outcome.precooling)),
            " · ".join(notes),
        )
        rows.append(Row(cells, alert=bool(notes)))
    return Table(_("Service times"), columns, tuple(rows))


def unserved_table(problem: Problem, plan: Plan) -> Table:
    columns = tuple(map(Column, (_("Farm no."), _("Farm"), _("Reason"), _("Remedy"))))
    rows = [
        Row((left.farm, problem.site(left.farm).label, left.reason, left.remedy)) for left in plan.unserved
    ]
    return Table(_("Unserved farms"), columns, tuple(rows))


def broken_rule_table(plan: Plan) -> Table:
    columns = tuple(map(Column, (_("Vehicle"), _("Farm"), _("Broken rule"))))
    rows = [Row((b.vehicle and b.vehicle.label, b.farm_label, str(b)), alert=True) for b in plan.violations]
    return Table(_("Broken rules"), columns, tuple(rows))


def _visit_cells(visit: Visit | None) -> tuple[str | float | None, ...]:
    return (visit.vehicle.label, visit.start_min, visit.end_min) if visit else (None, None, None)


def _baseline_cost(problem: Problem, trip: Trip) -> float:
    return problem.settings.baseline.per_kg(trip.type.service) * trip.load_kg


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
