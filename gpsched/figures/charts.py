"""Cost by part, and how searches converge."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from gpsched.figures.text import plotly_text
from gpsched.figures.theme import ALERT, FALLBACK, PALETTE, chart
from gpsched.i18n import _
from gpsched.model import COST_LABELS, Cost, Generation, Progress

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# Blues and greens for running the trucks; warm colours for what bad timing costs.
COST_COLOURS = dict(
    zip(
        COST_LABELS,
        ("#332288", "#0072B2", "#44AA99", "#E69F00", "#D55E00", ALERT, "#882255", FALLBACK),
        strict=True,
    )
)
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_MOST_MARKERS = 40
_LEAST_MARGIN_YUAN = 2.0


def cost_chart(cost: Cost) -> "Figure":
    amounts = list(cost.parts.values())
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [_(COST_LABELS[part]) for part in cost.parts],
        "x": amounts,
        "marker": {"color": [COST_COLOURS[part] for part in cost.parts]},
        "text": [
            f"{amount:,.2f} · {amount / cost.total:.0%}" if amount >= 0.005 else "0" for amount in amounts
        ],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    return chart(
        [bars],
        height=230,
        barcornerradius=3,
        bargap=0.3,
        margin={"r": 120},
        xaxis={"visible": False, "range": [0, max(amounts) or 1], "fixedrange": True},
        yaxis={"autorange": "reversed", "ticklabelstandoff": 6, "showgrid": False, "fixedrange": True},
    )


def convergence_chart(searches: Mapping[str, Sequence[Progress]], *, by_iterations: bool = False) -> "Figure":
    """The best cost so far of each named search, against seconds or iterations."""
    lines = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": plotly_text(name),
            "x": [at.iterations if by_iterations else at.seconds for at in history],
            "y": [at.cost for at in history],
            "customdata": [at.unserved for at in history],
            "line": {"shape": "hv", "color": PALETTE[n % len(PALETTE)], "dash": _DASHES[n % len(_DASHES)]},
            "marker": {"size": [0] * (len(history) - 1) + [8], "opacity": 1},
            "hovertemplate": f"%{{y:,.2f}} · {_('Unserved')} %{{customdata}}",
        }
        for n, (name, history) in enumerate(searches.items())
    ]
    return chart(
        lines,
        showlegend=len(lines) > 1,
        hovermode="x unified",
        xaxis={"title": _("Iterations") if by_iterations else _("Seconds"), "rangemode": "tozero"},
        yaxis={"title": _("Best cost (yuan)"), "tickformat": ",.0f"},
    )


def generation_chart(curve: Sequence[Generation]) -> "Figure":
    """The best and the mean cost of a genetic algorithm's population, generation by generation."""
    numbers = [generation.number for generation in curve]

    def line(name: str, costs: list[float], colour: str, dash: str) -> dict[str, object]:
        return {
            "type": "scatter",
            "mode": "lines+markers" if len(curve) <= _MOST_MARKERS else "lines",
            "name": name,
            "x": numbers,
            "y": costs,
            "line": {"color": colour, "dash": dash},
            "hovertemplate": "%{y:,.2f}",
        }

    best = line(_("Best plan"), [generation.best_cost for generation in curve], PALETTE[0], "solid")
    mean = line(
        _("Mean of the population"), [generation.mean_cost for generation in curve], PALETTE[1], "dot"
    )
    if any(generation.unserved for generation in curve):
        # The cost rises where a generation serves one more farm.
        best["customdata"] = [generation.unserved for generation in curve]
        best["hovertemplate"] = f"%{{y:,.2f}} · {_('Unserved')} %{{customdata}}"
    # Left to itself, a short axis would be marked at half generations.
    tick_step = 1 if max(numbers) <= 10 else None
    lowest = min(generation.best_cost for generation in curve)
    highest = max(generation.mean_cost for generation in curve)
    # Left to itself, the cost axis of a population of equal plans would magnify their rounding errors.
    margin = max(_LEAST_MARGIN_YUAN, (highest - lowest) / 12)
    cost_range = lowest - margin, highest + margin
    return chart(
        [best, mean],
        hovermode="x unified",
        xaxis={"title": _("Generation"), "dtick": tick_step, "tickformat": ",d", "fixedrange": True},
        yaxis={"title": _("Cost (yuan)"), "range": cost_range, "tickformat": ",.2~f", "fixedrange": True},
    )
