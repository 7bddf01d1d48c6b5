"""The what-if studies: what each asks of the planner, and how it is run."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import streamlit as st

from gpsched import studies
from gpsched.dashboard import background
from gpsched.dashboard.messages import plain_errors
from gpsched.dashboard.studies.replaying import season_replay
from gpsched.dashboard.studies.results import show_result
from gpsched.dashboard.studies.running import StudiesView, remembered, run_button, seconds_field, start
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import markdown_text
from gpsched.i18n import N_, _
from gpsched.model import SERVICES, Plan
from gpsched.studies import Effort, Knob, Study

# Runs in the background, so it holds all that it needs of the workspace.
Run = Callable[[Effort], Study]


def _plan_in_force(work: Workspace) -> Plan | None:
    return work.planned.plan if work.planned and not work.stale else None


def _values_field(work: Workspace, key: str, label: str, usual: list[float]) -> str:
    text = ", ".join(map(studies.shown_value, usual))
    advice = _("The values to try, with commas between them.")
    return st.text_input(markdown_text(label), help=advice, width=250, **remembered(work, key, text))


def _sweep(work: Workspace, *knobs: Knob) -> Run:
    problem, source, plan = work.problem, work.source, _plan_in_force(work)
    typed = {
        knob: _values_field(
            work, f"values-{knob.name}", knob.heading, studies.usual_values(problem, knob, plan)
        )
        for knob in knobs
    }

    def run(effort: Effort) -> Study:
        varied = {knob: studies.parse_values(text) for knob, text in typed.items()}
        return studies.sweep(problem, varied, effort, source=source, start=plan)

    return run


def _pick(work: Workspace, key: str, label: str, knobs: Mapping[Knob, str], width: int) -> Knob:
    by_name = {knob.name: knob for knob in knobs}
    entered = work.view(StudiesView).entered
    if entered.get(key) not in by_name:
        entered.pop(key, None)
    choice = remembered(work, key, next(iter(by_name)))
    return by_name[
        st.selectbox(label, by_name, format_func=lambda n: knobs[by_name[n]], width=width, **choice)
    ]


def _gap(work: Workspace) -> Run:
    return _sweep(work, studies.GAP)


def _setting(work: Workspace) -> Run:
    knobs = {knob: knob.label for knob in studies.knobs_of(work.problem) if knob != studies.GAP}
    return _sweep(work, _pick(work, "study-setting", _("Setting"), knobs, 320))


def _fleet(work: Workspace) -> Run:
    knobs = []
    for service, label in zip(SERVICES, (_("Type of grader"), _("Type of pre-cooler")), strict=True):
        types = {studies.truck_count(vehicle): vehicle.label for vehicle in work.problem.fleet(service)}
        knobs += [_pick(work, f"study-{service}", label, types, 170)] if len(types) > 1 else list(types)
    return _sweep(work, *knobs)


def _demand(work: Workspace) -> Run:
    problem, plan = work.problem, _plan_in_force(work)
    typed = _values_field(work, "study-shares", _("Shares pre-cooled, %"), list(studies.USUAL_PERCENTAGES))
    advice = _("Each draw picks afresh, at random, the farms that ask for pre-cooling.")
    draws = st.number_input(_("Draws"), 1, 50, help=advice, width=150, **remembered(work, "study-draws", 3))
    return lambda effort: studies.demand_study(
        problem, studies.parse_values(typed), draws, effort, start=plan
    )


def _coordination(work: Workspace) -> Run:
    problem, plan = work.problem, _plan_in_force(work)
    return lambda effort: studies.coordination_study(problem, effort, current=plan)


class Question(NamedTuple):
    title: str
    lead: str
    fields: Callable[[Workspace], Run]


QUESTIONS = {
    "gap": Question(
        N_("Longest allowed gap"),
        N_("What does it cost to promise farmers a shorter wait between grading and pre-cooling?"),
        _gap,
    ),
    "demand": Question(
        N_("Pre-cooling demand"),
        N_("How full are the pre-coolers, and what does the day cost, if more or less fruit needs them?"),
        _demand,
    ),
    "fleet": Question(
        N_("Fleet size"),
        N_("Should we buy another truck? Costs are those of this one day, without the purchase price."),
        _fleet,
    ),
    "coordination": Question(
        N_("Worth of coordinating"),
        N_("What does planning both fleets together save, against one after the other with the same effort?"),
        _coordination,
    ),
    "setting": Question(
        N_("Any other setting"), N_("How does the day's cost change with one of the settings?"), _setting
    ),
}


def what_if(work: Workspace) -> None:
    """The Studies page: a choice of questions, their fields and the result."""
    titles = {kind: _(question.title) for kind, question in QUESTIONS.items()}
    titles["season"] = _("The season with other fleets")
    kind = st.segmented_control(
        _("What-if study"),
        titles,
        format_func=titles.__getitem__,
        required=True,
        label_visibility="collapsed",
        **remembered(work, "study-kind", "gap"),
    )
    if kind == "season":
        season_replay(work)
        return
    question, name = QUESTIONS[kind], f"study-of-{kind}"
    st.caption(_(question.lead))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        run = question.fields(work)
        seconds = seconds_field(work, _("Seconds for each run"))
        clicked = run_button(name, _("Run the study"))
    with st.container(), plain_errors():
        if clicked:
            start(work, name, lambda effort, _report: run(effort), seconds)
        background.watch(name)
    show_result(work, name, _(question.title))
