"""The Plan page's line of controls: the gap, the costs, the algorithm, the search button and Undo."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from gpsched.dashboard import background, planning, settings
from gpsched.dashboard.fleet_scope import Scope
from gpsched.dashboard.messages import bind, bind_gently, callback
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.undo import undo_button
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import InputError
from gpsched.figures import markdown_text, text_width
from gpsched.i18n import _
from gpsched.model import SPECS
from gpsched.search import available_cores
from gpsched.search.algorithms import ALGORITHMS, DEFAULT_ALGORITHM, GENETIC_ALGORITHMS

_COSTS_PX, _ADVANCED_PX = 500, 340
_MOST_POPULATION, _MOST_COUNT = 1000, 10**9


def controls(work: Workspace) -> None:
    """One line, and under it a way out where the chosen algorithm cannot plan the day."""
    if planning.stopped_by_the_day(work):
        return
    refusal, is_searching = planning.refusal(work), background.running(planning.JOB)
    with st.container(horizontal=True, vertical_alignment="bottom", key="tuning"):
        _gap_slider(work)
        _popover(_("Costs"), "costs-to-tune", partial(_costs, work), icon=":material/tune:")
        with st.container(horizontal=True, vertical_alignment="bottom", width="content", gap="xsmall"):
            _algorithm_and_time(work)
            st.button(
                _("Search for a better plan") if work.planned else _("Make a plan"),
                key="search",
                icon=":material/play_arrow:",
                on_click=callback(partial(planning.search_as_chosen, work)),
                disabled=is_searching or bool(refusal) or not work.table.farms,
            )
            _popover(_("Advanced"), "advanced", partial(_advanced, work))
            undo_button(work, disabled=is_searching)
    with st.container(key="notices-refusal", horizontal=True, vertical_alignment="center", wrap=False):
        if refusal:
            st.warning(markdown_text(refusal))
            label = _("Run “{algorithm}” instead").format(algorithm=_(ALGORITHMS[DEFAULT_ALGORITHM]))
            run = callback(partial(planning.search_with_default, work))
            st.button(label, key="search-with-default", type="primary", on_click=run)


def _popover(label: str, key: str, draw_fields: Callable[[], None], icon: str | None = None) -> None:
    """Its fields exist only while it is open.

    The browser does not update a field in a closed popover, and sends its old value with the next click.
    That would silently revert an Undo, or another tab's change.
    """
    popover = st.popover(label, icon=icon, key=key, on_change="rerun")
    if popover.open:
        with popover:
            draw_fields()


def _gap_slider(work: Workspace) -> None:
    spec, gap_min = SPECS["rules"]["max_gap_min"], float(work.settings.rules.max_gap_min)

    label = _("Longest allowed gap between grading and pre-cooling (min)")
    options = bind_gently("gap", gap_min, partial(planning.tune_rule, work, "max_gap_min"))
    st.slider(label, 0.0, max(240.0, gap_min), step=5.0, format="%g", help=_(spec.help), **options)


def _costs(work: Workspace) -> None:
    scope, replan = Scope(work), partial(planning.follow_change, work)
    with st.container(width=_COSTS_PX, gap="xsmall"):
        settings.type_lines(scope, ("fixed_cost", "cost_per_km"), replan)
        penalties = "late_cost_per_min", "gap_cost_per_min"
        settings.named_line(scope, _("Penalties"), "rules", None, penalties, replan)
        settings.named_line(scope, _("Freshness"), "rules", None, ["freshness_from"], replan)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(_("Enter replans this day alone. To keep it for later days, go to All costs."))
            st.page_link(page_path("fleet"), label=_("All costs"), icon=":material/arrow_forward:")


def _bound_to(work: Workspace, name: str) -> dict[str, Any]:
    """Arguments for the widget of one field of the chosen effort."""
    value = getattr(planning.chosen_effort(work), name)
    return bind(f"effort-{name}", value, lambda picked: planning.choose(work, **{name: picked}))


def _algorithm_and_time(work: Workspace) -> None:
    names = {name: _(label) for name, label in ALGORITHMS.items()}
    # Room for the longest name, at about 7 px a Latin letter, and for the arrow.
    width_px = 7 * max(map(text_width, names.values())) + 50
    st.selectbox(
        _("Algorithm"), names, format_func=names.__getitem__, width=width_px, **_bound_to(work, "algorithm")
    )
    times = {seconds: _time_label(seconds) for seconds in planning.SEARCH_TIMES_S}
    st.selectbox(
        _("Search time"), times, format_func=times.__getitem__, width=115, **_bound_to(work, "seconds")
    )


def _time_label(seconds: int) -> str:
    return _("{seconds} s").format(seconds=seconds) if seconds else _("Automatic")


def _advanced(work: Workspace) -> None:
    with st.container(horizontal=True, width=_ADVANCED_PX):
        if planning.chosen_effort(work).algorithm in GENETIC_ALGORITHMS:
            _count_field(work, "population", _("Population size"), 2, _MOST_POPULATION)
            _count_field(work, "generations", _("Generations"), 1, _MOST_COUNT)
        else:
            _count_field(work, "iterations", _("Iterations"), 1, _MOST_COUNT)
    with st.container(horizontal=True, width=_ADVANCED_PX):
        _count_field(work, "seed", _("Random seed"), 0, _MOST_COUNT)
        _count_field(work, "workers", _("Cores"), 1, available_cores())
    st.toggle(_("Go on from the current plan"), **_bound_to(work, "go_on"))


def _count_field(work: Workspace, name: str, label: str, least: int, most: int) -> None:
    """A text field, since a rerun would wipe what is being typed in a number field that can be emptied."""

    def keep(typed: str) -> None:
        typed = typed.strip()
        if typed and not (typed.isdecimal() and least <= float(typed) <= most):
            advice = _("Give a whole number from {least} to {most}.").format(least=least, most=most)
            raise InputError(_("{place}: {text}").format(place=label, text=advice))
        planning.choose(work, **{name: int(typed) if typed else None})

    value = getattr(planning.chosen_effort(work), name)
    bound = bind_gently(f"effort-{name}", "" if value is None else str(value), keep)
    st.text_input(label, placeholder=_("Automatic"), autocomplete="off", width=160, **bound)
