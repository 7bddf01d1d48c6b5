"""The season day by day: weights, fees and cost, and the use of the trucks."""

import datetime
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gpsched.figures import PALETTE, chart
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, SERVICES, Service
from gpsched.season.ledger import ClosedDay
from gpsched.weights import in_unit, weight_label

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_HEIGHT_PX = 215
_MS_PER_DAY = 86_400_000
# What one day's bars fill together.
_BARS_MS = 0.8 * _MS_PER_DAY


def season_charts(days: Sequence[ClosedDay]) -> list["Figure"]:
    """Weights, fees against cost, trucks out, and the share of their time out that they work."""

    def by_service(figure: Any, kind: str = "bar") -> list[dict[str, Any]]:
        return [
            _series(kind, _(SERVICE_LABELS[service]), days, [figure(day, service) for day in days], colour)
            for service, colour in zip(SERVICES, PALETTE[:2], strict=True)
        ]

    money = [
        _series("bar", _("Fees"), days, [day.fee_total for day in days], PALETTE[2]),
        _series("scatter", _("Running cost"), days, [day.cost for day in days], PALETTE[3]),
    ]
    return [
        _daily(days, by_service(lambda day, service: in_unit(day.kg(service))), weight_label(_("Weight"))),
        _daily(days, money, _("yuan")),
        _daily(days, by_service(lambda day, s: sum(t.service == s for t in day.trucks)), _("Trucks out")),
        _daily(days, by_service(_working_share, "scatter"), _("Time out spent working"), ".0%"),
    ]


def _working_share(day: ClosedDay, service: Service) -> float | None:
    trucks = [truck for truck in day.trucks if truck.service == service]
    out_min = sum(truck.out_min for truck in trucks)
    return sum(truck.work_min for truck in trucks) / out_min if out_min else None


def _series(
    kind: str, name: str, days: Sequence[ClosedDay], values: list[Any], colour: str
) -> dict[str, Any]:
    dates = [day.date.isoformat() for day in days]
    look = {"mode": "lines+markers"} if kind == "scatter" else {}
    return {"type": kind, "name": name, "x": dates, "y": values, "marker": {"color": colour}, **look}


def _daily(
    days: Sequence[ClosedDay], traces: list[dict[str, Any]], title: str, form: str = ",.0f"
) -> "Figure":
    # Dates in figures, since plotly would name the months in English.
    step_days = (days[-1].date - days[0].date).days // 10 + 1
    xaxis = {"type": "date", "tickformat": "%m-%d", "dtick": step_days * _MS_PER_DAY, "showgrid": False}
    xaxis |= {"tick0": days[0].date.isoformat(), "range": _date_range(days)}
    # Left to itself, plotly widens bars to the shortest gap between two closed days.
    bars = [trace for trace in traces if trace["type"] == "bar"]
    for position, bar in enumerate(bars):
        bar["width"] = _BARS_MS / len(bars)
        bar["offset"] = position * bar["width"] - _BARS_MS / 2
    highest = max((value or 0 for trace in traces for value in trace["y"]), default=0)
    yaxis = {"title": title, "tickformat": form, "rangemode": "tozero"}
    # A count of two trucks would be ticked 0, 1, 1, 2, 2.
    whole = {"dtick": 1} if form == ",.0f" and highest < 6 else {}
    return chart(traces, height=_HEIGHT_PX, hovermode="x unified", xaxis=xaxis, yaxis=yaxis | whole)


def _date_range(days: Sequence[ClosedDay]) -> list[str]:
    """Half a day beyond the first and the last tick."""
    half_day = datetime.timedelta(hours=12)
    first, last = (datetime.datetime.combine(day.date, datetime.time()) for day in (days[0], days[-1]))
    return [(first - half_day).isoformat(), (last + half_day).isoformat()]
