"""Planning a day that has not begun: its rules, and the plans that searches, remedies and studies find."""

import datetime
from dataclasses import replace
from typing import Any

from gpsched.day import Day, Planned, ProvedBound
from gpsched.day.phase import has_begun
from gpsched.dispatch import NO_PINS
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import SPECS, Plan, Problem
from gpsched.service.steps import day_to_change, inputs_and_plan, keep_step, keep_without_step, nothing
from gpsched.storage import Store, StoredDay


def tune_rule(store: Store, seen: StoredDay, now: datetime.datetime, name: str, value: Any) -> StoredDay:
    """Set one of the day's rules, for a search to follow."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=nothing)
        check_not_begun(current.day, now)
        day = current.day.changed(settings=current.day.problem.with_rules(**{name: value}).settings)
        return keep_step(store, current, day, _(SPECS["rules"][name].label))


def keep_searched_plan(
    store: Store, began_on: StoredDay, began_at: datetime.datetime, plan: Plan, now: datetime.datetime
) -> StoredDay:
    """Keep what a search found for `began_on`, unless what it was searched for has changed since.

    Where the day had no plan for its inputs, the plan completes the step that changed them.
    """
    with store.transaction():
        current = day_to_change(store, began_on, relies_on=nothing)
        day, found = current.day, Planned(began_on.day.inputs, plan)
        check_not_begun(day, began_at)
        _check_still_wanted(day, began_on.day, plan)
        if day.planned is None or day.stale:
            return keep_without_step(store, current, day.with_plan(found, now))
        return keep_step(store, current, day.with_plan(found, now), _("Search for a better plan"))


def _check_still_wanted(day: Day, began_on: Day, found: Plan) -> None:
    if day.planned is None:
        # Even a plan that is out of date is a start for the next search.
        return
    if not day.inputs.plans_alike(began_on.inputs) or day.pins != began_on.pins:
        raise InputError(
            _("The farms, settings or pins changed while the search ran, so its plan was not used.")
        )
    in_force = day.planned.plan
    if began_on.planned and (in_force.routes, day.stale) == (began_on.planned.plan.routes, began_on.stale):
        return
    is_from_a_worse_search = in_force.search is not None and found.rank <= in_force.rank
    if not (day.stale or is_from_a_worse_search):
        raise InputError(
            _("The plan was changed while the search ran, so the search's own plan was not used.")
        )


def adopt_plan(
    store: Store,
    seen: StoredDay,
    now: datetime.datetime,
    problem: Problem,
    plan: Plan,
    title: str,
    *,
    keeps_pins: bool = True,
) -> StoredDay:
    """Make a remedy's or a study's plan this day's, with the orders and settings that it is for."""
    with store.transaction():
        current = day_to_change(store, seen, relies_on=inputs_and_plan)
        check_not_begun(current.day, now)
        inputs = current.day.inputs.for_problem(problem)
        day = replace(current.day, inputs=inputs, pins=current.day.pins if keeps_pins else NO_PINS)
        return keep_step(store, current, day.with_plan(Planned(inputs, plan), now), title)


def keep_bound(store: Store, proved_on: StoredDay, now: datetime.datetime, cost: float) -> StoredDay:
    """Keep a lower bound that was worked out for the plan of `proved_on`, if the inputs are still those."""
    proved_for = proved_on.day.planned
    assert proved_for
    with store.transaction():
        current = day_to_change(store, proved_on, relies_on=nothing)
        planned = current.day.planned
        if not (planned and planned.inputs.plans_alike(proved_for.inputs)):
            return current
        planned = replace(planned, bound=ProvedBound.of(proved_for.plan, cost))
        return keep_without_step(store, current, replace(current.day, planned=planned))


def check_not_begun(day: Day, now: datetime.datetime) -> None:
    """A plan that is made afresh would rewrite visits that have happened."""
    if has_begun(day, now):
        remedy = _("Replan it on the Dispatch page, which keeps what has already happened.")
        raise InputError(Fault(_("The day is under way, so nothing was changed."), remedy))
