"""A finished study on the page: its sentence, charts and table, and adopting one of its points."""

from functools import partial

import streamlit as st

from gpsched.dashboard import background, planning, widgets
from gpsched.dashboard.messages import bind, tell
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.studies.running import Result, StudiesView
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Day, Planned
from gpsched.exports import table_bytes
from gpsched.figures import file_name, markdown_text
from gpsched.figures.studies import study_charts, study_table
from gpsched.i18n import _
from gpsched.service import plans
from gpsched.studies import Study, finding, point_label


def show_result(work: Workspace, name: str, title: str) -> None:
    """The study that is kept under `name`, if any. Its file is named for `title`."""
    result = work.view(StudiesView).results.get(name)
    if result is None:
        if not background.running(name):
            st.info(_("The charts and the table will appear here. Your plan stays until you adopt another."))
        return
    study = result.study
    st.success(markdown_text(finding(study)), icon=":material/lightbulb:")
    if study.runs_missing:
        st.warning(_("Stopped early. Runs that did not finish: {count}.").format(count=study.runs_missing))
    charts = study_charts(study)
    for number, (column, figure) in enumerate(zip(st.columns(len(charts)), charts, strict=True)):
        with column:
            widgets.chart(figure, key=f"{name}-chart-{number}")
    _offer_points(work, name, result)
    widgets.table(study_table(study))
    stem = "-".join([_("study"), *([knob.label for knob in study.knobs] or [title])])
    with st.container(horizontal=True):
        for label, ending in ((_("Download Excel"), ".xlsx"), (_("Download CSV"), ".csv")):
            saved_as = file_name(stem, study.problem, ending)
            widgets.download(label, partial(_file, study, ending), saved_as, key=f"study{ending}")


def _file(study: Study, ending: str) -> bytes:
    frame = study_table(study).frame()
    rows = frame.to_numpy(object, na_value=None).tolist()
    if study.knobs:
        # The page shows the varied values as text, to keep all their digits.
        rows = [
            [*point.values, *row[len(study.knobs) :]] for point, row in zip(study.points, rows, strict=True)
        ]
    return table_bytes(list(frame.columns), rows, ending)


def _offer_points(work: Workspace, name: str, result: Result) -> None:
    study = result.study
    if not _is_about_today(work, result):
        # Adopting would put back the inputs that the study was made for, and lose the planner's edits.
        st.warning(_("The farms or settings have changed since this study. Run it again to adopt a plan."))
        return
    if planning.stopped_by_the_day(work):
        return
    points = study.choices
    plan = work.planned.plan if work.planned and not work.stale else None
    in_force = next((row for row, point in enumerate(points) if point.plan is plan), None)
    labels = [markdown_text(point_label(study, point, short=True)) for point in points]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.pills(
            _("Click one to adopt it as the current plan"),
            range(len(points)),
            format_func=labels.__getitem__,
            **bind(f"adopt-{name}", in_force, partial(_adopt, work, name, result)),
        )
        if in_force is not None:
            st.page_link(page_path("plan"), label=_("Go to the plan"), icon=":material/arrow_forward:")
    if study.kind == "fleet":
        st.caption(_("Each choice is graders + pre-coolers. Adopting one sets this day's trucks."))
    if study.kind == "demand":
        st.caption(_("The orders of a share are made up, so it opens as a copy and your day stays as it is."))
    if work.day.pins:
        st.caption(
            _("A study plans the whole day afresh, without your pins. Adopting its plan removes them.")
        )


def _is_about_today(work: Workspace, result: Result) -> bool:
    """Whether the current inputs are those that the study started from, or those of one of its points."""
    problems = (result.study.problem, *(point.problem for point in result.study.points))
    return any(work.day.inputs.same_as(result.inputs.for_problem(problem)) for problem in problems)


def _adopt(work: Workspace, name: str, result: Result, row: int | None) -> None:
    if row is None:
        return
    point = result.study.choices[row]
    label = point_label(result.study, point)
    if result.study.kind == "demand":
        inputs = result.inputs.for_problem(point.problem)
        title = _("Made-up orders: {point}").format(point=label)
        entered = work.view(StudiesView).entered
        work.open_copy(Day(title, inputs, Planned(inputs, point.plan)))
        # The copy starts with no view state, and the study must stay on the screen.
        view = work.view(StudiesView)
        view.entered, view.results[name] = entered, result
        tell(_("Opened as a copy: {point}").format(point=label))
        return
    had_pins = bool(work.day.pins)
    title = _("Adopted as the current plan: {point}").format(point=label)
    work.do(plans.adopt_plan, point.problem, point.plan, title, keeps_pins=False)
    if had_pins:
        tell(_("Your pins are removed. Undo brings them back."))
    tell(title)
