"""What the two Gantt views share: rows of bars and marks along a clock, drawn by plotly."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from gpsched.figures.gantt_hand_overs import Link, hand_over_legend, hand_over_traces
from gpsched.figures.text import plotly_text, shortened, text_width
from gpsched.figures.theme import ALERT, FALLBACK, INK, MUTED, NEUTRAL, chart, ink_on, tint
from gpsched.i18n import N_, _
from gpsched.model import GRADING, PRECOOLING, SERVICE_LABELS, TOLERANCE, Visit, VisitId, clock

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_LOWEST_ROW_PX, _ROW_PX, _TALLEST_ROW_PX = 13, 24, 56
# Below this height, a row's bars fill more of it and its letters are smaller.
_LOW_ROW_PX = 19
# For the clock above the rows and the legend under them, and for each line of that legend.
_FRAME_PX, _LEGEND_LINE_PX = 36, 19
# From this height, a row has room for a line of names under its bars, and for a label of two lines.
_TWO_LINES_PX = 36
_LETTER_PX, _NAME_LETTER_PX = 5.8, 5.2
_FADED = 0.25


def _hatched(shape: str, ink: str, paper: str) -> dict[str, Any]:
    pattern = {"shape": shape, "size": 5, "solidity": 0.4, "fgcolor": ink, "bgcolor": paper}
    return {"color": paper, "pattern": pattern}


# Legend text, share of the row's height and look, from the back to the front.
_BARS: dict[str, tuple[str, float, dict[str, Any]]] = {
    "window": (N_("Window"), 0.9, {"color": "#E2E7EE"}),
    "event": (N_("Event"), 0.9, {"color": "#FDE68A"}),
    "out_of_service": (N_("Broken down"), 0.9, {"color": "#FBD5D5", "line": {"color": ALERT, "width": 1.5}}),
    "drive": (N_("Driving"), 0.14, {"color": NEUTRAL}),
    "wait": (N_("Waiting"), 0.4, _hatched("/", "#B7791F", "#FFF7E6")),
    "held_up": (N_("Held up"), 0.4, _hatched("\\", ALERT, "#FDECEA")),
    "break": (N_("Crew's break"), 0.4, _hatched(".", "#166534", "#D7F0DD")),
    "turnaround": (N_("At the depot"), 0.4, {"color": INK}),
    "gap": (N_("Gap"), 0.16, {"color": MUTED}),
    "late": (N_("Late"), 0.16, {"color": ALERT}),
    "overrun": (N_("Gap overrun"), 0.5, {"color": ALERT}),
    GRADING: (SERVICE_LABELS[GRADING], 0.72, {"color": MUTED, "line": {"color": "white", "width": 1}}),
    PRECOOLING: (
        SERVICE_LABELS[PRECOOLING],
        0.66,
        {"color": tint(MUTED), "line": {"color": MUTED, "width": 1.5}},
    ),
    "spoiling": (N_("Fruit losing value"), 0.16, {"color": "#7F1D1D"}),
}
_MARKS: dict[str, tuple[str, float, dict[str, Any]]] = {
    "deadline": (N_("Freshness deadline"), 0, {"symbol": "diamond-tall", "size": 9, "color": INK}),
    "unserved": (N_("Unserved"), 0, {"symbol": "x", "size": 11, "color": ALERT}),
    "fallback": (N_("Hand grading or cold store"), 0, {"symbol": "square", "size": 10, "color": FALLBACK}),
    "trouble": (N_("Needs attention"), -0.42, {"symbol": "triangle-up", "size": 10, "color": ALERT}),
    "fragile": (N_("Fragile hand-over"), -0.3, {"symbol": "triangle-down", "size": 13, "color": INK}),
    "reported": (N_("Event"), -0.3, {"symbol": "star", "size": 15, "color": "#B45309"}),
    "breakdown": (N_("Broken down"), 0, {"symbol": "x", "size": 19, "color": ALERT}),
}
# Each shares its mark's entry in the legend.
_EVENT_BARS = ("event", "out_of_service")


class _Item(NamedTuple):
    row: int
    start_min: float
    end_min: float
    hover: str
    colour: str = ""
    # The first of them that fits is written on the bar.
    texts: Sequence[str] = ()
    visit: VisitId | None = None
    # Written under the bar, where the row is tall enough and the bar too short.
    name: str = ""
    faded: bool = False


class _Row(NamedTuple):
    label: str
    two_lines: Sequence[str]
    alert: bool


class _HandOver(NamedTuple):
    grading: Visit
    precooling: Visit
    colours: tuple[str, str]
    singled_out: bool


def rows_that_fit(height_px: int, row_px: int = _LOWEST_ROW_PX) -> int:
    """In a chart of this height, with a legend of two lines."""
    return max(5, (height_px - _FRAME_PX - 2 * _LEGEND_LINE_PX) // row_px)


class GanttCanvas:
    """Gathers bars and marks, and draws each style as one trace however many rows there are."""

    def __init__(self, start_min: float, end_min: float, width_px: int, height_px: int) -> None:
        """Rows grow or shrink until the chart is `height_px` tall. With 0 they keep their usual height."""
        self._start_min, self.end_min = math.floor(start_min / 30) * 30 - 10, end_min + 20
        self._width_px, self._height_px = width_px, height_px
        self._rows: list[_Row] = []
        self._items: dict[str, list[_Item]] = defaultdict(list)
        self._links: list[_HandOver] = []
        self._lit_rows: list[int] = []

    def row(self, label: str, alert: bool = False, two_lines: Sequence[str] = (), lit: bool = False) -> None:
        """Start a row; bars and marks go to the latest one. A tall row has `two_lines` for its label."""
        self._rows.append(
            _Row(shortened(label, 36), [shortened(line, 36) for line in two_lines if line], alert)
        )
        self._lit_rows += [len(self._rows)] * lit

    def bar(
        self,
        style: str,
        start_min: float,
        end_min: float,
        hover: Sequence[str],
        texts: Sequence[str] = (),
        faded: bool = False,
    ) -> None:
        """A bar of no length is left out, but for a window or a call at the depot."""
        if end_min > start_min + TOLERANCE or style in ("window", "turnaround"):
            item = _Item(len(self._rows), start_min, end_min, _card(hover), texts=texts, faded=faded)
            self._items[style].append(item)

    def visit(
        self,
        visit: Visit,
        hover: Sequence[str],
        colour: str,
        texts: Sequence[str],
        name: str = "",
        faded: bool = False,
    ) -> None:
        """The bar carries the first of `texts` that fits, and its visit's id as `customdata`."""
        times = visit.start_min, visit.end_min
        # An unfinished stop must not stand for the visit, which another bar makes.
        made = None if visit.unfinished else visit.id
        item = _Item(len(self._rows), *times, _card(hover), colour, texts, made, name, faded)
        self._items[visit.service].append(item)

    def mark(self, style: str, at_min: float, hover: Sequence[str]) -> None:
        """A sign at one moment."""
        self._items[style].append(_Item(len(self._rows), at_min, at_min, _card(hover)))

    def link(self, grading: Visit, precooling: Visit, colours: tuple[str, str], singled_out: bool) -> None:
        """A hand-over, with the colours of its two trucks. It shows on whichever of its bars are drawn."""
        self._links.append(_HandOver(grading, precooling, colours, singled_out))

    def _drawn_links(self, visits: dict[VisitId, _Item]) -> list[Link]:
        rows = {visit: item.row for visit, item in visits.items()}
        return [
            Link(
                rows.get(grading.id),
                grading.end_min,
                grader_colour,
                rows.get(precooling.id),
                precooling.start_min,
                precooler_colour,
                singled_out,
            )
            for grading, precooling, (grader_colour, precooler_colour), singled_out in self._links
            if grading.id in rows or precooling.id in rows
        ]

    def figure(self, now_min: float | None, warning: str, chosen: VisitId | None) -> "Figure":
        """The chart, with frames round the `chosen` visit and the other visit to its farm."""
        visits = {i.visit: i for s in (GRADING, PRECOOLING) for i in self._items.get(s, ()) if i.visit}
        links = self._drawn_links(visits)
        now = [] if now_min is None else [_("Now {time}").format(time=clock(now_min))]
        frame_px = self._lay_out([*now, hand_over_legend()] if links else now, bool(warning))
        traces = [trace for style in _BARS if style in self._items for trace in self._bars(style)]
        if links:
            traces += hand_over_traces(links, 0.3 * self._scale, sign_px=7 if self._low else 9)
        traces += [self._marks(style) for style in _MARKS if style in self._items]
        traces += [self._names(list(visits.values()))] if self._named else []
        steps = (30, 60, 120, 180, 360, 720, math.ceil((self.end_min - self._start_min) / 1440) * 240)
        step = next((minutes for minutes in steps if minutes * self._px_per_min >= 52), steps[-1])
        ticks = list(range(math.ceil(self._start_min / step) * step, int(self.end_min) + 1, step))
        rows = max(len(self._rows), 1)
        figure = chart(
            traces,
            height=round(rows * self._row_px) + frame_px,
            barmode="overlay",
            barcornerradius=3,
            hovermode="closest",
            showlegend=True,
            margin={"t": 44 if warning else 22, "b": 4},
            legend={"y": 0, "yanchor": "top", "traceorder": "normal", "font": {"size": 11}},
            title={"text": warning, "font": {"color": ALERT, "size": 13}, "x": 0.01, "y": 1, "yanchor": "top"}
            | {"pad": {"t": 6}},
            xaxis={
                "range": [self._start_min, self.end_min],
                "tickvals": ticks,
                "ticktext": [clock(tick) for tick in ticks],
                "side": "top",
                "showgrid": True,
            },
            yaxis={
                "range": [rows + 0.6, 0.4],
                "tickvals": list(range(1, len(self._rows) + 1)),
                "ticktext": [self._label(row) for row in self._rows],
                "tickfont": {"color": INK, "size": 11 if self._low else 12},
                "ticklabelstandoff": 6,
                "showgrid": False,
                "fixedrange": True,
            },
        )
        for name in now:
            across = {"x0": now_min, "x1": now_min, "y0": 0, "y1": 1, "yref": "paper"}
            line = {"color": INK, "width": 2, "dash": "dash"}
            figure.add_shape(type="line", line=line, name=name, showlegend=True, **across)
        for visit, item in visits.items():
            if chosen and visit.farm == chosen.farm:
                half = 0.42 * self._scale
                box = {"x0": item.start_min, "x1": item.end_min, "y0": item.row - half, "y1": item.row + half}
                figure.add_shape(
                    type="rect", line={"color": INK, "width": 3 if visit == chosen else 2}, **box
                )
        for row in self._lit_rows:
            band = {"x0": 0, "x1": 1, "xref": "paper", "y0": row - 0.5, "y1": row + 0.5}
            figure.add_shape(type="rect", fillcolor="#FEF3C7", line={"width": 0}, layer="below", **band)
        return figure

    def _lay_out(self, more_entries: list[str], warned: bool) -> int:
        """Settle the rows' height and the clock's scale. Returns the height of all that is not rows."""
        styles = [style for style in self._items if style not in _EVENT_BARS]
        entries = [*(_((_BARS | _MARKS)[style][0]) for style in styles), *more_entries]
        widths = [text_width(entry) * 5.8 + 46 for entry in entries] or [1.0]
        room_px = max(self._width_px - 130, 100)
        lines = 1 if sum(widths) <= room_px else math.ceil(len(widths) / max(room_px // max(widths), 1))
        frame_px = _FRAME_PX + _LEGEND_LINE_PX * lines + (22 if warned else 0)
        each_px = (self._height_px - frame_px) / max(len(self._rows), 1) if self._height_px else _ROW_PX
        self._row_px = min(max(each_px, _LOWEST_ROW_PX), _TALLEST_ROW_PX)
        self._low = self._row_px < _LOW_ROW_PX
        self._tall = self._row_px >= _TWO_LINES_PX
        self._named = self._tall and any(item.name for items in self._items.values() for item in items)
        self._scale = 0.62 if self._named else min(1.0, 34 / self._row_px)
        labels = [line for row in self._rows for line in self._label_lines(row)]
        plot_px = max(self._width_px - 34 - 6.2 * max(map(text_width, labels), default=0), 100)
        self._px_per_min = plot_px / (self.end_min - self._start_min)
        return frame_px

    def _label_lines(self, row: _Row) -> list[str]:
        return list(row.two_lines) if self._tall and row.two_lines else [row.label]

    def _label(self, row: _Row) -> str:
        text = plotly_text(*self._label_lines(row))
        return f'<span style="color:{ALERT}">{text}</span>' if row.alert else text

    def _text(self, item: _Item) -> str:
        """Where names go under the bars, a bar holds a name only whole."""
        room = ((item.end_min - item.start_min) * self._px_per_min - 5) / _LETTER_PX
        texts = item.texts
        if self._named and item.name:
            texts = [texts[0], texts[-1]]
        return next((text for text in texts if text_width(text) <= room), "")

    def _bars(self, style: str) -> list[dict[str, Any]]:
        label, thickness, look = _BARS[style]
        items, thin = self._items[style], thickness < 0.2
        thickness *= self._scale
        if self._low and style in (GRADING, PRECOOLING):
            thickness += 0.14
        shared = {"type": "bar", "orientation": "h", "name": _(label), "legendgroup": style, "marker": look}
        bars = shared | {
            "y": [item.row for item in items],
            "base": [item.start_min for item in items],
            # What takes no time must still be seen.
            "x": [max(item.end_min - item.start_min, 3 / self._px_per_min) for item in items],
            "width": thickness,
            "hovertext": [item.hover for item in items],
            "hoverinfo": "text",
            # Without these, a click on a bar that has an opacity of its own fails in plotly.
            **{state: {"marker": {"opacity": 1}} for state in ("selected", "unselected")},
        }
        opacity = {"opacity": [_FADED if item.faded else 1 for item in items]}
        written = {
            "text": [plotly_text(self._text(item)) for item in items],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "constraintext": "none",
            "showlegend": False,
        }
        sample = {"x": [None], "y": [None], "name": _(label), "legendgroup": style, "hoverinfo": "skip"}
        if style in _EVENT_BARS:
            return [bars | written | {"textfont": {"color": "#7F1D1D", "size": 11}}]
        bars |= {"marker": look | opacity, "showlegend": False}
        if thin:
            # Spoiling goes on during pre-cooling, so it runs under that bar.
            bars |= {"offset": 0.34 * self._scale if style == "spoiling" else -thickness / 2}
            return [bars, sample | {"type": "scatter", "mode": "lines", "line": look | {"width": 3}}]
        if style in (GRADING, PRECOOLING):
            colours = [item.colour for item in items]
            if style == GRADING:
                marker = look | {"color": colours}
            else:
                marker = {"color": list(map(tint, colours)), "line": look["line"] | {"color": colours}}
            inks = [NEUTRAL if i.faded else ink_on(i.colour) if style == GRADING else INK for i in items]
            bars |= written | {
                "marker": marker | opacity,
                "textfont": {"color": inks, "size": 10 if self._low else 11},
            }
            bars |= {"customdata": [list(item.visit or ()) for item in items]}
        # The legend would show the first bar's colour, so it gets a sample of its own.
        return [bars, shared | sample]

    def _names(self, visits: list[_Item]) -> dict[str, Any]:
        """Each name starts under its bar, and may run on to where the row's next name starts."""
        named = sorted((item for item in visits if not item.faded), key=lambda i: (i.row, i.start_min))
        written = []
        for item, following in zip(named, [*named[1:], None], strict=False):
            until_min = following.start_min if following and following.row == item.row else self.end_min
            room = int(((until_min - item.start_min) * self._px_per_min - 3) / _NAME_LETTER_PX)
            if room >= min(5, text_width(item.name)) and self._text(item) != item.texts[0]:
                written.append((item, shortened(item.name, room)))
        return {
            "type": "scatter",
            "mode": "text",
            "x": [item.start_min for item, _name in written],
            "y": [item.row + 0.39 for item, _name in written],
            "text": [plotly_text(name) for _item, name in written],
            "textposition": "middle right",
            "textfont": {"size": 10, "color": INK},
            "hoverinfo": "skip",
            "showlegend": False,
        }

    def _marks(self, style: str) -> dict[str, Any]:
        label, lift, look = _MARKS[style]
        items = self._items[style]
        return {
            "type": "scatter",
            "mode": "markers",
            "name": _(label),
            "x": [item.start_min for item in items],
            "y": [item.row + lift * self._scale for item in items],
            "marker": look | {"line": {"color": "white", "width": 1}},
            "hovertext": [item.hover for item in items],
            # This one sits on a bar that says the same, and would take that bar's clicks.
            "hoverinfo": "skip" if style == "trouble" else "text",
        }


def _card(lines: Sequence[str]) -> str:
    return f"<b>{plotly_text(lines[0])}</b><br>{plotly_text(*lines[1:])}"
