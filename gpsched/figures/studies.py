"""A study as charts and a table. Row k of the table is `study.rows[k]`."""

from collections.abc import Callable, Mapping, Sequence
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np

from gpsched.figures.charts import COST_COLOURS, convergence_chart
from gpsched.figures.result_table import Column, Kind, Row, Table
from gpsched.figures.results import headlines
from gpsched.figures.text import plotly_text
from gpsched.figures.theme import ALERT, INK, NEUTRAL, PALETTE, chart, tint
from gpsched.i18n import _
from gpsched.model import COST_LABELS, Progress
from gpsched.studies import Point, Study, cost_without_trucks, point_label, shown_value

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_HEIGHT = 290
_HEADLINES = ("cost", "unserved", "graders", "precoolers", "mean_gap", "longest_gap")
_FIXED = {"fixedrange": True}


def study_table(study: Study) -> Table:
    if study.kind == "demand":
        return _demand_table(study)
    labels = headlines(study.problem, study.points[0].plan)
    first = [Column(knob.heading) for knob in study.knobs] or [Column(_("Planned by"))]
    raced = study.kind == "algorithms"
    timing = [Column(_("Best found after (s)"), "km"), Column(_("Iterations"), "whole")] if raced else []
    columns = (
        *first,
        *(Column(labels[key].label, labels[key].kind) for key in _HEADLINES),
        *timing,
        *(Column(_(label), "money") for label in COST_LABELS.values()),
    )
    rows, fewest = [], min(len(point.plan.unserved) for point in study.points)
    for point in study.points:
        summary, search = headlines(point.problem, point.plan), point.plan.search
        cells = (
            *(map(shown_value, point.values) if point.values else [point_label(study, point)]),
            *(summary[key].value for key in _HEADLINES),
            *((search.history[-1].seconds, search.iterations) if raced and search else ()),
            *point.plan.cost.parts.values(),
        )
        rows.append(Row(cells, alert=len(point.plan.unserved) > fewest))
    if study.kind == "coordination":
        rows.append(Row((_by_hand(), cost_without_trucks(study), *[None] * (len(columns) - 2))))
    return Table(_("What-if study"), columns, tuple(rows))


def _by_hand() -> str:
    return _("By hand and a cold store")


def _demand_table(study: Study) -> Table:
    def headline(key: str) -> Callable[[Point], float | None]:
        return lambda point: headlines(point.problem, point.plan)[key].value

    measures: list[tuple[str, Kind, Callable[[Any], float], Callable[[Point], float | None]]] = [
        (_("Mean fill"), "share", fmean, _fill),
        (_("Lowest fill"), "share", min, _fill),
        (_("Highest fill"), "share", max, _fill),
        (_("Mean cost (yuan)"), "money", fmean, _cost),
        (_("Lowest cost (yuan)"), "money", min, _cost),
        (_("Highest cost (yuan)"), "money", max, _cost),
        (_("Mean pre-coolers"), "km", fmean, headline("precoolers")),
        (_("Mean unserved farms"), "km", fmean, headline("unserved")),
    ]
    rows = []
    for draws in study.rows:
        cells = [
            summarise(values) if (values := _known(measure, draws)) else None
            for _header, _kind, summarise, measure in measures
        ]
        rows.append(Row((draws[0].values[0] / 100, *cells, len(draws)), alert=bool(cells[-1])))
    middle = (Column(header, kind) for header, kind, *_rest in measures)
    columns = Column(_("Share pre-cooled"), "share"), *middle, Column(_("Draws"), "whole")
    return Table(_("What-if study"), columns, tuple(rows))


def _cost(point: Point) -> float:
    return point.plan.cost.total


def _fill(point: Point) -> float | None:
    return point.precooler_fill


def _known(measure: Callable[[Point], float | None], points: Sequence[Point]) -> list[float]:
    return [value for point in points if (value := measure(point)) is not None]


def study_charts(study: Study) -> list["Figure"]:
    """One chart, or two that belong side by side."""
    if study.kind == "fleet":
        return [_fleet_chart(study)]
    if study.kind == "demand":
        fill, cost = _("How full the pre-coolers are"), _("Total cost (yuan)")
        return [_spread_chart(study, _fill, fill, ".0%"), _spread_chart(study, _cost, cost, ",.0f")]
    if study.kind == "algorithms":
        return [race_chart({_(point.name): _whole_history(point) for point in study.points})]
    return [_cost_chart(study), *([_gaps_chart(study)] if study.kind == "gap" else [])]


def _categories(study: Study) -> tuple[list[str], dict[str, Any]]:
    """Each point's place on the x axis, and that axis."""
    one = len(study.knobs) == 1
    labels = [shown_value(p.values[0]) if one else plotly_text(point_label(study, p)) for p in study.points]
    title = plotly_text(study.knobs[0].heading) if one else None
    return labels, {"type": "category", "title": title, **_FIXED}


def _cost_chart(study: Study) -> "Figure":
    labels, axis = _categories(study)

    def bars(name: str, x: list[str], y: list[float], colour: str) -> dict[str, Any]:
        hover = f"{name} %{{y:,.2f}}<extra></extra>"
        return {
            "type": "bar",
            "name": name,
            "x": x,
            "y": y,
            "marker": {"color": colour},
            "hovertemplate": hover,
        }

    traces = [
        bars(_(label), labels, amounts, COST_COLOURS[part])
        for part, label in COST_LABELS.items()
        if max(amounts := [point.plan.cost.parts[part] for point in study.points]) >= 0.005
    ]
    tops = [(label, _cost(point), _summary(point)) for label, point in zip(labels, study.points, strict=True)]
    if study.kind == "coordination":
        cost = cost_without_trucks(study)
        traces.append(bars(_by_hand(), [_by_hand()], [cost], NEUTRAL) | {"showlegend": False})
        tops.append((_by_hand(), cost, f"<b>{cost:,.0f}</b>"))
    x, y, text = zip(*tops, strict=True)
    totals = {"type": "scatter", "mode": "text", "x": x, "y": y, "text": text, "textposition": "top center"}
    return chart(
        [*traces, totals | {"showlegend": False, "hoverinfo": "skip", "cliponaxis": False}],
        height=_HEIGHT,
        barmode="stack",
        bargap=0.4,
        showlegend=True,
        legend={"traceorder": "normal"},
        hovermode="x unified",
        xaxis=axis,
        yaxis={"title": _("Cost (yuan)"), "tickformat": ",.0f", "range": [0, 1.35 * max(y) or 1], **_FIXED},
    )


def _summary(point: Point) -> str:
    summary = headlines(point.problem, point.plan)
    trucks = _("{graders} + {precoolers} trucks").format(
        graders=summary["graders"].value, precoolers=summary["precoolers"].value
    )
    lines = [f"<b>{_cost(point):,.0f}</b>", trucks]
    if point.plan.fallback:
        lines.append(_("{count} the old way").format(count=len(point.plan.fallback)))
    if left := len(point.plan.unserved):
        lines.append(f'<span style="color:{ALERT}">{_("{count} unserved").format(count=left)}</span>')
    return "<br>".join(lines)


def _gaps_chart(study: Study) -> "Figure":
    labels, axis = _categories(study)
    gaps = [(label, gap) for label, p in zip(labels, study.points, strict=True) for gap in p.gaps_min]
    farms = {
        "type": "box",
        "name": _("Gaps that the farms get"),
        "x": [label for label, _gap in gaps],
        "y": np.round([gap for _label, gap in gaps], 1) + 0,
        "boxpoints": "all",
        "pointpos": 0,
        "jitter": 0.7,
        "marker": {"size": 4, "opacity": 0.6, "color": PALETTE[0]},
        "line": {"width": 1},
        "fillcolor": tint(PALETTE[0]),
    }
    limits = {
        "type": "scatter",
        "mode": "markers",
        "name": _("Longest allowed gap"),
        "x": labels,
        "y": [point.values[0] for point in study.points],
        "marker": {"symbol": "line-ew", "size": 34, "line": {"width": 2, "color": ALERT}},
        "hoverinfo": "skip",
    }
    yaxis = {"title": _("Gap (min)"), "rangemode": "tozero", **_FIXED}
    return chart([farms, limits], height=_HEIGHT, xaxis=axis, yaxis=yaxis)


def _spread_chart(
    study: Study, measure: Callable[[Point], float | None], title: str, number_format: str
) -> "Figure":
    rows = {draws[0].values[0]: values for draws in study.rows if (values := _known(measure, draws))}
    shares = list(rows)
    spread = {
        "type": "scatter",
        "mode": "lines",
        "name": _("Lowest to highest draw"),
        "x": shares + shares[::-1],
        "y": [*map(min, rows.values()), *map(max, reversed(rows.values()))],
        "fill": "toself",
        "fillcolor": tint(PALETTE[0]),
        "line": {"color": tint(PALETTE[0])},
        "hoverinfo": "skip",
    }
    mean = {
        "type": "scatter",
        "mode": "lines+markers",
        "name": _("Mean of the draws"),
        "x": shares,
        "y": [fmean(values) for values in rows.values()],
        "line": {"color": PALETTE[0]},
        "hovertemplate": f"%{{x}} · %{{y:{number_format}}}<extra></extra>",
    }
    return chart(
        [spread, mean],
        height=_HEIGHT,
        xaxis={"title": _("Share pre-cooled"), "ticksuffix": "%", "tickvals": shares, **_FIXED},
        yaxis={"title": title, "tickformat": number_format, **_FIXED},
    )


def _fleet_chart(study: Study) -> "Figure":
    """A cell for each fleet. Leaving farms out is cheaper, so only fleets that serve the most are shaded."""
    fewest = min(len(point.plan.unserved) for point in study.points)
    full = [point for point in study.points if len(point.plan.unserved) == fewest]
    least, most = min(map(_cost, full)), max(map(_cost, full))
    counts = [[shown_value(n) for n in sorted({p.values[k] for p in study.points})] for k in range(2)]
    shades: list[list[float | None]] = [[None] * len(counts[0]) for _row in counts[1]]
    texts = [[""] * len(counts[0]) for _row in counts[1]]
    for point in study.points:
        column, row = (axis.index(shown_value(n)) for axis, n in zip(counts, point.values, strict=True))
        left = len(point.plan.unserved)
        shades[row][column] = -1 if left > fewest else (_cost(point) - least) / max(1, most - least)
        old_way = len(point.plan.fallback)
        served = _("{count} the old way").format(count=old_way) if old_way else _("all served")
        texts[row][column] = f"<b>{_cost(point):,.0f}</b><br>" + (
            _("{count} unserved").format(count=left) if left else served
        )
    cells = {
        "type": "heatmap",
        "x": counts[0],
        "y": counts[1],
        "z": shades,
        "zmin": -1,
        "zmax": 1,
        "colorscale": [[0, tint(ALERT)], [0.5, PALETTE[4]], [1, tint(PALETTE[4])]],
        "text": texts,
        "texttemplate": "%{text}",
        "textfont": {"color": INK},
        "showscale": False,
        "xgap": 3,
        "ygap": 3,
        "hoverinfo": "skip",
    }
    xaxis, yaxis = (
        {"type": "category", "title": plotly_text(knob.heading), "showgrid": False, **_FIXED}
        for knob in study.knobs
    )
    return chart([cells], height=max(_HEIGHT, 60 + 42 * len(counts[1])), xaxis=xaxis, yaxis=yaxis)


def _whole_history(point: Point) -> list[Progress]:
    """A history notes only improvements; its line should reach the end of the run."""
    search = point.plan.search
    assert search
    end = Progress(search.seconds, search.iterations, _cost(point), len(point.plan.unserved), 1.0)
    return [*search.history, end]


def race_chart(histories: Mapping[str, Sequence[Progress]]) -> "Figure":
    """The curves, seen close enough to tell their ends apart: first plans can cost several times as much."""
    figure = convergence_chart(histories).update_layout(height=_HEIGHT + 30, showlegend=True)
    if ends := [history[-1].cost for history in histories.values() if history]:
        highest = max(at.cost for history in histories.values() for at in history)
        top = min(highest, max(ends) + max(max(ends) - min(ends), 0.1 * max(ends)))
        margin = 0.05 * (top - min(ends)) or 1
        figure.update_yaxes(range=[min(ends) - margin, top + margin])
    return figure
