"""Tuning and searching a day that two tabs have open."""

from dataclasses import replace

import pytest

from gpsched.day import ProvedBound
from gpsched.errors import InputError
from gpsched.search import evaluate
from gpsched.service import ChangedElsewhere, Store, days, plans
from gpsched.service.steps import read_day
from tests.service.days import TODAY, at, planned_day, searched

EARLY = at(4, 10)


@pytest.fixture
def seen(store):
    return planned_day(store)


@pytest.fixture
def tuned(store, seen):
    """The gap has changed, and a search is to follow."""
    return plans.tune_rule(store, seen, EARLY, "max_gap_min", 20)


def finish_search(store, began_on, plan=None):
    return plans.keep_searched_plan(store, began_on, EARLY, plan or searched(began_on.day.problem), EARLY)


def in_another_tab(action, *arguments, **keywords):
    store = Store()
    return action(store, read_day(store, TODAY), EARLY, *arguments, **keywords)


def test_two_tabs_tune_different_rules_and_both_count(store, seen):
    in_another_tab(plans.tune_rule, "late_cost_per_min", 7)
    rules = plans.tune_rule(store, seen, EARLY, "max_gap_min", 20).day.settings.rules
    assert (rules.late_cost_per_min, rules.max_gap_min) == (7, 20)


def test_a_search_is_kept_although_another_tab_wrote_meanwhile(store, tuned):
    in_another_tab(days.set_time, None)
    assert not finish_search(store, tuned).day.stale


def test_a_search_is_dropped_when_its_inputs_changed(store, tuned):
    in_another_tab(plans.tune_rule, "max_gap_min", 50)
    with pytest.raises(InputError, match="changed while the search ran"):
        finish_search(store, tuned)


def test_a_search_does_not_replace_another_tabs_better_plan(store, tuned):
    best = finish_search(Store(), tuned).day.planned.plan
    worse = replace(evaluate(tuned.day.problem, []), search=best.search)
    with pytest.raises(InputError, match="plan was changed"):
        finish_search(store, tuned, worse)


def test_a_search_does_not_replace_a_plan_that_was_chosen_meanwhile(store, seen):
    in_another_tab(plans.adopt_plan, seen.day.problem, evaluate(seen.day.problem, []), "By hand")
    with pytest.raises(InputError, match="plan was changed"):
        finish_search(store, seen)


def test_a_rule_and_the_plan_that_follows_are_one_step(store, seen, tuned):
    undone = days.undo(store, finish_search(store, tuned), EARLY)
    assert undone.day.settings == seen.day.settings
    assert undone.day.planned.plan.routes == seen.day.planned.plan.routes
    assert undone.last_step is None


def test_each_of_two_remedies_can_be_undone(store, seen):
    stored = seen
    for gap_min in (30, 40):
        problem = stored.day.problem.with_rules(max_gap_min=gap_min)
        stored = plans.adopt_plan(store, stored, EARLY, problem, searched(problem), "A remedy")
    once = days.undo(store, stored, EARLY)
    twice = days.undo(store, once, EARLY)
    assert [undone.day.settings.rules.max_gap_min for undone in (once, twice)] == [30, 100]


def test_a_remedy_for_an_earlier_screen_is_refused(store, seen):
    in_another_tab(plans.tune_rule, "max_gap_min", 50)
    with pytest.raises(ChangedElsewhere):
        plans.adopt_plan(store, seen, EARLY, seen.day.problem, seen.day.planned.plan, "A remedy")


def test_tuning_leaves_a_day_that_has_begun_by_the_clock(store, seen):
    with pytest.raises(InputError, match="under way"):
        plans.tune_rule(store, seen, at(17, 18), "max_gap_min", 20)
    assert read_day(store, TODAY).revision == seen.revision


def test_a_bound_outlasts_a_reload_and_a_better_plan(store, seen):
    finish_search(store, plans.keep_bound(store, seen, EARLY, 900.0))
    assert read_day(Store(), TODAY).day.planned.bound == ProvedBound(900, 0, 0)


def test_a_bound_goes_with_its_inputs(store, seen):
    tuned = plans.tune_rule(store, plans.keep_bound(store, seen, EARLY, 900.0), EARLY, "max_gap_min", 20)
    assert finish_search(store, tuned).day.planned.bound is None


def test_a_bound_that_comes_after_other_inputs_were_planned_is_dropped(store, seen, tuned):
    finish_search(store, tuned)
    assert plans.keep_bound(store, seen, EARLY, 900.0).day.planned.bound is None
