"""Tables and charts for running the day."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from gpsched.dispatch import CHANGE_LABELS, Disturbance, Offer, Placing, Replan, Stress, Trial
from gpsched.figures.result_table import Column, Row, Table
from gpsched.figures.theme import PALETTE, chart
from gpsched.i18n import _
from gpsched.model import COST_LABELS, GRADING, PRECOOLING, SERVICE_LABELS, Cost, VehicleId, clock

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_BINS = 40


def cost_change_table(before: Cost, after: Cost) -> Table:
    parts = [(_(COST_LABELS[part]), before.parts[part], after.parts[part]) for part in COST_LABELS]
    rows = [
        Row((label, old, new, new - old), alert=new - old >= 0.005)
        for label, old, new in (*parts, (_("Total"), before.total, after.total))
    ]
    amounts = (Column(header, "money") for header in (_("Before"), _("After"), _("Difference")))
    return Table(_("Change in cost"), (Column(_("Cost part")), *amounts), tuple(rows))


def change_table(result: Replan) -> Table:
    def when(vehicle: VehicleId | None, start_min: float | None) -> str:
        return f"{clock(start_min)} {vehicle.label}" if vehicle and start_min is not None else ""

    rows = [
        Row(
            (
                result.problem.site(c.farm).label if c.farm in result.problem.table.index else c.farm,
                _(SERVICE_LABELS[c.service]),
                _(CHANGE_LABELS[c.kind]),
                when(c.old_vehicle, c.old_start_min),
                when(c.vehicle, c.start_min),
            ),
            alert=c.kind == "unserved",
        )
        for c in result.changes
    ]
    headers = _("Farm"), _("Service"), _("What changed"), _("Before"), _("After")
    return Table(_("What changed"), tuple(map(Column, headers)), tuple(rows))


def call_table(result: Replan) -> Table:
    rows = [Row((call.who, call.contact, _in_one_line(call.message))) for call in result.calls]
    headers = _("Whom to call"), _("Contact and notes"), _("What to say")
    return Table(_("Whom to call"), tuple(map(Column, headers)), tuple(rows))


def _in_one_line(message: str) -> str:
    opening, *stops = message.splitlines()
    return f"{opening} {' | '.join(stops)}".strip()


def disturbance_line(disturbance: Disturbance) -> str:
    return _(
        "Drivers to call: {drivers}. Visits on another truck: {moved}. Visits at another time: {retimed}, "
        "by {minutes:,.0f} min in all. This disturbance is weighed as {cost:,.2f} yuan, "
        "and is no part of the cost."
    ).format(
        drivers=disturbance.drivers,
        moved=disturbance.moved_visits,
        retimed=disturbance.retimed_visits,
        minutes=disturbance.shift_min,
        cost=disturbance.cost,
    )


def placing_line(placing: Placing) -> str:
    return _("{service} by {vehicle} as stop {position}, at {time}").format(
        service=_(SERVICE_LABELS[placing.visit.service]),
        vehicle=placing.vehicle.label,
        position=placing.position,
        time=clock(placing.start_min),
    )


def offer_line(offer: Offer) -> str:
    texts = {GRADING: _("Grading at {time} ({vehicle})"), PRECOOLING: _("Pre-cooling at {time} ({vehicle})")}
    parts = [texts[v.service].format(time=clock(v.start_min), vehicle=v.vehicle.label) for v in offer.visits]
    if offer.late_min:
        parts.append(_("{minutes} min after the window").format(minutes=offer.late_min))
    return _(", ").join(parts)


def extra_line(extra: Cost) -> str:
    return _("{amount:+z,.2f} yuan").format(amount=extra.total)


def trial_runs(trial: Trial) -> dict[str, Stress]:
    return {_("Plan in force"): trial.without, _("With the margin"): trial.with_margin}


def spread_table(runs: Mapping[str, Stress]) -> Table:
    """A column for each named run."""
    lines = {
        _("If all goes to plan"): [run.planned.total for run in runs.values()],
        _("A good day (10th percentile)"): [run.percentile(10) for run in runs.values()],
        _("The mean of all days"): [run.mean.total for run in runs.values()],
        _("A bad day (90th percentile)"): [run.percentile(90) for run in runs.values()],
        _("A very bad day (99th percentile)"): [run.percentile(99) for run in runs.values()],
    }
    columns = Column(_("Cost (yuan)")), *(Column(name, "money") for name in runs)
    return Table(
        _("Spread of the cost"), columns, tuple(Row((label, *costs)) for label, costs in lines.items())
    )


def risk_table(run: Stress) -> Table:
    """The farms that cost the most first. Fragile hand-overs are marked."""
    fragile = run.fragile
    rows = [
        Row(
            (r.farm.id, r.farm.label, r.late, r.gap_overrun, r.spoilage, r.failed_hand_over, r.mean_cost),
            alert=r.farm.id in fragile,
        )
        for r in sorted(run.risks, key=lambda risk: -risk.mean_cost)
    ]
    chances = (
        _("Chance of lateness"),
        _("Chance of gap overrun"),
        _("Chance of spoilage"),
        _("Hand-over fails"),
    )
    columns = (
        Column(_("Farm no.")),
        Column(_("Farm")),
        *(Column(header, "share") for header in chances),
        Column(_("Mean penalty (yuan)"), "money"),
    )
    return Table(_("Each farm's risks"), columns, tuple(rows))


def margin_pays(trial: Trial) -> bool:
    """Whether it makes the mean day or a bad day cheaper, by a yuan or more."""
    old, new = trial.without, trial.with_margin
    return min(new.mean.total - old.mean.total, new.percentile(90) - old.percentile(90)) <= -1


def margin_line(trial: Trial) -> str:
    old, new = trial.without, trial.with_margin
    changes = _(
        "The margin changes the planned cost by {planned:+z,.0f} yuan, the mean by {mean:+z,.0f} yuan, "
        "and a bad day's cost by {bad:+z,.0f} yuan."
    ).format(
        planned=new.planned.total - old.planned.total,
        mean=new.mean.total - old.mean.total,
        bad=new.percentile(90) - old.percentile(90),
    )
    return changes if margin_pays(trial) else f"{_('This margin does not pay.')} {changes}"


def spread_chart(runs: Mapping[str, Stress], *, height: int = 230) -> "Figure":
    """How many simulated days cost how much, with each plan's own cost as a dotted line."""
    colours: Sequence[str] = PALETTE[: len(runs)]
    edges = np.histogram_bin_edges(np.concatenate([run.totals for run in runs.values()]), _BINS)
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": ((edges[1:] + edges[:-1]) / 2).tolist(),
            "y": (np.histogram(run.totals, edges)[0] / len(run.totals)).tolist(),
            "marker": {"color": colour, "opacity": 0.7},
            "hovertemplate": "%{x:,.0f}: %{y:.1%}",
        }
        for (name, run), colour in zip(runs.items(), colours, strict=True)
    ]
    planned = [
        {
            "type": "line",
            **dict.fromkeys(("x0", "x1"), run.planned.total),
            **{"yref": "paper", "y0": 0, "y1": 1},
            "line": {"color": colour, "dash": "dot", "width": 2},
        }
        for run, colour in zip(runs.values(), colours, strict=True)
    ]
    return chart(
        bars,
        height=height,
        barmode="overlay",
        bargap=0.05,
        shapes=planned,
        showlegend=len(bars) > 1,
        xaxis={
            "title": _("A day's cost (yuan); dotted: as planned"),
            "tickformat": ",.0f",
            "fixedrange": True,
        },
        yaxis={"title": _("Share of days"), "tickformat": ".0%", "fixedrange": True},
    )
