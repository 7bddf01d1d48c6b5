"""The result tables of a plan, defined once for the pages, the workbook and the report."""

from collections.abc import Collection
from typing import NamedTuple

from gpsched.figures.details import FALLBACK_LABELS, fallback_line, troubles, truck_alerts, truck_name
from gpsched.figures.itinerary import Step, itinerary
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
    SearchReport,
    Trip,
    VehicleId,
    Visit,
    VisitId,
)
from gpsched.search.algorithms import ALGORITHMS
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
    """The figures that sum a plan up, the most telling first.

    A farm is counted once: as served by trucks alone, as on the fallback in whole or in part, or as
    unserved. The tonnes and the saving are those of the trucks' own work: the fallback is the old way.
    """
    services = [trip.type.service for trip in plan.trips]
    gaps = [outcome.gap_min for outcome in plan.outcomes if outcome.gap_min is not None]
    troubled = sum(bool(troubles(outcome)) for outcome in plan.outcomes)
    overrun = round(max(gaps, default=0)) > problem.settings.rules.max_gap_min
    saving = sum(_baseline_cost(problem, trip) - trip.cost.total for trip in plan.trips)
    served = {outcome.farm.id for outcome in plan.outcomes} - {left.farm for left in plan.fallback}
    tonnes = dict.fromkeys(SERVICES, 0.0)
    for trip in plan.trips:
        tonnes[trip.type.service] += trip.load_kg / 1000
    return {
        "graded": Headline(_("Graded (t)"), tonnes[GRADING], "tonnes"),
        "precooled": Headline(_("Pre-cooled (t)"), tonnes[PRECOOLING], "tonnes"),
        "served": Headline(_("Farms planned"), len(served), "whole"),
        "fallback": Headline(_("Farms left to hand or cold store"), len(plan.fallback), "whole"),
        "unserved": Headline(_("Unserved farms"), len(plan.unserved), "whole", bool(plan.unserved)),
        "graders": Headline(_("Graders"), services.count(GRADING), "whole"),
        "precoolers": Headline(_("Pre-coolers"), services.count(PRECOOLING), "whole"),
        "cost": Headline(_("Total cost (yuan)"), plan.cost.total, "money"),
        "km": Headline(_("Distance (km)"), sum(trip.km for trip in plan.trips), "km"),
        "longest_gap": Headline(_("Longest gap (min)"), max(gaps, default=None), "whole", overrun),
        "mean_gap": Headline(_("Mean gap (min)"), sum(gaps) / len(gaps) if gaps else None, "whole"),
        "troubled": Headline(_("Farms needing attention"), troubled, "whole", bool(troubled)),
        "saving": Headline(_("Saved on hand work and cold store (yuan)"), saving, "money", saving < 0),
    }


def headlines_in_use(problem: Problem, plan: Plan) -> list[Headline]:
    """For a file: the fallback is counted only on a day that allows it."""
    found = headlines(problem, plan)
    return [
        headline for key, headline in found.items() if key != "fallback" or problem.settings.rules.fallback
    ]


def search_notes(plan: Plan) -> list[str]:
    """How the plan was found: the algorithm, its time and its generations."""
    search = plan.search
    if not search or search.algorithm not in ALGORITHMS:
        return []
    text = _("{algorithm}, stopped after {seconds} s.") if search.stopped else _("{algorithm}, {seconds} s.")
    notes = [text.format(algorithm=_(ALGORITHMS[search.algorithm]), seconds=f"{search.seconds:.1f}")]
    if search.curve:
        notes.append(_generations_note(search))
    if search.proved:
        notes.append(_("No cheaper plan exists."))
    return notes


def _generations_note(search: SearchReport) -> str:
    if search.generations:
        return _("Generations: {count}.").format(count=f"{search.generations:,}")
    if search.stopped:
        return _("It had not finished a generation.")
    return _("The time allowed no generation. A longer search may find a better plan.")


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
    """Each part of the cost, and the total."""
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
            other = _(FALLBACK_LABELS[service])
            rate = problem.settings.baseline.per_kg(service)
            ours = _(SERVICE_LABELS[service]), in_unit(kg), cost, _ratio(cost, in_unit(kg))
            cells = *ours, other, per_unit(rate), rate * kg - cost
            rows.append(Row(cells, alert=cost > rate * kg))
    if plan.fallback:
        kg = sum(problem.site(left.farm).kg(service) for left in plan.fallback for service in left.services)
        cost = plan.cost.fallback
        rows.append(
            Row(
                (
                    _("Hand grading or cold store"),
                    in_unit(kg),
                    cost,
                    _ratio(cost, in_unit(kg)),
                    None,
                    None,
                    0.0,
                )
            )
        )
    return Table(_("Against grading by hand and a cold store"), columns, tuple(rows))


def vehicle_table(problem: Problem, plan: Plan, broken: Collection[VehicleId] = ()) -> Table:
    """A row for each truck. The capacity used is that of its fullest trip."""
    columns = (
        Column(_("Vehicle")),
        Column(_("Driver")),
        Column(_("Phone")),
        Column(_("Leaves"), "time"),
        Column(_("Returns"), "time"),
        Column(_("Trips"), "whole"),
        Column(_("Crew's break")),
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
    rows, any_returns = [], any(route.trip_count > 1 for route in plan.routes)
    for trip in plan.trips:
        truck, cost, kg, steps = trip.vehicle, trip.cost.total, trip.load_kg, itinerary(problem, trip)
        saving = _baseline_cost(problem, trip) - cost
        notes = truck_alerts(plan, truck, broken)
        if saving < 0:
            by_hand = trip.type.service == GRADING
            notes.append(_("Dearer than grading by hand") if by_hand else _("Dearer than a cold store"))
        breaks = [s.hours for s in steps if s.action == "break"]
        places = [s.visit.farm.label if s.visit else f"[{_('Depot')}]" for s in steps[1:-1] if s.site]
        cells = (
            *(
                truck.label,
                truck.driver,
                truck.phone,
                trip.leave_min,
                None if truck in broken else trip.return_min,
            ),
            *(len(trip.trip_loads_kg) if any_returns else None, " ".join(breaks), len(trip.visits)),
            *(in_unit(kg), _ratio(max(trip.trip_loads_kg), trip.type.capacity_kg), trip.km),
            *(cost, _ratio(cost, in_unit(kg)), saving, " · ".join(notes), " → ".join(places)),
        )
        rows.append(Row(cells, vehicle_colour(problem, truck), bool(notes)))
    table = Table(_("Vehicles"), columns, tuple(rows))
    return table.without_empty(_("Driver"), _("Phone"), _("Trips"), _("Crew's break"))


def stop_table(problem: Problem, plan: Plan) -> Table:
    """Every visit, with the returns to the depot, breaks and delays between them."""
    columns = (
        Column(_("Vehicle")),
        Column(_("Driver")),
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

    def cells(step: Step) -> tuple[str | float | None, ...]:
        visit = step.visit
        if visit and not visit.unfinished:
            work = visit.farm.id, visit.farm.label, _(SERVICE_LABELS[visit.service]), in_unit(visit.kg)
            return *work, step.km, step.arrive_min, visit.wait_min, step.start_min, step.leave_min
        return None, None, step.label, None, step.km, step.arrive_min, None, step.start_min, step.leave_min

    rows = [
        Row(
            (trip.vehicle.label, trip.vehicle.driver, step.number, *cells(step)),
            vehicle_colour(problem, trip.vehicle),
        )
        for trip in plan.trips
        for step in itinerary(problem, trip)[1:-1]
    ]
    return Table(_("All stops"), columns, tuple(rows)).without_empty(_("Driver"))


def farm_table(plan: Plan) -> Table:
    """A row for each farm that a truck visits."""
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
    rows, fallback = [], {left.farm: [fallback_line(left)] for left in plan.fallback}
    for outcome in plan.outcomes:
        farm = outcome.farm
        notes = troubles(outcome) + [str(broken) for broken in plan.violations if broken.farm == farm.id]
        cells = (
            *(farm.id, farm.label, farm.window_start_min, farm.window_end_min),
            *(*_visit_cells(outcome.grading), outcome.gap_min, *_visit_cells(outcome.precooling)),
            " · ".join([*notes, *fallback.get(farm.id, ())]),
        )
        rows.append(Row(cells, alert=bool(notes)))
    return Table(_("Service times"), columns, tuple(rows))


def fallback_table(problem: Problem, plan: Plan) -> Table:
    """The farms left to hand grading or the cold store, with what it takes to ring them."""
    columns = (
        *map(Column, (_("Farm no."), _("Farm"), _("Village"), _("Phone"))),
        *(Column(weight_label(_(FALLBACK_LABELS[service])), "whole") for service in SERVICES),
        Column(_("Grader")),
        Column(_("Grading ends"), "time"),
        Column(_("Cost (yuan)"), "money"),
    )
    rows = []
    for left in plan.fallback:
        farm = problem.site(left.farm)
        amounts = (in_unit(farm.kg(service)) if service in left.services else None for service in SERVICES)
        grader, _start_min, end_min = _visit_cells(plan.visits.get(VisitId(farm.id, GRADING)))
        rows.append(
            Row((farm.id, farm.label, farm.village, farm.phone, *amounts, grader, end_min, left.cost))
        )
    table = Table(_("Hand grading or cold store"), columns, tuple(rows))
    return table.without_empty(_("Village"), _("Phone"), _("Grader"), _("Grading ends"))


def unserved_table(problem: Problem, plan: Plan) -> Table:
    """The farms that get neither a truck nor the fallback."""
    columns = tuple(
        map(Column, (_("Farm no."), _("Farm"), _("Village"), _("Phone"), _("Reason"), _("Remedy")))
    )
    farms = [problem.site(left.farm) for left in plan.unserved]
    rows = [
        Row((farm.id, farm.label, farm.village, farm.phone, left.reason, left.remedy))
        for farm, left in zip(farms, plan.unserved, strict=True)
    ]
    return Table(_("Unserved farms"), columns, tuple(rows)).without_empty(_("Village"), _("Phone"))


def broken_rule_table(plan: Plan) -> Table:
    """A row for each violation."""
    columns = tuple(map(Column, (_("Vehicle"), _("Farm"), _("Broken rule"))))
    rows = [
        Row((b.vehicle and truck_name(b.vehicle), b.farm_label, str(b)), alert=True) for b in plan.violations
    ]
    return Table(_("Broken rules"), columns, tuple(rows))


def _visit_cells(visit: Visit | None) -> tuple[str | float | None, ...]:
    return (truck_name(visit.vehicle), visit.start_min, visit.end_min) if visit else (None, None, None)


def _baseline_cost(problem: Problem, trip: Trip) -> float:
    return problem.settings.baseline.per_kg(trip.type.service) * trip.load_kg


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
