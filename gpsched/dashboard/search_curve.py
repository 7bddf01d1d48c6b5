"""How a search goes: its generation and costs while it runs, and its curve afterwards."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import streamlit as st

from gpsched import figures
from gpsched.dashboard import background, widgets
from gpsched.dashboard.jobs import Report
from gpsched.i18n import _, join_sentences
from gpsched.model import Generation, Plan, Progress, SearchReport
from gpsched.search.algorithms import GENETIC_ALGORITHMS

# A live curve keeps a generation whose number is this much higher than the last, so that it stays short.
_GROWTH_BETWEEN_POINTS = 1.01
_POPOVER_PX = 620


class _Course(NamedTuple):
    """A search up to some moment."""

    improvements: Sequence[Progress]
    generations: Sequence[Generation]


def reporter(report: Report, algorithm: str) -> Callable[[Progress], None]:
    """The `on_progress` of a job that `watch` shows."""
    improvements: list[Progress] = []
    generations: list[Generation] = []

    def on_progress(at: Progress) -> None:
        if not improvements or (at.unserved, at.cost) < (improvements[-1].unserved, improvements[-1].cost):
            improvements.append(at)
        curve = tuple(generations)
        if at.generation and (not curve or at.generation.number > curve[-1].number):
            if not curve or at.generation.number >= curve[-1].number * _GROWTH_BETWEEN_POINTS:
                generations.append(at.generation)
            curve = (*curve, at.generation)
        report(at.fraction, _note(at, algorithm), _Course((*improvements, at), curve))

    return on_progress


def _note(at: Progress, algorithm: str) -> str:
    best = f"{at.cost:,.2f}"
    if at.generation:
        text = _("Generation {number}: the best plan costs {best} yuan, and the mean is {mean}.")
        return text.format(
            number=f"{at.generation.number:,}", best=best, mean=f"{at.generation.mean_cost:,.2f}"
        )
    if algorithm in GENETIC_ALGORITHMS:
        return _("Making the first population. The best plan so far costs {cost} yuan.").format(cost=best)
    return _("Searching. The best plan so far costs {cost} yuan.").format(cost=best)


def watch(job: str) -> None:
    """The running search's bar, Stop and curve."""
    if background.watch(job, lambda course: _chart(course, "convergence")):
        st.rerun()


def popover(plan: Plan) -> None:
    """A link that tells the plan's generations, and opens the curve of the search that made it."""
    search = plan.search
    if not search or not search.history:
        return
    opened = st.popover(
        _label(search), type="tertiary", icon=":material/show_chart:", key="curve", on_change="rerun"
    )
    if opened.open:
        with opened, st.container(width=_POPOVER_PX):
            st.markdown(figures.markdown_text(join_sentences(figures.search_notes(plan))))
            # The line runs on to the end of the search.
            last = search.history[-1]._replace(seconds=search.seconds)
            _chart(_Course((*search.history, last), search.curve), "search-curve")
            if search.generations and round(search.curve[-1].best_cost - plan.cost.total, 2) > 0:
                text = _(
                    "This plan costs {cost} yuan, less than the last generation's best. It was improved "
                    "afterwards, or is the plan that the search went on from."
                )
                st.caption(text.format(cost=f"{plan.cost.total:,.2f}"))


def _label(search: SearchReport) -> str:
    if search.generations:
        return _("Generations: {count}").format(count=f"{search.generations:,}")
    return _("No time for a generation") if search.curve and not search.stopped else _("Search curve")


def _chart(course: _Course, key: str) -> None:
    """By generation once there is one beyond the first population, and until then by the second."""
    if course.generations and course.generations[-1].number:
        widgets.chart(figures.generation_chart(course.generations), key=key)
    else:
        widgets.chart(figures.convergence_chart({_("Best cost (yuan)"): course.improvements}), key=key)
