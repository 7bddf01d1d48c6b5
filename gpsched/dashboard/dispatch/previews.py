"""What a change would do to the day, shown before it is accepted."""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any, NamedTuple

import streamlit as st

from gpsched.dashboard import background
from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.jobs import Report
from gpsched.dashboard.messages import callback, show_faults
from gpsched.dispatch import DEFAULT_WEIGHT
from gpsched.errors import InputError
from gpsched.figures import markdown_text
from gpsched.figures.dispatch import extra_line
from gpsched.i18n import _
from gpsched.model import COST_LABELS, SERVICE_LABELS, Problem, Progress, Visit, VisitId, clock
from gpsched.running import Checklist, Event, RunningDay, SentToFallback, VisitDone, VisitMoved, apply

JOB = "dispatch"
FIRM_WEIGHT = 10.0
# Waiting for a search of the usual length is quicker than drawing the page twice.
_PATIENCE_S = 4.0
_MOST_NAMES, _MOST_LINES = 8, 60
_numbers = count()


class Searched(NamedTuple):
    """`number` is new with each search, and `found` gets its result or its refusal."""

    number: int
    found: list[Any]


def searched(board: BoardDay, question: Any, find: Callable[..., Any]) -> Searched:
    """Run `find(**keywords of solve)` in the background, once for each day and question."""

    def work(report: Report, should_stop: Callable[[], bool]) -> Any:
        def on_progress(progress: Progress) -> None:
            report(progress.fraction, _("Looking for the best plan…"))

        background.load_kernels(report)
        try:
            return find(on_progress=on_progress, should_stop=should_stop)
        except InputError as refusal:
            return refusal

    def start() -> Searched:
        search = Searched(next(_numbers), [])
        background.start(JOB, work, search.found.append)
        return search

    search = board.once("search", (board.selection.forms, board.now_min, question), start)
    with st.container(key="notices-search"):
        if not search.found:
            with st.spinner(_("Looking for the best plan…")):
                background.wait(JOB, _PATIENCE_S)
            background.watch(JOB)
    if search.found and isinstance(search.found[0], InputError):
        raise search.found[0]
    return search


def propose_event(board: BoardDay, event: Event, problem: Problem | None = None) -> None:
    """Show the day with this event, and with `problem` as today's table."""
    day, weight = board.running, DEFAULT_WEIGHT
    if board.now_min is not None and not isinstance(event, VisitDone | SentToFallback | VisitMoved):
        firmly = st.toggle(_("Change less, even if it costs more"), key=f"firmly-{board.selection.forms}")
        weight = FIRM_WEIGHT if firmly else weight
    make = partial(apply, day, event, problem, weight=weight)
    propose(board, event.words(day.problem), (event, problem and problem.table, weight), make)


def propose(board: BoardDay, title: str, question: Any, make: Callable[..., RunningDay]) -> None:
    """Show the day that `make(**keywords of solve)` gives, with the button that accepts it."""
    number, found = searched(board, question, make)
    if not found:
        return
    after = board.preview = found[0]
    with st.container(border=True, gap="xsmall", key="preview"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
            at = "" if board.now_min is None else f"{clock(board.now_min)} "
            st.markdown(f"**{markdown_text(at + title)}**", width="stretch")
            # With a key of its own, a click that was meant for an earlier result accepts nothing.
            if st.button(_("Accept"), key=f"accept-{number}", type="primary", icon=":material/check:"):
                board.accept(after, title)
                st.rerun()
            if board.selection.tool:
                st.button(
                    _("Cancel"), key="cancel-form", on_click=callback(lambda: board.selection.open_tool(None))
                )
        _effects(board.running, after)
        told = Checklist.of(board.planned.problem, board.running)
        _changed_visits(
            board.running.plan.visits, after.plan.visits, len(told.calls(after.problem, after, board.now_min))
        )


def naming_farms(text: str, names: list[str], most: int = _MOST_NAMES) -> str:
    """`text` as Markdown, with the first names and a count of the rest in place of {farms}."""
    more = [_("and {count} other farms").format(count=len(names) - most)] * (len(names) > most)
    return markdown_text(text.format(farms=_(", ").join(names[:most] + more)))


def _effects(before: RunningDay, after: RunningDay) -> None:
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
        if names := [problem.site(farm).label for farm in dict.fromkeys(farms)]:
            box(naming_farms(text, names))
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


def _changed_visits(old: dict[VisitId, Visit], new: dict[VisitId, Visit], calls: int) -> None:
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
            lines.append(f"**{markdown_text(visit.farm.label)}** {text}")
    st.caption(
        _("Visits that change: {count}. People to ring: {calls}.").format(count=len(lines), calls=calls)
    )
    if lines:
        with st.container(height=150 if len(lines) > 6 else "content", border=False, key="changed-visits"):
            st.markdown("  \n".join(lines[:_MOST_LINES] + ["…"] * (len(lines) > _MOST_LINES)))
