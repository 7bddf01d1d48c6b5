"""What a change would do to the day, shown before it is accepted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any, TypeVar

import streamlit as st

from gpsched.dashboard import background
from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.fields import form_key
from gpsched.dashboard.jobs import Report
from gpsched.dashboard.messages import callback, show_faults, tell
from gpsched.dashboard.workspace import widget_value
from gpsched.dispatch import DEFAULT_WEIGHT
from gpsched.dispatch.namesakes import names_by_row
from gpsched.errors import InputError
from gpsched.figures import markdown_text
from gpsched.figures.dispatch import extra_line
from gpsched.i18n import _
from gpsched.model import COST_LABELS, SERVICE_LABELS, Problem, Progress, Visit, VisitId, clock
from gpsched.running import Event, RunningDay
from gpsched.service import reports
from gpsched.service.calls import calls_after
from gpsched.service.reports import Proposal

JOB = "dispatch"
FIRM_WEIGHT = 10.0
# Waiting for a search of the usual length is quicker than drawing the page twice.
_PATIENCE_S = 4.0
_MOST_NAMES, _MOST_LINES = 8, 60
_numbers = count()
Answer = TypeVar("Answer")


def numbered(answer: Answer) -> tuple[int, Answer]:
    """With a new number in its buttons' keys, a click meant for an earlier answer accepts nothing."""
    return next(_numbers), answer


@dataclass
class _Offered:
    # Of the search whose result was last on the screen.
    number: int | None = None


def _tell_of_a_late_click(board: BoardDay, number: int) -> None:
    offered = board.work.view(_Offered)
    if offered.number != number and widget_value(f"accept-{offered.number}"):
        tell(_("The day or the time has changed, so this was worked out again. Look at it, and accept it."))
    offered.number = number


def searched(board: BoardDay, question: Any, find: Callable[..., Any]) -> tuple[int, list[Any]]:
    """Run `find(**keywords of solve)` in the background, once for each day and question.

    Gives the search's number, and its result in a list that is empty until there is one.
    """

    def work(report: Report, should_stop: Callable[[], bool]) -> Any:
        def on_progress(progress: Progress) -> None:
            report(progress.fraction, _("Looking for the best plan…"))

        background.load_kernels(report)
        try:
            return find(on_progress=on_progress, should_stop=should_stop)
        except InputError as refusal:
            return refusal

    def start() -> tuple[int, list[Any]]:
        results: list[Any] = []
        background.start(JOB, work, results.append)
        return numbered(results)

    number, found = board.once("search", (board.selection.forms, board.report_min, question), start)
    with st.container(key="notices-search"):
        if not found:
            with st.spinner(_("Looking for the best plan…")):
                background.wait(JOB, _PATIENCE_S)
            background.watch(JOB)
    if found and isinstance(found[0], InputError):
        raise found[0]
    return number, found


def propose_event(
    board: BoardDay,
    event: Event,
    problem: Problem | None = None,
    *,
    searches: bool = True,
    lines: Sequence[str] = (),
) -> None:
    """Show the day with this event. One that `searches` for a new plan can be asked to change less."""
    weight = DEFAULT_WEIGHT
    is_under_way = (board.report_min if event.is_from_the_road else board.now_min) is not None
    if searches and is_under_way:
        firmly = st.toggle(_("Change less, even if it costs more"), key=form_key(board, "firmly"))
        weight = FIRM_WEIGHT if firmly else weight
    make = partial(reports.propose, board.work.day, board.clock, event, problem, weight=weight)
    propose(board, (event, problem and problem.table, weight), make, lines)


def propose(board: BoardDay, question: Any, make: Callable[..., Proposal], lines: Sequence[str] = ()) -> None:
    """Show what `make(**keywords of solve)` proposes, under these `lines`, with the button to accept it."""
    number, found = searched(board, question, make)
    _tell_of_a_late_click(board, number)
    if not found:
        return
    proposal: Proposal = found[0]
    after = board.preview = proposal.after
    with st.container(border=True, gap="xsmall", key="preview"):
        heading = st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall")
        if lines:
            st.markdown("  \n".join(map(markdown_text, lines)))
        is_confirmed = _confirmed(board, proposal.doubts)
        at = "" if proposal.at_min is None else f"{clock(proposal.at_min)} "
        heading.markdown(f"**{markdown_text(at + proposal.title)}**", width="stretch")
        is_accepted = heading.button(
            _("Accept"),
            key=f"accept-{number}",
            type="primary",
            icon=":material/check:",
            disabled=not is_confirmed,
        )
        if board.selection.tool:
            heading.button(
                _("Cancel"), key="cancel-form", on_click=callback(lambda: board.selection.open_tool(None))
            )
        if is_accepted:
            board.accept(proposal, is_confirmed)
            st.rerun()
        # An order that is taken back has a row only before, and a late one only after.
        names = names_by_row(board.running.problem.table) | names_by_row(after.problem.table)
        _effects(board.running, after, names)
        calls = calls_after(board.work.day, after, board.clock)
        _changed_visits(board.running.plan.visits, after.plan.visits, names, len(calls))


def _confirmed(board: BoardDay, doubts: Sequence[str]) -> bool:
    """Each new doubt is asked about afresh."""
    if not doubts:
        return True
    show_faults(doubts, st.warning)
    return st.checkbox(_("I have checked, and it is right"), key=form_key(board, f"sure-{hash(doubts)}"))


def naming_farms(text: str, names: list[str]) -> str:
    """`text` as Markdown, with the first names and a count of the rest in place of {farms}."""
    shown = names[:_MOST_NAMES]
    if len(names) > _MOST_NAMES:
        shown.append(_("and {count} other farms").format(count=len(names) - _MOST_NAMES))
    return markdown_text(text.format(farms=_(", ").join(shown)))


def _effects(before: RunningDay, after: RunningDay, names: dict[str, str]) -> None:
    old, new, problem = before.plan, after.plan, after.problem
    ordered = {VisitId(farm.id, service) for farm in problem.table.farms for service in farm.services}
    was_left = {left.farm for left in old.unserved} | {left.farm for left in old.fallback}
    lacking = [
        key.farm
        for key in sorted(ordered - new.visits.keys())
        if key in old.visits or key.farm not in was_left
    ]
    on_fallback = {left.farm for left in new.fallback}
    known = {(left.farm, left.services) for left in old.fallback}
    for box, text, farms in (
        (st.error, _("No truck any more: {farms}"), [farm for farm in lacking if farm not in on_fallback]),
        (
            st.warning,
            _("To hand grading or the cold store: {farms}"),
            [left.farm for left in new.fallback if (left.farm, left.services) not in known],
        ),
        (
            st.success,
            _("Now served: {farms}"),
            [k.farm for k in new.visits if k not in old.visits and k.farm in was_left],
        ),
    ):
        if farms:
            box(naming_farms(text, [names[farm] for farm in dict.fromkeys(farms)]))
    show_faults(
        [str(rule) for rule in new.violations if rule not in old.violations],
        lead=_("This plan breaks a rule."),
    )
    show_faults(after.notices, st.warning)
    extra = new.cost - old.cost
    parts = [
        f"{_(COST_LABELS[part])} {amount:+,.0f}" for part, amount in extra.parts.items() if abs(amount) >= 0.5
    ]
    if extra.total < 0 and len(new.visits) < len(old.visits):
        parts = [_("This is no saving: fewer visits are made.")]
    headline = f"{_('Change in cost')} {extra_line(extra)}"
    st.markdown(f"**{markdown_text(headline)}** &ensp; {markdown_text(' · '.join(parts))}")


def _changed_visits(
    old: dict[VisitId, Visit], new: dict[VisitId, Visit], names: dict[str, str], calls: int
) -> None:
    def when(visit: Visit | None, other: Visit | None) -> str:
        if not visit:
            return _("no truck")
        same_truck = other and other.vehicle == visit.vehicle
        return clock(visit.start_min) + ("" if same_truck else f" {visit.vehicle.label}")

    lines = []
    for key, visit in sorted((new | old).items(), key=lambda pair: pair[1].start_min):
        was, now = when(old.get(key), new.get(key)), when(new.get(key), old.get(key))
        if was != now:
            text = markdown_text(f"{_(SERVICE_LABELS[key.service])} {was} → {now}")
            lines.append(f"**{markdown_text(names.get(key.farm, visit.farm.label))}** {text}")
    st.caption(
        _("Visits that change: {count}. People to ring: {calls}.").format(count=len(lines), calls=calls)
    )
    if lines:
        with st.container(height=150 if len(lines) > 6 else "content", border=False, key="changed-visits"):
            st.markdown("  \n".join([*lines[:_MOST_LINES], "…"] if len(lines) > _MOST_LINES else lines))
