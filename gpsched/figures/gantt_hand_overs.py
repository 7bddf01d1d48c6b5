"""How the chart by vehicle shows which pre-cooling follows which grading."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from gpsched.figures.itinerary import hand_overs
from gpsched.figures.theme import INK, MUTED, tint
from gpsched.i18n import _
from gpsched.model import Plan, VehicleId

# With more hand-overs than this in a chart, only those between rows this close get a line.
_MOST_LINES, _CLOSE_ROWS = 25, 2


class Link(NamedTuple):
    """A hand-over's two bars. One that is on another page has no row."""

    grading_row: int | None
    grading_end_min: float
    grader_colour: str
    precooling_row: int | None
    precooling_start_min: float
    precooler_colour: str
    # It gets a line however many there are.
    singled_out: bool


def in_teams(plan: Plan) -> list[VehicleId]:
    """The trucks in the plan's order, but with each pre-cooler under the grader that it follows most."""
    followed: dict[VehicleId, Counter[VehicleId]] = defaultdict(Counter)
    for grading, precooling in hand_overs(plan):
        followed[precooling.vehicle][grading.vehicle] += 1
    trucks = [trip.vehicle for trip in plan.trips]
    position = {truck: number for number, truck in enumerate(trucks)}

    def place(truck: VehicleId) -> tuple[int, bool]:
        if truck not in followed:
            return position[truck], False
        ((grader, _count),) = followed[truck].most_common(1)
        return position[grader], True

    return sorted(trucks, key=place)


def hand_over_traces(links: Sequence[Link], half_bar_rows: float, sign_px: float) -> list[dict[str, Any]]:
    """Each bar has a sign in the other truck's colour, on the edge that faces it. Lines join the signs."""
    ends = [_ends(link, half_bar_rows) for link in links]
    on_page = [link for link in links if link.grading_row and link.precooling_row]
    few = len(on_page) <= _MOST_LINES
    joined = [link for link in on_page if few or link.singled_out or _rows_apart(link) <= _CLOSE_ROWS]
    shared = {"type": "scatter", "legendgroup": "hand-over", "hoverinfo": "skip", "showlegend": False}
    lines = shared | {
        "mode": "lines",
        "name": _("Hand-over"),
        "x": [x for link in joined for x in (link.grading_end_min, link.precooling_start_min, None)],
        "y": [y for link in joined for y in (*_ends(link, half_bar_rows), None)],
        "line": {"color": INK, "width": 1},
        "opacity": 0.55,
    }
    # As on the map, a pre-cooler is a square and a grader is round.
    next_trucks = shared | {
        "mode": "markers",
        "name": _("Pre-cooler that follows"),
        "x": [link.grading_end_min for link in links],
        "y": [grading_y for grading_y, _precooling_y in ends],
        "marker": {
            "symbol": "square",
            "size": sign_px - 2,
            "color": [tint(link.precooler_colour) for link in links],
            "line": {"color": [link.precooler_colour for link in links], "width": 2},
        },
    }
    trucks_before = shared | {
        "mode": "markers",
        "name": _("Grader that went before"),
        "x": [link.precooling_start_min for link in links],
        "y": [precooling_y for _grading_y, precooling_y in ends],
        "marker": {
            "size": sign_px + 1,
            "color": [link.grader_colour for link in links],
            "line": {"color": "white", "width": 1},
        },
    }
    sample = shared | {
        "mode": "lines+markers",
        "name": hand_over_legend(),
        "x": [None],
        "y": [None],
        "line": {"color": MUTED, "width": 1},
        "marker": {"size": 8, "color": MUTED},
        "showlegend": True,
    }
    return [lines, next_trucks, trucks_before, sample]


def hand_over_legend() -> str:
    return _("Hand-over (partner's colour)")


def _rows_apart(link: Link) -> int:
    return abs((link.grading_row or 0) - (link.precooling_row or 0))


def _ends(link: Link, half_bar_rows: float) -> tuple[float | None, float | None]:
    """The heights of the two signs."""
    first, second = link.grading_row, link.precooling_row
    towards = -half_bar_rows if first and second and second < first else half_bar_rows
    return first + towards if first else None, second - towards if second else None
