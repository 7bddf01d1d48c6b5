"""Reporting what has happened, and replanning from now."""

from collections import Counter
from dataclasses import replace
from typing import Any

import streamlit as st

from gpsched.dashboard.dispatch.desk import Desk
from gpsched.dashboard.dispatch.widgets import changed_order_fields, new_order_fields, pick, pick_farm
from gpsched.dashboard.intake import Upload
from gpsched.dashboard.messages import callback, plain_errors, show_faults
from gpsched.dashboard.uploads import uploaded
from gpsched.dispatch import DEFAULT_WEIGHT, Event, Replan, keep_begun, replan, with_sites
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import MINUTES_PER_DAY, clock
from gpsched.readers import TABLE_LIMIT_MB


def replan_tool(desk: Desk) -> None:
    if (now_min := desk.now_min) is None:
        st.info(
            _("First enter the time at the top of the page, such as 16:00. What has begun by then stays.")
        )
        return
    kinds = {
        "late": _("A truck is running late"),
        "broken": _("A truck has broken down"),
        "new": _("A new order"),
        "changed": _("An order is changed or postponed"),
        "cancelled": _("An order is cancelled"),
        "table": _("I have a newer farm table"),
    }
    # A replan folds the longer forms away, which brings its calls into view.
    kind = pick(_("What has happened?"), kinds, f"event-kind-{len(desk.events) - len(desk.waiting)}")
    with plain_errors():
        if kind == "table":
            _newer_table(desk)
        else:
            (_truck_event if kind in ("late", "broken") else _order_event)(desk, kind, now_min)
    _replan(desk, now_min)
    _log(desk)


def _noted() -> bool:
    with st.container(horizontal=True, vertical_alignment="center"):
        noted = st.button(_("Note it"), icon=":material/add:")
        st.caption(_("Note each event first, and then replan."))
    return noted


def _truck_event(desk: Desk, kind: Any, now_min: float) -> None:
    out = desk.status.broken | {event.vehicle for event in desk.waiting if event.kind == "broken"}
    trucks = {trip.vehicle: trip.vehicle.label for trip in desk.planned.plan.trips if trip.vehicle not in out}
    left, right = st.columns(2)
    with left:
        vehicle = pick(_("Vehicle"), trucks, "event-truck")
    late_min = 0
    if kind == "late":
        hint = _("It will reach its next farm this much later than planned.")
        late_min = right.number_input(
            _("Minutes late"), 1, MINUTES_PER_DAY, 30, 5, help=hint, key="event-late"
        )
    if _noted() and vehicle:
        desk.report(Event(kind, now_min, vehicle=vehicle, late_min=late_min))
        st.rerun()


def _order_event(desk: Desk, kind: Any, now_min: float) -> None:
    problem = desk.work.problem
    if kind == "new":
        # The count in the key empties the fields once an order is noted.
        read_new = new_order_fields(desk, f"order-{len(desk.events)}")
        if not _noted():
            return
        today, farm = read_new()
    elif not problem.table.farms:
        return
    else:
        farm = pick_farm(problem.table.farms, "event-farm")
        read = changed_order_fields(problem, farm, "change") if kind == "changed" else None
        if not _noted():
            return
        today = read() if read else with_sites(problem, [replace(farm, grading_kg=0.0, precooling_kg=0.0)])
    desk.report(Event(kind, now_min, farm.label), today)
    st.rerun()


def _newer_table(desk: Desk) -> None:
    label = _("All of today's orders, with the same ids as before. One that is missing counts as cancelled.")
    if files := uploaded(label, "newer", TABLE_LIMIT_MB, accept_multiple_files=True):
        upload = Upload(files)
        upload.read(desk.work.settings)
        if upload.needs_depot:
            upload.depot = desk.work.table.depots[0]
            upload.read(desk.work.settings)
        if upload.refusal:
            raise upload.refusal
        assert upload.reading
        desk.use_table(upload.reading.table)
        desk.keep("reading", None, upload.reading)
        st.rerun()
    if reading := desk.kept("reading", None):
        st.success(_("The table is read. Now replan."))
        show_faults([*reading.warnings, *reading.corrections, *reading.skipped], st.warning)


def _replan(desk: Desk, now_min: float) -> None:
    weights = {
        0.0: _("Not at all: the cheapest plan"),
        DEFAULT_WEIGHT: _("As a rule"),
        10.0: _("Firmly"),
        1000.0: _("Change only what must change"),
    }
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        weight = pick(_("Keep to promised times and drivers"), weights, "replan-weight", index=1)

    def start() -> None:
        held, plan = desk.held, desk.planned.plan
        # Rows that are put back get their distances from the day's own roads.
        today, notices = keep_begun(desk.work.problem, plan.routes, plan, now_min)
        today = desk.inputs_for(today).problem
        late: Counter[Any] = Counter()
        for event in desk.waiting:
            if event.kind == "late":
                late[event.vehicle] += round(event.late_min)
        broken = [event.vehicle for event in desk.waiting if event.kind == "broken" and event.vehicle]

        def find(**search: Any) -> Replan:
            result = replan(today, held, now=now_min, late=late, broken=broken, weight=weight, **search)
            return replace(result, notices=(*notices, *result.notices))

        desk.search(find, desk.adopt)

    label = _("Replan from {time}").format(time=clock(now_min))
    right.button(
        markdown_text(label),
        type="primary",
        icon=":material/update:",
        width="stretch",
        on_click=callback(start),
    )


def _log(desk: Desk) -> None:
    waiting, title = _("not yet in the plan"), _("The events of the day")
    lines = [
        markdown_text(str(e)) + ("" if e.planned else f" :orange-badge[{waiting}]")
        for e in reversed(desk.events)
    ]
    if lines:
        st.markdown("  \n".join([f"**{title}**", *lines]))
    if lines or desk.status.begun:
        hint = _("Forgets the time, the delays and the breakdowns. The farms, the plan and the pins stay.")
        st.button(
            _("Start the day afresh"), type="tertiary", help=hint, on_click=callback(desk.forget_the_day)
        )
